"""Members of the T-IE{Y} family, on which the statements about an arbitrary T or Y are tried."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import Rational, exp, oo

from lawsmith.derivations.claims import AllOf, Claim, for_each
from lawsmith.derivations.laws.constructions import t_r_y
from lawsmith.derivations.laws.definitions import Baseline
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, Value, param, u, x
from lawsmith.derivations.library import baselines
from lawsmith.derivations.sources.sandow.models import IE, alpha, gamma


@dataclass(frozen=True)
class TIEMember:
    """A choice of T and Y. `shape` is the one parameter of Y: gamma, or alpha for the logistic."""

    T: Model
    Y: Model
    shape: Expr

    @property
    def label(self) -> str:
        return f"{self.T.name}-IE{{{self.Y.name}}}"

    @cached_property
    def X(self) -> Model:
        return t_r_y(self.T, self.Y)(IE, self.label)

    def G_T(self, t: Expr) -> Expr:
        return self.T.cdf.xreplace({x: t})

    def g_T(self, t: Expr) -> Expr:
        return self.T.pdf.xreplace({x: t})

    def G_Y(self, t: Expr) -> Expr:
        return self.Y.cdf.xreplace({x: t})

    def Q_Y(self, level: Expr) -> Expr:
        return self.Y.quantile.xreplace({u: level})


def weibull(T: Model, shape: Value = gamma) -> TIEMember:
    return TIEMember(T, baselines.weibull.fix(shape=shape, scale=1, name="Weibull"), shape)


def logistic(T: Model, shape: Value = alpha) -> TIEMember:
    return TIEMember(T, baselines.logistic.fix(location=0, scale=1 / shape, name="logistic"), shape)


def lomax(T: Model, shape: Value = gamma) -> TIEMember:
    return TIEMember(T, baselines.lomax.fix(shape=shape, scale=1, name="Lomax"), shape)


a, b = param("a"), param("b")

POSITIVE_T = [
    baselines.exponential.fix(rate=a, name="exponential"),
    baselines.log_logistic.fix(shape=a, scale=b, name="log-logistic"),
    baselines.frechet.fix(shape=a, scale=b, name="Frechet"),
]
REAL_T = [
    baselines.gumbel.fix(location=0, scale=b, name="Gumbel"),
    baselines.logistic.fix(location=a, scale=b, name="logistic"),
    Baseline("log-Weibull", sf=exp(-a * exp(b * x)), params=[a, b], support=(-oo, oo)),
]

WEIBULL = [weibull(T) for T in POSITIVE_T]
LOGISTIC = [logistic(T) for T in REAL_T]
LOMAX = [lomax(T) for T in POSITIVE_T]
ANY_Y = [WEIBULL[1], LOGISTIC[0], LOMAX[2]]
#: By the name of Y.
MEMBERS = {"Y": ANY_Y, "Weibull": WEIBULL, "logistic": LOGISTIC, "Lomax": LOMAX}

# Members whose tail is lighter than any exponential, so that every moment and the mgf exist.
_gompertz = baselines.gompertz.fix(shape=1, rate=1, name="Gompertz")
_log_gompertz = Baseline("log-Gompertz", sf=exp(1 - exp(exp(x))), support=(-oo, oo))
_log_half_normal = Baseline("log-half-normal", cdf=sp.erf(exp(x)), support=(-oo, oo))

LIGHT_WEIBULL = [
    weibull(_gompertz, Rational(1, 2)),
    weibull(baselines.chen.fix(lam=2, beta=4, name="Chen"), Rational(3, 2)),
    weibull(baselines.modified_weibull.fix(alpha=1, gamma=2, lam=2, name="modified Weibull"), Rational(3, 4)),
]
LIGHT_LOGISTIC = [
    logistic(REAL_T[2].fix(a=1, b=2, name="log-Weibull"), Rational(1, 2)),
    logistic(_log_gompertz, Rational(3, 2)),
    logistic(_log_half_normal, Rational(3, 4)),
]
LIGHT_LOMAX = [
    lomax(baselines.weibull.fix(shape=4, scale=1, name="Weibull"), Rational(3, 2)),
    lomax(_gompertz, Rational(5, 4)),
    lomax(baselines.half_normal.fix(scale=1, name="half-normal"), Rational(1, 2)),
]
LIGHT_ANY_Y = [LIGHT_WEIBULL[0], LIGHT_LOGISTIC[0], LIGHT_LOMAX[0]]
LIGHT = {"Y": LIGHT_ANY_Y, "Weibull": LIGHT_WEIBULL, "logistic": LIGHT_LOGISTIC, "Lomax": LIGHT_LOMAX}


def throughout(
    id: str,
    members: Iterable[TIEMember],
    true: Callable[[TIEMember], Expr],
    printed: Callable[[TIEMember], Expr],
    **notes: object,
) -> AllOf:
    """The claim that the printed formula gives the true quantity for each member."""
    return for_each(f"sandow:{id}", members, lambda m: Claim(m.label, m.X, true(m), printed(m)), **notes)
