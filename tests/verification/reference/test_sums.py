"""Values of infinite sums through `lawsmith.evaluate`, against closed forms and mpmath's quadrature."""

import mpmath
import pytest
import sympy as sp
from flint import arb, ctx
from sympy import Rational, Sum, binomial, exp, factorial, gamma, log, oo

import lawsmith
from lawsmith.common.errors import InputError
from lawsmith.verification.reference.sums.acceleration import series_value

i, j, k = sp.symbols("i j k", integer=True, nonnegative=True)
a, b, S = sp.symbols("a b S", positive=True)


@pytest.fixture(autouse=True)
def _precision():
    with mpmath.workdps(80):
        yield


def series(term, *indices, start=0):
    return Sum(term, *((index, start, oo) for index in indices))


def assert_close(expr, values, expected, digits=30):
    expected = mpmath.mpf(sp.N(expected, 70)) if isinstance(expected, sp.Expr) else expected
    assert abs(lawsmith.evaluate(expr, values, digits=digits) / expected - 1) < mpmath.mpf(10) ** (1 - digits)


def test_poisson_weights_are_not_cut_off_before_their_peak():
    assert_close(series(exp(-a) * a**k / factorial(k), k), {"a": 200}, 1)


def test_weights_that_do_not_collapse_are_not_cut_off_either():
    assert_close(series(a**k / factorial(k) ** 2, k), {"a": 40000}, mpmath.besseli(0, 400))


@pytest.mark.parametrize("digits", [15, 30, 60])
def test_a_slow_sum_has_every_digit_asked(digits):
    slow = a * series((-1) ** k * binomial(a - 1, k) / (k + 1) ** 2, k)
    assert_close(slow, {"a": 0.5}, 2 - 2 * log(2), digits)


def test_a_marshall_olkin_expansion_has_a_value_only_where_it_converges():
    expansion = a * series((k + 1) * ((1 - a) * S) ** k, k)
    assert_close(expansion, {"a": 1.5, "S": 0.5}, Rational(24, 25))
    with pytest.raises(InputError, match="diverges"):
        lawsmith.evaluate(expansion, {"a": 3, "S": 0.9})


@pytest.mark.parametrize(
    ("term", "start", "expected"),
    [
        (1 / k**2, 1, sp.pi**2 / 6),
        ((-1) ** k / (2 * k + 1), 0, sp.pi / 4),
        ((-1) ** k / sp.sqrt(k + 1), 0, (1 - sp.sqrt(2)) * sp.zeta(Rational(1, 2))),
        (k ** Rational(-101, 100), 1, sp.zeta(Rational(101, 100))),
        (1 / (k * (k + 1)), 1, 1),
        (1 / k - 1 / (k + Rational(1, 2)), 1, 2 - 2 * log(2)),
        (sp.harmonic(k) / k**2, 1, 2 * sp.zeta(3)),
        (1 / k - log(1 + 1 / k), 1, sp.EulerGamma),
        (binomial(2 * k, k) / 5**k, 0, sp.sqrt(5)),
        ((-40) ** k / factorial(k), 0, exp(-40)),
        ((-40) ** k / factorial(2 * k), 0, sp.cos(sp.sqrt(40))),
        (binomial(5, k) * 3**k, 0, 4**5),
        (Rational(1, 4) ** k / (k + Rational(1, 2)), 0, 2 * log(3)),
        (exp(-(k**2)), 1, None),
    ],
    ids=str,
)
def test_single_sums(term, start, expected):
    expected = (mpmath.jtheta(3, 0, 1 / mpmath.e) - 1) / 2 if expected is None else sp.S(expected)
    assert_close(series(term, k, start=start), {}, expected)


