"""`lawsmith.fit`."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from lawsmith.common.errors import InputError
from lawsmith.common.messages import kinds
from lawsmith.derivations.catalogue import pick
from lawsmith.derivations.laws.models import Model
from lawsmith.fit_files import charts_of, path_for, require_free, write_draws, write_plots
from lawsmith.fit_plans import FitPlan, check_plan, fits_by, regressions_by
from lawsmith.fitting import regression
from lawsmith.fitting.inference.estimation import MARGINS, check_effort
from lawsmith.fitting.inference.intervals import KINDS
from lawsmith.fitting.inference.predictions import STRESS_STRENGTH
from lawsmith.fitting.objective.criteria import method_named
from lawsmith.fitting.reading import read_sample
from lawsmith.fitting.reading.censoring import under_scheme
from lawsmith.fitting.reading.unused import UNUSED
from lawsmith.fitting.samples import MOST_UNITS, Sample
from lawsmith.inference_options import Priors, questions, sampling_for, scheme_named
from lawsmith.lookup import find_dataset, find_models
from lawsmith.options import Assignments, assignments, items, number, whole
from lawsmith.predicting import check_questions
from lawsmith.reports.views.fits import FitReport
from lawsmith.reports.views.regressions import RegressionReport

#: A larger number of replicates is taken for a slip.
_MOST_REPLICATES = 1_000_000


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
    plan = FitPlan(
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
    if has_stress and censoring is not None:
        raise InputError("one scheme cannot describe two samples; mark the censored times in each file")
    check_plan(plan, list(chosen.values()), methods, bool(formulas))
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
        report = regressions_by(chosen, sample, formulas, methods, plan)
    elif has_stress:
        if stress is None and not (sample.complete and count is None):
            raise InputError(
                "the censoring or the counts in this file may be those of either sample; give --stress FILE"
            )
        # The stresses have the columns that are named for the strengths, unless they stand beside those.
        named = {role: v for role, v in roles.items() if stress is not None and isinstance(v, str | int)}
        named |= {} if stress_column is None else {"column": stress_column}
        stresses = read(data if stress is None else stress, **named)
        if stress is None:
            sample, stresses = (_without_unused(each) for each in (sample, stresses))
        # Another seed keeps the two bootstraps or posteriors independent.
        rival = fits_by(
            chosen, stresses, methods, replace(plan, seed=plan.seed + 1, questions=()), find_dataset(stress)
        )
        if all(question.quantity != STRESS_STRENGTH for question in plan.questions):
            plan = replace(plan, questions=[*plan.questions, *questions(STRESS_STRENGTH)])
        report = fits_by(chosen, sample, methods, plan, find_dataset(data), rival)
    else:
        report = fits_by(chosen, sample, methods, plan, find_dataset(data))
    if draws_file:
        write_draws(draws_file, report.fits)
    written = write_plots(plots_folder, charts_of(report, chosen, plan.questions)) if plots_folder else []
    return replace(report, files=(*filter(None, [draws_file]), *written))


def _without_unused(sample: Sample) -> Sample:
    """Two samples from one file would each name the other's column as unused."""
    return replace(sample, notes=tuple(note for note in sample.notes if UNUSED not in kinds(note)))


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
