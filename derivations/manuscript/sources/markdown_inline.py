"""Markdown within a paragraph or a cell, as tokens: its maths, code, comments, links and raw LaTeX."""

from __future__ import annotations

import html
import re
from bisect import bisect_left, bisect_right

from lawsmith.derivations.manuscript.sources import macros, vocabulary
from lawsmith.derivations.manuscript.sources.files import printable
from lawsmith.derivations.manuscript.sources.latex import hint_in, latex_tokens
from lawsmith.derivations.manuscript.sources.lexemes import Lexeme, LexemeKind

_TAGS = "a|b|i|u|p|em|strong|br|hr|div|span|center|sub|sup|img|font|small|details|summary|t[dhr]|table|li|ul"
#: It has one of these signs, unlike the `(x)` of `[a](x)` in a formula typed as text.
_ADDRESS = r"[^()\s/\#.]*+[/\#.][^()\s]*+"
_INLINE = re.compile(
    rf"""
    (?P<word>[^\W_]++(?:[_@][^\W_]++)*+)
  | (?P<space>[^\S\n]++|\\(?=\n|\Z))
  | (?P<comment><!--)
  | (?P<ticks>`++)
  | (?P<maths>\$\$?|\\\\?[(\[](?![\d.]++(?:pt|mm|cm|em|ex)\]))
  | \\begin\{{(?P<environment>[A-Za-z*]++)\}}
  | \\?@ref\((?P<bookdown>[^()\s]++)\)
  | (?:\[-?)?@(?P<quarto>(?:eq|tbl|fig|sec|thm|lem|prp|cor|def)[-:][\w-]*\w)\]?
  | (?P<command>\\(?:[A-Za-z]++|[\\,;]))
  | \\(?P<escaped>.)
  | \{{\{{<\s*+include\s++(?P<include>[^<>\n]++)>\}}\}}
  | (?P<unseen>
        \[-?@[^\[\]\n]*+\] | @\w[\w:-]*+ | \[\^[^\[\]\s]++\]:? | </?(?:{_TAGS})(?:[ ][^<>\n$]*+)?/?>
      | !\[[^\[\]\n]*+\]\([^()\n]*+\) | \{{[\#.][A-Za-z][^{{}}\n]*+\}} | <https?:[^<>\s]*+>
      | \[(?=[^\[\]\n]*+\]\({_ADDRESS}\)) | \]\({_ADDRESS}\)
    )
  | (?P<emphasis>\*++|_++)
  | (?P<entity>&\#?\w{{1,10}};)
  | (?P<sign>.)
    """,
    re.VERBOSE,
)
_SIGNS: dict[str, LexemeKind] = {"{": "{", "}": "}", "[": "[", "]": "]"}
_CLOSING = {"$$": "$$", r"\[": r"\]", r"\(": r"\)", r"\\[": r"\\]", r"\\(": r"\\)"}
_PARAGRAPH_END = r"\n[ \t>]*+(?:\n|```)"
_IN_DOLLARS = re.compile(r"\\.|`[^`\n]*+`|[{}$]")
_IN_DEFINITION = re.compile(r"\\.|[{}\n$]")
_COMPUTED = re.compile(r"`(?:r|\{r\}|\{python\})[ \t][^`\n]*+`")
_BOOKDOWN_LABEL = re.compile(r"\(\\?#(eq:[^()\s]++)\)")
_QUARTO_LABEL = re.compile(r"\s{0,4}\{#(eq[-:][^{}\s]++)[^{}\n]*+\}")
_SENTENCE_AFTER_BLANK = re.compile(r"\n[ \t]*+\n[ \t]*+(?:#++ |```|(?:[^\W\d_]++,? ){3})")
_LOOKS_LIKE_MATHS = re.compile(r"[\\^_=<>]|\A\s*+[A-Za-z](?:\([^()]*+\))?\s*+\Z")
_RAW = vocabulary.DISPLAYS | vocabulary.TABULARS.keys() | vocabulary.UNREAD | {"verbatim", "comment"}
_DEFINITIONS = macros.DEFINING | macros.COPYING | macros.ENVIRONMENT_DEFINING
#: Their arguments are names, in which `_` and `*` are no emphasis.
_NAMING = vocabulary.REFERENCES | vocabulary.INPUTS | {r"\label", r"\end"}
_NAME = re.compile(r"\{[^{}\n]*+\}")
#: Dollar signs within the braces of one formula, as in `\text{if $x$}`.
_MOST_INNER_DOLLARS = 8
_MOST_TICKS = 8


