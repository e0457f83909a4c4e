"""Derived formulas, summed by plain truncation, against quadrature of their definitions."""

import math
import random

import pytest
import sympy as sp

import lawsmith
from lawsmith import Baseline, Claim, G, Generator, param, x
from lawsmith.derivations import catalogue
from lawsmith.derivations.expansions.mixtures import mixture
from lawsmith.derivations.properties import derive
from lawsmith.verification.settings import Settings
from lawsmith.verification.stages import judge

INDICES = sp.symbols("i j k l m h i1 i2 i3", integer=True, nonnegative=True)
BASELINE = lawsmith.model("exponential")
#: No rule expands a negative power of 1 + H**a, where H runs from 0 to infinity.
WITHOUT_MIXTURE = {"lomax_x", "burr_xii_x", "logistic_x", "log_logistic_weibull", "tangent"}
#: The verifier cannot sum this generator's series in its budget, so it has a test of its own.
TOO_SLOW = "weibull_x"


def valid(model, name, values, holds):
    formulas = [f for key, f in derive(model).formulas.items() if key.partition("#")[0] == name]
    return [f for f in formulas if holds(f.condition, values)]


def true_value(formula, values):
    return float(
        lawsmith.evaluate(formula.true, {s.name: values[s.name] for s in formula.true.free_symbols}, 14)
    )


@pytest.mark.parametrize("name", sorted(catalogue.generators()))
def test_the_mixture_series_of_each_generator(name, request):
    generator = catalogue.generators()[name]
    found = mixture(generator(BASELINE), sp.S.One, INDICES, G, 1 - G)
    assert bool(found) == (name not in WITHOUT_MIXTURE)
    if name != TOO_SLOW and (request.config.getoption("--whole") or random.Random(name).random() < 0.25):
        for series in found:
            claim = Claim(name, generator, generator.step.slope, series.expr, series.condition)
            verdict = judge(claim, Settings(budget=60))
            assert verdict.holds, verdict.reason


@pytest.mark.parametrize(("a", "b", "level"), [(1.7, 0.9, 0.2), (0.6, 1.4, 0.1)])
def test_the_mixture_series_that_is_too_slow_for_the_verifier(a, b, level, truncated):
    (series,) = mixture(catalogue.generators()[TOO_SLOW](BASELINE), sp.S.One, INDICES, G, 1 - G)
    H = -math.log1p(-level)
    slope = a / b * (H / b) ** (a - 1) * math.exp(-((H / b) ** a)) / (1 - level)
    assert truncated(series.expr, {"a": a, "b": b, "G": level}, 1e-10) == pytest.approx(slope, rel=1e-7)


CASES = [
    # The usual expansions diverge at these tilts and at alpha < 1.
    ("marshall_olkin(weibull)", {"a": 3.5, "shape": 1.7, "scale": 2.2}),
    ("marshall_olkin(weibull)", {"a": 0.4, "shape": 1.7, "scale": 2.2}),
    ("harris(lomax)", {"lam": 0.7, "zeta": 2.5, "shape": 4.3, "scale": 1.2}),
    ("HMBRXII", {"alpha": 0.6, "rho": 0.7, "d": 1.6, "w": 2.7}),
    ("HMBRXII", {"alpha": 1.8, "rho": 0.3, "d": 1.6, "w": 2.7}),
    ("exponentiated(frechet)", {"a": 2.3, "shape": 3.4, "scale": 0.8}),
    ("poisson_maximum(dagum)", {"theta": 0.9, "alpha": 1.3, "beta": 0.8, "theta_2": 3.3}),
    ("gamma(weibull)", {"a": 2.3, "shape": 1.7, "scale": 2.2}),
    ("transmuted(pareto)", {"a": 0.1, "shape": 3.4, "scale": 0.8}),
    ("lindley", {"theta": 1.3}),
    ("lognormal", {"mu": 0.3, "sigma": 0.7}),
    ("beta", {"p": 1.4, "q": 2.3}),
]
ORDERS = {"r": 1.3, "q": 1.4, "delta": 1.4, "x": 0.9}


@pytest.mark.parametrize("quantity", ["moment", "incomplete_moment", "renyi"])
@pytest.mark.parametrize(("name", "point"), CASES)
def test_integrated_series(name, point, quantity, truncated, holds):
    values = ORDERS | point
    formulas = valid(lawsmith.model(name), quantity, values, holds)
    assert formulas
    for formula in formulas:
        assert formula.kind in ("closed", "series")
        assert truncated(formula.expr, values, 1e-10) == pytest.approx(true_value(formula, values), rel=1e-7)


