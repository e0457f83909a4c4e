"""One derived formula against the reference, at a few cheap points inside its stated condition."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import sympy as sp

from lawsmith.common import messages
from lawsmith.common.errors import InputError, internal_error
from lawsmith.common.messages import Message
from lawsmith.common.store import Store
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, Param, n, param
from lawsmith.derivations.printing.display import bulk_printers
from lawsmith.derivations.properties import Formula, claim_of
from lawsmith.verification.derived.cheap_series import LAST_INNER, cost, from_first_terms
from lawsmith.verification.meaning import alternatives
from lawsmith.verification.numeric.comparison import compare
from lawsmith.verification.numeric.reasons import place
from lawsmith.verification.reference.evaluator import evaluate
from lawsmith.verification.reference.features import is_closed, is_infinite_series, parts
from lawsmith.verification.reference.outcomes import Diverges, Outcome, Point, Unknown, Value
from lawsmith.verification.reference.sums.summation import Summation
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.series.cheap_points import CheapSpace

#: "definition": the formula is the true side itself. "void": that has no value somewhere in the condition.
Finding = Literal["agrees", "definition", "differs", "void", "unchecked"]

#: CPU seconds for one formula, for one of its points, and for a route that is worth taking only if quick.
SECONDS, _SECONDS_A_POINT, _SECONDS_FOR_FIRST_TERMS = 10.0, 2.0, 0.6
#: The digits asked of a series, which gives some more, and of all else; and those that make an agreement.
_ASKED_OF_SERIES, _ASKED, _AGREEING = 3, 5, 5
#: Three typical points give a real parameter both signs. Closed forms cost so little that they get more.
_TYPICAL, _MORE_IF_CLOSED, _WIDE_IF_CLOSED = 3, 2, 3
#: The points that must agree. A relation is algebra that holds for any law, and each point costs integrals.
_ENOUGH, _ENOUGH_FOR_A_RELATION = 2, 1
#: The terms for one sum: at a typical point; at one where it is likely to be slow, which still shows if it
#: diverges; and at a point chosen to be cheap.
_BRIEF, _GLANCE, _PATIENT = Summation(1.5e3), Summation(2e2), Summation(2e4)
_STORE = Store("formula-checks")


@dataclass(frozen=True)
class FormulaCheck:
    finding: Finding
    #: A clause on what went wrong, and where.
    reason: str = ""
    #: False after a time-out or an internal error, since another run may then find something else.
    repeatable: bool = True

    @property
    def passed(self) -> bool:
        return self.finding in ("agrees", "definition")


_LATE = FormulaCheck("unchecked", "the check ran out of time", False)
_TOO_SLOW = Unknown("the evaluation takes too long")
_NO_VALUE = "the quantity has no finite value"


def is_confirmed(model: Model, formula: Formula) -> bool:
    """Whether the formula may be shown as checked."""
    return check_formula(model, formula).passed


def check_formula(
    model: Model, formula: Formula, cache: bool = True, seconds: float = SECONDS
) -> FormulaCheck:
    key = _key(model, formula) if cache else None
    if key and (stored := _STORE.get(key)):
        finding, reason = json.loads(stored)
        return FormulaCheck(finding, messages.from_json(reason))
    try:
        found = within(seconds, _checked, model, formula)
    except OutOfTime:
        return _LATE
    except InputError as error:
        return FormulaCheck("unchecked", str(error), False)
    except Exception as error:
        return FormulaCheck("unchecked", internal_error(error), False)
    if key and found.repeatable:
        _STORE.put(key, json.dumps([found.finding, messages.to_json(found.reason)]))
    return found


def _key(model: Model, formula: Formula) -> str | None:
    """None for a law with a function of the user's own, whose body may change under the same name."""
    calls = (node for node in parts(model.cdf, ()) if node.is_Function)
    if not all((type(call).__module__ or "").startswith(("sympy.", "lawsmith.")) for call in calls):
        return None
    source, _ = bulk_printers(frozenset())
    shown = [formula.short, formula.condition, *(p.name if p.see else p.value for p in formula.parts)]
    return "\n".join(
        [model.key, formula.name, formula.kind, sp.srepr(formula.arguments), *map(source, shown)]
    )


def _checked(model: Model, formula: Formula) -> FormulaCheck:
    if formula.condition == sp.false:
        return _nowhere_finite(model, formula.true)
    if formula.condition.has(sp.nan, sp.zoo, sp.I):
        return FormulaCheck("differs", "its condition has no meaning")
    if formula.short.has(sp.nan, sp.zoo):
        return FormulaCheck("differs", "it is undefined")
    formula = _as_stated(formula)
    claim = claim_of(model, formula)
    if formula.kind == "integral" or claim.lhs == claim.rhs:
        return _finite(claim, _ENOUGH_FOR_A_RELATION if formula.kind == "relation" else _ENOUGH)
    found = [_Trial(formula, replace(claim, where=case)).result() for case in alternatives(claim.where)]
    return next((each for each in found if not each.passed), found[0])


def _as_stated(formula: Formula) -> Formula:
    """With a real symbol for each whole order that the condition does not declare whole."""
    declared = {node.args[0] for node in formula.condition.atoms(sp.Contains)}
    hidden = [a for a in formula.arguments if isinstance(a, Param) and a.integer and a not in {n, *declared}]
    if not hidden:
        return formula
    return formula.at(
        *(param(a.name, max(a.lower, 0), a.upper) if a in hidden else a for a in formula.arguments)
    )


