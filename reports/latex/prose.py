"""Numbers and lists, as they are set in print."""

from __future__ import annotations

import decimal
import math
import re
from collections.abc import Iterable

from lawsmith.reports.latex.escaping import Tex, escaped, joined

DASH = Tex("--")
NUMBER = r"(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?"
#: Numbers in this range are written without a power of ten, and so is one with fixed decimals up to `_HUGE`.
_SMALL, _LARGE, _HUGE = 1e-4, 1e6, 1e9
#: Two numerals are shown to this many digits beyond those that they share, and to at least so many.
_DIGITS_APART, _FEWEST_DIGITS = 4, 8


def numeral(text: str) -> str:
    mantissa, _, exponent = text.lower().partition("e")
    return rf"{mantissa}{{\times}}10^{{{int(exponent)}}}" if exponent else text


def number(value: float, digits: int = 4) -> Tex:
    """To `digits` significant digits, trailing zeros included."""
    if math.isnan(value):
        return DASH
    if math.isinf(value):
        return Tex(r"$-\infty$" if value < 0 else r"$\infty$")
    if value and not _SMALL <= abs(value) < _LARGE:
        return Tex(f"${numeral(f'{value:.{digits - 1}e}')}$")
    return fixed(value, _decimals(value, digits))


def fixed(value: float, decimals: int) -> Tex:
    if not abs(value) < _HUGE:
        return number(value, 6)
    return Tex(f"${value:z.{decimals}f}$")


def shortest(value: float) -> Tex:
    """The fewest digits that read back as this number."""
    return (
        Tex(f"${numeral(repr(float(value)).removesuffix('.0'))}$") if math.isfinite(value) else number(value)
    )


def with_error(value: float, error: float, digits: int = 4) -> Tex:
    """An estimate and, in brackets, its error, with enough decimals for two digits of the error."""
    if not (math.isfinite(error) and math.isfinite(value) and error > 0):
        return number(value, digits)
    if not (_SMALL <= max(abs(value), error) < _LARGE and error > 1 / _HUGE):
        return Tex(f"{number(value, digits)}~({number(error, 2)})")
    decimals = max(_decimals(max(abs(value), error / 10), digits), _decimals(error, 2))
    return Tex(f"{fixed(value, decimals)}~({fixed(error, decimals)})")


def p_value(value: float) -> Tex:
    return Tex("$<0.001$") if value < 0.001 else fixed(value, 3)


def _decimals(value: float, digits: int) -> int:
    return max(digits - 1 - int(f"{value:.{digits - 1}e}".partition("e")[2]), 0)


def side_by_side(first: str, second: str) -> tuple[str, str]:
    """Two long numerals, cut to the digits that show their difference. Words stay as they are."""
    if not all(re.fullmatch(rf"-?{NUMBER}", text) for text in (first, second)):
        return first, second
    apart = next((i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), len(first))
    shared = len(first[:apart].lstrip("-0."))
    digits = max(shared + _DIGITS_APART, _FEWEST_DIGITS)
    context = decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
    short = [context.create_decimal(text) for text in (first, second)]
    return (f"{short[0]:g}", f"{short[1]:g}") if all(n.is_normal(context) for n in short) else (first, second)


def listed(pieces: Iterable[object], last: str = "and") -> Tex:
    *first, final = [*pieces] or [""]
    return joined([joined(first, ", "), final], f" {last} ") if first else escaped(final)
