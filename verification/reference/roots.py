"""Roots of functions on the real line, and the `Inverse` node."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy as sp
from flint import arb, ctx

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.adaptive import Adaptive
from lawsmith.derivations.numerics.plain import NAN, Number, Operations, ball
from lawsmith.derivations.numerics.programs import Program, Values, joined
from lawsmith.verification.reference.context import Compiler, Context
from lawsmith.verification.reference.outcomes import Ball, NoValue, Undefined

#: The position on the real line, and the ends of the range that is mapped onto it.
T, LOW, HIGH = sp.Dummy("t", real=True), sp.Dummy("low", real=True), sp.Dummy("high", real=True)
#: Added to positions to keep them off round values of x, where removable singularities sit.
OFFSET = 0.0361328125
#: The bits of a value that is needed only for its sign and a secant step.
SIGN_BITS = 24
#: In a bracket this narrow, a secant step that stalls is taken to have reached the root.
_NARROW = 2**-12
#: The doubling steps in search of a root, and a place that they pass unless the function fails on the way.
_MOST_STEPS, _FARTHEST = 90, 2**80


def mapping(low: Expr, high: Expr) -> tuple[tuple[tuple[Expr, Expr], ...], Expr, Expr]:
    """Definitions of the ends, the point of (low, high) at position T, and its derivative."""
    step = sp.exp(T)
    if low.is_infinite and high.is_infinite:
        return (), step - 1 / step, step + 1 / step
    if high.is_infinite:
        return ((LOW, low),), LOW + step, step
    if low.is_infinite:
        return ((HIGH, high),), HIGH - 1 / step, 1 / step
    return ((LOW, low), (HIGH, high)), (LOW + HIGH * step) / (1 + step), (HIGH - LOW) * step / (1 + step) ** 2


class MappedRange:
    """A range of one variable, over which expressions become functions of the position T."""

    def __init__(
        self, limits: tuple[Expr, Expr, Expr], compile: Compiler, values: Values, context: Context
    ) -> None:
        variable, low, high = limits
        ends, place, self._slope = mapping(low, high)
        self._definitions = (*ends, (variable, place))
        self._compile, self._values, self._context = compile, values, context

    def function(self, expr: Expr, values: Values | None = None) -> Adaptive:
        program = self._compile(expr, (T,), self._definitions)
        return Adaptive(program, values or self._values, self._context.inner(), ctx.prec, 3 * ctx.prec)

    def integrand(self, expr: Expr, values: Values | None = None) -> Adaptive:
        """The function whose integral over T is that of `expr` over the range."""
        return self.function(sp.Mul(expr, self._slope, evaluate=False), values)


def refined(function: Callable[[Ball], Ball], a: Ball, b: Ball, bits: int) -> Ball:
    """A ball that holds a sign change between a and b: secant steps, with bisection where they stall."""
    left, right = function(a), function(b)
    if not left * right < 0:
        return a if left == 0 else b if right == 0 else NAN
    points, rising, slow = [(a, left), (b, right)], right > 0, 0
    for _ in range(4 * bits):
        width, goal = b - a, (max(abs(a), abs(b), arb(1)) * arb(2) ** -bits).mid()
        if width < 4 * goal:
            break
        (p, at_p), (q, at_q) = points[-2:]
        trial = (q - at_q.mid() * (q - p) / (at_q.mid() - at_p.mid())).mid()
        if abs(trial - q) < goal and width < _NARROW:
            trial = (q + goal if q == a else q - goal).mid()
        elif slow > 2 or not a < trial < b or width > 1:
            trial, slow = ((a + b) / 2).mid(), 0
        value = function(trial)
        if not (value > 0 or value < 0):
            return _around(function, trial, goal, a, b)
        a, b = (a, trial) if (value > 0) == rising else (trial, b)
        slow = slow + 1 if not abs(value) < abs(at_q) / 4 else 0
        points.append((trial, value))
    return a.union(b)


def _around(function: Callable[[Ball], Ball], centre: Ball, reach: Ball, a: Ball, b: Ball) -> Ball:
    """The narrowest bracket, about a point where the sign cannot be told, that shows the sign change."""
    while reach < b - a:
        if function((centre - reach).mid()) * function((centre + reach).mid()) < 0:
            return arb(centre, reach)
        reach *= 2**16
    return a.union(b)


class InverseNode:
    def __init__(self, node: Expr, compile: Compiler) -> None:
        function, value, low, high = node.args
        ends, place, _ = mapping(low, high)
        level = sp.Dummy("level")
        definitions = ((level, value), *ends, (function.variables[0], place))
        self._excess: Program = compile(function.expr - level, (T,), definitions)
        self._may_be_flat = function.has(sp.Piecewise, sp.Min, sp.Max, sp.Abs, sp.Heaviside, sp.floor)
        self._place: Program = compile(place, (T,), ends)
        self.symbols: Sequence[Expr] = joined(self._excess.symbols, self._place.symbols)

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        precision = ctx.prec
        excess = Adaptive(self._excess, values, context.inner(), precision, 2 * precision)

        def function(place: Ball) -> Ball:
            # Along a flat stretch the root is its first point, as for a quantile.
            found = excess.value(place, bits=SIGN_BITS)
            return arb(2) ** -precision if self._may_be_flat and found == 0 else found

        # The search needs a sign to start from, so a second place is tried if the first has none.
        for inner in (arb(OFFSET), arb(-0.71875)):
            if isinstance(first := function(inner), arb) and not first.contains(0):
                break
        else:
            return NAN
        direction, step = (1 if first < 0 else -1), arb(1)
        for _ in range(_MOST_STEPS):
            outer = inner + direction * step
            if not isinstance(product := function(outer) * first, arb):
                return NAN
            if product <= 0:
                bits = min(precision - 40, max(context.bits + 40, precision // 2))
                root = refined(function, min(inner, outer), max(inner, outer), bits)
                return self._place.bind(operations, values, context)(ball(root))
            inner, step = (outer, step * 2) if product > 0 else (inner, step / 4)
        if abs(inner) > _FARTHEST:
            raise NoValue(Undefined("the function to be inverted never takes this value"))
        return NAN
