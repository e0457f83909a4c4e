"""Write `record/` and the fixtures that lawsmith itself makes: `python -m tests.release.make_record`.

This is run at the release's commit, 9b8c061, with this folder copied into the checkout. Run at a later one,
it would record that code, and the tests would then hold it to nothing. `fixtures/family.py` is its one input.
"""

import contextlib
import importlib
import inspect
import json
import os
import pickle
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from unittest import mock

import jinja2
import numpy as np

import lawsmith

from . import surface
from .surface import FIXTURES, RECORD

RELEASE = "9b8c061"
ROOT = Path(__file__).parents[2]
FOLDERS = ("lawsmith", "codegen", "derivations", "fitting", "generated", "reports", "verification")
MANUAL = ("lawsmith.adapters", "lawsmith.derivations.catalogue", "lawsmith.fitting.reading")


def layout(value, indent=""):
    """JSON with a line for each key, and each plain list on one line."""
    inner = indent + " "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(key)}: {layout(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and any(isinstance(item, dict) for item in value):
        return "[" + ", ".join(layout(item, indent) for item in value) + "]"
    return json.dumps(value)


def write(name, value):
    (RECORD / f"{name}.json").write_text(layout(value) + "\n", encoding="utf-8")


def replace(source, name):
    shutil.rmtree(FIXTURES / name, ignore_errors=True)
    shutil.copytree(source, FIXTURES / name)


def times():
    rng = np.random.default_rng(1)
    dose, arm = rng.uniform(1, 3, 40), rng.choice(["control", "drug"], 40)
    life = np.exp(0.3 * dose + 0.4 * (arm == "drug")) * rng.weibull(1.5, 40)
    rows = zip(life, rng.random(40) < 0.8, dose, arm, strict=True)
    lines = ["time,is_exact,dose,arm", *(f"{t:.3f},{seen:d},{d:.2f},{a}" for t, seen, d, a in rows)]
    (FIXTURES / "times.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


def modules():
    paths = (path.relative_to(ROOT) for folder in FOLDERS for path in (ROOT / folder).rglob("*.py"))
    names = (".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in paths)
    found = sorted(name if name.startswith("lawsmith") else f"lawsmith.{name}" for name in names)
    (RECORD / "modules.txt").write_text("\n".join(found) + "\n", encoding="utf-8")
    return found


def offered(module):
    """The names in `__all__`, or else the public functions and the constants of the module itself."""
    own = [
        name
        for name, value in vars(module).items()
        if name == "SOURCES"
        or (name[0] != "_" and inspect.isroutine(value) and value.__module__ == module.__name__)
    ]
    found = {name: getattr(module, name) for name in getattr(module, "__all__", own)}
    return {name: signature_of(value) for name, value in sorted(found.items())}


def signature_of(value):
    error = inspect.isclass(value) and issubclass(value, Exception)
    has_one = inspect.isroutine(value) or (inspect.isclass(value) and not error)
    return surface.signature(value) if has_one else None


def names(results):
    write("names", {name: offered(importlib.import_module(name)) for name in ("lawsmith", *MANUAL)})
    classes = {name: getattr(lawsmith, name) for name in lawsmith.__all__}
    write("classes", {name: surface.members(c) for name, c in classes.items() if inspect.isclass(c)})
    write("objects", {path: surface.members(results.at(path)) for path in surface.OBJECTS.split()})


def reports(results):
    variables, render = {}, jinja2.Template.render

    def watched(template, *args, **keywords):
        if template.name.endswith(".tex.j2"):
            variables.setdefault(template.name, set()).update(dict(*args, **keywords))
        return render(template, *args, **keywords)

    with mock.patch.object(jinja2.Template, "render", watched):
        files = surface.files_of(results.report)
        bare = surface.files_of(lawsmith.report("family.py", "bare", chapters=False, jobs=1))
    replace(ROOT / "reports" / "latex" / "templates", "templates")
    assert sorted(variables) == sorted(os.listdir(FIXTURES / "templates"))
    write("templates", {name: sorted(variables[name]) for name in sorted(variables)})
    fragments = json.dumps({"full": files, "without chapters": bare}, indent=1)
    (RECORD / "fragments.json").write_text(fragments + "\n", encoding="utf-8")


def generated(results, paths):
    def entry(module):
        at = surface.inputs(module)
        return {"constants": surface.constants(module), "at": at, "numbers": surface.numbers(module, **at)}

    committed = [importlib.import_module(path) for path in paths if path.startswith("lawsmith.generated.")]
    own = results.generation.module
    shutil.copy(results.generation.paths[0], FIXTURES / "pd.py")
    # The functions of every module differ only in the model's parameters, so they are recorded once.
    functions = {
        name: written and re.sub(r"\ba lam\b", "PARAMS", " ".join(written)).split()
        for name, written in offered(own).items()
    }
    entries = {module.__name__: entry(module) for module in committed}
    write("generated", {"functions": functions, "own": entry(own), "committed": entries})


def checkpoints():
    study = lawsmith.simulate(**surface.STUDY, checkpoints="checkpoints")
    replace("checkpoints", "checkpoints")
    for settings in surface.NEAR_STUDIES:
        lawsmith.simulate(**settings, checkpoints="near_studies")
    replace("near_studies", "near_studies")
    write("study", {"numpy": np.__version__, "json": study.to_json()})


def pickles(results):
    # What `fit` returns without a regression holds a module, and the release cannot pickle it. Its fits can.
    things = {
        "model": results.model,
        "audit": results.audit,
        "fit": results.fits["PD"],
        "regression": results.regression,
    }
    for name, thing in things.items():
        (FIXTURES / f"{name}.pickle").write_bytes(pickle.dumps(thing, protocol=4))
    fit = things["fit"]
    plain = ("model", "method", "status", "n", "params", "se", "loglik", "aic", "bic", "free", "warnings")
    at = {"dose": 2, "arm": "drug"}
    write(
        "pickles",
        {
            "audit": results.audit.to_json(),
            "fit": {**{name: getattr(fit, name) for name in plain}, "covariance": fit.covariance.tolist()},
            "regression": results.regression.to_json(),
            "prediction": {name: v.tolist() for name, v in results.regression.best.at(at).items()},
        },
    )


def main():
    if subprocess.run(["git", "diff", "--quiet", RELEASE, "--", *FOLDERS], cwd=ROOT, check=False).returncode:
        raise SystemExit(f"the source differs from {RELEASE}, so this would not record the release")
    RECORD.mkdir(exist_ok=True)
    times()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(surface.furnish(folder)):
        os.environ["LAWSMITH_CACHE"] = os.path.join(folder, "cache")
        results = surface.Results()
        pickles(results)
        reports(results)
        names(results)
        generated(results, modules())
        checkpoints()
        write("flags", {command: surface.flags(command) for command in surface.COMMANDS})
        write("keys", {run: surface.key_paths(surface.json_of(run)) for run in surface.RUNS})


if __name__ == "__main__":
    main()
