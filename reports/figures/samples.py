"""A sample beside the laws fitted to it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.fitting.inference.descriptive import KaplanMeier, kaplan_meier, ttt
from lawsmith.fitting.inference.predictions import parameters_of
from lawsmith.fitting.samples import Floats, Sample
from lawsmith.reports.figures.charts import MOST_POINTS, Chart, Layer, Panel, plain
from lawsmith.reports.views.fits import Candidate

_DIAGONAL = Layer("reference", [0, 1], [0, 1])
#: Bins follow the cube root of the sample size, within these limits.
_BINS = (5, 40)
#: A TTT curve with fewer points than this has each one marked; a fitted curve is drawn through this many.
_MARKED, _GRID = 80, 300
#: The draws that place a posterior's curve.
_DRAWS = 400
#: Times that span more than this many medians get a logarithmic axis.
_WIDE = 100.0


def empirical(sample: Sample) -> KaplanMeier | None:
    """Of a complete sample too. None where times are known only from above or within intervals."""
    try:
        curve = kaplan_meier(sample)
    except DataError:
        return None
    return curve if len(curve.times) else None


def ttt_chart(sample: Sample) -> Chart:
    try:
        share, curve = ttt(sample)
    except DataError:
        return []
    layer = Layer("marked" if len(share) < _MARKED else "line", _thinned(share), _thinned(curve))
    return [Panel("share of failures", "scaled total time on test", [_DIAGONAL, layer])]


def time_grid(sample: Sample, points: int) -> tuple[Floats, bool]:
    """Times at which to draw a curve, and whether they need a logarithmic axis."""
    low, high = float(sample.x.min()), float(sample.x.max())
    if low > 0 and high > _WIDE * np.median(sample.x):
        return np.geomspace(low, high, points), True
    start, _, end = _range(low, high)
    return np.linspace(start, end, points + 1)[1:], False


def _range(low: float, high: float) -> tuple[float, float, float]:
    """Where the curves start, where the histogram does, and where the curves end."""
    margin = 0.05 * (high - low) or 0.5 * abs(high) or 1.0
    start = 0.0 if 0 < low < 0.3 * high else low - margin
    return start, max(start, low - margin), high + margin


def empirical_steps(sample: Sample, start: float, survival: bool = False) -> list[Layer]:
    if not (seen := empirical(sample)):
        return []
    edges = np.concatenate([[start], _thinned(seen.times), [sample.x.max()]])
    heights = np.append(1.0, _thinned(seen.survival))
    return [
        Layer(
            "steps",
            edges,
            heights if survival else 1 - heights,
            "empirical" if sample.complete else "Kaplan–Meier",
        )
    ]


def fitted_chart(sample: Sample, candidates: Sequence[Candidate]) -> Chart:
    """Densities over the histogram, and cdfs over the empirical one."""
    (grid, wide), low, high = time_grid(sample, _GRID), float(sample.x.min()), float(sample.x.max())
    densities, cdfs = (_curves(candidates, function, grid) for function in ("pdf", "cdf"))
    heights = np.concatenate([np.asarray(layer.y) for layer in densities])
    heights = heights[np.isfinite(heights)]
    # A pole at an end would flatten the rest of the curve.
    top = min(heights.max(initial=0), 1.5 * np.quantile(np.append(heights, 0), 0.98))
    if sample.complete and low < high:
        count = int(np.clip(2 * sample.n ** (1 / 3) + 2, *_BINS))
        spaced, first = (np.geomspace, low) if wide else (np.linspace, _range(low, high)[1])
        edges = spaced(first, high, count + 1)
        bars = np.histogram(sample.x, edges, weights=sample.count)[0] / sample.n / np.diff(edges)
        densities.insert(0, Layer("bars", edges, bars))
        top = max(min(heights.max(initial=0), 2 * bars.max()), bars.max())
    cdfs[:0] = empirical_steps(sample, grid[0])
    scale = "log" if wide else "linear"
    limits = (0.0, 1.06 * float(top)) if top > 0 and not wide else None
    return [
        Panel("$x$", "density", densities, xscale=scale, yscale=scale, ylim=limits),
        Panel("$x$", "distribution function", cdfs, xscale=scale, ylim=(0, 1.02)),
    ]


def probability_chart(sample: Sample, candidates: Sequence[Candidate]) -> Chart:
    """The P-P and the Q-Q plot."""
    seen = empirical(sample)
    if seen is None:
        return []
    # The middles of the jumps, which for a complete sample are (i - 1/2)/n.
    cdf = 1 - seen.survival
    times, positions = _thinned(seen.times), _thinned((cdf + np.append(0.0, cdf[:-1])) / 2)
    levels = [Layer("dots", positions, t.y, t.label, t.series) for t in _curves(candidates, "cdf", times)]
    quantiles = [Layer("dots", t.y, times, t.label, t.series) for t in _curves(candidates, "ppf", positions)]
    ends = times[[0, -1]]
    scale = "log" if ends[0] > 0 and ends[1] > _WIDE * np.median(times) else "linear"
    line = Layer("reference", ends, ends)
    return [
        Panel("observed probability", "fitted probability", [_DIAGONAL, *levels], "P–P"),
        Panel("fitted quantile", "observed time", [line, *quantiles], "Q–Q", scale, scale),
    ]


def label_of(candidate: Candidate) -> str:
    fit = candidate.fit
    return fit.model if fit.method == "mle" else f"{fit.model} ({fit.method.upper()})"


def _curves(candidates: Sequence[Candidate], function: str, at: Floats) -> list[Layer]:
    return [
        Layer("line", at, _fitted(each, function, at), plain(label_of(each)), place)
        for place, each in enumerate(candidates)
    ]


def _fitted(candidate: Candidate, function: str, at: Floats) -> Floats:
    """Of a posterior, the median over its draws: the law at its means need not be one that fits."""
    law, fit, known = candidate.module, candidate.fit, candidate.assessment.uncertainty
    if not (fit.posterior and known):
        return np.asarray(getattr(law, function)(at, *fit.theta))
    parameters = parameters_of(law, fit)
    return known.band(lambda rows: getattr(law, function)(at, *parameters(rows)), "positive", _DRAWS).median


def _thinned(values: Floats) -> Floats:
    return values.take(np.unique(np.linspace(0, len(values) - 1, MOST_POINTS).round().astype(int)))
