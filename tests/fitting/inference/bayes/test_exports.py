"""Draws as other programs take them, and diagnostics as they compute them."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import signal

import lawsmith
from lawsmith import InputError
from lawsmith.fitting.inference.bayes.convergence import mixing

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


@pytest.mark.parametrize(("memory", "shift", "stretch"), [(0.0, 0, 1), (0.9, 0, 1), (0.5, 1, 1), (0.5, 0, 3)])
def test_diagnostics_are_those_of_arviz(memory, shift, stretch):
    arviz = pytest.importorskip("arviz")
    draws = signal.lfilter([1], [1, -memory], np.random.default_rng(0).standard_t(3, (4, 1000)))
    draws[0] = shift + stretch * draws[0]
    found = mixing(draws)
    assert found.rhat == approx(arviz.rhat(draws), rel=1e-4)
    assert (found.ess, found.ess_tail) == approx(
        [arviz.ess(draws, method=m) for m in ("bulk", "tail")], rel=0.05
    )


def test_a_posterior_goes_to_arviz_and_through_pickle(times):
    pytest.importorskip("arviz")
    report = lawsmith.fit("weibull", times, method="bayes", prior="shape ~ exponential(0.5)")
    exported = pickle.loads(pickle.dumps(report)).posterior.to_arviz().posterior
    assert dict(exported.sizes) == {"chain": 32, "draw": report.posterior.draws.shape[1]}
    assert float(exported["scale"].mean()) == approx(report.params["scale"])


def test_the_command_gives_json_draws_and_plots(command, tmp_path):
    run = ["fit", "exponential", "--data", "ocloo:bladder_cancer", "--method", "bayes", "--predict", "sf(5)"]
    run += ["--chains", "4", "--draws", "500", "--save-draws", "draws.csv", "--plots", "plots", "--json"]
    first = command(*run).stdout
    fit, draws = json.loads(first)["fits"][0], pd.read_csv(tmp_path / "draws.csv")
    assert fit["posterior"]["rate"].keys() >= {"mean", "sd", "median", "hpd", "rhat", "ess"}
    assert list(draws) == [".chain", ".iteration", "rate"] and len(draws) == 2000
    assert fit["posterior"]["rate"]["mean"] == approx(draws["rate"].mean())
    assert fit["predictions"]["sf(5)"]["estimate"] == approx(np.exp(-5 * draws["rate"]).mean())
    plots = {path.name for path in (tmp_path / "plots").iterdir()}
    assert plots == {f"exponential-bayes-{kind}.pdf" for kind in ("bands", "trace", "density")}
    assert command(*run).stdout == first


def test_draws_replace_only_our_own_unedited_file(times, tmp_path):
    path = tmp_path / "draws.csv"
    lawsmith.fit("exponential", times, method="bayes", save_draws=path)
    path.write_text(edited := path.read_text() + "a remark\n")
    with pytest.raises(InputError, match="move it"):
        lawsmith.fit("exponential", times, method="bayes", save_draws=path)
    assert path.read_text() == edited
