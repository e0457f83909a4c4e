"""Where a formula ends, and its text with the lines and numbers of its rows."""

from __future__ import annotations

import re
from collections.abc import Callable

from lawsmith.derivations.manuscript.blocks import Block, Hint, Maths
from lawsmith.derivations.manuscript.sources import vocabulary
from lawsmith.derivations.manuscript.sources.counters import TexCounters
from lawsmith.derivations.manuscript.sources.lexemes import Lexeme
from lawsmith.derivations.manuscript.sources.prose import as_title
from lawsmith.derivations.manuscript.sources.spans import TokenSpan
from lawsmith.derivations.manuscript.sources.vocabulary import DISPLAYS, NUMBERED, ROW_DISPLAYS, commands

_UNNUMBERED = commands("nonumber notag IEEEnonumber")
_INTERTEXT = commands("intertext shortintertext")
_LOOKS = {
    **dict.fromkeys(commands("color textcolor"), "om"),
    **dict.fromkeys(commands("displaybreak allowdisplaybreaks"), "o"),
    **dict.fromkeys(commands("qedhere allowbreak nobreak"), ""),
    **dict.fromkeys(commands("vspace index footnote"), "m"),
    r"\setlength": "mm",
}
_LENGTH = re.compile(r"-?[\d.,]*+\s*+(?:pt|mm|cm|em|ex|in|bp|\\[a-z]*(?:skip|jot|amount))")
_COUNTED_COLUMNS = ("alignat", "xalignat", "IEEEeqnarray")
_LONGEST_TAG = 200


def find_end(span: TokenSpan, opening: Lexeme, *, display: bool) -> tuple[int, int]:
    """Where the formula stops, and where the text goes on. The two are equal if nothing closes it."""
    tokens, index, blank = span.tokens, span.index, None
    closing = {"$": "$", r"\(": r"\)", r"\[": r"\]"}.get(opening.text, "")
    while index < span.stop:
        token = tokens[index]
        kind = token.kind
        if kind == "{":
            index = span.partner(index) or index
        elif kind == "$" and closing == "$":
            if not display:
                return index, index + 1
            if index + 1 < span.stop and tokens[index + 1].kind == "$":
                return index, index + 2
            if blank:
                break
        elif kind == "command":
            if token.text == closing:
                return index, index + 1
            if token.text in (opening.text, r"\[") or token.text in vocabulary.HEADINGS:
                break
        elif kind == "end" and not closing and (token.text == opening.text or token.text in DISPLAYS):
            return index, index + 1
        elif kind == "begin" and (token.text == opening.text or token.text in DISPLAYS):
            # Markdown allows a display within a display.
            if not (closing and display) or (blank and closing == "$"):
                break
        elif kind == "par":
            blank = blank or index
            if not display:
                break
        elif kind == "}":
            break
        index += 1
    return blank or index, blank or index


