"""Inverting an increasing function: in closed form, by Lambert W, or implicitly."""

from __future__ import annotations

from typing import Any

import mpmath
import sympy as sp

from lawsmith.derivations import Expr
from lawsmith.derivations.numerics.functions import table

#: Bound by every `Inverse` and `ArgMax`. No parameter can take this name, since it is no identifier.
UNKNOWN = sp.Symbol("t'", real=True)
#: How it is printed.
SHOWN = sp.Symbol("t")
_SOLVED = table("solved")


class Inverse(sp.Expr):
    """`Inverse(Lambda(t, f), value, low, high)`: the t in (low, high) at which increasing f equals value."""

    is_commutative = True
    is_real = True

    def __new__(cls, function: Expr, value: Expr, low: Expr, high: Expr) -> Inverse:
        made: Inverse = sp.Expr.__new__(cls, function, sp.S(value), sp.S(low), sp.S(high))
        return made

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _eval_derivative(self, symbol: Expr) -> Expr:
        function, value = self.args[:2]
        (t,), body = function.variables, function.expr
        # Every inverse binds the same symbol, so an inner one's function is left alone.
        at_root = {**{inner: inner for inner in body.atoms(sp.Lambda)}, t: self}
        direct = sp.S.Zero if symbol == t else body.diff(symbol).xreplace(at_root)
        return (value.diff(symbol) - direct) / body.diff(t).xreplace(at_root)

    def _eval_evalf(self, prec: int) -> Expr | None:
        if self.free_symbols:
            return None
        function, value, low, high = self.args
        digits = prec // 3 + 10

        def place(s: Expr) -> Expr:
            if low.is_finite and high.is_finite:
                return low + (high - low) / (1 + sp.exp(-s))
            return low + sp.exp(s) if low.is_finite else high - sp.exp(-s) if high.is_finite else sp.sinh(s)

        def excess(s: Any) -> Any:
            return mpmath.mpf((function(place(sp.Float(s, digits))) - value).evalf(digits))

        with mpmath.workdps(digits):
            reach = next(2**k for k in range(20) if excess(-(2**k)) < 0 < excess(2**k))
            root = mpmath.findroot(
                excess, (-reach, reach), solver="bisect", maxsteps=4 * digits, verify=False
            )
            return place(sp.Float(root, digits))._eval_evalf(prec)

    def _sympystr(self, printer: Any) -> str:
        function, value = self.args[:2]
        body = function.expr.xreplace({function.variables[0]: SHOWN})
        return f"root({printer._print(SHOWN)}, {printer._print(body)} = {printer._print(value)})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        function, value = self.args[:2]
        body = function.expr.xreplace({function.variables[0]: SHOWN})
        return rf"\left\{{{printer._print(SHOWN)} : {printer._print(body)} = {printer._print(value)}\right\}}"


class WholeInverse(Inverse):
    """The least whole t from low to high at which increasing f is at least value."""

    @property
    def is_number(self) -> bool:
        return False

    def _eval_derivative(self, symbol: Expr) -> Expr:
        return sp.S.Zero

    def _eval_evalf(self, prec: int) -> None:
        return None

    def _sympystr(self, printer: Any) -> str:
        function, value = self.args[:2]
        body = function.expr.xreplace({function.variables[0]: SHOWN})
        return f"least({printer._print(SHOWN)}, {printer._print(body)} >= {printer._print(value)})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        function, value = self.args[:2]
        body = printer._print(function.expr.xreplace({function.variables[0]: SHOWN}))
        return rf"\min\left\{{{printer._print(SHOWN)} : {body} \geq {printer._print(value)}\right\}}"


def whole_inverse(function: Expr, variable: Expr, value: Expr, low: Expr, high: Expr) -> Inverse:
    return WholeInverse(sp.Lambda(UNKNOWN, function.xreplace({variable: UNKNOWN})), value, low, high)


def implicit_inverse(function: Expr, variable: Expr, value: Expr, low: Expr, high: Expr) -> Inverse:
    return Inverse(sp.Lambda(UNKNOWN, function.xreplace({variable: UNKNOWN})), value, low, high)


def candidates(function: Expr, variable: Expr, value: Expr) -> list[Expr]:
    """Closed forms that may solve `function = value`, found by peeling off one operation at a time.

    Branches and signs are not tracked: the caller keeps the candidate that inverts numerically.
    """
    if function == variable:
        return [value]
    holding = [arg for arg in function.args if arg.has(variable)]
    if len(holding) == 1:
        return [
            found
            for inner in _undo(function, holding[0], value)
            for found in candidates(holding[0], variable, inner)
        ]
    return _through_kernel(function, variable, value) if holding else []


