"""The chains of a posterior, and its marginal densities."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lawsmith.derivations.laws.models import Model
from lawsmith.fitting.inference.bayes.results import Posterior
from lawsmith.fitting.samples import Floats
from lawsmith.reports.figures.charts import MOST_POINTS, Chart, Layer, Panel, plain, symbol

#: More chains would hide each other, and more panels would not fit a page.
_MOST_CHAINS, _MOST_PANELS = 4, 12
_BINS = 40
#: Draws whose middle 99% span more than this ratio get a logarithmic axis.
_WIDE = 30


def trace_chart(model: Model, posterior: Posterior) -> Chart:
    panels = []
    for label, chains, wide in _values(model, posterior):
        kept = np.arange(0, chains.shape[1], 1 + chains.shape[1] // MOST_POINTS)
        # The chains whose medians lie farthest apart show a failure to mix best.
        order = np.argsort(np.median(chains, axis=1))
        shown = order[np.unique(np.linspace(0, len(order) - 1, _MOST_CHAINS).round().astype(int))]
        layers = [Layer("trace", kept + 1, chains[c, kept], series=place) for place, c in enumerate(shown)]
        panels.append(Panel("draw", label, layers, yscale="log" if wide else "linear"))
    return panels


def density_chart(model: Model, posterior: Posterior) -> Chart:
    """Histograms, with the ends of the HPD intervals."""
    panels = []
    for (label, chains, wide), marginal in zip(
        _values(model, posterior), posterior.marginals.values(), strict=False
    ):
        values = np.log(chains) if wide else chains
        heights, edges = np.histogram(values, _BINS, tuple(np.quantile(values, [0.001, 0.999])), density=True)
        edges = np.exp(edges) if wide else edges
        ends = (end for end in marginal.hpd if edges[0] <= end <= edges[-1])
        layers = [
            Layer("bars", edges, heights),
            *(Layer("reference", [end] * 2, [0, heights.max()]) for end in ends),
        ]
        panels.append(
            Panel(
                label, "density of the log" if wide else "density", layers, xscale="log" if wide else "linear"
            )
        )
    return panels


def _values(model: Model, posterior: Posterior) -> Iterator[tuple[str, Floats, bool]]:
    symbols = {each.name: each for each in model.params}
    for name, chains in list(posterior.chains.items())[:_MOST_PANELS]:
        low, high = np.quantile(chains, [0.005, 0.995])
        wide = bool(name in symbols and symbols[name].lower == 0 and high > _WIDE * low > 0)
        yield symbol(symbols[name]) if name in symbols else plain(name), chains, wide
