"""The range of one symbol, mapped onto the real line so that far positions lie near its ends."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr, G, Param, n, param, u

#: Significant bits of a drawn value. Few keep witnesses short and exact arithmetic quick.
BITS = 10
#: The farthest position whose exponential is safely a float.
_FARTHEST = 690.0
#: How far a whole number goes beyond its typical range: it may be the length of a sum.
_LARGEST_WHOLE = 40


@dataclass(frozen=True)
class Axis:
    """An open interval. `closed` says whether each end belongs to the domain, though it is never drawn."""

    low: Expr
    high: Expr
    integer: bool
    typical: tuple[float, float]
    closed: tuple[bool, bool] = (False, False)

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.low), float(self.high)

    @property
    def wholes(self) -> tuple[float, float]:
        """The least and the greatest value of an integer axis."""
        low, high = self.ends
        first = low if math.isinf(low) else math.ceil(low) if self.closed[0] else math.floor(low) + 1
        last = high if math.isinf(high) else math.floor(high) if self.closed[1] else math.ceil(high) - 1
        return first, last

    def holds(self, value: Fraction) -> bool:
        if self.integer:
            return value.denominator == 1 and self.wholes[0] <= value <= self.wholes[1]
        return self.ends[0] < value < self.ends[1]

    def cut(self, bound: Expr, above: bool, closed: bool) -> Axis:
        """The part above or below a number."""
        if above:
            return replace(self, low=bound, closed=(closed, self.closed[1])) if bound > self.low else self
        return replace(self, high=bound, closed=(self.closed[0], closed)) if bound < self.high else self

    @property
    def is_empty(self) -> bool:
        return self.wholes[0] > self.wholes[1] if self.integer else self.ends[0] >= self.ends[1]

    def drawn(self, place: float, rng: random.Random) -> Fraction | None:
        """The value at `place`: the typical range runs from -1 to 1, and each further unit is a factor e."""
        if self.integer:
            return self._whole(place, rng)
        low, high = self.ends
        first, last = max(self.typical[0], low), min(self.typical[1], high)
        if not first < last:
            first, last = param("t", self.low, self.high).typical
        # An end of the domain has no finite position, so the range stops a twentieth short of it.
        margin = (last - first) * 0.05
        start = position(first + margin if first == low else first, low, high)
        stop = position(last - margin if last == high else last, low, high)
        within = max(-1.0, min(1.0, place))
        return value_at((start + stop + within * (stop - start)) / 2 + place - within, low, high)

    def _whole(self, place: float, rng: random.Random) -> Fraction:
        least, most = self.wholes
        first, last = max(math.ceil(self.typical[0]), least), min(math.floor(self.typical[1]), most)
        if first > last:
            above = least > self.typical[0]
            first, last = (least, min(least + 3, most)) if above else (max(most - 3, least), most)
        within = max(-1.0, min(0.999, place))
        beyond = min(round(2 * abs(place - within) * (1 + rng.random())), _LARGEST_WHOLE)
        value = first + math.floor((within + 1) / 2 * (last - first + 1)) + math.copysign(beyond, place)
        return Fraction(int(max(least, min(most, value))))


def axis_of(symbol: Expr) -> Axis:
    """The declared domain of a parameter, or what the assumptions of a plain symbol allow."""
    if isinstance(symbol, Param):
        return Axis(symbol.lower, symbol.upper, symbol.integer, symbol.typical)
    if symbol in (G, u):
        return Axis(sp.S.Zero, sp.S.One, False, (0.08, 0.92))
    if symbol == n:
        return Axis(sp.S.Zero, sp.oo, True, (2, 6))
    low = sp.S.Zero if symbol.is_nonnegative else -sp.oo
    high = sp.S.Zero if symbol.is_nonpositive else sp.oo
    closed = not symbol.is_nonzero
    typical = param("t", low, high, bool(symbol.is_integer)).typical
    return Axis(low, high, bool(symbol.is_integer), typical, (closed and low == 0, closed and high == 0))


def position(value: float | Fraction, low: float, high: float) -> float:
    if math.isinf(low) and math.isinf(high):
        return math.asinh(value)
    # A closed end has no position of its own, and gets that of the next float.
    above = math.log(max(value - low, math.ulp(low))) if math.isfinite(low) else 0.0
    return above - (math.log(max(high - value, math.ulp(high))) if math.isfinite(high) else 0.0)


def value_at(place: float, low: float, high: float, bits: int = BITS) -> Fraction | None:
    """A float near the value at this position, with an odd last bit; None if no float lies there."""
    if abs(place) > _FARTHEST:
        return None
    if math.isinf(low) and math.isinf(high):
        value = math.sinh(place)
        room = max(abs(value), 2.0**-6)
    elif math.isinf(low) or math.isinf(high):
        room = math.exp(place if math.isinf(high) else -place)
        value = low + room if math.isinf(high) else high - room
    else:
        room = (high - low) / (1 + math.exp(abs(place)))
        value = low + room if place < 0 else high - room
    step = min(math.ldexp(1.0, math.frexp(room)[1] - bits), 2.0**-4)
    if step > 2 * math.ulp(value):
        value = (2 * math.floor(value / step / 2) + 1) * step
    return Fraction(value) if low < value < high else None
