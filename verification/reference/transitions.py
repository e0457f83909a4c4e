"""Narrow features of an integrand, found from its form where no grid would meet them.

A formula changes quickly only where one of its inner parts does: where a sum such as x - m passes zero, or an
argument such as (x/s)**k passes one. Those parts are simple, so their crossings can be bisected from afar.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import sympy as sp
from flint import arb

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.adaptive import Adaptive
from lawsmith.derivations.numerics.plain import Pole
from lawsmith.verification.reference import features
from lawsmith.verification.reference.mass import between, grid, size_at
from lawsmith.verification.reference.outcomes import Size
from lawsmith.verification.reference.roots import SIGN_BITS, refined

#: Each part costs a scan in every integral. The innermost, which place the narrow features, are kept.
_MOST_PARTS = 40
#: A crossing is resolved once the logarithm of the part is this small at both ends of its bracket.
_RESOLVED = 2.0
#: A logarithm that stays this near zero belongs to a part that only tends to one.
_FLAT = 1e-7
#: Bisections of a bracket, which bring it to the spacing of floats, and the bits of a zero's place.
_HALVINGS, _ZERO_BITS = 64, 52


@dataclass(frozen=True)
class Transition:
    """An inner part, and the size at which it matters: 0 or 1."""

    part: Expr
    size: int


def transitions(body: Expr, variable: Expr) -> list[Transition]:
    """Innermost first, since a zero shows where the parts around it are small."""
    moving = features.moving_parts(body, variable)
    closed = [node for node in moving if not node.has(*features.BINDERS, sp.Derivative)]
    inner_first = sorted(closed, key=lambda node: len(features.parts(node)))
    found = (each for node in inner_first for each in _of_node(node, set(moving)))
    return [each for each in dict.fromkeys(found) if each.part != variable][:_MOST_PARTS]


def _of_node(node: Expr, moving: set[Expr]) -> Iterator[Transition]:
    if node.is_Add:
        constant = sp.Add(*(term for term in node.args if term not in moving))
        yield Transition(node, 0)
        if constant != 0:
            yield Transition(sp.Add(*(term for term in node.args if term in moving)) / constant, 1)
    elif isinstance(node, sp.log):
        yield Transition(node, 0)
    elif isinstance(node, sp.lowergamma | sp.uppergamma):
        shape, z = node.args
        yield from _around(z - shape, shape)
    elif isinstance(node, sp.betainc | sp.betainc_regularized):
        a, b, _, z = node.args
        yield from _around(z - a / (a + b), a * b / (a + b) ** 3)
    elif node.is_Pow and node.exp in moving:
        yield Transition(node.exp * sp.log(node.base), 1)
    elif isinstance(node, sp.Function) and len(node.args) == 1 and not isinstance(node, sp.Piecewise):
        yield Transition(node.args[0], 1)


def _around(deviation: Expr, variance: Expr) -> Iterator[Transition]:
    yield Transition(deviation, 0)
    yield Transition(deviation**2 / variance, 1)


def with_zeros(among: Sequence[Transition], function: Callable[[Expr], Adaptive]) -> list[float]:
    """The near grid, and the places at which inner parts are zero."""
    places = grid(far=False)
    for part in (function(transition.part) for transition in among if transition.size == 0):
        for (a, left), (b, right) in pairwise(_sizes(part, places)):
            if left[1] * right[1] < 0:
                zero = refined(partial(part.value, bits=SIGN_BITS), arb(a), arb(b), _ZERO_BITS)
                places = sorted({*places, float(zero)}) if zero.is_finite() else places
    return places


def located(among: Sequence[Transition], function: Callable[[Expr], Adaptive]) -> list[tuple[float, float]]:
    """The place and the width, in t, of each crossing of size one."""
    places, found = with_zeros(among, function), []
    for part in (function(transition.part) for transition in among if transition.size == 1):
        for a, b in pairwise((t, float(height)) for t, (height, _) in _sizes(part, places)):
            if _passes_one(a[1], b[1]):
                found += _resolved(part, a, b)
    return found


def _sizes(part: Adaptive, places: Sequence[float]) -> list[tuple[float, Size]]:
    try:
        return [(t, size) for t in places if (size := size_at(part, t, 0))]
    except Pole:
        # A ratio to a constant that is zero here, which marks no transition.
        return []


def _passes_one(left: float, right: float) -> bool:
    return min(left, right) < -_FLAT and max(left, right) > _FLAT


def _resolved(part: Adaptive, a: tuple[float, float], b: tuple[float, float]) -> list[tuple[float, float]]:
    """Each end of the bracket is a place with the part's logarithm there. A jump is never resolved."""
    for _ in range(_HALVINGS):
        middle = between(a[0], b[0])
        if max(abs(a[1]), abs(b[1])) < _RESOLVED:
            return [(middle, (b[0] - a[0]) / abs(b[1] - a[1]))]
        if not a[0] < middle < b[0] or (size := size_at(part, middle, 0)) is None:
            break
        here = (middle, float(size[0]))
        a, b = (here, b) if (here[1] > 0) == (a[1] > 0) else (a, here)
    return []
