"""What rows of cells are: a table, a table on its side, or one list in several columns."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from lawsmith.fitting.reading import vocabulary
from lawsmith.fitting.reading.blocks import is_tabular
from lawsmith.fitting.reading.cells import counts_rows, is_number, is_word, whole_numbers
from lawsmith.fitting.reading.margins import Row, is_remark
from lawsmith.fitting.reading.requests import DataRequest, bare, folded
from lawsmith.fitting.reading.tables import DataTable, body_of, holds_value, is_known, outline

#: A table on its side has at most this many variables, and at least this many values of each.
_MOST_VARIABLES, _FEWEST_VALUES = 12, 4


def filled(cells: list[str]) -> list[str]:
    """Without the empty cells at either end."""
    places = [j for j, cell in enumerate(cells) if cell.strip()]
    return [cell.strip() for cell in cells[places[0] : places[-1] + 1]] if places else []


def on_its_side(rows: Sequence[Row], request: DataRequest) -> DataTable | None:
    """The table whose variables are the rows. A name that comes again continues its variable."""
    lines = [(number, cells) for number, row in rows if (cells := filled(row))]
    data = [(n, _named(cells)) for n, cells in lines if 2 * len(_named(cells)[1]) > len(cells)]
    data = [(n, (name, values)) for n, (name, values) in data if _is_variable(name, values)]
    if len(data) < 2 or any(data[0][0] < n < data[-1][0] and n not in dict(data) for n, _ in lines):
        return None
    variables: dict[str, list[str]] = {}
    for i, (_, (name, values)) in enumerate(data):
        variables.setdefault(name or f"\0{i}", []).extend(values)
    names, columns = [name * (name[0] != "\0") for name in variables], list(variables.values())
    size = max(map(len, columns))
    above = [cells for number, cells in lines if number < data[0][0]]
    if not (len(columns) < min(size, _MOST_VARIABLES) and size >= _FEWEST_VALUES and len(columns) > 1):
        return None
    if not any(names):
        indexed = counts_rows(columns[0]) and len(columns) == 2 and not np.all(np.diff(_floats(columns)) >= 0)
        if len(set(map(len, columns))) > 1 or not (indexed or (request.by_position and len(columns) < 4)):
            return None
    elif not all(names) or _has_labelled_rows([row for _, row in data], above):
        return None
    for number, cells in lines:
        if not data[0][0] <= number <= data[-1][0]:
            request.skip(number, " ".join(cells))
    request.note("each row was read as a column")
    padded = tuple(column + [""] * (size - len(column)) for column in columns)
    return DataTable(tuple(names), padded, np.full(size, data[0][0], dtype=np.intp))


def _has_labelled_rows(rows: list[tuple[str, list[str]]], above: list[list[str]]) -> bool:
    """Whether the names are a column of an upright table: it has a header, or they repeat out of turn."""
    names, width = [name for name, _ in rows], max(len(values) for _, values in rows)
    headed = above and len(above[-1]) >= width and not is_remark(" ".join(above[-1]))
    return bool(headed) or width < _FEWEST_VALUES - 1 or names[len(set(names)) :] != names[: -len(set(names))]


def _named(cells: list[str]) -> tuple[str, list[str]]:
    """The words that open a row, and the rest. A row of codes such as `dead` has a name of one cell."""
    words = next((j for j, cell in enumerate(cells) if not is_word(cell)), 1)
    return " ".join(cells[:words]).rstrip(":= "), cells[words:]


def _is_variable(name: str, values: list[str]) -> bool:
    coded = vocabulary.LIKE_STATUS.fullmatch(bare(name)) and len(set(values)) < len(values) / 2
    return bool(coded) or (len(values) > 1 and all(holds_value(cell) or not is_word(cell) for cell in values))


def _floats(columns: list[list[str]]) -> list[float]:
    whole = whole_numbers([cell for column in columns for cell in column])
    return [1.0, 0.0] if whole is None else whole.tolist()


def is_list(head: Sequence[list[str]], request: DataRequest, aligned: bool = False) -> bool:
    """Whether the numbers are one list, having no names for their columns, no labels and no chosen column."""
    if request.pooled:
        return True
    shape, body = outline(head, request), [filled(row) for row in body_of(head)]
    if request.by_position or not body:
        return False
    if shape.header is not None and not _is_title(head[shape.header], body, request, aligned):
        return False
    # Words in a table stand in a column, so its rows have the same length. Those of a sentence do not.
    worded = Counter(len(row) for row in body if any(map(is_word, row)))
    labelled = worded and max(worded.values()) >= max(2, len(body) / 2)
    indexed = set(map(len, body)) == {2} and _is_indexed(
        [filled(row) for row in head if any(map(is_number, row))]
    )
    return not (labelled or indexed) and max(map(len, body)) > 1


def _is_indexed(rows: list[list[str]]) -> bool:
    """Row numbers beside values. Beside whole numbers they may be the values of a frequency table."""
    rows = [row for row in rows if len(row) == 2]
    return counts_rows([row[0] for row in rows]) and any("." in row[1] for row in rows)


def _is_title(names: list[str], body: list[list[str]], request: DataRequest, aligned: bool) -> bool:
    """Whether words that might name the columns are a sentence about them all."""
    labelled, names = aligned and not names[0], filled(names)
    if labelled or any(bare(name) in request.named for name in names):
        return False
    if names[-1].endswith((":", ".")) and not any(is_known(name, request) for name in names):
        return all(map(is_number, body[0]))
    if len(body) > 1 and re.search(r"\d\.$", body[-1][-1]) and not body[0][-1].endswith("."):
        return True
    sentence = any(vocabulary.OF_A_SENTENCE.fullmatch(folded(name)) for name in names)
    unequal = len(names) != max(map(len, body))
    return aligned and (sentence or unequal) and len(body) > 1 and not is_tabular(body)


def with_numbered_header(head: list[Row], request: DataRequest) -> list[Row]:
    """pandas names its columns 0, 1, ... where they had no names, which makes a row that looks like data."""
    place = next((i for i, (_, cells) in enumerate(head) if filled(cells)), 0)
    (number, cells), below = head[place], [row for _, row in head[place + 1 :] if filled(row)]
    indexed = len(cells) > 1 and not cells[0].strip()
    names = filled(cells)
    if names != [str(j) for j in range(len(names))] or len(below) < 3 or len(below[0]) != len(cells):
        return head
    first = [row[indexed] for row in below if len(row) > indexed]
    if not (indexed and counts_rows([row[0] for row in below])):
        if not all(map(is_number, first)) or "0" in first or (request.by_position and len(names) == 1):
            return head
        decimals = all("." in cell for cell in first)
        whole = whole_numbers(first)
        in_order = first == sorted(
            first, key=lambda cell: float(cell) if re.fullmatch(r"[\d.]+", cell) else 0
        )
        if (whole is not None and in_order) or not (decimals or whole is not None):
            return head
        if len(names) == 1 and (in_order or not decimals):
            raise request.error(
                "the first value, 0, may be the name that pandas gives a column. Delete it if so, or give "
                "--column 1 if it is an observation",
                number,
            )
        if not decimals:
            return head
    request.note("row {row} was read as the numbers that pandas gives to columns", row=number)
    return [
        *head[:place],
        (number, [""] * indexed + [f"column {name}" for name in names]),
        *head[place + 1 :],
    ]
