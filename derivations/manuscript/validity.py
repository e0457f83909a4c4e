"""A quick test in doubles of whether a formula is a distribution. It only guides the reading."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from lawsmith.derivations.laws.probing import points
from lawsmith.derivations.laws.symbols import Expr, G, Param, g, x
from lawsmith.derivations.numerics.floats import Array, evaluated

_STEPS = np.linspace(-5.5, 5.5, 881)
#: Rounding spoils a formula farther out than this, on the unconstrained scale.
_BODY = 12.0
_WHOLE_NUMBERS = 4000
#: Mass that may be lost to rounding and to slow tails; and the fall that may be rounding.
_MASS, _FALL = 2e-3, 1e-7
_TYPICAL, _WIDE, _SPREAD = 5, 6, 2.2


def is_distribution(
    form: str, formula: Expr, params: Sequence[Param], support: Sequence[Expr] | None
) -> bool:
    """A family has no support. Raises NoClosedForm for a formula that doubles cannot take."""
    whole = 0
    for place, point in enumerate([*points(params, _TYPICAL), *points(params, _WIDE, _SPREAD, seed=1)]):
        low, high = _numbers(support or (sp.S.Zero, sp.S.One), point)
        if not low < high:
            return False
        rises, mass = _examined(form, formula, point, x if support else G, low, high, place < _TYPICAL)
        whole += place < _TYPICAL and abs(mass - 1) < _MASS
        if not rises or (place == _TYPICAL - 1 and whole < _TYPICAL - 1):
            return False
    return True


def _numbers(ends: Sequence[Expr], point: Mapping[Expr, Any]) -> list[float]:
    return [float(end if end.is_number else evaluated(end, point)) for end in ends]


def _examined(
    form: str,
    formula: Expr,
    point: Mapping[Expr, float],
    variable: Expr,
    low: float,
    high: float,
    strict: bool,
) -> tuple[bool, float]:
    """Whether the cdf rises, and by how much in all."""
    if form == "pmf":
        grid = np.arange(low, min(high, low + _WHOLE_NUMBERS) + 1)
        weights, body = np.ones_like(grid), grid < low + 8
    else:
        grid, weights, body = _grid(low, high)
    values = _value(formula, {**point, variable: grid, g: 1.0}) + np.zeros_like(grid)
    known = np.isfinite(values)
    if not known[body].any():
        return not strict, 0.0
    if strict and np.mean(known[body]) < 0.55:
        return False, 0.0
    inner = values[body & known]
    with np.errstate(all="ignore"):
        if form in ("cdf", "sf"):
            below, inner = (values[known], inner) if form == "cdf" else (1 - values[known], 1 - inner)
            rises = np.all(np.diff(inner) > -_FALL) and inner.min() > -_FALL and inner.max() < 1 + _FALL
            return bool(rises), float(min(below.max(), 1) - max(below.min(), 0))
        terms = values * weights
        area = float(np.sum(terms[np.isfinite(terms)]))
        return bool(np.all(inner > -_FALL)), float(1 - np.exp(-area)) if form == "hazard" else area


def _value(formula: Expr, point: Mapping[Expr, Any]) -> Array:
    """As `evaluated`, with the sums and integrals that are constants, such as a normalising one."""
    known = dict(point)
    for node in formula.atoms(sp.Sum, sp.Integral):
        if len(node.limits) == 1 and len(node.limits[0]) == 3 and node.free_symbols <= point.keys() - {x, G}:
            index, *ends = node.limits[0]
            low, high = _numbers(ends, point)
            if isinstance(node, sp.Integral):
                grid, weights, _ = _grid(low, high)
            else:
                grid = np.arange(max(low, -_WHOLE_NUMBERS), min(high, _WHOLE_NUMBERS) + 1)
                weights = np.ones_like(grid)
            with np.errstate(all="ignore"):
                terms = evaluated(node.function, {**point, index: grid}) * weights
                known[node] = np.sum(terms[np.isfinite(terms)])
    return evaluated(formula, known)


def _grid(low: float, high: float) -> tuple[Array, Array, NDArray[np.bool_]]:
    """Points, the weights of the trapezoid rule, and which points are not far out."""
    place, weight = np.sinh(_STEPS), np.cosh(_STEPS) * (_STEPS[1] - _STEPS[0])
    body, size = np.abs(place) < _BODY / 3, np.exp(place)
    if np.isfinite(low) and np.isfinite(high):
        return low + (high - low) / (1 + 1 / size), weight * (high - low) / (2 + size + 1 / size), body
    if np.isfinite(low):
        return low + size, weight * size, body
    if np.isfinite(high):
        return high - 1 / size, weight / size, body
    return np.sinh(place), weight * np.cosh(place), np.abs(place) < 2
