"""The normal form of the generator: a rational number times powers of atoms.

The logarithm of a product is a plain sum, so a product of positive atoms can be computed over any range
without cancellation. The atoms that do most of the work are, for positive z and v:

    exp(m)      for a product m
    flip(z)     -log(1 - exp(-z)), so that exp(-z) and exp(-flip(z)) add up to 1
    log1p(v)    log(1 + v)
    sum(...)    positive if all its terms are; otherwise it may cancel, and is avoided where possible
    named(p)    p, sealed so that the algebra of one generator does not look into the model below it
"""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

Rational: TypeAlias = Fraction | int
Bounds: TypeAlias = tuple[Fraction | None, Fraction | None]

_LEAVES = ("number", "constant", "param", "variable")
#: Rewrites that are remembered, since the functions of a model share most of their parts.
CACHED = 1 << 14


@dataclass(frozen=True, order=True)
class Atom:
    #: Orders atoms, inner before outer, in the same way on every run.
    key: str
    kind: str = field(compare=False)
    args: tuple[Factored, ...] = field(compare=False, repr=False)
    label: str = field(compare=False)
    bounds: Bounds = field(compare=False)
    positive: bool = field(compare=False)
    #: Whether it depends on x.
    varies: bool = field(compare=False)
    depth: int = field(compare=False)

    @cached_property
    def plain(self) -> bool:
        """Whether the four operations are enough to compute it."""
        return self.kind in _LEAVES or (self.kind in ("sum", "assumed") and all(p.plain for p in self.args))

    @cached_property
    def inside(self) -> frozenset[Atom]:
        """This atom and all that it is made of."""
        return frozenset([self]).union(*(p.inside for p in self.args))

    @property
    def arg(self) -> Factored:
        return self.args[0]

    def __pow__(self, power: Rational) -> Factored:
        return product(1, [(self, Fraction(power))])

    def __repr__(self) -> str:
        return (
            self.label if not self.args else f"{self.label or self.kind}({', '.join(map(repr, self.args))})"
        )


@dataclass(frozen=True, order=True)
class Factored:
    factors: tuple[tuple[Atom, Fraction], ...]
    coefficient: Fraction

    @cached_property
    def key(self) -> str:
        return " ".join([*(f"{atom.key}^{power}" for atom, power in self.factors), str(self.coefficient)])

    def __hash__(self) -> int:
        return hash(self.key)

    @cached_property
    def inside(self) -> frozenset[Atom]:
        return frozenset[Atom]().union(*(atom.inside for atom, _ in self.factors))

    @property
    def atoms(self) -> Iterator[Atom]:
        return (atom for atom, _ in self.factors)

    @property
    def varies(self) -> bool:
        return any(atom.varies for atom in self.atoms)

    @property
    def plain(self) -> bool:
        return all(atom.plain and (power.denominator == 1 or not atom.varies) for atom, power in self.factors)

    @property
    def sign(self) -> int:
        """1 or -1 if that is evident, and otherwise 0."""
        if not all(atom.positive or power % 2 == 0 for atom, power in self.factors):
            return 0
        return (self.coefficient > 0) - (self.coefficient < 0)

    @property
    def monic(self) -> Factored:
        return Factored(self.factors, Fraction(1))

    def power_of(self, atom: Atom) -> Fraction:
        return next((power for other, power in self.factors if other == atom), Fraction(0))

    def only(self, *kinds: str) -> Atom | None:
        """The atom of one of these kinds of which this is a rational multiple, if there is one."""
        if len(self.factors) == 1 and self.factors[0][1] == 1 and self.factors[0][0].kind in kinds:
            return self.factors[0][0]
        return None

    def split(self, chosen: Callable[[Atom], bool]) -> tuple[Factored, Factored]:
        """The chosen factors with the coefficient, and the others."""
        return (
            Factored(tuple(f for f in self.factors if chosen(f[0])), self.coefficient),
            Factored(tuple(f for f in self.factors if not chosen(f[0])), Fraction(1)),
        )

    def __mul__(self, other: Factored | Rational) -> Factored:
        if not isinstance(other, Factored):
            return Factored(self.factors, self.coefficient * other) if other else ZERO
        return product(self.coefficient * other.coefficient, self.factors + other.factors)

    def __truediv__(self, other: Factored | Rational) -> Factored:
        return self * (other**-1 if isinstance(other, Factored) else 1 / Fraction(other))

    def __neg__(self) -> Factored:
        return self * -1

    def __pow__(self, power: Rational) -> Factored:
        """A fractional power needs a coefficient of 1 and positive atoms."""
        scale = self.coefficient ** int(power) if self.coefficient != 1 else 1
        return product(scale, [(atom, own * power) for atom, own in self.factors])

    def __repr__(self) -> str:
        shown = [repr(atom) if power == 1 else f"{atom!r}^{power}" for atom, power in self.factors]
        return "*".join(shown if self.coefficient == 1 and shown else [str(self.coefficient), *shown])


