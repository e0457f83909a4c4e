"""Text as rows of cells: which separator it has, and whether it is a table at all."""

import csv
import re
from collections.abc import Iterator

from lawsmith.fitting.reading import lists
from lawsmith.fitting.reading.cells import is_number
from lawsmith.fitting.reading.requests import DataRequest
from lawsmith.fitting.reading.tables import HEAD, PARTS, DataTable, Row, outline, tabulate, with_row_labels

# The comma is last, since it may also be the decimal mark of a file that uses one of the others.
_SEPARATORS = "\t;|,"
_NONE = "\0"
#: A whole sample may stand on one line, whose start shows the layout well enough.
_LINE_START = 10_000
#: A run of spaces is one separator, so such cells are estimated from this width, not counted.
_CELL_WIDTH = 8
# Code fences, comments, and the rules of a Markdown or LaTeX table.
_DECORATION = re.compile(r"^(?:```.*|[ |:+=-]*(?:---|===)[ |:+=-]*|\\(?:hline|\w+rule) *)$", re.MULTILINE)
# Numbers set apart by spaces, in which a comma can only be a mark.
_SPACED = re.compile(r"(?:[-+<>]?\d[\d.]*(?:,\d+)?\+? +)+[-+<>]?\d[\d.]*(?:,\d+)?\+?")
_COMMENT = re.compile(r"#(?:[ #]|$)")


def table_of(text: str, request: DataRequest) -> DataTable:
    if any(mark in text for mark in ("```", "---", "===", "\\")):
        text = _DECORATION.sub("", text)
    if (bracketed := lists.unwrapped(text)) is not None:
        request.limit_cells(text.count(","))
        return lists.vector_of(bracketed, request)
    request.limit_cells(text.count("\n"))
    lines = text.split("\n")
    if "#" in text:
        _drop_comments(lines)
    if declared := re.fullmatch(r'"?sep=([^"])"?\s*', lines[0], re.IGNORECASE):
        lines[0] = ""
    top = [line[:_LINE_START] for line in lines[:HEAD]]
    separator = declared[1] if declared else _separator(top)
    request.limit_cells(
        len(lines) + (text.count(separator) if separator != " " else len(text) // _CELL_WIDTH)
    )
    head = list(_rows(top, separator, request, strict=False))
    if with_row_labels(head):
        first = next(i for i, line in enumerate(lines) if line.strip())
        if not any(map(is_number, head[first][1])):
            lines[first] = f'""{separator}{lines[first].strip()}'
            return tabulate(_rows(lines, separator, request), request, separator == ";")
    shape = outline([cells for _, cells in head], request)
    if shape.is_list(request) or (separator != _NONE and lists.has_list_syntax(top)):
        return lists.table_of(lines, request)
    if separator == " " and shape.header is None and not request.by_position:
        separator = _NONE
    if separator == _NONE and '""' in text:  # how pandas writes a missing value in a single column
        lines = ["NA" if line == '""' else line for line in lines]
    return tabulate(_rows(lines, separator, request), request, separator == ";")


def _drop_comments(lines: list[str]) -> None:
    """Blank the comments below the first number; one above it may be the header, as numpy writes it."""
    started = False
    for i, line in enumerate(lines):
        if _COMMENT.match(line):
            lines[i] = "" if started or re.search(r"(?<!\w)\d", line) else line.lstrip("# ")
        elif not started:
            started = line.lstrip()[:1].isdigit()


def _separator(top: list[str]) -> str:
    holding = [re.sub(r'"[^"]*"', "q", line).strip(" ") for line in top if re.search(r"\d", line)]
    body = holding[len(holding) // PARTS :]
    spaced = sum(bool(_SPACED.fullmatch(line)) for line in body)
    for separator in _SEPARATORS + " ":
        count = sum(separator in line for line in body) - (spaced if separator == "," else 0)
        if 2 * count >= len(body) > 0:
            return separator
    # Rows whose last cell is empty may have lost their separator, which the header still shows.
    header = next((line for line in top if line.strip()), "")
    return next((s for s in _SEPARATORS if re.fullmatch(rf"\w+(?:[{s}]\w+)+", header.strip())), _NONE)


def _rows(lines: list[str], separator: str, request: DataRequest, strict: bool = True) -> Iterator[Row]:
    if separator == " ":
        lines = [line.strip() for line in lines]
    if not any('"' in line for line in lines):
        if separator == " ":
            return enumerate((re.split("[ \t]+", line) if line else [] for line in lines), 1)
        return enumerate((line.split(separator) for line in lines), 1)
    return _quoted_rows(lines, separator, request, strict)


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
