"""Where to look for the edge of the region in which a claim about series holds."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import sympy as sp

from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.symbols import Expr, G, x
from lawsmith.verification.reference.features import parts
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.reference.sums.collapse import Plan
from lawsmith.verification.reference.sums.planning import Planner
from lawsmith.verification.sampling.points import Space, sign_at
from lawsmith.verification.series.conditions import conditions_of, edge_gaps, existence_gaps, limits_at

_TOWARDS_AN_END = (0.5, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512)


def _gap(ratio: Expr, sign: int) -> Expr:
    """Zero where the ratio is 1 or -1. It is cleared of fractions, so that the region reads well."""
    top, bottom = sp.fraction(ratio)
    return bottom + sign * top


class Hints:
    """The boundaries at which the sums or the integrals of a claim may stop converging."""

    def __init__(self, claim: Claim, space: Space, plans: Sequence[tuple[Planner, Plan]]) -> None:
        self._claim, self._space, self._plans = claim, space, plans
        self.variable = x if x in space.movable else G
        #: Whether `worst` has had to move a point.
        self.moved = False
        #: Whether `gaps` last left out the costly candidates.
        self.abridged = False

    def gaps(self, thorough: Callable[[], bool]) -> Iterator[Expr]:
        """The candidates, with those that need the orders of integrands only if `thorough()` by then."""
        self.abridged = not thorough()
        yield from (gap for gap, _, _ in self.uniform)
        for planner, plan in self._plans:
            found = conditions_of(planner, plan)
            yield from (_gap(ratio, sign) for ratio in found.ratios for sign in (1, -1))
            yield from found.gaps
            yield from () if self.abridged else edge_gaps(planner, plan)
        for node in () if self.abridged else parts(sp.Tuple(self._claim.lhs, self._claim.rhs)):
            yield from existence_gaps(node) if isinstance(node, sp.Integral) else ()

    @cached_property
    def uniform(self) -> list[tuple[Expr, Expr, int]]:
        """(a gap at an end of the support, that gap as a function of the variable, the end's side)."""
        ends = self._space.support if self.variable == x else (sp.S.Zero, sp.S.One)
        ratios = [ratio for planner, plan in self._plans for ratio in conditions_of(planner, plan).ratios]
        return [
            (1 + sign * limit, 1 + sign * ratio, side)
            for ratio in ratios
            if ratio.has(self.variable) and ratio.free_symbols <= set(self._space.symbols)
            for end, side in zip(ends, (-1, 1), strict=True)
            for limit in limits_at(ratio, self.variable, end, side)
            if limit.free_symbols
            for sign in (1, -1)
        ]

    def worst(self, point: Point) -> Point:
        """The point, with its variable moved to where a ratio passes 1 if there is such a place."""
        for gap, local, side in self.uniform:
            if sign_at(gap, point) == -1 and sign_at(local, point) == 1:
                place = self._space.position(point, self.variable)
                for step in _TOWARDS_AN_END:
                    trial = self._space.shifted(point, self.variable, place + side * step)
                    if trial and sign_at(local, trial) == -1:
                        self.moved = True
                        return trial
        return point
