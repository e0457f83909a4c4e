"""The design matrix of a regression: from the search's coordinates to each unit's parameters, and back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lawsmith.fitting.objective.laws import DEGENERATE, Jet, ParametricFamily, spread
from lawsmith.fitting.objective.links import FARTHEST, Link
from lawsmith.fitting.objective.terms import BLOCK, Term
from lawsmith.fitting.samples import Floats, Indices, Mask

#: The identity link cannot overflow, so a real parameter's coefficients may go this much farther.
_REAL_REACH = 1e6
#: Redundancy is probed on this many units a coefficient, and moves any coefficient above this share.
_PROBES, _MOVES = 20, 1e-6
#: The most entries of a design matrix that are held with their zeros.
_MOST_HELD = 10_000_000


@dataclass(frozen=True, eq=False)
class Basis:
    """The whitened columns, `matrix @ whiten`. A large one stays sparse, and is formed by blocks."""

    matrix: Any
    #: None if `matrix` is the product already.
    whiten: Floats | None = None

    @classmethod
    def of(cls, sparse: Any, whiten: Floats) -> "Basis":
        return cls(sparse @ whiten) if np.prod(sparse.shape) <= _MOST_HELD else cls(sparse, whiten)

    def __len__(self) -> int:
        return int(self.matrix.shape[0])

    def __getitem__(self, index: Any) -> "Basis":
        return Basis(self.matrix[index], self.whiten)

    @cached_property
    def columns(self) -> Floats:
        return np.asarray(self.matrix if self.whiten is None else self.matrix @ self.whiten)

    def times(self, z: Floats) -> Floats:
        """The linear predictors (B, n) of the coefficients (B, p)."""
        return np.asarray(z @ self.matrix.T if self.whiten is None else (self.matrix @ (self.whiten @ z.T)).T)


@dataclass(frozen=True, eq=False)
class Predictor:
    """A free parameter as `link(offset + unit * basis @ z[place])`. The first column is the intercept."""

    link: Link
    offset: float
    #: The size of a real parameter in the data's unit; 1 for any other.
    unit: float
    #: None for a parameter that is common to all units.
    basis: Basis | None
    place: slice

    def forward(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        """The parameter, (B, n) or (B, 1), with its derivatives in the linear predictor."""
        eta = z[:, self.place] if self.basis is None else self.basis.times(z[:, self.place])
        theta, slope, bend = self.link.forward(self.offset + self.unit * eta)
        return theta, self.unit * slope, bend

    def projected(self, score: Floats) -> Floats:
        """The gradient in its own coefficients, from each unit's (B, n) in the linear predictor."""
        return score.sum(axis=1, keepdims=True) if self.basis is None else score @ self.basis.columns


