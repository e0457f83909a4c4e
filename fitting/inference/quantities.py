"""What can be predicted of a law. Each function takes parameters as columns (B, 1)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.special import expit

from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.objective.quadrature import by_density, tail_nodes
from lawsmith.fitting.samples import Floats

#: The range of a quantity, which sets the scale on which its delta-method interval is symmetric.
Range = Literal["survival", "failure", "probability", "positive", "time"]
#: So many rows of parameters are draws, and not the steps of the delta method.
_MANY = 100
#: Below this, the tail beyond a time underflows before it has been followed far enough.
_LEAST_SURVIVAL = 1e-190
#: The log odds at which two laws' quantiles are taken, to compare them; they lie closer in the middle.
_LOG_ODDS = 3 * np.sinh(np.linspace(-3.2, 3.2, 321))


@dataclass(frozen=True)
class Predictable:
    #: From a law, its parameters and the argument, if any, to the values (B, 1), or (B, m) for m arguments.
    of: Callable[[Law, list[Floats], Floats], Floats]
    range: Range
    #: What its argument is: a time, a probability, or nothing.
    takes: Literal["t", "p", ""]


def _own(name: str) -> Callable[[Law, list[Floats], Floats], Floats]:
    return lambda law, params, at: np.asarray(getattr(law, name)(at, *params))


def _has_ended(law: Law, params: list[Floats], t: Floats) -> Any:
    """Past the end of the support, the hazard and the residual life are given their limits at that end."""
    return t >= law.support(*params)[1]


def _hazard(law: Law, params: list[Floats], t: Floats) -> Floats:
    return np.where(_has_ended(law, params, t), 1.0 if is_discrete(law) else np.inf, law.hazard(t, *params))


def _median(law: Law, params: list[Floats], _: object = None) -> Floats:
    return np.asarray(law.ppf(np.full((1, 1), 0.5), *params))


def _excess(
    law: Law, params: list[Floats], start: Floats, above: bool, power: int = 1, limit: Floats | float = np.inf
) -> Floats:
    """E of the distance from `start` to that power, over one side of it."""
    found = np.full(len(start), np.nan)
    if len(start) >= _MANY and np.isinf(limit).all() and np.ptp(start) == 0:
        found = by_density(law, params, float(start[0, 0]), above, power)
    if (left := np.isnan(found)).any():
        own = [each[left] for each in params]
        nodes = tail_nodes(law, own, start[left], above, np.broadcast_to(limit, start.shape)[left])
        found[left] = nodes.integral(np.exp(getattr(law, nodes.kind)(nodes.x, *own)), power)
    return found[:, None]


def _centre(law: Law, params: list[Floats]) -> Floats:
    """Moments are taken about the median. Many rows share one, which lets them share a grid."""
    if len(params[0]) >= _MANY:
        shared = np.quantile(_median(law, [each[:: _MANY // 2] for each in params]), 0.5, method="lower")
        if np.isfinite(shared):
            return np.full(params[0].shape, shared)
    return _median(law, params)


def _mean(law: Law, params: list[Floats], _: object = None) -> Floats:
    return _mean_about(law, params, _centre(law, params))


def _mean_about(law: Law, params: list[Floats], centre: Floats) -> Floats:
    mean = centre + _excess(law, params, centre, True) - _excess(law, params, centre, False)
    return np.where(centre == np.inf, np.inf, mean)


def _variance(law: Law, params: list[Floats], _: object = None) -> Floats:
    centre = _centre(law, params)
    mean = _mean_about(law, params, centre)
    second = _excess(law, params, centre, True, 2) + _excess(law, params, centre, False, 2)
    return np.where(np.isinf(second + mean), np.inf, second - (mean - centre) ** 2)


def _residual_life(law: Law, params: list[Floats], t: Floats) -> Floats:
    """E(X - t | X > t)."""
    start = np.broadcast_to(np.floor(t) if is_discrete(law) else t, params[0].shape)
    survival = law.sf(start, *params)
    left = _excess(law, params, start, True) / np.where(survival > _LEAST_SURVIVAL, survival, np.nan) - (
        t - start
    )
    return np.where(_has_ended(law, params, t), 0.0, left)


def _limited_mean(law: Law, params: list[Floats], t: Floats) -> Floats:
    """E min(X, t)."""
    start = np.minimum(_median(law, params), np.floor(t) if is_discrete(law) else t)
    return start + _excess(law, params, start, True, limit=t - start) - _excess(law, params, start, False)


def exceeding(law: Law, strength: list[Floats], stress: list[Floats]) -> Floats:
    """P(stress < strength), (B, 1), by the trapezoid rule on both cdfs at the quantiles of both laws."""
    half = expit(_LOG_ODDS[_LOG_ODDS <= 0])
    x = np.sort(np.hstack([q(half, *params) for params in (strength, stress) for q in (law.ppf, law.isf)]))
    x = np.minimum(x, np.finfo(float).max)
    below, mass = law.cdf(x, *stress), -np.diff(law.sf(x, *strength), append=0.0)
    # A count is not below an equal one.
    before_next = law.cdf(x[:, 1:] - 1, *stress) if is_discrete(law) else below[:, 1:]
    return np.asarray(
        (mass * (below + np.hstack([before_next, below[:, -1:]])) / 2).sum(axis=1, keepdims=True)
    )


QUANTITIES = {
    "sf": Predictable(_own("sf"), "survival", "t"),
    "cdf": Predictable(_own("cdf"), "failure", "t"),
    "pdf": Predictable(_own("pdf"), "positive", "t"),
    "hazard": Predictable(_hazard, "positive", "t"),
    "cumhazard": Predictable(_own("cumhazard"), "positive", "t"),
    "quantile": Predictable(_own("ppf"), "time", "p"),
    "median": Predictable(_median, "time", ""),
    "mean": Predictable(_mean, "time", ""),
    "variance": Predictable(_variance, "positive", ""),
    "sd": Predictable(lambda law, params, _: np.sqrt(_variance(law, params)), "positive", ""),
    "mean_residual_life": Predictable(_residual_life, "positive", "t"),
    "limited_mean": Predictable(_limited_mean, "time", "t"),
}
ALIASES = {
    "survival": "sf",
    "R": "sf",
    "S": "sf",
    "h": "hazard",
    "reliability": "sf",
    "pmf": "pdf",
    "cumulative_hazard": "cumhazard",
    "ppf": "quantile",
    "mttf": "mean",
    "mrl": "mean_residual_life",
    "residual_life": "mean_residual_life",
    "rmst": "limited_mean",
}


def range_of(name: str, law: Law) -> Range:
    """The mass and the hazard of a count are probabilities."""
    return "probability" if name in ("pdf", "hazard") and is_discrete(law) else QUANTITIES[name].range
