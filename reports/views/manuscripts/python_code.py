"""Expressions as Python that builds exactly them again.

sympy rewrites as it builds: 2*(a + b)*c is not the product of 2, a + b and c. So each piece of code carries
the value that running it would give, and a spelling is used only if that value is the one wanted.
"""

from __future__ import annotations

import keyword
import operator
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from itertools import chain, count
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

import lawsmith
from lawsmith.derivations.laws import symbols
from lawsmith.derivations.laws.symbols import Expr, Param, Total
from lawsmith.derivations.numerics.recurrences import Recurrence, RecurrentTerm

#: How tightly code binds, as in Python.
_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_OPERATORS: dict[str, tuple[Callable[[Any, Any], Any], int]] = {
    " + ": (operator.add, _SUM),
    " - ": (operator.sub, _SUM),
    "*": (operator.mul, _PRODUCT),
    "/": (operator.truediv, _PRODUCT),
    "**": (operator.pow, _POWER),
    " < ": (operator.lt, _COMPARISON),
    " <= ": (operator.le, _COMPARISON),
    " > ": (operator.gt, _COMPARISON),
    " >= ": (operator.ge, _COMPARISON),
}
_SHARED = {getattr(symbols, name): name for name in ("x", "G", "g", "u", "n", "rank", "mirrored", "event")}
_SHARED |= {symbol: symbol.name for symbol in symbols.RESERVED if isinstance(symbol, symbols.SchemeSymbol)}
_CONSTANTS = {getattr(sp, name): f"sp.{name}" for name in ("pi", "E", "I", "oo", "zoo", "nan", "EulerGamma")}
_CONSTANTS |= {sp.true: "sp.true", sp.false: "sp.false"}
#: Python refuses to read a longer number in decimals.
_LONGEST_DECIMAL_BITS = 10_000


class Code(NamedTuple):
    text: str
    value: Any
    binds: int = _ATOM

    def within(self, binds: int) -> str:
        return self.text if self.binds >= binds else f"({self.text})"


def _applied(left: Code, sign: str, right: Code) -> Code:
    apply, binds = _OPERATORS[sign]
    text = left.within(binds + (sign == "**")) + sign + right.within(binds + 1)
    return Code(text, apply(left.value, right.value), binds)


def _called(name: str, function: Callable[..., Any], args: Sequence[Code], **options: Any) -> Code:
    written = [*(arg.text for arg in args), *(f"{key}={value!r}" for key, value in options.items())]
    return Code(f"{name}({', '.join(written)})", function(*(arg.value for arg in args), **options))


def _product(factors: Iterable[Code]) -> Code:
    return reduce(lambda left, right: _applied(left, "*", right), list(factors) or [Code("1", 1)])


