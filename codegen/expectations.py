"""Moments and the entropy from a generated module, for the scipy adapters.

For a continuous law each is an integral over the log odds t of the quantile, so that no scale or location
matters. The tails are followed as far as doubles go, and what lies beyond is added from their slope.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np
from scipy.integrate import cubature

from lawsmith.common.generated_modules import is_defective, is_discrete

#: The log odds that bound the panels on each side. A tail probability of exp(-700) is still a double.
_EDGES = np.array([0.0, 1, 2, 4, 8, 16, 32, 64, 128, 200, 300, 400, 550, 700])
#: The tail is read at these shares of the way to its last value, which is found by so many halvings.
_SHARES, _HALVINGS = np.array([0.8, 0.9, 1.0]), 8
#: The relative error that is asked for, and the largest with which a value is given.
_ASKED, _ACCEPTED, _MOST_SUBDIVISIONS = 1e-11, 1e-6, 200
#: A tail whose logarithm falls more slowly than this does not fall.
_LEVEL = 1e-10
#: Nearer than this share to a finite end, a quantile has too few digits of its distance from it.
_NEAR_END = 1e-8

#: A sum leaves out tails of less than this mass, and has at most so many terms.
_NO_MASS, _MOST_TERMS = 1e-100, 2**20
#: A tail falls as a power if its exponent changes by less than this.
_STEADY = 1e-3
_FARTHEST = 1e300

#: From quantiles to the signs of a function's values and the logarithms of their sizes.
_Integrand = Callable[[Any], tuple[Any, Any]]


def moment(law: ModuleType, params: Sequence[float], order: float, centre: float = 0.0) -> float:
    """The mean of (X - centre)^order: infinite if it diverges in one direction, nan if in both."""
    if order == 0 or not np.isfinite(centre):
        return 1.0 if order == 0 else np.inf if np.isinf(centre) and order % 2 == 0 else np.nan
    return _expectation(
        law, params, lambda x: (np.sign(x - centre) ** order, order * np.log(abs(x - centre)))
    )


def central_moment(law: ModuleType, params: Sequence[float], order: float) -> float:
    return moment(law, params, order, moment(law, params, 1))


def standardised_moment(law: ModuleType, params: Sequence[float], order: float) -> float:
    mean = moment(law, params, 1)
    with np.errstate(all="ignore"):
        spread = np.sqrt(moment(law, params, 2, mean))

        def integrand(x: Any) -> tuple[Any, Any]:
            return np.sign(x - mean) ** order, order * (np.log(abs(x - mean)) - np.log(spread))

        return _expectation(law, params, integrand) if np.isfinite(spread) else np.nan


def mean_of(
    law: ModuleType, params: Sequence[float], function: Callable[[float], float], low: float, high: float
) -> float:
    """The integral of a function against the law, from `low` to `high`."""
    if is_defective(law) and high == np.inf and law.sf(high, *params) > 0:
        with np.errstate(all="ignore"):
            cured = law.sf(high, *params) * np.float64(function(np.inf))
        return float(mean_of(law, params, function, low, _FARTHEST) + cured)
    below, above = law.cdf(low, *params), law.sf(high, *params)
    share = law.sf(low, *params) - above if below > 0.5 else law.cdf(high, *params) - below

    def integrand(x: Any) -> tuple[Any, Any]:
        values = np.vectorize(function, otypes=[float])(x)
        return np.sign(values), np.log(abs(values))

    def within(u: Any, upper: bool) -> Any:
        """A quantile of the law between the two points, by the tail that keeps its digits."""
        level, rest = below + share * (1 - u if upper else u), above + share * (u if upper else 1 - u)
        return np.where(level < rest, law.ppf(level, *params), law.isf(rest, *params))

    part = SimpleNamespace(ppf=partial(within, upper=False), isf=partial(within, upper=True))
    return float(share * _expectation(part, (), integrand)) if share else 0.0


def entropy(law: ModuleType, params: Sequence[float]) -> float:
    def integrand(x: Any) -> tuple[Any, Any]:
        logpdf = law.logpdf(x, *params)
        if is_discrete(law):
            return -np.sign(logpdf), np.log(abs(logpdf))
        ends = [end for end in law.support(*params) if np.isfinite(end) and end]
        blurred = np.any([abs(x / end - 1) < _NEAR_END for end in ends], axis=0)
        return -np.sign(logpdf), np.where(blurred | (x == 0), np.nan, np.log(abs(logpdf)))

    return _expectation(law, params, integrand, linear=True)


def _expectation(law: Any, params: Sequence[float], integrand: _Integrand, linear: bool = False) -> float:
    with np.errstate(all="ignore"):
        if is_defective(law) and law.sf(np.inf, *params) > 0:
            sign, size = integrand(np.array([np.inf]))
            return float(sign[0] * np.inf) if size[0] == np.inf and not linear else np.nan
        if is_discrete(law):
            return _sum(law, params, integrand)
        halves = [
            _half(lambda t, f=f: f(1 / (1 + np.exp(t)), *params), integrand, linear)
            for f in (law.ppf, law.isf)
        ]
        values, errors = np.transpose(halves)
        return float(values.sum()) if not errors.sum() > _ACCEPTED * abs(values).sum() else np.nan


def _sum(law: ModuleType, params: Sequence[float], integrand: _Integrand) -> float:
    """Over a discrete law: term by term, and a tail that falls as a power by the integral of that power."""
    first, last = law.ppf(_NO_MASS, *params), law.isf(_NO_MASS, *params)
    x = first + np.arange(min(last - first + 1, _MOST_TERMS))
    signs, sizes = integrand(x)
    logs = np.where((masses := law.logpdf(x, *params)) > -np.inf, sizes + masses, -np.inf)
    total = float(signs @ np.exp(logs))
    if x[-1] == law.support(*params)[1] or not logs[-1] + np.log(len(x)) > logs.max() + np.log(_ASKED):
        return total
    places = len(x) // np.array([4, 2, 1]) - 1
    powers = -np.diff(logs[places]) / np.diff(np.log(x[places] - first + 1))
    if not abs(np.diff(powers)[0]) < _STEADY:
        return np.nan
    if powers[-1] < 1 + _STEADY:
        return float(signs[-1] * np.inf)
    rests = signs[-1] * np.exp(logs[-1]) * (len(x) / (powers - 1) - 0.5)
    return float(total + rests[-1]) if np.ptp(rests) < _ACCEPTED * abs(total) else np.nan


def _half(quantile: Callable[..., Any], integrand: _Integrand, linear: bool) -> tuple[float, float]:
    """The integral over one side of the median, and its error."""

    def terms(t: Any) -> tuple[Any, Any]:
        sign, size = integrand(quantile(t))
        return sign, size - t - 2 * np.log1p(np.exp(-t))

    if (reach := _reach(lambda t: terms(t)[1] < np.inf)) == 0:
        return np.nan, np.nan
    edges = np.append(_EDGES[reach > _EDGES], reach)
    top = float(np.nanmax(terms(np.concatenate([edges, edges[1:] / 3]))[1]))
    signs, sizes = terms(reach * _SHARES)
    rates = -np.diff(sizes) / np.diff(reach * _SHARES)
    if np.isfinite(sizes).all() and rates[-1] < _LEVEL and not (linear and reach < _EDGES[-1]):
        return float(signs[-1] * np.inf), 0.0
    if top == -np.inf:
        return 0.0, 0.0

    def scaled(t: Any) -> Any:
        sign, size = terms(t[:, 0])
        return sign * np.exp(size - top)

    body = cubature(
        scaled,
        [0.0],
        [reach],
        rtol=_ASKED,
        atol=_ASKED / 100,
        points=edges[1:-1, None],
        max_subdivisions=_MOST_SUBDIVISIONS,
    )
    beyond = np.zeros(2)
    if np.isfinite(sizes).all() and linear:
        # Beside a finite end, minus the log density is linear in the logarithm of the tail's probability.
        depths = np.logaddexp(0, reach * _SHARES)
        values = signs * np.exp(sizes - top + 2 * depths - reach * _SHARES - depths[-1])
        beyond = values[-1] + np.diff(values) / np.diff(depths)
    elif np.isfinite(sizes).all():
        beyond = signs[-1] * np.exp(sizes[-1] - top) / abs(rates)
    return float((body.estimate + beyond[-1]) * np.exp(top)), float(
        (body.error + np.ptp(beyond)) * np.exp(top)
    )


def _reach(readable: Callable[[Any], Any]) -> float:
    """The log odds up to which the integrand has a value."""
    if (known := readable(_EDGES[1:])).all():
        return float(_EDGES[-1])
    low, high = _EDGES[known.argmin() :][:2]
    for _ in range(_HALVINGS):
        low, high = ((low + high) / 2, high) if readable((low + high) / 2) else (low, (low + high) / 2)
    return float(low)
