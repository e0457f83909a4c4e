"""Functions of a fit's parameters, with delta-method, bootstrap or posterior intervals that stay in range."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from lawsmith.common.generated_modules import is_discrete
from lawsmith.common.messages import Message
from lawsmith.fitting.inference.intervals import Intervals, critical_value
from lawsmith.fitting.inference.quantities import QUANTITIES, Range, exceeding, range_of
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.laws import Law, columns, family_of
from lawsmith.fitting.objective.links import Link
from lawsmith.fitting.samples import Floats, evenly_spaced

STRESS_STRENGTH = "stress_strength"
#: The delta method's differences span this many standard errors.
_STEP = 1e-3
#: At most so many draws serve a quantity that is an integral, so many at a time.
_MOST_DRAWS, _ROWS = 4000, 500
#: A posterior mean is not estimated if one draw moves it by this share of the interval's length, and the
#: second of its own size.
_ONE_DRAW, _SLIGHT = 0.05, 1e-3

Parameters = Callable[[Floats], list[Floats]]
"""From rows of a fit's free values to the law's parameters, as columns."""


@dataclass(frozen=True)
class Question:
    """What is to be predicted. `against` holds the covariates of a stress."""

    label: str
    quantity: str
    argument: float = np.nan
    covariates: Mapping[str, str] = field(default_factory=dict)
    against: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Prediction:
    """A number that has no meaning is nan."""

    estimate: float
    lower: float
    upper: float
    #: Why a number is missing, or is not of the usual kind.
    note: str = ""


class PointwiseBand(NamedTuple):
    """Each holds a number for each value of a function; nan where the kind of interval gives none."""

    estimate: Floats
    lower: Floats
    upper: Floats
    #: The median of the draws, and how far one of them moves their mean.
    median: Floats
    reach: Floats


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """A fit's free values (p,), and rows (m, p) of others that show how well they are known.

    For the delta method those are small steps along independent directions, first one way and then the other.
    """

    kind: Literal["delta", "bootstrap", "posterior"]
    level: float
    estimate: Floats
    others: Floats

    @property
    def title(self) -> str:
        words = {"delta": "delta-method", "bootstrap": "bootstrap", "posterior": "credible"}
        return f"{100 * self.level:g}% {words[self.kind]} interval"

    def beside(self, other: "Uncertainty") -> "Uncertainty":
        """Of the values of two independent fits."""
        first, second = self.others, other.others
        if not (len(first) and len(second)):
            first, second = first[:0], second[:0]
        elif self.kind == "delta":
            own, rest = np.stack(np.split(first, 2)), np.stack(np.split(second, 2))
            first = np.hstack([own, np.broadcast_to(self.estimate, (*rest.shape[:2], own.shape[2]))])
            second = np.hstack([np.broadcast_to(other.estimate, (*own.shape[:2], rest.shape[2])), rest])
            first, second = np.vstack(list(first)), np.vstack(list(second))
        count = min(len(first), len(second))
        others = np.hstack([evenly_spaced(first, count), evenly_spaced(second, count)])
        return replace(self, estimate=np.append(self.estimate, other.estimate), others=others)

    def band(
        self, function: Callable[[Floats], Floats], within: Range | Link, most: int | None = None
    ) -> PointwiseBand:
        """At `most` so many draws are used."""
        others = self.others if most is None or self.kind == "delta" else evenly_spaced(self.others, most)
        points = np.vstack([self.estimate, others])
        with np.errstate(all="ignore"):
            values = np.vstack([function(points[top : top + _ROWS]) for top in range(0, len(points), _ROWS)])
            estimate, values = values[0], values[1:]
            lower, upper, median, reach = np.full((4, len(estimate)), np.nan)
            if len(values) and self.kind == "delta":
                forward, back = _scales(within)
                slopes = np.subtract(*np.split(forward(values), 2)) / (2 * _STEP)
                half = critical_value(self.level) * np.sqrt((slopes**2).sum(axis=0))
                lower, upper = np.sort([back(forward(estimate) + side * half) for side in (-1, 1)], axis=0)
            elif len(values):
                ordered = np.sort(values, axis=0)  # not interpolated, since a value may be infinite
                shares = np.array([(1 - self.level) / 2, (1 + self.level) / 2, 0.5])
                places = np.clip(np.round(shares * (len(values) + 1)) - 1, 0, len(values) - 1).astype(np.intp)
                lower, upper, median = np.where(np.isnan(ordered[-1]), np.nan, ordered[places])
                if self.kind == "posterior":
                    estimate, reach = values.mean(axis=0), np.abs(values - median).max(axis=0) / len(values)
        return PointwiseBand(estimate, lower, upper, median, reach)


def uncertainty_of(fit: Fit, intervals: Intervals) -> Uncertainty:
    estimate = np.array([fit.params[name] for name in fit.free])
    if fit.posterior:
        return Uncertainty(
            "posterior", intervals.level, estimate, fit.posterior.draws.reshape(-1, len(estimate))
        )
    none = np.empty((0, len(estimate)))
    if intervals.kind == "bootstrap":
        refits = none if intervals.refits is None else intervals.refits
        return Uncertainty("bootstrap", intervals.level, estimate, refits)
    steps = none if fit.root is None else _STEP * fit.root.T
    return Uncertainty("delta", intervals.level, estimate, np.vstack([estimate + steps, estimate - steps]))


def parameters_of(law: Law, fit: Fit, place: slice = np.s_[:]) -> Parameters:
    """For a fit without covariates, whose values stand at `place` in each row."""
    family = family_of(law, fit.fixed)
    return lambda rows: columns(family.complete(rows[:, place]))


def predicted(
    law: Law, question: Question, known: Uncertainty, parameters: Parameters, stress: Parameters | None = None
) -> Prediction:
    if stress is not None:
        found = known.band(
            lambda rows: exceeding(law, parameters(rows), stress(rows)), "probability", _MOST_DRAWS
        )
    else:
        quantity, at = QUANTITIES[question.quantity], np.full((1, 1), question.argument)
        within: Range | Link = range_of(question.quantity, law)
        if within == "time":
            low, high = family_of(law).fixed_support
            within = Link(
                low, min(high, question.argument) if quantity.takes == "t" and np.isfinite(low) else high
            )
        direct = question.quantity in ("sf", "cdf", "pdf", "hazard", "cumhazard")
        found = known.band(
            lambda rows: quantity.of(law, parameters(rows), at), within, None if direct else _MOST_DRAWS
        )
    estimate, lower, upper, median, reach = (float(each[0]) for each in found)
    if known.kind == "posterior" and np.isfinite(median):
        if np.isinf(estimate):
            return Prediction(
                median, lower, upper, "the posterior median, since it is infinite at some draws"
            )
        if not reach <= _ONE_DRAW * (upper - lower) + _SLIGHT * abs(median):
            return Prediction(
                median, lower, upper, "the posterior median, since a few draws would decide the mean"
            )
    if known.kind == "delta" and is_discrete(law) and question.quantity in ("quantile", "median"):
        return Prediction(
            estimate, np.nan, np.nan, "the quantile of a count moves in steps; use bootstrap intervals"
        )
    return Prediction(estimate, lower, upper, _why_missing(known, estimate, lower))


def _why_missing(known: Uncertainty, estimate: float, lower: float) -> str:
    if np.isnan(estimate):
        return "it is not defined under the fitted law, or is beyond floating point"
    if np.isinf(estimate):
        return "it is infinite under the fitted law"
    if not np.isnan(lower) or not known.estimate.size:
        return ""
    if not len(known.others):
        remedy = "; use bootstrap intervals" if known.kind == "delta" else ""
        return Message("the fit has no standard errors to give an interval{remedy}", remedy=remedy)
    return "it is at an end of its range, or undefined near the estimates, and so has no interval"


def _scales(within: Range | Link) -> tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]:
    """Onto the real line and back. A tail's probability goes by its log cumulative hazard."""
    if within == "survival":
        return lambda s: np.log(-np.log(s)), lambda eta: np.exp(-np.exp(eta))
    if within == "failure":
        return lambda f: np.log(-np.log1p(-f)), lambda eta: -np.expm1(-np.exp(eta))
    link = within if isinstance(within, Link) else Link(0.0, 1.0 if within == "probability" else np.inf)
    return link.inverse, lambda eta: link.forward(eta)[0]
