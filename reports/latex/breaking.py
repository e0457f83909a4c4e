"""Setting any formula within the text width.

A long formula first has its repeated parts named, as an author would. A fraction that is still too wide
becomes a product, and any other part that cannot be broken is named too. The lines are then chosen to
break at the outermost signs.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, chain, count

from lawsmith.reports.latex.boxes import GAP, Box, Command, Fence, Glyph, Row, Scripted, height, tex, width
from lawsmith.reports.latex.escaping import Tex
from lawsmith.reports.latex.parsing import parsed

#: In em. With its number, a line then fits 15 cm of text at 11 pt.
LINE = 35.5
#: What a later line loses to its indent and its multiplication sign.
_INDENT = 3.3
#: No box that cannot be broken is left wider than this.
_WIDEST = 28.0
#: Parts are named while the formula has more lines than this, if they are at least this wide.
_LINES_UNNAMED, _WORTH_A_NAME = 1.8, 5.5
_LETTERS = "ACDHJKMNPRTUVYZ"
#: The costs of a line, of a break inside a bracket, and of each kind of break.
_A_LINE, _A_LEVEL = 30.0, 22.0
_AT_RELATION, _AT_SUM, _AT_PRODUCT, _AFTER_OPERATOR, _ANYWHERE = 0.0, 2.0, 14.0, 75.0, 1000.0
#: The cost of a line left empty, so that lines come out even, and the share of it that the last line pays.
_RAGGED, _RAGGED_LAST = 25.0, 0.4
#: The comma and the space between two definitions on one line, in em.
_BETWEEN = 2.5


@dataclass(frozen=True)
class Lines:
    """The lines of a formula and of its "where" list, with their indents and the commas between them."""

    lines: tuple[Tex, ...]
    where: tuple[Tex, ...] = ()
    #: Whether a definition runs over several lines.
    ragged: bool = False
    #: The definitions, if they are small enough for running text; `where` is then empty.
    running: tuple[Tex, ...] = ()


def displayed(source: str, definitions: Sequence[str] = (), taken: str = "") -> Lines:
    """`definitions` open the "where" list, and `taken` is LaTeX whose letters must not be used as names."""
    namer = _Namer([parsed(text) for text in (source, *definitions)], taken)
    namer.name_repeats()
    blocks: list[list[str]] = []
    # Setting a row may name more parts, and so add rows.
    while (place := len(blocks)) < len(namer.rows):
        label = (namer.labels[place], *parsed("{} = {}")[1:-1]) if place in namer.labels else ()
        blocks.append(_lines(list(_chunks(label + namer.rows[place], 0, namer))))
    lines = tuple(map(Tex, blocks[0]))
    if all(len(b) == 1 and width_of(b[0]) < LINE / 2 and height(parsed(b[0])) < 3 for b in blocks[1:]):
        return Lines(lines, running=tuple(inline(block[0]) for block in blocks[1:]))
    where: list[str] = []
    room = 0.0
    for block in blocks[1:]:
        size = width_of(block[0]) + _BETWEEN if len(block) == 1 else math.inf
        if size < room:
            where[-1] += rf", \qquad {block[0]}"
            room -= size
        else:
            where, room = [*where[:-1], *(f"{line}," for line in where[-1:]), *block], LINE - size
    return Lines(lines, tuple(map(Tex, where)), any(len(b) > 1 for b in blocks[1:]))


def inline(source: str, excerpt: bool = False) -> Tex:
    """Mathematics for running text or a table. TeX may break it at a sign, and beside a word."""

    def loosened(row: Row) -> Iterator[str]:
        for box in row:
            if isinstance(box, Fence) and box.width(1) > _WIDEST / 2:
                left, right = box.ends()
                yield from (left.tex, *loosened(box.row), right.tex)
            else:
                yield rf"{box.tex}\allowbreak" if box.tex.startswith(r"\text{ ") else box.tex

    row = _opening(parsed(source), LINE / 2) if excerpt else parsed(source)
    return Tex(f"${tex(tuple(Glyph(text, 0) for text in loosened(row))) or '{}'}$")


def _opening(row: Row, room: float) -> Row:
    """As much of a formula as fits, with dots for the rest and with its brackets closed."""
    for place, box in enumerate(row):
        if box.width(1) > room:
            if not box.rows or room < _WORTH_A_NAME:
                return (*row[:place], *parsed(r"\dots"))
            last = box.holding([_opening(inner, room - 1) for inner in box.rows])
            return (*row[:place], last, *parsed(r"\dots" if row[place + 1 :] else ""))
        room -= box.width(1)
    return row


def width_of(source: str, style: int = 0) -> float:
    return width(parsed(source), style)


class _Namer:
    """The formula, in `rows[0]`, and the parts that have been taken out of it."""

    def __init__(self, rows: list[Row], taken: str) -> None:
        self.rows, whole = rows, " ".join(map(tex, rows))
        self.labels: dict[int, Glyph] = {}
        used = set(re.sub(r"\\[A-Za-z]+", "", whole + taken))
        free = [letter for letter in _LETTERS if letter not in used]
        numbered = (rf"\mathcal{{{letter}}}{i or ''}" for i in count() for letter in _LETTERS)
        self._names = chain(free, numbered)
        self._indices = dict.fromkeys(re.findall(r"\\(?:sum|prod)_\{(\\?[A-Za-z]+(?:_\{\w+\})?) ?=", whole))
        self._variables = dict.fromkeys(re.findall(r"\\, ?d ?(\\?[A-Za-z]+(?:_\{\w+\})?)", whole))
        self._bound: dict[str, set[str]] = {}

    def named(self, row: Row) -> Glyph:
        """A name for `row` that shows the indices and variables of integration on which it depends."""
        held = {name for box in _walk(row) for name in self._bound.get(box.tex, (box.tex,))}
        held |= {
            tex((box.base,)) + f"_{{{tex(box.below)}}}" for box in _walk(row) if isinstance(box, Scripted)
        }
        own = tex(row)
        indices = [name for name in self._indices if name in held and f"_{{{name}=" not in own]
        variables = [name for name in self._variables if name in held and rf"\, d{name}" not in own]
        source = next(self._names)
        source += f"_{{{' '.join(indices)}}}" if indices else ""
        source += f"({', '.join(variables)})" if variables else ""
        label = Glyph(source, width_of(source))
        self._bound[source] = {*indices, *variables}
        self.labels[len(self.rows)] = label
        self.rows.append(row)
        return label

    def name_repeats(self) -> None:
        while any(map(_is_long, self.rows)):
            parts = [part for row in self.rows for part in _nameable(row)]
            counts, by_text = Counter(map(tex, parts)), {tex(part): part for part in parts}
            savings = {text: (n - 1) * (width(by_text[text]) - 2) for text, n in counts.items() if n > 1}
            if not savings:
                return
            best = max(savings, key=savings.__getitem__)
            label = self.named(by_text[best])
            self.rows[:-1] = [_replaced(row, best, label) for row in self.rows[:-1]]


def _walk(row: Row) -> Iterator[Box]:
    for box in row:
        yield box
        for inner in box.rows:
            yield from _walk(inner)


def _is_fraction(box: Box) -> bool:
    return isinstance(box, Command) and box.name == r"\frac"


def _is_long(row: Row) -> bool:
    fractions = filter(_is_fraction, _walk(row))
    return width(row) > _LINES_UNNAMED * LINE or any(box.width() > _WIDEST for box in fractions)


def _nameable(row: Row) -> Iterator[Row]:
    """The brackets' contents, numerators and denominators that are expressions of some length."""
    for box in _walk(row):
        if isinstance(box, Fence) or _is_fraction(box):
            for inner in box.rows:
                listing = any(part.kind in ("comma", "relation") for part in inner)
                if not listing and width(inner) >= _WORTH_A_NAME:
                    yield inner