class InlineMarkdown:
    def __init__(self, text: str, file: str) -> None:
        self.text, self.file = text, file
        self.tokens: list[Lexeme] = []
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", text))]
        self._found: dict[str, list[int]] = {}

    def at(self, position: int) -> Lexeme:
        return Lexeme("space", " ", self.file, bisect_right(self.line_starts, position))

    def add(self, kind: LexemeKind, text: str, position: int) -> None:
        self.tokens.append(Lexeme(kind, text, self.file, bisect_right(self.line_starts, position)))

    def find(self, pattern: str, start: int) -> int:
        """The next match, or the end of the text. The text is searched once for each pattern."""
        if pattern not in self._found:
            self._found[pattern] = [match.start() for match in re.finditer(f"(?={pattern})", self.text)]
        places = self._found[pattern]
        index = bisect_left(places, start)
        return places[index] if index < len(places) else len(self.text)

    def read(self, position: int, limit: int) -> int:
        """Read to the end of a line, which is a later one if a formula runs on. Never pass `limit`."""
        while match := _INLINE.match(self.text, position, limit):
            position = self._read_one(match, limit)
        return position

    def _read_one(self, match: re.Match[str], limit: int) -> int:
        kind, (start, end) = match.lastgroup or "", match.span()
        found = match[kind]
        if kind in ("word", "escaped"):
            self.add("text", found, start)
        elif kind == "space":
            self.add("space", " ", start)
        elif kind == "sign":
            self.add(_SIGNS.get(found, "text"), found, start)
        elif kind == "entity":
            self.add("text", printable(html.unescape(found)), start)
        elif kind == "emphasis":
            before, after = self.text[max(start - 1, 0) : start], self.text[end : end + 1]
            if found == "*" and (before + after == "  " or (before.isdigit() and after.isdigit())):
                self.add("text", found, start)
        elif kind in ("bookdown", "quarto"):
            self.tokens += self.at(start).call(r"\ref" if kind == "bookdown" else r"\cref", found)
        elif kind == "include":
            self.tokens += self.at(start).call(r"\input", found.strip())
        elif kind == "comment":
            stop = min(self.find("-->", end), limit)
            if stop == limit:
                stop = min(self.find(_PARAGRAPH_END, end), limit)
            if (hint := hint_in(self.text[end:stop].strip("-"))) is not None:
                self.add("hint", hint, start)
            return stop + 3 * self.text.startswith("-->", stop, limit)
        elif kind == "ticks":
            return self._code(found, end, limit)
        elif kind == "maths":
            return self._dollar(start, limit) if found == "$" else self._delimited(found, start, limit)
        elif kind == "environment":
            return self._environment(found, start, end, limit)
        elif kind == "command":
            return self._command(found, start, end, limit)
        return end

    def _paragraph_end(self, start: int, limit: int) -> int:
        return min(self.find(_PARAGRAPH_END, start), limit)

    def _code(self, ticks: str, start: int, limit: int) -> int:
        stop = self.find(f"(?<!`){ticks}(?!`)", start) if len(ticks) <= _MOST_TICKS else limit
        if stop >= self._paragraph_end(start, limit):
            return start
        code = self.text[start:stop]
        if not code.startswith(("r ", "r\n", "{r}", "{python}")):
            self.add("text", code, start)
        return stop + len(ticks)

    def raw(self, start: int, stop: int, *, comments: bool = True) -> None:
        """Read a stretch as LaTeX."""
        text, line = self.text[start:stop], self.at(start).line
        if self.text.startswith(">", self.line_starts[line - 1]):
            text = re.sub(r"\n(?:> ?)++", "\n", text)
        text = _COMPUTED.sub(r"\\Sexpr{}", text)
        if not comments:
            text = re.sub(r"(?<!\\)%", r"\\%", text)
        self.tokens += latex_tokens(_BOOKDOWN_LABEL.sub(r"\\label{\1}", text), self.file, line)

    def _dollar(self, start: int, limit: int) -> int:
        stop = self._closing_dollar(start + 1, self._paragraph_end(start, limit))
        if stop is None or not self._is_maths(self.text[start + 1 : stop], self.text[stop + 1 : stop + 2]):
            self.add("text", "$", start)
            return start + 1
        self.add("fixed", r"\(", start)
        self.raw(start + 1, stop, comments=False)
        self.add("fixed", r"\)", stop)
        return stop + 1

    def _closing_dollar(self, start: int, limit: int) -> int | None:
        depth, inner = 0, list[int]()
        for match in _IN_DOLLARS.finditer(self.text, start, limit):
            depth += (match[0] == "{") - (match[0] == "}")
            if match[0] == "$":
                if depth <= 0 and len(inner) % 2 == 0:
                    return match.start()
                inner.append(match.start())
                if len(inner) > _MOST_INNER_DOLLARS:
                    break
        return inner[0] if inner else None

    @staticmethod
    def _is_maths(inner: str, after: str) -> bool:
        """Pandoc's rule, which leaves prices alone; or else signs that only a formula has."""
        if not inner.strip():
            return False
        if inner == inner.strip() and not after.isdigit():
            return True
        is_price = inner.lstrip()[0].isdigit() and (after.isalnum() or after == "\\") and "\\" not in inner
        return not is_price and bool(_LOOKS_LIKE_MATHS.search(inner))

    def _delimited(self, opening: str, start: int, limit: int) -> int:
        inner, closing, display = start + len(opening), _CLOSING[opening], not opening.endswith("(")
        stop, paragraph = self.find(re.escape(closing), inner), self._paragraph_end(inner, limit)
        # The `\\[4pt]` at the end of a row opens nothing.
        following = self.find(rf"(?<!\\){re.escape(opening)}(?![\d.]++[a-z]{{2}}\])", inner)
        closed = stop + len(closing) <= limit and (opening == "$$" or stop <= following)
        if closed and stop > paragraph:
            closed = display and not _SENTENCE_AFTER_BLANK.search(self.text, inner, stop)
        # In Markdown these are also how a plain bracket is escaped, as in a citation.
        if opening != "$$" and (
            not closed or (display and re.fullmatch(r"[\d, -]*+", self.text[inner:stop]))
        ):
            self.add("text", opening[-1], start)
            return inner
        self.add("fixed", r"\[" if display else r"\(", start)
        if not closed:
            self.raw(inner, paragraph)
            self.add("par", " ", paragraph)
            return paragraph
        self.raw(inner, stop, comments=display)
        end = stop + len(closing)
        if label := _QUARTO_LABEL.match(self.text, end, limit):
            self.tokens += self.at(stop).call(vocabulary.NUMBERED) + self.at(stop).call(r"\label", label[1])
            end = label.end()
        self.add("fixed", r"\]" if display else r"\)", stop)
        return end

    def _environment(self, name: str, start: int, end: int, limit: int) -> int:
        if name in _RAW:
            closing = rf"\end{{{name}}}"
            end = self.find(re.escape(closing), end) + len(closing)
            if name in vocabulary.TABULARS and end <= limit:
                end = self._outer_end(name, start, limit)
            if end > limit:
                end = self._paragraph_end(start, limit)
        self.raw(start, end)
        return end

    def _outer_end(self, name: str, start: int, limit: int) -> int:
        """A cell may hold a tabular of its own."""
        depth = 0
        for match in re.compile(rf"\\(begin|end)\{{{re.escape(name)}\}}").finditer(self.text, start, limit):
            depth += 1 if match[1] == "begin" else -1
            if not depth:
                return match.end()
        return limit

    def _command(self, name: str, start: int, end: int, limit: int) -> int:
        if name in _DEFINITIONS:
            end = self.definition_end(end, limit)
        elif name in _NAMING and (argument := _NAME.match(self.text, end, limit)):
            end = argument.end()
        else:
            self.add("command", name, start)
            return end
        self.raw(start, end)
        return end

    def definition_end(self, start: int, limit: int) -> int:
        """A definition ends with the first line on which its braces are closed."""
        depth, limit = 0, self._paragraph_end(start, limit)
        for match in _IN_DEFINITION.finditer(self.text, start, limit):
            depth += (match[0] == "{") - (match[0] == "}")
            if depth <= 0 and match[0] in "\n$" and not self.text.startswith("\n{", match.start()):
                return match.start()
        return limit
