"""Monte Carlo studies: their measures, and their independence of how they are run."""

import math
import socket
import subprocess
import sys
import time

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import lawsmith
from lawsmith.codegen.modules import module_for
from lawsmith.common.messages import Symbol, pieces
from lawsmith.fitting.objective.criteria import METHODS
from lawsmith.fitting.simulation.designs import StudyDesign, samples_of
from lawsmith.fitting.simulation.studies import run_study
from lawsmith.reports.views.output import dumps

WEIBULL = {"shape": 2.0, "scale": 3.0}
DESIGN = StudyDesign(WEIBULL, [10, 20], 1100, seed=4)
FAMILY = """
import sympy as sp
from lawsmith import Baseline, param, x

a, b = param("a"), param("b")
MINE = Baseline("mine", sf=sp.exp(-a * x**b) / (1 + x), params=[a, b])
"""


@pytest.fixture(scope="module")
def weibull():
    return module_for(lawsmith.model("weibull"))


def estimates(study):
    return np.vstack([cell.replicates.estimates for cell in study.cells])


def test_measures_agree_with_the_exact_law_of_the_estimator():
    n, replicates = 10, 20_000
    found = lawsmith.simulate("exponential", "rate=2", n, replicates, jobs=1)[n].performance["rate"]
    law = stats.invgamma(n, scale=2 * n)
    reach = math.exp(stats.norm.ppf(0.975) / math.sqrt(n))
    expected = {
        "bias": law.mean() - 2,
        "absolute_bias": law.expect(lambda rate: abs(rate - 2)),
        "mse": law.var() + (law.mean() - 2) ** 2,
        "rmse": math.hypot(law.std(), law.mean() - 2),
        "coverage": law.cdf(2 * reach) - law.cdf(2 / reach),
        "median_bias": law.median() - 2,
    }
    for name, value in expected.items():
        measure = getattr(found, name)
        assert measure.value == approx(value, abs=4 * measure.mc_error), name
        assert measure.mc_error < 0.1 * value
    assert found.bias.mc_error == approx(law.std() / math.sqrt(replicates), rel=0.05)


@pytest.mark.parametrize("method", METHODS)
def test_a_replicate_is_the_fit_of_its_sample(weibull, method):
    design = StudyDesign(WEIBULL, [30], 3, [method])
    found = run_study(weibull, design).cells[0].replicates
    alone = lawsmith.fit("weibull", samples_of(weibull, design, design.batches[0])[0][2], method=method)
    assert found.estimates[2] == approx(list(alone.params.values()), rel=1e-5)
    assert found.se[2] == approx(list(alone.se.values()), rel=2e-3, nan_ok=True)


@pytest.mark.parametrize("method", ["ols", "wls", "cvm", "ad", "mps"])
def test_standard_errors_match_the_spread_of_the_estimates(method):
    found = lawsmith.simulate("weibull", WEIBULL, 150, 1000, methods=method, jobs=1)[150].replicates
    assert found.se.mean(axis=0) == approx(found.estimates.std(axis=0), rel=0.08)


def test_a_censored_study(weibull):
    design = StudyDesign(WEIBULL, [200], 300, censoring=0.4)
    times, event = samples_of(weibull, design, design.batches[0])
    (cell,) = run_study(weibull, design).cells
    assert event.mean() == approx(0.6, abs=0.01)
    assert cell.replicates.loglik[0] == approx(lawsmith.fit("weibull", times[0], event=event[0]).loglik)
    assert all(abs(p.bias.value) < 0.05 for p in cell.performance.values())


def test_fits_without_a_maximum_are_counted_and_shown():
    report = lawsmith.simulate("lomax", "shape=8,scale=1", 20, 200, jobs=1)
    design, counts = report.study.design, report[20].replicates.counts
    times, _ = samples_of(report.module, design, design.batches[0])
    # The likelihood falls away from its exponential limit only if the coefficient of variation is below 1.
    assert counts["boundary"] == approx((times.std(axis=1) < times.mean(axis=1)).sum(), abs=3)
    assert counts["interior"] + counts["boundary"] == 200
    assert f"{counts['boundary']} of 200 fits" in report.text()


def test_redundant_parameters_have_no_measures(redundant):
    report = lawsmith.simulate(redundant, "a=2,b=2,lam=1", 50, 50, jobs=1)
    measured = {name for name, p in report[50].performance.items() if math.isfinite(p.bias.value)}
    assert measured == {"b"}
    assert list(pieces(report.study.warnings[0]))[:3] == [Symbol("a"), " and ", Symbol("lam")]


def test_a_study_of_a_threshold(shifted_weibull):
    true = {"shape": 3, "scale": 1, "start": 5}
    report = lawsmith.simulate(shifted_weibull, true, 100, 10, methods="mps", jobs=1)
    assert abs(report[100].performance["start"].median_bias.value) < 0.15


