"""Confidence intervals by Wald's method, by the profile likelihood and by the bootstrap."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Any

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.messages import Message, joined
from lawsmith.fitting.inference.batches import Replicates, batch_sizes, fit_drawn, fit_resampled
from lawsmith.fitting.inference.resampling import replicated
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.criteria import as_taken
from lawsmith.fitting.objective.laws import Law, ParametricFamily, family_of
from lawsmith.fitting.objective.links import Links
from lawsmith.fitting.objective.objectives import admitted
from lawsmith.fitting.samples import Floats, Sample
from lawsmith.fitting.search.profiles import profile_bounds

KINDS = ("wald", "profile", "bootstrap")
_TITLES = {"wald": "Wald", "hpd": "HPD"}
#: The usual number of replicates, with which the percentiles at usual levels are order statistics.
REPLICATES = 999
#: Beyond this on the scale of a link, a bound is the end of the domain in floating point.
_ENDLESS = 2000
#: Allows for the rounding of a level such as 0.95.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Intervals:
    """Each free parameter's bounds: nan where there is none, an end of the domain if the data set none."""

    kind: str
    level: float
    bounds: Mapping[str, tuple[float, float]]
    warnings: tuple[str, ...] = ()
    #: The free values of each usable bootstrap refit.
    refits: Floats | None = field(default=None, compare=False, repr=False)

    @property
    def title(self) -> str:
        return f"{100 * self.level:g}% {_TITLES.get(self.kind, self.kind)} interval"


def critical_value(level: float) -> float:
    if not 0 < level < 1:
        raise DataError(f"the level must lie between 0 and 1, such as 0.95, not {level:g}")
    return -NormalDist().inv_cdf((1 - level) / 2)


def wald_bounds(
    family: ParametricFamily, estimates: Floats, se: Floats, level: float
) -> tuple[Floats, Floats]:
    """Symmetric on the scale of the link, so never outside the domain; plain for a real parameter."""
    links = Links(*family.domains.T)
    real = np.isinf(family.domains).all(axis=1)
    with np.errstate(all="ignore"):
        z, half = links.inverse(estimates), critical_value(level) * se
        reach = np.clip(half / links.forward(z)[1], None, _ENDLESS)
        lower, upper = (
            np.where(real, estimates + sign * half, links.forward(z + sign * reach)[0]) for sign in (-1, 1)
        )
    return lower, upper


def wald(law: Law, fit: Fit, level: float = 0.95) -> Intervals:
    family = family_of(law, fit.fixed)
    se = np.array([fit.se[name] for name in fit.free])
    return _intervals("wald", level, fit, wald_bounds(family, fit.theta[family.free], se, level))


def profile(law: Law, sample: Sample, fit: Fit, level: float = 0.95) -> Intervals:
    """Where the profile log-likelihood, followed from the estimate, has fallen by chi-square / 2."""
    if fit.method != "mle":
        raise DataError(f"profile intervals need method mle, not {fit.method}; use bootstrap intervals")
    root, family = critical_value(level), family_of(law, fit.fixed)
    if not (fit.free and fit.usable):
        return _intervals("profile", level, fit)
    bounds = profile_bounds(family, admitted(family, sample), fit.theta[family.free], root)
    return _intervals("profile", level, fit, bounds, _nominal("profile", fit))


def resampled(
    law: Law, sample: Sample, fit: Fit, level: float = 0.95, replicates: int = REPLICATES, seed: int = 0
) -> Intervals:
    """Percentile intervals, each resample refitted from the estimate.

    Units are resampled, unless the sample has a scheme: that is run again on draws from the fitted law,
    if its units are few enough to have a row each.
    """
    check_replicates(replicates, level)
    if not (fit.free and fit.usable):
        return _intervals("bootstrap", level, fit)
    family, rng = family_of(law, fit.fixed), np.random.default_rng(seed)
    sample, start = admitted(family, as_taken(sample, fit.method)), fit.theta[family.free]
    if sample.scheme and sample.count is None:
        batches = (
            replicated(law, fit.theta, sample, size, rng) for size in batch_sizes(replicates, sample.n)
        )
        found = [fit_drawn(family, start, batch, fit.method) for batch in batches]
    else:
        drawn = (resamples(sample, size, rng) for size in batch_sizes(replicates, sample.size))
        found = [fit_resampled(family, start, sample, counts, fit.method) for counts in drawn]
    return percentiles(fit, Replicates.joined(found), level)


def check_replicates(replicates: int, level: float) -> None:
    critical_value(level)
    if replicates < (needed := int(np.ceil(2 / (1 - level) - 1 - _ROUNDING))):
        raise DataError(f"a bootstrap interval at level {level:g} needs at least {needed} replicates")


def percentiles(fit: Fit, found: Replicates, level: float) -> Intervals:
    usable, warnings = found.having("interior", "boundary"), _nominal("bootstrap", fit)
    if found.counts["interior"] < len(usable):
        tally = (Message("{n} {status}", n=n, status=status) for status, n in found.counts.items() if n)
        used = "" if usable.all() else "; only the first two kinds are used"
        warnings.insert(0, Message("bootstrap refits: {tally}{used}", tally=joined(tally, ", "), used=used))
    if not usable.any():
        return _intervals("bootstrap", level, fit, None, warnings)
    tails = [(1 - level) / 2, (1 + level) / 2]
    bounds = np.quantile(found.estimates[usable], tails, axis=0, method="weibull")
    # Refits that start far along a ridge stay there, which would pass for precision.
    bounds[:, np.isin(fit.free, [*fit.redundant, *fit.runaway])] = np.nan
    return replace(_intervals("bootstrap", level, fit, bounds, warnings), refits=found.estimates[usable])


def highest_density(fit: Fit, level: float) -> Intervals:
    marginals = fit.posterior.marginals if fit.posterior else {}
    return Intervals("hpd", level, {name: each.hpd for name, each in marginals.items()})


def resamples(sample: Sample, count: int, rng: np.random.Generator) -> Floats:
    """How many units of each observation are in each of `count` resamples."""
    if sample.count is not None:
        return rng.multinomial(sample.n, sample.count / sample.n, count).astype(float)
    picks = rng.integers(sample.n, size=(count, sample.n))
    return np.array([np.bincount(row, minlength=sample.n) for row in picks], dtype=float)


def _nominal(kind: str, fit: Fit) -> list[str]:
    caution = Message("at a boundary the level of a {name} interval is only nominal", name=kind)
    return [caution] if fit.status == "boundary" else []


def _intervals(
    kind: str, level: float, fit: Fit, ends: Any = None, warnings: Sequence[str] = ()
) -> Intervals:
    """`ends` holds the lower bounds and then the upper ones, if there are any."""
    pairs = np.full((len(fit.free), 2), np.nan) if ends is None else np.transpose(ends)
    bounds = {name: (low, high) for name, (low, high) in zip(fit.free, pairs.tolist(), strict=True)}
    return Intervals(kind, level, bounds, tuple(warnings))
