"""Verdicts for the terminal, for JSON and for Jupyter."""

from __future__ import annotations

import html
import math
import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import sympy as sp

from lawsmith.common.messages import Argument, Digits, Message, equated, joined
from lawsmith.derivations.catalogue import Listed
from lawsmith.derivations.claims import Statement
from lawsmith.derivations.latex_reader import Reading
from lawsmith.derivations.printing import display
from lawsmith.reports.views.output import FORMAT, counted, html_table, printable, text_table, wrapped
from lawsmith.verification.verdicts import OUTCOMES, FormulaText, Verdict, Witness

#: Up to this many claims are listed one by one.
_LISTED = 30
#: Findings in the summary of a longer audit, shared among its targets, and the fewest for each.
_HEADLINES, _FEWEST_HEADLINES = 10, 3
#: What else rests on a topic decides how much an error in it matters.
_WEIGHTIEST = (
    "cdf",
    "pdf",
    "identifiability",
    "quantile",
    "series",
    "moment",
    "loglik",
    "hazard",
    "fit",
    "entropy",
)
#: In a list of claims a formula is cut at this many characters, and the details are indented so far.
_LONGEST_FORMULA, _INDENT = 400, 12


@dataclass(frozen=True)
class Finding:
    target: str
    #: The claim, or just its labels where the verdict comes from the cache.
    labelled: Statement | Listed
    verdict: Verdict
    #: What each string of LaTeX in the claim was read as.
    read: tuple[Reading, ...] = ()

    @property
    def claim(self) -> Statement:
        return self.labelled.claim() if isinstance(self.labelled, Listed) else self.labelled

    @property
    def name(self) -> str:
        """The claim's id without its source."""
        return self.claim.id.removeprefix(f"{self.target}:")


