"""Checks of the reference values themselves, by routes that do not share their faults.

Each function gives an objection in words, or None. A route that cannot be followed at a point raises none.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

import sympy as sp
from flint import arb, ctx

from lawsmith.common.messages import Digits, Message, Symbol
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.limits import NO_LIMIT
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.quantities import Quantities
from lawsmith.derivations.laws.symbols import Expr, u, x
from lawsmith.derivations.numerics.inverse import Inverse
from lawsmith.derivations.numerics.plain import Pole
from lawsmith.derivations.numerics.programs import Unsupported
from lawsmith.derivations.tails import integral_existence
from lawsmith.verification.numeric.comparison import numeral
from lawsmith.verification.reference import features
from lawsmith.verification.reference.context import Context
from lawsmith.verification.reference.evaluator import evaluate, holds, real_value
from lawsmith.verification.reference.integrals import IntegralNode
from lawsmith.verification.reference.nodes import program
from lawsmith.verification.reference.outcomes import Ball, Diverges, NoValue, Outcome, Point, Value
from lawsmith.verification.reference.sums.summation import THOROUGH
from lawsmith.verification.reference.tanh_sinh import TanhSinh
from lawsmith.verification.sampling.points import Space, free_symbols

#: The digits of a check. Two routes conflict if they differ in more than the last three of them.
DIGITS, _SLACK = 10, 1000
#: CPU seconds for one integral's second quadrature, and for a symbolic limit or tail.
_QUADRATURE_SECONDS, _SYMBOLIC_SECONDS = 5.0, 1.5
#: Finite differences take these steps, relative to the value, on values of so many digits.
_STEPS, _DIFFERENCE_DIGITS = (Fraction(1, 2**80), Fraction(1, 2**120)), 60
#: The log odds at which the density is checked if the claim has no x.
_LEVELS = (-2.0, 0.3, 2.0)
_MOST_COMPONENTS = 6
_TWO_QUADRATURES = "two quadratures of one integral give {a} and {b}"


def objection(space: Space, sides: Sequence[Expr], point: Point, digits: int) -> str | None:
    """Why a failure at this point cannot be trusted: the law's functions conflict, or two routes do."""
    law = space.model if isinstance(space.model, Model) else None
    of_law = _law_objections(space, law, point) if law else iter(())
    of_sides = (repeated(side, point, digits, lambda _: law) for side in sides)
    return next(filter(None, of_law), None) or next(filter(None, of_sides), None)


def _conflict(first: Ball, second: Ball, digits: int = DIGITS) -> bool:
    with ctx.workprec(256):
        size = max(abs(first).mid(), abs(second).mid())
        return bool(abs(first - second) > _SLACK * (first.rad() + second.rad() + size * arb(10) ** -digits))


def _shown(value: Outcome | Ball) -> Digits:
    return Digits(numeral(value if isinstance(value, Outcome) else Value(value), DIGITS))


def mass_objection(law: Quantities, point: Point) -> str | None:
    """The quadrature or the summation that gives the law's means must give it its whole mass."""
    if not (features.is_closed(law.pdf) and features.is_closed(law.mass)):
        return None
    found, whole = evaluate(law.expectation(1), point, DIGITS), real_value(law.mass, point, DIGITS + 2)
    if whole is not None and (
        isinstance(found, Diverges) or (isinstance(found, Value) and _conflict(found.ball, whole))
    ):
        said = "the sum of the masses" if law.is_discrete else "the integral of the density"
        shown = _shown(whole) if law.is_defective else "1"
        return Message(f"{said} comes out as {{mass}}, not {{whole}}", mass=_shown(found), whole=shown)
    return None


def takes_mean(law: Quantities, side: Expr) -> bool:
    """Whether a side rests on the route that `mass_objection` checks."""
    if law.is_discrete:
        return any(map(features.is_infinite_series, features.parts(side)))
    return bool(side.has(sp.Integral))


