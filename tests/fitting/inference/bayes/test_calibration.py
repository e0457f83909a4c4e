"""Simulation-based calibration (Talts et al., 2018): a draw from the prior has a uniform rank."""

import numpy as np
from scipy import stats

import lawsmith
from lawsmith.codegen.modules import module_for
from lawsmith.fitting.inference.bayes.replicates import posterior_draws
from lawsmith.fitting.objective.laws import family_of
from lawsmith.fitting.samples import SampleBatch
from lawsmith.inference_options import sampling_for

PRIORS = ["a ~ lognormal(0, 1)", "shape ~ gamma(shape=4, scale=0.4)", "scale ~ lognormal(1, 0.7)"]


def loglik(x, seen, a, shape, scale):
    law = stats.exponweib(a[..., None], shape[..., None], scale=scale[..., None])
    return np.where(seen, law.logpdf(x), law.logsf(x)).sum(axis=-1)


def test_a_censored_composition_of_three_parameters(request):
    count, rng = 4000 if request.config.getoption("--whole") else 400, np.random.default_rng(11)
    true = np.array([rng.lognormal(0, 1, count), rng.gamma(4, 0.4, count), rng.lognormal(1, 0.7, count)])
    lives = stats.exponweib.ppf(rng.random((count, 30)), *true[:2, :, None], scale=true[2, :, None])
    ends = rng.exponential(8, lives.shape)
    batch = SampleBatch(np.minimum(lives, ends), lives <= ends)
    family = family_of(module_for(lawsmith.model("exponentiated(weibull)")))
    sampling, ranks = sampling_for(["bayes"], PRIORS, None, None, None), []
    for first in range(0, count, 100):
        part = batch.take(slice(first, first + 100))
        for i, draws in enumerate(posterior_draws(family, np.array([1, 1.5, 3]), part, sampling, rng)):
            flat = draws.reshape(-1, 3)
            points = np.vstack([true[:, first + i], flat[:: len(flat) // 99][:99]])
            # The log-likelihood would show a sampler that ignores the data, as no parameter does.
            values = np.column_stack([points, loglik(part.x[i], part.event[i], *points.T)])
            ranks.append((values[1:] < values[0]).sum(axis=0))
    for each in np.transpose(ranks):
        assert stats.chisquare(np.bincount(each // 5, minlength=20)).pvalue > 0.002
        assert stats.kstest((each + rng.random(count)) / 100, "uniform").pvalue > 0.002
