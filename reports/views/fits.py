"""Fits and their ranking, for the terminal, for JSON and for Jupyter."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.generated_modules import HoldsModule
from lawsmith.derivations.claims.printed import Dataset
from lawsmith.derivations.laws.models import Model
from lawsmith.fitting.inference.bayes.results import Posterior
from lawsmith.fitting.inference.comparison import Assessment
from lawsmith.fitting.inference.descriptive import Description, ttt
from lawsmith.fitting.inference.frequencies import LEAST_EXPECTED, ChiSquare, CountCell
from lawsmith.fitting.inference.goodness import Distances, ks_p_value
from lawsmith.fitting.inference.predictions import Prediction
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.criteria import BAYES, METHOD_NAMES
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.samples import Sample
from lawsmith.fitting.schemes import CensoringScheme
from lawsmith.reports.views import posteriors
from lawsmith.reports.views.output import FORMAT, counted
from lawsmith.reports.views.sections import MISSING, Section, Sectioned, figure

CENSORING = {
    "right": "right-censored",
    "left": "left-censored",
    "interval": "in intervals",
    "truncated": "left-truncated",
    "right_truncated": "right-truncated",
}
DISTANCES = {"ks": "KS", "w": "W", "a": "A", "w_star": "W*", "a_star": "A*"}
#: Enough to draw the curve, and JSON stays small for a large sample.
_TTT_POINTS = 201
_MOST_CELLS = 30
CENSORED_DISTANCES = (
    "The distances are those of the Kaplan-Meier curve, up to the last time, with each time taken on the"
    " probability scale and given any truncation."
)
_SCHEMES = {
    "type1": "type I censoring",
    "type2": "type II censoring",
    "hybrid": "hybrid censoring",
    "progressive": "progressive type II censoring",
    "truncated": "right truncation",
}
POOLING = (
    f"Cells are pooled until each expects {LEAST_EXPECTED:g}. Each estimated parameter takes one degree of"
    " freedom."
)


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
                "ttt": _ttt_record(self.sample),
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
            yield _distances(assessments, self.sample.complete)
        if counted := [assessment for assessment in assessments if assessment.chi_square]:
            yield from _frequencies(counted)
        for assessment in assessments:
            yield from _estimates(assessment)
            if assessment.tests:
                yield _tests(assessment)
            yield from posteriors.prediction_tables(label(assessment.fit), assessment)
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
        rows.append([label(fit), fit.status, str(len(fit.free)), *numbers, *rest])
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


def label(fit: Fit) -> str:
    return fit.model if fit.method == "mle" else f"{fit.model} ({fit.method})"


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


def _distances(assessments: list[Assessment], complete: bool) -> Section:
    refits = [assessment.bootstrap.replicates for assessment in assessments if assessment.bootstrap]
    shown = list(DISTANCES) if complete else ["ks", "w", "a"]
    tested = ["ks", *shown[-2:]] if refits else []
    header = ["model", *map(DISTANCES.__getitem__, shown), *["KS p naive"] * complete]
    header += [f"{DISTANCES[key]} p bootstrap" for key in tested]
    if complete:
        remedy = f"the bootstrap refits {refits[0]} samples" if refits else "--bootstrap 999 allows for it"
        notes = [
            "W and A are the plain Cramer-von Mises and Anderson-Darling; W* and A* are Chen-Balakrishnan.",
            f"The naive p-value ignores that parameters were estimated, and is too large; {remedy}.",
            "It is from the exact law of KS; R's ks.test takes the asymptotic one for n >= 100 or with ties.",
        ]
    else:
        refitted = f"The bootstrap refits {refits[0]} samples under the same scheme." if refits else ""
        notes = [CENSORED_DISTANCES, refitted or "--bootstrap 999 gives their p-values."]
    rows = []
    for assessment in assessments:
        if assessment.distances:
            test, name = assessment.bootstrap, label(assessment.fit)
            p_values = [assessment.ks_p_naive] * complete + [
                test.p_values[k] if test else math.nan for k in tested
            ]
            distances = (figure(getattr(assessment.distances, key), ".4f") for key in shown)
            rows.append([name, *distances, *(figure(p, ".3g") for p in p_values)])
            if test and test.unusable:
                notes.append(f"{name}: {test.unusable} refits failed or were unbounded, and are left out.")
    return Section("Distance from the data", header, rows, notes)


def frequency_rows(tests: Sequence[ChiSquare]) -> list[tuple[CountCell, list[float]]]:
    """The cells of the first test with what each test expects there. A long table is shown pooled."""
    if len(tests[0].cells) > _MOST_CELLS:
        cells = tests[0].pooled
    else:
        cells = max((test.cells for test in tests), key=len)

    def expected(test: ChiSquare, cell: CountCell) -> float:
        return sum(each.expected for each in test.cells if cell.low <= each.low and each.high <= cell.high)

    return [(cell, [expected(test, cell) for test in tests]) for cell in cells]


def _frequencies(assessments: list[Assessment]) -> Iterator[Section]:
    tests = [test for assessment in assessments if (test := assessment.chi_square)]
    rows = [
        [c.label, f"{c.observed:.0f}", *(figure(v, ".2f") for v in row)] for c, row in frequency_rows(tests)
    ]
    yield Section(
        "Observed and expected counts", ["x", "observed", *(label(a.fit) for a in assessments)], rows
    )
    refitted, rows = any(assessment.bootstrap for assessment in assessments), []
    for assessment, test in zip(assessments, tests, strict=True):
        drawn = assessment.bootstrap.p_values.values() if assessment.bootstrap else [math.nan] * refitted
        p_values = [test.p_value, *drawn]
        numbers = [str(len(test.pooled)), figure(test.statistic, ".3f"), str(test.df)]
        rows.append([label(assessment.fit), *numbers, *(figure(p, ".3g") for p in p_values)])
    header = ["model", "cells", "chi-square", "df", "p", *["p bootstrap"] * refitted]
    yield Section("Pearson's chi-square", header, rows, [POOLING])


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


def assessment_record(assessment: Assessment) -> dict[str, Any]:
    fit, intervals, test = assessment.fit, assessment.intervals, assessment.bootstrap
    ks = getattr(assessment.distances, "ks", math.nan)
    return {
        "model": fit.model,
        "method": fit.method,
        "status": fit.status,
        "params": dict(fit.params),
        "se": dict(fit.se),
        "fixed": list(fit.fixed),
        "loglik": fit.loglik,
        "k": len(fit.free),
        **asdict(fit.criteria),
        "rank": assessment.place,
        "delta_aic": assessment.delta_aic,
        "weight": assessment.weight,
        "intervals": intervals
        and {"kind": intervals.kind, "level": intervals.level, "bounds": dict(intervals.bounds)},
        "covariance": None if fit.covariance is None else fit.covariance.tolist(),
        **{field.name: getattr(assessment.distances, field.name, None) for field in fields(Distances)},
        "ks_p_naive": assessment.ks_p_naive,
        "ks_p_asymptotic": ks_p_value(ks, fit.n, True) if math.isfinite(assessment.ks_p_naive) else None,
        "ks_p_bootstrap": test and test.p_values.get("ks"),
        "chi_square": assessment.chi_square and _chi_square_record(assessment.chi_square),
        "cure_fraction": assessment.cure_fraction,
        "bootstrap": test and asdict(test),
        "tests": [asdict(each) for each in assessment.tests],
        "runaway": _ends(fit.runaway),
        "limit": fit.limit,
        "loglik_reached": fit.loglik if fit.reached is None else fit.reached,
        "redundant": list(fit.redundant),
        "other_maxima": [{**asdict(other), "runaway": _ends(other.runaway)} for other in fit.others],
        "warnings": list(assessment.warnings),
        **posteriors.record(assessment),
    }


def _chi_square_record(test: ChiSquare) -> dict[str, Any]:
    def records(cells: Sequence[CountCell]) -> list[dict[str, Any]]:
        return [{"x": cell.label, **asdict(cell)} for cell in cells]

    return {**asdict(test), "cells": records(test.cells), "pooled": records(test.pooled)}


def _ends(runaway: Mapping[str, float]) -> dict[str, str]:
    """As text, since JSON has no infinity."""
    return {name: f"{end:g}" for name, end in runaway.items()}


def _ttt_record(sample: Sample) -> dict[str, list[float]] | None:
    with suppress(DataError):
        share, curve = ttt(sample)
        kept = np.unique(np.linspace(0, len(share) - 1, _TTT_POINTS).round().astype(int))
        return {"share": share[kept].tolist(), "curve": curve[kept].tolist()}
    return None
