"""Intervals, fit statistics, tests and rankings, each against a separate calculation."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import lawsmith
from lawsmith.fitting.inference.descriptive import describe, hazard_shape, kaplan_meier, ttt
from lawsmith.fitting.inference.goodness import ks_p_value
from lawsmith.fitting.samples import Sample


def record(*arguments, **options):
    return lawsmith.fit(*arguments, **options).to_json()["fits"][0]


def test_wald_intervals_stay_in_the_domain():
    bounds = record("exponential", [1, 5], level=0.99)["intervals"]["bounds"]["rate"]
    assert bounds == approx(np.exp(np.array([-1, 1]) * stats.norm.ppf(0.995) / math.sqrt(2)) / 3)


def test_profile_intervals(times):
    found = record("weibull", times, intervals="profile", level=0.9)

    def excess(shape):
        scale = (times**shape).mean() ** (1 / shape)
        deviance = 2 * (found["loglik"] - stats.weibull_min.logpdf(times, shape, scale=scale).sum())
        return deviance - stats.chi2.ppf(0.9, 1)

    expected = [optimize.brentq(excess, found["params"]["shape"], end) for end in (0.5, 5)]
    assert found["intervals"]["bounds"]["shape"] == approx(expected, rel=1e-5)


def test_a_profile_interval_is_open_toward_a_boundary(times):
    low, high = record("lomax", times, intervals="profile")["intervals"]["bounds"]["shape"]

    def minus_loglik(scale):
        return -stats.lomax.logpdf(times, low, scale=scale).sum()

    profile = -optimize.minimize_scalar(minus_loglik, bounds=(1, 1e3)).fun
    assert high == math.inf
    assert 2 * (-60 * (1 + math.log(times.mean())) - profile) == approx(stats.chi2.ppf(0.95, 1), abs=1e-3)


def test_bootstrap_intervals(times):
    means = np.random.default_rng(5).choice(times, (20_000, 60)).mean(axis=1)
    runs = [record("exponential", times, intervals="bootstrap", bootstrap=3999, seed=s) for s in (1, 1, 2)]
    first, again, other = (run["intervals"]["bounds"]["rate"] for run in runs)
    assert first == approx(np.quantile(1 / means, [0.025, 0.975]), rel=0.01)
    assert first == again != other


def test_criteria_and_distances(times):
    found = record("weibull", times)
    law, n, i = (
        stats.weibull_min(found["params"]["shape"], scale=found["params"]["scale"]),
        60,
        np.arange(1, 61),
    )
    deviance, ks = -2 * law.logpdf(times).sum(), stats.kstest(times, law.cdf)
    cdf = law.cdf(np.sort(times))
    normal = stats.norm.cdf(stats.zscore(stats.norm.ppf(cdf), ddof=1))

    def anderson(u):
        return -n - ((2 * i - 1) * np.log(u) + (2 * n + 1 - 2 * i) * np.log(1 - u)).mean()

    expected = {
        "aic": deviance + 4,
        "aicc": deviance + 4 + 12 / 57,
        "bic": deviance + 2 * math.log(n),
        "hqic": deviance + 4 * math.log(math.log(n)),
        "ks": ks.statistic,
        "ks_p_naive": ks.pvalue,
        "w": stats.cramervonmises(times, law.cdf).statistic,
        "a": anderson(cdf),
        "w_star": stats.cramervonmises(normal, "uniform").statistic * (1 + 0.5 / n),
        "a_star": anderson(normal) * (1 + 0.75 / n + 2.25 / n**2),
    }
    assert {key: found[key] for key in expected} == approx(expected)


def test_the_ks_p_value_of_a_large_sample():
    assert ks_p_value(0.008, 20_000) == approx(stats.kstwo.sf(0.008, 20_000), rel=1e-3)


def test_a_ranking_keeps_the_order_asked_for_and_reports_a_model_that_cannot_fit(times):
    report = lawsmith.fit("exponential", "beta", "weibull", data=times)
    assert [fit.model for fit in report] == ["exponential", "beta", "weibull"]
    assert report.to_json()["ranking"] == ["weibull", "exponential", "beta"]
    assert report["beta"].status == "failed" and "outside the support" in report["beta"].warnings[0]
    odds = math.exp((report["weibull"].aic - report["exponential"].aic) / 2)
    assert report.to_json()["fits"][0]["weight"] == approx(odds / (1 + odds))


def test_a_likelihood_ratio_test(times):
    found = record("weibull", times, test="shape=1")
    statistic = 2 * (found["loglik"] + 60 * (1 + math.log(times.mean())))
    (test,) = found["tests"]
    assert (test["statistic"], test["df"], test["p_value"]) == approx(
        (statistic, 1, stats.chi2.sf(statistic, 1))
    )


def test_a_sub_model_in_which_a_parameter_drops_out():
    (test,) = record("HMFR", "ocloo:bladder_cancer", submodels=True)["tests"]
    assert test["loglik"] == approx(lawsmith.fit("frechet", "ocloo:bladder_cancer").loglik, abs=1e-6)
    assert test["df"] == 2 and "drops out" in test["caution"]


def test_a_sub_model_on_the_edge_of_a_domain(times):
    model = lawsmith.model("linear_failure_rate").named("LFR", submodels={"E": {"beta": 0}})
    (test,) = record(model, times, submodels=True)["tests"]
    assert test["loglik"] == approx(-60 * (1 + math.log(times.mean())))
    assert "edge" in test["caution"]


def test_a_composition_is_tested_against_its_baseline(times):
    (test,) = record("exponentiated(weibull)", times, submodels=True)["tests"]
    assert (test["loglik"], test["df"]) == approx((lawsmith.fit("weibull", times).loglik, 1))


def test_descriptive_statistics(times):
    d = describe(Sample.of(times))
    assert (d.mean, d.sd, d.median) == approx((times.mean(), times.std(ddof=1), np.median(times)))
    assert (d.skewness, d.kurtosis) == approx((stats.skew(times), stats.kurtosis(times, fisher=False)))
    adjusted = stats.skew(times, bias=False), stats.kurtosis(times, bias=False)
    assert (d.adjusted_skewness, d.adjusted_excess_kurtosis) == approx(adjusted)


def test_the_ttt_transform():
    share, curve = ttt(Sample.of([4, 1, 2]))
    assert (list(share), list(curve)) == (approx([0, 1 / 3, 2 / 3, 1]), approx([0, 3 / 7, 5 / 7, 1]))


@pytest.mark.parametrize(("shape", "expected"), [(0.5, "decreasing"), (1, "constant"), (3, "increasing")])
def test_the_ttt_curve_tells_the_hazard(shape, expected):
    assert hazard_shape(Sample.of(stats.weibull_min.ppf(np.arange(1, 100) / 100, shape))) == expected


def test_kaplan_meier(times):
    event = np.arange(60) % 3 > 0
    curve = kaplan_meier(Sample.of(times, event))
    assert curve.survival == approx(
        stats.ecdf(stats.CensoredData.right_censored(times, ~event)).sf.evaluate(curve.times)
    )
