"""Fit statistics at any given parameter values, whether estimated here or printed elsewhere."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import log, nan
from typing import Any

import numpy as np
from scipy.special import kolmogorov, log_ndtr

from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.objective.criteria import likelihood
from lawsmith.fitting.objective.laws import Law, normal_scores
from lawsmith.fitting.samples import Floats, Sample, SampleBatch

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
    """How far a sample lies from a law. A censored or truncated one has no starred distances."""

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
        scores = normal_scores(logcdf, logsf)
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


def cumulative_hazards(
    law: Law, x: Floats, params: Sequence[Any], entry: Floats | None, end: Floats | None
) -> Floats:
    """At `x`, under the law of a unit that is known to fail after `entry` and by `end`."""
    with np.errstate(all="ignore"):
        logsf, entered = law.logsf(x, *params), 0.0 if entry is None else law.logsf(entry, *params)
        if end is not None:
            ended = np.where(end < np.inf, law.logsf(end, *params), -np.inf)
            logsf, entered = (
                np.where(each > ended, each + np.log(-np.expm1(ended - each)), -np.inf)
                for each in (logsf, entered)
            )
        return np.asarray(np.maximum(entered - logsf, 0.0))


def censored_distances(law: Law, batch: SampleBatch, params: Sequence[Any]) -> Floats:
    """The fields of `Distances` (5, R), with the Kaplan-Meier curve in place of the empirical cdf.

    Times are taken to the probability scale, each within its window, and the curve is followed to the last
    of them (Koziol and Green, 1976). Under type I and II, W and A are those of Pettitt and Stephens (1976).
    """
    hazards = cumulative_hazards(law, batch.x, params, batch.entry, batch.truncated_at)
    order = np.lexsort((~batch.failed, hazards))
    hazards, failed = np.take_along_axis(hazards, order, 1), np.take_along_axis(batch.failed, order, 1)
    n, first = hazards.shape[1], ((0, 0), (1, 0))
    # Stretch i runs from the i-th time to the next, and the last runs on only if the curve has reached 1.
    level = np.pad(1 - np.cumprod(1 - failed / np.arange(n, 0, -1), axis=1), first)
    start = np.pad(hazards, first)
    stop = np.hstack([hazards, np.where(failed[:, -1:], np.inf, hazards[:, -1:])])
    with np.errstate(all="ignore"):
        low, high = -np.expm1(-start), -np.expm1(-stop)
        left, right = level**2 * np.log(high / low), (1 - level) ** 2 * (stop - start)
        weighted = np.where(level > 0, left, 0) + np.where(level < 1, right, 0) - (high - low)
    ks = np.maximum(abs(level - low), abs(level - high)).max(axis=1)
    w = n * ((high - level) ** 3 - (low - level) ** 3).sum(axis=1) / 3
    return np.array([ks, w, n * np.where(stop > start, weighted, 0).sum(axis=1), np.nan * ks, np.nan * ks])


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
