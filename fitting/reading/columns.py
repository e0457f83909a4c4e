"""A column of cells as numbers, events or a covariate. A missing value becomes nan, or "" in text."""

import re
import unicodedata
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lawsmith.fitting.reading.cells import EVENTS, is_missing, is_number, readings, tidy, unmarked, value
from lawsmith.fitting.reading.requests import DataRequest, folded, shown
from lawsmith.fitting.reading.tables import HEAD, Column, DataTable
from lawsmith.fitting.samples import Floats

_MARKS = {".": "point", ",": "comma"}
#: Whether points group thousands is judged from this many cells, by a gap of this factor between the values.
_GROUPING_CELLS, _GROUPING_GAP = 10 * HEAD, 10


def bounds(column: Column, name: str, table: DataTable, request: DataRequest) -> tuple[Floats, Floats]:
    """The numbers, and for each the side on which the true value lies: +1 for `12+`, -1 for `<12`, else 0."""
    sides = np.zeros(len(column))
    if isinstance(column, np.ndarray):
        return column, sides
    joined = "\n".join(column)
    mark = request.decimal or _decimal_mark(column, joined, table, request)
    # float() would also take 1_2, and a point under a decimal comma.
    if "_" not in joined and (mark == "." or "." not in joined):
        with suppress(ValueError):
            plain = column if mark == "." else [cell.replace(",", ".") for cell in column]
            if "+" not in joined:
                return np.array(plain, dtype=float), sides
            censored = np.array([cell.endswith("+") for cell in plain], dtype=float)
            return np.array([cell.removesuffix("+") for cell in plain], dtype=float), censored
    numbers = np.full(len(column), np.nan)
    for i, cell in enumerate(column):
        text, sides[i] = unmarked(cell)
        if (number := value(text, mark)) is not None:
            numbers[i] = number
        elif not is_missing(cell):
            style = f", with a {_MARKS[mark]} as the decimal mark" if is_number(cell) else ""
            raise request.error(f"{shown(cell)}{_inside(name)} is not a number{style}", table.rows[i])
    return numbers, sides


def numbers(column: Column, name: str, table: DataTable, request: DataRequest) -> Floats:
    values, sides = bounds(column, name, table, request)
    if sides.any():
        i = int(np.argmax(sides != 0))
        raise request.error(f"{shown(column[i])}{_inside(name)} must be a plain number", table.rows[i])
    return values


def events(column: Column, name: str, table: DataTable, request: DataRequest) -> Floats:
    if isinstance(column, np.ndarray):
        codes = column
    else:
        meanings = {cell: _event(cell) for cell in set(column)}
        codes = np.array([meanings[cell] for cell in column])
    if (wrong := (codes != 0) & (codes != 1) & ~np.isnan(codes)).any():
        i = int(np.argmax(wrong))
        cell = f"{column[i]:g}" if isinstance(column, np.ndarray) else column[i]
        advice = "; if 1 is censored and 2 is seen, subtract 1" if np.isin(codes, (1, 2)).all() else ""
        raise request.error(
            f"{shown(cell)}{_inside(name)} is no event code: use 1, yes or true for a time that was seen, "
            f"and 0, no or false for a right-censored one{advice}",
            table.rows[i],
        )
    return codes


def covariate(column: Column, name: str, table: DataTable, request: DataRequest) -> NDArray[Any]:
    """Numbers if most cells are; a stray word among them is then an error, not a level."""
    if isinstance(column, np.ndarray) or holds_numbers(column):
        return numbers(column, name, table, request)
    levels = {cell: unicodedata.normalize("NFC", " ".join(cell.split())) for cell in dict.fromkeys(column)}
    spellings: dict[str, str] = {}
    for cell, level in levels.items():
        # "None" is a usual level, as of a treatment.
        if is_missing(cell) and folded(cell) != "none":
            levels[cell] = ""
        elif (usual := spellings.setdefault(folded(level), level)) != level:
            cause = (
                f"{shown(level)}{_inside(name)} is also spelled {shown(usual)}; use one spelling for a level"
            )
            raise request.error(cause, table.rows[column.index(cell)])
    return np.array([levels[cell] for cell in column], dtype=object)


def holds_numbers(column: Column) -> bool:
    if isinstance(column, np.ndarray):
        return True
    cells = [cell for cell in column[:: len(column) // HEAD + 1] if not is_missing(cell)]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _inside(name: str) -> str:
    return f" in column {shown(name)}" if name else ""


def _event(cell: str) -> float:
    if is_missing(cell):
        return np.nan
    word = tidy(cell).removesuffix(".")
    return EVENTS.get(word, float(word[0]) if re.fullmatch(r"[0-9]([.,]0*)?(e\+?0+)?", word) else -1.0)


def _decimal_mark(column: list[str], joined: str, table: DataTable, request: DataRequest) -> str:
    """The mark that some number of this column, or else of another, can only be read with."""
    if "," not in joined and "." not in joined:
        return "."
    telling = r"^(?!.*\d[.,]\d{3}\D*$).*[.,].*$|^.*[.,].*[.,].*$|^.*(?:(?<!\d)0|\d{4})[.,].*$"
    others = (cell for other in table.columns if isinstance(other, list) for cell in other[:HEAD])
    for cell in chain((found[0] for found in re.finditer(telling, joined, re.MULTILINE)), others):
        if len(possible := readings(cell)) == 1:
            (mark,) = possible
            if mark == "," and "," in joined:
                request.note("the comma was read as the decimal mark")
            return mark
    # Every number with a mark now looks like 1,234 or 1.234.
    if "," not in joined and not table.continental and not _points_may_group(column):
        return "."
    for i, cell in enumerate(column):
        if len(set((possible := readings(cell)).values())) == 2:
            small, large = sorted(possible.values(), key=abs)
            raise request.error(
                f"{shown(cell)} may be {small:g} or {large:.0f}; say which mark is the decimal one, "
                "with --decimal . or --decimal ,",
                table.rows[i],
            )
    return "."


def _points_may_group(column: list[str]) -> bool:
    """As in 950, 1.020, 1.130: whole numbers in the hundreds beside much smaller ones with three decimals."""
    known = [
        ("." in cell, number) for cell in column[:_GROUPING_CELLS] if (number := readings(cell).get("."))
    ]
    whole, pointed = ([abs(number) for has, number in known if has == wanted] for wanted in (False, True))
    return bool(
        whole and pointed and 100 <= max(whole) < 1000 and max(whole) > _GROUPING_GAP * np.median(pointed)
    )
