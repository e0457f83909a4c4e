"""WAIC (Watanabe, 2010) and DIC (Spiegelhalter, Best, Carlin and van der Linde, 2002), as deviances."""

import numpy as np

from lawsmith.fitting.objective.criteria import contributions
from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.samples import Floats

#: Observations whose log-likelihoods are held at once, at every draw.
_ROWS = 256


def loglik_of(objective: Objective, z: Floats) -> float:
    """At one point (1, p), for the data as given."""
    return float(-objective.value(z)[0] - np.log(objective.units.unit) * objective.sample.counts["exact"])


def predictive_sums(objective: Objective, z: Floats) -> tuple[float, float, float]:
    """Over the units: the log of the mean likelihood at the draws, and the variance and mean of its log."""
    sample, sums = objective.sample, np.zeros(3)
    for first in range(0, sample.size, _ROWS):
        index = np.arange(first, min(first + _ROWS, sample.size))
        block = sample.take(index)
        logliks = np.tile(-np.log(objective.units.unit) * block.is_exact, (len(z), 1))
        for term in contributions(block, np.ones(block.size)):
            params = objective.arguments(z, index[term.index])
            logliks[:, term.index] += term.logliks(objective.family.law, params, 0)[0] * np.asarray(
                term.weights
            )
        top = logliks.max(axis=0)
        parts = (
            top + np.log(np.exp(logliks - top).mean(axis=0)),
            logliks.var(axis=0, ddof=1),
            logliks.mean(axis=0),
        )
        sums += np.array(parts) @ block.weights
    predictive, variance, mean = map(float, sums)
    return predictive, variance, mean
