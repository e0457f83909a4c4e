"""A printed fit made ready for checking: its box of estimates, and the fits that we find ourselves."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.messages import Message, Statistic, joined, named
from lawsmith.derivations.claims.printed import FitRow
from lawsmith.fitting.inference.estimation import MARGINS, fit_law
from lawsmith.fitting.objective.laws import spread
from lawsmith.fitting.samples import Floats
from lawsmith.fitting.search.newton import minimise
from lawsmith.verification.tables.boxes import RoundingBox
from lawsmith.verification.tables.checks import Reported
from lawsmith.verification.tables.numerals import numeral
from lawsmith.verification.tables.summaries import missing
from lawsmith.verification.tables.surfaces import Surface, estimated

#: A thorough search takes this many times the usual effort.
_THOROUGH = 4.0
#: A regression starts from this many points, scattered over this width on the scale of the links.
_REGRESSION_STARTS, _SCATTER = 16, 4
#: Newton steps from the printed estimates, which should lie near a maximum, and from a scattered start.
_STEPS_NEAR, _STEPS_FAR = 30, 80


@dataclass(frozen=True, eq=False)
class Optimum:
    """Where a search ended."""

    point: Floats
    loglik: float
    #: Whether it is a strict local maximum, and not a point on the way to an edge.
    regular: bool


class Row:
    """Everything is computed when first needed. Get one from `prepared`."""

    def __init__(self, printed: FitRow) -> None:
        self.printed, self.name = printed, printed.model.name
        self.estimates = {name: numeral(text) for name, text in printed.estimates.items()}
        self.point = {name: estimate.value for name, estimate in self.estimates.items()}

    def entry(self, quantity: str, text: str) -> Reported:
        return Reported(self.name, quantity, numeral(text), self.point)

    def statistic(self, key: str) -> Reported:
        return self.entry(joined([Statistic(key)]), self.printed.statistics[key])

    @cached_property
    def size(self) -> int:
        """The number of estimated quantities."""
        return len(estimated(self.printed))

    @cached_property
    def unfittable(self) -> str:
        """Why the model cannot be fitted to the data, if so."""
        return missing(self.printed.data) if self.printed.data.source is None else ""

    @cached_property
    def obstacle(self) -> str:
        """Why nothing can be computed at the printed estimates, if so."""
        if self.unfittable:
            return self.unfittable
        if absent := [name for name in self.surface.names if name not in self.estimates]:
            return Message("no estimate of {names} is printed", names=named(absent))
        if extra := [name for name in self.estimates if name not in self.surface.names]:
            return Message("{model} has no parameter {names}", model=self.name, names=named(extra))
        if self.box.outside:
            return Message("the estimate of {names} lies outside the domain", names=named(self.box.outside))
        if not self.surface.is_sound_at(self.box.best):
            return "the likelihood at the estimates could not be confirmed at high precision"
        return ""

    @cached_property
    def surface(self) -> Surface:
        return Surface(self.printed)

    @cached_property
    def box(self) -> RoundingBox:
        return RoundingBox(self.surface, [self.estimates[name] for name in self.surface.names])

    @cached_property
    def ascent(self) -> Optimum:
        """Where climbing from the printed estimates leads."""
        return self._climbed(self.surface.links.inverse(self.box.best[None]), _STEPS_NEAR)[0]

    @cached_property
    def refit(self) -> Optimum | None:
        """The estimate that `lawsmith fit` reports, given the printed one as a further start."""
        return self._searched(1.0, "auto")

    @cached_property
    def thorough(self) -> Optimum | None:
        """The highest point, spikes aside, that a longer search finds."""
        return self._searched(_THOROUGH, "highest")

    def _searched(self, effort: float, prefer: str) -> Optimum | None:
        if self.unfittable or (self.surface.is_regression and self.obstacle):
            return None
        surface = self.surface
        if surface.is_regression:
            return self._searched_around(round(effort * _REGRESSION_STARTS), MARGINS[prefer])
        starts = [] if self.obstacle else [surface.named(self.box.best)]
        try:
            fit = fit_law(surface.law, surface.sample, starts=starts, effort=effort, prefer=prefer)
        except DataError:
            return None
        return Optimum(fit.theta, fit.loglik, fit.status == "interior") if fit.usable else None

    def _searched_around(self, count: int, margin: float) -> Optimum | None:
        """A link may be any expression, so the starts keep the printed coefficients and scatter the rest."""
        links = self.surface.links
        bounded = np.isfinite(links.low) | np.isfinite(links.high)
        shifts = np.vstack([np.zeros(self.size), _SCATTER * (spread(count, self.size) - 0.5) * bounded])
        ends = self._climbed(links.inverse(self.box.best) + shifts, _STEPS_FAR)
        regular = next((end for end in ends if end.regular), None)
        best = regular if regular and ends[0].loglik - regular.loglik <= margin else ends[0]
        return best if np.isfinite(best.loglik) else None

    def _climbed(self, z: Floats, iterations: int) -> list[Optimum]:
        links, flat = self.surface.links, self.surface.redundancy[0]
        ends = minimise(self.surface.objective, z, links.box(), iterations=iterations, flat=flat)
        points = links.forward(ends.z)[0]
        best_first = np.argsort(ends.value)
        return [Optimum(points[i], -float(ends.value[i]), bool(ends.regular[i])) for i in best_first]


_PREPARED: dict[tuple[object, ...], Row] = {}


def prepared(printed: FitRow) -> Row:
    """One `Row` for each printed fit, since several claims speak of it and refits are slow."""
    tables = [dict(value) for value in vars(printed).values() if isinstance(value, Mapping)]
    key = (printed.model.key, printed.data, repr(tables))
    if key not in _PREPARED:
        _PREPARED[key] = Row(printed)
    return _PREPARED[key]
