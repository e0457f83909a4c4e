import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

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
