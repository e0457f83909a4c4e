"""The symbols and the shorthand that the chapters share. The thesis's y, z and t as variables are all x."""

from __future__ import annotations

import sympy as sp
from sympy import oo

from lawsmith.derivations.claims import AllOf, Claim
from lawsmith.derivations.claims.statements import Equation, Identifiable, Inequality
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, param, u, x
from lawsmith.derivations.sources import writing

#: Summation indices. Where the thesis uses n as an index it is j here, so that n is always the sample size.
a, b, j, k, l, m, q, s, r_index = (sp.Symbol(name, integer=True, nonnegative=True) for name in "abjklmqsr")

#: The order of a moment, and the argument of a generating function.
r, t = param("r", integer=True), param("t", lower=-oo)
#: The p-th smallest of n observations.
p, n = param("p", integer=True, typical=(1, 3)), param("n", integer=True, typical=(2, 5))

#: The two outermost sums of every series.
AB = ((a, 0, oo), (b, 0, a))


class About(writing.About):
    work = "ocloo"


def cdf_limits(label: str, model: Model) -> AllOf:
    parts = [
        Claim("at 0", model, sp.Limit(model.cdf, x, 0, "+"), 0),
        Claim("at infinity", model, sp.Limit(model.cdf, x, oo), 1),
    ]
    return AllOf(About.full(label), model, parts, topic="limit", title="The cdf runs from 0 to 1")


def quantile_equation(label: str, model: Model, printed: Expr) -> Equation:
    return Equation(
        About.full(label), model, model.cdf - u, printed, topic="quantile", title="Quantile equation"
    )


def identifiable(label: str, model: Model) -> Identifiable:
    return Identifiable(
        About.full(label), model, topic="identifiability", title="The parameters are identifiable"
    )


def kurtosis_either_side(model: Model) -> list[Inequality]:
    kurtosis = model.kurtosis
    return [
        Inequality("kurtosis below 3", model, kurtosis, 3, somewhere=True),
        Inequality("kurtosis above 3", model, 3, kurtosis, somewhere=True),
    ]
