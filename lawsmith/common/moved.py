"""Released import paths that have moved. Programs and pickles name them, so they must keep resolving."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

#: A released package, a package of today, and the modules that went from one to the other, as `name` or
#: `released>today`. A module that was split is listed once for each part.
_MODULES = (
    ("", "", "finding>lookup fitted>submodels"),
    ("codegen", "common", "files files>store"),
    ("codegen.backends", "codegen.backends", "python>numpy.printer r>r.printer"),
    ("codegen.program", "codegen.program", "careful>log_space quick>direct"),
    ("codegen.stable", "codegen.stable", "reading>from_sympy"),
    ("derivations", "common", "errors timing>time_limits"),
    ("derivations", "derivations", "arithmetic>numerics latex>latex_reader shapes>properties.shapes"),
    ("derivations", "derivations.claims", "printed statements"),
    ("derivations", "derivations.laws", "calculus constructions copulas definitions models parts probing"),
    ("derivations", "derivations.laws", "quantities symbols validation display>named_parts floats>positions"),
    ("derivations", "derivations.numerics", "balls floats inverse"),
    ("derivations", "derivations.printing", "display typesetting"),
    ("derivations.arithmetic", "derivations.numerics", "asymptotic ladder>adaptive plain programs scaled"),
    ("derivations.expansions", "derivations.expansions", "charts>substitutions"),
    ("derivations.latex", "derivations.latex_reader", "bounded conditions errors functions laws layout"),
    ("derivations.latex", "derivations.latex_reader", "meanings names operators parser plain reading"),
    ("derivations.latex", "derivations.latex_reader", "operators>sums requests scope tokens"),
    ("derivations.properties", "derivations.properties", "strength>stress_strength summing>series_formulas"),
    ("derivations.tails", "derivations.tails", "streams>asymptotic_series"),
    ("fitting", "common", "errors"),
    ("fitting", "fitting.inference", "batches comparison descriptive estimation goodness intervals limits"),
    ("fitting", "fitting.inference", "remarks results uncertainty"),
    ("fitting", "fitting.objective", "criteria laws links problems>objectives terms units"),
    ("fitting", "fitting.search", "diagnosis fences>barriers newton profiles search>multistart starts"),
    ("fitting", "fitting.simulation", "checkpoints designs studies workers"),
    ("fitting.regression", "fitting.objective", "coordinates>predictors likelihood>links"),
    ("fitting.regression", "fitting.search", "barriers search>multistart"),
    ("reports", "reports.views", "audits derived fits generation listing output regressions"),
    ("reports", "reports.views", "sections studies"),
    ("reports", "reports.latex", "chapters"),
    ("reports.latex", "reports.latex", "spelling>wording"),
    ("verification", "verification", "equality>meaning equality>stages judge>stages"),
    ("verification", "verification.exact", "fields>rational_functions proving"),
    ("verification", "verification.numeric", "boundaries code>generated_code comparison evidence regions"),
    ("verification", "verification.numeric", "rounding survey"),
    ("verification", "verification.running", "cache runner"),
    ("verification", "common", "workers"),
    ("verification", "verification.sampling", "axes placing>quantile_points points ranges"),
    ("verification.reference", "verification.reference", "landscape>mass"),
    ("verification.diagnosis", "verification.diagnosis", "sketches>rough_values"),
    ("verification.tables", "verification.tables", "findings>checks"),
    ("verification.series", "verification.series", "closing>closed_forms conditions>hints"),
    ("verification.series", "verification.series", "easing>cheap_points"),
    ("verification.series", "verification.reference.sums", "acceleration collapse duties>convergence_checks"),
    ("verification.series", "verification.reference.sums", "growth hypergeometric iterated kernels planning"),
    ("verification.series", "verification.reference.sums", "products spans>factor_sizes summation"),
)
#: Classes and functions that have another name or module than the table above gives them.
_NAMES: dict[str, str] = {
    "fitting.laws.Family": "fitting.objective.laws.ParametricFamily",
    "fitting.regression.designs.Design": "fitting.regression.designs.RegressionDesign",
    "fitting.regression.formulas.Formula": "fitting.regression.formulas.RegressionFormula",
    "fitting.studies.Cell": "fitting.simulation.studies.StudyCell",
    "verification.verdicts.Formula": "verification.verdicts.FormulaText",
}


def _path(*parts: str) -> str:
    return ".".join(filter(None, ("lawsmith", *parts)))


HOMES: dict[str, list[str]] = {}
for _was, _now, _entries in _MODULES:
    for _old, _, _new in (entry.partition(">") for entry in _entries.split()):
        HOMES.setdefault(_path(_was, _old), []).append(_path(_now, _new or _old))

#: Released modules whose paths are now packages. Each package asks `released_names` for what it lacks.
_NOW_PACKAGES = {_path("codegen.backends.r"), _path("fitting.search")}


def _renamed(module: str) -> dict[str, str]:
    return {
        old.rpartition(".")[2]: new for old, new in _NAMES.items() if _path(old).rpartition(".")[0] == module
    }


def _contents(module: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for home in HOMES.get(module, ()):
        found |= {k: v for k, v in vars(importlib.import_module(home)).items() if not k.startswith("__")}
    for name, path in _renamed(module).items():
        home, _, today = _path(path).rpartition(".")
        found[name] = getattr(importlib.import_module(home), today)
    return found


def released_names(module: str) -> Callable[[str], Any]:
    """The `__getattr__` of a module that has kept its path but not all of its names."""

    def find(name: str) -> Any:
        # Python asks here before it imports a package's own module.
        foreign = module in _NOW_PACKAGES and name.isidentifier() and not find_spec(f"{module}.{name}")
        if not name.startswith("__") and (foreign or name in _renamed(module)):
            found = _contents(module)
            if name in found:
                return found[name]
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


class _Importer:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in HOMES and name not in _NOW_PACKAGES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__
        if len(HOMES[name]) == 1 and not _renamed(name):
            sys.modules[name] = importlib.import_module(HOMES[name][0])
        else:
            vars(module).update(_contents(name))


def install() -> None:
    # First, or the modules of a moved package would load a second time under their released names.
    sys.meta_path.insert(0, _Importer())
