"""Whether one lost or misread mark would turn a printed number into the right one.

>>> mended(numeral("1090.22"), Bounds(109.022, 109.022))
Mending(text='109.022', how='with its decimal point moved')
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from string import digits as DIGITS

from lawsmith.verification.tables.numerals import Bounds, Numeral, numeral

_PARTS = re.compile(r"([-+]?)([\d.]+)(e[-+]?\d+)?")
#: A mended number must agree in this many digits that the edit left alone, or it could do so by chance.
_FEWEST_DIGITS = 3
#: A wrong digit must have this many right ones after it. Nearer the end, it is an error of computing.
_DIGITS_AFTER = 2
#: A recomputed range that spans more units of the last digit than this would meet some edit by chance.
_WIDEST = 3
#: An edit that keeps every digit is less likely to, so the range may be this share of the value.
_WIDEST_SHARE = 0.01


@dataclass(frozen=True)
class Mending:
    text: str
    how: str


def mended(printed: Numeral, span: Bounds) -> Mending | None:
    """The number, one mark away from the print, that agrees with `span`, if there is one."""
    for edit in _edits(printed):
        found = numeral(edit.text)
        if span.gap(found.span) == 0 and _is_telling(printed, found, span.high - span.low):
            return edit
    return None


def _is_telling(printed: Numeral, found: Numeral, width: float) -> bool:
    """Whether `found` would hardly meet a range of this width by chance."""
    if found.value == -printed.value:
        return width <= abs(found.value)
    if round(found.value / found.unit) == round(printed.value / printed.unit):
        return width <= _WIDEST_SHARE * abs(found.value)
    # Dropping one of two equal last digits only rounds the number.
    far = abs(found.value - printed.value) > 10 ** (_DIGITS_AFTER - 1) * max(found.unit, printed.unit)
    return far and width <= _WIDEST * min(found.unit, printed.unit)


def _edits(printed: Numeral) -> Iterator[Mending]:
    parts = _PARTS.fullmatch("".join(printed.text.split()).replace("−", "-").lower())
    # A bound is no value, and one digit agrees too easily.
    if not parts or printed.digits < 2:
        return
    sign, body, power = parts[1], parts[2], parts[3] or ""
    if sign == "-":
        yield Mending(body + power, "without its minus sign")
    else:
        yield Mending(f"-{body}{power}", "with a minus sign")
    if power:
        other = power[2:] if power[1] == "-" else f"-{power[1:].lstrip('+')}"
        yield Mending(f"{sign}{body}e{other}", "with the other sign in its exponent")
    if printed.digits < _FEWEST_DIGITS:
        return
    digits = body.replace(".", "")
    for place in range(len(digits) + 1):
        moved = f"{digits[:place].lstrip('0') or 0}.{digits[place:]}".rstrip(".")
        yield Mending(sign + moved + power, f"with {'its decimal point moved' if '.' in body else 'a point'}")
    size = power.lstrip("e+-")
    for place, digit in product(range(len(size)), ("", *DIGITS)):
        if changed := size[:place] + digit + size[place + 1 :]:
            yield Mending(
                sign + body + power.removesuffix(size) + changed, "with one digit of its exponent mended"
            )
    for place, mark in enumerate(body):
        before, after = body[:place], body[place + 1 :]
        following = len(after.replace(".", ""))
        if following + mark.isdigit() >= _DIGITS_AFTER:
            longer = (before + digit + mark + after for digit in DIGITS)
            yield from (Mending(sign + each + power, "with one more digit") for each in longer)
        if mark.isdigit() and following >= _DIGITS_AFTER and printed.digits > _FEWEST_DIGITS:
            yield Mending(sign + before + after + power, "with one digit fewer")
            yield from (Mending(sign + before + d + after + power, "with one digit changed") for d in DIGITS)
