"""What was found about each printed number, and the one verdict that the findings make."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from lawsmith.verification.tables.numerals import Numeral, Span
from lawsmith.verification.verdicts import Grid, Verdict, Witness

Result = Literal["agrees", "differs", "open"]


@dataclass(frozen=True)
class Finding:
    #: The row of the table, such as a model or a parameter point.
    row: str
    quantity: str
    printed: str
    recomputed: str
    result: Result
    remark: str = ""
    point: Mapping[str, float] = field(default_factory=dict)
    #: How far off the print is; the worst finding becomes the witness.
    size: float = 0.0


@dataclass(frozen=True)
class Entry:
    """A printed number in its place, ready to be compared."""

    row: str
    quantity: str
    printed: Numeral
    point: Mapping[str, float] = field(default_factory=dict)

    def found(self, result: Result, recomputed: str, remark: str = "", size: float = 1.0) -> Finding:
        return Finding(
            self.row, self.quantity, self.printed.text, recomputed, result, remark, self.point, size
        )

    def against(self, span: Span, remark: str = "", slack: float = 0.0, excuse: str = "") -> Finding:
        """Compare with the possible values. A miss within `slack` stays open, for the reason `excuse`."""
        gap = span.gap(self.printed.span)
        shown = " to ".join(dict.fromkeys(map(self.printed.like, span.ends)))
        if gap == 0:
            return self.found("agrees", shown, remark)
        if gap <= slack:
            return self.found("open", shown, excuse)
        nearest = min(span.ends, key=lambda end: abs(end - self.printed.value))
        return self.found("differs", shown, remark, gap / max(abs(nearest), abs(self.printed.value), gap))


def kindest(findings: Sequence[Finding]) -> Finding:
    """Of several readings of one number, the first that agrees, else one that is open, else the first."""
    return min(findings, key=lambda finding: ("agrees", "open", "differs").index(finding.result))


def verdict_of(
    findings: Sequence[Finding], method: str, holds: str, notes: Sequence[str] = (), lead: str = ""
) -> Verdict:
    """`holds` is the reason if all agree. The witness is the worst finding, in the row `lead` if any."""
    header = ("row", "quantity", "printed", "recomputed", "result", "remark")
    rows = tuple((f.row, f.quantity, f.printed, f.recomputed, f.result, f.remark) for f in findings)
    table, more = Grid(header, rows), "".join(f"; {note}" for note in dict.fromkeys(notes))
    if not findings:
        return Verdict("undecided", method, "nothing is printed that could be checked")
    if wrong := [f for f in findings if f.result == "differs"]:
        worst = max(wrong, key=lambda f: (f.row == lead, f.size))
        reason = f"{len(wrong)} of {len(findings)} checks fail{_where(wrong, findings)}. {_told(worst)}{more}"
        witness = Witness(dict(worst.point), worst.printed, worst.recomputed)
        return Verdict("refuted", method, reason, witness=witness, table=table)
    if unsettled := [f for f in findings if f.result == "open"]:
        first = unsettled[0]
        reason = f"{len(unsettled)} of {len(findings)} checks stay open and none fails. {_told(first)}{more}"
        return Verdict("undecided", method, reason, table=table)
    return Verdict("confirmed", method, f"{holds}{more}", table=table)


def _where(wrong: Sequence[Finding], findings: Sequence[Finding]) -> str:
    failing, rows = (len({f.row for f in each}) for each in (wrong, findings))
    return f", in {failing} of {rows} rows" if rows > 1 else ""


def _told(finding: Finding) -> str:
    recomputed = f", recomputed {finding.recomputed}" if finding.recomputed else ""
    remark = f" ({finding.remark})" if finding.remark else ""
    return f"{finding.row}, {finding.quantity}: claimed {finding.printed}{recomputed}{remark}"
