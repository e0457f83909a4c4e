"""Bar plots for discrete laws."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lawsmith.derivations.properties.shapes import Curve, Example
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.samples import Floats
from lawsmith.reports.figures.charts import Chart, Layer, Panel, plain
from lawsmith.reports.figures.samples import label_of
from lawsmith.reports.views.fits import Candidate

#: A plot spans these levels, with at least and at most so many values, and so many of them marked.
_LEVELS, _FEWEST, _MOST, _TICKS = (1e-3, 0.999), 8, 80, 8
_HALF_WIDTH = 0.35


def _bars(at: Floats, heights: Floats, label: str = "") -> Layer:
    edges = np.column_stack([at - _HALF_WIDTH, at + _HALF_WIDTH]).ravel()
    return Layer("bars", edges, np.column_stack([heights, 0 * heights]).ravel()[:-1], label)


def _ticks(values: Floats) -> list[int]:
    return [int(value) for value in values[:: -(-len(values) // _TICKS)]]


def mass_panel(law: Law, of: Curve, example: Example, title: str) -> Panel:
    theta = [example.point[name] for name in law.PARAMS]
    first, last = law.ppf(np.array(_LEVELS) * law.cdf(np.inf, *theta), *theta)
    values = np.arange(first, min(first + np.clip(last - first, _FEWEST, _MOST), law.support(*theta)[1]) + 1)
    layers = [_bars(values, getattr(law, of)(values, *theta))]
    return Panel("$x$", "$p(x)$" if of == "pdf" else "$h(x)$", layers, title, xticks=_ticks(values[::2]))


def frequency_chart(candidates: Sequence[Candidate]) -> Chart:
    """The observed frequencies as bars, under those that each fit expects."""
    tests = [(each, test) for each in candidates if (test := each.assessment.chi_square)]
    if not tests:
        return []
    cells = tests[0][1].cells
    alike = [(each, t) for each, t in tests if [c.high for c in t.cells[:-1]] == [c.high for c in cells[:-1]]]
    # Where cells are wider than one value they stand side by side, by their number.
    single = all(cell.low == cell.high for cell in cells[1:-1]) and np.isfinite(cells[0].high)
    at = np.arange(len(cells), dtype=np.float64) + (cells[0].high if single else 1.0)
    layers = [_bars(at, np.array([cell.observed for cell in cells]), "observed")]
    for place, (each, test) in enumerate(alike):
        layers.append(Layer("marked", at, [c.expected for c in test.cells], plain(label_of(each)), place))
    return [Panel("$x$" if single else "class", "frequency", layers, xticks=_ticks(at))]
