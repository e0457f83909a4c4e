"""Points made more ordinary: nearer to the typical ranges and the body of the law, and shorter to write."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from fractions import Fraction

from lawsmith.derivations.laws.symbols import x
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.sampling.life_tests import retimed
from lawsmith.verification.sampling.points import Space

#: The body of a law ends at these log odds. Each unit of reach adds as many again.
_BODY = 3.0
#: Between these distances from the ends of its range, a short value is a multiple of a power of two.
_DYADIC = (1 / 8, 16)
#: At this few bits, a value near zero is rounded as one of this size would be.
_COARSE, _LEAST_ROOM = 2, Fraction(1)
#: Shortening an observation may move its log odds this far, and may take so many more bits for that.
_SAME_LEVEL, _MORE_BITS = 1.0, 40


def nearer(space: Space, point: Point, reach: float) -> Point | None:
    """The point with each parameter at most `reach` beyond its typical range, and x as near to the body."""
    rng = random.Random(0)
    # A parameter that the claim does not hold still decides where the body of the law lies.
    for symbol in (s for s in space.axes if s in space.movable or s not in space.symbols):
        value = point.values[symbol]
        low, high = (space.axes[symbol].drawn(side * (1 + reach), rng) or value for side in (-1, 1))
        point = space.with_value(point, symbol, max(low, min(high, value))) or point
    if not (finder := space.finder(point)):
        return space.moved(point, {})
    most = _BODY * (1 + reach)

    def within(value: Fraction) -> Fraction:
        level = finder.level(value)
        if level is not None and abs(level) <= most:
            return value
        return finder.at(math.copysign(most * rng.uniform(0.4, 0.8), level or 1)) or value

    return _with_observations(space, point, within) or space.moved(point, {})


def shortened(space: Space, point: Point, bits: int) -> Point | None:
    """The point with each value rounded to about so many bits, where the domain allows that."""
    for symbol in (s for s in space.movable if s != x and not space.is_integer(s)):
        tries = (_short(point.values[symbol], space.ends(symbol, point), bits + more) for more in (0, 2))
        point = next(filter(None, (space.with_value(point, symbol, value) for value in tries)), point)
    if space.whole:
        return space.moved(point, {})
    finder = space.finder(point)

    def short(value: Fraction) -> Fraction:
        level = finder.level(value) if finder else None
        for more in range(0, _MORE_BITS, 2):
            found = _short(value, space.ends(x, point), bits + more + 2 * space.sampled)
            other = finder.level(found) if finder else None
            if level is None or (other is not None and abs(other - level) < max(_SAME_LEVEL, abs(level) / 2)):
                return found
        return value

    return _with_observations(space, point, short) or space.moved(point, {})


def _with_observations(space: Space, point: Point, change: Callable[[Fraction], Fraction]) -> Point | None:
    """None if two observations would coincide, or a condition fail."""
    found = retimed(point, change)
    if len({row[x] for row in found.sample}) < len(found.sample) and not space.whole:
        return None
    changes = {x: change(point.values[x])} if x in space.movable else {}
    return space.moved(found, changes)


def _short(value: Fraction, ends: tuple[float, float], bits: int) -> Fraction:
    """Never 0 or 1, at which too many formulas happen to agree."""
    room = min(value - ends[0], ends[1] - value, max(abs(value), _LEAST_ROOM * (bits <= _COARSE)) or 1)
    if not room > 0:
        return value
    if _DYADIC[0] <= room < _DYADIC[1]:
        step = Fraction(2) ** (math.frexp(room)[1] - bits)
        found = round(value / step) * step
        return found + step if abs(found) in (0, 1) else found
    return Fraction(round(float(value), bits // 3 - math.floor(math.log10(room))))
