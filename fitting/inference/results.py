"""The result of fitting one law to one sample."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from lawsmith.fitting.inference.bayes.results import Posterior
from lawsmith.fitting.inference.goodness import Criteria, information_criteria
from lawsmith.fitting.samples import Floats
from lawsmith.fitting.search.diagnosis import Status


@dataclass(frozen=True)
class Maximum:
    """An end of the search other than the one reported."""

    status: Status
    loglik: float
    params: Mapping[str, float]
    runaway: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Fit:
    """Estimates with an account of what they are. A number that has no meaning is nan.

    interior     a maximum inside the parameter space
    boundary     the best value is approached as the parameters in `runaway` go to the ends given there
    unbounded    the likelihood grows without bound, and no maximum was found
    failed       the search found nothing that it could stand behind

    A posterior is `interior` if it is a clean result, `unmixed` if its chains have not mixed, and `prior` if
    only the prior determines some value.
    """

    model: str
    method: str
    status: Status | Literal["unmixed", "prior"]
    n: int
    params: Mapping[str, float]
    """Every parameter, the fixed ones included."""
    se: Mapping[str, float]
    loglik: float
    fixed: Mapping[str, float] = field(default_factory=dict)
    covariance: Floats | None = None
    """Of the free parameters, in order."""
    runaway: Mapping[str, float] = field(default_factory=dict)
    limit: str | None = None
    """The simpler law that a fit at a boundary has turned into, where that can be told."""
    settled: bool = True
    """False if the fit was still improving when the search ended."""
    redundant: tuple[str, ...] = ()
    """Parameters of which only combinations can be estimated."""
    rank: int = 0
    """How many parameters data can determine."""
    others: tuple[Maximum, ...] = ()
    warnings: tuple[str, ...] = ()
    reached: float | None = None
    """The log-likelihood at `params`, where `loglik` is that of a limit which they only approach."""
    root: Floats | None = None
    """A square root (k, rank) of the covariance, which serves functions of redundant parameters too."""
    posterior: Posterior | None = None

    @property
    def label(self) -> str:
        return self.model if self.method == "mle" else f"{self.model} ({self.method})"

    @property
    def free(self) -> tuple[str, ...]:
        return tuple(name for name in self.params if name not in self.fixed)

    @property
    def usable(self) -> bool:
        """Whether the estimates describe a law that fits, and not a spike or a lost search."""
        return self.status in ("interior", "boundary", "prior")

    @property
    def theta(self) -> Floats:
        return np.array(list(self.params.values()))

    @property
    def criteria(self) -> Criteria:
        """The information criteria; nan unless the likelihood has a finite best value."""
        return information_criteria(self.loglik if self.usable else np.nan, len(self.free), self.n)

    @property
    def aic(self) -> float:
        return self.criteria.aic

    @property
    def merit(self) -> float:
        """What fits are ranked by, the least first: AIC, or WAIC for a posterior."""
        return self.posterior.waic if self.posterior and self.usable else self.aic

    @property
    def bic(self) -> float:
        return self.criteria.bic