def quantile_objection(law: Quantities, point: Point, level: Fraction) -> str | None:
    """A closed quantile must be real, and the cdf must take it back to its level."""
    if law.is_discrete or law.quantile.has(Inverse):
        return None
    found = evaluate(law.quantile, point.moved({u: level}), _DIFFERENCE_DIGITS)
    if not isinstance(found, Value):
        return None
    if not found.is_real:
        return "the closed form of the quantile is not real"
    tail, wanted = (law.cdf, level) if 2 * level < 1 else (law.sf, 1 - level)
    back = evaluate(tail, point.moved({x: found.ball.real}), DIGITS)
    if isinstance(back, Value) and _conflict(back.ball, arb(float(wanted))):
        return "the closed form of the quantile does not invert the cdf"
    return None


def _law_objections(space: Space, law: Model, point: Point) -> Iterator[str | None]:
    if any(takes_mean(law, side) for side in space.exprs):
        yield mass_objection(law, point)
    if not features.is_closed(law.cdf):
        return
    if law.is_discrete:
        at = Point({x: next((row[x] for row in point.sample), Fraction(0)), **point.values})
        if x in point.values or point.sample:
            mass, step = (real_value(each, at, DIGITS + 2) for each in (law.pdf, law.at_least - law.sf))
            if mass is not None and step is not None and _conflict(mass, step):
                yield "the mass is not the step of the cdf"
        return
    places = [row[x] for row in point.sample[:1]] or ([point.values[x]] if x in point.values else [])
    if not places:
        level = point.values.get(u)
        for each in [level] if isinstance(level, Fraction) else [Fraction(k, 8) for k in (1, 4, 7)]:
            yield quantile_objection(law, point, each)
        finder = space.finder(point)
        places = [place for level in _LEVELS if finder and (place := finder.at(level)) is not None]
    for at in (Point({**point.values, x: place}) for place in places):
        upper = (below := real_value(law.cdf, at, 2)) is not None and below > 0.5
        if _is_no_slope(law.pdf, -law.sf if upper else law.cdf, x, at):
            yield "the density is not the slope of the cdf"
        for symbol in law.params if point.sample else ():
            if _is_no_slope(differentiate(law.logpdf, symbol), sp.log(law.pdf), symbol, at):
                yield Message(
                    "the score for {name} is not the slope of the log density", name=Symbol(symbol.name)
                )


def _is_no_slope(slope: Expr, of: Expr, symbol: Expr, point: Point) -> bool:
    """Whether central differences at two steps agree with each other, and not with the derivative."""
    centre = point.values[symbol]
    if not isinstance(centre, Fraction) or not features.is_closed(slope):
        return False
    if (derived := real_value(slope, point, DIGITS + 2)) is None:
        return False
    found = []
    for step in (share * (abs(centre) or 1) for share in _STEPS):
        low, high = (
            real_value(of, point.moved({symbol: centre + s}), _DIFFERENCE_DIGITS) for s in (-step, step)
        )
        if low is None or high is None:
            return False
        with ctx.workprec(512):
            found.append((high - low) * step.denominator / (2 * step.numerator))
        if not _conflict(derived, found[-1]):
            return False
    # At a kink the difference is the mean of two slopes, and the derivative is either.
    kinks = (gap for node in features.parts(of) for gap in features.switches(node))
    return not _conflict(*found) and all(holds(sp.Ne(gap, 0, evaluate=False), point) for gap in kinks)


def _integrals_and_limits(expr: Expr, point: Point) -> Iterator[Expr]:
    """Without those of a case that does not apply at the point, where they need have no value."""
    for node in features.parts(expr, (sp.Sum, sp.Product, sp.Limit, sp.Piecewise)):
        if isinstance(node, sp.Integral | sp.Limit):
            yield node
        for formula, when in node.args if isinstance(node, sp.Piecewise) else ():
            applies = holds(when, point) if free_symbols(when) <= point.values.keys() else None
            if applies is not False:
                yield from _integrals_and_limits(formula, point)
            if applies:
                break


