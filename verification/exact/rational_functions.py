"""Quotients of polynomials in generators: symbols, logarithms, exponentials and opaque function values.

Every generator is a continuous function on a connected domain, and every denominator is free of zeros
there. So a factor of a quotient without zeros keeps one sign, which its value at a single point shows.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import arb, fmpq, fmpq_mpoly_ctx

from lawsmith.verification.reference.outcomes import Ball

Polynomial: TypeAlias = Any

#: A proof is given up beyond these sizes: generators, terms of a polynomial, and a whole power.
_GENERATORS, _MOST_TERMS, _MOST_POWER = 64, 6000, 64
#: The work of one proof, in products of terms. Counting it keeps verdicts the same on every machine.
_MOST_WORK = 3_000_000
#: Factoring cannot be interrupted, so it is kept to polynomials of this length and numbers of this size.
_MOST_FACTORED, _LARGEST_FACTORED = 200, 10**18
#: Each term of an exponent takes a generator.
_MOST_EXPONENT_TERMS = 60
_RING = fmpq_mpoly_ctx.get(("z", _GENERATORS), "lex")
_UNIT = _RING.constant(1)


class Stuck(Exception):
    """The proof cannot go on. That says nothing about the claim."""


@dataclass(frozen=True)
class Ratio:
    """In lowest terms, with a monic denominator."""

    top: Polynomial
    bottom: Polynomial

    @property
    def key(self) -> Hashable:
        return str(self.top), str(self.bottom)

    @property
    def number(self) -> fmpq | None:
        if not (self.top.is_constant() and self.bottom.is_one()):
            return None
        return fmpq(0) if self.top.is_zero() else self.top.leading_coefficient()


def constant(value: fmpq | int) -> Ratio:
    return Ratio(_RING.constant(value), _UNIT)


class Field:
    def __init__(self) -> None:
        self._places: dict[Hashable, int] = {}
        #: The generators' values at one point of the domain.
        self._values: list[Ball] = []
        self._work = 0
        #: By place: the generators without zeros; the logarithm of each exponential; exp of each logarithm.
        self._signed: set[int] = set()
        self._logarithms: dict[int, Ratio] = {}
        self._exponentials: dict[Hashable, Ratio] = {}
        #: (place, k, power): the k-th power of this generator is known.
        self._roots: list[tuple[int, int, Ratio]] = []
        self._factors: dict[str, tuple[fmpq, list[tuple[Polynomial, int]]]] = {}
        self._zero_free: set[str] = set()
        self._unfactored: list[Polynomial] = []

    def generator(self, key: Hashable, value: Callable[[], Ball], signed: bool = False) -> Ratio:
        if key not in self._places:
            if len(self._values) == _GENERATORS:
                raise Stuck
            ball = value()
            self._places[key] = len(self._values)
            self._values.append(ball)
        if signed:
            self._signed.add(self._places[key])
        return Ratio(_RING.gen(self._places[key]), _UNIT)

    def _product(self, a: Polynomial, b: Polynomial) -> Polynomial:
        self._work += len(a) * len(b)
        if self._work > _MOST_WORK or len(found := a * b) > _MOST_TERMS:
            raise Stuck
        return found

    def _ratio(self, top: Polynomial, bottom: Polynomial) -> Ratio:
        shared = top.gcd(bottom) * bottom.leading_coefficient()
        return Ratio(top / shared, bottom / shared)

    def add(self, a: Ratio, b: Ratio) -> Ratio:
        shared = a.bottom.gcd(b.bottom)
        first, second = a.bottom / shared, b.bottom / shared
        top = self._product(a.top, second) + self._product(b.top, first)
        common = top.gcd(shared)
        if top.is_zero():
            return constant(0)
        return Ratio(top / common, self._product(first, b.bottom / common))

    def mul(self, a: Ratio, b: Ratio) -> Ratio:
        if a.top.is_zero() or b.top.is_zero():
            return constant(0)
        one, other = a.top.gcd(b.bottom), b.top.gcd(a.bottom)
        top = self._product(a.top / one, b.top / other)
        return Ratio(top, self._product(a.bottom / other, b.bottom / one))

    def minus(self, a: Ratio, b: Ratio) -> Ratio:
        return self.add(a, Ratio(-b.top, b.bottom))

    def power(self, base: Ratio, exponent: int) -> Ratio:
        """A negative exponent needs a base without zeros."""
        if abs(exponent) > _MOST_POWER or (exponent < 0 and base.top.is_zero()):
            raise Stuck
        if exponent < 0:
            base = self._ratio(base.bottom, base.top)
        top = bottom = _UNIT
        for _ in range(abs(exponent)):
            top, bottom = self._product(top, base.top), self._product(bottom, base.bottom)
        return Ratio(top, bottom)

    def value(self, of: Ratio) -> Ball:
        return sum(self._terms(of.top), arb(0)) / sum(self._terms(of.bottom), arb(0))

    def _terms(self, polynomial: Polynomial) -> Iterator[Ball]:
        self._work += 50 * len(polynomial)
        for degrees, coefficient in polynomial.terms():
            term = arb(coefficient)
            for value, degree in zip(self._values, degrees, strict=False):
                if degree:
                    term *= value**degree
            yield term

    def _sign_here(self, of: Ratio) -> int:
        value = self.value(of)
        if not (value > 0 or value < 0):
            raise Stuck
        return 1 if value > 0 else -1

    def _factored(self, polynomial: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
        if len(polynomial) > _MOST_FACTORED:
            raise Stuck
        if (key := str(polynomial)) not in self._factors:
            self._factors[key] = polynomial.factor()
        return self._factors[key]

    def note_zero_free(self, of: Ratio) -> None:
        if len(of.top) <= _MOST_FACTORED:
            self._unfactored.append(of.top)

    def sign(self, of: Ratio) -> int:
        """The sign throughout the domain, if each factor is known to have no zeros; else 0."""
        if of.top.is_zero() or len(of.top) > _MOST_FACTORED:
            return 0
        while self._unfactored:
            self._zero_free.update(str(factor) for factor, _ in self._factored(self._unfactored.pop())[1])
        for factor, _ in self._factored(of.top)[1]:
            if str(factor) not in self._zero_free:
                places = {place for place, degree in enumerate(factor.degrees()) if degree > 0}
                terms = list(self._terms(factor))
                if not (places <= self._signed and (all(t > 0 for t in terms) or all(t < 0 for t in terms))):
                    return 0
        return self._sign_here(of)

    def log(self, of: Ratio) -> Ratio:
        """The logarithm of a positive quotient, as a sum over the absolute values of its factors."""
        found = constant(0)
        for polynomial, side in ((of.top, 1), (of.bottom, -1)):
            content, factors = self._factored(polynomial)
            if max(abs(content.p), content.q) > _LARGEST_FACTORED:
                raise Stuck
            primes = [(_RING.constant(p), k) for p, k in abs(content.p).factor()]
            primes += [(_RING.constant(p), -k) for p, k in content.q.factor()]
            for factor, times in factors + primes:
                found = self.add(found, self.mul(constant(side * int(times)), self._log_of_factor(factor)))
        return found

    def _log_of_factor(self, factor: Polynomial) -> Ratio:
        if len(factor) == 1 and not factor.is_constant():
            place = list(factor.degrees()).index(1)
            if place in self._logarithms:
                return self._logarithms[place]
        positive = Ratio(factor * self._sign_here(Ratio(factor, _UNIT)), _UNIT)
        found = self.generator(("log", positive.key), lambda: self.value(positive).log())
        self._exponentials[found.key] = positive
        return found

    def exp(self, of: Ratio) -> Ratio:
        """The exponential, as a product over the terms of the exponent."""
        if len(of.top) > _MOST_EXPONENT_TERMS:
            raise Stuck
        found = constant(1)
        for part, bottom in zip(divmod(of.top, of.bottom), (_UNIT, of.bottom), strict=True):
            for degrees, coefficient in part.terms():
                term = self._ratio(_RING.term(1, degrees), bottom)
                found = self.mul(found, self._exp_of_term(term, coefficient))
        return found

    def _exp_of_term(self, term: Ratio, times: fmpq) -> Ratio:
        unit = self._exponentials.get(term.key) or self._exponential(term)
        whole, rest = divmod(int(times.p), int(times.q))
        found = self.power(unit, whole)
        if rest:
            fresh = len(self._values)
            root = self._exponential(self.mul(term, constant(fmpq(1, times.q))))
            if len(self._values) > fresh:
                self._roots.append((fresh, int(times.q), unit))
            found = self.mul(found, self.power(root, rest))
        return found

    def _exponential(self, term: Ratio) -> Ratio:
        key = ("exp", term.key)
        found = self.generator(key, lambda: self.value(term).exp(), signed=True)
        self._logarithms[self._places[key]] = term
        return found

    def is_zero(self, of: Ratio) -> bool:
        for place, order, power in reversed(self._roots):
            groups: dict[int, dict[tuple[int, ...], fmpq]] = {}
            for degrees, coefficient in of.top.terms():
                times, rest = divmod(int(degrees[place]), order)
                groups.setdefault(times, {})[(*degrees[:place], rest, *degrees[place + 1 :])] = coefficient
            of = constant(0)
            for times, terms in groups.items():
                of = self.add(of, self.mul(Ratio(_RING.from_dict(terms), _UNIT), self.power(power, times)))
        return bool(of.top.is_zero())
