"""`lawsmith.evaluate` against values from mpmath's special functions or from the textbook."""

from fractions import Fraction

import mpmath as mp
import pytest
import sympy as sp
from sympy import Integral, Limit, Rational, exp, log, oo

import lawsmith
from lawsmith import Baseline, InputError, evaluate, event, mirrored, n, param, rank, total, u, x
from lawsmith.derivations.numerics.inverse import implicit_inverse

a, b, shape, scale = map(param, ("a", "b", "shape", "scale"))
r = param("r", integer=True)
WEIBULL = Baseline("W", sf=exp(-((x / scale) ** shape)), params=[shape, scale])
EE = Baseline("EE", cdf=(1 - exp(-x)) ** a, params=[a])
LOMAX = Baseline("L", sf=(1 + x) ** -a, params=[a])


@pytest.fixture(autouse=True)
def precision():
    with mp.workdps(120):
        yield


def assert_close(found, expected, digits=30):
    assert abs(found - expected) <= abs(expected) * mp.mpf(10) ** -digits


@pytest.mark.parametrize("values", [(0.05, 1), (50, 1000), (2, 1e-30), (2000, 1e30), (0.004, 3)])
def test_singular_and_narrow_densities_have_mass_one(values):
    assert_close(evaluate(WEIBULL.moment(0), dict(zip(("shape", "scale"), values, strict=True))), 1)


def test_a_divergent_entropy_gets_no_value():
    with pytest.raises(InputError, match="diverges at 0"):
        evaluate(WEIBULL.renyi(2), {"shape": 0.5, "scale": 1})


@pytest.mark.parametrize("value", [0.5, 0.999, 1])
def test_an_infinite_mean_gets_no_value(value):
    with pytest.raises(InputError, match="diverges at infinity"):
        evaluate(LOMAX.mean, {"a": value})


def test_a_mean_that_barely_exists():
    assert_close(evaluate(LOMAX.mean, {"a": 1 + 2**-12}), 2**12)


def test_logarithms_decide_convergence():
    assert_close(evaluate(Integral(1 / (x * log(x) ** 2), (x, sp.E, oo)), digits=12), 1, 12)
    with pytest.raises(InputError, match="diverges"):
        evaluate(Integral(1 / (x * log(x)), (x, 2, oo)))


def test_a_tail_that_falls_like_a_small_power_of_the_logarithm():
    slow = Integral(1 / (x * log(x) ** sp.Rational(5, 4)), (x, sp.E, oo))
    assert_close(evaluate(slow, digits=12), 4, 12)


def test_mass_beyond_every_float_is_not_taken_for_divergence():
    values = {"alpha": 54, "gamma": 58, "lam": 0.2, "theta": 7}
    with pytest.raises(InputError, match="cannot tell"):
        evaluate(lawsmith.model("LLIEW").moment(0), values)


def test_tails_that_no_fixed_precision_holds():
    assert_close(evaluate(log(EE.sf), {"a": 2, "x": 800}), mp.log(2) - 800)
    assert_close(evaluate(log(EE.sf), {"a": 2.5, "x": 1e30}), mp.log(2.5) - mp.mpf(1e30))
    assert_close(evaluate(EE.hazard, {"a": 2, "x": 1e6}), 1)


def test_special_functions():
    share = sp.betainc_regularized(a, b, 0, x) ** 2
    assert_close(evaluate(share, {"a": 2, "b": 3, "x": "0.3"}), mp.mpf("0.12131289"))
    assert_close(
        evaluate(sp.lowergamma(a, x) / sp.gamma(a), {"a": 200, "x": 200}), mp.gammainc(200, 0, 200, 1)
    )
    slope = sp.Derivative(log(sp.uppergamma(a, 3) / sp.gamma(a)), a)
    assert_close(evaluate(slope, {"a": 2}), mp.diff(lambda s: mp.log(mp.gammainc(s, 3, regularized=True)), 2))


@pytest.mark.parametrize("digits", [5, 30, 80])
def test_every_digit_asked_is_right(digits):
    found = evaluate(WEIBULL.moment(r), {"shape": 0.75, "scale": 2, "r": 3}, digits)
    assert isinstance(found, mp.mpf)
    assert_close(found, 8 * mp.gamma(5), digits)


def test_cancellation_between_integrals_is_paid_for():
    k = mp.mpf(10**6)
    expected = mp.gamma(1 + 2 / k) - mp.gamma(1 + 1 / k) ** 2
    assert_close(evaluate(WEIBULL.variance, {"shape": 10**6, "scale": 1}), expected)


def test_a_float_is_its_binary_value():
    assert_close(evaluate(a, {"a": 0.1}), mp.mpf(0.1))
    assert_close(evaluate(a, {a: Fraction(1, 10)}), mp.mpf(1) / 10)
    assert_close(evaluate(a, {"a": sp.pi}), mp.pi)
    assert_close(evaluate(a, {"a": mp.sqrt(2)}), mp.sqrt(2))


