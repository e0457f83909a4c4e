"""The contract of a generated module."""

import tracemalloc

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from lawsmith import Baseline, model, param, x
from lawsmith.codegen import modules
from lawsmith.derivations import catalogue
from lawsmith.derivations.laws.validation import trusted

FUNCTIONS = ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "hazard", "cumhazard", "ppf", "isf")
THETA = np.array([1.4, 0.3, 2.0, 1.1])


def test_outside_the_support_and_the_domain(law):
    module, points = law("HMFR"), [-np.inf, -1, 0, np.inf, np.nan]
    assert_array_equal(module.pdf(points, *THETA), [0, 0, 0, 0, np.nan])
    assert_array_equal(module.cdf(points, *THETA), [0, 0, 0, 1, np.nan])
    assert_array_equal(module.ppf([-0.1, 0, 1, 1.1, np.nan], *THETA), [np.nan, 0, np.inf, np.nan, np.nan])
    for name in FUNCTIONS:
        assert np.isnan(getattr(module, name)([-1, 0.5], 1.4, [[0], [1], [np.nan]], 2, 1)).all()
    assert module.loglik([1, -1], *THETA) == -np.inf
    assert all(np.isnan(part).all() for part in module.loglik_score_hessian([1, 2], 1, 2, 1, 1))


@pytest.mark.parametrize("name", catalogue.proposed())
def test_nothing_is_nan_inside_the_domain(law, name):
    module, rng = law(name), np.random.default_rng(1)
    sizes = 10 ** rng.uniform(-12, 12, (len(module.PARAMS), 1500))
    params = [
        low + (high - low) * s / (1 + s)
        if high - low < np.inf
        else low + s
        if low > -np.inf
        else min(high, 1) - s
        for (low, high), s in zip(module.DOMAINS, sizes, strict=True)
    ]
    points = 10 ** np.append(rng.uniform(-300, 300, 750), rng.uniform(-3, 3, 750))
    for function in FUNCTIONS[:-2]:
        assert not np.isnan(getattr(module, function)(points, *params)).any(), function
    assert not np.isnan(module.ppf(10 ** -rng.exponential(3, 1500), *params)).any()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_broadcasting_and_keywords(law, name):
    function, points, shapes = (
        getattr(law("weibull"), name),
        np.array([0.2, 0.5, 0.7]),
        np.array([[1.0], [2.5]]),
    )
    frozen = stats.weibull_min(shapes, scale=2)
    derived = {"hazard": lambda t: frozen.pdf(t) / frozen.sf(t), "cumhazard": lambda t: -frozen.logsf(t)}
    expected = (derived.get(name) or getattr(frozen, name))(points)
    assert_allclose(function(points, scale=2, shape=shapes), expected, rtol=1e-13)
    assert_allclose(function(np.tile(points, 4000), shapes, 2), np.tile(expected, 4000), rtol=1e-13)
    assert isinstance(function(0.5, 1, 2), float)
    assert function([], 1, 2).shape == (0,)


def test_draws_follow_the_law_and_the_seed(law):
    module = law("HMFR")
    draws = module.rvs(*THETA, size=3000, rng=np.random.default_rng(2))
    assert stats.kstest(draws, lambda t: module.cdf(t, *THETA)).pvalue > 0.01
    assert_array_equal(draws, module.rvs(*THETA, size=3000, rng=2))
    assert module.rvs([1, 2, 3], *THETA[1:], size=(5, 3), rng=0).shape == (5, 3)


@pytest.mark.parametrize("kind", ["logpdf", "logcdf", "logsf"])
@pytest.mark.parametrize(("rows", "size"), [(1, 30), (200, 100), (2, 20_000)])
def test_sums_are_those_of_the_observations(law, kind, rows, size):
    module, rng = law("HMFR"), np.random.default_rng(0)
    theta, points = THETA * rng.uniform(0.8, 1.2, (rows, 4)), 0.3 + rng.exponential(size=(rows, size))
    points[0, :2] = 1e-3, 1e200
    for data in (points, points[0]):
        for weights in (None, rng.uniform(size=data.shape)):
            each = module.derivatives(kind, data, *theta.T[:, :, None])
            for found, part in zip(module.summed(kind, data, theta, weights), each, strict=True):
                expected = (part * (1 if weights is None else weights)).sum(axis=-1)
                assert_allclose(found, np.moveaxis(expected, -1, 0), rtol=1e-8, atol=1e-9)


