"""The distribution's own functions, by the chain rule over the stack."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import sympy as sp

from lawsmith.common.messages import Message
from lawsmith.derivations.expansions.substitutions import stacked
from lawsmith.derivations.laws.calculus import joined_powers
from lawsmith.derivations.laws.named_parts import Name, with_complements, with_repeats_named
from lawsmith.derivations.laws.symbols import Expr, u, x
from lawsmith.derivations.numerics.inverse import Inverse
from lawsmith.derivations.properties.formulas import Formula
from lawsmith.derivations.properties.notation import Notation, label

#: A formula of at most this many operations needs no named parts.
_SHORT = 22


def functions(notation: Notation) -> list[Formula]:
    model, whole = notation.model, stacked(notation.model.stack)
    if model.stack and not model.is_discrete:
        cdf, sf = map(notation.named, (whole.cdf, whole.sf))
        pdf, g = density(notation), notation.g
        hazard, reverse = (g * notation.named(joined_powers(whole.slope / f)) for f in (whole.sf, whole.cdf))
    else:
        law = notation.factored
        forms = law.cdf, law.sf, law.pdf, law.hazard, law.reversed_hazard
        short = sp.count_ops(law.pdf) <= _SHORT
        cdf, sf, pdf, hazard, reverse = forms if short else map(notation.named, forms)
    rows = (
        ("cdf", "Distribution function", label("F", "F", x), cdf),
        ("sf", "Survival function", label("sf", r"\bar{F}", x), sf),
        ("pmf", "Mass function", label("p", "p", x), pdf)
        if model.is_discrete
        else ("pdf", "Density", label("f", "f", x), pdf),
        ("hazard", "Hazard", label("h", "h", x), hazard),
        ("reversed_hazard", "Reversed hazard", label("rh", r"\tilde{h}", x), reverse),
        ("cumulative_hazard", "Cumulative hazard", label("H", "H", x), -notation.logarithm(sf)),
        ("quantile", "Quantile function", label("Q", "Q", u), _quantile(notation)),
    )
    *closed, quantile = (Formula(*row, partial(lambda name: getattr(model, name), row[0])) for row in rows)
    if model.is_discrete:
        closed[1] = replace(closed[1], note=Message("It is $P(X > x)$."))
        closed[3] = replace(closed[3], note=Message("It is $P(X = x) / P(X >= x)$."))
    if model.is_defective:
        quantile = replace(quantile, condition=u < model.mass, note="At higher levels it is infinite.")
    return [*closed, replace(quantile, kind="implicit") if model.quantile.has(Inverse) else quantile]


def density(notation: Notation) -> Expr:
    model = notation.model
    if not model.stack:
        return notation.named(model.factored_pdf)
    slope = notation.named(with_complements(joined_powers(stacked(model.stack).slope)))
    return notation.g * slope


def _quantile(notation: Notation) -> Expr:
    """The stack inverted from the outside in, with a name for the level after each step."""
    model = notation.model
    whole = (
        model.quantile.args[0].expr if model.is_defective and model.quantile.is_Piecewise else model.quantile
    )
    if sp.count_ops(whole) <= _SHORT:
        return with_complements(whole)
    repeats = notation.letters("z")

    def inverted(inverse: Expr, level: Expr) -> Expr:
        found = with_complements(inverse).xreplace({u: level})
        return found if found.has(Inverse) else with_repeats_named(found, lambda z: Name(*next(repeats), z))

    level = u
    for step, shown in zip(reversed(model.stack), notation.letters("p"), strict=False):
        level = Name(*shown, inverted(step.inverse, level))
    return inverted(model.root.quantile, level)
