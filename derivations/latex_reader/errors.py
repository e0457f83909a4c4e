"""Refusals, which always have a place."""

from __future__ import annotations

from lawsmith.common.errors import InputError

#: Characters shown of the fault and on each side of it, so that the excerpt fits a line.
_CONTEXT = 24


class Unreadable(InputError):
    """A formula has no meaning, or more than one. `start` and `end` are offsets into `text`."""

    def __init__(self, cause: str, start: int, end: int, text: str = "", what: str = "the formula") -> None:
        super().__init__(cause, start, end)
        self.cause, self.start, self.end, self.text, self.what = cause, start, end, text, what

    def __str__(self) -> str:
        return f"cannot read {self.what} at {self._place()}: {self.cause}{self._excerpt()}"

    def _place(self) -> str:
        before = self.text[: self.start].split("\n")
        if "\n" in self.text.strip():
            return f"line {len(before)}, column {len(before[-1]) + 1}"
        return f"column {self.start + 1}"

    def _excerpt(self) -> str:
        if not self.text.strip():
            return ""
        start, end = self.start, min(self.end, self.start + _CONTEXT)
        first, last = max(start - _CONTEXT, 0), end + _CONTEXT
        marked = f"{self.text[first:start]} >>>{self.text[start:end]}<<< {self.text[end:last]}"
        shown = "".join(letter if letter.isprintable() else " " for letter in " ".join(marked.split()))
        return f": {'...' if first > 0 else ''}{shown}{'...' if last < len(self.text) else ''}"


class Ambiguous(Unreadable):
    """Careful readers could differ on what is meant."""


class TooLarge(Unreadable):
    """A formula is beyond one of the stated limits."""


class UnknownSymbol(Unreadable):
    """A symbol is neither declared, bound nor defined."""

    #: Its spelling with and without its power, and the part before any subscript or mark.
    spelt = ""
    key = ""
    stem = ""
