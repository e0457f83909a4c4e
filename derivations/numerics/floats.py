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
from sympy.functions.elementary.piecewise import ExprCondPair

from lawsmith.derivations import Expr
from lawsmith.derivations.numerics.balls import NoClosedForm
from lawsmith.derivations.numerics.functions import table

Array: TypeAlias = NDArray[np.float64]

#: Those that numpy and scipy have in no ready form.
_COMPOSED: dict[str, Callable[..., Any]] = {
    "lower_gamma": lambda a, z: special.gammainc(a, z) * special.gamma(a),
    "upper_gamma": lambda a, z: special.gammaincc(a, z) * special.gamma(a),
    "beta_share": lambda a, b, low, high: special.betainc(a, b, high) - special.betainc(a, b, low),
    "beta_area": lambda a, b, low, high: _COMPOSED["beta_share"](a, b, low, high) * special.beta(a, b),
    "lambert": lambda z, branch=0: special.lambertw(z, int(branch)).real,
}
#: The functions by which a formula may jump, or change from one form to another.
BREAKING = (sp.Piecewise, sp.Max, sp.Min, sp.Heaviside, sp.floor, sp.sign)
#: What a piecewise formula is made of.
_CASES: dict[Any, Callable[..., Any]] = {
    sp.Piecewise: lambda *cases: np.select([when for _, when in cases], [v for v, _ in cases], np.nan),
    ExprCondPair: lambda value, when: (value, np.asarray(when)),
    type(sp.true): lambda: True,
    sp.And: lambda *parts: reduce(np.logical_and, parts),
    sp.Or: lambda *parts: reduce(np.logical_or, parts),
    sp.Not: np.logical_not,
    sp.Lt: np.less,
    sp.Le: np.less_equal,
    sp.Gt: np.greater,
    sp.Ge: np.greater_equal,
    sp.Eq: np.equal,
    sp.Ne: np.not_equal,
}
FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sp.Add: lambda *terms: reduce(np.add, terms),
    sp.Mul: lambda *factors: reduce(np.multiply, factors),
    sp.Pow: np.power,
    sp.Max: lambda *values: reduce(np.maximum, values),
    sp.Min: lambda *values: reduce(np.minimum, values),
    sp.Heaviside: np.heaviside,
    sp.floor: np.floor,
    **{
        function: _COMPOSED.get(name) or getattr(np if hasattr(np, name) else special, name)
        for function, name in table("floats").items()
    },
}


def evaluated(expr: Expr, values: Mapping[Expr, Any]) -> Array:
    known: dict[Expr, Any] = dict(values)

    def visit(node: Expr) -> Any:
        if node not in known:
            if node.is_Atom and node.is_number:
                known[node] = np.float64(node)
            elif function := FUNCTIONS.get(node.func) or _CASES.get(node.func):
                known[node] = function(*map(visit, node.args))
            else:
                raise NoClosedForm(f"{node.func.__name__} has no closed-form evaluation")
        return known[node]

    with np.errstate(all="ignore"):
        return np.asarray(visit(expr), dtype=float)
