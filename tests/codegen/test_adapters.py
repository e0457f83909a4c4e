import copy
import pickle

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy import stats

import lawsmith
from lawsmith import adapters

DATA = np.array([1.0, 2.0, 3.0, 5.0, 8.0, 13.0])


def test_rv_continuous_in_fit_kstest_and_probplot():
    weibull, theirs = adapters.rv_continuous("weibull"), stats.weibull_min(1.3, scale=6)
    assert weibull.shapes == "shape, scale_"
    assert_allclose(weibull.fit(DATA, floc=0, fscale=1)[:2], [1.32846625524, 5.82341178114], rtol=1e-3)
    assert_allclose(stats.kstest(DATA, weibull(1.3, 6).cdf).pvalue, stats.kstest(DATA, theirs.cdf).pvalue)
    assert_allclose(stats.probplot(DATA, dist=weibull(1.3, 6))[0], stats.probplot(DATA, dist=theirs)[0])
    assert_allclose(weibull(1.3, 6).mean(), theirs.mean(), rtol=1e-7)
    assert np.isnan(weibull.pdf(1, -1, 1))


def test_rv_continuous_in_the_fit_function_of_scipy():
    found = stats.fit(adapters.rv_continuous("exponential"), DATA, {"rate": (0.01, 5)})
    assert_allclose(found.params.rate, 1 / DATA.mean(), rtol=1e-3)


def test_rv_continuous_from_a_module_whose_support_moves(law):
    assert adapters.rv_continuous(law("pareto")).support(2, 3) == (3, np.inf)


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="make_distribution takes objects from scipy 1.16")
def test_make_distribution():
    ours, theirs = adapters.make_distribution("pareto")(shape=3.0, scale=0.5), stats.pareto(3, scale=0.5)
    assert ours.support() == (0.5, np.inf)
    assert_allclose([ours.logccdf(1e200), ours.icdf(0.3)], [-3 * np.log(2e200), theirs.ppf(0.3)])
    assert_allclose(ours.mean(), theirs.mean())
    assert_allclose(stats.kstest(DATA, ours.cdf).pvalue, stats.kstest(DATA, theirs.cdf).pvalue)
    assert ours.sample(5, rng=1).min() > 0.5


@pytest.mark.parametrize(
    ("name", "params", "rival"),
    [
        ("weibull", (2, 1e6), stats.weibull_min(2, scale=1e6)),
        ("weibull", (0.3, 1e-6), stats.weibull_min(0.3, scale=1e-6)),
        ("lomax", (4.01, 3), stats.lomax(4.01, scale=3)),
        ("beta", (0.3, 0.2), stats.beta(0.3, 0.2)),
        ("gumbel", (-50, 2), stats.gumbel_r(-50, 2)),
    ],
)
def test_moments_and_entropy_are_scipys_closed_forms(name, params, rival):
    right = pytest.approx([*rival.stats("mvsk"), rival.entropy()], rel=1e-6)
    classic = adapters.rv_continuous(name)(*params)
    assert [*classic.stats("mvsk"), classic.entropy()] == right
    names = ("p_", "q") if name == "beta" else map(str, lawsmith.model(name).params)
    new = adapters.make_distribution(name)(**dict(zip(names, params, strict=True)))
    assert [new.mean(), new.variance(), new.skewness(), new.kurtosis() - 3, new.entropy()] == right


def test_a_moment_that_does_not_exist_is_no_number():
    lomax = adapters.rv_continuous("lomax")
    assert lomax.mean([0.5, 1, 1.01], 1) == pytest.approx([np.inf, np.inf, 100])
    assert lomax.var(2, 1) == np.inf
    cauchy = lawsmith.Baseline("cauchy", cdf=sp.atan(lawsmith.x) / sp.pi + sp.S.Half, support=(-sp.oo, sp.oo))
    assert np.isnan(adapters.rv_continuous(cauchy).mean())


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_adapters_and_results_can_be_copied(copied):
    classic, new = adapters.rv_continuous("weibull"), adapters.make_distribution("weibull")
    found = [copied(classic).cdf(1, 2, 3), copied(classic(2, 3)).cdf(1), copied(new)(shape=2, scale=3).cdf(1)]
    assert [*found, copied(new(shape=2, scale=3)).cdf(1)] == pytest.approx([-np.expm1(-1 / 9)] * 4)
    assert copied(2 * new(shape=2, scale=3)).cdf(2) == pytest.approx(-np.expm1(-1 / 9))
    report = copied(lawsmith.fit("exponential", [1, 2, 3]))
    assert report.candidates[0].module.sf(2, report.params["rate"]) == pytest.approx(np.exp(-1))
    assert copied(lawsmith.simulate("exponential", {"rate": 1}, [5], 4)).module.NAME == "exponential"


def test_a_law_with_a_scale_of_its_own_can_be_scaled():
    law = adapters.make_distribution("weibull")(shape=2, scale=3)
    assert (law.scale, (2 * law + 1).cdf(3)) == pytest.approx((3, -np.expm1(-1 / 9)))


def test_expect_is_right_at_any_scale_and_in_a_heavy_tail():
    weibull = adapters.rv_continuous("weibull")
    assert adapters.rv_continuous("lomax")(0.5, 1).expect() == np.inf
    assert weibull(2, 1e6).expect() == pytest.approx(1e6 * np.sqrt(np.pi) / 2)
    assert weibull(1, 3).expect(lambda x: x - 30, lb=30, conditional=True) == pytest.approx(3)
