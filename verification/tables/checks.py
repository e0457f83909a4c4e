"""What was found about each printed number, and the one verdict that the checks make."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from lawsmith.verification.tables.numerals import Bounds, Numeral
from lawsmith.verification.verdicts import Grid, Verdict, Witness

Result = Literal["agrees", "differs", "open"]


@dataclass(frozen=True)
class Check:
    #: The row of the table, such as a model or a parameter point.
    row: str
    quantity: str
    printed: str
    recomputed: str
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

    def found(self, result: Result, recomputed: str, remark: str = "", size: float = 1.0) -> Check:
        return Check(self.row, self.quantity, self.printed.text, recomputed, result, remark, self.point, size)

    def against(self, span: Bounds, remark: str = "", slack: float = 0.0, excuse: str = "") -> Check:
        """Compare with the possible values. A miss within `slack` stays open, for the reason `excuse`."""
        gap = span.gap(self.printed.span)
        shown = " to ".join(dict.fromkeys(map(self.printed.like, span.ends)))
        if gap == 0:
            return self.found("agrees", shown, remark)
        if gap <= slack:
            return self.found("open", shown, excuse)
        nearest = min(span.ends, key=lambda end: abs(end - self.printed.value))
        return self.found("differs", shown, remark, gap / max(abs(nearest), abs(self.printed.value), gap))


def best_of(checks: Sequence[Check]) -> Check:
    """Of several readings of one number, the first that agrees, else one that is open, else the first."""
    return min(checks, key=lambda check: ("agrees", "open", "differs").index(check.result))


def verdict_of(
    checks: Sequence[Check], method: str, holds: str, notes: Sequence[str] = (), lead: str = ""
) -> Verdict:
    """`holds` is the reason if all agree. The witness is the worst check, in the row `lead` if any."""
    header = ("row", "quantity", "printed", "recomputed", "result", "remark")
    rows = tuple((f.row, f.quantity, f.printed, f.recomputed, f.result, f.remark) for f in checks)
    table, more = Grid(header, rows), "".join(f"; {note}" for note in dict.fromkeys(notes))
    if not checks:
        return Verdict("undecided", method, "nothing is printed that could be checked")
    if wrong := [f for f in checks if f.result == "differs"]:
        worst = max(wrong, key=lambda f: (f.row == lead, f.size))
        reason = f"{len(wrong)} of {len(checks)} checks fail{_where(wrong, checks)}. {_told(worst)}{more}"
        witness = Witness(dict(worst.point), worst.printed, worst.recomputed)
        return Verdict("refuted", method, reason, witness=witness, table=table)
    if unsettled := [f for f in checks if f.result == "open"]:
        first = unsettled[0]
        reason = f"{len(unsettled)} of {len(checks)} checks stay open and none fails. {_told(first)}{more}"
        return Verdict("undecided", method, reason, table=table)
    return Verdict("confirmed", method, f"{holds}{more}", table=table)


def _where(wrong: Sequence[Check], checks: Sequence[Check]) -> str:
    failing, rows = (len({f.row for f in each}) for each in (wrong, checks))
    return f", in {failing} of {rows} rows" if rows > 1 else ""


def _told(check: Check) -> str:
    recomputed = f", recomputed {check.recomputed}" if check.recomputed else ""
    remark = f" ({check.remark})" if check.remark else ""
    return f"{check.row}, {check.quantity}: claimed {check.printed}{recomputed}{remark}"
