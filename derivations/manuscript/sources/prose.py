"""Collecting blocks, with the words between them as plain text."""

from __future__ import annotations

import re
import unicodedata

from lawsmith.derivations.manuscript.blocks import Block, Break, Heading, Maths, Position, Prose
from lawsmith.derivations.manuscript.sources import vocabulary
from lawsmith.derivations.manuscript.sources.lexemes import Lexeme
from lawsmith.derivations.manuscript.sources.spans import TokenSpan

_LIGATURES = {"---": "—", "--": "–", "``": "“", "''": "”", "~": " "}
_LIGATURE = re.compile("|".join(_LIGATURES))
#: Composing a long run of accents takes quadratic time.
_MANY_ACCENTS = re.compile(r"[^\w\x00-\x7f]{30}")
_LENGTH_PART = re.compile(r"[-+=.,]|\d*+(?:pt|mm|cm|em|ex|in|bp|true[a-z]{2})?|plus|minus")


def as_title(blocks: list[Block]) -> str:
    """The words and formulas in one string, with the formulas between dollar signs."""
    parts: list[str] = []
    for block in blocks:
        if isinstance(block, Prose | Maths):
            text = block.text if isinstance(block, Prose) else f"${block.tex}$"
            joined = not parts or parts[-1][-1] in "([-" or text[0] in ",.;:)]-"
            parts.append(text if joined else " " + text)
    return "".join(parts)


class BlockRun:
    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self._words: list[str] = []
        self._start: Position | None = None

    def write(self, text: str, token: Lexeme) -> None:
        if self._start is None:
            if not text.strip(" ~"):
                return
            self._start = token.at
        self._words.append(text)

    def end_words(self) -> None:
        text = " ".join(_LIGATURE.sub(lambda match: _LIGATURES[match[0]], "".join(self._words)).split())
        if text and self._start:
            text = text if _MANY_ACCENTS.search(text) else unicodedata.normalize("NFC", text)
            self.blocks.append(Prose(text, self._start))
        self._words, self._start = [], None

    def add(self, *blocks: Block) -> None:
        self.end_words()
        self.blocks += blocks

    def add_break(self, at: Position, opens: str = "") -> None:
        """Breaks that follow each other are one, unless each opens something."""
        self.end_words()
        last = self.blocks[-1] if self.blocks else None
        if opens and isinstance(last, Break) and last.opens in ("", opens):
            self.blocks[-1] = Break(at, opens) if not last.opens else last
        elif opens or not (last is None or isinstance(last, Break | Heading)):
            self.blocks.append(Break(at, opens))

    def write_command(self, token: Lexeme, span: TokenSpan) -> None:
        """A command with no part in the structure. If it is unknown, its arguments remain as text."""
        name = token.text
        if name in vocabulary.ACCENTS:
            base = span.word().replace(r"\i", "i").replace(r"\j", "j").strip("{}")
            if span.tokens[span.index - 1].text in vocabulary.LETTERS:
                span.skip_spaces()
            self.write(base[0] + vocabulary.ACCENTS[name] + base[1:] if base else "", token)
        elif name in vocabulary.DROPPED:
            span.take("*")
            span.skip(vocabulary.DROPPED[name])
            self.write(" " * (name == r"\hspace"), token)
        elif name in vocabulary.LENGTHS:
            while span.peek() and _LENGTH_PART.fullmatch(part := span.peek()):
                span.take(part)
                if (
                    part[-1].isalpha()
                    and span.peek() not in ("plus", "minus")
                    and part not in ("plus", "minus")
                ):
                    break
        elif name == r"\cmidrule":
            span.optional()
            if span.take("("):
                while span and span.pop().text not in (")", " "):
                    pass
            span.argument()
        elif name == r"\multicolumn":
            span.skip("mm")
        elif name == r"\texorpdfstring":
            # The second form is the one with no commands.
            span.argument()
        else:
            self.write(vocabulary.symbol(name), token)
            if name in vocabulary.LETTERS:
                span.skip_spaces()
