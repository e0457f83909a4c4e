"""The usual slips in a definition file, told in the author's terms and with the remedy.

Authors write mathematics, R and LaTeX. Python's own message for the slip is about types.
"""

from __future__ import annotations

import ast
import difflib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import sympy as sp

import lawsmith
from lawsmith.derivations import catalogue
from lawsmith.derivations.laws.symbols import G, g

_NO_KEYWORD = r"(?!(?:if|else|for|and|or|in|is|not)\b)"
#: Patterns in a line that Python cannot parse, outside its strings. The first that matches gives the remedy.
_SYNTAX = {
    r"\blambda\b\s*(?:[-+*/,)=]|$)": 'lambda is a word of Python; call it lam, as in lam = param("lam")',
    r"[“”‘’]": "write straight quotation marks, not those of a word processor",
    r"[−–×·÷²³≤≥∞√]": "write the plain signs - * / ** <= >=, and sp.oo and sp.sqrt",
    r"\\[a-zA-Z]": 'a definition is written in Python, as (a + b)/c; LaTeX is for a claim, in r"..."',
    r"^\s*%": "a comment starts with #, not %",
    r"^\s*\w+\s*\([\w, ;]*\)\s*=[^=]": "write the formula itself, as in F = 1 - sp.exp(-a*x), without (x)",
    r"(?<![\w.])\d+,\d": "a decimal is written with a point, as in 0.5",
    r"<-": "assign with =, not <-",
    r"\bfunction\s*\(": "write the formula itself, in x, and not a function of x",
    rf"(?<![\w.])\d+\.?\d*\s*(?![eE][-+]?\d)[^\W\d]|\)\s*{_NO_KEYWORD}\w": "a product needs *, as in 2*x",
    rf"[(=,*/+-]\s*\w+ +{_NO_KEYWORD}\w+[\s()*/+,-]": "a product needs *, as in a*x",
}
#: What numerical libraries and R call a function, and how a definition writes it.
_IN_SYMPY = {
    "where ifelse select piecewise": "sp.Piecewise((first, x < c), (second, True))",
    "gammainc pgamma gamma.cdf": "sp.lowergamma(a, z)/sp.gamma(a)",
    "gammaincc gamma.sf": "sp.uppergamma(a, z)/sp.gamma(a)",
    "betainc pbeta beta.cdf": "sp.betainc_regularized(a, b, 0, z)",
    "ndtr pnorm norm.cdf Phi": "sp.erfc(-z/sp.sqrt(2))/2",
    "norm.sf": "sp.erfc(z/sp.sqrt(2))/2",
    "dnorm norm.pdf": "sp.exp(-z**2/2)/sp.sqrt(2*sp.pi)",
    "expit plogis": "1/(1 + sp.exp(-z))",
    "log1p": "sp.log(1 + z)",
    "expm1": "sp.exp(z) - 1",
    "power pow": "z**a",
    "lambertw": "sp.LambertW(z)",
    "gammaln lgamma": "sp.log(sp.gamma(a))",
    "quad integrate": "sp.Integral(f, (t, low, high))",
    "maximum max": "sp.Max(a, b)",
    "minimum min": "sp.Min(a, b)",
    "arctan": "sp.atan(z)",
    "arcsin": "sp.asin(z)",
    "ln": "sp.log(z)",
    "Inf inf infinity": "sp.oo",
    "e": "sp.exp(z) for e**z",
    "library require": "Python's imports, as in: from lawsmith import *",
    "TRUE": "True",
    "FALSE": "False",
    "c": "a list, as in [a, b]",
}
_SPELLINGS = {name: spelling for names, spelling in _IN_SYMPY.items() for name in names.split()}
_NUMERICAL = ("numpy", "scipy", "math", "mpmath")
_FORMS = ("cdf", "sf", "pdf", "hazard")
_QUOTED = 40


@dataclass(frozen=True)
class Raised:
    """An exception in a user's file, with the statement and the innermost expression that raised it."""

    error: BaseException
    statement: ast.AST
    node: ast.AST
    names: Mapping[str, Any]

    def value(self, node: ast.AST) -> Any:
        """What a plain or dotted name stands for in a module; None for anything else."""
        if isinstance(node, ast.Attribute) and isinstance(owner := self.value(node.value), type(ast)):
            return getattr(owner, node.attr, None)
        return self.names.get(node.id) if isinstance(node, ast.Name) else None


