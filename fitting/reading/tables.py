"""Finding the table among rows of cells: its header, and what above and below it is not data."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from lawsmith.fitting.reading.cells import counts_rows, is_missing, is_number, is_word
from lawsmith.fitting.reading.requests import DataRequest, bare, folded, shown, some
from lawsmith.fitting.samples import Floats, Indices

Row = tuple[int, list[str]]
"""A row's number in its file, and its cells."""

Column = list[str] | Floats

#: The layout is judged from this many rows at the top.
HEAD = 200
#: Titles may hold numbers too, so the first of this many parts of the rows with numbers is passed over.
PARTS = 3

_UNIT = re.compile(
    r"[(\[].*[)\]]|(in )?(s|ms|sec|seconds?|min|minutes?|h|hrs?|hours?|d|days?|weeks?|months?|yrs?|years?"
    r"|cycles|[kcm]?m|[km]?g|[kmg]pa|psi|%|units?)"
)
_TOTAL = re.compile(
    r"(grand )?(totals?|sum|mean|average|median|sd|std|count|min|max|summe|gesamt|合计|合計):?"
)


@dataclass(frozen=True, eq=False)
class DataTable:
    """Columns of equal length. A column without a name has the name ""."""

    names: tuple[str, ...]
    columns: tuple[Column, ...]
    rows: Indices
    #: Whether the file's style is that of places where a point groups thousands.
    continental: bool = False


@dataclass(frozen=True)
class Outline:
    """How the top of a file is laid out; positions count the rows given to `outline`."""

    numeric: tuple[int, ...]
    textual: tuple[int, ...]
    header: int | None
    start: int

    def is_list(self, request: DataRequest) -> bool:
        """Whether the numbers are to be read as one list, having no names and no chosen columns."""
        unnamed = self.header is None and not self.textual and len(self.numeric) > 1
        return request.pooled or (unnamed and not request.by_position)


