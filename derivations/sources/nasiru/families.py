"""The members on which claims about the EG T-X and EG power series families are tried."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import exp, log

from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.constructions import power_series, t_x
from lawsmith.derivations.laws.definitions import Baseline, Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, G, Param, Value, g, param, x
from lawsmith.derivations.library import baselines
from lawsmith.derivations.library.baselines import scale
from lawsmith.derivations.sources.nasiru.models import EG, alpha, beta, c, d, gamma, lam, lam_below_one

#: The cdf of the exponentiated generalised class, and the factor that all the printed densities share.
H = (1 - (1 - G) ** d) ** c
core = c * d * g * (1 - G) ** (d - 1) * (1 - (1 - G) ** d) ** (c - 1)


@dataclass(frozen=True)
class TX:
    """The EG T-X family for one law of T."""

    T: Model

    @cached_property
    def outer(self) -> Generator:
        return t_x(self.T)

    @cached_property
    def family(self) -> Generator:
        return self.outer(EG, name=f"EG_{self.T.name}_X")

    def over(self, baseline: Model) -> Model:
        return self.outer(EG(baseline), name=f"EG_{self.T.name}_{baseline.name}")

    def R(self, at: Expr) -> Expr:
        return self.T.cdf.xreplace({x: at})

    def r(self, at: Expr) -> Expr:
        return self.T.pdf.xreplace({x: at})


EXPONENTIAL = TX(baselines.exponential.fix(rate=lam, name="exponential"))
HALF_LOGISTIC = TX(baselines.half_logistic.fix(rate=lam, name="half_logistic"))
WEIBULL = TX(baselines.weibull.fix(shape=alpha, scale=gamma, name="weibull"))
GAMMA = TX(baselines.gamma.fix(shape=alpha, scale=beta, name="gamma"))


@dataclass(frozen=True)
class PowerSeries:
    """The EG power series family for one series in `lam`, whose terms end at the power `last`."""

    name: str
    total: Expr
    lam: Param
    coefficient: Callable[[Expr], Value]
    last: Value = sp.oo
    others: tuple[Param, ...] = ()

    def C(self, at: Expr, derivative: int = 0) -> Expr:
        found = self.total
        for _ in range(derivative):
            found = differentiate(found, self.lam)
        return found.xreplace({self.lam: at})

    @cached_property
    def outer(self) -> Generator:
        return power_series(self.total, self.lam, params=self.others, name=self.name)

    @cached_property
    def family(self) -> Generator:
        return self.outer(EG, name=f"EG_{self.name}")

    def over(self, baseline: Model) -> Model:
        return self.outer(EG(baseline), name=f"EG_{self.name}_{baseline.name}")


trials = param("m", integer=True, typical=(2, 6))

POISSON = PowerSeries("poisson", exp(lam) - 1, lam, lambda n: 1 / sp.factorial(n))
BINOMIAL = PowerSeries(
    "binomial", (1 + lam) ** trials - 1, lam, lambda n: sp.binomial(trials, n), trials, (trials,)
)
BINOMIAL_5 = PowerSeries("binomial_5", (1 + lam) ** 5 - 1, lam, lambda n: sp.binomial(5, n), 5)
GEOMETRIC = PowerSeries("geometric", lam_below_one / (1 - lam_below_one), lam_below_one, lambda n: 1)
LOGARITHMIC = PowerSeries("logarithmic", -log(1 - lam_below_one), lam_below_one, lambda n: 1 / n)


@dataclass(frozen=True)
class Expandable:
    """A bounded baseline whose quantile function Q is a power series with the constant term `scale`.

    The thesis's recurrence for the powers of Q divides by that term, so it must not be 0.
    `coefficient(r, i)` is that of u**i in (Q(u) / scale)**r.
    """

    model: Model
    coefficient: Callable[[Value, Expr], Expr]


def _bounded(name: str, cdf: Expr, top: Value) -> Model:
    return Baseline(name, cdf=cdf, params=[scale], support=(scale, top * scale))


UNIFORM = Expandable(_bounded("uniform", x / scale - 1, 2), sp.binomial)
LOG_UNIFORM = Expandable(_bounded("log_uniform", log(x / scale), sp.E), lambda r, i: r**i / sp.factorial(i))
RAMP = Expandable(
    _bounded("ramp", (x / scale) ** 2 - 1, sp.sqrt(2)), lambda r, i: sp.binomial(sp.S.Half * r, i)
)