class FormulaWriter:
    """Makes the blocks of one formula: its hints, and itself, in several parts if text interrupts it."""

    def __init__(
        self,
        opening: Lexeme,
        display: bool,
        counters: TexCounters,
        inline: Callable[[TokenSpan], list[Block]],
    ) -> None:
        self.opening, self.display, self.counters = opening, display, counters
        self.inline = inline
        self.name = opening.text if opening.kind == "begin" else ""
        self.automatic = self.name in DISPLAYS and not self.name.endswith("*") and self.name != "displaymath"
        self.hints: list[Block] = []
        self.blocks: list[Block] = []
        self.labels: list[str] = []
        self.numbered, self.tag = self.automatic, ""
        self._start_part()

    def _start_part(self) -> None:
        self.pieces: list[str] = []
        self.length = 0
        self.lines: list[tuple[int, int]] = []
        self.numbers: list[tuple[int, str]] = []

    def _write(self, text: str, token: Lexeme) -> None:
        last = self.pieces[-1] if self.pieces else " "
        if not text or (text == " " and last == " "):
            return
        if last[0] == "\\" and last[-1].isalpha() and text[0].isalpha():
            self._write(" ", token)
        if (
            text != " "
            and token.file == self.opening.file
            and (not self.lines or self.lines[-1][1] != token.line)
        ):
            self.lines.append((self.length, token.line))
        self.pieces.append(text)
        self.length += len(text)

    def _end_row(self) -> None:
        number = self.tag or (self.counters.step("equation") if self.numbered else "")
        if number:
            self.numbers.append((self.length, number))
            self.counters.labels.update(dict.fromkeys(self.labels, ("equation", number)))
            self.labels.clear()
        self.numbered, self.tag = self.automatic, ""

    def _end_part(self, last: Lexeme) -> None:
        if self.pieces[-1:] == [" "]:
            self.pieces.pop()
        if tex := "".join(self.pieces):
            numbers: dict[int, str] = {}
            for end, number in self.numbers:
                numbers.setdefault(min(end, len(tex)), number)
            end = max(last.line if last.file == self.opening.file else 0, self.opening.line)
            self.blocks.append(
                Maths(tex, self.opening.at, end, self.display, tuple(self.lines), tuple(numbers.items()))
            )
        self._start_part()

    def write(self, span: TokenSpan, last: Lexeme) -> list[Block]:
        outer = self.counters.current
        has_rows = self._read_arguments(span)
        unwrapped: set[int] = set()
        # For each open brace or environment, whether `\\` within it ends a row that may have a number.
        levels = [has_rows]
        while span:
            token = span.pop()
            kind = token.kind
            if kind == "command":
                self._command(token, span, levels[-1], unwrapped)
            elif kind == "begin" or kind == "end":
                if token.text.rstrip("*") in ("equation", "displaymath"):
                    self.numbered |= token.text == "equation" and kind == "begin"
                    continue
                self._write(rf"\{kind}{{{token.text}}}", token)
                if kind == "begin":
                    levels.append(token.text in ROW_DISPLAYS)
                elif len(levels) > 1:
                    levels.pop()
            elif kind == "hint":
                self.hints.append(Hint(token.text, token.at))
            elif kind == "code":
                # Leaving a computed value out would make another formula of it.
                self._write("?", token)
            elif kind not in ("listing", "format", "break") and span.index - 1 not in unwrapped:
                self._write(token.text, token)
                if kind == "{":
                    levels.append(False)
                elif kind == "}" and len(levels) > 1:
                    levels.pop()
        self._end_row()
        self._end_part(last)
        self.counters.labels.update(dict.fromkeys(self.labels, self.counters.current))
        self.counters.current = outer
        return self.hints + self.blocks

    def _read_arguments(self, span: TokenSpan) -> bool:
        """Pass the environment's own arguments, and say whether it numbers each row."""
        name = self.name
        if name.startswith(("empheq", "dmath")):
            span.optional()
        if name == "empheq":
            name = span.word()
            self.numbered = self.automatic = not name.endswith("*")
        elif name.startswith(_COUNTED_COLUMNS):
            span.argument()
        return name in ROW_DISPLAYS

    def _command(self, token: Lexeme, span: TokenSpan, in_rows: bool, unwrapped: set[int]) -> None:
        name = token.text
        if name == "\\\\":
            self._write(name, token)
            after = span.part(span.index, span.stop)
            after.take("*")
            if (gap := after.optional()) is not None and _LENGTH.fullmatch(gap.name()):
                span.index = after.index
            if in_rows:
                self._end_row()
        elif name == r"\label":
            self.labels.append(span.word())
        elif name in _UNNUMBERED or name == NUMBERED:
            self.numbered = name == NUMBERED
        elif name in (r"\tag", r"\eqno", r"\leqno"):
            span.take("*")
            if name == r"\tag":
                tag = as_title(self.inline(span.argument()))
            else:
                tag, span.index = as_title(self.inline(span.part(span.index, span.stop))), span.stop
            tag = tag.replace("$", "") if len(tag) < _LONGEST_TAG else "?"
            self.tag = tag[1:-1].strip() if tag.startswith("(") and tag.endswith(")") else tag
        elif name in _INTERTEXT:
            self._end_part(token)
            self.blocks += self.inline(span.argument())
            span.skip_spaces()
            self.opening = span.tokens[span.index] if span else token
        elif name in vocabulary.COUNTING:
            self.counters.obey(name, span)
        elif name in _LOOKS:
            span.take("*")
            span.skip(_LOOKS[name])
        elif name == r"\ensuremath":
            span.skip_spaces()
            is_script = self.pieces[-1:] in (["^"], ["_"])
            if span.peek() == "{" and not is_script and (end := span.partner(span.index)):
                unwrapped.update((span.index, end))
        else:
            self._write(name, token)
