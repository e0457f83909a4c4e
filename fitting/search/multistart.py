"""The global search: many starts race, and the promising ones are followed to their ends."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lawsmith.fitting.objective.laws import has_corners
from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.samples import Floats, Indices, Mask
from lawsmith.fitting.search.barriers import slid
from lawsmith.fitting.search.corners import settled_at_corners
from lawsmith.fitting.search.diagnosis import GAINING, STATUSES, Status, diagnose, sound, spikes
from lawsmith.fitting.search.newton import Descent, descend, minimise, newton_step
from lawsmith.fitting.search.starts import starts_for


@dataclass(frozen=True)
class _Schedule:
    """How long a search follows how many of its starts."""

    #: For each round of the race: the share of the starts that takes part, and its iterations.
    rounds: tuple[tuple[float, int], ...]
    #: The winners meet a large sample in two stages, each with its rows and its least and most iterations.
    stages: tuple[tuple[int, int, int], ...]


_PLAIN = _Schedule(((1.0, 20), (0.4, 25), (0.15, 50), (0.05, 120)), ((4, 60, 60), (2, 6, 100)))
#: A subsample stands for the data less well than merged points do, and slopes lengthen a ridge.
_WITH_COVARIATES = _Schedule(((1.0, 20), (0.3, 50), (0.1, 200)), ((4, 150, 150), (2, 25, 150)))
#: The fewest rows in a round; the weighted points of the race and of the first stage; the points that a stage
#: may evaluate, over all its rows and iterations.
_FEWEST, _RACE_POINTS, _BRIDGE_POINTS, _BUDGET = 3, 256, 8192, 8e6
#: The iterations of a descent that has no race behind it.
LONE_ITERATIONS = 150
#: A row whose trust region has collapsed starts the next round with this one.
_LEAST_RADIUS = 1e-3
#: The shares of the way out at which a ridge is tried again, if rounding spoilt its end, and the iterations.
_RETREATS, _RETREAT_ITERATIONS = (0.7, 0.5, 0.3, 0.15), 40
#: Ends closer in value than the first are one peak; closer than the second, either may be shown.
SAME_PEAK, _SAME_VALUE = 1e-4, 1e-6
#: Rows whose log densities are this close at this many times are taken for copies of one law.
_SAME_LAW, _MARKS = 0.02, 9


@dataclass(frozen=True, eq=False)
class Peak:
    """The end of one descent, in the objective's coordinates."""

    status: Status
    z: Floats
    value: float
    hessian: Floats
    regular: bool
    settled: bool
    """Whether the descent had stopped gaining."""
    heading: Floats
    loose: Mask
    spike: float
    corner: bool = False
    """A maximum at which the likelihood has no derivatives."""


def explore(
    objective: Objective, effort: float = 1.0, hints: Floats | None = None, common: Objective | None = None
) -> list[Peak]:
    """The distinct ends found, best first. `hints` are further starts, which get a longer trial.

    With no `effort` they are the only starts, unless they lead nowhere.
    A regression gives `common`, its objective without covariates, on which starts are cheap to choose.
    """
    if not effort and hints is not None:
        ends = descend(objective, hints, LONE_ITERATIONS)
        return _peaks(objective, ends) or explore(objective)
    small, size = objective.thinned(_RACE_POINTS), objective.criterion.size
    hints = np.empty((0, len(objective.names))) if hints is None else hints[np.isfinite(hints).all(axis=1)]
    starts, count = starts_for(small, effort, hints, common and common.thinned(_RACE_POINTS))
    schedule, protected = (_WITH_COVARIATES, 0) if objective.design else (_PLAIN, len(hints))
    ends = _race(small, starts, schedule, count, protected)
    for points, (leaders, least, most) in zip((_BRIDGE_POINTS, size), schedule.stages, strict=True):
        if len(ends) and size > small.criterion.size:
            small = objective.thinned(points)
            iterations = int(np.clip(_BUDGET / points / leaders, least, most))
            ends = descend(small, ends.z[_leaders(small, ends, leaders)], iterations)
    return _peaks(objective, ends)


def _peaks(objective: Objective, ends: Descent) -> list[Peak]:
    """The distinct ends of some descents, classified, best first."""
    ends = settled_at_corners(objective, slid(objective, ends))
    ends = ends.take(np.isfinite(ends.value))
    if not len(ends):
        return []
    ends = ends.take(np.argsort(ends.value, kind="stable"))
    kinds, heading, loose, spike = diagnose(objective, ends)
    # The range of floating point stopped these rows while they were still gaining.
    blocked = (ends.z <= objective.box[0]) | (ends.z >= objective.box[1])
    halted = (blocked & (abs(ends.gradient) > GAINING)).any(axis=1)
    found: list[Peak] = []
    for i, kind in enumerate(kinds):
        status, value = STATUSES[kind], float(ends.value[i])
        regular = bool(ends.regular[i]) and status != "unbounded"
        if any(p.status == status and p.regular >= regular and value - p.value < SAME_PEAK for p in found):
            continue
        # Of mirror images, and of points along a level ridge, the one with the mildest values is shown.
        equal = (abs(ends.value - value) < _SAME_VALUE) & (ends.regular == ends.regular[i]) & (kinds == kind)
        j = np.flatnonzero(equal)[np.abs(ends.z[equal]).sum(axis=1).argmin()]
        settled = bool(ends.finished[equal].any() and not halted[j])
        z = ends.z[j] + newton_step(ends.take(np.array([j])), objective.flat)[0] if regular else ends.z[j]
        corner = (
            has_corners(objective.family.law)
            and status == "interior"
            and not (regular or loose[equal].any(axis=1).all())
        )
        found.append(
            Peak(status, z, value, ends.hessian[j], regular, settled, heading[j], loose[j], spike[j], corner)
        )
    return found


