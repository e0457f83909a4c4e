"""The box of values that round or truncate to printed estimates, and what a statistic can be within it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import compress

import numpy as np

from lawsmith.fitting.objective.laws import spread
from lawsmith.fitting.samples import Floats
from lawsmith.fitting.search.newton import minimise
from lawsmith.verification.tables.numerals import ROUNDING, Bounds, Numeral
from lawsmith.verification.tables.surfaces import Surface

#: From points (B, k) to m statistics (B, m); nan where one does not exist.
Statistics = Callable[[Floats], Floats]

UNSETTLED = "the search of the rounded estimates' box did not settle"

#: An estimate printed as 0.000 may be this share of its last digit.
_NEAREST_EDGE = 1e-12
#: The box is sampled at its corners, and inside it on the parameters' own scale and on that of the links.
_MOST_CORNERS, _ON_OWN_SCALE, _ON_LINKS = 64, 24, 16
#: Its best point is sought from the centre and from this many of the best samples, in so many Newton steps.
_STARTS, _STEPS = 3, 40
#: A statistic is pushed by rounds of so many points, each round narrower by this factor.
_ROUNDS, _CLOUD, _NARROWING = 9, 16, 0.6
#: A target further off than this many times the range seen is not pursued.
_REACH = 5


class RoundingBox:
    """Kept on the scale of the links, so that values near the edge of a domain are searched too."""

    def __init__(self, surface: Surface, estimates: Sequence[Numeral]) -> None:
        self.surface, links = surface, surface.links
        units = np.array([estimate.unit for estimate in estimates])
        inside = [
            end + side * np.maximum(_NEAREST_EDGE * units, ROUNDING * np.nan_to_num(abs(end), posinf=0))
            for end, side in ((links.low, 1), (links.high, -1))
        ]
        low, high = np.array([estimate.span.ends for estimate in estimates]).T
        #: The names of the estimates that no value in the domain rounds to.
        self.outside = list(compress(surface.names, (high < inside[0]) | (low > inside[1])))
        self.ends = links.inverse(np.clip([low, high], *inside))
        printed = np.array([estimate.value for estimate in estimates])
        on_edge = np.where(printed <= links.low, printed + units / 4, printed - units / 4)
        self.centre = np.where((printed > links.low) & (printed < links.high), printed, on_edge)

    @cached_property
    def _scatter(self) -> Floats:
        k, links = len(self.centre), self.surface.links
        few = 2**k <= _MOST_CORNERS
        corners = (np.arange(2**k)[:, None] >> np.arange(k)) & 1 if few else spread(_MOST_CORNERS, k) > 0.5
        low, high = self.ends
        start, end = links.forward(self.ends)[0]
        evenly = links.inverse(np.vstack([self.centre, start + (end - start) * spread(_ON_OWN_SCALE, k)]))
        shares = np.vstack([corners, spread(_ON_LINKS, k)])
        return np.clip(np.vstack([evenly, low + (high - low) * shares]), low, high)

    @cached_property
    def best(self) -> Floats:
        """The point of highest likelihood, near which the author's unrounded estimates should lie."""
        with np.errstate(all="ignore"):
            values = np.nan_to_num(-self.surface.loglik(self._points(self._scatter)), nan=np.inf)
        starts = self._scatter[np.union1d([0], np.argsort(values)[:_STARTS])]
        ends = minimise(self.surface.objective, starts, self.ends, iterations=_STEPS)
        return np.asarray(self._points(ends.z)[np.argmin(ends.value)])

    def span(self, statistic: Statistics, target: Bounds | None) -> tuple[Bounds, float] | None:
        """`spans` for one statistic, of shape (B,)."""
        return self.spans(lambda points: statistic(points)[:, None], [target])[0]

    def spans(
        self, statistics: Statistics, targets: Sequence[Bounds | None]
    ) -> list[tuple[Bounds, float] | None]:
        """The range of each statistic, pushed toward its target, with a margin for what may be missed."""
        z = np.vstack([self._scatter, np.clip(self.surface.links.inverse(self.best), *self.ends)])
        with np.errstate(all="ignore"):
            values = statistics(self._points(z))
            found: list[tuple[Bounds, float] | None] = []
            for j, target in enumerate(targets):
                margin = 0.0
                if target is not None and _may_reach(values[:, j], target):
                    z, values, margin = self._pushed(statistics, z, values, j, target)
                known = values[~np.isnan(values[:, j]), j]
                found.append((Bounds.over(known), margin) if known.size else None)
        return found

    def _pushed(
        self, statistics: Statistics, z: Floats, values: Floats, j: int, target: Bounds
    ) -> tuple[Floats, Floats, float]:
        """Ever smaller clouds around the nearest point. The margin is twice what the later ones gained."""
        sign = 1 if np.nanmax(values[:, j]) < target.low else -1
        offsets = np.diff(self.ends, axis=0) * (spread(_ROUNDS * _CLOUD, z.shape[1]) - 0.5)
        best = []
        for turn, cloud in enumerate(np.split(offsets, _ROUNDS)):
            cloud = np.clip(z[np.nanargmax(sign * values[:, j])] + _NARROWING**turn * cloud, *self.ends)
            z, values = np.vstack([z, cloud]), np.vstack([values, statistics(self._points(cloud))])
            best.append(float(np.nanmax(sign * values[:, j])))
            if not _may_reach(values[:, j], target):
                return z, values, 0.0
        return z, values, 2 * (best[-1] - best[_ROUNDS // 2 - 1])

    def _points(self, z: Floats) -> Floats:
        return self.surface.links.forward(z)[0]


def _may_reach(values: Floats, target: Bounds) -> bool:
    """Whether the target lies outside the values seen, yet not by many times their range."""
    known = values[~np.isnan(values)]
    if not known.size:
        return False
    span = Bounds.over(known)
    return 0 < span.gap(target) < (_REACH * (span.high - span.low) if known.size == values.size else np.inf)
