"""Hamiltonian Monte Carlo with many chains in step, for G posteriors at once.

The posteriors of generated families are curved and have several modes, which no single mass matrix suits.
So warm-up fits a mixture to the posterior, and each iteration makes two exact moves with it:

    a trajectory    draws a component by its share r(z) of the mixture, and follows the posterior times r,
                    with that component's scale as the inverse mass
    a jump          proposes a draw from the whole mixture, and takes it by the Metropolis-Hastings rule

Nothing is adapted while the draws that are kept are made.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lawsmith.fitting.inference.bayes.convergence import mixing
from lawsmith.fitting.inference.bayes.mixtures import StudentMixture, floored, pick
from lawsmith.fitting.objective.laws import Jet
from lawsmith.fitting.samples import Floats, Indices, Mask
from lawsmith.fitting.search.newton import Descent

Progress = Callable[[int, int], object]
Target = Callable[[Floats, Indices, int], Jet]
"""Minus the log posterior, to an order, at points (B, k), each of the posterior with the given number."""

#: A trajectory is about a quarter of a normal law's period, in at most so many steps, each this much varied.
_LENGTH, _MOST_STEPS, _JITTER = 1.7, 8, (0.5, 1.3)
_ACCEPTANCE = 0.8
#: The share of jumps that come from wider components, and how much wider those are.
_WIDE_SHARE, _WIDER = 0.1, 2.5
#: The iterations of each round of warm-up, with so many chains or more. It ends once jumps do this well.
_WINDOWS, _ENOUGH_CHAINS, _GOOD_JUMPS = (15, 25, 50, 100), 16, 0.65
#: A mixture has at most so many components, and so many draws for each entry of each one's scale matrix.
_MOST_COMPONENTS, _DRAWS_AN_ENTRY = 12, 8
#: Modes are kept if they have this log share of the best one's mass. No curvature counts as below the second.
_MOST_MODES, _LEAST_MASS, _LEAST_CURVATURE = 6, -12.0, 0.25
#: Chains start at the best of so many candidates each. Jumps are proposed for so many iterations at once.
_CANDIDATES, _BLOCK = 8, 25
#: A run of no given length starts at this, and is doubled until it has mixed, at most so often.
_FIRST_RUN, _DOUBLINGS = 200, 4


@dataclass(frozen=True)
class Standard:
    """What a run must reach."""

    rhat: float
    ess: float
    ess_tail: float

    def met(self, draws: Floats) -> Mask:
        found = mixing(draws)
        return np.asarray(
            (found.rhat <= self.rhat) & (found.ess >= self.ess) & (found.ess_tail >= self.ess_tail)
        )


def sampled(
    target: Target,
    modes: Descent,
    groups: int,
    chains: int,
    draws: int | None,
    standard: Standard,
    rng: np.random.Generator,
    report: Progress = lambda done, total: None,
) -> list[Floats | None]:
    """Each posterior's draws (chains, draws, k); None for one that is 0 wherever it was tried.

    `modes` holds the same number of rows for each posterior. With no number of `draws`, a run that misses the
    standard counts as warm-up, and one of twice the length follows.
    """
    found: list[Floats | None] = [None] * groups
    alive = np.flatnonzero(np.isfinite(modes.value).reshape(groups, -1).any(axis=1))
    if not alive.size:
        return found
    with np.errstate(all="ignore"):
        state = _Chains(target, alive, _at_modes(modes, groups, alive), chains, rng, report)
        for window in _WINDOWS:
            run = state.run(window * max(round((_ENOUGH_CHAINS / chains) ** 0.5), 1), adapt=True)
            good = np.quantile(state.jumped, 0.2) > _GOOD_JUMPS
            state.learn(run, grow=not good)
            if good:
                break
        for doubling in range(_DOUBLINGS + 1):
            run = state.run(draws or _FIRST_RUN * 2**doubling, adapt=False)
            for group, own in zip(state.groups, run, strict=True):
                found[group] = own
            if draws or doubling == _DOUBLINGS:
                break
            if not (unmixed := np.flatnonzero(~standard.met(np.moveaxis(run, 3, 1)).all(axis=1))).size:
                break
            state.keep(unmixed)
            state.learn(run[unmixed], grow=True)
            state.run(_WINDOWS[1], adapt=True)
    return found


def _at_modes(modes: Descent, groups: int, alive: Indices) -> StudentMixture:
    """Laplace's approximation at each distinct mode. A posterior that has fewer repeats its own."""
    k = modes.z.shape[1]
    curvature, axes = np.linalg.eigh(np.where(np.isfinite(modes.value)[:, None, None], modes.hessian, 0.0))
    curvature = np.maximum(
        np.abs(curvature), np.maximum(_LEAST_CURVATURE, 1e-11 * np.abs(curvature).max(1)[:, None])
    )
    log_mass = -modes.value - np.log(curvature).sum(axis=1) / 2
    kept = []
    for rows in np.arange(len(modes)).reshape(groups, -1)[alive]:
        distinct: list[int] = []
        for row in rows[np.argsort(-log_mass[rows], kind="stable")]:
            gaps = (((modes.z[row] - modes.z[i]) @ axes[i]) ** 2 @ curvature[i] for i in distinct)
            if log_mass[row] > log_mass[rows].max() + _LEAST_MASS and all(gap > k for gap in gaps):
                distinct.append(row)
        kept.append(distinct[:_MOST_MODES])
    chosen = np.array([np.resize(rows, max(map(len, kept))) for rows in kept])
    roots = np.linalg.cholesky(
        (axes[chosen] / curvature[chosen][..., None, :]) @ np.swapaxes(axes[chosen], 2, 3)
    )
    return StudentMixture(floored(np.exp(log_mass[chosen] - log_mass[chosen[:, :1]])), modes.z[chosen], roots)


