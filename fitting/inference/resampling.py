"""Samples like the one observed, drawn from a fitted law and censored and truncated as that one was."""

from dataclasses import replace

import numpy as np

from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.inference.descriptive import kaplan_meier
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.samples import Floats, Sample, SampleBatch
from lawsmith.fitting.schemes import CensoringScheme


def _scheme_shown(sample: Sample) -> CensoringScheme | None:
    """The scheme that was given, or the type I or type II that the censored times show."""
    if sample.scheme or not sample.is_right.any():
        return sample.scheme
    if (sample.is_untimed | sample.is_truncated | sample.is_right_truncated).any():
        return None
    last = float(sample.lower.max())
    if (sample.lower[sample.is_right] < last).any():
        return None
    at_failure = (sample.lower[sample.is_exact] == last).any()
    return CensoringScheme(failures=sample.counts["exact"]) if at_failure else CensoringScheme(time=last)


def drawn_under(law: Law, theta: Floats, scheme: CensoringScheme, uniform: Floats) -> SampleBatch:
    """From uniform numbers (R, n)."""
    with np.errstate(all="ignore"):
        mass = law.cdf(scheme.end, *theta) if scheme.truncated else 1.0
        x, event = scheme.recorded(np.asarray(law.ppf(mass * scheme.levels(uniform), *theta)))
    return SampleBatch(x, event, truncated_at=np.full(x.shape[1], scheme.end) if scheme.truncated else None)


def replicated(law: Law, theta: Floats, sample: Sample, count: int, rng: np.random.Generator) -> SampleBatch:
    """`sample` has exact and right-censored times only."""
    uniform, scheme = rng.random((count, sample.n)), _scheme_shown(sample)
    if scheme is None and sample.complete:
        with np.errstate(all="ignore"):
            return SampleBatch(np.asarray(law.ppf(np.sort(uniform, axis=1), *theta)))
    if scheme and not (scheme.truncated or (is_discrete(law) and scheme.counts_failures)):
        batch = drawn_under(law, theta, scheme, uniform)
    else:
        units = sample.repeated()
        x, ends = (
            _within_windows(law, theta, units, uniform),
            _censoring_times(units, rng.random(uniform.shape)),
        )
        event = x <= ends if units.is_right.any() else None
        batch = SampleBatch(np.minimum(x, ends), event, units.entry, units.truncated_at)
    if (cured := np.isinf(batch.x)).any():
        return replace(batch, x=np.where(cured, sample.lower.max(), batch.x), event=batch.failed & ~cured)
    return batch


def _within_windows(law: Law, theta: Floats, sample: Sample, uniform: Floats) -> Floats:
    entry, end = sample.window
    with np.errstate(all="ignore"):
        below = [law.cdf(entry, *theta), np.where(end < np.inf, law.cdf(end, *theta), 1.0)]
        above = [law.sf(entry, *theta), np.where(end < np.inf, law.sf(end, *theta), 0.0)]
        cdf, sf = (first + (last - first) * uniform for first, last in (below, above))
        x = np.where(cdf < 0.5, law.ppf(cdf, *theta), law.isf(sf, *theta))
    return np.asarray(np.clip(x, entry, end))


def _censoring_times(sample: Sample, uniform: Floats) -> Floats:
    """A censored unit keeps its own. A failure's is drawn from the Kaplan-Meier estimate of the censoring
    law, given that it came later: the conditional bootstrap (Davison and Hinkley, 1997, section 3.5)."""
    if not sample.is_right.any():
        return np.full(uniform.shape, np.inf)
    curve = kaplan_meier(Sample.of(sample.lower, sample.is_right, entry=sample.entry))
    before = np.append(1.0, curve.survival)[(first := np.searchsorted(curve.times, sample.lower))]
    places = np.maximum(np.searchsorted(-curve.survival, -before * uniform), first)
    return np.where(sample.is_right, sample.lower, np.append(curve.times, np.inf)[places])
