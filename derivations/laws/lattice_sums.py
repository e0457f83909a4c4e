"""Sums of masses in closed form: Poisson and negative binomial terms, times polynomials."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.antiderivatives import Areas, collected, tidied
from lawsmith.derivations.laws.calculus import joined_powers, summed_over_x
from lawsmith.derivations.laws.supports import Support
from lawsmith.derivations.laws.symbols import Expr, x

_SECONDS = 2.0
_HIGHEST_DEGREE = 8
_K = sp.Dummy("k", integer=True, nonnegative=True)


@dataclass(frozen=True)
class CountKernel:
    """z**k / k!, times any rising factorial of `shape`: a Poisson or negative binomial term."""

    z: Expr
    shape: Expr | None

    def whole(self, j: Expr) -> Expr:
        """The sum over all k of the term times k (k - 1) ... (k - j + 1)."""
        if self.shape is None:
            return self.z**j * sp.exp(self.z)
        return sp.rf(self.shape, j) * self.z**j * sp.factor(1 - self.z) ** -(self.shape + j)

    def shares(self) -> tuple[Expr, Expr]:
        """Of the plain sum, from the k up to x and from those above."""
        if self.shape is None:
            lower, upper = (f(x + 1, self.z) / sp.gamma(x + 1) for f in (sp.lowergamma, sp.uppergamma))
            return upper, lower
        rest, share = sp.factor(1 - self.z), sp.betainc_regularized
        if self.shape.is_negative:
            trials, chance = -self.shape, sp.factor(-self.z / rest)
            above = sp.Piecewise((share(x + 1, trials - x, 0, chance), x < trials), (0, True))
            return 1 - above, above
        return share(self.shape, x + 1, 0, rest), share(x + 1, self.shape, 0, self.z)


def _split(mass: Expr) -> Iterator[tuple[Expr, CountKernel] | None]:
    """Each term as a polynomial in k times a kernel, which is 1 at k = 0; None for one that is not."""
    for term in _terms(mass.xreplace({x: _K})):
        factors = sp.Mul.make_args(term)
        polynomial = sp.Mul(*(f for f in factors if f.is_polynomial(_K) is True))
        rest = sp.Mul(*(f for f in factors if f.is_polynomial(_K) is not True))
        ratio = sp.factor(sp.powsimp(sp.expand_func(sp.combsimp(rest.xreplace({_K: _K + 1}) / rest))))
        line = sp.cancel(ratio * (_K + 1))
        if line.is_polynomial(_K) is not True or sp.degree(line, _K) > 1:
            yield None
            continue
        slope, start = sp.factor(line.diff(_K)), line.subs(_K, 0)
        kernel = (
            CountKernel(sp.factor(start), None)
            if slope == 0
            else CountKernel(slope, sp.factor(start / slope))
        )
        yield polynomial * rest.xreplace({_K: sp.S.Zero}), kernel


def _terms(expr: Expr) -> list[Expr]:
    """Sums are multiplied out, unless they are polynomials."""
    if expr.is_Add and expr.is_polynomial(_K) is not True:
        return [term for part in expr.args for term in _terms(part)]
    terms = [sp.S.One]
    for factor in expr.args if expr.is_Mul else ():
        terms = [term * part for term in terms for part in _terms(factor)]
    return list(map(joined_powers, terms)) if expr.is_Mul else [expr]


def _whole(polynomial: Expr, kernel: CountKernel) -> Expr:
    """By Newton's series of the polynomial in falling factorials."""
    total = sp.S.Zero
    for j in range(sp.degree(polynomial, _K) + 1):
        total += sp.factor(polynomial.subs(_K, 0)) * kernel.whole(j) / sp.factorial(j)
        polynomial = sp.expand(polynomial.subs(_K, _K + 1) - polynomial)
    return total


