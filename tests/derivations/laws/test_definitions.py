import math

import mpmath
import pytest
import sympy as sp

import lawsmith
from lawsmith import Baseline, Claim, G, Generator, InputError, param, u, x
from lawsmith.derivations.laws.symbols import exact

a, b, lam = param("a"), param("b"), param("lam")
exponential = Baseline("my_exponential", sf=sp.exp(-lam * x), params=[lam])


def value(expr, **at):
    return float(expr.xreplace({s: sp.Rational(str(at[s.name])) for s in expr.free_symbols}).evalf(30))


@pytest.mark.parametrize(
    "form",
    [
        {"cdf": 1 - sp.exp(-lam * x**a)},
        {"sf": sp.exp(-lam * x**a)},
        {"hazard": a * lam * x ** (a - 1)},
        {"pdf": a * lam * x ** (a - 1) * sp.exp(-lam * x**a)},
    ],
    ids=lambda form: next(iter(form)),
)
def test_each_way_of_giving_a_baseline_gives_the_same_law(form):
    M = Baseline("w", params=[a, lam], **form)
    at = {"a": 1.5, "lam": 0.4, "x": 2, "u": 0.3}
    survival = math.exp(-0.4 * 2**1.5)
    assert value(M.sf, **at) == pytest.approx(survival)
    assert value(M.cdf, **at) == pytest.approx(1 - survival)
    assert value(M.hazard, **at) == pytest.approx(0.6 * 2**0.5)
    assert value(M.pdf, **at) == pytest.approx(0.6 * 2**0.5 * survival)
    assert value(M.quantile, **at) == pytest.approx((-math.log(0.7) / 0.4) ** (1 / 1.5))


@pytest.mark.parametrize(
    ("define", "words"),
    [
        (lambda: Baseline("m", cdf=sp.exp(-lam * x), params=[lam]), ["not monotone", "x ="]),
        (lambda: Baseline("m", hazard=sp.exp(-x)), ["defective", "0.632120558829"]),
        (lambda: Baseline("m", pdf=2 * sp.exp(-x)), ["no distribution", "2"]),
        (lambda: Baseline("m", sf=sp.exp(-a * lam * x), params=[lam]), ["undeclared symbol a"]),
        (lambda: Baseline("m", sf=sp.exp(-x), cdf=1 - sp.exp(-x)), ["exactly one"]),
        (lambda: Baseline("m", sf=sp.exp(-x), params=[a]), ["does not hold a"]),
        (lambda: Baseline("m", sf="exp(-x)"), ["sympy expression"]),
        (lambda: Generator("m", cdf=G * (1 + a * (1 - G)), params=[a]), ["not monotone", "a ="]),
        (lambda: Generator("m", cdf=1 - sp.exp(-a * G), params=[a]), ["not 1", "a ="]),
        (lambda: param("p", lower=2, upper=1), ["no values"]),
        (lambda: param("two words"), ["one word"]),
        (lambda: param("p", latex=r"\input{secret}"), ["one symbol"]),
        (lambda: exponential.fix(lam=-1), ["outside its domain"]),
        (lambda: exponential.fix(mu=1), ["no parameter mu"]),
        (lambda: Claim("c", exponential, exponential.sf, 1, where=lam == 1), ["sp.Eq"]),
    ],
)
def test_bad_definitions_are_refused_with_the_reason(define, words):
    with pytest.raises(InputError) as refusal:
        define()
    assert all(word in str(refusal.value) for word in words), refusal.value


def test_stacked_generators_keep_their_parameters_apart():
    power = Generator("power", cdf=G**a, params=[a])
    M = power(power(exponential))
    assert [p.name for p in M.params] == ["a", "a_2", "lam"]
    assert value(M.cdf, a=2, a_2=3, lam=1, x=1) == pytest.approx((1 - math.exp(-1)) ** 6)


@pytest.mark.parametrize("name", ["beta", "gamma", "S", "E", "N", "lambda_"])
def test_any_identifier_names_a_parameter(name):
    rate = param(name)
    M = Baseline("m", sf=sp.exp(-rate * x), params=[rate])
    assert value(M.pdf, **{name: 2, "x": 1}) == pytest.approx(2 * math.exp(-2))


@pytest.mark.parametrize(
    ("number", "meant"),
    [
        (1 / 3, sp.Rational(1, 3)),
        (1 - 1 / 3, sp.Rational(2, 3)),
        (0.1, sp.Rational(1, 10)),
        (1 + 1e-12, 1 + sp.Rational(1, 10**12)),
        (math.pi / 2, sp.pi / 2),
        (1 / math.sqrt(2 * math.pi), 1 / sp.sqrt(2 * sp.pi)),
        (sp.Float("0.1234567890123456789012", 30), sp.Rational(1234567890123456789012, 10**22)),
    ],
)
def test_a_float_is_read_as_the_number_that_was_meant(number, meant):
    assert exact(number, "it") == meant


def test_t_x_puts_the_cumulative_hazard_into_the_law_of_t():
    M = lawsmith.t_x(lawsmith.model("lomax"))(exponential)
    assert value(M.sf, shape=2, scale=3, lam=0.5, x=4) == pytest.approx((1 + 2 / 3) ** -2)


def test_t_r_y_goes_through_the_quantile_of_y():
    T, Y = lawsmith.model("normal").fix(mu=0, sigma=1), lawsmith.model("logistic").fix(location=0, scale=1)
    below = 1 - math.exp(-1.5)
    expected = float(mpmath.ncdf(math.log(below / (1 - below))))
    assert value(lawsmith.t_r_y(T, Y)(exponential).cdf, lam=0.5, x=3) == pytest.approx(expected)


@pytest.mark.parametrize("of", ["minimum", "maximum"])
def test_power_series_compounding_is_the_sum_over_the_count(of):
    M = lawsmith.power_series(sp.cosh(a) - 1, a, of)(exponential)
    each = math.exp(-1) if of == "minimum" else 1 - math.exp(-1)
    summed = sum((1.3 * each) ** k / math.factorial(k) for k in range(2, 40, 2)) / (math.cosh(1.3) - 1)
    assert value(M.sf if of == "minimum" else M.cdf, a=1.3, lam=1, x=1) == pytest.approx(summed)


def test_a_series_system_adds_the_hazards():
    M = lawsmith.series_system(exponential, lawsmith.model("rayleigh"))
    assert value(M.hazard, lam=0.5, scale=2, x=3) == pytest.approx(0.5 + 3 / 4)


def test_the_log_of_an_exponential_is_a_least_extreme_value():
    M = lawsmith.log_location_scale(exponential.fix(lam=1), param("mu", lower=-sp.oo), param("sigma"))
    assert M.support == (-sp.oo, sp.oo)
    assert value(M.sf, mu=-1, sigma=2, x=-2) == pytest.approx(math.exp(-math.exp(-0.5)))


def test_a_quantile_uses_lambert_w_or_stays_implicit_where_it_must():
    lindley, system = lawsmith.model("lindley"), lawsmith.model("NHGPW")
    assert lindley.quantile.has(sp.LambertW)
    for M in (lindley, system):
        at = {p.name: 1.25 for p in M.params}
        assert value(
            M.cdf, **at, x=value(M.quantile.xreplace({u: sp.Rational(3, 10)}), **at)
        ) == pytest.approx(0.3)
