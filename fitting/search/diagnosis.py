"""What a descent ended at: a maximum, a way out of the parameter space, a spike, or nothing."""

from typing import Literal

import numpy as np

from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.samples import Floats, Indices, Mask
from lawsmith.fitting.search.newton import Descent

Status = Literal["interior", "boundary", "unbounded", "failed"]
STATUSES: tuple[Status, ...] = ("interior", "boundary", "unbounded", "failed")

_WEAK_CURVATURE = 1e-3
# A coordinate beyond this is a factor of 12 from the middle of its domain.
_FAR = 2.5


def loose(descent: Descent, box: Floats, flat: int = 0) -> Mask:
    """The coordinates, (B, k), that move along directions in which the criterion hardly changes."""
    blocked = (descent.z <= box[0]) | (descent.z >= box[1])
    usable = np.isfinite(descent.value)
    curvature, axes = np.linalg.eigh(np.where(usable[:, None, None], descent.hessian, 0.0))
    weak = np.abs(curvature) < np.maximum(_WEAK_CURVATURE, 1e-14 * curvature[:, -1:])
    # On a narrow curved ridge rounding inflates the curvature along it, which is still the least by far.
    weak[:, : flat + 1] |= curvature[:, : flat + 1] < 1e-5 * curvature[:, -1:]
    weak &= (weak.sum(axis=1) > flat)[:, None]
    # Relative to its size: log(lam) may run a hundred times as fast as the log(gamma) that drives it.
    share = np.abs(axes) / (1 + np.abs(descent.z))[:, :, None]
    moving = (share > 0.05 * share.max(axis=1, keepdims=True)) & weak[:, None, :]
    return np.asarray((moving.any(axis=2) | blocked) & (usable & ~descent.regular)[:, None])


def headings(descent: Descent, box: Floats, flat: int = 0) -> Floats:
    """For each coordinate, (B, k): +1 or -1 if it runs off to that end of its domain, else 0."""
    return np.asarray(np.sign(descent.z) * (loose(descent, box, flat) & (np.abs(descent.z) > _FAR)))


def statuses(
    descent: Descent, box: Floats, flat: int = 0, spiked: Mask | None = None, walled: Mask | None = None
) -> list[Status]:
    """A row that stopped on a level ridge, short of every edge, is interior though not regular."""
    runs = headings(descent, box, flat).any(axis=1) | (False if walled is None else walled)
    with np.errstate(invalid="ignore"):
        level = descent.finished & (np.abs(descent.gradient).max(axis=1) < 1e-4) & np.isfinite(descent.value)
    level[level] = np.linalg.eigvalsh(descent.hessian[level])[:, 0] > -_WEAK_CURVATURE
    spiked = np.zeros(len(descent), dtype=bool) if spiked is None else spiked
    cases = [np.isinf(descent.value), descent.regular, spiked, runs, level]
    return [STATUSES[i] for i in np.select(cases, [3, 0, 2, 1, 0], default=3)]


def spikes(objective: Objective, descent: Descent) -> Floats:
    """For each row, the standardised observation on which its density is collapsing, or nan.

    A likelihood can only grow without bound if the density at some observation does. The density then stands
    far above its values on both sides, whereas a law that merely gains a threshold drops on one side.
    """
    found = np.full(len(descent), np.nan)
    rows = np.flatnonzero(~descent.regular & np.isfinite(descent.value))
    x = _densities_taken(objective, rows)
    if not (x.size and rows.size):
        return found
    step = 0.1 * room(objective, x)
    with np.errstate(all="ignore"):
        logpdf = objective.family.law.logpdf(
            np.hstack([x, x - step, x + step]), *objective.arguments(descent.z[rows])
        )
        at, left, right = np.split(logpdf, 3, axis=1)
        prominence = np.nan_to_num(at - np.fmax(left, right), nan=-np.inf)
    # A density may also fall steeply from a threshold, but then there is nothing more to gain.
    rising = np.abs(descent.gradient[rows]).max(axis=1) > 1e-4
    sharp = (prominence.max(axis=1) > np.log(3)) & rising
    for j in objective.family.thresholds:
        if j is not None:  # a weak pole at a threshold shows only in the slope at which the search was halted
            z, slope = descent.z[rows, j], descent.gradient[rows, j]
            sharp |= ((z >= objective.box[1, j]) & (slope < -1e-3)) | (
                (z <= objective.box[0, j]) & (slope > 1e-3)
            )
    found[rows[sharp]] = np.broadcast_to(x, at.shape)[sharp, prominence[sharp].argmax(axis=1)]
    return found


def room(objective: Objective, x: Floats) -> Floats:
    """A length at each point within which a regular density changes little."""
    times = objective.landmarks
    low, high = objective.family.fixed_support
    width = float(np.subtract(*np.quantile(times, [0.75, 0.25]))) or max(abs(times[0]), 1.0)
    return np.asarray(np.minimum(width, np.minimum(x - low, high - x)))


def sound(objective: Objective, descent: Descent) -> Mask:
    """Whether each row's value is free of rounding error, which far out can fake a maximum."""
    count, k = descent.z.shape
    nudges = 3e-14 * np.array([np.cos(np.arange(k) + 0.5), np.sin(2.0 * np.arange(k) - 1)])
    shifts = nudges[:, None, :] * (1 + np.abs(descent.z))
    with np.errstate(all="ignore"):
        values = objective.value((descent.z + shifts).reshape(-1, k)).reshape(2, count)
        expected = descent.value + (shifts * descent.gradient).sum(axis=2)
        error = np.where(np.isfinite(values), np.abs(values - expected), 0.0).max(axis=0)
    return np.asarray(error < 1e-7 + 1e-11 * np.abs(descent.value))


def _densities_taken(objective: Objective, rows: Indices) -> Floats:
    """The exact observations of a likelihood, or the ties among spacings: (m,), or (B, m) for replicates."""
    for term in objective.criterion.terms:
        if term.kind == "logpdf":
            return term.x[rows] if term.x.ndim == 2 else term.x if term.size <= 1000 else objective.landmarks
        if term.kind == "interval" and (tied := term.x == term.other).any():
            return np.where(tied, term.x, np.nan)[rows] if term.x.ndim == 2 else np.unique(term.x[tied])
    return np.empty(0)
