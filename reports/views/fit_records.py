"""A fit as JSON."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.fitting.inference.comparison import Assessment
from lawsmith.fitting.inference.descriptive import ttt
from lawsmith.fitting.inference.frequencies import ChiSquare, CountCell
from lawsmith.fitting.inference.goodness import Distances, ks_p_value
from lawsmith.fitting.samples import Sample
from lawsmith.reports.views import posteriors

#: Enough to draw the curve, and JSON stays small for a large sample.
_TTT_POINTS = 201


def assessment_record(assessment: Assessment) -> dict[str, Any]:
    fit, intervals, test = assessment.fit, assessment.intervals, assessment.bootstrap
    ks = getattr(assessment.distances, "ks", math.nan)
    return {
        "model": fit.model,
        "method": fit.method,
        "status": fit.status,
        "params": dict(fit.params),
        "se": dict(fit.se),
        "fixed": list(fit.fixed),
        "loglik": fit.loglik,
        "k": len(fit.free),
        **asdict(fit.criteria),
        "rank": assessment.place,
        "delta_aic": assessment.delta_aic,
        "weight": assessment.weight,
        "intervals": intervals
        and {"kind": intervals.kind, "level": intervals.level, "bounds": dict(intervals.bounds)},
        "covariance": None if fit.covariance is None else fit.covariance.tolist(),
        **{field.name: getattr(assessment.distances, field.name, None) for field in fields(Distances)},
        "ks_p_naive": assessment.ks_p_naive,
        "ks_p_asymptotic": ks_p_value(ks, fit.n, True) if math.isfinite(assessment.ks_p_naive) else None,
        "ks_p_bootstrap": test and test.p_values.get("ks"),
        "chi_square": assessment.chi_square and _chi_square_record(assessment.chi_square),
        "cure_fraction": assessment.cure_fraction,
        "bootstrap": test and asdict(test),
        "tests": [asdict(each) for each in assessment.tests],
        "runaway": _ends(fit.runaway),
        "limit": fit.limit,
        "loglik_reached": fit.loglik if fit.reached is None else fit.reached,
        "redundant": list(fit.redundant),
        "other_maxima": [{**asdict(other), "runaway": _ends(other.runaway)} for other in fit.others],
        "warnings": list(assessment.warnings),
        **posteriors.record(assessment),
    }


def _chi_square_record(test: ChiSquare) -> dict[str, Any]:
    def records(cells: Sequence[CountCell]) -> list[dict[str, Any]]:
        return [{"x": cell.label, **asdict(cell)} for cell in cells]

    return {**asdict(test), "cells": records(test.cells), "pooled": records(test.pooled)}


def _ends(runaway: Mapping[str, float]) -> dict[str, str]:
    """As text, since JSON has no infinity."""
    return {name: f"{end:g}" for name, end in runaway.items()}


def ttt_record(sample: Sample) -> dict[str, list[float]] | None:
    with suppress(DataError):
        share, curve = ttt(sample)
        kept = np.unique(np.linspace(0, len(share) - 1, _TTT_POINTS).round().astype(int))
        return {"share": share[kept].tolist(), "curve": curve[kept].tolist()}
    return None
