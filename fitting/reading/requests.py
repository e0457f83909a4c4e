"""What the user asked of a source, and what the reader has to say about it."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from lawsmith.common.errors import DataError
from lawsmith.common.messages import ADVICE, Argument, Message, joined

Choice = str | int | ArrayLike | None
"""A column's name, its number counting from 1, or its values."""

ROLES = ("x", "event", "lower", "upper", "entry", "count", "removed", "truncated at")

#: A file is read whole, and each cell becomes a string, so these bound the memory.
MOST_BYTES = 256 * 2**20
MOST_CELLS = 25_000_000
#: To stay readable, a message quotes this many characters of a cell, and lists this many rows or columns.
_QUOTED, _ROWS_LISTED, COLUMNS_LISTED = 40, 8, 20


def folded(text: str) -> str:
    """Text without the differences of case, width and spacing that a reader would not notice."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def bare(name: str) -> str:
    """A column's name without its unit: `X (hours)` is `x`."""
    return re.sub(r"(?<=\S) ?[(\[][^()\[\]]*[)\]]$", "", folded(name))


def shown(cell: object) -> str:
    text = str(cell).strip()
    return repr(text if len(text) <= _QUOTED else text[: _QUOTED - 3] + "...")


def as_typed(argument: object) -> str:
    """An option's value as it would be typed, in quotes that every shell takes."""
    text = str(argument)
    return text if re.fullmatch(r"[\w.]+", text) else f'"{text}"'


def some(items: Sequence[Argument], most: int = _ROWS_LISTED) -> str:
    first = joined(items[:most], ", ")
    return Message("{first} and {rest} more", first=first, rest=len(items) - most) if items[most:] else first


@dataclass(frozen=True, eq=False)
class DataRequest:
    source: str
    chosen: Mapping[str, Choice]
    covariates: tuple[str, ...]
    decimal: str | None
    drop_missing: bool
    #: Whether every time was seen, whatever the other columns suggest.
    uncensored: bool = False
    #: Columns that are known to play no part.
    ignored: tuple[str | int, ...] = ()
    #: The covariates that a formula takes as levels, even where they are numbers.
    factors: tuple[str, ...] = ()
    #: Whether the values are counts.
    whole: bool = False
    notes: list[str] = field(default_factory=list)
    #: The text that was passed over, by row, since it may be the legend of a mark.
    skipped: list[tuple[int, str]] = field(default_factory=list)

    @cached_property
    def expected(self) -> frozenset[str]:
        """Names whose presence marks a row as the header."""
        return self.named | frozenset(ROLES)

    @cached_property
    def named(self) -> frozenset[str]:
        """The columns that were asked for by name."""
        asked = [
            c for c in (*self.chosen.values(), *self.ignored) if isinstance(c, str) and not c.isdecimal()
        ]
        return frozenset(map(bare, (*asked, *(re.split("!?=", name)[0] for name in asked), *self.covariates)))

    @property
    def pooled(self) -> bool:
        """Whether every number in the file is an observation."""
        choice = self.chosen.get("x")
        return isinstance(choice, str) and choice == "all"

    @property
    def by_position(self) -> bool:
        choices = (c for c in self.chosen.values() if isinstance(c, str | int))
        return any(re.fullmatch(r"\d+(!?=.*)?", str(choice)) for choice in choices)

    def note(self, template: str, advice: str = "", **arguments: Any) -> None:
        """`advice` is a last clause that names a flag, with its separator."""
        self.notes.append(Message(template + "{advice}", advice=Message(advice, ADVICE), **arguments))

    def skip(self, row: int, text: str) -> None:
        """Say that some text is not data, and name any number in it that the quotation cuts off."""
        self.skipped.append((row, text))
        numbers = list(re.finditer(r"\d+(?:[.,]\d+)*", text.strip()))
        cut = len(text.strip()) > _QUOTED and numbers and numbers[-1].end() > _QUOTED - 3
        more = Message(", with {numbers}", numbers=some([found[0] for found in numbers])) if cut else ""
        self.note("row {row} is not data and was skipped: {text}{more}", row=row, text=shown(text), more=more)

    def error(self, cause: str, row: int | None = None) -> DataError:
        spot = "" if row is None else f"row {row}" if self.source else f"observation {row}"
        place = ", ".join(filter(None, (self.source, spot)))
        return DataError(f"{place}: {cause}" if place else cause)

    def limit_cells(self, count: int) -> None:
        if count > MOST_CELLS:
            raise self.error(
                f"there are more than {MOST_CELLS:,} cells, the limit; keep only the columns in use"
            )
