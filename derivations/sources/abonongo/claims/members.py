"""The four power series, on which each claim about the PGPW class is tried."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from sympy import Integer, binomial, exp, factorial, log, oo

from lawsmith.derivations.claims import AnyReading, Claim, Family, Statement
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, Value
from lawsmith.derivations.sources.abonongo.claims.notation import Abonongo, E, N, h_GPW
from lawsmith.derivations.sources.abonongo.models import GPBD, GPGD, GPLD, GPPD
from lawsmith.derivations.sources.writing import TITLES, TOPICS, readings

#: The size m of the binomial series, as in the thesis's simulations and fits.
TRIALS = Integer(5)


@dataclass(frozen=True)
class PGPWMember:
    """A model of the class. Its series is the sum of a_n * alpha**N, for N from 1 to `last`."""

    M: Model
    a_n: Value
    C: Callable[[Expr], Expr]
    inverse: Callable[[Expr], Expr]
    last: Value = oo

    @property
    def alpha(self) -> Expr:
        return self.M["alpha"]

    def derivative(self, order: int, at: Expr) -> Expr:
        found = self.C(self.alpha)
        for _ in range(order):
            found = differentiate(found, self.alpha)
        return found.xreplace({self.alpha: at})

    @property
    def weight(self) -> Expr:
        """P(N = n), (5.1)."""
        return self.a_n * self.alpha**N / self.C(self.alpha)

    def S(self, e: Expr = E) -> Expr:
        """C(alpha e) / C(alpha)."""
        return self.C(self.alpha * e) / self.C(self.alpha)

    def f(self, h: Expr = h_GPW, e: Expr = E) -> Expr:
        """alpha h e C'(alpha e) / C(alpha)."""
        return self.alpha * h * e * self.derivative(1, self.alpha * e) / self.C(self.alpha)


GEOMETRIC = PGPWMember(GPGD, 1, lambda a: a / (1 - a), lambda y: y / (1 + y))
POISSON = PGPWMember(GPPD, 1 / factorial(N), lambda a: exp(a) - 1, lambda y: log(1 + y))
BINOMIAL = PGPWMember(
    GPBD, binomial(TRIALS, N), lambda a: (1 + a) ** TRIALS - 1, lambda y: (1 + y) ** (1 / TRIALS) - 1, TRIALS
)
LOGARITHMIC = PGPWMember(GPLD, 1 / N, lambda a: -log(1 - a), lambda y: 1 - exp(-y))
MEMBERS = [POISSON, BINOMIAL, GEOMETRIC, LOGARITHMIC]
#: A formula of the class, or its readings by name.
Printed = Callable[[PGPWMember], Expr | Mapping[str, Expr]]


def of_each(
    label: str, topic: str, title: str, build: Callable[[PGPWMember], Statement], **notes: Any
) -> Family:
    return Abonongo(GPPD).claim(Family, label, topic, title, map(build, MEMBERS), **notes)


def of_class(
    label: str,
    topic: str,
    title: str,
    true: Callable[[Model], Expr],
    printed: Printed,
    where: Expr = True,
    repair: str = "",
    **notes: Any,
) -> Family:
    """A formula of the class, which (5.1) defines for positive alpha."""

    def build(P: PGPWMember) -> Statement:
        lhs, rhs, region = true(P.M), printed(P), (P.alpha > 0) & where
        if not isinstance(rhs, Mapping):
            return Claim(P.M.name, P.M, lhs, rhs, region, repair=repair)
        return AnyReading(P.M.name, P.M, readings(P.M, lhs, rhs, region, repair))

    return of_each(label, topic, title, build, **notes)


def quantity(label: str, name: str, printed: Printed, **notes: Any) -> Family:
    """As `of_class`, for a usual quantity such as "moment"."""
    return of_class(label, TOPICS[name], TITLES[name], lambda M: Abonongo(M).true(name), printed, **notes)
