"""The audit of a manuscript, in lines that an editor can jump to, and in JSON."""

from __future__ import annotations

import html
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any

from lawsmith.common.messages import kinds
from lawsmith.derivations.claims import Unspecified
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.manuscript.blocks import Position
from lawsmith.derivations.manuscript.records import DisplayRecord, FoundLaw, PlacedClaim, Understood
from lawsmith.derivations.printing import display
from lawsmith.reports.views.audits import Audit, Finding, point_text
from lawsmith.reports.views.manuscripts.notation import AuthorsLetters
from lawsmith.reports.views.output import counted, printable
from lawsmith.verification.verdicts import FAULTS, MISPRINT, Verdict

#: Unless all is asked for, a derived formula and the reason of an open claim are cut at these lengths, and
#: this many wrong entries of a table are shown.
_LONGEST_FORMULA, _LONGEST_REASON, _MOST_ENTRIES = 400, 300, 6
_INDENT = " " * 4


@dataclass(frozen=True)
class PlacedFinding(Finding):
    """The LaTeX of its verdict is in the author's letters."""

    _: KW_ONLY
    placed: PlacedClaim
    source: Understood

    @classmethod
    def of(cls, target: str, source: Understood, placed: PlacedClaim, verdict: Verdict) -> PlacedFinding:
        found = cls(target, placed.claim, verdict, placed=placed, source=source)
        return replace(found, verdict=found.letters.verdict(verdict))

    @cached_property
    def letters(self) -> AuthorsLetters:
        return AuthorsLetters(self.placed.letters, self.placed.claim.model.params)

    @property
    def is_fault(self) -> bool:
        return self.verdict.verdict in FAULTS

    @property
    def name(self) -> str:
        """The author's number for it, or else its place."""
        return self.placed.number or str(self.placed.at)

    def line(self, word: str, text: str) -> str:
        return _line(self.source, self.placed.at, word, text, self.placed.number)

    def text(self, whole: bool = False) -> str:
        """One line with the verdict, and its details indented below."""
        verdict = self.verdict
        said = ": ".join(filter(None, [self.claim.title, self.letters.text(verdict.reason)]))
        if not (whole or self.is_fault):
            if verdict.method == "reading" and self.claim.doubt and not isinstance(self.claim, Unspecified):
                said = ": ".join(
                    filter(None, [self.claim.title, f"it fails as read, but {self.claim.doubt}"])
                )
            return self.line(verdict.verdict, _cut(said, _LONGEST_REASON))
        details = (f"{_INDENT}{label}: {printable(text)}" for label, text in self._details(whole) if text)
        return "\n".join([self.line(verdict.verdict, said), *details])

    def _details(self, whole: bool) -> Iterator[tuple[str, str | None]]:
        verdict, worded = self.verdict, self.letters.text
        end = " = 0" if isinstance(self.claim, Equation) else ""
        yield "holds for", verdict.region.latex if verdict.region else None
        if verdict.table:
            rows = [dict(zip(verdict.table.header, row, strict=True)) for row in verdict.table.rows]
            wrong = [row for row in rows if row["result"] == "differs"]
            for row in (shown := wrong if whole else wrong[:_MOST_ENTRIES]):
                entry = ", ".join(worded(row[key]) for key in ("row", "quantity") if row[key])
                yield "entry", f"{entry}: claimed {row['printed']}, recomputed {row['recomputed']}"
            yield "more entries", str(len(wrong) - len(shown) or "")
        if witness := verdict.witness:
            place = f"at {worded(point_text(witness.point))}: " if witness.point else ""
            yield "witness", f"{place}claimed {witness.claimed}, true {witness.true}"
        yield "edit", verdict.edit and worded(verdict.edit)
        yield "correction", verdict.correction.latex + end if verdict.correction else None
        if verdict.derived:
            derived = verdict.derived.latex + end
            yield "from the definition", derived if whole else _cut(derived, _LONGEST_FORMULA)
        yield "read as", self.claim.reading
        yield "id", self.claim.id if whole else None


