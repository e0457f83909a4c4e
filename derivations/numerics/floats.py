"""Closed forms on numpy arrays, for searches over many parameter points at once.

Nothing here is accurate in the tails, so whatever a search finds is confirmed with balls.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from scipy import special

from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.balls import NoClosedForm

Array: TypeAlias = NDArray[np.float64]

FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sp.Add: lambda *terms: reduce(np.add, terms),
    sp.Mul: lambda *factors: reduce(np.multiply, factors),
    sp.Pow: np.power,
    sp.Abs: np.abs,
    sp.loggamma: special.gammaln,
    sp.lowergamma: lambda a, z: special.gammainc(a, z) * special.gamma(a),
    sp.uppergamma: lambda a, z: special.gammaincc(a, z) * special.gamma(a),
    sp.betainc_regularized: lambda a, b, low, high: special.betainc(a, b, high) - special.betainc(a, b, low),
    sp.betainc: lambda a, b, low, high: (
        FUNCTIONS[sp.betainc_regularized](a, b, low, high) * special.beta(a, b)
    ),
    sp.LambertW: lambda z, branch=0: special.lambertw(z, int(branch)).real,
    **{
        f: getattr(np, f.__name__)
        for f in (sp.exp, sp.log, sp.sign, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh)
    },
    **{f: getattr(np, f.__name__) for f in (sp.tanh, sp.asin, sp.acos, sp.atan, sp.asinh, sp.atanh)},
    **{f: getattr(special, f.__name__) for f in (sp.erf, sp.erfc, sp.erfinv, sp.gamma, sp.beta)},
}
#: The search for a quantile covers positions within this distance of zero.
_REACH = 300.0


def evaluated(expr: Expr, values: Mapping[Expr, Any]) -> Array:
    known: dict[Expr, Any] = dict(values)

    def visit(node: Expr) -> Any:
        if node not in known:
            if node.is_Atom and node.is_number:
                known[node] = np.float64(node)
            elif node.func in FUNCTIONS:
                known[node] = FUNCTIONS[node.func](*map(visit, node.args))
            else:
                raise NoClosedForm(f"{node.func.__name__} has no closed-form evaluation")
        return known[node]

    with np.errstate(all="ignore"):
        return np.asarray(visit(expr), dtype=float)


def placed(positions: Array, support: Sequence[Expr], values: Mapping[Expr, Any]) -> Array:
    """The points of the support at these positions on the real line; the twin of `probing.place`."""
    low, high = (evaluated(end, values) for end in support)
    open_below, open_above = support[0] == -sp.oo, support[1] == sp.oo
    if open_below:
        return np.asarray(np.sinh(positions) if open_above else high - np.exp(-positions))
    return np.asarray(
        low + np.exp(positions) if open_above else low + (high - low) * special.expit(positions)
    )


def positions_of(model: Model, values: Mapping[Expr, Any], levels: Array, halvings: int = 30) -> Array:
    """The positions of the model's quantiles, by bisection. Levels broadcast against the values."""
    shape = np.broadcast_shapes(levels.shape, *(np.shape(value) for value in values.values()))
    position, step = np.zeros(shape), _REACH / 2
    for _ in range(halvings):
        below = evaluated(model.cdf, {**values, x: placed(position, model.support, values)})
        # Where the cdf overflows to nan, the way back is towards the centre.
        position = position + step * np.where(np.isnan(below), -np.sign(position), np.sign(levels - below))
        step /= 2
    return position
