"""The inverse of a cdf: a closed form that is seen to invert it, or else an implicit one."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

import sympy as sp

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.probing import Point, ends, place, points, rough
from lawsmith.derivations.laws.supports import Support, in_cases, in_stretches
from lawsmith.derivations.laws.symbols import Expr, Param, u
from lawsmith.derivations.numerics import inverse

#: If no closed inverse is found in this time, the quantile function stays implicit.
_SECONDS = 3.0
#: A closed inverse must return these levels, which are exact in binary, this closely, at so many points.
_LEVELS, _ERROR, _TRIAL_POINTS = (2.0**-14, 0.03125, 0.40625, 0.71875, 1 - 2.0**-14), 1e-7, 8
#: A defective law does not reach every level, so it is tried at the levels of these positions.
_POSITIONS = (-3.1, -1.1, -0.1, 0.6)


@lru_cache(maxsize=1024)
def inverted(
    cdf: Expr, variable: Expr, params: tuple[Param, ...], support: Support, defective: bool = False
) -> Expr:
    def trials() -> Iterator[Point]:
        for at in points(params, _TRIAL_POINTS, spread=2.0):
            places = ({**at, variable: place(position, *ends(support, at))} for position in _POSITIONS)
            levels = [float(rough(cdf, each)) for each in places] if defective else _LEVELS
            yield from ({**at, u: level} for level in levels if 0 < level < 1)

    def search() -> Expr | None:
        for candidate in _candidates(cdf, variable, support):
            if all(_inverts(cdf, variable, candidate, support, point) for point in trials()):
                return candidate
        return None

    try:
        closed = None if cdf.has(sp.Integral) else within(_SECONDS, search)
    except OutOfTime:
        closed = None
    if closed is None:
        return in_cases(support, lambda low, high: inverse.implicit_inverse(cdf, variable, u, low, high))
    return closed


def _candidates(cdf: Expr, variable: Expr, support: Support) -> Iterator[Expr]:
    """A cdf in stretches, x < a, x < b, ..., is inverted between its levels at a, b, ..."""
    if not cdf.has(sp.Piecewise):
        yield from inverse.candidates(cdf, variable, u)
    elif stretches := in_stretches(cdf, support, variable):
        levels = [u < piece.xreplace({variable: end}) for piece, (_, end) in stretches[:-1]]
        for pieces in product(*(inverse.candidates(piece, variable, u) for piece, _ in stretches)):
            yield sp.Piecewise(*zip(pieces, [*levels, True], strict=True))


def _inverts(cdf: Expr, variable: Expr, candidate: Expr, support: Support, point: Point) -> bool:
    # Substituting cancels a root against a power, so the root must be seen to be real by itself.
    if not rough(candidate, point, bits=4).is_finite():
        return False
    if not abs(rough(cdf.xreplace({variable: candidate}), point) - point[u]) < _ERROR:
        return False
    finite = (end.is_finite() for end in ends(support, point))
    gaps = [
        side * (end - candidate) for side, end, real in zip((-1, 1), support, finite, strict=True) if real
    ]
    return not any(rough(gap, point, bits=4) < 0 for gap in gaps)