def _undo(function: Expr, inner: Expr, value: Expr) -> list[Expr]:
    """The values of `inner` at which `function` equals `value`."""
    others = [arg for arg in function.args if arg is not inner]
    if function.is_Add:
        return [value - sp.Add(*others)]
    if function.is_Mul:
        return [value / sp.Mul(*others)]
    if function.is_Pow:
        if inner is function.exp:
            return [sp.log(value) / sp.log(function.base)]
        root = value ** (1 / function.exp)
        if function.exp.is_odd and abs(function.exp) != 1:
            # An odd power takes negative values too, whose principal root is not real.
            return [root, sp.sign(value) * abs(value) ** (1 / function.exp)]
        return [root, -root] if function.exp.is_even else [root]
    undone = _SOLVED.get(function.func)
    return [undone(value)] if undone else []


def _through_kernel(function: Expr, variable: Expr, value: Expr) -> list[Expr]:
    """Solve when the variable occurs several times, always inside one sub-expression."""
    if function.is_Mul:
        constant, varying = function.as_independent(variable, as_Add=False)
        if constant != 1:
            return candidates(varying, variable, value / constant)
    t = sp.Dummy("t", positive=True)
    for kernel in _kernels(function, variable):
        reduced = function.subs(kernel, t)
        if reduced.has(variable):
            continue
        solved = _rational_roots(reduced, t, value) or _lambert_roots(reduced, t, value)
        found = [root for inner in solved for root in candidates(kernel, variable, inner)]
        if found:
            return found
    return _through_ratio(function, variable, value)


def _kernels(function: Expr, variable: Expr) -> list[Expr]:
    inside = {node for node in sp.preorder_traversal(function) if node.has(variable)} - {function}
    return sorted(inside, key=lambda node: (-sp.count_ops(node), sp.default_sort_key(node)))


def _rational_roots(function: Expr, t: Expr, value: Expr) -> list[Expr]:
    if not function.is_rational_function(t):
        return []
    level = sp.Dummy("level")
    top, bottom = sp.fraction(sp.cancel(sp.together(function)))
    terms = [sp.factor_terms(term) for term in sp.Poly(top - level * bottom, t).all_coeffs()]
    if len(terms) == 2:
        roots = [-terms[1] / terms[0]]
    elif len(terms) == 3:
        a, b, c = terms
        # This form stays finite where the leading coefficient vanishes.
        roots = [-2 * c / (b + sign * sp.sqrt(b**2 - 4 * a * c)) for sign in (1, -1)]
    else:
        return []
    return [root.xreplace({level: value}) for root in roots]


def _lambert_roots(function: Expr, t: Expr, value: Expr) -> list[Expr]:
    """Solve (a + b t) exp(c + d t) = value."""
    growth = sp.Mul(*(f for f in sp.Mul.make_args(function) if isinstance(f, sp.exp)))
    exponent = sp.Add(*(f.exp for f in sp.Mul.make_args(growth) if isinstance(f, sp.exp)))
    line = function / growth
    if not all(
        part.has(t) and part.is_polynomial(t) and sp.degree(part, t) == 1 for part in (line, exponent)
    ):
        return []
    (b, a), (d, c) = sp.Poly(line, t).all_coeffs(), sp.Poly(exponent, t).all_coeffs()
    shift = sp.factor(a * d / b)
    argument = value * sp.factor(d / b) * sp.exp(sp.expand(shift - c))
    return [(sp.LambertW(argument, branch) - shift) / d for branch in (0, -1)]


def _through_ratio(function: Expr, variable: Expr, value: Expr) -> list[Expr]:
    """Solve when a root or a reciprocal brings the occurrences together, as in A^d / (A^d + B^d)."""
    factors = [factor.as_base_exp() for factor in sp.Mul.make_args(function)]
    if len(factors) != 2:
        return []
    for (first, power), (second, other) in (factors, factors[::-1]):
        if second.is_Add and other == -1 and first**power in second.args:
            return candidates((second - first**power) / first**power, variable, 1 / value - 1)
        if other not in (1, -1) and sp.cancel(power / other) != power and not other.has(variable):
            joined = first ** sp.cancel(-power / other) / second
            if not power.has(variable) and (power == -other or power == 1):
                found = candidates(joined, variable, value ** (-1 / other))
                if found:
                    return found
    return []