def _replaced(row: Row, text: str, label: Glyph, argument: bool = False) -> Row:
    """With `label` for every part that reads `text`. Brackets stay only around a function's argument."""
    boxes: list[Box] = []
    for box in row:
        if text not in box.tex:
            boxes.append(box)
            continue
        before = next((other for other in reversed(boxes) if other is not GAP), None)
        joined = before is not None and before.kind == "plain" and boxes[-1] is not GAP
        applied = argument if before is None else joined or before.kind == "function"
        if isinstance(box, Fence) and box.left in "([" and tex(box.row) == text and not applied:
            boxes.append(label)
        elif isinstance(box, Scripted):
            base = _replaced((box.base,), text, label, applied or bool(box.below))
            boxes.append(box.holding([base, *(_within(r, text, label) for r in (box.below, box.above))]))
        else:
            group = isinstance(box, Command) and not box.name
            boxes.append(box.holding([_within(r, text, label, group and applied) for r in box.rows]))
    return tuple(boxes)


def _within(row: Row, text: str, label: Glyph, argument: bool = False) -> Row:
    return (label,) if tex(row) == text else _replaced(row, text, label, argument)


@dataclass(frozen=True)
class _Chunk:
    """A box that stays whole, with the cost of starting a line at it and the sign that such a line needs."""

    box: Box
    cost: float
    sign: str = ""


def _chunks(row: Row, depth: int, namer: _Namer) -> Iterator[_Chunk]:
    before: Box | None = None
    spaced = False
    for box in _unstacked(row):
        if box is GAP:
            spaced = True
            yield _Chunk(box, math.inf)
            continue
        cost, sign = _break_between(before, box, spaced)
        first, *rest = _opened(box, depth, namer)
        yield _Chunk(first.box, cost + depth * _A_LEVEL, sign)
        yield from rest
        before, spaced = box, False