@pytest.mark.parametrize(
    ("name", "quantity", "values"),
    [
        ("HEF", "mixture", {"alpha": 1.1, "rho": 2.3, "lam": 0.8, "zeta": 7.5, "x": 1.9}),
        ("HEF", "moment", {"alpha": 1.1, "rho": 2.3, "lam": 6.5, "zeta": 1.2, "r": 1}),
        ("HMGOM", "moment[2]", {"alpha": 0.6, "rho": 0.8, "f": 1.4, "g": 0.7}),
        ("HMGOM", "mgf", {"alpha": 1.6, "rho": 0.2, "f": 1.4, "g": 0.7, "t": 0.9}),
        ("LHMBRXII", "moment[3]", {"alpha": 1.6, "rho": 0.3, "w": 1.4, "sigma": 0.7, "mu": -0.4}),
        ("GPPD", "moment", {"alpha": 0.8, "lam": 0.9, "gamma": 0.5, "theta": 2.3, "r": 1.5}),
        ("gamma(weibull)", "mixture", {"a": 0.6, "shape": 1.7, "scale": 2.2, "x": 0.7}),
        ("NHGPW", "mixture", {"alpha": 0.8, "beta": 1.4, "lam": 0.9, "gamma": 0.7, "theta": 2.3, "x": 0.8}),
        ("EGED", "moment", {"alpha": 1.2, "lam": 2, "beta": 0.9, "theta": 2.5, "c": 2, "d": 7.3, "r": 1}),
        (
            "EGED",
            "reliability",
            {"lam": 2.2, "lam_2": 0.7, "alpha": 1, "beta": 1, "theta": 2, "c": 2, "d": 1},
        ),
        ("linear_failure_rate", "moment", {"alpha": 0.7, "beta": 1.9, "r": 5.5}),
        ("marshall_olkin(weibull)", "pwm", {"a": 0.7, "shape": 1.7, "scale": 2.2, "r": 1.3, "s": 2, "t": 1}),
        ("weibull", "mgf", {"shape": 1.7, "scale": 1.2, "t": 0.6}),
        ("normal", "moment[4]", {"mu": 0.3, "sigma": 0.7}),
    ],
)
def test_series_of_the_sources_and_other_quantities(name, quantity, values, truncated, holds):
    formula, *_ = valid(lawsmith.model(name), quantity, values, holds)
    assert truncated(formula.expr, values, 1e-11) == pytest.approx(true_value(formula, values), rel=1e-7)


def test_every_closed_property_of_the_exponential(truncated):
    formulas = derive(lawsmith.model("exponential")).formulas
    rate, at, log2 = 2.0, 0.4, 0.6931471805599453
    decay = 0.44932896411722156  # exp(-rate * at)
    expected = {
        "mean": 1 / rate,
        "variance": 1 / rate**2,
        "skewness": 2,
        "kurtosis": 9,
        "median": log2 / rate,
        "mgf": rate / (rate - 0.5),
        "characteristic": rate / (rate - 0.5j),
        "mean_deviation": 2 / (rate * 2.718281828459045),
        "median_deviation": log2 / rate,
        "mean_residual_life": 1 / rate,
        "mean_inactivity_time": at / (1 - decay) - 1 / rate,
        "lorenz": 1 - decay * (1 + rate * at),
        "gini": 0.5,
        "renyi": 0,
        "tsallis": 0,
        "shannon": 1 - log2,
        "order_moment": (1 / 3 + 1 / 2) / rate,
        "reliability": 3 / (3 + rate),
    }
    values = {"rate": rate, "rate_2": 3, "x": at, "t": 0.5, "q": 2, "r": 1, "p": 2, "n": 3}
    for name, value in expected.items():
        assert formulas[name].kind == "closed", name
        assert truncated(formulas[name].expr, values) == pytest.approx(value), name


def test_a_family_that_no_library_holds(truncated, holds):
    a, b, k = param("a"), param("b", upper=1), param("k")
    flat = Baseline("flat", cdf=(1 - sp.exp(-(x**k))) ** 2, params=[k])
    odd = Generator("odd", cdf=sp.log(1 + b * G**a) / sp.log(1 + b), params=[a, b])
    values = {"a": 2, "b": 0.2, "k": 1.6, "r": 1.5}
    (formula,) = valid(odd(flat), "moment", values, holds)
    assert formula.kind == "series"
    assert truncated(formula.expr, values, 1e-10) == pytest.approx(true_value(formula, values), rel=1e-7)


def test_the_two_forms_for_a_tilt_cover_its_domain():
    model = lawsmith.model("HEF")
    formulas = derive(model).formulas
    regions = {formulas["mixture"].condition, formulas["mixture#2"].condition}
    assert regions == {model["zeta"] < 2, model["zeta"] > sp.S.Half}


def test_a_series_that_cannot_be_integrated_term_by_term_is_not():
    formulas = derive(lawsmith.model("GIEL")).formulas
    assert formulas["mixture"].kind == "series"
    assert formulas["moment"].kind == "integral"
    assert "No valid series" in formulas["moment"].note


def test_a_moment_that_is_always_infinite_has_no_formula():
    derivation = derive(lawsmith.model("LLIEW"))
    assert derivation.formulas["moment"].condition == derivation.formulas["gini"].condition == sp.false
    assert "moment" not in {claim.id for claim in derivation.claims()}
