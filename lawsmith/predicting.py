"""The predictions that a user asked of fits and regressions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lawsmith.common.errors import DataError, InputError
from lawsmith.fitting.inference.comparison import Assessment
from lawsmith.fitting.inference.predictions import (
    STRESS_STRENGTH,
    Parameters,
    Prediction,
    Question,
    parameters_of,
    predicted,
)
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.regression import Regression
from lawsmith.fitting.regression.designs import is_numeric
from lawsmith.options import number

_NONE = Prediction(np.nan, np.nan, np.nan, "the fit is not one to predict from")


def check_questions(asked: Sequence[Question], covariates: Sequence[str], has_stress: bool) -> None:
    """Before any work is done."""
    for question in asked:
        if question.quantity == STRESS_STRENGTH and not (question.against or has_stress):
            how = (
                f"compare two groups, as in {STRESS_STRENGTH}({covariates[0]}=A > {covariates[0]}=B)"
                if covariates
                else "give the second sample with --stress FILE"
            )
            raise InputError(f"{question.label} needs a stress and a strength; {how}")
        for given in (question.covariates, question.against or question.covariates):
            if unknown := [name for name in given if name not in covariates]:
                known = (
                    f"the covariates are {', '.join(covariates)}" if covariates else "there is no --regress"
                )
                raise InputError(f"{question.label} gives a value for {unknown[0]}, but {known}")
            if missing := [name for name in covariates if name not in given]:
                example = ", ".join(f"{name}=..." for name in covariates)
                raise InputError(f"{question.label} needs a value for {missing[0]}, as in sf(5, {example})")


def with_predictions(
    law: Law, assessment: Assessment, asked: Sequence[Question], stress: Assessment | None
) -> Assessment:
    """`stress` is the fit of the same law to the stresses."""
    known, fit, found = assessment.uncertainty, assessment.fit, {}
    for question in asked:
        if known and question.quantity != STRESS_STRENGTH:
            found[question.label] = predicted(law, question, known, parameters_of(law, fit))
        elif known and stress and (other := stress.uncertainty):
            k = len(fit.free)
            own, rival = parameters_of(law, fit, np.s_[:k]), parameters_of(law, stress.fit, np.s_[k:])
            found[question.label] = predicted(law, question, known.beside(other), own, rival)
        else:
            found[question.label] = _NONE
    return replace(assessment, predictions=found)


def regression_with_predictions(law: Law, regression: Regression, asked: Sequence[Question]) -> Regression:
    known, found = regression.assessment.uncertainty, {}
    for question in asked:
        own = parameters_at(regression, question.label, question.covariates)
        rival = parameters_at(regression, question.label, question.against) if question.against else None
        found[question.label] = predicted(law, question, known, own, rival) if known else _NONE
    return replace(regression, predictions=found)


def parameters_at(regression: Regression, label: str, covariates: Mapping[str, str]) -> Parameters:
    """A value is a number where the sample's column holds numbers."""
    numeric = {name for name in covariates if is_numeric(regression.sample.covariates[name])}
    values = {name: number(v, f"{label}: {name}") if name in numeric else v for name, v in covariates.items()}
    try:
        return regression.parameters(values)
    except DataError as error:
        raise InputError(f"{label}: {error}") from None
