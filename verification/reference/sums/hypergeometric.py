"""Sums over one index that are binomial, geometric, exponential or logarithmic series.

Whatever its spelling, such a term is brought to the form

    weight * polynomial(k) * (a)_k * z**k / (k + shift)!

where the exponential series lacks the rising factorial (a)_k, and k + offset may stand for the shift.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import sympy as sp
from sympy.functions.combinatorial.numbers import stirling

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.sums.products import Factors, gamma, in_gammas, linear, tidy

_ONE = sp.S.One
#: Polynomials of a higher degree, and longer shifts, are left to numerical summation.
_MOST_DEGREE = 8


@dataclass(frozen=True)
class StandardForm:
    weight: Factors
    #: The polynomial's coefficients, lowest power first.
    coefficients: tuple[Expr, ...]
    a: Expr | None
    z: Expr
    shift: int
    #: If set, the term is also divided by k + offset, which is no whole number.
    offset: Expr | None = None

    @property
    def is_divided(self) -> bool:
        return bool(self.shift) or self.offset is not None

    @property
    def order(self) -> Expr:
        """The terms of a binomial series behave as k**(order - 1) * z**k."""
        degree = len(self.coefficients) - 1 - self.shift - int(self.offset is not None)
        return tidy(sp.Add(self.a, degree))


def standard_form(product: Factors, k: Expr) -> StandardForm | None:
    """The standard form of a term whose index `k` starts at 0, if it has one."""
    sorter = _FactorSorter(k)
    return sorter.shape() if all(sorter.take(*factor) for factor in product.powers.items()) else None


class _FactorSorter:
    """Sorts the factors of a term into rising factorials, linear factors k + c, and powers z**k."""

    def __init__(self, k: Expr) -> None:
        self.k = k
        self.weight = Factors()
        self.ratio = Factors()
        self.gammas: Counter[Expr] = Counter()
        self.rising: Counter[Expr] = Counter()
        self.lines: Counter[Expr] = Counter()
        self.polynomial = _ONE

    def take(self, base: Expr, exponent: Expr) -> bool:
        k = self.k
        if k not in base.free_symbols:
            line = linear(exponent, k)
            if line:
                self.ratio = self.ratio.times((base, line[0]))
                self.weight = self.weight.times((base, line[1]))
            return line is not None
        if not exponent.is_Integer:
            return False
        power = int(exponent)
        if pairs := in_gammas(base):
            for argument, sign in pairs:
                self.gammas[tidy(argument)] += sign * power
        elif line := linear(base, k):
            offset = tidy(sp.cancel(line[1] / line[0]))
            if power > 0 and not offset.is_Rational:
                # The slope may vanish, so it is not divided by.
                self.polynomial *= base**power
            else:
                self.lines[offset] += power
                self.weight *= Factors.of(line[0], exponent)
        elif power > 0 and base.is_polynomial(k):
            self.polynomial *= base**power
        else:
            return False
        return True

    def shape(self) -> StandardForm | None:
        if not self._read_gammas():
            return None
        self._pair_rising_factorials()
        ups = list((+self.rising).elements())
        downs = list((-self.rising).elements())
        if not ups and not downs:
            ups = downs = [_ONE]
        if len(ups) > 1 or downs != [1]:
            return None
        a = ups[0] if ups else None
        below = -self.lines
        if a is not None and below[tidy(a - 1)] and not a.is_Integer:
            below[tidy(a - 1)] -= 1
            a = tidy(a - 1)
            self.weight *= Factors.of(a, -1)
        below = +below
        offset = next(iter(below)) if below.total() == 1 and not next(iter(below)).is_Integer else None
        if offset is not None:
            below.clear()
        if any(not (c.is_Integer and 0 < c <= _MOST_DEGREE and count == 1) for c, count in below.items()):
            return None
        shift = int(max(below, default=0))
        above = [*(+self.lines).elements(), *(c for c in range(1, shift + 1) if c not in below)]
        polynomial = self.polynomial * sp.Mul(*(self.k + c for c in above))
        coefficients = sp.Poly(polynomial, self.k).all_coeffs()[::-1] if polynomial != 1 else [_ONE]
        if len(coefficients) > _MOST_DEGREE + 1:
            return None
        return StandardForm(self.weight, tuple(coefficients), a, self.ratio.expr, shift, offset)

    def _read_gammas(self) -> bool:
        for argument, power in self.gammas.items():
            if power == 0:
                continue
            line = linear(argument, self.k)
            if line is None or line[0] not in (0, 1, -1):
                return False
            slope, start = line
            if (slope == 1 and start.is_Integer and start <= 0) or (slope == -1 and power > 0):
                return False
            self.weight = self.weight.times((gamma(start), sp.Integer(power)))
            if slope == 1:
                self.rising[tidy(start)] += power
            elif slope == -1:
                # Gamma(b - k) = Gamma(b) (-1)**k / (1 - b)_k
                self.rising[tidy(1 - start)] -= power
                self.ratio = self.ratio.times((-_ONE, sp.Integer(power % 2)))
        return True

    def _pair_rising_factorials(self) -> None:
        """Rising factorials whose starts differ by a whole number leave only linear factors."""
        for start, power in list(self.rising.items()):
            if start.is_Integer and 1 < start <= _MOST_DEGREE:
                self._lower(start, _ONE, power)
        for up in list(+self.rising):
            for down in list(-self.rising):
                gap = tidy(up - down)
                count = min(self.rising[up], -self.rising[down])
                if gap.is_Integer and 0 < gap <= _MOST_DEGREE and count > 0 and not up.is_Integer:
                    self._lower(up, down, count)

    def _lower(self, start: Expr, to: Expr, power: int) -> None:
        """(c + 1)_k = (c)_k (k + c) / c, as often as it takes."""
        self.rising[start] -= power
        self.rising[to] += power
        for step in range(int(tidy(start - to))):
            self.lines[tidy(to + step)] += power
            self.weight *= Factors.of(to + step, -power)


def total_of(shape: StandardForm) -> list[Factors] | None:
    """The sum from 0 to infinity, as terms to be added, wherever the series converges."""
    a, z, shift = shape.a, shape.z, shape.shift
    if shape.offset is not None:
        return _integrated(shape, shape.offset)
    if shift == 0:
        return [shape.weight * term for term in _unshifted(shape.coefficients, a, z)]
    if a is not None and a.is_Integer and a > 0:
        return _logarithmic(shape) if a == 1 else None
    # With m = k + shift this is a plain series less its first terms.
    m = sp.Dummy("m")
    moved = sp.Poly(sum(c * (m - shift) ** p for p, c in enumerate(shape.coefficients)), m)
    start = None if a is None else tidy(a - shift)
    front = shape.weight * Factors.of(z, -shift) * _rising(start, shift, -1)
    terms = _unshifted(tuple(moved.all_coeffs()[::-1]), start, z)
    for i in range(shift):
        if (value := moved.eval(i)) != 0:
            terms.append(Factors.of(-value / sp.factorial(i)) * Factors.of(z, i) * _rising(start, i))
    return [front * term for term in terms]


def _rising(a: Expr | None, count: int, power: int = 1) -> Factors:
    product = Factors()
    for step in range(0 if a is None else count):
        product *= Factors.of(sp.Add(a, step), power)
    return product


def _unshifted(coefficients: tuple[Expr, ...], a: Expr | None, z: Expr) -> list[Factors]:
    """Each falling power of k picks out a derivative of exp(z) or (1 - z)**-a."""
    terms = []
    for m in range(len(coefficients)):
        factor = sp.Add(*(c * stirling(p, m) for p, c in enumerate(coefficients)))
        if factor != 0:
            closed = Factors({sp.E: z}) if a is None else Factors.of(1 - z, -a - m)
            terms.append(Factors.of(factor) * Factors.of(z, m) * _rising(a, m) * closed)
    return terms


def _integrated(shape: StandardForm, c: Expr) -> list[Factors] | None:
    """Dividing by k + c integrates the series, which gives an incomplete beta or gamma function."""
    a, z = shape.a, shape.z
    if len(shape.coefficients) > 1 or z.is_number or z.could_extract_minus_sign() != (a is None):
        return None
    if a is None:
        area, base = sp.lowergamma(c, -z, evaluate=False), -z
    else:
        area, base = sp.betainc(c, 1 - a, 0, z), z
    return [(shape.weight * Factors.of(shape.coefficients[0]) * Factors.of(base, -c)).times((area, _ONE))]


def _logarithmic(shape: StandardForm) -> list[Factors] | None:
    """The sum of polynomial(k) z**k / ((k + 1) ... (k + shift)), by partial fractions."""
    k, z = sp.Dummy("k"), shape.z
    top = sp.Poly(list(shape.coefficients[::-1]), k)
    bottom = sp.Poly(sp.Mul(*(k + c for c in range(1, shape.shift + 1))), k)
    terms = _unshifted(tuple(top.quo(bottom).all_coeffs()[::-1]), sp.S.One, z)
    for c in range(1, shape.shift + 1):
        if (residue := top.eval(-c) / bottom.diff(k).eval(-c)) != 0:
            tail = -sp.log(1 - z) - sp.Add(*(z**i / i for i in range(1, c)))
            terms.append(Factors.of(residue * tail) * Factors.of(z, -c))
    return [shape.weight * term for term in terms]
