"""Claims on the shapes of a density or a hazard.

One point shows that a shape can occur, and one refutes that a shape always occurs. That a shape cannot occur
is held only where an end of the curve slopes the wrong way at every point tried.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import inf

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.common.messages import Digits, Message, equated, joined
from lawsmith.derivations.claims.statements import SKEWS, SLOPE_PATTERNS, Shape
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.probing import Point as Draw
from lawsmith.derivations.laws.probing import numeral
from lawsmith.derivations.laws.symbols import x
from lawsmith.derivations.numerics.balls import NoClosedForm
from lawsmith.derivations.properties import shapes
from lawsmith.derivations.properties.shapes import CURVES, Curve, Screened, Trace, skew_of
from lawsmith.verification.compounds import all_of
from lawsmith.verification.reference.evaluator import holds
from lawsmith.verification.reference.features import linear
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.sampling.axes import position
from lawsmith.verification.verdicts import Verdict, Witness

_METHOD = "shape search"
#: Points screened in doubles: first a few, then, if a shape is still missing, many over a wider range.
_SCREENED = ((1200, 4.0), (8000, 11.0))
#: Points traced in balls for one shape, for a claim about all points, and for the ends alone.
_TRIES, _TRACED, _ENDS = 10, 30, 60
#: A stated region rejects points, so this many times more are drawn.
_IN_A_REGION = 4
#: A shape is ruled out by its ends only if this share of the points could be traced.
_ENOUGH_ENDS = 0.8


def judge_shape(claim: Shape, seed: int) -> Verdict:
    try:
        return _always(claim, seed) if claim.always else _possible(claim, seed)
    except NoClosedForm:
        return Verdict("undecided", _METHOD, "shapes are searched only where the cdf has a closed form")


def _candidates(claim: Shape, count: int, widest: float, seed: int) -> tuple[Model, list[Screened]]:
    """Screened points of the claim's region, in the sub-model that its equalities give."""
    assert isinstance(claim.model, Model)
    model, where = claim.model, claim.where
    for part in sp.And.make_args(claim.where):
        if isinstance(part, sp.Eq) and part.lhs in model.params and not part.rhs.has(part.lhs):
            model, where = model.substituted({part.lhs: part.rhs}), where.xreplace({part.lhs: part.rhs})

    window = [-inf, inf]
    for part in sp.And.make_args(where):
        if part.has(x):
            line = linear(part.lhs - part.rhs, x) if part.is_Relational else None
            if line is None or sp.Tuple(*line, *model.support).free_symbols:
                raise InputError(f"claim {claim.id}: a range of x needs numbers as its ends")
            (low, high), end = map(float, model.support), float(-line[1] / line[0])
            if low < end < high:
                window[bool(line[0] > 0) != (">" in part.rel_op)] = position(end, low, high)
            where = where.xreplace({part: sp.true})

    def allowed(point: Draw) -> bool:
        return where is sp.true or bool(holds(where, Point({s: Fraction(v) for s, v in point.items()})))

    share = 1 if where is sp.true else _IN_A_REGION
    return model, shapes.screen(model, count * share, seed, allowed, widest, (window[0], window[1]))


def _possible(claim: Shape, seed: int) -> Verdict:
    found: dict[str, Verdict] = {}
    for count, widest in _SCREENED:
        model, candidates = _candidates(claim, count, widest, seed)
        if not candidates:
            return Verdict("undecided", _METHOD, "no point of the stated region was found")
        for shape in claim.shapes:
            if shape not in found or found[shape].verdict == "undecided":
                found[shape] = replace(_one_shape(model, claim.of, shape, candidates), id=shape)
        if all(verdict.verdict != "undecided" for verdict in found.values()):
            break
    whole = all_of(list(found.values()))
    examples = joined(joined([shape, verdict.reason], " ") for shape, verdict in found.items())
    reason = Message("the {curve} is {examples}", curve=CURVES[claim.of], examples=examples)
    return replace(whole, reason=reason) if whole.holds else whole


def _one_shape(model: Model, of: Curve, shape: str, candidates: Sequence[Screened]) -> Verdict:
    n = len(candidates)
    if shape in SKEWS:
        if skewed := next((c for c in candidates if skew_of(c.bowley) == shape), None):
            reason = Message("{at} (Bowley's coefficient {value:.3f})", at=_at(skewed), value=skewed.bowley)
            return Verdict("confirmed", _METHOD, reason)
        return Verdict("undecided", _METHOD, Message("none of {n} points gives that skew", n=n))
    pattern, apparent = SLOPE_PATTERNS[shape], []
    for candidate, traced in _traces(model, of, _likely(candidates, of, pattern)):
        if traced.pattern == pattern:
            return Verdict("confirmed", _METHOD, _at(candidate))
        if candidate.central[of] == pattern:
            # In fairness to the author, who has most likely described a plot.
            apparent.append(Message("a plot can look so, as {at}, with the turn far out", at=_at(candidate)))
    reason = Message("none of {n} points gives that shape, though its ends may", n=n)
    found = _excluded(model, of, pattern, candidates) or Verdict("undecided", _METHOD, reason)
    return replace(found, reason=joined([found.reason, *apparent[:1]]))


