"""Descriptive statistics of a data set, and the shape of its TTT curve."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from math import sqrt
from typing import Any

import numpy as np

from lawsmith.common.errors import InputError
from lawsmith.common.messages import Message, Statistic, joined
from lawsmith.derivations.claims.printed import Dataset, Summary, TTTShape
from lawsmith.fitting.inference.descriptive import describe, ttt
from lawsmith.fitting.reading import read_sample
from lawsmith.fitting.samples import Floats, Sample
from lawsmith.verification.tables.checks import Check, Reported, best_of, if_all_slight, verdict_of
from lawsmith.verification.tables.numerals import Bounds, numeral
from lawsmith.verification.verdicts import Verdict, Witness

_QUANTILES: tuple[Any, ...] = (
    "linear",
    "weibull",
    "hazen",
    "inverted_cdf",
    "averaged_inverted_cdf",
    "closest_observation",
    "interpolated_inverted_cdf",
    "median_unbiased",
    "normal_unbiased",
    "midpoint",
)
#: The share by which a statistic of restored data may differ for our restoring's sake.
RESTORING = 0.02
RESTORED = "the data were restored, and a small difference may come from that"
#: Under a constant hazard, sqrt(n) times the distance from the diagonal passes this once in 100 samples.
_SIGNIFICANT = 1.63
#: On the same scale, a distance that could be seen in a plot.
_VISIBLE = 0.1
#: Relative errors below this may all come from one miscopied observation.
_MISCOPIED = 0.01
_SLIGHT = "one miscopied observation could explain differences this small"


@lru_cache(maxsize=64)
def sample_of(data: Dataset, covariates: tuple[str, ...] = ()) -> Sample:
    return read_sample(data.source, covariates=covariates).repeated("a printed table")


def missing(data: Dataset) -> str:
    return Message("the data set {name} is not available", name=data.name)


def judge_summary(claim: Summary, seed: int) -> Verdict:
    if claim.data.source is None:
        return Verdict("undecided", "missing data", missing(claim.data))
    definitions = _definitions(sample_of(claim.data))
    checks = []
    for key, text in claim.statistics.items():
        if key not in definitions:
            raise InputError(f"a summary has no statistic {key!r}; choose from {', '.join(definitions)}")
        entry = Reported(claim.data.name, joined([Statistic(key)]), numeral(text))
        checks.append(_nearest(entry, definitions[key], claim.data))
    notes = if_all_slight(checks, _MISCOPIED, _SLIGHT)
    return verdict_of(checks, "summary", "each statistic is right under one of its usual definitions", notes)


def _nearest(entry: Reported, definitions: dict[str, float], data: Dataset) -> Check:
    known = sorted(
        ((name, value) for name, value in definitions.items() if np.isfinite(value)),
        key=lambda item: Bounds(item[1], item[1]).gap(entry.printed.span),
    )
    if not known:
        return entry.unsettled("these data have no such statistic")
    slack = RESTORING * abs(entry.printed.value) if data.reconstructed else 0.0
    return best_of([entry.against(Bounds(value, value), name, slack, RESTORED) for name, value in known])


def _definitions(sample: Sample) -> dict[str, dict[str, float]]:
    """Each statistic under each of its definitions, the most usual first."""
    d, n = describe(sample), sample.n
    shrink = (n - 1) / n

    def quantiles(level: float) -> dict[str, float]:
        return {f"rule {rule}": float(np.quantile(sample.x, level, method=rule)) for rule in _QUANTILES}

    def divisors(value: float, power: float) -> dict[str, float]:
        return {"": value, Message("divisor $n$"): value * shrink**power}

    def shapes(plain: float, order: int, adjusted: float) -> dict[str, float]:
        return {
            "from the moments": plain,
            Message("over a power of the sample's {sd}", sd=Statistic("sd")): plain * shrink ** (order / 2),
            Message("divisor $n - 1$ throughout"): plain * shrink ** (order / 2 - 1),
            "adjusted for the sample size": adjusted,
        }

    kurtosis = shapes(d.kurtosis, 4, d.adjusted_excess_kurtosis + 3)
    excess: dict[str, float] = {Message("excess, {how}", how=how): k - 3 for how, k in kurtosis.items()}
    return {
        "n": {"": n},
        "min": {"": d.minimum},
        "max": {"": d.maximum},
        "range": {"": d.maximum - d.minimum},
        "mean": {"": d.mean},
        "median": {"": d.median},
        "q1": quantiles(0.25),
        "q3": quantiles(0.75),
        "sd": divisors(d.sd, 0.5),
        "variance": divisors(d.variance, 1),
        "cv": divisors(d.cv, 0.5),
        "cv_percent": divisors(100 * d.cv, 0.5),
        "skewness": shapes(d.skewness, 3, d.adjusted_skewness),
        "kurtosis": kurtosis | excess,
    }


def judge_ttt(claim: TTTShape, seed: int) -> Verdict:
    """A curve is read by its sides of the diagonal: below where it is convex, above where it is concave."""
    if claim.data.source is None:
        return Verdict("undecided", "missing data", missing(claim.data))
    share, curve = ttt(sample_of(claim.data))
    excess = (curve - share) * sqrt(len(share) - 1)
    claimed = " then ".join(claim.bends)
    sizes = np.unique(np.abs(excess))
    for threshold in (_SIGNIFICANT, *sizes[(sizes >= _VISIBLE) & (sizes < _SIGNIFICANT)], _VISIBLE):
        if _sides(excess, threshold) == list(claim.bends):
            return Verdict("confirmed", "ttt", f"by its sides of the diagonal, the curve is {claimed}")
    clear = _sides(excess, _SIGNIFICANT)
    # A curve changes sides no more often than it changes its bend, and in the same order.
    if not _is_subsequence(clear, claim.bends):
        worst = int(np.argmax(np.abs(excess) * ((excess > 0) == (clear[-1] == "concave"))))
        point, true = {"share": float(share[worst]), "curve": float(curve[worst])}, " then ".join(clear)
        reason = f"beyond sampling noise the curve is {true}"
        return Verdict("refuted", "ttt", reason, witness=Witness(point, claimed, true))
    seen = " then ".join(_sides(excess, _VISIBLE)) or "straight"
    reason = f"by its sides of the diagonal the curve is {seen}, which does not rule out {claimed}"
    return Verdict("undecided", "ttt", reason)


def _sides(excess: Floats, threshold: float) -> list[str]:
    return ["concave" if above else "convex" for above, _ in groupby(excess[np.abs(excess) > threshold] > 0)]


def _is_subsequence(part: Sequence[str], whole: Sequence[str]) -> bool:
    rest = iter(whole)
    return all(item in rest for item in part)
