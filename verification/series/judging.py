"""Verdicts on claims that hold infinite sums."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from lawsmith.common.messages import Message, Symbol, joined
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.numeric import survey
from lawsmith.verification.numeric.comparison import Comparison, Test, witness
from lawsmith.verification.reference.features import is_infinite_series, parts
from lawsmith.verification.reference.outcomes import Point, Unknown
from lawsmith.verification.reference.sums.collapse import SumPlan
from lawsmith.verification.reference.sums.planning import Planner
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.series.cheap_points import CheapSpace, difficulty
from lawsmith.verification.series.closed_forms import ClosedClaim
from lawsmith.verification.series.hints import SeriesBoundaries
from lawsmith.verification.series.trials import BRIEF, ROUGH_DIGITS, PlainlyWrong, SeriesSides
from lawsmith.verification.verdicts import Verdict

#: Series are slow at far points, so none is tried; sums of sums get still fewer points.
_EFFORT = survey.Effort(typical=4, wide=6, far=0, boundaries=6, steps=12)
_COSTLY = replace(_EFFORT, wide=4, boundaries=4, steps=8)
#: An open claim is refuted if it differs at all of this many points with nearly whole exponents.
_NEARLY_WHOLE = 3


def compare_series(closed: ClosedClaim, seed: int) -> Verdict:
    claim, space, lhs, rhs, nested = closed
    nodes = parts(sp.Tuple(claim.lhs, claim.rhs))
    sums = [node for node in nodes if isinstance(node, sp.Sum) and is_infinite_series(node)]
    points = space.typical(_EFFORT.typical)
    plans = [*(pair for node in sums for pair in _plans(node, points)), *lhs.guards, *rhs.guards]
    left = any(plan.depth for _, plan in plans)
    costly = any(_is_costly(plan) for _, plan in plans)
    if costly:
        space = CheapSpace(claim, seed, lambda point: _difficulty(sums, point))
    method = "accelerated summation" if left or not plans else "collapsed sums"
    sides = SeriesSides(lhs, rhs, nested, costly)
    try:
        found = _surveyed(space, sides, SeriesBoundaries(claim, space, plans), method)
    except PlainlyWrong:
        return _refuted(space, sides, sides.mismatches, method)
    if found.verdict == "undecided" and isinstance(space, CheapSpace):
        fresh = SeriesSides(lhs, rhs, nested, costly)
        seen = [fresh.roughly(point) for point in space.nearly_whole(_NEARLY_WHOLE)]
        if sum(each.is_mismatch for each in seen) == _NEARLY_WHOLE:
            return _refuted(space, fresh, seen, "nearly whole exponents")
    return found


def _surveyed(space: Space, sides: SeriesSides, hints: SeriesBoundaries, method: str) -> Verdict:
    """A region in the parameters alone is preferred to one that depends on the variable."""
    effort = _COSTLY if isinstance(space, CheapSpace) else _EFFORT

    def decided(test: Test) -> Verdict:
        gaps = hints.gaps(lambda: sides.is_promising)
        found = survey.Survey(space, test, gaps, effort, method, sides.doubt).verdict()
        if hints.abridged and sides.is_promising and found.verdict != "refuted":
            return survey.Survey(space, test, hints.gaps(lambda: True), effort, method, sides.doubt).verdict()
        return found

    if hints.uniform:
        found = decided(lambda point: sides(hints.worst(point)))
        if found.verdict == "conditional" and hints.moved:
            scope = Message("the region is where it holds for every {x}", x=Symbol(str(hints.variable)))
            return replace(found, reason=joined([found.reason, scope]))
        if found.verdict == "conditional" or not hints.moved:
            return found
    return decided(sides)


def _refuted(space: Space, sides: SeriesSides, mismatches: Sequence[Comparison], method: str) -> Verdict:
    found = sides.sharpened(min(mismatches, key=lambda seen: seen.digits))
    if not found.fails:
        return Verdict("undecided", method, "the sides seem to differ, but not when more terms are taken")
    reason = joined([survey.sides_differ(found), *survey.fails_at_each(len(mismatches))])
    return Verdict("refuted", method, reason, witness=witness(space, found))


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
