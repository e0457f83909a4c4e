"""A Bayesian study is a study like any other."""

import numpy as np
import pytest
from pytest import approx

import lawsmith
from lawsmith.reports.views.output import dumps

STUDY = {"model": "exponential", "true": "rate=2", "sizes": 12, "replicates": 220, "methods": "mle,bayes"}
STUDY |= {"censoring": "type2(8)", "prior": "rate ~ gamma(shape=3, rate=1)"}


def document(**changes):
    return dumps(lawsmith.simulate(**STUDY | changes).to_json())


@pytest.fixture(scope="module")
def alone():
    return document(jobs=1)


@pytest.mark.parametrize(("loss", "shape"), [(None, 11), ("entropy(1)", 10)])
def test_both_methods_see_the_same_samples(loss, shape):
    report = lawsmith.simulate(**STUDY, loss=loss, jobs=1)
    time_on_test = 8 / report[12, "mle"].replicates.estimates
    ratios = report[12, "bayes"].replicates.estimates / (shape / (1 + time_on_test))
    assert ratios.mean() == approx(1, abs=0.003) and np.ptp(ratios) < 0.1
    assert report[12, "bayes"].performance["rate"].coverage.value == approx(0.96, abs=0.04)


def test_any_number_of_workers_gives_the_same_numbers(alone):
    assert document(jobs=2) == alone != document(jobs=1, seed=1)


def test_a_cluster_gives_the_same_numbers(alone, cluster):
    assert document(scheduler=cluster.scheduler_address) == alone


def test_it_resumes_but_not_from_another_prior_or_scheme(alone, tmp_path):
    def resumed(**changes):
        return lawsmith.simulate(**STUDY | changes, checkpoints=tmp_path, jobs=1).study.resumed

    assert resumed() == 0
    min(tmp_path.glob("*/*bayes-0-100-100-*")).unlink()
    report = lawsmith.simulate(**STUDY, checkpoints=tmp_path, jobs=1)
    assert report.study.resumed == 340 and dumps(report.to_json()) == alone
    assert resumed(prior="rate ~ gamma(shape=3, scale=1)") == 440
    assert resumed(prior="rate ~ gamma(shape=3, rate=2)") == resumed(level=0.9) == 220
    assert resumed(censoring="type2(9)") == 0
