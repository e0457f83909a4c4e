"""Fit statistics at any given parameter values, whether estimated here or printed elsewhere."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import log, nan

import numpy as np
from scipy.special import kolmogorov, log_ndtr, ndtri_exp

from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.objective.criteria import likelihood
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.samples import Floats, Sample

#: Above this size the exact law of the KS distance takes seconds.
_MOST_EXACT = 10_000


@dataclass(frozen=True)
class Criteria:
    aic: float
    aicc: float
    """AIC corrected for small samples; many papers call it CAIC."""
    bic: float
    hqic: float
    caic: float
    """Bozdogan's consistent AIC."""


@dataclass(frozen=True)
class Distances:
    """How far a complete sample lies from a law."""

    ks: float
    w: float
    """Cramer-von Mises, plain."""
    a: float
    """Anderson-Darling, plain."""
    w_star: float
    """Cramer-von Mises after Chen and Balakrishnan (1995)."""
    a_star: float
    """Anderson-Darling after Chen and Balakrishnan (1995)."""


def information_criteria(loglik: float, k: int, n: int) -> Criteria:
    deviance = -2 * loglik
    return Criteria(
        aic=deviance + 2 * k,
        aicc=deviance + 2 * k + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else nan,
        bic=deviance + k * log(n),
        hqic=deviance + 2 * k * log(log(n)) if n > 2 else nan,
        caic=deviance + k * (log(n) + 1),
    )


def loglik_at(law: Law, sample: Sample, params: Mapping[str, float]) -> float:
    """The log-likelihood, with any censoring and truncation; nan outside a parameter's domain."""
    theta = np.array([[params[name] for name in law.PARAMS]], dtype=float)
    return -float(likelihood(law, sample)(theta, order=0)[0][0])


def distances_at(law: Law, sample: Sample, params: Mapping[str, float]) -> Distances | None:
    """None for a discrete law or a censored or truncated sample, for which these are not defined."""
    if is_discrete(law) or not sample.complete:
        return None
    (x, counts), theta = sample.in_order(sample.x), [params[name] for name in law.PARAMS]
    return Distances(*map(float, distance_table(law.logcdf(x, *theta), law.logsf(x, *theta), counts)))


def distance_table(logcdf: Floats, logsf: Floats, counts: Floats | None = None) -> Floats:
    """The fields of `Distances`, along a new first axis, for samples sorted along the last axis."""
    counts = np.ones(logcdf.shape[-1]) if counts is None else counts
    n = counts.sum()
    # Each value's units share their ranks, whose mean is at this level.
    levels = (np.cumsum(counts) - counts / 2) / n

    def cramer_von_mises(cdf: Floats) -> Floats:
        return np.asarray((cdf - levels) ** 2 @ counts + (counts**3).sum() / (12 * n**2))

    def anderson_darling(below: Floats, above: Floats) -> Floats:
        return np.asarray(-n - 2 * (levels * below + (1 - levels) * above) @ counts)

    with np.errstate(all="ignore"):
        cdf = np.exp(logcdf)
        scores = np.where(logcdf < logsf, 1, -1) * ndtri_exp(np.minimum(logcdf, logsf))
        scores = scores - (scores @ counts / n)[..., None]
        scores /= np.sqrt(scores**2 @ counts / (n - 1))[..., None]
        below, above = log_ndtr(scores), log_ndtr(-scores)
        return np.array(
            [
                (np.abs(cdf - levels) + counts / (2 * n)).max(axis=-1),
                cramer_von_mises(cdf),
                anderson_darling(logcdf, logsf),
                cramer_von_mises(np.exp(below)) * (1 + 0.5 / n),
                anderson_darling(below, above) * (1 + 0.75 / n + 2.25 / n**2),
            ]
        )


def ks_p_value(distance: float, n: int, asymptotic: bool = False) -> float:
    """The p-value of a Kolmogorov-Smirnov distance from a law that was fixed in advance.

    It is too large when the parameters were estimated from the same data. R's `ks.test` gives the asymptotic
    one for 100 observations or more, and in older versions whenever there are ties.
    """
    if asymptotic:
        return float(kolmogorov(distance * n**0.5))
    if n > _MOST_EXACT:  # this shift leaves an error of order 1 / n
        return float(kolmogorov(distance * n**0.5 + 1 / (6 * n**0.5)))
    from scipy.stats import kstwo

    return float(kstwo.sf(distance, n))
