"""Every estimator and kind of censoring, against its definition minimised by scipy."""

import math

import numpy as np
import pytest
import sympy as sp
from pytest import approx
from scipy import optimize, stats

import lawsmith
from lawsmith import Baseline, DataError, param, x
from lawsmith.codegen.modules import module_for
from lawsmith.fitting.objective.criteria import BY_MOMENTS, METHODS, criterion_for
from lawsmith.fitting.samples import Sample


def best(criterion, start=(1.5, 3)):
    def objective(z):
        return criterion(stats.weibull_min, *np.exp(z))

    options = {"xatol": 1e-8, "fatol": 1e-11}
    found = optimize.minimize(objective, np.log(start), method="Nelder-Mead", options=options)
    return dict(zip(("shape", "scale"), np.exp(found.x), strict=True)), found.fun


def by_definition(method, times):
    t, n = np.sort(times), len(times)
    i = np.arange(1, n + 1)

    def criterion(law, shape, scale):
        cdf = law.cdf(t, shape, scale=scale)
        return {
            "mle": lambda: -law.logpdf(t, shape, scale=scale).sum(),
            "ols": lambda: ((cdf - i / (n + 1)) ** 2).sum(),
            "wls": lambda: ((n + 1) ** 2 * (n + 2) / (i * (n - i + 1)) * (cdf - i / (n + 1)) ** 2).sum(),
            "cvm": lambda: ((cdf - (2 * i - 1) / (2 * n)) ** 2).sum(),
            "ad": lambda: -((2 * i - 1) * (np.log(cdf) + np.log1p(-cdf[::-1]))).mean(),
            "pce": lambda: ((law.ppf(i / (n + 1), shape, scale=scale) - t) ** 2).sum(),
            "mps": lambda: -np.log(np.diff([0, *cdf, 1])).sum(),
            "rad": lambda: -2 * cdf.sum() - ((2 * i - 1) * np.log1p(-cdf[::-1])).mean(),
            "lad": lambda: 2 * cdf.sum() - ((2 * i - 1) * np.log(cdf)).mean(),
            "mom": lambda: math.hypot(
                *(law.moment(r, shape, scale=scale) / (t**r).mean() - 1 for r in (1, 2))
            ),
            "lmom": lambda: math.hypot(
                *(
                    law.mean(shape, scale=scale) * np.array([1, 1 - 2 ** (-1 / shape)])
                    - stats.lmoment(t, [1, 2])
                )
            ),
        }[method]()

    return criterion


@pytest.mark.parametrize("method", METHODS)
def test_each_method_minimises_its_definition(method, times):
    fit = lawsmith.fit("weibull", times, method=method)
    assert fit.status == "interior"
    assert fit.params == approx(best(by_definition(method, times))[0], rel=1e-6)


@pytest.mark.parametrize("method", [method for method in METHODS if method not in BY_MOMENTS])
def test_derivatives_agree_with_differences(method, times):
    criterion = criterion_for(module_for(lawsmith.model("HMFR")), Sample.of(np.round(times, 1) + 0.1), method)
    theta, step = np.array([[0.6, 0.3, 3.0, 1.1]]), 1e-5 * np.eye(4)
    _, gradient, hessian = criterion(theta)
    above, below = criterion(theta + step), criterion(theta - step)
    assert gradient[0] == approx((above[0] - below[0]) / 2e-5, rel=1e-6)
    assert hessian[0] == approx((above[1] - below[1]) / 2e-5, rel=1e-5)


def test_all_kinds_of_censoring_with_truncation(times):
    kind = np.arange(len(times)) % 4
    lower = np.choose(kind, [times, 0.8 * times, -np.inf, np.floor(times)])
    upper = np.choose(kind, [times, np.inf, 1.3 * times, np.floor(times) + 1])
    entry = np.where(np.arange(len(times)) % 3 == 0, 0.5 * np.floor(times), 0.0)

    def minus_loglik(law, shape, scale):
        start, end, late = (law.sf(t, shape, scale=scale) for t in (np.maximum(lower, entry), upper, entry))
        return -np.log(np.where(kind == 0, law.pdf(times, shape, scale=scale), start - end) / late).sum()

    params, least = best(minus_loglik)
    fit = lawsmith.fit("weibull", Sample.between(lower, upper, entry=entry))
    assert fit.params == approx(params, rel=1e-6)
    assert fit.loglik == approx(-least, rel=1e-10)


def test_censored_gamma_needs_the_shape_derivatives_of_the_incomplete_function(times):
    alive = times > 3.5
    observed = np.minimum(times, 3.5)
    shape, _, scale = stats.gamma.fit(stats.CensoredData.right_censored(observed, alive), floc=0)
    fit = lawsmith.fit("gamma", observed, event=~alive)
    assert fit.params == approx({"shape": shape, "scale": scale}, rel=2e-4)


