"""Refusing a definition that is no distribution, with a point that shows it.

Only certain failures count: a ball that lies wholly on the wrong side, or a limit that has settled.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import chain, pairwise

import mpmath
import sympy as sp
from flint import arb

from lawsmith.common.errors import InputError
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.probing import Point, ends, numeral, place, points, rough, shown
from lawsmith.derivations.laws.symbols import Expr, Param
from lawsmith.derivations.numerics.balls import Ball

_SECONDS = 5.0
#: Positions on the unconstrained scale of the support.
_BODY = [-20.0, -10.0, -7.0, *(k / 4 + 0.01 for k in range(-20, 21)), 7.0, 10.0, 20.0]
_TAIL = [5.0, 10.0, 20.0, 50.0, 150.0, 500.0, 1500.0]

_checking = ContextVar("checking", default=True)


@contextmanager
def trusted() -> Iterator[None]:
    """Skip the checks, for definitions that are already known to pass them."""
    token = _checking.set(False)
    try:
        yield
    finally:
        _checking.reset(token)


def require_distribution(
    name: str, cdf: Expr, variable: Expr, params: Sequence[Param], support: Sequence[Expr]
) -> None:
    if _checking.get():
        with suppress(OutOfTime):
            fault = within(_SECONDS, find_fault, cdf, variable, params, support)
            if fault:
                raise InputError(f"{name} is no distribution: {fault}")


def find_fault(cdf: Expr, variable: Expr, params: Sequence[Param], support: Sequence[Expr]) -> str | None:
    """Why `cdf` is no distribution function, if a seeded search finds a reason."""
    density = differentiate(cdf, variable)
    for point in chain(points(params, 4), points(params, 8, spread=3.0, seed=1)):
        low, high = ends(support, point)
        if not low < high:
            return f"its support, from {support[0]} to {support[1]}, is empty{_where(point)}"
        grid = [{variable: place(position, low, high), **point} for position in _BODY]
        fault = _density_fault(density, grid)
        if cdf.has(sp.Integral):
            fault = fault or _mass_fault(cdf, variable, point, support)
        else:
            fault = fault or _limit_fault(cdf, variable, point, support) or _value_fault(cdf, grid)
        if fault:
            return fault
    return None


def _where(point: Point) -> str:
    return f" at {shown(point)}" if point else ""


def _density_fault(density: Expr, grid: list[Point]) -> str | None:
    if density.has(sp.Integral):
        density = sp.Mul(*(f for f in sp.Mul.make_args(density) if not f.has(sp.Integral)))
    for point in _centre_first(grid):
        value = rough(density, point, bits=8)
        if value < 0:
            return f"its cdf is not monotone: it decreases, with slope {numeral(value)},{_where(point)}"
    return None


def _centre_first(grid: list[Point]) -> list[Point]:
    return [grid[i] for i in sorted(range(len(grid)), key=lambda i: abs(_BODY[i]))]


def _value_fault(cdf: Expr, grid: list[Point]) -> str | None:
    values = [rough(cdf, point, bits=20) for point in grid]
    for position, point, value in zip(_BODY, grid, values, strict=True):
        if value < 0 or value > 1:
            return f"its cdf is {numeral(value)}, outside [0, 1],{_where(point)}"
        if not value.is_finite() and abs(position) < 2 and _not_real(cdf, point):
            return f"its cdf is not a real number{_where(point)}"
    for (_, before), (point, after) in pairwise(zip(grid, values, strict=True)):
        if after < before:
            return (
                f"its cdf is not monotone: it falls from {numeral(before)} to {numeral(after)}{_where(point)}"
            )
    return None


def _not_real(cdf: Expr, point: Point) -> bool:
    """A nan ball may be mere loss of precision, so ask for the complex value."""
    value = cdf.xreplace({s: sp.Float(mpmath.mpf(arb(v).mid()), 50) for s, v in point.items()}).evalf(30)
    return bool(value.is_number and value.is_finite and abs(sp.im(value)) > 1e-10 * abs(value))


def _limit_fault(cdf: Expr, variable: Expr, point: Point, support: Sequence[Expr]) -> str | None:
    low, high = ends(support, point)
    for side, target, end in ((-1, 0, support[0]), (1, 1, support[1])):
        values = [rough(cdf, {variable: place(side * far, low, high), **point}) for far in _TAIL]
        limit = _settled([value for value in values if value.rad() < 1e-7], target)
        if limit is not None:
            mass = f" (a defective law, of total mass {numeral(limit)})" if target and 0 < limit < 1 else ""
            trend = f"tends to {numeral(limit)}, not {target}, as {variable} -> {end}"
            return f"its cdf {trend}{_where(point)}{mass}"
    return None


def _settled(values: list[Ball], target: int) -> Ball | None:
    """The limit of the values, if they have come to rest away from the target."""
    if len(values) < 3:
        return None
    gap = abs(values[-1] - target)
    # A cdf that is still at its other end has yet to start moving.
    started = abs(values[-1] - (1 - target)) > 1e-6
    return values[-1] if gap > 1e-12 and started and abs(values[-1] - values[-2]) < 1e-9 * gap else None


def _mass_fault(cdf: Expr, variable: Expr, point: Point, support: Sequence[Expr]) -> str | None:
    """The total mass of a law whose cdf has no closed form, by the trapezoid rule on the free scale."""
    (integral, *others) = cdf.atoms(sp.Integral)
    if others:
        return None
    low, high = ends(support, point)
    t = integral.limits[0][0]

    def weighted(position: float) -> float:
        before, here, after = (place(position + shift, low, high) for shift in (-1e-5, 0.0, 1e-5))
        return float((rough(integral.function, {t: here, **point}) * (after - before) / 2e-5).mid())

    # The nodes thin out towards the ends, where a slow tail still holds mass.
    steps = [k / 64 for k in range(-384, 385)]
    terms = [weighted(float(mpmath.sinh(s))) * float(mpmath.cosh(s)) / 64 for s in steps]
    fine, coarse = sum(terms), 2 * sum(terms[::2])
    if not (abs(fine - coarse) < 1e-8 * fine and terms[0] + terms[-1] < 1e-12 * fine):
        return None
    mass = rough(cdf.xreplace({integral: sp.Rational(fine)}), point)
    return f"its total mass is {numeral(mass)}, not 1,{_where(point)}" if abs(mass - 1) > 1e-6 else None
