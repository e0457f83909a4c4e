"""Checkpoints: which study they belong to, and what becomes of old, damaged and shared folders."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest
import sympy as sp

import lawsmith
from lawsmith import Baseline, param, x
from lawsmith.codegen.modules import module_for
from lawsmith.fitting.simulation.designs import StudyDesign
from lawsmith.fitting.simulation.studies import run_study

DESIGN = StudyDesign({"a": 1.0, "b": 2.0}, [10, 20], 50, seed=4)
ALL = 100
OTHERS = [
    {"seed": 5},
    {"true": {"a": 1.0, "b": 2.0001}},
    {"fixed": ["a"]},
    {"censoring": 0.01},
    {"effort": 0.5, "sizes": [10]},
]
a, b = param("a"), param("b")


def law_of(sf, params=(a, b), name="mine"):
    return module_for(Baseline(name, sf=sf, params=list(params)))


@pytest.fixture(scope="module")
def law():
    return law_of(sp.exp(-a * x**b))


@pytest.fixture(scope="module")
def lookalikes():
    """Laws with the same name and parameters, and the same cdf at the true values."""
    capped = param("b", upper=3.5)
    return [law_of(sp.exp(-((a * x) ** b))), law_of(sp.exp(-a * x**capped), (a, capped))]


def run(law, root, design=DESIGN, **changes):
    return run_study(law, replace(design, **changes), checkpoints=root, keep=True)


def estimates(study):
    return np.vstack([cell.replicates.estimates for cell in study.cells])


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def as_first_release(root):
    """Take the manifest from the one folder that has it, and give that folder a name of the old kind."""
    (manifest,) = root.glob("*/manifest.json")
    manifest.unlink()
    return manifest.parent.rename(f"{manifest.parent}0000")


def test_the_manifest_says_which_study_it_is(law, tmp_path):
    run(law, tmp_path, fixed=["a"], censoring=0.25)
    (path,) = tmp_path.glob("*/manifest.json")
    manifest = json.loads(path.read_text(), parse_constant=pytest.fail)
    assert (manifest["format"], manifest["model"]) == (1, "mine")
    said = [manifest["study"][key] for key in ("parameters", "true", "fixed", "seed", "censoring", "effort")]
    assert said == [["a", "b"], [1, 2], ["a"], 4, 0.25, 0]
    for probe in manifest["law"]:
        rate, shape = probe["at"]
        assert probe["cdf"] == pytest.approx(-np.expm1(-rate * np.array(probe["x"]) ** shape))


def test_a_stored_manifest_still_finds_its_study(tmp_path):
    shutil.copytree(Path(__file__).with_name("checkpoints"), tmp_path, dirs_exist_ok=True)
    report = lawsmith.simulate("weibull", "shape=2,scale=3", 10, 5, censoring=0.2, checkpoints=tmp_path)
    assert report.study.resumed == 5


def test_a_study_outlives_its_laws_name_form_and_last_digits(law, tmp_path, monkeypatch):
    first = run(law, tmp_path)
    monkeypatch.setattr(np, "__version__", "99.0")
    rounded = ModuleType("rounded")
    vars(rounded).update(vars(law), ppf=lambda *at: law.ppf(*at) * (1 + 1e-13))
    for same in (rounded, law_of(sp.exp(-sp.exp(sp.log(a) + b * sp.log(x))), name="renamed")):
        again = run(same, tmp_path, level=0.9)
        assert again.resumed == ALL
        assert np.array_equal(estimates(again), estimates(first))
    assert run(law, tmp_path, sizes=[20, 30], methods=["mle", "ols"]).resumed == 50
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize("old", [False, True])
def test_no_other_study_takes_the_batches(law, lookalikes, tmp_path, monkeypatch, old):
    run(law, tmp_path)
    if old:
        as_first_release(tmp_path)
    assert [run(law, tmp_path, **change).resumed for change in OTHERS] == [0] * len(OTHERS)
    assert [run(other, tmp_path).resumed for other in lookalikes] == [0, 0]
    with monkeypatch.context() as patch:
        patch.setattr(np.random, "default_rng", lambda seed: np.random.Generator(np.random.Philox(seed)))
        assert run(law, tmp_path).resumed == 0
    assert run(law, tmp_path).resumed == ALL


def test_old_folders_are_adopted_among_others_and_left_as_they_are(law, tmp_path):
    changes = [{"methods": ["pce", "mps"]}, *OTHERS, {"fixed": ["b"]}, {"censoring": 0.3}]
    made = []
    for change in changes:
        made.append(run(law, tmp_path, **change))
        as_first_release(tmp_path)
    before = contents(tmp_path)
    for change, first in zip(changes, made, strict=True):
        again = run(law, tmp_path, **change)
        assert again.resumed == len(estimates(first))
        assert np.array_equal(estimates(again), estimates(first))
    assert before.items() <= contents(tmp_path).items()


def test_an_interrupted_old_folder_is_completed_and_then_not_needed(law, tmp_path):
    first = run(law, tmp_path)
    old = as_first_release(tmp_path)
    (old / "n10-mle-0-50.npz").unlink()
    assert run(law, tmp_path).resumed == 50
    shutil.rmtree(old)
    again = run(law, tmp_path)
    assert again.resumed == ALL
    assert np.array_equal(estimates(again), estimates(first))


@pytest.mark.parametrize("text", ["", '{"format": 1, "stu', "\0\xff", None])
def test_a_damaged_manifest_is_written_again(law, tmp_path, text):
    run(law, tmp_path)
    (path,) = tmp_path.glob("*/manifest.json")
    sound = path.read_bytes()
    path.unlink() if text is None else path.write_text(text)
    assert run(law, tmp_path, seed=5).resumed == 0
    assert run(law, tmp_path).resumed == ALL
    assert path.read_bytes() == sound


@pytest.mark.parametrize("change", [{"format": 2}, {"law": []}, {"law": [3]}, {"draws": "x"}, {"study": {}}])
def test_a_manifest_that_says_something_else_is_not_overwritten(law, tmp_path, change):
    run(law, tmp_path)
    (path,) = tmp_path.glob("*/manifest.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    before = contents(tmp_path)
    with pytest.raises(lawsmith.DataError, match=r"manifest\.json was edited or is of a later release"):
        run(law, tmp_path)
    assert contents(tmp_path) == before


def test_a_batch_of_the_wrong_shape_or_kind_is_computed_again(law, tmp_path):
    first = run(law, tmp_path)
    small, large = sorted(tmp_path.glob("*/*.npz"))
    with np.load(small) as stored:
        arrays = {**stored, "se": stored["se"][:-1]}
    np.savez(small, **arrays)
    with large.open("wb") as file:
        np.save(file, np.zeros(3))
    again = run(law, tmp_path)
    assert again.resumed == 0
    assert np.array_equal(estimates(again), estimates(first))


def test_a_read_only_folder_is_read_or_else_refused(law, tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError(13, "Permission denied")

    run(law, tmp_path)
    as_first_release(tmp_path)
    monkeypatch.setattr(Path, "mkdir", refuse)
    assert run(law, tmp_path, sizes=[10, 20, 30]).resumed == ALL
    with pytest.raises(lawsmith.DataError, match=r"cannot keep checkpoints in .*: Permission denied"):
        run(law, tmp_path, seed=5)


@pytest.mark.parametrize("name", ["file", "long" * 100])
def test_a_path_that_cannot_be_a_folder_is_refused(law, tmp_path, name):
    (tmp_path / "file").touch()
    with pytest.raises(lawsmith.DataError, match="cannot keep checkpoints"):
        run(law, tmp_path / name)


def test_only_our_own_files_are_removed(law, tmp_path):
    run(law, tmp_path)
    (folder,) = tmp_path.iterdir()
    (folder / "notes.txt").write_text("mine")
    (tmp_path / "study-plan").write_text("mine")
    run_study(law, replace(DESIGN, sizes=[10]), checkpoints=tmp_path)
    left = {path.name for path in contents(tmp_path)}
    assert left == {"notes.txt", "study-plan", "manifest.json", "n20-mle-0-50.npz"}


def test_two_runs_at_once_share_one_folder(law, tmp_path):
    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(run, [law] * 2, [tmp_path] * 2)
    assert np.array_equal(estimates(one), estimates(other))
    assert len(contents(tmp_path)) == 3


def test_a_run_goes_on_when_another_finishes_and_removes_the_folder(law, tmp_path):
    def report(done, total):
        if not done:
            run_study(law, DESIGN, checkpoints=tmp_path)

    run_study(law, DESIGN, checkpoints=tmp_path, keep=True, report=report)
    assert len(contents(tmp_path)) == 3
    assert run(law, tmp_path).resumed == ALL
