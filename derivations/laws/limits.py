"""Limits of a law's formulas: at a value of a parameter, and at the far end of the support."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache

import sympy as sp

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.symbols import Expr, G, Param, Total, x

_LIMIT_SECONDS = 5.0
#: What sympy's `limit` raises where it gives up.
NO_LIMIT = (OutOfTime, NotImplementedError, ValueError, TypeError, RecursionError, sp.PoleError)


def at_values(formula: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """With the values put in; where that reads 0/0 or 0 times infinity, the limit from within the domain."""
    found = formula.xreplace(values)
    # 1**zoo and the like leave no trace of themselves.
    if not any(node.xreplace(values).has(sp.nan, sp.zoo) for node in (formula, *formula.atoms(sp.Pow))):
        return found
    try:
        return within(_LIMIT_SECONDS, _limit, formula, values)
    except NO_LIMIT:
        return sp.nan


def reads_as_limit(formula: Expr, symbol: Expr) -> bool:
    """Whether the formula reads 1^oo or 0/0 where a parameter that may have either sign is 0."""
    if not (isinstance(symbol, Param) and symbol.lower < 0 < symbol.upper):
        return False

    def there(part: Expr) -> Expr:
        return part.xreplace({symbol: sp.S.Zero})

    def is_open(node: Expr) -> bool:
        if node.is_Pow:
            return bool(there(node.exp).has(sp.zoo) and there(node.base) == 1)
        poles = sum(part.as_independent(symbol, as_Add=False)[1].has(1 / symbol) for part in node.args)
        return bool(poles > 1 if node.is_Add else poles and any(there(part) == 0 for part in node.args))

    nodes = (node for node in formula.atoms(sp.Pow, sp.Mul, sp.Add) if node.has(symbol))
    return any(map(is_open, nodes))


def at_zero(formula: Expr, symbol: Expr) -> Expr:
    """Such a formula at 0. The limit is taken inside its integrals and searches, if sympy finds it there."""

    def inside(node: Expr) -> Expr:
        if not (isinstance(node, sp.Basic) and node.has(symbol)):
            return node
        if isinstance(node, sp.Piecewise):
            cases = ((piece, when.xreplace({symbol: sp.S.Zero})) for piece, when in node.args)
            return sp.Piecewise(*((inside(piece), when) for piece, when in cases if when != sp.false))
        if isinstance(node, sp.Expr) and not node.has(sp.Integral, sp.Sum, sp.Lambda, sp.Piecewise, Total):
            return at_values(node, {symbol: sp.S.Zero})
        return node.func(*map(inside, node.args))

    with suppress(*NO_LIMIT):
        if not (found := within(_LIMIT_SECONDS, inside, formula)).has(sp.nan, sp.zoo):
            return found
    return sp.Limit(formula, symbol, 0)


def _limit(formula: Expr, values: Mapping[Expr, Expr]) -> Expr:
    # With G = 1/(1 + odds), sympy knows that it lies between 0 and 1.
    odds = sp.Dummy(positive=True)
    found = formula.xreplace({G: 1 / (1 + odds)})
    for symbol, value in values.items():
        if any(node.xreplace({symbol: value}).has(sp.nan, sp.zoo) for node in (found, *found.atoms(sp.Pow))):
            side = "-" if value == getattr(symbol, "upper", None) else "+"
            found = sp.limit(_one_exponent(found, {symbol: value}), symbol, value, side)
        found = found.xreplace({symbol: value})
    if found.has(sp.Limit, sp.AccumBounds):
        return sp.nan
    if not formula.has(G):
        return found
    share, rest = sp.Dummy(positive=True), sp.Dummy(positive=True)
    tails = found.xreplace({odds: rest / share}).replace(lambda node: node.is_Add, sp.together)
    tails = sp.expand(tails.subs(share + rest, 1)).xreplace({share: G, rest: 1 - G})
    found = found.xreplace({odds: 1 / G - 1})
    return min(tails, found, sp.factor_terms(sp.cancel(found)), key=sp.count_ops)


def _one_exponent(formula: Expr, at: Mapping[Expr, Expr]) -> Expr:
    """Factors whose exponents go to infinity, joined: a**(1/t) / b**(1/t) has a limit where a is b."""

    def joined(product: Expr) -> Expr:
        growing = [f for f in product.args if f.is_Pow and f.exp.xreplace(at).has(sp.zoo)]
        rest = sp.Mul(*(f for f in product.args if f not in growing))
        return rest * sp.exp(sp.together(sp.Add(*(f.exp * sp.log(f.base) for f in growing))))

    return formula.replace(lambda node: node.is_Mul, joined)


@lru_cache(maxsize=256)
def total_mass(cdf: Expr) -> Expr:
    """The limit of the cdf at infinity, for each sign of a real parameter; unevaluated if none is found."""
    signed = [s for s in cdf.atoms(Param) if s.lower < 0 < s.upper]
    with suppress(*NO_LIMIT):
        if len(signed) < 2 and not cdf.has(sp.Integral, sp.Sum):
            found = within(_LIMIT_SECONDS, _by_sign, cdf, signed)
            if not found.has(sp.Limit, sp.AccumBounds, sp.oo, -sp.oo, sp.nan, sp.zoo, sp.sign):
                return found
    return sp.Limit(cdf, x, sp.oo)


def _by_sign(cdf: Expr, signed: list[Param]) -> Expr:
    if not signed:
        return sp.limit(cdf, x, sp.oo)
    (symbol,), size = signed, sp.Dummy(positive=True)
    below, above = (
        sp.limit(cdf.xreplace({symbol: side * size}), x, sp.oo).xreplace({size: side * symbol})
        for side in (-1, 1)
    )
    return sp.Piecewise((below, symbol < 0), (above, True))
