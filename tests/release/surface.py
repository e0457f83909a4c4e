"""How the surface is observed, both when it is recorded and when it is tested.

Only released import paths are used here, and nothing depends on where a source file lies.
"""

import contextlib
import dataclasses
import functools
import inspect
import io
import json
import os
import re
import runpy
import shutil
import sys
import types
from pathlib import Path
from unittest import mock

import numpy as np
import sympy as sp

import lawsmith
from lawsmith.cli import main

FIXTURES = Path(__file__).with_name("fixtures")
RECORD = Path(__file__).with_name("record")
#: What a user's folder holds. Commands and calls run in such a folder, and name these files.
USER_FILES = ("family.py", "times.csv")
COMMANDS = ("", "list", "new", "derive", "verify", "check", "generate", "fit", "simulate", "report")
RUNS = {
    "list": "list",
    "derive": "derive family.py:PD",
    "derive with verdicts": "derive exponential --verify --jobs 1",
    "verify": "verify family.py --jobs 1",
    "check": "check exponential mean 2/rate",
    "generate": "generate family.py:PD --out code",
    "fit": "fit weibull --data times.csv --column time",
    "fit censored": "fit weibull --data times.csv --column time --event is_exact --intervals profile",
    "fit several": "fit family.py:PD weibull lomax --data times.csv --column time --submodels --bootstrap 19",
    "fit regression": "fit weibull --data times.csv --column time --regress scale~dose+arm",
    "simulate": "simulate weibull --true shape=2,scale=1 --sizes 20 --replicates 10 --jobs 1",
}
STUDY = {
    "model": "weibull",
    "true": {"shape": 2, "scale": 1},
    "sizes": [15, 30],
    "replicates": 12,
    "methods": ["mle", "ols"],
    "seed": 7,
    "jobs": 1,
}
_OWN = {"model": "family.py:PD", "true": "a=2,lam=1", "sizes": 12, "replicates": 6, "jobs": 1}
#: Studies in one folder, all with batches of the same name.
NEAR_STUDIES = [
    _OWN,
    {**_OWN, "censoring": 0.3},
    {**_OWN, "fix": "a"},
    {**_OWN, "fix": "lam"},
    {**_OWN, "effort": 1},
    {**_OWN, "model": "lomax", "true": "shape=8,scale=1"},
    {**_OWN, "model": "pareto", "true": "shape=2,scale=1"},
]
#: The results, and the parts of them that a user reaches, each as a path from a name of `Results`.
OBJECTS = """
    model baseline generator parameter copula claim dataset sample
    audit audit.findings.0 verdict verdict.witness verdict.correction table_verdict.table checked
    derivation derivation.derivation derivation.identifiability formula
    generation generation.files.0
    fits fits.best fits.best.criteria fits.description fits.ranking.0 assessment assessment.intervals
    assessment.distances assessment.bootstrap assessment.tests.0
    regression regression.best regression.best.fit regression.best.residuals regression.best.test
    regression.best.wald.shape
    study study.study study.study.design study.cells.0 study.cells.0.replicates
    study.cells.0.performance.shape study.cells.0.performance.shape.bias
    report
"""
_PROTOCOLS = {"__call__", "__fspath__", "__getitem__", "__iter__", "__len__", "_repr_html_", "_repr_latex_"}
_METHODS = (types.FunctionType, types.MethodType)
_POINTWISE = ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "hazard", "cumhazard")


def recorded(name):
    return json.loads((RECORD / f"{name}.json").read_text(encoding="utf-8"))


def furnish(folder):
    for name in USER_FILES:
        shutil.copy(FIXTURES / name, folder)
    return folder


