"""Special functions whose notation is more than a letter with arguments, or has rival conventions."""

from __future__ import annotations

import re
from collections.abc import Sequence

import sympy as sp

from lawsmith.derivations.latex_reader import bounded
from lawsmith.derivations.latex_reader.base import BaseParser
from lawsmith.derivations.latex_reader.names import Identifier
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import Token, refusal, spelling
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.inverse import implicit_inverse

#: The letters of the incomplete gamma functions, each with whether it is the upper one.
INCOMPLETE_GAMMAS = {r"\gamma": False, "P": False, r"\Gamma": True, "Q": True}


def double_factorial(k: Expr, at: Token) -> Expr:
    """k!! in gamma functions. The form of 2r - 1 or 2r gives its parity, even where r need not be whole."""
    whole = k.xreplace({symbol: sp.Dummy(integer=True) for symbol in k.free_symbols})
    odd = sp.S.One if whole.is_odd else sp.S.Zero if whole.is_even else (1 - sp.cos(sp.pi * k)) / 2
    gamma = bounded.call(sp.gamma, [k / 2 + 1], at)
    return bounded.product([bounded.power(sp.S(2), (k + odd) / 2, at), sp.pi ** (-odd / 2), gamma], at)


def gamma_derivative(scope: Scope, name: Identifier, order: Expr, a: Expr) -> Expr:
    if order.is_Integer and 0 <= order <= 4:
        z = sp.Dummy()
        return bounded.substituted(sp.gamma(z).diff(z, order), {z: a}, name.token)
    t = scope.fresh(Identifier("t", "", None, None, name.token), positive=True)
    logs = bounded.power(sp.log(t), order, name.token)
    return sp.Integral(bounded.power(t, a - 1, name.token) * sp.exp(-t) * logs, (t, 0, sp.oo))


def inverse_gamma(scope: Scope, name: Identifier, a: Expr, level: Expr) -> Expr:
    r"""`\gamma^{-1}(a, y)` and its kin: the z at which the incomplete function is y."""
    upper, at = INCOMPLETE_GAMMAS[name.stem], name.token
    function = sp.uppergamma if upper else sp.lowergamma
    complete = bounded.call(sp.gamma, [a], at)
    # A level that is a multiple of Gamma(a) shows that the function is not regularised.
    scaled = complete.atoms(sp.gamma) or complete.atoms(sp.NumberSymbol)
    if name.stem in "PQ":
        way = 0
    elif scaled and level.has(*scaled) and not (level / complete).has(*scaled):
        way = 1
    else:
        cause = (
            "this may invert the regularised function or the plain one; write P^{-1}(a, u) or Q^{-1}(a, u)"
        )
        way = scope.either(cause, at, 3)
    if way == 2:
        return bounded.power(bounded.call(function, [a, level], at), sp.S.NegativeOne, at)
    share, t = _probability(level / complete if way else level, at), sp.Dummy(positive=True)
    sign = -1 if upper else 1
    return implicit_inverse(sign * bounded.call(function, [a, t], at) / complete, t, sign * share, 0, sp.oo)


def inverse_beta(level: Expr, a: Expr, b: Expr, at: Token) -> Expr:
    t = sp.Dummy(positive=True)
    return implicit_inverse(sp.betainc_regularized(a, b, 0, t), t, _probability(level, at), 0, 1)


def _probability(level: Expr, at: Token) -> Expr:
    if level.is_number and not (level.is_positive and (1 - level).is_positive):
        raise refusal("this inverse is taken outside the range of its function", at)
    return level


def lerch(scope: Scope, values: Sequence[Expr], at: Token) -> Expr:
    r"""`\Phi(z, s, a)`, which may also be a normal cdf with its mean and its deviation or variance."""
    z, s, a = values
    if z.has(x, *scope.open) and s.is_Symbol and not s.is_integer:
        way = scope.either("this may be a normal cdf or Lerch's transcendent", at, 3)
        if way < 2:
            return bounded.call(sp.erfc, [(s - z) / (sp.sqrt(2) * (sp.sqrt(a) if way else a))], at) / 2
    return bounded.call(sp.lerchphi, values, at)


def combinations(parser: BaseParser, name: Identifier) -> Expr | None:
    """`C_n^k`, in which works differ on where n stands."""
    if name.head != "C" or not (name.sub and name.power):
        return None
    # These are more likely a power or a mark on a work's own coefficient.
    if re.fullmatch(r"-?[0-9]+|\(.*\)", spelling([name.power])) or "," in spelling([name.sub]):
        return None
    scope, pair = parser.scope, [parser.inside(name.sub), parser.inside(name.power)]
    if scope.indices and pair[0].has(scope.indices[-1].symbol) and not pair[1].has(scope.indices[-1].symbol):
        pair.reverse()
    if scope.either(r"either script may be the top of this binomial coefficient; write \binom", name.token):
        pair.reverse()
    return bounded.call(sp.binomial, pair, name.token)
