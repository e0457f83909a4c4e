"""The law of X given low < X <= high."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.calculus import joined_powers
from lawsmith.derivations.laws.parts import C, Component, Part, Root, params_of
from lawsmith.derivations.laws.probing import ends, rough
from lawsmith.derivations.laws.supports import Support, in_cases
from lawsmith.derivations.laws.symbols import Expr, Param, u, x
from lawsmith.derivations.laws.validation import refuse_fault, trial_points, where


@dataclass(frozen=True, kw_only=True)
class Truncated(Root[C]):
    #: The old law's probability below the new support, and in it.
    before: Expr
    kept: Expr
    formulas: ClassVar[tuple[str, ...]] = ("before", "kept")

    @property
    def cuts(self) -> tuple[bool, bool]:
        """Whether each end is new."""
        own = self.parts[0].support
        return self.support[0] != own[0], self.support[1] != own[1]

    @property
    def pdf(self) -> Expr:
        return joined_powers(self.parts[0].factored_pdf / self.kept)

    @property
    def quantile(self) -> Expr:
        (part,), level = self.parts, sp.Dummy()
        if part.is_defective:
            return super().quantile
        if self.cuts[1]:
            return part.quantile.xreplace({u: self.before + u * self.kept})
        return part.quantile.xreplace({u: 1 - level}).xreplace({level: (1 - u) * self.kept})

    @property
    def mass(self) -> Expr:
        return (self.parts[0].mass - self.before) / self.kept if self.defective else sp.S.One


def truncated(name: str, part: Part, low: Expr, high: Expr) -> Truncated[Part]:
    if low.has(x) or high.has(x) or (low, high) == (-sp.oo, sp.oo):
        raise InputError("truncate needs a number or a parameter as low= or high=")
    params, whole = params_of(*part.params, low, high), part.is_discrete
    if whole:
        if not all(end.is_number or end.is_integer for end in (low, high)):
            raise InputError(f"{part.name} is discrete, so a parameter that truncates it needs integer=True")
        low, high = sp.floor(low) + 1, sp.floor(high)
    first = in_cases(part.support, lambda own, _: sp.Max(low, own))
    last = in_cases(part.support, lambda _, own: sp.Min(high, own))
    refuse_fault(name, _fault, part, (first, last), params)

    def at(tail: Expr, side: int, outside: int) -> Expr:
        """A tail of the old law at a new end. Beyond the old end it is `outside`."""
        cut, own, new = (low, high)[side], part.support[side], (first, last)[side]
        if new == own:
            return sp.Integer(outside)
        value = tail.xreplace({x: cut - 1 if whole and not side else cut})
        return sp.Piecewise(
            (value, sp.true if new == cut else cut < own if side else cut > own), (outside, True)
        )

    before, beyond = at(part.cdf, 0, 0), at(part.sf, 1, 0)
    if beyond != 0 and (before == 0 or sp.count_ops(part.cdf) < sp.count_ops(part.sf)):
        kept = at(part.cdf, 1, 1) - before
        cdf = joined_powers((part.cdf - before) / kept)
        sf = 1 - cdf
    else:
        kept = at(part.sf, 0, 1) - beyond
        sf = joined_powers((part.sf - beyond) / kept)
        cdf = 1 - sf
    return Truncated(
        name,
        "pmf" if whole else "pdf",
        cdf,
        sf,
        params,
        (first, last),
        joined_powers(part.pdf / kept),
        (part,),
        discrete=whole,
        defective=part.is_defective and last == sp.oo,
        before=before,
        kept=kept,
    )


def _fault(part: Component, support: Support, params: tuple[Param, ...]) -> str | None:
    for point in trial_points(params):
        low, high = ends(support, point)
        flat = False
        if part.cdf.has(sp.Piecewise) and not part.is_discrete and low.is_finite() and high.is_finite():
            flat = rough(part.cdf, {**point, x: low}) == rough(part.cdf, {**point, x: high})
        if flat or not low < high:
            left = "at most one value" if part.is_discrete else "no mass"
            return f"{part.name} has {left} from {support[0]} to {support[1]}{where(point)}"
    return None
