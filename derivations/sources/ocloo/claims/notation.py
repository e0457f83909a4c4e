"""The symbols and the shorthand that the chapters share. The thesis's y, z and t as variables are all x."""

from __future__ import annotations

import sympy as sp
from sympy import oo

from lawsmith.derivations.claims.statements import Equation, Identifiable, Inequality
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, param, u
from lawsmith.derivations.sources.writing import About

#: Summation indices. Where the thesis uses n as an index it is j here, so that n is always the sample size.
a, b, j, k, l, m, q, s, r_index = (sp.Symbol(name, integer=True, nonnegative=True) for name in "abjklmqsr")

#: The order of a moment, and the argument of a generating function.
r, t = param("r", integer=True), param("t", lower=-oo)
#: The p-th smallest of n observations.
p, n = param("p", integer=True, typical=(1, 3)), param("n", integer=True, typical=(2, 5))

#: The two outermost sums of every series.
AB = ((a, 0, oo), (b, 0, a))


class Ocloo(About):
    work = "ocloo"


def quantile_equation(label: str, model: Model, printed: Expr) -> Equation:
    return Ocloo(model).claim(Equation, label, "quantile", "Quantile equation", model.cdf - u, printed)


def identifiable(label: str, model: Model) -> Identifiable:
    return Ocloo(model).claim(Identifiable, label, "identifiability", "The parameters are identifiable")


def kurtosis_either_side(model: Model) -> list[Inequality]:
    kurtosis = model.kurtosis
    return [
        Inequality("kurtosis below 3", model, kurtosis, 3, somewhere=True),
        Inequality("kurtosis above 3", model, 3, kurtosis, somewhere=True),
    ]
