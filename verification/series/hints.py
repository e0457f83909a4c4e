"""Where to look for the edge of the region in which a claim about series holds.

A gap is an expression at whose change of sign a series may stop converging. Gaps are only proposals: the
survey keeps one after it has seen the claim hold and fail on its two sides.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import islice

import sympy as sp

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.symbols import Expr, G, x
from lawsmith.derivations.tails import integral_existence
from lawsmith.derivations.tails.asymptotic_series import Asymptotics
from lawsmith.derivations.tails.cases import Case, explore
from lawsmith.verification.reference.features import parts
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.reference.sums.collapse import PHASE, ConvergenceCheck, SumPlan, is_infinite
from lawsmith.verification.reference.sums.factor_sizes import variables_of
from lawsmith.verification.reference.sums.planning import Planner
from lawsmith.verification.reference.sums.products import Factors, distributed, linear, stirling_law, tidy
from lawsmith.verification.sampling.points import Space, sign_at

#: Limits and tails are derived symbolically, which is slow: CPU seconds for a limit, and the most integrals.
_SECONDS, _MOST_INTEGRALS = 1.0, 12
#: Steps on the variable's unbounded scale.
_TOWARDS_AN_END = (0.5, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512)


def _gap(ratio: Expr, sign: int) -> Expr:
    """Zero where the ratio is 1 or -1. It is cleared of fractions, so that the region reads well."""
    top, bottom = sp.fraction(ratio)
    return bottom + sign * top


class SeriesBoundaries:
    """The boundaries at which the sums or the integrals of a claim may stop converging."""

    def __init__(self, claim: Claim, space: Space, plans: Sequence[tuple[Planner, SumPlan]]) -> None:
        self._claim, self._space, self._plans = claim, space, plans
        self.variable = x if x in space.movable else G
        #: Whether `worst` has had to move a point.
        self.moved = False
        #: Whether `gaps` last left out the costly candidates.
        self.abridged = False

    def gaps(self, thorough: Callable[[], bool]) -> Iterator[Expr]:
        """The candidates, with those that need the orders of integrands only if `thorough()` by then."""
        self.abridged = not thorough()
        yield from (gap for gap, _, _ in self.uniform)
        for planner, plan in self._plans:
            ratios, exponents = _conditions_of(planner, plan)
            yield from (_gap(ratio, sign) for ratio in ratios for sign in (1, -1))
            yield from exponents
            yield from () if self.abridged else _edge_gaps(planner, plan)
        for node in () if self.abridged else parts(sp.Tuple(self._claim.lhs, self._claim.rhs)):
            yield from _existence_gaps(node) if isinstance(node, sp.Integral) else ()

    @property
    def margins(self) -> list[Expr]:
        """The gaps that are quick to find, with their fractions, so that their sizes can be compared."""
        found: list[Expr] = []
        for planner, plan in self._plans:
            ratios, exponents = _conditions_of(planner, plan)
            found += [*(1 + sign * ratio for ratio in ratios for sign in (1, -1)), *exponents]
            term = Factors.of(planner.term)
            powers = [stirling_law(term, limit[0])[1] for limit in planner.limits if is_infinite(limit)]
            found += _at_starts(planner, [power + shift for power in powers for shift in (0, 1)])
        return list(dict.fromkeys(found))

    @cached_property
    def uniform(self) -> list[tuple[Expr, Expr, int]]:
        """(a gap at an end of the support, that gap as a function of the variable, the end's side)."""
        ends = self._space.support if self.variable == x else (sp.S.Zero, sp.S.One)
        ratios = [ratio for planner, plan in self._plans for ratio in _conditions_of(planner, plan)[0]]
        return [
            (1 + sign * limit, 1 + sign * ratio, side)
            for ratio in ratios
            if ratio.has(self.variable) and ratio.free_symbols <= set(self._space.symbols)
            for end, side in zip(ends, (-1, 1), strict=True)
            for limit in _limits_at(ratio, self.variable, end, side)
            if limit.free_symbols
            for sign in (1, -1)
        ]

    def worst(self, point: Point) -> Point:
        """The point, with its variable moved to where a ratio passes 1 if there is such a place."""
        for gap, local, side in self.uniform:
            if sign_at(gap, point) == -1 and sign_at(local, point) == 1:
                place = self._space.position(point, self.variable)
                for step in _TOWARDS_AN_END:
                    trial = self._space.shifted(point, self.variable, place + side * step)
                    if trial and sign_at(local, trial) == -1:
                        self.moved = True
                        return trial
        return point


@lru_cache(maxsize=512)
def _conditions_of(planner: Planner, plan: SumPlan) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
    """Ratios, which must be at most 1 in size, and exponents, shifted so that their sign decides."""
    ratios: list[Expr] = []
    gaps = [quantity for assumption in plan.assumptions for quantity in assumption.positive]
    for check in plan.checks:
        ratios += _ratios(check)
        if check.shape.a is not None and check.shape.z.is_number:
            gaps += [check.shape.order, check.shape.order - 1]
    for limit in planner.limits:
        if limit[0] in plan.remaining and is_infinite(limit):
            for product in distributed(Factors.of(planner.term), limit[0])[:4]:
                ratio, power = stirling_law(product, limit[0])
                ratios.append(ratio)
                gaps += [power + 1, power]
    return _at_starts(planner, ratios), _at_starts(planner, _with_slopes(gaps))


@lru_cache(maxsize=512)
def _edge_gaps(planner: Planner, plan: SumPlan) -> tuple[Expr, ...]:
    """The gaps of the sums that were taken under an integral sign."""
    majorants = (found for check in plan.checks for found in _majorants(check))
    integrals = dict.fromkeys(found.xreplace({PHASE: 1}) for found in majorants)
    gaps = [gap for integral in islice(integrals, _MOST_INTEGRALS) for gap in _existence_gaps(integral)]
    return _at_starts(planner, _with_slopes(gaps))


def _with_slopes(gaps: list[Expr]) -> list[Expr]:
    """A gap that is linear in an outer index keeps its sign if it starts so and does not fall."""
    lines = (linear(tidy(gap), index) for gap in gaps for index in variables_of(gap))
    return gaps + [line[0] for line in lines if line]


def _at_starts(planner: Planner, exprs: list[Expr]) -> tuple[Expr, ...]:
    found = (planner.restored(planner.at_starts(expr)) for expr in exprs)
    return tuple(dict.fromkeys(e for e in found if e.free_symbols and not e.has(sp.nan, sp.zoo)))


def _ratios(check: ConvergenceCheck) -> list[Expr]:
    z = check.shape.z.xreplace({PHASE: 1})
    if check.shape.a is None:
        return []
    if check.span is None or not z.has(check.span[0]):
        return [z]
    variable, low, high = check.span
    return [*_limits_at(z, variable, low, -1), *_limits_at(z, variable, high, 1)]


def _majorants(check: ConvergenceCheck) -> list[Expr]:
    """Integrals that converge where the series does."""
    shape = check.shape
    if check.span is None or not (check.exchanged and shape.z.has(check.span[0])):
        return []
    weight = shape.weight.split(check.span[0])[0]
    if shape.a is None:
        bodies = [weight.expr * sp.exp(sign * shape.z) for sign in (1, -1)]
    elif shape.z.could_extract_minus_sign():
        bodies = [(weight * Factors.of(1 + shape.z, 1 - shape.order)).expr]
    else:
        bodies = [(weight * Factors.of(1 - shape.z, -shape.order)).expr]
    return [sp.Integral(body, check.span) for body in bodies]


def _existence_gaps(integral: Expr) -> list[Expr]:
    """The expressions whose signs decide whether an integral converges at its ends."""
    if integral.function.has(sp.Sum, sp.Integral):
        return []
    relations = sp.S(integral_existence(integral).finite).atoms(sp.core.relational.Relational)
    return sorted((relation.lhs - relation.rhs for relation in relations), key=str)


@lru_cache(maxsize=1024)
def _limits_at(expr: Expr, variable: Expr, end: Expr, side: int) -> tuple[Expr, ...]:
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
