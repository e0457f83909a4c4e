"""Derivatives and products in the forms that a paper would print."""

from __future__ import annotations

from functools import lru_cache

import sympy as sp
from mpmath.libmp import prec_to_dps
from sympy.core.function import ArgumentIndexError

from lawsmith.derivations.laws.symbols import Expr, Total, is_observed, x

#: Constant between their jumps, and a density has no value to give at a jump.
_STEPS = (sp.sign, sp.Heaviside, sp.floor, sp.ceiling)


class ConstantIntegral(sp.Integral):
    """An integral with no free symbol. sympy would run a quadrature for its sign in each formula it joins."""

    is_number = False

    def _eval_evalf(self, prec: int) -> Expr:
        return sp.Integral(*self.args).evalf(prec_to_dps(prec) + 2)


class ConstantSum(sp.Sum):
    """A sum with no free symbol, for the same reason."""

    is_number = False


@lru_cache(maxsize=1 << 16)
def differentiate(expr: Expr, symbol: Expr) -> Expr:
    """The derivative of `expr`.

    Unlike `sympy.diff` it writes a*z**(a-1) for a*z**a/z, visits a repeated part once, and gives the
    shape derivatives of the incomplete gamma and beta functions as integrals that can be evaluated.
    """
    if expr == symbol:
        return sp.S.One
    if not expr.has(symbol):
        return sp.S.Zero
    if isinstance(expr, Total):
        return sp.S.Zero if is_observed(symbol) else expr.of(differentiate(expr.term, symbol))
    if expr.is_Add:
        return sp.Add(*(differentiate(term, symbol) for term in expr.args))
    if expr.is_Mul:
        constant = sp.Mul(*(factor for factor in expr.args if not factor.has(symbol)))
        varying = [factor for factor in expr.args if factor.has(symbol)]
        terms = (
            sp.Mul(differentiate(factor, symbol), *varying[:i], *varying[i + 1 :])
            for i, factor in enumerate(varying)
        )
        return constant * sp.Add(*terms)
    if expr.is_Pow:
        base, power = expr.args
        slope = sp.Mul(power, base ** (power - 1), differentiate(base, symbol))
        return slope + expr * sp.log(base) * differentiate(power, symbol) if power.has(symbol) else slope
    if isinstance(expr, sp.Integral) and len(expr.limits) == 1 and len(expr.limits[0]) == 3:
        return _leibniz(expr, symbol)
    if isinstance(expr, sp.Sum) and not sp.Tuple(*expr.limits).has(symbol):
        return sp.Sum(differentiate(expr.function, symbol), *expr.limits)
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*((differentiate(piece, symbol), when) for piece, when in expr.args))
    if isinstance(expr, _STEPS):
        return sp.S.Zero
    if isinstance(expr, sp.frac):
        return differentiate(expr.args[0], symbol)
    if isinstance(expr, sp.Function):
        slopes = ((i, differentiate(arg, symbol)) for i, arg in enumerate(expr.args))
        return sp.Add(*(_partial(expr, i) * slope for i, slope in slopes if slope != 0))
    return expr.diff(symbol)


def _leibniz(integral: Expr, symbol: Expr) -> Expr:
    (t, low, high), body = integral.limits[0], integral.function
    inner = sp.S.Zero if t == symbol else differentiate(body, symbol)
    ends = (
        sign * body.xreplace({t: end}) * differentiate(end, symbol)
        for sign, end in ((1, high), (-1, low))
        if end.has(symbol)
    )
    return sp.Add(*ends) + (sp.Integral(inner, (t, low, high)) if inner != 0 else 0)


