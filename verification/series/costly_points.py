"""A claim that holds at its cheap points, tried at points that were not chosen for their ease.

The cheap points have shown the formula to many digits. The others need only show that the series still
converges, to about the true value.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from lawsmith.common.messages import Message, equated, joined
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.sampling.points import Space, sign_at
from lawsmith.verification.series.trials import ROUGH_DIGITS, SeriesSides
from lawsmith.verification.verdicts import Verdict

#: This many typical points are tried, and as many wide ones.
_POINTS = 6


def beyond_cheap_points(
    space: Space, sides: SeriesSides, margins: Sequence[Expr], found: Verdict
) -> tuple[list[Point], Verdict]:
    """The points at which the claim fails, and the verdict if there is none.

    Only a wide point may stay unsummed, and not one across a boundary of convergence.
    """
    typical, wide = space.typical(_POINTS), space.wide(_POINTS)
    seen = [sides.briefly(point) for point in (*typical, *wide)]
    if failures := [each.point for each in seen if each.fails]:
        return failures, found
    margins = [margin for margin in margins if margin.free_symbols <= set(space.symbols)]
    usual = [{sign_at(margin, point) for point in typical} for margin in margins]

    def is_beyond(point: Point) -> bool:
        """Whether it lies across a boundary from any typical point."""
        return any(signs != {sign_at(margin, point)} for margin, signs in zip(margins, usual, strict=True))

    unsummed = [(place, each.point) for place, each in enumerate(seen) if each.digits < ROUGH_DIGITS]
    needed = [point for place, point in unsummed if place < len(typical) or is_beyond(point)]
    for point in needed:
        if (again := sides.patiently(point)).fails:
            return [point], found
        if again.digits < ROUGH_DIGITS:
            return [], _undecided(space, point, found)
    template = "at {n} points that need more terms they agree to {digits} digits"
    more = Message(template, n=len(seen) - len(unsummed) + len(needed), digits=ROUGH_DIGITS)
    return [], replace(found, reason=joined([found.reason, more]))


def _undecided(space: Space, point: Point, found: Verdict) -> Verdict:
    values = {name: value for name, value in space.named(point).items() if not isinstance(value, list)}
    template = "where few terms matter {agreed}, but the series could not be summed at {point}"
    return Verdict("undecided", found.method, Message(template, agreed=found.reason, point=equated(values)))
