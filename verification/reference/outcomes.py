"""What evaluating an expression at a point can yield."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import sympy as sp
from flint import acb

from lawsmith.common.messages import Message
from lawsmith.derivations.laws.symbols import failures, mirrored, n, rank, x

#: A `flint.arb`, or a `flint.acb` for a complex number.
Ball: TypeAlias = Any
#: A height, which is the logarithm of an absolute value, and a sign, which is 0 for a complex number.
Size: TypeAlias = tuple[Ball, int]

BITS_PER_DIGIT = 3.3219280949


@dataclass(frozen=True)
class Point:
    """Exact values for the free symbols and, for expressions that hold `Total`, a sample.

    A row of the sample gives `x`, `event`, the covariates and a scheme's columns. Rows are sorted by `x`.
    Inside an integral or a limit a value may be a ball instead of a fraction.
    """

    values: Mapping[sp.Symbol, Fraction]
    sample: tuple[Mapping[sp.Symbol, Fraction], ...] = ()

    def moved(self, changes: Mapping[sp.Symbol, Fraction]) -> Point:
        return Point({**self.values, **changes}, self.sample)

    @property
    def rationals(self) -> dict[sp.Symbol, sp.Rational]:
        """The values that are fractions, ready to be substituted."""
        return {s: sp.Rational(v) for s, v in self.values.items() if isinstance(v, Fraction)}

    @property
    def known(self) -> Mapping[sp.Symbol, Any]:
        """The values, with the size of the sample as n, unless the sample is the failures among n units."""
        return (
            {**self.values, n: len(self.sample)}
            if self.sample and failures not in self.values
            else self.values
        )


def observations(sample: Sequence[Mapping[sp.Symbol, Fraction]]) -> list[dict[sp.Symbol, Any]]:
    """The rows, each with its rank and with the x that has that rank from the other end."""
    return [{**row, rank: i + 1, mirrored: sample[-1 - i].get(x)} for i, row in enumerate(sample)]


@dataclass(frozen=True)
class Value:
    """A finite number. The radius is a bound for closed forms, an estimate for integrals and series."""

    ball: Ball

    @property
    def digits(self) -> int:
        """How many significant digits are known; 0 for a ball around zero, many for an exact zero."""
        return max(0, int(min(self.ball.rel_accuracy_bits(), 10**6) / BITS_PER_DIGIT))

    @property
    def is_real(self) -> bool:
        return not isinstance(self.ball, acb) or bool(self.ball.imag.contains(0))


@dataclass(frozen=True)
class Diverges:
    """An integral, sum or limit has no finite value. `sign` is +1 or -1 if it tends to that infinity."""

    reason: str
    sign: int = 0
    #: Whether the infinity is written in the formula, and not found by evaluating it.
    stated: bool = False


@dataclass(frozen=True)
class Undefined:
    """The expression has no meaning here: a pole, a division by zero."""

    reason: str


@dataclass(frozen=True)
class Unknown:
    """The evaluator could not tell. This is never evidence for or against a claim."""

    reason: str


OUT_OF_REACH = Unknown("the value is out of reach of the working precision")
Failure: TypeAlias = Diverges | Undefined | Unknown
Outcome: TypeAlias = Value | Failure


class NoValue(Exception):
    """Carries an outcome other than a value out of a compiled expression."""

    def __init__(self, outcome: Failure) -> None:
        super().__init__(outcome.reason)
        self.outcome = outcome


def unknown(template: str, **arguments: Any) -> NoValue:
    """What to raise where the evaluator cannot tell."""
    return NoValue(Unknown(Message(template, **arguments) if arguments else template))
