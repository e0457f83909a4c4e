"""The posterior of one law on one sample, with or without covariates."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.fitting.inference.bayes.convergence import error_of_mean, mixing
from lawsmith.fitting.inference.bayes.criteria import loglik_of, predictive_sums
from lawsmith.fitting.inference.bayes.flags import MIXED, about_means, about_priors, not_mixed
from lawsmith.fitting.inference.bayes.joint import JointPrior, joint_prior
from lawsmith.fitting.inference.bayes.results import Loss, Marginal, Posterior, Sampling, shortest_interval
from lawsmith.fitting.inference.bayes.sampler import Progress, sampled
from lawsmith.fitting.inference.estimation import failure
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.criteria import BAYES
from lawsmith.fitting.objective.laws import Jet, Law, family_of
from lawsmith.fitting.objective.objectives import Objective, admitted, objective_for
from lawsmith.fitting.samples import Floats, Indices, Sample, evenly_spaced
from lawsmith.fitting.search.newton import Descent, minimise
from lawsmith.fitting.search.starts import starts_for

CHAINS = 32
USUAL_LOSSES = Loss("linex"), Loss("entropy")
#: A run of no given length goes on until it meets this.
_AIM = replace(MIXED, ess=1000)
#: The prior's derivatives take memory as the cube of the first. The second bounds that of the draws.
_MOST_VALUES, _MOST_DRAWS = 100, 100_000_000
#: Modes are sought on so many points, for so many iterations, and the best few are finished on all.
_POINTS, _ITERATIONS, _FINISHED = 256, 40, 8
#: The draws that serve the information criteria.
_FOR_CRITERIA = 4000


def fit_posterior(
    law: Law,
    sample: Sample,
    sampling: Sampling,
    *,
    fixed: Mapping[str, float] | None = None,
    effort: float = 1.0,
    level: float = 0.95,
    seed: int = 0,
    report: Progress = lambda done, total: None,
) -> Fit:
    """The estimates are the posterior means. `effort` multiplies the starts from which modes are sought."""
    family = family_of(law, fixed)
    if not family.names:
        raise DataError(f"every parameter of {law.NAME} is fixed, so it has no posterior")
    objective = objective_for(family, admitted(family, sample), BAYES)
    return replace(posterior_of(objective, objective, sampling, effort, level, seed, report), n=sample.n)


def log_posterior(objective: Objective, prior: JointPrior, z: Floats, rows: Indices, order: int = 2) -> Jet:
    """Minus it, as a search and the sampler want it."""
    return tuple(map(np.add, objective(z, rows, order), prior(z, order)))


def posterior_of(
    objective: Objective,
    common: Objective,
    sampling: Sampling,
    effort: float,
    level: float,
    seed: int,
    report: Progress = lambda done, total: None,
) -> Fit:
    """`common` is the objective without covariates."""
    names, chains = objective.names, sampling.chains or CHAINS
    if len(names) > _MOST_VALUES:
        raise DataError(f"method bayes takes {_MOST_VALUES} values at most, and there are {len(names)}")
    if chains * (sampling.draws or 0) * len(names) > _MOST_DRAWS:
        raise DataError(f"chains times draws times values to estimate may be {_MOST_DRAWS:,} at most")
    prior, rng = joint_prior(objective, common, sampling.priors), np.random.default_rng(seed)
    modes = _modes(objective, common, prior, effort, rng)
    (z,) = sampled(
        partial(log_posterior, objective, prior), modes, 1, chains, sampling.draws, _AIM, rng, report
    )
    reason = "no values were found at which both the data and the priors are possible"
    blank = failure(objective.family, objective.sample.n, BAYES, reason, names if objective.design else ())
    if z is None:
        return blank
    flat = z.reshape(-1, len(names))
    with np.errstate(all="ignore"):
        draws = objective.parameters(flat).reshape(z.shape)
        marginals = dict(zip(names, _marginals(draws, level, sampling.losses or USUAL_LOSSES), strict=True))
        means = np.array([[each.mean for each in marginals.values()]])
        loglik = loglik_of(objective, objective.coordinates_of(means))
        few = evenly_spaced(flat, _FOR_CRITERIA)
        predictive, p_waic, mean_loglik = predictive_sums(objective, few)
    p_dic, unmixed = 2 * (loglik - mean_loglik), not_mixed(marginals, sampling)
    undetermined, conflict = about_priors(prior, modes.z[[modes.value.argmin()]], few, mean_loglik)
    posterior = Posterior(
        marginals,
        draws,
        prior.statements,
        tuple(compress(names, ~prior.given)),
        level,
        -2 * (predictive - p_waic),
        p_waic,
        -2 * loglik + 2 * p_dic if p_dic > 0 else np.nan,
        p_dic,
        (*unmixed, *undetermined),
    )
    with np.errstate(all="ignore"):
        covariance = np.atleast_2d(np.cov(draws.reshape(flat.shape).T))
    return replace(
        blank,
        status="unmixed" if unmixed else "prior" if undetermined else "interior",
        params={**blank.params, **{name: each.mean for name, each in marginals.items()}},
        se={**blank.se, **{name: each.sd for name, each in marginals.items()}},
        loglik=loglik,
        covariance=covariance,
        redundant=tuple(compress(names, objective.redundancy[1])),
        rank=len(names) - objective.flat,
        warnings=(*posterior.flags, *conflict, *about_means(posterior)),
        posterior=posterior,
    )


def _modes(
    objective: Objective, common: Objective, prior: JointPrior, effort: float, rng: np.random.Generator
) -> Descent:
    small = objective.thinned(_POINTS)
    hints = np.zeros((1, len(objective.names)))
    with np.errstate(all="ignore"):
        z = starts_for(small, effort, hints, common.thinned(_POINTS) if objective.design else None)[0]
    if prior.given.any():
        z = np.vstack([z, prior.starts(z, rng.standard_normal(z.shape))])
    z = z[np.isfinite(z).all(axis=1)]
    descended = partial(minimise, box=objective.box, iterations=_ITERATIONS, tolerance=1e-3, stall=1e-2)
    ends = descended(partial(log_posterior, small, prior), z)
    if small.criterion.size == objective.criterion.size:
        return ends
    distinct = np.unique(ends.value.round(1), return_index=True)[1][:_FINISHED]
    return descended(partial(log_posterior, objective, prior), ends.z[distinct])


def _marginals(draws: Floats, level: float, losses: tuple[Loss, ...]) -> Iterator[Marginal]:
    for chains in np.moveaxis(draws, 2, 0):
        flat, size = chains.ravel(), np.abs(chains).max()  # the square of a draw could underflow
        low, high = map(float, shortest_interval(flat, level))
        rhat, ess, ess_tail = map(float, mixing(chains))
        yield Marginal(
            float(flat.mean()),
            float(size * (flat / size).std(ddof=1)),
            float(np.median(flat)),
            (low, high),
            rhat,
            ess,
            ess_tail,
            float(error_of_mean(chains)),
            {str(loss): float(loss.estimate(flat)) for loss in losses},
        )
