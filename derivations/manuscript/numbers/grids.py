"""A printed table as rows of plain text, with what the prose before it says."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from lawsmith.derivations.manuscript.blocks import (
    Block,
    Heading,
    Maths,
    PrintedTable,
    Prose,
    TableRow,
)
from lawsmith.derivations.manuscript.numbers.text import plain

#: A larger table is not read, and a longer cell is read as unknown words.
MOST_ROWS, MOST_COLUMNS, LONGEST_CELL = 500, 40, 400
#: So many characters of a caption, and of the prose before a table or a sample, are read.
NEARBY = 1500

Cells = Sequence[Sequence[str]]

_WITH_COMMA = re.compile(r"[^\d,]{0,20}\d[\d.]{0,20},\d+(?:[^\d,][^,]*(?:,\d+[^,]{0,9})?)?")
_THOUSANDS = re.compile(r"[-(]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?\)?")
_POINTED_THOUSANDS = re.compile(r"[-(]?[1-9]\d{0,2}(?:\.\d{3})+,\d+\)?")
_SIMULATED = re.compile(
    r"simul|monte.?carlo|\b(?:a?bias(?:es)?|r?mses?|eqm|ecm|vies|vicio|sesgo|biais|coverage|replica\w*)\b",
    re.I,
)


@dataclass(frozen=True, eq=False)
class TextTable:
    #: Its index among the manuscript's blocks.
    place: int
    #: What the ids of its claims start with.
    id: str
    #: Such as "Table 3"; empty if it has none.
    number: str
    #: Rows that are blank are left out of both.
    rows: tuple[TableRow, ...]
    cells: Cells
    caption: str
    before: str
    #: Why its numbers may have been misread, if they may.
    doubt: str = ""

    @cached_property
    def columns(self) -> Cells:
        return list(zip(*self.cells, strict=True))

    @cached_property
    def words(self) -> str:
        """The caption and every cell."""
        return " | ".join([self.caption, *(cell for row in self.cells for cell in row if cell)])

    @property
    def is_simulation(self) -> bool:
        return bool(_SIMULATED.search(self.words))

    def printed(self, row: int) -> str:
        return " & ".join(map(tex_of, self.rows[row].cells)).strip("& ")


def tex_of(cell: Sequence[Prose | Maths]) -> str:
    return "".join(part.text if isinstance(part, Prose) else f"${part.tex}$" for part in cell).strip()


def text_of(block: Block) -> str:
    """What a block adds to the running text."""
    if isinstance(block, Heading):
        return plain(block.title)
    if isinstance(block, Prose):
        return plain(block.text)
    return plain(block.tex) if isinstance(block, Maths) else ""


def tables_in(blocks: Sequence[Block], texts: Sequence[str]) -> Iterator[TextTable]:
    seen, before = Counter[str](), ""
    for place, block in enumerate(blocks):
        if isinstance(block, PrintedTable):
            name = "table" + (re.sub(r"[^\w.]", "", block.number) or "-unnumbered")
            seen[name] += 1
            name += f"-{seen[name]}" if seen[name] > 1 else ""
            if table := _read(block, place, name, before):
                yield table
        elif isinstance(block, Heading):
            before = texts[place][-NEARBY:]
        elif texts[place]:
            before = f"{before} {texts[place]}"[-NEARBY:]


def _read(block: PrintedTable, place: int, name: str, before: str) -> TextTable | None:
    width = max((len(row.cells) for row in block.rows), default=0)
    if len(block.rows) > MOST_ROWS or width > MOST_COLUMNS:
        return None
    read = [
        (row, [_cell(cell) for cell in row.cells] + [""] * (width - len(row.cells))) for row in block.rows
    ]
    rows, cells = tuple(row for row, texts in read if any(texts)), [texts for _, texts in read if any(texts)]
    if not rows:
        return None
    caption, doubt = plain(block.caption[:NEARBY]), ""
    flat = [cell for row in cells for cell in row]
    commas = [cell for cell in flat if _WITH_COMMA.fullmatch(cell) and not _has_point(cell)]
    if len(commas) > sum(map(_has_point, flat)):
        if all(map(_THOUSANDS.fullmatch, commas)):
            doubt = "The commas in the table's numbers were taken as decimal marks."
        cells = [[_with_points(cell) for cell in row] for row in cells]
        caption, before = _with_points(caption), _with_points(before)
    else:
        cells = [[c.replace(",", "") if _THOUSANDS.fullmatch(c) else c for c in row] for row in cells]
    number = f"Table {block.number}" if block.number else ""
    return TextTable(place, name, number, rows, cells, caption, before, doubt)


def _cell(cell: Sequence[Prose | Maths]) -> str:
    tex = tex_of(cell)
    return plain(tex) if len(tex) <= LONGEST_CELL else "?"


def _has_point(cell: str) -> bool:
    return bool(re.search(r"\d\.\d", cell)) and not _POINTED_THOUSANDS.fullmatch(cell)


def _with_points(text: str) -> str:
    text = text.replace(".", "") if _POINTED_THOUSANDS.fullmatch(text) else text
    return re.sub(r"(?<=\d),(?=\d)", ".", text)
