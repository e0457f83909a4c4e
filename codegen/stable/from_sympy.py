"""From sympy expressions to products. One small function for each kind of node; any other is refused."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import combinations
from typing import Any

import sympy as sp

from lawsmith.codegen.stable.algebra import add, assumed, cancellations, exp, log, power
from lawsmith.codegen.stable.products import (
    ONE,
    ZERO,
    Atom,
    Factored,
    atom,
    exponential,
    logarithm,
    multiplied,
    odds_pair,
)
from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.symbols import Expr, Param
from lawsmith.derivations.numerics.inverse import Inverse

PI = atom("constant", label="pi") ** 1
#: The variable of an integral, a sum or an equation that is solved numerically.
POSITION = atom("variable", label="s", positive=False) ** 1
_HALF = ONE / 2


class NoRule(InputError):
    """The expression holds a node for which no code can be written."""


def numerical(routine: str, integrand: Factored, *args: Factored) -> Factored:
    """What a routine makes of a function of POSITION. It takes and gives logarithms."""
    return atom("integral", integrand, *args, label=routine) ** 1


def choice(left: Factored, right: Factored, yes: Factored, no: Factored) -> Factored:
    """`yes` where left < right."""
    return atom("choice", _call("less", left, right), yes, no, positive=yes.sign > 0 and no.sign > 0) ** 1


def parameter(symbol: Param) -> Factored:
    # An irrational bound is widened to a whole number, which only weakens what is known.
    low, high = symbol.lower, symbol.upper
    low = None if low.is_infinite else low if low.is_Rational else low // 1
    high = None if high.is_infinite else high if high.is_Rational else high // 1 + 1
    bounds = [None if end is None else Fraction(int(end.p), int(end.q)) for end in (low, high)]
    whole = (
        atom("param", label=symbol.name, bounds=(bounds[0], bounds[1]), positive=bool(symbol.lower >= 0)) ** 1
    )
    return -assumed(-whole) if symbol.upper <= 0 else whole


class Reader:
    """Reads expressions in which the given symbols stand for the given products."""

    def __init__(
        self, known: Mapping[Expr, Factored], integral: Callable[[Expr], Factored] | None = None
    ) -> None:
        self._known, self._integral = dict(known), integral

    def __call__(self, expr: Expr) -> Factored:
        if expr not in self._known:
            self._known[expr] = self._read(expr)
        return self._known[expr]

    def _read(self, expr: Expr) -> Factored:
        if isinstance(expr, Param):
            return parameter(expr)
        if expr.is_Rational:
            return ONE * Fraction(int(expr.p), int(expr.q))
        if expr in _CONSTANTS:
            return _CONSTANTS[expr]
        if isinstance(expr, sp.exp) and expr.exp.is_Add:
            return _exp_of_sum([self(term) for term in expr.exp.args])
        if isinstance(expr, sp.Heaviside | sp.Min | sp.Max):
            return self(expr.rewrite(sp.Piecewise))
        if isinstance(expr, sp.Piecewise):
            chosen = ZERO
            for piece, condition in reversed(expr.args):
                chosen = self._choice(condition, self(piece), chosen)
            return chosen
        if isinstance(expr, sp.Integral | sp.Sum) and self._integral:
            return self._integral(expr)
        if type(expr) is Inverse and all(isinstance(symbol, Param) for symbol in expr.free_symbols):
            return self._root(expr)
        if expr.func not in _RULES:
            raise NoRule(f"there is no numerical rule for {expr.func.__name__ if expr.args else expr}")
        result: Factored = _RULES[expr.func](*map(self, expr.args))
        return result

    def _root(self, inverse: Expr) -> Factored:
        """A parameter that is given by an equation in the others."""
        function, value, low, high = inverse.args

        def point(grown: Factored) -> Factored:
            if high == sp.oo:
                return add(grown, -(grown**-1)) if low == -sp.oo else add(self(low), grown)
            if low == -sp.oo:
                return add(self(high), -(grown**-1))
            return add(self(low), assumed(self(high - low)) * odds_pair(grown)[0])

        side = Reader({function.variables[0]: point(exp(POSITION))})(function.expr)
        return point(numerical("log_root", exponential(add(side, -self(value))), ZERO))

    def _choice(self, condition: Expr, yes: Factored, no: Factored) -> Factored:
        if condition in (sp.true, sp.false):
            return yes if condition else no
        if isinstance(condition, sp.And | sp.Or):
            first, rest = condition.args[0], self._choice(condition.func(*condition.args[1:]), yes, no)
            return (
                self._choice(first, rest, no)
                if isinstance(condition, sp.And)
                else self._choice(first, yes, rest)
            )
        if isinstance(condition, sp.ITE | sp.Not):
            return self._choice(condition.to_nnf(), yes, no)
        if not condition.is_Relational:
            raise NoRule(f"there is no numerical rule for the condition {condition}")
        if condition.rel_op in ("<=", ">=", "=="):
            return self._choice(condition.negated, no, yes)
        left, right = map(self, condition.args)
        for mark, pair in (("<", (left, right)), (">", (right, left))):
            if condition.rel_op in (mark, "!="):
                no = choice(*pair, yes, no)
        return no


def _exp_of_sum(terms: list[Factored]) -> Factored:
    """Terms are added up where that removes a cancellation, and otherwise stay separate factors."""
    if all(term.plain for term in terms):
        return exp(add(*terms))
    known = frozenset[Atom]().union(*(term.inside for term in terms))
    for first, second in combinations(range(len(terms)), 2):
        pair = terms[first], terms[second]
        if pair[0].sign * pair[1].sign <= 0 and not (pair[0].varies and pair[1].varies):
            joined = add(*pair)
            if not cancellations(joined, known):
                return _exp_of_sum([joined, *(t for i, t in enumerate(terms) if i not in (first, second))])
    return multiplied(map(exp, terms))


def _call(name: str, *args: Factored, positive: bool = False) -> Factored:
    """A function that is computed as it stands."""
    return atom("call", *args, label=name, positive=positive) ** 1


def _gamma(a: Factored) -> Factored:
    return atom("gamma", a) ** 1 if a.sign > 0 else _call("signed_gamma", a)


def _incomplete_gamma(a: Factored, z: Factored) -> tuple[Factored, Factored]:
    if a.sign < 0 or a == ZERO:
        raise NoRule("there is no numerical rule for an incomplete gamma function of shape 0 or less")
    return odds_pair(atom("gamma_odds", assumed(a), assumed(z)) ** 1)


def _beta(a: Factored, b: Factored) -> Factored:
    return atom("beta", assumed(a), assumed(b)) ** 1


def _incomplete_beta(a: Factored, b: Factored, low: Factored, high: Factored) -> Factored:
    def up_to(z: Factored) -> Factored:
        if z in (ZERO, ONE):
            return z
        return odds_pair(atom("beta_odds", assumed(a), assumed(b), assumed(z / add(ONE, -z))) ** 1)[0]

    return add(up_to(high), -up_to(low))


def _erf(z: Factored) -> Factored:
    if z.sign:
        return _incomplete_gamma(_HALF, z * z)[0] * z.sign
    # Both z and -z must lead to one atom, so that their tails are known to be complements.
    side = 1 if z.coefficient > 0 else -1
    below, above = odds_pair(atom("normal_odds", z * side * power(ONE * 2, _HALF)) ** 1)
    return add(below, -above) * side


def _erfinv(z: Factored) -> Factored:
    odds = assumed(add(ONE, z)) / assumed(add(ONE, -z))
    return _call("probit", logarithm(odds)) / power(ONE * 2, _HALF)


def _quarter_wave(z: Factored) -> Factored | None:
    """sin(z) as a probability, if z evidently lies between 0 and pi/2."""
    rest = add(PI / 2, -z)
    if z.sign <= 0 or rest.sign <= 0:
        return None
    sine, half = (angle * atom("sinc", angle) ** 1 for angle in (z, rest / 2))
    return odds_pair(sine / (half * half * 2))[0]


def _sin(z: Factored) -> Factored:
    return _quarter_wave(z) or _call("sin", z)


def _cos(z: Factored) -> Factored:
    return _quarter_wave(add(PI / 2, -z)) or _call("cos", z)


def _atan(z: Factored) -> Factored:
    if z.sign:
        return PI / 2 * odds_pair(atom("atan_odds", z * z.sign) ** 1)[0] * z.sign
    side = 1 if z.coefficient > 0 else -1
    below, above = odds_pair(atom("cauchy_odds", z * side) ** 1)
    return PI / 2 * add(below, -above) * side


def _asin(z: Factored) -> Factored:
    return _atan(z / power(add(ONE, -z * z), _HALF))


def _sinh(z: Factored) -> Factored:
    return add(exp(z), -exp(-z)) / 2


def _cosh(z: Factored) -> Factored:
    return add(exp(z), exp(-z)) / 2


def _lambert(z: Factored, branch: Factored = ZERO) -> Factored:
    if branch not in (ZERO, -ONE):
        raise NoRule("LambertW is real only on its branches 0 and -1")
    if branch == ZERO and z.sign > 0:
        return atom("omega", z) ** 1
    if branch == ZERO:
        return z * exp(-_call("lambert", z))
    return -(atom("lower_omega", assumed(-z)) ** 1)


def _abs(z: Factored) -> Factored:
    signed, rest = z.monic.split(lambda part: not part.positive)
    return (_call("magnitude", signed, positive=True) if signed.factors else ONE) * rest * abs(z.coefficient)


def _polygamma(order: Factored, z: Factored) -> Factored:
    if order.factors or order.coefficient.denominator != 1 or order.coefficient < 0:
        raise NoRule("polygamma needs a whole number as its order")
    return _call("polygamma", z, order)


_INFINITY = atom("constant", label="inf") ** 1
_CONSTANTS = {
    sp.oo: _INFINITY,
    -sp.oo: -_INFINITY,
    sp.pi: PI,
    sp.E: exp(ONE),
    sp.EulerGamma: atom("constant", label="euler_gamma") ** 1,
}
_RULES: dict[Any, Any] = {
    sp.Add: add,
    sp.Mul: lambda *factors: multiplied(factors),
    sp.Pow: power,
    sp.exp: exp,
    sp.log: log,
    sp.Abs: _abs,
    sp.sign: lambda z: ONE * z.sign if z.sign else _call("sign", z),
    sp.gamma: _gamma,
    sp.loggamma: lambda a: log(_gamma(assumed(a))),
    sp.polygamma: _polygamma,
    sp.factorial: lambda k: _gamma(assumed(add(k, ONE))),
    sp.binomial: lambda a, k: (assumed(add(a, ONE)) * _beta(add(k, ONE), add(a, -k, ONE))) ** -1,
    sp.besselk: lambda order, z: atom("bessel_k", order, assumed(z)) ** 1,
    sp.besseli: lambda order, z: atom("bessel_i", order, assumed(z)) ** 1,
    sp.beta: _beta,
    sp.lowergamma: lambda a, z: _incomplete_gamma(a, z)[0] * _gamma(a),
    sp.uppergamma: lambda a, z: _incomplete_gamma(a, z)[1] * _gamma(a),
    sp.betainc: lambda a, b, low, high: _incomplete_beta(a, b, low, high) * _beta(a, b),
    sp.betainc_regularized: _incomplete_beta,
    sp.erf: _erf,
    sp.erfc: lambda z: add(ONE, -_erf(z)),
    sp.erfinv: _erfinv,
    sp.erfcinv: lambda z: _erfinv(add(ONE, -z)),
    sp.LambertW: _lambert,
    sp.sin: _sin,
    sp.cos: _cos,
    sp.tan: lambda z: _sin(z) / _cos(z),
    sp.cot: lambda z: _cos(z) / _sin(z),
    sp.sec: lambda z: _cos(z) ** -1,
    sp.csc: lambda z: _sin(z) ** -1,
    sp.atan: _atan,
    sp.acot: lambda z: _atan(z**-1),
    sp.asin: _asin,
    sp.acos: lambda z: add(PI / 2, -_asin(z)),
    sp.sinh: _sinh,
    sp.cosh: _cosh,
    sp.tanh: lambda z: _sinh(z) / _cosh(z),
    sp.coth: lambda z: _cosh(z) / _sinh(z),
    sp.sech: lambda z: _cosh(z) ** -1,
    sp.csch: lambda z: _sinh(z) ** -1,
    sp.asinh: lambda z: _call("asinh", z, positive=z.sign > 0),
    sp.atanh: lambda z: log(add(ONE, z) / add(ONE, -z)) / 2,
}