def _partial(call: Expr, index: int) -> Expr:
    t = bound_variable(call)
    if isinstance(call, sp.lowergamma | sp.uppergamma) and index == 0:
        a, z = call.args
        limits = (t, 0, z) if isinstance(call, sp.lowergamma) else (t, z, sp.oo)
        return sp.Integral(t ** (a - 1) * sp.exp(-t) * sp.log(t), limits)
    if isinstance(call, sp.betainc | sp.betainc_regularized) and index < 2:
        a, b, low, high = call.args
        weight = sp.log(1 - t if index else t)
        slope = sp.Integral(t ** (a - 1) * (1 - t) ** (b - 1) * weight, (t, low, high))
        if isinstance(call, sp.betainc):
            return slope
        return slope / sp.beta(a, b) - call * (sp.digamma(call.args[index]) - sp.digamma(a + b))
    if isinstance(call, sp.besselk) and index == 0:
        order, z = call.args
        return sp.Integral(t * sp.sinh(order * t) * sp.exp(-z * sp.cosh(t)), (t, 0, sp.oo))
    try:
        return call.fdiff(index + 1)
    except ArgumentIndexError:
        return sp.Function.fdiff(call, index + 1)


def bound_variable(*around: Expr) -> Expr:
    """A variable of integration that occurs nowhere in `around`, and is the same on every run."""
    taken = {symbol.name for expr in around for symbol in expr.atoms(sp.Symbol)}
    names = ("y", "v", "z", *(f"y_{i}" for i in range(1, len(taken) + 2)))
    return sp.Symbol(next(name for name in names if name not in taken), real=True)


def summed_over_x(term: Expr, low: Expr, high: Expr) -> Expr:
    """The sum of an expression in x over the whole numbers from `low` to `high`."""
    if low.is_Integer and high == sp.oo and term.has(sp.Piecewise) and term.has(x <= low):
        # With a case for the first value, the later terms would not be seen to follow one law.
        return term.xreplace({x: low}) + summed_over_x(term.xreplace({x <= low: sp.false}), low + 1, high)
    name = bound_variable(term, low, high).name
    index = sp.Symbol(name, integer=True, **({"nonnegative": True} if low.is_nonnegative else {}))
    found = sp.Sum(term.xreplace({x: index}), (index, low, high))
    return found if found.free_symbols else ConstantSum(*found.args)


def joined_powers(product: Expr) -> Expr:
    """A product with the powers of each base brought together."""
    powers: dict[Expr, Expr] = {}
    for factor in sp.Mul.make_args(product):
        base, power = (factor, 1) if factor.is_Number else factor.as_base_exp()
        if base in powers:
            joined = powers[base] + power
            power = min(joined, sp.expand_mul(joined), key=sp.count_ops)
        powers[base] = sp.S(power)
    return sp.Mul(*(base**power for base, power in powers.items()))


def factored(expr: Expr) -> Expr:
    """Pull the lowest power of each shared base out of every sum among the factors."""
    if expr.is_Mul:
        return sp.Mul(*map(factored, expr.args))
    if not expr.is_Add:
        return expr
    terms = [joined_powers(term).as_powers_dict() for term in expr.args]
    shared: dict[Expr, Expr] = {}
    for base in {base for term in terms for base in term if not base.is_Number}:
        powers = [sp.S(term.get(base, 0)) for term in terms]
        if all(sp.expand(power - powers[0]).is_Integer for power in powers):
            shared[base] = min(powers, key=lambda power: sp.expand(power - powers[0]))
        elif all(powers):
            shared[base] = min(powers, key=lambda power: (sp.count_ops(power), sp.default_sort_key(power)))
    common = sp.Mul(*(base**power for base, power in shared.items()))
    rest = sp.Add(
        *(
            sp.Mul(*(base ** _lowered(term.get(base, 0), shared.get(base)) for base in {*term, *shared}))
            for term in terms
        )
    )
    multiplied = sp.factor_terms(sp.Add(*map(joined_powers, sp.Add.make_args(_multiplied_out(rest)))))
    best = min(rest, multiplied, key=sp.count_ops)
    return common * best if best.is_Add else common * joined_powers(best)


def _lowered(power: Expr, by: Expr | None) -> Expr:
    return power if by is None else sp.expand(power - by)


def _multiplied_out(expr: Expr) -> Expr:
    """Products of sums expanded, with powers and the arguments of functions left as they are."""
    if expr.is_Add:
        return sp.Add(*map(_multiplied_out, expr.args))
    if not expr.is_Mul:
        return expr
    terms = [sp.S.One]
    for factor in expr.args:
        terms = [term * part for term in terms for part in sp.Add.make_args(_multiplied_out(factor))]
    return sp.Add(*terms)
