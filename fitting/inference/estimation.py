"""Fitting one law to one sample, with no starting values."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.fitting.inference import remarks
from lawsmith.fitting.inference.limits import limiting_law
from lawsmith.fitting.inference.results import Fit, Maximum
from lawsmith.fitting.inference.uncertainty import covariances, standard_errors
from lawsmith.fitting.objective.criteria import criterion_for, likelihood, method_named
from lawsmith.fitting.objective.laws import Law, ParametricFamily, family_of
from lawsmith.fitting.objective.links import Links
from lawsmith.fitting.objective.objectives import Objective, admitted, data_domains, objective_for
from lawsmith.fitting.samples import Floats, Sample
from lawsmith.fitting.search.multistart import Peak, choose, explore, polished
from lawsmith.fitting.search.starts import given

# By how much a boundary must beat the best regular maximum to be reported in its place. The default is half
# the 95% point of chi-square(1): a maximum that the data reject is no estimate.
MARGINS = {"auto": 1.92, "regular": np.inf, "highest": 1e-6}
_MOST_OTHERS = 5


def fit_law(
    law: Law,
    sample: Sample,
    method: str = "mle",
    *,
    fixed: Mapping[str, float] | None = None,
    starts: Sequence[Mapping[str, float]] = (),
    effort: float = 1.0,
    prefer: str = "auto",
) -> Fit:
    """Estimate the parameters of a generated module's law.

    `starts` are tried beside the automatic ones, whose number `effort` multiplies.
    `prefer` is a key of `MARGINS`.
    """
    method, family = method_named(method), family_of(law, fixed)
    if prefer not in MARGINS:
        raise DataError(f"unknown preference {prefer!r}; choose from {', '.join(MARGINS)}")
    check_effort(effort)
    used = admitted(family, sample)
    if used.n < family.rank:
        raise DataError(
            f"{law.NAME} has {family.rank} parameters to estimate, and the sample size is only {used.n}"
        )
    if not family.names:
        criterion_for(law, used, method)
        loglik = float(_logliks(family, used, np.empty((1, 0)))[0])
        blank = failure(family, sample.n, method, "the data are impossible at the fixed values")
        return replace(blank, status="interior", loglik=loglik, warnings=()) if np.isfinite(loglik) else blank
    objective = objective_for(family, used, method)
    found = explore(objective, effort, given(objective, starts) if starts else None)
    return replace(summarise(objective, used, method, found, MARGINS[prefer]), n=sample.n)


def check_effort(effort: float) -> float:
    if not 0 < effort <= 1000:
        raise DataError(f"effort must be above 0 and at most 1000, not {effort:g}")
    return effort


def failure(family: ParametricFamily, n: int, method: str, reason: str) -> Fit:
    law = family.law
    params = {name: family.fixed.get(name, np.nan) for name in law.PARAMS}
    blank = dict.fromkeys(params, np.nan)
    return Fit(law.NAME, method, "failed", n, params, blank, np.nan, family.fixed, warnings=(reason,))


def summarise(objective: Objective, sample: Sample, method: str, found: list[Peak], margin: float) -> Fit:
    """The fit that reports one of the peaks and mentions the rest."""
    family, law = objective.family, objective.family.law
    if not found:
        return failure(
            family, sample.n, method, "no parameter values were found at which the data are possible"
        )
    best = choose(found, margin)
    rest = _worth_mentioning(found, best, any(family.moving_ends))
    best = polished(objective, best) if best.regular else best
    shown = [best, *rest]
    free = objective.parameters(np.array([peak.z for peak in shown]))
    thetas = family.complete(free)
    ends = [
        Maximum(peak.status, float(loglik), _named(law.PARAMS, theta), _runaways(objective, peak, sample))
        for peak, theta, loglik in zip(shown, thetas, _logliks(family, sample, free), strict=True)
    ]
    se, covariance = np.full(len(family.names), np.nan), None
    if best.regular:
        z, hessian, x = best.z[None], best.hessian[None], np.sort(objective.sample.x)
        errors, correlations = standard_errors(objective, z, covariances(objective, method, z, hessian, x))
        with np.errstate(all="ignore"):
            se, covariance = errors[0], correlations[0] * np.outer(errors[0], errors[0])
    limit = None
    if best.status == "boundary" and sample.is_exact.any():
        limit = limiting_law(law, thetas[0], float(sample.x.min()), float(sample.x.max()))
    fit = Fit(
        model=law.NAME,
        method=method,
        status=best.status,
        n=sample.n,
        params=ends[0].params,
        se=dict.fromkeys(law.PARAMS, np.nan) | _named(family.names, se),
        loglik=ends[0].loglik,
        fixed=family.fixed,
        covariance=covariance,
        runaway=ends[0].runaway,
        limit=limit,
        settled=best.settled,
        redundant=tuple(
            name for name, spare in zip(family.names, family.redundancy[1], strict=True) if spare
        ),
        rank=family.rank,
        others=tuple(ends[1:]),
    )
    return replace(fit, warnings=tuple(remarks.about(fit, objective, shown)))


def _worth_mentioning(found: list[Peak], best: Peak, threshold: bool) -> list[Peak]:
    """The other maxima, and the best boundary and the best spike if they lie higher.

    A pole at a `threshold` counts at any height, since only floating point stops it.
    """
    rest = [peak for peak in found if peak is not best]
    kept = [peak for peak in rest if peak.regular][: _MOST_OTHERS - 2]
    for status in {"boundary", "unbounded"} - {best.status}:
        ceiling = np.inf if threshold and status == "unbounded" else best.value - 1e-4
        kept += [peak for peak in rest if peak.status == status and peak.value < ceiling][:1]
    return sorted(kept, key=lambda peak: (peak.value, peak.status))


def _runaways(objective: Objective, peak: Peak, sample: Sample) -> dict[str, float]:
    """The end that each runaway parameter approaches, for the data as given."""
    family, units = objective.family, objective.units
    heading = peak.heading.copy()
    ends = np.where(heading > 0, objective.links.high, objective.links.low)
    # With gamma running off in lam * x**gamma, where lam goes depends on the unit of x.
    exploding = np.concatenate([[False], (heading != 0) & np.isinf(ends), (heading != 0) & (ends == 0)])
    for flow in (units.shift, units.stretch):
        if (
            flow is not None
            and (carried := ((flow.multiplies != 0) | (flow.adds != 0))[exploding].any(axis=0)).any()
        ):
            z = Links(*family.domains.T).inverse(objective.parameters(peak.z[None]))[0]
            heading[carried] = (np.sign(z) * (np.abs(z) > 6))[carried]
    low, high = data_domains(family, sample)
    return {family.names[j]: float((high if heading[j] > 0 else low)[j]) for j in np.flatnonzero(heading)}


def _logliks(family: ParametricFamily, sample: Sample, free: Floats) -> Floats:
    return -likelihood(family.law, sample)(family.complete(free), order=0)[0]


def _named(names: Sequence[str], values: Floats) -> dict[str, float]:
    return dict(zip(names, map(float, values), strict=True))
