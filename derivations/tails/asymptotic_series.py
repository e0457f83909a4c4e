"""Asymptotic series in a variable t that tends to infinity, with symbolic coefficients and exponents.

A term is a coefficient times a monomial: powers of t, log t, log log t, ... and of exponentials of larger
and smaller monomials. A series is a list of terms in falling order, each computed when it is needed, so
1 - (1 - S)**a is expanded only as far as its first term that does not cancel. Where the order of two terms
depends on the parameters, the `Case` decides it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple, TypeAlias

import sympy as sp

from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.tails.cases import Case, Split, Unresolved

#: Terms that one expansion may compute; a series that is zero in disguise would go on for ever.
_MOST_TERMS = 4000
#: Leading terms that may cancel, and terms of an exponent that may tend to infinity, before we give up.
_MOST_CANCELLED, _MOST_UNBOUNDED = 8, 4
#: Up to this whole power a series is multiplied out, which unlike the binomial series ends.
_HIGHEST_PRODUCT = 8
_ANALYTIC = (sp.sin, sp.cos, sp.tan, sp.atan, sp.asin, sp.acos, sp.erf, sp.erfc)
_BY_EXPONENTIALS = (sp.sinh, sp.cosh, sp.tanh)


@dataclass(frozen=True)
class Gauge:
    """A function by which growth is measured: the `depth`-fold logarithm of t, or exp(`log`)."""

    depth: int = 0
    log: Monomial | None = None
    #: If set, the gauge is exp(log * (1 + o(1))), and this tells it from others of that form.
    rough: Expr | None = None


Monomial: TypeAlias = frozenset[tuple[Gauge, Expr]]
ONE: Monomial = frozenset()


def power_of(gauge: Gauge, exponent: Expr = 1) -> Monomial:
    return frozenset({(gauge, sp.S(exponent))})


def times(first: Monomial, second: Monomial, exponent: Expr = 1) -> Monomial:
    """first * second**exponent"""
    powers = dict(first)
    for gauge, power in second:
        powers[gauge] = powers.get(gauge, 0) + power * exponent
    return frozenset((gauge, power) for gauge, power in powers.items() if power != 0)


class LeadingTerm(NamedTuple):
    coefficient: Expr
    monomial: Monomial
    rest: LazySeries


class LazySeries:
    """A series whose first term is computed when it is first asked for. The empty series is zero."""

    def __init__(self, compute: Callable[[], LeadingTerm | None]) -> None:
        self._compute: Callable[[], LeadingTerm | None] | None = compute
        self._lead: LeadingTerm | None = None

    @property
    def lead(self) -> LeadingTerm | None:
        if self._compute is not None:
            self._lead, self._compute = self._compute(), None
        return self._lead


def _unknown() -> LeadingTerm:
    raise Unresolved


ZERO, _UNKNOWN = LazySeries(lambda: None), LazySeries(_unknown)


def term(coefficient: Expr, monomial: Monomial = ONE, rest: LazySeries = ZERO) -> LazySeries:
    return rest if coefficient == 0 else LazySeries(lambda: LeadingTerm(sp.S(coefficient), monomial, rest))


def _scaled(series: LazySeries, coefficient: Expr, monomial: Monomial = ONE) -> LazySeries:
    def compute() -> LeadingTerm | None:
        if (lead := series.lead) is None:
            return None
        rest = _scaled(lead.rest, coefficient, monomial)
        return LeadingTerm(lead.coefficient * coefficient, times(lead.monomial, monomial), rest)

    return LazySeries(compute)


class Asymptotics:
    """The series of expressions in one case, as `variable` tends to `end` from below (side 1) or above."""

    def __init__(self, case: Case, variable: Expr, end: Expr, side: int) -> None:
        self.case, self.variable, self._terms_left = case, variable, _MOST_TERMS
        if end.is_infinite:
            approach = term(side, power_of(Gauge()))
        else:
            approach = term(case.put(end), ONE, term(-side, power_of(Gauge(), -1)))
        self._known = {variable: approach}

    def order(self, expr: Expr) -> Monomial:
        """The monomial whose ratio to a product tends to a constant other than zero."""
        found = ONE
        for factor in sp.Mul.make_args(self.case.put(expr)):
            base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
            if exponent.has(self.variable):
                base, exponent = factor, sp.S.One
            if base.has(self.variable):
                size = self.order(base) if base.is_Mul else self._nonzero(self.of(base)).monomial
                found = times(found, size, exponent)
        return found

    def leading(self, series: LazySeries) -> LeadingTerm | None:
        """The first term that is not zero."""
        for _ in range(_MOST_CANCELLED):
            if (lead := series.lead) is None or not self.case.vanishes(lead.coefficient):
                return lead
            series = lead.rest
        raise Unresolved

    def _nonzero(self, series: LazySeries) -> LeadingTerm:
        if (lead := self.leading(series)) is None:
            raise Unresolved
        return lead

    def growth(self, monomial: Monomial) -> int:
        """1 if the monomial tends to infinity, -1 if to zero, and 0 if it is 1."""
        if all(gauge.log is None for gauge, _ in monomial):
            signs = (self.case.sign(power) for _, power in sorted(monomial, key=lambda pair: pair[0].depth))
            return next(filter(None, signs), 0)
        lead = self.leading(self.logarithm(monomial))
        return 0 if lead is None else self.case.sign(lead.coefficient)

    def logarithm(self, monomial: Monomial) -> LazySeries:
        ordered = sorted(monomial, key=lambda pair: (pair[0].log is None, pair[0].depth, str(pair[0].rough)))
        terms = (
            term(
                power,
                gauge.log or power_of(Gauge(gauge.depth + 1)),
                ZERO if gauge.rough is None else _UNKNOWN,
            )
            for gauge, power in ordered
        )
        return reduce(self._add, terms, ZERO)

    def of(self, expr: Expr) -> LazySeries:
        if expr not in self._known:
            self._known[expr] = LazySeries(lambda: self._expanded(expr).lead)
        return self._known[expr]

    def _expanded(self, expr: Expr) -> LazySeries:
        if expr is sp.nan:
            raise Unresolved
        if not expr.has(self.variable):
            return term(expr)
        if expr.is_Mul and (share := _as_share(expr)) is not None:
            return self.of(share)
        if expr.is_Add or expr.is_Mul:
            return reduce(self._add if expr.is_Add else self._multiply, map(self.of, expr.args))
        if expr.is_Pow:
            if expr.exp.has(self.variable):
                return self._exponential(expr.exp * sp.log(expr.base))
            return self._power(self.of(expr.base), expr.exp)
        if isinstance(expr, sp.exp):
            return self._exponential(expr.exp)
        if isinstance(expr, sp.log):
            lead, rest = self._split(self.of(expr.args[0]))
            small = self._compose(lambda k: -sp.Rational((-1) ** k, k) if k else sp.log(lead[0]), rest)
            return self._add(self.logarithm(lead.monomial), small)
        if isinstance(expr, sp.Abs | sp.sign):
            sign = self.case.sign(self._nonzero(inner := self.of(expr.args[0])).coefficient)
            return _scaled(inner, sign) if isinstance(expr, sp.Abs) else term(sign)
        if isinstance(expr, sp.Piecewise):
            return self.of(next((piece for piece, when in expr.args if self._holds(when)), sp.nan))
        if isinstance(expr, _BY_EXPONENTIALS):
            return self.of(expr.rewrite(expr.func, sp.exp, deep=False))
        if isinstance(expr, sp.Function) and not any(arg.has(self.variable) for arg in expr.args[:-1]):
            return self._special(expr)
        raise Unresolved

    def _holds(self, condition: Expr) -> bool:
        """Whether a condition holds near the end."""
        if isinstance(condition, sp.And | sp.Or):
            return (all if isinstance(condition, sp.And) else any)(map(self._holds, condition.args))
        if condition.is_Relational:
            lead = self.leading(self.of(condition.lhs - condition.rhs))
            return bool(condition.func(self.case.sign(lead.coefficient) if lead else 0, 0))
        if condition != sp.true:
            raise Unresolved
        return True

    def _add(self, first: LazySeries, second: LazySeries) -> LazySeries:
        def compute() -> LeadingTerm | None:
            self._terms_left -= 1
            if self._terms_left < 0:
                raise Unresolved
            a, b = first.lead, second.lead
            if a is None or b is None:
                return a or b
            larger = self.growth(times(a.monomial, b.monomial, -1))
            if larger == 0:
                return term(a.coefficient + b.coefficient, a.monomial, self._add(a.rest, b.rest)).lead
            top, other = (a, second) if larger > 0 else (b, first)
            return top._replace(rest=self._add(top.rest, other))

        return second if first is ZERO else first if second is ZERO else LazySeries(compute)

    def _multiply(self, first: LazySeries, second: LazySeries) -> LazySeries:
        def compute() -> LeadingTerm | None:
            if (a := first.lead) is None or (b := second.lead) is None:
                return None
            rest = self._add(_scaled(b.rest, a.coefficient, a.monomial), self._multiply(a.rest, second))
            return LeadingTerm(a.coefficient * b.coefficient, times(a.monomial, b.monomial), rest)

        return LazySeries(compute)

    def _compose(self, coefficient: Callable[[int], Expr], small: LazySeries, k: int = 0) -> LazySeries:
        """The power series with these coefficients, from the k-th on, in a series that tends to zero."""
        later = LazySeries(lambda: self._compose(coefficient, small, k + 1).lead)
        return term(coefficient(k), ONE, self._multiply(small, later))

    def _split(self, series: LazySeries) -> tuple[LeadingTerm, LazySeries]:
        """The leading term, and z such that the series is that term times 1 + z."""
        lead = self._nonzero(series)
        return lead, _scaled(lead.rest, 1 / lead.coefficient, times(ONE, lead.monomial, -1))

    def _power(self, series: LazySeries, exponent: Expr) -> LazySeries:
        if exponent.is_Integer and 0 < exponent <= _HIGHEST_PRODUCT:
            return reduce(self._multiply, [series] * int(exponent))
        lead, rest = self._split(series)
        binomial = self._compose(lambda k: sp.prod((exponent - i) / (i + 1) for i in range(k)), rest)
        return _scaled(binomial, lead.coefficient**exponent, times(ONE, lead.monomial, exponent))

    def _exponential(self, exponent: Expr) -> LazySeries:
        # Taken apart, so that exp(a*z) and exp(b*z + w) share the gauge that stands for exp(z).
        if exponent.is_Add:
            return reduce(self._multiply, (self.of(sp.exp(part, evaluate=False)) for part in exponent.args))
        scale, core = exponent.as_independent(self.variable, as_Add=False)
        if scale != 1:
            return self._power(self.of(sp.exp(core, evaluate=False)), scale)
        rest, large = self.of(core), ONE
        first = self.leading(rest)
        if first is not None and self.growth(first.monomial) > 0:
            try:
                large, rest = self._unbounded_part(first)
            except (Split, Unresolved):
                return term(1, power_of(Gauge(log=first.monomial, rough=core), first.coefficient))
        limit, small = self._limit(rest)
        return _scaled(self._compose(lambda k: 1 / sp.factorial(k), small), sp.exp(limit), large)

    def _unbounded_part(self, lead: LeadingTerm) -> tuple[Monomial, LazySeries]:
        """The exponential of the terms that tend to infinity, and the terms after them."""
        large = ONE
        for _ in range(_MOST_UNBOUNDED):
            (inner, power), *others = lead.monomial
            is_log = not others and power == 1 and inner.log is None and inner.depth > 0
            gauge = Gauge(inner.depth - 1) if is_log else Gauge(log=lead.monomial)
            large = times(large, power_of(gauge, lead.coefficient))
            if (following := lead.rest.lead) is None or self.growth(following.monomial) <= 0:
                return large, lead.rest
            lead = following
        raise Unresolved

    def _limit(self, series: LazySeries) -> tuple[Expr, LazySeries]:
        """The limit, and what is left if that is finite."""
        lead = self.leading(series)
        if lead is None or (growth := self.growth(lead.monomial)) < 0:
            return sp.S.Zero, term(*lead) if lead else ZERO
        return (self.case.sign(lead.coefficient) * sp.oo, ZERO) if growth else (lead.coefficient, lead.rest)

    def _special(self, call: Expr) -> LazySeries:
        z = call.args[-1]
        limit, small = self._limit(self.of(z))

        def series(factor: Expr, coefficient: Callable[[int], Expr], argument: Expr) -> LazySeries:
            return self._multiply(self.of(factor), self._compose(coefficient, self.of(argument)))

        if isinstance(call, sp.lowergamma | sp.uppergamma) and limit in (0, sp.oo):
            a = call.args[0]
            if limit == 0 and self.case.sign(a) <= 0:
                raise Unresolved
            if limit == 0:
                part = series(z**a, lambda k: (-1) ** k / (sp.factorial(k) * (a + k)), z)
            else:
                part = series(z ** (a - 1) * sp.exp(-z), lambda k: sp.ff(a - 1, k), 1 / z)
            direct = isinstance(call, sp.lowergamma) == (limit == 0)
            return part if direct else self._add(term(sp.gamma(a)), _scaled(part, -1))
        if isinstance(call, sp.betainc | sp.betainc_regularized) and call.args[2] == 0 and limit in (0, 1):
            whole = sp.beta(*call.args[:2])
            a, b, w = (*call.args[:2], z) if limit == 0 else (call.args[1], call.args[0], 1 - z)
            if self.case.sign(a) <= 0:
                raise Unresolved
            part = series(w**a, lambda k: sp.rf(1 - b, k) / (sp.factorial(k) * (a + k)), w)
            part = part if limit == 0 else self._add(term(whole), _scaled(part, -1))
            return part if isinstance(call, sp.betainc) else _scaled(part, 1 / whole)
        if isinstance(call, sp.erf | sp.erfc) and limit.is_infinite:
            factor = sp.exp(-(z**2)) / (z * sp.sqrt(sp.pi))
            part = series(factor, lambda k: (-1) ** k * sp.rf(sp.S.Half, k), z**-2)
            return self._add(term(call.func(limit)), _scaled(part, 1 if isinstance(call, sp.erfc) else -1))
        if isinstance(call, sp.atan) and limit.is_infinite:
            return self.of(sp.atan(limit) - sp.atan(1 / z, evaluate=False))
        smooth = (*_ANALYTIC, sp.lowergamma, sp.uppergamma, sp.betainc, sp.betainc_regularized)
        if limit.is_infinite or not isinstance(call, smooth):
            raise Unresolved
        return self._compose(lambda k: _taylor(call, limit, k), small)


def _as_share(product: Expr) -> Expr | None:
    """A/(A + B) as 1/(1 + B/A). As it stands, the whole series of A would have to cancel before B showed."""
    for factor in product.args:
        if factor.is_Pow and factor.exp == -1 and factor.base.is_Add:
            for part in factor.base.args:
                if part in product.args and not part.is_Number:
                    return product / (factor * part) / (1 + (factor.base - part) / part)
    return None


def _taylor(call: Expr, at: Expr, k: int) -> Expr:
    z = sp.Dummy("z", real=True)
    slope = reduce(differentiate, [z] * k, call.func(*call.args[:-1], z))
    if (value := slope.xreplace({z: at})).has(sp.zoo, sp.nan, sp.oo):
        raise Unresolved
    return value / sp.factorial(k)
