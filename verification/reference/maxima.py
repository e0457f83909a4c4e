"""The `ArgMax` node: the highest of a positive function's peaks, kinks and ends.

The peaks are the places at which its slope turns from rising to falling, since heights alone cannot place a
flat top.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from flint import arb, ctx

from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.adaptive import Adaptive
from lawsmith.derivations.numerics.plain import ZERO, Number, Operations
from lawsmith.derivations.numerics.programs import Values
from lawsmith.verification.reference import features, transitions
from lawsmith.verification.reference.context import Compiler, Context, in_order
from lawsmith.verification.reference.mass import LogIntegrand, grid, size_at
from lawsmith.verification.reference.outcomes import Ball, NoValue, Undefined, unknown
from lawsmith.verification.reference.pieces import SmoothPieces
from lawsmith.verification.reference.roots import OFFSET, SIGN_BITS, MappedRange, refined

#: The slope is read this densely, in t, over the stretch in which most laws have their body.
_DENSE = [k / 4 + OFFSET for k in range(-80, 81)]
#: Multiples of its width at which the slope is read beside a narrow feature.
_BESIDE = (-30, -10, -4, -2, -1, -0.5, 0.5, 1, 2, 4, 10, 30)
#: An end's height is read at one of the last places, and only if the function has come this near to it.
_LAST_PLACES, _NEAR_END = 3, 30
#: Logarithms of heights that differ by less than this are level, and a rise of the second has no bound.
_LEVEL, _UNBOUNDED = 1e-18, 1e3


@dataclass(frozen=True)
class _Peak:
    place: Ball
    #: The logarithm of the function there.
    height: Ball


class ArgMaxNode:
    def __init__(self, node: Expr, compile: Compiler) -> None:
        function, low, high = node.args
        self._body, self._variable, self._compile = function.expr, function.variables[0], compile
        self._slope = differentiate(self._body, self._variable)
        self._range = SmoothPieces(self._body, self._variable, low, high, compile)
        self._transitions = transitions.transitions(self._body, self._variable)
        self._bumps = [self._body, *features.bumps(self._body, self._variable)]
        self._far = not features.is_costly(self._body, self._variable)
        self.symbols: Sequence[Expr] = in_order(node.free_symbols)

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        with ctx.workprec(context.precision):
            values = dict(values)
            ends = self._range.pieces(values, context)[0]
            peaks = [peak for a, b in pairwise(ends) for peak in self._peaks(a, b, values, context)]
            if not peaks:
                raise unknown("no peak of the function was found")
            top = max(peaks, key=lambda peak: peak.height.mid())
            rivals = (peak for peak in peaks if not peak.place.overlaps(top.place))
            if any(not peak.height < top.height - _LEVEL for peak in rivals):
                raise NoValue(Undefined("the density is highest at more than one place"))
            return ZERO if top.place == 0 else top.place

    def _peaks(self, low: Expr, high: Expr, values: Values, context: Context) -> Iterator[_Peak]:
        function = MappedRange((self._variable, low, high), self._compile, values, context).function
        body, slope, position = map(function, (self._body, self._slope, self._variable))
        narrow = transitions.located(self._transitions, function)
        for term in self._bumps:
            with suppress(NoValue):
                modes = LogIntegrand(partial(size_at, function(term), reach=0), far=False).modes()
                narrow += [(mode.place, mode.width) for mode in modes]
        beside = (centre + k * width for centre, width in narrow for k in _BESIDE)
        places = sorted({*grid(self._far), *_DENSE, *beside})
        signs = [(t, size[1]) for t in places if (size := size_at(slope, t, 0))]
        turning = [(t, sign) for t, sign in signs if sign]
        if not signs:
            raise unknown("the slope of the density cannot be evaluated")
        for (a, left), (b, right) in pairwise(turning):
            if left > right:
                root = refined(partial(slope.value, bits=SIGN_BITS), arb(a), arb(b), context.bits + 40)
                height = body.value(root.mid(), bits=context.bits).log()
                yield _Peak(position.value(root, bits=context.bits), height)
        for side, end in ((-1, low), (1, high)):
            if not turning or turning[0 if side < 0 else -1][1] == side:
                height = _end_height(body, places[::side][::-1], context)
                if end.is_infinite and height > arb.neg_inf():
                    raise unknown("the function still rises as far as it can be followed")
                if not end.is_infinite:
                    yield _Peak(self._range.number(end, values, context), height)


def _end_height(body: Adaptive, inward: Sequence[float], context: Context) -> Ball:
    """The logarithm of the function's limit at an end, towards which it does not fall."""
    readable = ((t, size[0]) for t in inward if abs(t) > _NEAR_END and (size := size_at(body, t, 0)))
    last = [pair for pair, _ in zip(readable, range(_LAST_PLACES), strict=False)]
    if len(last) < _LAST_PLACES:
        raise unknown("the density cannot be evaluated near an end")
    if last[0][1] == arb.neg_inf():
        return arb.neg_inf()
    outer, inner = (abs(body.value(t, bits=context.bits)).log() for t, _ in last[:2])
    if abs(outer - inner) < _LEVEL:
        return outer
    if last[0][1] > last[1][1] + 1 or last[0][1] > _UNBOUNDED:
        return arb.pos_inf()
    raise unknown("the density does not settle at an end")