ZERO, ONE = Factored((), Fraction(0)), Factored((), Fraction(1))


def product(coefficient: Rational, factors: Iterable[tuple[Atom, Fraction]]) -> Factored:
    if not coefficient:
        return ZERO
    powers: dict[Atom, Fraction] = {}
    for base, power in factors:
        powers[base] = powers[base] + power if base in powers else power
    for base, power in powers.items():
        if base.kind == "number":
            coefficient *= Fraction(base.label) ** (power // 1)
            powers[base] = power % 1
    kept = sorted((item for item in powers.items() if item[1]), key=lambda item: item[0].key)
    return Factored(tuple(kept), Fraction(coefficient))


def multiplied(products: Iterable[Factored]) -> Factored:
    return math.prod(products, start=ONE)


def atom(
    kind: str, *args: Factored, label: str = "", bounds: Bounds = (None, None), positive: bool = True
) -> Atom:
    depth = max((inner.depth + 1 for p in args for inner in p.atoms), default=int(bool(args)))
    text = "|".join([*(p.key for p in args), str(bounds), str(positive)])
    key = f"{depth:03}{kind}:{label}:{hashlib.blake2b(text.encode(), digest_size=10).hexdigest()}"
    varies = kind == "variable" or any(p.varies for p in args)
    return Atom(key, kind, args, label, bounds, positive, varies, depth)


def collected(terms: Iterable[Factored]) -> tuple[Factored, ...]:
    """The terms of a sum, with like ones added up, in the canonical order."""
    totals: dict[Factored, Fraction] = {}
    for term in terms:
        totals[term.monic] = totals.get(term.monic, Fraction(0)) + term.coefficient
    return tuple(sorted((monic * total for monic, total in totals.items() if total), key=lambda p: p.key))


def shared_sign(terms: Iterable[Factored]) -> int:
    signs = {term.sign for term in terms}
    return signs.pop() if len(signs) == 1 else 0


def summed(terms: Iterable[Factored]) -> Factored:
    """The sum of the terms as they stand."""
    kept = collected(terms)
    if len(kept) < 2:
        return kept[0] if kept else ZERO
    scale = kept[0].coefficient
    return atom("sum", *(term / scale for term in kept), positive=bool(shared_sign(kept))) ** 1 * scale


def flip(z: Factored) -> Factored:
    """-log(1 - exp(-z)) for a positive z."""
    if z.coefficient == 1 and (inner := z.only("flip", "log1p")):
        return inner.arg if inner.kind == "flip" else log1p(inner.arg**-1)
    return atom("flip", z) ** 1


def log1p(v: Factored) -> Factored:
    return atom("log1p", v) ** 1


def named(p: Factored) -> Factored:
    return atom("named", p) ** 1


def logarithm(p: Factored) -> Factored:
    """log(p) as an atom of its own."""
    return atom("log", p, positive=not p.factors and p.coefficient > 1) ** 1


def spread(z: Factored) -> list[Factored]:
    """The terms of an exponent. A sum that is better computed whole, such as x - mu, stays whole."""
    for part, power in z.factors:
        logs = any(inner.kind in ("log", "log1p") for term in part.args for inner in term.atoms)
        if part.kind == "sum" and power == 1 and (part.positive or not part.varies or logs):
            rest = z / part**1
            return [term for inner in part.args for term in spread(inner * rest)]
    return [z] if z.coefficient else []


def exponential(z: Factored) -> Factored:
    """exp(z), with exp(log(p)) undone but no other simplification."""
    factors = []
    for term in spread(z):
        inner = term.only("log")
        if inner and not inner.arg.factors and inner.arg.coefficient.denominator == 1:
            factors.append(atom("number", label=str(inner.arg.coefficient)) ** term.coefficient)
        elif inner and inner.arg.coefficient == 1:
            factors.append(inner.arg**term.coefficient)
        else:
            factors.append(atom("exp", term.monic) ** term.coefficient)
    return multiplied(factors)


def odds_pair(odds: Factored) -> tuple[Factored, Factored]:
    """The two probabilities whose ratio is `odds`."""
    z = named(log1p(odds))
    return exponential(-flip(z)), exponential(-z)
