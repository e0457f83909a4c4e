"""How each model of a `fit` is fitted and judged, once the options and the data are read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from lawsmith.codegen.modules import module_for
from lawsmith.common.errors import DataError, InputError
from lawsmith.common.messages import ADVICE, Message
from lawsmith.derivations.claims.printed import Dataset
from lawsmith.derivations.laws.models import Model
from lawsmith.fitting import regression
from lawsmith.fitting.inference.bayes.estimation import fit_posterior
from lawsmith.fitting.inference.bayes.flags import with_symmetry
from lawsmith.fitting.inference.bayes.joint import check_priors
from lawsmith.fitting.inference.bayes.results import Sampling
from lawsmith.fitting.inference.bayes.sampler import Progress
from lawsmith.fitting.inference.comparison import (
    Assessment,
    assess,
    check_bootstrap,
    likelihood_ratio,
    ranked,
)
from lawsmith.fitting.inference.descriptive import describe, hazard_shape
from lawsmith.fitting.inference.estimation import failure
from lawsmith.fitting.inference.intervals import REPLICATES, critical_value
from lawsmith.fitting.inference.predictions import Question
from lawsmith.fitting.objective.criteria import BAYES, ON_LIKELIHOOD, check_method
from lawsmith.fitting.objective.laws import checked_values, family_of
from lawsmith.fitting.samples import Sample
from lawsmith.predicting import regression_with_predictions, with_predictions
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

_NO_SUBMODEL = Message(
    "the model has no sub-model to test{how}", how=Message("; give a restriction, as in --test a=1", ADVICE)
)


@dataclass(frozen=True)
class FitPlan:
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


def _own(values: Mapping[str, float], model: Model) -> dict[str, float]:
    return {symbol.name: values[symbol.name] for symbol in model.params if symbol.name in values}


def check_plan(plan: FitPlan, models: Sequence[Model], methods: Sequence[str], regressed: bool) -> None:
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


def fits_by(
    models: Mapping[str, Model],
    sample: Sample,
    methods: Sequence[str],
    plan: FitPlan,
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
    models: Mapping[str, Model], sample: Sample, methods: Sequence[str], plan: FitPlan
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


def _assessed(model: Model, sample: Sample, method: str, plan: FitPlan, report: Progress) -> Assessment:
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
    if len(found.free) > 1 and (said := identifiability_warning(model, fixed)):
        found = with_symmetry(found, said)
    warnings = list(found.warnings)
    if plan.submodels and not restrictions:
        warnings.append(_NO_SUBMODEL)
    tests = tuple(
        likelihood_ratio(found, sub, {name: shown(v) for name, v in each.values.items()}, each.on_edge(model))
        for each, sub in simpler
    )
    found = replace(found, warnings=tuple(warnings))
    judged = assess(law, sample, found, plan.intervals, plan.level, plan.bootstrap, plan.seed)
    return replace(judged, tests=tests)


def regressions_by(
    models: Mapping[str, Model],
    sample: Sample,
    formulas: Sequence[str],
    methods: Sequence[str],
    plan: FitPlan,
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
        said = identifiability_warning(model, search["fixed"], "without covariates ")
        found = replace(
            found, fit=replace(with_symmetry(found.fit, said) if said else found.fit, model=label)
        )
        regressions.append(
            regression_with_predictions(law, found, plan.questions) if plan.questions else found
        )
    return RegressionReport(tuple(regressions))
