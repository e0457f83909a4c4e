"""The warnings that go with a fit."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from lawsmith.common.generated_modules import is_discrete
from lawsmith.common.messages import Message, Symbol, equated, listed
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.laws import finite_mass
from lawsmith.fitting.objective.objectives import LARGEST, SMALLEST, Objective
from lawsmith.fitting.search.barriers import at_joint_bound
from lawsmith.fitting.search.multistart import Peak

#: A parameter within this factor of the range of floating point was stopped by it.
_NEAR_RANGE = 1e3
#: Another maximum within this of the log-likelihood would not be rejected by a 5% test.
_RIVAL = 2
#: The shares of the way from an end to the median at which a tail's power is read, and the least regular one.
_NEAR_END, _REGULAR_POWER = np.array([1e-7, 1e-5]), 2.001
_SPACINGS = "; maximum product of spacings (method mps) stays consistent, and bootstrap intervals suit it"
#: Each kind of warning, and then its wording for a regression, if that differs. An empty one is not given.
_WORDINGS = {
    "redundant": (
        "only {rank} of the {k} parameters can be estimated: other values of {names} give the same law, "
        "so the values shown are arbitrary and have no standard errors",
        "only {rank} of the {k} values can be estimated: other values of {names} give the same laws, "
        "so those shown are arbitrary and have no standard errors",
    ),
    "no failures": ("every time is right-censored, so nothing bounds the lifetimes from above", ""),
    "boundary": (
        "the best fit is at the edge of the parameter space, as {tending}{limit}. "
        "The estimates are a point on the way there, and have no standard errors",
    ),
    "unsettled": (
        "the fit was still improving slowly when the search, or floating point, came to its end",
        "",
    ),
    "slope runs off": ("", "a covariate's coefficient can run off when a group has no failures"),
    "unbounded": (
        "there is no finite maximum: {spike}{remedy}",
        "there is no finite maximum: the density can form a spike at $x = {x:g}$",
    ),
    "failed": (
        "the search did not converge; the values shown are the best reached. Try a greater effort",
        "the search did not converge; the values shown are the best it reached. Try a greater effort",
    ),
    "corner": (
        "the maximum lies at a corner of the likelihood, which has no Hessian there and so gives no standard "
        "errors; use bootstrap intervals",
    ),
    "singular": ("the information matrix is singular here: the data do not determine {names}",),
    "range": ("a parameter reached the range of floating point; rescale the data to values near 1", ""),
    "local": (
        "this optimum is only local: {spike}",
        "this is a local maximum: the likelihood has no bound, since a density can form a spike",
    ),
    "better boundary": (
        "a boundary fits better than this regular optimum{at}, as {tending}",
        "a boundary fits better than this regular maximum{at}, as {tending}",
    ),
    "worse": ("a regular optimum exists but fits worse{at}", "a regular maximum exists but fits worse{at}"),
    "rival": ("another maximum fits nearly as well{at}",),
    "irregular": (
        "the support moves with the parameters and the density does not vanish fast at its end, so the "
        "likelihood is irregular and the usual standard errors and tests do not hold (Smith, 1985){remedy}",
    ),
    "outside": ("some observations lie outside the support of the fitted law, so its likelihood is 0",),
    "percentiles": ("percentile estimates have no standard errors; use bootstrap intervals", ""),
}
_Remarks = Iterator[tuple[str, dict[str, Any]]]


def about(fit: Fit, objective: Objective, peaks: Sequence[Peak]) -> tuple[str, ...]:
    """`peaks` holds the reported peak, then those of `fit.others`."""
    found = [*_of_estimates(fit, objective, peaks[0]), *_of_others(fit, objective, peaks[1:])]
    if fit.usable and fit.loglik == -np.inf:
        found.append(("outside", {}))
    if fit.status == "interior" and fit.method == "pce":
        found.append(("percentiles", {}))
    if fit.usable and fit.method == "mle" and _is_irregular(objective, peaks[0]):
        offered = objective.sample.complete and not objective.design
        found.append(("irregular", {"remedy": _SPACINGS if offered else ""}))
    column = -1 if objective.design else 0
    return tuple(filter(None, (Message(_WORDINGS[kind][column], kind, **given) for kind, given in found)))


def _is_irregular(objective: Objective, peak: Peak) -> bool:
    """Whether the probability within d of a moving end falls no faster than d squared."""
    family = objective.family
    if is_discrete(family.law) or not any(family.moving_ends):
        return False
    with np.errstate(all="ignore"):
        params = objective.arguments(peak.z[None], np.s_[:1])
        ends, middle = (
            family.law.support(*params),
            family.law.ppf(0.5 * finite_mass(family.law, params), *params),
        )
        for end, tail, moves in zip(
            ends, (family.law.logcdf, family.law.logsf), family.moving_ends, strict=True
        ):
            logs = tail(end + (middle - end) * _NEAR_END, *params).ravel()
            if moves and np.diff(logs)[0] / np.diff(np.log(_NEAR_END))[0] < _REGULAR_POWER:
                return True
    return False


def _of_estimates(fit: Fit, objective: Objective, best: Peak) -> _Remarks:
    sample = objective.sample
    if fit.redundant:
        yield "redundant", {"rank": fit.rank, "k": len(fit.free), "names": listed(map(Symbol, fit.redundant))}
    if sample.is_right.all():
        yield "no failures", {}
    if fit.status == "boundary":
        limit = Message("; over the data it has become the {law} law", law=fit.limit) if fit.limit else ""
        joint = not fit.runaway and at_joint_bound(objective, best.z)
        tending = "one parameter reaches the bound that another sets it" if joint else _tending(fit.runaway)
        yield "boundary", {"tending": tending, "limit": limit}
        if not best.settled:
            yield "unsettled", {}
        if np.delete(best.heading, objective.intercepts).any():
            yield "slope runs off", {}
    elif fit.status == "unbounded":
        helps = fit.method == "mle" and sample.complete and (sample.x == best.spike).sum() == 1
        remedy = "; maximum product of spacings (method mps) has no such fault" if helps else ""
        yield "unbounded", {"spike": _spike(objective, best, fit.runaway), "remedy": remedy, "x": best.spike}
    elif fit.status == "failed":
        yield "failed", {}
    elif best.corner:
        yield "corner", {}
    elif not best.regular:
        yield "singular", {"names": listed(map(Symbol, list(compress(fit.free, best.loose)) or fit.free))}
    sizes = np.abs([fit.params[name] for name in fit.free])
    extreme = (sizes > LARGEST / _NEAR_RANGE) | ((sizes < SMALLEST * _NEAR_RANGE) & (sizes > 0))
    if extreme.any() and not best.regular:
        yield "range", {}


def _of_others(fit: Fit, objective: Objective, peaks: Sequence[Peak]) -> _Remarks:
    rivals = []
    for other, peak in zip(fit.others, peaks, strict=True):
        at = Message(" (log-likelihood {value:.3f})", value=other.loglik) if fit.method == "mle" else ""
        if other.status == "unbounded":
            yield "local", {"spike": _spike(objective, peak, other.runaway)}
        elif other.status == "boundary":
            yield "better boundary", {"at": at, "tending": _tending(other.runaway)}
        elif fit.status != "interior":
            yield "worse", {"at": at}
            if not objective.design:
                break
        elif fit.method == "mle" and other.loglik > fit.loglik - _RIVAL:
            rivals.append(("rival", {"at": at}))
            if objective.design:  # a regression names its rival first
                yield rivals.pop()
    yield from rivals[:1]


def _tending(runaway: Mapping[str, float]) -> str:
    if not runaway:
        return "the support closes in on the data"
    return listed(equated({name: end}, sign=" -> ") for name, end in runaway.items())


def _spike(objective: Objective, peak: Peak, runaway: Mapping[str, float]) -> Message:
    return Message(
        "the likelihood has no bound, since the density can form a spike at $x = {x:g}${how}",
        x=objective.units.origin + objective.units.unit * peak.spike,
        how=Message(" as {tending}", tending=_tending(runaway)) if runaway else "",
    )
