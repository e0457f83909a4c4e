"""Setting any table within the text width: by wrapping its text, by smaller type, and at last in parts."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from lawsmith.reports.latex.escaping import Tex, escaped, text_width
from lawsmith.reports.latex.parsing import parsed

#: A text width of 15 cm at 11 pt, in the em of each size of type, and the space between two columns.
_ROOM = {"small": 42.5, "footnotesize": 46.0}
_GUTTER = 1.1
#: Text is not wrapped into a column narrower than this.
_NARROWEST = 9.0
#: A table with more lines than this may run over pages.
_LINES_A_FLOAT = 14
#: Widths are estimates, so they are raised by this factor. A leading sign is this much narrower, in em.
_SAFETY, _UNARY = 1.02, 0.45
#: A table that must wrap keeps the larger type if its narrowest form leaves this much room.
_SPARE = 8


@dataclass(frozen=True)
class Tabular:
    """Cells are text or `Tex`. `align` has an "l" or an "r" for each column."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    notes: Sequence[str] = ()
    #: The rows that start a group.
    groups: Collection[int] = ()
    #: How many columns name a row, and are repeated if the table is set in parts.
    keys: int = 1


@dataclass(frozen=True)
class Layout:
    """Some columns of a table, ready for `tabular` or `longtable`."""

    columns: Tex
    size: Tex
    header: Sequence[Tex]
    rows: Sequence[Sequence[Tex]]
    long: bool


@dataclass(frozen=True)
class _Column:
    cells: Sequence[Tex]
    align: str
    natural: float
    least: float


def laid_out(table: Tabular) -> list[Layout]:
    cells = zip(table.header, *table.rows, strict=True)
    columns = [_column([escaped(c) for c in own], side) for own, side in zip(cells, table.align, strict=True)]
    keys, rest = columns[: table.keys], columns[table.keys :]
    for count in range(1, len(rest) + 1):
        cuts = [-(-len(rest) * i // count) for i in range(count + 1)]
        parts = [keys + rest[start:end] for start, end in pairwise(cuts)]
        if count == len(rest) or all(_span([c.least for c in part]) <= max(_ROOM.values()) for part in parts):
            return [_layout(part) for part in parts]
    return [_layout(keys)]


def _span(widths: Sequence[float]) -> float:
    return sum(widths) + _GUTTER * (len(widths) - 1)


def _column(cells: Sequence[Tex], align: str) -> _Column:
    sizes = [_measured(cell) for cell in cells]
    body = max((whole for whole, _ in sizes[1:]), default=0.0)
    least = max(*(word for _, word in sizes), min(body, _NARROWEST))
    return _Column(cells, align, max(body, sizes[0][0], least), least)


@lru_cache(maxsize=1 << 14)
def _measured(cell: str) -> tuple[float, float]:
    """The width of a cell on one line, and that of its widest part that cannot be broken."""
    words = [0.0]
    for place, piece in enumerate(re.split(r"(?<!\\)\$", cell)):
        if place % 2:
            for at, box in enumerate(parsed(piece)):
                words[-1] += box.width(1) - (_UNARY if at == 0 and box.kind == "binary" else 0)
                breaks = box.kind in ("binary", "relation") or box.tex.startswith(r"\text{ ")
                words += [0.0] if at and breaks else []
        else:
            first, *others = map(text_width, re.split(r"(?<= )|\\allowbreak\{\}", piece))
            words[-1] += first
            words += others
    return _SAFETY * sum(words), _SAFETY * max(words)


def _layout(columns: Sequence[_Column]) -> Layout:
    natural, least = [c.natural for c in columns], [c.least for c in columns]
    roomy = _span(natural) <= _ROOM["small"] or _span(least) <= _ROOM["small"] - _SPARE
    size = "small" if roomy else "footnotesize"
    # The widest columns give way first.
    cap = max(natural)
    while cap > 1 and _span([max(min(c.natural, cap), c.least) for c in columns]) > _ROOM[size]:
        cap -= 0.25
    widths = [max(min(c.natural, cap), c.least) for c in columns]
    specs, cells, lines = [], [], [1.0] * len(columns[0].cells)
    for column, width in zip(columns, widths, strict=True):
        wraps = width < column.natural
        ragged = r"\raggedright " if column.align == "l" else r"\raggedleft "
        specs.append(f"p{{{width:.1f}em}}" if wraps else column.align)
        cells.append([Tex(ragged + cell) if wraps and cell else cell for cell in column.cells])
        lines = [
            max(n, _measured(c)[0] // (width + 0.1) + 1) for n, c in zip(lines, column.cells, strict=True)
        ]
    header, *rows = zip(*cells, strict=True)
    long = sum(lines) > _LINES_A_FLOAT
    return Layout(Tex(f"@{{}}{''.join(specs)}@{{}}"), Tex(f"\\{size}"), header, rows, long)
