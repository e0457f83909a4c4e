"""The tokens that every format becomes. They are LaTeX's, with a few more kinds."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from lawsmith.derivations.manuscript.blocks import Position
from lawsmith.derivations.manuscript.sources import limits

#: "fixed" is a command that no macro replaces, "stray" a brace with no partner, and "code" a value that R
#: would fill in. "break" starts a paragraph of the kind in its text. "format" is `counter=how it prints`.
LexemeKind: TypeAlias = Literal[
    "text", "space", "par", "command", "fixed", "{", "}", "[", "]", "$", "&", "#", "stray",
    "begin", "end", "break", "hint", "listing", "code", "format",
]  # fmt: skip
Warnings: TypeAlias = list[tuple[Position, str]]


class Lexeme(NamedTuple):
    kind: LexemeKind
    text: str
    file: str
    line: int

    @property
    def at(self) -> Position:
        return Position(self.file, self.line)

    def beside(self, kind: LexemeKind, text: str = "") -> Lexeme:
        """Another token at the same place."""
        return Lexeme(kind, text, self.file, self.line)

    def braced(self, inner: list[Lexeme]) -> list[Lexeme]:
        return [self.beside("{", "{"), *inner, self.beside("}", "}")]

    def call(self, command: str, *arguments: str) -> list[Lexeme]:
        """A command with plain arguments, at the same place."""
        groups = (self.braced([self.beside("text", argument)]) for argument in arguments)
        return [self.beside("fixed", command), *(token for group in groups for token in group)]


def spelling(tokens: list[Lexeme]) -> str:
    return "".join(token.text for token in tokens if token.kind != "hint").strip()


def too_deep(token: Lexeme) -> Exception:
    return limits.past_limit(token.at, "braces are nested too deeply", limits.MAX_NESTING, "levels")


def balanced(tokens: list[Lexeme]) -> list[Lexeme]:
    """Mark the braces that have no partner, so that none takes the rest of the file as an argument."""
    opened: list[int] = []
    for index, token in enumerate(tokens):
        if token.kind == "{":
            opened.append(index)
            if len(opened) > limits.MAX_NESTING:
                raise too_deep(token)
        elif token.kind == "}":
            if opened:
                opened.pop()
            else:
                tokens[index] = token.beside("stray", "}")
    for index in opened:
        tokens[index] = tokens[index].beside("stray", "{")
    return tokens