def _pairs(mass: Expr, support: Support) -> list[tuple[Expr, CountKernel]] | None:
    """Of the mass at low + k. A finite support must end where the terms vanish by themselves."""
    low, high = support
    pairs = list(_split(mass.xreplace({x: x + low}))) if low.is_finite else [None]
    found = [pair for pair in pairs if pair and sp.degree(pair[0], _K) <= _HIGHEST_DEGREE]
    finite = (k.shape is not None and k.shape.is_nonpositive for _, k in found)
    ends = (low - k.shape if ending else sp.oo for (_, k), ending in zip(found, finite, strict=True))
    sound = all(not p.has(sp.nan, sp.zoo) and p != 0 for p, _ in found)
    return found if len(found) == len(pairs) and sound and all(end == high for end in ends) else None


def _total(mass: Expr, support: Support) -> Expr | None:
    if (pairs := _pairs(mass, support)) is not None:
        return tidied(sp.Add(*(_whole(*pair) for pair in pairs)))
    low, high = support
    # A law that lacks its first values, as a zero-truncated one does.
    if (
        low.is_Integer
        and 0 < low <= _HIGHEST_DEGREE
        and (rest := _total(mass, (sp.S.Zero, high))) is not None
    ):
        found = tidied(rest - sp.Add(*(mass.xreplace({x: sp.Integer(k)}) for k in range(low))))
        return None if found.has(sp.nan, sp.zoo) else found
    return None


def _areas(mass: Expr, support: Support) -> Areas | None:
    low = support[0]
    if (survival := telescoped(mass, low)) is not None and support[1] == sp.oo:
        return Areas(sp.S.One, 1 - survival, survival)
    if (pairs := _pairs(mass, support)) is None:
        return None
    whole, below, above = tidied(sp.Add(*(_whole(*pair) for pair in pairs))), sp.S.Zero, sp.S.Zero
    for polynomial, kernel in pairs:
        own = tidied(_whole(polynomial, kernel))
        if kernel.shape is not None and kernel.shape.is_Integer and 0 < kernel.shape <= _HIGHEST_DEGREE:
            # The term is a polynomial times z**k, and so is each of its tails.
            polynomial *= sp.expand_func(sp.binomial(_K + kernel.shape - 1, kernel.shape - 1))
            moved = sp.expand(polynomial.subs(_K, _K + x + 1), power_base=False, power_exp=False)
            tail = collected(sp.expand_mul(_whole(moved, CountKernel(kernel.z, sp.S.One))), x) * kernel.z ** (
                x + 1
            )
            below, above = below + own - tail, above + tail
        elif polynomial.has(_K):
            return None
        else:
            shares = kernel.shares()
            below, above = below + own * shares[0], above + own * shares[1]
    return Areas(whole, *(side.xreplace({x: x - low}) for side in (below, above)))


def telescoped(mass: Expr, low: Expr) -> Expr | None:
    """S(x + 1), if the mass is written as S(x) - S(x + 1) and S starts at 1."""
    terms = sp.Add.make_args(mass)
    for first, second in (terms, terms[::-1]) if len(terms) == 2 else ():
        if first.xreplace({x: x + 1}) == -second and first.xreplace({x: low}) == 1:
            return -second
    return None


def closed_tails(mass: Expr, support: Support) -> Areas | None:
    with suppress(OutOfTime, sp.PolynomialError, ValueError, TypeError):
        return None if mass.has(sp.Piecewise, sp.Integral) else within(_SECONDS, _areas, mass, support)
    return None


def factorial_sum(mass: Expr, support: Support, order: Expr) -> Expr | None:
    """The sum of the mass times x (x - 1) ... (x - order + 1), for a Poisson or negative binomial term."""
    with suppress(sp.PolynomialError, ValueError, TypeError):
        pairs = None if mass.has(sp.Piecewise, sp.Integral) or support[0] != 0 else _pairs(mass, support)
        if pairs and not any(polynomial.has(_K) for polynomial, _ in pairs):
            return sp.Add(*(joined_powers(factor * kernel.whole(order)) for factor, kernel in pairs))
    return None


def whole_sum(term: Expr, support: Support) -> Expr:
    """Over the support; a closed form is valid where the sum converges."""
    with suppress(OutOfTime, sp.PolynomialError, ValueError, TypeError):
        if (
            not term.has(sp.Piecewise, sp.Integral)
            and (found := within(_SECONDS, _total, term, support)) is not None
        ):
            return found
    return summed_over_x(term, *support)
