"""The map from the parameters to the log density on a grid, and its rank, at high precision."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb, ctx

from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.positions import placed, positions_of
from lawsmith.derivations.laws.probing import Point, ends
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.balls import Ball, NoClosedForm, precise
from lawsmith.derivations.numerics.floats import BREAKING, Array

#: The precision of the values, and how many of those bits they may lose.
BITS, _LOST_BITS = 400, 40
#: The grid spans these levels of the cdf, with this many more points than there are parameters.
_LEVELS, _EXTRA_POINTS = (0.02, 0.98), 5
#: The positions that it spans if the cdf has no closed form, and those added for a piece with little mass.
_WITHOUT_CDF, _FOR_PIECES = (-1.9, 1.3), np.linspace(-5.1, 4.3, 24)
#: Differences over this step give derivatives to about 50 digits.
_STEP_BITS = 180
#: A pivot below this, in a matrix of columns scaled to one, is zero.
_ZERO = 1e-35

Matrix = list[list[Ball]]


class Imprecise(Exception):
    """The density could not be evaluated precisely at a point."""


def in_doubles(point: Point) -> Point:
    return {symbol: float(value) for symbol, value in point.items()}


def moving_ends(model: Model) -> list[Expr]:
    """An end that is given in cases follows from the density."""
    return [end for end in model.support if end.free_symbols and not end.is_Piecewise]


@dataclass(frozen=True)
class LawOnGrid:
    """A law, represented by its log density at fixed values of x and by the ends of its support."""

    model: Model
    xs: Array

    @classmethod
    def at(cls, model: Model, point: Point) -> LawOnGrid:
        levels = np.linspace(*_LEVELS, len(model.params) + _EXTRA_POINTS)
        rough = in_doubles(point)
        if model.is_discrete:
            low, high = map(float, ends(model.support, point))
            first = low if np.isfinite(low) else min(high, len(levels) // 2) - len(levels) + 1
            return cls(model, first + np.arange(min(len(levels), high - first + 1)))
        try:
            positions = positions_of(model, rough, levels)
        except NoClosedForm:
            positions = np.linspace(*_WITHOUT_CDF, len(levels))
        if model.pdf.has(*BREAKING):
            positions = np.concatenate([positions, _FOR_PIECES])
        return cls(model, placed(positions, model.support, rough))

    def values(self, point: Point) -> list[Ball]:
        found = [precise(self.model.logpdf, {**point, x: float(at)}, BITS, 3 * BITS) for at in self.xs]
        found += [precise(end, point, BITS) for end in moving_ends(self.model)]
        if not all(value.is_finite() and value.rad() < 2.0 ** (_LOST_BITS - BITS) for value in found):
            raise Imprecise
        return found

    def jacobian(self, point: Point, symbols: Sequence[object]) -> Matrix:
        """One row for each of `symbols`: the derivatives of the values in it."""
        centre, step = self.values(point), arb(2) ** -_STEP_BITS
        with ctx.workprec(2 * BITS):
            moved = [self.values({**point, symbol: (point[symbol] + step).mid()}) for symbol in symbols]
            return [
                [((new - old) / step).mid() for new, old in zip(row, centre, strict=True)] for row in moved
            ]


def dependencies(rows: Matrix) -> tuple[list[int], Matrix]:
    """The rows that depend on earlier ones, and for each a combination of rows that vanishes."""
    basis: list[tuple[int, list[Ball], list[Ball]]] = []
    dependent, combinations = [], []
    with ctx.workprec(BITS):
        for index, row in enumerate(rows):
            size = max(1.0, *(abs(float(entry)) for entry in row))
            weights = [arb(int(i == index)) for i in range(len(rows))]
            for pivot, other, other_weights in basis:
                factor = (row[pivot] / other[pivot]).mid()
                row = [(a - factor * b).mid() for a, b in zip(row, other, strict=True)]
                weights = [(a - factor * b).mid() for a, b in zip(weights, other_weights, strict=True)]
            sizes = [abs(float(entry)) for entry in row]
            if max(sizes) > _ZERO * size:
                basis.append((sizes.index(max(sizes)), row, weights))
            else:
                dependent.append(index)
                combinations.append(weights)
    return dependent, combinations
