"""Confidence intervals by Wald's method, by the profile likelihood and by the bootstrap."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.fitting.inference.batches import Replicates, batch_sizes, fit_resampled
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.laws import Law, ParametricFamily, family_of
from lawsmith.fitting.objective.links import Links
from lawsmith.fitting.objective.objectives import admitted
from lawsmith.fitting.samples import Floats, Sample
from lawsmith.fitting.search.profiles import profile_bounds

KINDS = ("wald", "profile", "bootstrap")


@dataclass(frozen=True)
class Intervals:
    """Each free parameter's bounds: nan where there is none, an end of the domain if the data set none."""

    kind: str
    level: float
    bounds: Mapping[str, tuple[float, float]]
    warnings: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return f"{100 * self.level:g}% {'Wald' if self.kind == 'wald' else self.kind} interval"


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
        reach = np.clip(half / links.forward(z)[1], None, 2000)
        lower, upper = (
            np.where(real, estimates + sign * half, links.forward(z + sign * reach)[0]) for sign in (-1, 1)
        )
    return lower, upper


def wald(law: Law, fit: Fit, level: float = 0.95) -> Intervals:
    family = family_of(law, fit.fixed)
    se = np.array([[fit.se[name] for name in fit.free]])
    lower, upper = wald_bounds(family, fit.theta[None, family.free], se, level)
    return _intervals("wald", level, fit, lower[0], upper[0])


def profile(law: Law, sample: Sample, fit: Fit, level: float = 0.95) -> Intervals:
    """Where the profile log-likelihood, followed from the estimate, has fallen by chi-square / 2."""
    if fit.method != "mle":
        raise DataError(f"profile intervals need method mle, not {fit.method}; use bootstrap intervals")
    root = critical_value(level)
    if not _has_estimates(fit):
        return _blank("profile", level, fit)
    family = family_of(law, fit.fixed)
    lower, upper = profile_bounds(family, admitted(family, sample), fit.theta[family.free], root)
    caution = (
        ("at a boundary the level of a profile interval is only nominal",) if fit.status == "boundary" else ()
    )
    return _intervals("profile", level, fit, lower, upper, caution)


def resampled(
    law: Law, sample: Sample, fit: Fit, level: float = 0.95, replicates: int = 999, seed: int = 0
) -> Intervals:
    """Percentile intervals from resampled units, each resample refitted from the estimate."""
    critical_value(level)
    if (replicates + 1) * (1 - level) < 2 - 1e-9:
        needed = int(np.ceil(2 / (1 - level) - 1 - 1e-9))
        raise DataError(f"a bootstrap interval at level {level:g} needs at least {needed} replicates")
    if not _has_estimates(fit):
        return _blank("bootstrap", level, fit)
    family, rng = family_of(law, fit.fixed), np.random.default_rng(seed)
    sample = admitted(family, sample)
    found = Replicates.joined(
        [
            fit_resampled(
                family,
                fit.theta[family.free],
                sample,
                rng.integers(sample.n, size=(size, sample.n)),
                fit.method,
            )
            for size in batch_sizes(replicates, sample.n)
        ]
    )
    usable = found.having("interior", "boundary")
    warnings = []
    if found.counts["interior"] < replicates:
        tally = ", ".join(f"{count} {status}" for status, count in found.counts.items() if count)
        warnings.append(
            f"bootstrap refits: {tally}" + ("" if usable.all() else "; only the first two kinds are used")
        )
    if fit.status == "boundary":
        warnings.append("at a boundary the level of a bootstrap interval is only nominal")
    if not usable.any():
        return _blank("bootstrap", level, fit, tuple(warnings))
    bounds = np.quantile(
        found.estimates[usable], [(1 - level) / 2, (1 + level) / 2], axis=0, method="weibull"
    )
    # Refits that start far along a ridge stay there, which would pass for precision.
    bounds[:, family.redundancy[1] | np.isin(fit.free, list(fit.runaway))] = np.nan
    return _intervals("bootstrap", level, fit, bounds[0], bounds[1], tuple(warnings))


def _has_estimates(fit: Fit) -> bool:
    return bool(fit.free) and fit.usable


def _blank(kind: str, level: float, fit: Fit, warnings: tuple[str, ...] = ()) -> Intervals:
    return Intervals(kind, level, dict.fromkeys(fit.free, (np.nan, np.nan)), warnings)


def _intervals(
    kind: str, level: float, fit: Fit, lower: Floats, upper: Floats, warnings: tuple[str, ...] = ()
) -> Intervals:
    bounds = {name: (float(low), float(high)) for name, low, high in zip(fit.free, lower, upper, strict=True)}
    return Intervals(kind, level, bounds, warnings)
