"""The methods of moments and of L-moments, as a distance that is 0 where the equations are solved."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import Legendre

from lawsmith.common.errors import DataError
from lawsmith.common.generated_modules import is_discrete
from lawsmith.fitting.objective.laws import Jet, Law, columns
from lawsmith.fitting.objective.quadrature import tail_nodes
from lawsmith.fitting.objective.terms import Term
from lawsmith.fitting.samples import Floats, Indices

#: Parameter rows in one call, each with some hundred nodes.
_ROWS = 64
#: The equations count as solved where the distance, which is n / 2 times a sum of squares, is below this.
SOLVED = 1e-5


@dataclass(frozen=True, eq=False, kw_only=True)
class MomentTerm(Term):
    """Matches the first moments or L-moments of (X - centre) / spread. Arrays have a row for each sample."""

    linear: bool
    centre: Floats
    spread: Floats
    targets: Floats

    @classmethod
    def of(cls, x: Floats, count: int, linear: bool) -> "MomentTerm":
        """`x` is sorted along its last axis."""
        rows = np.atleast_2d(x)
        centre, spread = rows.mean(axis=1, keepdims=True), rows.std(axis=1, keepdims=True)
        if x.ndim == 1 and count > 1 and x[0] == x[-1]:
            raise DataError("the values are all the same, so their moments determine no spread")
        spread = np.where(spread > 0, spread, 1.0)
        y = (rows - centre) / spread
        targets = y @ _rank_weights(y.shape[1], count) if linear else _powers(y, count).mean(axis=1)
        return cls("moments", x, linear=linear, centre=centre, spread=spread, targets=targets)

    def thinned(self, size: int, whole: bool = False) -> "MomentTerm":
        return self

    def __call__(self, law: Law, theta: Floats, rows: Indices, order: int) -> Jet:
        """The Hessian is Gauss and Newton's, which is exact at a solution."""
        gaps, slopes = self._gaps(law, theta, rows, min(order, 1))
        value = self.size / 2 * (gaps**2).sum(axis=1)
        gradient = self.size * np.einsum("br,brk->bk", gaps, slopes)
        return (value, gradient, self.size * np.swapaxes(slopes, 1, 2) @ slopes)[: order + 1]

    def variability(self, law: Law, theta: Floats, rows: Indices) -> Floats:
        """The covariance (B, k, k) of the gradient, from each observation's influence on the targets."""
        rows = self._own(rows)
        y, count = (
            (np.atleast_2d(self.x)[rows] - self.centre[rows]) / self.spread[rows],
            self.targets.shape[1],
        )
        if self.linear:
            levels = np.arange(1, self.size) / self.size
            steps = np.diff(y)[..., None] * np.stack([_legendre(r)(levels) for r in range(count)], axis=-1)
            influence = np.cumsum(np.pad(steps, ((0, 0), (1, 0), (0, 0))), axis=1)
        else:
            influence = _powers(y, count) / self._scales[rows, None]
        pulls = (influence - influence.mean(axis=1, keepdims=True)) @ self._gaps(law, theta, rows, 1)[1]
        return np.asarray(np.swapaxes(pulls, 1, 2) @ pulls)

    @property
    def _scales(self) -> Floats:
        return np.ones_like(self.targets) if self.linear else np.maximum(np.abs(self.targets), 1.0)

    def _own(self, rows: Indices) -> Indices:
        return rows if self.x.ndim == 2 else np.zeros_like(rows)

    def _gaps(self, law: Law, theta: Floats, rows: Indices, order: int) -> tuple[Floats, Floats]:
        """(B, r) and their gradients (B, r, k). Far from the targets they grow only as logarithms."""
        rows = self._own(rows)
        blocks = [np.s_[top : top + _ROWS] for top in range(0, max(len(theta), 1), _ROWS)]
        found = [self._moments(law, theta[block], rows[block], order) for block in blocks]
        moments, slopes = map(np.concatenate, zip(*found, strict=True))
        gaps = (moments - self.targets[rows]) / self._scales[rows]
        return np.arcsinh(gaps), slopes / (self._scales[rows] * np.hypot(1, gaps))[..., None]

    def _moments(self, law: Law, theta: Floats, rows: Indices, order: int) -> tuple[Floats, Floats]:
        params, count, spread = columns(theta), self.targets.shape[1], self.spread[rows]
        moments, slopes = np.zeros((len(theta), count)), np.zeros((len(theta), count, theta.shape[1]))
        if not len(theta):
            return moments, slopes
        median = np.broadcast_to(law.ppf(0.5, *params), spread.shape)
        middle = (median - self.centre[rows]) / spread
        moments += middle * (np.arange(count) == 0) if self.linear else _powers(middle, count)[:, 0]
        for sign in (1, -1):
            nodes = tail_nodes(law, params, median, above=sign > 0)
            log_tail, *scores = law.derivatives(nodes.kind, nodes.x, *params, order=order)
            tail, lengths = np.exp(log_tail)[..., None], nodes.weights[..., None] / spread[..., None]
            if self.linear:
                kernels = [sign ** (r + 1) * (-1) ** r * _legendre(r) for r in range(count)]
                rates = np.concatenate([kernel(tail) for kernel in kernels], axis=-1)
                parts = np.concatenate([kernel.integ()(tail) for kernel in kernels], axis=-1)
            else:
                rates = sign * _power_rates(
                    middle + sign * nodes.distance / spread, count, is_discrete(law), spread
                )
                parts = rates * tail
            moments += np.where(tail > 0, lengths * parts, tail).sum(axis=1)
            for r in range(count):
                power = 1 if self.linear else r + 1
                rest = nodes.rest(power) / spread[:, 0] ** power
                moments[:, r] += sign ** (r + 1) * rest
            if scores:
                pulls = np.where(tail > 0, lengths * rates * tail, 0.0)
                slopes += np.einsum("bmr,kbm->brk", pulls, np.where(tail[..., 0] > 0, scores[0], 0.0))
        return moments, slopes


def _powers(y: Floats, count: int) -> Floats:
    return np.asarray(y[..., None] ** np.arange(1, count + 1))


def _power_rates(y: Floats, count: int, whole: bool, spread: Floats) -> Floats:
    """The derivatives of the powers or, between whole numbers, their differences."""
    if whole:
        rise = _powers(y + 0.5 / spread, count) - _powers(y - 0.5 / spread, count)
        return np.asarray(rise * spread[..., None])
    return np.asarray(np.arange(1, count + 1) * y[..., None] ** np.arange(count))


@cache
def _legendre(degree: int) -> np.polynomial.Polynomial:
    """Shifted to (0, 1), in plain powers."""
    return Legendre.basis(degree, domain=(0, 1)).convert(kind=np.polynomial.Polynomial)


def _rank_weights(n: int, count: int) -> Floats:
    """Of the order statistics in each unbiased sample L-moment, (n, count) (Hosking, 1990)."""
    shares = np.cumprod([np.ones(n), *((np.arange(n) - j) / (n - 1 - j) for j in range(count - 1))], axis=0)
    return np.column_stack([_legendre(r).coef @ shares[: r + 1] / n for r in range(count)])
