"""Expressions at whose change of sign a series may stop converging.

They are only proposals: the survey keeps one after it has seen the claim hold and fail on its two sides.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

import sympy as sp

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.tails import integral_existence
from lawsmith.derivations.tails.asymptotic_series import Asymptotics
from lawsmith.derivations.tails.cases import Case, explore
from lawsmith.verification.reference.sums.collapse import TURN, Duty, Plan, is_infinite
from lawsmith.verification.reference.sums.factor_sizes import variables_of
from lawsmith.verification.reference.sums.planning import Planner
from lawsmith.verification.reference.sums.products import Product, distributed, linear, stirling_law, tidy

_SECONDS = 1.0
_MOST_INTEGRALS = 12


@dataclass(frozen=True)
class Conditions:
    #: A series converges only while these are at most 1 in absolute value.
    ratios: tuple[Expr, ...] = ()
    #: Exponents, shifted so that their sign decides.
    gaps: tuple[Expr, ...] = ()


@lru_cache(maxsize=512)
def conditions_of(planner: Planner, plan: Plan) -> Conditions:
    ratios: list[Expr] = []
    gaps = [quantity for need in plan.needs for quantity in need.positive]
    for duty in plan.duties:
        ratios += _ratios(duty)
        if duty.shape.a is not None and duty.shape.z.is_number:
            gaps += [duty.shape.order, duty.shape.order - 1]
    for limit in planner.limits:
        if limit[0] in plan.sealed and is_infinite(limit):
            for product in distributed(Product.of(planner.term), limit[0])[:4]:
                ratio, power = stirling_law(product, limit[0])
                ratios.append(ratio)
                gaps += [power + 1, power]
    return Conditions(_at_starts(planner, ratios), _at_starts(planner, _with_slopes(gaps)))


@lru_cache(maxsize=512)
def edge_gaps(planner: Planner, plan: Plan) -> tuple[Expr, ...]:
    """The gaps of the sums that were taken under an integral sign."""
    integrals = dict.fromkeys(found.xreplace({TURN: 1}) for duty in plan.duties for found in _majorants(duty))
    gaps = [gap for integral in islice(integrals, _MOST_INTEGRALS) for gap in existence_gaps(integral)]
    return _at_starts(planner, _with_slopes(gaps))


def _with_slopes(gaps: list[Expr]) -> list[Expr]:
    """A gap that is linear in an outer index keeps its sign if it starts so and does not fall."""
    lines = (linear(tidy(gap), index) for gap in gaps for index in variables_of(gap))
    return gaps + [line[0] for line in lines if line]


def _at_starts(planner: Planner, exprs: list[Expr]) -> tuple[Expr, ...]:
    found = (planner.restored(planner.at_starts(expr)) for expr in exprs)
    return tuple(dict.fromkeys(e for e in found if e.free_symbols and not e.has(sp.nan, sp.zoo)))


def _ratios(duty: Duty) -> list[Expr]:
    z = duty.shape.z.xreplace({TURN: 1})
    if duty.shape.a is None:
        return []
    if duty.span is None or not z.has(duty.span[0]):
        return [z]
    variable, low, high = duty.span
    return [*limits_at(z, variable, low, -1), *limits_at(z, variable, high, 1)]


def _majorants(duty: Duty) -> list[Expr]:
    """Integrals that converge where the series does."""
    shape = duty.shape
    if duty.span is None or not (duty.exchanged and shape.z.has(duty.span[0])):
        return []
    weight = shape.weight.split(duty.span[0])[0]
    if shape.a is None:
        bodies = [weight.expr * sp.exp(sign * shape.z) for sign in (1, -1)]
    elif shape.z.could_extract_minus_sign():
        bodies = [(weight * Product.of(1 + shape.z, 1 - shape.order)).expr]
    else:
        bodies = [(weight * Product.of(1 - shape.z, -shape.order)).expr]
    return [sp.Integral(body, duty.span) for body in bodies]


def existence_gaps(integral: Expr) -> list[Expr]:
    """The expressions whose signs decide whether an integral converges at its ends."""
    if integral.function.has(sp.Sum, sp.Integral):
        return []
    relations = sp.S(integral_existence(integral).finite).atoms(sp.core.relational.Relational)
    return sorted((relation.lhs - relation.rhs for relation in relations), key=str)


@lru_cache(maxsize=1024)
def limits_at(expr: Expr, variable: Expr, end: Expr, side: int) -> tuple[Expr, ...]:
    """The finite limits other than zero that `expr` has at an end, for one or another parameter value."""
    if end.is_finite is not False and not end.is_number:
        return (expr.xreplace({variable: end}),)

    def limit(case: Case) -> Expr:
        series = Asymptotics(case, variable, end, side)
        head = series.leading(series.of(expr))
        return head.coefficient if head and series.growth(head.monomial) == 0 else None

    try:
        leaves = [leaf for leaf in within(_SECONDS, explore, limit).leaves() if not leaf.case.values]
    except OutOfTime:
        return ()
    return tuple(dict.fromkeys(leaf.answer for leaf in leaves if isinstance(leaf.answer, sp.Expr)))
