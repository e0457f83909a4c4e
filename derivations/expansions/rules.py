"""The series that replace one factor of a product, each with its condition of convergence.

Every rule multiplies the other factors by powers of a quantity m. Where m is bounded, the series converges
uniformly or its terms are in the end of one sign, so it may be integrated term by term if its first term
and its sum are integrable. The term with every index at zero then dominates the others.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from lawsmith.derivations.expansions.products import Powers, Product, Products, gathered, monomial, tidy
from lawsmith.derivations.laws.symbols import Expr

Coefficients = Callable[[Expr], Expr]

#: A rule takes at most this many new indices, as `_logarithmic` does.
_INDICES_OF_RULE = 3
#: Down to this whole power, binomial coefficients are written as polynomials in the index.
_LOWEST_WRITTEN_OUT = -3


@dataclass(frozen=True)
class GeneralTerm:
    """The general term of a nested sum."""

    product: Product
    #: Each index with its upper limit, outermost first.
    sums: tuple[tuple[Expr, Expr], ...] = ()
    #: The series converges where all of these are positive.
    needs: tuple[Expr, ...] = ()
    #: The factors before each rule was applied.
    stages: tuple[Powers, ...] = ()


def is_whole(exponent: Expr) -> bool:
    return bool(exponent.is_integer and exponent.is_nonnegative)


class Rules:
    """Expansions of products. With `termwise`, only those that may be integrated term by term."""

    def __init__(self, products: Products, indices: Sequence[Expr], termwise: bool) -> None:
        self.products, self.indices, self.termwise = products, indices, termwise
        self.case = products.case

    def expanded(self, term: GeneralTerm, kept: Callable[[Powers], Sequence[Expr]]) -> Iterator[GeneralTerm]:
        """Each way found of expanding `term` until only the `kept` bases are left."""
        term = replace(term, product=self._in_one_base(term.product)) if self.termwise else term
        powers = term.product.powers
        spare = [base for base in powers if base not in kept(powers)]
        if not spare:
            yield term
        elif len(self._unused(term)) >= _INDICES_OF_RULE:
            outer = [base for base in spare if not any(self.products.holds(other, base) for other in spare)]
            first = max(outer, key=lambda base: self._priority(base, powers[base]))
            for opened in self._applied(replace(term, stages=(*term.stages, powers)), first):
                yield from self.expanded(opened, kept)

    def _in_one_base(self, product: Product) -> Product:
        """y**a * (1 + c*y)**b in L = 1 + c*y alone, since y = L * (1 - 1/L) / c."""
        products, powers = self.products, product.powers
        for base, power in powers.items():
            known = products.bases[base]
            if known.range != "above" or not known.linear or is_whole(power):
                continue
            (y, degree), *others = known.linear[2].items()
            if others or degree != 1 or y not in powers:
                continue
            root = {base: -sp.S.Half}
            conjugate = products.added([Product(sp.S.One, {}), monomial(root)])
            if conjugate.powers.keys() <= powers.keys():
                # The root of a quadratic brings in 1 + L**(-1/2), which then cancels.
                gap = conjugate.times(products.complement(root))
            else:
                gap = products.complement({base: -sp.S.One})
            value = Product(1 / known.linear[1], {base: sp.S.One}).times(gap)
            return product.without(y).times(products.raised(value, powers[y]))
        return product

    def _priority(self, base: Expr, power: Expr) -> tuple[bool, bool, int, Any]:
        """Fast series and finite sums go outside, and slow binomial series inside."""
        known = self.products.bases[base]
        slow = known.form == "sum" and known.range == "unit"
        return not slow, is_whole(power), known.depth, sp.default_sort_key(base)

    def _unused(self, term: GeneralTerm) -> list[Expr]:
        bound = {index for index, _ in term.sums} | term.product.constant.atoms(sp.Symbol)
        return [index for index in self.indices if index not in bound]

    def _applied(self, term: GeneralTerm, base: Expr) -> list[GeneralTerm]:
        known, power = self.products.bases[base], term.product.powers[base]
        if known.linear and known.range == "unit":
            return [self._binomial(term, base)]
        if known.linear and self.products.is_unit(known.linear[2]):
            return self._geometric(term, known.linear[2])
        if known.form == "sum" and is_whole(power):
            return [self._multinomial(term, base)]
        if known.form == "sum" and known.range == "bounded":
            return [self._bounded(term, base)]
        if known.inner is None:
            return []
        if known.form == "log":
            return [self._logarithmic(term, base, known.inner)] if known.range == "positive" else []
        if self.termwise and not self.products.is_bounded(known.inner.powers):
            return []
        if known.form == "exp":
            return [self._exponential(term, base, known.inner)]
        return [self._sine(term, base, known.inner)] if power == 1 else []

    def _summed(
        self, term: GeneralTerm, gone: Sequence[Expr], upper: Expr, factor: Callable[[Expr], Product]
    ) -> GeneralTerm:
        k = self._unused(term)[0]
        product = term.product.without(*gone).times(factor(k))
        return replace(term, product=product, sums=(*term.sums, (k, upper)))

    def _binomials(self, power: Expr, ratio: Expr) -> Coefficients:
        """The coefficients of (1 + ratio*m)**power."""
        if power.is_Integer and _LOWEST_WRITTEN_OUT <= power < 0:
            return lambda k: sp.rf(k + 1, -power - 1) / sp.factorial(-power - 1) * tidy(-ratio) ** k
        if self.case.known(power) == -1:
            return lambda k: sp.binomial(gathered(k - power - 1), k) * tidy(-ratio) ** k
        return lambda k: sp.binomial(gathered(power), k) * ratio**k

    def _binomial(self, term: GeneralTerm, base: Expr) -> GeneralTerm:
        """(1 - m)**e, for m in (0, 1)."""
        power, (ratio, m) = term.product.powers[base], self.products.bases[base].terms[1]
        coefficient, upper = self._binomials(power, ratio), power if is_whole(power) else sp.oo
        return self._summed(term, [base], upper, lambda k: Product(coefficient(k), monomial(m, k).powers))

    def _geometric(self, term: GeneralTerm, m: Powers) -> list[GeneralTerm]:
        """All the factors (c0 + c1*m)**e, as one series about m = 0 and as one about m = 1."""
        linears = {
            base: linear
            for base in term.product.powers
            if (linear := self.products.bases[base].linear) and linear[2] == m
            if self.products.bases[base].range != "unit"
        }
        about_zero = {base: (c0, c1) for base, (c0, c1, _) in linears.items()}
        about_one = {base: (tidy(c0 + c1), -c1) for base, (c0, c1, _) in linears.items()}
        found = []
        for centred, z in ((about_zero, monomial(m)), (about_one, self.products.complement(m))):
            infinite = [pair for base, pair in centred.items() if not is_whole(term.product.powers[base])]
            needs = [c0 + sign * c1 for c0, c1 in infinite for sign in (1, -1)]
            if all(self.case.known(need) in (1, None) for need in needs):
                open_needs = tuple(need for need in needs if self.case.known(need) is None)
                found.append((open_needs, self._power_series(term, centred, z)))
        everywhere = [series for needs, series in found if not needs]
        return everywhere or [replace(series, needs=term.needs + needs) for needs, series in found]

    def _power_series(
        self, term: GeneralTerm, linears: dict[Expr, tuple[Expr, Expr]], z: Product
    ) -> GeneralTerm:
        """The product of the powers of c0 + c1*z, with the coefficients convolved."""
        powers, j = term.product.powers, self._unused(term)[1]
        first, *others = sorted(linears, key=lambda b: (is_whole(powers[b]), str(b)))[:2]
        bases = [first, *others]
        scales = [linears[base][0] ** powers[base] for base in bases]
        ratios = [tidy(linears[base][1] / linears[base][0]) for base in bases]
        series = [self._binomials(powers[base], ratio) for base, ratio in zip(bases, ratios, strict=True)]

        def coefficient(k: Expr) -> Expr:
            if not others:
                return scales[0] * series[0](k)
            if powers[others[0]] == 1 and powers[first] == -2:
                step = sp.factor(scales[1] * (1 - ratios[1] / ratios[0]))
                return scales[0] * tidy(-ratios[0]) ** k * (scales[1] + k * step)
            return sp.Mul(*scales) * sp.Sum(series[0](k - j) * series[1](j), (j, 0, k))

        finite = all(is_whole(powers[base]) for base in bases)
        upper = sp.Add(*(powers[base] for base in bases)) if finite else sp.oo
        return self._summed(
            term, bases, upper, lambda k: Product(coefficient(k), {}).times(self.products.raised(z, k))
        )

    def _multinomial(self, term: GeneralTerm, base: Expr) -> GeneralTerm:
        """A whole power of any sum."""
        power, (first, *others) = term.product.powers[base], self.products.bases[base].terms
        rest, raised = self.products.added(others), self.products.raised

        def factor(k: Expr) -> Product:
            return Product(sp.binomial(power, k), {}).times(raised(rest, k)).times(raised(first, power - k))

        return self._summed(term, [base], power, factor)

    def _bounded(self, term: GeneralTerm, base: Expr) -> GeneralTerm:
        """Any power of a positive sum B below a bound K, in powers of 1 - B/K."""
        power = term.product.powers[base]
        bound = sp.Add(*(part.constant for part in self.products.bases[base].terms))
        outer = self._binomials(power, -sp.S.One)
        term = self._summed(term, [base], sp.oo, lambda k: Product(bound**power * outer(k), {}))
        count = term.sums[-1][0]
        inner = self._binomials(count, -1 / bound)
        return self._summed(term, [], count, lambda k: Product(inner(k), {base: k}))

    def _exponential(self, term: GeneralTerm, base: Expr, m: Product) -> GeneralTerm:
        rate = sp.factor_terms(-term.product.powers[base])
        return self._summed(
            term, [base], sp.oo, lambda k: Product(rate**k / sp.factorial(k), monomial(m.powers, k).powers)
        )

    def _sine(self, term: GeneralTerm, base: Expr, m: Product) -> GeneralTerm:
        def factor(k: Expr) -> Product:
            degree = 2 * k + int(isinstance(base, sp.sin))
            return Product((-1) ** k / sp.factorial(degree), {}).times(self.products.raised(m, degree))

        return self._summed(term, [base], sp.oo, factor)

    def _logarithmic(self, term: GeneralTerm, base: Expr, argument: Product) -> GeneralTerm:
        """(-log(1 - z))**e = z**e * (1 + e*z/2 + ...), whose coefficients are Norlund polynomials."""
        power, z = term.product.powers[base], self.products.complement(monomial(argument.powers, -1).powers)
        i, j = self._unused(term)[1:3]

        def factor(k: Expr) -> Product:
            # For k > 0 the coefficient is a polynomial in e, here interpolated at e = -k - i.
            stirling = (-1) ** (k + j) * sp.binomial(i, j) * j ** (k + i) / sp.factorial(k + i)
            weights = sp.binomial(power + 2 * k, k - i) * sp.binomial(power + k + i - 1, i - 1) / i
            general = sp.binomial(0, k) + power * sp.Sum(stirling * weights, (j, 1, i), (i, 1, k))
            coefficient = Product(1 / (k + 1) if power == 1 else general, {})
            return coefficient.times(self.products.raised(z, power + k))

        return self._summed(term, [base], sp.oo, factor)
