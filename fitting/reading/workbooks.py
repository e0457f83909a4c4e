"""The sheet of an xlsx workbook that holds the data."""

import io
import re
import warnings
import zipfile
from typing import Any

from lawsmith.common.errors import DataError
from lawsmith.fitting.reading import delimited, layouts, lists
from lawsmith.fitting.reading.cells import UNSAVED, is_number, spelled
from lawsmith.fitting.reading.margins import Row
from lawsmith.fitting.reading.requests import MOST_BYTES, DataRequest, bare, folded, shown, some
from lawsmith.fitting.reading.tables import HEAD, DataTable, tabulate

SIGNATURE = b"PK\x03\x04"


def table_of(content: bytes, sheet: str | None, request: DataRequest) -> DataTable:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
                raise request.error(f"the workbook unpacks to more than {MOST_BYTES >> 20} MB, the limit")
            sheets = (name for name in archive.namelist() if "worksheets/" in name)
            computed = any(re.search(rb"<(?:\w+:)?f[ >]", archive.read(name)) for name in sheets)
            styles = (archive.read(name) for name in archive.namelist() if name.endswith("styles.xml"))
            marked = any(
                re.search(r'formatCode="[^"]*[+*†]', each.decode(errors="replace")) for each in styles
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not touch the values
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            chosen = _chosen(book.worksheets, sheet, request)
            rows = _rows(chosen, None, request)
            if marked:
                _add_shown_marks(rows, chosen)
            if computed:
                _mark_unsaved(
                    rows, chosen, openpyxl.load_workbook(io.BytesIO(content), read_only=True)[chosen.title]
                )
    except DataError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise request.error("this is not a readable xlsx workbook; save the data as CSV or xlsx") from None
    return _table(rows, request)


def _table(rows: list[Row], request: DataRequest) -> DataTable:
    head = [cells for _, cells in rows[:HEAD]]
    given = [cells for row in head if (cells := layouts.filled(row))]
    # Text that was pasted, or a CSV file that was opened with another separator, stands in one column.
    lines = [cells[0] for cells in given if len(cells) == 1 and re.search(r"\d\D?[,;\t ]+\S", cells[0])]
    if 2 * len(lines) >= len(given) > 0 and all(len(cells) == 1 for cells in given):
        return delimited.table_of("\n".join("".join(cells) for _, cells in rows), request)
    if len(rows) < HEAD and not request.pooled and (table := layouts.on_its_side(rows, request)):
        return table
    rows = layouts.with_numbered_header(rows, request) if given else rows
    if layouts.is_list([cells for _, cells in rows[:HEAD]], request):
        return lists.table_of("\n".join("\t".join(cells) for _, cells in rows), request)
    return tabulate(rows, request)


def _add_shown_marks(rows: list[Row], sheet: Any) -> None:
    """A number's format may show a mark of censoring after it."""
    for (_, cells), stored in zip(rows, sheet.iter_rows(), strict=False):
        for j, cell in enumerate(stored):
            if is_number(cells[j]) and (
                mark := re.search(r'[0#]["\\]? ?([+*†])"?$', cell.number_format or "")
            ):
                cells[j] += mark[1]


def _mark_unsaved(rows: list[Row], values: Any, formulas: Any) -> None:
    """A program that writes a formula leaves its value to the spreadsheet. Empty text is a saved value."""
    formulas.reset_dimensions()
    for (_, cells), saved, written in zip(rows, values.iter_rows(), formulas.iter_rows(), strict=False):
        for j, (value, formula) in enumerate(zip(saved, written, strict=False)):
            if formula.data_type == "f" and value.value is None and value.data_type == "n":
                cells[j] = UNSAVED


def _chosen(sheets: list[Any], name: str | None, request: DataRequest) -> Any:
    titles = some([shown(sheet.title) for sheet in sheets])
    if name is not None:
        for number, sheet in enumerate(sheets, 1):
            if folded(sheet.title) == folded(str(name)):
                return sheet
            if str(number) == str(name) and all(other.title != str(name) for other in sheets):
                return sheet
        raise request.error(f"there is no sheet {shown(name)}; the sheets are {titles}")
    heads = {sheet: [cells for _, cells in _rows(sheet, HEAD, request)] for sheet in sheets}
    filled = [s for s, head in heads.items() if _numbers_in(head) > 1]
    named = [s for s in filled if any(bare(cell) in request.expected for row in heads[s] for cell in row)]
    candidates = named or filled or sheets[:1]
    if len(candidates) > 1:
        raise request.error(f"several sheets hold numbers; choose with --sheet from {titles}")
    if len(sheets) > 1:
        request.note("the data were read from the sheet {title}", title=shown(candidates[0].title))
    return candidates[0]


def _numbers_in(head: list[list[str]]) -> int:
    """A cell may hold a whole list."""
    split = (parts for row in head for cell in row if len(parts := re.split("[,; ]+", cell.strip())) > 1)
    listed = sum(len(parts) for parts in split if all(map(is_number, parts)))
    return listed + sum(is_number(cell) for row in head for cell in row)


def _rows(sheet: Any, most: int | None, request: DataRequest) -> list[Row]:
    # Some writers state a wrong extent, which would cut the data short.
    sheet.reset_dimensions()
    rows, count = [], 0
    for number, values in enumerate(sheet.iter_rows(max_row=most, values_only=True), 1):
        count += len(values) + 1
        request.limit_cells(count)
        rows.append((number, [spelled(value) for value in values]))
    return rows
