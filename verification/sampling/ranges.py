"""Intervals with exact open or closed ends, which show that an expression keeps its sign on a whole domain.

They know where exp, log and powers pass 0 and 1, and are crude elsewhere.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import TypeAlias

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.sampling.axes import Axis

#: A bound, and whether it may be reached.
End: TypeAlias = tuple[Fraction | float, bool]
#: Whole powers up to this are multiplied out, which keeps the sign of a negative base.
_MOST_POWER = 8


@dataclass(frozen=True)
class Range:
    low: End = (-math.inf, False)
    high: End = (math.inf, False)

    def side(self, of: int = 0) -> int:
        """1 or -1 if every value lies strictly above or below a number, else 0."""
        if self.low[0] > of or self.low == (of, False):
            return 1
        return -1 if self.high[0] < of or self.high == (of, False) else 0

    def beyond(self, number: int, side: int) -> Range:
        """The part that lies strictly on one side of a number."""
        if not side or self.side(number):
            return self
        end = (Fraction(number), False)
        return Range(end, self.high) if side > 0 else Range(self.low, end)

    def __add__(self, other: Range) -> Range:
        ends = ((self.low, other.low), (self.high, other.high))
        return Range(*((a[0] + b[0], a[1] and b[1]) for a, b in ends))

    def __mul__(self, other: Range) -> Range:
        corners = [_times(a, b) for a in (self.low, self.high) for b in (other.low, other.high)]
        return Range(min(corners, key=lambda end: (end[0], not end[1])), max(corners))

    def inverse(self) -> Range:
        if not (side := self.side()):
            return Range()
        low, high = (
            (side * math.inf if v == 0 else Fraction(0) if math.isinf(v) else 1 / v, closed)
            for v, closed in (self.high, self.low)
        )
        return Range(low, high)

    def exp(self) -> Range:
        return self._through(0, 1, POSITIVE)

    def log(self) -> Range:
        return self._through(1, 0, Range())

    def _through(self, at: int, value: int, whole: Range) -> Range:
        """The image under an increasing function with this value at one point, and `whole` as its range."""
        low = (Fraction(value), self.low == (at, True)) if self.low[0] >= at else whole.low
        high = (Fraction(value), self.high == (at, True)) if self.high[0] <= at else whole.high
        return Range(low, high)


POSITIVE = Range((Fraction(0), False))
UNIT = Range((Fraction(0), False), (Fraction(1), False))


def _times(a: End, b: End) -> End:
    if a[0] == 0 or b[0] == 0:
        return Fraction(0), (0, True) in (a, b)
    return a[0] * b[0], a[1] and b[1]


def exactly(number: Expr) -> Range:
    end = (Fraction(int(number.p), int(number.q)), True)
    return Range(end, end)


def of_axis(axis: Axis) -> Range:
    if axis.integer:
        return Range(*((v, False) if math.isinf(v) else (Fraction(v), True) for v in axis.wholes))
    return Range(_end(axis.low, -1, axis.closed[0]), _end(axis.high, 1, axis.closed[1]))


def _end(bound: Expr, outward: int, closed: bool) -> End:
    if bound.is_Rational:
        return Fraction(bound.p, bound.q), closed
    # An irrational bound is moved outward by far more than its rounding error.
    value = float(bound)
    return (value if math.isinf(value) else Fraction(value + outward * 1e-9 * (1 + abs(value)))), False


def of_node(node: Expr, arguments: Sequence[Range]) -> Range:
    """The range of a node, given those of its arguments, wherever the node is real."""
    if node.is_Rational:
        return exactly(node)
    if node.is_NumberSymbol:
        return Range(_end(node, -1, False), _end(node, 1, False))
    if node.is_Add or node.is_Mul:
        return reduce(Range.__add__ if node.is_Add else Range.__mul__, arguments)
    if node.is_Pow:
        return _of_power(node.exp, *arguments)
    if isinstance(node, sp.exp):
        return arguments[0].exp()
    if isinstance(node, sp.log):
        return arguments[0].log() if arguments[0].side() > 0 else Range()
    if isinstance(node, sp.erf | sp.tanh):
        return Range((Fraction(-1), False), (Fraction(1), False)).beyond(0, arguments[0].side())
    if isinstance(node, sp.erfc):
        return Range((Fraction(0), False), (Fraction(2), False)).beyond(1, -arguments[0].side())
    if isinstance(node, sp.sinh | sp.atan | sp.asinh):
        return Range().beyond(0, arguments[0].side())
    if isinstance(node, sp.sin | sp.cos):
        return Range((Fraction(-1), True), (Fraction(1), True))
    if isinstance(node, sp.cosh):
        return Range((Fraction(1), True))
    gamma = isinstance(node, sp.gamma | sp.beta | sp.lowergamma | sp.uppergamma)
    return POSITIVE if gamma and all(argument.side() > 0 for argument in arguments) else Range()


def _of_power(exponent: Expr, base: Range, power: Range) -> Range:
    if exponent.is_Integer and abs(exponent) <= _MOST_POWER:
        factor = base if exponent > 0 else base.inverse()
        found = reduce(Range.__mul__, [factor] * abs(int(exponent)), exactly(sp.S.One))
        return Range((Fraction(0), True), found.high) if exponent.is_even and found.low[0] < 0 else found
    return (power * base.log()).exp() if base.side() > 0 else Range()


def range_of(expr: Expr, known: dict[Expr, Range]) -> Range:
    """`known` holds the ranges of the symbols, and gains those of the parts."""
    if expr not in known:
        plain = expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function or expr.is_Atom
        arguments = [range_of(part, known) for part in expr.args] if plain else []
        known[expr] = of_node(expr, arguments)
    return known[expr]


def of_symbols(axes: Mapping[Expr, Axis]) -> dict[Expr, Range]:
    return {symbol: of_axis(axis) for symbol, axis in axes.items()}
