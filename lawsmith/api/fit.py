"""`lawsmith.fit`."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

from lawsmith.codegen.modules import module_for
from lawsmith.common.errors import DataError, InputError
from lawsmith.common.messages import ADVICE, Message
from lawsmith.derivations.catalogue import pick
from lawsmith.derivations.claims.printed import Dataset
from lawsmith.derivations.laws.models import Model
from lawsmith.fit_files import charts_of, path_for, require_free, write_draws, write_plots
from lawsmith.fitting import regression
from lawsmith.fitting.inference.bayes.estimation import Progress, fit_posterior
from lawsmith.fitting.inference.bayes.joint import check_priors
from lawsmith.fitting.inference.bayes.results import Sampling
from lawsmith.fitting.inference.comparison import (
    Assessment,
    assess,
    check_bootstrap,
    likelihood_ratio,
    ranked,
)
from lawsmith.fitting.inference.descriptive import describe, hazard_shape
from lawsmith.fitting.inference.estimation import MARGINS, check_effort, failure
from lawsmith.fitting.inference.intervals import KINDS, REPLICATES, critical_value
from lawsmith.fitting.inference.predictions import STRESS_STRENGTH, Question
from lawsmith.fitting.objective.criteria import BAYES, ON_LIKELIHOOD, check_method, method_named
from lawsmith.fitting.objective.laws import checked_values, family_of
from lawsmith.fitting.reading import read_sample
from lawsmith.fitting.reading.censoring import under_scheme
from lawsmith.fitting.samples import MOST_UNITS, Sample
from lawsmith.inference_options import Priors, questions, sampling_for, scheme_named
from lawsmith.lookup import find_dataset, find_models
from lawsmith.options import Assignments, assignments, items, number, whole
from lawsmith.predicting import check_questions, regression_with_predictions, with_predictions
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
    sampling: Sampling | None
    questions: Sequence[Question]

    def sampling_of(self, model: Model) -> Sampling | None:
        """With the priors of this model's parameters, and of their coefficients."""
        if self.sampling is None:
            return None
        own = {symbol.name for symbol in model.params}
        priors = {name: each for name, each in self.sampling.priors.items() if name.partition(":")[0] in own}
        return replace(self.sampling, priors=priors)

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
    removed: Any = None,
    truncated_at: Any = None,
    censoring: str | None = None,
    units: int | None = None,
    prior: Priors = None,
    chains: int | None = None,
    draws: int | None = None,
    loss: str | Sequence[str] = (),
    predict: str | Sequence[str] = (),
    stress: Any = None,
    stress_column: Any = None,
    save_draws: str | os.PathLike[str] | None = None,
    plots: str | os.PathLike[str] | None = None,
) -> FitReport | RegressionReport:
    """Fit models to data, with no starting values, and rank them: `fit("weibull", "HMFR", data=times)`.

    `data`, which may also be the last positional argument, is a file, a shipped set such as
    `ocloo:bladder_cancer`, an array or a data frame. `column`, `event`, `lower`, `upper`, `entry` and
    `count` name its columns or are arrays; `event` may be `"status=2"`. `uncensored` and `ignore` say that
    columns which look like a status or like counts are not. `fix` holds parameters, as in `{"a": 1}`.
    `bootstrap` is the number of replicates for p-values with refit. `submodels` and `test` ask for likelihood
    ratio tests. With `regress`, such as `"scale ~ age + sex"`, the result is a regression.

    `removed` and `truncated_at` are the columns of a progressive test's removals and of right truncation;
    `censoring`, such as `"type2(10)"`, names a scheme with `units` on test. `prior`, `chains`, `draws` and
    `loss` are for `method="bayes"`. `predict` takes texts such as `"sf(5)"`, and `stress` a second sample,
    for the probability that a stress is below a strength. `save_draws` is a CSV file, and `plots` a folder.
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
        sampling_for(methods, prior, chains, draws, loss),
        questions(predict),
    )
    chosen = _labelled(models)
    formulas = [regress] if isinstance(regress, str) else list(regress)
    covariates = regression.covariates_of(formulas) if formulas else ()
    has_stress = stress is not None or stress_column is not None
    if has_stress and formulas:
        raise InputError(f"in a regression, compare groups with --predict '{STRESS_STRENGTH}(g=A > g=B)'")
    _check(plan, list(chosen.values()), methods, bool(formulas))
    check_questions(plan.questions, covariates, has_stress)
    scheme = None if censoring is None else scheme_named(censoring)
    draws_file = None if save_draws is None else path_for(save_draws, "--save-draws")
    plots_folder = None if plots is None else path_for(plots, "--plots")
    if draws_file:
        if not plan.sampling:
            raise InputError("--save-draws is about a posterior, so the method must be bayes")
        require_free(draws_file)
    read = partial(
        _sample,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        drop_missing=drop_missing,
        whole=next(iter(chosen.values())).is_discrete,
    )
    roles = {
        "event": event,
        "lower": lower,
        "upper": upper,
        "entry": entry,
        "count": count,
        "removed": removed,
    }
    roles |= {"column": column, "truncated_at": truncated_at, "uncensored": uncensored, "ignore": ignore}
    factors = regression.covariates_of(formulas, categorical=True) if formulas else ()
    sample = read(data, covariates=covariates, factors=factors, **roles)
    sample = under_scheme(
        sample, scheme, None if units is None else whole(units, "the number of units", 1, int(MOST_UNITS))
    )
    report: FitReport | RegressionReport
    if formulas:
        report = _regressions(chosen, sample, formulas, methods, plan)
    elif has_stress:
        # The stresses have the columns that are named for the strengths, unless they stand beside those.
        named = {role: v for role, v in roles.items() if stress is not None and isinstance(v, str | int)}
        named |= {} if stress_column is None else {"column": stress_column}
        stresses = read(data if stress is None else stress, **named)
        # Another seed keeps the two bootstraps or posteriors independent.
        rival = _fits(
            chosen, stresses, methods, replace(plan, seed=plan.seed + 1, questions=()), find_dataset(stress)
        )
        if all(question.quantity != STRESS_STRENGTH for question in plan.questions):
            plan = replace(plan, questions=[*plan.questions, *questions(STRESS_STRENGTH)])
        report = _fits(chosen, sample, methods, plan, find_dataset(data), rival)
    else:
        report = _fits(chosen, sample, methods, plan, find_dataset(data))
    if draws_file:
        write_draws(draws_file, report.fits)
    written = write_plots(plots_folder, charts_of(report, chosen, plan.questions)) if plots_folder else []
    return replace(report, files=(*filter(None, [draws_file]), *written))


def _sample(data: Any, **options: Any) -> Sample:
    dataset = find_dataset(data)
    return (
        read_sample(data, **options)
        if dataset is None
        else replace(read_sample(dataset.path, **options), source=data)
    )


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


def _check(plan: _Plan, models: Sequence[Model], methods: Sequence[str], regressed: bool) -> None:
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
    for name in plan.sampling.priors if plan.sampling else ():
        if not any(name.partition(":")[0] == symbol.name for model in models for symbol in model.params):
            raise InputError(
                f"there is a prior for {name!r}, but no such parameter in {'; '.join(map(repr, models))}"
            )
    for model in models:
        law, fixed = module_for(model), _own(plan.fixed, model)
        checked_values(law, fixed, "fixed parameters")
        checked_values(law, _own(plan.start, model), "starting values")
        if (sampling := plan.sampling_of(model)) and not regressed:
            check_priors(family := family_of(law, fixed), family.names, sampling.priors)
        for symbol in model.params:
            if symbol.integer and fixed.get(symbol.name, 0.5) % 1:
                raise InputError(
                    f"{symbol} of {model.name} is a whole number; fix it, as in --fix {symbol}=2"
                )
    if methods != ["mle"] and (plan.intervals == "profile" or plan.submodels or plan.tests):
        raise InputError("profile intervals and likelihood ratio tests need method mle alone")
    if methods == [BAYES] and (plan.bootstrap or plan.intervals != "wald" or plan.start):
        raise InputError("--bootstrap, --intervals and --start do not apply to method bayes; add method mle")


def _fits(
    models: Mapping[str, Model],
    sample: Sample,
    methods: Sequence[str],
    plan: _Plan,
    dataset: Dataset | None,
    stress: FitReport | None = None,
) -> FitReport:
    candidates = list(_candidates(models, sample, methods, plan))
    for place, each in enumerate(candidates if plan.questions else ()):
        rival = stress.candidates[place].assessment if stress else None
        candidates[place] = replace(
            each, assessment=with_predictions(each.module, each.assessment, plan.questions, rival)
        )
    shape = None if candidates[0].model.is_discrete else hazard_shape(sample)
    return FitReport(sample, tuple(candidates), describe(sample), shape, dataset, plan.seed, stress)


def _candidates(
    models: Mapping[str, Model], sample: Sample, methods: Sequence[str], plan: _Plan
) -> tuple[Candidate, ...]:
    for method in methods:
        check_method(sample, method)
    if plan.bootstrap and plan.intervals != "bootstrap":
        check_bootstrap(sample)
    work = list(product(models, methods))
    assessments, refusals = [], []
    with progress("Fitting") as report:
        for done, (label, method) in enumerate(work):
            report(done, len(work))
            model = models[label]
            try:
                assessment = _assessed(model, sample, method, plan, report)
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


def _assessed(model: Model, sample: Sample, method: str, plan: _Plan, report: Progress) -> Assessment:
    law, fixed = module_for(model), _own(plan.fixed, model)
    restrictions = list(named_restrictions(model, law, fixed)) if plan.submodels else []
    restrictions += [Restriction(spelled(v), v) for v in plan.tests if _own(v, model) == v]
    simpler = [(each, each.fit(model, sample, **plan.search(model))) for each in restrictions]
    starts = [start] if (start := _own(plan.start, model)) else []
    nested = [each.within(model, sub) for each, sub in simpler]
    if method == BAYES and (sampling := plan.sampling_of(model)):
        found = fit_posterior(
            law,
            sample,
            sampling,
            fixed=fixed,
            effort=plan.effort,
            level=plan.level,
            seed=plan.seed,
            report=report,
        )
    else:
        found = guarded_fit(model, sample, method, starts, nested, **plan.search(model))
    warnings = list(found.warnings)
    if len(found.free) > 1 and (said := identifiability_warning(model, fixed)):
        warnings.insert(len(found.posterior.flags) if found.posterior else 0, said)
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
        "a method other than mle or bayes": not set(methods) <= set(ON_LIKELIHOOD),
        "profile intervals": plan.intervals == "profile",
        "bootstrap p-values": plan.bootstrap and plan.intervals != "bootstrap",
        "tests of sub-models": plan.submodels or plan.tests,
        "starting values": plan.start,
    }
    for what, asked in unsupported.items():
        if asked:
            raise InputError(f"a regression cannot be combined with {what}")
    regressions, replicates = [], plan.bootstrap or (REPLICATES if plan.intervals == "bootstrap" else 0)
    for (label, model), method in product(models.items(), methods):
        law, search = module_for(model), plan.search(model)
        sampling = plan.sampling_of(model) if method == BAYES else None
        with progress("Fitting") as report:
            found = regression.regress(
                law,
                sample,
                formulas,
                level=plan.level,
                seed=plan.seed,
                bootstrap=replicates,
                sampling=sampling,
                report=report,
                **search,
            )
        warnings = found.fit.warnings
        if said := identifiability_warning(model, search["fixed"], "without covariates "):
            warnings = (*warnings, said) if sampling else (said, *warnings)
        found = replace(found, fit=replace(found.fit, model=label, warnings=warnings))
        regressions.append(
            regression_with_predictions(law, found, plan.questions) if plan.questions else found
        )
    return RegressionReport(tuple(regressions))