def test_fixed_parameters(times):
    fit = lawsmith.fit("weibull", times, fix="shape=2")
    scale = math.sqrt((times**2).mean())
    assert fit.params == approx({"shape": 2, "scale": scale})
    assert math.isnan(fit.se["shape"]) and fit.se["scale"] == approx(scale / (2 * math.sqrt(60)))
    assert fit.aic == approx(2 - 2 * fit.loglik)


def test_a_location_far_from_zero(times):
    fit = lawsmith.fit("normal", 1e9 + times)
    assert fit.params["mu"] - 1e9 == approx(times.mean(), abs=1e-5)
    assert fit.params["sigma"] == approx(times.std(), rel=1e-6)
    assert fit.se["mu"] == approx(times.std() / math.sqrt(60), rel=1e-6)


@pytest.mark.parametrize("power", [1, 4])
def test_a_threshold_stops_at_the_smallest_value(times, power):
    times = times**power
    fit = lawsmith.fit("pareto", times)
    assert fit.status == "boundary"
    assert fit.params == approx(
        {"shape": 1 / np.log(times / times.min()).mean(), "scale": times.min()}, rel=1e-5
    )


def test_a_support_that_ends_at_a_ratio_of_parameters():
    a, b = param("a"), param("b")
    model = Baseline("closing", sf=(1 - a * x / b) ** (1 / a), params=[a, b], support=(0, b / a))
    data = stats.genpareto(-0.3, scale=2).rvs(200, random_state=3)
    shape, _, scale = stats.genpareto.fit(data, -0.3, floc=0)
    assert lawsmith.fit(model, data).params == approx({"a": -shape, "b": scale}, rel=1e-3)


def test_a_boundary_names_its_runaways_and_its_limit(times):
    fit = lawsmith.fit("lomax", times).best
    assert (fit.status, fit.runaway, fit.limit) == (
        "boundary",
        {"shape": np.inf, "scale": np.inf},
        "exponential",
    )
    assert fit.loglik == approx(-60 * (1 + math.log(times.mean())), abs=1e-4)
    assert all(map(math.isnan, fit.se.values()))


def test_a_large_sample_is_fitted_in_full():
    data = np.random.default_rng(1).lognormal(1, 0.5, 50_000)
    fit = lawsmith.fit("lognormal", data)
    assert fit.params == approx({"mu": np.log(data).mean(), "sigma": np.log(data).std()}, rel=1e-9)
    assert fit.se["mu"] == approx(np.log(data).std() / math.sqrt(50_000), rel=1e-4)


def test_the_higher_of_two_maxima_is_reported_with_the_other():
    mu = param("mu", lower=-sp.oo)
    cauchy = Baseline("cauchy", cdf=sp.atan(x - mu) / sp.pi + sp.S.Half, params=[mu], support=(-sp.oo, sp.oo))
    data = np.array([-4.2, -4.0, -3.9, 3.0, 4.0, 5.5])
    grid = np.linspace(-6, 6, 120_001)
    logliks = stats.cauchy.logpdf(data[:, None] - grid).sum(axis=0)
    fit = lawsmith.fit(cauchy, data).best
    assert fit.params["mu"] == approx(grid[logliks.argmax()], abs=1e-3)
    assert [other.loglik for other in fit.others] == approx([logliks[grid > 1].max()])


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([1, -2, 3], {}, "-2 is outside the support"),
        ([1], {}, "sample size is only 1"),
        ([1, 2, 3], {"event": [1, 0, 1], "method": "ols"}, "needs a complete sample"),
        ([1, 2, 3], {"fix": "shape=-1"}, "outside its domain"),
        ([1, 2, 3], {"method": "moments"}, "unknown method"),
    ],
)
def test_what_cannot_be_fitted_is_refused(data, options, message):
    with pytest.raises(DataError, match=message):
        lawsmith.fit("weibull", data, **options)


def test_a_boundary_at_which_the_generator_vanishes_names_the_baseline():
    fit = lawsmith.fit("GPPD", "abonongo:aircon").best
    assert (fit.status, fit.runaway) == ("boundary", {"alpha": 0})
    assert fit.loglik == approx(lawsmith.fit(fit.limit, "abonongo:aircon").loglik, abs=1e-5)


def test_a_fit_on_its_way_to_a_spike_is_not_called_its_baseline():
    fit, plain = lawsmith.fit("HMGOM", "gompertz", data="ocloo:milk_production")
    assert fit.loglik > plain.loglik + 0.5
    assert (fit.status, fit.limit, fit.settled) == ("boundary", None, False)