class Namespace:
    """The variables of a file, and the imports and declarations that they need."""

    def __init__(self, reserved: Iterable[str]) -> None:
        self._taken = {"sp", "float", *lawsmith.__all__, *reserved}
        self._symbols: dict[Any, str] = {}
        self.imports: dict[str, set[str]] = {}
        self.declarations: list[str] = []

    def fresh(self, wanted: str) -> str:
        """An identifier, near to any text, that nothing else has."""
        plain = re.sub(r"\W+", "_", unicodedata.normalize("NFKC", wanted)).strip("_")
        stem = next(name for name in (plain, f"v{plain}", "v") if name.isidentifier())
        names = chain([stem, f"{stem}_"], (f"{stem}_{k}" for k in count(2)))
        name = next(name for name in names if name not in self._taken and not keyword.iskeyword(name))
        self._taken.add(name)
        return name

    def imported(self, thing: Any) -> str:
        """The way to name a class or a function."""
        name: str = thing.__name__
        if getattr(sp, name, None) is thing:
            return f"sp.{name}"
        if name in lawsmith.__all__ and getattr(lawsmith, name) is thing:
            return self.public(name)
        if thing not in self._symbols:
            own = self._symbols[thing] = self.fresh(name)
            self.imports.setdefault(thing.__module__, set()).add(name if own == name else f"{name} as {own}")
        return self._symbols[thing]

    def public(self, name: str) -> str:
        self.imports.setdefault("lawsmith", set()).add(name)
        return name

    def variable(self, symbol: Any) -> str:
        """The variable for a symbol, an undefined function or a recurrence, declared on first use."""
        if symbol in _SHARED:
            return self.public(_SHARED[symbol])
        if symbol not in self._symbols:
            made = self._made(symbol)
            self._symbols[symbol] = self.fresh(re.sub(r"^Dummy_\d+$", "dummy", symbol.name))
            self.declarations.append(f"{self._symbols[symbol]} = {made}")
        return self._symbols[symbol]

    def _made(self, symbol: Any) -> str:
        if isinstance(symbol, Param):
            return self._parameter(symbol)
        if isinstance(symbol, Recurrence):
            parts = [_plain(symbol.name), *map(Speller(self).code, symbol.__getnewargs__()[1:])]
            return _called(self.imported(Recurrence), Recurrence, parts).text
        if not isinstance(symbol, sp.Symbol):
            return _called("sp.Function", sp.Function, [_plain(symbol.name)], **symbol._kwargs).text
        name = [] if re.fullmatch(r"Dummy_\d+", symbol.name) else [_plain(symbol.name)]
        make = partial(_called, self.imported(type(symbol)), type(symbol), name)
        short = make(**symbol._assumptions_orig)
        return (
            short if short.value.assumptions0 == symbol.assumptions0 else make(**symbol.assumptions0)
        ).text

    def _parameter(self, symbol: Param) -> str:
        code, name = Speller(self).code, str(symbol.name)
        given = {
            key: code(end)
            for key, end, usual in zip(("lower", "upper"), symbol.bounds, (0, sp.oo), strict=True)
            if end != usual
        }
        given |= {"integer": _plain(True)} if symbol.integer else {}
        usual = symbols.param(name, **{key: each.value for key, each in given.items()})
        given |= {"typical": _plain(symbol.typical)} if usual.typical != symbol.typical else {}
        given |= {"latex": _plain(symbol.declared_tex)} if usual.declared_tex != symbol.declared_tex else {}
        if _gives(lambda: Code("", symbols.param(name, **{k: c.value for k, c in given.items()})), symbol):
            options = "".join(f", {key}={each.text}" for key, each in given.items())
            return f"{self.imported(symbols.param)}({name!r}{options})"
        fields = [repr(name), *(f"sp.S({code(end).text})" for end in (symbol.lower, symbol.upper))]
        fields += [_plain(each).text for each in (symbol.integer, symbol.typical, symbol.declared_tex)]
        fields += [f"({', '.join(f'sp.S({code(end).text})' for end in symbol.bounds)})"] * bool(
            symbol.bounded_by
        )
        return f"{self.imported(Param)}({', '.join(fields)})"


def _plain(value: object) -> Code:
    return Code(repr(str(value) if isinstance(value, str) else value), value)


def _gives(spelling: Callable[[], Code], wanted: Expr) -> Code | None:
    try:
        code = spelling()
    except (TypeError, ValueError, ArithmeticError):
        return None
    # Python's 1/2 is a float, and its 1 < 2 a bool.
    return code if isinstance(code.value, sp.Basic) and code.value == wanted else None


