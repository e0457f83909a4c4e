"""Finding a jump of a cdf, which no density can account for."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice, pairwise

import sympy as sp
from flint import arb, ctx

from lawsmith.derivations.laws.probing import Point, rough
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.balls import Ball

#: The changes of formula that are examined at one point of the parameters, and the halvings for each.
_MOST_CHANGES, _HALVINGS, _BITS = 6, 56, 160
#: A jump is at least this high, and changes by less than this share over the later half of the halvings,
#: unlike a steep but continuous rise.
_LEAST_HEIGHT, _KEPT = 1e-6, 1e-3


def find_jump(cdf: Expr, variable: Expr, point: Point, grid: Sequence[Ball]) -> tuple[Ball, Ball] | None:
    """The place and the height of a jump between two neighbours in `grid`, if one is certain."""
    gaps = [node.lhs - node.rhs for node in cdf.atoms(sp.core.relational.Relational)]
    gaps += [node.args[0] for node in cdf.atoms(sp.sign, sp.Heaviside)]
    gaps = [gap for gap in gaps if gap.has(variable)]
    steps = [node for node in cdf.atoms(sp.floor, sp.ceiling) if node.has(variable)]
    if cdf.has(sp.Integral) or not (gaps or steps):
        return None

    def value(expr: Expr, place: Ball) -> Ball:
        return rough(expr, {variable: place, **point})

    def case(place: Ball) -> list[object]:
        return [*(value(gap, place) > 0 for gap in gaps), *(str(value(step, place)) for step in steps)]

    cases = [(place, case(place)) for place in grid]
    changes = ((left, right, first) for (left, first), (right, last) in pairwise(cases) if first != last)
    for left, right, first in islice(changes, _MOST_CHANGES):
        heights = []
        for _ in range(2):
            for _ in range(_HALVINGS // 2):
                with ctx.workprec(_BITS):
                    middle = ((left + right) / 2).mid()
                left, right = (middle, right) if case(middle) == first else (left, middle)
            heights.append(value(cdf, right) - value(cdf, left))
        if abs(heights[1]) > _LEAST_HEIGHT and abs(heights[0] - heights[1]) < _KEPT * abs(heights[1]):
            return arb(right), heights[1]
    return None