@pytest.mark.parametrize(
    "term",
    [
        2**k,
        (-1) ** k,
        1 / k,
        1 / sp.sqrt(k),
        1 / ((k + 1) * log(k + 1)),
        (-1) ** k * k / (k + 1),
        (-1) ** k * log(k),
        (-1) ** k * factorial(k) / 1000**k,
        Rational(1001, 1000) ** k / k**20,
        binomial(2 * k, k) / 4**k,
    ],
    ids=str,
)
def test_a_divergent_sum_gets_no_value(term):
    with pytest.raises(InputError, match="diverges"):
        lawsmith.evaluate(series(term, k, start=1))


def test_terms_that_turn_beyond_any_probe_are_judged_by_their_last_law():
    moments = series(b**k * gamma(1 + k / a) / factorial(k), k)
    with pytest.raises(InputError, match="diverges"):
        lawsmith.evaluate(moments, {"a": 0.96875, "b": 2**-10})
    with pytest.raises(InputError, match="rise for too long"):
        lawsmith.evaluate(moments, {"a": 1.0625, "b": 200})


def test_parts_that_diverge_alone_may_cancel():
    telescoping = (-1) ** k * (binomial(-a, k) - binomial(-a, k) * (k + 1) / (k + 2))
    assert_close(series(telescoping, k), {"a": 0.5}, Rational(4, 3))


def test_a_pole_in_a_late_term_is_found():
    with pytest.raises(InputError, match="k = 700"):
        lawsmith.evaluate(series(1 / (factorial(k) * (k - 700)), k))


def test_a_ratio_of_gamma_functions_ends_the_sum_at_a_whole_exponent():
    assert_close(series(gamma(a) / (gamma(a - k) * factorial(k)) * 2**k, k), {"a": 4}, 27)


KUMARASWAMY_MEAN = a * b * (-1) ** (i + j) * binomial(b - 1, i) * binomial(a * (i + 1) - 1, j) / (j + 1) ** 2


def test_a_double_sum_is_taken_in_its_printed_order():
    values = {"a": 0.75, "b": 1.5}
    with mpmath.workdps(35):
        mean = mpmath.quad(lambda x: (1 - (-mpmath.expm1(-x)) ** 0.75) ** 1.5, [0, 1, 10, 70])
    assert_close(series(KUMARASWAMY_MEAN, j, i), values, mean, digits=25)
    with pytest.raises(InputError, match="over i diverges"):
        lawsmith.evaluate(series(KUMARASWAMY_MEAN, i, j), values)


def test_a_power_series_is_taken_out_of_turn_only_where_that_keeps_its_value():
    """The inner sums are the coefficients of 1 / (1 - b sqrt(1 - S)), which has a pole at 1 - 1 / b**2."""
    double = series(b**i * binomial(i / 2, j) * (-S) ** j, i, j)
    assert_close(double, {"b": 0.25, "S": 0.75}, Rational(8, 7))
    with pytest.raises(InputError):
        lawsmith.evaluate(double, {"b": 0.9375, "S": 0.75}, digits=6, budget=1)


def test_a_double_sum_that_does_not_collapse():
    assert_close(series(1 / (factorial(i) * factorial(j) * factorial(i + j)), j, i), {}, _by_diagonals(), 20)


def _by_diagonals():
    return mpmath.fsum(mpmath.mpf(2) ** n / mpmath.factorial(n) ** 2 for n in range(60))


def test_a_steep_fall_that_slows_is_not_taken_for_factorial_growth():
    """k! / (201 ... (200 + k)) looks like k! / 200**k at first. Gauss's theorem gives the sum."""
    with ctx.workprec(400):
        total = series_value(lambda k: arb.fac_ui(k) / arb(201).rising(k), 100, None, 700, "k")
        assert abs(total - arb(200) / 199) < 1e-25


def test_a_ratio_too_near_one_to_be_felt_is_not_taken_for_divergence():
    near_one = sp.lowergamma(Rational(1, 3), S) / gamma(Rational(1, 3))
    with pytest.raises(InputError, match="not clear"):
        lawsmith.evaluate(series((-near_one) ** k * binomial(a - 1, k), k), {"a": 0.25, "S": 170})
