"""The point that a verdict shows for a failure: one that a reader can type, and that two routes attest."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

from lawsmith.common.messages import Message
from lawsmith.verification.numeric import cross_checks
from lawsmith.verification.numeric.comparison import Comparison, Test, witness
from lawsmith.verification.reference.outcomes import Outcome, Point, Undefined, Value
from lawsmith.verification.sampling.ordinary import nearer, shortened
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Verdict

#: How far beyond the typical ranges a witness may lie, if at all limited, and its bits: the plainest first.
_PLAINEST_FIRST = ((0.0, 2), (0.0, 4), (None, 4), (1.5, 3), (None, 6), (3.5, 4), (None, 9), (None, 13))
#: A plainer witness may share this many digits between the sides, even if the first shared none.
_VISIBLE = 1
#: The second route goes this far beyond the digits that the sides share, up to a limit.
_BEYOND, _MOST_DIGITS = 8, 30


def ordinary(space: Space, test: Test, found: Comparison, tries: int = len(_PLAINEST_FIRST)) -> Comparison:
    """The same failure at short numbers in the body of the law, as far as one of `tries` points shows it."""
    seen: list[Point] = []

    def fresh(reach: float | None, bits: int) -> Point | None:
        start = found.point if reach is None else nearer(space, found.point, reach)
        point = start and shortened(space, start, bits)
        if point is None or point in seen:
            return None
        seen.append(point)
        return point

    for point in islice(filter(None, (fresh(*plan) for plan in _PLAINEST_FIRST)), tries):
        other = test(point)
        if _kind(other) == _kind(found) and other.digits <= max(found.digits, _VISIBLE):
            return other
    return found


def _kind(found: Comparison) -> tuple[object, ...]:
    """A round value may be a pole of its own, and would then show another fault."""

    def of_side(side: Outcome) -> object:
        if isinstance(side, Undefined):
            return getattr(side.reason, "template", side.reason)
        return side.is_real if isinstance(side, Value) else type(side)

    return found.status, of_side(found.true), of_side(found.claimed)


def attested(space: Space, found: Comparison, verdict: Verdict) -> Verdict:
    """The verdict with this failure as its witness; or `undecided`, if a second route does not repeat it."""
    shared = found.digits + _BEYOND if found.is_mismatch else 0
    digits = max(cross_checks.DIGITS, min(shared, _MOST_DIGITS))
    # A formula that has no value fails whatever the digits of the true one are.
    sides = space.exprs[1:] if isinstance(found.true, Value) and not found.is_mismatch else space.exprs
    if objection := cross_checks.objection(space, sides, found.point, digits):
        doubt = "the claim seems to fail, but the true value cannot be trusted there: {why}"
        return Verdict("undecided", verdict.method, Message(doubt, why=objection))
    return replace(verdict, witness=witness(space, found))
