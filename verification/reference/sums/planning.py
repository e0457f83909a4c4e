"""The plans for a sum at a point. Planning is symbolic and slow, so points share it where they can."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TypeAlias

import sympy as sp
from flint import acb, ctx

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.inverse import Inverse
from lawsmith.verification.reference.context import SumRule
from lawsmith.verification.reference.features import shared_dummy
from lawsmith.verification.reference.outcomes import Diverges, NoValue, Point, Undefined, Unknown
from lawsmith.verification.reference.sums.collapse import PHASE, Limit, SumPlan, hoisted, plan, renamed
from lawsmith.verification.reference.sums.convergence_checks import objection
from lawsmith.verification.reference.sums.factor_sizes import PRECISION, PointValues
from lawsmith.verification.reference.sums.iterated import screened
from lawsmith.verification.reference.sums.products import indices_in

#: Plans, each with the answers of the guide that led to it.
_Answered: TypeAlias = list[tuple[dict[Expr, int | None], SumPlan]]

#: A kernel raises an exponent by at most this much, since each unit adds a factor to every term.
_MOST_LIFTS = 6
#: The terms that a quick look at the printed sum may use.
_SCREENING_TERMS = 5000
_BINDING = (sp.Sum, sp.Integral, sp.Product)


@lru_cache(maxsize=1024)
def with_constants(node: Expr) -> tuple[Expr, Mapping[Expr, Expr]]:
    """`node` with a symbol for each costly part that is the same in every term, and those parts."""
    parts: dict[Expr, Expr] = {}

    def replaced(expr: Expr, bound: frozenset[Expr]) -> Expr:
        if isinstance(expr, (*_BINDING, Inverse)) and expr is not node and not expr.free_symbols & bound:
            return parts.setdefault(expr, shared_dummy(f"constant{len(parts)}"))
        if isinstance(expr, Inverse) or not expr.has(*_BINDING, Inverse):
            return expr
        if isinstance(expr, _BINDING):
            bound |= set(expr.variables)
        return expr.func(*(replaced(arg, bound) for arg in expr.args))

    return replaced(node, frozenset()), {symbol: part for part, symbol in parts.items()}


@lru_cache(maxsize=1024)
def outer_cases(node: Expr) -> Expr | None:
    """A case distinction in a sum that takes the same branch in every term, if it has one."""
    found = (part for part in sp.preorder_traversal(node) if isinstance(part, sp.Piecewise))
    free = node.free_symbols - {index for part in node.atoms(*_BINDING) for index in part.variables}
    return next((part for part in found if all(case.cond.free_symbols <= free for case in part.args)), None)


@lru_cache(maxsize=1024)
def in_case(node: Expr, place: int) -> Expr:
    """`node` with one branch of its `outer_cases`, which may then collapse."""
    cases = outer_cases(node)
    assert cases is not None
    return node.xreplace({cases: cases.args[place].expr})


@lru_cache(maxsize=1024)
def with_outer_indices_fixed(node: Expr) -> tuple[Expr, Mapping[Expr, Expr]]:
    """A sum inside a function in another's term has that one's index as a constant, under a new symbol."""
    fixed = {index: sp.Dummy(index.name, **index.assumptions0) for index in indices_in(node)}
    return node.xreplace(fixed), fixed


@lru_cache(maxsize=256)
def _positive(symbol: Expr) -> Expr:
    return sp.Dummy(symbol.name, positive=True, integer=symbol.is_integer)


class Planner:
    """One sum, for points at which the same symbols are positive. Powers can be split only of those."""

    def __init__(self, node: Expr, positive: frozenset[Expr], sums: SumRule) -> None:
        self.sums = sums
        self.aliases = {symbol: _positive(symbol) for symbol in positive}
        self.node = renamed(node.xreplace(self.aliases))
        self._known: tuple[_Answered, _Answered] = ([], [])
        self._screened: tuple[Point | None, Diverges | Undefined | None] = None, None

    def translated(self, point: Point) -> Point:
        aliased = {alias: point.values[symbol] for symbol, alias in self.aliases.items()}
        return point.moved({**aliased, PHASE: Fraction(1)})

    def restored(self, expr: Expr) -> Expr:
        return expr.xreplace({PHASE: sp.S.One, **{alias: symbol for symbol, alias in self.aliases.items()}})

    @cached_property
    def printed(self) -> Expr:
        return hoisted(self.node)

    @cached_property
    def plain(self) -> SumPlan:
        return plan(self.node, None)

    def plans(self, point: Point) -> list[SumPlan]:
        """The plans worth trying at a translated point, cheapest to evaluate first."""
        found = [self.plain]
        if self.plain.depth and (guided := self._guided(point, False)).depth < self.plain.depth:
            found.append(guided)
        # A change of order is slow to plan, and cannot help a sum that visibly diverges.
        hopeful = found[-1].depth > 1 and not isinstance(self.fault(point), Diverges)
        if hopeful and (crossed := self._guided(point, True)).depth < found[-1].depth:
            found.append(crossed)
        return sorted(found, key=_cost)

    def objection(self, plan: SumPlan, point: Point) -> Diverges | Unknown | None:
        return objection(plan, PointValues(point, self.sums))

    def fault(self, point: Point) -> Diverges | Undefined | None:
        """What a quick look at the printed sum finds wrong with it."""
        if self._screened[0] is not point:
            self._screened = point, screened(self.printed, point, _SCREENING_TERMS, self.sums)
        return self._screened[1]

    def _guided(self, point: Point, crossing: bool) -> SumPlan:
        here = PointValues(point, self.sums)
        for asked, known in self._known[crossing]:
            if all(self._lifts(quantity, here) == lifts for quantity, lifts in asked.items()):
                return known
        answers: dict[Expr, int | None] = {}
        made = plan(self.node, lambda part: answers.setdefault(part, self._lifts(part, here)), crossing)
        self._known[crossing].append((answers, made))
        return made

    @cached_property
    def limits(self) -> tuple[Limit, ...]:
        """Of all its sums, innermost first."""
        sums = (node for node in sp.postorder_traversal(self.node) if isinstance(node, sp.Sum))
        return tuple(dict.fromkeys(tuple(limit) for node in sums for limit in node.limits))

    @cached_property
    def term(self) -> Expr:
        """The summand, with the summation signs inside it dropped."""
        return self.node.replace(lambda node: isinstance(node, sp.Sum), lambda node: node.function)

    def at_starts(self, expr: Expr) -> Expr:
        for index, low, _ in self.limits:
            expr = expr.xreplace({index: low})
        return expr

    def _lifts(self, quantity: Expr, here: PointValues) -> int | None:
        try:
            with ctx.workprec(PRECISION):
                value = float(acb(here.value(self.at_starts(quantity), {})).real)
        except NoValue:
            return None
        return max(0, math.floor(-value) + 1) if value > -_MOST_LIFTS else None


def _cost(made: SumPlan) -> float:
    """An integral in each term costs a little more than another sum."""
    return made.depth + (1.5 if made.depth and any(check.span for check in made.checks) else 0)


planner_with = lru_cache(maxsize=512)(Planner)


def planner_for(node: Expr, point: Point, sums: SumRule) -> Planner:
    unsigned = (symbol for symbol in node.free_symbols if not symbol.is_positive)
    values = {symbol: point.values.get(symbol, 0) for symbol in unsigned}
    positive = frozenset(s for s, v in values.items() if not isinstance(v, acb) and v > 0)
    return planner_with(node, positive, sums)
