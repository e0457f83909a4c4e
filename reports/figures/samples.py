"""A sample beside the laws fitted to it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.fitting.inference.descriptive import KaplanMeier, kaplan_meier, ttt
from lawsmith.fitting.samples import Floats, Sample
from lawsmith.reports.figures.charts import MOST_POINTS, Chart, Layer, Panel, plain
from lawsmith.reports.views.fits import Candidate

_DIAGONAL = Layer("reference", [0, 1], [0, 1])
#: Bins follow the cube root of the sample size, within these limits.
_BINS = (5, 40)
#: A TTT curve with fewer points than this has each one marked; a fitted curve is drawn through this many.
_MARKED, _GRID = 80, 300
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


def fitted_chart(sample: Sample, candidates: Sequence[Candidate]) -> Chart:
    """Densities over the histogram, and cdfs over the empirical one."""
    low, high = float(sample.x.min()), float(sample.x.max())
    wide = low > 0 and high > _WIDE * np.median(sample.x)
    margin = 0.05 * (high - low) or 0.5 * abs(high) or 1.0
    start = 0.0 if 0 < low < 0.3 * high else low - margin
    grid = np.geomspace(low, high, _GRID) if wide else np.linspace(start, high + margin, _GRID + 1)[1:]
    densities, cdfs = (_curves(candidates, function, grid) for function in ("pdf", "cdf"))
    heights = np.concatenate([np.asarray(layer.y) for layer in densities])
    heights = heights[np.isfinite(heights)]
    # A pole at an end would flatten the rest of the curve.
    top = min(heights.max(initial=0), 1.5 * np.quantile(np.append(heights, 0), 0.98))
    if sample.complete and low < high:
        count = int(np.clip(2 * sample.n ** (1 / 3) + 2, *_BINS))
        spaced, first = (np.geomspace, low) if wide else (np.linspace, max(start, low - margin))
        edges = spaced(first, high, count + 1)
        bars = np.histogram(sample.x, edges, weights=sample.count)[0] / sample.n / np.diff(edges)
        densities.insert(0, Layer("bars", edges, bars))
        top = max(min(heights.max(initial=0), 2 * bars.max()), bars.max())
    if seen := empirical(sample):
        edges = np.concatenate([grid[:1], _thinned(seen.times), [high]])
        label = "empirical" if sample.complete else "Kaplan–Meier"
        cdfs.insert(0, Layer("steps", edges, np.append(0.0, _thinned(1 - seen.survival)), label))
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
        Layer("line", at, getattr(each.module, function)(at, *each.fit.theta), plain(label_of(each)), place)
        for place, each in enumerate(candidates)
    ]


def _thinned(values: Floats) -> Floats:
    return values.take(np.unique(np.linspace(0, len(values) - 1, MOST_POINTS).round().astype(int)))
