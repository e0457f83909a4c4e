"""The two sides of a claim at one point."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from flint import acb, arb, ctx

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.verification.reference.outcomes import Ball, Diverges, Outcome, Point, Undefined, Unknown, Value
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Witness

#: "void" means that neither side exists.
Status = Literal["agree", "differ", "void", "unknown"]

#: Estimated values differ only if they lie this many radii apart.
_MARGIN = 1000
#: The digits that make an agreement, which a witness also shows, and the most that a verdict reports.
AGREEING_DIGITS, MOST_DIGITS = 20, 50
#: What a witness gives in the place of a side that has no value.
DIVERGES, UNDEFINED = "diverges", "undefined"


@dataclass(frozen=True)
class Comparison:
    point: Point
    true: Outcome
    claimed: Outcome
    status: Status
    #: How many leading digits the sides share.
    digits: int = 0

    @property
    def fails(self) -> bool:
        return self.status in ("differ", "void")

    @property
    def is_mismatch(self) -> bool:
        """Whether both sides exist, and differ."""
        return self.status == "differ" and isinstance(self.true, Value) and isinstance(self.claimed, Value)


Test: TypeAlias = Callable[[Point], Comparison]


def compare(
    point: Point, true: Outcome, claimed: Outcome, need: int = AGREEING_DIGITS, bounds: bool = False
) -> Comparison:
    """`need` digits make an agreement. With `bounds` the radii are rigorous, so any gap is a difference."""
    if isinstance(true, Unknown) or isinstance(claimed, Unknown):
        return Comparison(point, true, claimed, "unknown")
    if isinstance(true, Value) and isinstance(claimed, Value):
        return Comparison(point, true, claimed, *_of_values(true.ball, claimed.ball, need, bounds))
    if isinstance(true, Value) or isinstance(claimed, Value):
        return Comparison(point, true, claimed, "differ")
    if isinstance(true, Diverges) and isinstance(claimed, Diverges) and (true.stated or claimed.stated):
        status: Status = "agree" if true.sign == claimed.sign else "differ"
        return Comparison(point, true, claimed, status, MOST_DIGITS)
    return Comparison(point, true, claimed, "void")


def _of_values(true: Ball, claimed: Ball, need: int, bounds: bool) -> tuple[Status, int]:
    with ctx.workprec(64):
        gap, blur = abs(true.mid() - claimed.mid()), true.rad() + claimed.rad()
        size = max(abs(true.mid()).mid(), abs(claimed.mid()).mid())
        if gap > blur * (2 if bounds else _MARGIN):
            return "differ", _shared(gap / size)
        # Zero has no significant digits, so they are counted from the decimal point.
        around_zero = not abs(true) > 0 and not abs(claimed) > 0
        digits = _shared((gap + blur) / (1 if around_zero else size))
    return "agree" if digits >= need else "unknown", min(digits, MOST_DIGITS)


def _shared(error: Ball) -> int:
    if not error.is_finite():
        return 0
    return 10**6 if error == 0 else int(max(0.0, min(1e6, -float(error.upper().log()) / 2.302585093)))


def in_time(seconds: float, test: Test, point: Point) -> Comparison:
    try:
        return within(seconds, test, point)
    except OutOfTime:
        late = Unknown("the evaluation takes too long")
        return Comparison(point, late, late, "unknown")


def witness(space: Space, found: Comparison) -> Witness:
    shown = max(AGREEING_DIGITS, min(found.digits, 200) + 5) if found.is_mismatch else AGREEING_DIGITS
    return Witness(space.named(found.point), numeral(found.claimed, shown), numeral(found.true, shown))


def numeral(outcome: Outcome, digits: int = AGREEING_DIGITS) -> str:
    """A decimal numeral with no more digits than are known, or a word."""
    if isinstance(outcome, Diverges):
        return ("-inf" if outcome.sign < 0 else "inf") if outcome.stated else DIVERGES
    if not isinstance(outcome, Value):
        return UNDEFINED if isinstance(outcome, Undefined) else "unknown"
    ball, digits = outcome.ball, max(1, min(digits, outcome.digits))
    if not isinstance(ball, acb) or outcome.is_real:
        return _decimal(ball.real, digits)
    return f"{_decimal(ball.real, digits)}{'+' if ball.imag > 0 else ''}{_decimal(ball.imag, digits)}j"


def _decimal(ball: arb, digits: int) -> str:
    if ball.contains(0):
        return "0"
    mantissa, mark, exponent = str(ball.mid().str(digits, radius=False)).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + mark + exponent
