"""Running a program with as much effort as each call turns out to need."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from flint import arb, ctx, fmpq

from lawsmith.derivations.numerics.asymptotic import SCALED
from lawsmith.derivations.numerics.functions import PLAIN
from lawsmith.derivations.numerics.plain import NAN, Number, Operations, ball
from lawsmith.derivations.numerics.programs import Program, Values
from lawsmith.derivations.numerics.scaled import Scaled

#: More precision that gains fewer bits than this shows that the inputs are the limit.
_LEAST_GAIN = 8
#: Bits of a logarithm that tell a size. A far tail's is so huge that a few relative ones will do.
_SIZE_BITS, _FAR_SIZE_BITS = 30, 6


def efforts(first: int, most: int) -> Iterator[tuple[Operations, int]]:
    """Arithmetics and precisions, cheapest first."""
    precision = first
    while True:
        yield PLAIN, precision
        yield SCALED, precision
        if precision >= most:
            return
        precision = min(4 * precision, most)


def accuracy(value: Number) -> int:
    """How many leading bits of a ball are known."""
    return int(value.rel_accuracy_bits()) if value.is_finite() else -(2**62)


class Adaptive:
    """A program bound to its values, as a function of its variables."""

    def __init__(
        self, program: Program, values: Values, context: Any = None, first: int = 256, most: int = 1024
    ) -> None:
        self._program, self._values, self._context = program, values, context
        self._efforts = list(efforts(first, most))
        self._bound: list[Callable[..., Number]] = []

    def _attempts(self, variables: tuple[Number, ...]) -> Iterator[Number]:
        """The value at each effort in turn; the caller restores the precision."""
        for i, (operations, precision) in enumerate(self._efforts):
            ctx.prec = precision
            if i == len(self._bound):
                self._bound.append(self._program.bind(operations, self._values, self._context))
            yield self._bound[i](*variables)

    def value(self, *variables: Number, bits: int, negligible: Number = None) -> Number:
        """The best ball found: with `bits` right, or a radius below `negligible`, if any effort gives it."""
        outer, best, earlier = ctx.prec, NAN, NAN
        try:
            for i, found in enumerate(self._attempts(variables)):
                found = ball(found)
                if found.is_finite():
                    if found.rel_accuracy_bits() >= bits or (
                        negligible is not None and found.rad() < negligible
                    ):
                        return found
                    if not best.is_finite() or found.rad() < best.rad():
                        best = found
                if i % 2 == 0 and accuracy(earlier) > max(_LEAST_GAIN, accuracy(best) - _LEAST_GAIN):
                    break
                earlier = best
            return best
        finally:
            ctx.prec = outer

    def size(self, *variables: Number) -> tuple[Number, int] | None:
        """Roughly the logarithm of the absolute value, and the sign (0 if complex); None if out of reach."""
        outer = ctx.prec
        try:
            for found in self._attempts(variables):
                if type(found) is Scaled:
                    height, sign = found.log_size(), 1 if found.coefficient > 0 else -1
                elif found == 0:
                    return arb.neg_inf(), 0
                else:
                    height = abs(ball(found)).log()
                    sign = (1 if found > 0 else -1) if type(found) in (arb, fmpq) else 0
                if height.is_finite():
                    close = height.rad() < 2**-_SIZE_BITS or height.rel_accuracy_bits() > _SIZE_BITS
                    if close or (type(found) is Scaled and height.rel_one_accuracy_bits() > _FAR_SIZE_BITS):
                        return height.mid(), sign
            return None
        finally:
            ctx.prec = outer
