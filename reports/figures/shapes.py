"""The shapes of a density and of a hazard."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from lawsmith.common.generated_modules import is_discrete
from lawsmith.derivations.properties.shapes import Curve, Example
from lawsmith.fitting.objective.laws import Law, finite_mass
from lawsmith.fitting.samples import Floats, Mask
from lawsmith.reports.figures.charts import Chart, Layer, Panel
from lawsmith.reports.figures.counts import mass_panel

#: Log-odds of the quantiles at which a curve is computed, and of those that a plot spans at least.
_ODDS = np.linspace(-11.5, 11.5, 461)
_CENTRAL = (-4.0, 3.0)
#: A range wider than this ratio gets a logarithmic axis.
_WIDE = 60.0
#: A plot reaches this far, in log-odds, beyond each turn; a relative step below this is rounding.
_BEYOND, _FLAT = 1.5, 1e-9


def shape_chart(law: Law, of: Curve, examples: Sequence[Example]) -> Chart:
    """A panel for each shape, since their scales have nothing in common."""
    return [_panel(law, of, example, letter) for letter, example in zip("abcdefghi", examples, strict=False)]


def _panel(law: Law, of: Curve, example: Example, letter: str) -> Panel:
    title = f"({letter}) {example.shape.replace('creasing-', 'cr.-')}".strip()
    if is_discrete(law):
        return mass_panel(law, of, example, title)
    theta = [example.point[name] for name in law.PARAMS]
    with np.errstate(all="ignore"):
        x = law.ppf(expit(_ODDS) * finite_mass(law, theta), *theta)
        y = getattr(law, of)(x, *theta)
        turns = _ODDS[1:-1][_turns(y)]
    low = min([_CENTRAL[0], *(turns - _BEYOND)])
    high = max([_CENTRAL[1] + (of == "pdf"), *(turns + _BEYOND)])
    kept = (low <= _ODDS) & (high >= _ODDS) & np.isfinite(x) & np.isfinite(y)
    x, y, odds = x[kept], y[kept], _ODDS[kept]
    label = "$f(x)$" if of == "pdf" else "$h(x)$"
    if not len(x):
        return Panel("$x$", label, [], title)
    marks = [*np.interp(turns, odds, x), np.interp(0.0, odds, x)]
    spread = x[0] > 0 and x[-1] > _WIDE * min(marks)
    # A pole at an end would flatten the rest of the curve.
    features = np.interp([*turns, -1.5, 2.0], odds, y)
    top = min(y.max(), 3 * features.max())
    if spread and y.min() > 0 and features.max() > _WIDE * features.min():
        return Panel("$x$", label, [Layer("line", x, y)], title, "log", "log")
    limits = (0.0, (1.5 if example.shape == "constant" else 1.08) * top) if top > 0 else None
    return Panel("$x$", label, [Layer("line", x, y)], title, "log" if spread else "linear", ylim=limits)


def _turns(y: Floats) -> Mask:
    steps = np.diff(y)
    signs = np.where(np.abs(steps) > _FLAT * np.abs(y[1:]), np.sign(steps), 0)
    return np.asarray(signs[:-1] * signs[1:] < 0)
