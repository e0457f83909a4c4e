"""The right formula for a refuted claim: the printed one corrected, or else the derived one."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace

import sympy as sp

from lawsmith.common.errors import InputError, internal_error
from lawsmith.common.messages import Math, Message, joined, kinds
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.claims import Claim, Proof, Statement
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.printing import display
from lawsmith.derivations.properties import lookup
from lawsmith.verification.derived.checks import is_confirmed
from lawsmith.verification.diagnosis import whole_numbers
from lawsmith.verification.diagnosis.corrections import correct, outcome_of
from lawsmith.verification.verdicts import Decide, FormulaText, Verdict

#: Each remedy may take this share of the time that is left. The searches are bounded by counts, so it only
#: stops a slow verification.
_FOR_CORRECTION, _FOR_WHOLE_NUMBERS, _FOR_DERIVED = 0.5, 0.4, 0.8
#: The kind of the remark that there is no right formula.
_NOWHERE = "exists nowhere"


def with_remedy(statement: Statement, verdict: Verdict, decide: Decide, seed: int, seconds: float) -> Verdict:
    """A refutation, with the right formula if the statement is one about a formula."""
    if isinstance(statement, Proof):
        step = next((k for k, part in enumerate(verdict.parts) if part.verdict == "refuted"), 0)
        before, after = statement.steps[step : step + 2]
        statement = Claim(statement.id, statement.model, before, after, statement.where)
    if not isinstance(statement, Claim | Equation):
        return verdict
    claim, deadline = statement, time.process_time() + seconds

    def attempt(share: float, remedy: Callable[..., Verdict], *more: object) -> Verdict:
        """The refutation stands whatever becomes of the search for a remedy."""
        try:
            return within(share * (deadline - time.process_time()), remedy, claim, verdict, *more)
        except (OutOfTime, InputError):
            return verdict
        except Exception as error:
            failure = internal_error(error, "the search for the right formula")
            return replace(verdict, reason=joined([verdict.reason, failure]))

    verdict = attempt(_FOR_CORRECTION, _corrected, decide, seed)
    verdict = attempt(_FOR_WHOLE_NUMBERS, _for_whole_numbers, decide, seed)
    for share, fallback in ((_FOR_DERIVED, _derived), (1, _defined)):
        if not (verdict.correction or verdict.derived or _NOWHERE in kinds(verdict.reason)):
            verdict = attempt(share, fallback)
    return verdict


def _formula(expr: Expr) -> FormulaText:
    source, latex = display.bulk_printers(frozenset(symbol.name for symbol in expr.atoms(sp.Symbol)))
    return FormulaText(source(expr), latex(expr))


def _corrected(claim: Claim | Equation, verdict: Verdict, decide: Decide, seed: int) -> Verdict:
    if (found := correct(claim, decide, seed)) is None:
        return verdict
    edit = Message("{edit}; the result {outcome}", edit=found.edit, outcome=outcome_of(found.check))
    edit = joined([edit, found.caution]) if found.caution else edit
    return replace(verdict, correction=_formula(found.formula), edit=edit)


def _for_whole_numbers(claim: Claim | Equation, verdict: Verdict, decide: Decide, seed: int) -> Verdict:
    """This is no `correction`, since the formula itself stays false."""
    remark = whole_numbers.remark(claim, decide, seed) if isinstance(claim, Claim) else None
    return replace(verdict, reason=joined([verdict.reason, remark])) if remark else verdict


def _derived(claim: Claim | Equation, verdict: Verdict) -> Verdict:
    if not (isinstance(claim, Claim) and isinstance(claim.model, Model) and claim.lhs.has(sp.Integral)):
        return verdict
    for found in lookup(claim.model, claim.lhs):
        if found.condition == sp.false:
            nowhere = Message("the true quantity exists nowhere", _NOWHERE)
            return replace(verdict, reason=joined([verdict.reason, nowhere]))
        if not is_confirmed(claim.model, found):
            continue
        if found.condition != sp.true:
            region = Math(display.text(found.condition), display.latex(found.condition))
            where = Message("the derived formula holds for {region}", region=region)
            verdict = replace(verdict, reason=joined([verdict.reason, where]))
        return replace(verdict, derived=_formula(found.expr))
    return verdict


def _defined(claim: Claim | Equation, verdict: Verdict) -> Verdict:
    """The true side itself, which is derived from the definition."""
    return replace(verdict, derived=_formula(claim.lhs if isinstance(claim, Claim) else claim.true))
