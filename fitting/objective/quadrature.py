"""Integrals of a law's tails, for a batch of parameter rows: what means and moments are made of.

E h(X) is h(a), plus the integral of h' S above a, less that of h' F below it. The panels end at the law's own
quantiles, so they follow it to any scale, and a heavy tail is followed until it is a power.
"""

from dataclasses import dataclass

import numpy as np

from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.samples import Floats

#: At the ends of the panels, minus the log of the tail's probability, relative to that at the start.
_DEPTHS = np.array(
    [1e-8, 1e-5, 1e-3, 0.02, 0.1, 0.3, 0.6, 1, 1.6, 2.5, 4, 6, 9, 13, 19, 28, 42, 64, 128, 256]
)
#: So many of the depths serve a light tail, whose last panel is within this ratio: it falls faster than
#: the power 20.
_NEAR, _LIGHT = 17, 2.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
#: So many values of a discrete law are summed, from where its tail starts to fall. The rest is integrated.
_MOST_SUMMED = 4000
#: A shared grid reaches so many times as far as its middle row needs, and must be right to this share.
_WIDER, _SOUND = 4, 1e-7
#: A power within this of the one at which an integral diverges is taken to be that power.
_CRITICAL = 1e-6


@dataclass(frozen=True, eq=False)
class TailNodes:
    """Points (B, m) on one side of a start, at which to take `kind`: logsf above it, or logcdf below it."""

    kind: str
    x: Floats
    #: Of each point from the start, and the length that it stands for.
    distance: Floats
    weights: Floats
    #: The distances (B, 2) of the last two quantiles, and the log probabilities beyond them.
    far: Floats
    log_beyond: Floats

    def rest(self, power: int) -> Floats:
        """What the nodes leave out of E distance**power; inf if that diverges."""
        with np.errstate(all="ignore"):
            index = -np.diff(self.log_beyond)[:, 0] / np.diff(np.log(self.far))[:, 0]
            last = power * np.exp(power * np.log(self.far[:, 1]) + self.log_beyond[:, 1]) / (index - power)
        diverges = (self.far[:, 1] == np.inf) | (index < power + _CRITICAL)
        return np.where(
            self.far[:, 1] <= self.far[:, 0],
            np.where(self.far[:, 1] < np.inf, 0, np.inf),
            np.where(diverges, np.inf, last),
        )

    def integral(self, tail: Floats, power: int = 1) -> Floats:
        """E of distance**power over this side, (B,), from the tail's probability at `x`."""
        with np.errstate(all="ignore"):
            parts = np.where(tail > 0, self.weights * power * self.distance ** (power - 1) * tail, tail)
            rest = self.rest(power)
            return np.where(rest == np.inf, np.inf, parts.sum(axis=1) + rest)


def tail_nodes(
    law: Law, params: list[Floats], start: Floats, above: bool, limit: Floats | float = np.inf
) -> TailNodes:
    """`params` and `start` are columns (B, 1). The nodes go no farther than `limit` from the start."""
    kind, inverse, sign = ("logsf", law.isf, 1) if above else ("logcdf", law.ppf, -1)
    with np.errstate(all="ignore"):
        log_beyond = getattr(law, kind)(start, *params) - _DEPTHS
        levels = np.exp(log_beyond)
        near = sign * (inverse(levels[:, :_NEAR], *params) - start)
        edges = np.pad(near, ((0, 0), (0, len(_DEPTHS) - _NEAR)), mode="edge")
        # The farthest quantiles are slow to find, and only a heavy tail needs them.
        if (heavy := near[:, -1] > _LIGHT * near[:, -2]).any():
            farther = inverse(levels[heavy, _NEAR:], *(each[heavy] for each in params))
            edges[heavy, _NEAR:] = sign * (farther - start[heavy])
        edges = np.clip(edges, 0, limit)
        # A tail that is empty, or beyond floating point, has no quantiles, and adds nothing.
        edges = np.where(levels == 0, 0.0, edges)
        far, edges = edges[:, -2:], np.where(edges == np.inf, 0.0, edges)
        edges = np.maximum.accumulate(edges, axis=1)
        if is_discrete(law):
            distance, weights = _summed(edges)
        else:
            distance, weights = _panels(np.pad(edges, ((0, 0), (1, 0))))
        x = start + sign * distance
    return TailNodes(kind, np.floor(x) if is_discrete(law) else x, distance, weights, far, log_beyond[:, -2:])


def by_density(law: Law, params: list[Floats], start: float, above: bool, power: int) -> Floats:
    """E distance**power over one side of `start`, (B,), on one grid for rows that are much alike.

    A density is far cheaper than a tail that must itself be integrated or summed. The result is nan for a
    row whose probability the grid does not reproduce, or that has weight at the grid's end.
    """
    sign, middle = 1 if above else -1, np.argsort(params[0][:, 0])[[len(params[0]) // 2]]
    with np.errstate(all="ignore"):
        nodes = tail_nodes(law, [each[middle] for each in params], np.full((1, 1), start), above)
        if not np.isfinite(reach := nodes.distance.max()):
            return np.full(len(params[0]), np.nan)
        if is_discrete(law):
            distance = np.arange(above, min(_WIDER * reach, _MOST_SUMMED) + 2, dtype=float)[None]
            weights = np.ones_like(distance)
        else:
            distance, weights = _panels(
                np.r_[0, np.unique(nodes.distance), reach * np.geomspace(1.02, _WIDER, 20)][None]
            )
        mass = law.pdf(start + sign * distance, *params) * weights
        parts, expected = mass * distance**power, (law.sf if above else law.cdf)(start, *params)[:, 0]
        total = parts.sum(axis=1)
        sound = (abs(mass.sum(axis=1) - expected) <= _SOUND * expected) & (parts[:, -1] <= _SOUND**2 * total)
    return np.where(sound, total, np.nan)


def _panels(edges: Floats) -> tuple[Floats, Floats]:
    """Gauss-Legendre in the log of the distance, or in the distance itself for a panel that starts at 0."""
    low, high, share = edges[:, :-1, None], edges[:, 1:, None], (1 + _NODES) / 2
    span = np.log(high / low)
    distance = np.where(low > 0, low * np.exp(span * share), high * share)
    weights = np.where(low > 0, distance * span, high) * _WEIGHTS / 2
    return distance.reshape(len(edges), -1), weights.reshape(len(edges), -1)


def _summed(edges: Floats) -> tuple[Floats, Floats]:
    """The tail is a step function, and hardly falls before the first edge."""
    level = edges[:, :1]
    needed = np.nan_to_num(edges[:, _NEAR - 1] - level[:, 0]).max()
    ends = np.minimum(level + np.arange(min(needed, _MOST_SUMMED) + 1), edges[:, -1:])
    steps = np.diff(ends, prepend=0.0)
    distance, weights = _panels(np.maximum(np.pad(edges, ((0, 0), (1, 0))), ends[:, -1:]))
    return np.hstack([ends - steps / 2, distance]), np.hstack([steps, weights])
