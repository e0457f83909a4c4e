"""The warnings that go with a fit."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.objectives import LARGEST, SMALLEST, Objective
from lawsmith.fitting.search.multistart import Peak


def about(fit: Fit, objective: Objective, peaks: Sequence[Peak]) -> Iterator[str]:
    """`peaks` holds the reported peak, then those of `fit.others`."""
    best = peaks[0]
    if fit.redundant:
        yield (
            f"only {fit.rank} of the {len(fit.free)} parameters can be estimated: other values of "
            f"{listed(fit.redundant)} give the same law, "
            "so the values shown are arbitrary and have no standard errors"
        )
    if objective.sample.is_right.all():
        yield "every time is right-censored, so nothing bounds the lifetimes from above"
    yield from _status(fit, objective, best)
    sizes = np.abs([fit.params[name] for name in fit.free])
    if not best.regular and ((sizes > LARGEST / 1e3) | ((sizes < SMALLEST * 1e3) & (sizes > 0))).any():
        yield "a parameter reached the range of floating point; rescale the data to values near 1"
    for other, peak in zip(fit.others, peaks[1:], strict=True):
        at = f" (log-likelihood {other.loglik:.3f})" if fit.method == "mle" else ""
        if other.status == "unbounded":
            yield f"this optimum is only local: {_spike(objective, peak, other.runaway)}"
        elif other.status == "boundary":
            yield f"a boundary fits better than this regular optimum{at}, as {tending(other.runaway)}"
        elif fit.status != "interior":
            yield f"a regular optimum exists but fits worse{at}"
            break
    if fit.status == "interior" and fit.method == "mle":
        rivals = [o for o in fit.others if o.status == "interior" and o.loglik > fit.loglik - 2]
        if rivals:
            yield f"another maximum fits nearly as well (log-likelihood {rivals[0].loglik:.3f})"
    if fit.status == "interior" and fit.method == "pce":
        yield "percentile estimates have no standard errors; use bootstrap intervals"


def listed(names: Iterable[str]) -> str:
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def tending(runaway: Mapping[str, float]) -> str:
    if not runaway:
        return "the support closes in on the data"
    return listed(f"{name} -> {end:g}" for name, end in runaway.items())


def _status(fit: Fit, objective: Objective, best: Peak) -> Iterator[str]:
    if fit.status == "boundary":
        toward = f"; over the data it has become the {fit.limit} law" if fit.limit else ""
        yield (
            f"the best fit is at the edge of the parameter space, as {tending(fit.runaway)}{toward}. "
            "The estimates are a point on the way there, and have no standard errors"
        )
        if not best.settled:
            yield "the fit was still improving slowly when the search, or floating point, came to its end"
    elif fit.status == "unbounded":
        helps = (
            fit.method == "mle"
            and objective.sample.complete
            and (objective.sample.x == best.spike).sum() == 1
        )
        advice = "; maximum product of spacings (method mps) has no such fault" if helps else ""
        yield f"there is no finite maximum: {_spike(objective, best, fit.runaway)}{advice}"
    elif fit.status == "failed":
        yield "the search did not converge; the values shown are the best reached. Try a greater effort"
    elif not best.regular:
        names = [name for name, free in zip(fit.free, best.loose, strict=True) if free] or list(fit.free)
        yield f"the information matrix is singular here: the data do not determine {listed(names)}"


def _spike(objective: Objective, peak: Peak, runaway: Mapping[str, float]) -> str:
    where = objective.units.origin + objective.units.unit * peak.spike
    return f"the likelihood has no bound, since the density can form a spike at x = {where:g}" + (
        f" as {tending(runaway)}" if runaway else ""
    )
