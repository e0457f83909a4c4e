"""Starting points, made from the data and the parameters' typical ranges."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.objective.laws import finite_mass, spread
from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.samples import Floats, Mask
from lawsmith.fitting.search.newton import descend, minimise

#: Generated families often fit best far outside the typical ranges, so these are widened in turn.
_WIDENINGS = np.array([1.0, 2.0, 3.0, 5.0])
#: A value costs little beside a descent, so each start is the best of several candidates.
_CANDIDATES_PER_START = 4
#: If the data are impossible at every candidate, so many times as many are tried, out to this distance.
_RETRIES, _RETRY_REACH = 16, 40
#: A neutral value may be an end of the domain or read 0 / 0, so a start stays within this and is nudged.
_NEUTRAL_REACH, _NUDGE = 8, 1e-4
#: A given start on an end of its domain is put here, about 1e-5 inside it.
_GIVEN_REACH = 12
#: The distances from its typical value at which a parameter starts on the way to a limit.
_LIMIT_DEPTHS = np.array([6.0, 12.0, 24.0])
#: A sub-model's fit is only a start, so a few iterations and a loose tolerance do.
_ROUGH: dict[str, Any] = {"iterations": 8, "tolerance": 1e-2, "stall": 1e-2}
#: A regression has so many starts a parameter. One in so many scouts for the slopes, for so many iterations.
_REGRESSION_STARTS, _SCOUTS, _SCOUT_ITERATIONS = 6, 3, 10
#: On the links' scale: the typical half-width where a law gives none, and the range that any is kept in.
_USUAL_WIDTH, _WIDTHS = 1.5, (1.0, 2.0)
#: The moves that are tried for a bracket of the median, and how often it is then halved.
_BRACKETS, _BISECTIONS = (4.0, -4.0, 16.0, -16.0, 100.0, -100.0), 9
_FEW_COUNTS = 200


def starts_for(
    objective: Objective, effort: float, hints: Floats, common: Objective | None = None
) -> tuple[Floats, int]:
    """The starts, `hints` first, and how many scattered ones were asked for. `common` is as in `explore`."""
    k = len(objective.family.free)
    if common is None:
        # More parameters bring more maxima: the count grows with their square up to four, then in proportion.
        count = max(round(effort * (4 + 2 * k * min(k + 1, 5))), 4)
        z, held = _at_submodels(objective)
        if len(z):
            z = minimise(objective, z, objective.box, pinned=held, **_ROUGH).z
        return np.vstack([hints, z, _towards_limits(objective), _scattered(objective, count)]), count
    count = max(round(effort * _REGRESSION_STARTS * k), _REGRESSION_STARTS)
    with np.errstate(all="ignore"):
        z = objective.coordinates(common.parameters(_scattered(common, count)))
    z = z[np.isfinite(z).all(axis=1)]
    scouts = descend(objective, np.vstack([hints, z[::_SCOUTS]]), _SCOUT_ITERATIONS)
    # The covariates' effects depend little on the law's shape, so the other starts borrow the best slopes.
    rest = np.delete(z, np.s_[::_SCOUTS], axis=0)
    slopes = np.setdiff1d(np.arange(z.shape[1]), objective.intercepts)
    rest[:, slopes] = scouts.z[np.argmin(scouts.value), slopes]
    return np.vstack([scouts.z, rest]), count


def _scattered(objective: Objective, count: int) -> Floats:
    """`count` points of a low-discrepancy spread, each moved so that the law's median is the sample's."""
    centre, half = _typical(objective)
    total = count * _CANDIDATES_PER_START
    width = np.resize(_WIDENINGS, total)[:, None]
    z = np.clip(centre + half * width * (2 * spread(total, len(centre)) - 1), *objective.box)
    z = _centred(objective, z)
    value = objective.value(z)
    if not np.isfinite(value).any():
        z = np.clip(
            centre + _RETRY_REACH * (2 * spread(_RETRIES * total, len(centre)) - 1) ** 3, *objective.box
        )
        return z[np.argsort(objective.value(z))[:count]]
    if len(centre) == 1:
        return z[np.isfinite(value)]
    # The best of each width, since the widest points look poor at first and reach the remotest maxima.
    by_width = np.argsort(value.reshape(-1, len(_WIDENINGS)), axis=0)
    chosen = (by_width * len(_WIDENINGS) + np.arange(len(_WIDENINGS))).ravel()
    return np.asarray(z[chosen[np.isfinite(value[chosen])][:count]])


def _towards_limits(objective: Objective) -> Floats:
    """For each end of each domain, the best point near it, where a simpler law may lie."""
    centre, _ = _typical(objective)
    k, depths = len(centre), len(_LIMIT_DEPTHS)
    axes = np.repeat(np.eye(k), 2 * depths, axis=0)
    z = np.clip(
        centre + axes * np.resize([*_LIMIT_DEPTHS, *-_LIMIT_DEPTHS], len(axes))[:, None], *objective.box
    )
    if k > 1:
        # The median is matched by another parameter: one that sets the scale, if there is one.
        flow = objective.units.shift or objective.units.stretch
        scales = np.flatnonzero(flow.depends.any(axis=0)) if flow else ()
        order = [*reversed(scales), *reversed(range(k))]
        movers = [next(j for j in order if j != far) for far in axes.argmax(axis=1)]
        z = _matched(objective, z, np.eye(k)[movers])
    value = objective.value(z).reshape(-1, depths)
    best = np.arange(len(value)) * depths + value.argmin(axis=1)
    return np.asarray(z[best[np.isfinite(value.min(axis=1))]])


def _at_submodels(objective: Objective) -> tuple[Floats, Mask]:
    """Points at which a generator does nothing or a sub-model arises, and the coordinates that hold so."""
    family = objective.family
    rows = [[values.get(name, np.nan) for name in family.names] for values in family.law.NEUTRAL]
    neutral = np.array(rows, dtype=float).reshape(-1, len(family.names))
    held = ~np.isnan(neutral)
    useful = held.any(axis=1) & ~held.all(axis=1)
    neutral, held = neutral[useful], held[useful]
    centre, _ = _typical(objective)
    z = objective.links.inverse(np.clip(neutral, objective.links.low, objective.links.high))
    z = np.where(held, np.clip(z, -_NEUTRAL_REACH, _NEUTRAL_REACH) + _NUDGE, centre)
    return (_centred(objective, z, ~held.any(axis=0)) if len(z) and not held.any(axis=0).all() else z), held


def given(objective: Objective, starts: Sequence[Mapping[str, float]]) -> Floats:
    """Starts from values by name, which may leave parameters out or lie on an end of a domain."""
    names = objective.family.names
    usual = objective.parameters(_centred(objective, _typical(objective)[0][None]))[0]
    rows = [[start.get(name, value) for name, value in zip(names, usual, strict=True)] for start in starts]
    z = objective.coordinates(np.array(rows, dtype=float))
    return np.where(np.isinf(z), _GIVEN_REACH * np.sign(z), z)


def _typical(objective: Objective) -> tuple[Floats, Floats]:
    """The middle and the half-width of the typical range of each coordinate."""
    low, high = objective.links.inverse(objective.family.typical.T)
    known = np.isfinite(low) & np.isfinite(high)
    known[[j for j in objective.family.thresholds if j is not None]] = False
    low, high = np.where(known, low, -_USUAL_WIDTH), np.where(known, high, _USUAL_WIDTH)
    return (low + high) / 2, np.clip((high - low) / 2, *_WIDTHS)


def _centred(objective: Objective, z: Floats, movable: Mask | None = None) -> Floats:
    """Each row with one coordinate moved, by bisection, until its median is the sample's."""
    count, k = z.shape
    movable = np.ones(k, dtype=bool) if movable is None else movable
    choices = np.flatnonzero(movable)
    flow = objective.units.shift or objective.units.stretch
    if flow is not None and (scales := np.flatnonzero(flow.depends.any(axis=0) & movable)).size:
        choices = np.concatenate([choices, np.resize(scales, k + 1)])  # these move the median best
    axis = np.eye(k)[np.resize(choices, -(-count // len(_WIDENINGS))).repeat(len(_WIDENINGS))[:count]]
    return _matched(objective, z, axis)


def _cdf(objective: Objective, x: Any, params: list[Floats]) -> Any:
    """Small counts are summed, since the module's cdf would also follow each slow upper tail to its end."""
    law, low = objective.family.law, objective.family.fixed_support[0]
    if not (is_discrete(law) and np.max(x) - low < _FEW_COUNTS):
        return law.cdf(x, *params)
    counts = np.arange(low, np.max(x) + 1)
    return np.where(counts <= x, law.pdf(counts, *params), 0).sum(axis=-1, keepdims=True)


def _matched(objective: Objective, z: Floats, axis: Floats) -> Floats:
    count, k = z.shape
    # With one parameter, one target would make every start the same.
    law = objective.family.law
    median, level = np.quantile(objective.landmarks, spread(count, 1) if k == 1 else 0.5), 0.5
    if is_discrete(law) and k > 1:
        sample = objective.sample
        median = np.quantile(sample.x, 0.5, weights=sample.weights, method="inverted_cdf")
        level = float(np.clip(np.average(sample.x <= median, weights=sample.weights), 0.5, 0.95))

    def moved(distance: Floats) -> Floats:
        return np.asarray(np.clip(z + axis * distance[:, None], *objective.box))

    def above(distance: Floats) -> Mask:
        with np.errstate(all="ignore"):
            params = objective.arguments(moved(distance))
            cdf = _cdf(objective, median, params) / finite_mass(law, params)
        return np.asarray(cdf[:, 0] > level)

    near = np.zeros(count)
    side, far = above(near), np.zeros(count)
    for distance in _BRACKETS:
        if (far == 0).any():
            far = np.where((far == 0) & (above(near + distance) != side), distance, far)
    for _ in range(_BISECTIONS):
        middle = (near + far) / 2
        same = above(middle) == side
        near, far = np.where(same, middle, near), np.where(same, far, middle)
    return moved((near + far) / 2)
