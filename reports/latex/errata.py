"""An audit: a summary, then each finding, then what stayed open and what holds."""

from __future__ import annotations

import re
import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from lawsmith.common.messages import kinds
from lawsmith.derivations import latex_reader as reader
from lawsmith.derivations.catalogue import SOURCES
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.printing.letters import lettered
from lawsmith.reports.figures.claims import Illustration, has_series, partial_sums, region_map
from lawsmith.reports.latex import findings
from lawsmith.reports.latex.breaking import inline
from lawsmith.reports.latex.document import Document, Fragment
from lawsmith.reports.latex.escaping import Tex, filled, joined
from lawsmith.reports.latex.prose import DASH
from lawsmith.reports.latex.tables import Tabular
from lawsmith.reports.latex.wording import Wording, stopped
from lawsmith.reports.views.audits import Audit, Finding, main_findings
from lawsmith.verification.verdicts import FAULTS, OUTCOMES, SIDES_DIFFER, Verdict

T = TypeVar("T")

#: The summary names this many findings.
_HEADLINES = 8
#: In an audit this short, the claims that hold are set out in full too.
_IN_FULL = 20
#: For each kind of figure: how many are drawn, and the CPU seconds after which no other is begun.
_MOST_FIGURES, _SECONDS = 3, 2.5
_TOPICS = {
    "cdf": "distribution function",
    "pdf": "density",
    "sf": "survival function",
    "loglik": "log-likelihood",
    "mgf": "generating function",
    "hessian": "Hessian",
    "submodel": "sub-model",
}
_CAPTIONS = {
    "map": "Where the claim @ holds@. The shading is the verdict's region; at each mark both sides were"
    " evaluated again.",
    "sums": "Partial sums of @ against the true value@. Every infinite sum is cut at the same index $N$, so"
    " the figure illustrates the verdict and is not its ground.",
}


def _illustrations(audit: Audit) -> dict[str, dict[str, Illustration]]:
    """By kind of figure, and then by the claim's id. Figures go to the findings that matter most."""
    ranked = main_findings(audit.findings, len(audit))
    ranked += [finding for finding in audit.findings if finding.verdict.holds and len(audit) <= _IN_FULL]

    def drawn(
        wanted: Callable[[Claim, Verdict], bool], draw: Callable[[Claim, Verdict, int], Illustration | None]
    ) -> dict[str, Illustration]:
        found: dict[str, Illustration] = {}
        deadline = time.process_time() + _SECONDS
        for finding in ranked:
            if len(found) == _MOST_FIGURES or time.process_time() > deadline:
                break
            _, claim, verdict = next(findings.leaves(finding.claim, finding.verdict))
            if isinstance(claim, Claim) and wanted(claim := reader.resolved(claim), verdict):
                found |= {finding.claim.id: made} if (made := draw(claim, verdict, audit.seed)) else {}
        return found

    maps = drawn(lambda claim, verdict: verdict.verdict == "conditional", region_map)
    return {"map": maps, "sums": drawn(lambda claim, verdict: has_series(claim), partial_sums)}