def repeated(
    expr: Expr, point: Point, digits: int, law_of: Callable[[Expr], Quantities | None]
) -> str | None:
    """Each integral and limit that has a value of its own at the point, by a second route."""
    for node in dict.fromkeys(_integrals_and_limits(expr, point)):
        if not free_symbols(node) <= point.values.keys():
            continue
        first = evaluate(node, point, digits + 2)
        routes = [partial(_limit_objection, node, first, point)]
        if isinstance(node, sp.Integral):
            timed = partial(within, _QUADRATURE_SECONDS)
            routes = [
                partial(timed, _integral_objection, node, first, point, digits, law_of(node)),
                partial(timed, _mixture_objection, node, first, point, digits),
            ]
        for route in routes:
            with suppress(NoValue, Pole, Unsupported, OutOfTime):
                if found := route():
                    return found
    return None


def _integral_objection(
    integral: Expr, first: Outcome, point: Point, digits: int, law: Quantities | None
) -> str | None:
    if not isinstance(first, Value | Diverges):
        return None
    node, context = IntegralNode(integral, program), Context(digits, THOROUGH, point.sample)
    if isinstance(first, Diverges):
        with ctx.workprec(context.precision):
            smooth = len(node.range.pieces(dict(point.known), context)[0]) == 2 and not node.nested
        if smooth and holds(within(_SYMBOLIC_SECONDS, integral_existence, integral).finite, point):
            return "an integral seems to diverge, but the orders of its tails say that it converges"
        return None
    if law is not None and not (
        free_symbols(sp.Tuple(law.cdf, *law.support)) <= {x, *point.values} and not law.is_discrete
    ):
        law = None
    cuts: Sequence[Ball] = ()
    for last in (False, True):
        second = TanhSinh(node, point.known, context, law).integral(cuts)
        if not _conflict(first.ball, second, digits):
            return None
        if not last:
            # It may be the second route that has missed a peak.
            with ctx.workprec(context.precision):
                cuts = node.peaks(point.known, context)
    return Message(_TWO_QUADRATURES, a=_shown(first), b=_shown(second))


def _mixture_objection(integral: Expr, first: Outcome, point: Point, digits: int) -> str | None:
    """Term by term, since one component's peak may lie where another hides it from both rules."""
    if not (isinstance(first, Value) and features.is_closed(integral.function)):
        return None
    variable, factors = integral.limits[0][0], sp.Mul.make_args(integral.function)
    sums = (f for f in factors if f.is_Add and sum(term.has(variable) for term in f.args) > 1)
    mixed = max(sums, key=sp.count_ops, default=None)
    if mixed is None or len(mixed.args) > _MOST_COMPONENTS:
        return None
    rest, apart = sp.Mul(*(factor for factor in factors if factor != mixed)), arb(0)
    for term in mixed.args:
        found = evaluate(sp.Integral(rest * term, *integral.limits), point, digits + 2)
        if not isinstance(found, Value):
            return None
        with ctx.workprec(256):
            apart += found.ball
    conflict = _conflict(first.ball, apart, digits)
    return Message(_TWO_QUADRATURES, a=_shown(first), b=_shown(apart)) if conflict else None


def _limit_objection(limit: Expr, first: Outcome, point: Point) -> str | None:
    exact = point.rationals
    body, variable, target, direction = limit.args
    exact.pop(variable, None)
    if not isinstance(first, Value | Diverges) or body.has(*features.BINDERS, sp.Piecewise):
        return None
    try:
        arguments = (body.xreplace(exact), variable, target.xreplace(exact), str(direction))
        symbolic = within(_SYMBOLIC_SECONDS, sp.limit, *arguments)
    except NO_LIMIT:
        return None
    if not symbolic.is_number or symbolic.has(sp.Limit, sp.AccumBounds, sp.nan, sp.zoo):
        return None
    second = evaluate(symbolic, Point({}), DIGITS + 2)
    if isinstance(first, Value) and isinstance(second, Value):
        differ = _conflict(first.ball, second.ball)
    else:
        differ = isinstance(second, Value | Diverges) and type(first) is not type(second)
    return (
        Message("two routes to one limit give {a} and {b}", a=_shown(first), b=_shown(second))
        if differ
        else None
    )
