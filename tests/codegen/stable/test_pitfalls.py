"""Faults that other tools have in the tails and in special functions."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy import stats

from lawsmith import Baseline, G, Generator, model, param, x
from lawsmith.derivations.laws.validation import trusted

a, b = param("a"), param("b")


def test_tails_are_not_lost_to_rounding(law):
    ee = law("exponentiated(exponential)")
    assert_allclose(ee.logsf([50, 800], 2, 1), [-49.3068528194, -799.306852819], rtol=1e-11)
    assert_allclose(ee.hazard([800, 1e15, 1e300], 2, 1), 1, rtol=1e-12)
    assert_allclose(ee.logcdf(1e-200, 2, 1), -921.034037, rtol=1e-9)
    assert_allclose(ee.logcdf(50, 2, 1), -2 * np.exp(-50), rtol=1e-13)


def test_the_density_at_the_edge_is_its_limit(law):
    assert law("weibull").logpdf(0, [0.5, 1, 2], 1).tolist() == [np.inf, 0, -np.inf]
    assert_allclose(law("exponentiated(weibull)").pdf(0, [0.4, 0.5, 0.6], 2, 4), [np.inf, 0.25, 0])
    assert_allclose(law("beta").pdf(1, 3, [0.5, 1, 2]), [np.inf, 3, 0])
    assert law("frechet").pdf(0, 2, 1) == 0


def test_incomplete_gamma_does_not_overflow(law):
    assert_allclose(law("gamma").cdf(200, 200, 1), 0.509403418007, rtol=1e-11)
    assert_allclose(law("gamma").logsf(1000, 2.5, 1), -989.921550327, rtol=1e-11)


def test_a_special_function_inside_a_power(law):
    squared = Baseline("squared", cdf=sp.betainc_regularized(a, b, 0, x) ** 2, params=[a, b], support=(0, 1))
    assert_allclose(law(squared).cdf(0.3, 2, 3), 0.12131289, rtol=1e-13)


def test_shape_derivatives(law):
    assert_allclose(law("gamma").derivatives("logsf", 3, 2, 1)[1][0], 0.991348888633, rtol=1e-11)
    assert_allclose(law("beta").derivatives("logsf", 0.5, 2, 3)[1][0], 0.624923797232, rtol=1e-11)


@pytest.mark.parametrize(("shape", "point"), [(1e-9, 0.3), (0.02, 1e-40), (3, 900), (150, 140), (150, 0.1)])
@pytest.mark.parametrize("kind", ["logcdf", "logsf"])
def test_second_shape_derivatives_of_the_gamma_law(law, kind, shape, point):
    def true(k):
        return mpmath.log(
            mpmath.gammainc(k, *((0, point) if kind == "logcdf" else (point,)), regularized=True)
        )

    value, gradient, hessian = law("gamma").derivatives(kind, point, shape, 1)
    with mpmath.workdps(60):
        expected = [float(mpmath.diff(true, mpmath.mpf(shape), order)) for order in range(3)]
    assert_allclose([value, gradient[0]], expected[:2], rtol=1e-10, atol=1e-50)
    assert_allclose(hessian[0, 0], expected[2], rtol=1e-9, atol=1e-12 * abs(expected[1]) / shape + 1e-50)


def test_a_hessian_entry_free_of_x(law):
    weibull = Baseline("w", cdf=1 - sp.exp(-a * x**b), params=[a, b])
    assert law(weibull).hessian([1, 2, 3], 1, 2)[0, 0] == -3


def test_a_removable_singularity_keeps_its_derivatives(law):
    """For small theta the series adds theta (S - 1/2) + theta^2 (S^2/2 - 5/24) to the log density."""
    survival = np.exp(-0.7)
    _, gradient, hessian = law("logarithmic_minimum(exponential)").derivatives("logpdf", 0.7, 1e-12, 1)
    assert_allclose([gradient[0], hessian[0, 0]], [survival - 1 / 2, survival**2 - 5 / 12], rtol=1e-8)


def test_the_normal_cdf_far_out(law):
    points = np.array([-1e4, -38, 0.1, 38])
    assert_allclose(law("normal").logcdf(points, 0, 1), stats.norm.logcdf(points), rtol=1e-12, atol=1e-310)


def test_the_lindley_quantile_at_the_branch_point_of_lambert_w(law):
    levels = np.array([1e-300, 1e-20, 0.5, 1 - 1e-16])
    with mpmath.workdps(400):
        roots = [mpmath.lambertw(3 * (mpmath.mpf(u) - 1) * mpmath.exp(-3), -1) for u in levels]
        expected = [float((-w.real - 3) / 2) for w in roots]
    found = law("lindley").ppf(levels, 2)
    assert found.dtype == float
    assert_allclose(found, expected, rtol=1e-12)


@pytest.mark.parametrize("branch", [0, -1])
def test_lambert_w_is_real_on_both_branches(law, branch):
    cdf = -1 / sp.LambertW(-G / sp.E, -1) if branch else -sp.LambertW(-G / sp.E)
    with trusted():
        module = law(Generator("lambert", cdf=cdf)(model("exponential")))
    points = np.array([1e-30, 0.5, 8.0])
    roots = [float(mpmath.lambertw(mpmath.expm1(-point) / mpmath.e, branch).real) for point in points]
    assert_allclose(module.cdf(points, 1), -(np.array(roots) ** (-1.0 if branch else 1)), rtol=1e-11)
    assert_allclose(module.cdf(45.0, 1), 1, rtol=1e-7)
