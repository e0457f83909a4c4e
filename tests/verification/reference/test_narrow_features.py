"""Integrals and modes of laws whose mass hides from a grid. Expected values are the components' own."""

import mpmath as mp
import pytest
import sympy as sp
from sympy import Integral, Piecewise, Rational, exp, oo, pi, sqrt

from lawsmith import Baseline, InputError, evaluate, param, u, x
from lawsmith.verification.reference import transitions
from lawsmith.verification.reference.integrals import _Subinterval

LINE = (-oo, oo)
a, b, m, s = param("a"), param("b"), param("m", lower=-oo), param("s")


def normal(z):
    return sp.erfc(-z / sqrt(2)) / 2


def close(found, wanted):
    with mp.workdps(30):
        return abs(found - mp.mpf(sp.N(wanted, 30))) <= 1e-19 * abs(found)


def test_both_of_two_separate_normals_are_found():
    p = param("p", upper=1)
    cdf = p * normal((x - a) / s) + (1 - p) * normal((x - b) / s)
    law, at = (
        Baseline("two", cdf=cdf, params=[p, a, b, s], support=LINE),
        {"p": 0.5, "a": 50, "b": 80, "s": 0.5},
    )
    assert close(evaluate(law.moment(0), at, 20), 1)
    assert close(evaluate(law.mean, at, 20), 65)


@pytest.mark.parametrize("scale", [Rational(1, 10**6), 1, 10**6])
def test_a_light_narrow_component_beside_a_broad_one(scale):
    weight, place = Rational(1, 5000), 7 * scale
    narrow = 1 / (1 + exp(-(x - place) * 10**4 / scale))
    law = Baseline("two", cdf=(1 - weight) * normal(x / scale / 9) + weight * narrow, support=LINE)
    assert close(evaluate(law.mean, {}, 20), weight * place)


def test_a_sharp_step_of_the_survival_function():
    law = Baseline("steps", sf=(exp(-x) + exp(-((x / s) ** a))) / 2, params=[a, s])
    wanted = (1 + 3 * sp.gamma(1 + Rational(1, 20000))) / 2
    assert close(evaluate(law.integral(law.sf), {"a": 20000, "s": 3}, 20), wanted)


def test_jumps_and_close_roots_are_cut():
    assert close(evaluate(Integral(sp.floor(x), (x, 0, a)), {"a": 4.5}, 20), 8)
    window = Piecewise((1, (x - 1000) ** 2 < a**2), (0, True))
    assert close(evaluate(Integral(window, (x, *LINE)), {"a": 0.25}, 20), Rational(1, 2))


def test_a_value_is_refused_if_the_quadrature_loses_mass(monkeypatch):
    law = Baseline("two", cdf=(normal(2 * (x - 51)) + normal(2 * (x - 81))) / 2, support=LINE)
    monkeypatch.setattr(transitions, "located", lambda *_: [])
    monkeypatch.setattr(_Subinterval, "_modes", lambda self, logs: logs.modes()[:1])
    with pytest.raises(InputError, match=r"comes out as 0\.5, not 1"):
        evaluate(law.mean)


def test_an_odd_power_has_its_real_root():
    half = sp.S.Half
    law = Baseline("u_quadratic", cdf=4 * (x - half) ** 3 + half, support=(0, 1))
    assert close(evaluate(law.quantile, {u: "0.2"}, 20), half - sp.cbrt(Rational(3, 40)))


def test_a_bounded_angle_is_no_wave():
    law = Baseline("sine", cdf=sp.sin(pi * exp(-exp(-x)) / 2), support=LINE)
    wanted = mp.quad(lambda y: mp.sin(mp.pi * mp.exp(-mp.exp(-y)) / 2), [-6, -3, 0])
    assert abs(evaluate(law.integral(law.cdf, high=0), {}, 15) - wanted) < 1e-13


def test_quantities_of_a_law_without_parameters_stay_unevaluated():
    law = Baseline("logistic", cdf=1 / (1 + exp(1 - x)), support=LINE)
    assert close(evaluate(law.mean_deviation(), {}, 20), 2 * sp.log(2))
    assert float(law.mean) == pytest.approx(1)


GAMMA = Baseline("gamma", cdf=sp.lowergamma(a, x) / sp.gamma(a), params=[a])
BETA = Baseline("beta", cdf=sp.betainc_regularized(a, b, 0, x), params=[a, b], support=(0, 1))
KINKED = Piecewise((exp((x - m) / s) / 2, x < m), (1 - exp((m - x) / s) / 2, True))
LAPLACE = Baseline("laplace", cdf=KINKED, params=[m, s], support=LINE)
SPIKED = Baseline("spiked", cdf=(9 * normal(x) + normal(100 * (x - 1000))) / 10, support=LINE)


@pytest.mark.parametrize(
    ("law", "at", "mode"),
    [
        (GAMMA, {"a": 3.5}, Rational(5, 2)),
        (GAMMA, {"a": 0.4}, 0),
        (BETA, {"a": 2, "b": 5}, Rational(1, 5)),
        (BETA, {"a": 2, "b": 0.5}, 1),
        (LAPLACE, {"m": -3, "s": 2}, -3),
        (SPIKED, {}, 1000),
        (Baseline("logistic", sf=1 / (1 + exp(x - m)), params=[m], support=LINE), {"m": 0}, 0),
    ],
)
def test_the_mode_is_the_highest_peak_kink_or_end(law, at, mode):
    assert close(evaluate(law.mode, at, 20), mode)


@pytest.mark.parametrize("shape", [0.5, 1])
def test_a_u_shaped_or_flat_density_has_no_one_mode(shape):
    with pytest.raises(InputError, match="highest at more than one place"):
        evaluate(BETA.mode, {"a": shape, "b": shape})
