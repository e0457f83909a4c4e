"""Monte Carlo studies for the terminal, for JSON and for Jupyter."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from typing import Any

from lawsmith.common.generated_modules import HoldsModule
from lawsmith.common.messages import Message
from lawsmith.derivations.laws.models import Model
from lawsmith.fitting.inference.bayes.results import Sampling
from lawsmith.fitting.objective.criteria import BAYES, METHOD_NAMES
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.search.diagnosis import STATUSES
from lawsmith.fitting.simulation.studies import Measure, Study, StudyCell
from lawsmith.reports.views.fits import scheme_in_words
from lawsmith.reports.views.output import FORMAT
from lawsmith.reports.views.sections import Section, Sectioned, figure

_MEASURES = {
    "bias": "bias",
    "absolute_bias": "absolute bias",
    "mse": "MSE",
    "rmse": "RMSE",
    "coverage": "coverage",
}
_MEDIANS = {"median_bias": "median bias", "median_absolute_error": "median absolute error"}


@dataclass(frozen=True, eq=False, repr=False)
class StudyReport(Sectioned, HoldsModule):
    """A study with its model. `report[100]` or `report[100, "ols"]` is one cell, with every estimate."""

    model: Model
    module: Law
    study: Study

    @property
    def cells(self) -> tuple[StudyCell, ...]:
        return self.study.cells

    def __iter__(self) -> Iterator[StudyCell]:
        return iter(self.cells)

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, key: int | tuple[int, str]) -> StudyCell:
        wanted = key if isinstance(key, tuple) else (key, self.study.design.methods[0])
        return {(cell.n, cell.method): cell for cell in self.cells}[wanted]

    def to_json(self) -> dict[str, Any]:
        """The same document however the study was run or resumed."""
        design, sampling = self.study.design, self.study.design.sampling
        return {
            "format": FORMAT,
            "model": self.model.name,
            **asdict(replace(design, scheme=None, sampling=None)),
            "scheme": design.scheme and str(design.scheme),
            "sampling": sampling
            and {
                "priors": self.study.priors,
                "loss": str(sampling.loss),
                "chains": sampling.chains,
                "draws": sampling.draws,
            },
            "results": [_record(cell) for cell in self.cells],
            "warnings": list(self.study.warnings),
        }

    def _sections(self) -> Iterator[Section]:
        study, design = self.study, self.study.design
        true = ", ".join(
            f"{name} = {value:g}{' (known)' if name in design.fixed else ''}"
            for name, value in design.true.items()
        )
        censored = f", {100 * design.censoring:g}% censored" if design.censoring else ""
        censored = f", {scheme_in_words(design.scheme)}" if design.scheme else censored
        notes = [Message("Warning: {said}.", said=warning) for warning in study.warnings]
        if study.resumed:
            notes.append(Message("{count} fits were taken from checkpoints.", count=study.resumed))
        yield Section(
            f"{self.model.name} at {true}: {design.replicates} replicates{censored}, seed {design.seed}",
            ["method", "n", *STATUSES],
            [[cell.method, str(cell.n), *map(str, cell.replicates.counts.values())] for cell in self.cells],
            notes,
        )
        for method in design.methods:
            cells = [cell for cell in self.cells if cell.method == method]
            title = METHOD_NAMES[method][0].upper() + METHOD_NAMES[method][1:]
            table = _measures(title, cells, _MEASURES)
            if method == BAYES and design.sampling and study.priors:
                priors = (f"Prior: {said}." for said in study.priors.values())
                table = replace(table, notes=[bayes_in_words(design.sampling, design.level), *priors])
            yield table
            if any((cell.replicates.having("boundary") & ~cell.replicates.attained).any() for cell in cells):
                yield _measures(f"{title}, boundary fits included", cells, _MEDIANS)
        yield Section(
            "Monte Carlo errors are in brackets. Absolute bias is the mean absolute error, "
            f"and coverage is that of the {100 * design.level:g}% Wald interval."
        )


def bayes_in_words(sampling: Sampling, level: float) -> str:
    estimates = {"squared": "posterior means", "absolute": "posterior medians"}
    what = estimates.get(sampling.loss.kind, f"under the loss {sampling.loss}")
    return f"The Bayes estimates are {what}, and their coverage is that of the {100 * level:g}% HPD interval."


def _measures(title: str, cells: list[StudyCell], columns: dict[str, str]) -> Section:
    rows = [
        [name, str(cell.n), *(_with_error(getattr(cell.performance[name], key)) for key in columns)]
        for name in cells[0].performance
        for cell in cells
    ]
    return Section(title, ["parameter", "n", *columns.values()], rows)


def _with_error(measure: Measure) -> str:
    value = figure(measure.value, ".4g")
    return value if math.isnan(measure.mc_error) else f"{value} ({measure.mc_error:.2g})"


def _record(cell: StudyCell) -> dict[str, Any]:
    params = {}
    for name, performance in cell.performance.items():
        measures = asdict(performance)
        errors = {key: measure["mc_error"] for key, measure in measures.items()}
        params[name] = {**{key: measure["value"] for key, measure in measures.items()}, "mc_error": errors}
    return {"n": cell.n, "method": cell.method, **cell.replicates.counts, "params": params}
