"""What was found about each printed number, and the one verdict that the checks make."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from lawsmith.common.messages import Argument, Digits, Message, Symbol, joined, kinds, text_of
from lawsmith.verification.tables.marks import mended
from lawsmith.verification.tables.numerals import Bounds, Numeral
from lawsmith.verification.verdicts import Grid, Verdict, Witness

Result = Literal["agrees", "differs", "open"]
#: The size of a wrong number is its relative error, at most 1. These faults are worse, in this order.
IMPOSSIBLE, NO_MAXIMUM, BEATEN_ON_AIC, MISRANKED = 2.0, 1.5, 1.3, 1.2
#: These are less telling than a number that is plainly wrong.
INDEFINITE, BEATEN = 0.5, 0.4
#: The kind of a remark that a wrong number is one mark away from the right one.
ONE_MARK = "one mark"


@dataclass(frozen=True)
class Check:
    #: The row of the table, such as a model or a parameter point.
    row: str
    quantity: str
    printed: str | Digits
    recomputed: str | Digits
    result: Result
    remark: str = ""
    point: Mapping[str, float] = field(default_factory=dict)
    #: How far off the print is; the worst check becomes the witness.
    size: float = 0.0


@dataclass(frozen=True)
class Reported:
    """A printed number in its place, ready to be compared."""

    row: str
    quantity: str
    printed: Numeral
    point: Mapping[str, float] = field(default_factory=dict)

    def found(self, result: Result, recomputed: str | Digits, remark: str = "", size: float = 1.0) -> Check:
        printed = Digits(self.printed.text)
        return Check(self.row, self.quantity, printed, recomputed, result, remark, self.point, size)

    def unsettled(self, why: str) -> Check:
        return self.found("open", "", why)

    def against(self, span: Bounds, remark: str = "", slack: float = 0.0, excuse: str = "") -> Check:
        """Compare with the possible values. A miss within `slack` stays open, for the reason `excuse`."""
        gap = span.gap(self.printed.span)
        low, high = (Digits(self.printed.like(end)) for end in span.ends)
        shown = low if low == high else Message("{low} to {high}", low=low, high=high)
        if gap == 0:
            return self.found("agrees", shown, remark)
        if gap <= slack:
            return self.found("open", shown, excuse)
        if mending := mended(self.printed, span):
            said = f"{mending.how} it is {{text}} and agrees, so the fault may be the scan's or the printer's"
            note = Message(said, ONE_MARK, text=Digits(mending.text))
            remark = joined([remark, note]) if remark else note
        nearest = min(span.ends, key=lambda end: abs(end - self.printed.value))
        return self.found("differs", shown, remark, gap / max(abs(nearest), abs(self.printed.value), gap))


def of(what: Argument, parameter: str) -> Message:
    """The name of a quantity that belongs to one parameter."""
    return Message("{what} of {name}", what=what, name=Symbol(parameter))


def best_of(checks: Sequence[Check]) -> Check:
    """Of several readings of one number, the first that agrees, else one that is open, else the first."""
    return min(checks, key=lambda check: ("agrees", "open", "differs").index(check.result))


def if_all_slight(checks: Sequence[Check], most: float, note: str) -> list[str]:
    """The note, if some checks fail and each by a relative error below `most`."""
    return [note] if max((c.size for c in checks if c.result == "differs"), default=most) < most else []


def verdict_of(
    checks: Sequence[Check], method: str, holds: str, notes: Sequence[str] = (), lead: str = ""
) -> Verdict:
    """`holds` is the reason if all agree. The witness is the worst check, in the row `lead` if any."""
    header = ("row", "quantity", "printed", "recomputed", "result", "remark")
    rows = ((c.row, c.quantity, c.printed, c.recomputed, c.result, c.remark) for c in checks)
    table, notes = Grid(header, tuple(tuple(map(text_of, row)) for row in rows)), list(dict.fromkeys(notes))
    if not checks:
        return Verdict("undecided", method, "nothing is printed that could be checked")
    if wrong := [c for c in checks if c.result == "differs"]:
        # A number that the scan may have spoilt is the witness only if there is no other.
        slips = [c for c in wrong if ONE_MARK in kinds(c.remark)]
        worst = max(wrong, key=lambda c: (c not in slips, c.row == lead, c.size))
        if slips and len(wrong) > 1:
            said = "one mark would mend {some} of the {all}, and such a fault may be the scan's"
            notes.append(Message(said, ONE_MARK, some=len(slips), all=len(wrong)))
        failing, count = (len({c.row for c in each}) for each in (wrong, checks))
        outcome = Message("fail, in {some} of {all} rows", some=failing, all=count) if count > 1 else "fail"
        reason = joined([_told(worst, len(wrong), len(checks), outcome), *notes])
        witness = Witness(dict(worst.point), text_of(worst.printed), text_of(worst.recomputed))
        return Verdict("refuted", method, reason, witness=witness, table=table)
    if unsettled := [c for c in checks if c.result == "open"]:
        told = _told(unsettled[0], len(unsettled), len(checks), "stay open and none fails")
        return Verdict("undecided", method, joined([told, *notes]), table=table)
    return Verdict("confirmed", method, joined([holds, *notes]), table=table)


def _told(example: Check, some: int, total: int, outcome: str) -> Message:
    clauses = [
        Message("{some} of {total} checks {outcome}. ", some=some, total=total, outcome=outcome),
        Message("{row}, {what}: claimed {it}", row=example.row, what=example.quantity, it=example.printed),
        Message(", recomputed {value}", value=example.recomputed) if example.recomputed else "",
        Message(" ({remark})", remark=example.remark) if example.remark else "",
    ]
    return joined(clauses, "")
