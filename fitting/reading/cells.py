"""What a cell means: a number under either decimal mark, a bound, a range, or a missing value."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Integral, Real

import numpy as np

from lawsmith.fitting.reading import vocabulary
from lawsmith.fitting.reading.requests import folded
from lawsmith.fitting.samples import Floats

MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "<na>", "nan", "nat", "null", "none", "missing", ".", "-", "--", "–", "—", "?"]
) | {"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#null!", "#name?"}
#: Marks that usually mean censoring, but that a legend may give another meaning.
FOOTNOTE_MARKS = "*†‡"
#: Stands in a workbook's cell for a formula whose value was never saved.
UNSAVED = "=?"


def _numeral(point: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group}'’ ]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+)(?:e[+-]?\d+)?|inf|infinity)")


#: Longer than any float written out in full, and short enough to match quickly.
_LONGEST_NUMERAL = 400
#: Every whole number below this is exact as a float.
_EXACT_WHOLE = 1e15
_NUMERALS = {".": _numeral(".", ","), ",": _numeral(",", ".")}
_PLAIN = {".": str.maketrans("", "", ",'’ "), ",": str.maketrans(",", ".", ".'’ ")}
_TYPESET = str.maketrans(dict.fromkeys("−–‐‑‒", "-") | dict.fromkeys("∗⋆✱⁎", "*") | {"∞": "inf", "·": "."})
_POWER_OF_TEN = re.compile(r" ?[×x*] ?10(?:\^\(?([-+]?\d+)\)?|(⁻?[⁰¹²³⁴-⁹]+))$")
_CENSORED = re.compile(r"(?:[+*†‡]|\((?:\+|\*|c|cens\.?|censored)\)| censored)$")
_END = r"([-+]?[\d.,' ]*\d|-?inf)"
_RANGES = [
    re.compile(
        rf"{_END} ?(?:--?|[—~〜]|to(?: under| less than| ?<)?|-? ?<|- ?under|≤ ?x ?<|< ?x ?≤) ?{_END}"
    ),
    re.compile(rf"[(\[\]] ?{_END} ?(?:; ?|, ){_END} ?[)\]\[]"),
    re.compile(r"[(\[\]]([^,]+),([^,]+)[)\]\[]"),
]
_OPEN_CLASSES = {
    ">": re.compile(r"(?:over|above|more than) (.+)|(.+) (?:and|or|&) (?:over|above|more)"),
    "<": re.compile(r"(?:under|below|less than|up to) (.+)|(.+) (?:and|or) (?:under|below|less)"),
}


def tidy(cell: str) -> str:
    """A cell in plain characters. Superscripts stay, since 10³ is not 103."""
    if not cell.isascii():
        cell = _POWER_OF_TEN.sub(_exponent, cell.strip())
        cell = "".join(
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell
        ).translate(_TYPESET)
    elif "^" in cell:
        cell = _POWER_OF_TEN.sub(_exponent, cell.strip())
    return cell.strip().lower()


def _exponent(found: re.Match[str]) -> str:
    return "e" + unicodedata.normalize("NFKC", found[1] or found[2])


def unmarked(cell: str) -> tuple[str, str]:
    """A tidied cell without its mark of censoring, and that mark: ">", "<", a footnote mark or none."""
    text = tidy(cell)
    if found := _CENSORED.search(text):
        mark = found[0].strip("()")
        return text[: found.start()].rstrip(), mark if mark in FOOTNOTE_MARKS else ">"
    if text.startswith((">", "≥", "<", "≤")) and text != "<na>":
        return text[1:].lstrip("= "), ">" if text[0] in ">≥" else "<"
    if text.startswith(tuple(FOOTNOTE_MARKS)):
        return text[1:].lstrip(), text[0]
    for mark, pattern in _OPEN_CLASSES.items() if " " in text else ():
        if found := pattern.fullmatch(text):
            return found[1] or found[2], mark
    return text, ""


def value(text: str, decimal: str) -> float | None:
    """The number that a tidied cell is under this decimal mark, if it is one."""
    if len(text) < _LONGEST_NUMERAL and _NUMERALS[decimal].fullmatch(text):
        return float(text.translate(_PLAIN[decimal]))
    return None


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that gives it one."""
    text = unmarked(cell)[0]
    return {mark: number for mark in ".," if (number := value(text, mark)) is not None}


def ends_of(cell: str) -> tuple[str, str] | None:
    """The two numbers of a range such as `5-10` or `(5, 10]`."""
    if len(cell) < _LONGEST_NUMERAL:
        for found in filter(None, (pattern.fullmatch(tidy(cell)) for pattern in _RANGES)):
            low, high = found[1].strip(), found[2].strip()
            if is_number(low) and is_number(high):
                return low, high
    return None


def is_number(cell: str) -> bool:
    return bool(readings(cell))


def is_missing(cell: str) -> bool:
    return folded(cell) in MISSING


def is_word(cell: str) -> bool:
    """Whether a cell could be a name; a damaged number such as `1.2.3`, `12 h` or `O.08` could not."""
    if is_missing(cell) or is_number(cell) or ends_of(cell) or cell == UNSAVED:
        return False
    text = tidy(cell)
    if re.match(r"[-+<>~≈(.,$€£\s]*\d", text):
        words = re.findall(r"(?<![^\W_])[^\W\d_]{3,}", text)
        return any(not vocabulary.UNIT.fullmatch(word) for word in words)
    return not re.fullmatch(r"(?=.*\d[\d.,]|.*[.,]\d)[\doil.,]+", text)


def is_unit(cell: str) -> bool:
    """A unit or a type, as they stand in the row below the names."""
    text = folded(cell)
    return bool(vocabulary.UNIT.fullmatch(text) or re.fullmatch(r"[(\[].*[)\]]|<(?!na)\w+>", text))


def whole_numbers(cells: Sequence[str] | Floats) -> Floats | None:
    """The cells' values, if each is a plain whole number."""
    with suppress(ValueError):
        numbers = np.array(cells, dtype=float)
        if np.isfinite(numbers).all() and not (numbers % 1).any():
            return numbers
    return None


def counts_rows(cells: Sequence[str] | Floats) -> bool:
    """Whether a column merely numbers the rows."""
    numbers = whole_numbers(cells)
    return numbers is not None and len(numbers) > 2 and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all()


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
