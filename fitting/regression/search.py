"""The search for a regression's maximum, from the fit without covariates and from scattered shapes."""

from dataclasses import replace

import numpy as np

from lawsmith.fitting.regression.coordinates import Coordinates
from lawsmith.fitting.regression.likelihood import Likelihood
from lawsmith.fitting.samples import Floats, Mask
from lawsmith.fitting.search.diagnosis import headings, loose, statuses
from lawsmith.fitting.search.multistart import Peak
from lawsmith.fitting.search.newton import Descent, minimise, newton_step

# The race runs on at most this many failures, and as many survivors.
_RACE_POINTS = 600


def explore(coordinates: Coordinates, near: Floats, scattered: Floats) -> list[Peak]:
    """The distinct ends found, best first. The starts are values (B, k) of the parameters."""
    full, flat, box = coordinates.likelihood, coordinates.redundancy[0], coordinates.box
    small = _thinned(full)

    def descend(likelihood: Likelihood, z: Floats, iterations: int) -> Descent:
        return minimise(likelihood, z[np.isfinite(z).all(axis=1)], box, iterations=iterations, flat=flat)

    first = descend(small, coordinates.level(np.vstack([near, scattered[::3]])), 25)
    # The covariates' effects depend little on the law's shape, so the other starts borrow the best ones.
    starts = coordinates.level(np.delete(scattered, np.s_[::3], axis=0))
    slopes = np.setdiff1d(np.arange(starts.shape[1]), coordinates.intercepts)
    starts[:, slopes] = first.z[np.argmin(first.value), slopes]
    ends = first.join(descend(small, starts, 25))
    for count, iterations in ((max(len(ends) // 3, 3), 50), (max(len(ends) // 10, 3), 200)):
        done = _settled(ends)
        running, ends = _best(ends.take(~done), count), ends.take(done)
        if len(running):
            ends = ends.join(descend(small, running.z, iterations))
    if small is not full and np.isfinite(ends.value).any():
        ends = _best(ends, len(ends))
        ends = ends.take(np.diff(ends.value, prepend=-np.inf) > 1e-3)
        chosen = np.vstack([_best(ends, 2).z, _best(ends.take(ends.regular), 2).z])
        ends = descend(full, np.unique(chosen, axis=0), int(np.clip(3e6 / full.sample.n, 25, 150)))
    ends = _best(ends, len(ends))
    if any(full.family.moving_ends) and (walled := _edges(full, ends)[1]).any():
        z = ends.z[walled][:3]
        for fence in (0.1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-9):
            z = descend(replace(full, fence=fence), z, 60).z
        ends = ends.take(~walled).join(descend(full, z, 8))
    return _peaks(coordinates, _best(ends, len(ends)))


def _settled(ends: Descent) -> Mask:
    """A descent can also stop in a narrow bend, with its slope still steep."""
    return np.asarray(ends.regular | (ends.finished & (np.abs(ends.gradient).max(axis=1) < 1)))


def _best(ends: Descent, count: int) -> Descent:
    return ends.take(np.argsort(ends.value, kind="stable")[: min(count, np.isfinite(ends.value).sum())])


def _thinned(likelihood: Likelihood) -> Likelihood:
    sample = likelihood.sample
    if sample.n <= 2 * _RACE_POINTS:
        return likelihood
    order = np.random.default_rng(0).permutation(sample.n)
    groups = [order[sample.is_right[order] == alive] for alive in (False, True)]
    kept = [group[:_RACE_POINTS] for group in groups]
    weights = [
        np.full(len(some), len(group) / max(len(some), 1)) for some, group in zip(kept, groups, strict=True)
    ]
    return likelihood.take(np.concatenate(kept), np.concatenate(weights))


def _peaks(coordinates: Coordinates, ends: Descent) -> list[Peak]:
    if not len(ends):
        return []
    flat = coordinates.redundancy[0]
    spike, walled = _edges(coordinates.likelihood, ends)
    ranged, anywhere = coordinates.ranged(ends), np.array([[-np.inf], [np.inf]])
    blocked = (ends.z <= coordinates.box[0]) | (ends.z >= coordinates.box[1])
    kinds = statuses(ranged, anywhere, flat, ~np.isnan(spike), walled | blocked.any(axis=1))
    if "unbounded" in kinds:  # a descent that is still gaining is then on its way to the spike
        kinds = [
            "failed" if kind == "boundary" and not done else kind
            for kind, done in zip(kinds, _settled(ends) | walled, strict=True)
        ]
    heading = np.where(blocked, np.sign(ends.z), headings(ranged, anywhere, flat))
    slack = loose(ranged, anywhere, flat)
    z = ends.z.copy()
    z[ends.regular] += newton_step(ends.take(ends.regular), flat)
    found: list[Peak] = []
    for i, status in enumerate(kinds):
        value, regular, settled = float(ends.value[i]), bool(ends.regular[i]), bool(ends.finished[i])
        if not any(p.status == status and p.regular >= regular and value - p.value < 1e-4 for p in found):
            found.append(
                Peak(status, z[i], value, ends.hessian[i], regular, settled, heading[i], slack[i], spike[i])
            )
    return found


def _edges(likelihood: Likelihood, ends: Descent) -> tuple[Floats, Mask]:
    """For each end: the time on which a density collapses, or nan; whether a support meets the data."""
    sample, family = likelihood.sample, likelihood.family
    x, (low, high) = sample.x, family.fixed_support
    step = 1e-3 * np.minimum(np.ptp(x) or max(abs(x[0]), 1.0), np.minimum(x - low, high - x))
    spike, walled = np.full(len(ends), np.nan), np.zeros(len(ends), dtype=bool)
    with np.errstate(all="ignore"):
        for i in np.flatnonzero(~ends.regular):
            params = [p[0] for p in likelihood.parameters(ends.z[[i]])]
            at, left, right = (family.law.logpdf(x + shift * step, *params) for shift in (0, -1, 1))
            prominence = np.where(sample.is_exact, np.nan_to_num(at - np.fmax(left, right)), 0.0)
            if prominence.max() > 1:
                spike[i] = x[np.argmax(prominence)]
            start, end = family.law.support(*params)
            gap = np.minimum(sample.upper - start, end - sample.lower)
            walled[i] = any(family.moving_ends) and (gap < step / 100).any()
    return spike, walled
