"""A manuscript as a flat run of blocks, each with its place. Macros are expanded and comments are gone."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias


@dataclass(frozen=True)
class Position:
    #: Relative to the main file's folder, with forward slashes.
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


@dataclass(frozen=True)
class Heading:
    #: Any mathematics in the title stays between dollar signs.
    title: str
    #: 0 for a chapter, 1 for a section, and so on.
    level: int
    at: Position


@dataclass(frozen=True)
class Prose:
    """Plain words, up to the next formula or break. A reference to an equation has become its number."""

    text: str
    at: Position


@dataclass(frozen=True)
class Break:
    """The end of a paragraph, an item or a step of an algorithm."""

    at: Position
    #: The environment that starts here, such as "theorem" or "proof", if one does.
    opens: str = ""


@dataclass(frozen=True)
class Maths:
    """A display or an inline formula, less its outer delimiters, labels and tags."""

    tex: str
    #: Where its opening delimiter stands, and the line of its closing one.
    at: Position
    end: int
    display: bool
    #: Rising offsets into `tex`, each with the line of the source from there on.
    lines: tuple[tuple[int, int], ...] = ()
    #: The author's equation numbers, each with the offset at which the rows that it numbers end.
    numbers: tuple[tuple[int, str], ...] = ()

    def position(self, offset: int) -> Position:
        place = bisect_right(self.lines, offset, key=lambda pair: pair[0])
        return Position(self.at.file, self.lines[place - 1][1] if place else self.at.line)

    def number(self, offset: int) -> str:
        """The number of the first numbered row that ends after `offset`; empty if there is none."""
        return next((number for end, number in self.numbers if end > offset), "")


@dataclass(frozen=True)
class TableRow:
    #: A cell that spans columns is followed by empty ones.
    cells: tuple[tuple[Prose | Maths, ...], ...]
    #: Where its first cell that is not empty starts.
    at: Position


@dataclass(frozen=True)
class PrintedTable:
    rows: tuple[TableRow, ...]
    at: Position
    #: Any mathematics in the caption stays between dollar signs.
    caption: str = ""
    number: str = ""


@dataclass(frozen=True)
class Listing:
    """Program text or verbatim print. It is never run, but it may list data."""

    text: str
    at: Position


@dataclass(frozen=True)
class Hint:
    """What follows `lawsmith:` in a comment."""

    text: str
    at: Position


Block: TypeAlias = Heading | Prose | Break | Maths | PrintedTable | Listing | Hint


@dataclass(frozen=True)
class Manuscript:
    #: What the user named: a file, a folder or a zip.
    path: Path
    #: The name of the main file, as positions give it.
    main: str
    blocks: tuple[Block, ...]
    title: str = ""
    #: What was left out, such as an `\input` that is missing.
    warnings: tuple[tuple[Position, str], ...] = ()
    #: What goes before a position's file to make a path that an editor can open.
    folder: Path = Path()