@dataclass(frozen=True, eq=False)
class DesignMatrix:
    """A predictor for each free parameter. The likelihood reads it by blocks of rows, through `rows`."""

    family: ParametricFamily
    predictors: tuple[Predictor, ...]
    #: Of the coefficients. A common parameter goes by its own name.
    names: tuple[str, ...]
    #: Coefficients on the scale of the links are `transform @ z`, plus the offsets.
    transform: Floats
    #: Turns z into coefficients of columns that run from 0 to 1, among which one that runs off stands out.
    ranging: Floats

    def rows(self, index: Any) -> "DesignMatrix":
        taken = (p if p.basis is None else replace(p, basis=p.basis[index]) for p in self.predictors)
        return replace(self, predictors=tuple(taken))

    def arguments(self, free: Sequence[Floats]) -> list[Floats]:
        """The free parameters with the fixed ones in their places."""
        given = {name: np.full((len(free[0]), 1), value) for name, value in self.family.fixed.items()}
        given |= dict(zip(self.family.names, free, strict=True))
        return [given[name] for name in self.family.law.PARAMS]

    def summed(self, terms: Iterable[Term], z: Floats, order: int) -> Jet:
        """The sum of the likelihood's terms at the points z (B, p), with its derivatives in z."""
        total = tuple(np.zeros((len(z), *[z.shape[1]] * degree)) for degree in range(order + 1))
        for term in terms:
            height = max(BLOCK // term.size, 1)
            for left in range(0, term.size, BLOCK):
                block = term.take(slice(left, left + BLOCK))
                design = self.rows(block.index)
                for top in range(0, len(z), height):
                    jet = design._loglik(block, z[top : top + height], order)
                    for whole, part in zip(total, jet, strict=True):
                        whole[top : top + height] -= part
        return total

    def _loglik(self, term: Term, z: Floats, order: int) -> Jet:
        thetas, slopes, bends = zip(*(p.forward(z) for p in self.predictors), strict=True)
        jet, weights = term.logliks(self.family.law, self.arguments(thetas), order), np.asarray(term.weights)
        if order == 0:
            return (jet[0] @ weights,)
        free, scores, curvatures = self.family.free, [], []
        if order == 1:
            parts = zip(jet[1][free], slopes, self.predictors, strict=True)
            return jet[0] @ weights, np.hstack([p.projected(g * slope * weights) for g, slope, p in parts])
        for a, j in enumerate(free):
            score, weighted = jet[1][j] * weights, slopes[a] * weights
            scores.append(score * slopes[a])
            curvatures.append([jet[2][j, free[b]] * weighted * slopes[b] for b in range(a + 1)])
            curvatures[a][a] += score * bends[a]
        return jet[0] @ weights, *self.projected(scores, curvatures)

    def projected(self, scores: Any, curvatures: Any) -> tuple[Floats, Floats]:
        """A sum's gradient and Hessian in z, from each unit's (B, n) in the linear predictors.

        Only `curvatures[a][b]` with b <= a is read.
        """
        (count, n), size = scores[0].shape, len(self.names)
        gradient, hessian = np.empty((count, size)), np.empty((count, size, size))
        bases = [np.ones((n, 1)) if p.basis is None else p.basis.columns for p in self.predictors]
        for a, first in enumerate(self.predictors):
            gradient[:, first.place] = first.projected(scores[a])
            for b, second in enumerate(self.predictors[: a + 1]):
                if first.basis is None or second.basis is None:  # one product then does for the batch
                    part = curvatures[a][b] @ bases[b if first.basis is None else a]
                    part = part.reshape(count, bases[a].shape[1], -1)
                else:
                    part = (bases[a].T * curvatures[a][b][:, None, :]) @ bases[b]
                hessian[:, first.place, second.place] = part
                hessian[:, second.place, first.place] = np.swapaxes(part, 1, 2)
        return gradient, hessian

    @cached_property
    def intercepts(self) -> Indices:
        return np.array([p.place.start for p in self.predictors])

    def level(self, free: Floats) -> Floats:
        """The points (B, p) at which the covariates have no effect and the parameters are `free` (B, k)."""
        z = np.zeros((len(free), len(self.names)))
        for p, values in zip(self.predictors, free.T, strict=True):
            z[:, p.place.start] = (p.link.inverse(values) - p.offset) / p.unit
        return z

    def values(self, z: Floats) -> Floats:
        """The coefficients and the common parameters, (B, p)."""
        return self._linked(z)[0]

    def jacobian(self, z: Floats) -> Floats:
        return np.asarray(self._linked(z)[1][:, :, None] * self.transform)

    def coordinates(self, values: Floats) -> Floats:
        """The inverse of `values`."""
        linear = values.copy()
        for p, j in zip(self.predictors, self.intercepts, strict=True):
            linear[:, j] = (p.link.inverse(values[:, j]) if p.basis is None else values[:, j]) - p.offset
        return np.asarray(linear @ np.linalg.inv(self.transform).T)

    def _linked(self, z: Floats) -> tuple[Floats, Floats]:
        values, slopes = z @ self.transform.T, np.ones_like(z)
        for p, j in zip(self.predictors, self.intercepts, strict=True):
            values[:, j] += p.offset
            if p.basis is None:
                values[:, j], slopes[:, j], _ = p.link.forward(values[:, j])
        return values, slopes

    def limits(self) -> tuple[Floats, Floats]:
        """The domains (2, p) of the estimates, and the box (2, p) in which z is searched."""
        domains, box = (np.tile([[-end], [end]], len(self.names)) for end in (np.inf, FARTHEST))
        for p in self.predictors:
            if p.basis is None:
                domains[:, p.place.start] = p.link.low, p.link.high
            if p.link.is_identity:
                box[:, p.place] *= _REAL_REACH
            else:
                box[:, p.place.start] = p.link.links.box()[:, 0] - p.offset
        return domains, box

    @cached_property
    def redundancy(self) -> tuple[int, Mask]:
        """How many directions leave every unit's law unchanged, and which coefficients move along them.

        A family's own redundancy may be lifted by covariates, or repeated for each of them.
        """
        family, size = self.family, len(self.names)
        if not family.redundancy[0]:
            return 0, np.zeros(size, dtype=bool)
        n = max(1 if p.basis is None else len(p.basis) for p in self.predictors)
        index = np.resize(
            np.arange(0, n, 1 + n * size // _MOST_HELD), max(min(n, _MOST_HELD // size), _PROBES * size)
        )
        probes = self.rows(index).predictors
        # Any generic point near the centre will do, with a quantile for each unit that is clear of the tails.
        z, levels = 0.2 * spread(3, size)[-1:] + 0.05, 0.02 + 0.96 * spread(len(index), 1)[:, 0]
        thetas, slopes, _ = zip(*(p.forward(z) for p in probes), strict=True)
        with np.errstate(all="ignore"):
            params = self.arguments(thetas)
            gradient = family.law.derivatives("logcdf", family.law.ppf(levels, *params), *params, order=1)[1]
        parts = zip(gradient[family.free], slopes, probes, strict=True)
        jacobian = np.hstack(
            [(g * slope).T * (1 if p.basis is None else p.basis.columns) for g, slope, p in parts]
        )
        _, singular, axes = np.linalg.svd(jacobian[np.isfinite(jacobian).all(axis=1)], full_matrices=False)
        idle = axes[singular < DEGENERATE * singular[0]]
        shares = np.abs(idle @ self.transform.T) / np.linalg.norm(self.transform, axis=1)
        return len(idle), np.asarray((shares > _MOVES).any(axis=0))
