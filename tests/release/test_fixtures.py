"""What a user made with release 9b8c061 still opens whole and works."""

import importlib.util
import json
import math
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import lawsmith
from lawsmith import adapters

from . import surface
from .surface import FIXTURES, recorded

GENERATED = recorded("generated")


def assert_holds(document, expected):
    """The document has every recorded value in its place. It may have more."""
    today = dict(surface.leaves(json.loads(json.dumps(document))))
    for path, old in surface.leaves(expected):
        assert path in today
        assert today[path] == (pytest.approx(old, 1e-9, nan_ok=True) if isinstance(old, float) else old), path


def assert_same_numbers(found, expected):
    for name, values in expected.items():
        # Derivatives are accurate against their largest entry only.
        floor = 1e-9 * np.abs(values).max() if name in ("score", "hessian") else 0
        np.testing.assert_allclose(found[name], values, rtol=1e-10, atol=floor, err_msg=name)


def unpickled(name, *paths):
    """A stored object, after a check that it and its parts have every attribute that they had."""
    holder = surface.Results()
    setattr(holder, name, pickle.loads((FIXTURES / f"{name}.pickle").read_bytes()))
    for path in (name, *paths):
        old = recorded("objects")["fits.best" if path == "fit" else path]
        assert [each for each in old if not hasattr(holder.at(path), each)] == [], path
    return holder.at(name)


def test_a_definition_file_gets_the_same_verdicts(results):
    old = recorded("pickles")["audit"]["claims"]
    keys = ("id", "verdict", "region", "correction")
    assert [[c[k] for k in keys] for c in results.audit.to_json()["claims"]] == [
        [c[k] for k in keys] for c in old
    ]


@pytest.fixture
def checkpoints(tmp_path):
    return shutil.copytree(FIXTURES / "checkpoints", tmp_path / "checkpoints")


def test_checkpoints_give_the_stored_study(checkpoints):
    study = lawsmith.simulate(**surface.STUDY, checkpoints=checkpoints)
    assert_holds(study.to_json(), recorded("study")["json"])
    assert study.study.resumed == 4 * surface.STUDY["replicates"]


def test_checkpoints_are_read_and_not_computed_again(checkpoints):
    """The estimates are altered in the copy, by less than a refit could tell, and must come back so."""
    altered = {}
    for path in checkpoints.rglob("*.npz"):
        with np.load(path) as stored:
            arrays = dict(stored)
        arrays["estimates"] *= 1 + 1e-10
        np.savez(path, **arrays)
        size, method = path.name.split("-")[:2]
        altered[int(size[1:]), method] = arrays
    study = lawsmith.simulate(**surface.STUDY, checkpoints=checkpoints)
    assert len(altered) == len(study) == 4
    for cell, arrays in altered.items():
        for name in ("estimates", "se", "status", "loglik", "attained"):
            np.testing.assert_array_equal(getattr(study[cell].replicates, name), arrays[name])


@pytest.mark.parametrize("change", [{"seed": 8}, {"true": {"shape": 3, "scale": 1}}, {"model": "gamma"}])
def test_another_study_does_not_take_the_checkpoints(change, checkpoints):
    assert lawsmith.simulate(**{**surface.STUDY, **change}, checkpoints=checkpoints).study.resumed == 0


@pytest.mark.parametrize("settings", surface.NEAR_STUDIES)
def test_each_study_takes_its_own_old_folder_and_no_other(settings, tmp_path):
    resumed = []
    for old in (FIXTURES / "near_studies").iterdir():
        root = shutil.copytree(old, tmp_path / old.name / old.name).parent
        resumed.append(lawsmith.simulate(**settings, checkpoints=root).study.resumed)
    assert sorted(resumed) == [0] * (len(surface.NEAR_STUDIES) - 1) + [settings["replicates"]]


def test_a_generated_module_runs_without_lawsmith(tmp_path):
    shutil.copy(FIXTURES / "pd.py", tmp_path)
    script = "import sys; sys.modules.update(lawsmith=None, sympy=None); import pd; print(pd.cdf(1, 2, 3))"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, check=True)
    assert float(done.stdout) == pytest.approx((1 - math.exp(-3)) ** 2, rel=1e-13)


