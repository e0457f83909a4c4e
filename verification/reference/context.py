"""What the parts of an expression share while it is evaluated."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics import plain
from lawsmith.derivations.numerics.plain import Number
from lawsmith.derivations.numerics.programs import Program, Values
from lawsmith.verification.reference.outcomes import BITS_PER_DIGIT, Outcome, Point

#: Evaluates a `Sum` with an infinite limit: (node, point, digits). It is passed in, since it evaluates terms.
SumRule: TypeAlias = Callable[[Expr, Point, int], Outcome]
#: Compiles (expression, variables, definitions). It is passed to nodes, since it compiles nodes itself.
Compiler: TypeAlias = Callable[..., Program]


@dataclass(frozen=True)
class Context:
    #: The digits wanted of integrals, sums and limits.
    digits: int
    sums: SumRule
    sample: tuple[Mapping[Expr, Fraction], ...] = ()
    #: If set, the number that takes the place of an infinity, to see which way the whole expression goes.
    stand_in: Number = None
    stood_in: list[Expr] = field(default_factory=list)
    #: The terms so far of the recurrence that is being computed.
    earlier: Mapping[int, Number] = field(default_factory=dict)

    @property
    def bits(self) -> int:
        return int(self.digits * BITS_PER_DIGIT) + 4

    @property
    def precision(self) -> int:
        """The working precision: whole words, with room for cancellation."""
        return max(256, 64 * (self.bits // 64 + 3))

    def inner(self) -> Context:
        """The context of the parts of an integrand, which must be known better than the integral."""
        return replace(self, digits=self.digits + 4, stand_in=None)


def point_of(values: Values, context: Context) -> Point:
    loaded = {symbol: plain.load(value) for symbol, value in values.items()}
    exact = {s: Fraction(int(v.p), int(v.q)) if type(v) is fmpq else v for s, v in loaded.items()}
    return Point(exact, context.sample)


def in_order(symbols: set[Expr]) -> tuple[Expr, ...]:
    return tuple(sorted(symbols, key=lambda symbol: symbol.name))
