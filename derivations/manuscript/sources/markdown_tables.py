"""Markdown's pipe tables and simple tables, as the tokens of a LaTeX table."""

from __future__ import annotations

import re
from bisect import bisect_left
from itertools import pairwise

from lawsmith.derivations.manuscript.sources.markdown_inline import InlineMarkdown

_PIPE_RULE = re.compile(r"(?=[^|]*+\|)(?=[^-=]*+[-=])[-=:|+ \t]++")
_GRID_RULE = re.compile(r"[ \t]*+\+[-=:+]++[ \t]*+")
_SIMPLE_RULE = re.compile(r"[ ]*+-{2,}+(?:[ ]++-{2,}+)++[ ]*+")
_FULL_RULE = re.compile(r"[ ]*+-{3,}+[ ]*+")
_BARS = re.compile(r"\\.|\|")
_BARS_OUTSIDE_MATHS = re.compile(r"\\.|`[^`]*+`|\$(?!\s)[^$]*+(?<!\s)\$|\|")
_GAP = re.compile(r"\S++(?: \S++)*+")
_CAPTION = re.compile(r"[ ]*+(?:[Tt]able)?:(?!:)[ ]*+(?:\(\\?#(tab:[^()\s]++)\))?")
_LABEL = re.compile(r"\{#(tbl[-:][^{}\s]++)")

_Stretch = tuple[int, int]


class MarkdownTables:
    """Lines are counted from 0 here."""

    def __init__(self, inline: InlineMarkdown) -> None:
        self.inline = inline
        self.lines = inline.text.split("\n")

    def _line(self, number: int) -> str:
        return self.lines[number] if number < len(self.lines) else ""

    def _starts(self, number: int) -> bool:
        line, below = self._line(number), self._line(number + 1)
        if _GRID_RULE.fullmatch(line):
            return "|" in below
        if "|" in line and _PIPE_RULE.fullmatch(below):
            return True
        if _FULL_RULE.fullmatch(line):
            return bool(below.strip() and _SIMPLE_RULE.fullmatch(self._line(number + 2)))
        if _SIMPLE_RULE.fullmatch(line):
            return bool(below.strip())
        return bool(line.strip() and _SIMPLE_RULE.fullmatch(below))

    def read(self, number: int) -> int | None:
        """If a table or its caption starts on this line, read both, and give the line after them."""
        caption = None
        if _CAPTION.match(self._line(number)) and not self._line(number + 1).strip():
            caption, number = number, number + 2
        if not self._starts(number):
            return None
        inline, start = self.inline, self.inline.line_starts[number]
        has_bars = "|" in self._line(number + 1)
        rows, after = self._pipe_rows(number) if has_bars else self._simple_rows(number)
        below = after + (not self._line(after).strip())
        if caption is None and _CAPTION.match(self._line(below)):
            caption, after = below, below + 1
        inline.add("begin", "table", start)
        inline.add("begin", "tabular", start)
        inline.tokens += inline.at(start).braced([])
        for row in rows:
            for place, (first, last) in enumerate(row):
                if place:
                    inline.add("&", "&", first)
                inline.read(first, last)
            inline.tokens += inline.at(row[0][0]).call("\\\\", "")
        end = inline.line_starts[after - 1]
        inline.add("end", "tabular", end)
        if caption is not None:
            self._caption(caption)
        inline.add("end", "table", end)
        return after

    def _caption(self, number: int) -> None:
        inline, line, start = self.inline, self.lines[number], self.inline.line_starts[number]
        if match := _CAPTION.match(line):
            inline.add("fixed", r"\caption", start)
            inline.add("{", "{", start)
            inline.read(start + match.end(), start + len(line))
            inline.add("}", "}", start)
            if label := match[1] or ((found := _LABEL.search(line)) and found[1]):
                inline.tokens += inline.at(start).call(r"\label", label)

    def _pipe_rows(self, first: int) -> tuple[list[list[_Stretch]], int]:
        rows: list[list[_Stretch]] = []
        number = first
        while "|" in (line := self._line(number)) or _GRID_RULE.fullmatch(line):
            if not (_GRID_RULE.fullmatch(line) or (number == first + 1 and _PIPE_RULE.fullmatch(line))):
                cells = self._between_bars(number, _BARS_OUTSIDE_MATHS)
                plain = self._between_bars(number, _BARS)
                rows.append(plain if rows and len(plain) == len(rows[0]) else cells)
            number += 1
        return [row for row in rows if row], max(number, first + 1)

    def _between_bars(self, number: int, bars: re.Pattern[str]) -> list[_Stretch]:
        line, start = self.lines[number], self.inline.line_starts[number]
        places = [match.start() for match in bars.finditer(line) if match[0] == "|"]
        if not places or line[: places[0]].strip():
            places.insert(0, -1)
        if line[places[-1] + 1 :].strip():
            places.append(len(line))
        return [(start + left + 1, start + right) for left, right in pairwise(places)]

    def _simple_rows(self, first: int) -> tuple[list[list[_Stretch]], int]:
        # Under a rule of the full width, blank lines part the rows, and another such rule ends them.
        spaced = bool(_FULL_RULE.fullmatch(self.lines[first]))
        rule = next(line for line in self.lines[first : first + 3] if _SIMPLE_RULE.fullmatch(line))
        columns = [0, *(match.start() for match in re.finditer("-++", rule))]
        del columns[1]
        rows, number = [], first + spaced
        while (line := self._line(number)).strip() or (spaced and "  " in self._line(number + 1)):
            number += 1
            if _FULL_RULE.fullmatch(line):
                break
            if line.strip() and not _SIMPLE_RULE.fullmatch(line):
                cells = [match.span() for match in _GAP.finditer(line)]
                if len(cells) != len(columns):
                    cells = list(pairwise([*columns[: bisect_left(columns, len(line))], len(line)]))
                start = self.inline.line_starts[number - 1]
                rows.append([(start + left, start + right) for left, right in cells])
        return rows, number
