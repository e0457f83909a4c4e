"""The symbols and shared shorthand. The thesis's variable t is x, and its level p is u."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import ClassVar, Literal

import sympy as sp
from sympy import exp, log, oo

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.laws.symbols import Expr, Param, Value, param, x
from lawsmith.derivations.sources.abonongo.models import alpha, beta, gamma, lam, theta
from lawsmith.derivations.sources.writing import TITLES, About, indices, usual_arguments

TABLES = Path(__file__).parents[1] / "tables"

#: The index n of Chapter 5, so that n is always the sample size.
(N,) = indices("N")

#: The order of a moment, and the argument of a generating function.
r, t = param("r", integer=True, typical=(1, 3)), param("t", lower=-oo, typical=(-1, 1))
#: The p-th smallest of `size` observations.
p, size = param("p", integer=True, typical=(1, 3)), param("size", integer=True, typical=(3, 5), latex="n")

#: The brackets of the NH and GPW components, their hazards (4.3) and (4.4), and the GPW survival function.
v, z = 1 + alpha * x, 1 + lam * x**gamma
h_NH = alpha * beta * v ** (beta - 1)
h_GPW = lam * gamma * theta * x ** (gamma - 1) * z ** (theta - 1)
E = exp(1 - z**theta)
#: The cumulative hazard of NHGPW.
H = v**beta + z**theta - 2
#: E as it is printed for the Weibull, exponential and NH sub-models.
E_W, E_E, E_NH = exp(-lam * x**gamma), exp(-lam * x), exp(1 - (1 + lam * x) ** theta)

#: A bathtub followed by a fall, as the thesis explains it, and its mirror image.
MODIFIED_BATHTUB, MODIFIED_UNIMODAL = "decreasing-increasing-decreasing", "increasing-decreasing-increasing"
UNCLOSED = "A bracket that is left open is closed at the end of the denominator."

#: The restrictions of Chapter 5, by the baseline that each leaves.
RESTRICTIONS = {"Weibull": {theta: 1}, "exponential": {theta: 1, gamma: 1}, "NH": {gamma: 1}}


class Abonongo(About):
    work = "abonongo"
    arguments: ClassVar = usual_arguments(order=r, argument=t, rank=p, size=size)

    def submodel(
        self, label: str, baseline: str, of: Literal["cdf", "pdf"], printed: Expr, reading: str = ""
    ) -> Statement:
        true, printed = (restricted(side, baseline) for side in (getattr(self.model, of), printed))
        return self.formula(label, "submodel", submodel_title(baseline, of), true, printed, reading=reading)


def restricted(expr: Expr, baseline: str) -> Expr:
    return expr.xreplace({symbol: sp.Integer(value) for symbol, value in RESTRICTIONS[baseline].items()})


def submodel_title(baseline: str, of: str) -> str:
    return f"{TITLES[of]} over the {baseline} baseline"


def Q(survival: Expr) -> Expr:
    """The outer part that (5.61) to (5.66) share."""
    return (((1 - log(survival)) ** (1 / theta) - 1) / lam) ** (1 / gamma)


#: A logarithm that is printed before several factors, with no brackets.
Log = Callable[..., Expr]


def _log_of_all(*factors: Value) -> Expr:
    return log(sp.Mul(*factors))


def _log_of_first(first: Value, *others: Value) -> Expr:
    return log(first) * sp.Mul(*others)


LOOSE_LOG = "A log without brackets is tried on the whole product after it, and on the first factor alone."
LOOSE_T = (
    "A $t$ without an index is read as an observation, and $n$ times such a term as its sum over the sample."
)
LOWERED = "A $theta$ that follows a closing bracket inside an exponent is read as that bracket's power."

#: The log-likelihood that each model's scores differentiate.
LOGLIKS = {"GPPD": "eq5.81", "GPLD": "eq5.86", "GPGD": "eq5.91", "GPBD": "eq5.96"}


class AbonongoLikelihood(Abonongo):
    """Each formula is a function of its `Log`, and is tried under both readings where they differ."""

    def loglik(self, label: str, printed: Callable[[Log], Expr], *notes: str) -> Statement:
        forms, reading = _by_log(printed, notes)
        return self.quantity(label, "loglik", forms, reading=reading)

    def loose_score(
        self, label: str, symbol: Param, printed: Callable[[Log], Expr], *notes: str
    ) -> Statement:
        forms, reading = _by_log(printed, notes)
        return self.score(label, symbol, forms, reading=reading, uses=[LOGLIKS[self.model.name]])


def _by_log(printed: Callable[[Log], Expr], notes: Sequence[str]) -> tuple[Expr | dict[str, Expr], str]:
    whole, first = printed(_log_of_all), printed(_log_of_first)
    if whole == first:
        return whole, " ".join(notes)
    return {"log of the product": whole, "log of the first factor": first}, " ".join([LOOSE_LOG, *notes])
