"""Points at which a sum that does not collapse needs few terms.

Any generic point can witness a failure, so the cheapest are tried first: small ratios and large exponents.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import ctx

from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.plain import ball
from lawsmith.verification.reference.outcomes import NoValue, Point
from lawsmith.verification.reference.sums.factor_sizes import PRECISION, PointValues
from lawsmith.verification.reference.sums.growth import size_of
from lawsmith.verification.reference.sums.planning import Planner
from lawsmith.verification.sampling.points import Space

#: How far beyond its start each index is tried.
_STEPS = (0, 1, 2, 3, 5, 8, 12, 18, 27, 40, 60)
#: A term counts as spent once it lies this far below the first, in natural logarithms.
_NEGLIGIBLE = 18.0
#: The count of terms for a sum that shows no sign of ending.
_ENDLESS = 1000.0
#: Spare points to choose the cheapest from, and the moves tried of a parameter on its unbounded scale.
_DRAWS, _MOVES = 10, (1.2, -1.2)
#: A move is kept only if it lowers the logarithm of the count of terms by this much.
_LEAST_GAIN = 0.1


def difficulty(planner: Planner, point: Point) -> float:
    """The logarithm of a rough count of the terms that matter, taken along each index in turn."""
    here, total = PointValues(point, planner.sums), 0.0
    with ctx.workprec(PRECISION):
        for index in (limit[0] for limit in planner.limits if limit[2].is_infinite):
            try:
                total += math.log(_length([_size(planner, here, index, step) for step in _STEPS]))
            except NoValue:
                total += math.log(_ENDLESS)
    return total


def _size(planner: Planner, here: PointValues, index: Expr, step: int) -> float:
    def steps(other: Expr, first: int, last: int | None) -> Sequence[int]:
        return [first + step * (other == index)] if last is None else sorted({first, last})

    sizes = (size_of(ball(here.value(planner.term, at))) for at in here.tuples(planner.limits, steps, {}))
    return max(sizes, default=-math.inf)


def _length(sizes: Sequence[float]) -> float:
    """Where the terms are spent, counting a hump as that many terms more."""
    first = next((size for size in sizes if size > -math.inf), 0.0)
    last = max((i for i, size in enumerate(sizes) if not size < first - _NEGLIGIBLE), default=0)
    hump = min(max(sizes) - first, _ENDLESS) if max(sizes) > first else 0.0
    if last + 1 < len(sizes):
        return 8 + _STEPS[last] + 4 * hump
    return min(_ENDLESS, _STEPS[-1] * _NEGLIGIBLE / max(first - sizes[-1], 1e-3)) + 4 * hump


class CheapSpace(Space):
    """A space whose typical points are moved to where `cost` is low."""

    def __init__(self, claim: Claim, seed: int, cost: Callable[[Point], float]) -> None:
        super().__init__((claim.lhs, claim.rhs), claim.model, claim.where, seed)
        self._cost = cost

    def typical(self, count: int) -> list[Point]:
        drawn = sorted(super().typical(count + _DRAWS), key=self._cost)[:count]
        return sorted(map(self._cheapened, drawn), key=self._cost)

    def wide(self, count: int) -> list[Point]:
        drawn = super().wide(2 * count)
        return [min(drawn[i::count], key=self._cost) for i in range(min(count, len(drawn)))]

    def nearly_whole(self, count: int) -> list[Point]:
        """Generic points close to whole exponents, where binomial series all but end."""
        found = []
        for point in super().typical(count):
            for place, symbol in enumerate(self.movable):
                value = point.values[symbol]
                if isinstance(value, Fraction) and not self.is_integer(symbol) and symbol != x:
                    near = max(2, math.ceil(value)) + Fraction(2 * place + 1, 2**16)
                    point = self.moved(point, {symbol: near}) or point
            found.append(point)
        return found

    def _cheapened(self, point: Point) -> Point:
        cost = self._cost(point)
        for symbol in self.movable:
            if not isinstance(point.values[symbol], Fraction):
                continue
            steps = (-1, -2) if self.is_integer(symbol) else (0.4, -0.4) if symbol == x else _MOVES
            place = self.position(point, symbol)
            for trial in filter(None, [self.shifted(point, symbol, place + step) for step in steps]):
                if (found := self._cost(trial)) < cost - _LEAST_GAIN:
                    point, cost = trial, found
        return point
