"""Fits and their ranking, for the terminal, for JSON and for Jupyter."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from lawsmith.common.generated_modules import HoldsModule
from lawsmith.derivations.claims.printed import Dataset
from lawsmith.derivations.laws.models import Model
from lawsmith.fitting.inference.bayes.results import Posterior
from lawsmith.fitting.inference.comparison import Assessment
from lawsmith.fitting.inference.descriptive import Description
from lawsmith.fitting.inference.predictions import Prediction
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.criteria import BAYES, METHOD_NAMES
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.samples import Sample
from lawsmith.fitting.schemes import CensoringScheme
from lawsmith.reports.views import posteriors
from lawsmith.reports.views.fit_records import assessment_record, ttt_record
from lawsmith.reports.views.goodness import distance_section, frequency_sections
from lawsmith.reports.views.output import FORMAT, counted
from lawsmith.reports.views.sections import MISSING, Section, Sectioned, figure

CENSORING = {
    "right": "right-censored",
    "left": "left-censored",
    "interval": "in intervals",
    "truncated": "left-truncated",
    "right_truncated": "right-truncated",
}
_SCHEMES = {
    "type1": "type I censoring",
    "type2": "type II censoring",
    "hybrid": "hybrid censoring",
    "progressive": "progressive type II censoring",
    "truncated": "right truncation",
}


@dataclass(frozen=True, eq=False)
class Candidate(HoldsModule):
    """One model, fitted by one method."""

    model: Model
    module: Law
    assessment: Assessment

    @property
    def fit(self) -> Fit:
        return self.assessment.fit


def _of_the_best(name: str, part: str = "fit") -> Any:
    return property(lambda report: getattr(getattr(report.ranking[0], part), name))


class RankedFits(Sectioned):
    """A report on several fits that answers for the first of its `ranking`."""

    status: str = _of_the_best("status")
    params: Mapping[str, float] = _of_the_best("params")
    se: Mapping[str, float] = _of_the_best("se")
    loglik: float = _of_the_best("loglik")
    aic: float = _of_the_best("aic")
    bic: float = _of_the_best("bic")
    warnings: tuple[str, ...] = _of_the_best("warnings")
    posterior: Posterior | None = _of_the_best("posterior")
    predictions: Mapping[str, Prediction] | None = _of_the_best("predictions", "assessment")


@dataclass(frozen=True, eq=False, repr=False)
class FitReport(RankedFits):
    """Fits to one sample, in the order asked for. Index it by position or by a model's name.

    `status`, `params`, `se`, `loglik`, `aic`, `bic`, `warnings`, `posterior` and `predictions` are those of
    the best fit.
    """

    sample: Sample
    candidates: tuple[Candidate, ...]
    description: Description
    #: What the TTT curve suggests of the hazard.
    hazard_shape: str | None = None
    dataset: Dataset | None = None
    seed: int = 0
    #: The same fits to the stresses, where the sample holds strengths.
    stress: FitReport | None = None
    #: The draws and plots that were written.
    files: tuple[Path, ...] = ()

    @property
    def n(self) -> int:
        return self.sample.n

    @property
    def fits(self) -> tuple[Fit, ...]:
        return tuple(candidate.fit for candidate in self.candidates)

    @property
    def ranking(self) -> tuple[Candidate, ...]:
        """By method, and then by AIC or WAIC, with the fits that have none at the end."""
        methods = [fit.method for fit in self.fits]
        by_aic = sorted(self.candidates, key=lambda c: c.assessment.place or math.inf)
        return tuple(sorted(by_aic, key=lambda c: methods.index(c.fit.method)))

    @property
    def best(self) -> Fit:
        return self.ranking[0].fit

    def __iter__(self) -> Iterator[Fit]:
        return iter(self.fits)

    def __len__(self) -> int:
        return len(self.candidates)

    def __getitem__(self, key: int | str) -> Fit:
        if isinstance(key, int):
            return self.fits[key]
        for fit in sorted(self.fits, key=lambda fit: fit.model != key):
            if fit.model.casefold() == key.casefold():
                return fit
        raise KeyError(key)

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "n": self.n,
            "seed": self.seed,
            "data": {
                "source": self.sample.source,
                "credit": self.dataset and self.dataset.credit,
                "counts": self.sample.counts,
                "scheme": self.sample.scheme and str(self.sample.scheme),
                "notes": self._notes(),
                "statistics": asdict(self.description),
                "hazard_shape": self.hazard_shape,
                "ttt": ttt_record(self.sample),
            },
            "ranking": [candidate.fit.model for candidate in self.ranking],
            "fits": [assessment_record(candidate.assessment) for candidate in self.candidates],
            **({"stress": self.stress.to_json()} if self.stress else {}),
        }

    def _sections(self) -> Iterator[Section]:
        assessments = [candidate.assessment for candidate in self.ranking]
        yield from posteriors.flags([*self.fits, *(self.stress.fits if self.stress else ())])
        yield self._data()
        if searched := [assessment for assessment in assessments if assessment.fit.method != BAYES]:
            yield _criteria(searched)
        if drawn := [assessment.fit for assessment in assessments if assessment.fit.method == BAYES]:
            yield posteriors.criteria_table(drawn)
        if any(assessment.distances for assessment in assessments):
            yield distance_section(assessments, self.sample.complete)
        if counted := [assessment for assessment in assessments if assessment.chi_square]:
            yield from frequency_sections(counted)
        for assessment in assessments:
            yield from _estimates(assessment)
            if assessment.tests:
                yield _tests(assessment)
            yield from posteriors.prediction_tables(assessment)
        if self.stress:
            yield Section(f"The stresses, {sample_title(self.stress.sample)}", notes=self.stress.sample.notes)
            for candidate in self.stress.ranking:
                yield from _estimates(candidate.assessment)
        yield from written(self.files)

    def _notes(self) -> list[str]:
        restored = [self.dataset.reconstructed] if self.dataset and self.dataset.reconstructed else []
        return [*restored, *self.sample.notes]

    def _data(self) -> Section:
        notes = self._notes()
        if self.dataset:
            notes.insert(0, f"{self.dataset.description.rstrip('.')}. Credit: {self.dataset.credit}.")
        if not self.sample.is_exact.all():
            notes.append("The statistics take each censored time as recorded, and an interval at its middle.")
        if self.sample.scheme:
            notes.append(f"The scheme is {scheme_in_words(self.sample.scheme)}.")
        if self.hazard_shape:
            notes.append(f"The TTT curve suggests that the hazard is {self.hazard_shape}.")
        header = ["min", "q1", "median", "q3", "max", "mean", "sd", "skewness", "kurtosis"]
        row = list(map(figure, main_statistics(self.description)))
        return Section(sample_title(self.sample), header, [row], notes, left=0)


def main_statistics(d: Description) -> list[float]:
    five_numbers = [d.minimum, d.lower_quartile, d.median, d.upper_quartile, d.maximum]
    return [*five_numbers, d.mean, d.sd, d.skewness, d.kurtosis]


def main_criteria(fit: Fit) -> list[float]:
    c = fit.criteria
    return [fit.loglik if fit.usable else math.nan, c.aic, c.aicc, c.bic, c.hqic]


def sample_title(sample: Sample) -> str:
    counts = sample.counts
    kinds = "".join(f", {counts[kind]} {words}" for kind, words in CENSORING.items() if counts.get(kind))
    return f"{sample.source or 'Data'}: {counted(sample.n, 'observation')}{kinds}"


def scheme_in_words(scheme: CensoringScheme) -> str:
    m = scheme.failures or 0
    stop = f"failure {m:.0f}" if m >= 1 else f"the failure of {100 * m:g}% of the units"
    ends = " or ".join([stop] * bool(m) + [f"time {scheme.end:g}"] * (scheme.time is not None))
    if scheme.removals:
        return f"{_SCHEMES[scheme.kind]}, with the removals {scheme.arguments.replace(',', ', ')}"
    return f"{_SCHEMES[scheme.kind]} at {ends}{', whichever is first' * (scheme.kind == 'hybrid')}"


def written(files: Sequence[Path]) -> Iterator[Section]:
    if files:
        yield Section(f"Wrote {', '.join(map(str, files))}.")


def criteria_table(fits: Sequence[Fit], more: Mapping[str, Sequence[str]], notes: Sequence[str]) -> Section:
    """`more` holds further columns, by their headings."""
    rows = []
    for fit, *rest in zip(fits, *more.values(), strict=True):
        numbers = (figure(value, ".3f") for value in main_criteria(fit))
        rows.append([fit.label, fit.status, str(len(fit.free)), *numbers, *rest])
    header = ["model", "status", "k", "loglik", "AIC", "AICc", "BIC", "HQIC", *more]
    return Section("Ranking by AIC" if _several(fits) else "Criteria", header, rows, notes, left=2)


def estimates_table(
    title: str, assessment: Assessment, more: Mapping[str, Mapping[str, str]], notes: Sequence[str] = ()
) -> Section:
    """`more` holds further columns, by their headings and then by parameter."""
    rows = []
    for row in assessment.estimates:
        bounds = posteriors.bracketed(*row.bounds) if row.bounds else MISSING
        rest = [column.get(row.name, MISSING) for column in more.values()]
        remark = row.remark or ("" if row.runs_to is None else f"-> {row.runs_to:g}")
        rows.append([row.name, figure(row.value, ".6g"), figure(row.se), bounds, *rest, remark])
    kind = assessment.intervals.title if assessment.intervals else "interval"
    header = ["parameter", "estimate", "std. error", kind, *more, ""]
    warnings = [f"Warning: {warning}." for warning in assessment.warnings]
    return Section(f"{title}: {assessment.fit.status}", header, rows, [*notes, *warnings])


def _several(fits: Sequence[Fit]) -> bool:
    return len({fit.model for fit in fits}) > 1


def _criteria(assessments: list[Assessment]) -> Section:
    fits = [assessment.fit for assessment in assessments]
    standing = {
        "dAIC": [figure(assessment.delta_aic, ".3f") for assessment in assessments],
        "weight": [figure(assessment.weight, ".3f") for assessment in assessments],
    }
    note = "For a method other than mle these are taken at its estimates, below the maximum."
    notes = [note] if any(fit.method != "mle" for fit in fits) else []
    return criteria_table(fits, standing if _several(fits) else {}, notes)


def _estimates(assessment: Assessment) -> Iterator[Section]:
    fit, cured = assessment.fit, assessment.cure_fraction
    title = f"{fit.model} by {METHOD_NAMES[fit.method]}"
    notes = [] if cured is None else [f"The cure fraction is {figure(cured)}."]
    if fit.method == BAYES:
        yield from posteriors.posterior_tables(title, fit, notes)
        return
    table = estimates_table(title, assessment, {}, notes)
    blank = fit.free and all(math.isnan(fit.params[name]) for name in fit.free)
    yield replace(table, rows=[]) if blank else table


def _tests(assessment: Assessment) -> Section:
    rows, notes = [], []
    for test in assessment.tests:
        restriction = ", ".join(f"{name} = {value}" for name, value in test.restriction.items())
        numbers = [figure(v, ".3f") for v in (test.loglik, test.statistic)]
        numbers += [str(test.df), figure(test.p_value, ".3g")]
        rows.append([test.submodel, "" if restriction == test.submodel else restriction, *numbers])
    for caution in dict.fromkeys(test.caution for test in assessment.tests if test.caution):
        notes.append(f"{'; '.join(t.submodel for t in assessment.tests if t.caution == caution)}: {caution}.")
    header = ["sub-model", "restriction", "loglik", "LR", "df", "p"]
    return Section(f"{assessment.fit.model} against its sub-models", header, rows, notes, left=2)
