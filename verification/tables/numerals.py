"""A printed number as the range of values that round or truncate to it.

>>> numeral("2.50").span
Bounds(low=2.495, high=2.51)
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from lawsmith.common.errors import InputError

_NUMERAL = re.compile(r"([<>]?)=?([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?)")
#: Stands for 0 in a denominator or a logarithm.
TINY = 1e-300
#: Floats this close, relatively, differ only by their rounding.
ROUNDING = 1e-13
#: R prints its bound 2.2e-16 as 2e-16 too, so a bound below this may have been rounded.
_R_BOUND = 1e-15


@dataclass(frozen=True)
class Bounds:
    low: float
    high: float

    @classmethod
    def over(cls, values: Iterable[float]) -> Bounds:
        listed = list(map(float, values))
        return cls(min(listed), max(listed))

    @property
    def ends(self) -> tuple[float, float]:
        return self.low, self.high

    def gap(self, other: Bounds) -> float:
        """The distance between the two, or 0 if they meet within the rounding of floats."""
        for left, right in ((self.high, other.low), (other.high, self.low)):
            if right > left and not math.isclose(left, right, rel_tol=ROUNDING):
                return right - left
        return 0.0


@dataclass(frozen=True)
class Numeral:
    text: str
    value: float
    #: The place value of the last digit.
    unit: float
    span: Bounds

    @property
    def digits(self) -> int:
        return 1 + max(0, math.floor(math.log10(max(abs(self.value) / self.unit, 1))))

    def like(self, value: float) -> str:
        """`value` with one digit more than was printed, and at least three."""
        if value == 0 or not math.isfinite(value):
            return f"{value:g}"
        places = math.floor(math.log10(abs(value))) - round(math.log10(self.unit)) + 2
        return f"{value:.{min(max(places, 3), self.digits + 3, 16)}g}"


def numeral(text: str) -> Numeral:
    found = isinstance(text, str) and _NUMERAL.fullmatch("".join(text.split()).replace("−", "-").lower())
    if not found:
        raise InputError(f"a printed number is text such as '0.0210', '2.2e-16' or '<0.001', not {text!r}")
    value = Decimal(found[2])
    unit = Decimal(1).scaleb(int(value.as_tuple().exponent))
    low = float(value - (unit / 2 if value > 0 else unit))
    high = float(value + (unit / 2 if value < 0 else unit))
    span = {
        "": Bounds(low, high),
        "<": Bounds(-math.inf, high if value < _R_BOUND else float(value)),
        ">": Bounds(float(value), math.inf),
    }
    return Numeral(text, float(value), float(unit), span[found[1]])
