"""A side of a claim that is one decimal numeral, and so stands for the values that round to it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr, Value, exact


@dataclass(frozen=True)
class Rounded:
    #: As `decimal.Decimal` reads it, with the trailing zeros that were printed.
    text: str
    #: Whether dots follow it, so that it may have been cut off and not rounded.
    dotted: bool = False
    #: Whether it was a Python float, which does not keep how it was written.
    was_float: bool = False

    @property
    def value(self) -> Expr:
        return sp.Rational(Fraction(Decimal(self.text)))

    @property
    def unit(self) -> Expr:
        """The place value of the last digit."""
        return sp.Integer(10) ** int(Decimal(self.text).as_tuple().exponent)

    @property
    def digits(self) -> int:
        return len(Decimal(self.text).as_tuple().digits)


def rounded_float(value: Value) -> Rounded | None:
    """None for anything but a float, and for a float such as 1/3 or `math.pi` that names an exact number."""
    if not isinstance(value, Real | sp.Float) or isinstance(value, Rational) or not math.isfinite(value):
        return None
    meant = exact(value, "a number")
    texts = [repr(float(value)), *([str(value)] if isinstance(value, sp.Float) else [])]
    return next((found for text in texts if (found := Rounded(text, was_float=True)).value == meant), None)
