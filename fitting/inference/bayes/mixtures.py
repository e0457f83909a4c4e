"""Mixtures of Student laws that approximate posteriors: one for each of G posteriors, all of K components.

The sampler is exact whatever they are. A better one only makes it faster.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lawsmith.fitting.samples import Floats, Indices, Mask

#: The degrees of freedom. Tails heavier than the posterior's keep a chain from sticking in them.
_FREEDOM = 6.0
#: No component's weight falls below this share of an even one, so a lesser mode is still visited.
_LEAST_SHARE = 0.1
_EM_STEPS = 6
#: A component's earlier shape counts as so many draws for each dimension.
_MEMORY = 2


@dataclass(frozen=True, eq=False)
class StudentMixture:
    #: (G, K), (G, K, k), and the Cholesky factors (G, K, k, k) of the scale matrices.
    weights: Floats
    means: Floats
    roots: Floats

    @property
    def size(self) -> int:
        return int(self.weights.shape[1])

    def take(self, groups: Indices | Mask) -> "StudentMixture":
        return StudentMixture(self.weights[groups], self.means[groups], self.roots[groups])

    def widened(self, share: float, factor: float) -> "StudentMixture":
        """With a wider copy of each component, which has this share of its weight."""
        weights = np.hstack([(1 - share) * self.weights, share * self.weights])
        return StudentMixture(
            weights, np.hstack([self.means] * 2), np.hstack([self.roots, factor * self.roots])
        )

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """(G, count, k)."""
        groups, _, k = self.means.shape
        chosen = np.arange(groups)[:, None], pick(self.weights[..., None], rng.random((groups, count)))
        noise = rng.standard_normal((groups, count, k))
        noise /= np.sqrt(rng.chisquare(_FREEDOM, (groups, count, 1)) / _FREEDOM)
        return np.asarray(self.means[chosen] + (self.roots[chosen] @ noise[..., None])[..., 0])

    def logpdf(self, z: Floats) -> Floats:
        """At points (G, N, k), without a constant."""
        return _normalised(self._parts(z)[0])[1]

    def shares(self, z: Floats) -> Floats:
        """Of each component in the density, (G, K, N)."""
        return _normalised(self._parts(z)[0])[0]

    def log_share(self, z: Floats, component: Indices) -> tuple[Floats, Floats]:
        """Of one component (G, N) at each point, with its gradient."""
        parts, white, squares = self._parts(z)
        shares, total = _normalised(parts)
        own = np.arange(self.size)[:, None] == component[:, None]
        pulls = (shares - own) * (_FREEDOM + z.shape[-1]) / (_FREEDOM + squares)
        return (parts * own).sum(axis=1) - total, ((pulls[..., None] * white) @ self._inverses).sum(axis=1)

    def refitted(self, z: Floats) -> "StudentMixture":
        """After some steps of the EM algorithm for normal components, on draws (G, N, k)."""
        mixture, (_, count, k) = self, z.shape
        earlier, memory = self.roots @ np.swapaxes(self.roots, 2, 3), _MEMORY * k
        for _ in range(_EM_STEPS if self.size > 1 else 1):
            shares = _normalised(mixture._log_heights[..., None] - mixture._parts(z)[2] / 2)[0]
            totals = shares.sum(axis=2)
            means = (shares @ z + self.means) / (totals[..., None] + 1)
            gaps = z[:, None] - means[:, :, None]
            scatter = np.swapaxes(gaps * shares[..., None], 2, 3) @ gaps + memory * earlier
            scatter *= (1 + 1e-12 * np.eye(k)) / (totals[..., None, None] + memory)
            mixture = StudentMixture(floored(totals / count), means, np.linalg.cholesky(scatter))
        return mixture

    def split(self, count: int) -> "StudentMixture":
        """With the `count` heaviest components each cut in two across its longest axis."""
        heaviest = np.arange(len(self.weights))[:, None], np.argsort(-self.weights, axis=1)[:, :count]
        axes, lengths, _ = np.linalg.svd(self.roots[heaviest])
        offset = 0.8 * axes[..., 0] * lengths[..., :1]
        lengths[..., 0] *= 0.6  # which, with the offset, keeps the variance
        halves = axes * lengths[..., None, :]
        halves = np.linalg.cholesky(halves @ np.swapaxes(halves, 2, 3) * (1 + 1e-12 * np.eye(axes.shape[-1])))
        weights, means, roots = self.weights.copy(), self.means.copy(), self.roots.copy()
        weights[heaviest], means[heaviest], roots[heaviest] = (
            weights[heaviest] / 2,
            means[heaviest] + offset,
            halves,
        )
        others = weights[heaviest], means[heaviest] - 2 * offset, halves
        return StudentMixture(*map(np.hstack, zip((weights, means, roots), others, strict=True)))

    @cached_property
    def _inverses(self) -> Floats:
        return np.asarray(np.linalg.inv(self.roots))

    @cached_property
    def _log_heights(self) -> Floats:
        return np.asarray(np.log(self.weights) - np.log(np.einsum("gcii->gci", self.roots)).sum(axis=2))

    def _parts(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        """Each weighted component's log density (G, K, N), the whitened points and their squared lengths."""
        white = (z[:, None] - self.means[:, :, None]) @ np.swapaxes(self._inverses, 2, 3)
        squares = np.einsum("gcni,gcni->gcn", white, white)
        falls = (_FREEDOM + z.shape[-1]) / 2 * np.log1p(squares / _FREEDOM)
        return self._log_heights[..., None] - falls, white, squares


def floored(weights: Floats) -> Floats:
    raised = np.maximum(weights / weights.sum(axis=1, keepdims=True), _LEAST_SHARE / weights.shape[1])
    return np.asarray(raised / raised.sum(axis=1, keepdims=True))


def pick(shares: Floats, uniform: Floats) -> Indices:
    """A component (G, N) for each uniform number, by the shares (G, K, N) or (G, K, 1)."""
    return np.asarray((np.cumsum(shares[:, :-1], axis=1) < uniform[:, None]).sum(axis=1))


def _normalised(logs: Floats) -> tuple[Floats, Floats]:
    top = logs.max(axis=1, keepdims=True)
    parts = np.exp(logs - top)
    total = parts.sum(axis=1, keepdims=True)
    return parts / total, (top + np.log(total))[:, 0]