@dataclass(frozen=True, repr=False)
class Audit:
    """The verdicts of a run. Iterate over it, or index it by position or by a claim's id."""

    findings: tuple[Finding, ...]
    seed: int = 0

    @property
    def claims(self) -> tuple[Verdict, ...]:
        return tuple(finding.verdict for finding in self.findings)

    @property
    def counts(self) -> dict[str, int]:
        return _counts(self.findings)

    @property
    def holds_after_repair(self) -> int:
        """How many of the proved and confirmed claims hold only as their transcription repaired them."""
        return _repaired(self.findings)

    @property
    def holds(self) -> bool:
        """Whether every claim is proved or confirmed."""
        return all(verdict.holds for verdict in self)

    @property
    def passes(self) -> bool:
        """What `--strict` asks."""
        return self.holds

    def __iter__(self) -> Iterator[Verdict]:
        return iter(self.claims)

    def __len__(self) -> int:
        return len(self.findings)

    def __getitem__(self, key: int | str) -> Verdict:
        return self.claims[key] if isinstance(key, int) else {verdict.id: verdict for verdict in self}[key]

    def to_json(self) -> dict[str, Any]:
        records = [
            {
                **_record(f.verdict),
                "repair": f.verdict.repair,
                "holds_after_repair": f.verdict.holds_after_repair,
                "target": f.target,
                "read": [_reading_record(reading) for reading in f.read],
                **{name: getattr(f.labelled, name) or None for name in ("topic", "title", "reading")},
            }
            for f in self.findings
        ]
        counts = {"counts": self.counts, "holds_after_repair": self.holds_after_repair}
        return {"format": FORMAT, "seed": self.seed, **counts, "claims": records}

    def text(self, everything: bool = False) -> str:
        """Each claim in turn; for a long audit, the counts and the main findings unless `everything`."""
        if everything or len(self) <= _LISTED:
            return "\n".join([*(_entry(f, whole=len(self) == 1) for f in self.findings), "", self.tally()])
        hint = "--all lists every claim, and --only ID shows one in full."
        return "\n\n".join([*self._overview(), self.headlines(), f"{self.tally()} {hint}"])

    def tally(self) -> str:
        outcomes = ", ".join(f"{count} {outcome}" for outcome, count in self.counts.items() if count)
        tally = f"{counted(len(self), 'claim')}: {outcomes}."
        if repaired := self.holds_after_repair:
            printed = sum(verdict.holds for verdict in self) - repaired
            tally += f" Holding as printed: {printed}; only after repair: {repaired}."
        return tally

    def _overview(self) -> Iterator[str]:
        for heading in ("source", "topic"):
            names = [f.target if heading == "source" else f.labelled.topic or "other" for f in self.findings]
            groups = _grouped(self.findings, names).items()
            counts = {name: [*_counts(group).values(), _repaired(group)] for name, group in groups}
            header = [heading, *OUTCOMES, *(["holds after repair"] if self.holds_after_repair else [])]
            rows = [[name, *(str(c or ".") for c in row)][: len(header)] for name, row in counts.items()]
            if len(rows) > 1:
                yield text_table(header, sorted(rows) if heading == "topic" else rows)

    def headlines(self) -> str:
        targets = _grouped(self.findings, [f.target for f in self.findings])
        share = max(_HEADLINES // len(targets), _FEWEST_HEADLINES)
        chosen = [finding for group in targets.values() for finding in main_findings(group, share)]
        gists = (printable(f"{_heading(f)}: {_gist(f.verdict)}") for f in chosen)
        lines = [wrapped(gist, 2, 6, max_lines=2, placeholder=" ...") for gist in gists]
        return "\n".join(["Main findings", *lines]) if lines else "Nothing was refuted."

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        rows = [[v.id, v.model, outcome_of(v), v.reason, _math(v)] for v in self]
        table = html_table(["claim", "model", "verdict", "reason", "region or correction"], rows, left=5)
        read = "".join(
            f"<p>{html.escape(f.verdict.id)} was read as ${html.escape(display.latex(reading.expr))}$</p>"
            for f in self.findings
            for reading in f.read
        )
        return f"{table}{read}<p>{self.tally()}</p>"


def main_findings(findings: Sequence[Finding], most: int) -> list[Finding]:
    """The failures that most else rests on, taking the topics in turn so that none fills the list."""
    failures = [
        f for f in findings if f.verdict.verdict in ("refuted", "conditional") and not f.verdict.inherits
    ]
    groups = _grouped(failures, [f.labelled.topic for f in failures])

    def weight(finding: Finding) -> tuple[bool, int, int]:
        topic = finding.labelled.topic
        place = _WEIGHTIEST.index(topic) if topic in _WEIGHTIEST else len(_WEIGHTIEST)
        return topic not in _WEIGHTIEST, groups[topic].index(finding), place

    return sorted(failures, key=weight)[:most]


def _grouped(findings: Sequence[Finding], names: Sequence[str]) -> dict[str, list[Finding]]:
    groups: dict[str, list[Finding]] = {}
    for name, finding in zip(names, findings, strict=True):
        groups.setdefault(name, []).append(finding)
    return groups


def _counts(findings: Sequence[Finding]) -> dict[str, int]:
    counted = Counter(finding.verdict.verdict for finding in findings)
    return {outcome: counted[outcome] for outcome in OUTCOMES}


def _repaired(findings: Sequence[Finding]) -> int:
    return sum(finding.verdict.holds_after_repair for finding in findings)


def outcome_of(verdict: Verdict) -> str:
    return f"{verdict.verdict} after repair" if verdict.holds_after_repair else verdict.verdict


def _record(verdict: Verdict) -> dict[str, Any]:
    record: dict[str, Any] = {
        name: getattr(verdict, name) for name in ("id", "model", "verdict", "method", "reason", "digits")
    }
    for name in ("region", "correction", "derived"):
        formula: FormulaText | None = getattr(verdict, name)
        record |= {name: formula and formula.sympy, f"{name}_latex": formula and formula.latex}
    return record | {
        "witness": verdict.witness and _witness_record(verdict.witness),
        "edit": verdict.edit,
        "inherits": verdict.inherits,
        "table": verdict.table and asdict(verdict.table),
        "parts": [_record(part) for part in verdict.parts],
    }


def _reading_record(reading: Reading) -> dict[str, Any]:
    condition = None if reading.condition == sp.true else str(reading.condition)
    formula = {"sympy": str(reading.expr), "latex": display.latex(reading.expr)}
    return {**formula, "condition": condition, "notes": list(reading.notes)}


def _reading_text(reading: Reading) -> str:
    condition = "" if reading.condition == sp.true else f", for {reading.condition}"
    notes = f"  ({'; '.join(reading.notes)})" if reading.notes else ""
    return f"{reading.expr}{condition}{notes}"


def _witness_record(witness: Witness) -> dict[str, Any]:
    sides = {"claimed": witness.claimed, "true": witness.true}
    numbers = {side: _number(text) for side, text in sides.items()}
    return {"point": dict(witness.point), **numbers, **{f"{side}_text": text for side, text in sides.items()}}


def _number(text: str) -> float | None:
    try:
        value = float(text)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def point_text(point: Mapping[str, float | list[float]]) -> Message:
    def shown(value: float | list[float]) -> Argument:
        if isinstance(value, list):
            return Message("$[{values}]$", values=joined(map(shown, value), ", "))
        return Digits(str(value).removesuffix(".0"))

    return equated({name: shown(value) for name, value in point.items()})


def _heading(finding: Finding) -> str:
    verdict, title = finding.verdict, finding.labelled.title
    return f"{verdict.verdict:<11} {verdict.id} ({verdict.model}{f', {title}' if title else ''})"


def _gist(verdict: Verdict) -> str:
    if verdict.verdict == "conditional" and verdict.region:
        return f"holds for {verdict.region.sympy}"
    if verdict.correction and verdict.edit:
        return verdict.edit
    if verdict.witness and not verdict.table:
        claimed, true = _number(verdict.witness.claimed), _number(verdict.witness.true)
        if claimed is not None and true is not None and f"{claimed:.4g}" != f"{true:.4g}":
            return f"it gives {claimed:.4g} where the true value is {true:.4g}"
    return verdict.reason


def _entry(finding: Finding, whole: bool) -> str:
    verdict = finding.verdict
    lines = [wrapped(printable(f"{_heading(finding)}: {verdict.reason}"), 0, _INDENT)]
    details = {
        "read": "; then ".join(map(_reading_text, finding.read)),
        "region": verdict.region and verdict.region.sympy,
        "witness": verdict.witness and _witness_text(verdict.witness),
        "inherited from": verdict.inherits,
        "edit": verdict.edit,
        "correction": verdict.correction and verdict.correction.sympy,
        "derived": verdict.derived and verdict.derived.sympy,
        "holds after repair" if verdict.holds else "repair": verdict.repair,
        "read as": (whole or not verdict.holds) and finding.labelled.reading,
    }
    for label, text in details.items():
        if text:
            shown = text if whole or len(text) <= _LONGEST_FORMULA else f"{text[:_LONGEST_FORMULA]} ..."
            lines.append(f"{' ' * _INDENT}{label}: {printable(shown)}")
    if whole and verdict.table:
        lines.append(textwrap.indent(text_table(verdict.table.header, verdict.table.rows), " " * _INDENT))
    return "\n".join(lines)


def _witness_text(witness: Witness) -> str:
    place = f"at {point_text(witness.point)}: " if witness.point else ""
    return f"{place}claimed {witness.claimed}, true {witness.true}"


def _math(verdict: Verdict) -> str:
    formula = verdict.region or verdict.correction
    return f"${formula.latex}$" if formula else ""
