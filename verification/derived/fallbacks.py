"""A chapter in which each formula has passed its check, given way to its definition, or is marked."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import sympy as sp

from lawsmith.common.messages import Message, joined
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.properties import Derivation, Formula, derive
from lawsmith.verification.derived.checks import SECONDS, FormulaCheck, check_formula
from lawsmith.verification.reference.features import is_closed

#: CPU seconds for a whole chapter. Once they are spent, each formula gets only the second figure.
_SECONDS_A_CHAPTER, _SECONDS_WHEN_LATE = 60.0, 0.25


def checked(derivation: Derivation, cache: bool = True) -> Derivation:
    checker = _Checker(derivation.model, cache)
    sections = {
        heading: tuple(
            formula
            for _, forms in groupby(formulas, lambda formula: formula.quantity)
            for formula in checker.shown(list(forms))
        )
        for heading, formulas in derivation.sections.items()
    }
    return replace(derivation, sections=sections)


class _Checker:
    def __init__(self, model: Model, cache: bool) -> None:
        self._model, self._cache = model, cache
        self._deadline = time.process_time() + _SECONDS_A_CHAPTER
        #: Whether a closed form has not passed. Later relations may hold it, so they give way to plain ones.
        self._doubted = False

    def _check(self, formula: Formula) -> FormulaCheck:
        seconds = SECONDS if time.process_time() < self._deadline else _SECONDS_WHEN_LATE
        return check_formula(self._model, formula, self._cache, seconds)

    def shown(self, forms: Sequence[Formula]) -> Iterator[Formula]:
        """The forms of one quantity that pass, numbered afresh; then one formula in place of the others."""
        if self._doubted and (plain := self._plain(forms[0])).kind == "relation":
            forms = [plain]
        found = [(form, self._check(form)) for form in forms]
        self._doubted |= any(form.kind == "closed" and not check.passed for form, check in found)
        kept = [_marked(form, check) for form, check in found if check.passed]
        if failures := [(form, check) for form, check in found if not check.passed]:
            kept.append(self._instead(*min(failures, key=lambda pair: pair[1].finding == "unchecked")))
        for place, form in enumerate(kept, start=1):
            yield replace(form, name=form.quantity if place == 1 else f"{form.quantity}#{place}")

    def _plain(self, formula: Formula) -> Formula:
        return derive(self._model, series=False).formulas.get(formula.quantity, formula)

    def _instead(self, formula: Formula, check: FormulaCheck) -> Formula:
        plain = self._plain(formula)
        if (plain.short, plain.condition) == (formula.short, formula.condition):
            return _marked(formula, check)
        outcome = "could not be checked" if check.finding == "unchecked" else "failed its check"
        note = Message(
            "A derived formula is withheld, since it {outcome}: {why}.", outcome=outcome, why=check.reason
        )
        return _noted(_marked(plain, self._check(plain)), note)


def _marked(formula: Formula, check: FormulaCheck) -> Formula:
    """A formula that has no plainer form, as its check leaves it."""
    if check.passed:
        return replace(formula, check="agrees" if check.finding == "agrees" else "definition")
    if check.finding == "unchecked":
        note = Message("This formula is not checked: {why}.", why=check.reason)
        return _noted(replace(formula, check="unchecked"), note)
    if check.finding == "void":
        note = Message("This holds only where the quantity exists: {why}.", why=check.reason)
        is_integral = formula.kind == "integral"
        return _noted(replace(formula, check="definition" if is_integral else "unchecked"), note)
    note = Message("What was derived failed its check: {why}. This is the definition.", why=check.reason)
    true = formula.true
    return replace(
        formula,
        short=true,
        condition=sp.true if formula.condition == sp.false else formula.condition,
        kind=formula.kind if is_closed(true) else "integral",
        note=note,
        check="definition",
    )


def _noted(formula: Formula, note: str) -> Formula:
    return replace(formula, note=joined([note, formula.note], " ") if formula.note else note)
