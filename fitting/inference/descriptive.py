"""What a sample says before any model is fitted."""

from dataclasses import dataclass
from math import nan, sqrt

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.fitting.samples import Floats, Sample

#: Under a constant hazard the scaled TTT curve strays like a Brownian bridge; less than this shows nothing.
_STRAY = 0.6


@dataclass(frozen=True)
class Description:
    """Statistics of the recorded times, censored ones included, in the variants that papers print."""

    n: int
    minimum: float
    lower_quartile: float
    median: float
    upper_quartile: float
    maximum: float
    mean: float
    variance: float
    """With divisor n - 1."""
    sd: float
    cv: float
    skewness: float
    """m3 / m2^1.5, from moments with divisor n."""
    kurtosis: float
    """m4 / m2^2, which is 3 for a normal law."""
    adjusted_skewness: float
    """With the small-sample correction of SPSS and spreadsheets."""
    adjusted_excess_kurtosis: float
    """With the same correction, and 0 for a normal law."""


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    """The product-limit estimate just after each time of an event, with Greenwood's standard error."""

    times: Floats
    survival: Floats
    se: Floats


def describe(sample: Sample) -> Description:
    x, n = sample.x, sample.n
    size = float(np.abs(x).max()) or 1.0  # powers of the data themselves could overflow
    mean = float(np.average(x / size, weights=sample.count))
    m2, m3, m4 = (float(np.average((x / size - mean) ** power, weights=sample.count)) for power in (2, 3, 4))
    sd = size * sqrt(m2 * n / (n - 1)) if n > 1 else nan
    skewness, kurtosis = (m3 / m2**1.5, m4 / m2**2) if x.min() < x.max() else (nan, nan)
    smallest, lower, median, upper, largest = map(float, _quantiles(sample, np.linspace(0, 1, 5)))
    excess = ((n + 1) * (kurtosis - 3) + 6) * (n - 1) / ((n - 2) * (n - 3)) if n > 3 else nan
    return Description(
        n,
        smallest,
        lower,
        median,
        upper,
        largest,
        mean=size * mean,
        variance=sd * sd,
        sd=sd,
        cv=sd / (size * mean) if mean else nan,
        skewness=skewness,
        kurtosis=kurtosis,
        adjusted_skewness=skewness * sqrt(n * (n - 1)) / (n - 2) if n > 2 else nan,
        adjusted_excess_kurtosis=excess,
    )


def _quantiles(sample: Sample, levels: Floats) -> Floats:
    """By R's default rule, which interpolates between the units in order."""
    if sample.count is None:
        return np.asarray(np.quantile(sample.x, levels))
    x, counts = sample.in_order(sample.x)
    assert counts is not None
    ranks = levels * (sample.n - 1)
    low, high = (
        x[np.searchsorted(np.cumsum(counts), rounded(ranks), "right")] for rounded in (np.floor, np.ceil)
    )
    return np.asarray(low + (high - low) * (ranks % 1))


def kaplan_meier(sample: Sample) -> KaplanMeier:
    """For exact and right-censored times, with or without left truncation."""
    sample.refuse(sample.is_untimed, "Kaplan-Meier takes only exact and right-censored times")
    sample.refuse(sample.is_right_truncated, "Kaplan-Meier does not allow for right truncation")
    times, places = np.unique(sample.lower[sample.is_exact], return_inverse=True)
    events = np.bincount(places, sample.weights[sample.is_exact])

    def from_then_on(values: Floats) -> Floats:
        ordered, counts = sample.in_order(values)
        earlier = np.searchsorted(ordered, times)
        return np.asarray(
            sample.n - (earlier if counts is None else np.append(0, np.cumsum(counts))[earlier]), float
        )

    at_risk = from_then_on(sample.lower)
    if sample.entry is not None:
        # A unit that enters and fails at the same time was at risk then.
        at_risk -= from_then_on(
            np.where(sample.entry == sample.lower, np.nextafter(sample.entry, -np.inf), sample.entry)
        )
    survival = np.cumprod(1 - events / at_risk, dtype=np.float64)
    with np.errstate(divide="ignore", invalid="ignore"):
        se = survival * np.sqrt(np.cumsum(events / (at_risk * (at_risk - events))))
    return KaplanMeier(times, survival, se)


def ttt(sample: Sample) -> tuple[Floats, Floats]:
    """The scaled total-time-on-test curve: concave if the hazard rises, convex if it falls.

    With right censoring it is the area under the Kaplan-Meier curve, up to the last event.
    """
    sample.refuse(sample.x < 0, "the TTT transform needs times that are not negative")
    if sample.complete and sample.count is None:
        times, survival = np.sort(sample.x), 1 - np.arange(1, sample.n + 1) / sample.n
    else:
        curve = kaplan_meier(sample)
        times, survival = curve.times, curve.survival
    if not (len(times) and times[-1] > 0):
        raise DataError("the TTT transform needs an event at a positive time")
    area = np.cumsum(np.diff(times, prepend=0.0) * np.append(1.0, survival[:-1]))
    return np.append(0.0, (1 - survival) / (1 - survival[-1])), np.append(0.0, area / area[-1])


def hazard_shape(sample: Sample) -> str | None:
    """What the TTT curve suggests of the hazard, or None where the sample has no such curve."""
    try:
        share, curve = ttt(sample)
    except DataError:
        return None
    excess = (curve - share) * sqrt(len(share) - 1)
    above, below = excess.max() > _STRAY, excess.min() < -_STRAY
    if above and below:
        return "bathtub" if excess.argmin() < excess.argmax() else "unimodal"
    return "increasing" if above else "decreasing" if below else "constant"
