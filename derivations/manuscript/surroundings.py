"""The words around each formula: its sentence, its paragraph and its headings."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from lawsmith.derivations.manuscript.blocks import Block, Break, Heading, Hint, Maths, PrintedTable, Prose

#: Characters kept of any one stretch of prose.
_KEPT = 600
#: A full stop ends a sentence, but for those of "Eq.", "et al." and "p.d.f.".
_END = re.compile(r"(?<!\b[Ee]q)(?<!\b[Ee]qs)(?<!\b[Ee]qn)(?<!\bal)(?<!\.[a-z])[.?!]\s+(?=[^a-z(\d\s]|$)")
#: An equation's number, typed after its display.
_NUMBER = re.compile(r"\s*\([A-Z]?[0-9][0-9.]*[a-z]?\)\s*")
#: A paragraph that starts so only goes on after a display.
_GOES_ON = re.compile(r"\s*([a-zà-ü,(]|Where\b|Here\b|Onde\b|Donde\b|Em que\b)")


@dataclass(frozen=True)
class Surroundings:
    #: They count up through the manuscript. A passage is a paragraph, or a theorem with its proof.
    section: int
    passage: int
    paragraph: int
    sentence: int
    #: The titles of the sections that it stands in, outermost first.
    headings: tuple[str, ...]
    #: The prose since the last display; its sentence so far; and that since the last formula with a sign.
    lead: str
    before: str
    near: str
    #: The prose that comes next.
    after: str = ""
    hints: tuple[Hint, ...] = ()
    #: The first cell, in a row of a table.
    row: str = ""

    @property
    def cited(self) -> set[str]:
        """The numbers of the equations that its sentence refers to."""
        return {*re.findall(r"\(([A-Z]?[0-9][0-9.]*[a-z]?)\)", self.before)}

    def further(self) -> Surroundings:
        """For a later relation of the same formula, which the words before the formula may not be about."""
        return replace(self, near="")


def _flat(blocks: Sequence[Block]) -> Iterator[tuple[Block, str]]:
    """A row of a table is a paragraph."""
    for block in blocks:
        if not isinstance(block, PrintedTable):
            yield block, ""
            continue
        for row in block.rows:
            title = " ".join(part.text for cell in row.cells[:1] for part in cell if isinstance(part, Prose))
            yield Break(row.at), ""
            yield from ((part, title.strip() or " ") for cell in row.cells for part in cell)
        yield Break(block.at), ""


class _Place:
    """Where the reading of the blocks has got to."""

    def __init__(self) -> None:
        self.section = self.passage = self.paragraph = self.sentence = 0
        self.lead = self.before = self.near = ""
        self.headings: list[Heading] = []
        #: Whether a break has come since the last words, whether a proof opened there, and a display before.
        self.broken = self.proving = self.after_display = False

    def heading(self, heading: Heading) -> None:
        self.headings = [*(above for above in self.headings if above.level < heading.level), heading]
        self.section, self.broken, self.after_display = self.section + 1, True, False
        self.lead = self.before = self.near = ""

    def is_blank(self, text: str) -> bool:
        return not text.strip() or (self.after_display and bool(_NUMBER.fullmatch(text)))

    def start(self, goes_on: bool) -> None:
        """Blank lines around a display mostly end no paragraph."""
        if self.broken and not goes_on:
            self.paragraph, self.passage = self.paragraph + 1, self.passage + (not self.proving)
            self._new_sentence()
        self.broken = self.proving = self.after_display = False

    def _new_sentence(self) -> None:
        self.sentence, self.before, self.near = self.sentence + 1, "", ""

    def prose(self, text: str) -> None:
        if not self.lead and (number := _NUMBER.match(text)):
            text = text[number.end() :]
        *ended, last = _END.split(text)
        if ended:
            self._new_sentence()
        self.lead = f"{self.lead} {text}"[-_KEPT:]
        self.before, self.near = f"{self.before} {last}"[-_KEPT:], f"{self.near} {last}"[-_KEPT:]

    def around(self) -> Surroundings:
        counts = self.section, self.passage, self.paragraph, self.sentence
        titles = tuple(heading.title for heading in self.headings)
        return Surroundings(*counts, titles, self.lead, self.before, self.near)

    def formula(self, maths: Maths) -> None:
        self.after_display = maths.display
        self.near = "" if maths.display or "=" in maths.tex else self.near
        self.lead = "" if maths.display else f"{self.lead} #"
        if maths.display and maths.tex.rstrip(" \n}\\").endswith("."):
            self._new_sentence()


def surrounded(blocks: Sequence[Block]) -> Iterator[tuple[Maths, Surroundings]]:
    flat, place = list(_flat(blocks)), _Place()
    hints: tuple[Hint, ...] = ()
    for index, (block, row) in enumerate(flat):
        if isinstance(block, Hint):
            hints = (*hints, block)
        elif isinstance(block, Heading):
            place.heading(block)
        elif isinstance(block, Break):
            place.broken, place.proving = True, place.proving or block.opens == "proof"
        elif isinstance(block, Prose) and not place.is_blank(block.text):
            place.start(place.after_display and not row and bool(_GOES_ON.match(block.text)))
            place.prose(block.text)
        elif isinstance(block, Maths) and not (block.tex.strip() and place.is_blank(block.tex)):
            place.start(block.display)
            ahead = flat[index + 1][0] if index + 1 < len(flat) else None
            after = _END.split(ahead.text[:_KEPT])[0] if isinstance(ahead, Prose) else ""
            is_hinted = block.display or (
                bool(hints) and "=" in block.tex and not _display_is_next(flat, index)
            )
            yield block, replace(place.around(), after=after, hints=hints if is_hinted else (), row=row)
            hints = () if is_hinted else hints
            place.formula(block)


def _display_is_next(flat: Sequence[tuple[Block, str]], place: int) -> bool:
    """A hint is for the next display of its paragraph, and for an inline formula only if there is none."""
    for block, _ in flat[place + 1 : place + 40]:
        if isinstance(block, Break | Heading | Hint):
            return False
        if isinstance(block, Maths) and block.display:
            return True
    return False
