"""Many samples fitted at once from a known point: the replicates of a study or a bootstrap."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.fitting.inference.estimation import MARGINS, failure, summarise
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.inference.uncertainty import covariances, standard_errors
from lawsmith.fitting.objective.criteria import (
    BY_MOMENTS,
    as_taken,
    batch_criterion,
    likelihood,
    ordered_criterion,
)
from lawsmith.fitting.objective.laws import ParametricFamily, finite_mass, has_corners
from lawsmith.fitting.objective.links import Links
from lawsmith.fitting.objective.moments import SOLVED
from lawsmith.fitting.objective.objectives import Objective, admitted, objective_for
from lawsmith.fitting.samples import Floats, Indices, Mask, Sample, SampleBatch
from lawsmith.fitting.search.diagnosis import STATUSES, diagnose
from lawsmith.fitting.search.multistart import LONE_ITERATIONS, explore
from lawsmith.fitting.search.newton import descend, newton_step

#: Short first steps keep a descent in the basin of its start. The tolerances are far below sampling error.
_DESCENT = {"radius": 0.3, "tolerance": 1e-6, "stall": 1e-4}
#: The most observations and replicates in a batch, which bound its memory. Stored studies depend on both.
_BATCH_POINTS, _BATCH_REPLICATES = 200_000, 1000
#: The true law's deciles set one unit for all replicates.
_DECILES = np.linspace(0.1, 0.9, 9)


@dataclass(frozen=True, eq=False)
class Replicates:
    """A row for each sample. Estimates and errors are of the free parameters; nan where there are none."""

    estimates: Floats
    se: Floats
    status: Indices
    """Positions in `STATUSES`."""
    loglik: Floats
    """nan unless the method is maximum likelihood."""
    attained: Mask
    """Whether no estimate ran off: the optimum is interior, or has an end of the support at the data."""
    lower: Floats | None = None
    upper: Floats | None = None
    """The ends of HPD intervals. Other methods have Wald intervals, from the errors."""

    @property
    def arrays(self) -> dict[str, Any]:
        return {name: array for name, array in vars(self).items() if array is not None}

    def having(self, *wanted: str) -> Mask:
        return np.isin(self.status, [i for i, status in enumerate(STATUSES) if status in wanted])

    @property
    def counts(self) -> dict[str, int]:
        return {status: int(self.having(status).sum()) for status in STATUSES}

    @staticmethod
    def joined(parts: Sequence["Replicates"]) -> "Replicates":
        return Replicates(*map(np.concatenate, zip(*(part.arrays.values() for part in parts), strict=True)))


def batch_sizes(replicates: int, n: int) -> list[int]:
    """How replicates are grouped. It depends on nothing else, so neither do the results."""
    size = min(max(_BATCH_POINTS // n, 1), _BATCH_REPLICATES)
    return [min(size, replicates - done) for done in range(0, replicates, size)]


def draw(family: ParametricFamily, free: Floats, levels: Floats) -> Floats:
    """The quantiles at `levels`, of any shape."""
    with np.errstate(all="ignore"):
        return np.asarray(family.law.ppf(levels, *family.complete(free[None])[0]))


def batch_objective(
    family: ParametricFamily, start: Floats, batch: SampleBatch | None = None, method: str = "mle"
) -> Objective:
    """In the unit of the law at `start`, with links that no sample confines."""
    mass = finite_mass(family.law, list(family.complete(start[None])[0]))
    objective, links = (
        objective_for(family, Sample.of(draw(family, start, _DECILES * mass)), "mle"),
        Links(*family.domains.T),
    )
    objective = replace(objective, links=links, box=links.box())
    if batch is None:
        return objective
    batch = objective.units.standardised_batch(batch)
    return replace(objective, criterion=batch_criterion(family.law, batch, method, family.rank))


def fit_drawn(
    family: ParametricFamily, start: Floats, batch: SampleBatch, method: str, effort: float = 0.0
) -> Replicates:
    """Fit each sample of a batch that was drawn from the law at `start`.

    With no `effort` each fit descends from `start` alone.
    """
    if effort or _is_rough(family):
        return _one_by_one(
            family, start, [partial(batch.sample, i) for i in range(len(batch))], method, effort
        )
    objective = batch_objective(family, start, batch, method)
    found = fit_from(objective, _repeated(objective, start, len(batch)), method, whole=True)
    return replace(found, loglik=found.loglik - batch.failed.sum(axis=1) * np.log(objective.units.unit))


def fit_resampled(
    family: ParametricFamily, start: Floats, sample: Sample, counts: Floats, method: str
) -> Replicates:
    """Fit resamples with `counts` (R, n) of each observation. Only estimates and statuses are kept."""

    def resample(row: Floats) -> Sample:
        return as_taken(replace(sample.take(row > 0), count=row[row > 0]), method)

    if _is_rough(family) or not (method == "mle" or sample.complete):
        return _one_by_one(family, start, [partial(resample, row) for row in counts], method, 0.0)
    objective = objective_for(family, sample, method)
    if method == "mle":
        criterion = likelihood(family.law, objective.sample, counts)
    else:
        x = np.array([np.repeat(objective.sample.x, row) for row in counts.astype(np.intp)])
        criterion = ordered_criterion(family.law, np.sort(x, axis=1), method, family.rank)
    return fit_from(replace(objective, criterion=criterion), _repeated(objective, start, len(counts)), method)


def _is_rough(family: ParametricFamily) -> bool:
    """Whether a descent may stall at a wall or a corner."""
    return any(family.moving_ends) or hasattr(family.law, "margins") or has_corners(family.law)


def _repeated(objective: Objective, start: Floats, count: int) -> Floats:
    return np.repeat(objective.coordinates(start[None]), count, axis=0)


def fit_from(objective: Objective, starts: Floats, method: str, whole: bool = False) -> Replicates:
    """A descent for each sample of an objective. Only `whole` results have errors and log-likelihoods."""
    ends = descend(objective, starts, LONE_ITERATIONS, **_DESCENT)
    status = diagnose(objective, ends)[0]
    if method in BY_MOMENTS:
        status[ends.value > SOLVED] = STATUSES.index("failed")
    z, value, se = ends.z.copy(), ends.value.copy(), np.full(starts.shape, np.nan)
    if (regular := ends.regular & (status != STATUSES.index("failed"))).any():
        best = ends.take(regular)
        step = newton_step(best, objective.flat)
        z[regular] += step
        value[regular] += 0.5 * (step * best.gradient).sum(axis=1)
        if whole:
            covariance = covariances(objective, method, best.z, best.hessian, np.flatnonzero(regular))
            se[regular] = standard_errors(objective, best.z, covariance)[0]
    with np.errstate(all="ignore"):
        estimates = np.where(np.isfinite(value)[:, None], objective.parameters(z), np.nan)
    loglik = np.where(np.isfinite(value) & (method == "mle" and whole), -value, np.nan)
    return Replicates(estimates, se, status, loglik, status == STATUSES.index("interior"))


def _one_by_one(
    family: ParametricFamily,
    start: Floats,
    samples: Iterable[Callable[[], Sample]],
    method: str,
    effort: float,
) -> Replicates:
    """For a full search, and for a support that moves, which gives each sample its own domains."""
    rows = []
    for given in samples:
        try:
            sample = admitted(family, given())
            objective = objective_for(family, sample, method)
        except DataError as error:  # such as a draw that underflowed onto the edge of the support
            rows.append(_row(family, failure(family, n=0, method=method, reason=str(error))))
            continue
        found = explore(objective, effort, objective.coordinates(start[None]))
        rows.append(_row(family, summarise(objective, sample, method, found, MARGINS["auto"])))
    return Replicates.joined(rows)


def _row(family: ParametricFamily, fit: Fit) -> Replicates:
    estimates, se = (np.array([[table[name] for name in family.names]]) for table in (fit.params, fit.se))
    loglik = fit.loglik if fit.method == "mle" else np.nan
    # A threshold that has run to the data ends at a finite value that is not an end of its own domain.
    domains = dict(zip(family.names, family.domains, strict=True))
    attained = fit.usable and not any(end in domains[name] for name, end in fit.runaway.items())
    return Replicates(
        estimates,
        se,
        np.array([STATUSES.index(fit.status)]),
        np.array([loglik]),
        np.array([attained]),
    )
