"""Following the profile likelihood of every parameter, in both directions at once."""

import numpy as np

from lawsmith.fitting.objective.laws import ParametricFamily
from lawsmith.fitting.objective.objectives import Objective, data_domains, objective_for
from lawsmith.fitting.samples import Floats, Indices, Sample
from lawsmith.fitting.search.newton import RESOLVED, Descent, descend

#: The most points on one profile; the iterations for each, and a tolerance far below that of a crossing.
_ROUNDS, _ITERATIONS, _TOLERANCE = 80, 60, 1e-10
#: A profile that has not fallen this far beyond the estimate, on the scale of the link, is taken never to.
_HORIZON = 25.0
#: The longest first stride, since the curvature may mislead, and the shortest while no crossing is bracketed.
_FIRST_STRIDE, _LEAST_STRIDE = 0.5, 1e-3
#: Roots of the deviance: below the first, its slope is noise; within the second of the level, it has crossed.
_LEAST_HEIGHT, _CROSSED = 1e-3, 1e-6
#: A bracket this narrow holds a jump and no crossing.
_CLOSED = 1e-10
#: Added to the curvatures, so that a flat direction gives a finite tangent.
_RIDGE = 1e-7


def objective_to_profile(family: ParametricFamily, sample: Sample) -> Objective:
    """The likelihood in coordinates such that holding one holds its parameter."""
    objective = objective_for(family, sample, "mle")
    return objective_for(family, sample, "mle", standardise=False) if objective.units.entangles else objective


def profile_bounds(family: ParametricFamily, sample: Sample, estimate: Floats, root: float) -> Floats:
    """Where the signed root of each parameter's deviance reaches -`root` and +`root`, as an array (2, k)."""
    objective, k = objective_to_profile(family, sample), len(estimate)
    axis, side = np.tile(np.arange(k), 2), np.repeat([-1.0, 1.0], k)
    top = descend(objective, np.repeat(objective.coordinates(estimate[None]), 2 * k, axis=0), 0)
    rows = np.arange(2 * k)

    # Positions are measured outward, so that both directions read alike.
    inner, inner_z, tangent = side * top.z[rows, axis], top.z.copy(), _tangents(top, axis)
    outer = np.full(2 * k, np.inf)
    wall = np.minimum(np.abs(objective.box[(side > 0).astype(int), axis]), np.maximum(inner, 0) + _HORIZON)
    with np.errstate(all="ignore"):
        curvature = np.einsum("bi,bij,bj->b", tangent, top.hessian, tangent)
        position = inner + np.fmin(root / np.sqrt(curvature), _FIRST_STRIDE)
    found = np.full(2 * k, np.nan)
    domains = data_domains(family, sample)
    rows = rows[np.isfinite(top.value) & ~family.redundancy[1][axis]]

    for _ in range(_ROUNDS):
        if not rows.size:
            break
        here = np.minimum(position[rows], wall[rows])
        stride = here - inner[rows]
        ends = _conditional(objective, inner_z[rows], tangent[rows], axis[rows], side[rows] * stride)
        with np.errstate(all="ignore"):
            height = np.sqrt(2 * np.maximum(ends.value - top.value[rows], 0))
            slope = side[rows] * ends.gradient[np.arange(len(rows)), axis[rows]] / height
            guess = np.where((slope > 0) & (height > _LEAST_HEIGHT), here + (root - height) / slope, np.nan)
            values = objective.parameters(ends.z)[np.arange(len(rows)), axis[rows]]
        inside = height < root
        inner[rows[inside]], inner_z[rows[inside]] = here[inside], ends.z[inside]
        tangent[rows[inside]] = _tangents(ends.take(inside), axis[rows[inside]])
        outer[rows[~inside]] = here[~inside]

        crossed = np.abs(height - root) < _CROSSED
        endless = inside & (here >= wall[rows]) & ~crossed
        found[rows[crossed]] = values[crossed]
        found[rows[endless]] = domains[(side > 0).astype(int), axis][rows[endless]]
        # A crossing that does not hold up from close by was a descent that lost the ridge.
        outer[rows[inside & (here >= outer[rows])]] = np.inf
        low, high = inner[rows], outer[rows]
        closed = high - low < _CLOSED
        bracketed = np.where((guess > low) & (guess < high), guess, (low + high) / 2)
        bracketed = np.where(inside & (guess >= high), high, bracketed)
        onward = np.fmin(guess, here + np.maximum(2 * stride, _LEAST_STRIDE))
        position[rows] = np.where(np.isinf(high), onward, bracketed)
        rows = rows[~(crossed | endless | closed)]
    return found.reshape(2, k)


def _tangents(points: Descent, axis: Indices) -> Floats:
    """How the best values of the other coordinates move with each row's own."""
    count, k = points.z.shape
    own = np.eye(k, dtype=bool)[axis]
    hessian = np.where(np.isfinite(points.value)[:, None, None], points.hessian, 0.0)
    rest = np.where(own[:, :, None] | own[:, None, :], np.eye(k), hessian) + _RIDGE * np.eye(k)
    pull = np.where(own, 0.0, hessian[np.arange(count), axis])
    return np.asarray(own - np.einsum("bij,bj->bi", np.linalg.pinv(rest, rcond=RESOLVED), pull))


def _conditional(objective: Objective, z: Floats, tangent: Floats, axis: Indices, step: Floats) -> Descent:
    """The best points with each row's own coordinate moved by `step`."""
    own = np.eye(z.shape[1], dtype=bool)[axis]
    along, across = np.clip(z + tangent * step[:, None], *objective.box), z + own * step[:, None]
    starts = np.where((objective.value(along) <= objective.value(across))[:, None], along, across)
    return descend(objective, starts, _ITERATIONS, pinned=own, tolerance=_TOLERANCE)
