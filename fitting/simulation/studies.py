"""Monte Carlo studies of the estimators, with the Monte Carlo error of every measure."""

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.messages import Message, Symbol, equated, listed
from lawsmith.fitting.inference.batches import Replicates
from lawsmith.fitting.inference.bayes.replicates import study_prior
from lawsmith.fitting.inference.intervals import wald_bounds
from lawsmith.fitting.objective.criteria import BAYES
from lawsmith.fitting.objective.laws import Law, ParametricFamily, family_of
from lawsmith.fitting.samples import Floats
from lawsmith.fitting.simulation.checkpoints import Checkpoints
from lawsmith.fitting.simulation.designs import StudyDesign, checked
from lawsmith.fitting.simulation.workers import Interrupted, locally, on_cluster


@dataclass(frozen=True)
class Measure:
    value: float
    mc_error: float


@dataclass(frozen=True)
class Performance:
    """How well one parameter is estimated.

    Means are over the fits whose optimum is attained, since an estimate that ran off has no value to average.
    The medians take in the boundary fits too, and so are not biased by that selection.
    """

    mean: Measure
    bias: Measure
    absolute_bias: Measure
    """The mean absolute error, which is what the literature tabulates under this name."""
    mse: Measure
    rmse: Measure
    coverage: Measure
    """Of the Wald interval on the scale of the link, or of a posterior's HPD interval."""
    median_bias: Measure
    median_absolute_error: Measure


@dataclass(frozen=True, eq=False)
class StudyCell:
    """One sample size and one method."""

    n: int
    method: str
    replicates: Replicates
    performance: Mapping[str, Performance]


@dataclass(frozen=True, eq=False)
class Study:
    model: str
    design: StudyDesign
    cells: tuple[StudyCell, ...]
    warnings: tuple[str, ...] = ()
    resumed: int = 0
    """How many fits were taken from checkpoints."""
    priors: Mapping[str, str] | None = None


def run_study(
    law: Law,
    design: StudyDesign,
    *,
    jobs: int | None = 1,
    scheduler: str | None = None,
    checkpoints: Path | None = None,
    keep: bool = False,
    report: Callable[[int, int], object] = lambda done, total: None,
) -> Study:
    """Run a study. Its numbers do not depend on `jobs`, `scheduler` or on interruptions.

    Finished batches are saved under `checkpoints`, and removed at the end unless `keep` is set.
    `report` is told how many fits are done, and how many there are.
    """
    design = checked(law, design)
    if jobs is not None and jobs < 1 and jobs != -1:
        raise DataError(f"jobs must be at least 1, or -1 for every core, not {jobs}")
    batches = design.batches
    store = None if checkpoints is None else Checkpoints(checkpoints, law, design)
    done = {} if store is None else dict(store.found)
    finished = resumed = sum(batch.count for batch in done)
    total = sum(batch.count for batch in batches)
    report(finished, total)
    waiting = [batch for batch in batches if batch not in done]
    if scheduler is None:
        runs = locally(law, design, waiting, jobs)
    else:
        runs = on_cluster(law, design, waiting, scheduler)
    try:
        with closing(runs):
            for batch, replicates in runs:
                done[batch] = replicates
                if store is not None:
                    store.save(batch, replicates)
                finished += batch.count
                report(finished, total)
    except Interrupted as error:
        kept = (
            f"; {finished:,} of {total:,} fits are kept, and the same command resumes"
            if store and not store.failure
            else ""
        )
        raise DataError(f"{error}{kept}") from None

    family = family_of(law, design.known)
    cells = []
    for n in design.sizes:
        for method in design.methods:
            found = Replicates.joined([done[b] for b in batches if (b.n, b.method) == (n, method)])
            cells.append(StudyCell(n, method, found, _performances(family, design, found)))
    if store is not None and not keep:
        store.discard()
    unsaved = (
        (f"some checkpoints were not kept: {store.failure}",) if keep and store and store.failure else ()
    )
    priors = study_prior(family, design.free, design.sampling).statements if design.sampling else None
    return Study(
        law.NAME, design, tuple(cells), (*_warnings(family, design, cells), *unsaved), resumed, priors
    )


def _performances(family: ParametricFamily, design: StudyDesign, found: Replicates) -> dict[str, Performance]:
    # A redundant parameter stays near its start, the true value, which would pass for accuracy.
    meaningful = ~family.redundancy[1]
    attained = found.attained[:, None] & meaningful
    finite = found.having("interior", "boundary")[:, None] & meaningful
    lower, upper = wald_bounds(family, found.estimates, found.se, design.level)
    if found.lower is not None and found.upper is not None:
        lower, upper = found.lower, found.upper
    table = {}
    for j, name in enumerate(family.names):
        true = design.true[name]
        errors, every = (found.estimates[rows[:, j], j] - true for rows in (attained, finite))
        covered = ((lower[:, j] <= true) & (true <= upper[:, j]))[np.isfinite(found.se[:, j])]
        with np.errstate(all="ignore"):
            bias, mse = _mean(errors), _mean(errors**2)
            rmse = np.sqrt(mse.value)
            table[name] = Performance(
                mean=Measure(true + bias.value, bias.mc_error),
                bias=bias,
                absolute_bias=_mean(np.abs(errors)),
                mse=mse,
                rmse=Measure(float(rmse), float(mse.mc_error / (2 * rmse))),
                coverage=_mean(covered.astype(float)),
                median_bias=_median(every),
                median_absolute_error=_median(np.abs(every)),
            )
    return table


def _mean(values: Floats) -> Measure:
    count = len(values)
    error = float(values.std(ddof=1) / count**0.5) if count > 1 else np.nan
    return Measure(float(values.mean()) if count else np.nan, error)


def _median(values: Floats) -> Measure:
    """The error is half the distance between the order statistics one binomial deviation to either side."""
    if len(values) < 2:
        return _mean(values)
    low, middle, high = np.quantile(values, 0.5 + np.array([-0.5, 0, 0.5]) / len(values) ** 0.5)
    return Measure(float(middle), float(high - low) / 2)


def _warnings(family: ParametricFamily, design: StudyDesign, cells: list[StudyCell]) -> tuple[str, ...]:
    warnings = []
    count, redundant = family.redundancy
    if count:
        said = "{names} cannot be estimated separately, so they have no measures; fix {count} of them"
        warnings.append(
            Message(said, names=listed(map(Symbol, compress(family.names, redundant))), count=count)
        )
    searched = (
        "up to {missing} of {all} fits ({size}, {method}) have no finite optimum. "
        "Bias, MSE and coverage describe the others; the medians include the boundary fits"
    )
    unmixed = "up to {missing} of {all} runs ({size}, {method}) have not mixed, and are left out as failed"
    for bayes, said in enumerate((searched, unmixed)):
        own = [cell for cell in cells if (cell.method == BAYES) == bayes]
        worst = min(own, key=lambda cell: cell.replicates.attained.sum(), default=None)
        if worst and (missing := design.replicates - worst.replicates.attained.sum()):
            size = equated({"n": worst.n}, "d")
            warnings.append(
                Message(said, missing=missing, all=design.replicates, size=size, method=worst.method)
            )
    if any(np.isnan(c.replicates.estimates[c.replicates.attained]).any() for c in cells if c.method == BAYES):
        warnings.append(
            Message(
                "a few draws would decide some estimates under this loss, so they have no measures; "
                "take a constant nearer 0"
            )
        )
    return tuple(warnings)
