"""Replacing sums by their closed forms, once for the whole domain of a claim."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import sympy as sp

from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.supports import hull
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.verification.reference.context import SumRule
from lawsmith.verification.reference.evaluator import evaluate
from lawsmith.verification.reference.features import is_infinite_series
from lawsmith.verification.reference.outcomes import Outcome, Point
from lawsmith.verification.reference.sums.collapse import Limit, SumPlan, depth_of
from lawsmith.verification.reference.sums.planning import Planner, planner_with
from lawsmith.verification.reference.sums.products import is_arithmetic
from lawsmith.verification.reference.sums.summation import THOROUGH
from lawsmith.verification.sampling import ranges
from lawsmith.verification.sampling.points import Space

_Known: TypeAlias = dict[Expr, ranges.Range]


@dataclass(frozen=True)
class Side:
    """One side of a claim, without the infinite sums that collapse for certain."""

    expr: Expr
    #: The sums that were collapsed inside an integrand, and must converge all along its range.
    guards: tuple[tuple[Planner, SumPlan], ...]

    def at(self, point: Point, digits: int, rule: SumRule) -> Outcome:
        doubts = (planner.objection(plan, planner.translated(point)) for planner, plan in self.guards)
        return next(filter(None, doubts), None) or evaluate(self.expr, point, digits, rule)


class ClosedClaim(NamedTuple):
    """A claim in which sums have given way to their closed forms, with the domain of the printed one."""

    claim: Claim
    space: Space
    lhs: Side
    rhs: Side
    #: Whether the printed sums are nested.
    nested: bool

    @property
    def is_free_of_sums(self) -> bool:
        return not any(depth_of(side.expr) or side.guards for side in (self.lhs, self.rhs))


def closed_claim(claim: Claim, space: Space) -> ClosedClaim:
    lhs, rhs = _side_of(claim.lhs, space), _side_of(claim.rhs, space)
    nested = max(depth_of(claim.lhs), depth_of(claim.rhs)) > 1
    return ClosedClaim(replace(claim, lhs=lhs.expr, rhs=rhs.expr), space, lhs, rhs, nested)


def _side_of(expr: Expr, space: Space) -> Side:
    known = ranges.of_symbols(space.axes)
    low, high = hull(space.support)
    # A range is open, and a discrete law takes its ends.
    known[x] = _between(
        low - sp.Rational(int(space.whole), 2), high + sp.Rational(int(space.whole), 2), known
    )
    guards: list[tuple[Planner, SumPlan]] = []
    return Side(_closed(expr, known, None, guards), tuple(guards))


def _between(low: Expr, high: Expr, known: _Known) -> ranges.Range:
    """What lies between two ends, whichever is the larger."""
    ends = [ranges.range_of(end, dict(known)) for end in (low, high) if not end.is_infinite]
    least = ranges.Range().low if low.is_infinite else min(end.low for end in ends)
    most = ranges.Range().high if high.is_infinite else max(end.high for end in ends)
    return ranges.Range((least[0], False), (most[0], False))


def _closed(expr: Expr, known: _Known, span: Limit | None, guards: list[tuple[Planner, SumPlan]]) -> Expr:
    if not expr.has(sp.Sum):
        return expr
    if isinstance(expr, sp.Sum) and is_infinite_series(expr):
        return _closed_sum(expr, known, span, guards)
    if isinstance(expr, sp.Integral) and span is None and [len(limit) for limit in expr.limits] == [3]:
        old, low, high = expr.limits[0]
        if low is not sp.oo and high is not -sp.oo:
            inside = _between(low, high, known)
            new = sp.Dummy(old.name, real=True, positive=inside.side() > 0 or None)
            span, known = (new, low, high), {**known, new: inside}
            return sp.Integral(_closed(expr.function.xreplace({old: new}), known, span, guards), span)
    if is_arithmetic(expr):
        return expr.func(*(_closed(arg, known, span, guards) for arg in expr.args))
    return expr


def _closed_sum(node: Expr, known: _Known, span: Limit | None, guards: list[tuple[Planner, SumPlan]]) -> Expr:
    unsigned = (symbol for symbol in node.free_symbols if not symbol.is_positive and symbol in known)
    planner = planner_with(node, frozenset(s for s in unsigned if known[s].side() > 0), THOROUGH)
    known = {**known, **{alias: known[symbol] for symbol, alias in planner.aliases.items()}}
    for index, low, _ in planner.limits[::-1]:
        known[index] = ranges.Range(ranges.range_of(low, known).low)
    plan = planner.plain
    needed = (quantity for assumption in plan.assumptions for quantity in assumption.positive)
    if plan.depth or not all(ranges.range_of(quantity, known).side() > 0 for quantity in needed):
        return node
    binomial = [check for check in plan.checks if check.shape.a is not None]
    ratios = (ranges.range_of(_factored(check.shape.z), known) for check in binomial)
    if not all(ratio.side(1) < 0 < ratio.side(-1) for ratio in ratios):
        if span is None:
            return node
        checks = tuple(replace(check, span=span, exchanged=False) for check in binomial)
        guards.append((planner, SumPlan(plan.expr, checks)))
    return planner.restored(plan.expr)


def _factored(z: Expr) -> Expr:
    """Ranges see the sign of w*(1 - a), but not that of w - w*a."""
    z = z.replace(sp.Pow, lambda base, exponent: sp.Pow(base, sp.factor(exponent)))
    return z.replace(sp.exp, lambda argument: sp.exp(sp.factor_terms(argument)))
