"""From comparisons at single points to a verdict: look for failure on purpose, then for its boundary."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import sympy as sp

from lawsmith.common.messages import Message, Symbol, joined
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.printing import display
from lawsmith.verification.numeric import boundaries, coverage, reasons, regions
from lawsmith.verification.numeric.comparison import Comparison, Test
from lawsmith.verification.numeric.evidence import Evidence
from lawsmith.verification.numeric.special_values import special_failures
from lawsmith.verification.numeric.witnesses import attested, ordinary
from lawsmith.verification.reference.evaluator import holds
from lawsmith.verification.reference.outcomes import Diverges, Point, Value
from lawsmith.verification.sampling.points import Space, sign_at
from lawsmith.verification.verdicts import FormulaText, Verdict


@dataclass(frozen=True)
class Effort:
    """How many points of each kind are tried."""

    typical: int = 4
    wide: int = 6
    far: int = 2
    #: How many candidate boundaries are crossed.
    boundaries: int = 6
    #: Bisections towards a boundary that no candidate explains.
    steps: int = 14
    #: Plainer points that are tried as the witness.
    witnesses: int = 3
    #: How far beyond the typical ranges no region may go unevaluated; each unit is a factor e.
    reach: float = 1.5


CHEAP = Effort(typical=6, wide=18, far=14, boundaries=24, steps=22, witnesses=8, reach=3.5)
COSTLY = Effort()

#: A difference that is this small beside a boundary has only slipped below the digits compared.
#: So has one that shares all but a few digits of the agreement next to it.
_FADED, _FEW_DIGITS = 16, 5
#: Sides that share more digits than this make a poor witness.
_HARD_TO_SEE = 25
#: Points whose distances from a typical one differ by less than this are alike as witnesses.
_ALIKE = 3.0
#: The distances, on a symbol's unbounded scale, at which a candidate boundary is crossed.
_NEAR, _VERY_NEAR = 2.0**-4, 2.0**-14
#: This many typical points that all differ end the search for more; and boundaries are guessed this often.
_ENOUGH_MISMATCHES, _GUESSES = 3, 3


@dataclass
class Survey:
    """Finds the verdict that `test` supports, which is never `proved`."""

    space: Space
    test: Test
    #: Conditions, or expressions whose sign may matter.
    hints: Iterable[Expr]
    effort: Effort
    method: str
    #: Whether a closer look shows a difference at an agreement. It is asked once the sides differ elsewhere.
    doubt: Callable[[Point], bool] = lambda point: False
    #: Points at which another search has found a failure.
    suspects: Sequence[Point] = ()
    #: Looks for a failure inside a region that is about to be given.
    attack: Callable[[Expr], Point | None] = lambda region: None
    #: Whether a box inside the region is worth giving, where no boundary is found.
    boxes: bool = True
    #: Whether `test` is one of equality, between sides that hold no series.
    equality: bool = False
    #: A test with more time, for the points that `test` could not settle.
    patient: Test | None = None

    def __post_init__(self) -> None:
        self._evidence = Evidence(self.space, self.test)
        #: The candidate boundaries, each as an expression that is zero on it.
        self._gaps: list[Expr] = []

    def verdict(self) -> Verdict:
        evidence = self._evidence
        typical = self._explore()
        evidence.over(self.suspects)
        if not evidence.seen:
            return self._undecided("no point was found that meets the conditions of the claim")
        failure = evidence.first_generic(self._best_witnesses())
        if failure is None:
            promising = self._is_mostly_settled(typical)
            gap = self._unevaluated_region() if promising else None
            if (failure := evidence.first_generic(self._best_witnesses())) is None:
                return self._without_failure(typical, gap)
        if any(found.is_mismatch for found in evidence.failing):
            for found in evidence.holding:
                if self.doubt(found.point):
                    evidence.discard(found, "the sides differ beyond the digits compared")
        anchor = evidence.first_generic(evidence.holding)
        return self._partly(anchor, failure) if anchor else self._nowhere(failure)

    def _unevaluated_region(self) -> Comparison | None:
        evidence = self._evidence
        evidence.test = self.patient or self.test
        found = coverage.unevaluated_region(evidence, self._gaps, self.effort.reach)
        evidence.test = self.test
        return found

    def _explore(self) -> list[Comparison]:
        """Try typical points, which are returned, then extreme ones and both sides of each boundary."""
        space, evidence, effort = self.space, self._evidence, self.effort
        if not (space.movable or space.sampled):
            return evidence.over(space.typical(4 if space.ties else 1))
        typical = []
        for point in space.typical(effort.typical):
            typical.append(evidence.at(point))
            if len(typical) == _ENOUGH_MISMATCHES and all(found.is_mismatch for found in typical):
                break
        if not typical:
            return typical
        wrong = all(found.is_mismatch for found in typical) and not boundaries.has_hidden_branches(space)
        self._gaps = boundaries.candidates(space, () if wrong else self.hints)
        if wrong:
            self._try_other_signs()
        else:
            evidence.over(space.wide(effort.wide))
            if evidence.holding or not any(found.is_mismatch for found in evidence.failing):
                evidence.over(space.far(effort.far))
        self._cross_boundaries()
        coverage.visit_cases(evidence)
        if evidence.holding and not evidence.failing:
            coverage.visit_centres(evidence, 2 * max(effort.far, 1))
        return typical

    def _try_other_signs(self) -> None:
        """An analytic formula that is wrong at generic points can become right only across a boundary."""
        evidence, gaps = self._evidence, self._gaps
        patterns = {tuple(evidence.sign(gap, found) for gap in gaps) for found in evidence.seen}
        for point in self.space.wide(self.effort.wide) if gaps else ():
            if (pattern := tuple(sign_at(gap, point) for gap in gaps)) not in patterns:
                patterns.add(pattern)
                evidence.at(point)

    def _cross_boundaries(self) -> None:
        evidence, crossed = self._evidence, 0
        for gap in self.space.limits + self._gaps:
            signs = {evidence.sign(gap, found) for found in evidence.seen if found.status != "unknown"}
            if crossed == self.effort.boundaries:
                break
            if not {1, -1} <= signs and boundaries.size(gap) > boundaries.SMALL:
                continue
            if {1, -1} <= signs and self.effort != CHEAP and evidence.holding:
                continue
            # Each crossing starts from the last, so that several conditions can come to hold together.
            bases = [*evidence.holding[:1], *self._best_witnesses(latest=True)[:1], evidence.seen[0]]
            pair = next(filter(None, (evidence.across(base.point, gap, _NEAR) for base in bases[:2])), None)
            if pair:
                crossed += 1
                evidence.over(point for point in pair if point)
                close = evidence.across(bases[0].point, gap, _VERY_NEAR) if self.effort == CHEAP else None
                evidence.over(point for point in close or () if point)

    def _best_witnesses(self, latest: bool = False) -> list[Comparison]:
        """Failures in the order of their use to a reader: real values that visibly differ come first."""

        def rank(found: Comparison) -> tuple[bool, bool, bool, bool, int]:
            real = all(isinstance(side, Value) and side.is_real for side in (found.true, found.claimed))
            remote = 0 if latest else self._remoteness(found.point)
            return (
                found.digits > _HARD_TO_SEE,
                not real,
                not found.is_mismatch,
                found.status == "void",
                remote,
            )

        return sorted(self._evidence.failing[:: -1 if latest else 1], key=rank)

    def _remoteness(self, point: Point) -> int:
        """Roughly how far a point lies from the first, which is typical."""
        space, first = self.space, self._evidence.seen[0].point
        placed = (
            s for s in space.movable if all(space.has_position(s, p.values[s], p) for p in (point, first))
        )
        distances = (abs(space.position(point, s) - space.position(first, s)) for s in placed)
        return int(max(distances, default=0) / _ALIKE)

    def _without_failure(self, typical: Sequence[Comparison], unevaluated: Comparison | None) -> Verdict:
        evidence = self._evidence
        holding, unsettled = evidence.holding, evidence.open
        if unevaluated or not self._is_mostly_settled(typical):
            agreed = Message("the sides agree at {n} points, but ", n=len(holding)) if holding else ""
            if unevaluated is None:
                return self._undecided(joined([agreed, reasons.obstacle(unsettled)], ""))
            gap = "no point could be evaluated in a region around {point}: {why}"
            said = Message(
                gap, point=reasons.place(self.space, unevaluated.point), why=reasons.cause([unevaluated])
            )
            return self._undecided(joined([agreed, said], ""))
        untested: list[Comparison] = []
        if special := special_failures(evidence, self._gaps, untested=untested):
            region = sp.And(*(each.elsewhere for each in special))
            wording = "it holds where {region}; at the values that this leaves out, {it}"
            return self._conditional(region, wording, special[0].found)
        if untested:
            end = "a formula changes its case at the closed end {point}, which could not be evaluated: {why}"
            at = reasons.place(self.space, untested[0].point)
            return self._undecided(Message(end, point=at, why=reasons.cause(untested)))
        digits = min(found.digits for found in holding)
        infinite = all(isinstance(found.true, Diverges) for found in holding)
        left = "; {n} more, far from the typical ranges, could not be evaluated (such as {point})"
        clauses = [
            "both sides are infinite" if infinite else Message("both sides agree to {n} digits", n=digits),
            Message(" at {n} points", n=len(holding)) if len(holding) > 1 else "",
            Message(left, n=len(unsettled), point=reasons.place(self.space, unsettled[0].point))
            if unsettled
            else "",
        ]
        return Verdict("confirmed", self.method, joined(clauses, ""), digits)

    def _is_mostly_settled(self, typical: Sequence[Comparison]) -> bool:
        usual = 2 * sum(found.status == "agree" for found in typical) >= len(typical)
        return usual and len(self._evidence.holding) >= len(self._evidence.open)

    def _nowhere(self, failure: Comparison) -> Verdict:
        evidence = self._evidence
        if not failure.is_mismatch and 3 * len(evidence.open) > len(evidence.seen):
            clauses = [reasons.fault(failure), reasons.obstacle(evidence.open)]
            return self._undecided(joined(clauses, " at some points, and "))
        return self._refuted(failure, *reasons.fails_at_each(len(evidence.failing)))

    def _undecided(self, reason: str) -> Verdict:
        return Verdict("undecided", self.method, reason)

    def _refuted(self, failure: Comparison, *more: str) -> Verdict:
        failure = ordinary(self.space, self.test, failure, self.effort.witnesses)
        reason = joined([reasons.fault(failure), *more])
        return attested(self.space, failure, Verdict("refuted", self.method, reason))

    def _partly(self, anchor: Comparison, failure: Comparison) -> Verdict:
        """It holds at `anchor`: look for an exact region, guessing boundaries, and failing that a box."""
        evidence, effort = self._evidence, self.effort
        part, refusal = None, ""
        for _ in range(_GUESSES):
            region = regions.exact_region(evidence, self._gaps, effort.wide // 2, effort.far)
            if region is not None and self._withstands(region.condition):
                if region.complete:
                    return self._within(region.condition, "it holds where {region}; outside that region {it}")
                part = region.condition
            edge = self._unexplained_edge(anchor)
            if edge is None or (refusal := self._no_region(edge)):
                break
            guesses = regions.guessed_gaps(evidence, edge) if edge.symbol is not None else []
            fresh = [gap for gap in boundaries.candidates(self.space, guesses) if gap not in self._gaps]
            if not fresh:
                break
            self._gaps = fresh + self._gaps
        if part is not None and not any(holds(part, found.point) for found in evidence.failing):
            return self._within(part, "it holds at least where {region}; at some points outside {it}")
        if not refusal and failure.is_mismatch and self._is_analytic():
            refusal = "at some points the difference is too small to show"
        if refusal:
            return self._refuted(failure, refusal)
        box = regions.safe_box(evidence, anchor, effort.wide, self._is_breached) if self.boxes else None
        if box is not None:
            wording = "it holds at least where {region}, though no exact boundary was found; elsewhere {it}"
            return self._within(box, wording)
        if failure.is_mismatch:
            return self._refuted(failure, "it agrees at some points, but on no region that could be found")
        return self._undecided(
            Message("it holds at some points, and at others {it}", it=reasons.fault(failure))
        )

    def _no_region(self, edge: regions.Edge) -> str:
        """Why the agreement on one side of this edge is no region, if it is none."""
        if not edge.failing.is_mismatch:
            return ""
        if edge.symbol is None or self.space.is_integer(edge.symbol):
            what = Symbol(str(edge.symbol)) if edge.symbol else "the sample"
            return Message("it holds only for some values of {what}", what=what)
        faint = edge.failing.digits >= min(_FADED, edge.holding.digits - _FEW_DIGITS)
        faded = faint or self.doubt(edge.holding.point)
        return "at some points the difference is too small to show" if faded else ""

    def _is_analytic(self) -> bool:
        """Whether nothing can bound a region, so that an equality which fails somewhere holds in none."""
        space = self.space
        whole = space.sampled or any(map(space.is_integer, space.symbols))
        return self.equality and not (whole or self._gaps or boundaries.has_hidden_branches(space))

    def _withstands(self, region: Expr) -> bool:
        inside = [found.point for found in self._evidence.holding if holds(region, found.point)]
        return not any(map(self.doubt, inside[-4:])) and not self._is_breached(region)

    def _is_breached(self, region: Expr) -> bool:
        point = self.attack(region)
        return point is not None and self._evidence.at(point).fails

    def _unexplained_edge(self, anchor: Comparison) -> regions.Edge | None:
        """The way from `anchor` to the failure that the fewest candidate boundaries separate from it."""
        evidence = self._evidence

        def separation(found: Comparison) -> int:
            return sum(evidence.sign(gap, found) != evidence.sign(gap, anchor) for gap in self._gaps)

        failures = sorted(self._best_witnesses(), key=separation)[:3]
        edges = (regions.edge_between(evidence, anchor, found, self.effort.steps) for found in failures)
        return next(filter(None, edges), None)

    def _within(self, region: Expr, wording: str) -> Verdict:
        """The verdict for a region, less any special values in it at which the claim fails."""
        special = special_failures(self._evidence, self._gaps, region)
        failure = ordinary(self.space, self.test, self._best_witnesses()[0], self.effort.witnesses)
        return self._conditional(sp.And(region, *(each.elsewhere for each in special)), wording, failure)

    def _conditional(self, region: Expr, wording: str, failure: Comparison) -> Verdict:
        shown = FormulaText(str(region), display.latex(region))
        reason = Message(wording, region=shown.math, it=reasons.fault(failure))
        digits = min(found.digits for found in self._evidence.holding)
        return attested(self.space, failure, Verdict("conditional", self.method, reason, digits, shown))
