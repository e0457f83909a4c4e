"""Text as rows of cells: which separator it has, and which of its commas and spaces lie inside a number."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from lawsmith.fitting.reading import layouts, lists, markup, printouts, vectors, vocabulary
from lawsmith.fitting.reading.cells import counts_rows, is_number, is_unit, is_word, whole_numbers
from lawsmith.fitting.reading.layouts import filled
from lawsmith.fitting.reading.margins import Row, among_data
from lawsmith.fitting.reading.requests import DataRequest, bare, shown
from lawsmith.fitting.reading.tables import HEAD, DataTable, body_of, holds_value, outline, tabulate

# The comma is last, since it may also be the decimal mark of a file that uses one of the others.
_SEPARATORS = "\t;|,"
_NONE = "\0"
#: A whole sample may stand on one line, whose start shows the layout well enough.
_LINE_START = 10_000
#: A run of spaces is one separator, so such cells are estimated from this width, not counted.
_CELL_WIDTH = 8
#: A table on its side has no more lines than this.
_FEW_LINES = 60
#: The share of the lines that must each be one number, for a single column; the rest may be damaged.
_MOSTLY = 0.75
# Numbers set apart by spaces, in which a comma can only be a mark.
_SPACED = re.compile(r"(?:[-+<>]?\d[\d.]*(?:,\d+)?[+*†]? +)+[-+<>]?\d[\d.]*(?:,\d+)?[+*†]?")


def table_of(text: str, request: DataRequest) -> DataTable:
    request.limit_cells(text.count("\n"))
    text = markup.plain(printouts.plain(text, request), request)
    if (table := vectors.table_of(text, request)) is not None:
        return table
    text = markup.with_decimal_points(vectors.as_rows(text), request)
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=([^"])"?\s*', lines[0], re.IGNORECASE):
        lines[0] = ""
    top = [line[:_LINE_START] for line in lines[:HEAD]]
    if lists.R_INDEX.search("\n".join(top)):
        return lists.table_of(text, request)
    separator = declared[1] if declared else _separator(top, request)
    request.limit_cells(
        len(lines) + (text.count(separator) if separator != " " else len(text) // _CELL_WIDTH)
    )
    if separator == _NONE and '""' in text:  # how pandas writes a missing value in a single column
        lines = ["NA" if line == '""' else line for line in lines]
    few = len(lines) < _FEW_LINES and separator != _NONE and not request.pooled
    if few and (table := layouts.on_its_side(list(_rows(lines, separator, request, strict=False)), request)):
        return replace(table, continental=separator == ";")
    head = _with_names(list(_rows(top, separator, request, strict=False)), top, separator, request)
    if separator != _NONE and layouts.is_list([cells for _, cells in head], request, separator == " "):
        return lists.table_of("\n".join(lines), request)
    rows = _rows(lines, separator, request)
    head = _with_names(list(islice(rows, HEAD)), top, separator, request)
    rows = chain(head, rows)
    if separator == ",":
        rows = _with_decimal_commas(head, rows, request)
    elif separator == " ":
        _require_a_name_each(head, request)
    return replace(tabulate(rows, request, separator == " "), continental=separator == ";")


def _separator(top: list[str], request: DataRequest) -> str:
    holding = [re.sub(r'"[^"]*"', "q", line).strip(" ") for line in top if re.search(r"\d", line)]
    body = [holding[i] for i in among_data(holding)]
    spaced = sum(bool(_SPACED.fullmatch(line)) for line in body)
    if _is_one_column(top, request):
        return _NONE
    for separator in _SEPARATORS + " ":
        count = sum(separator in line for line in body) - (spaced if separator == "," else 0)
        if 2 * count >= len(body) > 0:
            return separator
    if any(len(line.split()) > 2 and all(map(is_number, line.split())) for line in body):
        return " "
    # Rows whose last cell is empty may have lost their separator, which the header still shows.
    header = next((line for line in top if line.strip()), "")
    return next((s for s in _SEPARATORS if re.fullmatch(rf"\w+(?:[{s}]\w+)+", header.strip())), _NONE)


def _is_one_column(top: list[str], request: DataRequest) -> bool:
    """Whether each line is one number, even if it holds a comma or a space."""
    lines = [(row, line.strip()) for row, line in enumerate(top, 1) if re.match(r"\s*[^\w\s]?\s*\d", line)]
    numbers = [(row, line) for row, line in lines if holds_value(line)]
    split = [(row, line) for row, line in numbers if re.search(r"\d[,\s]\d", line) and is_number(line)]
    if len(numbers) < max(_MOSTLY * len(lines), 2) or "\t" in "".join(line for _, line in numbers):
        return False
    name = next((line.strip() for line in reversed(top[: numbers[0][0] - 1]) if is_word(line)), "")
    if name.startswith(",") or (name.endswith(",") and " " not in name):
        return False
    if len(names := filled(re.split(r"[,;\t|]", re.sub(r'"[^"]*"|\(.*?\)', "q", name)))) > 1:
        return _is_name_and_unit(names, [line for _, line in numbers], request)
    if not split:
        return True
    if request.pooled or (request.by_position and len(request.chosen) > 1):
        return False
    row, example = split[0]
    if any(re.search(r"[,\s]0\d", line) for _, line in split) or request.decimal:
        return True
    pieces = [re.split(r"[,\s]", line) for _, line in split]
    if "," in example:
        flags = {piece[-1] for piece in pieces} <= {"0", "1"}
        doubtful = len(split) == len(numbers) and (flags or not name)
        if min(map(len, pieces)) > 3 or (len(split) == len(numbers) and request.by_position):
            return False
        doubtful |= len(split) == len(numbers) and min(map(len, pieces)) > 2
    else:
        if max(map(len, pieces)) > 3 or counts_rows([piece[0] for piece in pieces]):
            return False
        short = len(split) < len(numbers) or any(len(piece[0]) < 3 for piece in pieces)
        no_break = example.split(" ") == [example] or "," in "".join(line for _, line in split)
        if len(name.split()) == len(pieces[0]) and len(split) == len(numbers) and not no_break:
            return False
        doubtful = not (short and (name or no_break)) and not (name and no_break)
    if doubtful:
        raise request.error(
            f"{shown(example)} may be one number or several. For one, give --decimal , or --decimal . "
            f"to say which the decimal mark is. For several: add {lists.CHOOSE}",
            row,
        )
    return True


def _is_name_and_unit(names: list[str], values: list[str], request: DataRequest) -> bool:
    """As in `time, months` over 0,08 and 2,09."""
    if len(names) > 2 or not is_unit(names[1]) or bare(names[1]) in request.named:
        return False
    padded = any(re.search(r",0\d", line) for line in values)
    timed = vocabulary.TIME.fullmatch(bare(names[0])) or not all("," in line for line in values)
    return bool(request.decimal == "," or timed or (padded and not vocabulary.UNIT.fullmatch(bare(names[0]))))


def _with_names(head: list[Row], lines: list[str], separator: str, request: DataRequest) -> list[Row]:
    """The rows, with one cell of the header over each column."""
    body = body_of([cells for _, cells in head])
    if not body:
        return head
    width = Counter(map(len, body)).most_common(1)[0][0]
    first = next((i for i, (_, cells) in enumerate(head) if len(cells) == width and _is_values(cells)), 0)
    above = [i for i in range(first) if filled(head[i][1]) and not all(map(is_unit, filled(head[i][1])))]
    if not above:
        return layouts.with_numbered_header(head, request)
    (number, names), line = head[above[-1]], lines[head[above[-1]][0] - 1]
    rows = [cells for _, cells in head[first:] if len(cells) == width]
    if separator == " " and len(names) > width - 1 and '"' not in line:
        # A name may hold a space, where two spaces or more part the columns, or before its unit.
        spellings = (
            re.split(r" {2,}|\t", line.strip()),
            re.split(r" +(?![ (\[])(?![^(\[]*[)\]])", line.strip()),
        )
        wanted = width - (line.startswith("  ") and counts_rows([row[0] for row in rows]))
        names = next((each for each in (names, *spellings) if len(each) == wanted), names)
    if len(names) == width - 1 > 0 and not any(map(is_number, names)) and _has_labels(rows, line, separator):
        names = ["", *names]
        units = [(n, ["", *cells] if filled(cells) else cells) for n, cells in head[above[-1] + 1 : first]]
        head = [*head[: above[-1] + 1], *units, *head[first:]]
    return [*head[: above[-1]], (number, names), *head[above[-1] + 1 :]]


def _is_values(cells: list[str]) -> bool:
    return any(map(holds_value, cells[1:] or cells))


def _has_labels(rows: list[list[str]], header: str, separator: str) -> bool:
    """Whether the first cells label the rows, as R and pandas print them, with no name above."""
    labels = [row[0] for row in rows]
    if len(set(labels)) < len(labels) or not (whole_numbers(labels) is not None or all(map(is_word, labels))):
        return False
    decimals = any("." in cell for row in rows for cell in row[1:])
    printed = header.startswith(('"', " ", "\t"))
    return printed or (decimals and len(rows) > 2) or (separator != "," and counts_rows(labels))


def _require_a_name_each(head: list[Row], request: DataRequest) -> None:
    rows = [cells for _, cells in head]
    shape = outline(rows, request)
    if shape.header is not None:
        number, names = head[shape.header]
        if len(names) > (width := max(map(len, body_of(rows)))) and not request.by_position:
            raise request.error(
                f"there are {len(names)} names for {width} columns; put quotes around a name that holds a "
                "space, or choose by number, as in --column 2",
                number,
            )


def _with_decimal_commas(head: list[Row], rows: Iterator[Row], request: DataRequest) -> Iterator[Row]:
    """Joins the halves of `0,08` where the comma also parts the cells, if only one column can hold them."""
    cells = [row for _, row in head]
    header = next((row for row in cells if len(row) > 1 and all(map(is_word, row))), [])
    long = [row for row in body_of(cells) if len(row) == len(header) + 1 and row[-1].strip()]
    times = [j for j, name in enumerate(header) if not vocabulary.LIKE_STATUS.fullmatch(bare(name))]
    if len(times) != 1 or (2 * len(long) <= len(body_of(cells)) and request.decimal != ","):
        return rows
    j = times[0]

    def joined(row: list[str]) -> list[str]:
        halves = len(row) == len(header) + 1 and is_number(value := ",".join(row[j : j + 2]))
        return [*row[:j], value, *row[j + 2 :]] if halves else row

    return ((number, joined(row)) for number, row in rows)


def _rows(lines: list[str], separator: str, request: DataRequest, strict: bool = True) -> Iterator[Row]:
    if separator == " ":
        lines = [re.sub(r"(?<=\d) (?=[+*†](?!\S))", "", line.strip()) for line in lines]
    if '"' not in "".join(lines):
        if separator == " ":
            return enumerate((line.split() for line in lines), 1) if _spaced(lines) else _split(lines)
        return enumerate((line.split(separator) for line in lines), 1)
    return _quoted_rows(lines, separator, request, strict)


def _spaced(lines: list[str]) -> bool:
    """Whether no-break spaces part the cells, there being no others."""
    return not any(" " in line for line in lines[:HEAD] if line[:1].isdigit())


def _split(lines: list[str]) -> Iterator[Row]:
    return enumerate((re.split("[ \t]+", line) if line else [] for line in lines), 1)


def _quoted_rows(lines: list[str], separator: str, request: DataRequest, strict: bool) -> Iterator[Row]:
    delimiter = "\x1f" if separator == _NONE else separator
    ended = (line.rstrip(" ") + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=strict)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise request.error(
            "a quotation mark is not closed, or text follows the closing one", number
        ) from None
