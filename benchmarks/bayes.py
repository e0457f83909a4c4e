"""Posterior sampling beside emcee and NumPyro, from a cold start to 1,000 effective samples.

    python benchmarks/bayes.py [--seeds 3]

Every run is a new process with empty caches, on the same 100 lifetimes and under the same priors. The rivals
get the likelihood written out by hand, vectorised, on the log scale, and start at the posterior mode, which
is found for them at no cost. Each sampler gets the shortest run, on a ladder that rises by factors of about
1.4, whose least bulk ESS by ArviZ is 1,000 for most seeds; the runs that were too short are not charged.
Times are medians of CPU seconds. "Sampling" starts when the libraries are loaded, and so covers generating or
compiling code, tuning and drawing. "Process" also covers starting Python and loading them. The row "lawsmith,
code made" has the law's module in the cache, as in any run but the first, and as the rivals have a formula.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

MODELS = {"weibull": 2, "kumaraswamy(weibull)": 4}
TIMES = 50 * np.random.default_rng(1).weibull(1.6, 100)
WANTED, WALKERS = 1000, 32
#: The draws a chain from which each sampler's ladder starts.
FIRST = {"lawsmith": 25, "lawsmith, code made": 25, "emcee": 400, "numpyro": 500}


def log_posterior(z: Any, xp: Any = np) -> Any:
    """Of the logarithms of (a, b, shape, scale) or (shape, scale), under lawsmith's default priors."""
    k, theta = z.shape[-1], xp.exp(z)[..., None]
    t = theta[..., -2, :] * (np.log(TIMES) - z[..., -1:])
    power = xp.exp(t)
    logpdf = z[..., -2:-1] + t - power
    if k == 4:
        a, b = theta[..., 0, :], theta[..., 1, :]
        log_g = log_complement(-power, xp)
        logpdf += z[..., :1] + z[..., 1:2] + (a - 1) * log_g + (b - 1) * log_complement(a * log_g, xp)
    centre = np.eye(k)[-1] * np.log(np.median(TIMES))
    return logpdf.sum(axis=-1) - (((z - centre) / 2) ** 2).sum(axis=-1) / 2


def log_complement(log_p: Any, xp: Any) -> Any:
    near, far = xp.maximum(log_p, -0.7), xp.minimum(log_p, -0.7)
    return xp.where(log_p > -0.7, xp.log(-xp.expm1(near)), xp.log1p(-xp.exp(far)))


def by_lawsmith(model: str, mode: Any, length: int, seed: int) -> Callable[[], Any]:
    import jinja2  # noqa: F401 (a library, which lawsmith would load only on its first use)
    import platformdirs  # noqa: F401

    import lawsmith
    from lawsmith import fit

    law = lawsmith.model(model)
    return lambda: np.log(fit(law, TIMES, method="bayes", draws=length, seed=seed).posterior.draws)


def by_emcee(model: str, mode: Any, length: int, seed: int) -> Callable[[], Any]:
    import emcee

    def safe(z: Any) -> Any:
        with np.errstate(all="ignore"):
            return np.nan_to_num(log_posterior(z), nan=-np.inf, posinf=-np.inf, neginf=-np.inf)

    def run() -> Any:
        np.random.seed(seed)
        sampler = emcee.EnsembleSampler(WALKERS, len(mode), safe, vectorize=True)
        sampler.run_mcmc(mode + 0.05 * np.random.standard_normal((WALKERS, len(mode))), length + length // 5)
        return sampler.get_chain(discard=length // 5).swapaxes(0, 1)

    return run


def by_numpyro(model: str, mode: Any, length: int, seed: int) -> Callable[[], Any]:
    import jax
    from numpyro.infer import MCMC, NUTS

    jax.config.update("jax_enable_x64", True)

    def run() -> Any:
        # The curved posterior of four parameters traps NUTS at its usual acceptance rate.
        rate = 0.8 if len(mode) == 2 else 0.97
        kernel = NUTS(
            potential_fn=lambda z: -log_posterior(z, jax.numpy), dense_mass=True, target_accept_prob=rate
        )
        chain = MCMC(kernel, num_warmup=500, num_samples=length, progress_bar=False)
        chain.run(jax.random.PRNGKey(seed), init_params=mode)
        return np.asarray(chain.get_samples(group_by_chain=True))

    return run


SAMPLERS = {
    "lawsmith": by_lawsmith,
    "lawsmith, code made": by_lawsmith,
    "emcee": by_emcee,
    "numpyro": by_numpyro,
}


def child(sampler: str, model: str, length: str, seed: str, folder: str) -> None:
    run = SAMPLERS[sampler](model, np.load(Path(folder, "mode.npy")), int(length), int(seed))
    began = time.process_time()
    draws = run()
    ended = time.process_time()
    np.savez(Path(folder, "run.npz"), draws=draws, seconds=[ended - began, ended])


def measured(sampler: str, model: str, mode: Any, length: int, seed: int) -> list[float]:
    """The least ESS, the two times, and the posterior mean of the log of the shape."""
    with warnings.catch_warnings(action="ignore"):
        import arviz

    with tempfile.TemporaryDirectory() as folder:
        np.save(Path(folder, "mode.npy"), mode)
        command = [sys.executable, __file__, "--child", sampler, model, str(length), str(seed), folder]
        for _ in range(2 if sampler == "lawsmith, code made" else 1):
            subprocess.run(command, env={**os.environ, "LAWSMITH_CACHE": folder}, check=True)
        with np.load(Path(folder, "run.npz")) as run, warnings.catch_warnings(action="ignore"):
            draws = np.moveaxis(run["draws"], 2, 0)
            return [min(map(arviz.ess, draws)), *run["seconds"], draws[-2].mean()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--child", nargs=5, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.child:
        return child(*arguments.child)
    from scipy.optimize import minimize

    print(
        "| Model | Sampler | Draws a chain | ESS | Sampling s | ESS a second | Process s | Mean log shape |"
    )
    print("|---" * 8 + "|")
    for model, k in MODELS.items():
        mode = minimize(lambda z: -log_posterior(z), np.eye(k)[-1] * np.log(50), method="Nelder-Mead").x
        for sampler, length in FIRST.items():
            while True:
                runs = [measured(sampler, model, mode, length, 0)]
                if runs[0][0] > WANTED / 2:
                    runs += [
                        measured(sampler, model, mode, length, seed) for seed in range(1, arguments.seeds)
                    ]
                ess, sampling, process, mean = np.median(runs, axis=0)
                if ess >= WANTED:
                    break
                length = round(length * 2 ** (0.5 if ess > WANTED / 4 else 1))
            row = f"{length} | {ess:.0f} | {sampling:.2f} | {ess / sampling:.0f} | {process:.2f} | {mean:.3f}"
            print(f"| {model} | {sampler} | {row} |", flush=True)


if __name__ == "__main__":
    main()
