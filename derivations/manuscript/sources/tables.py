"""Cutting a tabular into rows and cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from lawsmith.derivations.manuscript.blocks import Block, Maths, Prose, TableRow
from lawsmith.derivations.manuscript.sources import limits
from lawsmith.derivations.manuscript.sources.spans import TokenSpan
from lawsmith.derivations.manuscript.sources.vocabulary import ROW_ENDS, TABULARS


def holds_tables(body: TokenSpan) -> bool:
    """Whether a tabular only places other tables. One with a single column just breaks a cell's lines."""
    depth = 0
    for index in range(body.index, body.stop):
        token = body.tokens[index]
        if token.kind in ("begin", "end") and token.text in TABULARS:
            depth += 1 if token.kind == "begin" else -1
        if depth > 1 or (depth and token.kind == "&"):
            return True
    return False


def skip_columns(name: str, body: TokenSpan) -> None:
    if name.endswith("tabu"):
        # The width comes as in `to \linewidth`, with no braces.
        while body and body.tokens[body.index].kind not in ("{", "par"):
            body.pop()
    body.skip(TABULARS[name])


def _cells(body: TokenSpan) -> Iterator[tuple[TokenSpan, bool]]:
    """Each cell, and whether it ends its row."""
    start = body.index
    while body:
        index, token = body.index, body.pop()
        if token.kind in ("{", "begin"):
            body.index = (body.partner(index) or index) + 1
        elif token.kind == "&" or (token.kind == "command" and token.text in ROW_ENDS):
            yield body.part(start, index), token.kind != "&"
            if token.kind != "&":
                body.take("*")
                # On the next line, a bracket opens an interval in the first cell.
                if (body and body.tokens[body.index].kind == "[") or _is_length(body):
                    body.optional()
            start = body.index
    yield body.part(start, body.stop), True


def _is_length(body: TokenSpan) -> bool:
    inner = body.part(body.index, body.stop).optional()
    return inner is not None and inner.name().endswith(("pt", "mm", "cm", "em", "ex"))


def _width(cell: TokenSpan) -> int:
    for index in range(cell.index, cell.stop):
        if cell.tokens[index].text == r"\multicolumn":
            count = cell.part(index + 1, cell.stop).word()
            return min(int(count), limits.MAX_SPAN) if re.fullmatch("[0-9]{1,9}", count) else 1
    return 1


def table_rows(
    body: TokenSpan, inline: Callable[[TokenSpan], list[Block]]
) -> tuple[list[TableRow], list[Block]]:
    """The rows, and the blocks that stood in them but belong to no cell, such as hints."""
    rows: list[TableRow] = []
    others: list[Block] = []
    cells: list[tuple[Prose | Maths, ...]] = []
    for cell, ends_row in _cells(body):
        width, blocks = _width(cell), inline(cell)
        others += (block for block in blocks if not isinstance(block, Prose | Maths))
        cells.append(tuple(block for block in blocks if isinstance(block, Prose | Maths)))
        cells += [()] * (width - 1)
        if ends_row:
            if first := next(filter(None, cells), None):
                rows.append(TableRow(tuple(cells), first[0].at))
            cells = []
    return rows, others
