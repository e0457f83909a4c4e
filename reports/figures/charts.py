"""What a figure shows, as numbers and labels, and its drawing as a vector PDF."""

from __future__ import annotations

import io
import logging
import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.reports.views.output import printable

#: In the metadata of every figure, so that a rerun knows its own files.
MARK = "A figure drawn by lawsmith"

Style = Literal[
    "line", "marked", "dots", "crosses", "star", "steps", "bars", "reference", "area", "band", "trace"
]

#: Okabe and Ito's colours. With the dashes and markers they can be told apart in grey too.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv<>"
#: A longer name is cut, so that two fit a line of the legend.
_LONGEST_LABEL = 36
#: In inches: the figure's width, the margins of a panel (left, bottom, right, top) and a line of the legend.
#: They are fixed, since matplotlib's own layout would draw everything three times.
_WIDTH, _MARGINS, _LEGEND_LINE = 5.8, (0.66, 0.44, 0.1, 0.22), 0.22
#: Beyond this many, points are thinned: a vector figure pays for each.
MOST_POINTS = 400
_SETTINGS = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9.5,
    "axes.titlesize": 9.5,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titley": 1.0,
    "lines.linewidth": 1.2,
    "pdf.fonttype": 42,
}


@dataclass(frozen=True, eq=False)
class Layer:
    """For "steps" and "bars", `x` holds the edges. For an "area", it is where the grid `z` is true.

    For a "band", `y` holds the lower and the upper curve.
    """

    style: Style
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    #: Chooses the colour, dash and marker.
    series: int = 0
    z: ArrayLike | None = None


@dataclass(frozen=True, eq=False)
class Panel:
    """Labels are matplotlib's: make them of `plain` text and `symbol`s."""

    xlabel: str
    ylabel: str
    layers: Sequence[Layer]
    title: str = ""
    xscale: str = "linear"
    yscale: str = "linear"
    ylim: tuple[float, float] | None = None
    xticks: Sequence[int] = ()


Chart = Sequence[Panel]


def plain(text: str) -> str:
    """A user's text as a label, in which a dollar sign starts no mathematics."""
    shown = printable(text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…")
    return shown.replace("$", r"\$")


def symbol(of: Expr) -> str:
    from matplotlib.mathtext import MathTextParser

    label = f"${getattr(of, 'tex', of.name)}$"
    try:
        MathTextParser("path").parse(label)
    except ValueError:
        return plain(of.name)
    return label


def drawn(chart: Chart) -> bytes:
    """The same chart always gives the same bytes."""
    from matplotlib import style
    from matplotlib.figure import Figure

    # The fonts that matplotlib ships have timestamps of which fontTools complains.
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    columns = 2 if len(chart) == 4 else min(len(chart), 3)
    rows = math.ceil(len(chart) / columns)
    labels = [label for label in dict.fromkeys(t.label for panel in chart for t in panel.layers) if label]
    across = 4 if max(map(len, labels), default=0) < 20 else 2
    below = _LEGEND_LINE * math.ceil(len(labels) / across)
    wide = _WIDTH / max(columns, 1.35)
    tall = min(1.85 if columns == 3 or rows > 1 else 2.35, 7.4 / rows)
    size = (wide * columns, tall * rows + below)
    left, bottom, right, top = _MARGINS
    file = io.BytesIO()
    with style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        figure = Figure(size)
        handles: dict[str, Any] = {}
        for place, panel in enumerate(chart):
            corner = (place % columns * wide + left, below + (rows - 1 - place // columns) * tall + bottom)
            box = np.divide([corner, (wide - left - right, tall - bottom - top)], size)
            handles |= _panel(figure.add_axes(tuple(box.flat)), panel, 3 if columns == 3 else 5)
        if labels:
            shown = [handles[label] for label in labels]
            figure.legend(shown, labels, loc="lower center", ncols=across, frameon=False, borderaxespad=0)
        figure.savefig(file, format="pdf", metadata={"Creator": MARK, "CreationDate": None})
    return file.getvalue()


def _panel(axes: Any, panel: Panel, bins: int) -> dict[str, Any]:
    axes.set(xlabel=panel.xlabel, ylabel=panel.ylabel, title=panel.title)
    axes.set(xscale=panel.xscale, yscale=panel.yscale)
    handles = {layer.label: _layer(axes, layer) for layer in panel.layers}
    if panel.ylim:
        axes.set_ylim(*panel.ylim)
    _tick(axes.xaxis, bins, panel.xticks)
    _tick(axes.yaxis, 5, ())
    return handles


def _tick(axis: Any, bins: int, given: Sequence[float]) -> None:
    """Few ticks with short labels, which fit the fixed margins."""
    from matplotlib.ticker import LogLocator, MaxNLocator

    low, high = axis.get_view_interval()
    if not given:
        locator: Any = MaxNLocator(bins, steps=[1, 2, 5])
        if axis.get_scale() == "log" and high > 5 * low:
            # The more decades there are, the fewer ticks each gets.
            wide, middling = (high > 10 ** (bins / share) * low for share in (2, 3))
            steps = (1,) if wide else (1, 3) if middling else (1, 2, 5)
            locator = LogLocator(subs=steps, numticks=bins + (2 if bins > 3 or not wide else 0))
        given = [tick for tick in locator.tick_values(low, high) if low <= tick <= high]
    axis.set_ticks(given, [_tick_label(tick, high - low if low <= 0 else tick) for tick in given])
    axis.set_ticks([], minor=True)


def _tick_label(value: float, scale: float) -> str:
    if abs(value) <= 1e-9 * scale:
        return "0"
    if 1e-3 <= abs(value) < 1e5:
        return f"{value:.7g}".replace("-", "−")
    mantissa, _, exponent = f"{value:.5e}".partition("e")
    factor = "" if float(mantissa) == 1 else rf"{float(mantissa):g}{{\cdot}}"
    return f"${factor}10^{{{int(exponent)}}}$"


def _layer(axes: Any, layer: Layer) -> Any:
    from matplotlib.patches import Patch

    colour, dash, marker = (choices[layer.series % len(choices)] for choices in (_COLOURS, _DASHES, _MARKERS))
    if layer.style == "bars":
        return axes.stairs(layer.y, layer.x, fill=True, facecolor="0.85", edgecolor="0.6", linewidth=0.5)
    if layer.style == "steps":
        return axes.stairs(layer.y, layer.x, baseline=None, color="0.3", linewidth=0.8)
    if layer.style == "area":
        axes.contourf(layer.x, layer.y, layer.z, levels=[0.5, 1.5], colors=["#d5e8f5"])
        return Patch(color="#d5e8f5")
    if layer.style == "band":
        return axes.fill_between(layer.x, *np.asarray(layer.y), color=colour, alpha=0.2, linewidth=0)
    looks: dict[str, dict[str, Any]] = {
        "line": {"color": colour, "linestyle": dash},
        "trace": {"color": colour, "linewidth": 0.4, "alpha": 0.8},
        "marked": {"color": colour, "linestyle": dash, "marker": marker, "markersize": 3},
        "dots": {"color": colour, "linestyle": "", "marker": marker, "markersize": 3, "fillstyle": "none"},
        "crosses": {"color": _COLOURS[1], "linestyle": "", "marker": "x", "markersize": 4},
        "star": {"color": "black", "linestyle": "", "marker": "*", "markersize": 8},
        "reference": {"color": "0.35", "linestyle": (0, (4, 3)), "linewidth": 0.7},
    }
    return axes.plot(layer.x, layer.y, markeredgewidth=0.7, **looks[layer.style])[0]