class Results:
    """What the public functions return. Use it in a furnished working folder."""

    @functools.cached_property
    def model(self):
        return lawsmith.model("kumaraswamy(weibull)")

    @functools.cached_property
    def definitions(self):
        return runpy.run_path("family.py")

    @property
    def baseline(self):
        return self.definitions["decay"]

    @property
    def generator(self):
        return self.definitions["power"]

    @property
    def parameter(self):
        return self.definitions["lam"]

    @property
    def claim(self):
        return self.definitions["claims"][0]

    @property
    def copula(self):
        return lawsmith.clayton([self.baseline, lawsmith.model("weibull")], lawsmith.param("theta"))

    @property
    def dataset(self):
        from lawsmith.derivations.catalogue import datasets

        return datasets("ocloo")["bladder_cancer"]

    @property
    def sample(self):
        from lawsmith.fitting.reading import read_sample

        return read_sample("times.csv", column="time", event="is_exact")

    @functools.cached_property
    def audit(self):
        return lawsmith.verify("family.py", jobs=1)

    @property
    def verdict(self):
        return self.audit["quantile"]

    @property
    def table_verdict(self):
        return self.audit["table"]

    @functools.cached_property
    def checked(self):
        return lawsmith.check("exponential", "mean", "2/rate")

    @functools.cached_property
    def derivation(self):
        return lawsmith.derive("family.py:PD")

    @property
    def formula(self):
        return self.derivation["pdf"]

    @functools.cached_property
    def generation(self):
        return lawsmith.generate("family.py:PD", out="generated")

    @functools.cached_property
    def fits(self):
        models = "family.py:PD", "weibull", "lomax"
        return lawsmith.fit(*models, data="times.csv", column="time", submodels=True, bootstrap=19)

    @property
    def assessment(self):
        return self.fits.candidates[0].assessment

    @functools.cached_property
    def regression(self):
        return lawsmith.fit(
            "weibull", data="times.csv", column="time", event="is_exact", regress="scale ~ dose + arm"
        )

    @functools.cached_property
    def study(self):
        return lawsmith.simulate(**STUDY)

    @functools.cached_property
    def report(self):
        return full_report("report")

    def at(self, path):
        found = self
        for step in path.split("."):
            if step.isdigit():
                found = found[int(step)]
            else:
                found = found[step] if isinstance(found, dict) else getattr(found, step)
        return found


def full_report(out, **options):
    """A report with a chapter, an audit, an application and a study."""
    fitting = {"data": "times.csv", "column": "time", "compare": "weibull", "submodels": True}
    study = {"true": {"a": 2, "lam": 1}, "sizes": [15, 30], "replicates": 10}
    return lawsmith.report("family.py", out, jobs=1, **fitting, **study, **options)


def files_of(report):
    return sorted(path.relative_to(report.folder).as_posix() for path in report.files)


def signature(function):
    """The parameters as they would be written, without annotations."""
    written, starred = [], False
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not starred:
            written.append("*")
        starred = starred or each.kind in (each.KEYWORD_ONLY, each.VAR_POSITIONAL)
        written.append(str(each.replace(annotation=each.empty)))
        if each.kind is each.POSITIONAL_ONLY:
            written = [*(text for text in written if text != "/"), "/"]
    return written


def broken_calls(old, new):
    """Why a call that suited the signature `old` might not suit `new`, or might mean something else."""

    def split(written):
        end = next((i for i, text in enumerate(written) if text.startswith("*")), len(written))
        return written[:end], [text for text in written[end:] if text != "*"]

    def kept(text, others):
        # A parameter that was required may gain a default, and the name of *args is nobody's concern.
        stars = text.count("*", 0, 2)
        if stars:
            return any(other.count("*", 0, 2) == stars for other in others)
        return text in others or ("=" not in text and any(o.startswith(f"{text}=") for o in others))

    (old_placed, old_named), (new_placed, new_named) = split(old), split(new)
    faults = [f"{t} lost its place" for i, t in enumerate(old_placed) if not kept(t, new_placed[i : i + 1])]
    faults += [f"{text} is gone or changed" for text in old_named if not kept(text, new)]
    if kept("*args", old_named) and len(new_placed) > len(old_placed):
        faults.append(f"{new_placed[-1]} takes an argument from the variadic ones")
    names = {text.partition("=")[0] for text in old}
    added = [text for text in (*new_placed, *new_named) if text.partition("=")[0] not in names]
    return faults + [f"{t} is new and required" for t in added if "=" not in t and not t.startswith("*")]


