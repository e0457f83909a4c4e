"""The profile log-likelihood of each parameter of a fit."""

from __future__ import annotations

import numpy as np

from lawsmith.fitting.inference.intervals import critical_value
from lawsmith.fitting.objective.laws import family_of
from lawsmith.fitting.objective.objectives import Objective, admitted
from lawsmith.fitting.samples import Floats, Sample
from lawsmith.fitting.search.newton import descend
from lawsmith.fitting.search.profiles import objective_to_profile
from lawsmith.reports.figures.charts import Chart, Layer, Panel, symbol
from lawsmith.reports.views.fits import Candidate

#: Each way, a profile takes at most this many steps, and this many Newton iterations at each.
_STEPS, _ITERATIONS = 26, 30
#: The first step, in standard errors and at most; later ones aim at this rise in the root of the deviance.
_FIRST_STEP, _LONGEST_FIRST, _RISE = 0.4, 0.2, 0.3
#: From one step to the next the length changes within these factors, and never exceeds this.
_GROWTH, _LONGEST_STEP = (0.5, 2.5), 0.8
#: A parameter whose values span more than this ratio gets a logarithmic axis.
_WIDE = 15
#: A profile is followed until it has fallen this far, or for this distance on the scale of the link.
_DEPTH, _REACH = 4.0, 9.0
#: A larger sample would make the figure cost more than the fit.
_LARGEST_SAMPLE = 20_000


def profile_chart(sample: Sample, candidate: Candidate) -> Chart:
    fit = candidate.fit
    if not (fit.usable and fit.free and fit.method == "mle" and sample.size <= _LARGEST_SAMPLE):
        return []
    family = family_of(candidate.module, fit.fixed)
    problem = objective_to_profile(family, admitted(family, sample))
    cut = -(critical_value(0.95) ** 2) / 2
    panels = []
    for name, (values, heights) in zip(fit.free, _profiles(problem, fit.theta[family.free]), strict=True):
        layers = [Layer("reference", values[[0, -1]], [cut, cut]), Layer("line", values, heights)]
        layers.append(Layer("star", [fit.params[name]], [0.0]))
        scale = "log" if values[0] > 0 and values[-1] > _WIDE * values[0] else "linear"
        limits = (-_DEPTH, max(float(heights.max()), 0.0) + 0.3)
        label = r"$\ell_{\mathrm{p}} - \hat\ell$"
        panels.append(Panel(symbol(candidate.model[name]), label, layers, xscale=scale, ylim=limits))
    return panels


def _profiles(problem: Objective, estimate: Floats) -> list[tuple[Floats, Floats]]:
    """Each parameter's values, in order, with the profile's height above the fit. All walk in step."""
    k = len(estimate)
    axis, side = np.tile(np.arange(k), 2), np.repeat([-1.0, 1.0], k)
    own = np.eye(k, dtype=bool)[axis]
    start = np.repeat(problem.coordinates(estimate[None]), 2 * k, axis=0)
    top = descend(problem, start, 0)
    with np.errstate(all="ignore"):
        step = np.fmin(
            _FIRST_STEP / np.sqrt(np.abs(top.hessian[np.arange(2 * k), axis, axis])), _LONGEST_FIRST
        )
    z, drift, root = top.z.copy(), own * side[:, None], np.zeros(2 * k)
    found = [[(float(value), 0.0)] for value in estimate]
    rows = np.flatnonzero(np.isfinite(top.value))
    for _ in range(_STEPS):
        if not rows.size:
            break
        along = np.clip(z[rows] + drift[rows] * step[rows, None], *problem.box)
        across = np.where(own[rows], along, z[rows])
        starts = np.where((problem.value(along) <= problem.value(across))[:, None], along, across)
        ends = descend(problem, starts, _ITERATIONS, pinned=own[rows])
        fall = ends.value - top.value[rows]
        with np.errstate(all="ignore"):
            values, reached = problem.parameters(ends.z)[own[rows]], np.sqrt(2 * np.maximum(fall, 0))
            drift[rows] = (ends.z - z[rows]) / step[rows, None]
            # Even steps in the root of the deviance give a smooth curve.
            growth = np.clip(_RISE / np.abs(reached - root[rows]), *_GROWTH)
        for row, value, depth in zip(rows, values, fall, strict=True):
            found[axis[row]] += [(float(value), -float(depth))] if np.isfinite(value + depth) else []
        z[rows], root[rows], step[rows] = ends.z, reached, np.minimum(step[rows] * growth, _LONGEST_STEP)
        rows = rows[(fall < _DEPTH) & (np.abs(ends.z - start[rows])[own[rows]] < _REACH)]
    tables = [np.array(sorted(points)) for points in found]
    return [(table[:, 0], table[:, 1]) for table in tables]
