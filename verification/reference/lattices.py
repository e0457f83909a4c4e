"""The quantile and the mode of a law on the whole numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from flint import arb, ctx, fmpq

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics import plain
from lawsmith.derivations.numerics.adaptive import Adaptive
from lawsmith.derivations.numerics.functions import PLAIN
from lawsmith.derivations.numerics.plain import NAN, Number, Operations
from lawsmith.derivations.numerics.programs import Values
from lawsmith.verification.reference.context import Compiler, Context, in_order
from lawsmith.verification.reference.outcomes import NoValue, Undefined, unknown

#: A quantile is looked for up to this distance from the first value, and a mode among so many values.
_FARTHEST, _MOST_MASSES = 2**400, 20_000


def least_whole(reaches: Callable[[int], bool], start: int) -> int:
    """The number from which `reaches` holds: by steps that double, and then by bisection."""
    down, step = reaches(start), 1
    while reaches(far := start + (-step if down else step)) == down:
        if step > _FARTHEST:
            raise unknown("the cdf does not reach this level as far as it can be followed")
        start, step = far, 2 * step
    below, above = sorted((start, far))
    while above - below > 1:
        middle = (below + above) // 2
        below, above = (below, middle) if reaches(middle) else (middle, above)
    return above


class _OnWholeNumbers:
    def __init__(self, node: Expr, body: Expr, compile: Compiler) -> None:
        self._body = compile(body, tuple(node.args[0].variables))
        self._ends = [float(end) if end.is_infinite else compile(end) for end in node.args[-2:]]
        self.symbols: Sequence[Expr] = in_order(node.free_symbols)

    def _range(self, values: Values, context: Context) -> tuple[float, float]:
        ends = [
            end if isinstance(end, float) else plain.whole(end.bind(PLAIN, values, context)())
            for end in self._ends
        ]
        if ends[0] is None or ends[1] is None:
            raise NoValue(Undefined("an end of the support is no whole number"))
        return ends[0], ends[1]

    def _function(self, values: Values, context: Context, bits: int) -> Callable[[int], arb]:
        body = Adaptive(self._body, values, context.inner(), ctx.prec, 2 * ctx.prec)
        return lambda k: body.value(fmpq(k), bits=bits).real


class _Untold(Exception):
    """The cdf is too close to the level for this precision."""


class WholeInverseNode(_OnWholeNumbers):
    def __init__(self, node: Expr, compile: Compiler) -> None:
        super().__init__(node, node.args[0].expr - node.args[1], compile)

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        (low, high), excess = self._range(values, context), self._function(values, context, 2)

        def reaches(k: int) -> bool:
            if not low <= k < high:
                return k >= high
            if not ((found := excess(k)) >= 0 or found < 0):
                raise _Untold
            return bool(found >= 0)

        try:
            return fmpq(least_whole(reaches, int(low if math.isfinite(low) else min(high, 0))))
        except _Untold:
            return NAN


class LikeliestValueNode(_OnWholeNumbers):
    """The masses are taken in turn, until all that is left is less than the greatest."""

    def __init__(self, node: Expr, compile: Compiler) -> None:
        super().__init__(node, node.args[0].expr, compile)

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        (low, high), mass = self._range(values, context), self._function(values, context, context.bits)
        if math.isinf(low) and math.isinf(high):
            raise unknown("the mode of a law on all the integers is not looked for")
        first, step = (int(low), 1) if math.isfinite(low) else (int(high), -1)
        masses: list[arb] = []
        left, top = arb(1), arb(0)
        while not (left < top or len(masses) > high - low):
            if len(masses) == _MOST_MASSES:
                raise unknown("the mode lies beyond the first {n} values", n=_MOST_MASSES)
            masses.append(mass(first + step * len(masses)))
            if not masses[-1].is_finite():
                return NAN
            left, top = left - masses[-1], max(top, masses[-1], key=arb.mid)
        places = [k for k, each in enumerate(masses) if not each < top]
        if places[1:]:
            raise NoValue(Undefined("the mass is greatest at more than one value"))
        return fmpq(first + step * places[0])
