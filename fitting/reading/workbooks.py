"""The sheet of an xlsx workbook that holds the data."""

import io
import warnings
import zipfile
from typing import Any

from lawsmith.common.errors import DataError
from lawsmith.fitting.reading import lists
from lawsmith.fitting.reading.cells import is_number, spelled
from lawsmith.fitting.reading.requests import MOST_BYTES, DataRequest, bare, folded, shown, some
from lawsmith.fitting.reading.tables import HEAD, DataTable, Row, outline, tabulate

SIGNATURE = b"PK\x03\x04"


def table_of(content: bytes, sheet: str | None, request: DataRequest) -> DataTable:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
                raise request.error(f"the workbook unpacks to more than {MOST_BYTES >> 20} MB, the limit")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not touch the values
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            rows = _rows(_chosen(book.worksheets, sheet, request), None, request)
    except DataError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise request.error("this is not a readable xlsx workbook; save the data as CSV or xlsx") from None
    if outline([cells for _, cells in rows[:HEAD]], request).is_list(request):
        return lists.table_of(["\t".join(cells) for _, cells in rows], request)
    return tabulate(rows, request)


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
    filled = [s for s, head in heads.items() if sum(is_number(cell) for row in head for cell in row) > 1]
    named = [s for s in filled if any(bare(cell) in request.expected for row in heads[s] for cell in row)]
    candidates = named or filled or sheets[:1]
    if len(candidates) > 1:
        raise request.error(f"several sheets hold numbers; choose with --sheet from {titles}")
    if len(sheets) > 1:
        request.note("the data were read from the sheet {title}", title=shown(candidates[0].title))
    return candidates[0]


def _rows(sheet: Any, most: int | None, request: DataRequest) -> list[Row]:
    # Some writers state a wrong extent, which would cut the data short.
    sheet.reset_dimensions()
    rows, count = [], 0
    for number, values in enumerate(sheet.iter_rows(max_row=most, values_only=True), 1):
        count += len(values) + 1
        request.limit_cells(count)
        rows.append((number, [spelled(value) for value in values]))
    return rows
