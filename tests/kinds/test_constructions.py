"""What gives no distribution is refused, and what does is derived from its parts."""

import pytest
import sympy as sp

import lawsmith
from lawsmith import (
    Baseline,
    InputError,
    cure,
    discretise,
    mixed_poisson,
    mixture,
    model,
    param,
    u,
    x,
    zero_inflated,
)
from lawsmith.derivations.tails import moment_existence

W, E, POISSON = map(model, ("weibull", "exponential", "poisson"))
p, theta, c = param("p", upper=1), param("theta"), param("c")


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: W.transform((x - 1) ** 2), r"x = "),
        (lambda: model("normal").transform(1 / x), r"x = "),
        (lambda: model("lomax").weighted(x), r"shape = "),
        (lambda: W.weighted(x - 1), r"x = "),
        (lambda: mixture([W, E], weights=[p, p]), r"p = "),
        (lambda: mixture([W, E], weights=[theta, 1 - theta]), r"theta = "),
        (lambda: mixture([W, POISSON], weights=[p, 1 - p]), "discrete"),
        (lambda: W.truncate(3, 2), "3"),
        (lambda: model("unit_lindley").truncate(2), "2"),
        (lambda: cure(W, theta), r"theta = "),
        (lambda: discretise(POISSON), "discrete"),
        (lambda: mixed_poisson(model("normal")), "x > 0"),
        (lambda: zero_inflated(W, p), "law of counts"),
        (lambda: Baseline("short", pmf=p**x, params=[p]), r"p = "),
        (lambda: Baseline("signed", pmf=(-p) ** x * (1 + p), params=[p]), r"x = "),
    ],
)
def test_what_is_no_distribution_is_refused_with_a_point(build, message):
    with pytest.raises(InputError, match=message):
        build()


def same(found, expected, **at):
    return float(lawsmith.evaluate(found, at)) == pytest.approx(
        float(lawsmith.evaluate(expected, at)), rel=1e-12
    )


def test_a_law_given_by_its_density_has_closed_forms():
    law = Baseline(
        "XL", pdf=theta**2 * (2 + theta + x) * sp.exp(-theta * x) / (1 + theta) ** 2, params=[theta]
    )
    chapter, square = lawsmith.derive(law), (1 + theta) ** 2
    assert sp.cancel(chapter["hazard"].expr - theta**2 * (theta + x + 2) / (square + theta * x)) == 0
    assert not chapter["hazard"].expr.has(sp.exp) and chapter["quantile"].kind == "closed"
    quantile = -(square + sp.LambertW((u - 1) * square * sp.exp(-square), -1)) / theta
    assert same(chapter["quantile"].expr, quantile, theta=0.7, u=0.3)


def test_a_polynomial_times_a_gamma_density_has_a_closed_cdf_and_figures(tmp_path):
    norm = theta ** (c + 1) / ((theta + c) * sp.gamma(c))
    law = Baseline("WL", pdf=norm * x ** (c - 1) * (1 + x) * sp.exp(-theta * x), params=[c, theta])
    cdf = (theta * sp.lowergamma(c, theta * x) + sp.lowergamma(c + 1, theta * x)) / (
        (theta + c) * sp.gamma(c)
    )
    assert not law.cdf.has(sp.Integral) and same(law.cdf, cdf, theta=0.7, c=1.6, x=2)
    lawsmith.report(law, tmp_path, at=["c=2,theta=1"], jobs=1)
    assert list((tmp_path / "figures").glob("*.pdf"))


@pytest.mark.parametrize(
    ("name", "key", "at", "value"),
    [
        ("inverse(gamma)", "mean", {"shape": 3, "scale": 2}, 1 / 4),
        ("length_biased(exponential)", "mean", {"rate": 4}, 1 / 2),
        ("mixture(weibull, exponential)", "mean", {"p": 0.25, "shape": 1, "scale": 8, "rate": 1}, 2.75),
        ("poisson_lindley", "mean", {"theta": 1}, 3 / 2),
        ("negative_binomial", "dispersion", {"size": 3, "p": 0.25}, 4),
        ("zero_inflated(poisson)", "variance", {"p": 0.5, "lam": 2}, 2),
        ("cure(weibull)", "cure_fraction", {"p": 0.25}, 1 / 4),
    ],
)
def test_properties_come_in_closed_form_from_the_parts(name, key, at, value):
    found = lawsmith.derive(name)[key].expr
    assert not found.has(sp.Integral, sp.Sum)
    assert float(lawsmith.evaluate(found, at)) == pytest.approx(value)


def test_a_mass_whose_tail_passes_for_a_power_is_accepted():
    pmf = theta * (theta + p * x) ** (x - 1) * sp.exp(-theta - p * x) / sp.factorial(x)
    assert same(Baseline("Consul", pmf=pmf, params=[theta, p]).mean, theta / (1 - p), theta=2, p=0.25)


def test_a_formula_stands_for_its_limit_where_a_parameter_is_zero():
    power = param("power", lower=-sp.oo)
    law = Baseline("BC", sf=sp.exp(-theta * ((1 + x) ** power - 1) / power), params=[theta, power])
    assert same(law.mean, sp.S.Half, theta=3, power=0)
    assert lawsmith.check(law, "sf", r"(1+x)^{-\theta}", where="power = 0")[0].holds
    assert moment_existence(law, 1).infinite.subs({power: 0, theta: 3}) == sp.false
    assert same(model("gev").mode, 2, location=2, scale=1, shape=0)


def test_the_mean_replaces_a_shape_that_it_has_a_pole_in():
    assert same(model("lomax").by_mean("shape", "mu").sf, sp.Rational(1, 8), scale=2, mu=1, x=2)


def test_sums_whose_far_terms_cancel_are_summed():
    assert same(discretise(model("normal")).mean, 2, mu=2.5, sigma=2)


def test_label_switching_is_reported():
    assert "label" in str(lawsmith.derive("mixture(exponential, exponential)"))


def test_a_quantile_replaces_the_scale_of_a_very_heavy_tail():
    k, s = param("k", upper=0.02), param("s")
    law = Baseline("heavy", sf=(1 + x / s) ** -k, params=[k, s]).by_quantile("s", "mu", 0.9)
    assert float(lawsmith.evaluate(law.cdf, {"k": 0.01, "mu": 2, "x": 2})) == pytest.approx(0.9)


def test_the_entropy_of_a_density_in_cases():
    """Two uniform components of widths 1 and 2, with a gap between them."""
    p = param("p", upper=1)
    pdf = sp.Piecewise((p, x < 1), (0, x < 3), ((1 - p) / 2, True))
    law = Baseline("apart", pdf=pdf, params=[p], support=(0, 5))
    found = lawsmith.evaluate(law.shannon, {"p": 0.25})
    assert float(found) == pytest.approx(float(-sp.log(0.25) / 4 - 3 * sp.log(0.375) / 4))
