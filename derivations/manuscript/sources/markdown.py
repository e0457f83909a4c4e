"""Markdown, R Markdown and Quarto as tokens. What a line starts is settled here, the rest of it inline."""

from __future__ import annotations

import re

from lawsmith.derivations.manuscript.sources.front_matter import front_matter
from lawsmith.derivations.manuscript.sources.latex import children, hint_in
from lawsmith.derivations.manuscript.sources.lexemes import Lexeme, balanced
from lawsmith.derivations.manuscript.sources.markdown_inline import InlineMarkdown
from lawsmith.derivations.manuscript.sources.markdown_tables import MarkdownTables
from lawsmith.derivations.manuscript.sources.vocabulary import HEADINGS, kind_of

_QUOTE = re.compile(r"(?:[ \t]*+>)*+[ \t]*+")
_FENCE = re.compile(r"(`{3,}+|~{3,}+)([^`]*+)")
_HEADING = re.compile(r"(#{1,6}+)(?:[ \t]++|(?=[A-Z][a-z]))")
_UNDERLINE = re.compile(r"(?:={3,}+|-{3,}+)[ \t]*+")
_RULE = re.compile(r"(?:[-*_=][ \t]*+){3,}+")
_ITEM = re.compile(r"(?:[-*+]|\(?(?:\d{1,3}|[a-z#@]|[ivx]{1,4})[.)])[ \t]++")
_DIVISION = re.compile(r":{3,}+[ \t]*+\{?[ ]*+[.#]?([A-Za-z]*+)")
_STATEMENT = re.compile(r"[*_]{1,3}+([^\W\d_]++)(?=[ ]*+[\d.:(*_]|[ ][A-Z][.\d]| of | d[aeo]l? )")
_LABEL = re.compile(r"\{#([^{}\s]++)")
_SHORT_KINDS = {"prp": "theorem", "exr": "example"}
_COMMANDS = [command for command in HEADINGS if command != r"\part"]


class _MarkdownLines:
    def __init__(self, text: str, file: str) -> None:
        self.inline = InlineMarkdown(text, file)
        self.tables = MarkdownTables(self.inline)
        self.lines, self.starts = self.tables.lines, self.inline.line_starts
        self.matter = front_matter(text, file)
        self.after_blank, self.in_list = True, False

    def read(self, *, main: bool) -> list[Lexeme]:
        inline = self.inline
        if main:
            inline.tokens += self.matter.preamble
            inline.tokens += inline.at(0).call(r"\begin", "document")
        number = inline.at(self.matter.end).line if self.matter.end else 0
        while number < len(self.lines):
            number = self._line(number)
        return balanced(inline.tokens)

    def _line(self, number: int) -> int:
        """Read what starts on this line, counted from 0, and give the line after it."""
        inline, whole = self.inline, self.lines[number]
        line = _QUOTE.sub("", whole, count=1)
        start = self.starts[number] + len(whole) - len(line)
        after_blank, self.after_blank = self.after_blank, True
        if not line.strip():
            inline.add("par", " ", start)
        elif fence := _FENCE.fullmatch(line):
            return self._fenced(number, fence[1], fence[2].strip())
        elif heading := _HEADING.match(line):
            self._heading(len(heading[1]), start + heading.end(), line[heading.end() :])
        elif (after := self.tables.read(number)) is not None:
            return after
        elif division := _DIVISION.match(line):
            inline.add("break", _SHORT_KINDS.get(division[1]) or kind_of(division[1]), start)
        elif _RULE.fullmatch(line):
            inline.add("par", " ", start)
        elif line.startswith("%"):
            if (hint := hint_in(line)) is not None:
                inline.add("hint", hint, start)
        elif (
            after_blank and number + 1 < len(self.lines) and self._is_underlined(line, self.lines[number + 1])
        ):
            self._heading(1 + self.lines[number + 1].startswith("-"), start, line)
            return number + 2
        elif after_blank and not self.in_list and self._is_code(whole):
            stop = number + 1
            while stop < len(self.lines) and self._is_code(self.lines[stop]):
                stop += 1
            inline.add("listing", "\n".join(self.lines[number:stop]), start)
            return stop
        else:
            return self._paragraph_line(line, start, after_blank, indented=whole[0].isspace())
        return number + 1

    @staticmethod
    def _is_underlined(line: str, below: str) -> bool:
        return bool(_UNDERLINE.fullmatch(below)) and not line.startswith(("$$", "\\", "<"))

    @staticmethod
    def _is_code(line: str) -> bool:
        # Authors indent formulas too.
        return line.startswith(("    ", "\t")) and bool(line.strip()) and not re.search(r"[$\\]|<!--", line)

    def _paragraph_line(self, line: str, start: int, after_blank: bool, *, indented: bool) -> int:
        inline, self.after_blank = self.inline, False
        if item := _ITEM.match(line):
            inline.add("par", " ", start)
            self.in_list, start, line = True, start + item.end(), line[item.end() :]
        elif after_blank and not indented:
            self.in_list = False
        if (statement := _STATEMENT.match(line)) and (kind := kind_of(statement[1])):
            inline.add("break", kind, start)
        end = inline.read(start, len(inline.text))
        inline.add("space", " ", end)
        return inline.at(end).line

    def _heading(self, level: int, start: int, title: str) -> None:
        inline, at = self.inline, self.inline.at(start)
        self.in_list = False
        inline.tokens += at.call(_COMMANDS[min(level - self.matter.has_chapters, len(_COMMANDS) - 1)])
        attributes = title[title.rfind("{") :] if title.rstrip().endswith("}") else ""
        unnumbered = attributes.startswith("{-") or ".unnumbered" in attributes
        if unnumbered or not self.matter.numbers_sections:
            inline.add("text", "*", start)
        if unnumbered:
            title = title.removesuffix(attributes)
        inline.add("{", "{", start)
        inline.read(start, start + len(title.rstrip("# \t")))
        inline.add("}", "}", start)
        if label := _LABEL.match(attributes):
            inline.tokens += at.call(r"\label", label[1])

    def _fenced(self, number: int, fence: str, info: str) -> int:
        inline, lines, stop = self.inline, self.lines, number + 1
        while stop < len(lines) and not lines[stop].lstrip(" \t>").startswith(fence):
            stop += 1
        opening = self.starts[number]
        first, last = (self.starts[n] if n < len(lines) else len(inline.text) for n in (number + 1, stop))
        language = re.split(r"[\s,}]", info.lstrip("{ ."), maxsplit=1)[0]
        if language == "math":
            inline.add("fixed", r"\[", opening)
            inline.raw(first, last)
            inline.add("fixed", r"\]", last)
        elif language in ("=latex", "=tex"):
            inline.raw(first, last)
        elif info.startswith("{") and kind_of(language):
            # Bookdown's theorems are chunks that hold text.
            inline.add("break", kind_of(language), opening)
            while first < last:
                first = inline.read(first, last) + 1
                inline.add("space", " ", first)
            inline.add("par", " ", last)
        else:
            inline.add("listing", inline.text[first:last].rstrip(), opening)
            options = [info, *(line for line in lines[number + 1 : stop] if line.startswith("#|"))]
            inline.tokens += children(" ".join(options), inline.at(opening))
        # A chunk that is not closed ends where the next one starts.
        reopens = stop < len(lines) and lines[stop].lstrip(" \t>`").startswith("{")
        return stop + (not reopens)


def markdown_tokens(text: str, file: str, *, main: bool) -> list[Lexeme]:
    return _MarkdownLines(text, file).read(main=main)
