"""What a cell means: a number under either decimal mark, a bound, an event code, or a missing value."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Integral, Real

import numpy as np

from lawsmith.fitting.reading.requests import folded

MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "<na>", "nan", "nat", "null", "none", "missing", ".", "-", "--", "–", "—", "?"]
) | {"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#null!", "#name?"}

EVENTS = {
    **dict.fromkeys(["true", "t", "yes", "y", "event", "observed", "seen", "exact", "uncensored"], 1.0),
    **dict.fromkeys(["dead", "died", "death", "failed", "failure", "fail"], 1.0),
    **dict.fromkeys(
        ["false", "f", "no", "n", "censored", "alive", "survived", "suspended", "suspension"], 0.0
    ),
}


def _numeral(point: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group}'’ ]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+)(?:e[+-]?\d+)?|inf|infinity)")


#: Longer than any float written out in full, and short enough to match quickly.
_LONGEST_NUMERAL = 400
#: Every whole number below this is exact as a float.
_EXACT_WHOLE = 1e15
_NUMERALS = {".": _numeral(".", ","), ",": _numeral(",", ".")}
_PLAIN = {".": str.maketrans("", "", ",'’ "), ",": str.maketrans(",", ".", ".'’ ")}


def tidy(cell: str) -> str:
    """A cell in plain characters. Superscripts stay, since 10³ is not 103."""
    if not cell.isascii():
        cell = "".join(
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell
        )
        cell = cell.replace("−", "-").replace("–", "-").replace("∞", "inf").replace("·", ".")
    return cell.strip().lower()


def unmarked(cell: str) -> tuple[str, int]:
    """A tidied cell without its sign of censoring, and the side on which the truth lies: +1, -1 or 0."""
    text = tidy(cell)
    if text.endswith("+"):
        return text[:-1].rstrip(), 1
    if text.startswith((">", "≥", "<", "≤")) and text != "<na>":
        return text[1:].lstrip("= "), 1 if text[0] in ">≥" else -1
    return text, 0


def value(text: str, decimal: str) -> float | None:
    """The number that a tidied cell is under this decimal mark, if it is one."""
    if len(text) < _LONGEST_NUMERAL and _NUMERALS[decimal].fullmatch(text):
        return float(text.translate(_PLAIN[decimal]))
    return None


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that gives it one."""
    text = unmarked(cell)[0]
    return {mark: number for mark in ".," if (number := value(text, mark)) is not None}


def is_number(cell: str) -> bool:
    return bool(readings(cell))


def is_missing(cell: str) -> bool:
    return folded(cell) in MISSING


def is_word(cell: str) -> bool:
    """Whether a cell could be a name; a damaged number such as `1.2.3` or `12 h` could not."""
    return not (is_missing(cell) or is_number(cell) or re.match(r"[-+<>~≈(.,$€£\s]*\d", tidy(cell)))


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether a column merely numbers the rows."""
    with suppress(ValueError):
        numbers = np.array(cells, dtype=float)
        return len(numbers) > 2 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())
    return False


def spelled(item: object) -> str:
    """A typed value as a cell. A number is written without a decimal mark, so that it cannot be misread."""
    if isinstance(item, bool | np.bool_):
        return str(item)
    if isinstance(item, Integral):
        return str(int(item))
    if isinstance(item, Real | Decimal):
        number = float(item)
        if not np.isfinite(number):
            return str(number)
        if number.is_integer() and abs(number) < _EXACT_WHOLE:
            return str(int(number))
        mantissa, _, power = repr(number).partition("e")
        whole, _, fraction = mantissa.partition(".")
        return f"{whole}{fraction}e{int(power or 0) - len(fraction)}"
    return "" if item is None or item is np.ma.masked else str(item)
