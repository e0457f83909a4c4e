"""Tables of moments, quantiles and the like, cell by cell."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import sympy as sp

from lawsmith.common.messages import Message, Statistic, equated, joined, named
from lawsmith.derivations.claims.printed import Cell, Table
from lawsmith.derivations.laws.symbols import Expr, Param
from lawsmith.verification.reference.evaluator import evaluate
from lawsmith.verification.reference.outcomes import Diverges, Outcome, Point, Undefined, Unknown, Value
from lawsmith.verification.tables.checks import IMPOSSIBLE, Check, Reported, if_all_slight, verdict_of
from lawsmith.verification.tables.numerals import Bounds, numeral
from lawsmith.verification.verdicts import Verdict

Values = frozenset[tuple[Expr, Fraction]]

#: Enough for a kurtosis, whose moments cancel; a cell that needs more is evaluated whole.
_PART_DIGITS = 16
#: Rounded moments excuse this share of error. Beyond it they only explain a wrong value.
_PROPAGATED = 0.01
#: It is noted if every relative error is below this.
_SLIGHT = 1e-3
#: The radius of an integral is an estimate, so a miss must be this many times the width of the value.
_MARGIN = 1000
#: Rounding to one more digit first can move a value by this share of its last digit.
_ROUNDED_TWICE = 0.55


def judge_table(claim: Table, seed: int) -> Verdict:
    checks = [_judged(cell) for cell in claim.cells]
    notes = if_all_slight(checks, _SLIGHT, f"every difference is under {_SLIGHT:.1%}")
    return verdict_of(checks, "table", "each value is the true one, rounded or truncated", notes)


def _judged(cell: Cell) -> Check:
    at = {str(name): float(value) for name, value in cell.at.items()}
    entry = Reported(equated(at, sign="="), joined([Statistic(str(cell.label))]), numeral(cell.printed), at)
    symbols = sorted(cell.quantity.free_symbols, key=str)
    if absent := [symbol.name for symbol in symbols if symbol.name not in at]:
        return entry.unsettled(Message("no value is given for {names}", names=named(absent)))
    values = frozenset((symbol, Fraction(repr(at[symbol.name]))) for symbol in symbols)
    outside = [s.name for s in symbols if isinstance(s, Param) and not s.lower <= at[s.name] <= s.upper]
    parts = {part: _evaluated(part, values, _PART_DIGITS) for part in _integrals(cell.quantity)}
    outcome = _assembled(cell.quantity, parts, values, entry.printed.digits + 3)
    if outside:
        remark: str = Message("{names} lies outside the domain of the model", names=named(outside))
        if isinstance(outcome, Value) and outcome.is_real:
            return entry.against(_span(outcome), remark)
        return entry.unsettled(remark)
    if isinstance(outcome, Diverges | Undefined):
        return entry.found("differs", "does not exist", outcome.reason, IMPOSSIBLE)
    if isinstance(outcome, Unknown):
        return entry.unsettled(outcome.reason)
    span = _span(outcome)
    if not outcome.is_real:
        return entry.unsettled("the value is not real")
    width = span.high - span.low
    check = entry.against(span, slack=_MARGIN * width, excuse="the value is not known to enough digits")
    if check.result == "agrees" and width > entry.printed.unit / 10:
        return entry.found("open", check.recomputed, "the value is not known to enough digits")
    if check.result != "differs":
        return check
    if _follows_from_rounded(cell.quantity, parts, values, entry):
        remark = "the print follows from moments rounded to as many decimals"
        return replace(check, result="agrees" if check.size < _PROPAGATED else "differs", remark=remark)
    if abs(span.low - entry.printed.value) < _ROUNDED_TWICE * entry.printed.unit:
        return replace(check, result="agrees", remark="rounded twice")
    return check


def _integrals(expr: Expr) -> list[Expr]:
    """The outermost integrals, which the cells of a row share."""
    if isinstance(expr, sp.Integral):
        return [expr]
    if isinstance(expr, sp.Add | sp.Mul | sp.Pow):
        return list(dict.fromkeys(part for arg in expr.args for part in _integrals(arg)))
    return []


@lru_cache(maxsize=1024)
def _evaluated(expr: Expr, values: Values, digits: int) -> Outcome:
    return evaluate(expr, Point(dict(values)), digits)


def _assembled(quantity: Expr, parts: Mapping[Expr, Outcome], values: Values, digits: int) -> Outcome:
    if quantity in parts and digits <= _PART_DIGITS:
        return parts[quantity]
    known = {part: found.ball for part, found in parts.items() if isinstance(found, Value)}
    if parts and len(known) == len(parts):
        outcome = _with(quantity, known, values, digits)
        if isinstance(outcome, Value) and outcome.digits >= digits:
            return outcome
    return _evaluated(quantity, values, digits)


def _with(quantity: Expr, known: Mapping[Expr, object], values: Values, digits: int) -> Outcome:
    names = {part: sp.Symbol(f"part {i}") for i, part in enumerate(known)}
    given = {names[part]: value for part, value in known.items()}
    return evaluate(quantity.xreplace(names), Point({**dict(values), **given}), digits)  # type: ignore[dict-item]


def _follows_from_rounded(
    quantity: Expr, parts: Mapping[Expr, Outcome], values: Values, entry: Reported
) -> bool:
    """Whether a variance or a skewness is what the row's moments give as they would be printed."""
    unit = Fraction(repr(entry.printed.unit))
    rounded = {
        part: round(Fraction(float(found.ball.real)) / unit) * unit
        for part, found in parts.items()
        if isinstance(found, Value)
    }
    if len(rounded) < max(len(parts), 2):
        return False
    outcome = _with(quantity, rounded, values, _PART_DIGITS)
    return isinstance(outcome, Value) and outcome.is_real and _span(outcome).gap(entry.printed.span) == 0


def _span(value: Value) -> Bounds:
    middle, radius = float(value.ball.real.mid()), float(value.ball.real.rad())
    return Bounds(middle - radius, middle + radius)
