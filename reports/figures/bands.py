"""A fitted survival function and hazard, with their pointwise intervals."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.inference.predictions import Parameters, PointwiseBand, Uncertainty
from lawsmith.fitting.inference.quantities import QUANTITIES, range_of
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.samples import Floats, Sample
from lawsmith.reports.figures.charts import Chart, Layer, Panel, plain
from lawsmith.reports.figures.samples import empirical_steps, time_grid

#: So many points and draws place a band as closely as it can be drawn.
_POINTS, _DRAWS = 100, 1000


def band_chart(sample: Sample, law: Law, known: Uncertainty, curves: Mapping[str, Parameters]) -> Chart:
    """`curves` are the parameters of each, by its label. Nothing is drawn of a fit that has no intervals."""
    if not (len(known.others) and curves):
        return []
    grid, wide = time_grid(sample, _POINTS)
    grid = np.unique(np.floor(grid)) if is_discrete(law) else grid
    panels = []
    for name, words in (("sf", "survival function"), ("hazard", "hazard")):
        layers = (
            [] if name == "hazard" or sample.covariates else empirical_steps(sample, grid[0], survival=True)
        )
        tops = [0.0]
        for place, (label, parameters) in enumerate(curves.items()):
            estimate, lower, upper, *_ = _band(law, name, grid, known, parameters)
            layers.insert(0, Layer("band", grid, [lower, upper], series=place))
            layers.append(
                Layer("marked" if is_discrete(law) else "line", grid, estimate, plain(label), place)
            )
            # A pole at an end would flatten the rest of the curve.
            tops += [1.3 * np.quantile(upper[np.isfinite(upper)], 0.9)] if np.isfinite(upper).any() else []
        top = 1.02 if name == "sf" else max(tops)
        panels.append(
            Panel("$x$", words, layers, xscale="log" if wide else "linear", ylim=(0, top) if top else None)
        )
    return panels


def _band(law: Law, name: str, grid: Floats, known: Uncertainty, parameters: Parameters) -> PointwiseBand:
    quantity, within = QUANTITIES[name], range_of(name, law)
    return known.band(lambda rows: quantity.of(law, parameters(rows), grid), within, _DRAWS)
