"""Whether two expressions are the same formula, by their values at random points.

The values need not be meaningful, only sensitive to every part: an infinite sum is cut after three terms, an
integral is two values of its integrand, and arithmetic is complex. So divergent formulas compare as well.
"""

from __future__ import annotations

import random
from collections import ChainMap
from collections.abc import Mapping
from typing import Any

import mpmath as mp
import sympy as sp

from lawsmith.derivations.laws.symbols import Expr, Total, is_observed

SIZE = 4
_LAST_TERM = 2
_FUNCTIONS = {
    sp.uppergamma: lambda a, z: mp.gammainc(a, z),
    sp.lowergamma: lambda a, z: mp.gamma(a) - mp.gammainc(a, z),
    sp.betainc_regularized: lambda *args: mp.betainc(*args, regularized=True),
    sp.LambertW: lambda z, branch=0: mp.lambertw(z, int(branch)),
    sp.Abs: abs,
    # Off the poles, which a ratio of gamma functions may meet.
    sp.gamma: lambda z: mp.gamma(z + mp.mpf(10) ** -25),
    sp.factorial: lambda z: mp.gamma(z + 1 + mp.mpf(10) ** -25),
    # The logarithm of a product is then the sum of the logarithms, whatever the signs.
    sp.log: lambda z: mp.log(abs(z)),
}


class NoValue(Exception):
    """An expression holds something that this comparison cannot evaluate."""


class _Point(dict[str, Any]):
    def __init__(self, seed: int) -> None:
        super().__init__(n=mp.mpf(SIZE), size=mp.mpf(SIZE))
        self.seed = seed

    def __missing__(self, name: str) -> Any:
        return mp.mpf(random.Random(f"{self.seed} {name}").uniform(0.35, 0.95))


def _value(expr: Expr, at: Mapping[str, Any]) -> Any:
    if expr.is_Symbol:
        whole = expr.is_integer and expr.name not in at
        return mp.floor(1 + 2 * at[expr.name]) if whole else at[expr.name]
    if expr.is_Atom:
        return mp.mpmathify(expr.evalf(mp.mp.dps) if expr.is_finite else float(expr))
    if isinstance(expr, Total):
        names = [symbol.name for symbol in expr.term.free_symbols if is_observed(symbol)]
        rows = (
            {name: at[f"{name} {i}"] for name in names} | {"i_rank": i, "x_mirrored": at[f"x {SIZE + 1 - i}"]}
            for i in range(1, SIZE + 1)
        )
        return mp.fsum(_value(expr.term, ChainMap(row, at)) for row in rows)
    if isinstance(expr, sp.Sum | sp.Integral):
        return _accumulated(expr, list(expr.limits), at)
    parts = [_value(part, at) for part in expr.args if isinstance(part, sp.Expr)]
    if expr.is_Add or expr.is_Mul or expr.is_Pow:
        return mp.fsum(parts) if expr.is_Add else mp.fprod(parts) if expr.is_Mul else mp.power(*parts)
    function = _FUNCTIONS.get(expr.func) or getattr(mp, expr.func.__name__, None)
    if function is None or len(parts) != len(expr.args):
        raise NoValue
    return function(*parts)


def _accumulated(expr: Expr, limits: list[Any], at: Mapping[str, Any]) -> Any:
    if not limits:
        return _value(expr.function, at)
    variable, *ends = limits[-1]
    low, high = (_value(end, at).real for end in ends)
    if isinstance(expr, sp.Sum):
        last = low + _LAST_TERM if high == mp.inf else high
        points = [(low + step, 1) for step in range(int(mp.floor(last - low)) + 1)]
    else:
        low, high = max(low, -2), min(high, 3)
        points = [(low + (high - low) * share, high - low) for share in (0.3, 0.6)]
    return mp.fsum(
        weight * _accumulated(expr, limits[:-1], ChainMap({variable.name: point}, at))
        for point, weight in points
    )


def same(first: Expr, second: Expr) -> bool:
    """Whether they agree at the first of a few points where both have values; `NoValue` if there is none."""
    for seed in range(3):
        try:
            with mp.workdps(40):
                left, right = _value(first, _Point(seed)), _value(second, _Point(seed))
        except (ZeroDivisionError, ValueError, OverflowError, mp.libmp.NoConvergence):
            continue
        if mp.isfinite(left) and mp.isfinite(right):
            return bool(abs(left - right) <= 1e-13 * max(abs(left), abs(right)))
    raise NoValue
