"""Where in its support a model has a given share of its mass, roughly."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

import sympy as sp
from flint import fmpq

from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.adaptive import Adaptive
from lawsmith.derivations.numerics.programs import Unsupported
from lawsmith.verification.reference.context import Context
from lawsmith.verification.reference.features import is_closed, orders
from lawsmith.verification.reference.lattices import least_whole
from lawsmith.verification.reference.mass import LogIntegrand
from lawsmith.verification.reference.nodes import program
from lawsmith.verification.reference.outcomes import NoValue, Size
from lawsmith.verification.reference.sums.summation import THOROUGH
from lawsmith.verification.sampling.axes import BITS, position, value_at

#: A level need only be met roughly, so the search ends after this many steps with the best that it has.
_MOST_STEPS = 64
#: Where the first place lies too deep in a tail to be read, as it may on a scale far from 1.
_OTHER_STARTS = [side * step for step in (3.1, 7.1, 11.1, 15.1, 21.1, 35.1) for side in (-1, 1)]
#: It is met if the miss is below this plus one part in so many of the level.
_MISS, _PARTS = 0.25, 5
#: Any level beyond this many half-widths of the mode is far out, and its sinh must stay a float.
_WIDTHS = 20
#: A whole value lies at most this far from the first one; less where it is the length of a sum.
_FARTHEST_WHOLE, _LONGEST_SUM = 10**12, 300


def _odds(model: Model) -> Expr:
    """Of a value up to x, among the units that can fail."""
    cured = model.cure_fraction if is_closed(model.cure_fraction) else sp.S.Zero
    return sp.Mul(model.cdf, 1 / (model.sf - cured), evaluate=False)


class QuantileFinder:
    """Finds values of x by their level, the log odds of the cdf, for one set of parameter values."""

    def __init__(
        self, model: Model, values: Mapping[Expr, Fraction], low: float, high: float, start: float
    ) -> None:
        self._low, self._high, self._start = low, high, start
        self._by_cdf = is_closed(model.cdf)
        guide = _odds(model) if self._by_cdf else sp.Mul(*filter(is_closed, sp.Mul.make_args(model.pdf)))
        self._guide = Adaptive(program(guide, (x,)), values, Context(6, THOROUGH), 128, 128)
        self._seen: dict[float, float | None] = {}

    def at(self, level: float) -> Fraction | None:
        place, width = self._by_odds(level) if self._by_cdf else self._by_density(level)
        bits = BITS + max(0, math.ceil(-math.log2(width)) - 2)
        return value_at(place, self._low, self._high, bits)

    def level(self, value: Fraction) -> float | None:
        """The level of a value, or None if it cannot be told."""
        if not self._low < value < self._high:
            return None
        place = position(value, self._low, self._high)
        if self._by_cdf:
            return self._level(place)
        centre, width = self._mode
        return math.sinh(max(-_WIDTHS, min(_WIDTHS, 2 * (place - centre) / width)))

    def _size(self, place: float) -> Size | None:
        value = value_at(place, self._low, self._high, 53)
        try:
            return None if value is None else self._guide.size(fmpq(value.numerator, value.denominator))
        except (ArithmeticError, NoValue, Unsupported):
            return None

    def _level(self, place: float) -> float | None:
        if place not in self._seen:
            size = self._size(place)
            self._seen[place] = None if size is None else float(size[0])
        return self._seen[place]

    def _by_odds(self, level: float) -> tuple[float, float]:
        """A position with about this level, or the last one that can be reached; and how exact it must be."""
        for place in (self._start, *_OTHER_STARTS):
            if self._level(place) is not None:
                break
        known = [(place, found) for place, found in self._seen.items() if found is not None]
        below = max((place for place, found in known if found < level), default=-math.inf)
        above = min((place for place, found in known if found >= level), default=math.inf)
        if not known:
            return level / 2, 1.0
        best = below if math.isfinite(below) else above
        for _ in range(_MOST_STEPS):
            if math.isinf(below) or math.isinf(above):
                place = best + (abs(best) + 0.83) * (1 if math.isinf(above) else -1)
            else:
                place = below + (above - below) * (0.4 + 0.2 * (level % 1))
            found = self._level(place)
            if found is None:
                found = math.inf if place > best else -math.inf
            else:
                best = place
            if abs(found - level) < _MISS + abs(level) / _PARTS:
                break
            below, above = (place, above) if found < level else (below, place)
        return best, max(min(above - below, 1.0), 1e-14)

    def _by_density(self, level: float) -> tuple[float, float]:
        """Without a cheap cdf, levels are counted in widths of the density's mode."""
        centre, width = self._mode
        return centre + width * math.asinh(level) / 2, width

    @cached_property
    def _mode(self) -> tuple[float, float]:
        try:
            modes = LogIntegrand(self._mass, far=False).modes()
        except NoValue:
            modes = []
        top = max(modes, key=lambda mode: float(mode.mass), default=None)
        return (0.0, 1.0) if top is None else (top.place, min(top.width, 2.0))

    def _mass(self, place: float) -> Size | None:
        if (size := self._size(place)) is None:
            return None
        if math.isinf(self._low) == math.isinf(self._high):
            return size[0] + (abs(place) if math.isinf(self._low) else -abs(place)), size[1]
        return size[0] + (place if math.isinf(self._high) else -place), size[1]


class WholeFinder:
    """The same for a law on the whole numbers. `summed` says that x is the length of some sum."""

    def __init__(
        self, model: Model, values: Mapping[Expr, Fraction], low: float, high: float, summed: bool
    ) -> None:
        # Without a closed cdf each level would take an integral, so values are placed by their size.
        self._guide = None
        if is_closed(model.cdf):
            odds = program(_odds(model), (x,))
            self._guide = Adaptive(odds, values, Context(6, THOROUGH), 128, 512)
        slow = summed or self._guide is None or model.cdf.has(sp.Sum) or x in orders(model.cdf)
        reach = _LONGEST_SUM if slow else _FARTHEST_WHOLE
        self._start = int(low if math.isfinite(low) else min(high, 0))
        self._low, self._high = int(max(low, self._start - reach)), int(min(high, self._start + reach))
        self._end = high
        self._seen: dict[int, float | None] = {}

    def level(self, value: Fraction) -> float | None:
        if (k := int(value)) not in self._seen:
            self._seen[k] = self._level(k)
        return self._seen[k]

    def _level(self, k: int) -> float | None:
        if self._guide is None:
            return 3 * math.asinh(k - self._start) - 2
        try:
            size = self._guide.size(fmpq(k)) if k < self._end else None
        except (ArithmeticError, NoValue, Unsupported):
            return None
        return None if size is None else float(size[0])

    def at(self, level: float) -> Fraction | None:
        """The least value with this level or more, as far as the values reach."""

        def reaches(k: int) -> bool:
            found = self.level(Fraction(k)) if self._low <= k < self._high else None
            return k >= max(self._start, self._low) if found is None else found >= level

        return Fraction(least_whole(reaches, self._start))
