"""Series whose first terms, or whose easiest points, mislead."""

import pytest
import sympy as sp
from flint import arb
from sympy import Piecewise, Rational, Sum, binomial, cos, exp, factorial, log, oo, pi, sin

from lawsmith import Baseline, Claim, G, Generator, evaluate, param, x
from lawsmith.common.messages import kinds
from lawsmith.verification.numeric.comparison import Comparison
from lawsmith.verification.reference.outcomes import Unknown, Value
from lawsmith.verification.reference.sums import iterated
from lawsmith.verification.series.other_orders import ORDER
from lawsmith.verification.series.trials import SeriesSides
from lawsmith.verification.stages import decide, read

a, b, p, theta = param("a"), param("b"), param("p", 0, 1), param("theta")
j, k = sp.symbols("j k", integer=True)
UNIFORM = Baseline("uniform", cdf=x, support=(0, 1))
EXPONENTIAL = Baseline("exponential", sf=exp(-x))


def series(term, first=0, index=k):
    return Sum(term, (index, first, oo))


def judged(lhs, rhs, model=EXPONENTIAL, where=None):
    return decide(read(Claim("claim", model, lhs, rhs, where)), 0)


def region(found, *symbols):
    assert found.verdict == "conditional"
    return sp.parse_expr(found.region.sympy, {symbol.name: symbol for symbol in symbols})


SUMS = {
    "sawtooth": (series(sin(k * a) / k, 1), (pi - a) / 2),
    "slow wave": (series(sin(k * a / 10**6) / k, 1), (pi - a / 10**6) / 2),
    "phase": (series(sin(k * a + 1) / k, 1), cos(1) * (pi - a) / 2 - sin(1) * log(2 * sin(a / 2))),
    "squared sine": (series(sin(k * a) ** 2 / k**2, 1), a * (pi - a) / 2),
    "alternating wave": (series((-1) ** (k + 1) * sin(k * a) / k, 1), a / 2),
    "damped wave": (series(a**k * cos(k), 1), ((1 - a**2) / (1 - 2 * a * cos(1) + a**2) - 1) / 2),
    "late end": (series(Piecewise((a**k, k < 50), (0, True))), (1 - a**50) / (1 - a)),
    "late case": (series(a**k / factorial(k) + Piecewise((0, k < 300), (2 ** (299 - k), True))), exp(a) + 1),
    "late kink": (series(a**k / factorial(k) + 2 ** -abs(k - 700)), exp(a) + 3),
    "late bell": (series(a**k / factorial(k) + exp(-((k - 700) ** 2) / 9)), exp(a) + 3 * sp.sqrt(pi)),
    "second hump": (
        series((a**k + 800 ** (2 * k) * exp(-1600)) / factorial(k) ** 2),
        sp.besseli(0, 2 * sp.sqrt(a)) + sp.besseli(0, 1600) * exp(-1600),
    ),
    "sum inside a function": (
        series(abs(series((-a * k) ** j / factorial(j), index=j)) / 2**k),
        1 / (1 - exp(-a) / 2),
    ),
}


@pytest.mark.parametrize("name", SUMS)
def test_values(name):
    summed, closed = SUMS[name]
    expected = closed.subs(a, Rational(5, 8)).evalf(45)
    assert abs(sp.Float(evaluate(summed, {"a": 0.625}, digits=24), 45) / expected - 1) < 1e-22


@pytest.mark.parametrize("term", [cos(k * x), sin(k * x) ** 2 / k])
def test_waves_that_do_not_add_up_diverge(term):
    found = judged(-Rational(1, 2), series(term, 1), UNIFORM)
    assert (found.verdict, found.witness.claimed) == ("refuted", "diverges")


def test_a_fourier_series_is_confirmed_within_its_period():
    assert judged((pi - x) / 2, series(sin(k * x) / k, 1), where=x < 2 * pi).verdict == "confirmed"


