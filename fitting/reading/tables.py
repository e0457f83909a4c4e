"""Finding the table among rows of cells: its header, and what above and below it is not data."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np

from lawsmith.fitting.reading import margins, vocabulary
from lawsmith.fitting.reading.cells import ends_of, is_missing, is_number, is_unit, is_word
from lawsmith.fitting.reading.margins import Row
from lawsmith.fitting.reading.requests import DataRequest, bare, shown, some
from lawsmith.fitting.samples import Floats, Indices

Column = list[str] | Floats

#: The layout is judged from this many rows at the top, and a footer is looked for in as many at the end.
HEAD = 200
#: A title may have this many rows of numbers alone, such as a year.
_TITLE_NUMBERS = 2


@dataclass(frozen=True, eq=False)
class DataTable:
    """Columns of equal length. A column without a name has the name ""."""

    names: tuple[str, ...]
    columns: tuple[Column, ...]
    rows: Indices
    #: Whether the file's style is that of places where a point groups thousands.
    continental: bool = False
    #: The columns that a data frame declares to be levels.
    factors: tuple[str, ...] = ()


@dataclass(frozen=True)
class Outline:
    """How the top of a file is laid out; positions count the rows given to `outline`."""

    numeric: tuple[int, ...]
    textual: tuple[int, ...]
    header: int | None
    start: int


def holds_value(cell: str) -> bool:
    return is_number(cell) or ends_of(cell) is not None


def body_of(head: Sequence[list[str]]) -> list[list[str]]:
    """Rows that are surely data."""
    holding = [row for row in head if any(map(holds_value, row))]
    return [holding[i] for i in margins.among_data([" ".join(row) for row in holding])]


def outline(head: Sequence[list[str]], request: DataRequest) -> Outline:
    if not (body := body_of(head)):
        return Outline((), (), None, len(head))
    numeric, textual = [], []
    for j in range(max(map(len, body))):
        cells = [row[j] for row in body if j < len(row) and not is_missing(row[j])]
        if 2 * sum(map(holds_value, cells)) >= len(cells) > 0:
            numeric.append(j)
        elif cells:
            textual.append(j)
    shape = Outline(tuple(numeric), tuple(textual), None, 0)
    used = sorted(numeric + textual)

    def is_data(row: list[str]) -> bool:
        cells = _at(row, numeric)
        return any(map(holds_value, cells)) and not any(map(is_word, cells))

    def is_header(row: list[str]) -> bool:
        # The first column may be the row labels, which R and pandas leave unnamed.
        names = _at(row, used)
        named = names[1:] if len(names) > 1 and not names[0].strip() else names
        enough = all(name.strip() for name in named) or known(row) > (not all(map(str.strip, named[1:2])))
        words = any(map(is_word, named)) and (len(used) > 1 or is_word(row[used[0]]))
        return enough and words and all(is_word(cell) or is_missing(cell) for cell in _at(row, numeric))

    def known(row: list[str]) -> int:
        return sum(is_known(cell, request) for cell in row)

    def merit(i: int) -> tuple[int, ...]:
        row, names = head[i], {cell for cell in head[i] if cell.strip()}
        units = _is_units(row) and i - 1 in candidates and len(head[i - 1]) == len(row)
        caption = any(re.search(r"(?<![\w=.-])\d+[:).]|\s\d+\s\w+\s", cell) for cell in row)
        return known(row), not units, not caption, -abs(len(names) - len(used)), i

    data = [i for i, row in enumerate(head) if is_data(row)] or [head.index(body[0])]
    first = data[0]
    # Numbers in a title, such as a year on a row of its own, do not start the data if a known name follows.
    if any(map(is_word, chain(*head[:first]))) and len(data) > 2 * _TITLE_NUMBERS:
        late = [i for i in range(first, data[_TITLE_NUMBERS]) if known(head[i]) and is_header(head[i])]
        if late and not any(known(row) for row in head[:first]):
            first = next(i for i in data if i > late[-1])
    candidates = [i for i in range(first) if is_header(head[i])]
    if not candidates:
        titles = [i for i in range(first) if is_word(next((c for c in head[i] if c.strip()), ""))]
        start = titles[-1] + 1 if titles and not any(map(is_number, head[titles[-1]][1:])) else 0
        return replace(shape, start=start)
    header = max(candidates, key=merit)
    start = header + 1
    if start < first and (_is_units(head[start]) or (len(numeric) > 1 and start in candidates)):
        start += 1
    return replace(shape, header=header, start=start)


def is_known(name: str, request: DataRequest) -> bool:
    """Whether a cell is the name of a column that was asked for, or that needs no option."""
    name = bare(name.lstrip("#"))
    return name in request.expected or name in ("time", "status")


def _at(row: list[str], columns: Sequence[int]) -> list[str]:
    return [row[j] if j < len(row) else "" for j in columns]


def tabulate(rows: Iterable[Row], request: DataRequest, aligned: bool = False) -> DataTable:
    """`aligned` says that spaces part the cells, so that a short row does not show which cell it lacks."""
    rest = iter(rows)
    head = list(islice(rest, HEAD))
    shape = outline([cells for _, cells in head], request)
    if not shape.numeric:
        raise no_numbers(head, request)
    for i, (number, cells) in enumerate(head[: shape.start]):
        if i != shape.header and (text := " ".join(cells).strip()):
            request.skip(number, text)
    if shape.header is None:
        names = [""] * (max(shape.numeric + shape.textual) + 1)
    else:
        names = [cell.lstrip("#").strip() or cell.strip() for cell in head[shape.header][1]]
    body = _above_footer(chain(head[shape.start :], rest), shape, request)
    least = max(shape.numeric) + 1 if aligned else 0
    columns, numbers = _gathered(body, len(names), least, request)
    kept = [j for j, column in enumerate(columns) if names[j] or any(map(str.strip, column))]
    columns, places = [columns[j] for j in kept], np.array(numbers, dtype=np.intp)
    if len(columns) > 1 and (totals := margins.subtotals(columns)):
        request.note("rows of totals were skipped: {rows}", rows=some(places[totals].tolist()))
        columns = [np.delete(np.array(column, dtype=object), totals).tolist() for column in columns]
        places = np.delete(places, totals)
    return DataTable(tuple(names[j] for j in kept), tuple(columns), places)


def no_numbers(head: Sequence[Row], request: DataRequest) -> Exception:
    filled = [(number, cells) for number, cells in head if any(map(str.strip, cells))]
    if len(filled) < 2 and not any(c.isdigit() for _, cells in filled for c in "".join(cells)[:1]):
        return request.error("there are no observations" + (", only a header" if filled else ""))
    number, text = filled[:2][-1][0], " ".join(filled[:2][-1][1])
    return request.error(
        f"no column of numbers was found; this row reads {shown(text)}{remedy(text)}", number
    )


def remedy(cell: str) -> str:
    """What to do about a cell that is no number, where its form tells."""
    parts = re.split(r"[,;\s]", cell.strip())[0].split(":")
    if len(parts) > 1 and all(part.isdecimal() for part in parts):
        return "; write a duration in one unit, as 1.5 for 1:30, or give --decimal : if the colon is a point"
    if (words := cell.split())[1:] and is_number(words[0]) and vocabulary.UNIT.fullmatch(words[1].lower()):
        return "; write all times in one unit, and name it in the header only"
    return ""


def _above_footer(rows: Iterator[Row], shape: Outline, request: DataRequest) -> Iterator[Row]:
    held, before = list(islice(rows, HEAD)), 0
    while more := list(islice(rows, 10 * HEAD)):
        held += more
        yield from held[:-HEAD]
        held, before = held[-HEAD:], before + len(held) - HEAD
    yield from margins.without_footer(held, shape.numeric, before, request)


def _gathered(
    rows: Iterable[Row], width: int, least: int, request: DataRequest
) -> tuple[list[list[str]], list[int]]:
    flat: list[str] = []
    numbers, blank = [], []
    for number, cells in rows:
        if len(cells) != width or not cells[0].strip():
            if not any(map(str.strip, cells)):
                blank.append(number)
                continue
            cause = f"there are {len(cells)} cells where {width} were expected"
            if any(map(str.strip, cells[width:])):
                raise request.error(
                    f"{cause}; a number or text that holds the separator needs quotes", number
                )
            if len(cells) < least:
                raise request.error(f"{cause}; write NA for a missing value", number)
            cells = (cells + [""] * width)[:width]
        flat += cells
        numbers.append(number)
    if inner := [number for number in blank if numbers and numbers[0] < number < numbers[-1]]:
        request.note("empty rows among the data were skipped: {rows}", rows=some(inner))
    return [flat[j::width] for j in range(width)], numbers


def _is_units(row: list[str]) -> bool:
    """A dash stands for no unit."""
    cells = [cell.strip() for cell in row if cell.strip()]
    return bool(cells) and all(cell == "-" or is_unit(cell) for cell in cells)
