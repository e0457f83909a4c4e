"""Limits, read from the values at distances of exp(-t) from the point, for t up to 2^200."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

import sympy as sp
from flint import arb, ctx, fmpq

from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.adaptive import Adaptive, accuracy
from lawsmith.derivations.numerics.plain import ZERO, Number, Operations
from lawsmith.derivations.numerics.programs import Program, Values, joined
from lawsmith.verification.reference import features
from lawsmith.verification.reference.context import Compiler, Context
from lawsmith.verification.reference.mass import common_sign, size_at
from lawsmith.verification.reference.outcomes import Ball, Diverges, NoValue, Undefined, unknown
from lawsmith.verification.reference.quadrature import widened
from lawsmith.verification.reference.roots import T

#: The values of t. A body that is costly to evaluate is read at the near ones only.
_NEAR = (1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)
_FAR = tuple(2**k for k in (9, 10, 12, 16, 24, 40, 70, 110, 150, 200))
#: Values from further away than this may lie on a plateau that the function leaves later.
_CLOSE_ENOUGH = 32
#: Extrapolation takes steps of 2^-30, so each further point gains that many bits.
_STEP_BITS = 30
#: The bits that an extrapolated value may lack.
_LOST_BITS = 20
#: A logarithm that moves this far is on its way to infinity; a value that moves by this share has settled.
_RUNAWAY, _SETTLED = 40, 1e-8


class LimitNode:
    def __init__(self, node: Expr, compile: Compiler) -> None:
        body, variable, target, direction = node.args
        self._directions = [1 if side == "+" else -1 for side in str(direction)]
        if target in (sp.oo, -sp.oo):
            paths = [sp.sign(target) * sp.exp(T)]
        else:
            paths = [target + side * sp.exp(-T) for side in self._directions]
        self._sides: list[Program] = [compile(body, (T,), ((variable, path),)) for path in paths]
        waves = features.waves(body, variable)
        outline = features.envelope(body, waves)
        self._outlines = [compile(outline, (T,), ((variable, path),)) for path in paths if waves]
        self._costly = features.is_costly(body, variable)
        self._steps = _NEAR if self._costly else _NEAR + _FAR
        smooth = self._costly and target.is_finite and variable != x
        self._beside = compile(body, (T,), ((variable, target + T),)) if smooth else None
        self.symbols: Sequence[Expr] = joined(*(side.symbols for side in self._sides + self._outlines))

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        if self._beside and (value := self._extrapolated(self._beside, values, context)) is not None:
            return value
        found: list[Ball | Diverges] = []
        with ctx.workprec(context.precision + 192):
            for i, side in enumerate(self._sides):
                try:
                    found.append(self._one_sided(side, values, context))
                except NoValue as failure:
                    if self._outlines and self._vanishes(self._outlines[i], values, context):
                        found.append(arb(0))
                    elif isinstance(failure.outcome, Diverges) and not self._outlines:
                        found.append(failure.outcome)
                    else:
                        raise unknown("the limit does not settle") from None
        first, last = found[0], found[-1]
        if isinstance(first, Diverges) and first == last:
            raise NoValue(first)
        if isinstance(first, Diverges) or isinstance(last, Diverges) or not first.overlaps(last):
            raise NoValue(Undefined("the limits from the left and from the right differ"))
        return ZERO if first == 0 else first

    def _extrapolated(self, program: Program, values: Values, context: Context) -> Ball | None:
        """The limit in a parameter by Neville's scheme, if the body is smooth in it."""
        sharper = replace(context, digits=context.digits + 11, stand_in=None)
        function = Adaptive(program, values, sharper, sharper.precision, sharper.precision)
        sides = self._directions
        count = max(4, context.bits // _STEP_BITS + 2)
        places = [fmpq(sides[k % len(sides)] * (1 + k // len(sides)), 2**_STEP_BITS) for k in range(count)]
        with ctx.workprec(sharper.precision):
            try:
                column = [function.value(place, bits=20) for place in places]
            except NoValue:
                return None
            for depth in range(1, count):
                before = column[0]
                column = [
                    (places[k + depth] * column[k] - places[k] * column[k + 1])
                    / (places[k + depth] - places[k])
                    for k in range(count - depth)
                ]
            found = widened(column[0], abs(column[0] - before))
        return found if accuracy(found) > context.bits - _LOST_BITS else None

    def _vanishes(self, outline: Program, values: Values, context: Context) -> bool:
        """Whether a body that oscillates does so inside an envelope that shrinks to nothing."""
        try:
            return bool(self._one_sided(outline, values, context) == 0)
        except NoValue:
            return False

    def _one_sided(self, program: Program, values: Values, context: Context) -> Ball:
        function = Adaptive(program, values, context.inner(), ctx.prec, 4 * ctx.prec)
        sizes = self._last_sizes(function)
        heights = [height for _, height, _ in sizes]
        if heights[-1] == heights[-2] == arb.neg_inf():
            return arb(0)
        moves = [later - earlier for earlier, later in pairwise(heights)]
        # Growth or decay must keep up its pace: log t does, a function that levels off does not.
        lasting = abs(moves[-1]) > abs(moves[0]) / 4 and abs(heights[-1] - heights[0]) > _RUNAWAY
        if lasting and all(move < 0 for move in moves):
            return arb(0)
        if lasting and all(move > 0 for move in moves):
            raise NoValue(Diverges("the limit is infinite", common_sign({sign for _, _, sign in sizes})))
        early, middle, late = (function.value(t, bits=context.bits + 8) for t, _, _ in sizes[1:])
        step = abs(late - middle).upper()
        if step < abs(late) * _SETTLED and not abs(middle - early) < abs(late - middle):
            return widened(late, step + abs(late) * arb(2) ** -(context.bits + 8))
        raise unknown("the limit does not settle")

    def _last_sizes(self, function: Adaptive) -> list[tuple[float, Ball, int]]:
        """Four of (t, log of the size, sign), as near to the limit as the function can be evaluated."""
        readable = ((t, *size) for t in reversed(self._steps) if (size := size_at(function, t)))
        sizes = list(islice(readable, 4))[::-1]
        if not self._costly and (not sizes or sizes[-1][0] < _CLOSE_ENOUGH):
            # A tower of exponentials overflows early. The last stretch shows whether it has settled.
            near = sizes[-1][0] if sizes else 0.0
            far = float(next(t for t in self._steps if t > near))
            for _ in range(30):
                middle = (near + far) / 2
                near, far = (middle, far) if size_at(function, middle) else (near, middle)
            places = (near * share for share in (0.8, 0.875, 0.95, 1.0))
            sizes = [(t, *size) for t in places if near and (size := size_at(function, t))]
        if len(sizes) < 4 or (self._costly and sizes[-1][0] < _CLOSE_ENOUGH):
            raise unknown("the expression cannot be evaluated near the limit")
        return sizes