class Speller:
    """Writes expressions. `named` has code for quantities, such as `M.pdf`, to use wherever they stand."""

    def __init__(self, names: Namespace, named: Iterable[Code] = ()) -> None:
        self._names = names
        self._named = {code.value: code for code in reversed(list(named)) if code.value.args}
        self._known: dict[Expr, Code] = dict(self._named)
        #: False once sympy would rearrange some expression, however it was spelt.
        self.exact = True

    def code(self, expr: Expr) -> Code:
        if expr not in self._known:
            self._known[expr] = (
                self._compound(expr) if expr.args or isinstance(expr, sp.Tuple) else self._atom(expr)
            )
        return self._known[expr]

    def _atom(self, expr: Expr) -> Code:
        if isinstance(expr, sp.Symbol):
            return Code(self._names.variable(expr), expr)
        if isinstance(expr, sp.Integer):
            text = hex(expr.p) if abs(expr.p).bit_length() > _LONGEST_DECIMAL_BITS else str(expr.p)
            return Code(text, expr.p, _ATOM if expr.p >= 0 else _PRODUCT)
        if isinstance(expr, sp.Rational):
            return _called("sp.Rational", sp.Rational, [self.code(sp.Integer(k)) for k in (expr.p, expr.q)])
        if isinstance(expr, sp.Float):
            return Code(f"sp.{sp.srepr(expr)}", expr)
        if isinstance(expr, Recurrence):
            return Code(self._names.variable(expr), expr)
        if expr == -sp.oo:
            return Code("-sp.oo", expr, _PRODUCT)
        return Code(_CONSTANTS.get(expr) or f"sp.S.{type(expr).__name__}", expr)

    def _compound(self, expr: Expr) -> Code:
        if isinstance(expr, sp.Tuple):
            items = [self.code(arg).text for arg in expr.args]
            return Code(f"({', '.join(items)}{',' * (len(items) == 1)})", expr)
        spellings = list(self._spellings(expr))
        for spelling in spellings:
            if code := _gives(spelling, expr):
                return code
        self.exact = False
        return self._constructed(expr)._replace(value=expr)

    def _spellings(self, expr: Expr) -> Iterator[Callable[[], Code]]:
        """The most readable first."""
        # sympy would work out a power such as 9**(9**9), which the reader left as it stood.
        if not (expr.is_Pow and expr.base.is_Rational and expr.exp.is_Integer):
            if expr.is_Add or expr.is_Mul:
                write = self._sum if expr.is_Add else self._quotient
                for args in dict.fromkeys([self._grouped(expr), expr.args]):
                    yield partial(write, args)
                    if expr.is_Mul:
                        yield partial(self._quotient, args, number_last=True)
            elif expr.is_Pow:
                if expr.exp == sp.S.Half:
                    yield lambda: _called("sp.sqrt", sp.sqrt, [self.code(expr.base)])
                elif expr.exp.is_Rational and expr.exp < 0:
                    yield partial(self._quotient, [expr])
                yield lambda: _applied(self.code(expr.base), "**", self.code(expr.exp))
            elif expr.is_Relational and f" {expr.rel_op} " in _OPERATORS:
                yield lambda: _applied(self.code(expr.lhs), f" {expr.rel_op} ", self.code(expr.rhs))
            elif isinstance(expr, RecurrentTerm):
                rule = expr.args[0]
                yield lambda: _called(f"{self.code(rule).text}.at", rule.at, [self.code(expr.args[1])])
            elif isinstance(expr, Total):
                make = getattr(symbols, expr.maker)
                yield lambda: _called(self._names.imported(make), make, [self.code(expr.term)])
            yield partial(self._constructed, expr)
        yield partial(self._constructed, expr, evaluate=False)

    def _constructed(self, expr: Expr, **options: bool) -> Code:
        kind = type(expr)
        name = self._names.variable(kind) if isinstance(expr, AppliedUndef) else self._names.imported(kind)
        if isinstance(expr, sp.Limit):
            return _called(name, kind, [*map(self.code, expr.args[:3]), _plain(str(expr.args[3]))])
        args = [self.code(arg) for arg in expr.args]
        if not (isinstance(expr, sp.Function | sp.Sum | sp.Integral) or kind.__module__.startswith("sympy")):
            # Our own nodes need not take Python's numbers.
            args = [_called("sp.S", sp.S, [arg]) if isinstance(arg.value, int) else arg for arg in args]
        return _called(name, kind, args, **options)

    def _grouped(self, expr: Expr) -> tuple[Expr, ...]:
        """The terms or factors, with those of a named quantity as one."""
        args = list(expr.args)
        for value in sorted(self._named, key=lambda value: -len(value.args)):
            if value.func is expr.func and set(value.args) <= set(args):
                args = [*(arg for arg in args if arg not in value.args), value]
        return tuple(args)

    def _sum(self, terms: Sequence[Expr]) -> Code:
        def is_negative(term: Expr) -> bool:
            return term not in self._named and bool(term.as_coeff_Mul(rational=True)[0] < 0)

        # As in print: 1 - z and z + 1.
        first, *rest = sorted(terms, key=lambda term: (is_negative(term), bool(term.is_Number)))
        code = self.code(first)
        for term in rest:
            turned = is_negative(term) and -(-term) == term and not (-term).is_Add  # noqa: B002
            code = _applied(code, " - " if turned else " + ", self.code(-term if turned else term))
        return code

    def _quotient(self, factors: Sequence[Expr], number_last: bool = False) -> Code:
        number = sp.Mul(*(factor for factor in factors if factor.is_Rational))
        top, bottom = [], []
        # As in print: parameters first, and sums and integrals last.
        for factor in sorted(
            factors, key=lambda f: (not f.is_Atom, f in _SHARED, isinstance(f, sp.Sum | sp.Integral))
        ):
            if factor.is_Pow and factor not in self._named and factor.exp.is_Rational and factor.exp < 0:
                bottom.append(self.code(factor.base if factor.exp == -1 else factor.base**-factor.exp))
            elif not factor.is_Rational:
                top.append(self.code(factor))
        whole, parts = ([self.code(sp.Integer(k))] * (k != 1) for k in (abs(number.p), number.q))
        if not number_last:
            top, bottom = [*whole, *top] or [Code("1", 1)], [*parts, *bottom]
            if number < 0:
                top[0] = Code(f"-{top[0].within(_POWER)}", -top[0].value, _PRODUCT)
        code = _applied(_product(top), "/", _product(bottom)) if bottom else _product(top)
        if not number_last or number == 1:
            return code
        # A number that meets a sum alone is multiplied into it.
        rest = Code(f"({code.text})", code.value)
        return (
            Code(f"-{rest.text}", -rest.value, _PRODUCT)
            if number == -1
            else _applied(self.code(number), "*", rest)
        )
