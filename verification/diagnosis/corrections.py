"""Finding a few small edits that make a refuted formula right, and verifying the result."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from lawsmith.common.messages import Message
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.balls import NoClosedForm
from lawsmith.derivations.numerics.floats import Array
from lawsmith.verification.diagnosis import wording
from lawsmith.verification.diagnosis.candidates import Screen
from lawsmith.verification.diagnosis.rough_values import require_rough_values, rough_value
from lawsmith.verification.numeric.comparison import DIVERGES, UNDEFINED
from lawsmith.verification.reference.evaluator import evaluate
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.reference.outcomes import Point, Value
from lawsmith.verification.reference.sums.summation import Summation
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Decide, Verdict


@dataclass(frozen=True)
class _Search:
    """At how many points a kind of formula is screened, to what digits, and how many results are verified."""

    points: int
    digits: int
    trials: int


_CLOSED = _Search(points=5, digits=13, trials=6)
_SUMMED = _Search(points=4, digits=6, trials=2)
#: Points are drawn so many times over to find those at which doubles are this accurate.
_MOST_DRAWS, _ACCURATE = 6, 1e-11
#: With fewer points, chance fits would use up the trials.
_FEWEST_POINTS = 3
#: An edited claim is verified only if its true value at one point is this near the goal.
_NEAR = 1e-3
#: Sums get this many terms in such a first look.
BRIEF = Summation(2e4)


@dataclass(frozen=True)
class Correction:
    formula: Expr
    edit: Message
    #: The verdict on the corrected claim, at points other than those that found it.
    check: Verdict
    #: A remark, if one mark is all that was wrong.
    caution: Message | None


def correct(claim: Claim | Equation, decide: Decide, seed: int) -> Correction | None:
    true, printed = (claim.lhs, claim.rhs) if isinstance(claim, Claim) else (claim.true, claim.printed)
    search = _CLOSED if is_closed(printed) else _SUMMED
    # The seeds differ from the verdict's, and the check's from both.
    space = Space((true, printed, *claim.model.params), claim.model, claim.where, seed + 1)
    with suppress(NoClosedForm):
        # True values may be costly, so a formula that cannot be screened is given up before them.
        require_rough_values(printed)
        points, goal = _goals(true, space, search)
        if len(points) < 2:
            return None
        screen, tried = Screen(space, points, goal, scaled=isinstance(claim, Equation)), {printed}
        for found in screen.of_closed_form() if search is _CLOSED else screen.of_series():
            formula = found.formula.expression()
            if formula in tried or formula.has(sp.nan, sp.zoo):
                continue
            if len(tried) > search.trials:
                break
            tried.add(formula)
            if isinstance(claim, Claim) and not _meets(formula, points[found.best], goal[found.best]):
                continue
            if check := _checked(claim, formula, decide, seed + 2):
                names = {symbol.name for symbol in sp.Tuple(true, printed).atoms(sp.Symbol)}
                return Correction(
                    formula, wording.described(found.edits, names), check, wording.one_mark(found.edits)
                )
    return None


def _goals(true: Expr, space: Space, search: _Search) -> tuple[list[Point], Array]:
    """Typical points at which the true quantity exists, with its values."""
    good: list[tuple[Point, float]] = []
    rounded: list[tuple[Point, float]] = []
    closed = search is _CLOSED and not true.has(sp.Sum, sp.Integral)
    for point in (each for _ in range(_MOST_DRAWS if closed else 2) for each in space.typical(search.points)):
        found = evaluate(true, point, search.digits)
        if isinstance(found, Value) and found.is_real:
            value = float(found.ball.real)
            # Where doubles cannot compute the true side, they would not recognise it either.
            (rounded if closed and _loses_digits(true, point, value) else good).append((point, value))
        if len(good) == search.points:
            break
    chosen = good if len(good) >= _FEWEST_POINTS else [*good, *rounded][:_FEWEST_POINTS]
    return [point for point, _ in chosen], np.array([value for _, value in chosen])


def _loses_digits(true: Expr, point: Point, value: float) -> bool:
    try:
        return not abs(rough_value(true, point) - value) < _ACCURATE * abs(value)
    except NoClosedForm:
        return False


def _meets(formula: Expr, point: Point, goal: float) -> bool:
    found = evaluate(formula, point, 4, BRIEF)
    return isinstance(found, Value) and bool(abs(found.ball / float(goal) - 1) < _NEAR)


def _checked(claim: Claim | Equation, formula: Expr, decide: Decide, seed: int) -> Verdict | None:
    """The verdict on the edited claim, if it is right."""
    if isinstance(claim, Equation):
        found = decide(replace(claim, printed=formula), seed)
        return found if found.holds else None
    return accepted(decide(replace(claim, rhs=formula), seed))


def accepted(found: Verdict) -> Verdict | None:
    """The verdict, if it says that the sides are equal wherever both have a value."""
    lacks_a_value = found.witness and {found.witness.true, found.witness.claimed} & {DIVERGES, UNDEFINED}
    return found if found.holds or (found.verdict == "conditional" and lacks_a_value) else None


def outcome_of(check: Verdict) -> Message:
    """An accepted verdict, as the predicate of a sentence."""
    if check.region:
        return Message("holds for {where}", where=check.region.math)
    return (
        Message("is {outcome}", outcome=check.verdict)
        if check.holds
        else Message("holds wherever it has a value")
    )