def outline(head: Sequence[list[str]], request: DataRequest) -> Outline:
    holding = [row for row in head if any(map(is_number, row))]
    if not holding:
        return Outline((), (), None, len(head))
    body = holding[len(holding) // PARTS :]
    numeric, textual = [], []
    for j in range(max(map(len, body))):
        cells = [row[j] for row in body if j < len(row) and not is_missing(row[j])]
        if 2 * sum(map(is_number, cells)) >= len(cells) > 0:
            numeric.append(j)
        elif cells:
            textual.append(j)
    used = sorted(numeric + textual)

    def at(row: list[str], columns: Sequence[int]) -> list[str]:
        return [row[j] if j < len(row) else "" for j in columns]

    def is_data(row: list[str]) -> bool:
        cells = at(row, numeric)
        return any(map(is_number, cells)) and not any(map(is_word, cells))

    def is_header(row: list[str]) -> bool:
        # The first column may be the row labels, which R and pandas leave unnamed.
        names = at(row, used)
        named = names[1:] if len(names) > 1 and not names[0].strip() else names
        enough = all(name.strip() for name in named) or merit(row)[0] > (not all(map(str.strip, named[1:2])))
        return enough and any(map(is_word, named)) and not any(map(is_number, at(row, numeric)))

    def merit(row: list[str]) -> tuple[int, bool, int]:
        known = sum(bare(cell.lstrip("#")) in request.expected for cell in row)
        return known, not _is_units(row), len({cell for cell in row if cell.strip()})

    first = next((i for i, row in enumerate(head) if is_data(row)), head.index(holding[0]))
    candidates = [i for i in range(first) if is_header(head[i])]
    if len(used) == 1:
        candidates = [i for i in candidates if is_word(head[i][used[0]])]
    if not candidates:
        titles = [i for i in range(first) if is_word(next((c for c in head[i] if c.strip()), ""))]
        start = titles[-1] + 1 if titles and not any(map(is_number, head[titles[-1]][1:])) else 0
        return Outline(tuple(numeric), tuple(textual), None, start)
    header = max(candidates, key=lambda i: (*merit(head[i]), i))
    start = header + 1
    if start < first and (_is_units(head[start]) or (len(numeric) > 1 and start in candidates)):
        start += 1
    return Outline(tuple(numeric), tuple(textual), header, start)


def tabulate(rows: Iterable[Row], request: DataRequest, continental: bool = False) -> DataTable:
    rest = iter(rows)
    head = list(islice(rest, HEAD))
    shape = outline([cells for _, cells in head], request)
    if not shape.numeric:
        raise no_numbers(head, request)
    for i, (number, cells) in enumerate(head[: shape.start]):
        if i != shape.header and (text := " ".join(cells).strip()):
            note_skipped(number, text, request)
    if shape.header is None:
        names = [""] * max(len(cells) for _, cells in head[shape.start :])
    else:
        names = [cell.lstrip("#").strip() for cell in head[shape.header][1]]
    columns, numbers = _gathered(chain(head[shape.start :], rest), len(names), request)
    kept = [j for j, column in enumerate(columns) if names[j] or any(map(str.strip, column))]
    columns = [columns[j] for j in kept]
    while len(columns) > 1 and len(numbers) > 1 and (label := _total_label(columns)):
        request.note(
            "row {row} is a summary ({label}) and was skipped", row=numbers.pop(), label=shown(label)
        )
        for column in columns:
            column.pop()
    return DataTable(
        tuple(names[j] for j in kept), tuple(columns), np.array(numbers, dtype=np.intp), continental
    )


def note_skipped(row: int, text: str, request: DataRequest) -> None:
    request.note("row {row} is not data and was skipped: {text}", row=row, text=shown(text))


def with_row_labels(head: list[Row]) -> bool:
    """Whether the header lacks a cell for a first column of row numbers, as R and pandas print it."""
    rows = [cells for _, cells in head if cells]
    return all(len(row) == len(rows[0]) + 1 for row in rows[1:]) and counts_rows([row[0] for row in rows[1:]])


def no_numbers(head: Sequence[Row], request: DataRequest) -> Exception:
    filled = [(number, cells) for number, cells in head if any(map(str.strip, cells))]
    if len(filled) < 2:
        return request.error("there are no observations" + (", only a header" if filled else ""))
    number, cells = filled[1]
    return request.error(f"no column of numbers was found; this row reads {shown(' '.join(cells))}", number)


def _gathered(rows: Iterable[Row], width: int, request: DataRequest) -> tuple[list[list[str]], list[int]]:
    flat: list[str] = []
    numbers, blank = [], []
    for number, cells in rows:
        if len(cells) != width or not cells[0].strip():
            if not any(map(str.strip, cells)):
                blank.append(number)
                continue
            if any(map(str.strip, cells[width:])):
                cause = f"there are {len(cells)} cells where {width} were expected"
                raise request.error(
                    f"{cause}; a number or text that holds the separator needs quotes", number
                )
            cells = (cells + [""] * width)[:width]
        flat += cells
        numbers.append(number)
    if inner := [number for number in blank if numbers and numbers[0] < number < numbers[-1]]:
        request.note("empty rows among the data were skipped: {rows}", rows=some(inner))
    return [flat[j::width] for j in range(width)], numbers


def _is_units(row: list[str]) -> bool:
    cells = [folded(cell) for cell in row if cell.strip()]
    # A dash stands for no unit; alone it is a missing value.
    return cells not in ([], ["-"]) and all(cell == "-" or _UNIT.fullmatch(cell) for cell in cells)


def _total_label(columns: list[list[str]]) -> str | None:
    """The word that marks the last row as a summary; a level of a factor occurs in other rows too."""
    return next((c[-1] for c in columns if _TOTAL.fullmatch(folded(c[-1])) and c.count(c[-1]) == 1), None)