class Writer:
    """Writes the parts of one audit, which refer to each other."""

    def __init__(self, document: Document, audit: Audit) -> None:
        self._document, self._audit, self._illustrations = document, audit, _illustrations(audit)
        built_in = all(finding.target in SOURCES for finding in audit.findings)
        self._findings = sorted(audit.findings, key=_place) if built_in else list(audit.findings)
        self._shown = [f for f in self._findings if f.verdict.verdict in FAULTS or len(audit) <= _IN_FULL]
        self._labels = {f.claim.id: document.label("claim", f.claim.id) for f in self._shown}
        self._references = {
            f.claim.id: filled(r"@ (Section~\ref{@})", f.name, self._labels[f.claim.id]) for f in self._shown
        }

    def _headline(self, finding: Finding) -> tuple[Tex, str, Tex, Tex]:
        claim, verdict, words = finding.claim, finding.verdict, findings.wording_of(finding)
        return self._references[claim.id], verdict.model, words(claim.title), _gist(verdict, words)

    def summary(self, name: str, citation: str) -> Fragment:
        audit = self._audit
        topics = [
            _TOPICS.get(f.claim.topic, f.claim.topic.replace("_", " ") or "other") for f in audit.findings
        ]
        return self._document.section(
            "summary",
            "summary",
            name=name,
            citation=citation,
            total=len(audit),
            counts=audit.counts,
            repaired=audit.holds_after_repair,
            inherited=sum(bool(verdict.inherits) for verdict in audit),
            table=self._document.table("verdicts-by-topic", _counted(audit, topics)),
            headlines=_each(self._headline, main_findings(audit.findings, _HEADLINES)),
        )

    def sections(self) -> list[Fragment]:
        rest = [finding for finding in self._findings if finding.claim.id not in self._labels]
        groups = {
            "Findings": [f for f in self._shown if f.verdict.verdict in FAULTS],
            "Other claims": [f for f in self._shown if f.verdict.verdict not in FAULTS],
        }
        lists = {
            "Claims that stayed undecided": [f for f in rest if not f.verdict.holds],
            "Claims that hold": [f for f in rest if f.verdict.holds and not f.verdict.repair],
            "Claims that hold after repair": [f for f in rest if f.verdict.holds_after_repair],
        }
        return [
            *(self._findings_section(heading, members) for heading, members in groups.items() if members),
            *(self._list_section(heading, members) for heading, members in lists.items() if members),
            self._document.section("methods", "methods", methods=findings.methods_of(self._audit.claims)),
        ]

    def _findings_section(self, heading: str, members: Sequence[Finding]) -> Fragment:
        parts = []
        for model in dict.fromkeys(finding.verdict.model for finding in members):
            written = _each(self._finding, (f for f in members if f.verdict.model == model))
            parts.append(
                self._document.section(f"{heading}-{model}", "findings", model=model, findings=written)
            )
        return self._document.section(heading, "part", heading=heading, parts=parts)

    def _finding(self, finding: Finding) -> Tex:
        id, figures = finding.claim.id, []
        for kind, by_id in self._illustrations.items():
            if drawn := by_id.get(id):
                at = filled(", at @", findings.wording_of(finding).point(drawn.point)) if drawn.point else ""
                caption = filled(_CAPTIONS[kind], finding.name, at)
                figure = self._document.figure(f"{kind}-{finding.name}", drawn.chart, caption)
                figures += [figure] if figure else []
        return findings.written(self._document, finding, self._labels[id], self._references, figures)

    def _row(self, finding: Finding) -> tuple[list[str], list[Fragment]]:
        """A claim's row in a list, and the tables that it refers to."""
        verdict, words = finding.verdict, findings.wording_of(finding)
        own = findings.grids(self._document, finding, words)
        outcome = words.sentence(verdict.reason)
        if verdict.holds:
            counted = verdict.verdict == "confirmed" and verdict.digits
            digits = f", to {verdict.digits} digits" if counted else ""
            outcome = filled("@ (@@).", verdict.verdict.title(), words.statistic(verdict.method), digits)
        reading = stopped(words(finding.claim.reading))
        notes = [filled(r"See Table~\ref{@}.", table.label) for table in own[:1]]
        notes += [filled(r"\emph{Reading:} @", reading)] if reading else []
        notes += [filled(r"\emph{Repair:} @", stopped(words(verdict.repair)))] if verdict.repair else []
        statement = joined(filter(None, [verdict.model, words(finding.claim.title)]), ": ")
        return [finding.name, statement, joined([outcome, *notes], " ")], own

    def _list_section(self, heading: str, members: Sequence[Finding]) -> Fragment:
        listed = _each(self._row, members)
        rows, tables = [row for row, _ in listed], [table for _, own in listed for table in own]
        header = ["Claim", "Statement", "Verdict" if members[0].verdict.holds else "Why it is open"]
        table = self._document.table(
            heading, Tabular(f"{heading}.", header, rows, "lll", groups=range(len(rows)))
        )
        # A heading that a long table follows directly can be stranded at the foot of a page.
        opening = filled(r"Table~\ref{@} lists them.@", table.label, Tex("\n"))
        return self._document.section(heading, "part", heading=heading, parts=[opening, table, *tables])


def _each(write: Callable[[Finding], T], members: Iterable[Finding]) -> list[T]:
    """Each finding is written in the letters of its own model."""
    written = []
    for finding in members:
        with lettered(finding.claim.model.params):
            written.append(write(finding))
    return written


def _place(finding: Finding) -> tuple[bool, list[str | int]]:
    """Equations, then tables, each by number; unnumbered statements last."""
    pieces = re.split(r"(\d+)", finding.name)
    return pieces[0] == "L", [int(piece) if place % 2 else piece for place, piece in enumerate(pieces)]


def _gist(verdict: Verdict, words: Wording) -> Tex:
    if verdict.verdict == "conditional" and verdict.region:
        return filled("Conditional: it holds for @.", inline(verdict.region.latex))
    if verdict.correction and verdict.edit:
        return filled("Refuted, but it holds once corrected: @.", words(verdict.edit))
    if verdict.witness and not verdict.table and SIDES_DIFFER in kinds(verdict.reason):
        shown = findings.witness_of(verdict.witness, words)
        return filled("Refuted: it gives @ where the true value is @.", shown["claimed"], shown["true"])
    return filled("@. @", verdict.verdict.title(), words.sentence(verdict.reason))


def _counted(audit: Audit, topics: Sequence[str]) -> Tabular:
    counts = Counter(zip(topics, (verdict.verdict for verdict in audit), strict=True))
    rows = [
        [topic[:1].upper() + topic[1:], *(str(counts[topic, outcome] or "") or DASH for outcome in OUTCOMES)]
        for topic in sorted(set(topics), key=str.casefold)
    ]
    rows = [*(rows if len(rows) > 1 else []), ["All", *map(str, audit.counts.values())]]
    header = ["Topic", *(outcome.title() for outcome in OUTCOMES)]
    return Tabular("Verdicts by topic.", header, rows, "l" + "r" * len(OUTCOMES), groups={len(rows) - 1})
