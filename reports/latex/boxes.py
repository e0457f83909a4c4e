"""Mathematics as a tree of boxes, each of which knows its LaTeX and roughly its size.

Widths are in em, from the metrics of Computer Modern. A style is 0 for a display, 1 for a fraction's parts,
2 for a script and 3 for a script's script.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

#: TeX's classes of symbol, and "gap" for a blank in the source, which is how a product is written.
Kind = Literal["plain", "binary", "relation", "comma", "function", "operator", "space", "gap"]
Row: TypeAlias = "tuple[Box, ...]"

_SCALES = (1.0, 1.0, 0.79, 0.68)
_THIN = 0.17
_PADDING = {"binary": 0.45, "relation": 0.56, "comma": _THIN, "function": _THIN, "operator": 2 * _THIN}
#: By height: the fixed size of a bracket, and its width.
_BRACKETS = (("", 0.39), (r"\big", 0.46), (r"\Big", 0.6), (r"\bigg", 0.74), (r"\Bigg", 0.88))
_STACKED = (r"\frac", r"\dfrac", r"\tfrac", r"\binom")


@dataclass(frozen=True, eq=False)
class Box:
    @property
    def kind(self) -> Kind:
        return "plain"

    @property
    def rows(self) -> tuple[Row, ...]:
        """The formulas inside this box."""
        return ()

    def holding(self, rows: Sequence[Row]) -> Box:
        """This box around other formulas."""
        return self

    def written(self) -> str:
        raise NotImplementedError

    def measured(self, style: int) -> float:
        raise NotImplementedError

    @cached_property
    def tex(self) -> str:
        return self.written()

    @cached_property
    def _widths(self) -> dict[int, float]:
        return {}

    def width(self, style: int = 0) -> float:
        if style not in self._widths:
            padding = _PADDING.get(self.kind, 0.0) if style < 2 else 0.0
            self._widths[style] = self.measured(style) + padding
        return self._widths[style]

    @cached_property
    def height(self) -> int:
        """From 0 for a letter to 4 for a tower of fractions."""
        return max((height(row) for row in self.rows), default=0)


def tex(row: Row) -> str:
    pieces = [box.tex for box in row]
    for i, piece in enumerate(pieces[:-1]):
        # A command must not run into the letter after it.
        if piece[-1:].isalpha() and len(piece) > 1 and pieces[i + 1][:1].isalpha():
            pieces[i] += " "
    return "".join(pieces)


def width(row: Row, style: int = 0) -> float:
    return sum(box.width(style) for box in row)


def height(row: Row) -> int:
    return max((box.height for box in row), default=0)


@dataclass(frozen=True, eq=False)
class Glyph(Box):
    source: str
    size: float
    kind: Kind = "plain"

    def written(self) -> str:
        return self.source

    def measured(self, style: int) -> float:
        return self.size * _SCALES[style]

    @cached_property
    def height(self) -> int:
        return 3 if self.kind == "operator" else 0


GAP = Glyph(" ", 0.0, "gap")


@dataclass(frozen=True, eq=False)
class Command(Box):
    """A command with its arguments; without a name, a group in braces."""

    name: str
    rows: tuple[Row, ...] = ()

    @property
    def kind(self) -> Kind:
        return "function" if self.name == r"\operatorname" else "plain"

    def holding(self, rows: Sequence[Row]) -> Box:
        return replace(self, rows=tuple(rows))

    def written(self) -> str:
        if self.name == r"\sqrt" and len(self.rows) == 2:
            return rf"\sqrt[{{{tex(self.rows[0])}}}]{{{tex(self.rows[1])}}}"
        return self.name + "".join(f"{{{tex(row)}}}" for row in self.rows)

    def measured(self, style: int) -> float:
        if self.name in _STACKED:
            sides = 0.24 if self.name != r"\binom" else 0.95 if style else 1.5
            return max(width(row, min(style + 1, 3)) for row in self.rows) + sides
        return sum(width(row, style) for row in self.rows) + (self.name == r"\sqrt")

    @cached_property
    def height(self) -> int:
        inner = max(map(height, self.rows), default=0)
        return 3 + (inner > 1) if self.name in _STACKED else inner


@dataclass(frozen=True, eq=False)
class Fence(Box):
    """A formula in brackets that grow with it."""

    left: str
    row: Row
    right: str

    @property
    def rows(self) -> tuple[Row, ...]:
        return (self.row,)

    def holding(self, rows: Sequence[Row]) -> Box:
        return replace(self, row=rows[0])

    def written(self) -> str:
        left, right = (f"{sign} " if sign[-1].isalpha() else sign for sign in (self.left, self.right))
        return rf"\left{left}{tex(self.row)}\right{right}"

    def measured(self, style: int) -> float:
        sides = 2 * _BRACKETS[self.height][1]
        return width(self.row, style) + (sides + 1.5 * _THIN if style < 2 else sides * _SCALES[style])

    def ends(self) -> tuple[Glyph, Glyph]:
        """The brackets in a fixed size, so that they can stand on different lines."""
        name, size = _BRACKETS[max(self.height, 1)]
        return Glyph(f"{name}l{self.left}", size + 0.1), Glyph(f"{name}r{self.right}", size + 0.1)


@dataclass(frozen=True, eq=False)
class Scripted(Box):
    base: Box
    below: Row = ()
    above: Row = ()

    @property
    def kind(self) -> Kind:
        return self.base.kind

    @property
    def rows(self) -> tuple[Row, ...]:
        return (self.base,), self.below, self.above

    def holding(self, rows: Sequence[Row]) -> Box:
        base, below, above = rows
        return Scripted(base[0] if len(base) == 1 else Command("", (base,)), below, above)

    def written(self) -> str:
        scripts = (f"{mark}{{{tex(row)}}}" for mark, row in (("_", self.below), ("^", self.above)) if row)
        return self.base.tex + "".join(scripts)

    def measured(self, style: int) -> float:
        scripts = max(width(row, 2 if style < 2 else 3) for row in (self.below, self.above))
        if self.kind == "operator" and (
            r"\limits" in self.base.tex or (not style and "int" not in self.tex[:5])
        ):
            return max(self.base.measured(style), scripts)
        return self.base.measured(style) + scripts + 0.05

    @cached_property
    def height(self) -> int:
        if self.kind == "operator":
            return 4
        raised = 0 if not self.above else 2 if height(self.above) else 1
        return min(max(raised, self.base.height + (bool(self.above) and 0 < self.base.height < 4)), 4)


@dataclass(frozen=True, eq=False)
class Array(Box):
    """Cases, a matrix or stacked limits."""

    opening: str
    lines: tuple[tuple[Row, ...], ...]
    closing: str

    @property
    def rows(self) -> tuple[Row, ...]:
        return tuple(cell for line in self.lines for cell in line)

    def holding(self, rows: Sequence[Row]) -> Box:
        cells = iter(rows)
        return replace(self, lines=tuple(tuple(next(cells) for _ in line) for line in self.lines))

    def written(self) -> str:
        body = r" \\{} ".join(" & ".join(map(tex, line)) for line in self.lines)
        return f"{self.opening} {body} {self.closing}"

    def measured(self, style: int) -> float:
        columns = range(max(map(len, self.lines)))
        widths = (max(width(line[i], max(style, 1)) for line in self.lines if i < len(line)) for i in columns)
        return sum(widths) + (len(columns) + 0.2) * (style < 2)

    @cached_property
    def height(self) -> int:
        return 4
