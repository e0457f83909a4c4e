"""Integrals of the exponential of a quadratic in x or in log x."""

from __future__ import annotations

import sympy as sp

from lawsmith.derivations.expansions.series import Series, neat
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.tails.cases import Case


def gaussian(logarithm: Expr, support: tuple[Expr, Expr], partial: bool = False) -> list[Series]:
    """The integral of exp(`logarithm`) over the support, or with `partial` up to x, if it is Gaussian."""
    y = sp.Dummy("y", real=True)
    if support == (-sp.oo, sp.oo):
        exponent, reach = logarithm.xreplace({x: y}), x
    elif support == (0, sp.oo):
        exponent, reach = logarithm.xreplace({x: sp.exp(y)}) + y, sp.log(x)
    else:
        return []
    if not exponent.is_polynomial(y) or sp.degree(exponent, y) != 2:
        return []
    a, b, c = sp.Poly(exponent, y).all_coeffs()
    if Case().known(a) != -1:
        return []
    value = neat(sp.sqrt(-sp.pi / a) * sp.exp(sp.expand(c - b**2 / (4 * a))))
    share = sp.erfc(sp.sqrt(-a) * (sp.expand(-b / (2 * a)) - reach)) / 2 if partial else 1
    return [Series(sp.S.One, value * share)]
