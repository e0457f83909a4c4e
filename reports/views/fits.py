"""Fits and their ranking, for the terminal, for JSON and for Jupyter."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.derivations.claims.printed import Dataset
from lawsmith.derivations.laws.models import Model
from lawsmith.fitting.inference.comparison import Assessment
from lawsmith.fitting.inference.descriptive import Description, ttt
from lawsmith.fitting.inference.goodness import Distances
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.criteria import METHODS
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.samples import Sample
from lawsmith.reports.views.output import FORMAT
from lawsmith.reports.views.sections import MISSING, Section, Sectioned, figure

_CENSORING = {
    "right": "right-censored",
    "left": "left-censored",
    "interval": "in intervals",
    "truncated": "left-truncated",
}
_INTERVALS = {"wald": "Wald", "profile": "profile", "bootstrap": "bootstrap"}
_DISTANCES = {"ks": "KS", "w": "W", "a": "A", "w_star": "W*", "a_star": "A*"}
_TTT_POINTS = 201


@dataclass(frozen=True, eq=False)
class Candidate:
    """One model, fitted by one method."""

    model: Model
    module: Law
    assessment: Assessment

    @property
    def fit(self) -> Fit:
        return self.assessment.fit


@dataclass(frozen=True, eq=False, repr=False)
class FitReport(Sectioned):
    """Fits to one sample, in the order asked for. Index it by position or by a model's name.

    `status`, `params`, `se`, `loglik`, `aic`, `bic` and `warnings` are those of the best fit.
    """

    sample: Sample
    candidates: tuple[Candidate, ...]
    description: Description
    #: What the TTT curve suggests of the hazard.
    hazard_shape: str | None = None
    dataset: Dataset | None = None
    seed: int = 0

    @property
    def n(self) -> int:
        return self.sample.n

    @property
    def fits(self) -> tuple[Fit, ...]:
        return tuple(candidate.fit for candidate in self.candidates)

    @property
    def ranking(self) -> tuple[Candidate, ...]:
        """By method, and then by AIC, with the fits that have none at the end."""
        methods = [fit.method for fit in self.fits]
        return tuple(
            sorted(
                self.candidates, key=lambda c: (methods.index(c.fit.method), c.assessment.place or math.inf)
            )
        )

    @property
    def best(self) -> Fit:
        return self.ranking[0].fit

    @property
    def status(self) -> str:
        return self.best.status

    @property
    def params(self) -> Mapping[str, float]:
        return self.best.params

    @property
    def se(self) -> Mapping[str, float]:
        return self.best.se

    @property
    def loglik(self) -> float:
        return self.best.loglik

    @property
    def aic(self) -> float:
        return self.best.aic

    @property
    def bic(self) -> float:
        return self.best.bic

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.best.warnings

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
                "notes": self._notes(),
                "statistics": asdict(self.description),
                "hazard_shape": self.hazard_shape,
                "ttt": _ttt_record(self.sample),
            },
            "ranking": [candidate.fit.model for candidate in self.ranking],
            "fits": [_record(candidate.assessment) for candidate in self.candidates],
        }

    def _sections(self) -> Iterator[Section]:
        assessments = [candidate.assessment for candidate in self.ranking]
        yield self._data()
        yield _criteria(assessments)
        if any(assessment.distances for assessment in assessments):
            yield _distances(assessments)
        for assessment in assessments:
            yield _estimates(assessment)
            if assessment.tests:
                yield _tests(assessment)

    def _notes(self) -> list[str]:
        restored = [self.dataset.reconstructed] if self.dataset and self.dataset.reconstructed else []
        return [*restored, *self.sample.notes]

    def _data(self) -> Section:
        counts, d = self.sample.counts, self.description
        kinds = "".join(f", {counts[kind]} {words}" for kind, words in _CENSORING.items() if counts[kind])
        columns = {
            "min": d.minimum,
            "q1": d.lower_quartile,
            "median": d.median,
            "q3": d.upper_quartile,
            "max": d.maximum,
            "mean": d.mean,
            "sd": d.sd,
            "skewness": d.skewness,
            "kurtosis": d.kurtosis,
        }
        notes = (
            [f"{self.dataset.description.rstrip('.')}. Credit: {self.dataset.credit}."]
            if self.dataset
            else []
        )
        notes += self._notes()
        if not self.sample.is_exact.all():
            notes.append("The statistics take each censored time as recorded, and an interval at its middle.")
        if self.hazard_shape:
            notes.append(f"The TTT curve suggests that the hazard is {self.hazard_shape}.")
        title = f"{self.sample.source or 'Data'}: {self.n} observation{'s' * (self.n != 1)}{kinds}"
        return Section(title, list(columns), [[figure(value) for value in columns.values()]], notes, left=0)


def _label(fit: Fit) -> str:
    return fit.model if fit.method == "mle" else f"{fit.model} ({fit.method})"


def _criteria(assessments: list[Assessment]) -> Section:
    several = len({assessment.fit.model for assessment in assessments}) > 1
    header = ["model", "status", "k", "loglik", "AIC", "AICc", "BIC", "HQIC", *["dAIC", "weight"] * several]
    rows = []
    for assessment in assessments:
        fit, c = assessment.fit, assessment.fit.criteria
        numbers = [fit.loglik if fit.usable else math.nan, c.aic, c.aicc, c.bic, c.hqic]
        numbers += [assessment.delta_aic, assessment.weight] * several
        rows.append([_label(fit), fit.status, str(len(fit.free)), *(figure(v, ".3f") for v in numbers)])
    notes = []
    if any(assessment.fit.method != "mle" for assessment in assessments):
        notes.append("For a method other than mle these are taken at its estimates, below the maximum.")
    return Section("Ranking by AIC" if several else "Criteria", header, rows, notes, left=2)


def _distances(assessments: list[Assessment]) -> Section:
    refitted = [assessment.bootstrap for assessment in assessments if assessment.bootstrap]
    tested = ["ks", "w_star", "a_star"] if refitted else []
    header = [
        "model",
        *_DISTANCES.values(),
        "KS p naive",
        *(f"{_DISTANCES[key]} p bootstrap" for key in tested),
    ]
    rows, notes = (
        [],
        ["W and A are the plain Cramer-von Mises and Anderson-Darling; W* and A* are Chen-Balakrishnan."],
    )
    notes.append(
        "The naive p-value ignores that parameters were estimated, and is too large; "
        + (
            f"the bootstrap refits {refitted[0].replicates} samples."
            if refitted
            else "--bootstrap 999 allows for it."
        )
    )
    for assessment in assessments:
        if assessment.distances:
            test, label = assessment.bootstrap, _label(assessment.fit)
            p_values = [assessment.ks_p_naive, *(test.p_values[key] for key in tested if test)]
            distances = (figure(getattr(assessment.distances, key), ".4f") for key in _DISTANCES)
            rows.append([label, *distances, *(figure(p, ".3g") for p in p_values)])
            if test and test.unusable:
                notes.append(f"{label}: {test.unusable} refits failed or were unbounded, and are left out.")
    return Section("Distance from the data", header, rows, notes)


def _estimates(assessment: Assessment) -> Section:
    fit, intervals = assessment.fit, assessment.intervals
    kind = f"{100 * intervals.level:g}% {_INTERVALS[intervals.kind]} interval" if intervals else "interval"
    rows = []
    for name, value in fit.params.items():
        low, high = intervals.bounds.get(name, (math.nan, math.nan)) if intervals else (math.nan, math.nan)
        bounds = MISSING if math.isnan(low) and math.isnan(high) else f"({figure(low)}, {figure(high)})"
        runs = f"-> {fit.runaway[name]:g}" if name in fit.runaway else ""
        remark = "fixed" if name in fit.fixed else "redundant" if name in fit.redundant else runs
        rows.append([name, figure(value, ".6g"), figure(fit.se[name]), bounds, remark])
    if all(math.isnan(fit.params[name]) for name in fit.free) and fit.free:
        rows = []
    notes = [f"Warning: {warning}." for warning in _warnings(assessment)]
    title = f"{fit.model} by {METHODS[fit.method]}: {fit.status}"
    return Section(title, ["parameter", "estimate", "std. error", kind, ""], rows, notes)


def _tests(assessment: Assessment) -> Section:
    rows, notes = [], []
    for test in assessment.tests:
        restriction = ", ".join(f"{name} = {value}" for name, value in test.restriction.items())
        numbers = (
            figure(test.loglik, ".3f"),
            figure(test.statistic, ".3f"),
            str(test.df),
            figure(test.p_value, ".3g"),
        )
        rows.append([test.submodel, "" if restriction == test.submodel else restriction, *numbers])
    for caution in dict.fromkeys(test.caution for test in assessment.tests if test.caution):
        notes.append(f"{'; '.join(t.submodel for t in assessment.tests if t.caution == caution)}: {caution}.")
    header = ["sub-model", "restriction", "loglik", "LR", "df", "p"]
    return Section(f"{assessment.fit.model} against its sub-models", header, rows, notes, left=2)


def _warnings(assessment: Assessment) -> list[str]:
    return [*assessment.fit.warnings, *(assessment.intervals.warnings if assessment.intervals else ())]


def fit_record(fit: Fit) -> dict[str, Any]:
    """The keys that every fit has in JSON."""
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
    }


def _record(assessment: Assessment) -> dict[str, Any]:
    fit, intervals, test = assessment.fit, assessment.intervals, assessment.bootstrap
    return {
        **fit_record(fit),
        "rank": assessment.place,
        "delta_aic": assessment.delta_aic,
        "weight": assessment.weight,
        "intervals": intervals
        and {"kind": intervals.kind, "level": intervals.level, "bounds": dict(intervals.bounds)},
        "covariance": None if fit.covariance is None else fit.covariance.tolist(),
        **{field.name: getattr(assessment.distances, field.name, None) for field in fields(Distances)},
        "ks_p_naive": assessment.ks_p_naive,
        "ks_p_bootstrap": test and test.p_values["ks"],
        "bootstrap": test and asdict(test),
        "tests": [asdict(each) for each in assessment.tests],
        "runaway": _ends(fit.runaway),
        "limit": fit.limit,
        "redundant": list(fit.redundant),
        "other_maxima": [{**asdict(other), "runaway": _ends(other.runaway)} for other in fit.others],
        "warnings": _warnings(assessment),
    }


def _ends(runaway: Mapping[str, float]) -> dict[str, str]:
    """As text, since JSON has no infinity."""
    return {name: f"{end:g}" for name, end in runaway.items()}


def _ttt_record(sample: Sample) -> dict[str, list[float]] | None:
    with suppress(DataError):
        share, curve = ttt(sample)
        kept = np.unique(np.linspace(0, len(share) - 1, _TTT_POINTS).round().astype(int))
        return {"share": share[kept].tolist(), "curve": curve[kept].tolist()}
    return None
