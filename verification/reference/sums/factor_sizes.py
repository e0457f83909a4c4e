"""How the factors of a collapsed sum behave at one point: at given indices, and along an integral's range.

The range is mapped onto the real line as for quadrature. A height is the logarithm of an absolute value.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache

import sympy as sp
from flint import acb, arb, fmpq

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.adaptive import Adaptive
from lawsmith.derivations.numerics.plain import Number, Pole, whole
from lawsmith.derivations.numerics.programs import Unsupported
from lawsmith.verification.reference.context import Context, SumRule, in_order
from lawsmith.verification.reference.nodes import program
from lawsmith.verification.reference.outcomes import NoValue, Point, Size, Undefined, unknown
from lawsmith.verification.reference.precision import function_at
from lawsmith.verification.reference.roots import OFFSET, T, mapping
from lawsmith.verification.reference.sums.collapse import Limit
from lawsmith.verification.reference.sums.growth import Indices
from lawsmith.verification.reference.sums.products import Factors, indices_in

#: Only sizes and signs are wanted, so few digits will do, at the evaluator's lowest precision.
PRECISION, _DIGITS = 256, 12
#: Places on either side of 0.
OUTWARD = tuple(t + OFFSET for t in (0.4, 1, 2, 3, 4.5, 7, 12, 20, 100, 2**10, 2**14, 2**24, 2**44))
#: The highest precision, for factors in which constants cancel at an end of the range.
_MOST_BITS = 2048


@lru_cache(maxsize=8192)
def variables_of(expr: Expr) -> tuple[Expr, ...]:
    return in_order(indices_in(expr))


class PointValues:
    """Expressions in summation indices, at one point."""

    def __init__(self, point: Point, sums: SumRule) -> None:
        self.point, self.sums = point, sums
        self._function = cache(lambda e: function_at(e, variables_of(e), point, _DIGITS, sums, exact=True))
        self.span = cache(lambda limit: RangeSizes(limit, self))

    def value(self, expr: Expr, at: Indices) -> Number:
        """An exact rational where it is one, else a ball."""
        return self._function(expr)(*(at[index] for index in variables_of(expr)))

    def tuples(
        self, limits: Sequence[Limit], steps: Callable[[Expr, int, int | None], Sequence[int]], at: Indices
    ) -> Iterator[Indices]:
        """`at`, extended over `limits` (innermost first) by the values `steps(index, first, last)`."""
        if not limits:
            yield at
            return
        index, low, high = limits[-1]
        first = self._whole(sp.ceiling(low), at)
        last = None if high is sp.oo else self._whole(sp.floor(high), at)
        for value in steps(index, first, last):
            if value >= first and (last is None or value <= last):
                yield from self.tuples(limits[:-1], steps, {**at, index: value})

    def is_zero(self, product: Factors, at: Indices, variable: Expr | None) -> bool:
        """Whether one of the factors whose indices are all given in `at` is exactly zero."""
        for base, exponent in product.powers.items():
            factor = sp.Pow(base, exponent, evaluate=False)
            known = indices_in(factor) <= set(at) and variable not in factor.free_symbols
            try:
                if known and not factor.has(sp.Sum, sp.Integral) and self.value(factor, at) == 0:
                    return True
            except NoValue as stop:
                if isinstance(stop.outcome, Undefined):
                    return False
        return False

    def _whole(self, expr: Expr, at: Indices) -> int:
        if (found := whole(self.value(expr, at))) is None:
            raise unknown("a limit of summation cannot be told from a whole number")
        return found


class RangeSizes:
    """Sizes along the range of an integral. Factors are read one by one, since many terms share them."""

    def __init__(self, limit: Limit, here: PointValues) -> None:
        self.variable, low, high = limit
        ends, place, self._slope = mapping(low, high)
        self._definitions = (*ends, (self.variable, place))
        self._here = here
        self._values_of: dict[Expr, Adaptive] = {}
        self._sizes: dict[tuple[object, ...], Size | None] = {}

    def size(self, expr: Expr, at: Indices, place: float) -> Size | None:
        variables = variables_of(expr)
        values = tuple(at[index] for index in variables)
        if (key := (expr, place, values)) not in self._sizes:
            if expr not in self._values_of:
                steps = program(expr, (T, *variables), self._definitions)
                context = Context(_DIGITS, self._here.sums)
                self._values_of[expr] = Adaptive(
                    steps, self._here.point.values, context, PRECISION, _MOST_BITS
                )
            try:
                self._sizes[key] = self._values_of[expr].size(fmpq(*place.as_integer_ratio()), *values)
            except (Pole, Unsupported, NoValue):
                self._sizes[key] = None
        return self._sizes[key]

    def density(self, product: Factors, at: Indices, place: float) -> Size | None:
        """The size of the factors that hold the variable, times the slope of the mapping."""
        height, sign = arb(0), 1
        for base, exponent in (*product.powers.items(), (self._slope, sp.S.One)):
            if self.variable in exponent.free_symbols:
                found, power = self.size(sp.Pow(base, exponent), at, place), fmpq(1)
            elif self.variable in base.free_symbols or base is self._slope:
                found, power = self.size(base, at, place), self._here.value(exponent, at)
            else:
                continue
            if found is None or isinstance(power, acb):
                return None
            if power != 0:
                height += found[0] * power
                parity = whole(power)
                sign *= 1 if found[1] == 1 else 0 if parity is None else found[1] ** (2 + parity % 2)
        return None if height.is_nan() else (height, sign)

    def farthest(self, product: Factors, at: Indices, end: int) -> Iterator[tuple[float, Size]]:
        """The places towards an end at which the density can be read, outermost first."""
        for place in reversed(OUTWARD):
            if (found := self.density(product, at, end * place)) is not None:
                yield end * place, found