def test_estimates_at_a_threshold_are_averaged():
    report = lawsmith.simulate("pareto", "shape=2,scale=1", 10, 60, jobs=1)
    bias = report[10].performance["scale"].bias
    assert bias.value == approx(1 / 19, abs=3 * bias.mc_error)
    assert not report.study.warnings


def test_one_seed_gives_the_same_numbers_for_any_number_of_workers(weibull):
    alone = estimates(run_study(weibull, DESIGN))
    assert np.array_equal(alone, estimates(run_study(weibull, DESIGN, jobs=2)))
    assert np.array_equal(
        alone[1100:], estimates(run_study(weibull, StudyDesign(WEIBULL, [20], 1100, seed=4)))
    )
    assert not np.isin(alone, estimates(run_study(weibull, StudyDesign(WEIBULL, [10], 1100, seed=5)))).any()


def interrupt(law, folder):
    def report(done, total):
        if done >= 1100:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_study(law, DESIGN, checkpoints=folder, report=report)


def test_an_interrupted_study_resumes(weibull, tmp_path):
    interrupt(weibull, tmp_path)
    resumed = run_study(weibull, DESIGN, checkpoints=tmp_path)
    assert resumed.resumed == 1100
    assert np.array_equal(estimates(resumed), estimates(run_study(weibull, DESIGN)))
    assert not list(tmp_path.iterdir())


def test_damaged_checkpoints_and_those_of_other_studies_are_not_used(weibull, tmp_path):
    interrupt(weibull, tmp_path)
    other = StudyDesign({**WEIBULL, "shape": 2.5}, [10], 1100, seed=4)
    assert run_study(weibull, other, checkpoints=tmp_path).resumed == 0
    (damaged,) = tmp_path.glob("*/*-1000.npz")
    damaged.write_bytes(damaged.read_bytes()[:2000])
    assert run_study(weibull, DESIGN, checkpoints=tmp_path).resumed == 100


def test_a_cluster_runs_a_users_own_family(cluster, tmp_path):
    (tmp_path / "family.py").write_text(FAMILY)
    arguments = f"{tmp_path / 'family.py'}:MINE", "a=1,b=2", "10,20", 60
    there = lawsmith.simulate(*arguments, scheduler=cluster.scheduler_address)
    assert cluster.scheduler.n_tasks == 2
    assert dumps(there.to_json()) == dumps(lawsmith.simulate(*arguments, jobs=1).to_json())


def test_a_scheduler_that_dies_gives_one_message(tmp_path):
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "processes": False, "protocol": "tcp", "host": "127.0.0.1"}
    cluster = distributed.LocalCluster(**settings, dashboard_address=None, local_directory=tmp_path)
    study = ["weibull", "--true", "shape=2,scale=1", "--sizes", "400", "--replicates", "100000"]
    study += ["--scheduler", cluster.scheduler_address, "--checkpoints", tmp_path / "kept"]
    command = [sys.executable, "-m", "lawsmith", "simulate", *study]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        with cluster:
            while run.poll() is None and not any((tmp_path / "kept").rglob("*.npz")):
                time.sleep(0.1)
        said = run.stderr.read()
    assert run.returncode == 2 and "was lost" in said and "Traceback" not in said, said
    assert any((tmp_path / "kept").rglob("*.npz"))


def test_a_scheduler_that_does_not_answer_is_bad_input(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("lawsmith.fitting.simulation.workers._CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(lawsmith.DataError, match="cannot reach a Dask scheduler"):
            lawsmith.simulate("weibull", WEIBULL, scheduler=f"127.0.0.1:{silent.getsockname()[1]}")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"true": "shape=2"}, "also needs a value for scale"),
        ({"true": "shape=2,scale=0"}, "outside its domain"),
        ({"true": "shape=2,scale=1,rate=3"}, "no parameter 'rate'"),
        ({"true": "shape=2,shape=3"}, "given twice"),
        ({"true": "shape=2,5,scale=1"}, "cannot read '5'"),
        ({"true": "shape=nan,scale=1"}, "finite number"),
        ({"sizes": "1"}, "sample size"),
        ({"sizes": "10.5"}, "sample size"),
        ({"replicates": 10**12}, "replicates"),
        ({"seed": -1}, "seed"),
        ({"jobs": 0}, "jobs"),
        ({"fix": "shape,scale"}, "free parameter"),
        ({"censoring": 0.5, "methods": "ols"}, "only method mle"),
    ],
)
def test_a_bad_design_is_refused(options, message):
    with pytest.raises((lawsmith.InputError, lawsmith.DataError), match=message):
        lawsmith.simulate("weibull", **{"true": WEIBULL, **options})
