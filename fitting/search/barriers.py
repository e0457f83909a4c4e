"""Maxima at which an end of the support touches the data.

Where that end is itself a parameter, its link already keeps it clear of the data. Where it is a function of
several, such as -scale / shape, or of covariates, a descent merely stalls against it as against a wall.
A logarithmic barrier of shrinking weight lets the descent slide along the wall to its best point.
A bound that one parameter sets another, such as alpha > -theta, is a wall too.
"""

from functools import partial
from itertools import compress

import numpy as np

from lawsmith.fitting.objective.laws import Jet
from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.objective.terms import BLOCK
from lawsmith.fitting.samples import Floats, Indices, Mask
from lawsmith.fitting.search.newton import Descent, descend, minimise

#: A wall is touched within this share of the data's range, or of the parameters' size.
_TOUCHING = 1e-5
#: The barrier's weights, each about the log-likelihood that it costs; the iterations under each, and after.
_WEIGHTS, _ITERATIONS, _LAST_ITERATIONS = (0.3, 1e-2, 1e-4, 1e-6, 1e-8), 60, 8
#: Modules give no derivatives of the support. Differences of this step shape the path, not the final value.
_STEP = 1e-4
#: With covariates every unit has a barrier of its own, which is costly, so only the best rows slide.
_MOST_SLIDING = 3


def touching(objective: Objective, descent: Descent) -> Mask:
    """The rows that ended against a wall."""
    if not (_walls(objective).any() or hasattr(objective.family.law, "margins")):
        return np.zeros(len(descent), dtype=bool)
    least = np.min([_gaps(objective, descent.z, block).min(axis=(0, 2)) for block in _blocks(objective)], 0)
    return np.asarray((least < _TOUCHING) & ~descent.regular)


def at_joint_bound(objective: Objective, z: Floats) -> bool:
    return bool(
        (_gaps(objective, z[None], _blocks(objective)[0])[_walls(objective).sum() :] < _TOUCHING).any()
    )


def slid(objective: Objective, descent: Descent) -> Descent:
    """The same rows, with those at a wall moved to the best point on it."""
    stuck = touching(objective, descent) & np.isfinite(descent.value)
    if not stuck.any():
        return descent
    z = descent.z[stuck]
    if objective.design:
        z = z[np.argsort(descent.value[stuck])[:_MOST_SLIDING]]
    for weight in _WEIGHTS:
        barred = partial(_with_barrier, objective, weight)
        z = minimise(barred, z, objective.box, iterations=_ITERATIONS, flat=objective.flat).z
    return descent.take(~stuck).join(descend(objective, z, _LAST_ITERATIONS))


def _walls(objective: Objective) -> Mask:
    """Which of the two ends of the support move, with no link to keep them from the data."""
    family, design = objective.family, objective.design
    if objective.criterion.terms[0].kind == "moments":
        return np.zeros(2, dtype=bool)
    common = [j for j in range(len(family.free)) if design is None or design.predictors[j].basis is None]
    return np.array([family.moving_ends[side] and family.thresholds[side] not in common for side in (0, 1)])


def _blocks(objective: Objective) -> list[slice]:
    return [np.s_[i : i + BLOCK] for i in range(0, objective.sample.size if objective.design else 1, BLOCK)]


def _gaps(objective: Objective, z: Floats, block: slice) -> Floats:
    """From the walls to each unit in the block, (walls, B, n); without a design, to the nearest unit.

    An end's is a share of the data's range, and a bound's a share of the parameters' size.
    """
    law, upper, lower = objective.family.law, objective.sample.upper, objective.sample.lower
    first, last = (upper[block], lower[block]) if objective.design else (upper.min(), lower.max())
    with np.errstate(all="ignore"):
        params, width = objective.arguments(z, block), np.ptp(objective.landmarks) or 1.0
        low, high = law.support(*params)
        gaps = list(compress([(first - low) / width, (high - last) / width], _walls(objective)))
        if hasattr(law, "margins"):
            gaps += [gap / np.sqrt(sum(p**2 for p in params)) for gap in law.margins(*params)]
        return np.array(np.broadcast_arrays(z[:, :1], first, *gaps)[2:]).reshape(
            len(gaps), len(z), -1 if gaps else 1
        )


def _with_barrier(objective: Objective, weight: float, z: Floats, rows: Indices) -> Jet:
    jet = objective(z, rows)
    for block in _blocks(objective):
        value, slope, bend = _log_gaps(objective, z, block)
        if objective.design:
            slope, bend = objective.design.rows(block).projected(slope, bend)
        else:
            slope, bend = (np.moveaxis(part[..., 0], -1, 0) for part in (slope, bend))
        parts = zip(jet, (value.sum(axis=1), slope, bend), strict=True)
        jet = tuple(whole - weight * part for whole, part in parts)
    return jet


def _log_gaps(objective: Objective, z: Floats, block: slice) -> Jet:
    """Each unit's barrier (B, n), with its derivatives (k, B, n) and (k, k, B, n) on the links' scale."""
    axes = _STEP * np.eye(z.shape[1])[objective.intercepts]
    k, (i, j) = len(axes), np.tril_indices(len(axes))
    # One call serves all the differences, and each pair of parameters once, as the Hessian is symmetric.
    plus, minus = axes[i] + axes[j], axes[i] - axes[j]
    shifts = np.vstack([0 * axes[0], axes, -axes, plus, -plus, minus, -minus])
    gaps = _gaps(objective, (z + shifts[:, None]).reshape(-1, z.shape[1]), block)
    gaps = gaps.reshape(len(gaps), len(shifts), len(z), -1).swapaxes(0, 1)
    gap, ahead, behind = gaps[0], gaps[1 : k + 1], gaps[k + 1 : 2 * k + 1]
    up, down, across, back = gaps[2 * k + 1 :].reshape(4, len(i), *gap.shape)
    slope, bend = (ahead - behind) / (2 * _STEP * gap), np.empty((k, k, *gap.shape))
    bend[i, j] = bend[j, i] = (up + down - across - back) / (4 * _STEP**2 * gap)
    near = (gap < np.inf) & np.isfinite(bend).all(axis=(0, 1))
    parts = np.log(gap), slope, bend - slope[:, None] * slope
    return tuple(np.where(near, part, 0.0).sum(axis=-3) for part in parts)