def of_syntax(error: SyntaxError, line: str) -> str:
    code = re.sub(r"""r?"[^"]*"|r?'[^']*'|#.*""", "''", line)
    remedy = next((said for pattern, said in _SYNTAX.items() if re.search(pattern, code)), None)
    return remedy if remedy and "never closed" not in error.msg and "indent" not in error.msg else error.msg


def of_failure(failure: Raised) -> str | None:
    rules = (_unknown_name, _brackets, _call, _numerical_function, _caret, _condition, _argument)
    return next(filter(None, (rule(failure) for rule in rules)), None)


def _shown(node: ast.AST) -> str:
    text = ast.unparse(node)
    return text if len(text) <= _QUOTED else f"{text[: _QUOTED - 4]} ..."


def _unknown_name(failure: Raised) -> str | None:
    if not isinstance(failure.error, NameError) or not (name := failure.error.name):
        return None
    called = any(isinstance(n, ast.Call) and _shown(n.func) == name for n in ast.walk(failure.statement))
    if ast.unparse(failure.statement).startswith(f"{name} < -"):
        remedy = _SYNTAX["<-"]
    elif name in lawsmith.__all__:
        remedy = f"add: from lawsmith import {name}"
    elif name in ("sp", "sympy", "lawsmith"):
        remedy = f"add: import {'sympy as sp' if name == 'sp' else name}"
    elif name in _SPELLINGS and (called or name != "c"):
        remedy = f"write {_SPELLINGS[name]}"
    elif (called and hasattr(sp, name)) or name in ("pi", "oo"):
        remedy = f"write sp.{name}, after: import sympy as sp"
    elif name in catalogue.baselines():
        remedy = f'a law of the catalogue is lawsmith.model("{name}"), after: import lawsmith'
    elif isinstance(failure.statement, ast.Assign) and _shown(failure.statement.targets[0]).startswith(
        f"{name}."
    ):
        remedy = "a name in Python has no point; write _ in its place"
    elif name in ("t", "y", "z", "X") and not re.search(r"\bx\b", ast.unparse(failure.statement)):
        remedy = f'the variable is called x; if {name} is a parameter, declare it: {name} = param("{name}")'
    else:
        own = [other for other in failure.names if not other.startswith("_")]
        near = "".join(f"did you mean {other}? " for other in difflib.get_close_matches(name, own, 1, 0.75))
        remedy = near + f'{"A" if near else "a"} parameter is declared first: {name} = param("{name}")'
    return f"NameError: name {name!r} is not defined; {remedy}"


def _brackets(failure: Raised) -> str | None:
    for node in ast.walk(failure.statement) if isinstance(failure.error, TypeError | ValueError) else ():
        operands: list[ast.AST] = [node.left, node.right] if isinstance(node, ast.BinOp) else []
        operands += [node.operand] if isinstance(node, ast.UnaryOp) else []
        operands += [node.value] if isinstance(node, ast.keyword) and node.arg in _FORMS else []
        for operand in operands:
            if isinstance(operand, ast.List | ast.Set) and len(operand.elts) == 1 and not _joins_lists(node):
                return f"{_shown(operand)} is a list or a set to Python; group with round brackets only"
    if isinstance(failure.node, ast.Subscript) and "not subscriptable" in str(failure.error):
        return f"in {_shown(failure.node)} write round brackets, and * if it is a product"
    return None


def _joins_lists(node: ast.AST) -> bool:
    """As in `claims + [claim]` or `[0.5] * 2`."""
    if not isinstance(node, ast.BinOp):
        return False
    items = (side.elts[0] for side in (node.left, node.right) if isinstance(side, ast.List) and side.elts)
    return any(isinstance(item, ast.Constant) or _shown(item)[:1].isupper() for item in items)


