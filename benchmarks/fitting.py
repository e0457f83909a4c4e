"""The sources' proposed models on their data sets, beside bbmle, lifelines and scipy.

    python benchmarks/fitting.py [--effort 100] [--no-rivals]

The target for a pair is what a search with `--effort` times the starts reports: its best regular maximum,
to be reached within 0.01, or its best boundary value, within 0.5. Every fitter's estimates are scored by
the generated module, so that a maximum made of rounding error earns nothing.
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from statistics import median

import numpy as np
import rivals

from lawsmith import FitRow, FitTable, Model, x
from lawsmith.codegen.modules import module_for
from lawsmith.derivations import catalogue
from lawsmith.derivations.numerics.balls import precise
from lawsmith.fitting.inference.estimation import fit_law
from lawsmith.fitting.inference.goodness import loglik_at
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.reading import read_sample
from lawsmith.fitting.samples import Floats, Sample

TOLERANCES = {"interior": 0.01, "boundary": 0.5}


@dataclass(frozen=True)
class Result:
    name: str
    model: Model
    sample: Sample
    printed: float
    fit: Fit
    seconds: float
    error: float
    reference: Fit

    def best(self, status: str) -> float:
        ends = [self.reference, *self.reference.others]
        return max((end.loglik for end in ends if end.status == status), default=np.nan)

    def reaches(self, loglik: float) -> bool:
        return loglik >= self.reference.loglik - TOLERANCES.get(self.reference.status, 0)

    def score(self, theta: Floats) -> float:
        law = module_for(self.model)
        return loglik_at(law, self.sample, dict(zip(law.PARAMS, theta, strict=True)))


def pairs() -> Iterator[tuple[str, FitRow]]:
    """Each printed fit of a proposed model to data that are shipped, regressions aside."""
    for source in catalogue.SOURCES:
        proposed = catalogue.proposed(source).values()
        tables = [claim for claim in catalogue.claims_of(source) if isinstance(claim, FitTable)]
        rows = [row for table in tables for row in table.rows if row.model in proposed]
        usable = {(row.model.name, row.data.name): row for row in rows if row.data.path and not row.links}
        yield from ((f"{source}:{row.data.name}", row) for row in usable.values())


def precise_loglik(model: Model, sample: Sample, fit: Fit) -> float:
    """From the defining formulas in ball arithmetic, each term to 100 bits."""
    point = {symbol: fit.params[symbol.name] for symbol in model.params}
    total = 0.0
    for time_, seen in zip(sample.x, sample.event, strict=True):
        value = precise(model.pdf if seen else model.sf, {**point, x: float(time_)}, bits=100, most=1 << 18)
        total += float(value.log()) if value.rel_accuracy_bits() >= 100 else np.nan
    return total


def measure(name: str, row: FitRow, effort: float) -> Result:
    law, sample = module_for(row.model), read_sample(row.data.path)
    began = time.process_time()
    fit = fit_law(law, sample)
    seconds = time.process_time() - began
    printed = loglik_at(law, sample, {key: float(row.estimates[key]) for key in law.PARAMS})
    error = abs(precise_loglik(row.model, sample, fit) - fit.loglik)
    # The wider search also starts from the result, so that it can only raise the target.
    reference = fit_law(law, sample, effort=effort, starts=[fit.params])
    return Result(name, row.model, sample, printed, fit, seconds, error, reference)


def row_of(*cells: object) -> None:
    shown = (("-" if np.isnan(c) else f"{c:.3f}") if isinstance(c, float) else str(c) for c in cells)
    print(f"| {' | '.join(shown)} |", flush=True)


def header(*names: str) -> None:
    row_of(*names)
    row_of(*["---"] * len(names))


def attempts(results: list[Result]) -> Iterator[tuple[str, list[rivals.Attempt]]]:
    work = [(result.model, result.sample) for result in results]
    if rivals.has_r("bbmle"):
        yield "bbmle", rivals.by_bbmle(work)
    if find_spec("lifelines"):
        yield "lifelines", [rivals.by_lifelines(*pair) for pair in work]
    yield "scipy", [rivals.by_scipy(*pair) for pair in work]


def summarise(name: str, results: list[Result], logliks: list[float], seconds: list[float]) -> None:
    both = list(zip(results, logliks, strict=True))
    reached = sum(result.reaches(loglik) for result, loglik in both)
    beaten = sum(loglik >= result.printed - 1e-6 for result, loglik in both)
    higher = sum(loglik > result.fit.loglik + 0.01 for result, loglik in both)
    row_of(name, f"{reached} of {len(results)}", beaten, higher, median(seconds), max(seconds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--effort", type=float, default=100, help="starts of the wider search, as a multiple")
    parser.add_argument("--no-rivals", action="store_true")
    options = parser.parse_args()

    header("model", "data", "at printed", "found", "status", "best regular", "best boundary", "reached", "s")
    results = []
    for name, row in pairs():
        r = measure(name, row, options.effort)
        results.append(r)
        targets = r.best("interior"), r.best("boundary"), "yes" if r.reaches(r.fit.loglik) else "no"
        row_of(r.model.name, name, r.printed, r.fit.loglik, r.fit.status, *targets, r.seconds)

    errors = np.array([result.error for result in results])
    outside = sum(np.isnan(result.printed) for result in results)
    print(f"\nConfirmed in balls: {(errors < 1e-6).sum()}; largest difference {np.nanmax(errors):.1e}.")
    print(f"Printed estimates outside their domains, where there is no likelihood: {outside}.\n")
    header("fitter", "target reached", "at least printed", "above lawsmith", "median s", "longest s")
    summarise("lawsmith", results, [r.fit.loglik for r in results], [r.seconds for r in results])
    for name, found in () if options.no_rivals else attempts(results):
        logliks = [result.score(theta) for result, (theta, _) in zip(results, found, strict=True)]
        summarise(name, results, logliks, [seconds for _, seconds in found])


if __name__ == "__main__":
    main()