def _likely(candidates: Sequence[Screened], of: Curve, pattern: str) -> list[Screened]:
    """Points whose centre has the pattern, then those at which a tail might complete it."""
    whole = [c for c in candidates if c.central[of] == pattern]
    partial = [c for c in candidates if c.central[of] != pattern and c.central[of] in pattern]
    return [*_spread(whole, _TRIES), *_spread(partial, _TRIES)]


def _spread(candidates: Sequence[Screened], count: int) -> Sequence[Screened]:
    return candidates[:: max(len(candidates) // count, 1)][:count]


def _traces(
    model: Model, of: Curve, candidates: Sequence[Screened], tails_only: bool = False
) -> Iterator[tuple[Screened, Trace]]:
    for candidate in candidates:
        if (traced := shapes.trace(model, of, candidate, tails_only)) is not None:
            yield candidate, traced


def _excluded(model: Model, of: Curve, pattern: str, candidates: Sequence[Screened]) -> Verdict | None:
    """A refutation, if one end of the curve always slopes against the pattern."""
    tried = _spread(candidates, _ENDS)
    traced = list(_traces(model, of, tried, tails_only=True))
    if not pattern or len(traced) < _ENOUGH_ENDS * len(tried):
        return None
    for end, side in ((0, "lower"), (-1, "upper")):
        if all(tails.pattern[end] != pattern[end] for _, tails in traced):
            candidate, tails = traced[0]
            does, should = ("falls", "rises") if pattern[end] == "+" else ("rises", "falls")
            said = f"the {CURVES[of]} {does} at its {side} end, at all {{n}} points tried"
            true = Message("it {does} at $x = {x}$", does=does, x=Digits(numeral(tails.xs[end])))
            witness = Witness(candidate.named, f"it {should} there", true)
            return Verdict("refuted", _METHOD, Message(said, n=len(traced)), witness=witness)
    return None


def _always(claim: Shape, seed: int) -> Verdict:
    model, candidates = _candidates(claim, *_SCREENED[0], seed)
    patterns = {SLOPE_PATTERNS[shape] for shape in claim.shapes if shape not in SKEWS}
    skews = {shape for shape in claim.shapes if shape in SKEWS}
    claimed, curve = " or ".join(claim.shapes), CURVES[claim.of]

    def refuted(candidate: Screened, true: str) -> Verdict:
        reason = f"the {curve} is {true} at some points of the stated region"
        return Verdict("refuted", _METHOD, reason, witness=Witness(candidate.named, claimed, true))

    # A nearly symmetric density contradicts neither skew.
    against = {"left-skewed": {"right-skewed"}, "right-skewed": {"left-skewed"}}
    against |= {key: set(SKEWS) for key in ("symmetric", "nearly symmetric")}
    wrong = set.intersection(*(against[skew] for skew in skews)) - skews if skews else set(SKEWS)
    open_ = [c for c in candidates if not skews or skew_of(c.bowley) in wrong]
    if not patterns and open_:
        return refuted(open_[0], str(skew_of(open_[0].bowley)))
    suspects = [c for c in open_ if not any(c.central[claim.of] in pattern for pattern in patterns)]
    traced = 0
    for candidate, found in _traces(model, claim.of, [*suspects[:_TRACED], *_spread(open_, _TRACED)]):
        # A missing turn may lie beyond the points traced, so it counts only if the tails added none.
        surplus = not any(found.pattern in pattern for pattern in patterns)
        if surplus or (found.pattern not in patterns and found.pattern == candidate.central[claim.of]):
            return refuted(candidate, shapes.name_of(found.pattern))
        traced += 1
    if not candidates or traced < min(len(open_), _TRACED) / 2:
        return Verdict("undecided", _METHOD, "too few points of the stated region could be evaluated")
    said = "the {curve} is {claimed} at {n} points, {traced} of them followed into the far tails"
    reason = Message(said, curve=curve, claimed=claimed, n=len(candidates), traced=traced)
    return Verdict("confirmed", _METHOD, reason)


def _at(candidate: Screened) -> Message:
    return Message("at {point}", point=equated(candidate.named) or "its only point")
