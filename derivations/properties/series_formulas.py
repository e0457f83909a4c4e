"""From the series that were found for a quantity to its formulas, or to its integral if none was."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy as sp
from sympy.core.relational import Relational

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.expansions.series import Series
from lawsmith.derivations.laws.calculus import bound_variable, joined_powers
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.named_parts import Deferred, Name, unfolded, with_repeats_named
from lawsmith.derivations.laws.supports import in_cases
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.properties.formulas import Formula
from lawsmith.derivations.properties.notation import Notation, label, reference
from lawsmith.derivations.tails import Existence

#: If no series is found in this time, the defining integral is shown.
_SEARCH_SECONDS = 3.0
#: A weight or a constant of at most this many operations is written in place.
_IN_PLACE = 8
NO_SERIES = "No valid series was found, so this is the defining integral."
_NARROWER = "The integral may be finite beyond this region, where these terms are not."


def searched(notation: Notation, search: Callable[[], list[Series]]) -> list[Series]:
    try:
        return within(_SEARCH_SECONDS, search) if notation.series else []
    except OutOfTime:
        return []


def shortened(notation: Notation, series: Series) -> Expr:
    """The series with names for its weight, its constant and what it repeats."""
    letters = notation.letters("z")
    if not series.limits:
        return with_repeats_named(series.expr, lambda value: Name(*next(letters), value))
    (first, weight), (second, core) = (
        part.as_independent(*series.indices, as_Add=False) for part in (series.weight, series.core)
    )
    constant = joined_powers(first * second)
    if sp.count_ops(constant) > _IN_PLACE:
        constant = Name(*notation.letter("kappa"), constant)

    def indexed(letter: tuple[str, str], value: Expr) -> Name:
        own = [index for index in series.indices if index in unfolded(value).free_symbols]
        text, tex = "".join(map(str, own)), " ".join(map(sp.latex, own))
        return Name(f"{letter[0]}_{text}", f"{letter[1]}_{{{tex}}}", value)

    if sp.count_ops(weight) > _IN_PLACE:
        inner = zip(
            sorted(weight.atoms(sp.Sum), key=str),
            notation.letters("eta", "epsilon", indexed=True),
            strict=False,
        )
        weight = weight.xreplace({node: indexed(letter, node) for node, letter in inner})
        weight = indexed(notation.letter("w", "omega", indexed=True), weight)
    return constant * series.summed(weight * with_repeats_named(core, lambda z: Name(*next(letters), z)))


def by_region(
    notation: Notation,
    template: Formula,
    found: Sequence[Series],
    finish: Callable[[Expr], Expr] = lambda value: value,
    also: Expr = sp.true,
) -> list[Formula]:
    """A formula like `template` for each series, or else the template itself."""
    formulas = [
        replace(
            template,
            name=f"{template.name}#{place + 1}" if place else template.name,
            short=finish(shortened(notation, series)),
            condition=sp.And(series.condition, also),
            kind="series" if series.is_infinite else "closed",
            note=_NARROWER if _is_narrower(series, template) else "",
        )
        for place, series in enumerate(found)
    ]
    return formulas or [template]


def _is_narrower(series: Series, template: Formula) -> bool:
    """Whether the series puts a condition on the order that the integral does not."""
    own = series.condition.atoms(Relational) - template.condition.atoms(Relational)
    return any(relation.free_symbols & set(template.arguments) for relation in own)


def as_integral(formula: Formula, existence: Existence) -> Formula:
    """A formula that shows a defining integral, where that is finite."""
    if existence.infinite == sp.true:
        return replace(formula, kind="integral", condition=sp.false, note="The integral diverges.")
    where, note = existence.finite, NO_SERIES
    if where == sp.false:
        where, note = ~existence.infinite, f"{NO_SERIES} Whether it converges was not decided."
    return replace(formula, kind="integral", condition=sp.And(formula.condition, where), note=note)


def functions_at(model: Model, at: Expr) -> tuple[Name, Name, Name]:
    """Names for the density, the cdf and the survival function at a point."""
    return (
        reference(label("f", "f", at), Deferred(model.factored_pdf, x, at), "the density"),
        reference(label("F", "F", at), Deferred(model.cdf, x, at), "the distribution function"),
        reference(label("sf", r"\bar{F}", at), Deferred(model.sf, x, at), "the survival function"),
    )


def shown_integral(
    model: Model, integrand: Callable[[Expr, Name, Name, Name], Expr], upto: Expr = None
) -> Expr:
    """An integral from the lower end of the support, in the variable and the names of `functions_at`."""
    y = bound_variable(model.factored_pdf, *model.support)
    body = integrand(y, *functions_at(model, y))
    ends = model.support if upto is None else (model.support[0], sp.S.Zero)
    return in_cases(ends, lambda low, high: sp.Integral(body, (y, low, high if upto is None else upto)))
