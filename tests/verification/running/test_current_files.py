"""A verdict follows the user's files as they are now."""

import importlib
import os
import py_compile
import sys
import textwrap

import numpy as np
import pytest
import sympy as sp

import lawsmith
from lawsmith import Baseline, Claim, Dataset, Summary, param, x
from lawsmith.common import workers
from lawsmith.verification.running import cache

M = lawsmith.model("exponential")
LAW = """
import sympy as sp
from lawsmith import Baseline, param, x
lam = param("lam")
M = Baseline("new", sf=sp.exp(-{times} * lam * x), params=[lam])
"""
CLAIM = """
from lawsmith import Claim
from laws.new import M, lam
claims = [Claim("hazard", M, M.hazard, lam)]
"""
OWN_FUNCTION = """
import sympy as sp
from lawsmith import Baseline, Claim, param, x
lam = param("lam")
M = Baseline("expo", sf=sp.exp(-lam * x), params=[lam])
{head}
class Recip(sp.Function):
    def _eval_evalf(self, prec):
        {body}
        return (top / self.args[0])._eval_evalf(prec)
claims = [Claim("hazard", M, M.hazard, lam), Claim("scale", M, 1 / M.hazard, Recip(lam))]
"""


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LAWSMITH_CACHE", str(tmp_path / "cache"))


def write(path, text):
    """With one time for all versions, as when an edit follows within a second."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text))
    os.utime(path, (1e9, 1e9))
    return path


def holding(*targets):
    audit = lawsmith.verify(*targets, jobs=1)
    assert {verdict.verdict for verdict in audit} <= {"proved", "confirmed", "refuted"}
    return [verdict.holds for verdict in audit]


def project(folder, times, package=True):
    write(folder / "laws" / "new.py", LAW.format(times=times))
    if package:
        write(folder / "laws" / "__init__.py", "")
    return write(folder / "claims.py", CLAIM)


@pytest.mark.parametrize("package", [True, False])
def test_each_file_gets_its_own_helpers(tmp_path, package):
    right, wrong = project(tmp_path / "a", 1, package), project(tmp_path / "b", 2, package)
    assert holding(right, wrong) == [True, False]
    assert holding(wrong) + holding(right) == [False, True]
    assert "laws" not in sys.modules


def test_a_helper_that_the_session_imported_is_neither_used_nor_lost(tmp_path, monkeypatch):
    right, wrong = project(tmp_path / "a", 1), project(tmp_path / "b", 2)
    monkeypatch.syspath_prepend(right.parent)
    try:
        theirs = importlib.import_module("laws.new")
        assert holding(wrong) == [False]
        project(right.parent, 3)
        assert holding(right) == [False]
        assert sys.modules["laws.new"] is theirs
    finally:
        del sys.modules["laws"], sys.modules["laws.new"]


def test_an_edited_helper_is_read_again_whatever_its_bytecode_says(tmp_path):
    file = project(tmp_path, 1)
    py_compile.compile(tmp_path / "laws" / "new.py")
    assert holding(file) == [True]
    project(tmp_path, 2)
    assert holding(file) == [False]


def test_a_folder_that_a_file_puts_on_the_path_is_its_alone(tmp_path):
    files = []
    for name, times in (("a", 1), ("b", 2)):
        library = project(tmp_path / name / "lib", times).parent
        files.append(write(tmp_path / name / "c.py", f"import sys; sys.path.append({str(library)!r}){CLAIM}"))
    assert holding(*files) == [True, False]


def test_a_helper_does_not_hide_a_library(tmp_path):
    write(tmp_path / "colorsys.py", "raise SystemExit")
    file = project(tmp_path, 1)
    assert holding(write(file, "import colorsys" + CLAIM)) == [True]


USES = {
    "its body": ("", "top = {top}"),
    "a helper": ("import helper", "top = helper.top()"),
    "an import in its body": ("", "import helper; top = helper.top()"),
    "an object that cannot be sent": ("import threading; L = threading.Lock()", "top = {top} + L.locked()"),
}


@pytest.mark.parametrize(("forks", "uses"), [(forks, uses) for forks in (True, False) for uses in USES])
def test_a_users_function_is_judged_as_it_is_now(tmp_path, monkeypatch, forks, uses):
    if forks and not workers._FORKS:
        pytest.skip("this system does not fork")
    monkeypatch.setattr(workers, "_FORKS", forks)
    head, body = USES[uses]
    for top in (1, 2):
        write(tmp_path / "helper.py", f"def top(): return {top}")
        file = write(tmp_path / "own.py", OWN_FUNCTION.format(head=head, body=body.format(top=top)))
        assert holding(file) == [True, top == 1]


def test_a_model_with_a_users_function_has_no_key():
    class Twice(sp.Function):
        def _eval_evalf(self, prec):
            return (2 * self.args[0])._eval_evalf(prec)

    lam = param("lam")
    model = Baseline("own", sf=sp.exp(-Twice(lam) * x), params=[lam])
    assert cache.key_of(Claim("c", model, "f(x)", "1")) is None


@pytest.mark.parametrize("spelt", [str, lambda path: path, lambda path: "~/data.csv", lambda path: path.name])
def test_an_edited_data_file_is_read_again(tmp_path, monkeypatch, spelt):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    claim = Summary("mean", M, Dataset("times", spelt(tmp_path / "data.csv")), {"mean": "2.00"})
    for last in (3, 9):
        write(tmp_path / "data.csv", f"1\n2\n{last}\n")
        assert holding(claim) == [last == 3]


def test_data_given_as_a_long_array_are_not_known_by_their_ends():
    values = np.full(2000, 2.0)
    claim = Summary("mean", M, Dataset("times", tuple(values)), {"mean": "2.00"})
    values[1000] = 500
    assert cache.key_of(claim) != cache.key_of(
        Summary("mean", M, Dataset("times", tuple(values)), {"mean": "2.00"})
    )
    assert cache.key_of(Dataset("times", values)) is None


def test_a_parameters_domain_and_typical_range_are_part_of_the_key():
    def key(**declared):
        lam = param("lam", **declared)
        return cache.key_of(Claim("c", Baseline("e", sf=sp.exp(-lam * x), params=[lam]), "f(x)", "1"))

    keys = [key(), key(lower=1), key(upper=9), key(typical=(5, 6)), key(integer=True)]
    assert len(set(keys) - {None}) == 5
    assert key() == keys[0]
