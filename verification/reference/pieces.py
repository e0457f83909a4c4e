"""A range cut at the kinks, jumps and poles of a function, so that it is smooth inside each piece."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise

import sympy as sp
from flint import arb, ctx

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.adaptive import Adaptive
from lawsmith.derivations.numerics.plain import Number, Pole
from lawsmith.derivations.numerics.programs import Values
from lawsmith.verification.reference import features, transitions
from lawsmith.verification.reference.context import Compiler, Context
from lawsmith.verification.reference.outcomes import Ball, NoValue, Undefined, unknown
from lawsmith.verification.reference.roots import SIGN_BITS, MappedRange, refined

#: Each piece costs a quadrature of its own, so a step function may have only this many jumps.
_MOST_JUMPS = 200
#: Further places near the centre, where a switch may change its sign several times.
_CENTRAL = [k / 8 + 0.0205078125 for k in range(-32, 33)]


class SmoothPieces:
    def __init__(self, body: Expr, variable: Expr, low: Expr, high: Expr, compile: Compiler) -> None:
        self._variable, self._low, self._high, self._compile = variable, low, high, compile
        self._roots, switches = features.breaks(body, variable)
        self._switches = {switch: transitions.transitions(switch, variable) for switch in switches}
        self._steps = [z for node in features.moving_parts(body, variable) for z in features.stepped(node)]

    def pieces(self, values: dict[Expr, Number], context: Context) -> tuple[list[Expr], bool]:
        """The ends of the pieces in rising order, and whether the range runs backward.

        Those that are found by search are new symbols, which join `values`. An empty range has none.
        """
        low, high = (self.number(end, values, context) for end in (self._low, self._high))
        if low == high or self._low == self._high:
            return [], False
        first, last = (self._high, self._low) if low > high else (self._low, self._high)
        return [first, *self._cuts(first, last, values, context), last], bool(low > high)

    def number(self, expr: Expr, values: Values, context: Context) -> Ball:
        if expr in (sp.oo, -sp.oo):
            return arb(float(expr))
        found = Adaptive(self._compile(expr), values, context.inner(), ctx.prec).value(bits=context.bits)
        if not isinstance(found, arb):
            raise NoValue(Undefined("a limit of the integral is not real"))
        if not found.is_finite():
            raise unknown("a limit of the integral cannot be evaluated")
        return found

    def _cuts(self, low: Expr, high: Expr, values: dict[Expr, Number], context: Context) -> list[Expr]:
        first, last = self.number(low, values, context), self.number(high, values, context)
        jumps = [jump for z in self._steps for jump in self._jumps(z, (low, high), values, context)]
        places = []
        for root in (*self._roots, *jumps, *([sp.S.Zero] if low.is_infinite and high.is_infinite else [])):
            with suppress(Pole, NoValue):
                places.append((self.number(root, values, context), root))
        for switch in self._switches:
            for place in self._crossings(switch, low, high, values, context):
                name = features.shared_dummy(f"cut{len(places)}", real=True)
                values[name] = place
                places.append((place, name))
        kept: list[tuple[Ball, Expr]] = []
        for place, name in places:
            if first < place < last and not any(place.overlaps(other) for other, _ in kept):
                kept.append((place, name))
        return [name for _, name in sorted(kept, key=lambda pair: pair[0].mid())]

    def _jumps(self, z: Expr, ends: tuple[Expr, Expr], values: Values, context: Context) -> list[Expr]:
        """The places at which `z` is a whole number."""
        if (line := features.linear(z, self._variable)) and not any(end.is_infinite for end in ends):
            slope, intercept = line
            least, most = sorted(float(self.number(slope * end + intercept, values, context)) for end in ends)
            if most - least <= _MOST_JUMPS:
                return [(k - intercept) / slope for k in range(math.floor(least), math.ceil(most) + 1)]
        raise unknown("the jumps of a step function inside the range cannot be listed")

    def _crossings(
        self, switch: Expr, low: Expr, high: Expr, values: Values, context: Context
    ) -> Iterator[Ball]:
        function = MappedRange((self._variable, low, high), self._compile, values, context).function
        gap, position = function(switch), function(self._variable)
        inner = [each for each in self._switches[switch] if each.part != switch]
        steps = sorted({*transitions.with_zeros(inner, function), *_CENTRAL})
        signs = [(t, found[1]) for t in steps if (found := gap.size(arb(t))) and found[1]]
        for (a, left), (b, right) in pairwise(signs):
            if left != right:
                root = refined(partial(gap.value, bits=SIGN_BITS), arb(a), arb(b), ctx.prec - 40)
                if (found := position.value(root, bits=context.bits)).is_finite():
                    yield found
