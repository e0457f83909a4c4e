"""`lawsmith.fit`."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from lawsmith.codegen.modules import module_for
from lawsmith.common.errors import DataError, InputError
from lawsmith.common.messages import ADVICE, Message
from lawsmith.derivations.catalogue import pick
from lawsmith.derivations.laws.models import Model
from lawsmith.fitting import regression
from lawsmith.fitting.inference.comparison import Assessment, assess, likelihood_ratio, ranked
from lawsmith.fitting.inference.descriptive import describe, hazard_shape
from lawsmith.fitting.inference.estimation import MARGINS, check_effort, failure
from lawsmith.fitting.inference.intervals import KINDS, critical_value
from lawsmith.fitting.objective.criteria import check_method, method_named
from lawsmith.fitting.objective.laws import checked_values, family_of
from lawsmith.fitting.reading import read_sample
from lawsmith.fitting.samples import Sample
from lawsmith.lookup import find_dataset, find_models
from lawsmith.options import Assignments, assignments, items, number, whole
from lawsmith.reports.views.fits import Candidate, FitReport
from lawsmith.reports.views.output import progress
from lawsmith.reports.views.regressions import RegressionReport
from lawsmith.submodels import (
    Restriction,
    guarded_fit,
    identifiability_warning,
    named_restrictions,
    shown,
    spelled,
)

#: A larger number of replicates is taken for a slip.
_MOST_REPLICATES = 1_000_000
_NO_SUBMODEL = Message(
    "the model has no sub-model to test{how}", how=Message("; give a restriction, as in --test a=1", ADVICE)
)


@dataclass(frozen=True)
class _Plan:
    """How each model is to be fitted and judged."""

    fixed: Mapping[str, float]
    start: Mapping[str, float]
    effort: float
    prefer: str
    intervals: str
    level: float
    bootstrap: int
    seed: int
    submodels: bool
    tests: Sequence[Mapping[str, float]]

    def search(self, model: Model) -> dict[str, Any]:
        """The options that every search for this model takes."""
        return {"fixed": _own(self.fixed, model), "effort": self.effort, "prefer": self.prefer}


def fit(
    *models: Any,
    data: Any = None,
    method: str | Sequence[str] = "mle",
    fix: Assignments = None,
    regress: str | Sequence[str] = (),
    intervals: str = "wald",
    level: float = 0.95,
    bootstrap: int = 0,
    seed: int = 0,
    submodels: bool = False,
    test: Assignments | Sequence[Assignments] = None,
    start: Assignments = None,
    effort: float = 1.0,
    prefer: str = "auto",
    column: Any = None,
    event: Any = None,
    lower: Any = None,
    upper: Any = None,
    entry: Any = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    drop_missing: bool = False,
    count: Any = None,
    uncensored: bool = False,
    ignore: str | int | Sequence[str | int] = (),
) -> FitReport | RegressionReport:
    """Fit models to data, with no starting values, and rank them: `fit("weibull", "HMFR", data=times)`.

    `data`, which may also be the last positional argument, is a file, a shipped set such as
    `ocloo:bladder_cancer`, an array or a data frame. `column`, `event`, `lower`, `upper`, `entry` and
    `count` name its columns or are arrays; `event` may be `"status=2"`. `uncensored` and `ignore` say that
    columns which look like a status or like counts are not. `fix` holds parameters, as in `{"a": 1}`.
    `bootstrap` is the number of replicates for p-values with refit. `submodels` and `test` ask for likelihood
    ratio tests. With `regress`, such as `"scale ~ age + sex"`, the result is a regression.
    """
    if data is None and len(models) > 1:
        models, data = models[:-1], models[-1]
    if data is None or not models:
        raise InputError("a fit needs a model and data, as in fit('weibull', data=[1.2, 3.4, 5.6])")
    methods = list(dict.fromkeys(map(method_named, items(method) or [""])))
    tests = [] if test is None else [test] if isinstance(test, str | Mapping) else list(test)
    plan = _Plan(
        assignments(fix, "fixed parameters"),
        assignments(start, "starting values"),
        check_effort(number(effort, "effort")),
        pick(prefer, {name: name for name in MARGINS}, "preference"),
        pick(intervals, {kind: kind for kind in KINDS}, "kind of interval"),
        number(level, "the level"),
        whole(bootstrap, "the number of bootstrap replicates", 0, _MOST_REPLICATES),
        whole(seed, "the seed", 0),
        submodels,
        [assignments(values, "the restriction to test") for values in tests],
    )
    chosen = _labelled(models)
    _check(plan, list(chosen.values()), methods)
    dataset = find_dataset(data)
    formulas = [regress] if isinstance(regress, str) else list(regress)
    sample = read_sample(
        data if dataset is None else dataset.path,
        column=column,
        event=event,
        lower=lower,
        upper=upper,
        entry=entry,
        covariates=regression.covariates_of(formulas) if formulas else (),
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        drop_missing=drop_missing,
        count=count,
        uncensored=uncensored,
        ignore=ignore,
        whole=next(iter(chosen.values())).is_discrete,
        factors=regression.covariates_of(formulas, categorical=True) if formulas else (),
    )
    if dataset is not None:
        sample = replace(sample, source=data)
    if formulas:
        return _regressions(chosen, sample, formulas, methods, plan)
    candidates = _candidates(chosen, sample, methods, plan)
    shape = None if candidates[0].model.is_discrete else hazard_shape(sample)
    return FitReport(sample, candidates, describe(sample), shape, dataset, plan.seed)


def _labelled(specs: Sequence[Any]) -> dict[str, Model]:
    """Each model once, under its name or, where two share that, under what the user called it."""
    flat = [one for spec in specs for one in (spec if isinstance(spec, list | tuple) else [spec])]
    found = {model.key: (spec, model) for spec in flat for model in find_models(spec)}
    if not found:
        raise InputError("name at least one model to fit")
    counts = Counter(model.name for _, model in found.values())
    labelled: dict[str, Model] = {}
    for spec, model in found.values():
        label = model.name if counts[model.name] == 1 or isinstance(spec, Model) else os.fspath(spec)
        labelled[f"{label} ({len(labelled) + 1})" if label in labelled else label] = model
    return labelled


def _own(values: Mapping[str, float], model: Model) -> dict[str, float]:
    return {symbol.name: values[symbol.name] for symbol in model.params if symbol.name in values}


def _check(plan: _Plan, models: Sequence[Model], methods: Sequence[str]) -> None:
    """Refuse, before any work is done, what would fail or be ignored later."""
    critical_value(plan.level)
    if len(kinds := {model.is_discrete: model.name for model in models}) > 1:
        why = "a probability and a density cannot be compared, so neither can their likelihoods"
        remedy = f"fit them apart, or use 'discretise({kinds[False]})'"
        raise InputError(f"{kinds[True]} is discrete and {kinds[False]} is continuous: {why}; {remedy}")
    for values in (plan.fixed, plan.start, *plan.tests):
        for name in values:
            if not any(name in _own(values, model) for model in models):
                known = "; ".join(map(repr, models))
                raise InputError(f"there is no parameter {name!r} in {known}")
    for values in plan.tests:
        if not values or not any(_own(values, model) == values for model in models):
            raise InputError(f"no one model has all the parameters of the restriction '{spelled(values)}'")
        if both := sorted(values.keys() & plan.fixed.keys()):
            raise InputError(f"{both[0]} is fixed, so it cannot be tested")
    for model in models:
        law, fixed = module_for(model), _own(plan.fixed, model)
        checked_values(law, fixed, "fixed parameters")
        checked_values(law, _own(plan.start, model), "starting values")
        for symbol in model.params:
            if symbol.integer and fixed.get(symbol.name, 0.5) % 1:
                raise InputError(
                    f"{symbol} of {model.name} is a whole number; fix it, as in --fix {symbol}=2"
                )
    if methods != ["mle"] and (plan.intervals == "profile" or plan.submodels or plan.tests):
        raise InputError("profile intervals and likelihood ratio tests need method mle alone")


def _candidates(
    models: Mapping[str, Model], sample: Sample, methods: Sequence[str], plan: _Plan
) -> tuple[Candidate, ...]:
    for method in methods:
        check_method(sample, method)
    if plan.bootstrap and not sample.complete and plan.intervals != "bootstrap":
        raise DataError("bootstrap p-values need a complete sample, with no censoring or truncation")
    work = list(product(models, methods))
    assessments, refusals = [], []
    with progress("Fitting") as report:
        for done, (label, method) in enumerate(work):
            report(done, len(work))
            model = models[label]
            try:
                assessment = _assessed(model, sample, method, plan)
            except DataError as error:
                # A model that cannot have made the data is a finding of a comparison, not the end of it.
                refusals.append(error)
                family = family_of(module_for(model), _own(plan.fixed, model))
                assessment = Assessment(failure(family, sample.n, method, str(error)))
            assessments.append(replace(assessment, fit=replace(assessment.fit, model=label)))
    if len(refusals) == len(work):
        raise refusals[0]
    return tuple(
        Candidate(models[label], module_for(models[label]), assessment)
        for (label, _), assessment in zip(work, ranked(assessments), strict=True)
    )


def _assessed(model: Model, sample: Sample, method: str, plan: _Plan) -> Assessment:
    law, fixed = module_for(model), _own(plan.fixed, model)
    restrictions = list(named_restrictions(model, law, fixed)) if plan.submodels else []
    restrictions += [Restriction(spelled(v), v) for v in plan.tests if _own(v, model) == v]
    simpler = [(each, each.fit(model, sample, **plan.search(model))) for each in restrictions]
    starts = [start] if (start := _own(plan.start, model)) else []
    nested = [each.within(model, sub) for each, sub in simpler]
    found = guarded_fit(model, sample, method, starts, nested, **plan.search(model))
    warnings = list(found.warnings)
    if len(found.free) > 1 and (said := identifiability_warning(model, fixed)):
        warnings.insert(0, said)
    if plan.submodels and not restrictions:
        warnings.append(_NO_SUBMODEL)
    tests = tuple(
        likelihood_ratio(found, sub, {name: shown(v) for name, v in each.values.items()}, each.on_edge(model))
        for each, sub in simpler
    )
    found = replace(found, warnings=tuple(warnings))
    judged = assess(law, sample, found, plan.intervals, plan.level, plan.bootstrap, plan.seed)
    return replace(judged, tests=tests)


def _regressions(
    models: Mapping[str, Model], sample: Sample, formulas: Sequence[str], methods: Sequence[str], plan: _Plan
) -> RegressionReport:
    unsupported = {
        "a method other than mle": methods != ["mle"],
        f"{plan.intervals} intervals": plan.intervals != "wald",
        "bootstrap p-values": plan.bootstrap,
        "tests of sub-models": plan.submodels or plan.tests,
        "starting values": plan.start,
    }
    for what, asked in unsupported.items():
        if asked:
            raise InputError(f"a regression cannot be combined with {what}")
    regressions = []
    for label, model in models.items():
        law, search = module_for(model), plan.search(model)
        found = regression.regress(law, sample, formulas, level=plan.level, seed=plan.seed, **search)
        warnings = found.fit.warnings
        if said := identifiability_warning(model, search["fixed"], "without covariates "):
            warnings = (said, *warnings)
        regressions.append(replace(found, fit=replace(found.fit, model=label, warnings=warnings)))
    return RegressionReport(tuple(regressions))
