"""A referee's report on a manuscript, by the author's equation numbers and in the author's letters.

TeX never gets the manuscript's own LaTeX. Formulas are set from sympy, and the source is quoted as text.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.symbols import Expr, Param, x
from lawsmith.derivations.manuscript.records import FoundLaw
from lawsmith.derivations.printing.display import latex
from lawsmith.derivations.printing.letters import lettered
from lawsmith.reports.latex import findings
from lawsmith.reports.latex.breaking import inline
from lawsmith.reports.latex.document import Document, Fragment
from lawsmith.reports.latex.escaping import Tex, escaped, filled, joined
from lawsmith.reports.latex.formulas import equation
from lawsmith.reports.latex.prose import listed
from lawsmith.reports.latex.tables import Tabular
from lawsmith.reports.latex.wording import Wording, stopped
from lawsmith.reports.views.manuscripts.audits import ManuscriptAudit, PlacedFinding, assumed, coverage, roots
from lawsmith.reports.views.manuscripts.notation import AuthorsLetters, is_symbol
from lawsmith.verification.reference.features import parts
from lawsmith.verification.verdicts import FormulaText

_OPENINGS = {
    "refuted": "This does not agree with the recomputation",
    "conditional": "This holds under a further condition",
    "unreadable": "This could not be evaluated as it is printed",
}
_FORMS = {"cdf": "F", "sf": r"\bar{F}", "pdf": "f", "pmf": "p", "hazard": "h"}
#: Characters of the source that are quoted, and the parts of a compound claim that are shown.
_LONGEST_SOURCE, _MOST_PARTS = 1500, 3


class _Spelt(NamedTuple):
    """What `Wording` needs of a symbol."""

    name: str
    tex: str


class _AsText(Wording):
    """For a claim whose symbols cannot be given to TeX."""

    def __call__(self, message: str, without: str = "") -> Tex:
        return escaped(str(message))


def _expressions(value: object) -> Iterator[Expr]:
    if isinstance(value, sp.Basic):
        yield value
    elif isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _expressions(item)
    elif hasattr(value, "__dataclass_fields__"):
        yield from _expressions([getattr(value, name) for name in value.__dataclass_fields__])
    else:
        yield from getattr(value, "params", ())


def _can_be_set(*records: Statement | FoundLaw) -> bool:
    """Names come from the manuscript, and sympy copies them into its LaTeX."""
    for node in parts(sp.Tuple(*_expressions(records)), ()):
        if isinstance(node, Param):
            if not is_symbol(node.declared_tex):
                return False
        elif isinstance(node, sp.Symbol | AppliedUndef) and not (
            node.name.isascii() and is_symbol(node.name)
        ):
            return False
    return True


def _wording(finding: PlacedFinding) -> Wording:
    if not _can_be_set(finding.claim):
        return _AsText()
    theirs = (_Spelt(*pair) for pair in finding.letters.by_name.items())
    return findings.wording_of(finding, theirs)


def _called(finding: PlacedFinding) -> str:
    number = finding.placed.number
    return f"Equation {number}" if number.startswith("(") else number or f"Line {finding.placed.at.line}"


def _heading(finding: PlacedFinding) -> str:
    return f"{_called(finding)} ({finding.placed.at})"


class Referee:
    """Writes the parts of the report on one manuscript."""

    def __init__(self, document: Document, audit: ManuscriptAudit) -> None:
        ((_, self._source),) = audit.manuscripts
        self._document, self._audit, self._findings = document, audit, audit.placed()
        self._origins = roots(self._findings)
        faults = [finding for finding in self._findings if finding.is_fault]
        self._labels = {f.claim.id: document.label("claim", f.claim.id) for f in faults}
        self._roots = [f for f in faults if f.claim.id not in self._origins]
        self._heirs = [f for f in faults if f.claim.id in self._origins]

    def _reference(self, finding: PlacedFinding) -> Tex:
        return filled(r"@ (Section~\ref{@})", _called(finding), self._labels[finding.claim.id])

    def summary(self, name: str, citation: str) -> Fragment:
        source = self._source
        return self._document.section(
            "summary",
            "referee_summary",
            name=name,
            title=source.manuscript.title,
            coverage=coverage(source, self._findings),
            holding=sum(finding.verdict.holds for finding in self._findings),
            points=[(self._reference(f), f.claim.title, _OPENINGS[f.verdict.verdict]) for f in self._roots],
            inherited=len(self._heirs),
            warnings=[f"{at}: {text}" for at, text in source.manuscript.warnings],
        )

    def sections(self) -> list[Fragment]:
        source = self._source
        remarks = {"Findings": self._roots, "Findings that follow from those above": self._heirs}
        groups = {heading: list(map(self._remark, members)) for heading, members in remarks.items()}
        groups["The laws, and what was assumed"] = [
            *(self._law(law) for law in source.laws if law.printed),
            *(filled("Assumed for @: @\n", law.name, stopped(text)) for law, text in assumed(source)),
        ]
        tables = {
            "Claims that stayed undecided": (
                "Why it is open",
                [self._row(f) for f in self._findings if f.verdict.verdict == "undecided"],
            ),
            "Claims that hold": ("Verdict", [self._row(f) for f in self._findings if f.verdict.holds]),
            "Displays that were not checked": (
                "Reason",
                [[d.number, str(d.at), d.reason] for d in source.displays if d.status == "skipped"],
            ),
        }
        for heading, (last, rows) in tables.items():
            if rows:
                table = self._document.table(
                    heading, Tabular(f"{heading}.", ["No.", "Place", last], rows, "lll")
                )
                groups[heading] = [filled("Table~\\ref{@} lists them.\n", table.label), table]
        sections = [
            self._document.section(heading, "part", heading=heading, parts=members)
            for heading, members in groups.items()
            if members
        ]
        methods = findings.methods_of(self._audit.claims)
        return sections + ([self._document.section("methods", "methods", methods=methods)] if methods else [])

    def _row(self, finding: PlacedFinding) -> list[str]:
        verdict, claim = finding.verdict, finding.claim
        with lettered(claim.model.params):
            words = _wording(finding)
            said = Tex(f"{verdict.verdict.title()}.") if verdict.holds else words.sentence(verdict.reason)
            notes = [said, *(stopped(words(text)) for text in (claim.title, claim.reading) if text)]
        return [finding.placed.number, str(finding.placed.at), joined(notes, " ")]

    def _remark(self, finding: PlacedFinding) -> Tex:
        with lettered(finding.claim.model.params):
            return joined([self._written(finding), Tex("\n")])

    def _written(self, finding: PlacedFinding) -> Tex:
        claim, verdict, words, spelt = (
            finding.claim,
            finding.verdict,
            _wording(finding),
            finding.letters.latex,
        )
        if isinstance(words, _AsText):
            verdict, leaves = replace(verdict, region=None, correction=None, derived=None), []
        else:
            leaves = list(findings.leaves(claim, verdict))[:_MOST_PARTS]
        first = leaves[0][1] if leaves else claim
        left, end = spelt(findings.true_side(first)) if leaves else "", " = 0" * isinstance(first, Equation)

        def display(formula: FormulaText | None, start: str) -> Tex | None:
            return equation(self._document, start + formula.latex + end, taken="FH") if formula else None

        root, quoted = self._origins.get(claim.id), " ".join(finding.placed.printed.split())
        shown = (findings.as_printed(self._document, leaf, bool(claim.title), spelt) for _, leaf, _ in leaves)
        return self._document.rendered(
            "referee_finding",
            heading=_heading(finding),
            label=self._labels[claim.id],
            title=stopped(words(claim.title)),
            opening=_OPENINGS[verdict.verdict],
            verdict=verdict.verdict,
            reason=words.sentence(verdict.reason),
            root=root and self._reference(root),
            heirs=listed(self._reference(f) for f in self._heirs if self._origins[f.claim.id] is finding),
            source=quoted[:_LONGEST_SOURCE] + " …" * (len(quoted) > _LONGEST_SOURCE),
            printed=[each for each in shown if each],
            reading=stopped(words(claim.reading)),
            region=verdict.region and inline(verdict.region.latex),
            witness=verdict.witness and findings.witness_of(verdict.witness, words),
            edit=verdict.edit and words.sentence(verdict.edit),
            correction=display(verdict.correction, left),
            derived=display(verdict.derived, ""),
            tables=findings.grids(self._document, finding, words),
        )

    def _law(self, law: FoundLaw) -> Tex:
        name = filled(r"\textbf{@} (@)", law.name, law.at)
        if not _can_be_set(law):
            return joined([name, Tex(".\n")])
        claims = (each for each in self._source.claims if each.law is law and x in each.letters)
        spelt = AuthorsLetters(next(({x: each.letters[x]} for each in claims), {}), law.params).latex

        def between(symbol: Expr, ends: Sequence[Expr]) -> Tex:
            return inline(spelt(rf"{latex(symbol)} \in \left({latex(ends[0])}, {latex(ends[1])}\right)"))

        with lettered(law.params):
            ranges = [filled("@@", between(p, p.bounds), " whole" * p.integer) for p in law.params]
            ends = [inline(spelt(latex(end))) for end in law.support or ()]
            facts = [filled("from @ to @", *ends)] if ends else []
            facts += [filled("with @", listed(ranges))] if ranges else []
            made = filled("@, was taken as", joined([name, *facts], ", ")) if facts else filled("@ is", name)
            if law.inner is None:
                formula = spelt(f"{_FORMS[str(law.form)]}(x) = {latex(law.formula)}")
                return filled("@\n@\n", made, equation(self._document, formula, taken="FH"))
            if law.outer is not None:
                return filled("@ the family @ over @.\n", made, law.outer.name, law.inner.name)
            values = (inline(spelt(f"{latex(p)} = {latex(sp.S(value))}")) for p, value in law.fixed.items())
            return filled("@ @ at @.\n", made, law.inner.name, listed(values))
