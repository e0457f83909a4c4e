"""A parameter in terms of the law's mean or one of its quantiles, as regression on those needs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import sympy as sp
from flint import arb

from lawsmith.common.errors import InputError
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.parts import Component, params_of
from lawsmith.derivations.laws.probing import Point, ends, numeral, place, points, rough
from lawsmith.derivations.laws.symbols import Expr, Param, Value, exact, param, u, x
from lawsmith.derivations.laws.validation import refuse_fault, trial_points, where
from lawsmith.derivations.numerics import inverse

_SECONDS, _ERROR = 3.0, 1e-7
#: The positions in the old parameter's domain at which the new one must rise or fall with it.
_POSITIONS = (-40.0, -6.0, -2.1, -0.7, 0.2, 1.1, 2.4, 6.0, 40.0)
#: Under a very heavy tail, the scale that gives an ordinary quantile lies as far out as these.
_FAR = (-700.0, 700.0, -1e6, 1e6)


def by_quantile(name: str, law: Component, old: Param, new: str | Param, tau: Value) -> dict[Expr, Expr]:
    if law.is_discrete:
        raise InputError(f"the quantiles of {law.name} are whole numbers, and do not determine {old}")
    level, symbol = exact(tau, "tau"), _new(law, old, new)
    bounds = (level.lower, level.upper) if isinstance(level, Param) else (level, level)
    if not (all(end.is_comparable and 0 <= end <= 1 for end in bounds) and level not in (0, 1)):
        raise InputError(f"tau must lie between 0 and 1, and is {level}")
    quantile = law.quantile.xreplace({u: level})
    equations = [(law.cdf.xreplace({x: symbol}), level)]
    equations += [] if quantile.has(inverse.Inverse, sp.Piecewise) else [(quantile, symbol)]
    return _solved(name, law, old, symbol, equations, f"{level}-quantile")


def by_mean(name: str, law: Component, old: Param, new: str | Param, mean: Expr) -> dict[Expr, Expr]:
    if law.is_defective or mean.has(sp.Integral, sp.Sum):
        raise InputError(f"no closed form of the mean of {law.name} was found; by_quantile needs none")
    symbol = _new(law, old, new)
    return _solved(name, law, old, symbol, [(mean, symbol)], "mean")


def _new(law: Component, old: Param, new: str | Param) -> Param:
    """The new parameter, which lies inside the support."""
    symbol = new if isinstance(new, Param) else param(str(new), -sp.oo)
    if symbol.name in (p.name for p in law.params if p != old):
        raise InputError(f"{law.name} has a parameter {symbol} already")
    low, high = (
        far if end.has(old, sp.Piecewise) else end
        for end, far in zip(law.support, (-sp.oo, sp.oo), strict=True)
    )
    inside = sp.Max(symbol.bounds[0], low), sp.Min(symbol.bounds[1], high)
    return symbol if inside == symbol.bounds else symbol.between(*inside)


def _solved(
    name: str, law: Component, old: Param, new: Param, equations: list[tuple[Expr, Expr]], what: str
) -> dict[Expr, Expr]:
    """The old parameter in closed form, or else as the root of the first equation."""
    side, value = equations[0]
    if old == new:
        raise InputError(f"give the {what} another name than {old}")
    if not side.has(old):
        raise InputError(f"the {what} of {law.name} does not depend on {old}")
    others = params_of(*(p for p in law.params if p != old), new, value)
    refuse_fault(name, _fault, side - value, old, others, what, side - new.lower if what == "mean" else sp.oo)
    trials = list(points(others, 6, spread=2.0))
    with suppress(OutOfTime):
        for found in within(_SECONDS, list, _candidates(equations, old)):
            if all(_solves(found, side - value, old, at) for at in trials):
                return {old: found}
    first, last = (rough(side, {**trials[0], old: end}) for end in old.typical)
    sign = -1 if last < first else 1
    return {old: inverse.implicit_inverse(sign * side, old, sign * value, *old.bounds)}


def _candidates(equations: list[tuple[Expr, Expr]], old: Param) -> Iterator[Expr]:
    for side, value in equations:
        for form in dict.fromkeys([side, sp.expand_power_base(side), sp.powsimp(sp.factor(side))]):
            yield from inverse.candidates(form, old, value)


def _solves(found: Expr, gap: Expr, old: Param, point: Point) -> bool:
    value, (low, high) = rough(found, point, 80), ends(old.bounds, point)
    return bool(
        low < value < high and abs(rough(gap, {**point, old: value})) < _ERROR * (1 + abs(arb(value)))
    )


def _fault(gap: Expr, old: Param, others: tuple[Param, ...], what: str, room: Expr) -> str | None:
    """The gap must change its sign once as the old parameter crosses its domain.

    Where `room` is negative the formula is no mean of the law, as beyond the pole of a heavy tail's.
    """
    for point in trial_points(others):
        places = [place(position, *ends(old.bounds, point)) for position in _POSITIONS]
        signs = [
            (at, value > 0)
            for at in places
            if ((value := rough(gap, {**point, old: at})) > 0 or value < 0)
            and (room.has(sp.oo) or not rough(room, {**point, old: at}) < 0)
        ]
        changes = [at for (at, first), (_, second) in pairwise(signs) if first != second]
        if changes[1:]:
            return f"two values of {old}, either side of {numeral(changes[1])}, give its {what}{where(point)}"
        if len(signs) == len(places) and not changes:
            far = (rough(gap, {**point, old: place(each, *ends(old.bounds, point))}) for each in _FAR)
            if not any(value < 0 if signs[0][1] else value > 0 for value in far):
                return f"no value of {old} gives its {what}{where(point)}"
    return None
