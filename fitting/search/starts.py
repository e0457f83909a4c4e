"""Starting points, made from the data and the parameters' typical ranges."""

from collections.abc import Mapping, Sequence

import numpy as np

from lawsmith.fitting.objective.laws import spread
from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.samples import Floats, Mask

# Generated families often fit best far outside the typical ranges, so these are widened in turn.
_WIDENINGS = np.array([1.0, 2.0, 3.0, 5.0])
_CANDIDATES_PER_START = 4


def scattered(objective: Objective, count: int) -> Floats:
    """`count` points of a low-discrepancy spread, each moved so that the law's median is the sample's."""
    centre, half = _typical(objective)
    total = count * _CANDIDATES_PER_START
    width = np.resize(_WIDENINGS, total)[:, None]
    z = np.clip(centre + half * width * (2 * spread(total, len(centre)) - 1), *objective.box)
    z = _centred(objective, z)
    value = objective.value(z)
    if not np.isfinite(value).any():
        z = np.clip(centre + 40 * (2 * spread(16 * total, len(centre)) - 1) ** 3, *objective.box)
        return z[np.argsort(objective.value(z))[:count]]
    if len(centre) == 1:
        return z[np.isfinite(value)]
    # The best of each width, since the widest points look poor at first and reach the remotest maxima.
    by_width = np.argsort(value.reshape(-1, len(_WIDENINGS)), axis=0)
    chosen = (by_width * len(_WIDENINGS) + np.arange(len(_WIDENINGS))).ravel()
    return np.asarray(z[chosen[np.isfinite(value[chosen])][:count]])


def at_submodels(objective: Objective) -> tuple[Floats, Mask]:
    """Points at which a generator does nothing or a sub-model arises, and the coordinates that hold so."""
    family = objective.family
    rows = [[values.get(name, np.nan) for name in family.names] for values in family.law.NEUTRAL]
    neutral = np.array(rows, dtype=float).reshape(-1, len(family.names))
    held = ~np.isnan(neutral)
    useful = held.any(axis=1) & ~held.all(axis=1)
    neutral, held = neutral[useful], held[useful]
    centre, _ = _typical(objective)
    # A neutral value may be an end of the domain, or a point where the formula reads 0 / 0.
    z = objective.links.inverse(np.clip(neutral, objective.links.low, objective.links.high))
    z = np.where(held, np.clip(z, -8, 8) + 1e-4, centre)
    return (_centred(objective, z, ~held.any(axis=0)) if len(z) and not held.any(axis=0).all() else z), held


def given(objective: Objective, starts: Sequence[Mapping[str, float]]) -> Floats:
    """Starts from values by name, which may leave parameters out or lie on an end of a domain."""
    names = objective.family.names
    usual = objective.parameters(_centred(objective, _typical(objective)[0][None]))[0]
    rows = [[start.get(name, value) for name, value in zip(names, usual, strict=True)] for start in starts]
    z = objective.coordinates(np.array(rows, dtype=float))
    return np.where(np.isinf(z), 12 * np.sign(z), z)


def _typical(objective: Objective) -> tuple[Floats, Floats]:
    """The middle and the half-width of the typical range of each coordinate."""
    low, high = objective.links.inverse(objective.family.typical.T)
    known = np.isfinite(low) & np.isfinite(high)
    known[[j for j in objective.family.thresholds if j is not None]] = False
    low, high = np.where(known, low, -1.5), np.where(known, high, 1.5)
    return (low + high) / 2, np.clip((high - low) / 2, 1.0, 2.0)


def _centred(objective: Objective, z: Floats, movable: Mask | None = None) -> Floats:
    """Each row with one coordinate moved, by bisection, until its median is the sample's."""
    count, k = z.shape
    movable = np.ones(k, dtype=bool) if movable is None else movable
    choices = np.flatnonzero(movable)
    if (flow := objective.units.shift or objective.units.stretch) is not None and (
        flow.moves & movable
    ).any():
        choices = np.concatenate([choices, np.resize(np.flatnonzero(flow.moves & movable), k + 1)])
    axis = np.eye(k)[np.resize(choices, -(-count // len(_WIDENINGS))).repeat(len(_WIDENINGS))[:count]]
    # With one parameter, one target would make every start the same.
    median = np.quantile(objective.landmarks, spread(count, 1) if k == 1 else 0.5)

    def moved(distance: Floats) -> Floats:
        return np.asarray(np.clip(z + axis * distance[:, None], *objective.box))

    def above(distance: Floats) -> Mask:
        with np.errstate(all="ignore"):
            return np.asarray(
                objective.family.law.cdf(median, *objective.arguments(moved(distance)))[:, 0] > 0.5
            )

    near = np.zeros(count)
    side, far = above(near), np.zeros(count)
    for distance in (4.0, -4.0, 16.0, -16.0, 100.0, -100.0):
        if (far == 0).any():
            far = np.where((far == 0) & (above(near + distance) != side), distance, far)
    for _ in range(9):
        middle = (near + far) / 2
        same = above(middle) == side
        near, far = np.where(same, middle, near), np.where(same, far, middle)
    return moved((near + far) / 2)
