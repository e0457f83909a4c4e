"""Moments and L-moments against their closed forms."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import lawsmith
from lawsmith import DataError


def test_gamma_by_moments_in_any_unit(times):
    for unit in (1, 1e7):
        fit = lawsmith.fit("gamma", unit * times, method="mom")
        expected = {"shape": times.mean() ** 2 / times.var(), "scale": unit * times.var() / times.mean()}
        assert fit.params == approx(expected, rel=1e-6)


def test_the_error_of_a_mean_is_that_of_the_sample(times):
    for method in ("mom", "lmom"):
        fit = lawsmith.fit("exponential", times, method=method)
        assert fit.se["rate"] == approx(times.std() / math.sqrt(60) / times.mean() ** 2, rel=1e-5)


def test_counts_by_moments():
    counts = np.random.default_rng(2).negative_binomial(3, 0.3, 200)
    mean, variance = counts.mean(), counts.var()
    fit = lawsmith.fit("negative_binomial", counts, method="mom")
    assert fit.params == approx({"size": mean**2 / (variance - mean), "p": mean / variance}, rel=1e-6)
    # Sankaran (1970).
    theta = (1 - mean + math.sqrt((mean - 1) ** 2 + 8 * mean)) / (2 * mean)
    assert lawsmith.fit("poisson_lindley", counts, method="mom").params["theta"] == approx(theta, rel=1e-6)


@pytest.mark.parametrize("shape", [-0.3, 0.25])
def test_three_l_moments_where_the_support_moves(shape):
    data = stats.genextreme(-shape, 50, 8).rvs(80, random_state=1)
    found = lawsmith.fit("gev", data, method="lmom").params
    # Hosking (1990), Table 1.
    k, scale = -found["shape"], found["scale"]
    first = found["location"] + scale * (1 - math.gamma(1 + k)) / k
    second = scale * (1 - 2**-k) * math.gamma(1 + k) / k
    assert [first, second, 2 * (1 - 3**-k) / (1 - 2**-k) - 3] == approx(
        stats.lmoment(data, [1, 2, 3]), rel=1e-5
    )


def test_a_solution_whose_support_leaves_out_data_is_given_with_a_warning():
    data = stats.pareto(5).rvs(40, random_state=0)
    shape = 1 + math.sqrt(1 + data.mean() ** 2 / data.var())
    fit = lawsmith.fit("pareto", data, method="mom")
    assert fit.params == approx({"shape": shape, "scale": data.mean() * (shape - 1) / shape}, rel=1e-6)
    assert fit.params["scale"] > data.min() and "outside the support" in fit.warnings[0]


def test_a_heavy_tail_by_moments():
    data = stats.lomax(2.2, scale=3).rvs(400, random_state=5)
    shape = 2 * data.var() / (data.var() - data.mean() ** 2)
    fit = lawsmith.fit("lomax", data, method="mom")
    assert fit.params == approx({"shape": shape, "scale": data.mean() * (shape - 1)}, rel=1e-5)


@pytest.mark.parametrize("method", ["mom", "lmom"])
def test_equations_with_no_solution_give_no_estimate(method, times):
    fit = lawsmith.fit("lomax", times, method=method)  # whose coefficient of variation exceeds 1
    assert fit.status == "failed" and math.isnan(fit.params["shape"])
    assert "are the sample's" in fit.warnings[0]


@pytest.mark.parametrize("method", ["rad", "lad", "mom", "lmom"])
def test_standard_errors_are_the_spread_of_the_estimates(method):
    cell = lawsmith.simulate("weibull", "shape=2,scale=3", 300, 400, methods=method, jobs=1, resume=False)[
        300
    ]
    assert np.median(cell.replicates.se, axis=0) == approx(cell.replicates.estimates.std(axis=0), rel=0.12)


def test_a_law_with_a_cure_fraction_has_no_moments(times):
    with pytest.raises(DataError, match="never fail"):
        lawsmith.fit("cure(weibull)", times, method="mom")
