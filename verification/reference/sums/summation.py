"""The outcome of an infinite sum at a point: collapsed where it can be, else taken term by term."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import dataclass, replace
from fractions import Fraction

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.outcomes import Ball, Diverges, Outcome, Point, Undefined, Unknown, Value
from lawsmith.verification.reference.precision import outcome_at, truth_at
from lawsmith.verification.reference.sums.growth import size_of
from lawsmith.verification.reference.sums.iterated import Budget, iterated
from lawsmith.verification.reference.sums.planning import (
    Planner,
    in_case,
    outer_cases,
    planner_for,
    with_constants,
    with_outer_indices_fixed,
)

#: Digits that the constants inside a sum get beyond those asked of the sum.
_GUARD = 6
#: An integrand is evaluated hundreds of times, so a sum inside it gets fewer terms.
_TERMS_IN_AN_INTEGRAND = 2e4
#: Quadrature reaches arguments with logarithms beyond this, at which no series can be added up.
_LARGEST_LOG = 2e4
_REMEMBERED = 512

_recent: OrderedDict[Hashable, tuple[int, float, Outcome]] = OrderedDict()


@dataclass(frozen=True)
class Summation:
    """A `SumRule` that evaluates at most about `terms` terms of one sum."""

    terms: float
    #: The terms of each sum that are added as they are. Another count gives an independent estimate.
    head: int = 0

    def __call__(self, node: Expr, point: Point, digits: int) -> Outcome:
        values = [(symbol, point.values.get(symbol)) for symbol in node.free_symbols]
        if point.sample or not all(isinstance(value, Fraction | int) for _, value in values):
            # This is one of many places in an integrand.
            return replace(self, terms=min(self.terms, _TERMS_IN_AN_INTEGRAND))._outcome(node, point, digits)
        key = (node, self.head, frozenset(values))
        if key not in _recent or not self._answers(*_recent[key], digits):
            _recent[key] = digits, self.terms, self._outcome(node, point, digits)
            if len(_recent) > _REMEMBERED:
                _recent.popitem(last=False)
        return _recent[key][2]

    def _answers(self, asked: int, terms: float, known: Outcome, digits: int) -> bool:
        """Whether this rule would find nothing else than `known`. Verdicts must not depend on history."""
        if isinstance(known, Diverges | Undefined):
            return terms <= self.terms
        short = isinstance(known, Unknown) or 0 < known.digits < asked - 2
        return terms == self.terms and (digits == asked or (short and digits > asked))

    def _outcome(self, node: Expr, point: Point, digits: int) -> Outcome:
        prepared = self.prepared(node, point, digits)
        if not isinstance(prepared, tuple):
            return prepared
        planner, point = prepared
        budget = Budget(self.terms)
        for plan in planner.plans(point):
            if plan.depth > 1 and isinstance(fault := planner.fault(point), Diverges):
                return fault
            if (doubt := planner.objection(plan, point)) is None:
                if plan.remaining:
                    found = iterated(plan.expr, point, digits, budget, THOROUGH, self.head)
                else:
                    found = outcome_at(plan.expr, point, digits, THOROUGH)
                # A rewriting may have poles of its own, so only the printed sum can be undefined.
                diverges = isinstance(found, Diverges) and plan.decisive and plan.remaining
                if isinstance(found, Value) or diverges:
                    return found
            elif isinstance(doubt, Diverges):
                return doubt
            elif fault := planner.fault(point):
                return fault
        return iterated(planner.printed, point, digits, budget, THOROUGH, self.head)

    def prepared(self, node: Expr, point: Point, digits: int) -> tuple[Planner, Point] | Outcome:
        """The sum's planner and the point in its symbols, or why a constant in the sum has no value."""
        if not node.free_symbols <= point.values.keys():
            return Unknown("the sum depends on a bound variable")
        if not all(_is_moderate(point.values[symbol]) for symbol in node.free_symbols):
            return Unknown("an argument of the sum is too large or too small")
        node, fixed = with_outer_indices_fixed(node)
        point = point.moved({symbol: point.values[index] for index, symbol in fixed.items()})
        node, constants = with_constants(self._in_its_case(node, point))
        for symbol, part in constants.items():
            found = outcome_at(part, point, digits + _GUARD, self)
            if not isinstance(found, Value):
                return Diverges(found.reason) if isinstance(found, Diverges) else found
            point = point.moved({symbol: found.ball})
        planner = planner_for(node, point, THOROUGH)
        return planner, planner.translated(point)

    def _in_its_case(self, node: Expr, point: Point) -> Expr:
        while (cases := outer_cases(node)) is not None:
            truths = ((place, truth_at(case.cond, point, self)) for place, case in enumerate(cases.args))
            place, truth = next((pair for pair in truths if pair[1] is not False), (0, None))
            if not truth:
                break
            node = in_case(node, place)
        return node


def _is_moderate(value: Ball) -> bool:
    exact = isinstance(value, Fraction | int) or value == 0
    return exact or (value.is_finite() and abs(size_of(value)) < _LARGEST_LOG)


#: The rule unless a caller is in a hurry, and for any sum that is met inside the terms of another.
THOROUGH = Summation(2e6)
