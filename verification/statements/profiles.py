"""The sign of an expression along the support, for many rows of parameter values at once.

The grid follows the quantiles of each row's law and reaches into both tails. It gains points on either side
of each jump, kink and end of a stated range, and closes in on the place where the sign is nearest to turning.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp
from scipy.special import expit

from lawsmith.derivations.claims import Subject
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.floats import Array
from lawsmith.derivations.numerics.places import placed, positions_of
from lawsmith.verification.reference.features import is_closed, linear, parts, switches
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.sampling.points import free_symbols
from lawsmith.verification.sampling.quantile_points import QuantileFinder
from lawsmith.verification.statements import doubles
from lawsmith.verification.statements.doubles import FARTHEST, Values, estimate, value_of
from lawsmith.verification.statements.search import Domain, Rows

#: The second place of a pair that lies across a jump.
AFTER = sp.Symbol("x'", real=True)

#: Log odds of the quantiles that anchor the grid, those that bound the body, and the halvings that find them.
_ANCHORS, _BODY, _HALVINGS = np.array([-13.0, -7.0, -3.0, -1.1, 0.0, 1.1, 3.0, 7.0, 13.0]), (2, 6), 28
#: Cells between two anchors in a search, and when one row is looked at closely.
CELLS, FINE_CELLS = 3, 48
#: Beyond the anchors, their width times each of these.
_TAIL_STEPS = np.array([1 / 32, 1 / 8, 1 / 2, 2.0, 8.0])
#: Positions that do not follow the law, since a formula may hold a scale of its own.
_FIXED = np.sinh(np.linspace(-3.0, 3.0, 7))
#: Where the mass is summed if the cdf has no closed form.
_MASS_REACH = 4.5
_MASS_GRID = np.sinh(np.linspace(-_MASS_REACH, _MASS_REACH, 300))
#: The same for one row, fine enough to meet a narrow, distant component.
_FINE_MASS_POINTS = 200_001
#: The same on the whole numbers, as distances from the first.
_WHOLE_GRID = np.unique(np.geomspace(1, 1e6, 100).round()) - 1
#: Distances of the points beside a break, on the scale of positions; the first also spans a jump.
_ACROSS, _BESIDE = 1e-12, (1e-10, 1e-5, 3e-3, 0.1)
#: A smaller change across a break is the slope's, and no jump.
_LEAST_JUMP = 1e-7
#: How often the grid closes in on a dip, and where it adds points between the dip's neighbours.
_ROUNDS, _SHARES = 3, np.array([0.17, 0.39, 0.61, 0.83])
#: A turn is not followed into a cell narrower than this, which may hold a kink.
_NARROWEST = 1e-8
#: Distances from a turn of one row at which two more are looked for.
_AROUND_TURN = np.geomspace(1e-10, 1.0, 90)


def without_impulses(expr: Expr) -> Expr:
    """A derivative as it is away from its kinks and jumps."""
    return expr.xreplace({node: sp.S.Zero for node in parts(expr) if _is_impulse(node)})


def _is_impulse(node: Expr) -> bool:
    inner = node.expr if isinstance(node, sp.Subs) else node
    return isinstance(node, sp.DiracDelta) or (
        isinstance(inner, sp.Derivative) and inner.expr.func == sp.sign
    )


def breaks_of(*exprs: Expr) -> list[Expr]:
    """The expressions at whose change of sign one of these changes its formula."""
    found = (gap for node in parts(sp.Tuple(*exprs)) for gap in switches(node))
    return list(dict.fromkeys(-gap if gap.could_extract_minus_sign() else gap for gap in found))


def rise(above: Expr, below: Expr = sp.S.One) -> Expr:
    """An expression with the sign of the change in above / below from x to `AFTER`, even where below is 0."""
    later = {x: AFTER}
    return without_impulses(above.xreplace(later) * below - above * below.xreplace(later))


def across(positions: Any) -> tuple[Any, Any]:
    """Positions just before and just after a break."""
    reach = _ACROSS * (1 + np.abs(positions))
    return positions - reach, positions + reach


@dataclass(frozen=True)
class Scan:
    """For each row, positions from left to right, and the margins there: nan where there is none to tell."""

    positions: Array
    margins: Array
    #: Where the entry is about a jump, and where it lies in the stated range.
    jumps: Any
    stated: Any
    #: The positions between which nine tenths of the mass lie.
    body: Array

    @property
    def dips(self) -> Array:
        """The size of the margin where it comes nearer to zero than on either side; elsewhere infinity."""
        sign = np.sign(self.margins[:, 1:-1])
        left, middle, right = (sign * self.margins[:, part] for part in (np.s_[:-2], np.s_[1:-1], np.s_[2:]))
        is_dip = (middle < left) & (middle < right)
        return np.pad(np.where(is_dip, middle, np.inf), [(0, 0), (1, 1)], constant_values=np.inf)

    @property
    def turns(self) -> Array:
        """How steeply the margin changes its sign on the way to the next position; elsewhere infinity."""
        width = np.diff(self.positions)
        is_turn = (self.margins[:, 1:] * self.margins[:, :-1] < 0) & (width > _NARROWEST)
        return np.where(is_turn, np.abs(np.diff(self.margins)) / width, np.inf)

    def least(self, sign: int = 1, in_body: bool = False) -> Array:
        """The least of `sign` times the margins of each row."""
        inside = (self.positions >= self.body[:, :1]) & (self.positions <= self.body[:, 1:])
        return np.asarray(
            np.fmin.reduce(np.where(inside | (not in_body), sign * self.margins, np.nan), axis=1)
        )

    def at_end(self, end: int) -> Array:
        """The first (0) or the last (-1) margin that each row has."""
        margins = self.margins[:, ::-1] if end else self.margins
        return np.asarray(margins[np.arange(len(margins)), np.isfinite(margins).argmax(axis=1)])


def _inside(scan: Scan, sizes: Array, before: int) -> Array:
    """New positions in each row, from `before` places off the least of `sizes` to the place after it."""
    least = sizes.argmin(axis=1).clip(-before, scan.positions.shape[1] - 2)[:, None]
    left, right = (np.take_along_axis(scan.positions, least + side, 1) for side in (before, 1))
    return np.asarray(left + (right - left) * _SHARES)


def _overflows(excess: Callable[[Array], Array], at: Array) -> bool:
    """Whether the search for some quantile ended beside a stretch where the cdf has no value in doubles."""
    return any(np.isnan(excess(at + side * _BESIDE[-1])).any() for side in (-1, 1))


def _masses(density: Expr, values: Values, xs: Array) -> Array:
    """The mass around each of these values of x, for each row."""
    xs = np.atleast_2d(xs)
    with np.errstate(all="ignore"):
        # Term by term, since one component of a mixture may overflow where another has its mass.
        terms = (value_of(t, {**values, x: xs}) * np.gradient(xs, axis=-1) for t in sp.Add.make_args(density))
        return np.asarray(sum(np.where(np.isfinite(mass), mass, 0) for mass in terms))


def _by_reference(law: Model, values: Values, ends: Sequence[Array]) -> Array:
    """The positions of the anchors for one row."""
    exact = {s: Fraction(np.asarray(value).item()) for s, value in values.items()}
    finder = QuantileFinder(law, exact, ends[0].item(), ends[1].item(), 0.1)
    found = np.array([np.nan if (at := finder.at(odds)) is None else float(at) for odds in _ANCHORS])
    return np.asarray(np.nan_to_num(positions_of(found, *ends), posinf=0, neginf=0))


class Profile:
    """`expr` over the support of `model`, where `where` holds.

    If `expr` is the slope of a curve, `change` is that curve's `rise`, which is looked at across each break.
    The grid follows `others` as well, and `symbols` get values even if they have cancelled from `expr`.
    """

    def __init__(
        self,
        expr: Expr,
        model: Subject,
        where: Expr,
        seed: int,
        change: Expr | None = None,
        others: Sequence[Model] = (),
        symbols: Iterable[Expr] = (),
    ) -> None:
        self.expr, self.change = expr, change
        self.support = model.support if isinstance(model, Model) else (sp.S.Zero, sp.oo)
        self._laws = [law for law in (model, *others) if isinstance(law, Model)]
        #: On the whole numbers, x is read as its whole part.
        self.whole = isinstance(model, Model) and model.is_discrete
        if self.whole:
            self.support = self.support[0], self.support[1] + 1
            self.expr, where = (each.xreplace({x: sp.floor(x)}) for each in (expr, where))
        conditions = sp.And.make_args(where)
        #: The conditions that involve x.
        self.stated = sp.And(*(part for part in conditions if x in free_symbols(part)))
        formulas = [self.expr, self.stated, *([] if change is None else [change])]
        free = free_symbols(sp.Tuple(*formulas, *symbols, *(p for law in others for p in law.params)))
        self.varies = x in free or change is not None
        self.fixes_x = any(isinstance(part, sp.Eq) for part in sp.And.make_args(self.stated))
        gaps = [gap for gap in breaks_of(*formulas) if gap.free_symbols and not gap.has(AFTER)]
        self._breaks = [gap for gap in gaps if x in free_symbols(gap) and not self.whole]
        rest = sp.And(*(part for part in conditions if x not in free_symbols(part)))
        own = [gap for gap in gaps if x not in free_symbols(gap)]
        self.domain = Domain(sorted(free - {x, AFTER}, key=str), model, rest, seed, own)

    @cached_property
    def cost(self) -> float:
        """The operations that one row takes in a search."""
        if not self.varies:
            return doubles.cost(self.expr)
        columns = CELLS * (len(_ANCHORS) * len(self._laws) + len(_FIXED)) + 2 * len(_TAIL_STEPS)
        columns += 2 * _ROUNDS * len(_SHARES) + 2 * len(_BESIDE) * len(self._breaks)
        guides = (law.cdf if is_closed(law.cdf) and not self.whole else law.pdf for law in self._laws)
        anchoring = sum(doubles.cost(guide, len(_ANCHORS) * _HALVINGS // 4) for guide in guides)
        return doubles.cost(sp.Tuple(self.expr, self.stated), columns) + anchoring

    def ends(self, values: Values) -> tuple[Array, Array]:
        return value_of(self.support[0], values), value_of(self.support[1], values)

    def scan(self, rows: Rows, cells: int = CELLS) -> Scan:
        values, count = self.domain.values(rows), len(rows)
        if not self.varies:
            zeros = np.zeros((count, 1))
            margins = estimate(self.expr, values).margin + zeros
            return Scan(zeros, margins, zeros > 0, zeros == 0, np.zeros((count, 2)))
        with np.errstate(all="ignore"):
            grid, body = self._grid(values, count, cells)
            scan = self._merged(None, self._measured(values, grid), body)
            for at in (at for gap in self._breaks for at in self._zeros(gap, values, np.sort(grid))):
                offsets = np.concatenate([-np.array(_BESIDE), _BESIDE]) * (1 + np.abs(at) / 8)
                scan = self._merged(scan, self._measured(values, at + offsets), body)
                if self.change is not None:
                    scan = self._merged(scan, self._jump(values, at), body)
            for _ in range(_ROUNDS if cells == CELLS and count > 1 else 3 * _ROUNDS):
                # A dip may hide two turns, and a flat turn three.
                places = [(scan.dips, -1), *([] if self.change is None else [(scan.turns, 0)])]
                if not (closer := [_inside(scan, *each) for each in places if np.isfinite(each[0]).any()]):
                    break
                scan = self._merged(scan, self._measured(values, np.concatenate(closer, axis=1)), body)
            if count == 1 and self.change is not None and is_closed(self.expr):
                # Closing in on the outermost of three close turns steps over the other two.
                turns = scan.positions[0, :-1][scan.margins[0, 1:] * scan.margins[0, :-1] < 0][
                    : len(_ANCHORS)
                ]
                around = turns[:, None] + np.concatenate([-_AROUND_TURN, _AROUND_TURN])
                margins = (more := self._measured(values, around.reshape(1, -1)))[1]
                scan = self._merged(scan, [each[:, np.isfinite(margins[0])] for each in more], body)
        return scan

    def cell_masses(self, point: Point) -> tuple[Array, Array] | None:
        """Fine positions, and the law's mass around each, from its density."""
        if self.whole or not self._laws or not is_closed(density := self._laws[0].pdf):
            return None
        values = self.domain.values(self.domain.row(point)[None])
        positions = np.sinh(np.linspace(-_MASS_REACH, _MASS_REACH, _FINE_MASS_POINTS))
        masses = _masses(density, values, placed(positions, *self.ends(values)))[0]
        return (positions, masses) if masses.sum() > 0 else None

    def overflows(self, point: Point, scan: Scan) -> bool:
        """Whether doubles have no value at some place in the body, in the scan of this one point."""
        (low, high), positions = scan.body[0], scan.positions[0]
        lost = positions[(low < positions) & (positions < high) & scan.stated[0] & np.isnan(scan.margins[0])]
        values = self.domain.values(self.domain.row(point)[None])
        found = estimate(self.expr, {**values, x: placed(lost[None], *self.ends(values))})
        return bool(lost.size and not (np.isfinite(found.value) & np.isfinite(found.error)).all())

    def _grid(self, values: Values, count: int, cells: int) -> tuple[Array, Array]:
        found = [np.broadcast_to(self._anchors(law, values), (count, len(_ANCHORS))) for law in self._laws]
        anchors = np.sort(np.concatenate(found, axis=1)) if found else np.tile(_ANCHORS, (count, 1))
        body = (found[0] if found else anchors)[:, _BODY]
        # Each row has its own offset, so that many rows together leave no gap.
        shares = (np.arange(cells) + (self.domain.rng.random((count, 1, 1)) if count > 1 else 0.4)) / cells
        pieces = [
            (ends[:, :-1, None] + np.diff(ends)[..., None] * shares).reshape(count, -1)
            for ends in (anchors, np.tile(_FIXED, (count, 1)))
        ]
        steps = _TAIL_STEPS if cells == CELLS else np.geomspace(_TAIL_STEPS[0] / 4, _TAIL_STEPS[-1], cells)
        beyond = (anchors[:, -1:] - anchors[:, :1]) * steps
        pieces += [anchors[:, :1] - beyond, anchors[:, -1:] + beyond]
        if self.whole:
            first = (end := self.ends(values))[0] + np.arange(cells * len(_FIXED)) + 0.5
            places = np.nan_to_num(positions_of(first, *end), posinf=0, neginf=0)
            pieces += [np.broadcast_to(places, (count, first.shape[-1]))]
        return np.concatenate(pieces, axis=1).clip(-FARTHEST, FARTHEST), body

    def _anchors(self, law: Model, values: Values) -> Array:
        own, levels = [value_of(end, values) for end in law.support], expit(_ANCHORS)
        if law.is_discrete:
            return self._whole_anchors(law, values, own[0])
        if is_closed(law.cdf):
            levels = levels * (value_of(law.mass, values) if is_closed(law.mass) else 1)

            def excess(positions: Array) -> Array:
                return np.asarray(value_of(law.cdf, {**values, x: placed(positions, *own)}) - levels)

            at = doubles.solved(excess, _HALVINGS)
            if at.size == len(_ANCHORS) and _overflows(excess, at):
                at = _by_reference(law, values, own).reshape(at.shape)
        else:
            below = _masses(law.pdf, values, placed(_MASS_GRID, *own)).cumsum(axis=-1)
            at = _MASS_GRID[(below[..., None] < below[:, -1:, None] * levels).sum(axis=1)]
        if law.support == self.support:
            return at
        return np.nan_to_num(positions_of(placed(at, *own), *self.ends(values)), posinf=0, neginf=0)

    def _whole_anchors(self, law: Model, values: Values, low: Array) -> Array:
        """From the masses, since the cdf may be a sum. The farthest values stand for those around them."""
        xs = np.atleast_2d(np.where(np.isfinite(low), low, -_WHOLE_GRID[_WHOLE_GRID.size // 3]) + _WHOLE_GRID)
        below = _masses(law.pdf, values, xs).cumsum(axis=-1)
        places = (below[..., None] < below[:, -1:, None] * expit(_ANCHORS)).sum(axis=1)
        at = np.take_along_axis(np.broadcast_to(xs, below.shape), places, 1) + 0.5
        return np.nan_to_num(positions_of(at, *self.ends(values)), posinf=0, neginf=0)

    def _zeros(self, gap: Expr, values: Values, grid: Array) -> list[Array]:
        """The positions at which `gap` changes its sign, as columns; nan for a row that has none."""
        ends = self.ends(values)
        if line := linear(gap, x):
            at = positions_of(value_of(-line[1] / line[0], values), *ends) + np.zeros((len(grid), 1))
            return [np.where(np.isfinite(at), at, np.nan)]

        def above(positions: Array) -> Any:
            return value_of(gap, {**values, x: placed(positions, *ends)}) > 0

        changes = np.diff(above(grid), axis=1)
        number = changes.cumsum(axis=1)
        found = []
        for k in range(1, min(int(number.max()), len(_ANCHORS)) + 1):
            cell = (number == k).argmax(axis=1)[:, None]
            left, right = (np.take_along_axis(grid, cell + side, 1) for side in (0, 1))
            first = above(left)
            for _ in range(doubles.ALL_HALVINGS):
                same = above(middle := (left + right) / 2) == first
                left, right = np.where(same, middle, left), np.where(same, right, middle)
            found.append(np.where(number[:, -1:] >= k, left, np.nan))
        return found

    def _measured(self, values: Values, positions: Array) -> list[Any]:
        low, high = self.ends(values)
        at = {**values, x: placed(positions, low, high)}
        stated = np.isfinite(positions) & doubles.truth_of(self.stated, at)
        margins = np.where(stated & (low < at[x]) & (at[x] < high), estimate(self.expr, at).margin, np.nan)
        return [positions, margins, np.zeros(positions.shape, bool), stated]

    def _jump(self, values: Values, positions: Array) -> list[Any]:
        before, after = (placed(side, *self.ends(values)) for side in across(positions))
        stated = np.isfinite(positions)
        for side in (before, after):
            stated = stated & doubles.truth_of(self.stated, {**values, x: side})
        margins = estimate(self.change, {**values, x: before, AFTER: after}).margin
        return [
            positions,
            np.where(stated & (np.abs(margins) > _LEAST_JUMP), margins, np.nan),
            stated,
            stated,
        ]

    @staticmethod
    def _merged(scan: Scan | None, more: list[Any], body: Array) -> Scan:
        if scan is not None:
            old = (scan.positions, scan.margins, scan.jumps, scan.stated)
            more = [np.concatenate(pair, axis=1) for pair in zip(old, more, strict=True)]
        order = np.argsort(more[0], axis=1)
        positions, margins, jumps, stated = (np.take_along_axis(each, order, 1) for each in more)
        return Scan(positions, margins, jumps, stated, body)
