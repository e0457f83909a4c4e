"""Where on the real line an integrand has its mass, and whether that mass is finite.

Every integral is first mapped onto the whole line, so that an end point at 0 or at infinity lies at
t = log x = -oo or +oo. Heights are logarithms of the absolute value. They have no range limit, so a mode
can be climbed from anywhere, and the tails are read as far out as x = exp(2^110), or farther
while they fall slowly, with a last look at exp(2^65536) and beyond.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from flint import arb

from lawsmith.common.messages import Message
from lawsmith.derivations.numerics.adaptive import Adaptive
from lawsmith.verification.reference.outcomes import Ball, Diverges, NoValue, Size, Unknown, unknown
from lawsmith.verification.reference.roots import OFFSET

#: The grid on either side of t = 0. An integrand that is costly to evaluate is read at the near places only.
_NEAR = (1, 2, 3, 4.5, 7, 12, 20, 40, 100, 256)
_FAR = (2.0**10, 2.0**14, 2.0**24, 2.0**56, 2.0**110)
#: For a tail that falls like a small power of log x.
_FARTHER = (2.0**220, 2.0**440, 2.0**880)
#: Binary logarithms of t.
_REMOTE = (2**16, 2**30)
_GOLDEN = 0.381966
#: Falls in height: within the first lies a mode's width, and beyond the second a tail has no mass left.
_WIDTH_DROP, _FADED = 6, 35
#: Heights that differ by less than this are level, since they have only nine digits or so.
LEVEL = 1e-6
#: A tail diverges if its height rises this much, or does not fall by this place and is of this moderate size.
_STEEP_RISE, _LEVEL_PLACE, _MODERATE = 1e4, 250, 1e7
#: A mode narrower than this share of its place, taken as at least the second, cannot be resolved in floats.
_NARROWEST, _LEAST_PLACE = 1e-13, 1e-3
#: The last panel may run this far in height below what matters.
_OVERSHOOT = 40
#: The most steps: towards where the integrand fails, up to a mode, out from it, and back to a cut-off.
_CONTINUING, _CLIMBING, _WIDENING, _CUTTING = 10, 200, 700, 24
#: The ratio of lengths that are orders of magnitude apart, and how far from t = 0 sums may still bend.
_FAR_APART, _CENTRAL = 8, 10


def grid(far: bool = True) -> list[float]:
    side = [*_NEAR, *(_FAR if far else ())]
    return [t + OFFSET for t in (*(-t for t in reversed(side)), 0.0, *side)]


def size_at(function: Adaptive, t: float | Ball, reach: float = math.inf) -> Size | None:
    """None where it cannot be told. Beyond `reach`, a part that has no value counts as that too."""
    try:
        return function.size(t)
    except NoValue as failure:
        if isinstance(failure.outcome, Unknown) or abs(t) > reach:
            return None
        raise


def common_sign(signs: set[int]) -> int:
    return signs.pop() if len(signs) == 1 else 0


@dataclass(frozen=True)
class Mode:
    place: float
    width: float
    height: Ball

    @property
    def mass(self) -> Ball:
        return self.height + math.log(self.width)


class LogIntegrand:
    def __init__(self, size: Callable[[float | Ball], Size | None], far: bool = True) -> None:
        self._size, self._grid = size, grid(far)
        self._known: dict[float, Size | None] = {}
        for t in self._grid:
            self.height(t)

    def height(self, t: float) -> Ball | None:
        if t not in self._known:
            self._known[t] = self._size(t)
        found = self._known[t]
        return None if found is None else found[0]

    def readable(self) -> list[tuple[float, Ball]]:
        return [(t, found[0]) for t, found in sorted(self._known.items()) if found is not None]

    def tail(self, end: int) -> list[tuple[float, Ball]]:
        """The last three grid points that can be read towards an end, outermost last."""
        points = [(t, self.height(t)) for t in self._grid[::end]]
        return [(t, height) for t, height in points if height is not None][-3:]

    def require_finite_mass(self, end: int, place: str) -> None:
        """The mass beyond t is about |t| times the value at t, which must fall to nothing."""
        tail = self.tail(end)
        if len(tail) < 2:
            raise unknown("the integrand cannot be evaluated")
        top = max(_beyond(t, height) for t, height in self.readable())
        fades = _fades(tail, top)
        for t in _FARTHER:
            falling = _beyond(*tail[-1]) < _beyond(*tail[-2]) - 1
            if not fades and falling and end * tail[-1][0] >= _FAR[-1] and self.height(end * t) is not None:
                self._grid = sorted({*self._grid, end * t})
                tail = self.tail(end)
                fades = _fades(tail, top)
        if not fades and (beyond := [t for t in self._grid[::end] if end * t > end * tail[-1][0]]):
            tail = self._continued(tail, beyond[0])
            fades = _fades(tail, max(top, *(_beyond(*point) for point in tail)))
        unclear = unknown("cannot tell whether the integral converges at {place}", place=place)
        masses = [_beyond(t, height) for t, height in tail[-3:]]
        reach = end * tail[-1][0]
        remote = self._remote(end, 1 if fades else 2) if reach > _FAR[-2] else []
        if fades:
            if remote and remote[0] > top:
                raise unclear
            return
        rising = all(later >= earlier - LEVEL for earlier, later in pairwise(masses + remote))
        # A huge height looks level whatever the tail does, so it must be seen to rise.
        steep = reach > 0 and masses[-1] > max(masses[0] + _STEEP_RISE + LEVEL * abs(masses[0]), arb(0))
        level = reach > _LEVEL_PLACE and (bool(remote) or tail[-1][1] >= tail[-2][1] - LEVEL)
        if not (rising and (steep or (level and abs(masses[-1]) < _MODERATE))):
            raise unclear
        signs = {found[1] for t, _ in tail[-3:] if (found := self._known[t])}
        raise NoValue(Diverges(Message("the integral diverges at {place}", place=place), common_sign(signs)))

    def _remote(self, end: int, count: int) -> list[Ball]:
        """The masses far beyond the grid, where a tail in powers of log x may yet turn round."""
        sizes = ((power, self._size(end * arb(2) ** power)) for power in _REMOTE[:count])
        return [size[0] + power * arb.const_log2() for power, size in sizes if size is not None]

    def _continued(self, tail: list[tuple[float, Ball]], unreadable: float) -> list[tuple[float, Ball]]:
        """The tail, continued as far as the integrand can be read."""
        for _ in range(_CONTINUING):
            middle = between(tail[-1][0], unreadable)
            if (height := self.height(middle)) is None:
                unreadable = middle
            else:
                tail = [*tail, (middle, height)]
        return tail

    def modes(self) -> list[Mode]:
        points = self.readable()
        return [
            self._climbed(a, b, c)
            for (a, left), (b, middle), (c, right) in zip(points, points[1:], points[2:], strict=False)
            if middle > left and middle >= right
        ]

    def _climbed(self, a: float, b: float, c: float) -> Mode:
        """Narrow the bracket by golden sections until both ends are near the top in height."""
        for _ in range(_CLIMBING):
            top = self._level(b)
            left, right = top - self._level(a), top - self._level(c)
            if left < _WIDTH_DROP and right < _WIDTH_DROP:
                break
            if c - a < _NARROWEST * max(abs(b), _LEAST_PLACE):
                raise unknown("the integrand has a spike or a singularity inside the range")
            leftward = b - a > c - b
            trial = between(b, a if leftward else c, _GOLDEN)
            if self._level(trial) > top:
                a, b, c = (a, trial, b) if leftward else (b, trial, c)
            else:
                a, c = (trial, c) if leftward else (a, trial)
        return Mode(b, (c - a) / 2, self._level(b))

    def _level(self, t: float) -> Ball:
        height = self.height(t)
        return arb.neg_inf() if height is None else height

    def edges(self, modes: Sequence[Mode], depth: float) -> list[float]:
        """Panel edges that widen away from each mode, out to where `depth` below the top is left."""
        top = max(mode.mass for mode in modes)
        floor = top - depth
        if not floor < top:
            raise unknown("the integrand is too large or too small for its shape to be seen")
        modes = sorted((mode for mode in modes if mode.mass > floor), key=lambda mode: mode.place)
        borders = [-math.inf, *((a.place + b.place) / 2 for a, b in pairwise(modes)), math.inf]
        found = {*borders[1:-1], *(mode.place for mode in modes)}
        for mode, (left, right) in zip(modes, pairwise(borders), strict=True):
            for end, border in ((-1, left), (1, right)):
                found.update(self._outward_edges(mode, end, border, floor))
        return sorted(found.union(*(_graded(a, b) for a, b in pairwise(sorted(found)))))

    def _outward_edges(self, mode: Mode, end: int, border: float, floor: Ball) -> Iterable[float]:
        def matters(t: float, height: Ball) -> bool:
            return bool(height + math.log(abs(t - mode.place) + mode.width) > floor)

        last = max([end * t for t, height in self.readable() if matters(t, height)], default=-math.inf)
        here, step = mode.place, min(2 * mode.width, max(3.0, abs(mode.place)))
        for _ in range(_WIDENING):
            ahead = here + end * step
            if end * ahead >= end * border:
                return
            height = self.height(ahead)
            if math.isinf(border) and end * ahead > last and (height is None or not matters(ahead, height)):
                yield self._cutoff(here, ahead, matters, floor)
                return
            yield ahead
            here, step = ahead, 2.5 * step
        raise unknown("the integral converges too slowly")

    def _cutoff(
        self, inside: float, outside: float, matters: Callable[[float, Ball], bool], floor: Ball
    ) -> float:
        """A place just beyond which nothing matters; a panel that runs far into nothing converges slowly."""
        for _ in range(_CUTTING):
            height = self.height(outside)
            if height is not None and (height > floor - _OVERSHOOT or height == arb.neg_inf()):
                break
            middle = (inside + outside) / 2
            if (found := self.height(middle)) is not None and matters(middle, found):
                inside = middle
            else:
                outside = middle
        if self.height(outside) is None:
            raise unknown("the integrand cannot be evaluated far enough into its tail")
        return outside


def _graded(a: float, b: float) -> list[float]:
    """Cuts for a panel that is far wider than its distance from t = 0.

    Sums such as 1 + x bend near there wherever the mass lies, and a wide panel would step over the bend.
    """
    nearest = 0.0 if a < 0 < b else min(abs(a), abs(b))
    if b - a < _FAR_APART * (nearest + _CENTRAL):
        return []
    return [t for k in range(60) for t in (-8.0 * 5**k, 8.0 * 5**k) if a < t < b]


def _beyond(t: float, height: Ball) -> Ball:
    """Roughly the logarithm of the mass beyond t."""
    return (height + math.log(1 + abs(t))).mid() if height.is_finite() else height


def _fades(tail: Sequence[tuple[float, Ball]], top: Ball) -> bool:
    before, last = (_beyond(t, height) for t, height in tail[-2:])
    return bool(last == arb.neg_inf() or (last < before and last < top - _FADED))


def between(a: float, b: float, share: float = 0.5) -> float:
    """A point between two others; geometrically so if they lie orders of magnitude apart."""
    if a * b > 0 and min(abs(a), abs(b)) > 1 and not 1 / _FAR_APART < a / b < _FAR_APART:
        return float(a * (b / a) ** share)
    return a + share * (b - a)