def members(thing):
    """The public attributes of an instance or a class: a signature for a method, and None for a value."""
    kind = thing if inspect.isclass(thing) else type(thing)
    names = {name for base in kind.__mro__ if base.__module__.startswith("lawsmith") for name in vars(base)}
    names |= fields_of(kind) | set(getattr(thing, "__dict__", ()))
    if issubclass(kind, sp.Basic):
        names -= set(dir(sp.Symbol))
    return {
        name: signature(getattr(thing, name))
        if (name[0] != "_" or name == "__call__") and isinstance(getattr(thing, name, None), _METHODS)
        else None
        for name in sorted(names)
        if name[0] != "_" or name in _PROTOCOLS
    }


def fields_of(kind):
    return {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()


def output(*arguments):
    """What the installed command prints. It runs in this process, which saves importing sympy each time."""
    printed, status = io.StringIO(), 0
    with (
        mock.patch.object(sys, "argv", ["lawsmith", *arguments]),
        mock.patch.dict(os.environ, COLUMNS="80"),
        contextlib.redirect_stdout(printed),
    ):
        try:
            main()
        except SystemExit as stop:
            status = stop.code
    assert not status, f"lawsmith {' '.join(arguments)} exited with {status}"
    return printed.getvalue()


def flags(command):
    """Each flag in the help, with whether it takes a value, and its default or that it is required."""
    options = output(*command.split(), "--help").partition("\nOptions:")[2].partition("\nCommands:")[0]
    found = {}
    for entry in re.split(r"\n  (?=-)", options)[1:]:
        words = re.split(r"\s{2,}", entry)[0].replace(", ", " ").split()
        remark = re.search(r"\[(default: [^]]*|required)\]$", " ".join(entry.split()))
        facts = ["switch" if words[-1].startswith("-") else "value", *([remark[1]] if remark else [])]
        found |= {word: facts for word in words if word.startswith("-")}
    return found


def leaves(document, path=""):
    """Each value of a JSON document that is no container, or is an empty one, with its path."""
    if isinstance(document, dict) and document:
        for key, value in document.items():
            yield from leaves(value, f"{path}/{key}")
    elif isinstance(document, list | tuple) and document:
        for i, value in enumerate(document):
            yield from leaves(value, f"{path}/[{i}]")
    else:
        yield path, json.dumps(document) if isinstance(document, dict | list | tuple) else document


def key_paths(document):
    """Each path of keys, with the kinds of value other than null that stand there; `[]` is any item."""
    kinds = {bool: "boolean", int: "number", float: "number", str: "string", list: "list", dict: "object"}
    found = {}

    def visit(value, path):
        found.setdefault(path, set()).update([] if value is None else [kinds[type(value)]])
        for key, item in value.items() if isinstance(value, dict) else ():
            visit(item, f"{path}/{key}")
        for item in value if isinstance(value, list) else ():
            visit(item, f"{path}[]")

    visit(document, "")
    return {path: sorted(found[path]) for path in sorted(found) if path}


def json_of(run):
    return json.loads(output(*RUNS[run].split(), "--json"))


def constants(module):
    values = {name: getattr(module, name) for name in ("NAME", "PARAMS", "DOMAINS", "TYPICAL", "NEUTRAL")}
    return {name: repr(value) for name, value in values.items()}


def inputs(module):
    """Parameters that are typical but unequal, and points in the body and in both tails."""
    params = [round(low + (high - low) / (3 + i), 3) for i, (low, high) in enumerate(module.TYPICAL)]
    return {"params": params, "x": [float(f"{x:.6g}") for x in module.ppf([1e-4, 0.4, 0.999], *params)]}


def numbers(module, params, x):
    found = {name: getattr(module, name)(x, *params) for name in _POINTWISE}
    found |= {name: getattr(module, name)([0.01, 0.7], *params) for name in ("ppf", "isf")}
    found |= {n: getattr(module, n)(x, *params, event=[1, 1, 0]) for n in ("loglik", "score", "hessian")}
    found["rvs"] = module.rvs(*params, size=2, rng=1)
    return {name: np.ravel(values).tolist() for name, values in found.items()}
