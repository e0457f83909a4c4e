"""Inequalities, and the stochastic orders that come down to them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import sympy as sp

from lawsmith.common.messages import Digits, Message, equated
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.claims.statements import Inequality, Ordering
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, by_name
from lawsmith.verification.numeric import survey
from lawsmith.verification.numeric.comparison import Comparison, numeral
from lawsmith.verification.reference.evaluator import evaluate, real_part
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.reference.outcomes import Outcome, Point, Unknown, Value
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Verdict

_METHOD = "inequality search"
#: One slow point must not use up the claim's budget.
_SECONDS_A_POINT = 3.0
#: The sign of a gap is trusted if this many digits are known. A ball this small around 0 is an equality.
_SURE_DIGITS, _ZERO = 3, 1e-40
#: The sign of a factor with fewer operations may be the region; a longer one would only restate the claim.
_SHORT_FACTOR = 8
#: How many typical, wide and far points are tried for a claim that needs only one.
_TYPICAL, _WIDE, _FAR = 6, 40, 10
#: Where the inequality holds it counts as this many digits, so that no failure is taken to have faded.
_SATISFIED = 20

#: For each order, a function that is smaller everywhere for the smaller law.
_MEASURES: dict[str, Callable[[Model], Expr]] = {
    "likelihood ratio": lambda model: model.mode_equation,
    "hazard rate": lambda model: -model.hazard,
    "reversed hazard rate": lambda model: model.reversed_hazard,
    "usual": lambda model: model.sf,
    "mean residual life": lambda model: model.mean_residual_life(),
}


def judge_ordering(claim: Ordering, seed: int) -> Verdict:
    assert isinstance(claim.model, Model)
    larger = claim.larger.substituted(by_name(sp.Tuple(*claim.larger.params), claim.model.params))
    if larger.support != claim.model.support:
        return Verdict("undecided", _METHOD, "orders are judged only between laws with the same support")
    measure = _MEASURES[claim.order]
    where = claim.where.xreplace(by_name(claim.where, larger.params))
    sides = measure(claim.model), measure(larger)
    return judge_inequality(Inequality(claim.id, claim.model, *sides, where), seed)


def judge_inequality(claim: Inequality, seed: int) -> Verdict:
    space = Space((claim.smaller, claim.larger), claim.model, claim.where, seed)
    if claim.somewhere:
        return _somewhere(claim, space)
    factors = sp.Mul.make_args(claim.larger - claim.smaller)
    hints = [factor for factor in factors if factor.is_Add and sp.count_ops(factor) < _SHORT_FACTOR]
    effort = survey.CHEAP if is_closed(claim.smaller) and is_closed(claim.larger) else survey.COSTLY
    found = survey.Survey(space, partial(_compared, claim), hints, effort, _METHOD).verdict()
    if found.verdict == "undecided":
        return found
    if found.witness is None:
        return Verdict("confirmed", _METHOD, "it holds at every point tried, tails and edges included")
    smaller, larger = Digits(found.witness.claimed), Digits(found.witness.true)
    reason = Message("it fails at the witness, where it would need ${a} <= {b}$", a=smaller, b=larger)
    if found.region:
        reason = Message("it holds at each point tried where {at}; {why}", at=found.region.math, why=reason)
    witness = replace(found.witness, claimed=Message("at most {bound}", bound=larger), true=smaller.text)
    return replace(found, reason=reason, digits=None, witness=witness)


def _timed(expr: Expr, point: Point, digits: int) -> Outcome:
    try:
        return within(_SECONDS_A_POINT, evaluate, expr, point, digits)
    except OutOfTime:
        return Unknown("the evaluation takes too long")


def _compared(claim: Inequality, point: Point) -> Comparison:
    gap = _timed(claim.larger - claim.smaller, point, 4)
    if isinstance(gap, Value) and gap.is_real:
        size = gap.ball.real
        is_zero = abs(size) < _ZERO and size.contains(0)
        if is_zero or (size >= 0 and gap.digits >= _SURE_DIGITS):
            return Comparison(point, gap, gap, "agree", _SATISFIED)
        if not (size < 0 and gap.digits >= _SURE_DIGITS):
            gap = Unknown("too few digits are known")
    if isinstance(gap, Unknown):
        return Comparison(point, gap, gap, "unknown")
    return Comparison(point, _timed(claim.larger, point, 8), _timed(claim.smaller, point, 8), "differ")


def _somewhere(claim: Inequality, space: Space) -> Verdict:
    """A point proves such a claim; no search can refute it."""
    tried = 0
    for draw, count in ((space.typical, _TYPICAL), (space.wide, _WIDE), (space.far, _FAR)):
        for point in draw(count):
            gap = _timed(claim.larger - claim.smaller, point, 4)
            tried += 1
            if real_part(gap, _SURE_DIGITS) > 0:
                at = equated({name: Digits(str(value)) for name, value in space.named(point).items()})
                reason = Message("it holds, by {gap}, at {at}", gap=Digits(numeral(gap, _SURE_DIGITS)), at=at)
                return Verdict("confirmed", _METHOD, reason)
    reason = Message("it holds at none of {n} points, which does not rule it out", n=tried)
    return Verdict("undecided", _METHOD, reason)
