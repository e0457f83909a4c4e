"""Moments of whole order, by differentiating a series for the mgf term by term at zero.

The series is of analytic functions and converges uniformly near zero, if zero lies inside its region.
"""

from __future__ import annotations

import sympy as sp

from lawsmith.derivations.expansions.series import Series, neat
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.tails.cases import Case


def differentiated(mgf: Series, t: Expr, highest: int, index: Expr) -> list[Series]:
    """The moments of orders 1 to `highest`; none if a term has no derivative in closed form."""
    condition = Case().restated(mgf.condition.xreplace({t: sp.S.Zero}))
    weight, varying = (mgf.weight * mgf.core).as_independent(t, as_Add=False)
    if condition == sp.false or varying.is_Add or varying.has(sp.binomial):
        return []
    tails = [f for f in sp.Mul.make_args(varying) if isinstance(f, sp.uppergamma) and f.args[0].has(t)]
    if len(tails) == 1 and not tails[0].args[1].has(t):
        (b, z), rest = tails[0].args, varying / tails[0]
        lower = rest * z ** (b + index) / (b + index)
        pairs = zip(_slopes(rest * sp.gamma(b), t, highest), _slopes(lower, t, highest), strict=True)
        sign = (-1) ** index / sp.factorial(index)
        cores = [whole - sp.Sum(sign * part, (index, 0, sp.oo)) for whole, part in pairs]
    else:
        cores = _slopes(varying, t, highest)
    if any(core.has(sp.Integral, sp.Derivative, sp.nan, sp.zoo) for core in cores):
        return []
    return [Series(weight, core, mgf.limits, condition) for core in cores]


def log_of(product: Expr) -> Expr:
    """The logarithm of a product of positive factors, as a sum."""
    gammas = {b: b.rewrite(sp.gamma) for b in product.atoms(sp.beta)}
    return sp.expand_log(sp.log(product.xreplace(gammas)), force=True)


def log_slope(logarithm: Expr, t: Expr) -> Expr:
    return sp.Add(*(sp.expand_mul(differentiate(term, t)) for term in sp.Add.make_args(logarithm)))


def _slopes(product: Expr, t: Expr, highest: int) -> list[Expr]:
    """The derivatives at zero, from those of the logarithm as moments follow from cumulants."""
    # Sums that are free of t keep their form.
    held = {node: sp.Dummy() for node in product.atoms(sp.Add) if not node.has(t)}
    back = {mark: node for node, mark in held.items()}
    slope, cumulants = log_of(product.xreplace(held)), []
    for _ in range(highest):
        slope = log_slope(slope, t)
        cumulants.append(sp.factor_terms(slope.xreplace({t: sp.S.Zero})).xreplace(back))
    marks = sp.symbols(f"k:{highest}", cls=sp.Dummy)
    moments = [sp.S.One]
    for n in range(highest):
        moments.append(sp.expand(sum(sp.binomial(n, k) * marks[k] * moments[n - k] for k in range(n + 1))))
    value = product.xreplace({t: sp.S.Zero})
    value = neat(value.xreplace({b: 1 / sp.Mul(*b.args) for b in value.atoms(sp.beta) if 1 in b.args}))
    return [value * moment.xreplace(dict(zip(marks, cumulants, strict=True))) for moment in moments[1:]]
