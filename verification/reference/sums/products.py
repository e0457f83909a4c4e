"""A summand as a product of powers, in which equal factors cancel.

sympy merges and evaluates factors as it sees fit; here a factor changes only when a rule asks for it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.functions import CHEAP, having
from lawsmith.derivations.numerics.recurrences import RecurrentTerm

#: Gamma is evaluated at whole numbers below the first; Gamma(k + c) is taken apart for c below the second.
_LARGEST_EVALUATED, _LARGEST_OFFSET = 100, 8


class SumIndex(sp.Dummy):
    """A summation index. Each sum gets its own, so that sums can be merged without a clash."""

    __slots__ = ()


@lru_cache(maxsize=8192)
def tidy(expr: Expr) -> Expr:
    """One spelling for an exponent or an argument."""
    return sp.expand(expr, power_base=False, power_exp=False, log=False)


@lru_cache(maxsize=8192)
def linear(expr: Expr, index: Expr) -> tuple[Expr, Expr] | None:
    """(slope, value at 0), if `expr` is linear in `index`."""
    if index not in expr.free_symbols:
        return sp.S.Zero, expr
    if expr == index:
        return sp.S.One, sp.S.Zero
    if expr.is_Add:
        parts = [linear(term, index) for term in expr.args]
        found = [part for part in parts if part is not None]
        if len(found) == len(parts):
            return sp.Add(*(part[0] for part in found)), sp.Add(*(part[1] for part in found))
    elif expr.is_Mul:
        moving = [factor for factor in expr.args if index in factor.free_symbols]
        if len(moving) == 1 and (line := linear(moving[0], index)):
            rest = sp.Mul(*(factor for factor in expr.args if factor is not moving[0]))
            return rest * line[0], rest * line[1]
    return None


def is_arithmetic(node: Expr) -> bool:
    """Whether a sum among the node's arguments may be replaced by its value."""
    return bool(node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, sp.exp | sp.log))


def indices_in(expr: Expr) -> set[Expr]:
    return {symbol for symbol in expr.free_symbols if isinstance(symbol, SumIndex)}


def gamma(argument: Expr) -> Expr:
    """A gamma factor that stays one at its poles, where it may yet cancel."""
    argument = tidy(argument)
    return sp.gamma(argument, evaluate=bool(argument.is_Integer and 0 < argument < _LARGEST_EVALUATED))


@dataclass(frozen=True)
class Factors:
    """The product of `base ** exponent` over `powers`. `exp(z)` is kept under the base e."""

    powers: Mapping[Expr, Expr] = field(default_factory=dict)

    @staticmethod
    def of(expr: Expr, exponent: Expr | int = 1) -> Factors:
        return Factors().times(*_factors(expr, sp.S(exponent)))

    def times(self, *factors: tuple[Expr, Expr]) -> Factors:
        powers = dict(self.powers)
        for base, exponent in factors:
            merged = powers.pop(base, sp.S.Zero) + (exponent if base is sp.E else tidy(exponent))
            if merged != 0 and base != 1:
                powers[base] = merged
        return Factors(powers)

    def __mul__(self, other: Factors) -> Factors:
        return self.times(*other.powers.items())

    def without(self, base: Expr) -> Factors:
        return Factors({other: power for other, power in self.powers.items() if other != base})

    def split(self, symbol: Expr) -> tuple[Factors, Factors]:
        """(the factors that hold `symbol`, the others). A power is cut in two along its exponent."""
        moving: dict[Expr, Expr] = {}
        fixed: dict[Expr, Expr] = {}
        for base, exponent in self.powers.items():
            if symbol not in base.free_symbols | exponent.free_symbols:
                fixed[base] = exponent
            elif symbol not in base.free_symbols and (base is sp.E or base.is_positive or base == -1):
                line = linear(exponent, symbol)
                rest = line[1] if line else exponent.as_independent(symbol, as_Add=True)[0]
                moving[base] = line[0] * symbol if line else exponent - rest
                if rest != 0:
                    fixed[base] = rest
            else:
                # The base moves, or may be zero, and then 0**(k - 1) is not 0**k / 0.
                moving[base] = exponent
        return Factors(moving), Factors(fixed)

    def replaced(self, old: Expr, new: Expr) -> Factors:
        swap, product = {old: new}, Factors()
        for base, exponent in self.powers.items():
            moved = gamma(base.args[0].xreplace(swap)) if isinstance(base, sp.gamma) else base.xreplace(swap)
            product = product.times(*_factors(moved, exponent.xreplace(swap)))
        return product

    @property
    def expr(self) -> Expr:
        return sp.Mul(*(sp.exp(e) if base is sp.E else base**e for base, e in self.powers.items()))


