"""Two expressions without infinite sums, compared at many points."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import sympy as sp

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, u
from lawsmith.derivations.numerics.inverse import Inverse
from lawsmith.derivations.tails import integral_existence
from lawsmith.verification.numeric import cross_checks
from lawsmith.verification.numeric.comparison import (
    AGREEING_DIGITS,
    MOST_DIGITS,
    Comparison,
    compare,
    in_time,
)
from lawsmith.verification.numeric.survey import CHEAP, COSTLY, Effort, Survey
from lawsmith.verification.reference.evaluator import evaluate
from lawsmith.verification.reference.features import difference, is_closed, parts
from lawsmith.verification.reference.outcomes import Diverges, Point, Unknown, Value
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Verdict

#: CPU seconds for each of the first points. Later ones get a multiple of what those took, or the least.
_FIRST_SECONDS, _SLOWER, _LEAST_SECONDS = 12.0, 4, 1.5
#: Tails are derived symbolically, which is slow, so only for this many integrals.
_MOST_INTEGRALS = 4
#: A difference in the last digits may be a hopeful error estimate, so it is looked at again with more.
_LAST_DIGITS, _MORE_DIGITS = 4, 12
_SLOW = Effort(typical=3, wide=3, far=0, boundaries=2, steps=10, witnesses=1, reach=0.5)


def compare_expressions(true: Expr, claimed: Expr, space: Space) -> Verdict:
    sides, both = _Sides(true, claimed, space), sp.Tuple(true, claimed)
    if sides.closed:
        return Survey(
            space, sides, (), CHEAP, "ball arithmetic", sides.differ_at_all, equality=True
        ).verdict()
    integrals = [node for node in parts(both) if isinstance(node, sp.Integral)]
    effort = _SLOW if any(map(_is_slow, parts(both, ()))) else COSTLY
    method = "quadrature" if integrals else "limit"
    return Survey(
        space, sides, _existence(integrals), effort, method, equality=True, patient=sides.patiently
    ).verdict()


class _Sides:
    """Two expressions, as a function from a point to their comparison."""

    def __init__(self, true: Expr, claimed: Expr, space: Space) -> None:
        self.true, self.claimed = true, claimed
        self._law = space.model if isinstance(space.model, Model) else None
        self.closed = is_closed(true) and is_closed(claimed)
        self._spent: list[float] = []

    def __call__(self, point: Point) -> Comparison:
        """A hard corner of the domain is given up, so that the claim's budget goes to the rest."""
        first, seconds, start = COSTLY.typical, _FIRST_SECONDS, time.process_time()
        if len(self._spent) >= first:
            seconds = min(seconds, max(_LEAST_SECONDS, _SLOWER * max(self._spent[:first])))
        found = in_time(seconds, self._at, point)
        self._spent.append(time.process_time() - start)
        return found

    def patiently(self, point: Point) -> Comparison:
        return in_time(_FIRST_SECONDS, self._at, point)

    def _at(self, point: Point) -> Comparison:
        if objection := self._objection(point):
            return Comparison(point, Unknown(objection), Unknown(objection), "unknown")
        digits = (MOST_DIGITS if self.closed else AGREEING_DIGITS) + 2
        found = self._to(digits, point)
        if not self.closed and found.is_mismatch and found.digits >= digits - _LAST_DIGITS:
            return self._to(digits + _MORE_DIGITS, point)
        return found

    def _objection(self, point: Point) -> str | None:
        """The true side's check of itself, which an agreement needs as much as a difference does."""
        if self._law is None:
            return None
        if cross_checks.takes_mean(self._law, self.true) and (
            found := cross_checks.mass_objection(self._law, point)
        ):
            return found
        level = point.values.get(u)
        return (
            cross_checks.quantile_objection(self._law, point, level) if isinstance(level, Fraction) else None
        )

    def _to(self, digits: int, point: Point) -> Comparison:
        true = evaluate(self.true, point, digits)
        if isinstance(true, Unknown):
            return Comparison(point, true, true, "unknown")
        found = compare(point, true, evaluate(self.claimed, point, digits), bounds=self.closed)
        if found.status == "void" and self._are_limits(found):
            return replace(found, status="agree", digits=MOST_DIGITS)
        return found

    def _are_limits(self, found: Comparison) -> bool:
        """A limit may be infinite, where an integral or a sum then does not exist."""
        signs = {side.sign if isinstance(side, Diverges) else 0 for side in (found.true, found.claimed)}
        return signs in ({1}, {-1}) and self.true.has(sp.Limit) and self.claimed.has(sp.Limit)

    def differ_at_all(self, point: Point) -> bool:
        """Whether closed forms that agree to the digits compared still differ, as in a far tail."""
        gap = evaluate(difference(self.true, self.claimed), point, 1)
        return isinstance(gap, Value) and bool(abs(gap.ball) > 0)


def _is_slow(node: Expr) -> bool:
    """Whether one value may take seconds: it needs many integrals, or one that oscillates."""
    nested = isinstance(node, sp.Integral | sp.Limit | Inverse) and node.args[0].has(sp.Integral)
    return bool(nested or (isinstance(node, sp.Integral) and node.has(sp.I)))


def _existence(integrals: Sequence[Expr]) -> Iterator[Expr]:
    """The conditions under which the integrals converge, as far as their tails can be derived."""
    for integral in integrals[:_MOST_INTEGRALS]:
        if len(integral.limits) == 1 and len(integral.limits[0]) == 3 and not integral.has(sp.I):
            with suppress(OutOfTime):
                found = within(_LEAST_SECONDS, integral_existence, integral)
                yield from (found.finite, found.infinite)
