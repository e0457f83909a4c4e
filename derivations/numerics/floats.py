"""Closed forms on numpy arrays, for searches over many parameter points at once.

Nothing here is accurate in the tails, so whatever a search finds is confirmed with balls.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from scipy import special

from lawsmith.derivations import Expr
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
