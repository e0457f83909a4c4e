"""The symbols of the paper, and the parts that its formulas share."""

import sympy as sp
from sympy import binomial, exp, gamma, oo, uppergamma

from lawsmith.derivations.laws.symbols import Expr, Value, param, x
from lawsmith.derivations.sources.ogunde.models import HEF, alpha, lam, rho, zeta
from lawsmith.derivations.sources.writing import About, indices


class Ogunde(About):
    work = "ogunde"


about = Ogunde(HEF)

#: The paper bars zeta without a definition; (5.1) shows that it means 1 - zeta.
zeta_bar = 1 - zeta

#: Orders of moments, and an age.
r, s, t = param("r", integer=True), param("s", integer=True), param("t")
i, j = indices("ij")

#: The Fréchet survival function, y_i in section 5.
y = 1 - exp(-alpha * x**-rho)
bracket = 1 - zeta_bar * y**lam

#: The density (2.1), the survival function (2.3) and the cdf (2.2).
f = zeta ** (1 / lam) * alpha * rho * x ** -(rho + 1) * exp(-alpha * x**-rho) * bracket ** -(1 + 1 / lam)
S = zeta ** (1 / lam) * y * bracket ** (-1 / lam)
F = 1 - S

#: The weights of (3.2).
delta = zeta ** (1 / lam) * alpha * binomial(1 / lam + i, i) * binomial(lam * i, j) * zeta_bar**i * (-1) ** j
DOUBLE_SUM = "The sum over $j$, printed inside the weights, is taken over the whole term."


def weighted(term: Expr) -> Expr:
    """The double sum of (3.2): i from 0 to infinity, and j from 0 to lam*i."""
    return sp.Sum(delta * term, (j, 0, lam * i), (i, 0, oo))


def moment_term(order: Value) -> Expr:
    return (alpha * (1 + j)) ** ((order - rho) / rho) * gamma(1 - order / rho)


def moment_series(order: Value) -> Expr:
    """The right side of (3.11)."""
    return weighted(moment_term(order))


def incomplete_series(order: Value, upto: Expr) -> Expr:
    """The right side of (3.14)."""
    rate = alpha * (1 + j)
    return weighted(rate ** ((order - rho) / rho) * uppergamma(1 - order / rho, rate * upto**-rho))
