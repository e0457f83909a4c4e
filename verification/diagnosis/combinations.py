"""Finding, among thousands of edits, the few that are right together.

Edits of different terms add their effects, and those of different factors multiply them. So the effect that
some edits leave to be made is looked up among the sorted effects of the others, and no combination is built
until it is known to fit. A constant factor is left over for one last edit.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.floats import Array

#: Rough values of closed forms are equal if they agree to this share.
EQUAL = 1e-7
#: Effects nearer than this are the same one, reached by two edits.
_SAME = 1e-11
#: Of the likely edits this many are taken in pairs, to find three or four.
_MOST_PAIRED = 200
#: A lost constant is one of these, or its reciprocal, times a fraction of numbers up to the next.
_CONSTANTS = (sp.S.One, sp.pi, sp.sqrt(2), sp.sqrt(sp.pi), sp.sqrt(2 * sp.pi), sp.E, sp.log(2))
_LARGEST_WHOLE = 24

_Indices = NDArray[np.intp]


@cache
def weights(count: int) -> Array:
    """Unrelated numbers near 1, so that unlike rows of values seldom have the same weighted sum."""
    return np.random.default_rng(0).uniform(0.5, 1.5, count)


def is_constant(ratios: Array) -> NDArray[np.bool_]:
    """For each row, whether it is one number other than zero."""
    first = ratios[..., :1]
    with np.errstate(all="ignore"):
        return np.asarray((np.abs(ratios - first) < EQUAL * np.abs(first)).all(-1))


def simple_constant(ratios: Array) -> Expr | None:
    """The familiar number that all of the ratios are, if they are one."""
    if not (len(ratios) and is_constant(ratios)):
        return None
    for constant in (each**power for each in _CONSTANTS for power in (1, -1)):
        multiple = float(ratios[0]) / float(constant)
        simple = Fraction(multiple).limit_denominator(_LARGEST_WHOLE)
        if 0 < abs(simple.numerator) <= _LARGEST_WHOLE and abs(multiple / simple - 1) < EQUAL:
            return sp.Rational(simple) * constant
    return None


def fitting(start: Array, ends: Array, likely: NDArray[np.bool_], count: int) -> Iterator[tuple[int, ...]]:
    """Sets of two, three or four edits that would make the formula a constant multiple of the true one.

    `start` is the ratio of the two at each point, and a row of `ends` is that ratio after one edit.
    """
    with np.errstate(all="ignore"):
        logarithms = np.log(np.abs(start)), np.log(np.abs(ends))
        for before, after, multiplied in ((start, ends, False), (*logarithms, True)):
            effects = after - before
            singles, paired = (
                _distinct(effects, np.ones_like(likely)),
                _distinct(effects, likely)[:_MOST_PAIRED],
            )
            pairs = paired[np.stack(np.triu_indices(len(paired), 1), axis=1)]
            left = singles[:, None] if count == 2 else pairs
            right = singles[:, None] if count < 4 else pairs
            if not (len(left) and len(right)):
                continue
            wanted = -_keys(before + effects[left].sum(1))
            found = np.hstack([left, right[_nearest(_keys(effects[right].sum(1)), wanted)]])
            result = before + effects[found].sum(1)
            fits = is_constant(np.exp(result) if multiplied else result)
            yield from (tuple(sorted(row)) for row in found[fits].tolist() if len(set(row)) == count)


def _keys(rows: Array) -> Array:
    """One number a row, which adds up as rows do, and is zero for a constant row."""
    each = weights(rows.shape[-1])
    return np.asarray(rows @ (each - each.mean()))


def _distinct(effects: Array, among: NDArray[np.bool_]) -> _Indices:
    """The first edit that has each effect, apart from those that have none."""
    keys = _keys(effects)
    useful = np.flatnonzero(among & np.isfinite(keys) & (np.abs(keys) > EQUAL))
    return np.sort(useful[_by_key(keys[useful])]) if len(useful) else useful


def _by_key(keys: Array) -> _Indices:
    """The places of the keys in ascending order. Of those that differ only by rounding, the first stays."""
    order = np.argsort(keys)
    steps = np.diff(keys[order], prepend=-np.inf)
    return np.minimum.reduceat(order, np.flatnonzero(steps > _SAME * (1 + np.abs(keys[order]))))


def _nearest(keys: Array, wanted: Array) -> _Indices:
    """For each wanted key, the first of the keys that lie nearest to it."""
    order = _by_key(keys)
    above = np.minimum(np.searchsorted(keys[order], wanted), len(order) - 1)
    first, second = order[np.maximum(above - 1, 0)], order[above]
    return np.where(np.abs(keys[first] - wanted) < np.abs(keys[second] - wanted), first, second)
