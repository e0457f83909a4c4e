"""Small inputs on which other fitters go wrong."""

import math

import numpy as np
import pytest
import sympy as sp
from pytest import approx
from scipy import optimize, stats

import lawsmith
from lawsmith import Baseline, DataError, param, x


@pytest.mark.parametrize("unit", [1, 1e9, 1e-9])
def test_units_do_not_change_the_fit(unit):
    fit = lawsmith.fit("weibull", unit * np.array([1, 2, 3, 5, 8, 13]))
    assert fit.status == "interior"
    assert fit.params == approx({"shape": 1.32846625524, "scale": 5.82341178114 * unit}, rel=1e-9, abs=0)
    assert fit.se == approx({"shape": 0.424725631546, "scale": 1.89319754128 * unit}, rel=1e-8, abs=0)


@pytest.mark.parametrize("unit", [1e9, 1e-9])
def test_units_do_not_change_a_fit_whose_rate_carries_a_power(times, unit):
    plain, scaled = (lawsmith.fit("inverse_weibull", c * times) for c in (1, unit))
    assert scaled.params["shape"] == approx(plain.params["shape"], rel=1e-9)
    assert scaled.se["shape"] == approx(plain.se["shape"], rel=1e-7)
    assert scaled.loglik == approx(plain.loglik - len(times) * math.log(unit))


def test_errors_are_on_the_scale_of_the_parameters():
    fit = lawsmith.fit("exponential", [1, 2, 3, 6])
    assert (fit.params["rate"], fit.se["rate"]) == approx((1 / 3, 1 / 6), rel=1e-8)


def test_redundant_parameters_have_no_errors(redundant, times):
    fit, reduced = lawsmith.fit(redundant, times), lawsmith.fit(redundant, times, fix={"a": 1})
    assert fit.status == "interior"
    assert math.isnan(fit.se["a"]) and math.isnan(fit.se["lam"])
    assert fit.params["a"] * fit.params["lam"] == approx(reduced.params["lam"], rel=1e-6)
    assert fit.se["b"] == approx(reduced.se["b"], rel=1e-5)
    assert any("a*lam" in warning for warning in fit.warnings)
    assert not reduced.warnings


def test_components_that_can_swap_are_reported(times):
    fit = lawsmith.fit("series(weibull, weibull)", times)
    assert "not identifiable" in fit.warnings[0]


def test_an_unbounded_likelihood_suggests_spacings(shifted_weibull):
    data = [1.1, 1.2, 1.5, 2, 4, 9]
    fit = lawsmith.fit(shifted_weibull, data)
    assert fit.status == "unbounded"
    assert all(map(math.isnan, [fit.aic, *fit.se.values()]))
    assert any("mps" in warning for warning in fit.warnings)
    spaced = lawsmith.fit(shifted_weibull, data, method="mps")
    assert spaced.status == "interior" and spaced.params["start"] < 1.1


def test_equal_values_have_no_finite_maximum():
    fit = lawsmith.fit("weibull", [5, 5, 5, 5])
    assert fit.status == "unbounded"
    assert "no finite maximum" in fit.warnings[0] and "mps" not in fit.warnings[0]


def test_a_zero_is_refused_with_its_row(tmp_path):
    (tmp_path / "times.csv").write_text("x\n0\n1\n2\n3\n")
    with pytest.raises(DataError, match=r"row 2: .*left censoring"):
        lawsmith.fit("weibull", tmp_path / "times.csv")


def test_a_zero_is_taken_where_the_density_is_finite():
    assert lawsmith.fit("exponential", [0, 1, 2, 3]).params["rate"] == approx(4 / 6)


def test_a_zero_spacing_is_replaced_by_the_density():
    fit = lawsmith.fit("exponential", [1, 2, 2, 4], method="mps")
    assert fit.params["rate"] == approx(0.369810719165, rel=1e-10)


def test_the_hessian_keeps_an_entry_that_is_free_of_x():
    a, b = param("a"), param("b")
    fit = lawsmith.fit(Baseline("power", cdf=1 - sp.exp(-a * x**b), params=[a, b]), [1, 2, 3], fix={"b": 2})
    assert (fit.params["a"], fit.se["a"]) == approx((3 / 14, math.sqrt(3) / 14))


def test_both_ks_p_values_are_given_and_labelled():
    report = lawsmith.fit("exponential", [4, 5, 6, 7, 8, 9, 10, 12, 14, 18], bootstrap=9999)
    (record,) = report.to_json()["fits"]
    assert record["ks"] == approx(0.349561, abs=1e-6)
    assert record["ks_p_naive"] == approx(0.135, abs=1e-3)
    assert record["ks_p_bootstrap"] == approx(0.025, abs=0.006)
    assert "KS p naive" in report.text() and "KS p bootstrap" in report.text()


def test_an_interval_far_in_the_tail_keeps_its_probability():
    report = lawsmith.fit("exponential", {"lower": [800.0, 1], "upper": [801.0, 2]}, fix={"rate": 1})
    assert report.loglik == approx(-801 + 2 * math.log(-math.expm1(-1)), rel=1e-13)


def test_an_interval_from_zero_is_left_censoring():
    upper = [1.0, 2, 3, 5, 9]
    zero, open_ = (lawsmith.fit("weibull", {"lower": [a, 1, 2, 3, 5], "upper": upper}) for a in (0, -np.inf))
    assert zero.status == "interior"
    assert zero.params == approx(open_.params)


def test_a_few_events_among_hundreds_of_censored_units():
    seen, alive = np.array([30.0, 55, 90]), np.full(500, 100.0)
    every = np.concatenate([seen, alive])

    def score(shape):
        return 1 / shape + np.log(seen).mean() - np.average(np.log(every), weights=every**shape)

    shape = optimize.brentq(score, 0.1, 20, xtol=1e-14)
    scale = ((every**shape).sum() / 3) ** (1 / shape)
    fit = lawsmith.fit("weibull", every, event=np.arange(503) < 3)
    assert fit.params == approx({"shape": shape, "scale": scale}, rel=1e-8)
    law = stats.weibull_min(shape, scale=scale)
    assert fit.loglik == approx(law.logpdf(seen).sum() + law.logsf(alive).sum())


def test_no_events_give_no_estimate():
    fit = lawsmith.fit("exponential", [1, 2, 3], event=[0, 0, 0])
    assert (fit.status, fit.best.runaway) == ("boundary", {"rate": 0})
