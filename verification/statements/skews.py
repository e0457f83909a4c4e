"""Symmetry and skew, by the quantiles: a law is symmetric if Q(p) + Q(1 - p) is the same for all p."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, ctx
from scipy.optimize import least_squares

from lawsmith.common.messages import Message
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.probing import ends, place
from lawsmith.derivations.laws.symbols import Expr, u, x
from lawsmith.derivations.numerics.floats import Array
from lawsmith.derivations.numerics.inverse import implicit_inverse
from lawsmith.derivations.numerics.places import placed
from lawsmith.derivations.properties.shapes import NEARLY_SYMMETRIC, SKEWED
from lawsmith.verification.reference.evaluator import real_part
from lawsmith.verification.reference.outcomes import Ball, Point
from lawsmith.verification.statements import doubles
from lawsmith.verification.statements.doubles import value_of
from lawsmith.verification.statements.profiles import breaks_of
from lawsmith.verification.statements.search import (
    LARGEST_DENOMINATOR,
    Domain,
    Rows,
    affordable,
    descents,
    short,
)
from lawsmith.verification.statements.traces import spread, timed

#: The lower levels of pairs of quantiles. The first gives Bowley's coefficient.
_LEVELS = (Fraction(1, 4), Fraction(2, 5), Fraction(1, 10), Fraction(1, 100), Fraction(1, 1000))
_ALL_LEVELS = (*_LEVELS, *(1 - level for level in _LEVELS))
#: A coefficient below the first is zero in doubles, and one below the second is zero for the reference.
_ROUGH_ZERO, _ZERO, _DIGITS = 1e-7, 1e-18, 28
#: A quantile in doubles must give its level this closely, and a law this much narrower than its size is lost.
_LEVEL_ERROR, _NARROWEST = 1e-8, 1e-6
#: So many rows go to the reference, and are brought to symmetry by least squares in so many steps.
_TRIES, _SOLVED, _MOST_STEPS = 6, 3, 20
#: The ends are compared at this position of a bounded support, or this many quartile ranges from the centre.
_NEAR_END, _FAR_OUT = 80.0, 1e4
#: The ends are compared at so many rows. Log densities there differ by 1 and this share of their size.
_ENDS, _UNLIKE = 40, 1e-3
#: A ground that rests on the ends needs this share of them evaluated.
_ENOUGH_ENDS = 0.8
#: Densities are compared at these shares of the way to each end, and these multiples of the quartile range.
_SHARES, _WIDTHS = (0.37, 0.93, 1 - 2.0**-21), tuple(0.043 * 1.9**k for k in range(16))
#: They differ if they do by this share, far above the rounding of a solved parameter.
_MIRROR_DIGITS, _UNEVEN = 12, 1e-8


def takes(shape: str, skews: Array, zero: float = _ROUGH_ZERO) -> Any:
    """Which rows of coefficients have this shape."""
    if shape == "symmetric":
        return (np.abs(skews) < zero).all(axis=-1)
    if shape == "nearly symmetric":
        return np.abs(skews[..., 0]) < NEARLY_SYMMETRIC
    signed = skews if shape == "right-skewed" else -skews
    return (signed[..., 0] > SKEWED) | (signed > zero).all(axis=-1)


def contradicts(shape: str, skews: Array, zero: float = _ROUGH_ZERO) -> Any:
    """Which rows certainly lack it. Where the pairs of quantiles disagree on a slight skew, none does."""
    if shape == "symmetric":
        return (np.abs(skews) > zero).any(axis=-1)
    if shape == "nearly symmetric":
        return np.abs(skews[..., 0]) > SKEWED
    opposite = "left-skewed" if shape == "right-skewed" else "right-skewed"
    return takes(opposite, skews, zero) | takes("symmetric", skews, zero)


def name_of(skews: Array) -> str:
    names = ("symmetric", "right-skewed", "left-skewed")
    return next((name for name in names if takes(name, skews, _ZERO)), "not symmetric")


class Skews:
    """The coefficients (Q(1 - p) + Q(p) - 2 median) / (Q(1 - p) - Q(p)) of a model over a domain."""

    def __init__(self, model: Model, domain: Domain) -> None:
        self.model, self.domain = model, domain
        self.count = max(affordable(doubles.cost(model.cdf, len(_ALL_LEVELS) * doubles.ALL_HALVINGS)), _TRIES)
        self._seen: list[tuple[Rows, Array]] = []

    def quantiles(self, rows: Rows) -> Array:
        """In doubles, with the median last; nan for a row that they do not resolve."""
        values, levels = self.domain.values(rows), np.array([*map(float, _ALL_LEVELS), 0.5])
        low, high = (value_of(end, values) for end in self.model.support)

        def excess(positions: Array) -> Array:
            at = {**values, x: placed(positions, low, high)}
            return np.broadcast_to(value_of(self.model.cdf, at) - levels, (len(rows), len(levels)))

        positions = doubles.solved(excess, doubles.ALL_HALVINGS)
        found, lower = placed(positions, low, high), len(_LEVELS)
        with np.errstate(all="ignore"):
            reached = np.abs(excess(positions)) < _LEVEL_ERROR
            wide = found[:, lower] - found[:, 0] > _NARROWEST * np.abs(found[:, -1])
        # A tail may be lost where the quartiles are not.
        return np.where(reached & wide[:, None], found, np.nan)

    def rough(self, rows: Rows) -> Array:
        quantiles = self.quantiles(rows)
        lower, upper = np.split(quantiles[:, :-1], 2, axis=1)
        with np.errstate(all="ignore"):
            return np.asarray((upper + lower - 2 * quantiles[:, -1:]) / (upper - lower))

    def exact(self, point: Point) -> Array:
        """By the reference; nan where it cannot tell."""
        quantile = implicit_inverse(self.model.cdf, x, u, *self.model.support)
        levels = (*_ALL_LEVELS, Fraction(1, 2))
        *found, median = (real_part(timed(quantile, point.moved({u: p}), _DIGITS)) for p in levels)
        with ctx.workprec(8 * _DIGITS):
            pairs = zip(found, found[len(_LEVELS) :], strict=False)
            skews = [(upper + lower - 2 * median) / (upper - lower) for lower, upper in pairs]
        coefficients = np.array([float(skew) if skew.rad() < _ZERO / 2 else np.nan for skew in skews])
        if takes("symmetric", coefficients, _ZERO):
            # The law may differ from its mirror image only between these levels, or beyond them.
            coefficients[-1] = self._imbalance(point, median, found[len(_LEVELS)] - found[0])
        return coefficients

    def _imbalance(self, point: Point, median: Ball, width: Ball) -> float:
        """The first clear difference of the densities at equal distances from the median, over their sum."""
        low, high = ends(self.model.support, dict(point.values))
        with ctx.workprec(8 * _DIGITS):
            reaches = [
                room * share
                for room in (median - low, high - median)
                if room.is_finite()
                for share in _SHARES
            ]
            pairs = [(median - reach, median + reach) for reach in (*reaches, *(width * k for k in _WIDTHS))]
        for pair in pairs:
            left, right = (
                real_part(timed(self.model.pdf, point.moved({x: at}), _MIRROR_DIGITS))
                if low < at < high
                else arb(0)
                for at in pair
            )
            if abs(share := (right - left) / (right + left)) > _UNEVEN:
                return float(share)
        return 0.0

    def searched(self, shapes: tuple[str, ...], against: bool = False) -> Iterator[tuple[Rows, Array]]:
        """Batches of rows with their coefficients, descending towards the shapes, or away from them."""

        def measure(rows: Rows) -> tuple[Array, Array]:
            skews = self.rough(rows)
            size = np.abs(skews[:, 0]), np.abs(skews).max(axis=1)
            towards = {"symmetric": size[1], "nearly symmetric": size[0], "left-skewed": skews[:, 0]}
            scores = np.stack([towards.get(shape, -skews[:, 0]) for shape in shapes], axis=1)
            return skews, -scores if against else scores

        for batch in descents(self.domain, measure, self.count):
            self._seen.append(batch)
            yield batch

    def example(self, shape: str) -> tuple[Point, Array] | None:
        """A point at which the reference finds this shape, with its coefficients."""

        def candidates() -> Iterator[Array]:
            for rows, skews in self.searched((shape,)):
                clear = takes(shape, skews) & (np.abs(skews[:, 0]) > SKEWED)
                yield from rows[clear if clear.any() else takes(shape, skews)][:2]
            # Doubles cannot place a quantile that falls between two distant components.
            yield from self.domain.drawn(_TRIES)[:1]
            if shape == "symmetric":
                yield from (
                    row for start in self._most_symmetric(_SOLVED) for row in self._symmetrised(start)
                )

        for _, point in zip(
            range(3 * _TRIES), filter(None, map(self.domain.point, candidates())), strict=False
        ):
            if takes(shape, skews := self.exact(point), _ZERO):
                return point, skews
        return None

    def refutes(self, shapes: tuple[str, ...], point: Point) -> Array | None:
        """The reference's coefficients, if they contradict each of the shapes."""
        skews = self.exact(point)
        return skews if all(contradicts(shape, skews, _ZERO) for shape in shapes) else None

    def _most_symmetric(self, count: int) -> Rows:
        """The most symmetric row among the most ordinary ones, then among more and more."""
        if not self._seen:
            return np.empty((0, len(self.domain.symbols)))
        rows, skews = (np.concatenate(each) for each in zip(*self._seen, strict=True))
        order = self.domain.oddness(rows).argsort()
        size = np.nan_to_num(np.abs(skews[order]).max(axis=1), nan=np.inf)
        shares = (max(len(rows) >> 2 * k, 1) for k in reversed(range(count)))
        return np.asarray(rows[order[list(dict.fromkeys(size[:share].argmin() for share in shares))]])

    def _symmetrised(self, row: Array) -> Iterator[Array]:
        """The row brought to symmetry, with one value after another rounded and the rest solved for again."""
        free = [i for i, symbol in enumerate(self.domain.symbols) if not self.domain.space.is_integer(symbol)]
        if (solution := self._solved(row, free)) is None:
            return
        for i in list(free):
            free.remove(i)
            simple = float(Fraction(solution[i]).limit_denominator(LARGEST_DENOMINATOR))
            for value in (float(short(solution[i], 1)), simple, solution[i]):
                trial = solution.copy()
                trial[i] = value
                if (found := self._solved(trial, free)) is not None:
                    solution = found
                    break
        yield solution

    def _solved(self, row: Array, free: list[int]) -> Array | None:
        start = self.domain.positions(row[None])

        def moved(step: Array) -> Rows:
            positions, rows = start.copy(), row[None].copy()
            positions[0, free] += step
            rows[0, free] = self.domain.rows_at(positions)[0, free]
            return rows

        def residuals(step: Array) -> Array:
            return np.asarray(np.nan_to_num(self.rough(moved(step))[0], nan=1.0))

        if free and not takes("symmetric", self.rough(row[None]))[0]:
            fitted = least_squares(residuals, np.zeros(len(free)), gtol=None, max_nfev=_MOST_STEPS)
            row = moved(fitted.x)[0]
        good = self.domain.admitted(row[None])[0] and takes("symmetric", self.rough(row[None]))[0]
        return row if good else None

    def never_symmetric(self) -> tuple[Point, Message] | None:
        """A point and a ground, if no symmetry is possible. The search for one must have come first."""
        domain, (low, high) = self.domain, self.model.support
        rows = np.concatenate([self._most_symmetric(_SOLVED), domain.drawn(10 * _ENDS)])
        points = list(
            filter(None, map(domain.point, [*rows[:_SOLVED], *spread(list(rows[_SOLVED:]), _ENDS)]))
        )
        if not points:
            return None
        if low.is_infinite != high.is_infinite and not breaks_of(self.model.cdf):
            return points[0], Message("its support has one finite end and one infinite")
        if not domain.symbols:
            return points[0], Message("its quantiles do not lie evenly about the median")
        heavier = [side for side in map(self._heavier_end, points) if side is not None]
        if len(heavier) < _ENOUGH_ENDS * len(points) or set(heavier) not in ({"lower"}, {"upper"}):
            return None
        said = "the density is far greater at its {side} end than at the other, at all {n} points tried"
        return points[0], Message(said, side=heavier[0], n=len(heavier))

    def _heavier_end(self, point: Point) -> str | None:
        """Empty if neither is."""
        low, high = ends(self.model.support, dict(point.values))
        if low.is_finite() and high.is_finite():
            places: list[Any] = [place(side * _NEAR_END, low, high) for side in (-1, 1)]
        else:
            first, third = self.quantiles(self.domain.row(point)[None])[0, [0, len(_LEVELS)]]
            if low.is_finite() or high.is_finite() or not np.isfinite(third - first):
                return None
            places = [Fraction((first + third) / 2 + side * _FAR_OUT * (third - first)) for side in (-1, 1)]
        logarithm: Expr = sp.log(self.model.pdf)
        left, right = (real_part(timed(logarithm, point.moved({x: at}), 6), 6) for at in places)
        if not (left.is_finite() and right.is_finite()):
            return None
        unlike = abs(left - right) > 1 + _UNLIKE * abs(left)
        return ("lower" if left > right else "upper") if unlike else ""
