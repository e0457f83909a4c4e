"""`lawsmith.report`."""

from __future__ import annotations

import inspect
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from lawsmith.api.derive import derive
from lawsmith.api.fit import fit
from lawsmith.api.simulate import simulate
from lawsmith.api.verify import audit
from lawsmith.codegen.modules import module_for
from lawsmith.common.errors import InputError
from lawsmith.common.files import write_atomically
from lawsmith.common.threads import one_at_a_time
from lawsmith.derivations import catalogue
from lawsmith.derivations.claims import Compound, Statement
from lawsmith.derivations.claims.printed import FitTable
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.printing.letters import lettered
from lawsmith.fitting.objective.criteria import BAYES, method_named
from lawsmith.fitting.objective.laws import vector
from lawsmith.lookup import ModelSpec, Target, TargetSpec, find_target_or_model, is_file
from lawsmith.options import (
    USUAL_BUDGET,
    USUAL_SIZES,
    Assignments,
    assignments,
    budget_for,
    is_path,
    items,
    several,
    whole,
)
from lawsmith.reports.latex import folder as files
from lawsmith.reports.latex.chapters import chapter_of
from lawsmith.reports.latex.document import Document
from lawsmith.reports.latex.report import Contents, Report, typeset
from lawsmith.reports.views.fits import FitReport
from lawsmith.verification.settings import Settings

_FITTING = set(inspect.signature(fit).parameters) - {
    "models",
    "data",
    "regress",
    "seed",
    "save_draws",
    "plots",
}
_SAMPLING = ("prior", "chains", "draws", "loss")
#: Data sets, each with the models to fit to it.
_FitPlan = list[tuple[Any, list[Model]]]


@one_at_a_time
def report(
    target: TargetSpec | ModelSpec,
    out: str | os.PathLike[str] = "report",
    *,
    data: Any = None,
    pdf: bool = False,
    compare: ModelSpec | Sequence[ModelSpec] = (),
    at: Assignments | Sequence[Assignments] = None,
    true: Assignments = None,
    sizes: int | str | Iterable[int] = USUAL_SIZES,
    replicates: int = 1000,
    methods: str | Sequence[str] = "mle",
    chapters: bool | None = None,
    templates: str | os.PathLike[str] | None = None,
    seed: int = 0,
    budget: float = USUAL_BUDGET,
    slow: bool = False,
    jobs: int | None = None,
    cache: bool = True,
    **fitting: Any,
) -> Report:
    """Write `out`/report.tex, with its fragments and figures, on a model, a source, a file or claims.

    On a manuscript it is a referee's report, and has the chapter of the main law only if that is asked for.

    `data`, one set or a list of them, adds an application for each, in which the models of `compare` are
    fitted too; any other keyword, such as `event` or `submodels`, goes to `fit`. `true` adds a Monte Carlo
    study with `sizes`, `replicates` and `methods`, which also takes any `censoring` and `prior`. `at` lists
    the parameter values for the tables of quantiles and moments. `chapters` says whether the models get
    chapters; by default all do but those of a source that proposes several. Files in the folder `templates`
    replace the templates of the same name.
    """
    if unknown := sorted(fitting.keys() - _FITTING):
        raise InputError(
            f"report takes no option {unknown[0]!r}; {catalogue.suggestion(unknown[0], _FITTING)}"
        )
    seed, folder = whole(seed, "the seed", 0), _folder(out)
    files.require_free(folder, [files.MAIN, files.PDF] if pdf else [files.MAIN])
    document = Document(None if templates is None else Path(templates).expanduser())
    found = find_target_or_model(target, cache)
    audited = bool(found.claims or found.understood)
    # A manuscript's main law may be no distribution, and its report must then say so.
    models = found.subjects if not found.understood or chapters or at or true or data is not None else []
    if chapters is None:
        chapters = bool(at) if found.understood else found.source is None or len(models) == 1
    if not (audited or chapters or true or data is not None):
        raise InputError(f"{found.name} has no claims, so without chapters there is nothing to report")
    # What a mistake could stop comes before the audit, which takes longest.
    points = [_point(_only(models, "--at", chapters), values) for values in several(at)]
    if data is not None:
        if found.understood and not models:
            raise InputError(
                f"--data needs a model, and the main law of {found.name} is a family or is missing"
            )
        plan = [(each, models) for each in _data_sets(data)]
    else:
        plan = _own_data(found) if found.source and chapters else []
    studying = {} if true is None else _for_study(fitting, methods)
    fits = _fits(plan, several(compare), seed, fitting)
    study = None
    if true is not None:
        model = _only(models, "--true")
        known = [symbol.name for symbol in model.params if symbol.integer]
        study = simulate(
            model, true, sizes, replicates, methods=methods, seed=seed, fix=known, jobs=jobs, **studying
        )
    settings = Settings(seed, budget_for(budget, found.from_print), slow)
    judged = audit([found], settings, jobs, cache) if audited else None
    contents = Contents(
        _title(found),
        seed,
        catalogue.citation(found.source) if found.source else "",
        judged,
        tuple(chapter_of(derive(m, cache=cache), module_for(m), points, seed) for m in models if chapters),
        () if chapters or found.understood else tuple(models),
        study,
        fits,
    )
    with lettered(models[0].params if len(models) == 1 else ()):
        typeset(contents, document)
    files.write_all(folder, document.files)
    written = Report(folder, tuple(folder / name for name in document.files), judged, fits, study)
    if not pdf:
        return written
    try:
        write_atomically(folder / files.PDF, files.compiled(folder).pdf)
    except files.NoTeX as missing:
        return replace(written, advice=str(missing))
    return replace(written, pdf=folder / files.PDF)


