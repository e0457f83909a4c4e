"""What a descent ended at: a maximum, a way out of the parameter space, a spike, or nothing."""

from dataclasses import replace
from typing import Literal

import numpy as np

from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.samples import Floats, Indices, Mask
from lawsmith.fitting.search.barriers import touching
from lawsmith.fitting.search.newton import RESOLVED, Descent

Status = Literal["interior", "boundary", "unbounded", "failed"]
STATUSES: tuple[Status, ...] = ("interior", "boundary", "unbounded", "failed")

#: Below this curvature a standard error exceeds 30 on the scale of the links: the direction is undetermined.
_WEAK_CURVATURE = 1e-3
#: On a narrow curved ridge rounding inflates the curvature along it, but not to this share of the greatest.
_RIDGE = 1e-5
#: A coordinate moves along a direction if it has this share of the part of the one that moves most.
_MOVES = 0.05
#: A coordinate beyond this is a factor of 12 from the middle of its domain.
_FAR = 2.5
#: Slopes: below the first the criterion is level; above the second a row that the box stopped was gaining;
#: above the third a row that stopped was only caught in a narrow bend.
_LEVEL, GAINING, _STEEP = 1e-4, 1e-3, 1.0
#: A gain of this much, and of this share of the value, within a step of this length, is no last creep.
_MUCH, _MUCH_SHARE, _STEP_AHEAD = 1.0, 1e-3, 3.0
#: A spike is this many times as high as the density at a short distance on both sides.
_SPIKE_HEIGHT = 3
#: That distance, as a share of the sample's spread. Given its covariates, a unit's law may be far narrower.
_SPIKE_WIDTH, _SPIKE_WIDTH_GIVEN_COVARIATES = 0.1, 1e-3
#: A narrow component of a mixture that covers no more distinct times than this is a spike.
_FEW_IN_A_COMPONENT = 5
#: With more distinct times than this, a spike is sought only at the landmarks.
_MOST_SPIKE_POINTS = 1000
#: A nudge of some hundred roundings, and the absolute and relative change that it may cause in a sound value.
_NUDGE, _NOISE, _RELATIVE_NOISE = 3e-14, 1e-7, 1e-11


def diagnose(objective: Objective, ends: Descent) -> tuple[Indices, Floats, Mask, Floats]:
    """For each row: its place in `STATUSES`, its headings, its loose coordinates, and its spike or nan.

    A heading is +1 or -1 for a coordinate that runs off to that end of its domain, and else 0.
    A row that stopped on a level ridge, short of every edge, is interior though not regular.
    """
    spike, walled = spikes(objective, ends), touching(objective, ends)
    blocked = (ends.z <= objective.box[0]) | (ends.z >= objective.box[1])
    with np.errstate(invalid="ignore"):
        if objective.design:
            ends = _transformed(ends, objective.design.ranging)
        slope = np.abs(ends.gradient).max(axis=1)
    loose = _loose(ends, blocked, objective.flat)
    heading = np.sign(ends.z) * (loose & (np.abs(ends.z) > _FAR))
    level = ends.finished & (slope < _LEVEL) & np.isfinite(ends.value)
    level[level] = np.linalg.eigvalsh(ends.hessian[level])[:, 0] > -_WEAK_CURVATURE
    runs, spiked = np.asarray(heading.any(axis=1)), ~np.isnan(spike)
    if objective.design and spiked.any():  # a row that is still gaining is then on its way to the spike
        runs &= ends.finished & (slope < _STEEP)
    runs[runs] = ~_is_midway(ends.take(runs), blocked[runs])
    cases = [np.isinf(ends.value), ends.regular & ~spiked, spiked, runs | walled, level]
    named: list[Status] = ["failed", "interior", "unbounded", "boundary", "interior", "failed"]
    *chosen, default = map(STATUSES.index, named)
    return np.select(cases, chosen, default), heading, loose, spike


def _is_midway(ends: Descent, blocked: Mask) -> Mask:
    """Whether a step that is open to the row promises much: it has merely stopped, short of any edge."""
    usable = np.isfinite(ends.value)[:, None] & ~blocked
    curvature, axes = np.linalg.eigh(np.where(usable[:, :, None] & usable[:, None, :], ends.hessian, 0.0))
    slope = np.abs(np.einsum("bij,bi->bj", axes, np.where(usable, ends.gradient, 0.0)))
    with np.errstate(all="ignore"):
        promise = np.fmin(slope**2 / (2 * np.abs(curvature)), slope * _STEP_AHEAD).sum(axis=1)
    return np.asarray(promise > np.maximum(_MUCH, _MUCH_SHARE * np.abs(ends.value)))


def _transformed(ends: Descent, matrix: Floats) -> Descent:
    back = np.linalg.inv(matrix)
    return replace(
        ends, z=ends.z @ matrix.T, gradient=ends.gradient @ back, hessian=back.T @ ends.hessian @ back
    )


