"""Verdicts on claims that hold infinite sums."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from lawsmith.common.messages import Message, Symbol, joined
from lawsmith.common.time_limits import OutOfTime, seconds_left, within
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.numeric import reasons, survey
from lawsmith.verification.numeric.comparison import Comparison, Test
from lawsmith.verification.numeric.witnesses import attested, ordinary
from lawsmith.verification.reference.features import is_infinite_series, parts
from lawsmith.verification.reference.outcomes import Point, Unknown
from lawsmith.verification.reference.sums.collapse import SumPlan
from lawsmith.verification.reference.sums.planning import Planner, in_case, outer_cases
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.series import other_orders
from lawsmith.verification.series.cheap_points import CheapSpace, difficulty
from lawsmith.verification.series.closed_forms import ClosedClaim
from lawsmith.verification.series.costly_points import beyond_cheap_points
from lawsmith.verification.series.hints import SeriesBoundaries
from lawsmith.verification.series.narrow_regions import dips
from lawsmith.verification.series.trials import BRIEF, ROUGH_DIGITS, PlainlyWrong, SeriesSides
from lawsmith.verification.verdicts import Verdict

#: Series are slow at far points, so none is tried, and only the surroundings of the typical ranges must be
#: evaluated throughout. Sums of sums get still fewer points.
_EFFORT = survey.Effort(typical=4, wide=6, far=0, boundaries=6, steps=12, reach=0.5)
_COSTLY = replace(_EFFORT, wide=4, boundaries=4, steps=8)
#: An open claim is refuted if it differs at all of this many points with nearly whole exponents.
_NEARLY_WHOLE = 3
#: CPU time for trying other orders of summation, which only adds a remark.
_SECONDS_TO_REORDER = 12.0
#: Planning is slow, so boundaries are proposed for this many branches of a sum at most.
_MOST_CASES = 8


def compare_series(closed: ClosedClaim, seed: int) -> Verdict:
    claim, space, lhs, rhs, _ = closed
    nodes = parts(sp.Tuple(claim.lhs, claim.rhs))
    sums = [node for node in nodes if isinstance(node, sp.Sum) and is_infinite_series(node)]
    points = space.typical(_EFFORT.typical)
    cases = (case for node in sums for case in _cases(node))
    plans = [*(pair for case in cases for pair in _plans(case, points)), *lhs.guards, *rhs.guards]
    left = any(plan.depth for _, plan in plans)
    costly = any(_is_costly(plan) for _, plan in plans)
    if costly:
        space = CheapSpace(claim, seed, lambda point: _difficulty(sums, point))
    method = "accelerated summation" if left or not plans else "collapsed sums"
    sides, hints = SeriesSides(closed, costly), SeriesBoundaries(claim, space, plans)
    try:
        found = _surveyed(space, sides, hints, method, list(dips(space, hints.margins, points)))
        if costly and found.verdict == "confirmed":
            failures, found = beyond_cheap_points(closed.space, sides, hints.margins, found)
            if failures and (found := _surveyed(space, sides, hints, method, failures)).holds:
                found = Verdict(
                    "undecided", method, "it holds where few terms matter, and seems to fail elsewhere"
                )
    except PlainlyWrong:
        return _refuted(space, sides, sides.mismatches, method)
    if found.verdict == "undecided" and isinstance(space, CheapSpace):
        fresh = SeriesSides(closed, costly)
        seen = [fresh.roughly(point) for point in space.nearly_whole(_NEARLY_WHOLE)]
        if sum(each.is_mismatch for each in seen) == _NEARLY_WHOLE:
            return _refuted(space, fresh, seen, "nearly whole exponents")
    return _with_other_order(closed, space, sides, found)


def _surveyed(
    space: Space, sides: SeriesSides, hints: SeriesBoundaries, method: str, suspects: Sequence[Point]
) -> Verdict:
    """A region in the parameters alone is preferred to one that depends on the variable."""
    effort = _COSTLY if isinstance(space, CheapSpace) else _EFFORT

    def decided(test: Test) -> Verdict:
        def verdict(gaps: Iterable[Expr]) -> Verdict:
            return survey.Survey(space, test, gaps, effort, method, sides.doubt, suspects).verdict()

        found = verdict(hints.gaps(lambda: sides.is_promising))
        if hints.abridged and sides.is_promising and found.verdict != "refuted":
            return verdict(hints.gaps(lambda: True))
        return found

    if hints.uniform:
        found = decided(lambda point: sides(hints.worst(point)))
        if found.verdict == "conditional" and hints.moved:
            scope = Message("the region is where it holds for every {x}", x=Symbol(str(hints.variable)))
            return replace(found, reason=joined([found.reason, scope]))
        if found.verdict == "conditional" or not hints.moved:
            return found
    return decided(sides)


def _with_other_order(closed: ClosedClaim, space: Space, sides: SeriesSides, found: Verdict) -> Verdict:
    """A refutation by divergence, with a remark if another order of summation would have been right."""
    if not (closed.nested and found.verdict == "refuted" and found.witness):
        return found
    shown = [each for each in sides.divergences if space.named(each.point) == found.witness.point][:1]
    others = [each for each in sides.divergences if not any(each is other for other in shown)]
    with suppress(OutOfTime):
        seconds = min(_SECONDS_TO_REORDER, seconds_left() / 2)
        if shown and (remark := within(seconds, other_orders.remark, closed.rhs, shown + others)):
            return replace(found, reason=joined([found.reason, remark]))
    return found


def _refuted(space: Space, sides: SeriesSides, mismatches: Sequence[Comparison], method: str) -> Verdict:
    found = min(mismatches, key=lambda seen: seen.digits)
    # A sum of sums is summed where it is cheap, and may be out of reach at a plainer point.
    if not isinstance(space, CheapSpace):
        found = ordinary(space, sides.roughly, found, _EFFORT.witnesses)
    if not (found := sides.sharpened(found)).fails:
        return Verdict("undecided", method, "the sides seem to differ, but not when more terms are taken")
    reason = joined([reasons.sides_differ(found), *reasons.fails_at_each(len(mismatches))])
    return attested(space, found, Verdict("refuted", method, reason))


def _cases(node: Expr) -> list[Expr]:
    """The sum in each branch of its case distinctions, since each has its own conditions of convergence."""
    if (cases := outer_cases(node)) is None:
        return [node]
    return [found for place in range(len(cases.args)) for found in _cases(in_case(node, place))][:_MOST_CASES]


def _plans(node: Expr, points: Sequence[Point]) -> list[tuple[Planner, SumPlan]]:
    """The best plan for a sum and, if that can be used at none of the points, the plain one too."""
    found: dict[SumPlan, Planner] = {}
    for prepared in (BRIEF.prepared(node, point, ROUGH_DIGITS) for point in points):
        if isinstance(prepared, tuple):
            planner, point = prepared
            best = planner.plans(point)[0]
            found[best] = planner
            if not isinstance(planner.objection(best, point), Unknown):
                return [(planner, best)]
    fallbacks = [(planner, planner.plain) for planner in dict.fromkeys(found.values())]
    return [*((planner, plan) for plan, planner in found.items()), *fallbacks]


def _is_costly(plan: SumPlan) -> bool:
    """Whether a sum is left whose terms are themselves sums or integrals."""
    left = [node for node in plan.expr.atoms(sp.Sum) if is_infinite_series(node)]
    return any(len(node.limits) > 1 or node.function.has(sp.Sum, sp.Integral) for node in left)


def _difficulty(sums: Sequence[Expr], point: Point) -> float:
    prepared = [BRIEF.prepared(node, point, ROUGH_DIGITS) for node in sums]
    return max(difficulty(*pair) if isinstance(pair, tuple) else math.inf for pair in prepared)
