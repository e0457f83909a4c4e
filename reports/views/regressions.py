"""Regressions and their ranking, for the terminal, for JSON and for Jupyter."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

from lawsmith.fitting.inference.goodness import Distances
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.regression import Regression
from lawsmith.reports.views.fits import fit_record
from lawsmith.reports.views.output import FORMAT
from lawsmith.reports.views.sections import MISSING, Section, Sectioned, figure


@dataclass(frozen=True, repr=False)
class RegressionReport(Sectioned):
    """Regressions on one sample, in the order asked for. `params` and the like are those of the best."""

    regressions: tuple[Regression, ...]

    @property
    def n(self) -> int:
        return self.regressions[0].sample.n

    @property
    def fits(self) -> tuple[Fit, ...]:
        return tuple(regression.fit for regression in self.regressions)

    @property
    def ranking(self) -> tuple[Regression, ...]:
        return tuple(sorted(self.regressions, key=lambda r: r.fit.aic if r.fit.usable else math.inf))

    @property
    def best(self) -> Regression:
        return self.ranking[0]

    @property
    def status(self) -> str:
        return self.best.fit.status

    @property
    def params(self) -> Mapping[str, float]:
        return self.best.fit.params

    @property
    def se(self) -> Mapping[str, float]:
        return self.best.fit.se

    @property
    def loglik(self) -> float:
        return self.best.fit.loglik

    @property
    def aic(self) -> float:
        return self.best.fit.aic

    @property
    def bic(self) -> float:
        return self.best.fit.bic

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.best.fit.warnings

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
        sample = self.best.sample
        kinds = {
            "right": "right-censored",
            "left": "left-censored",
            "interval": "in intervals",
            "truncated": "left-truncated",
        }
        counts = "".join(
            f", {sample.counts[kind]} {words}" for kind, words in kinds.items() if sample.counts[kind]
        )
        yield Section(f"{sample.source or 'Data'}: {self.n} observations{counts}", notes=sample.notes)
        yield _criteria(self.ranking)
        yield from map(_estimates, self.ranking)


def _distances(regression: Regression) -> Distances | None:
    return regression.residuals.distances if regression.residuals else None


def _criteria(ranking: tuple[Regression, ...]) -> Section:
    measured = {"ks": "KS", "w": "W", "a": "A"} if any(map(_distances, ranking)) else {}
    rows = []
    for regression in ranking:
        fit, c = regression.fit, regression.fit.criteria
        criteria = (fit.loglik if fit.usable else math.nan, c.aic, c.aicc, c.bic, c.hqic)
        distances = (figure(getattr(_distances(regression), key, math.nan), ".4f") for key in measured)
        rows.append(
            [fit.model, fit.status, str(len(fit.free)), *(figure(v, ".3f") for v in criteria), *distances]
        )
    header = ["model", "status", "k", "loglik", "AIC", "AICc", "BIC", "HQIC", *measured.values()]
    notes = ["KS, W and A compare the Cox-Snell residuals with the unit exponential law."] if measured else []
    return Section("Ranking by AIC" if len(ranking) > 1 else "Criteria", header, rows, notes, left=2)


def _estimates(regression: Regression) -> Section:
    fit, rows = regression.fit, []
    for name, value in fit.params.items():
        tested = [MISSING] * 3
        if (wald := regression.wald.get(name)) and not math.isnan(wald.lower):
            tested = [
                f"({figure(wald.lower)}, {figure(wald.upper)})",
                figure(wald.z, ".2f"),
                figure(wald.p, ".3g"),
            ]
        runs = f"-> {fit.runaway[name]:g}" if name in fit.runaway else ""
        remark = "fixed" if name in fit.fixed else "redundant" if name in fit.redundant else runs
        rows.append([name, figure(value, ".6g"), figure(fit.se[name]), *tested, remark])
    notes = [
        f"The linear predictor of {name} is {link.spelled(name)}{' itself' * link.is_identity}."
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
    notes += [f"Warning: {warning}." for warning in fit.warnings]
    formulas = "; ".join(design.formula.text for design in regression.designs.values()) or "no covariates"
    header = [
        "parameter",
        "estimate",
        "std. error",
        f"{100 * regression.level:g}% Wald interval",
        "z",
        "p",
        "",
    ]
    return Section(f"{fit.model} with {formulas}: {fit.status}", header, rows, notes)


def _record(regression: Regression) -> dict[str, Any]:
    fit, residuals, wald = regression.fit, regression.residuals, regression.wald
    return {
        **fit_record(fit),
        "formulas": {
            name: {
                "formula": design.formula.text,
                "link": regression.links[name].spelled(name),
                "coefficients": list(design.names),
                "levels": {column: list(levels) for column, levels in design.levels.items()},
            }
            for name, design in regression.designs.items()
        },
        "intervals": {
            "kind": "wald",
            "level": regression.level,
            "bounds": {name: [each.lower, each.upper] for name, each in wald.items()},
        },
        "z": {name: each.z for name, each in wald.items()},
        "p": {name: each.p for name, each in wald.items()},
        "covariance": None if fit.covariance is None else fit.covariance.tolist(),
        **{field.name: getattr(_distances(regression), field.name, None) for field in fields(Distances)},
        "tests": [asdict(regression.test)] if regression.test else [],
        "residuals": residuals
        and {
            "cox_snell": residuals.cox_snell.tolist(),
            "cox_snell_upper": residuals.cox_snell_upper.tolist(),
            "quantile": residuals.quantile.tolist(),
        },
        "runaway": {name: f"{end:g}" for name, end in fit.runaway.items()},
        "redundant": list(fit.redundant),
        "warnings": list(fit.warnings),
    }
