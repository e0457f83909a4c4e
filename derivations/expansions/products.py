"""Expressions in a variable v on (0, 1), as a constant times powers of bases whose range is known.

The range of a base decides which series may expand it. 1/v - 1 becomes (1 - v)/v, and 1 - c + c*v**p
becomes v**p * (c + (1 - c)*v**-p) where p is negative, so that every sum is in powers that lie in (0, 1).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Literal, NamedTuple, TypeAlias

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.tails.cases import Case, Unresolved

#: No parameter can take this name.
v = sp.Symbol("v'", positive=True)

Powers: TypeAlias = Mapping[Expr, Expr]
#: Within (0, 1); above 1; positive and bounded; positive; or of unknown sign.
Range = Literal["unit", "above", "bounded", "positive", "unknown"]


class Product(NamedTuple):
    constant: Expr
    powers: Powers

    @property
    def expr(self) -> Expr:
        return sp.Mul(self.constant, *(base**power for base, power in self.powers.items()))

    def times(self, other: Product) -> Product:
        powers = dict(self.powers)
        for base, power in other.powers.items():
            powers[base] = plain(powers[base] + power) if base in powers else power
        return Product(self.constant * other.constant, {b: p for b, p in powers.items() if p != 0})

    def without(self, *bases: Expr) -> Product:
        return Product(self.constant, {b: p for b, p in self.powers.items() if b not in bases})


def monomial(powers: Powers, exponent: Expr = 1) -> Product:
    return Product(sp.S.One, {b: plain(p * exponent) for b, p in powers.items()} if exponent != 0 else {})


@lru_cache(maxsize=1 << 14)
def plain(exponent: Expr) -> Expr:
    """An exponent multiplied out, so that equal ones are identical."""
    return sp.expand_mul(exponent) if exponent.args else exponent


@dataclass(frozen=True)
class Base:
    """What is known of a base. A sum has `terms`; `inner` is the argument of any other function."""

    form: Literal["variable", "sum", "exp", "log", "sine"]
    range: Range
    depth: int = 0
    terms: tuple[Product, ...] = ()
    #: The base is exp(-inner), log(inner), or, under the form "sine", a sine or cosine of inner.
    inner: Product | None = None

    @property
    def linear(self) -> tuple[Expr, Expr, Powers] | None:
        """(c0, c1, m), if the base is c0 + c1*m."""
        if len(self.terms) != 2 or self.terms[0].powers:
            return None
        return self.terms[0].constant, *self.terms[1]


class Products:
    """Normal forms in one case. It remembers the bases that it has met."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.bases: dict[Expr, Base] = {v: Base("variable", "unit")}
        self._known: dict[tuple[Expr, bool], Product] = {}

    def of(self, expr: Expr, positive: bool = False) -> Product:
        """The normal form of `expr`, which may be known to be `positive`."""
        if (expr, positive) not in self._known:
            self._known[expr, positive] = self._normalised(expr, positive)
        return self._known[expr, positive]

    def raised(self, product: Product, exponent: Expr) -> Product:
        factors = sp.Mul.make_args(product.constant)
        apart = [f for f in factors if exponent.is_integer or self.case.known(f) == 1]
        together = sp.Mul(*(f for f in factors if f not in apart))
        sign = self.case.known(together)
        # (c*B)**e is c**e * B**e only if one of the two is positive, and real only if both are.
        if sign == -1 or (sign is None and not self._is_positive(product.powers)):
            raise Unresolved
        constant = sp.Mul(*(f**exponent for f in (*apart, together)))
        return Product(constant, monomial(product.powers, exponent).powers)

    def complement(self, powers: Powers) -> Product:
        """1 - m"""
        return self.added([Product(sp.S.One, {}), Product(-sp.S.One, powers)])

    def holds(self, outer: Expr, base: Expr) -> bool:
        """Whether expanding `outer` may bring in powers of `base`."""
        known = self.bases[outer]
        inside = [b for part in known.terms or (known.inner,) if part for b in part.powers]
        return any(b == base or self.holds(b, base) for b in inside)

    def is_unit(self, powers: Powers) -> bool:
        wanted = {"unit": 1, "above": -1}
        return all(
            self.bases[base].range in wanted and self.case.known(power) == wanted[self.bases[base].range]
            for base, power in powers.items()
        )

    def is_bounded(self, powers: Powers) -> bool:
        return self.is_unit({b: p for b, p in powers.items() if self.bases[b].range != "bounded"})

    def _is_positive(self, powers: Powers) -> bool:
        return all(self.bases[base].range != "unknown" for base in powers)

    def _normalised(self, expr: Expr, positive: bool) -> Product:
        if not expr.has(v):
            return Product(expr, {})
        if expr == v:
            return monomial({v: sp.S.One})
        if expr.is_Mul:
            return _multiplied(map(self.of, expr.args))
        if expr.is_Pow and not expr.exp.has(v):
            return self.raised(self.of(expr.base, positive=not expr.exp.is_integer), expr.exp)
        if expr.is_Pow or isinstance(expr, sp.exp):
            exponent = expr.exp * sp.log(expr.base) if expr.is_Pow else expr.exp
            return _multiplied(map(self._exponential, self._terms(exponent)))
        if expr.is_Add or isinstance(expr, sp.log):
            return self.added(self._terms(expr), positive)
        if isinstance(expr, sp.Abs):
            inner = self.of(expr.args[0])
            if self._is_positive(inner.powers) and (sign := self.case.known(inner.constant)):
                return Product(sign * inner.constant, inner.powers)
        if isinstance(expr, sp.sin | sp.cos):
            if (shifted := expr.func(sp.expand_mul(expr.args[0]))) != expr:
                return self.of(shifted)
            inner = self.of(expr.args[0])
            return self._base(expr.func(inner.expr), "sine", "unknown", inner=inner)
        raise Unresolved

    def _base(
        self,
        expr: Expr,
        form: Literal["sum", "exp", "log", "sine"],
        within: Range,
        terms: tuple[Product, ...] = (),
        inner: Product | None = None,
    ) -> Product:
        if expr not in self.bases or self.bases[expr].range == "unknown":
            depth = max(self.bases[b].depth for part in terms or (inner,) if part for b in part.powers)
            self.bases[expr] = Base(form, within, depth + 1, terms, inner)
        return monomial({expr: sp.S.One})

    def _terms(self, expr: Expr) -> list[Product]:
        if expr.is_Add:
            return [term for part in expr.args for term in self._terms(part)]
        scale, core = expr.as_independent(v, as_Add=False)
        if core.is_Add:
            found = self._terms(core)
        elif isinstance(core, sp.log):
            inner = self.of(core.args[0], positive=True)
            found = [Product(sp.log(inner.constant), {})]
            found += [Product(p, {}).times(self._logarithm(base)) for base, p in inner.powers.items()]
        else:
            found = [self.of(core)]
        return [Product(scale * term.constant, term.powers) for term in found]

    def _logarithm(self, base: Expr) -> Product:
        known = self.bases[base]
        if known.form == "exp" and known.inner:
            return Product(-sp.S.One, known.inner.powers)
        sign = -sp.S.One if known.range == "unit" else sp.S.One
        within: Range = "positive" if known.range in ("unit", "above") else "unknown"
        logarithm = self._base(sign * sp.log(base), "log", within, inner=monomial({base: sign}))
        return Product(sign, logarithm.powers)

    def _exponential(self, exponent: Product) -> Product:
        if not exponent.powers:
            return Product(sp.exp(exponent.constant), {})
        (base, power), *others = exponent.powers.items()
        known = self.bases[base]
        if not others and power == 1 and known.form == "log" and known.inner:
            return monomial(known.inner.powers, exponent.constant)
        if not others and power == 1 and known.form == "sum":
            return _multiplied(self._exponential(exponent.without(base).times(t)) for t in known.terms)
        if not self._is_positive(exponent.powers):
            raise Unresolved
        inner = monomial(exponent.powers)
        decay = self._base(sp.exp(-inner.expr), "exp", "unit", inner=inner)
        return monomial(decay.powers, -exponent.constant)

    def added(self, terms: Iterable[Product], positive: bool = False) -> Product:
        shared, rest = self._pulled(self._collected(terms), above=False)
        more, rest = self._pulled(self._collected(t for term in rest for t in self._opened(term)), above=True)
        whole = shared.times(more)
        if len(rest) == 1:
            return whole.times(rest[0])
        rest.sort(key=lambda term: (bool(term.powers), sp.default_sort_key(monomial(term.powers).expr)))
        return whole.times(self._sum(rest, positive and self._is_positive(whole.powers)))

    def _collected(self, terms: Iterable[Product]) -> list[Product]:
        sums: dict[frozenset[tuple[Expr, Expr]], Expr] = {}
        for term in terms:
            key = frozenset(term.powers.items())
            sums[key] = sums.get(key, 0) + term.constant
        found = [Product(tidy(c), dict(key)) for key, c in sums.items() if self.case.known(c) != 0]
        if not found:
            raise Unresolved
        return found

    def _opened(self, term: Product) -> list[Product]:
        """A term with its plain sums multiplied out."""
        for base, power in term.powers.items():
            if power == 1 and self.bases[base].terms:
                rest = term.without(base)
                return [t for part in self.bases[base].terms for t in self._opened(rest.times(part))]
        return [term]

    def _pulled(self, terms: list[Product], above: bool) -> tuple[Product, list[Product]]:
        """The dominant power of each base, and the terms divided by those."""
        shared = {}
        for base in sorted({b for term in terms for b in term.powers}, key=sp.default_sort_key):
            powers, within = [sp.S(term.powers.get(base, 0)) for term in terms], self.bases[base].range
            if within == "above" and above:
                direction = 1
            elif within == "unit" or all(powers) or all(power.is_Integer for power in powers):
                direction = -1
            else:
                continue
            best = powers[0]
            for power in powers[1:]:
                best = power if self.case.sign(power - best) == direction else best
            if best != 0:
                shared[base] = best
        return monomial(shared), [term.times(monomial(shared, -1)) for term in terms]

    def _sum(self, terms: list[Product], positive: bool) -> Product:
        signs = {self.case.known(term.constant) for term in terms}
        definite = all(self._is_positive(term.powers) for term in terms)
        scale = -sp.S.One if signs == {-1} else sp.S.One
        within: Range = "positive" if definite and signs in ({1}, {-1}) else "unknown"
        if len(terms) == 2 and not terms[0].powers:
            (c0, _), (c1, m) = terms
            ends = {self.case.known(c0), self.case.known(c0 + c1)}
            if self.is_unit(m) and self.case.known(c0 + c1) == 0:
                scale, within = c0, "unit"
            elif self.is_unit(m):
                scale = c0 if c0 == c1 else -sp.S.One if -1 in ends and 1 not in ends else sp.S.One
                within = "bounded" if ends in ({1}, {-1}) else "unknown"
            elif within == "positive":
                scale, within = c0, "above"
            elif positive and self.is_bounded(m) and (self.case.known(c0), self.case.known(c1)) == (1, -1):
                scale, within = c0, "unit"
        elif within == "positive" and self._clear_of_zero(terms):
            within = "bounded"
        scaled = tuple(Product(tidy(term.constant / scale), term.powers) for term in terms)
        return Product(scale, self._base(sp.Add(*(t.expr for t in scaled)), "sum", within, scaled).powers)

    def _clear_of_zero(self, terms: list[Product]) -> bool:
        """Whether the terms lie in (0, 1) and, at each end, one of them tends to 1."""
        if not all(self.is_unit(term.powers) for term in terms):
            return False
        return all(any(monomial(t.powers).expr.xreplace({v: end}) == 1 for t in terms) for end in (0, 1))


def _multiplied(products: Iterable[Product]) -> Product:
    return reduce(Product.times, products, Product(sp.S.One, {}))


@lru_cache(maxsize=1 << 12)
def tidy(constant: Expr) -> Expr:
    """The shortest of a few forms of a coefficient."""
    if not constant.has(sp.Add):
        return constant
    forms = (constant, sp.factor(constant), sp.expand_mul(constant))
    return min(forms, key=sp.count_ops)


@lru_cache(maxsize=4096)
def gathered(exponent: Expr) -> Expr:
    """A short form of a sum that was multiplied out, such as d*(j + 1) for d*j + d."""
    if not exponent.is_Add:
        return exponent
    shared = {f for term in exponent.args for f in sp.Mul.make_args(term) if not f.is_Number}
    forms = []
    for factor in sorted(shared, key=lambda f: (not f.is_integer, sp.default_sort_key(f))):
        terms = [term for term in exponent.args if factor in sp.Mul.make_args(term)]
        if len(terms) > 1:
            inner, others = sp.Add(*(term / factor for term in terms)), exponent - sp.Add(*terms)
            forms.append(factor * gathered(inner) + gathered(others))
    return min([*forms, exponent], key=sp.count_ops)
