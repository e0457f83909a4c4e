"""Assembling a regression: its design matrix goes on the objective, search and result of any fit."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import erfc, nan, sqrt

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.fitting.inference.batches import Replicates, fit_from
from lawsmith.fitting.inference.bayes.estimation import posterior_of
from lawsmith.fitting.inference.bayes.results import Sampling
from lawsmith.fitting.inference.bayes.sampler import Progress
from lawsmith.fitting.inference.comparison import likelihood_ratio
from lawsmith.fitting.inference.estimation import MARGINS, fit_law, summarise
from lawsmith.fitting.inference.intervals import (
    Intervals,
    check_replicates,
    critical_value,
    highest_density,
    percentiles,
    resamples,
    wald_bounds,
)
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.laws import Law, ParametricFamily, family_of
from lawsmith.fitting.objective.links import Link
from lawsmith.fitting.objective.objectives import Objective, admitted, data_domains, objective_for
from lawsmith.fitting.objective.predictors import Basis, DesignMatrix, Predictor
from lawsmith.fitting.regression.designs import RegressionDesign, design_for, extremes, whitening
from lawsmith.fitting.regression.formulas import parse
from lawsmith.fitting.regression.residuals import residuals_at
from lawsmith.fitting.regression.results import Regression, Wald
from lawsmith.fitting.samples import Sample
from lawsmith.fitting.search.multistart import explore


def regress(
    law: Law,
    sample: Sample,
    formulas: str | Sequence[str],
    *,
    fixed: Mapping[str, float] | None = None,
    effort: float = 1.0,
    prefer: str = "auto",
    level: float = 0.95,
    seed: int = 0,
    bootstrap: int = 0,
    sampling: Sampling | None = None,
    report: Progress = lambda done, total: None,
) -> Regression:
    """A fit with formulas such as `scale ~ age + sex` on the sample's covariates.

    `effort` and `prefer` are as in `fit_law`. `seed` is for the quantile residuals of censored times, for the
    `bootstrap` replicates that give percentile intervals, and for the posterior that `sampling` asks for.
    """
    family = family_of(law, fixed)
    critical_value(level)
    designs = _designs(family, sample, formulas)
    used = admitted(family, sample)
    common = objective_for(family, used, "mle")
    objective = common.with_design(design_matrix(common, used, designs), used)
    links = {name: Link(*map(float, domain)) for name, domain in zip(law.PARAMS, law.DOMAINS, strict=True)}
    if sampling is not None:
        fit = replace(posterior_of(objective, common, sampling, effort, level, seed, report), n=sample.n)
        result = Regression(fit, sample, designs, links, level, {}, None, None, highest_density(fit, level))
    else:
        if used.n < (size := len(objective.names)):
            raise DataError(f"there are {size} values to estimate, and the sample size is only {used.n}")
        plain = fit_law(law, sample, fixed=fixed, effort=effort, prefer=prefer)
        maxima = [plain.params, *(other.params for other in plain.others)]
        near = np.array([[params[name] for name in family.names] for params in maxima])
        with np.errstate(all="ignore"):
            found = explore(objective, effort, objective.coordinates(near), common)
            fit = replace(summarise(objective, used, "mle", found, MARGINS[prefer]), n=sample.n)
        slopes = {name: "0" for design in designs.values() for name in design.names[1:]}
        test = likelihood_ratio(fit, plain, slopes) if slopes and fit.usable else None
        resampled = (
            _resampled(objective, fit, bootstrap, level, seed, report) if bootstrap and fit.usable else None
        )
        result = Regression(
            fit, sample, designs, links, level, _wald(family, fit, level), test, None, resampled
        )
    if not fit.usable:
        return result
    with np.errstate(all="ignore"):
        return replace(
            result, residuals=residuals_at(law, sample, list(result.at(sample.covariates).values()), seed)
        )


def _resampled(
    objective: Objective, fit: Fit, replicates: int, level: float, seed: int, report: Progress
) -> Intervals:
    """Units are resampled with their covariates."""
    check_replicates(replicates, level)
    design, sample, rng = objective.design, objective.sample, np.random.default_rng(seed)
    assert design is not None
    start, found = design.coordinates(np.array([[fit.params[name] for name in design.names]])), []
    for done in range(replicates):
        report(done, replicates)
        weighted = objective.with_design(design, sample, resamples(sample, 1, rng)[0])
        found.append(fit_from(weighted, start, "mle"))
    return percentiles(fit, Replicates.joined(found), level)


def _designs(
    family: ParametricFamily, sample: Sample, formulas: str | Sequence[str]
) -> dict[str, RegressionDesign]:
    law, parsed = family.law, parse(formulas)
    for formula in parsed:
        if formula.parameter in family.fixed:
            raise DataError(f"{formula.parameter} is fixed, so it cannot have a formula")
        if formula.parameter not in law.PARAMS:
            raise DataError(
                f"{formula.text}: {law.NAME} has no parameter {formula.parameter!r}; "
                f"the left side must be one of {', '.join(law.PARAMS)}"
            )
    return {formula.parameter: design_for(formula, sample) for formula in parsed if formula.terms}


def design_matrix(common: Objective, sample: Sample, designs: Mapping[str, RegressionDesign]) -> DesignMatrix:
    """Whitened covariates, about the centre of `common`, the objective without them: no unit then matters."""
    from scipy.linalg import block_diag  # slow to import, and no plain fit needs it

    family = common.family
    origin = np.zeros((1, len(family.names)))
    centre, sizes = common.parameters(origin)[0], np.abs(np.diag(common.jacobian(origin)[0]))
    confined = data_domains(family, sample).T
    names: list[str] = []
    predictors, transforms, rangings = [], [], []
    for j, name in enumerate(family.names):
        design = designs.get(name)
        link = Link(*map(float, family.domains[j] if design else confined[j]))
        offset, unit = float(link.inverse(centre[[j]])[0]), sizes[j] if link.is_identity else 1.0
        basis, whiten, ranging = None, np.ones((1, 1)), np.ones((1, 1))
        if design:
            matrix = design.sparse(sample.covariates, sample.size)
            whiten, (least, most) = whitening(design, matrix), extremes(matrix)
            basis, ranging = Basis.of(matrix, whiten), np.diag(most - least)
            ranging[0] = least
        predictors.append(Predictor(link, offset, unit, basis, slice(len(names), len(names) + len(whiten))))
        names += design.names if design else [name]
        transforms.append(unit * whiten)
        rangings.append(ranging @ whiten)
    return DesignMatrix(
        family, tuple(predictors), tuple(names), block_diag(*transforms), block_diag(*rangings)
    )


def _wald(family: ParametricFamily, fit: Fit, level: float) -> dict[str, Wald]:
    common = [np.array([[values.get(name, nan) for name in family.names]]) for values in (fit.params, fit.se)]
    lower, upper = wald_bounds(family, common[0], common[1], level)
    found = {}
    for name in fit.free:
        if name in family.names:
            j = family.names.index(name)
            found[name] = Wald(float(lower[0, j]), float(upper[0, j]), nan, nan)
        else:
            value, half = fit.params[name], critical_value(level) * fit.se[name]
            z = value / fit.se[name]
            found[name] = Wald(value - half, value + half, z, erfc(abs(z) / sqrt(2)))
    return found
