"""A logarithmic barrier at each moving end of the support.

A descent stalls where an observation's support closes in on it. With a barrier of shrinking weight it slides
along such walls to their best point.
"""

from collections.abc import Sequence

import numpy as np

from lawsmith.fitting.objective.laws import Jet, ParametricFamily
from lawsmith.fitting.samples import Floats, Sample


def barrier(family: ParametricFamily, sample: Sample, params: Sequence[Floats], order: int) -> Jet:
    """The log of each observation's gaps to the moving ends, laid out as `contributions` is."""
    k, shape = len(params), (len(params[0]), sample.n)
    total = tuple(np.zeros((*[k] * degree, *shape)) for degree in range(order + 1))
    # Modules give no derivatives of the support. The differences shape the path, not the final value.
    steps = [1e-4 * np.where(value == 0, 1.0, np.abs(value)) for value in params]
    axes = np.eye(k)
    for side in np.flatnonzero(family.moving_ends):
        sign, times = (1, sample.upper) if side == 0 else (-1, sample.lower)

        def end(shift: Floats, side: np.intp = side) -> Floats:
            moved = (value + move * step for value, move, step in zip(params, shift, steps, strict=True))
            return np.broadcast_to(family.law.support(*moved)[side], shape)

        gap = sign * (times - end(np.zeros(k)))
        parts = [np.log(gap)]
        if order:
            slope = (
                np.array([(end(-a) - end(a)) / (2 * h) for a, h in zip(axes, steps, strict=True)])
                * sign
                / gap
            )
            bend = [
                [
                    (end(a - b) + end(b - a) - end(a + b) - end(-a - b)) / (4 * g * h)
                    for b, g in zip(axes, steps, strict=True)
                ]
                for a, h in zip(axes, steps, strict=True)
            ]
            parts += [slope, np.array(bend) * sign / gap - slope[:, None] * slope]
        for whole, part in zip(total, parts, strict=True):
            whole += np.where(np.isfinite(part) & (gap < np.inf), part, 0.0)
    return total
