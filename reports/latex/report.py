"""A whole report: its contents, its files, and what is said of it afterwards."""

from __future__ import annotations

import platform
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from lawsmith import __version__
from lawsmith.derivations.laws.models import Model
from lawsmith.reports.latex import applications, models
from lawsmith.reports.latex.chapters import Chapter
from lawsmith.reports.latex.document import Document
from lawsmith.reports.latex.errata import Writer
from lawsmith.reports.latex.escaping import Tex
from lawsmith.reports.latex.folder import MAIN, PDF_MARK
from lawsmith.reports.latex.referee import Referee
from lawsmith.reports.views import posteriors
from lawsmith.reports.views.audits import Audit, main_findings
from lawsmith.reports.views.fits import FitReport
from lawsmith.reports.views.manuscripts.audits import ManuscriptAudit
from lawsmith.reports.views.output import counted
from lawsmith.reports.views.sections import Section, Sectioned, as_text, figure
from lawsmith.reports.views.studies import StudyReport

_LIBRARIES = ("sympy", "python-flint", "numpy", "scipy", "matplotlib")
#: The summary names this many of the claims that hold.
_LISTED = 20


@dataclass(frozen=True, eq=False)
class Contents:
    name: str
    seed: int
    #: The citation of a built-in work.
    citation: str = ""
    audit: Audit | None = None
    chapters: tuple[Chapter, ...] = ()
    #: Models that are only defined, and have no chapter.
    defined: tuple[Model, ...] = ()
    study: StudyReport | None = None
    fits: tuple[FitReport, ...] = ()


def typeset(contents: Contents, document: Document) -> None:
    """Fill the document with the report's files."""
    writer: Referee | Writer | None
    if isinstance(contents.audit, ManuscriptAudit):
        writer = Referee(document, contents.audit)
    else:
        writer = Writer(document, contents.audit) if contents.audit else None
    body = [models.chapter(document, chapter) for chapter in contents.chapters]
    if contents.defined:
        parts = [models.definition(document, model, alone=True) for model in contents.defined]
        body.append(document.section("definitions", "part", heading="Definitions", parts=parts))
    body += [applications.simulation(document, contents.study)] if contents.study else []
    body += [applications.application(document, each) for each in contents.fits]
    versions = {"lawsmith": __version__, "Python": platform.python_version()}
    versions |= {name: version(name) for name in _LIBRARIES}
    document.write("preamble.tex", "preamble")
    document.write(
        MAIN,
        "report",
        name=contents.name,
        citation=contents.citation,
        summary=writer and writer.summary(contents.name, contents.citation),
        body=body,
        audit=writer.sections() if writer else [],
        versions=", ".join(f"{name} {number}" for name, number in versions.items()),
        seed=contents.seed,
        mark=Tex(PDF_MARK),
    )


@dataclass(frozen=True, eq=False, repr=False)
class Report(Sectioned):
    """What `report` wrote. It is a path to report.tex."""

    folder: Path
    files: tuple[Path, ...]
    audit: Audit | None
    fits: tuple[FitReport, ...]
    study: StudyReport | None
    pdf: Path | None = None
    #: Why there is no PDF, if one was asked for.
    advice: str = ""

    @property
    def tex(self) -> Path:
        return self.folder / MAIN

    def __fspath__(self) -> str:
        return str(self.tex)

    def text(self) -> str:
        sections = list(self._sections())
        findings = [self.audit.headlines()] if self.audit and main_findings(self.audit.findings, 1) else []
        return "\n\n".join([as_text(sections[:1]), *findings, as_text(sections[1:])]).strip()

    def _sections(self) -> Iterator[Section]:
        yield from posteriors.flags([fit for report in self.fits for fit in report])
        if isinstance(self.audit, ManuscriptAudit):
            yield Section(self.audit.tally())
        elif self.audit:
            holding = [finding.name for finding in self.audit.findings if finding.verdict.holds]
            more = f" and {len(holding) - _LISTED} more" if len(holding) > _LISTED else ""
            notes = [f"Proved or confirmed: {', '.join(holding[:_LISTED])}{more}."] if holding else []
            yield Section(self.audit.tally(), notes=notes)
        if self.fits:
            yield _fits_section(self.fits)
        kinds = {
            kind: sum(p.suffix == ".tex" and p.parent == self.folder / f"{kind}s" for p in self.files)
            for kind in ("section", "table", "figure")
        }
        written = ", ".join(counted(count, kind) for kind, count in kinds.items())
        notes = [f"Compiled {self.pdf}."] if self.pdf else [f"No PDF: {self.advice}."] if self.advice else []
        yield Section(f"Wrote {self.tex} ({written}).", notes=notes)


def _fits_section(reports: Sequence[FitReport]) -> Section:
    rows, notes = [], []
    for report in reports:
        data = report.sample.source or "data"
        for fit in (candidate.fit for candidate in report.ranking):
            numbers = [str(fit.n), figure(fit.loglik, ".3f"), figure(fit.aic, ".3f")]
            rows.append([data, fit.model, fit.method, fit.status, *numbers])
        if report.best.usable and report.params:
            at = ", ".join(f"{name} = {figure(value, '.4g')}" for name, value in report.params.items())
            notes.append(f"{data}: {report.best.model} at {at}")
    return Section("Fits", ["data", "model", "method", "status", "n", "loglik", "AIC"], rows, notes, left=4)
