"""The symbols and the shorthand that the chapters share. The thesis's y, z and t as variables are all x."""

from __future__ import annotations

from typing import ClassVar

from sympy import oo

from lawsmith.derivations.claims.statements import Equation, Identifiable, Inequality
from lawsmith.derivations.laws.symbols import Expr, param, u
from lawsmith.derivations.sources.writing import TITLES, About, indices, usual_arguments

#: The indices of the two outermost sums of every series, and their limits. Where the thesis uses n as an
#: index it is j here, so that n is always the sample size.
a, b = indices("ab")
AB = ((a, 0, oo), (b, 0, a))

#: The order of a moment, and the argument of a generating function.
r, t = param("r", integer=True), param("t", lower=-oo)
#: The p-th smallest of n observations.
p, n = param("p", integer=True, typical=(1, 3)), param("n", integer=True, typical=(2, 5))


class Ocloo(About):
    work = "ocloo"
    titles: ClassVar = TITLES | {"reliability": "Stress-strength reliability of identical laws"}
    arguments: ClassVar = usual_arguments(order=r, argument=t, rank=p, size=n)

    def quantile_equation(self, label: str, printed: Expr) -> Equation:
        return self.claim(Equation, label, "quantile", "Quantile equation", self.model.cdf - u, printed)

    def identifiable(self, label: str) -> Identifiable:
        return self.claim(Identifiable, label, "identifiability", "The parameters are identifiable")

    def kurtosis_either_side(self) -> list[Inequality]:
        kurtosis = self.model.kurtosis
        return [
            Inequality("kurtosis below 3", self.model, kurtosis, 3, somewhere=True),
            Inequality("kurtosis above 3", self.model, 3, kurtosis, somewhere=True),
        ]
