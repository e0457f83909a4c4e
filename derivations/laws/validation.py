"""Refusing a definition that is no distribution, with a point that shows it.

Only certain failures count: a ball that lies wholly on the wrong side, or a limit that has settled.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, pairwise
from typing import Any, NamedTuple

import mpmath
import sympy as sp
from flint import arb

from lawsmith.common.errors import InputError, NotCheckedWarning
from lawsmith.common.threads import one_at_a_time
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.jumps import find_jump
from lawsmith.derivations.laws.probing import Point, ends, numeral, place, points, rough, shown
from lawsmith.derivations.laws.symbols import Expr, G, Param, x
from lawsmith.derivations.numerics.balls import Ball

#: A definition in which no fault is found in this CPU time may be used, with a warning.
_SECONDS = 5.0
#: Positions on the unconstrained scale of the support. The offset avoids round values, where kinks lie.
_BODY = [-20.0, -10.0, -7.0, *(k / 4 + 0.01 for k in range(-20, 21)), 7.0, 10.0, 20.0]
_TAIL = [5.0, 10.0, 20.0, 50.0, 150.0, 500.0, 1500.0]
#: Typical points come first, so that a fault is shown at a plain one. Then come more, from a wider range.
_TYPICAL_POINTS, _WIDE_POINTS, _SPREAD = 4, 8, 3.0
#: Few bits settle the sign of the density, and a few more the order of neighbouring values of the cdf.
_SIGN_BITS, _ORDER_BITS = 8, 20
#: Within this position a cdf with no value is examined. Further out it has more likely overflowed.
_CENTRE = 2
#: A larger share of imaginary part is no rounding error.
_IMAGINARY = 1e-10
#: A limit has settled when three values are this precise, and the last step is this share of its distance
#: from the target. A distance below `_NEGLIGIBLE`, or so small a share of the mass at the ends, counts as 0.
_PRECISE, _SETTLED, _NEGLIGIBLE = 1e-7, 1e-9, 1e-12
#: A probability further than this from 0 or 1 differs from it.
_APART = 1e-6
#: The trapezoid rule: its nodes in a unit at first and at last, its reach, and the agreement that is asked of
#: the rule with half the nodes.
_FEW_NODES, _NODES, _REACH, _AGREEMENT = 14, 64, 6, 1e-8

_checking = ContextVar("checking", default=True)


class _Shortfall(NamedTuple):
    fault: str
    mass: float


@contextmanager
def trusted() -> Iterator[None]:
    """Skip the checks, for definitions that are already known to pass them."""
    token = _checking.set(False)
    try:
        yield
    finally:
        _checking.reset(token)


@one_at_a_time
def refuse_fault(name: str, find: Callable[..., str | None], *arguments: Any) -> None:
    """Raise an `InputError` with the fault that `find` gives, if it gives one in time."""
    if not _checking.get():
        return
    try:
        fault = within(_SECONDS, find, *arguments)
    except OutOfTime:
        said = f"{name} may be no distribution: the check of its definition ran out of its {_SECONDS:g} s"
        warnings.warn(said, NotCheckedWarning, stacklevel=4)
        return
    if fault:
        raise InputError(f"{name} is no distribution: {fault}")


def require_distribution(
    name: str,
    cdf: Expr,
    variable: Expr,
    params: Sequence[Param],
    support: Sequence[Expr],
    by_survival: bool = False,
    defective: bool = False,
) -> bool:
    """Whether the law is defective.

    Missing mass is mostly a slip in a constant. It is taken as meant if that is said, if the law is whole at
    other values, or if a survival function or a hazard levels off at a height that the parameters set.
    """
    shortfalls: list[_Shortfall | None] = []

    def find() -> str | None:
        if fault := find_fault(cdf, variable, params, support, shortfalls):
            return fault
        short = list(filter(None, shortfalls))
        varies = by_survival and any(abs(each.mass - short[0].mass) > _APART for each in short)
        whole_elsewhere = variable != G and len(short) < len(shortfalls)
        meant = not short or defective or varies or whole_elsewhere
        return None if meant else f"{short[0].fault}; if that is meant, add defective=True"

    refuse_fault(name, find)
    return defective or any(shortfalls)


def trial_points(params: Sequence[Param]) -> list[Point]:
    drawn = chain(points(params, _TYPICAL_POINTS), points(params, _WIDE_POINTS, _SPREAD, seed=1))
    # Without real parameters the same point is drawn again and again.
    return list({tuple(point.values()): point for point in drawn}.values())


def body_of(support: Sequence[Expr], point: Point, variable: Expr = x) -> list[Point]:
    """Points across the support, in order."""
    low, high = ends(support, point)
    return [{variable: place(position, low, high), **point} for position in _BODY]


def empty_support(support: Sequence[Expr], point: Point) -> str | None:
    low, high = ends(support, point)
    return None if low < high else f"its support, from {support[0]} to {support[1]}, is empty{where(point)}"


def find_fault(
    cdf: Expr,
    variable: Expr,
    params: Sequence[Param],
    support: Sequence[Expr],
    shortfalls: list[_Shortfall | None],
) -> str | None:
    """Why `cdf` is no distribution function, if a seeded search finds a reason.

    Mass that is missing at infinity is no reason. For each point it is added to `shortfalls`.
    """
    density = differentiate(cdf, variable)
    for point in trial_points(params):
        if empty := empty_support(support, point):
            return empty
        grid = body_of(support, point, variable)
        if fault := _density_fault(density, grid):
            return fault
        by_quadrature = cdf.has(sp.Integral)
        found = (_mass_fault if by_quadrature else _limit_fault)(cdf, variable, point, support)
        may_fall_short = variable == G or not ends(support, point)[1].is_finite()
        if isinstance(found, str) or (found and not may_fall_short):
            return found if isinstance(found, str) else found.fault
        shortfalls.append(found)
        if not by_quadrature and (
            fault := _value_fault(cdf, grid) or _jump_fault(cdf, variable, point, grid)
        ):
            return fault
    return None


def where(point: Point) -> str:
    return f" at {shown(point)}" if point else ""


def _density_fault(density: Expr, grid: list[Point]) -> str | None:
    if density.has(sp.Integral):
        density = sp.Mul(*(f for f in sp.Mul.make_args(density) if not f.has(sp.Integral)))
    for point in _centre_first(grid):
        value = rough(density, point, _SIGN_BITS)
        if value < 0:
            return f"its cdf is not monotone: it decreases, with slope {numeral(value)},{where(point)}"
    return None


def _centre_first(grid: list[Point]) -> list[Point]:
    return [grid[i] for i in sorted(range(len(grid)), key=lambda i: abs(_BODY[i]))]


def _value_fault(cdf: Expr, grid: list[Point]) -> str | None:
    values = [rough(cdf, point, _ORDER_BITS) for point in grid]
    for position, point, value in zip(_BODY, grid, values, strict=True):
        if value < 0 or value > 1:
            return f"its cdf is {numeral(value)}, outside [0, 1],{where(point)}"
        if not value.is_finite() and abs(position) < _CENTRE and _not_real(cdf, point):
            return f"its cdf is not a real number{where(point)}"
    for (_, before), (point, after) in pairwise(zip(grid, values, strict=True)):
        if after < before:
            return (
                f"its cdf is not monotone: it falls from {numeral(before)} to {numeral(after)}{where(point)}"
            )
    return None


def _jump_fault(cdf: Expr, variable: Expr, point: Point, grid: list[Point]) -> str | None:
    if (jump := find_jump(cdf, variable, point, [each[variable] for each in grid])) is None:
        return None
    at = where({variable: jump[0], **point})
    return f"its cdf jumps by {numeral(jump[1])}{at}; a law on the whole numbers is given by pmf="


def _not_real(cdf: Expr, point: Point) -> bool:
    """A nan ball may be mere loss of precision, so ask for the complex value."""
    value = cdf.xreplace({s: sp.Float(mpmath.mpf(arb(v).mid()), 50) for s, v in point.items()}).evalf(30)
    return bool(value.is_number and value.is_finite and abs(sp.im(value)) > _IMAGINARY * abs(value))


def _limit_fault(cdf: Expr, variable: Expr, point: Point, support: Sequence[Expr]) -> str | _Shortfall | None:
    low, high = ends(support, point)
    for side, target, end in ((-1, 0, support[0]), (1, 1, support[1])):
        values = [rough(cdf, {variable: place(side * far, low, high), **point}) for far in _TAIL]
        limit = _settled([value for value in values if value.rad() < _PRECISE], target)
        if limit is not None:
            fault = f"its cdf tends to {numeral(limit)}, not {target}, as {variable} -> {end}{where(point)}"
            return _shortfall(fault, limit) if target else fault
    return None


def _shortfall(fault: str, mass: Ball) -> str | _Shortfall:
    if not 0 < mass < 1:
        return fault
    return _Shortfall(f"{fault} (a defective law, of total mass {numeral(mass)})", float(mass))


def _settled(values: list[Ball], target: int) -> Ball | None:
    """The limit of the values, if they have come to rest away from the target."""
    if len(values) < 3:
        return None
    gap = abs(values[-1] - target)
    # A cdf that is still at its other end has yet to start moving.
    started = abs(values[-1] - (1 - target)) > _APART
    at_rest = abs(values[-1] - values[-2]) < _SETTLED * gap
    return values[-1] if gap > _NEGLIGIBLE and started and at_rest else None


def _mass_fault(cdf: Expr, variable: Expr, point: Point, support: Sequence[Expr]) -> str | _Shortfall | None:
    """The total mass of a law whose cdf has no closed form, by the trapezoid rule on the free scale."""
    (integral, *others) = cdf.atoms(sp.Integral)
    if others:
        return None
    variable, limits = integral.limits[0][0], ends(support, point)
    # A coarse rule is enough to show the mass 1.
    for nodes in (_FEW_NODES, _NODES):
        if (area := _area(integral.function, variable, point, limits, nodes)) is None:
            continue
        mass = rough(cdf.xreplace({integral: sp.Rational(area)}), point)
        if not abs(mass - 1) > _APART:
            return None
    if area is None:
        return None
    # The nodes may have passed over a narrow component of a mixture, which shows when it is taken alone.
    terms = sp.Add.make_args(sp.expand_mul(integral.function, deep=False)) if mass < 1 else ()
    if terms[1:] and any(_area(term, variable, point, limits) is None for term in terms):
        return None
    return _shortfall(f"its total mass is {numeral(mass)}, not 1,{where(point)}", mass)


def _area(
    body: Expr, variable: Expr, point: Point, limits: tuple[Ball, Ball], nodes: int = _NODES
) -> float | None:
    """None if the fine rule has not converged, or a rule has met no mass."""
    finite = [end.is_finite() for end in limits]

    def weighted(position: float) -> float:
        here, size = place(position, *limits), arb(position).exp()
        if all(finite):
            stretch = (limits[1] - limits[0]) * size / (1 + size) ** 2
        else:
            stretch = size if finite[0] else 1 / size if finite[1] else (size + 1 / size) / 2
        return float((rough(body, {variable: here, **point}) * stretch).mid())

    # The nodes thin out towards the ends, where a slow tail still holds mass.
    steps = [k / nodes for k in range(-_REACH * nodes, _REACH * nodes + 1)]
    terms = [weighted(math.sinh(s)) * math.cosh(s) / nodes for s in steps]
    fine, coarse = sum(terms), 2 * sum(terms[::2])
    converged = nodes < _NODES or abs(fine - coarse) < _AGREEMENT * abs(fine)
    return fine if converged and abs(terms[0] + terms[-1]) < _NEGLIGIBLE * abs(fine) else None
