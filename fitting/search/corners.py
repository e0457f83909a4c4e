"""Maxima at corners of the likelihood, as at the median of a Laplace sample.

A density whose formula changes at a place that moves with the parameters gives the likelihood a corner at
each observation. Newton's method stalls there, so the simplex method finishes the descent.
"""

from dataclasses import replace

import numpy as np

from lawsmith.fitting.objective.laws import has_corners
from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.samples import Floats
from lawsmith.fitting.search.newton import Descent, descend

#: The rows that are finished, the sizes of the simplex at its restarts, and the gain at which it has settled.
_ROWS, _SIZES, _SETTLED = 3, (0.1, 0.01, 0.1, 1e-3, 0.03, 1e-4), 1e-9
#: Curvature is averaged over this distance, which spans many corners.
_SPAN = 0.2


def settled_at_corners(objective: Objective, descent: Descent) -> Descent:
    """The same rows, with the best of those that stalled moved to a minimum, where their slope is 0."""
    if not has_corners(objective.family.law):
        return descent
    rows = np.flatnonzero(~descent.regular & np.isfinite(descent.value))
    for row in rows[np.argsort(descent.value[rows])[:_ROWS]]:
        if (z := _lowest(objective, descent.z[row])) is None:
            continue
        here, steps = descend(objective, z[None], 0), _SPAN * np.eye(len(z))
        with np.errstate(all="ignore"):
            bend = np.subtract(*(objective(z + side * steps)[1] for side in (1, -1))) / (2 * _SPAN)
        if np.isfinite(bend).all() and not here.regular[0]:
            here = replace(here, gradient=0 * here.z, hessian=(bend + bend.T)[None] / 2)
        descent = descent.join(replace(here, finished=np.ones(1, dtype=bool)))
    return descent


def _lowest(objective: Objective, z: Floats) -> Floats | None:
    from scipy.optimize import minimize  # slow to import, and only a law with corners needs it

    def value(z: Floats) -> float:
        return float(objective.value(np.clip(z, *objective.box)[None])[0])

    least = np.inf
    for size in _SIZES:
        simplex = z + size * np.eye(len(z) + 1, len(z), -1)
        options = {"initial_simplex": simplex, "xatol": 1e-10, "fatol": _SETTLED / 10, "adaptive": True}
        with np.errstate(all="ignore"):
            found = minimize(value, z, method="Nelder-Mead", options=options)
        z, gain, least = np.asarray(np.clip(found.x, *objective.box)), least - found.fun, found.fun
        if gain < _SETTLED * (1 + abs(least)):
            return np.asarray(z)
    return None