def _folder(out: Any) -> Path:
    if not is_path(out):
        raise InputError(f"the report needs a folder to be written into, not {out!r}")
    return Path(out).expanduser()


def _title(target: Target) -> str:
    if target.understood:
        return target.understood.manuscript.main
    if target.source is None:
        return Path(target.name).name if target.claims or is_file(target.name) else target.name
    authors, year = re.split(r" \((\w+)\)", catalogue.citation(target.source), maxsplit=1)[:2]
    return f"{authors.partition(',')[0]}{' et al.' if ' and ' in authors else ''} ({year})"


def _for_study(options: dict[str, Any], methods: Any) -> dict[str, Any]:
    """The study's share of the options. Those that the fits have no use for are taken from them."""

    def has_bayes(given: Any) -> bool:
        return BAYES in map(method_named, items(given))

    names = ["censoring", *_SAMPLING] if has_bayes(methods) else ["censoring"]
    found = {name: options[name] for name in names if name in options}
    for name in found:
        if not ("units" in options if name == "censoring" else has_bayes(options.get("method"))):
            del options[name]
    return found


def _only(models: Sequence[Model], option: str, chapters: bool = True) -> Model:
    if len(models) != 1 or not chapters:
        names = ", ".join(model.name for model in models) or "none"
        raise InputError(
            f"{option} needs a report with the chapter of one model; the models here are {names}"
        )
    return models[0]


def _point(model: Model, values: Assignments) -> dict[str, float]:
    what, law = "the values to tabulate", module_for(model)
    point = dict(zip(law.PARAMS, vector(law, assignments(values, what), what).tolist(), strict=True))
    for symbol in model.params:
        if symbol.integer:
            whole(point[symbol.name], f"{what}: {symbol}", -(2**53))
    return point


def _data_sets(data: Any) -> Sequence[Any]:
    """A list of names stands for several sets; any other list is one sample."""
    named = isinstance(data, list | tuple) and data and all(isinstance(d, str | os.PathLike) for d in data)
    return data if named else [data]


def _fits(plan: _FitPlan, rivals: list[Any], seed: int, options: dict[str, Any]) -> tuple[FitReport, ...]:
    if not plan and (rivals or options):
        option = "compare" if rivals else min(options).replace("_", "-")
        raise InputError(f"--{option} is about a fit; give the data too, as in --data times.csv")
    reports = [fit(*fitted, *rivals, data=each, seed=seed, **options) for each, fitted in plan]
    return tuple(each for each in reports if isinstance(each, FitReport))


def _own_data(target: Target) -> _FitPlan:
    """The data to which a source fits its models."""

    def tables(claims: Iterable[Statement]) -> Iterable[FitTable]:
        for claim in claims:
            yield from tables(claim.parts) if isinstance(claim, Compound) else ()
            yield from [claim] if isinstance(claim, FitTable) else ()

    rows = [row for table in tables(target.claims) for row in table.rows if row.data.path and not row.links]
    pairs = {(row.data.name, row.model.key) for row in rows}
    plan = (
        (f"{target.source}:{name}", [model for model in target.models if (name, model.key) in pairs])
        for name in dict.fromkeys(row.data.name for row in rows)
    )
    return [(name, fitted) for name, fitted in plan if fitted]
