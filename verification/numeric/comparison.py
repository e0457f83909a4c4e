"""The two sides of a claim at one point."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import sympy as sp
from flint import acb, arb, ctx

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.context import SumRule
from lawsmith.verification.reference.evaluator import evaluate, is_closed
from lawsmith.verification.reference.outcomes import (
    Ball,
    Diverges,
    Outcome,
    Point,
    Undefined,
    Unknown,
    Value,
)
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Witness

#: "void" means that neither side exists.
Status = Literal["agree", "differ", "void", "unknown"]

#: Estimated values differ only if they lie this many radii apart.
_MARGIN = 1000
_MOST_DIGITS = 50
_SHOWN = 20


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


def compare(
    point: Point, true: Outcome, claimed: Outcome, need: int = 20, bounds: bool = False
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
        return Comparison(point, true, claimed, status, _MOST_DIGITS)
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
    return "agree" if digits >= need else "unknown", min(digits, _MOST_DIGITS)


def _shared(error: Ball) -> int:
    if not error.is_finite():
        return 0
    return 10**6 if error == 0 else int(max(0.0, min(1e6, -float(error.upper().log()) / 2.302585093)))


@dataclass(frozen=True)
class Sides:
    """Two expressions, as a function from a point to their comparison."""

    true: Expr
    claimed: Expr
    digits: int = 22
    need: int = 20
    sums: SumRule | None = None

    @property
    def closed(self) -> bool:
        return is_closed(self.true) and is_closed(self.claimed)

    def __call__(self, point: Point) -> Comparison:
        if self.closed:
            return self._to(max(self.digits, _MOST_DIGITS + 2), point)
        found = self._to(self.digits, point)
        if found.is_mismatch and found.digits >= self.digits - 4:
            # A difference in the last digits may be an error estimate that was too hopeful.
            return self._to(self.digits + 12, point)
        return found

    def _to(self, digits: int, point: Point) -> Comparison:
        true = evaluate(self.true, point, digits, self.sums)
        if isinstance(true, Unknown):
            return Comparison(point, true, true, "unknown")
        found = compare(point, true, evaluate(self.claimed, point, digits, self.sums), self.need, self.closed)
        if found.status == "void" and self._are_limits(found):
            return replace(found, status="agree", digits=_MOST_DIGITS)
        return found

    def _are_limits(self, found: Comparison) -> bool:
        """A limit may be infinite, where an integral or a sum then does not exist."""
        signs = {side.sign if isinstance(side, Diverges) else 0 for side in (found.true, found.claimed)}
        return signs in ({1}, {-1}) and self.true.has(sp.Limit) and self.claimed.has(sp.Limit)

    def differ_at_all(self, point: Point) -> bool:
        """Whether closed forms that agree to the digits compared still differ, as in a far tail."""
        if not self.closed:
            return False
        gap = evaluate(sp.Add(self.true, sp.Mul(-1, self.claimed, evaluate=False), evaluate=False), point, 1)
        return isinstance(gap, Value) and bool(abs(gap.ball) > 0)


def witness(space: Space, found: Comparison) -> Witness:
    shown = max(_SHOWN, min(found.digits, 200) + 5) if found.is_mismatch else _SHOWN
    return Witness(space.named(found.point), numeral(found.claimed, shown), numeral(found.true, shown))


def numeral(outcome: Outcome, digits: int = _SHOWN) -> str:
    """A decimal numeral with no more digits than are known, or a word."""
    if isinstance(outcome, Diverges):
        return ("-inf" if outcome.sign < 0 else "inf") if outcome.stated else "diverges"
    if not isinstance(outcome, Value):
        return "undefined" if isinstance(outcome, Undefined) else "unknown"
    ball, digits = outcome.ball, max(1, min(digits, outcome.digits))
    if not isinstance(ball, acb) or outcome.is_real:
        return _decimal(ball.real, digits)
    return f"{_decimal(ball.real, digits)}{'+' * bool(ball.imag > 0)}{_decimal(ball.imag, digits)}j"


def _decimal(ball: arb, digits: int) -> str:
    if ball.contains(0):
        return "0"
    mantissa, mark, exponent = str(ball.mid().str(digits, radius=False)).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + mark + exponent
