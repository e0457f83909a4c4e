"""Points inside a region of divergence that is too narrow for a sample to meet, as around a ratio's peak."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.evaluator import as_float
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.sampling.points import Space

#: Positions on a symbol's unbounded scale, about its present one, among which a dip is looked for.
_OFFSETS = [step / 2 for step in range(-16, 17)]
#: Each step keeps two thirds of the bracket, and the last is some 1e-6 wide.
_STEPS, _BITS = 34, 30
#: A dip in one symbol moves with the others, so each is searched this often.
_ROUNDS = 2
_DIGITS = 15


def dips(space: Space, margins: Sequence[Expr], points: Sequence[Point]) -> Iterator[Point]:
    """For each margin that has one sign at all `points`, the bottom of a dip in which it has the other."""
    for margin in margins:
        if points and is_closed(margin) and margin.free_symbols <= set(space.symbols):
            values = [as_float(margin, point, _DIGITS) for point in points]
            for sign in (sign for sign in (1, -1) if all(sign * value > 0 for value in values)):
                if found := _dip(space, sign * margin, points[0]):
                    yield found


def _dip(space: Space, margin: Expr, point: Point) -> Point | None:
    """A margin that falls steadily is left to the survey, which crosses its boundary."""

    def height(trial: Point | None) -> float:
        value = as_float(margin, trial, _DIGITS) if trial else math.nan
        return math.inf if math.isnan(value) else value

    symbols = [symbol for symbol in space.movable if margin.has(symbol) and not space.is_integer(symbol)]
    for symbol in symbols * min(_ROUNDS, len(symbols)):
        if not space.has_position(symbol, point.values[symbol], point):
            continue

        def at(place: float, start: Point = point, symbol: Expr = symbol) -> Point | None:
            return space.shifted(start, symbol, place, _BITS)

        places = [space.position(point, symbol) + offset for offset in _OFFSETS]
        heights = [height(at(place)) for place in places]
        low = heights.index(min(heights))
        if heights[low] <= 0:
            return at(places[low]) if min(heights[0], heights[-1]) > 0 else None
        inside = 0 < low < len(places) - 1
        bottom = _bottom(lambda t: height(at(t)), places[low - 1], places[low + 1]) if inside else places[low]
        point = min(point, at(bottom) or point, key=height)
        if height(point) < 0:
            return point
    return None


def _bottom(height: Callable[[float], float], left: float, right: float) -> float:
    for _ in range(_STEPS):
        first, second = (2 * left + right) / 3, (left + 2 * right) / 3
        left, right = (left, second) if height(first) < height(second) else (first, right)
    return (left + right) / 2