def polished(objective: Objective, peak: Peak) -> Peak:
    """A regular peak brought to rounding error by one more Newton step, with the Hessian taken afresh."""
    here = minimise(objective, peak.z[None], iterations=0, flat=objective.flat)
    if not here.regular[0]:
        return peak
    return replace(peak, z=peak.z + newton_step(here, objective.flat)[0], hessian=here.hessian[0])


def choose(found: Sequence[Peak], margin: float, ceiling: float = np.inf) -> Peak:
    """The best regular maximum, unless a boundary beats it by more than `margin`; a spike comes last.

    A level ridge is no more an estimate than a boundary is, and gets no advantage. `ceiling` is the value of
    a simpler law within the family, and nothing worse than that is chosen over what is better.
    """
    within = [peak for peak in found if peak.value < ceiling + SAME_PEAK and peak.status != "unbounded"]
    finite = [peak for peak in within or found if peak.status in ("interior", "boundary")]
    if not finite:
        return next((peak for peak in found if peak.status == "unbounded"), found[0])
    regular = (
        peak for peak in finite if (peak.regular or peak.corner) and peak.value - finite[0].value <= margin
    )
    return next(regular, finite[0])


def _race(objective: Objective, starts: Floats, schedule: _Schedule, count: int, protected: int) -> Descent:
    (_, iterations), *later = schedule.rounds
    running = descend(objective, starts, iterations)
    favoured = np.arange(len(starts)) < protected
    ended = running.take(np.zeros(0, dtype=np.intp))
    for share, iterations in later:
        ended = ended.join(running.take(running.finished))
        running, favoured = running.take(~running.finished), favoured[~running.finished]
        if not len(running):
            break
        leaders = _leaders(objective, running, max(round(share * count), _FEWEST))
        chosen = np.union1d(leaders, np.flatnonzero(favoured))
        radius = np.maximum(running.radius[chosen], _LEAST_RADIUS)
        running, favoured = descend(objective, running.z[chosen], iterations, radius=radius), favoured[chosen]
    ended = ended.join(running)
    ended = ended.take(np.isfinite(ended.value))
    return _without_noise(objective, ended) if len(ended) else ended


def _without_noise(objective: Objective, ends: Descent) -> Descent:
    """The rows whose values can be trusted. The best of the others go back along their ridges."""
    trusted = sound(objective, ends) | ~np.isnan(spikes(objective, ends))
    kept, lost = ends.take(trusted), ends.take(~trusted)
    lost = lost.take(np.argsort(lost.value)[:_FEWEST])
    z = lost.z[lost.value < kept.value.min(initial=np.inf) - SAME_PEAK]
    for share in _RETREATS if len(z) else ():
        farthest = np.abs(z) == np.abs(z).max(axis=1, keepdims=True)
        back = descend(objective, share * z, _RETREAT_ITERATIONS, pinned=farthest)
        good = np.isfinite(back.value) & sound(objective, back)
        # Held as it is, a row may look like a maximum.
        kept, z = kept.join(replace(back, regular=np.zeros_like(good)).take(good)), z[~good]
        if not len(z):
            break
    return kept


def _leaders(objective: Objective, rows: Descent, count: int) -> Indices:
    """The best rows, a regular one among them, with spikes and near copies of a better row at the back."""
    order = np.argsort(rows.value, kind="stable")
    rows = rows.take(order)
    spiked = ~np.isnan(spikes(objective, rows))
    times = objective.sample.x if objective.design else objective.landmarks
    marks = np.linspace(0, len(times) - 1, _MARKS).astype(np.intp)
    with np.errstate(all="ignore"):
        shapes = objective.family.law.logpdf(times[marks], *objective.arguments(rows.z, marks))
        copies = [(np.abs(shapes[:i] - own).max(axis=1) < _SAME_LAW).sum() for i, own in enumerate(shapes)]
    penalty = np.where(spiked, np.cumsum(spiked) - 1, copies)
    if (sound_maximum := rows.regular & ~spiked).any():
        penalty[np.argmax(sound_maximum)] = -1
    ranked = np.argsort(penalty, kind="stable")
    return order[ranked[~(rows.finished & (penalty > 0))[ranked]][:count]]