def test_cases_inside_a_sum_each_have_their_region():
    model = Generator("MO", cdf=G / (theta + (1 - theta) * G), params=[theta])
    printed = (
        r"\sum_{i=0}^\infty w_i G(x)^{i+1}, \text{ where } w_i = \begin{cases} \frac{(-1)^i\theta}{i+1}"
        r"\sum_{j=i}^\infty (j+1)\binom{j}{i}(1-\theta)^j, & \theta<1 \\"
        r"\theta^{-1}(1-\theta^{-1})^i, & \theta>1 \end{cases}"
    )
    found = region(judged(model.cdf, printed, model), theta)
    assert [bool(found.subs(theta, value)) for value in (0.49, 0.51, 3)] == [False, True, True]


def test_a_constant_that_moved_out_of_a_sum_over_the_sample():
    al, be, ga, de, la = map(param, ["alpha", "beta", "gamma", "delta", "lam"])
    cdf = sp.betainc_regularized(ga, de + 1, 0, (1 - (1 - x**al) ** be) ** la)
    model = Baseline("GKw", cdf=cdf, params=[al, be, ga, de, la], support=(0, 1))
    printed = r"\lambda\sum_{i=1}^n \frac{1}{w_i}\frac{\partial w_i}{\partial\alpha}"
    assert judged(
        model.hessian(ga, al), printed + r", \text{ where } w_i = 1-(1-x_i^\alpha)^\beta", model
    ).holds


def test_a_narrow_region_of_divergence_is_found():
    ratio = Rational(4001, 1000) * p * (1 - p)
    found = region(judged(1 / (1 - ratio), series(ratio**k)), p)
    assert [bool(found.subs(p, value)) for value in (0.49, 0.495, 0.505, 0.51)] == [True, False, False, True]


def test_the_radius_of_a_lagrange_series():
    found = region(judged(sp.LambertW(a), series((-k) ** (k - 1) * a**k / factorial(k), 1)), a)
    assert [bool(found.subs(a, value)) for value in (0.367, 0.368)] == [True, False]


@pytest.mark.parametrize(("factor", "said"), [(1, True), (2, False)])
def test_a_failure_of_the_printed_order_alone_is_named(factor, said):
    mean = sp.Integral((1 - (1 - exp(-x)) ** a) ** b, (x, 0, oo))
    term = a * b * (-1) ** (j + k) * binomial(b - 1, k) * binomial(a * (k + 1) - 1, j) / (j + 1) ** 2
    found = judged(factor * mean, series(series(term), index=j))
    assert (found.verdict, ORDER in kinds(found.reason)) == ("refuted", said)


def test_an_acceleration_that_is_not_repeated_refutes_nothing(monkeypatch):
    honest = iterated.series_value

    def misled(term, bits, law, most, name, turn=0, reach=0):
        return honest(term, bits, law, most, name, turn, reach) + arb(0 if reach else 0.25)

    monkeypatch.setattr(iterated, "series_value", misled)
    assert judged(sp.besseli(0, 2 * b), series(b ** (2 * k) / factorial(k) ** 2)).verdict == "undecided"


THETA = series(exp(-a * k**2), 1) ** 2, series(series(exp(-a * (j + k) ** 2) * exp(2 * a * j * k), 1), 1, j)


def test_a_costly_series_is_tried_beyond_its_cheap_points():
    found = judged(*THETA)
    assert found.verdict == "confirmed" and "need more terms" in found.reason


def test_a_costly_series_that_is_out_of_reach_at_typical_points_is_not_confirmed(monkeypatch):
    def unsummed(self, point):
        return Comparison(point, Value(arb(1)), Unknown("too many terms"), "unknown")

    for look in ("briefly", "patiently"):
        monkeypatch.setattr(SeriesSides, look, unsummed)
    found = judged(*THETA)
    assert found.verdict == "undecided" and "could not be summed at a = " in found.reason
