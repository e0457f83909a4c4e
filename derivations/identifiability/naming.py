"""Formulas for what was found numerically: invariant combinations, and the map of a symmetry."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, combinations, permutations

import numpy as np
import sympy as sp

from lawsmith.derivations.laws.probing import Point
from lawsmith.derivations.laws.symbols import Expr, Param
from lawsmith.derivations.numerics.floats import Array, evaluated

#: The step of central differences in doubles, and the relative error allowed in the gradients that they give.
_STEP, _GRADIENT_ERROR = 1e-6, 1e-6
#: What rounding in doubles may leave between two values that are equal.
_ROUNDING = 1e-12
#: Powers in an invariant product are looked for among the simple fractions.
_LARGEST_DENOMINATOR = 12


def _forms(params: Sequence[Param]) -> Iterator[Expr]:
    """Small expressions in the parameters, the simplest first."""
    for a in params:
        yield from (a, 1 / a, 1 - a, -a, a / (a - 1), a / (1 - a), a / (1 + a))
    for a, b in combinations(params, 2):
        yield from (a * b, a + b, a / b, b / a, a - b, b - a, (1 - a) * (1 - b), 1 / a + 1 / b, 1 / (a * b))
    for a, b in permutations(params, 2):
        yield from (a**b, a ** (1 / b), a**-b, a ** (-1 / b))
        yield from (a * (1 - b), a / (1 - b), a * (1 + b), a * sp.log(b))
        yield from (a / b**2, a * b**2, a / sp.sqrt(b), a * sp.sqrt(b))
        yield from (a + 1 / b, a + sp.log(b), a - sp.log(b))
    for a, b, c in permutations(params, 3):
        yield from (a * b * c, a * b / c)
        yield from (a * b**c, a / b**c, a * b ** (1 / c), a / b ** (1 / c), a ** (b / c), a ** (b * c))
        yield from (a + b * c, a + b + c, a + b * sp.log(c), a - b * sp.log(c))


def _gradient(form: Expr, params: Sequence[Param], point: Point) -> Array:
    step = _STEP * np.eye(len(params))
    ahead, behind = (
        evaluated(form, point | {s: point[s] + sign * step[i] for i, s in enumerate(params)})
        for sign in (1, -1)
    )
    return np.asarray((ahead - behind) / (2 * _STEP))


def invariants(
    params: Sequence[Param], flats: Sequence[tuple[Point, Array]], fixed: Sequence[Param] = ()
) -> list[Expr]:
    """Independent combinations that stay constant along the flat directions given at each point.

    There are fewer than the rank allows if some have no simple form. The `fixed` parameters do not move
    along those directions but may take part, as the shape does in `a / scale**shape`.
    """
    found: list[Expr] = []
    wanted = len(params) - len(flats[0][1])
    if wanted == 0:
        return found
    mixed = (form for extra in fixed for form in _forms([*params, extra]) if len(form.free_symbols) == 3)
    for form in chain(_monomials(params, flats), _forms(params), mixed):
        if all(_constant_along(_gradient(form, params, point), directions) for point, directions in flats):
            gradients = np.array([_gradient(each, params, flats[0][0]) for each in (*found, form)])
            if np.linalg.matrix_rank(gradients, rtol=_GRADIENT_ERROR) > len(found):
                found.append(form)
                if len(found) == wanted:
                    break
    return found


def _constant_along(gradient: Array, directions: Array) -> bool:
    error = _GRADIENT_ERROR * (np.abs(directions) @ np.abs(gradient)) + _ROUNDING
    return bool(np.isfinite(gradient).all() and (np.abs(directions @ gradient) <= error).all())


def _monomials(params: Sequence[Param], flats: Sequence[tuple[Point, Array]]) -> list[Expr]:
    """Products of powers of any number of parameters, read off the directions on the log scale."""
    point, directions = flats[0]
    relative = directions / np.array([point[s] for s in params])
    relative /= np.abs(relative).max(axis=1, keepdims=True)
    rows = [[sp.Rational(Fraction(z).limit_denominator(_LARGEST_DENOMINATOR)) for z in r] for r in relative]
    products = []
    for powers in sp.Matrix(rows).nullspace():
        whole = powers * sp.ilcm(1, *(power.q for power in powers)) * sp.sign(next(p for p in powers if p))
        products.append(sp.Mul(*(s**power for s, power in zip(params, whole, strict=True))))
    return products


def mapping(params: Sequence[Param], point: Point, twin: Point) -> dict[Param, Expr] | None:
    """A formula for each parameter that changes from `point` to `twin`, if all have a simple one."""
    goals = {s: float(twin[s]) for s in params if abs(float(twin[s]) - point[s]) > _ROUNDING * abs(point[s])}
    found: dict[Param, Expr] = {}
    for form in _forms(params):
        value = float(evaluated(form, point))
        for symbol, goal in goals.items():
            if symbol not in found and abs(value - goal) < _ROUNDING * abs(goal):
                found[symbol] = form
        if len(found) == len(goals):
            return {symbol: found[symbol] for symbol in goals}
    return None
