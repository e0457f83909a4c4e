"""A view as a list of sections, written once and shown both in a terminal and in Jupyter."""

from __future__ import annotations

import html
import math
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lawsmith.reports.views.output import html_table, printable, text_table, wrapped

MISSING = "-"


@dataclass(frozen=True)
class Section:
    """A title, a table and notes below it; any may be empty."""

    title: str = ""
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    notes: Sequence[str] = ()
    #: How many columns hold text, and are aligned to the left.
    left: int = 1


class Sectioned(ABC):
    """A result that shows as the same sections in a terminal and in Jupyter."""

    @abstractmethod
    def _sections(self) -> Iterable[Section]: ...

    def text(self) -> str:
        return as_text(self._sections())

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        return as_html(self._sections())


def as_text(sections: Iterable[Section]) -> str:
    def lines(section: Section) -> list[str]:
        table = text_table(section.header, section.rows, section.left) if section.rows else ""
        notes = (paragraph(printable(note), 2, 4) for note in section.notes)
        return [paragraph(printable(section.title), 0, 2), textwrap.indent(table, "  "), *notes]

    return "\n\n".join("\n".join(filter(None, lines(section))) for section in sections)


def as_html(sections: Iterable[Section]) -> str:
    parts = []
    for section in sections:
        if section.title:
            parts.append(f"<p><b>{html.escape(section.title)}</b></p>")
        if section.rows:
            parts.append(html_table(section.header, section.rows, section.left))
        parts += [f"<p>{html.escape(note)}</p>" for note in section.notes]
    # A dollar sign in a user's name would start mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def figure(value: float, form: str = ".5g") -> str:
    """A number, or a dash for one that has no meaning."""
    return MISSING if math.isnan(value) else format(value, form)


def paragraph(text: str, first: int, later: int) -> str:
    """Wrapped only at blanks, so that no number or name is cut."""
    return wrapped(text, first, later, break_long_words=False, break_on_hyphens=False)
