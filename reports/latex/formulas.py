"""Displayed formulas, and the short names of a model's own quantities."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement

import sympy as sp

from lawsmith.derivations.claims import Subject
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.named_parts import Name
from lawsmith.derivations.laws.symbols import Expr, Total, u, x
from lawsmith.derivations.printing.display import latex
from lawsmith.derivations.printing.letters import of_function
from lawsmith.derivations.properties.factored import PrintedLaw
from lawsmith.reports.latex.breaking import displayed, inline
from lawsmith.reports.latex.document import Document
from lawsmith.reports.latex.escaping import BLANK, Tex


def equation(
    document: Document, source: str, where: Sequence[str] = (), taken: str = "", label: str = ""
) -> Tex:
    """A display with its "where" list. It is numbered if it has a `label`."""
    return document.rendered("equation", display=displayed(source, where, taken), label=label, end=".")


def condition(expr: Expr, spelt: Callable[[str], str] = str) -> Tex:
    """Nothing for a condition that always holds. `spelt` rewrites our LaTeX in other letters."""
    return BLANK if expr == sp.true else inline(spelt(latex(expr)))


def abbreviated(expr: Expr, model: Subject) -> Expr:
    """A true quantity, with f, F, h and so on for the model's own functions."""
    if not isinstance(model, Model):
        return expr
    if expr.has(Total):
        return next((name for value, name in _likelihood(model) if value == expr), expr)
    # Inverting a model is slow, and a claim about its quantiles has done that already.
    known = dict(_quantiles(model)) if "quantile" in vars(model) else {}
    for at in {x, *(expr.free_symbols - set(model.params))}:
        known |= _functions(model, at)
    return _shortened(expr, model, known)


def with_short_integrals(expr: Expr, model: Subject) -> Expr:
    """Where the print names a moment, its transcription holds the whole integral."""
    short = {node: abbreviated(node, model) for node in expr.atoms(sp.Integral)}
    if not short:
        return expr
    with sp.evaluate(False):
        return expr.xreplace(short)


def _quantiles(model: Model) -> dict[Expr, Expr]:
    return {value: Name(f"~Q{level}", f"{of_function('Q')}({level})") for level, value in _octiles(model)}


@lru_cache(maxsize=64)
def _octiles(model: Model) -> list[tuple[Expr, Expr]]:
    levels = (u, *(sp.Rational(k, 8) for k in range(1, 8)))
    return [(level, model.quantile_at(level)) for level in levels]


def _likelihood(model: Model) -> Iterator[tuple[Expr, Name]]:
    yield model.loglik, Name("l", r"\ell")
    for a in model.params:
        yield model.score(a), Name("l", rf"\frac{{\partial \ell}}{{\partial {a.tex}}}")
    for a, b in combinations_with_replacement(model.params, 2):
        below = rf"\partial {{{a.tex}}}^2" if a == b else rf"\partial {a.tex} \, \partial {b.tex}"
        shown = Name("l", rf"\frac{{\partial^2 \ell}}{{{below}}}")
        yield from ((model.hessian(*pair), shown) for pair in {(a, b), (b, a)})


def _functions(model: Model, at: Expr) -> dict[Expr, Expr]:
    named = {
        value: Name(f"~{tex}{at}", f"{of_function(tex)}({latex(at)})") for tex, value in _values(model, at)
    }
    return {**{1 / value: 1 / name for value, name in named.items()}, **named}


@lru_cache(maxsize=256)
def _values(model: Model, at: Expr) -> list[tuple[str, Expr]]:
    laws = PrintedLaw(model), model
    known = [
        ("H", model.cumulative_hazard),
        *((r"\log f", law.logpdf) for law in laws),
        *((r"\tilde{h}", law.reversed_hazard) for law in laws),
        *(("h", law.hazard) for law in laws),
        (r"\bar{F}", model.sf),
        ("F", model.cdf),
        *(("f", law.pdf) for law in laws),
    ]
    return [(tex, value.xreplace({x: at})) for tex, value in known if value.has(x) and not value.is_Atom]


def _shortened(expr: Expr, model: Model, known: Mapping[Expr, Expr]) -> Expr:
    if expr in known and not expr.is_Atom:
        return known[expr]
    if isinstance(expr, sp.Integral):
        inner = {**known, **_functions(model, expr.variables[0])}
        limits = ([t, *(_shortened(end, model, known) for end in ends)] for t, *ends in expr.limits)
        return sp.Integral(_shortened(expr.function, model, inner), *limits)
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.log | sp.Limit)):
        return expr
    rest = list(expr.args)
    names: list[Expr] = []
    for value, name in reversed(list(known.items())) if expr.is_Add or expr.is_Mul else ():
        if value.func == expr.func and set(value.args) <= set(rest):
            rest, names = [arg for arg in rest if arg not in value.args], [*names, name]
    args = [*(_shortened(arg, model, known) for arg in rest), *names]
    if (expr.is_Mul or expr.is_Pow) and expr.has(sp.Integral):
        # sympy takes f(y) for a constant, and would start a quadrature of what is left.
        return expr.func(*args, evaluate=False)
    return expr.func(*args)