@dataclass(frozen=True, repr=False)
class ManuscriptAudit(Audit):
    """An audit of which some targets are manuscripts."""

    manuscripts: tuple[tuple[str, Understood], ...] = ()

    def __bool__(self) -> bool:
        """Even with no claim, it says what was skipped."""
        return True

    def placed(self, source: Understood | None = None) -> list[PlacedFinding]:
        """The findings in one manuscript, or in all."""
        own = (finding for finding in self.findings if isinstance(finding, PlacedFinding))
        return [finding for finding in own if source is None or finding.source is source]

    @property
    def _others(self) -> Audit:
        return Audit(tuple(f for f in self.findings if not isinstance(f, PlacedFinding)), self.seed)

    @property
    def holds(self) -> bool:
        return bool(self.findings) and super().holds

    @property
    def passes(self) -> bool:
        """A manuscript passes if nothing in it is at fault and something in it was found to hold."""
        groups = [self.placed(source) for _, source in self.manuscripts]
        return self._others.passes and all(
            any(f.verdict.holds for f in group) and not any(f.is_fault for f in group) for group in groups
        )

    def text(self, everything: bool = False) -> str:
        """The findings, then `ending`. With `everything`, also each claim that holds, and each display."""
        whole = everything or len(self) == 1
        faults = "\n".join(finding.text(whole) for finding in self.placed() if finding.is_fault)
        return "\n\n".join(filter(None, [faults, self.ending(everything)]))

    def ending(self, everything: bool = False) -> str:
        """All but the findings of the manuscripts, which a terminal shows as they come."""
        blocks = [self._others.text(everything)] if self._others else []
        for name, source in self.manuscripts:
            sections = _sections(source, self.placed(source), everything)
            blocks += ["\n".join([f"{title}:", *lines]) for title, lines in sections.items() if lines]
            blocks.append(self._coverage(name, source))
        return "\n\n".join(blocks)

    def headlines(self) -> str:
        roots = [f for f in self.placed() if f.is_fault and not f.verdict.inherits]
        return "\n".join(finding.text().partition("\n")[0] for finding in roots)

    def tally(self) -> str:
        return "\n".join(self._coverage(name, source) for name, source in self.manuscripts)

    def _coverage(self, name: str, source: Understood) -> str:
        findings = self.placed(source)
        faults = sum(finding.is_fault for finding in findings)
        if faults:
            outcome = counted(faults, "finding")
        else:
            outcome = (
                "nothing wrong found" if any(f.verdict.holds for f in findings) else "nothing was decided"
            )
        return printable(f"{name}: {outcome}. {coverage(source, findings)}")

    def to_json(self) -> dict[str, Any]:
        document = super().to_json()
        for record, finding in zip(document["claims"], self.findings, strict=True):
            if isinstance(finding, PlacedFinding):
                placed = finding.placed
                record |= _place(placed.at) | {"number": placed.number or None, "printed": placed.printed}
                record |= {"doubt": finding.claim.doubt or None, "letters": finding.letters.by_name}
        for name, source in self.manuscripts:
            lists = {
                "laws": [_law_record(law, law is source.main) for law in source.laws if law.printed],
                "displays": list(map(_display_record, source.displays)),
                "assumed": [
                    _place(law.at) | {"law": law.name, "text": text} for law, text in assumed(source)
                ],
                "warnings": [_place(at) | {"text": text} for at, text in source.manuscript.warnings],
            }
            for key, records in lists.items():
                document.setdefault(key, []).extend(record | {"target": name} for record in records)
        return document

    def _repr_html_(self) -> str:
        return f'<pre class="tex2jax_ignore mathjax_ignore">{html.escape(self.text())}</pre>'


def coverage(source: Understood, findings: Sequence[PlacedFinding]) -> str:
    """How much of a manuscript was checked."""
    statuses = Counter(record.status for record in source.displays)
    displays = (
        f"Of {counted(len(source.displays), 'display')}, {statuses['checked']} checked,"
        f" {counted(statuses['definition'], 'definition')} and {statuses['skipped']} skipped"
    )
    verdicts = ", ".join(f"{n} {outcome}" for outcome, n in Audit(tuple(findings)).counts.items() if n)
    claims = counted(len(source.claims), "claim")
    if len(findings) < len(source.claims):
        claims = f"only {len(findings)} of {claims} judged"
    return f"{displays}; {claims}{': ' if verdicts else ''}{verdicts}."


def assumed(source: Understood) -> list[tuple[FoundLaw, str]]:
    return [(law, text) for law in source.laws for text in law.assumed]


