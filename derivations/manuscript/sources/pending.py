"""The tokens that expansion has yet to read, and what it may still spend."""

from __future__ import annotations

from collections.abc import Sequence

from lawsmith.derivations.manuscript.sources import limits
from lawsmith.derivations.manuscript.sources.lexemes import Lexeme, spelling

_BLANK = ("space", "hint")
#: A token with this many characters counts as two, so that the limits bound the length of the text too.
_LONG_TOKEN = 16


def weight(tokens: Sequence[Lexeme]) -> int:
    return len(tokens) + sum(len(token.text) for token in tokens) // _LONG_TOKEN


class PendingTokens:
    def __init__(self, first: Lexeme) -> None:
        #: The next token is the last.
        self.stack: list[Lexeme] = []
        #: The command in the source that is being expanded, and the last token of its arguments.
        self.use = self.last = first
        self.spent = self.spent_before_use = 0
        #: Hints that stood between a command and its arguments.
        self.hints: list[Lexeme] = []

    def push(self, tokens: list[Lexeme]) -> None:
        self.stack += reversed(tokens)

    def start_use(self, token: Lexeme) -> None:
        self.use, self.spent_before_use = token, self.spent

    def spend(self, count: int) -> None:
        self.spent += count
        if self.spent - self.spent_before_use > limits.MAX_TOKENS_OF_MACRO:
            what = f"{self.use.text[:40]} expands to too much, or without end"
            raise limits.past_limit(self.use.at, what, limits.MAX_TOKENS_OF_MACRO, "tokens")
        if self.spent > limits.MAX_TOKENS_OF_MACROS:
            what = "the macros expand to too much"
            raise limits.past_limit(self.use.at, what, limits.MAX_TOKENS_OF_MACROS, "tokens in all")

    def peek(self) -> str:
        """The text of the next token that is not a space."""
        while self.stack and self.stack[-1].kind in _BLANK:
            if (token := self.stack.pop()).kind == "hint":
                self.hints.append(token)
        return self.stack[-1].text if self.stack else ""

    def take(self, text: str) -> bool:
        """Read this token if it is next. If not, a space before it stays."""
        space = self.stack[-1] if self.stack and self.stack[-1].kind == "space" else None
        if self.peek() == text and self.stack:
            self.last = self.stack.pop()
            return True
        if space:
            self.stack.append(space)
        return False

    def until(self, closing: str, *, long: bool = True) -> list[Lexeme] | None:
        """What stands before `closing`, which is read too. If that never comes, nothing is read."""
        taken: list[Lexeme] = []
        depth, stack = 0, self.stack
        while stack and depth >= 0 and (long or stack[-1].kind != "par"):
            token = stack.pop()
            if not depth and token.text == closing and token.kind != "stray":
                self.last = token
                self.spend(len(taken))
                return taken
            depth += (token.kind == "{") - (token.kind == "}")
            taken.append(token)
        self.spend(len(taken))
        self.push(taken)
        return None

    def argument(self) -> list[Lexeme]:
        self.peek()
        if not self.stack or self.stack[-1].kind in ("}", "par"):
            return []
        self.last = token = self.stack.pop()
        if token.kind == "{":
            return self.until("}") or []
        if token.kind == "text" and len(token.text) > 1:
            self.spend(weight([token]))
            self.stack.append(token.beside("text", token.text[1:]))
            return [token.beside("text", token.text[0])]
        return [token]

    def optional(self) -> list[Lexeme] | None:
        if not self.take("["):
            return None
        opening = self.last
        inner = self.until("]", long=False)
        if inner is None:
            self.stack.append(opening)
        return inner

    def word(self) -> str:
        return spelling(self.argument())
