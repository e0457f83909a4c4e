"""Asymptotic series in a variable t that tends to infinity, with symbolic coefficients and exponents.

A term is a coefficient times a monomial: powers of t, log t, log log t, ... and of exponentials of larger
and smaller monomials. A series is a lazy stream of terms in falling order, so 1 - (1 - S)**a is expanded
only as far as its first term that does not cancel. Orders that depend on the parameters go to the `Case`.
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
_FUEL = 4000
_MOST_CANCELLED = 8
_MOST_PEELED = 4
_ANALYTIC = (sp.sin, sp.cos, sp.tan, sp.atan, sp.asin, sp.acos, sp.erf, sp.erfc)
_BY_EXPONENTIALS = (sp.sinh, sp.cosh, sp.tanh)


@dataclass(frozen=True)
class Atom:
    """The `depth`-fold logarithm of t, or exp(`log`)."""

    depth: int = 0
    log: Monomial | None = None
    #: If set, the atom is exp(log * (1 + o(1))), and this tells it from others of that form.
    rough: Expr | None = None


Monomial: TypeAlias = frozenset[tuple[Atom, Expr]]
ONE: Monomial = frozenset()


def power_of(atom: Atom, exponent: Expr = 1) -> Monomial:
    return frozenset({(atom, sp.S(exponent))})


def times(first: Monomial, second: Monomial, exponent: Expr = 1) -> Monomial:
    """first * second**exponent"""
    powers = dict(first)
    for atom, power in second:
        powers[atom] = powers.get(atom, 0) + power * exponent
    return frozenset((atom, power) for atom, power in powers.items() if power != 0)


class Head(NamedTuple):
    coefficient: Expr
    monomial: Monomial
    tail: Stream


class Stream:
    """A series whose first term is computed when it is first asked for. The empty series is zero."""

    def __init__(self, compute: Callable[[], Head | None]) -> None:
        self._compute: Callable[[], Head | None] | None = compute
        self._head: Head | None = None

    @property
    def head(self) -> Head | None:
        if self._compute is not None:
            self._head, self._compute = self._compute(), None
        return self._head


def _unknown() -> Head:
    raise Unresolved


ZERO, _UNKNOWN = Stream(lambda: None), Stream(_unknown)


def term(coefficient: Expr, monomial: Monomial = ONE, tail: Stream = ZERO) -> Stream:
    return tail if coefficient == 0 else Stream(lambda: Head(sp.S(coefficient), monomial, tail))


def _scaled(series: Stream, coefficient: Expr, monomial: Monomial = ONE) -> Stream:
    def compute() -> Head | None:
        if (head := series.head) is None:
            return None
        rest = _scaled(head.tail, coefficient, monomial)
        return Head(head.coefficient * coefficient, times(head.monomial, monomial), rest)

    return Stream(compute)


class Asymptotics:
    """The series of expressions in one case, as `variable` tends to `end` from below (side 1) or above."""

    def __init__(self, case: Case, variable: Expr, end: Expr, side: int) -> None:
        self.case, self.variable, self._fuel = case, variable, _FUEL
        if end.is_infinite:
            approach = term(side, power_of(Atom()))
        else:
            approach = term(case.put(end), ONE, term(-side, power_of(Atom(), -1)))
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

    def leading(self, series: Stream) -> Head | None:
        """The first term that is not zero."""
        for _ in range(_MOST_CANCELLED):
            if (head := series.head) is None or not self.case.vanishes(head.coefficient):
                return head
            series = head.tail
        raise Unresolved

    def _nonzero(self, series: Stream) -> Head:
        if (head := self.leading(series)) is None:
            raise Unresolved
        return head

    def growth(self, monomial: Monomial) -> int:
        """1 if the monomial tends to infinity, -1 if to zero, and 0 if it is 1."""
        if all(atom.log is None for atom, _ in monomial):
            signs = (self.case.sign(power) for _, power in sorted(monomial, key=lambda pair: pair[0].depth))
            return next(filter(None, signs), 0)
        head = self.leading(self.logarithm(monomial))
        return 0 if head is None else self.case.sign(head.coefficient)

    def logarithm(self, monomial: Monomial) -> Stream:
        ordered = sorted(monomial, key=lambda pair: (pair[0].log is None, pair[0].depth, str(pair[0].rough)))
        terms = (
            term(power, atom.log or power_of(Atom(atom.depth + 1)), ZERO if atom.rough is None else _UNKNOWN)
            for atom, power in ordered
        )
        return reduce(self._add, terms, ZERO)

    def of(self, expr: Expr) -> Stream:
        if expr not in self._known:
            self._known[expr] = Stream(lambda: self._expanded(expr).head)
        return self._known[expr]

    def _expanded(self, expr: Expr) -> Stream:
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
            head, rest = self._split(self.of(expr.args[0]))
            small = self._compose(lambda k: -sp.Rational((-1) ** k, k) if k else sp.log(head[0]), rest)
            return self._add(self.logarithm(head.monomial), small)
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
            head = self.leading(self.of(condition.lhs - condition.rhs))
            return bool(condition.func(self.case.sign(head.coefficient) if head else 0, 0))
        if condition != sp.true:
            raise Unresolved
        return True

    def _add(self, first: Stream, second: Stream) -> Stream:
        def compute() -> Head | None:
            self._fuel -= 1
            if self._fuel < 0:
                raise Unresolved
            a, b = first.head, second.head
            if a is None or b is None:
                return a or b
            larger = self.growth(times(a.monomial, b.monomial, -1))
            if larger == 0:
                return term(a.coefficient + b.coefficient, a.monomial, self._add(a.tail, b.tail)).head
            top, other = (a, second) if larger > 0 else (b, first)
            return top._replace(tail=self._add(top.tail, other))

        return second if first is ZERO else first if second is ZERO else Stream(compute)

    def _multiply(self, first: Stream, second: Stream) -> Stream:
        def compute() -> Head | None:
            if (a := first.head) is None or (b := second.head) is None:
                return None
            rest = self._add(_scaled(b.tail, a.coefficient, a.monomial), self._multiply(a.tail, second))
            return Head(a.coefficient * b.coefficient, times(a.monomial, b.monomial), rest)

        return Stream(compute)

    def _compose(self, coefficient: Callable[[int], Expr], small: Stream, k: int = 0) -> Stream:
        """The power series with these coefficients, from the k-th on, in a series that tends to zero."""
        later = Stream(lambda: self._compose(coefficient, small, k + 1).head)
        return term(coefficient(k), ONE, self._multiply(small, later))

    def _split(self, series: Stream) -> tuple[Head, Stream]:
        """The leading term, and z such that the series is that term times 1 + z."""
        head = self._nonzero(series)
        return head, _scaled(head.tail, 1 / head.coefficient, times(ONE, head.monomial, -1))

    def _power(self, series: Stream, exponent: Expr) -> Stream:
        if exponent.is_Integer and 0 < exponent < 9:
            return reduce(self._multiply, [series] * int(exponent))
        head, rest = self._split(series)
        binomial = self._compose(lambda k: sp.prod((exponent - i) / (i + 1) for i in range(k)), rest)
        return _scaled(binomial, head.coefficient**exponent, times(ONE, head.monomial, exponent))

    def _exponential(self, exponent: Expr) -> Stream:
        # Taken apart, so that exp(a*z) and exp(b*z + w) share the atom that stands for exp(z).
        if exponent.is_Add:
            return reduce(self._multiply, (self.of(sp.exp(part, evaluate=False)) for part in exponent.args))
        scale, core = exponent.as_independent(self.variable, as_Add=False)
        if scale != 1:
            return self._power(self.of(sp.exp(core, evaluate=False)), scale)
        rest, large = self.of(core), ONE
        first = self.leading(rest)
        if first is not None and self.growth(first.monomial) > 0:
            try:
                large, rest = self._peeled(first)
            except (Split, Unresolved):
                return term(1, power_of(Atom(log=first.monomial, rough=core), first.coefficient))
        limit, small = self._settled(rest)
        return _scaled(self._compose(lambda k: 1 / sp.factorial(k), small), sp.exp(limit), large)

    def _peeled(self, head: Head) -> tuple[Monomial, Stream]:
        """The exponential of the terms that tend to infinity, and the terms after them."""
        large = ONE
        for _ in range(_MOST_PEELED):
            (inner, power), *others = head.monomial
            is_log = not others and power == 1 and inner.log is None and inner.depth > 0
            atom = Atom(inner.depth - 1) if is_log else Atom(log=head.monomial)
            large = times(large, power_of(atom, head.coefficient))
            if (following := head.tail.head) is None or self.growth(following.monomial) <= 0:
                return large, head.tail
            head = following
        raise Unresolved

    def _settled(self, series: Stream) -> tuple[Expr, Stream]:
        """The limit, and what is left if that is finite."""
        head = self.leading(series)
        if head is None or (growth := self.growth(head.monomial)) < 0:
            return sp.S.Zero, term(*head) if head else ZERO
        return (self.case.sign(head.coefficient) * sp.oo, ZERO) if growth else (head.coefficient, head.tail)

    def _special(self, call: Expr) -> Stream:
        z = call.args[-1]
        limit, small = self._settled(self.of(z))

        def series(factor: Expr, coefficient: Callable[[int], Expr], argument: Expr) -> Stream:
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
