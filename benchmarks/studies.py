"""Monte Carlo studies beside R's optim, and one fit to a million observations.

    python benchmarks/studies.py [--replicates 1000]

Both sides fit the same samples of 100 on one core, from the true values, with a Hessian. lawsmith's time
also covers drawing the samples and summarising the study. R's estimates are scored by the generated module:
"lower" and "higher" count the samples on which its log-likelihood differs from lawsmith's by over 0.01.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import rivals

import lawsmith
from lawsmith.codegen.modules import module_for
from lawsmith.fitting.samples import Floats
from lawsmith.fitting.simulation.designs import StudyDesign, samples_of
from lawsmith.fitting.simulation.studies import run_study

# Sandow (2021), Table 5.1, and the two designs of Nasiru (2018).
DESIGNS = {
    "GIEL": (0.4, 4.4),
    "EGED I": (2.5, 1.5, 0.4, 0.5, 1.0, 0.2),
    "EGED II": (0.3, 0.5, 0.8, 0.2, 0.7, 1.5),
}
LARGE = {"weibull": (1.5, 2.0), "HMFR": (0.5, 0.4, 2.0, 1.5), "EGED": DESIGNS["EGED I"]}
SIZE = 100
TOLERANCE = 0.01


def by_optim(model: lawsmith.Model, true: Floats, samples: Floats, logs: bool) -> tuple[Floats, float]:
    """The estimates, nan where optim stopped with an error, and the CPU time for them all."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "samples"
        samples.tofile(path)
        *estimates, (seconds,) = rivals.run_r(f"""
logpdf <- {rivals.r_function(model, model.logpdf, linked=logs)}
minus <- function(z, x) -sum(logpdf(z, x))
samples <- matrix(readBin("{path.as_posix()}", "double", {samples.size}), {SIZE})
start <- {rivals.r_vector(np.log(true) if logs else true)}
one <- function(x) tryCatch(optim(start, minus, x = x, method = "BFGS", hessian = TRUE)$par,
                            error = function(e) start + NA)
invisible(apply(samples[, 1:3], 2, one))
spent <- system.time(found <- apply(samples, 2, one))
for (j in seq_len(ncol(found))) cat(sprintf("%.17g", found[, j]), "\\n")
cat(spent[1] + spent[2], "\\n")""")
    return (np.exp(estimates) if logs else np.array(estimates)), seconds


def studies(replicates: int) -> None:
    print("| design | optim on | lawsmith ms | optim ms | ratio | optim fails | lower | higher | mean gap |")
    print("| --- " * 9 + "|")
    for name, true in DESIGNS.items():
        model = lawsmith.model(name.split()[0])
        law = module_for(model)
        values = dict(zip(law.PARAMS, true, strict=True))
        run_study(law, StudyDesign(values, [SIZE], 3))
        design = StudyDesign(values, [SIZE], replicates)
        began = time.process_time()
        (cell,) = run_study(law, design).cells
        ours = time.process_time() - began
        samples = np.vstack([samples_of(law, design, batch)[0] for batch in design.batches])
        for logs in (False, True):
            estimates, theirs = by_optim(model, np.array(true), samples, logs)
            gaps = law.logpdf(samples, *estimates.T[:, :, None]).sum(axis=1) - cell.replicates.loglik
            print(
                f"| {name} | {'logarithms' if logs else 'parameters'} | {1e3 * ours / replicates:.3f} "
                f"| {1e3 * theirs / replicates:.3f} | {theirs / ours:.1f} | {np.isnan(gaps).sum()} "
                f"| {(gaps < -TOLERANCE).sum()} | {(gaps > TOLERANCE).sum()} | {np.nanmean(gaps):.3f} |",
                flush=True,
            )


def large_fits() -> None:
    """The whole command, from reading the file to printing, in a process of its own."""
    print("\n| 1,000,000 observations | status | CPU s | peak MB |\n" + "| --- " * 4 + "|")
    for name, true in LARGE.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "times.csv"
            times = module_for(lawsmith.model(name)).rvs(*true, size=10**6, rng=np.random.default_rng(1))
            np.savetxt(path, times, fmt="%.10g", header="x", comments="")
            command = [sys.executable, "-m", "lawsmith", "fit", name, "--data", path]
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
                status = process.stdout.read().partition("maximum likelihood: ")[2].split()[0]
                usage = os.wait4(process.pid, 0)[2]
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        print(f"| {name} | {status} | {usage.ru_utime + usage.ru_stime:.1f} | {megabytes:.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replicates", type=int, default=1000)
    replicates = parser.parse_args().replicates
    if rivals.has_r():
        studies(replicates)
    else:
        print("Rscript was not found, so the comparison with optim is left out.")
    large_fits()


if __name__ == "__main__":
    main()
