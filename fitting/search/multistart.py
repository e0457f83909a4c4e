"""The global search: many starts race, and the promising ones are followed to their ends."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lawsmith.fitting.objective.objectives import Objective
from lawsmith.fitting.samples import Floats, Indices, Mask
from lawsmith.fitting.search.barriers import slid, touching
from lawsmith.fitting.search.diagnosis import Status, headings, loose, sound, spikes, statuses
from lawsmith.fitting.search.newton import Descent, minimise, newton_step
from lawsmith.fitting.search.starts import at_submodels, scattered

# The share of the starts that takes part in each round, and its iterations.
_ROUNDS = ((1.0, 20), (0.4, 25), (0.15, 50), (0.05, 120))
# The race runs on this many weighted points; only its winners meet a large sample.
_RACE_POINTS = 256
_BRIDGE_POINTS = 8192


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


def explore(objective: Objective, effort: float = 1.0, hints: Floats | None = None) -> list[Peak]:
    """The distinct ends found, best first. `hints` are further starts, which are never dropped early.

    With no `effort` they are the only starts, unless they lead nowhere.
    """
    if not effort and hints is not None:
        ends = minimise(objective, hints, objective.box, iterations=150, flat=objective.flat)
        return peaks(objective, slid(objective, ends)) or explore(objective)
    k = len(objective.family.free)
    count = max(round(effort * (4 + 2 * k * min(k + 1, 5))), 4)
    small = objective.thinned(_RACE_POINTS)
    starts = scattered(small, count)
    plain, held = at_submodels(small)
    if len(plain):
        simpler = minimise(small, plain, small.box, pinned=held, iterations=8, tolerance=1e-2, stall=1e-2)
        starts = np.vstack([simpler.z, starts])
    hints = np.empty((0, k)) if hints is None else hints[np.isfinite(hints).all(axis=1)]
    ends = _race(small, np.vstack([hints, starts]), count, protected=len(hints))
    for size, iterations, leaders in ((_BRIDGE_POINTS, 60, 4), (objective.criterion.size, 0, 2)):
        if len(ends) and objective.criterion.size > small.criterion.size:
            small = objective.thinned(size)
            iterations = iterations or int(np.clip(8e6 / size / leaders, 6, 100))
            ends = _advance(small, ends.take(_leaders(small, ends, leaders)), iterations, radius=1.0)
    return peaks(objective, slid(objective, ends))


def peaks(objective: Objective, ends: Descent) -> list[Peak]:
    """The distinct ends of some descents, classified, best first."""
    ends = ends.take(np.isfinite(ends.value))
    if not len(ends):
        return []
    ends = ends.take(np.argsort(ends.value, kind="stable"))
    spike = spikes(objective, ends)
    kinds = statuses(ends, objective.box, objective.flat, ~np.isnan(spike), touching(objective, ends))
    heading, slack = headings(ends, objective.box, objective.flat), loose(ends, objective.box, objective.flat)
    z = ends.z
    found: list[Peak] = []
    for i, status in enumerate(kinds):
        value, regular = float(ends.value[i]), bool(ends.regular[i])
        if any(p.status == status and p.regular >= regular and value - p.value < 1e-4 for p in found):
            continue
        # Of mirror images, and of points along a level ridge, the one with the mildest values is shown.
        equal = (abs(ends.value - value) < 1e-6) & (ends.regular == regular) & (np.array(kinds) == status)
        j = np.flatnonzero(equal)[np.abs(z[equal]).sum(axis=1).argmin()]
        settled = bool(ends.finished[equal].any()) and not _halted(objective, ends, j)
        top = z[j] + newton_step(ends.take(np.array([j])), objective.flat)[0] if regular else z[j]
        found.append(
            Peak(status, top, value, ends.hessian[j], regular, settled, heading[j], slack[j], float(spike[j]))
        )
    return found


def _halted(objective: Objective, ends: Descent, row: int) -> bool:
    """Whether a row was stopped by the range of floating point while it was still gaining."""
    blocked = (ends.z[row] <= objective.box[0]) | (ends.z[row] >= objective.box[1])
    return bool((abs(ends.gradient[row, blocked]) > 1e-3).any())


def polished(objective: Objective, peak: Peak) -> Peak:
    """A regular peak brought to rounding error by one more Newton step, with the Hessian taken afresh."""
    here = minimise(objective, peak.z[None], iterations=0, flat=objective.flat)
    if not here.regular[0]:
        return peak
    return replace(peak, z=peak.z + newton_step(here, objective.flat)[0], hessian=here.hessian[0])


def choose(found: Sequence[Peak], margin: float) -> Peak:
    """The best regular maximum, unless a boundary beats it by more than `margin`; a spike comes last.

    A level ridge is no more an estimate than a boundary is, and gets no advantage.
    """
    finite = [peak for peak in found if peak.status in ("interior", "boundary")]
    if not finite:
        return next((peak for peak in found if peak.status == "unbounded"), found[0])
    regular = (peak for peak in finite if peak.regular and peak.value - finite[0].value <= margin)
    return next(regular, finite[0])


def _race(objective: Objective, starts: Floats, count: int, protected: int) -> Descent:
    running = minimise(objective, starts, objective.box, iterations=_ROUNDS[0][1], flat=objective.flat)
    favoured = np.arange(len(starts)) < protected
    ended = running.take(np.zeros(0, dtype=np.intp))
    for share, iterations in _ROUNDS[1:]:
        ended = ended.join(running.take(running.finished))
        running, favoured = running.take(~running.finished), favoured[~running.finished]
        if not len(running):
            break
        chosen = np.union1d(
            _leaders(objective, running, max(round(share * count), 3)), np.flatnonzero(favoured)
        )
        running, favoured = _advance(objective, running.take(chosen), iterations), favoured[chosen]
    ended = ended.join(running)
    ended = ended.take(np.isfinite(ended.value))
    return ended.take(sound(objective, ended) | ~np.isnan(spikes(objective, ended))) if len(ended) else ended


def _advance(objective: Objective, rows: Descent, iterations: int, radius: float | None = None) -> Descent:
    reach = np.maximum(rows.radius, 1e-3) if radius is None else radius
    return minimise(
        objective, rows.z, objective.box, iterations=iterations, flat=objective.flat, radius=reach
    )


def _leaders(objective: Objective, rows: Descent, count: int) -> Indices:
    """The best rows, a regular one among them, with spikes and near copies of a better row at the back."""
    order = np.argsort(rows.value, kind="stable")
    rows = rows.take(order)
    spiked = ~np.isnan(spikes(objective, rows))
    marks = objective.landmarks[np.linspace(0, len(objective.landmarks) - 1, 9).astype(np.intp)]
    with np.errstate(all="ignore"):
        shapes = objective.family.law.logpdf(marks, *objective.arguments(rows.z))
        copies = np.array(
            [(np.abs(shapes[:i] - shape).max(axis=1) < 0.02).sum() for i, shape in enumerate(shapes)]
        )
    penalty = np.where(spiked, np.cumsum(spiked) - 1, copies)
    if rows.regular.any():
        penalty[np.argmax(rows.regular)] = -1
    ranked = np.argsort(penalty, kind="stable")
    return order[ranked[~(rows.finished & (penalty > 0))[ranked]][:count]]
