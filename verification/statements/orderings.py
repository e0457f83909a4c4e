"""Stochastic orders. An order is about all x at once, so a region in which it holds is one of parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import sympy as sp

from lawsmith.common.messages import Digits, Message
from lawsmith.derivations.claims.statements import Inequality, Ordering
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, by_name, x
from lawsmith.verification.numeric.comparison import Comparison, numeral
from lawsmith.verification.numeric.survey import Survey
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.reference.outcomes import Diverges, Point, Unknown, Value
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.statements import margins
from lawsmith.verification.statements.counterexamples import Failure, counterexample, is_searchable
from lawsmith.verification.statements.margins import METHOD, SATISFIED
from lawsmith.verification.statements.profiles import AFTER, Profile, breaks_of, rise, without_impulses
from lawsmith.verification.statements.traces import timed
from lawsmith.verification.verdicts import Verdict, Witness

#: For each order, a function that is smaller for the smaller law wherever both have mass.
_MEASURES: dict[str, Callable[[Model], Expr]] = {
    "likelihood ratio": lambda model: (
        model.pdf.xreplace({x: x + 1}) / model.pdf if model.is_discrete else model.mode_equation
    ),
    "hazard rate": lambda model: -model.hazard,
    "reversed hazard rate": lambda model: model.reversed_hazard,
    "usual": lambda model: model.sf,
    "mean residual life": lambda model: model.mean_residual_life(),
}
#: The digits of the numbers in a witness.
_SHOWN = 6
#: Two supports are apart if none of so many drawn rows makes them overlap.
_ROWS = 500


def judge(claim: Ordering, seed: int) -> Verdict:
    small = claim.model
    assert isinstance(small, Model)
    if small.is_discrete != claim.larger.is_discrete:
        return Verdict("undecided", METHOD, "a discrete law is not compared with a continuous one")
    large = claim.larger.substituted(by_name(sp.Tuple(*claim.larger.params), small.params))
    where = claim.where.xreplace(by_name(claim.where, large.params))
    # On a stated range of x the ends of the supports are not in question.
    for first, second, mass, said in () if where.has(x) else _conditions_on_ends(claim, small, large):
        if (beyond := sp.And(where, first > second)) is sp.false:
            continue
        ends = Profile(-mass, small, beyond if is_closed(beyond) else where, seed, others=[large])
        if failure := counterexample(ends):
            claimed = Message("at most {bound}", bound=_shown(second, failure.point))
            witness = Witness(
                ends.domain.space.named(failure.point), claimed, _shown(first, failure.point).text
            )
            return Verdict("refuted", METHOD, said, witness=witness)
    return _on_common_support(claim, small, large, where, seed)


def _conditions_on_ends(
    claim: Ordering, small: Model, large: Model
) -> Iterator[tuple[Expr, Expr, Expr, str]]:
    """Two quantities, of which the first must not exceed the second; what is then positive; and in words."""
    (low, high), (other_low, other_high) = small.support, large.support
    apart = sp.Lt if small.is_discrete else sp.Le
    if high != other_high and other_high != sp.oo:
        mass = sp.Piecewise((1, apart(other_high, low)), (small.sf.xreplace({x: other_high}), True))
        yield high, other_high, mass, "the support of the smaller law ends after that of the larger"
    if low != other_low and low != -sp.oo:
        if claim.order == "mean residual life":
            said = "below both supports the residual lives follow the means, and the smaller law's is greater"
            yield small.mean, large.mean, small.mean - large.mean, said
        else:
            mass = sp.Piecewise((1, apart(other_high, low)), (large.below.xreplace({x: low}), True))
            yield low, other_low, mass, "the support of the smaller law starts after that of the larger"


def _on_common_support(claim: Ordering, small: Model, large: Model, where: Expr, seed: int) -> Verdict:
    # On the whole numbers the first value belongs to the support, and no order says more at the last.
    above = sp.Ge if small.is_discrete else sp.Gt
    common = [above(x, large.support[0])] if large.support[0] != small.support[0] else []
    common += [x < large.support[1]] if large.support[1] != small.support[1] else []
    common += [x < small.support[1]] if small.is_discrete and small.support[1] != sp.oo else []
    sides = [without_impulses(_MEASURES[claim.order](law)) for law in (small, large)]
    inequality = Inequality(claim.id, small, sides[0], sides[1], sp.And(where, *common))
    gap = inequality.larger - inequality.smaller
    # The slopes of the log densities do not show a jump in their ratio.
    jumps = (
        claim.order == "likelihood ratio" and not small.is_discrete and bool(breaks_of(small.pdf, large.pdf))
    )
    change = rise(large.pdf, small.pdf) if jumps else None

    def profile_in(region: Expr) -> Profile:
        return Profile(gap, small, sp.And(inequality.where, region), seed, change, [large])

    def attack(region: Expr) -> Point | None:
        found = counterexample(profile_in(region))
        return found.point if found else None

    profile = profile_in(sp.true)
    space = Space((*sides, *profile.domain.space.symbols), small, inequality.where, seed)
    searched = is_searchable(profile)
    if searched and (failure := counterexample(profile)):
        if failure.is_jump:
            return _jumps_down(large.pdf / small.pdf, space, failure)
        found = margins.over_parameters(profile, failure, margins.hints(gap), attack, boxes=False)
        found = margins.with_failure(found, inequality, space, failure.point)
        return margins.failed(found) if found.witness else found
    if common and not where.has(x) and not space.wide(1) and profile.domain.space.typical(1):
        apart = sp.And(where, small.support[1] > large.support[0])
        if apart is sp.false or not len(
            Profile(sp.S.One, small, apart, seed, others=[large]).domain.drawn(_ROWS)
        ):
            return Verdict(
                "confirmed", METHOD, "the support of the smaller law lies below that of the larger"
            )
    test = partial(_compared, inequality, (small.pdf, large.pdf))
    found = Survey(space, test, (), margins.effort_for(gap), METHOD, boxes=False).verdict()
    if found.witness:
        return margins.failed(replace(found, verdict="refuted", region=None))
    return margins.confirmed(searched) if found.holds else found


def _compared(claim: Inequality, densities: tuple[Expr, Expr], point: Point) -> Comparison:
    """Unlike the sides of an inequality, a residual life may be infinite, and a density may be zero."""
    found = margins.compared(claim, point)
    if found.status != "differ" or found.is_mismatch:
        return found
    if isinstance(found.claimed, Diverges) and isinstance(found.true, Value):
        return found
    values = (timed(density, point, 1) for density in densities)
    if isinstance(found.true, Diverges) or any(isinstance(v, Value) and v.ball == 0 for v in values):
        return replace(found, status="agree", digits=SATISFIED)
    unknown = Unknown("a side has no value")
    return Comparison(point, unknown, unknown, "unknown")


def _shown(expr: Expr, point: Point) -> Digits:
    return Digits(numeral(timed(expr, point, _SHOWN), _SHOWN))


def _jumps_down(ratio: Expr, space: Space, failure: Failure) -> Verdict:
    before, after = (_shown(ratio.xreplace({x: side}), failure.point) for side in (x, AFTER))
    at = float(f"{float(failure.point.values[x]):.10g}")
    true = Message("it jumps from {before} to {after}", before=before, after=after)
    witness = Witness(space.named(failure.point) | {"x": at}, "the ratio does not fall", true)
    reason = Message(
        "the ratio of the larger law's density to the smaller's falls at a jump, at $x = {x:g}$", x=at
    )
    return Verdict("refuted", METHOD, reason, witness=witness)