def test_a_generated_module_is_fitted_through_the_adapters(tmp_path, results):
    spec = importlib.util.spec_from_file_location("pd", shutil.copy(FIXTURES / "pd.py", tmp_path))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    own = GENERATED["own"]
    assert_same_numbers(surface.numbers(module, **own["at"]), own["numbers"])
    times = np.loadtxt("times.csv", delimiter=",", skiprows=1, usecols=0)
    estimates = adapters.rv_continuous(module).fit(times, floc=0, fscale=1)[:2]
    assert estimates == pytest.approx(list(results.fits["PD"].params.values()), rel=1e-3)
    assert adapters.make_distribution(module)(a=1, lam=2).cdf(1) == pytest.approx(stats.expon.cdf(2))


def test_a_fresh_module_replaces_the_old_one_and_gives_its_numbers(tmp_path):
    shutil.copy(FIXTURES / "pd.py", tmp_path)
    generation, own = lawsmith.generate("family.py:PD", out=tmp_path), GENERATED["own"]
    assert generation.paths == (tmp_path / "pd.py",)
    assert surface.constants(generation.module) == own["constants"]
    assert_same_numbers(surface.numbers(generation.module, **own["at"]), own["numbers"])


@pytest.mark.parametrize("name", GENERATED["committed"])
def test_committed_modules_give_the_same_numbers(name):
    module, old = importlib.import_module(name), GENERATED["committed"][name]
    assert surface.constants(module) == old["constants"]
    assert_same_numbers(surface.numbers(module, **old["at"]), old["numbers"])


def test_a_pickled_model(results):
    model = unpickled("model")
    assert isinstance(model, lawsmith.Model)
    assert repr(model) == repr(results.model)
    assert (model.params, model.support) == (results.model.params, results.model.support)
    at = {"a": 2, "b": 3, "shape": 2, "scale": 1}
    cdf = 1 - (1 - (1 - math.exp(-1)) ** 2) ** 3
    assert float(lawsmith.evaluate(model.cdf, {**at, "x": 1})) == pytest.approx(cdf)
    assert float(lawsmith.evaluate(model.quantile, {**at, "u": cdf})) == pytest.approx(1)
    fit = lawsmith.fit(model, data="times.csv", column="time", fix={"a": 1, "b": 1})
    assert fit.loglik == pytest.approx(results.fits["weibull"].loglik)


def test_a_pickled_audit(results):
    audit, old = unpickled("audit", "audit.findings.0", "verdict", "verdict.witness"), recorded("pickles")
    assert_holds(audit.to_json(), old["audit"])
    assert isinstance(audit, type(results.audit))
    assert "10 claims" in str(audit)
    assert "quantile" in audit._repr_html_()
    assert [verdict.reason for verdict in audit] == [claim["reason"] for claim in old["audit"]["claims"]]
    assert audit["mgf"].region.sympy == "r < lam"
    again = lawsmith.verify([finding.claim for finding in audit.findings], jobs=1)
    assert [verdict.verdict for verdict in again] == [verdict.verdict for verdict in audit]


def test_a_pickled_fit(results):
    fit, old = unpickled("fit"), recorded("pickles")["fit"]
    values = {name: getattr(fit, name) for name in old}
    assert_holds({**values, "covariance": fit.covariance.tolist()}, old)
    assert isinstance(fit, type(results.fits.best))
    assert "PD" in str(fit)
    assert results.fits["PD"].loglik == pytest.approx(fit.loglik, abs=1e-6)


def test_a_pickled_regression(results):
    parts = ("regression.best", "regression.best.fit", "regression.best.residuals", "regression.best.test")
    report, old = unpickled("regression", *parts), recorded("pickles")
    assert_holds(report.to_json(), old["regression"])
    assert "scale:arm[drug]" in str(report)
    assert "scale:dose" in report._repr_html_()
    predicted = report.best.at({"dose": 2, "arm": "drug"})
    assert_holds({name: values.tolist() for name, values in predicted.items()}, old["prediction"])
    assert len(report.best.residuals.cox_snell) == report.n == 40
    assert results.regression.loglik == pytest.approx(report.loglik, abs=1e-6)
    assert results.regression.params == pytest.approx(report.params, rel=1e-4)
