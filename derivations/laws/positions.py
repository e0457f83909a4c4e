"""Places in a model's support as positions on the real line, in doubles and for many points at once."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics import places
from lawsmith.derivations.numerics.floats import Array, evaluated

#: The search for a quantile covers positions within this distance of zero, where exp(position) and its
#: square are still doubles.
_REACH = 300.0


def placed(positions: Array, support: Sequence[Expr], values: Mapping[Expr, Any]) -> Array:
    """The points of the support at these positions on the real line; `probing.place` for arrays."""
    return places.placed(positions, *(evaluated(end, values) for end in support))


def positions_of(model: Model, values: Mapping[Expr, Any], levels: Array, halvings: int = 30) -> Array:
    """The positions of the model's quantiles, by bisection. Levels are shares of the finite mass."""
    levels = levels * evaluated(model.mass, values)
    shape = np.broadcast_shapes(levels.shape, *(np.shape(value) for value in values.values()))
    position, step = np.zeros(shape), _REACH / 2
    for _ in range(halvings):
        below = evaluated(model.cdf, {**values, x: placed(position, model.support, values)})
        # Where the cdf overflows to nan, the way back is towards the centre.
        position = position + step * np.where(np.isnan(below), -np.sign(position), np.sign(levels - below))
        step /= 2
    return position
