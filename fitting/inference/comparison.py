"""Judging fits: tests of fit, tests against sub-models, and the ranking of several models."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial

import numpy as np
from scipy.special import chdtrc

from lawsmith.common.errors import DataError
from lawsmith.common.generated_modules import is_defective, is_discrete
from lawsmith.common.messages import Message
from lawsmith.fitting.inference.batches import batch_sizes, fit_drawn
from lawsmith.fitting.inference.frequencies import ChiSquare, chi_square, pearson, shares
from lawsmith.fitting.inference.goodness import (
    Distances,
    censored_distances,
    distance_table,
    distances_at,
    ks_p_value,
)
from lawsmith.fitting.inference.intervals import (
    REPLICATES,
    Intervals,
    highest_density,
    profile,
    resampled,
    wald,
)
from lawsmith.fitting.inference.predictions import Prediction, Uncertainty, uncertainty_of
from lawsmith.fitting.inference.resampling import replicated
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.criteria import BAYES
from lawsmith.fitting.objective.laws import Law, columns, family_of
from lawsmith.fitting.samples import MOST_REPEATED, Floats, Sample, SampleBatch

#: A statistic may fall this far below 0 only because a search stops short of a boundary.
_SHORTFALL = 1e-3
#: Where a fit expects more cured units than this, its samples would not be complete, as the observed one is.
_NO_CURED = 1e-6
#: From samples and each one's parameters to its statistics (S, R).
_Statistics = Callable[[SampleBatch, list[Floats]], Floats]


@dataclass(frozen=True)
class BootstrapTest:
    """p-values that allow for estimation, keyed as the fields of `Distances`, or as chi_square."""

    p_values: Mapping[str, float]
    replicates: int
    unusable: int
    """Replicates whose refit failed or was unbounded, and which the p-values leave out."""


@dataclass(frozen=True)
class RatioTest:
    submodel: str
    restriction: Mapping[str, str]
    loglik: float
    statistic: float
    df: int
    p_value: float
    caution: str = ""
    """Why the chi-square law is only a guide here, if it is."""


@dataclass(frozen=True)
class EstimateRow:
    """A row of the table of estimates. A number that has no meaning is nan."""

    name: str
    value: float
    se: float
    #: None if neither bound is known.
    bounds: tuple[float, float] | None
    #: "fixed", "redundant" or nothing.
    remark: str
    #: The end of its domain that the parameter runs off to.
    runs_to: float | None


@dataclass(frozen=True)
class Assessment:
    """A fit with all that is reported about it."""

    fit: Fit
    intervals: Intervals | None = None
    distances: Distances | None = None
    ks_p_naive: float = np.nan
    """Ignores that the parameters were estimated, and so is too large."""
    bootstrap: BootstrapTest | None = None
    tests: tuple[RatioTest, ...] = ()
    place: int | None = None
    """By AIC, or by WAIC for a posterior, from 1, among the fits made by the same method."""
    delta_aic: float = np.nan
    weight: float = np.nan
    """The Akaike weight among the models compared."""
    chi_square: ChiSquare | None = None
    cure_fraction: float | None = None
    """The share of units that never fail, under a law that may have one."""
    predictions: Mapping[str, Prediction] | None = None

    @property
    def estimates(self) -> Iterator[EstimateRow]:
        fit = self.fit
        for name, value in fit.params.items():
            bounds = self.intervals.bounds.get(name) if self.intervals else None
            bounds = None if bounds is None or np.isnan(bounds).all() else bounds
            remark = "fixed" if name in fit.fixed else "redundant" if name in fit.redundant else ""
            yield EstimateRow(name, value, fit.se[name], bounds, remark, fit.runaway.get(name))

    @property
    def uncertainty(self) -> Uncertainty | None:
        return uncertainty_of(self.fit, self.intervals) if self.intervals and self.fit.usable else None

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.fit.warnings, *(self.intervals.warnings if self.intervals else ()))


def _bootstrap_test(
    law: Law,
    sample: Sample,
    fit: Fit,
    observed: Mapping[str, float],
    statistics: _Statistics,
    replicates: int,
    seed: int,
) -> BootstrapTest:
    """Draw samples from the fitted law, refit each, and see how often they lie as far from their fits."""
    family, rng = family_of(law, fit.fixed), np.random.default_rng(seed)
    start, limit = fit.theta[family.free], np.array(list(observed.values()))
    beyond, used = np.zeros(len(limit)), 0
    for size in batch_sizes(replicates, sample.n):
        batch, estimates = replicated(law, fit.theta, sample, size, rng), np.empty((size, 0))
        if fit.free:
            refits = fit_drawn(family, start, batch, fit.method)
            usable = refits.having("interior", "boundary")
            batch, estimates = batch.take(usable), refits.estimates[usable]
        beyond += (~(statistics(batch, columns(family.complete(estimates))) < limit[:, None])).sum(axis=1)
        used += len(batch)
    p_values = np.where(np.isnan(limit) | (used == 0), np.nan, (beyond + 1) / (used + 1))
    return BootstrapTest(
        dict(zip(observed, map(float, p_values), strict=True)), replicates, replicates - used
    )


def _distances(law: Law, batch: SampleBatch, theta: list[Floats]) -> Floats:
    if batch.complete:
        return distance_table(law.logcdf(batch.x, *theta), law.logsf(batch.x, *theta))
    return censored_distances(law, batch, theta)


def _pearson(law: Law, test: ChiSquare, batch: SampleBatch, theta: list[Floats]) -> Floats:
    """On the cells of the observed sample, the last of which holds any censored counts."""
    edges, x = (
        np.array([test.pooled[0].low - 1, *(cell.high for cell in test.pooled)]),
        batch.x + ~batch.failed,
    )
    observed = np.diff([(x <= edge).sum(axis=1) for edge in edges], axis=0).T
    return pearson(observed, x.shape[1] * shares(law, edges, theta))[None]


def check_bootstrap(sample: Sample) -> None:
    sample.refuse(
        sample.is_untimed,
        "bootstrap p-values need times that are exact or right-censored, since a left-censored time or an "
        "interval does not say when the unit would have been inspected",
    )


def assess(
    law: Law, sample: Sample, fit: Fit, intervals: str, level: float, bootstrap: int, seed: int
) -> Assessment:
    """The fit with its intervals and its distances from the sample.

    `bootstrap` replicates give p-values, and serve bootstrap intervals, which otherwise take `REPLICATES`.
    A censored sample has distances only if it has a scheme, or p-values are asked for.
    """
    if fit.method == BAYES:
        bounds, bootstrap = highest_density(fit, level), 0
    elif intervals == "bootstrap":
        bounds = resampled(law, sample, fit, level, bootstrap or REPLICATES, seed)
    else:
        bounds = profile(law, sample, fit, level) if intervals == "profile" else wald(law, fit, level)
    found = Assessment(fit, bounds)
    # The law at the means of a curved posterior is not one that fits.
    if not fit.usable or (fit.posterior and np.isnan(fit.posterior.dic)):
        return found
    if is_defective(law):
        found = replace(found, cure_fraction=float(law.sf(np.inf, *fit.theta)))
    timed = not sample.is_untimed.any()
    # With bootstrap intervals the replicates need not serve p-values too.
    tested = bool(
        bootstrap and timed and (sample.complete or sample.n <= MOST_REPEATED or intervals != "bootstrap")
    )
    if tested and sample.n > MOST_REPEATED:
        raise DataError(
            f"bootstrap p-values take {MOST_REPEATED:,} units at most, and there are {sample.n:,}"
        )
    statistics = partial(_distances, law)
    if is_discrete(law) and (test := chi_square(law, sample, fit)):
        found, observed = replace(found, chi_square=test), {"chi_square": test.statistic}
        statistics = partial(_pearson, law, test)
    elif distances := distances_at(law, sample, fit.params):
        p_value = np.nan if fit.posterior else ks_p_value(distances.ks, sample.n)
        found = replace(found, distances=distances, ks_p_naive=p_value)
        observed = asdict(distances)
    elif is_discrete(law) and bootstrap and intervals != "bootstrap":
        raise DataError(
            "bootstrap p-values of a discrete law need counts that are not truncated, and are "
            "censored at one value at most"
        )
    elif timed and (bootstrap or sample.scheme) and not is_discrete(law) and sample.n <= MOST_REPEATED:
        values = censored_distances(law, SampleBatch.holding(sample), list(fit.theta))[:, 0]
        found = replace(found, distances=(distances := Distances(*map(float, values))))
        observed = asdict(distances)
    else:
        return found
    if not tested or (sample.complete and (found.cure_fraction or 0) * sample.n > _NO_CURED):
        return found
    return replace(found, bootstrap=_bootstrap_test(law, sample, fit, observed, statistics, bootstrap, seed))


def likelihood_ratio(full: Fit, sub: Fit, restriction: Mapping[str, str], on_edge: bool = False) -> RatioTest:
    """The test of `sub` within `full`. The degrees of freedom count only what data can determine."""
    df, statistic = full.rank - sub.rank, 2 * (full.loglik - sub.loglik)
    if unfit := [fit for fit in (full, sub) if not fit.usable]:
        statistic = np.nan
        caution: str = Message("the fit of {model} is {status}", model=unfit[0].model, status=unfit[0].status)
    elif statistic < -_SHORTFALL:
        statistic, caution = np.nan, "the sub-model fits better than the maximum reported for the full model"
    elif df <= 0:
        caution = "the restriction removes only redundant parameters"
    elif df > len(restriction):
        caution = "a parameter drops out under the restriction, so chi-square is only a guide"
    elif on_edge:
        caution = "the restriction is on the edge of the domain, so the p-value is usually too large"
    elif "boundary" in (full.status, sub.status):
        caution = "a fit is at a boundary, so chi-square is only a guide"
    else:
        caution = ""
    statistic = float(np.maximum(statistic, 0.0))
    p_value = float(chdtrc(df, statistic)) if df > 0 else np.nan
    return RatioTest(sub.model, restriction, sub.loglik, statistic, df, p_value, caution)


def ranked(assessments: Sequence[Assessment]) -> tuple[Assessment, ...]:
    """The same, in the same order, each with its standing among the fits made by its method."""

    def placed(assessment: Assessment) -> Assessment:
        fit = assessment.fit
        if not np.isfinite(fit.merit):
            return assessment
        rivals = np.array([other.fit.merit for other in assessments if other.fit.method == fit.method])
        gaps = rivals[np.isfinite(rivals)] - np.nanmin(rivals)
        gap = float(fit.merit - np.nanmin(rivals))
        weight = float(np.exp(-gap / 2) / np.exp(-gaps / 2).sum())
        return replace(assessment, place=1 + int((gaps < gap).sum()), delta_aic=gap, weight=weight)

    return tuple(map(placed, assessments))
