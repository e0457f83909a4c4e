"""The right formula for a refuted claim: the printed one corrected, or else the derived one."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import sympy as sp

from lawsmith.common.messages import Math, Message, joined
from lawsmith.common.time_limits import within
from lawsmith.derivations.claims import Claim, Proof, Statement
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.printing import display
from lawsmith.derivations.properties import lookup
from lawsmith.verification.diagnosis.corrections import correct
from lawsmith.verification.verdicts import Decide, FormulaText, Verdict


def with_remedy(statement: Statement, verdict: Verdict, decide: Decide, seed: int, seconds: float) -> Verdict:
    """A refutation, with the right formula if the statement is one about a formula."""
    if isinstance(statement, Proof):
        # Judging stopped at the refuted step.
        before, after = statement.steps[len(verdict.parts) - 1 :][:2]
        statement = Claim(statement.id, statement.model, before, after, statement.where)
    if not isinstance(statement, Claim | Equation):
        return verdict
    remedies = (partial(_corrected, decide=decide, seed=seed), _derived, _defined)
    for remedy in remedies:
        try:
            if found := within(seconds / len(remedies), remedy, statement, verdict):
                return found
        except Exception:
            # The verdict stands whatever becomes of the search for a remedy.
            continue
    return verdict


def _formula(expr: Expr) -> FormulaText:
    source, latex = display.bulk_printers(frozenset(symbol.name for symbol in expr.atoms(sp.Symbol)))
    return FormulaText(source(expr), latex(expr))


def _corrected(claim: Claim | Equation, verdict: Verdict, decide: Decide, seed: int) -> Verdict | None:
    if (found := correct(claim, decide, seed)) is None:
        return None
    check = found.check
    outcome = Message("holds for {where}", where=check.region.math) if check.region else f"is {check.verdict}"
    edit = Message("{edit}; the result {outcome}", edit=found.edit, outcome=outcome)
    return replace(verdict, correction=_formula(found.formula), edit=edit)


def _derived(claim: Claim | Equation, verdict: Verdict) -> Verdict | None:
    if not (isinstance(claim, Claim) and isinstance(claim.model, Model) and claim.lhs.has(sp.Integral)):
        return None
    for found in lookup(claim.model, claim.lhs):
        if found.condition == sp.false:
            return replace(verdict, reason=joined([verdict.reason, "the true quantity exists nowhere"]))
        if found.condition != sp.true:
            region = Math(display.text(found.condition), display.latex(found.condition))
            where = Message("the derived formula holds for {region}", region=region)
            verdict = replace(verdict, reason=joined([verdict.reason, where]))
        return replace(verdict, derived=_formula(found.expr))
    return None


def _defined(claim: Claim | Equation, verdict: Verdict) -> Verdict:
    """The true side itself, which is derived from the definition."""
    return replace(verdict, derived=_formula(claim.lhs if isinstance(claim, Claim) else claim.true))