def _unstacked(row: Row) -> Iterator[Box]:
    """The boxes, with each fraction that is too wide written as a product."""
    for box in row:
        if _is_fraction(box) and box.width() > _WIDEST:
            top, bottom = box.rows
            whole = any(part.kind in ("binary", "operator") and part.tex != r"\cdot" for part in top)
            factors = (Fence("[", top, "]"),) if whole else top
            if width(bottom) < _WIDEST - 1 and width(top) > width(bottom):
                yield from (Command(r"\frac", (parsed("1"), bottom)), GAP, *_unstacked(factors))
            else:
                yield from (*_unstacked(factors), GAP) if tex(top) != "1" else ()
                yield Scripted(Fence("[", bottom, "]"), above=parsed("-1"))
        else:
            yield box


def _break_between(before: Box | None, box: Box, spaced: bool) -> tuple[float, str]:
    if before is None or before.kind in ("binary", "relation"):
        return 2 * _ANYWHERE, ""
    if box.kind == "relation":
        return _AT_RELATION if box.tex == "=" else 2 * _A_LEVEL, ""
    if box.kind == "binary" and before.kind != "operator":
        return (_AT_PRODUCT if box.tex in (r"\cdot", r"\times") else _AT_SUM), "{}"
    if before.kind == "comma":
        return _AT_SUM, ""
    if before.kind == "operator" or before.tex.startswith((r"\frac{d", r"\frac{\partial")):
        return _AFTER_OPERATOR, ""
    if box.tex.startswith(r"\text{ "):
        return _AT_RELATION, ""
    words = before.tex.startswith(r"\text{ ")
    if spaced and before.kind == "plain" and box.kind in ("plain", "function", "operator") and not words:
        return _AT_PRODUCT, r"{}\times "
    return _ANYWHERE, ""


def _opened(box: Box, depth: int, namer: _Namer) -> list[_Chunk]:
    """A wide bracket as the chunks between its ends, and any other box as one chunk that fits."""
    core = box.base if isinstance(box, Scripted) else box
    if isinstance(core, Command) and not core.name and len(core.rows[0]) == 1:
        core = core.rows[0][0]
    if not (isinstance(core, Fence) and core.width() > _WIDEST / 2 and box.width() > 0.7 * _WIDEST):
        return [_Chunk(_narrowed(box, namer), math.inf)]
    left, right = core.ends()
    end = _narrowed(replace(box, base=right), namer) if isinstance(box, Scripted) else right
    return [_Chunk(left, math.inf), *_chunks(core.row, depth + 1, namer), _Chunk(end, 2 * _ANYWHERE)]


def _narrowed(box: Box, namer: _Namer, most: float = _WIDEST - 3) -> Box:
    """The box, with names for its widest parts until it fits."""
    if box.width() <= _WIDEST:
        return box
    rows = list(box.rows)
    for place in sorted(range(len(rows)), key=lambda place: -width(rows[place])):
        if box.width() > most and width(rows[place]) > _WORTH_A_NAME:
            alone = rows[place][0] if len(rows[place]) == 1 else None
            if isinstance(alone, Fence):
                rows[place] = (alone.holding([(namer.named(alone.row),)]),)
            else:
                rows[place] = (namer.named(rows[place]),)
            box = box.holding(rows)
    return box


def _regrown(line: str) -> str:
    """Brackets whose ends stayed on one line grow with their content again."""
    parts, opened = re.split(r"(\\[bB]igg?[lr])", line), []
    for place in range(1, len(parts), 2):
        if parts[place].endswith("l"):
            opened.append(place)
        elif opened:
            parts[opened.pop()], parts[place] = r"\left", r"\right"
    return "".join(parts)


def _lines(chunks: list[_Chunk]) -> list[str]:
    """The cheapest division into lines that fit."""
    edges = [0.0, *accumulate(chunk.box.width() for chunk in chunks)]
    best = [(0.0, 0)]
    for end in range(1, len(chunks) + 1):
        choices = [(math.inf, 0)]
        for start in range(end - 1, -1, -1):
            slack = LINE - (_INDENT if start else 0) - (edges[end] - edges[start])
            if slack < 0 and min(choices)[0] < math.inf:
                break
            ragged = _RAGGED * (slack / LINE) ** 2 * (1 if end < len(chunks) else _RAGGED_LAST)
            cost = _A_LINE + ragged + (chunks[start].cost if start else 0) + _ANYWHERE**2 * (slack < 0)
            choices.append((best[start][0] + cost, start))
        best.append(min(choices))
    lines: list[str] = []
    end = len(chunks)
    while end:
        start = best[end][1]
        text = _regrown(tex(tuple(chunk.box for chunk in chunks[start:end])).removesuffix(" "))
        indent = rf"\qquad {chunks[start].sign}" if start else ""
        lines.insert(0, indent + text + (" " if text.endswith("\\") else ""))
        end = start
    return lines or ["{}"]
