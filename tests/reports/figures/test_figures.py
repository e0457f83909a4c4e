import math

import numpy as np
import pytest
import sympy as sp
from scipy import optimize, stats

import lawsmith
from lawsmith import Claim, param, x
from lawsmith.codegen.modules import module_for
from lawsmith.fitting.samples import Sample
from lawsmith.reports.figures.charts import Layer, Panel, drawn, plain, symbol
from lawsmith.reports.figures.claims import partial_sums, region_map
from lawsmith.reports.figures.profiles import profile_chart
from lawsmith.reports.figures.samples import empirical, probability_chart
from lawsmith.reports.latex.chapters import LEVELS, column_at
from lawsmith.verification.verdicts import FormulaText, Verdict, Witness

TIMES = np.array([1.0, 2, 3, 5, 8, 13])
a, lam = param("a"), param("lam")
k = sp.Symbol("k", integer=True, nonnegative=True)
S = sp.exp(-lam * x)
MO = lawsmith.Baseline("MO", sf=a * S / (1 - (1 - a) * S), params=[a, lam])
GEOMETRIC = Claim("series", MO, MO.sf, a * S * sp.Sum(((1 - a) * S) ** k, (k, 0, sp.oo)))


def failing_at(point, region=None):
    return Verdict(
        "conditional", "", "", region=region and FormulaText(region, ""), witness=Witness(point, "", "")
    )


def test_partial_sums_are_those_of_the_series():
    found = partial_sums(GEOMETRIC, failing_at({"a": 3.0, "lam": 1.0, "x": 0.25}), 0)
    truth, sums = found.chart[0].layers
    s = math.exp(-0.25)
    assert truth.y[0] == pytest.approx(3 * s / (1 + 2 * s))
    assert sums.y == pytest.approx(3 * s * np.cumsum((-2 * s) ** np.arange(len(sums.y))))


def test_a_map_shades_the_region_and_marks_what_was_evaluated():
    lomax = lawsmith.Baseline("L", sf=(1 + x / lam) ** -a, params=[a, lam])
    claim = Claim("mean", lomax, lomax.mean, lam / (a - 1))
    (panel,) = region_map(claim, failing_at({"a": 0.5, "lam": 2.0}, "a > 1"), 0).chart
    area, holding, failing, witness = panel.layers
    assert (area.z == (area.x > 1)).all()
    assert min(holding.x) > 1 > max(failing.x) and (witness.x, witness.y) == ([0.5], [2.0])


def test_profiles_agree_with_a_direct_search():
    fits = lawsmith.fit("weibull", data=TIMES)
    panels = dict(zip(fits.best.free, profile_chart(fits.sample, fits.candidates[0]), strict=True))
    curve = panels["scale"].layers[1]
    assert min(curve.y) < -3 and len(curve.x) > 12
    for scale, height in zip(curve.x[::4], curve.y[::4], strict=True):
        best = optimize.minimize_scalar(
            lambda shape, scale=scale: -stats.weibull_min.logpdf(TIMES, shape, scale=scale).sum(),
            bounds=(0.01, 9),
        )
        assert height == pytest.approx(-best.fun - fits.loglik, abs=1e-5)


def test_plotting_positions_allow_for_censoring():
    assert empirical(Sample.of([1.0, 2, 3, 4], event=[1, 0, 1, 0])).survival == pytest.approx([3 / 4, 3 / 8])
    fits = lawsmith.fit("weibull", data=TIMES)
    levels, quantiles = (panel.layers[1] for panel in probability_chart(fits.sample, fits.candidates))
    assert levels.x == pytest.approx((np.arange(6) + 0.5) / 6)
    law = stats.weibull_min(fits.params["shape"], scale=fits.params["scale"])
    assert quantiles.x == pytest.approx(law.ppf((np.arange(6) + 0.5) / 6))


def test_tabulated_values_and_moments_that_do_not_exist():
    lomax = lawsmith.Baseline("L", sf=(1 + x / lam) ** -a, params=[a, lam])
    column, law = column_at(lomax, module_for(lomax), {"a": 3.5, "lam": 2.0}), stats.lomax(3.5, scale=2)
    assert column.quantiles == pytest.approx(law.ppf(LEVELS))
    assert (column.moments[0], column.variance, column.skewness) == pytest.approx(law.stats("mvs"))
    assert column.moments[3] == column.kurtosis == math.inf


def test_labels_stay_text_and_figures_are_vectors(text_of):
    label = plain(r"_US$ \frac{ $ 中")
    chart = [Panel(symbol(param("p", latex=r"\mathfrak{p}'")), "y", [Layer("line", [0, 1], [0, 1], label)])]
    pdf = drawn(chart)
    assert r"_US$\frac{$" in text_of(pdf)
    assert b"/Subtype /Image" not in pdf and pdf == drawn(chart)
