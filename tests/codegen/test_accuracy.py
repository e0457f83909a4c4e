"""Families of unlike kinds against high precision, tails included."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy import stats
from sympy import exp, oo

from lawsmith import Baseline, G, Generator, InputError, model, param, x
from lawsmith.codegen.modules import loaded, source_of
from lawsmith.derivations.laws.validation import trusted
from lawsmith.verification.numeric.generated_code import TOLERANCES, errors_at, module_errors, probes, truths

a, b, c = param("a"), param("b"), param("c")
mu, xi = param("mu", lower=-oo), param("xi", lower=-oo, typical=(-0.5, 0.5))
t = sp.Symbol("t", positive=True)

with trusted():
    PIECES = sp.Piecewise((exp(-a * x), x < c), (exp(-a * c - b * (x - c)), True))
    GPD_END = sp.Piecewise((-b / xi, xi < 0), (oo, True))
    OWN = [
        Baseline("pieces", sf=PIECES, params=[a, b, c]),
        Baseline("pareto", sf=(1 + xi * x / b) ** (-1 / xi), params=[xi, b], support=(0, GPD_END)),
        Baseline("shifted", sf=exp(-(((x - mu) / b) ** a)), params=[a, b, mu], support=(mu, oo)),
        Baseline("power", cdf=(x / b) ** a, params=[a, b], support=(0, b)),
        Baseline("cauchy", cdf=sp.atan((x - mu) / b) / sp.pi + 0.5, params=[mu, b], support=(-oo, oo)),
        Baseline("makeham", sf=exp(-c * x - a / b * (exp(b * x) - 1)), params=[a, b, c]),
        Generator("cancelling", cdf=G**a * (1 - a * sp.log(G)), params=[a])(model("weibull")),
    ]
NAMED = [
    "HMGOM",
    "EGED",
    "NHGPW",
    "GPLD",
    "GPBD",
    "lognormal",
    "beta(weibull)",
    "sine(lomax)",
    "harris(gamma)",
]


@pytest.mark.parametrize("spec", [*NAMED, *OWN], ids=lambda spec: getattr(spec, "name", spec))
def test_values_and_derivatives_from_tail_to_tail(law, spec):
    errors = module_errors(
        model(spec), law(spec), (0.3, 1e-9, 1e-140 if model(spec).name == "cauchy" else 1e-300)
    )
    assert len({error.probe for error in errors}) >= 4
    assert [error for error in errors if error.size > TOLERANCES[error.quantity]] == []


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("HEF", (1e12, 0.7, 1e-12, 2.0)),
        ("NEGMIR", (3.66, 4.18, 0.886, 1e-12, 0.1)),
        ("GPLD", (1 - 1e-12, 0.2, 0.6, 100.0)),
        ("HMBRXII", (1e-12, 0.5, 100.0, 1e12)),
    ],
)
def test_extreme_parameters(law, name, params):
    module, errors = law(name), []
    for probe in probes(module, params, (0.3, 1e-100)):
        errors += errors_at(module, probe, truths(model(name), module, probe))
    assert errors
    assert [error for error in errors if error.size > TOLERANCES[error.quantity]] == []


def test_a_hazard_keeps_its_factors_under_a_huge_exponent(law):
    """Far out, a harmonic mixture has the larger of its two hazards."""
    hazard = law("harmonic_mixture(exponential)").hazard([1e3, 1e20, 1e300], [[0.25], [4]], 0.3, 2)
    assert_allclose(hazard, [[2] * 3, [8] * 3], rtol=1e-13)


def test_the_check_sees_a_wrong_module():
    source = source_of(model("weibull")).replace("np.log(shape)", "np.log(1.000001 * shape)")
    assert max(error.size for error in module_errors(model("weibull"), loaded(source), (0.3,))) > 1e-8


def test_a_density_with_no_closed_cdf(law):
    """The inverse Gaussian law, with its normalising constant left as an integral too."""
    kernel = t ** sp.Rational(-3, 2) * exp(-b * (t - a) ** 2 / (2 * a**2 * t))
    with trusted():
        module = law(Baseline("wald", pdf=kernel.subs(t, x) / sp.Integral(kernel, (t, 0, oo)), params=[a, b]))
    points, step = np.array([0.002, 0.5, 2.0, 300.0]), 1e-4

    def true(kind, mean):
        return getattr(stats.invgauss(mean / 3, scale=3), kind)(points)

    for kind in ("logpdf", "logcdf", "logsf"):
        value, gradient, hessian = module.derivatives(kind, points, 1.5, 3)
        less, middle, more = (true(kind, 1.5 + shift) for shift in (-step, 0, step))
        assert_allclose(value, middle, rtol=1e-10)
        assert_allclose(gradient[0], (more - less) / (2 * step), rtol=1e-3, atol=1e-8)
        assert_allclose(hessian[0, 0], (more - 2 * middle + less) / step**2, rtol=1e-3, atol=1e-4)
    assert_allclose(module.logsf(module.isf(1e-200, 1.5, 3), 1.5, 3), np.log(1e-200), rtol=1e-12)


def test_a_hazard_whose_integral_has_no_numerical_rule(law):
    from scipy.special import erfi

    with trusted():
        module = law(Baseline("steep", hazard=a * exp(x**2), params=[a]))
    points = np.array([1e-200, 0.3, 2.0, 20.0])
    value, gradient, _ = module.derivatives("logsf", points, 2.0)
    assert_allclose([value, 2 * gradient[0]], [-np.sqrt(np.pi) * erfi(points)] * 2, rtol=1e-12)


def test_an_unknown_function_is_refused_by_name():
    with trusted():
        odd = Baseline("odd", sf=sp.airyai(a * x) / sp.airyai(0), params=[a])
    with pytest.raises(InputError, match=r"odd.*airyai"):
        source_of(odd)


def test_an_integral_over_a_moving_kink_is_refused():
    with trusted():
        cdf = sp.Integral(exp(-abs(t - a)), (t, 0, x)) / (2 - exp(-a))
        kinked = Baseline("kinked", cdf=cdf, params=[a])
    with pytest.raises(InputError, match="pieces meet at a parameter"):
        source_of(kinked)