def _factors(base: Expr, exponent: Expr) -> Iterator[tuple[Expr, Expr]]:
    """`base ** exponent` in factors, taken apart only where that is right for every sign."""
    whole = bool(exponent.is_integer)
    if base.is_Add and is_affine(base):
        base = sp.factor_terms(tidy(base))
    if base.is_Mul:
        apart = [factor for factor in base.args if whole or factor.is_positive]
        for factor in apart:
            yield from _factors(factor, exponent)
        if len(apart) < len(base.args):
            rest = sp.Mul(*(factor for factor in base.args if factor not in apart))
            yield from _factors(rest, exponent) if apart and not rest.is_Mul else [(rest, exponent)]
    elif isinstance(base, sp.exp) and (whole or base.is_positive):
        yield sp.E, base.args[0] * exponent
    elif base.is_Pow and (whole or (base.base.is_positive and base.exp.is_real)):
        yield from _factors(base.base, base.exp * exponent)
    elif isinstance(base, sp.gamma | sp.factorial):
        argument = tidy(base.args[0] + int(isinstance(base, sp.factorial)))
        offset, index = argument.as_coeff_Add()
        short = offset.is_Integer and 1 < offset < _LARGEST_OFFSET
        if short and isinstance(index, SumIndex) and index.is_nonnegative:
            # (k + 1)! as k! (k + 1), so that it meets the other powers of k + 1.
            yield from ((index + step, exponent) for step in range(1, offset))
            argument = index + 1
        yield gamma(argument), exponent
    elif base.is_Rational and base.q != 1 and base.p > 0:
        yield from ((sp.Integer(base.p), exponent), (sp.Integer(base.q), -exponent))
    else:
        yield base, exponent


def is_affine(expr: Expr) -> bool:
    indices = indices_in(expr)
    return bool(indices) and all(linear(expr, index) for index in indices)


def in_gammas(base: Expr) -> list[tuple[Expr, int]]:
    """A gamma function, binomial coefficient or the like as (argument, power) pairs."""
    if isinstance(base, sp.gamma):
        return [(base.args[0], 1)]
    if isinstance(base, sp.factorial):
        return [(base.args[0] + 1, 1)]
    if isinstance(base, sp.binomial | sp.RisingFactorial | sp.FallingFactorial | sp.beta):
        a, b = base.args[0], base.args[-1]
        if isinstance(base, sp.binomial):
            return [(a + 1, 1), (b + 1, -1), (a - b + 1, -1)]
        if isinstance(base, sp.RisingFactorial):
            return [(a + b, 1), (a, -1)]
        if isinstance(base, sp.FallingFactorial):
            return [(a + 1, 1), (a - b + 1, -1)]
        return [(a, 1), (b, 1), (a + b, -1)]
    return []


def distributed(product: Factors, index: Expr) -> list[Factors]:
    """`product` multiplied out over each bracket that holds `index` and is no polynomial in it."""
    for base, exponent in product.powers.items():
        bracket = base.is_Add and exponent.is_Integer and 0 < exponent <= 2
        if bracket and index in base.free_symbols and not base.is_polynomial(index):
            rest = product.times((base, sp.S.NegativeOne))
            fixed, moving = base.as_independent(index, as_Add=True)
            terms = [*sp.Add.make_args(moving), *([fixed] if fixed != 0 else [])]
            return [part for term in terms for part in distributed(rest * Factors.of(term), index)]
    return [product]


