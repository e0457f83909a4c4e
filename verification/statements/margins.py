"""Inequalities: sampled by the reference, and then attacked where they come nearest to failing."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp
from flint import arb

from lawsmith.common.messages import Digits, Message, equated
from lawsmith.derivations.claims.statements import Inequality
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.verification.numeric import cross_checks, survey
from lawsmith.verification.numeric.comparison import Comparison, numeral
from lawsmith.verification.reference.evaluator import holds, real_part
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.reference.outcomes import Point, Unknown, Value
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.statements.counterexamples import (
    Failure,
    counterexample,
    failure_at,
    is_searchable,
)
from lawsmith.verification.statements.profiles import Profile, without_impulses
from lawsmith.verification.statements.search import Domain
from lawsmith.verification.statements.traces import SURE_DIGITS, spread, timed
from lawsmith.verification.verdicts import Verdict, Witness

METHOD = "inequality search"
#: A ball this small around 0 is an equality.
_ZERO = 1e-40
#: The sign of a factor with fewer operations may be the region; a longer one would only restate the claim.
_SHORT_FACTOR = 8
#: How many typical, wide and far points are tried for a claim that needs only one.
_TYPICAL, _WIDE, _FAR = 6, 40, 10
#: Where no search is affordable, so many points at edges and special values are tried.
_ON_PURPOSE = 24
#: Where the inequality holds it counts as this many digits, so that no failure is taken to have faded.
SATISFIED = 20
#: The digits of the sides that a witness shows.
_SHOWN = 8
#: Each point of a region of the parameters takes a scan of the whole support.
_REGION = survey.Effort(typical=6, wide=14, far=4, boundaries=6, steps=14)


def judge(claim: Inequality, seed: int) -> Verdict:
    smaller, larger = without_impulses(claim.smaller), without_impulses(claim.larger)
    kinked = (smaller, larger) != (claim.smaller, claim.larger)
    claim = replace(claim, smaller=smaller, larger=larger)
    space = Space((claim.smaller, claim.larger), claim.model, claim.where, seed)
    found = _somewhere(claim, space, seed) if claim.somewhere else _everywhere(claim, space, seed)
    if kinked and not claim.somewhere and found.verdict in ("confirmed", "conditional"):
        if found.witness:
            return replace(found, verdict="refuted", reason="it fails at the witness", region=None)
        reason = "no failure was found away from its kinks, at which the derivative does not exist"
        return Verdict("undecided", METHOD, reason)
    return found


def _profile(gap: Expr, claim: Inequality, space: Space, seed: int, region: Expr = sp.true) -> Profile | None:
    """None if the claim cannot be searched."""
    if space.sampled:
        return None
    profile = Profile(gap, claim.model, sp.And(claim.where, region), seed, symbols=space.symbols)
    return profile if is_searchable(profile) else None


def _everywhere(claim: Inequality, space: Space, seed: int) -> Verdict:
    gap = claim.larger - claim.smaller

    def attack(region: Expr) -> Point | None:
        inside = _profile(gap, claim, space, seed, region)
        failure = counterexample(inside) if inside else None
        return failure.point if failure else None

    def surveyed(suspects: Sequence[Point]) -> Verdict:
        test, effort = partial(compared, claim), effort_for(gap)
        return survey.Survey(
            space, test, hints(gap), effort, METHOD, suspects=suspects, attack=attack
        ).verdict()

    profile = _profile(gap, claim, space, seed)
    found = surveyed(() if profile else _on_purpose(claim, space, seed))
    if found.witness is None and profile and (failure := counterexample(profile)):
        # A failure that sampling missed is narrow in x, so its region is better told by the parameters.
        if profile.varies:
            found = over_parameters(profile, failure, hints(gap), attack)
        else:
            found = surveyed([failure.point])
        found = with_failure(found, claim, space, failure.point)
    if found.witness:
        return failed(found)
    return confirmed(profile is not None) if found.holds else found


def confirmed(searched: bool) -> Verdict:
    how = "a search for its least margin found no failure" if searched else "it could not be searched further"
    reason = Message("it holds at every point tried, tails and edges included; {how}", how=how)
    return Verdict("confirmed", METHOD, reason)


def effort_for(gap: Expr) -> survey.Effort:
    return survey.CHEAP if is_closed(gap) else survey.COSTLY


def hints(gap: Expr) -> list[Expr]:
    return [
        factor for factor in sp.Mul.make_args(gap) if factor.is_Add and sp.count_ops(factor) < _SHORT_FACTOR
    ]


def _on_purpose(claim: Inequality, space: Space, seed: int) -> list[Point]:
    """A typical point, with its parameters moved to edges and special values."""
    conditions = (part for part in sp.And.make_args(claim.where) if part.free_symbols <= space.axes.keys())
    if not (bases := space.typical(1)):
        return []
    domain = Domain(space.axes, claim.model, sp.true if space.sampled else sp.And(*conditions), seed)
    points = filter(None, map(domain.point, spread(list(domain.drawn(4 * _ON_PURPOSE)), _ON_PURPOSE)))
    changes = ({s: point.values[s] for s in space.movable if s != x} for point in points)
    return list(filter(None, (space.moved(bases[0], each) for each in changes)))


def over_parameters(
    profile: Profile,
    failure: Failure,
    hints: Sequence[Expr],
    attack: Callable[[Expr], Point | None],
    boxes: bool = True,
) -> Verdict:
    """The verdict with a region of the parameters in which the profile is nowhere negative."""
    space = profile.domain.space
    start = Point({symbol: failure.point.values[symbol] for symbol in space.axes})
    known = [start]

    def test(point: Point) -> Comparison:
        zero, one = Value(arb(0)), Value(arb(1))
        if point in known or failure_at(profile, point):
            return Comparison(point, zero, one, "differ")
        return Comparison(point, zero, zero, "agree", SATISFIED)

    def breach(region: Expr) -> Point | None:
        if holds(region, start):
            return start
        if point := attack(region):
            known.append(Point({symbol: point.values[symbol] for symbol in space.axes}))
        return point and known[-1]

    usable = [hint for hint in hints if not hint.has(x)]
    effort = _REGION if is_closed(profile.expr) else survey.COSTLY
    return survey.Survey(
        space, test, usable, effort, METHOD, suspects=[start], attack=breach, boxes=boxes
    ).verdict()


def with_failure(found: Verdict, claim: Inequality, space: Space, point: Point) -> Verdict:
    """A failure that a second route repeats stands, even if it lies only at an end or no region was found."""
    if objection := cross_checks.objection(space, (claim.smaller, claim.larger), point, cross_checks.DIGITS):
        doubt = "the claim seems to fail, but its sides cannot be trusted there: {why}"
        return Verdict("undecided", METHOD, Message(doubt, why=objection))
    stands = found if found.verdict == "conditional" else Verdict("refuted", METHOD, "")
    return replace(stands, witness=_witness(claim, space, point))


def _witness(claim: Inequality, space: Space, point: Point) -> Witness:
    """With the sides in as many digits as tell them apart."""
    for digits in (_SHOWN, 4 * _SHOWN):
        sides = [numeral(timed(side, point, digits), digits) for side in (claim.smaller, claim.larger)]
        if sides[0] != sides[1]:
            break
    return Witness(space.named(point), *sides)


def failed(found: Verdict) -> Verdict:
    """The verdict in the words of an inequality. Its witness holds the smaller and the larger side."""
    assert found.witness is not None
    smaller, larger = Digits(found.witness.claimed), Digits(found.witness.true)
    reason = Message("it fails at the witness, where it would need ${a} <= {b}$", a=smaller, b=larger)
    shown = replace(found.witness, claimed=Message("at most {bound}", bound=larger), true=smaller.text)
    return replace(found, reason=with_region(found, reason), digits=None, witness=shown)


def with_region(found: Verdict, reason: Message) -> Message:
    if found.region is None:
        return reason
    return Message("it holds at each point tried where {at}; {why}", at=found.region.math, why=reason)


def compared(claim: Inequality, point: Point) -> Comparison:
    gap = timed(claim.larger - claim.smaller, point, SURE_DIGITS + 1)
    if isinstance(gap, Value) and gap.is_real:
        size = gap.ball.real
        is_zero = abs(size) < _ZERO and size.contains(0)
        if is_zero or (size >= 0 and gap.digits >= SURE_DIGITS):
            return Comparison(point, gap, gap, "agree", SATISFIED)
        if not (size < 0 and gap.digits >= SURE_DIGITS):
            gap = Unknown("too few digits are known")
    if isinstance(gap, Unknown):
        return Comparison(point, gap, gap, "unknown")
    return Comparison(
        point, timed(claim.larger, point, _SHOWN), timed(claim.smaller, point, _SHOWN), "differ"
    )


def _somewhere(claim: Inequality, space: Space, seed: int) -> Verdict:
    """A point proves such a claim; no search can refute it."""

    def points() -> Iterator[Point]:
        yield from space.typical(_TYPICAL)
        profile = _profile(claim.smaller - claim.larger, claim, space, seed)
        if profile and (found := counterexample(profile)):
            yield found.point
        yield from space.wide(_WIDE)
        yield from space.far(_FAR)

    tried = 0
    for point in points():
        gap = timed(claim.larger - claim.smaller, point, SURE_DIGITS + 1)
        tried += 1
        if real_part(gap, SURE_DIGITS) > 0:
            at = equated({name: Digits(str(value)) for name, value in space.named(point).items()})
            reason = Message("it holds, by {gap}, at {at}", gap=Digits(numeral(gap, SURE_DIGITS)), at=at)
            return Verdict("confirmed", METHOD, reason)
    reason = Message("it holds at none of {n} points, which does not rule it out", n=tried)
    return Verdict("undecided", METHOD, reason)
