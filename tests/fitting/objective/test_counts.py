"""A row with a count is that many rows, at the cost of one."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import optimize, stats

import lawsmith
from lawsmith.common.errors import DataError
from lawsmith.fitting.inference.descriptive import kaplan_meier
from lawsmith.fitting.samples import Sample

TIMES, COUNTS = np.array([1.0, 2, 3, 5, 8, 13, 2.5]), np.array([4.0, 7, 5, 3, 2, 1, 6])


def counted(event=None, **more):
    return replace(Sample.of(TIMES, event, **more), count=COUNTS)


@pytest.mark.parametrize("method", ["mle", "cvm", "mps"])
def test_a_counted_sample_is_reported_as_its_list_is(method):
    short, long = (
        lawsmith.fit("weibull", data=d, method=method)
        for d in (counted(), np.repeat(TIMES, COUNTS.astype(int)))
    )
    assert short.n == long.n == 28
    assert [short.bic, *short.params.values(), *short.se.values()] == pytest.approx(
        [long.bic, *long.params.values(), *long.se.values()]
    )
    assert astuple(short.description) == pytest.approx(astuple(long.description))
    assert astuple(short.candidates[0].assessment.distances) == pytest.approx(
        astuple(long.candidates[0].assessment.distances)
    )


def test_the_distances_of_counted_values_are_scipys():
    report = lawsmith.fit("exponential", data=counted())
    units, cdf = np.repeat(TIMES, COUNTS.astype(int)), stats.expon(scale=1 / report.params["rate"]).cdf
    found = report.candidates[0].assessment.distances
    assert (found.ks, found.w) == pytest.approx(
        (stats.kstest(units, cdf).statistic, stats.cramervonmises(units, cdf).statistic)
    )


def test_kaplan_meier_with_counts_and_late_entry():
    sample = counted([1, 0, 1, 1, 0, 1, 1], entry=[0, 0, 1.5, 0, 2.7, 0, 0])
    short, long = kaplan_meier(sample), kaplan_meier(sample.repeated())
    assert short.survival == pytest.approx(long.survival) and short.se[:-1] == pytest.approx(long.se[:-1])


def test_a_billion_survivors_cost_one_row():
    failed, end, alive = np.array([12.0, 30, 41, 55, 70, 83, 90, 97]), 100.0, 1e9
    data = {"x": [*failed, end], "event": [1] * 8 + [0], "count": [1] * 8 + [alive]}
    report = lawsmith.fit("weibull", data=data, intervals="bootstrap", bootstrap=99)

    def profile_score(k):
        total = (failed**k).sum() + alive * end**k
        return (
            1 / k
            + np.log(failed).mean()
            - ((failed**k * np.log(failed)).sum() + alive * end**k * np.log(end)) / total
        )

    assert (report.n, report.sample.size, report.status) == (1_000_000_008, 9, "interior")
    assert report.params["shape"] == pytest.approx(optimize.brentq(profile_score, 0.2, 9), rel=1e-6)
    low, high = report.candidates[0].assessment.intervals.bounds["shape"]
    assert low < report.params["shape"] < high


def test_billions_of_failures_have_a_regular_maximum():
    report = lawsmith.fit("lognormal", data={"x": TIMES, "count": COUNTS * 1e9})
    mean = np.average(np.log(TIMES), weights=COUNTS)
    spread = np.sqrt(np.average((np.log(TIMES) - mean) ** 2, weights=COUNTS))
    assert report.status == "interior" and list(report.params.values()) == pytest.approx(
        [mean, spread], rel=1e-8
    )
    with pytest.raises(DataError, match=r"method cvm .* 10,000,000 units at most"):
        lawsmith.fit("lognormal", data={"x": TIMES, "count": COUNTS * 1e9}, method="cvm")


def test_a_regression_takes_counts():
    sample = counted(covariates={"z": [0, 1, 0, 1, 1, 0, 0.5]})
    short, long = (lawsmith.fit("weibull", data=d, regress="scale ~ z") for d in (sample, sample.repeated()))
    assert short.se == pytest.approx(long.se) and short.best.loglik == pytest.approx(long.loglik)
    assert astuple(short.best.residuals.distances) == pytest.approx(astuple(long.best.residuals.distances))
