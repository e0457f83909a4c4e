"""The value of any expression at an exact point."""

from __future__ import annotations

import math

from flint import arb

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.context import SumRule
from lawsmith.verification.reference.outcomes import Outcome, Point, Value
from lawsmith.verification.reference.precision import outcome_at, truth_at
from lawsmith.verification.reference.sums.summation import THOROUGH


def evaluate(expr: Expr, point: Point, digits: int = 25, sums: SumRule = THOROUGH) -> Outcome:
    """The outcome at `point`. A value has fewer digits than asked if cancellation leaves no more."""
    return outcome_at(expr, point, digits, sums)


def real_value(expr: Expr, point: Point, digits: int, sums: SumRule = THOROUGH) -> arb | None:
    found = evaluate(expr, point, digits, sums)
    return found.ball if isinstance(found, Value) and isinstance(found.ball, arb) else None


def real_part(outcome: Outcome, digits: int = 0) -> arb:
    """The value if it may be real and is known to `digits`, else nan, which fails every comparison."""
    if isinstance(outcome, Value) and outcome.is_real and outcome.digits >= digits:
        return outcome.ball.real
    return arb("nan")


def as_float(expr: Expr, point: Point, digits: int, sums: SumRule = THOROUGH) -> float:
    """The real value at `point`, or nan if there is none."""
    return math.nan if (value := real_value(expr, point, digits, sums)) is None else float(value)


def holds(condition: Expr, point: Point) -> bool | None:
    """Whether a condition holds at `point`; None if that cannot be told or it has no meaning there."""
    return truth_at(condition, point, THOROUGH)
