"""A column of cells as numbers, bounds or a covariate. A missing value becomes nan, or "" in text."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lawsmith.fitting.reading import cells
from lawsmith.fitting.reading.cells import is_missing, is_number, readings
from lawsmith.fitting.reading.requests import DataRequest, folded, shown
from lawsmith.fitting.reading.tables import HEAD, Column, DataTable, holds_value, remedy
from lawsmith.fitting.samples import Floats

_MARKS = {".": "point", ",": "comma"}
#: Whether a mark groups thousands is judged from this many cells, by a gap of this factor between the values.
_GROUPING_CELLS, _GROUPING_GAP = 10 * HEAD, 10
#: So many values in the hundreds, beside values such as 1.020 and none smaller, settle it.
_HUNDREDS = 3


@dataclass(frozen=True, eq=False)
class Recorded:
    """Numbers as they were written down."""

    values: Floats
    #: The mark of each, as `cells.unmarked` gives it; None if none has one.
    marks: NDArray[np.str_] | None = None
    #: For a range such as 5-10, its upper end, and otherwise nan; None if there is no range.
    ends: Floats | None = None


def recorded(j: int, table: DataTable, request: DataRequest) -> Recorded:
    column = table.columns[j]
    if isinstance(column, np.ndarray):
        return Recorded(column)
    joined = "\n".join(column)
    mark = request.decimal if request.decimal in _MARKS else _decimal_mark(column, joined, table, request)
    # float() would also take 1_2, and a point under a decimal comma.
    if "_" not in joined and (mark == "." or "." not in joined):
        with suppress(ValueError):
            plain = column if mark == "." else [cell.replace(",", ".") for cell in column]
            if "+" not in joined:
                return Recorded(np.array(plain, dtype=float))
            values = np.array([cell.removesuffix("+") for cell in plain], dtype=float)
            censored = np.array([cell.endswith("+") for cell in plain])
            return Recorded(values, np.where(censored, ">", "") if censored.any() else None)
    values, ends, marks = np.full(len(column), np.nan), np.full(len(column), np.nan), [""] * len(column)
    for i, cell in enumerate(column):
        text, marks[i] = cells.unmarked(cell)
        if (number := cells.value(text, mark)) is not None:
            values[i] = number
        elif None not in (pair := [cells.value(end, mark) for end in cells.ends_of(cell) or [""]]):
            values[i], ends[i] = pair
        elif not is_missing(cell):
            raise request.error(_not_a_number(cell, table.names[j], mark), table.rows[i])
    return Recorded(values, np.array(marks) if any(marks) else None, None if np.isnan(ends).all() else ends)


def _not_a_number(cell: str, name: str, mark: str) -> str:
    if cell == cells.UNSAVED:
        return (
            f"the formula{_inside(name)} has no saved value; open the workbook in a spreadsheet and save it"
        )
    style = f", with a {_MARKS[mark]} as the decimal mark" if is_number(cell) else remedy(cell)
    return f"{shown(cell)}{_inside(name)} is not a number{style}"


def numbers(j: int, table: DataTable, request: DataRequest) -> Floats:
    found = recorded(j, table, request)
    for odd in (
        None if found.marks is None else found.marks != "",
        None if found.ends is None else found.ends == found.ends,
    ):
        if odd is not None:
            i = int(np.argmax(odd))
            cause = f"{shown(table.columns[j][i])}{_inside(table.names[j])} must be a plain number"
            raise request.error(cause, table.rows[i])
    return found.values


def counts(j: int, table: DataTable, request: DataRequest) -> Floats:
    found = numbers(j, table, request)
    if (wrong := np.isinf(found) | (found < 0) | (np.floor(found) < found)).any():
        i = int(np.argmax(wrong))
        cause = f"{found[i]:g}{_inside(table.names[j])} is no count of units, which is a whole number from 0"
        raise request.error(cause, table.rows[i])
    return found


def covariate(j: int, as_levels: bool, table: DataTable, request: DataRequest) -> NDArray[Any]:
    """Numbers if most cells are, and a stray word among them is an error; unless they are to be levels."""
    column, name = table.columns[j], table.names[j]
    if isinstance(column, np.ndarray):
        return column
    worded = as_levels and not all(is_number(cell) or is_missing(cell) for cell in set(column))
    if not (worded or name in table.factors) and holds_numbers(column, is_number):
        return numbers(j, table, request)
    levels = {cell: unicodedata.normalize("NFC", " ".join(cell.split())) for cell in dict.fromkeys(column)}
    spellings: dict[str, str] = {}
    plain = set(levels.values())
    for cell, level in levels.items():
        # "None" is a usual level, as of a treatment.
        if is_missing(cell) and folded(cell) != "none":
            levels[cell] = ""
        elif (stem := level.rstrip(".,;:")) != level and stem in plain:
            request.note(
                "{level} in {name} was read as {stem}", level=shown(level), name=shown(name), stem=shown(stem)
            )
            levels[cell] = stem
        elif cell == cells.UNSAVED:
            raise request.error(_not_a_number(cell, name, "."), table.rows[column.index(cell)])
        elif (usual := spellings.setdefault(folded(level), level)) != level:
            cause = (
                f"{shown(level)}{_inside(name)} is also spelled {shown(usual)}; use one spelling for a level"
            )
            raise request.error(cause, table.rows[column.index(cell)])
    return np.array([levels[cell] for cell in column], dtype=object)


def holds_numbers(column: Column, test: Callable[[str], bool] = holds_value) -> bool:
    if isinstance(column, np.ndarray):
        return True
    given = [cell for cell in column[:: len(column) // HEAD + 1] if not is_missing(cell)]
    return 2 * sum(map(test, given)) > len(given)


def _inside(name: str) -> str:
    return f" in column {shown(name)}" if name else ""


def _decimal_mark(column: list[str], joined: str, table: DataTable, request: DataRequest) -> str:
    """The mark that some number of this column, or else of another, can only be read with."""
    if "," not in joined and "." not in joined:
        return "."
    telling = r"^(?!.*\d[.,]\d{3}\D*$).*[.,].*$|^.*[.,].*[.,].*$|^.*(?:(?<!\d)0|\d{4})[.,].*$"
    others = (cell for other in table.columns if isinstance(other, list) for cell in other[:HEAD])
    own = (found[0] for found in re.finditer(telling, joined, re.MULTILINE))
    for cell in chain((part for each in own for part in cells.ends_of(each) or [each]), others):
        if len(possible := readings(cell)) == 1:
            (mark,) = possible
            if mark == "," and "," in joined:
                request.note("the comma was read as the decimal mark")
            return mark
    # Every number with a mark now looks like 1,234 or 1.234.
    mark = "," if "," in joined else "."
    hundreds = _hundreds_beside(column, mark)
    if hundreds >= _HUNDREDS and not ("," in joined and "." in joined):
        request.note(f"the {_MARKS[mark]} was read as grouping thousands")
        return "." if mark == "," else ","
    if mark == "." and not table.continental and not hundreds:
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


def _hundreds_beside(column: list[str], mark: str) -> int:
    """As in 950, 1.020, 1.130: how many whole numbers in the hundreds stand beside far smaller decimals.

    A small whole number among them leaves doubt, and then only one counts.
    """
    known = [(mark in cell, size) for cell in column[:_GROUPING_CELLS] if (size := readings(cell).get(mark))]
    whole, marked = ([abs(size) for has, size in known if has == wanted] for wanted in (False, True))
    if not (whole and marked and 100 <= max(whole) < 1000 and max(whole) > _GROUPING_GAP * np.median(marked)):
        return 0
    return len(whole) if min(whole) > max(marked) else 1
