"""The errors of estimators against the sample size."""

from __future__ import annotations

from lawsmith.reports.figures.charts import Chart, Layer, Panel, symbol
from lawsmith.reports.views.studies import StudyReport

#: More labels would run into each other.
_MOST_TICKS = 6


def error_chart(report: StudyReport, measure: str, label: str) -> Chart:
    """A panel for each parameter, with a line for each method."""
    design = report.study.design
    sizes = sorted(design.sizes)
    ticks = sizes[:: -(-len(sizes) // _MOST_TICKS)]
    panels = []
    for name in report.cells[0].performance:
        layers = [Layer("reference", [sizes[0], sizes[-1]], [0, 0])]
        for place, method in enumerate(design.methods):
            values = [getattr(report[n, method].performance[name], measure).value for n in sizes]
            layers.append(Layer("marked", sizes, values, method.upper(), place))
        panels.append(
            Panel("$n$", f"{label} of {symbol(report.model[name])}", layers, "", "log", xticks=ticks)
        )
    return panels
