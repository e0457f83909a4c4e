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


def surrounded(blocks: Sequence[Block]) -> Iterator[tuple[Maths, Surroundings]]:
    flat = list(_flat(blocks))
    section = passage = paragraph = sentence = 0
    headings: list[Heading] = []
    hints: list[Hint] = []
    lead = before = near = ""
    broken = proving = after_display = False
    for place, (block, row) in enumerate(flat):
        if isinstance(block, Hint):
            hints.append(block)
        elif isinstance(block, Heading):
            headings = [*(above for above in headings if above.level < block.level), block]
            section, broken, after_display = section + 1, True, False
            lead = before = near = ""
        elif isinstance(block, Break):
            broken, proving = True, proving or block.opens == "proof"
        elif isinstance(block, Prose | Maths):
            if isinstance(block, Prose) and (not block.text.strip() or after_display and _NUMBER.fullmatch(block.text)):
                continue
            if isinstance(block, Maths) and _NUMBER.fullmatch(block.tex) and after_display:
                continue
            # Blank lines around a display mostly end no paragraph.
            if isinstance(block, Prose):
                goes_on = after_display and not row and bool(_GOES_ON.match(block.text))
            else:
                goes_on = block.display
            if broken and not goes_on:
                paragraph, sentence, passage = paragraph + 1, sentence + 1, passage + (not proving)
                before = near = ""
            broken = proving = False
            after_display = isinstance(block, Maths) and block.display
            if isinstance(block, Prose):
                text = block.text if lead else _NUMBER.sub("", block.text, 1) if _NUMBER.match(block.text) else block.text
                *ended, last = _END.split(text)
                lead = f"{lead} {text}"[-_KEPT:]
                if ended:
                    sentence, before, near = sentence + 1, "", ""
                before, near = f"{before} {last}"[-_KEPT:], f"{near} {last}"[-_KEPT:]
                continue
            ahead = flat[place + 1][0] if place + 1 < len(flat) else None
            after = _END.split(ahead.text[:_KEPT])[0] if isinstance(ahead, Prose) else ""
            titles = tuple(heading.title for heading in headings)
            own = tuple(hints) if block.display or "=" in block.tex and not _display_is_next(flat, place) else ()
            yield block, Surroundings(section, passage, paragraph, sentence, titles, lead, before, near, after, own, row)
            hints = [] if own else hints
            near = "" if block.display or "=" in block.tex else near
            lead = "" if block.display else f"{lead} #"
            if block.display and block.tex.rstrip(" \n}\\").endswith("."):
                sentence, before = sentence + 1, ""


def _display_is_next(flat: Sequence[tuple[Block, str]], place: int) -> bool:
    """A hint is for the next display of its paragraph, and for an inline formula only if there is none."""
    for block, _ in flat[place + 1 : place + 40]:
        if isinstance(block, Break | Heading | Hint):
            return False
        if isinstance(block, Maths) and block.display:
            return True
    return False
