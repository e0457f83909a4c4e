"""The likelihood when each observation has parameters of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lawsmith.fitting.objective.laws import Jet, Law, ParametricFamily
from lawsmith.fitting.objective.links import Links
from lawsmith.fitting.objective.terms import log_probability
from lawsmith.fitting.regression.barriers import barrier
from lawsmith.fitting.samples import Floats, Indices, Mask, Sample

# Points in one call that holds a Hessian for each of them.
_BLOCK = 8192


def contributions(law: Law, sample: Sample, params: Sequence[Floats], order: int) -> Jet:
    """Each observation's log-likelihood (B, n), with its derivatives (k, B, n) and (k, k, B, n).

    A parameter has the shape (B, n), or (B, 1) if it is common to all.
    """
    if sample.complete:
        return tuple(law.derivatives("logpdf", sample.lower, *params, order=order))
    shape = max(map(len, params)), sample.n
    total = tuple(np.zeros((*[len(params)] * degree, *shape)) for degree in range(order + 1))

    def add(kind: str, chosen: Mask, x: Floats, sign: float = 1.0) -> None:
        if chosen.any():
            own = [p if p.shape[1] == 1 else p[:, chosen] for p in params]
            if kind == "interval":
                ends = (np.tile(end[chosen], (shape[0], 1)) for end in (x, sample.upper))
                jet = log_probability(law, next(ends), next(ends), own, order)
            else:
                jet = law.derivatives(kind, x[chosen], *own, order=order)
            for whole, part in zip(total, jet, strict=True):
                whole[..., chosen] += sign * part

    lower, left = sample.lower, sample.is_left
    if sample.entry is not None:
        lower, left = np.where(left, sample.entry, lower), left & ~sample.is_truncated
        add("logsf", sample.is_truncated, sample.entry, -1.0)
    add("logpdf", sample.is_exact, lower)
    add("logsf", sample.is_right, lower)
    add("logcdf", left, sample.upper)
    add("interval", ~(sample.is_exact | sample.is_right | left), lower)
    return total


@dataclass(frozen=True)
class Link:
    """The identity for a real parameter, since its coefficients are reported; else as in `Links`."""

    low: float
    high: float

    @property
    def is_identity(self) -> bool:
        return self.low == -np.inf and self.high == np.inf

    @cached_property
    def links(self) -> Links:
        return Links(np.array([self.low]), np.array([self.high]))

    def forward(self, eta: Floats) -> tuple[Floats, Floats, Floats]:
        if self.is_identity:
            return eta, np.ones_like(eta), np.zeros_like(eta)
        theta, slope, bend = self.links.forward(eta[..., None])
        return theta[..., 0], slope[..., 0], bend[..., 0]

    def inverse(self, theta: Floats) -> Floats:
        return theta if self.is_identity else self.links.inverse(theta[..., None])[..., 0]

    def spelled(self, name: str) -> str:
        above = name if self.low == 0 else f"{name} {'-+'[self.low < 0]} {abs(self.low):g}"
        below = f"-{name}" if self.high == 0 else f"{self.high:g} - {name}"
        if (self.low, self.high) == (0, 1):
            return f"logit({name})"
        if self.high == np.inf:
            return name if self.is_identity else f"log({above})"
        return f"-log({below})" if self.low == -np.inf else f"log({above}) - log({below})"


@dataclass(frozen=True, eq=False)
class Predictor:
    """A free parameter as `link(offset + basis @ z[place])`. A common one has a basis of shape (1, 1)."""

    link: Link
    offset: float
    basis: Floats
    place: slice

    def take(self, index: Indices) -> "Predictor":
        return self if self.basis.size == 1 else replace(self, basis=self.basis[index])


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Minus the log-likelihood in the search's coordinates, ready for `newton.minimise`."""

    family: ParametricFamily
    sample: Sample
    predictors: tuple[Predictor, ...]
    weights: Floats
    #: The weight of the barrier at the moving ends of the support.
    fence: float = 0.0

    def __call__(self, z: Floats, rows: Indices | None = None, order: int = 2) -> Jet:
        count, size = z.shape
        total = tuple(np.zeros((count, *[size] * degree)) for degree in range(order + 1))
        height = max(_BLOCK // self.sample.n, 1)
        with np.errstate(all="ignore"):
            for block in self._blocks:
                for top in range(0, count, height):
                    block._subtract(z[top : top + height], [whole[top : top + height] for whole in total])
        return total

    def value(self, z: Floats) -> Floats:
        value = self(z, order=0)[0]
        return np.where(np.isfinite(value), value, np.inf)

    def linked(self, z: Floats) -> list[tuple[Floats, Floats, Floats]]:
        return [p.link.forward(p.offset + z[:, p.place] @ p.basis.T) for p in self.predictors]

    def arguments(self, free: Sequence[Floats]) -> list[Floats]:
        """The free parameters with the fixed ones in their places."""
        given = dict(zip(self.family.names, free, strict=True))
        return [
            given[name] if name in given else np.full((len(free[0]), 1), self.family.fixed[name])
            for name in self.family.law.PARAMS
        ]

    def parameters(self, z: Floats) -> list[Floats]:
        return self.arguments([theta for theta, _, _ in self.linked(z)])

    def take(self, index: Indices, weights: Floats) -> "Likelihood":
        predictors = tuple(predictor.take(index) for predictor in self.predictors)
        return Likelihood(self.family, self.sample.take(index), predictors, weights, self.fence)

    @cached_property
    def _blocks(self) -> list["Likelihood"]:
        parts = np.array_split(np.arange(self.sample.n), -(-self.sample.n // _BLOCK))
        return [self.take(index, self.weights[index]) for index in parts]

    def _subtract(self, z: Floats, total: list[Floats]) -> None:
        thetas, slopes, bends = zip(*self.linked(z), strict=True)
        params, order = self.arguments(thetas), len(total) - 1
        jet = contributions(self.family.law, self.sample, params, order)
        if self.fence:
            extra = barrier(self.family, self.sample, params, order)
            jet = tuple(own + self.fence * more for own, more in zip(jet, extra, strict=True))
        total[0] -= jet[0] @ self.weights
        if len(total) == 1:
            return
        free, n = self.family.free, self.sample.n
        bases = [np.broadcast_to(p.basis, (n, p.basis.shape[1])) for p in self.predictors]
        for a, first in enumerate(self.predictors):
            score = jet[1][free[a]] * self.weights
            total[1][:, first.place] -= (score * slopes[a]) @ bases[a]
            for b, second in enumerate(self.predictors[: a + 1]):
                curvature = jet[2][free[a], free[b]] * slopes[a] * slopes[b] * self.weights
                if a == b:
                    curvature += score * bends[a]
                part = (bases[a].T * curvature[:, None, :]) @ bases[b]
                total[2][:, first.place, second.place] -= part
                if a != b:
                    total[2][:, second.place, first.place] -= np.swapaxes(part, 1, 2)
