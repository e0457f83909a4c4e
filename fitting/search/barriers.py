"""Maxima at which an end of the support touches the data.

Where that end is itself a parameter, its link already keeps it clear of the data. Where it is a function of
several, such as -scale / shape, a descent merely stalls against it. A logarithmic barrier of shrinking
weight lets the descent slide along the wall to its best point.
"""

from dataclasses import dataclass

import numpy as np

from lawsmith.fitting.objective.laws import Jet
from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.samples import Floats, Indices, Mask
from lawsmith.fitting.search.newton import Descent, minimise


def touching(objective: Objective, descent: Descent) -> Mask:
    """The rows that ended against such a wall."""
    if not _walls(objective).any():
        return np.zeros(len(descent), dtype=bool)
    span = np.ptp(objective.landmarks) or 1.0
    return np.asarray((_gaps(objective, descent.z) < 1e-5 * span).any(axis=0) & ~descent.regular)


def slid(objective: Objective, descent: Descent) -> Descent:
    """The same rows, with those at a wall moved to the best point on it."""
    stuck = touching(objective, descent) & np.isfinite(descent.value)
    if not stuck.any():
        return descent
    z = descent.z[stuck]
    for weight in (0.3, 1e-2, 1e-4, 1e-6, 1e-8):
        z = minimise(_Fenced(objective, weight), z, objective.box, iterations=60, flat=objective.flat).z
    return descent.take(~stuck).join(minimise(objective, z, objective.box, iterations=8, flat=objective.flat))


def _walls(objective: Objective) -> Mask:
    family = objective.family
    return np.array(
        [moves and j is None for moves, j in zip(family.moving_ends, family.thresholds, strict=True)]
    )


def _gaps(objective: Objective, z: Floats) -> Floats:
    with np.errstate(all="ignore"):
        low, high = objective.family.support(objective.links.forward(z)[0])
    return np.array([objective.sample.upper.min() - low, high - objective.sample.lower.max()])[
        _walls(objective)
    ]


@dataclass(frozen=True)
class _Fenced:
    objective: Objective
    weight: float

    def __call__(self, z: Floats, rows: Indices) -> Jet:
        value, gradient, hessian = self.objective(z, rows)
        # Modules give no derivatives of the support. The differences shape the path, not the final value.
        k, step = z.shape[1], 1e-4
        axes = step * np.eye(k)

        def at(offsets: Floats) -> Floats:
            points = z[:, None, :] + offsets.reshape(-1, k)
            return _gaps(self.objective, points.reshape(-1, k)).reshape(-1, len(z), *offsets.shape[:-1])

        gap = _gaps(self.objective, z)
        plus, minus = axes[:, None] + axes, axes[:, None] - axes
        slope = (at(axes) - at(-axes)) / (2 * step * gap[..., None])
        bend = (at(plus) + at(-plus) - at(minus) - at(-minus)) / (4 * step**2 * gap[..., None, None])
        near = (gap < np.inf) & np.isfinite(bend).all(axis=(2, 3))
        barrier = (np.log(gap), slope, bend - slope[..., :, None] * slope[..., None, :])
        for part in barrier:
            part[~near] = 0.0
        parts = zip((value, gradient, hessian), barrier, strict=True)
        return tuple(whole - self.weight * part.sum(axis=0) for whole, part in parts)
