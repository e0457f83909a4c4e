"""Integral representations that make a factor geometric in its indices.

A moment series is a binomial series but for one factor, a beta function say, that came from integrating
term by term. Writing that factor as an integral again lets the sums collapse under the integral sign.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.sums.products import Factors, indices_in, is_affine, tidy

#: The whole number that must be added to make an expression positive, at the point and the first indices.
Guide: TypeAlias = Callable[[Expr], int | None]

#: The variables of integration. They are shared, so that the integrals of several terms can be added.
t = sp.Dummy("t", positive=True)
y = sp.Dummy("y", positive=True)
_signed = sp.Dummy("v", real=True)

_ONE = sp.S.One
#: Incomplete gamma functions are recognised below this order; each order costs an expansion.
_MOST_ORDER = 5


@dataclass(frozen=True)
class Kernel:
    """A term as the integral of `integrand` over `span`, valid while all of `positive` are positive."""

    integrand: Factors
    span: tuple[Expr, Expr, Expr]
    positive: tuple[Expr, ...] = ()
    #: The integrand of an integral of the formula's own, which must exist.
    given: Factors | None = None


def kernels(product: Factors, k: Expr, guide: Guide) -> Iterator[Kernel]:
    """The ways to write one factor of `product` that holds `k` as an integral, likeliest first."""
    moving = [(b, e) for b, e in product.powers.items() if k in b.free_symbols | e.free_symbols]
    for base, exponent in moving:
        if exponent == 1:
            yield from _special(base, product.without(base), guide)
    yield from _gamma_ratios(product, k, guide)
    for base, exponent in sorted(moving, key=lambda factor: -len(indices_in(factor[0]))):
        if is_affine(base):
            yield from _laplace(base, -exponent, product.without(base), guide)


def with_incomplete_gammas(product: Factors, k: Expr) -> Factors | None:
    """sympy spells out incomplete gamma functions of whole and half orders. This gathers one again."""
    for base, exponent in product.powers.items():
        if exponent == 1 and k in base.free_symbols and (found := _gathered(base)) is not None:
            return (product.without(base) * Factors.of(found[0])).times((found[1], _ONE))
    return None


@lru_cache(maxsize=1024)
def _gathered(base: Expr) -> tuple[Expr, Expr] | None:
    """(factor, incomplete gamma function) whose product is `base`."""
    if isinstance(base, sp.expint):
        order, z = base.args
        return z ** (order - 1), sp.uppergamma(1 - order, z, evaluate=False)
    errors = base.atoms(sp.erf, sp.erfc)
    kind = sp.uppergamma if base.has(sp.erfc) else sp.lowergamma
    if base in errors and base.args[0].is_positive:
        return 1 / sp.sqrt(sp.pi), kind(sp.S.Half, base.args[0] ** 2, evaluate=False)
    decays = [node for node in base.atoms(sp.exp) if indices_in(node)]
    if not base.is_Add or len(decays) != 1:
        return None
    z, decay = -decays[0].args[0], sp.Dummy()
    own = base.xreplace({decays[0]: decay})
    for order in range(1, _MOST_ORDER):
        s = order + sp.Rational(bool(errors), 2)
        spelt = kind(s, z).xreplace({decays[0]: decay})
        factor = own.xreplace({decay: 0}) / spelt.xreplace({decay: 0})
        if factor != 0 and not indices_in(factor) and sp.expand(own - factor * spelt) == 0:
            return factor, kind(s, z, evaluate=False)
    return None


def _special(base: Expr, rest: Factors, guide: Guide) -> Iterator[Kernel]:
    if isinstance(base, sp.Integral) and len(base.limits) == 1 and len(base.limits[0]) == 3:
        variable, low, high = base.limits[0]
        if not indices_in(low) | indices_in(high) and not base.function.has(sp.Sum):
            v = y if low.is_nonnegative and high.is_extended_nonnegative else _signed
            integrand = Factors.of(base.function.xreplace({variable: v}))
            yield Kernel(rest * integrand, (v, low, high), (), integrand)
    elif isinstance(base, sp.beta):
        yield from _beta(base.args[0], base.args[-1], rest, guide)
    elif isinstance(base, sp.betainc | sp.betainc_regularized):
        p, q, low, high = base.args
        if not indices_in(low) | indices_in(high):
            if isinstance(base, sp.betainc_regularized):
                rest *= Factors.of(sp.beta(p, q), -1)
            positive = (p if low == 0 else low, q if high == 1 else 1 - high, high - low)
            yield Kernel(rest.times((t, p - 1), (1 - t, q - 1)), (t, low, high), positive)
    elif isinstance(base, sp.lowergamma | sp.uppergamma):
        s, argument = base.args
        factors = Factors.of(argument).powers.items()
        rate = Factors({b: e for b, e in factors if indices_in(b) | indices_in(e)}).expr
        edge = Factors({b: e for b, e in factors if not indices_in(b) | indices_in(e)}).expr
        integrand = (rest * Factors.of(rate, s)).times((y, s - 1), (sp.E, -rate * y))
        if isinstance(base, sp.lowergamma):
            yield Kernel(integrand, (y, sp.S.Zero, edge), (s, rate, edge))
        else:
            yield Kernel(integrand, (y, edge, sp.oo), (rate, edge))


def _beta(p: Expr, q: Expr, rest: Factors, guide: Guide) -> Iterator[Kernel]:
    if indices_in(q) and not indices_in(p):
        p, q = q, p
    lifts = 0 if indices_in(q) else guide(q)
    if lifts is not None:
        # B(p, q) = B(p, q + 1) (p + q) / q
        for step in range(lifts):
            rest *= Factors.of(p + q + step) * Factors.of(q + step, -1)
        integrand = rest.times((t, p - 1), (1 - t, q + lifts - 1))
        yield Kernel(integrand, (t, sp.S.Zero, _ONE), (p, q + lifts))


def _gamma_ratios(product: Factors, k: Expr, guide: Guide) -> Iterator[Kernel]:
    """Gamma(p) / Gamma(p + q) is a beta function, spelt out."""
    gammas = [(b, e) for b, e in product.powers.items() if isinstance(b, sp.gamma) and k in b.free_symbols]
    for top in (b for b, e in gammas if e.is_Integer and e > 0):
        for bottom in (b for b, e in gammas if e.is_Integer and e < 0):
            p = top.args[0]
            q = tidy(bottom.args[0] - p)
            if k not in q.free_symbols and not (q.is_Integer and q <= 0):
                rest = product.times((top, -_ONE), (bottom, _ONE)) * Factors.of(sp.gamma(q), -1)
                yield from _beta(p, q, rest, guide)


def _laplace(rate: Expr, s: Expr, rest: Factors, guide: Guide) -> Iterator[Kernel]:
    """rate**-s is the integral of y**(s - 1) exp(-rate y) / Gamma(s)."""
    lifts = None if s.is_Integer and s <= 0 else guide(s)
    if lifts is not None:
        s = tidy(s + lifts)
        rest = rest * Factors.of(sp.gamma(s), -1)
        integrand = rest.times((rate, sp.Integer(lifts)), (y, s - 1), (sp.E, -rate * y))
        yield Kernel(integrand, (y, sp.S.Zero, sp.oo), (rate, s))
