"""A classical law that a family nears so slowly that floating point ends the search first.

A gamma-Weibull law tends to the lognormal only as its scale goes to exp(-infinity). The ridge is therefore
followed back, and the limit is the law to whose own fit it comes steadily nearer.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.messages import Message, equated
from lawsmith.fitting.inference.estimation import fit_law
from lawsmith.fitting.inference.limits import bends
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.laws import Law, family_of
from lawsmith.fitting.objective.objectives import Objective, admitted, objective_for
from lawsmith.fitting.samples import Floats, Sample
from lawsmith.fitting.search.newton import descend

#: The ridge is read at its end, and at a half and a quarter of the way, reached in so many steps each.
_HALVINGS, _STEPS, _ITERATIONS = 2, 4, 25
#: A distance is on its way to 0 if it falls to this share each time that the way is doubled.
_FALLING = 0.8
#: A paper that bends more than this is no candidate; so many candidates are fitted.
_NEAR, _MOST_FITTED = 0.5, 3
#: The points of the likelihood on which the ridge is followed.
_POINTS = 2000


def slow_limit(
    law: Law,
    sample: Sample,
    params: Mapping[str, float],
    fixed: Mapping[str, float],
    classical: Callable[[str], Law | None],
) -> Fit | None:
    """The fit of the law to which the ridge through `params` leads. `classical` gives a law by its name."""
    family = family_of(law, fixed)
    objective = objective_for(family, admitted(family, sample), "mle")
    with np.errstate(all="ignore"):
        start = objective.coordinates(np.array([[params[name] for name in family.names]]))
        ridge = family.complete(objective.parameters(_ridge(objective.thinned(_POINTS), start)))
    papers = [bends(law, theta, sample.x.min(), sample.x.max()) for theta in ridge]
    near = (
        name for name, bend in papers[0].items() if bend < _NEAR and _falls([each[name] for each in papers])
    )
    times = objective.units.origin + objective.units.unit * objective.landmarks
    for name in list(near)[:_MOST_FITTED]:
        if (other := classical(name)) is None:
            continue
        with suppress(DataError), np.errstate(all="ignore"):
            limit = fit_law(other, sample)
            target = other.logpdf(times, *limit.theta)
            if limit.usable and _falls([np.abs(law.logpdf(times, *theta) - target).max() for theta in ridge]):
                return replace(limit, model=name)
    return None


def at_limit(fit: Fit, limit: Fit) -> Fit:
    """The fit with the log-likelihood that it approaches."""
    said = Message(
        "the fit tends to the {law} law with {point}, and has its log-likelihood. Floating point ends on "
        "the way, at the estimates shown, where it is {reached:.3f}",
        law=limit.model,
        point=equated(limit.params),
        reached=fit.loglik,
    )
    kept = (each for each in fit.warnings if getattr(each, "kind", "") not in ("unsettled", "range"))
    return replace(fit, loglik=limit.loglik, reached=fit.loglik, limit=limit.model, warnings=(*kept, said))


def _falls(distances: list[float]) -> bool:
    return all(nearer < _FALLING * farther < np.inf for nearer, farther in pairwise(distances))


def _ridge(objective: Objective, end: Floats) -> Floats:
    """The best points with the farthest coordinate held, from the end inwards."""
    held = np.abs(end) == np.abs(end).max()
    path, shrink = [end, end], 0.5 ** (1 / _STEPS)
    for _ in range(_HALVINGS * _STEPS):
        onward = np.vstack([path[-1] + shrink * (path[-1] - path[-2]), shrink * path[-1]])
        onward = np.where(held, shrink * path[-1], onward)
        start = onward[[objective.value(onward).argmin()]]
        path.append(descend(objective, start, _ITERATIONS, pinned=held).z)
    return np.vstack(path[1::_STEPS])