def with_rising_factorials(product: Factors, k: Expr) -> Factors:
    """Gamma(a + k) / Gamma(a) and Gamma(a) / Gamma(a - k) as single factors, which are finite at poles."""
    for base, exponent in list(product.powers.items()):
        line = linear(base.args[0], k) if isinstance(base, sp.gamma) else None
        if line and line[0] == exponent and exponent in (1, -1) and not line[1].is_positive:
            partner = gamma(line[1])
            if product.powers.get(partner) == -exponent:
                start = line[1] if exponent == 1 else base.args[0]
                rising = sp.RisingFactorial(start, k, evaluate=False)
                product = product.without(base).without(partner).times((rising, sp.S.One))
    return product


def stirling_law(product: Factors, k: Expr) -> tuple[Expr, Expr]:
    """(z, p) such that the powers and gamma functions in a term behave like z**k * k**p, by Stirling."""
    ratio, power = sp.S.One, sp.S.Zero
    for base, exponent in product.powers.items():
        if not base.has(k):
            line = linear(exponent, k)
            ratio *= base ** line[0] if line else 1
        elif exponent.has(k):
            # k**k is k! e**k, up to a power of k.
            if (line := linear(base, k)) and (growth := linear(exponent, k)):
                ratio *= (abs(line[0]) * sp.E) ** growth[0]
                power += growth[1]
        else:
            for argument, times in in_gammas(base):
                if (line := linear(argument, k)) and line[0] != 0:
                    ratio *= abs(line[0]) ** (line[0] * times * exponent)
                    power += (line[1] - sp.S.Half) * times * exponent
            power += exponent * sp.degree(base, k) if base.is_polynomial(k) else 0
    return ratio, power


def moving_parts(expr: Expr, index: Expr) -> Iterator[Expr]:
    """The parts of `expr` that hold `index`, leaving aside what is inside sums and integrals."""
    if index in expr.free_symbols:
        yield expr
        if not isinstance(expr, sp.Sum | sp.Integral):
            for arg in expr.args:
                yield from moving_parts(arg, index)


@lru_cache(maxsize=1024)
def regularity(body: Expr, index: Expr) -> str:
    """How far out a term can be followed, and how regular it is there; the least regular come first."""
    parts = list(moving_parts(body, index))
    if any(isinstance(part, sp.Sum | sp.Integral | RecurrentTerm) for part in parts) or body.has(
        sp.Piecewise
    ):
        return "composite"
    if any(isinstance(part, sp.Function) and not isinstance(part, having(CHEAP)) for part in parts):
        return "special"
    for base, exponent in Factors.of(body).powers.items():
        if index not in base.free_symbols:
            regular = linear(exponent, index) is not None
        else:
            pairs = in_gammas(base)
            smooth = all(linear(a, index) for a, _ in pairs) if pairs else base.is_polynomial(index)
            regular = bool(smooth) and index not in exponent.free_symbols
        if not regular:
            return "elementary"
    return "hypergeometric"


@lru_cache(maxsize=1024)
def zero_lines(body: Expr, index: Expr) -> list[tuple[Expr, Expr]]:
    """(slope, start) of each linear quantity at whose zeros the term may vanish or have a pole."""
    quantities: list[Expr] = []
    for part in moving_parts(body, index):
        if pairs := in_gammas(part):
            quantities += [argument for argument, _ in pairs]
        elif isinstance(part, sp.log) or (part.is_Pow and not part.exp.is_nonnegative):
            base = part.args[0]
            curved = linear(base, index) is None and base.is_polynomial(index)
            factors = sp.Mul.make_args(sp.factor(base)) if curved else ()
            quantities += [factor.as_base_exp()[0] for factor in factors] or [base]
    lines = (linear(quantity, index) for quantity in dict.fromkeys(quantities))
    return [line for line in lines if line and line[0] != 0 and not line[1].has(sp.Sum)]