def _call(failure: Raised) -> str | None:
    call = failure.node
    if not (isinstance(call, ast.Call) and str(failure.error).endswith("object is not callable")):
        return None
    name, value = _shown(call.func), failure.value(call.func)
    if value is G or value is g:
        return f"write {name} alone, not {_shown(call)}: it stands for the baseline at x"
    if isinstance(call.func, ast.Attribute) and value is None:
        at = (
            f", or {name}.subs(x, {_shown(call.args[0])}) for its value there"
            if call.args and _shown(call.args[0]) != "x"
            else ""
        )
        return f"{name} is a formula and takes no brackets; write {name}{at}"
    factor = name if isinstance(call.func, ast.Name | ast.Constant) else f"({name})"
    product = f"a product needs *, as in {factor}*(...)"
    if isinstance(call.func, ast.Name) and isinstance(getattr(sp, name, None), sp.FunctionClass):
        return f"{name} is your own symbol here, so write sp.{name}(...) for the function; {product}"
    if isinstance(value, sp.Expr) and not value.is_Symbol:
        return f"{name} is a formula and no function; write {name} alone, or {name}.subs(x, ...); {product}"
    return f"{name} is no function; {product}"


def _numerical_function(failure: Raised) -> str | None:
    call = failure.node
    if not isinstance(call, ast.Call) or not isinstance(
        failure.error, TypeError | AttributeError | ValueError
    ):
        return None
    if not any(library in _NUMERICAL for library in _libraries(failure, call.func)):
        return None
    *_, owner, name = ["", *_shown(call.func).split(".")]
    spelling = _SPELLINGS.get(f"{owner}.{name}") or (
        None if owner in ("gamma", "beta") else _SPELLINGS.get(name)
    )
    spelling = spelling or (f"sp.{name}" if hasattr(sp, name) else "the formula with sympy's functions")
    return f"{_shown(call.func)} works on numbers only; use sympy's functions, and write {spelling}"


def _libraries(failure: Raised, node: ast.AST) -> Iterator[str]:
    while isinstance(node, ast.Attribute | ast.Call):
        node = node.value if isinstance(node, ast.Attribute) else node.func
    value = failure.value(node)
    for home in (
        value.__name__ if isinstance(value, type(ast)) else getattr(value, "__module__", None),
        type(value).__module__,
    ):
        yield str(home).partition(".")[0]


def _caret(failure: Raised) -> str | None:
    """The operator binds so loosely that the error may come from elsewhere in the formula."""
    caret = any(isinstance(node, ast.BitXor) for node in ast.walk(failure.statement))
    return "a power is written **, not ^" if caret and isinstance(failure.error, TypeError) else None


def _condition(failure: Raised) -> str | None:
    if "cannot determine truth value" not in str(failure.error):
        return None
    if isinstance(failure.node, ast.Call) and (name := _shown(failure.node.func)) in ("max", "min"):
        return f"{name} works on numbers only; write {_SPELLINGS[name]}"
    return (
        "Python cannot decide a condition on symbols. Join conditions as (0 < a) & (a < 1), "
        f"and write cases as {_SPELLINGS['where']}"
    )


def _argument(failure: Raised) -> str | None:
    node = failure.node
    if (
        isinstance(failure.error, AttributeError)
        and isinstance(node, ast.Attribute)
        and node.attr in _SPELLINGS
    ):
        return f"there is no {_shown(node)}; write {_SPELLINGS[node.attr]}"
    if not isinstance(node, ast.Call):
        return None
    texts = [isinstance(each, ast.Constant) and isinstance(each.value, str) for each in node.args]
    if _shown(node.func).endswith("param") and any(texts[1:]):
        return 'param declares one parameter; write a, b = param("a"), param("b")'
    for given in node.keywords:
        name = given.arg or ""
        if name.lower() in _FORMS and name not in _FORMS:
            return f"write {name.lower()}=, in small letters"
        if name in _FORMS and isinstance(given.value, ast.Constant) and isinstance(given.value.value, str):
            return f"{name}= is a formula without quotes, as in sp.exp(-a*x); LaTeX is for a claim"
    halves = (
        (_shown(a)[-1], _shown(b)[0], b.col_offset - (a.end_col_offset or 0)) for a, b in pairwise(node.args)
    )
    if any(last.isdigit() and first.isdigit() and gap == 1 for last, first, gap in halves) and isinstance(
        failure.error, TypeError
    ):
        return "a decimal is written with a point, as in 0.5"
    return None