def _loose(descent: Descent, blocked: Mask, flat: int) -> Mask:
    """The coordinates, (B, k), that move along directions in which the criterion hardly changes."""
    usable = np.isfinite(descent.value)
    curvature, axes = np.linalg.eigh(np.where(usable[:, None, None], descent.hessian, 0.0))
    weak = np.abs(curvature) < np.maximum(_WEAK_CURVATURE, RESOLVED * curvature[:, -1:])
    weak[:, : flat + 1] |= curvature[:, : flat + 1] < _RIDGE * curvature[:, -1:]
    weak &= (weak.sum(axis=1) > flat)[:, None]
    # Relative to its size: log(lam) may run a hundred times as fast as the log(gamma) that drives it.
    share = np.abs(axes) / (1 + np.abs(descent.z))[:, :, None]
    moving = (share > _MOVES * share.max(axis=1, keepdims=True)) & weak[:, None, :]
    return np.asarray((moving.any(axis=2) | blocked) & (usable & ~descent.regular)[:, None])


def spikes(objective: Objective, descent: Descent) -> Floats:
    """For each row, the standardised observation on which its density is collapsing, or nan.

    A likelihood can only grow without bound if the density at some observation does. The density then stands
    far above its values on both sides, whereas a law that merely gains a threshold drops on one side.
    """
    found = np.full(len(descent), np.nan)
    law = objective.family.law
    # A mixture has regular maxima beside its spikes, at which one component covers a few close times.
    spurious = getattr(law, "MIXTURE", False) and not objective.design
    rows = np.flatnonzero((~descent.regular | spurious) & np.isfinite(descent.value))
    x, index = _densities_taken(objective, rows)
    if is_discrete(law) or not (x.size and rows.size):
        return found
    step = (_SPIKE_WIDTH_GIVEN_COVARIATES if objective.design else _SPIKE_WIDTH) * _spread_at(objective, x)
    with np.errstate(all="ignore"):
        params = objective.arguments(descent.z[rows], None if index is None else np.tile(index, 3))
        logpdf = law.logpdf(np.hstack([x, x - step, x + step]), *params)
        at, left, right = np.split(logpdf, 3, axis=1)
        prominence = np.nan_to_num(at - np.fmax(left, right), nan=-np.inf)
    # A density may also fall steeply from a threshold, but then there is nothing more to gain.
    rising = np.abs(descent.gradient[rows]).max(axis=1) > _LEVEL
    high = prominence > np.log(_SPIKE_HEIGHT)
    sharp = high.any(axis=1) & rising
    if spurious:
        # The points that the narrow component lifts to twice the density beside the highest of them.
        top = prominence.argmax(axis=1)[:, None]
        places, steps, beside = (
            np.take_along_axis(np.broadcast_to(a, at.shape), top, 1) for a in (x, step, np.fmax(left, right))
        )
        lifted = ((np.abs(x - places) < steps) & (at > beside + np.log(2))).sum(axis=1)
        few = lifted <= min(_FEW_IN_A_COMPONENT, x.shape[-1] // 4)
        sharp = np.where(descent.regular[rows], high.any(axis=1) & few, sharp)
    # A weak pole at a threshold shows only in the slope at which the box stopped the search.
    for j in objective.intercepts[[j for j in objective.family.thresholds if j is not None]]:
        z, slope, (first, last) = descent.z[rows, j], descent.gradient[rows, j], objective.box[:, j]
        sharp |= ((z >= last) & (slope < -GAINING)) | ((z <= first) & (slope > GAINING))
    found[rows[sharp]] = np.broadcast_to(x, at.shape)[sharp, prominence[sharp].argmax(axis=1)]
    return found


def _spread_at(objective: Objective, x: Floats) -> Floats:
    """A length at each point within which a regular density changes little."""
    times = objective.landmarks
    low, high = objective.family.fixed_support
    width = float(np.subtract(*np.quantile(times, [0.75, 0.25]))) or max(abs(times[0]), 1.0)
    return np.asarray(np.minimum(width, np.minimum(x - low, high - x)))


def sound(objective: Objective, descent: Descent) -> Mask:
    """Whether each row's value is free of rounding error, which far out can fake a maximum."""
    count, k = descent.z.shape
    directions = np.array([np.cos(np.arange(k) + 0.5), np.sin(2.0 * np.arange(k) - 1)])  # any two will do
    shifts = _NUDGE * directions[:, None, :] * (1 + np.abs(descent.z))
    with np.errstate(all="ignore"):
        values = objective.value((descent.z + shifts).reshape(-1, k)).reshape(2, count)
        expected = descent.value + (shifts * descent.gradient).sum(axis=2)
        error = np.where(np.isfinite(values), np.abs(values - expected), 0.0).max(axis=0)
    return np.asarray(error < _NOISE + _RELATIVE_NOISE * np.abs(descent.value))


def _densities_taken(objective: Objective, rows: Indices) -> tuple[Floats, Indices | None]:
    """The exact times of a likelihood or the ties among spacings, (m,) or (B, m), and their design rows."""
    for term in objective.criterion.terms:
        x, replicated = term.x, term.x.ndim == 2
        if term.kind == "logpdf":
            few = objective.design or term.size <= _MOST_SPIKE_POINTS
            return x[rows] if replicated else x if few else objective.landmarks, term.index
        if term.kind == "interval" and (tied := x == term.other).any():
            return np.where(tied, x, np.nan)[rows] if replicated else np.unique(x[tied]), None
    return np.empty(0), None