@pytest.mark.parametrize(
    ("integral", "expected"),
    [
        (Integral(abs(x - 1) * exp(-x), (x, 0, oo)), lambda: 2 / mp.e),
        (Integral(sp.Min(exp(-x), Rational(1, 3)), (x, 0, oo)), lambda: (1 + mp.log(3)) / 3),
        (Integral(1 / sp.sqrt(abs(x - 1)), (x, 0, 2)), lambda: 4),
        (
            Integral(exp(-((x - 1000) ** 2) * 10**6) + exp(-(x**2)), (x, -oo, oo)),
            lambda: mp.sqrt(mp.pi) * 1001 / 1000,
        ),
        (Integral(sp.sin(x) / x, (x, 0, oo)), lambda: mp.pi / 2),
        (Integral(sp.cos(x) / (1 + x**2), (x, -oo, oo)), lambda: mp.pi / mp.e),
        (Integral(log(x) * log(1 - x), (x, 1, 0)), lambda: mp.pi**2 / 6 - 2),
    ],
)
def test_kinks_spikes_and_waves(integral, expected):
    assert_close(evaluate(integral, digits=20), expected(), 20)


@pytest.mark.parametrize(
    "integral",
    [
        Integral(1 / (x - 1) ** 2, (x, 0, 3)),
        Integral(1 / (x - sp.sqrt(2)), (x, 0, 3)),
        Integral(x / (1 + x**2), (x, -oo, oo)),
        Integral(sp.sin(x), (x, 0, oo)),
        Integral(exp(x / 10**9 - sp.sqrt(x)), (x, 0, oo)),
    ],
)
def test_integrals_without_a_value(integral):
    with pytest.raises(InputError):
        evaluate(integral)


def test_a_characteristic_function_is_complex():
    found = evaluate(WEIBULL.characteristic(b), {"shape": 1, "scale": 2, "b": 1.5}, 20)
    assert_close(found, 1 / mp.mpc(1, -3), 20)


def test_an_implicit_quantile():
    model = Baseline("M", sf=exp(-x - x**a), params=[a])
    found = evaluate(model.quantile, {"a": 2.5, "u": 0.75})
    assert_close(found + found**2.5, mp.log(4), 29)


def test_limits():
    assert_close(evaluate(Limit(EE.sf * exp(x), x, oo), {"a": 2.5}, 20), 2.5, 20)
    assert evaluate(Limit(lawsmith.model("HMFR").cdf, x, 0), {"alpha": 1.5, "rho": 0.5, "d": 2, "g": 1}) == 0
    steep = {"alpha": 1.5, "rho": 0.5, "d": 10**5, "g": 0.001}
    assert evaluate(Limit(1 - exp(-exp(exp(x**2))), x, oo), digits=20) == 1
    with pytest.raises(InputError, match="could not be evaluated"):
        evaluate(Limit(lawsmith.model("HMFR").cdf, x, 0), steep)
    with pytest.raises(InputError, match="left and from the right"):
        evaluate(Limit(abs(x) / x, x, 0, "+-"))


def test_totals_run_over_the_sorted_sample():
    values = {"shape": 2, "scale": 1, "x": [3, 1, 2], "event": [0, 1, 1]}
    assert_close(evaluate(WEIBULL.loglik, values), mp.log(48) - 14)
    assert evaluate(total(rank * x * event + mirrored * rank) / n, values) == 5


@pytest.mark.parametrize(
    ("expr", "values", "message"),
    [
        (a * b, {"a": 1}, "no value is given for b"),
        (a, {"a": -1}, "outside its domain"),
        (a, {"a": float("nan")}, "finite real number"),
        (a, {"a": [1, 2]}, "one finite real number"),
        (r, {"r": 1.5}, "whole number"),
        (total(x), {"x": 2.0}, "list of numbers"),
        (total(x * event), {"x": [1, 2], "event": [1]}, "one length"),
        (1 / (a - 1), {"a": 1}, "undefined"),
        (sp.sin(u) ** 2 + sp.cos(u) ** 2 - 1, {"u": 0.5}, "cannot be told from zero"),
        ("a + 1", {"a": 1}, "sympy expression"),
    ],
)
def test_bad_input_says_why(expr, values, message):
    with pytest.raises(InputError, match=message):
        evaluate(expr, values)


def test_a_bend_far_from_the_mass_is_not_stepped_over():
    # Since the integrand is a density, with its mass spread over log x up to 1e7, the integral is 1.
    model = lawsmith.model("generalised_power_weibull")
    value = lawsmith.evaluate(model.integral(model.pdf), {"lam": 0.8, "gamma": 2.3, "theta": 2e-6}, digits=22)
    with mp.workdps(30):
        assert abs(value - 1) < 1e-21


def test_a_faint_bend_does_not_spoil_the_last_digits():
    """The integrand is singular just beyond the upper limit."""
    p, q, top = sp.Rational(1, 64), sp.Rational(1, 20), 1 - sp.Rational(1, 2**53)
    with mp.workdps(60):
        expected = 64 * mp.betainc(64, mp.mpf(21) / 20, 0, mp.root(1 - mp.mpf(2) ** -53, 64))
        for digits in range(20, 32):
            assert_close(evaluate(Integral((1 - x**p) ** q, (x, 0, top)), digits=digits), expected, digits)


def test_a_rise_far_from_the_end_is_not_taken_for_divergence():
    values = {"a": 192.5, "b": 1.25, "beta": 189461.5, "lam": 0.5, "x": 8e28}
    with pytest.raises(InputError, match="cannot tell"):
        evaluate(lawsmith.model("log_gamma_ii(chen)").lorenz(), values)


def test_the_derivative_of_an_inverse_of_an_inverse():
    inner = implicit_inverse(x + x**3, x, x, 0, oo)
    outer = implicit_inverse(x + x**5, x, inner, 0, oo)
    # At 10 the roots are 2 and 1, where the two functions have the slopes 13 and 6.
    assert_close(evaluate(outer.diff(x), {"x": 10}), mp.mpf(1) / 78)
