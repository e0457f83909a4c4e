"""The posteriors of many samples at once: the replicates of a Bayesian study."""

from functools import partial

import numpy as np

from lawsmith.fitting.inference.batches import Replicates, batch_objective
from lawsmith.fitting.inference.bayes.estimation import log_posterior
from lawsmith.fitting.inference.bayes.joint import JointPrior, joint_prior
from lawsmith.fitting.inference.bayes.results import Sampling, shortest_interval
from lawsmith.fitting.inference.bayes.sampler import Standard, sampled
from lawsmith.fitting.objective.criteria import BAYES
from lawsmith.fitting.objective.laws import Jet, ParametricFamily
from lawsmith.fitting.samples import Floats, Indices, SampleBatch
from lawsmith.fitting.search.diagnosis import STATUSES
from lawsmith.fitting.search.newton import minimise

STUDY_CHAINS = 4
#: With this many effective draws, the sampler's error adds at most 1% to a mean squared error.
_ENOUGH = Standard(1.05, 100, 50)
#: Modes are sought from the true values and from one point a parameter around them, this far out.
_REACH, _ITERATIONS = 1.5, 30


def study_prior(family: ParametricFamily, true: Floats, sampling: Sampling) -> JointPrior:
    """The defaults follow the unit of the true law, and so are the same for every sample."""
    objective = batch_objective(family, true)
    return joint_prior(objective, objective, sampling.priors)


def posterior_draws(
    family: ParametricFamily, true: Floats, batch: SampleBatch, sampling: Sampling, rng: np.random.Generator
) -> list[Floats | None]:
    """Each sample's draws (chains, draws, k) of the free parameters."""
    objective, k = batch_objective(family, true, batch, BAYES), len(true)
    prior, count = study_prior(family, true, sampling), 1 + k
    z = (
        objective.coordinates(true[None])
        + _REACH * rng.standard_normal((len(batch), count, k)) * (np.arange(count) > 0)[:, None]
    )
    if prior.given.any():
        z[:, -1] = prior.starts(z[:, 0], 0.5 * rng.standard_normal((len(batch), k)))

    def of_start(z: Floats, rows: Indices) -> Jet:
        return log_posterior(objective, prior, z, rows // count)

    modes = minimise(
        of_start, z.reshape(-1, k), objective.box, iterations=_ITERATIONS, tolerance=1e-2, stall=1e-2
    )
    target, chains = partial(log_posterior, objective, prior), sampling.chains or STUDY_CHAINS
    found = sampled(target, modes, len(batch), chains, sampling.draws, _ENOUGH, rng)
    return [None if z is None else objective.parameters(z.reshape(-1, k)).reshape(z.shape) for z in found]


def fit_posteriors(
    family: ParametricFamily,
    true: Floats,
    batch: SampleBatch,
    sampling: Sampling,
    level: float,
    rng: np.random.Generator,
) -> Replicates:
    """Estimates under the loss, with HPD intervals. A run that has not mixed counts as failed."""
    estimates, se, lower, upper = np.full((4, len(batch), len(true)), np.nan)
    with np.errstate(all="ignore"):
        for row, draws in enumerate(posterior_draws(family, true, batch, sampling, rng)):
            if draws is not None and _ENOUGH.met(np.moveaxis(draws, 2, 0)).all():
                flat = draws.reshape(-1, len(true)).T
                estimates[row], se[row] = sampling.loss.estimate(flat), flat.std(axis=1, ddof=1)
                lower[row], upper[row] = shortest_interval(flat, level)
    mixed = np.isfinite(se).all(axis=1)
    status = np.where(mixed, STATUSES.index("interior"), STATUSES.index("failed"))
    return Replicates(estimates, se, status, np.full(len(batch), np.nan), mixed, lower, upper)