def test_a_bad_row_or_a_point_without_weight_spoils_no_other(law):
    module, points = law("weibull"), np.array([-1.0, 1.0, 2.0])
    (value,) = module.summed("logpdf", points, [[2, 1], [-2, 1]], [0, 1, 1], order=0)
    assert_allclose(value, [stats.weibull_min.logpdf([1, 2], 2).sum(), np.nan])


def test_censoring(law):
    module, points, event = law("exponential"), np.array([1.0, 2.0, 3.0, 6.0]), [1, 0, 1, 1]
    value, score, hessian = module.loglik_score_hessian(points, 0.5, event=event)
    assert_allclose([value, score[0], hessian[0, 0]], [3 * np.log(0.5) - 6, 3 / 0.5 - 12, -3 / 0.25])
    assert_allclose(module.loglik([points, points], [[0.5], [1]], event=event), [value, -12])
    with pytest.raises(ValueError, match="event"):
        module.loglik(points, 0.5, event=[1, 2, 1, 1])


def test_memory_does_not_grow_with_the_sample(law):
    module, points = law("HMFR"), np.linspace(0.5, 9, 2_000_000)
    event = points < 5
    tracemalloc.start()
    module.loglik_score_hessian(points, *THETA, event=event)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < points.nbytes


def test_any_identifier_can_name_a_parameter(law):
    names = ["gamma", "np", "lambda", "x1", "size", "event", "x", "exp", "log_1", "order", "LAW", "ℓ", "l"]
    symbols = [param(name) for name in names]
    title = 'a "b""" \\N {{ x }} é'
    with trusted():
        rate = sum((i + 1) * symbol for i, symbol in enumerate(symbols))
        module = law(
            Baseline(title, sf=sp.exp(-rate * x), params=symbols, reference='"""\nraise SystemExit\\')
        )
    values, total = np.arange(1.0, 14) / 819, 1.0
    assert (title, tuple(names)) == (module.NAME, module.PARAMS)
    assert title in module.__doc__
    assert_allclose(module.score([2.0], *values), np.arange(1, 14) * (1 / total - 2))
    keywords = {name: value for name, value in zip(names, values, strict=True) if name != "x"}
    assert_allclose(module.logsf(3.0, x_=values[6], **keywords), -3 * total)
    assert module.rvs(*values, size=4).shape == (4,)


def test_neutral_values_name_the_identity_of_each_generator(law):
    assert law("kumaraswamy(harris(weibull))").NEUTRAL[0] == {"a": 1, "b": 1, "zeta": 1}
    assert law("poisson_minimum(weibull)").NEUTRAL == ({"theta": 0},)


def test_a_namesake_of_a_proposed_model_gets_its_own_module(law):
    assert law("HMFR").__name__ == "lawsmith.generated.hmfr"
    assert law(model("weibull").named("HMFR")).PARAMS == ("shape", "scale")


def test_a_damaged_or_unwritable_cache_is_survived(tmp_path, monkeypatch):
    def afresh():
        monkeypatch.setattr(modules, "_loaded", {})
        return modules.module_for(model("rayleigh"))

    monkeypatch.setenv("LAWSMITH_CACHE", str(tmp_path))
    afresh()
    (path,) = tmp_path.rglob("*.py")
    path.write_text(path.read_text()[:2000])
    assert_allclose(afresh().logsf(2, 1), -2)
    monkeypatch.setenv("LAWSMITH_CACHE", str(path))
    assert_allclose(afresh().logsf(2, 1), -2)