def roots(findings: Sequence[PlacedFinding]) -> dict[str, PlacedFinding]:
    """For the id of each finding that inherits its error, the one in which that error starts."""
    by_id = {finding.claim.id: finding for finding in findings}
    found = {}
    for finding in findings:
        root, passed = finding, {finding.claim.id}
        while (earlier := root.verdict.inherits) in by_id and earlier not in passed:
            root = found[finding.claim.id] = by_id[earlier]
            passed.add(earlier)
    return found


def _sections(
    source: Understood, findings: Sequence[PlacedFinding], everything: bool
) -> dict[str, list[str]]:
    origins, whole = roots(findings), everything or len(findings) == 1
    faults = [finding for finding in findings if finding.is_fault]
    starts = [f.line("root", _as_root(f, faults, origins)) for f in faults if f.claim.id not in origins]
    # Otherwise this list would only repeat the findings.
    telling = origins or any(MISPRINT in kinds(finding.verdict.reason) for finding in faults)
    return {
        "Where the errors start": starts if telling else [],
        "What inherits them": [
            f.line("inherited", f"it fails only by reusing {origins[f.claim.id].name}")
            for f in faults
            if f.claim.id in origins
        ],
        "Undecided": [f.text(whole) for f in findings if f.verdict.verdict == "undecided"],
        "What holds": [f.text(True) for f in findings if whole and f.verdict.holds],
        "Displays": [
            _line(source, each.at, each.status, each.reason or ", ".join(each.claims), each.number)
            for each in source.displays
            if everything
        ],
        "Laws": [
            _line(source, law.at, "family" if law.is_family else "law", described(law))
            for law in source.laws
            if law.printed
        ],
        "Assumed": [_line(source, law.at, "assumed", f"{law.name}: {text}") for law, text in assumed(source)],
        "Warnings": [_line(source, at, "warning", text) for at, text in source.manuscript.warnings],
    }


def _as_root(root: PlacedFinding, faults: Iterable[PlacedFinding], origins: dict[str, PlacedFinding]) -> str:
    heirs = dict.fromkeys(finding.name for finding in faults if origins.get(finding.claim.id) is root)
    if MISPRINT in kinds(root.verdict.reason):
        said = "probably a misprint, since a related formula is right"
    else:
        said = "not traced to an earlier formula"
    return f"{said}; inherited by {', '.join(heirs)}" if heirs else said


def described(law: FoundLaw) -> str:
    """How a law is made, with its support and domains."""
    if law.inner is None:
        made = f"by its {law.form}"
    elif law.outer is not None:
        made = f"{law.outer.name} over {law.inner.name}"
    else:
        made = f"{law.inner.name} at {', '.join(f'{p} = {display.text(v)}' for p, v in law.fixed.items())}"
    ranges = [f"{p} {'whole ' * p.integer}in ({', '.join(map(display.text, p.bounds))})" for p in law.params]
    ends = list(map(display.text, law.support or ()))
    shown = "whole numbers from {} to {}" if law.is_discrete else "({}, {})"
    support = [f"support {shown.format(*ends)}"] if ends else []
    return "; ".join(filter(None, [f"{law.name}, {made}", ", ".join(ranges), *support]))


def _line(source: Understood, at: Position, word: str, text: str, number: str = "") -> str:
    label = f"{word} {number if number.startswith('(') else f'({number})'}" if number else word
    place = f"{source.manuscript.folder / (at.file or source.manuscript.main)}:{max(at.line, 1)}"
    return printable(": ".join(filter(None, [place, label, text])))


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[:longest]} ..."


def _place(at: Position) -> dict[str, Any]:
    return {"file": at.file, "line": at.line}


def _display_record(record: DisplayRecord) -> dict[str, Any]:
    facts = {"end": record.end, "status": record.status, "reason": record.reason}
    return _place(record.at) | facts | {"claims": list(record.claims), "number": record.number or None}


def _law_record(law: FoundLaw, main: bool) -> dict[str, Any]:
    return {
        "name": law.name,
        **_place(law.at),
        "main": main,
        "family": law.is_family,
        "aliases": list(law.aliases),
        "parameters": [symbol.name for symbol in law.params],
        "domains": {symbol.name: list(map(str, symbol.bounds)) for symbol in law.params},
        "whole": [symbol.name for symbol in law.params if symbol.integer],
        "support": law.support and list(map(str, law.support)),
        "form": law.form,
        "formula": None if law.formula is None else str(law.formula),
        "outer": law.outer and law.outer.name,
        "inner": law.inner and law.inner.name,
        "fixed": {symbol.name: str(value) for symbol, value in law.fixed.items()},
    }
