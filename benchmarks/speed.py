"""The log-likelihood with its score and Hessian, beside JAX and sympy's lambdify.

    python benchmarks/speed.py [MODEL ...]

Times are the least CPU time of several runs, so a rival that uses more threads gains nothing by it. JAX's
compile time is left out, its data are on the device already, and the faster of two ways to get a Hessian
counts (at n = 1e6, the one that won at 1e4). The rivals must first agree with the generated module.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
import sympy as sp

import lawsmith
from lawsmith.codegen.modules import module_for
from lawsmith.derivations.laws.calculus import differentiate

MODELS = ("HMFR", "EGED", "NHGPW", "HEF")
GOALS = {100: 0.8, 10_000: 2.0, 1_000_000: 3.0}
Rival = Callable[[Any, Any], Callable[[], Any]]

_GENERATION = """
import time, lawsmith
generate, model = lawsmith.generate, lawsmith.model("EGED")
start = time.process_time()
generate(model, out=".")
print(time.process_time() - start)
"""
_IMPORT = """
import time, numpy, numpy.typing
start = time.process_time()
import eged
print(time.process_time() - start)
"""


def seconds(function: Callable[[], Any]) -> float:
    function()
    start = time.process_time()
    function()
    once = max(time.process_time() - start, 1e-6)
    calls, best = max(int(0.01 / once), 1), once
    for _ in range(15 if once < 0.05 else 2 if once < 0.5 else 0):
        start = time.process_time()
        for _ in range(calls):
            function()
        best = min(best, (time.process_time() - start) / calls)
    return best


def lambdified(model: lawsmith.Model) -> Rival:
    k = len(model.params)
    score = [differentiate(model.logpdf, p) for p in model.params]
    triangle = [differentiate(score[i], model.params[j]) for i, j in zip(*np.triu_indices(k), strict=True)]
    terms = sp.lambdify([lawsmith.x, *model.params], [model.logpdf, *score, *triangle], "numpy", cse=True)

    def run(data: Any, theta: Any) -> Any:
        sums = [term.sum() if np.ndim(term) else term * data.size for term in terms(data, *theta)]
        hessian = np.empty((k, k))
        hessian[np.triu_indices(k)] = hessian.T[np.triu_indices(k)] = sums[1 + k :]
        return sums[0], sums[1 : 1 + k], hessian

    return lambda data, theta: partial(run, data, theta)


def jitted(model: lawsmith.Model) -> list[Rival]:
    import jax

    jax.config.update("jax_enable_x64", True)
    logpdf = sp.lambdify([lawsmith.x, *model.params], model.logpdf, "jax", cse=True)

    def loglik(theta: Any, data: Any) -> Any:
        return logpdf(data, *theta).sum()

    def rival(inner: Any) -> Rival:
        @jax.jit
        def run(theta: Any, data: Any) -> Any:
            return loglik(theta, data), inner(loglik)(theta, data), jax.jacfwd(inner(loglik))(theta, data)

        def bound(data: Any, theta: Any) -> Callable[[], Any]:
            on_device = jax.device_put(np.array(theta)), jax.device_put(data)
            return lambda: jax.block_until_ready(run(*on_device))

        return bound

    return [rival(jax.grad), rival(jax.jacfwd)]


def case(module: Any, size: int) -> tuple[Any, list[float]]:
    """Data from the body of the law, where the rivals' formulas hold up too."""
    theta = [low + (high - low) * (0.3 + 0.07 * i) for i, (low, high) in enumerate(module.TYPICAL)]
    rng = np.random.default_rng(0)
    return rng.choice(module.ppf(rng.uniform(0.001, 0.999, min(size, 50_000)), *theta), size), theta


def rival_seconds(rival: Rival, data: Any, theta: Any, expected: Any) -> float:
    run = rival(data, theta)
    for found, wanted in zip(run(), expected, strict=True):
        np.testing.assert_allclose(found, wanted, rtol=1e-5, atol=1e-7 * data.size)
    return seconds(run)


def compare(names: list[str]) -> None:
    print(
        "| Model | n | lawsmith | JAX | lambdify | Ratio to the faster | `np.exp` passes |\n|---|"
        + "---:|" * 6
    )
    ratios: dict[int, list[float]] = {size: [] for size in GOALS}
    for name in names:
        model = lawsmith.model(name)
        module, plain, compiled = (
            module_for(model),
            lambdified(model),
            jitted(model) if find_spec("jax") else [],
        )
        for size in GOALS:
            data, theta = case(module, size)
            run = partial(module.loglik_score_hessian, data, *theta)
            timed = partial(rival_seconds, data=data, theta=theta, expected=run())
            ours, sympy, each = seconds(run), timed(plain), {rival: timed(rival) for rival in compiled}
            jax = min(each.values(), default=np.inf)
            if size > 1000:
                compiled = [rival for rival in each if each[rival] == jax]
            passes = ours / seconds(partial(np.exp, -data / data.max()))
            ratios[size].append(min(jax, sympy) / ours)
            rounded = (float(f"{1e3 * t:.3g}") for t in (ours, jax, sympy))
            times = " | ".join(f"{ms:,g} ms" if ms < np.inf else "-" for ms in rounded)
            print(f"| {name} | {size:,} | {times} | {ratios[size][-1]:.2f} | {passes:.0f} |", flush=True)
    print("\n| n | Geometric mean of the ratios | Goal |\n|---:|---:|---:|")
    for size, goal in GOALS.items():
        print(f"| {size:,} | {geometric_mean(ratios[size]):.2f} | {goal:g} |")


def scaling(names: list[str]) -> None:
    print(
        "\n| Model | ns a point, n = 1e6 | n = 1e7 | Memory beyond the data | µs a row, 500 rows of n = 100 |"
    )
    print("|---|" + "---:|" * 4)
    for name in names:
        module = module_for(lawsmith.model(name))
        data, theta = case(module, 10**7)
        each = [seconds(partial(module.loglik_score_hessian, data[:n], *theta)) / n for n in (10**6, 10**7)]
        tracemalloc.start()
        module.loglik_score_hessian(data, *theta)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        row = seconds(
            partial(module.summed, "logpdf", data[:50_000].reshape(500, 100), np.tile(theta, (500, 1)))
        )
        cells = name, *(f"{1e9 * t:.0f}" for t in each), f"{peak / 1e6:.1f} MB", f"{row / 500 * 1e6:.1f}"
        print(f"| {' | '.join(cells)} |")


def costs() -> None:
    def fresh(code: str) -> float:
        done = subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, check=True)
        return float(done.stdout)

    with tempfile.TemporaryDirectory() as folder:
        generation = fresh(_GENERATION)
        lines = len((Path(folder) / "eged.py").read_text(encoding="utf-8").splitlines())
        first = fresh(_IMPORT)
    print(f"\n| EGED: six parameters, {lines} lines | CPU time |\n|---|---:|")
    print(f"| Generate, check against high precision and write | {generation:.2f} s |")
    print(f"| First import, which compiles it | {1e3 * first:.0f} ms |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="*", default=list(MODELS))
    chosen = parser.parse_args().models
    compare(chosen)
    scaling(chosen)
    costs()
