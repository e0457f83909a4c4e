"""Regressions and their ranking, for the terminal, for JSON and for Jupyter."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.criteria import BAYES
from lawsmith.fitting.regression import Regression
from lawsmith.reports.views import fits as plain
from lawsmith.reports.views import posteriors
from lawsmith.reports.views.fit_records import assessment_record
from lawsmith.reports.views.output import FORMAT
from lawsmith.reports.views.sections import Section, figure

#: A regression's keys in JSON, in order.
_KEYS = "model method status params se fixed loglik k aic aicc bic hqic caic"
_KEYS += " formulas intervals z p covariance ks w a w_star a_star tests residuals runaway redundant warnings"


@dataclass(frozen=True, repr=False)
class RegressionReport(plain.RankedFits):
    """Regressions on one sample, in the order asked for. `params` and the like are those of the best."""

    regressions: tuple[Regression, ...]
    #: The draws and plots that were written.
    files: tuple[Path, ...] = ()

    @property
    def n(self) -> int:
        return self.regressions[0].sample.n

    @property
    def fits(self) -> tuple[Fit, ...]:
        return tuple(regression.fit for regression in self.regressions)

    @property
    def ranking(self) -> tuple[Regression, ...]:
        methods = [fit.method for fit in self.fits]
        by_merit = sorted(self.regressions, key=lambda r: r.fit.merit if r.fit.usable else math.inf)
        return tuple(sorted(by_merit, key=lambda r: methods.index(r.fit.method)))

    @property
    def best(self) -> Regression:
        return self.ranking[0]

    def to_json(self) -> dict[str, Any]:
        sample = self.best.sample
        return {
            "format": FORMAT,
            "n": self.n,
            "data": {"source": sample.source, "counts": sample.counts, "notes": list(sample.notes)},
            "ranking": [regression.fit.model for regression in self.ranking],
            "fits": [_record(regression) for regression in self.regressions],
        }

    def _sections(self) -> Iterator[Section]:
        yield from posteriors.flags(self.fits)
        yield Section(plain.sample_title(self.best.sample), notes=self.best.sample.notes)
        if searched := tuple(each for each in self.ranking if each.fit.method != BAYES):
            yield _criteria(searched)
        if drawn := [each.fit for each in self.ranking if each.fit.method == BAYES]:
            yield posteriors.criteria_table(drawn)
        for regression in self.ranking:
            yield from _estimates(regression)
            yield from posteriors.prediction_tables(regression.assessment)
        yield from plain.written(self.files)


def _criteria(ranking: tuple[Regression, ...]) -> Section:
    distances = [regression.assessment.distances for regression in ranking]
    keys = ("ks", "w", "a") if any(distances) else ()
    more = {key.upper(): [figure(getattr(each, key, math.nan), ".4f") for each in distances] for key in keys}
    notes = ["KS, W and A compare the Cox-Snell residuals with the unit exponential law."] if more else []
    return plain.criteria_table([regression.fit for regression in ranking], more, notes)


def _estimates(regression: Regression) -> Iterator[Section]:
    tests = {
        "z": {name: figure(wald.z, ".2f") for name, wald in regression.wald.items()},
        "p": {name: figure(wald.p, ".3g") for name, wald in regression.wald.items()},
    }
    notes = [
        f"The linear predictor of {name} is {link.spelled(name)}{' itself' if link.is_identity else ''}."
        for name, link in regression.links.items()
        if name in regression.designs
    ]
    references = {
        name: levels[0] for design in regression.designs.values() for name, levels in design.levels.items()
    }
    notes += [f"The reference level of {name} is {level}." for name, level in references.items()]
    if test := regression.test:
        caution = f"; {test.caution}" if test.caution else ""
        notes.append(
            f"Against no covariates: LR = {figure(test.statistic, '.3f')} on {test.df} df, "
            f"p = {figure(test.p_value, '.3g')}{caution}."
        )
    formulas = "; ".join(design.formula.text for design in regression.designs.values()) or "no covariates"
    title = f"{regression.fit.model} with {formulas}"
    if regression.fit.method == BAYES:
        yield from posteriors.posterior_tables(title, regression.fit, notes)
    else:
        yield plain.estimates_table(title, regression.assessment, tests, notes)


def _record(regression: Regression) -> dict[str, Any]:
    residuals, wald = regression.residuals, regression.wald
    record = assessment_record(regression.assessment)
    record |= {
        "formulas": {
            name: {
                "formula": design.formula.text,
                "link": regression.links[name].spelled(name),
                "coefficients": list(design.names),
                "levels": {column: list(levels) for column, levels in design.levels.items()},
            }
            for name, design in regression.designs.items()
        },
        "z": {name: each.z for name, each in wald.items()},
        "p": {name: each.p for name, each in wald.items()},
        "residuals": residuals
        and {key: getattr(residuals, key).tolist() for key in ("cox_snell", "cox_snell_upper", "quantile")},
    }
    record["intervals"]["bounds"] = {name: list(ends) for name, ends in record["intervals"]["bounds"].items()}
    return {key: record[key] for key in _KEYS.split()} | posteriors.record(regression.assessment)
