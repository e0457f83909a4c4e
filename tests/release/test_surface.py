"""The code offers at least what release 9b8c061 did. Mend a failure in the code, never in `record/`."""

import importlib
import inspect
import re

import pytest

import lawsmith

from . import surface
from .surface import FIXTURES, RECORD, recorded


def lost(thing, expected):
    """The recorded attributes that `thing` lacks, and the recorded calls that it no longer takes."""
    fields = surface.fields_of(thing) if inspect.isclass(thing) else ()
    faults = []
    for name, old in expected.items():
        if not (hasattr(thing, name) or name in fields):
            faults.append(f"{name} is gone")
        elif old is not None:
            new = surface.signature(getattr(thing, name))
            faults += [f"{name}: {fault}" for fault in surface.broken_calls(old, new)]
    return faults


@pytest.mark.parametrize(
    ("new", "suits"),
    [
        ("a b=1 * c=2", True),
        ("a=0 b=1 c=2 d=3 * e=4 **more", True),
        ("b=1 a=0 * c=2", False),
        ("z b=1 * c=2", False),
        ("a b=2 * c=2", False),
        ("a b * c=2", False),
        ("a * b=1 c=2", False),
        ("a / b=1 * c=2", False),
        ("a b=1", False),
        ("a b=1 * c=2 d", False),
    ],
)
def test_a_signature_may_only_grow(new, suits):
    assert (surface.broken_calls(["a", "b=1", "*", "c=2"], new.split()) == []) == suits


def test_every_module_still_imports():
    failures = {}
    for name in (RECORD / "modules.txt").read_text(encoding="utf-8").split():
        try:
            importlib.import_module(name)
        except ImportError as error:
            failures[name] = str(error)
    assert failures == {}


def test_public_names_are_still_listed():
    assert set(recorded("names")["lawsmith"]) <= set(lawsmith.__all__)
    assert issubclass(lawsmith.InputError, ValueError)
    assert issubclass(lawsmith.DataError, ValueError)


@pytest.mark.parametrize("module", recorded("names"))
def test_names_and_signatures(module):
    assert lost(importlib.import_module(module), recorded("names")[module]) == []


def test_public_classes():
    faults = {name: lost(getattr(lawsmith, name), old) for name, old in recorded("classes").items()}
    assert {name: found for name, found in faults.items() if found} == {}


@pytest.mark.parametrize("path", recorded("objects"))
def test_attributes_of_results(path, results):
    assert lost(results.at(path), recorded("objects")[path]) == []


def test_functions_of_generated_modules(results):
    record = recorded("generated")
    for module in (results.generation.module, *map(importlib.import_module, record["committed"])):
        expected = {
            name: old and " ".join(old).replace("PARAMS", " ".join(module.PARAMS)).split()
            for name, old in record["functions"].items()
        }
        assert lost(module, expected) == [], module.NAME
        assert set(expected) <= set(module.__all__)


def test_support_is_a_pair(results):
    for model in (results.model, results.baseline):
        low, high = model.support
        assert isinstance(model.support, tuple)
        assert model.support == (low, high) == (0, lawsmith.param("a").upper)


def test_messages_are_strings(results):
    from lawsmith.fitting.reading import read_sample

    stuck = lawsmith.fit("lomax", [4, 5, 6, 7, 8, 9, 10, 12, 14, 18])
    data = {"x": [1, 2, 3, 4, 5, 6, 7, 8], "event": [1] * 5 + [0] * 3, "arm": list("aaaaabbb")}
    messages = {
        "verdicts": [verdict.reason for verdict in results.audit],
        "identifiability": [results.derivation.identifiability.reason],
        "report of fits": stuck.warnings,
        "fit": stuck.best.warnings,
        "regression": lawsmith.fit("weibull", data=data, regress="scale ~ arm").warnings,
        "study": lawsmith.simulate("lomax", {"shape": 9, "scale": 1}, 10, 10, jobs=1).study.warnings,
        "sample": read_sample([1.0, None, 3.0], drop_missing=True).notes,
    }
    for source, texts in messages.items():
        assert texts, source
        assert all(isinstance(text, str) and text for text in texts), source


@pytest.mark.parametrize("name", recorded("flags"))
def test_flags(name):
    today, old = surface.flags(name), recorded("flags")[name]
    kept = {flag: {*today.get(flag, ()), "required"} >= set(facts) for flag, facts in old.items()}
    assert [flag for flag in old if not kept[flag]] == []
    assert [f for f, facts in today.items() if "required" in facts and facts != old.get(f)] == []


@pytest.mark.parametrize("run", recorded("keys"))
def test_json_keys(run):
    today, old = surface.key_paths(surface.json_of(run)), recorded("keys")[run]
    assert [path for path in old if path not in today or not set(old[path]) <= set(today[path])] == []


def test_file_names_of_fragments(results):
    assert set(recorded("fragments")["full"]) - set(surface.files_of(results.report)) == set()
    bare = lawsmith.report("family.py", "bare", chapters=False, jobs=1)
    assert set(recorded("fragments")["without chapters"]) - set(surface.files_of(bare)) == set()


def test_a_users_copies_of_the_templates_get_their_variables(tmp_path):
    """An undefined name is an error in a template, so the copies also try each attribute that they use."""
    expected = recorded("templates")
    for name, variables in expected.items():
        probes = "".join(f"<% if {each} is defined %> {each}<% endif %>" for each in variables)
        copy = (FIXTURES / "templates" / name).read_text(encoding="utf-8")
        (tmp_path / name).write_text(f"% GIVEN {name}{probes} ;\n{copy}", encoding="utf-8")
    reports = (
        surface.full_report(tmp_path / "full", templates=tmp_path),
        lawsmith.report("family.py", tmp_path / "bare", chapters=False, jobs=1, templates=tmp_path),
    )
    text = "".join(f.read_text(encoding="utf-8") for r in reports for f in r.files if f.suffix == ".tex")
    given = {(name, each) for name, rest in re.findall(r"GIVEN (\S+)(.*?;)", text) for each in rest.split()}
    assert {(name, each) for name in expected for each in (*expected[name], ";")} - given == set()
