"""What went wrong at a point, in words."""

from __future__ import annotations

from collections.abc import Sequence

from lawsmith.common.messages import Digits, Message, equated
from lawsmith.verification.numeric.comparison import Comparison, numeral
from lawsmith.verification.reference.outcomes import Diverges, Point, Undefined, Unknown, Value
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import SIDES_DIFFER

#: Sides that share no more digits than this differ at a glance, so the reason does not count them.
_PLAIN_TO_SEE = 5


def place(space: Space, point: Point) -> Message:
    """The values at a point, without its sample."""
    return equated({name: v for name, v in space.named(point).items() if not isinstance(v, list)}, ".4g")


def sides_differ(found: Comparison) -> Message:
    after = Message(" after {n} digits", n=found.digits) if found.digits > _PLAIN_TO_SEE else ""
    return Message("the sides differ{after}", SIDES_DIFFER, after=after)


def fails_at_each(count: int) -> list[Message]:
    return [Message("it fails at each of {n} points", n=count)] if count > 1 else []


def fault(found: Comparison) -> str:
    true, claimed = found.true, found.claimed
    if isinstance(true, Value) and isinstance(claimed, Value):
        if true.is_real != claimed.is_real:
            return "the formula is not real" if true.is_real else "the left side is not real"
        return sides_differ(found)
    if isinstance(claimed, Unknown):
        # A series may be left unsummed where the left side fails, and then nothing is said of it.
        return Message("the left side does not exist ({why})", why=getattr(true, "reason", ""))
    if found.status == "void":
        return Message("neither side exists ({why})", why=getattr(true, "reason", ""))
    if isinstance(claimed, Diverges) and claimed.stated:
        return Message("the true value is not {value}", value=Digits(numeral(claimed)))
    if isinstance(true, Diverges | Undefined):
        return Message("the formula gives a value to something that has none ({why})", why=true.reason)
    return Message("the formula has no value ({why})", why=getattr(claimed, "reason", ""))


def obstacle(unsettled: Sequence[Comparison]) -> Message:
    return Message("{n} points could not be settled: {why}", n=len(unsettled), why=cause(unsettled))


def cause(unsettled: Sequence[Comparison]) -> str:
    sides = (side for found in unsettled for side in (found.true, found.claimed))
    return next((side.reason for side in sides if isinstance(side, Unknown)), "too few digits are known")
