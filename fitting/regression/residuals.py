"""Residuals, for any parameter values: a truncated unit is judged given that it failed within its window."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri_exp

from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.inference.goodness import Distances, cumulative_hazards, distance_table
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.samples import Floats, Sample


@dataclass(frozen=True, eq=False)
class Residuals:
    """One for each observation, in order."""

    #: The cumulative hazard at the time, or at the lower bound of a censored one. Unit exponential if the
    #: model is right, and censored as the time is.
    cox_snell: Floats
    #: The same at the upper bound.
    cox_snell_upper: Floats
    #: Standard normal if the model is right. For a censored time it is drawn from the range that the time
    #: allows (Dunn and Smyth, 1996).
    quantile: Floats
    #: Of the Cox-Snell residuals from the unit exponential law; None under censoring.
    distances: Distances | None


def residuals_at(law: Law, sample: Sample, params: Sequence[Floats], seed: int = 0) -> Residuals:
    """Each parameter has one value, or one for each observation."""
    with np.errstate(all="ignore"):
        # A count stands for the step that the cdf takes there, and so is treated as an interval is.
        exact = sample.is_exact & (not is_discrete(law))
        ends = sample.lower - (sample.is_exact & ~exact), sample.upper
        lower, upper = (
            cumulative_hazards(law, end, params, sample.entry, sample.truncated_at) for end in ends
        )
        upper = np.where(sample.is_right, np.inf, upper)
        share = np.random.default_rng(seed).random(sample.size)
        hazard = np.where(exact, lower, lower - np.log1p(share * np.expm1(lower - upper)))
        distances = None
        if exact.all():
            ordered, counts = sample.in_order(lower)
            distances = Distances(*map(float, distance_table(np.log(-np.expm1(-ordered)), -ordered, counts)))
        return Residuals(lower, upper, -ndtri_exp(-hazard), distances)
