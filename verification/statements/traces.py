"""One row of a profile in balls: the places that doubles cannot resolve, the far tails, and certain signs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from typing import Any, TypeVar

import numpy as np
from flint import arb, ctx
from scipy.optimize import minimize_scalar

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.probing import ends, place
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.balls import Ball, NoClosedForm, precise
from lawsmith.derivations.numerics.floats import Array
from lawsmith.verification.reference.evaluator import evaluate, holds, real_part
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.reference.outcomes import Outcome, Point, Unknown
from lawsmith.verification.statements.profiles import AFTER, CELLS, FINE_CELLS, Profile, across
from lawsmith.verification.statements.search import affordable

T = TypeVar("T")

#: One slow point must not use up the claim's budget.
_SECONDS_A_POINT = 3.0
#: The sign of a reference value is trusted if this many digits are known.
SURE_DIGITS = 3
#: The bits asked of a value in a trace, and the most working precision that is spent on them.
_BITS, _MOST_BITS = 60, 1200
#: A ball this small around zero is zero.
_FLAT = 1e-100
#: How far beyond the grid a tail is followed, on the scale of positions.
_FAR = (5.0, 50.0, 500.0, 1e4, 1e7, 1e12)
#: Of the places that doubles have lost, so many are evaluated in balls; fewer if each takes an integral.
_MOST_LOST, _MOST_LOST_COSTLY = 16, 3
#: A tail has settled if the logarithm of its slope is below the first, or if it falls by less than the
#: second and no faster than before.
_VANISHED, _STEADY = -200, 1e-6
#: The rounding of a far place moves that logarithm by less than this.
_ROUNDING = 1e-17
#: A slope is checked by the rise of the curve over this distance.
_CHORD = 1e-9
#: A profile of which a search can afford this many rows gets the fine grid.
_CHEAP_ROWS = 200
#: Where doubles overflow in the body, balls are taken at so many places, and so many dips are followed.
_LOST_GRID, _MOST_DIPS = 48, 2
#: The shares of the mass at which the reference looks at a profile with integrals.
_SHARES = (0.001, 0.02, 0.1, 0.22, 0.36, 0.51, 0.65, 0.78, 0.9, 0.98, 0.999)
_EXACT, _HIGHEST = {"xatol": 1e-9, "maxiter": 30}, 1e150
#: The masses beyond the places that are tried in the tails of a law with an integral for its cdf.
_FAR_SHARES = (1e-7, 1e-11, 1e-16, 1e-24)


def timed(expr: Expr, point: Point, digits: int) -> Outcome:
    try:
        return within(_SECONDS_A_POINT, evaluate, expr, point, digits)
    except OutOfTime:
        return Unknown("the evaluation takes too long")


def certain_sign(expr: Expr, point: Point, digits: int = SURE_DIGITS + 1) -> int | None:
    """By the reference; None unless it is certainly positive or negative."""
    value = real_part(timed(expr, point, digits), SURE_DIGITS)
    return 1 if value > 0 else -1 if value < 0 else None


def spread(items: Sequence[T], count: int) -> list[T]:
    """Up to `count` of the items, evenly from the first to the last."""
    return [items[i] for i in np.unique(np.linspace(0, len(items) - 1, min(count, len(items))).astype(int))]


@dataclass(frozen=True)
class Mark:
    """The sign at one position: 0 where the profile is flat, and None where it could not be told."""

    position: float
    sign: int | None
    jump: bool = False
    #: The value, where balls gave it.
    value: Ball = None


class ProfileTrace:
    def __init__(self, profile: Profile, point: Point) -> None:
        self.profile, self.point = profile, point
        self._tails: dict[int, list[Mark]] = {}
        self._closed = is_closed(profile.expr)
        self._ends = ends(profile.support, dict(point.values))
        cells = FINE_CELLS if affordable(profile.cost) >= _CHEAP_ROWS else CELLS
        self.scan = profile.scan(profile.domain.row(point)[None], cells)

    def x_at(self, position: float) -> Ball:
        return place(position, *self._ends)

    @cached_property
    def inner(self) -> list[Mark]:
        """The marks of the grid."""
        scan = self.scan
        positions, margins, jumps, stated = scan.positions[0], scan.margins[0], scan.jumps[0], scan.stated[0]
        known = np.isfinite(margins) & ~jumps
        marks = [Mark(p, 1 if m > 0 else -1) for p, m in zip(positions[known], margins[known], strict=True)]
        lost = np.unique(positions[stated & ~known & ~jumps]).tolist()
        marks += map(self._mark, spread(lost, _MOST_LOST if self._closed else _MOST_LOST_COSTLY))
        marks += (Mark(p, _sign(self._rise(*across(p))), True) for p in positions[jumps].tolist())
        return sorted(marks, key=lambda mark: mark.position)

    def minima(self) -> Iterator[float]:
        """Where the profile is least, by balls alone."""
        grid = np.unique(self.scan.positions[0][self.scan.stated[0] & ~self.scan.jumps[0]])
        return self._dips(spread(grid.tolist(), _LOST_GRID), float)

    @cached_property
    def _mass_tables(self) -> list[tuple[Array, Array]]:
        """From the lower end and from the upper: positions, and the share of the law's mass up to each."""
        if (cells := self.profile.cell_masses(self.point)) is None:
            return []
        positions, masses = cells
        return [(positions[::way], masses[::way].cumsum() / masses.sum()) for way in (1, -1)]

    def minima_by_mass(self) -> Iterator[float]:
        """Where the profile is least, by the reference: an integral in doubles can miss a component."""
        if not self._mass_tables:
            return iter(())
        positions, shares = self._mass_tables[0]
        return self._dips(_SHARES, lambda share: float(np.interp(share, shares, positions)))

    def _dips(self, places: Sequence[float], position: Callable[[float], float]) -> Iterator[float]:
        heights = [self._height(position(p)) for p in places]
        dips = [i for i in range(1, len(places) - 1) if heights[i - 1] > heights[i] <= heights[i + 1]]
        for i in sorted(dips, key=heights.__getitem__)[:_MOST_DIPS]:
            yield self._least(places[i - 1], places[i + 1], position)

    def far_by_mass(self) -> Iterator[float]:
        """Places far out in each tail, where doubles lose `1 - cdf` if it holds an integral."""
        for positions, shares in reversed(self._mass_tables):
            yield from positions[np.searchsorted(shares, _FAR_SHARES)]

    def blurred_minima(self) -> Iterator[float]:
        """Where the profile is least, by the reference, where an integral's error hides its sign."""
        scan = self.scan
        usable = scan.stated[0] & ~scan.jumps[0]
        positions, margins = scan.positions[0][usable], scan.margins[0][usable]
        known = np.flatnonzero(np.isfinite(margins))
        gaps = [(a, b) for a, b in pairwise(known) if b > a + 1]
        for a, b in sorted(gaps, key=lambda gap: margins[list(gap)].sum())[:_MOST_DIPS]:
            yield self._least(positions[a], positions[b])

    def _least(self, low: float, high: float, position: Callable[[float], float] = float) -> float:
        found = minimize_scalar(
            lambda share: self._height(position(low + share * (high - low))), bounds=(0, 1), options=_EXACT
        )
        return position(low + found.x * (high - low))

    def _height(self, position: float) -> float:
        height = float(_rough(self.profile.expr, self.point.moved({x: self.x_at(position)})))
        return height if abs(height) < _HIGHEST else _HIGHEST

    def tail(self, end: int) -> list[Mark]:
        """The marks beyond the grid at one end (0 or -1), outwards."""
        if end not in self._tails:
            self._tails[end] = list(self._tail(1 if end else -1))
        return self._tails[end]

    def towards(self, end: int) -> list[Mark]:
        """The last marks on the way to one end."""
        tail = self.tail(end)
        marks = tail if len(tail) > 2 else [*self.inner[:: 1 if end else -1], *tail]
        return [mark for mark in marks if mark.sign is not None and not mark.jump]

    def _tail(self, side: int) -> Iterator[Mark]:
        last = side * np.nanmax(side * self.scan.positions)
        for position in (float(last + side * far) for far in (_FAR if self._closed else _FAR[:1])):
            at = self.x_at(position)
            if not (
                self._ends[0] < at < self._ends[1] and holds(self.profile.stated, self.point.moved({x: at}))
            ):
                return
            if not (mark := self._mark(position)).sign:
                return
            yield mark

    @property
    def marks(self) -> list[Mark]:
        return [*self.tail(0)[::-1], *self.inner, *self.tail(-1)]

    @property
    def runs(self) -> list[list[Mark]]:
        return [list(run) for _, run in groupby((mark for mark in self.marks if mark.sign), lambda m: m.sign)]

    @property
    def pattern(self) -> str:
        return "".join("+" if run[0].sign == 1 else "-" for run in self.runs)

    @property
    def is_resolved(self) -> bool:
        """Whether every sign that was asked for in the body of the law is known, and most of the others."""
        low, high = self.scan.body[0]
        unknown = [mark for mark in self.inner if mark.sign is None and not mark.jump]
        return 2 * len(unknown) < len(self.inner) and not any(low < mark.position < high for mark in unknown)

    def is_cut(self, end: int) -> bool:
        """Whether the stated range stops short of this end of the support."""
        return not self.scan.stated[0][np.isfinite(self.scan.positions[0])][end]

    def is_settled(self, end: int) -> bool:
        """Whether the slope shows no sign of turning beyond the last mark at this end."""
        marks = self.towards(end)
        if self.is_cut(end) or (marks and marks[-1].sign == 0):
            return True
        if len(marks := [mark for mark in marks if mark.sign][-3:]) < 3 or marks[1].sign != marks[2].sign:
            return False
        with ctx.workprec(4 * _BITS):
            first, second, last = map(self._log_slope, marks)
            quickening = second - last > _ROUNDING and second - last > first - second
            return bool(last < _VANISHED or (last > second - _STEADY and not quickening))

    @property
    def is_followed(self) -> bool:
        """Whether both tails had a sign at every distance, so that a further turn would have been seen."""
        return all(self.is_cut(end) or len(self.tail(end)) == len(_FAR) for end in (0, -1))

    def _log_slope(self, mark: Mark) -> Ball:
        """In the position, and not in x."""
        below, above = (bool(end.is_finite()) for end in self._ends)
        away = abs(mark.position)
        stretch = (-away if below else away) if below == above else mark.position * (1 if below else -1)
        value = self._mark(mark.position).value if mark.value is None else mark.value
        return abs(value).log() + stretch

    def confirms(self, mark: Mark) -> bool:
        """Whether the reference finds the mark's sign, and the curve itself does not move against it."""
        if mark.jump:
            return certain_sign(self.profile.change, self._pair(*across(mark.position))) == mark.sign
        if certain_sign(self.profile.expr, self.point.moved({x: self.x_at(mark.position)})) != mark.sign:
            return False
        if self.profile.change is None or not self._closed:
            return True
        # The chord leads away from a break that may lie just beside the mark.
        pairs = ((mark.position, mark.position + _CHORD), (mark.position - _CHORD, mark.position))
        return any(_sign(self._rise(*pair)) in (mark.sign, 0, None) for pair in pairs)

    def _pair(self, first: float, second: float) -> Point:
        return self.point.moved({x: self.x_at(first), AFTER: self.x_at(second)})

    def _rise(self, first: float, second: float) -> Ball:
        return _rough(self.profile.change, self._pair(first, second))

    def _mark(self, position: float) -> Mark:
        value = _rough(self.profile.expr, self.point.moved({x: self.x_at(position)}))
        if (sign := _sign(value)) is None and self.profile.change is not None and self._closed:
            # Where a density is zero its logarithm has no slope.
            sign = 0 if self._rise(position, position + _CHORD) == 0 else None
        return Mark(position, sign, value=value)


def _rough(expr: Expr, point: Point) -> Ball:
    values: dict[Expr, Any] = dict(point.values)
    try:
        return precise(expr, values, _BITS, _MOST_BITS)
    except NoClosedForm:
        return real_part(timed(expr, point, SURE_DIGITS + 1))


def _sign(value: arb) -> int | None:
    return 1 if value > 0 else -1 if value < 0 else 0 if abs(value) < _FLAT else None
