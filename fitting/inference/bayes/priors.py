"""The prior of one value. Each kind gives its log density, and turns values to normal scores and back."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from lawsmith.common.generated_modules import HoldsModule
from lawsmith.fitting.objective.laws import Law, normal_scores
from lawsmith.fitting.objective.links import Link
from lawsmith.fitting.samples import Floats


def spelled_law(name: str, values: Mapping[str, float]) -> str:
    return f"{name}({', '.join(f'{key}={value:.6g}' for key, value in values.items())})"


@dataclass(frozen=True, eq=False)
class LawPrior(HoldsModule):
    """Any continuous law, with a value for each of its parameters, in order."""

    module: Law
    values: Mapping[str, float]
    #: In the user's own terms, which may be a rate where the module has a scale.
    text: str

    def __str__(self) -> str:
        return self.text

    @property
    def support(self) -> tuple[float, float]:
        low, high = self.module.support(*self.values.values())
        return float(low), float(high)

    def logpdf(self, x: Floats) -> Floats:
        return np.asarray(self.module.logpdf(x, *self.values.values()))

    def scores(self, x: Floats) -> Floats:
        below, above = (tail(x, *self.values.values()) for tail in (self.module.logcdf, self.module.logsf))
        return normal_scores(below, above)

    def at(self, scores: Floats) -> Floats:
        return np.asarray(self.module.ppf(ndtr(scores), *self.values.values()))


@dataclass(frozen=True)
class UniformPrior:
    low: float
    high: float

    def __str__(self) -> str:
        return spelled_law("uniform", {"low": self.low, "high": self.high})

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def logpdf(self, x: Floats) -> Floats:
        return np.where((x > self.low) & (x < self.high), -np.log(self.high - self.low), -np.inf)

    def scores(self, x: Floats) -> Floats:
        return np.asarray(ndtri((x - self.low) / (self.high - self.low)))

    def at(self, scores: Floats) -> Floats:
        return np.asarray(self.low + (self.high - self.low) * ndtr(scores))


@dataclass(frozen=True)
class NormalPrior:
    """Normal in the value itself or, if its domain has one end, in the log of its distance from that."""

    link: Link
    mu: float
    sigma: float

    def __str__(self) -> str:
        return spelled_law(
            "lognormal" if self.support == (0, np.inf) else "normal", {"mu": self.mu, "sigma": self.sigma}
        )

    @property
    def support(self) -> tuple[float, float]:
        return self.link.low, self.link.high

    def logpdf(self, x: Floats) -> Floats:
        """Without its constant."""
        eta, sign = self._linked(x)
        return np.asarray(-0.5 * ((eta - self.mu) / self.sigma) ** 2 - sign * eta)

    def scores(self, x: Floats) -> Floats:
        return (self._linked(x)[0] - self.mu) / self.sigma

    def at(self, scores: Floats) -> Floats:
        return self.link.forward(self.mu + self.sigma * scores)[0]

    def _linked(self, x: Floats) -> tuple[Floats, int]:
        if self.link.is_identity:
            return x, 0
        return (
            (np.log(x - self.link.low), 1) if self.link.high == np.inf else (-np.log(self.link.high - x), -1)
        )


Prior = LawPrior | UniformPrior | NormalPrior