class _Chains:
    """Points (G, C, k), with minus the log posterior and its gradient there."""

    def __init__(
        self,
        target: Target,
        groups: Indices,
        mixture: StudentMixture,
        chains: int,
        rng: np.random.Generator,
        report: Progress,
    ) -> None:
        self.target, self.groups, self.mixture, self.rng, self.report = target, groups, mixture, rng, report
        self.step, self.jumped = np.full(len(groups), 0.7), np.zeros(len(groups))
        wide = mixture.widened(0.5, _WIDER)
        # The modes are among the candidates, so that every chain has a possible start.
        drawn = wide.draw(_CANDIDATES * chains, rng)
        z = np.hstack([drawn, np.repeat(mixture.means[:, :1], chains, axis=1)])
        value, gradient = self._evaluated(z)
        merit = (-value - wide.logpdf(z)) / 2 + rng.gumbel(size=value.shape)
        merit[:, drawn.shape[1] :] = -np.finfo(float).max
        best = np.arange(len(groups))[:, None], np.argsort(-merit, axis=1, kind="stable")[:, :chains]
        self.z, self.value, self.gradient = z[best], value[best], gradient[best]

    def keep(self, wanted: Indices) -> None:
        self.groups, self.mixture, self.step = (
            self.groups[wanted],
            self.mixture.take(wanted),
            self.step[wanted],
        )
        self.z, self.value, self.gradient = self.z[wanted], self.value[wanted], self.gradient[wanted]

    def learn(self, run: Floats, grow: bool) -> None:
        groups, chains, length, k = run.shape
        z = run[:, :, length // 5 :: 1 + chains * length // 10_000].reshape(groups, -1, k)
        size = self.mixture.size
        room = (
            min(_MOST_COMPONENTS, z.shape[1] // (_DRAWS_AN_ENTRY * k * (k + 1) // 2), 3 * size) if grow else 0
        )
        self.mixture = self.mixture.refitted(z)
        while self.mixture.size < room:
            self.mixture = self.mixture.split(min(self.mixture.size, room - self.mixture.size)).refitted(z)

    def run(self, iterations: int, adapt: bool) -> Floats:
        groups, chains, k = self.z.shape
        draws, wide = np.empty((groups, chains, iterations, k)), self.mixture.widened(_WIDE_SHARE, _WIDER)
        self.jumped = np.zeros(groups)
        for first in range(0, iterations, _BLOCK):
            self.report(first, iterations)
            count = min(_BLOCK, iterations - first)
            z = wide.draw(count * chains, self.rng)
            value, gradient = self._evaluated(z)
            merit = -value - wide.logpdf(z)
            for i in range(count):
                accepted = self._trajectory()
                if adapt:
                    self.step *= np.exp((accepted - _ACCEPTANCE) * 3 / (first + i + 2) ** 0.5)
                    self.step = np.clip(self.step, _LENGTH / _MOST_STEPS / 20, _LENGTH)
                own = np.s_[:, i * chains : (i + 1) * chains]
                gain = merit[own] + self.value + wide.logpdf(self.z)
                self.jumped += self._move(gain, z[own], value[own], gradient[own]) / iterations
                draws[:, :, first + i] = self.z
        return draws

    def _trajectory(self) -> Floats:
        mixture, z, shape = self.mixture, self.z, self.value.shape
        steps = min(int(np.ceil(_LENGTH / np.median(self.step))), _MOST_STEPS)
        step = (np.minimum(self.step, _LENGTH / steps)[:, None] * self.rng.uniform(*_JITTER, shape))[
            ..., None
        ]
        if several := mixture.size > 1:
            component = pick(mixture.shares(z), self.rng.random(shape))
            root = mixture.roots[np.arange(len(z))[:, None], component]
        else:
            root = mixture.roots

        def potential(z: Floats, value: Floats, gradient: Floats) -> tuple[Floats, Floats]:
            if not several:
                return value, gradient @ root[:, 0]
            share, slope = mixture.log_share(z, component)
            return value - share, ((gradient - slope)[..., None, :] @ root)[..., 0, :]

        momentum = self.rng.standard_normal(z.shape)
        height, force = potential(z, self.value, self.gradient)
        energy = height + (momentum**2).sum(axis=2) / 2
        for taken in range(steps):
            momentum = momentum - (step if taken else step / 2) * force
            z = z + step * (root @ momentum[..., None])[..., 0]
            value, gradient = self._evaluated(z)
            height, force = potential(z, value, gradient)
            if (lost := ~(height < np.inf)).any():
                # These are rejected. Their further steps would only meet slow formulas.
                energy, step = np.where(lost, -np.inf, energy), np.where(lost[..., None], 0.0, step)
                z, force = np.where(lost[..., None], self.z, z), np.where(lost[..., None], 0.0, force)
        momentum = momentum - step / 2 * force
        return self._move(energy - height - (momentum**2).sum(axis=2) / 2, z, value, gradient)

    def _move(self, gain: Floats, z: Floats, value: Floats, gradient: Floats) -> Floats:
        """Metropolis's rule. Returns each posterior's share of chains that moved."""
        moves = np.log(self.rng.random(gain.shape)) < gain
        self.z[moves], self.value[moves], self.gradient[moves] = z[moves], value[moves], gradient[moves]
        return np.asarray(moves.mean(axis=1))

    def _evaluated(self, z: Floats) -> tuple[Floats, Floats]:
        value, gradient = self.target(z.reshape(-1, z.shape[2]), np.repeat(self.groups, z.shape[1]), 1)
        value = np.where(np.isfinite(value + gradient.sum(axis=1)), value, np.inf)
        return value.reshape(z.shape[:2]), gradient.reshape(z.shape)
