"""Searching the parameters of a statement for the point where it comes nearest to failing.

Rows of values are drawn, many of them on purpose: beside and on the edges of `where`, at special values, with
two parameters equal. The worst rows, and some others, then descend on each of several scores.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import compress
from typing import Any, TypeAlias

import numpy as np

from lawsmith.derivations.claims import Subject
from lawsmith.derivations.laws.symbols import Expr, param
from lawsmith.derivations.numerics.floats import Array
from lawsmith.derivations.numerics.places import placed, positions_of
from lawsmith.verification.reference.features import linear, orders
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.sampling.axes import Axis
from lawsmith.verification.sampling.points import Space, sign_at
from lawsmith.verification.statements.doubles import estimate, truth_of, value_of

#: One row for each point, and one column for each of a domain's symbols.
Rows: TypeAlias = Array
#: For some rows: a number that tells what each is like, and a column for each score that is minimised.
Measure: TypeAlias = Callable[[Rows], tuple[Array, Array]]

#: Values at which laws tend to change their nature.
_SPECIAL = (0.0, 0.5, 1.0, 1.0, 2.0, 3.0, -1.0)
#: The spreads of drawn positions with their chances, and the farthest: some million times the typical value.
_SPREADS, _CHANCES, _REACH = (0.8, 2.0, 4.5, 9.0), (0.4, 0.33, 0.19, 0.08), 16.0
#: The reference is slow at large shapes of incomplete gamma and beta functions, and at long sums.
_LARGEST_ORDER, _LARGEST_WHOLE = 300.0, 500.0
#: The shares of rows with special values, with values close to those, with two equal, and at an edge.
_AT_SPECIAL, _NEAR_SPECIAL, _EQUAL, _AT_EDGE = 0.2, 0.12, 0.1, 0.3
#: A value close to an edge is off by ten to a power between these.
_CLOSENESS = (-7.0, -0.7)
#: Enough digits for a search, and few enough to drop the rounding of an edge that was solved for.
_MOST_DIGITS, _HALVINGS = 13, 52
#: The operations on doubles that one search may spend, which take a second or two; and its limits in rows.
_OPERATIONS, FEWEST_ROWS, _MOST_ROWS = 4e7, 30, 12_000
#: Half of the rows go to descents of so many steps, each the best of so many trials.
_STEPS, _TRIALS = 12, 8
#: A double is read as a fraction with a denominator up to this, if it is one.
LARGEST_DENOMINATOR = 1000
#: What a value with more than so many digits adds to the oddness of its row.
_DIGIT_WEIGHTS = {2: 0.3, 3: 3.0}
#: A point is well off an edge by this share of its terms, and extreme this far from the typical position.
_WELL_OFF, _EXTREME = 1e-5, 10.0
#: Measuring more rows at once would only take memory.
_AT_ONCE = 256


def affordable(cost: float) -> int:
    """How many rows a search may measure, if each takes so many operations."""
    return int(min(_OPERATIONS / cost, _MOST_ROWS))


def short(values: Any, digits: int) -> Array:
    """Rounded to significant digits, as the decimals would be read."""
    return np.array([float(f"{v:.{digits}g}") for v in np.ravel(values).tolist()]).reshape(np.shape(values))


def decimal(value: float) -> Fraction:
    """The fraction that a double stands for: a simple one such as 1/3, or else its shortest decimal."""
    simple = Fraction(float(value)).limit_denominator(LARGEST_DENOMINATOR)
    return simple if float(simple) == value else Fraction(repr(float(value)))


class Domain:
    """The values that `symbols` and the model's parameters may take under `where`, which is free of x.

    `switches` are further expressions at whose change of sign something happens.
    """

    def __init__(
        self, symbols: Iterable[Expr], model: Subject, where: Expr, seed: int, switches: Sequence[Expr] = ()
    ) -> None:
        self.space = space = Space((*symbols, *model.params), model, where, seed)
        self.symbols = [symbol for symbol in space.axes if symbol not in space.ties]
        self.rng = np.random.default_rng(seed % 2**32)
        self._axes = [space.axes[symbol] for symbol in self.symbols]
        self._edges = [*(gap for gap in space.limits if not _cuts_an_axis(gap)), *switches]
        slow = orders(model.cdf)
        self._largest = np.array([_LARGEST_ORDER if symbol in slow else np.inf for symbol in self.symbols])
        self._centre = np.array([_centre(axis) for axis in self._axes])

    def values(self, rows: Rows) -> dict[Expr, Array]:
        """A column for each symbol, those that equalities fix included."""
        values = {symbol: rows[:, [i]] for i, symbol in enumerate(self.symbols)}
        for symbol, roots in self.space.ties.items():
            found = [np.broadcast_to(value_of(root, values), (len(rows), 1)) for root in roots]
            allowed = [_allows(self.space.axes[symbol], each) for each in found]
            values[symbol] = np.select(allowed, found, np.nan)
        return values

    def point(self, row: Array) -> Point | None:
        """The row as exact fractions; None if those do not meet the conditions."""
        return self.space.moved(Point(dict(zip(self.symbols, map(decimal, row), strict=True))), {})

    def row(self, point: Point) -> Array:
        return np.array([float(point.values[symbol]) for symbol in self.symbols])

    def admitted(self, rows: Rows) -> Any:
        values = self.values(rows)
        inside = np.ones((len(rows), 1), bool) & truth_of(self.space.where, values)
        for symbol, axis in self.space.axes.items():
            inside &= _allows(axis, values[symbol])
        return inside[:, 0]

    def is_clear(self, point: Point) -> bool:
        """Whether a point is not extreme, and is short, or exactly on or well off each edge of `where`.

        A feature of a curve often vanishes at such an edge, and just beside it is too small to be seen.
        """
        rows = self.row(point)[None]
        values = self.values(rows)
        near = (gap for gap in self.space.limits if not np.abs(estimate(gap, values).margin) > _WELL_OFF)
        clear = (short(rows, 3) == rows).all() or all(sign_at(gap, point) == 0 for gap in near)
        return bool(clear and self.distances(rows).max(initial=0) < _EXTREME)

    def oddness(self, rows: Rows) -> Array:
        """How poor a witness each row makes: by its distance from typical values, and by its digits."""
        digits = sum(weight * (short(rows, count) != rows) for count, weight in _DIGIT_WEIGHTS.items())
        return np.asarray(((self.distances(rows) - 1).clip(0) + digits).sum(axis=1))

    def distances(self, rows: Rows) -> Array:
        """How far each value lies from the typical one. A closed end counts as typical."""
        return np.asarray(np.abs(self.positions(rows) - self._centre).clip(0, _REACH))

    def positions(self, rows: Rows) -> Array:
        found = np.empty(rows.shape)
        for i, axis in enumerate(self._axes):
            found[:, i] = np.arcsinh(rows[:, i]) if axis.integer else positions_of(rows[:, i], *axis.ends)
        return np.where(np.isfinite(found), found, self._centre)

    def rows_at(self, positions: Array) -> Rows:
        positions, rows = (
            positions.clip(self._centre - _REACH, self._centre + _REACH),
            np.empty(positions.shape),
        )
        for i, axis in enumerate(self._axes):
            if axis.integer:
                whole = np.round(np.sinh(positions[:, i])).clip(-_LARGEST_WHOLE, _LARGEST_WHOLE)
                rows[:, i] = whole.clip(*axis.wholes)
            else:
                rows[:, i] = placed(positions[:, i], *axis.ends)
        return np.asarray(np.minimum(rows, self._largest))

    def drawn(self, count: int) -> Rows:
        """Up to `count` different rows that meet the conditions, the ordinary ones first."""
        sure = [self.row(point) for point in self.space.typical(min(count, 4))]
        rows = np.array(sure).reshape(len(sure), len(self.symbols))
        if not self.symbols:
            return rows[:1]
        for _ in range(4):
            if len(rows) < count:
                fresh = self._on_purpose(self._scattered(count))
                rows = np.concatenate([rows, fresh[self.admitted(fresh)]])
                rows = rows[np.sort(np.unique(rows, axis=0, return_index=True)[1])][:count]
        return rows[np.argsort(self.oddness(rows), kind="stable")]

    def _scattered(self, count: int) -> Rows:
        shape = (count, len(self.symbols))
        positions = self._centre + self.rng.normal(size=shape) * self.rng.choice(_SPREADS, shape, p=_CHANCES)
        rows = self.rows_at(positions)
        # Three digits, or as many as keep a value at its distance from an end.
        found = rows
        for digits in (_MOST_DIGITS, 6, 3):
            rounded = short(rows, digits)
            found = np.where(np.abs(self.positions(rounded) - self.positions(rows)) < 0.05, rounded, found)
        return found

    def _on_purpose(self, rows: Rows) -> Rows:
        rng, count, kind = self.rng, len(rows), self.rng.random(len(rows))
        for i, axis in enumerate(self._axes):
            special = np.array([*_SPECIAL, *3 * list(compress(axis.ends, axis.closed))])
            if len(special := special[_allows(axis, special)]):
                chosen, values = rng.random(count) < 0.6, rng.choice(special, count)
                values = np.where((kind > _AT_SPECIAL) & (not axis.integer), self._beside(values), values)
                rows[:, i] = np.where(chosen & (kind < _AT_SPECIAL + _NEAR_SPECIAL), values, rows[:, i])
        for _ in range(2):
            equal = np.flatnonzero(rng.random(count) < _EQUAL)
            first, second = rng.integers(len(self.symbols), size=(2, len(equal)))
            rows[equal, first] = rows[equal, second]
        for gap in self._edges:
            # An edge is met by few of the rows that try, and by two edges at once at a corner.
            chosen = rng.random(count) < 2 * _AT_EDGE / np.sqrt(len(self._edges))
            rows[chosen] = self._at_edge(rows[chosen], gap)
        return rows

    def _beside(self, values: Array) -> Array:
        offsets = short(10 ** self.rng.uniform(*_CLOSENESS, len(values)), 1) * self.rng.choice(
            [-1, 1], len(values)
        )
        return short(values + offsets * np.where(values == 0, 1, values), _MOST_DIGITS)

    def _at_edge(self, rows: Rows, gap: Expr) -> Rows:
        """The rows with one value moved onto a zero of `gap`, or close to it, where one lies on its way."""
        movable = [i for i, s in enumerate(self.symbols) if gap.has(s) and not self._axes[i].integer]
        if not (movable and len(rows)):
            return rows
        at = np.arange(len(rows)), self.rng.choice(movable, len(rows))

        def sign(values: Array) -> Array:
            moved = rows.copy()
            moved[at] = values
            return np.sign(np.broadcast_to(value_of(gap, self.values(moved)), (len(rows), 1))[:, 0])

        near, far = rows[at], self._scattered(len(rows))[at]
        first = sign(near)
        crossed = first * sign(far) < 0
        for _ in range(_HALVINGS):
            same = sign(middle := (near + far) / 2) == first
            near, far = np.where(same, middle, near), np.where(same, far, middle)
        edge = short(near, _MOST_DIGITS - 2)
        rows[at] = np.where(
            crossed, np.where(self.rng.random(len(rows)) < 0.3, edge, self._beside(edge)), rows[at]
        )
        return rows


def _cuts_an_axis(gap: Expr) -> bool:
    return len(gap.free_symbols) == 1 and linear(gap, *gap.free_symbols) is not None


def _centre(axis: Axis) -> float:
    low, high = axis.ends
    first, last = max(axis.typical[0], low), min(axis.typical[1], high)
    if not first < last and low < high:
        first, last = param("t", axis.low, axis.high).typical
    middle = np.array(first + (last - first) * (0.5 if np.isinf(low) == np.isinf(high) else 0.3))
    return float(np.nan_to_num(np.arcsinh(middle) if axis.integer else positions_of(middle, low, high)))


def _allows(axis: Axis, values: Array) -> Any:
    if axis.integer:
        return (values == np.round(values)) & (axis.wholes[0] <= values) & (values <= axis.wholes[1])
    low, high = axis.ends
    return (values >= low if axis.closed[0] else values > low) & (
        values <= high if axis.closed[1] else values < high
    )


def descents(domain: Domain, measure: Measure, count: int) -> Iterator[tuple[Rows, Array]]:
    """Batches of about `count` rows in all, each with what `measure` tells of it. Stop when one will do."""
    rows = domain.drawn(max(count // 2, 1))
    scores = []
    for start in range(0, len(rows), _AT_ONCE):
        batch = rows[start : start + _AT_ONCE]
        labels, found = measure(batch)
        scores.append(found)
        yield batch, labels
    if scores and domain.symbols:
        yield from _descended(domain, measure, rows, np.nan_to_num(np.concatenate(scores), nan=np.inf), count)


def _descended(
    domain: Domain, measure: Measure, rows: Rows, scores: Array, count: int
) -> Iterator[tuple[Rows, Array]]:
    rng, trials = domain.rng, _TRIALS if count > _STEPS * _TRIALS * 4 else 2
    number = min(max(count // (2 * _STEPS * trials), 1), 2 * _AT_ONCE // trials)
    goals = np.arange(number) % scores.shape[1]
    # The worst rows often lie where the margin only fades, so each descent takes the worst of a share.
    starts = np.empty(number, int)
    for i, goal in enumerate(goals):
        among = rng.permutation(len(rows))[: max(len(rows) >> (2 * (i // scores.shape[1]) % 10), 4)]
        starts[i] = among[scores[among, goal].argmin()]
    rows, best = rows[starts], scores[starts, goals]
    step, each = np.full(number, 0.5), np.arange(number)
    last = np.zeros(rows.shape)
    for _ in range(_STEPS):
        shape = (number, trials, rows.shape[1])
        sizes = step[:, None] * np.exp(rng.uniform(-1.5, 1.5, shape[:2]))
        moves = sizes[..., None] * rng.normal(size=shape) * (rng.random(shape) < 0.7)
        # A step that helped is tried again at twice its length, which follows a valley.
        moves[:, 0] = np.where(last.any(axis=1, keepdims=True), 2 * last, moves[:, 0])
        moved = domain.rows_at((domain.positions(rows)[:, None] + moves).reshape(-1, shape[2])).reshape(shape)
        tried = np.where(moves == 0, rows[:, None], moved)
        allowed = domain.admitted(tried.reshape(-1, shape[2])).reshape(shape[:2])
        found = np.full(shape[:2], np.inf)
        if allowed.any():
            labels, measured = measure(tried[allowed])
            found[allowed] = measured[np.arange(len(measured)), goals[allowed.nonzero()[0]]]
            yield tried[allowed], labels
        winner = np.nan_to_num(found, nan=np.inf).argmin(axis=1)
        better = found[each, winner] < best
        rows[better], best[better] = tried[each, winner][better], found[each, winner][better]
        last = moves[each, winner] * better[:, None]
        step = np.where(better, sizes[each, winner], step / 3).clip(1e-6, 2)
