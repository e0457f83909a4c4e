"""Fitting a regression, with no starting values."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import erfc, nan, sqrt

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.fitting.inference.comparison import likelihood_ratio
from lawsmith.fitting.inference.estimation import MARGINS, check_effort, fit_law
from lawsmith.fitting.inference.intervals import critical_value, wald_bounds
from lawsmith.fitting.inference.remarks import listed, tending
from lawsmith.fitting.inference.results import Fit, Maximum
from lawsmith.fitting.objective.laws import Law, ParametricFamily, family_of
from lawsmith.fitting.objective.objectives import admitted, objective_for
from lawsmith.fitting.regression.coordinates import Coordinates, coordinates_for
from lawsmith.fitting.regression.designs import RegressionDesign, design_for
from lawsmith.fitting.regression.formulas import parse
from lawsmith.fitting.regression.likelihood import Link
from lawsmith.fitting.regression.residuals import residuals_at
from lawsmith.fitting.regression.results import Regression, Wald
from lawsmith.fitting.regression.search import explore
from lawsmith.fitting.samples import Sample
from lawsmith.fitting.search.multistart import Peak, choose
from lawsmith.fitting.search.newton import inverse_curvature
from lawsmith.fitting.search.starts import scattered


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
) -> Regression:
    """Maximum likelihood with formulas such as `scale ~ age + sex` on the sample's covariates.

    `effort` and `prefer` are as in `fit_law`. `seed` is for the quantile residuals of censored times.
    """
    family = family_of(law, fixed)
    critical_value(level)
    designs = _designs(family, sample, formulas)
    used = admitted(family, sample)
    objective = objective_for(family, used, "mle")
    coordinates = coordinates_for(objective, used, designs)
    if used.n < len(coordinates.names):
        raise DataError(
            f"there are {len(coordinates.names)} values to estimate, and the sample size is only {used.n}"
        )
    plain = fit_law(law, sample, fixed=fixed, effort=effort, prefer=prefer)
    near = np.array(
        [
            [params[name] for name in family.names]
            for params in (plain.params, *(o.params for o in plain.others))
        ]
    )
    count = max(round(check_effort(effort) * 6 * len(family.names)), 6)
    with np.errstate(all="ignore"):
        found = explore(coordinates, near, objective.parameters(scattered(objective.thinned(256), count)))
        fit = _summary(coordinates, sample.n, found, MARGINS[prefer])
    links = {name: Link(*map(float, domain)) for name, domain in zip(law.PARAMS, law.DOMAINS, strict=True)}
    result = Regression(fit, sample, designs, links, level, _wald(family, fit, level), None, None)
    if not fit.usable:
        return result
    with np.errstate(all="ignore"):
        residuals = residuals_at(law, sample, list(result.at(sample.covariates).values()), seed)
    slopes = {name: "0" for design in designs.values() for name in design.names[1:]}
    test = likelihood_ratio(fit, plain, slopes) if slopes else None
    return replace(result, test=test, residuals=residuals)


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


def _summary(coordinates: Coordinates, n: int, found: list[Peak], margin: float) -> Fit:
    family, names = coordinates.likelihood.family, coordinates.names
    blank = dict.fromkeys((*names, *family.fixed), nan)
    fit = Fit(family.law.NAME, "mle", "failed", n, blank | dict(family.fixed), blank, nan, family.fixed)
    if not found:
        return replace(fit, warnings=("no coefficients were found at which the data are possible",))
    best = choose(found, margin)
    rivals = [peak for peak in found if peak is not best and peak.status != "failed"]
    rivals = [peak for peak in rivals if peak.regular or peak.value < best.value - 1e-4]
    kept = [
        next((peak for peak in rivals if peak.status == s), None)
        for s in ("interior", "boundary", "unbounded")
    ]
    own, *others = (_maximum(coordinates, peak) for peak in (best, *filter(None, kept)))
    flat, redundant = coordinates.redundancy
    fit = replace(
        fit,
        status=best.status,
        params=own.params,
        loglik=own.loglik,
        runaway=own.runaway,
        redundant=tuple(name for name, spare in zip(names, redundant, strict=True) if spare),
        rank=len(names) - flat,
        others=tuple(others),
    )
    if best.regular:
        jacobian = np.where(redundant[:, None], nan, coordinates.estimates(best.z)[1])
        covariance = (
            jacobian @ inverse_curvature(coordinates.likelihood(best.z[None])[2], flat)[0] @ jacobian.T
        )
        se = dict(zip(names, np.sqrt(np.diag(covariance)).tolist(), strict=True))
        fit = replace(fit, se=blank | se, covariance=covariance)
    return replace(fit, warnings=tuple(_remarks(fit, best)))


def _maximum(coordinates: Coordinates, peak: Peak) -> Maximum:
    likelihood, names = coordinates.likelihood, coordinates.names
    ends = np.where(peak.heading > 0, np.inf, -np.inf)
    for p in likelihood.predictors:
        if p.basis.size == 1:
            ends[p.place] = np.clip(ends[p.place], p.link.low, p.link.high)
    params = dict(zip(names, coordinates.estimates(peak.z)[0].tolist(), strict=True))
    runaway = {names[j]: float(ends[j]) for j in np.flatnonzero(peak.heading)}
    loglik = -float(likelihood.value(peak.z[None])[0])
    return Maximum(peak.status, loglik, params | dict(likelihood.family.fixed), runaway)


def _remarks(fit: Fit, best: Peak) -> Iterator[str]:
    if fit.redundant:
        yield (
            f"only {fit.rank} of the {len(fit.free)} values can be estimated: other values of "
            f"{listed(fit.redundant)} give the same laws, "
            "so those shown are arbitrary and have no standard errors"
        )
    if fit.status == "boundary":
        yield (
            f"the best fit is at the edge of the parameter space, as {tending(fit.runaway)}. "
            "The estimates are a point on the way there, and have no standard errors"
        )
        if any(":" in name and not name.endswith(":intercept") for name in fit.runaway):
            yield "a covariate's coefficient can run off when a group has no failures"
    elif fit.status == "unbounded":
        yield f"there is no finite maximum: the density can form a spike at x = {best.spike:g}"
    elif fit.status == "failed":
        yield "the search did not converge; the values shown are the best it reached. Try a greater effort"
    elif not best.regular:
        names = [name for name, free in zip(fit.free, best.loose, strict=True) if free] or fit.free
        yield f"the information matrix is singular here: the data do not determine {listed(names)}"
    for other in fit.others:
        at = f"(log-likelihood {other.loglik:.3f})"
        if other.status == "unbounded" and fit.status != "unbounded":
            yield "this is a local maximum: the likelihood has no bound, since a density can form a spike"
        elif other.status == "boundary" and fit.status == "interior":
            yield f"a boundary fits better than this regular maximum {at}, as {tending(other.runaway)}"
        elif other.status == "interior" and fit.status != "interior":
            yield f"a regular maximum exists but fits worse {at}"
        elif other.status == "interior" and other.loglik > fit.loglik - 2:
            yield f"another maximum fits nearly as well {at}"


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
