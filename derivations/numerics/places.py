"""A range mapped onto the real line, in doubles and for many rows at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from lawsmith.derivations.numerics.floats import Array


def placed(positions: Array, low: Any, high: Any) -> Array:
    """The points of (low, high) at these positions on the real line. An end may be finite in some rows."""
    with np.errstate(all="ignore"):
        if _is_mixed(low, high):
            return _by_kind_of_range(placed, positions, low, high)
        if np.isinf(low).all():
            return np.asarray(np.sinh(positions) if np.isinf(high).all() else high - np.exp(-positions))
        if np.isinf(high).all():
            return np.asarray(low + np.exp(positions))
        room = (high - low) * special.expit(-np.abs(positions))
        return np.asarray(np.where(positions < 0, low + room, high - room))


def positions_of(values: Array, low: Any, high: Any) -> Array:
    """The inverse of `placed`; nan outside the range."""
    with np.errstate(all="ignore"):
        if _is_mixed(low, high):
            return _by_kind_of_range(positions_of, values, low, high)
        below, above = np.isfinite(low).any(), np.isfinite(high).any()
        if not (below or above):
            return np.asarray(np.arcsinh(values))
        return np.asarray((np.log(values - low) if below else 0) - (np.log(high - values) if above else 0))


def _is_mixed(*ends: Any) -> bool:
    return any(np.isinf(end).any() and not np.isinf(end).all() for end in ends)


def _by_kind_of_range(function: Callable[..., Array], at: Array, low: Any, high: Any) -> Array:
    at, low, high = np.broadcast_arrays(at, low, high)
    found, kinds = np.empty(at.shape), np.isinf(low) + 2 * np.isinf(high)
    for rows in (kinds == kind for kind in np.unique(kinds)):
        found[rows] = function(at[rows], low[rows], high[rows])
    return found