def _outcome(expr: Expr, point: Point, digits: int = _ASKED, sums: Summation = _PATIENT) -> Outcome:
    try:
        return within(_SECONDS_A_POINT, evaluate, expr, point, digits, sums)
    except OutOfTime:
        return _TOO_SLOW


def _at(space: Space, point: Point, clause: str) -> str:
    return Message("{clause} at {at}", clause=clause, at=place(space, point)) if space.symbols else clause


def _nowhere_finite(model: Model, true: Expr) -> FormulaCheck:
    space = Space([true], model)
    for point in space.typical(1):
        if isinstance(_outcome(true, point), Value):
            return FormulaCheck("differs", _at(space, point, "the definition is finite"))
    return FormulaCheck("definition")


def _finite(claim: Claim, points: int) -> FormulaCheck:
    """A definition is right by itself, so only its condition can be wrong."""
    # A characteristic function always exists, and is slow to integrate.
    if is_closed(claim.lhs) or claim.lhs.has(sp.I):
        return FormulaCheck("definition")
    space = Space([claim.lhs], claim.model, claim.where)
    for point in space.typical(_TYPICAL)[:points]:
        if (found := _outcome(claim.lhs, point)) is _TOO_SLOW:
            return FormulaCheck("definition", repeatable=False)
        if not isinstance(found, Value | Unknown):
            return FormulaCheck("void", _at(space, point, _NO_VALUE))
    return FormulaCheck("definition")


class _Trial:
    """The two sides of a formula at one point after another, until one fails or enough agree."""

    def __init__(self, formula: Formula, claim: Claim) -> None:
        self._claim, self._space = claim, Space((claim.lhs, claim.rhs), claim.model, claim.where)
        self._sums = [node for node in parts(claim.rhs) if is_infinite_series(node)]
        # The quantile is judged through the cdf, which a complex root may satisfy too.
        self._real = formula.expr if formula.name == "quantile" else None
        self._is_relation = formula.kind == "relation"
        self._needed = _ENOUGH_FOR_A_RELATION if self._is_relation or not self._space.symbols else _ENOUGH
        self._agreed = self._unsettled = 0
        self._late = self._first_terms_are_slow = False

    def result(self) -> FormulaCheck:
        seen: list[Point] = []
        for point, sums in self._points():
            if sums is _PATIENT or point not in seen:
                seen.append(point)
                if failure := self._failure(point, sums):
                    return failure
        if self._agreed >= self._needed:
            return FormulaCheck("agrees")
        if not seen:
            return FormulaCheck("unchecked", "no point was found inside its condition")
        return (
            _LATE if self._late else FormulaCheck("unchecked", "it could not be evaluated precisely enough")
        )

    def _points(self) -> Iterator[tuple[Point, Summation]]:
        claim, space = self._claim, self._space
        points = space.typical(_TYPICAL)
        if is_closed(claim.lhs) and is_closed(claim.rhs):
            points += [*space.typical(_MORE_IF_CLOSED), *space.wide(_WIDE_IF_CLOSED)]
        for point in points:
            if not (self._is_relation and self._agreed):
                yield point, _GLANCE if self._unsettled > self._agreed else _BRIEF
        if self._sums and self._agreed < self._needed:
            missing = self._needed - self._agreed
            cheap = CheapSpace(claim, 0, partial(cost, self._sums, _BRIEF, _ASKED_OF_SERIES))
            for point in cheap.typical(missing + 1):
                if self._agreed < self._needed and not self._agrees_by_first_terms(point):
                    yield point, _PATIENT

    def _agrees_by_first_terms(self, point: Point) -> bool:
        """A quicker route than the reference's, which has looked for divergence at the typical points."""
        for last in () if self._first_terms_are_slow else LAST_INNER:
            try:
                claimed = within(_SECONDS_FOR_FIRST_TERMS, from_first_terms, self._claim.rhs, point, last)
            except OutOfTime:
                self._late = self._first_terms_are_slow = True
                return False
            if not isinstance(claimed, Value):
                return False
            if compare(point, _outcome(self._claim.lhs, point), claimed).digits >= _AGREEING:
                self._agreed += 1
                return True
        return False

    def _failure(self, point: Point, sums: Summation) -> FormulaCheck | None:
        claimed = _outcome(self._claim.rhs, point, _ASKED_OF_SERIES if self._sums else _ASKED, sums)
        true = claimed if isinstance(claimed, Unknown) else _outcome(self._claim.lhs, point)
        self._late |= true is _TOO_SLOW
        status = compare(point, true, claimed, _AGREEING).status
        self._agreed += status == "agree"
        self._unsettled += status == "unknown"
        if not isinstance(true, Value | Unknown):
            finding: Finding = "differs" if isinstance(claimed, Value) else "void"
            return FormulaCheck(finding, _at(self._space, point, _NO_VALUE))
        if status == "differ":
            return FormulaCheck("differs", _at(self._space, point, _fault(claimed)))
        value = None if self._real is None else _outcome(self._real, point)
        if isinstance(value, Value) and not value.is_real:
            return FormulaCheck("differs", _at(self._space, point, "it is complex"))
        return None


def _fault(claimed: Outcome) -> str:
    if isinstance(claimed, Value):
        return "it differs from the definition"
    return "it diverges" if isinstance(claimed, Diverges) else "it is undefined"
