"""Seeded points in a model's domain, and rough values there, for checks that need no proof."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import mpmath
import sympy as sp
from flint import arb, ctx

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.domains import in_order_of_bounds, margins
from lawsmith.derivations.laws.symbols import Expr, Param, names_of, param
from lawsmith.derivations.numerics.balls import Ball, NoClosedForm, precise

Point = dict[Expr, Any]

#: The precision of a support's ends, and the most that is added to keep a far position apart from them.
_END_BITS = 3000
#: The relative radius given to sympy's 15-digit value of what has no closed form.
_ESTIMATE_ERROR = 1e-8
#: Draws of the parameters before their bounds are taken to leave no room.
_MOST_DRAWS = 200
#: A point is made with a little more than the precision of a double, and a message shows a little less.
_STEP_BITS, _POINT_BITS, _SHOWN_DIGITS = 64, 80, 12


def draw(symbol: Param, rng: random.Random, spread: float = 1.0) -> float:
    """A value of three digits from the typical range, widened `spread` times on an unconstrained scale."""
    low, high = float(symbol.lower), float(symbol.upper)
    if symbol.integer:
        return float(rng.randint(math.ceil(symbol.typical[0]), math.floor(symbol.typical[1])))
    first, last = (_free(end, low, high) for end in symbol.typical)
    position = (first + last) / 2 + spread * (last - first) * (rng.random() - 0.5)
    value = float(place(position, low, high, linear=True).mid())
    short = float(f"{value:.3g}")
    return short if low < short < high else value


def _free(value: float, low: float, high: float) -> float:
    above = math.log(value - low) if math.isfinite(low) else 0.0
    below = math.log(high - value) if math.isfinite(high) else 0.0
    return above - below if math.isfinite(low) or math.isfinite(high) else value


def place(position: float, low: Any, high: Any, linear: bool = False) -> Ball:
    """The exact point of (low, high) at a position on the real line; far positions lie near the ends."""
    low, high = arb(low), arb(high)
    with ctx.workprec(_STEP_BITS):
        step = arb(position).exp().mid()
    if not (low.is_finite() or high.is_finite()):
        return arb(position) if linear else ((step - 1 / step) / 2).mid()
    # The point lies exp(-|position|) from an end, and each unit of that exponent takes 1.44 bits.
    with ctx.workprec(_POINT_BITS + min(int(1.5 * abs(position)), _END_BITS)):
        if low.is_finite() and high.is_finite():
            return (low + (high - low) * step / (1 + step)).mid()
        return (low + step if low.is_finite() else high - 1 / step).mid()


def drawn(params: Sequence[Param], rng: random.Random, spread: float = 1.0) -> Point:
    """A value for each parameter. One whose bounds hold others is drawn between their values."""
    point: Point = {}
    for _ in range(_MOST_DRAWS):
        point = {}
        for symbol in in_order_of_bounds(params):
            if symbol.bounded_by and symbol.bounded_by <= point.keys():
                known = {other: sp.Rational(str(value)) for other, value in point.items()}
                low, high = (end.xreplace(known) for end in symbol.bounds)
                if not (low.is_comparable and high.is_comparable and low < high):
                    break
                point[symbol] = draw(param(symbol.name, low, high, symbol.integer), rng, spread)
            else:
                point[symbol] = draw(symbol, rng, spread)
        else:
            return {symbol: point[symbol] for symbol in params}
    raise InputError(f"no values of {names_of(params)} were found that meet their bounds")


def points(params: Sequence[Param], count: int, spread: float = 1.0, seed: int = 0) -> Iterator[Point]:
    rng = random.Random(seed)
    for _ in range(count):
        yield drawn(params, rng, spread)


def admits(point: Mapping[Expr, Any]) -> bool:
    """Whether the values meet the bounds that hold other parameters."""
    return all(rough(gap, point) > 0 for gap in margins(point))


def ends(support: Sequence[Expr], point: Mapping[Expr, Any]) -> tuple[Ball, Ball]:
    low, high = (_end(end, point) for end in support)
    return low, high


def _end(end: Expr, point: Mapping[Expr, Any]) -> Ball:
    if isinstance(end, sp.Piecewise):
        case = sp.Piecewise(*((i, when) for i, (_, when) in enumerate(end.args)), evaluate=False)
        return _end(end.args[int(float(precise(case, point)))].expr, point)
    return arb(float(end)) if end.is_infinite else precise(end, point, _END_BITS)


def rough(expr: Expr, point: Mapping[Expr, Any], bits: int = 40) -> Ball:
    """A ball around `expr`. Without a closed form it is an estimate, with a generous radius."""
    try:
        return precise(expr, point, bits)
    except NoClosedForm:
        if expr.has(sp.Derivative, sp.Subs):
            return arb("nan")
        numbers = {symbol: sp.Float(mpmath.mpf(arb(value).mid()), 30) for symbol, value in point.items()}
        value = expr.xreplace(numbers).evalf(15)
        if not (value.is_Number and value.is_finite):
            return arb("nan")
        return arb(float(value), _ESTIMATE_ERROR * (1 + abs(float(value))))


def shown(point: Mapping[Expr, Any]) -> str:
    return ", ".join(f"{symbol} = {numeral(value)}" for symbol, value in point.items())


def numeral(value: Any) -> str:
    return str(mpmath.nstr(mpmath.mpf(arb(value).mid()), _SHOWN_DIGITS)).removesuffix(".0")
