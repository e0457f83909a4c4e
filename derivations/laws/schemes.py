"""The likelihoods of a life test that is censored, and of a sample that is truncated, by a known scheme."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import reduce

import sympy as sp

from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.symbols import (
    Expr,
    Total,
    constant,
    end_time,
    failures,
    last_failure,
    n,
    over_failures,
    removed,
    stop_time,
    total,
    truncation_time,
    x,
)


@dataclass(frozen=True)
class Scheme:
    name: str
    title: str
    #: The time at which the tail is taken, and the power of that tail.
    time: Expr
    power: Expr

    @property
    def is_censoring(self) -> bool:
        return bool(self.power != -1)


TYPE1 = Scheme("type1", "type I censoring", stop_time, n - failures)
TYPE2 = Scheme("type2", "type II censoring", last_failure, n - failures)
PROGRESSIVE = Scheme("progressive", "progressive type II censoring", x, removed)
HYBRID = Scheme("hybrid", "type I hybrid censoring", end_time, n - failures)
TRUNCATED = Scheme("right_truncated", "right truncation", stop_time, sp.S.NegativeOne)
TRUNCATED_EACH = Scheme(
    "right_truncated_each", "right truncation of each unit", truncation_time, sp.S.NegativeOne
)
SCHEMES = {each.name: each for each in (TYPE1, TYPE2, PROGRESSIVE, HYBRID, TRUNCATED, TRUNCATED_EACH)}


def scheme_of(symbols: Collection[Expr]) -> Scheme | None:
    """The scheme of a quantity that holds these symbols. Some derivatives hold only `failures`."""
    for own, scheme in ((removed, PROGRESSIVE), (end_time, HYBRID), (truncation_time, TRUNCATED_EACH)):
        if own in symbols:
            return scheme
    if stop_time in symbols:
        return TYPE1 if failures in symbols else TRUNCATED
    return TYPE2 if failures in symbols else None


@dataclass(frozen=True)
class SchemeLikelihood:
    """A model's likelihood under a scheme. Make one with `Model.under`."""

    scheme: Scheme
    logpdf: Expr
    #: The logarithm of the survival function under censoring, and of the cdf under truncation.
    log_tail: Expr
    #: Gives the model's parameter of a name.
    parameter: Callable[[str | Expr], Expr]

    @property
    def loglik(self) -> Expr:
        return constant + self._slope()

    @property
    def likelihood(self) -> Expr:
        return sp.exp(self.loglik)

    def score(self, symbol: str | Expr) -> Expr:
        return self._slope(self.parameter(symbol))

    def hessian(self, first: str | Expr, second: str | Expr) -> Expr:
        return self._slope(self.parameter(first), self.parameter(second))

    def _slope(self, *symbols: Expr) -> Expr:
        scheme = self.scheme
        summed = over_failures if scheme.is_censoring else total
        density, tail = (reduce(differentiate, symbols, each) for each in (self.logpdf, self.log_tail))
        tail = scheme.power * tail.xreplace({x: scheme.time})
        return over_sample(density, summed) + (tail if scheme.power.has(n) else summed(tail))


def is_product(printed: Expr) -> bool:
    """Whether a formula has the shape of a likelihood, and not of its logarithm."""
    powers = (factor.as_base_exp()[1] for factor in sp.Mul.make_args(printed))
    return any(power.has(Total, failures, n) for power in powers)


def up_to_constant(printed: Expr) -> Expr:
    """A likelihood or its logarithm, as it stands after a proportionality sign."""
    return sp.exp(constant) * printed if is_product(printed) else constant + printed


def over_sample(term: Expr, summed: Callable[[Expr], Expr] = total) -> Expr:
    """The sample total, with the terms that are free of x written as multiples of its size."""
    fixed, varying = term.as_independent(x, as_Add=True)
    return sp.Add(*map(summed, sp.Add.make_args(fixed))) + summed(varying)
