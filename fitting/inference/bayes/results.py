"""How a posterior is to be drawn, and what is reported of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.fitting.inference.bayes.priors import Prior
from lawsmith.fitting.samples import Floats

#: An expectation whose terms are worth fewer equal ones than this, or this share of all, is not estimated.
_FEWEST_TERMS, _LEAST_SHARE = 100, 0.1


@dataclass(frozen=True)
class Loss:
    """squared, absolute, linex (Varian, 1975) or entropy (Calabria and Pulcini, 1994), with its constant."""

    kind: str = "squared"
    constant: float = 1.0

    def __str__(self) -> str:
        return f"{self.kind}({self.constant:g})" if self.kind in ("linex", "entropy") else self.kind

    def estimate(self, draws: Floats) -> Floats:
        """From draws along the last axis; nan where a few of them would decide it."""
        if self.kind in ("squared", "absolute"):
            return np.asarray((np.mean if self.kind == "squared" else np.median)(draws, axis=-1))
        with np.errstate(all="ignore"):
            logs = -self.constant * (draws if self.kind == "linex" else np.log(draws))
            top = logs.max(axis=-1, keepdims=True)
            less_one = np.expm1(logs - top)
            worth = (1 + less_one).sum(axis=-1) ** 2 / ((1 + less_one) ** 2).sum(axis=-1)
            found = -(top[..., 0] + np.log1p(less_one.mean(axis=-1))) / self.constant
            enough = worth >= min(_FEWEST_TERMS, _LEAST_SHARE * draws.shape[-1])
            return np.where(enough, found if self.kind == "linex" else np.exp(found), np.nan)


@dataclass(frozen=True)
class Sampling:
    """`chains` and `draws`, which counts those of one chain, are chosen to suit if they are None."""

    priors: Mapping[str, Prior] = field(default_factory=dict)
    chains: int | None = None
    draws: int | None = None
    losses: tuple[Loss, ...] = ()

    @property
    def loss(self) -> Loss:
        """That of a study's estimates."""
        return self.losses[0] if self.losses else Loss()


@dataclass(frozen=True)
class Marginal:
    """One value's posterior."""

    mean: float
    sd: float
    median: float
    hpd: tuple[float, float]
    rhat: float
    ess: float
    ess_tail: float
    #: The Monte Carlo error of the mean.
    mcse: float
    #: The estimate under each loss, such as `linex(1)`.
    losses: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Posterior:
    marginals: Mapping[str, Marginal]
    #: (chains, draws, values), in the order of `marginals`.
    draws: Floats
    #: Each value's prior, in words, and the values whose prior is the default.
    priors: Mapping[str, str]
    defaults: tuple[str, ...]
    level: float
    #: On the scale of the deviance, each with its effective number of parameters.
    waic: float
    p_waic: float
    dic: float
    p_dic: float
    #: Why the run is not a clean result, if it is not.
    flags: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> Marginal:
        return self.marginals[name]

    @property
    def chains(self) -> dict[str, Floats]:
        """Each value's draws, (chains, draws)."""
        return dict(zip(self.marginals, np.moveaxis(self.draws, 2, 0), strict=True))

    def to_arviz(self) -> Any:
        try:
            import arviz
        except ImportError:
            raise DataError("this needs ArviZ: pip install arviz") from None
        if arviz.__version__.startswith("0."):
            return arviz.from_dict(posterior=self.chains)
        return arviz.from_dict({"posterior": self.chains})


def shortest_interval(draws: Floats, level: float) -> Floats:
    """The HPD interval (2, ...) of draws along the last axis, by Chen and Shao's (1999) rule."""
    ordered = np.sort(draws, axis=-1)
    span = min(int(level * draws.shape[-1]), draws.shape[-1] - 1)
    first = (ordered[..., span:] - ordered[..., : draws.shape[-1] - span]).argmin(axis=-1)[..., None]
    return np.array([np.take_along_axis(ordered, first + shift, -1)[..., 0] for shift in (0, span)])
