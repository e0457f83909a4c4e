"""Moving through expanded tokens. Partners are found once, so that no search is repeated."""

from __future__ import annotations

from collections import defaultdict

from lawsmith.derivations.manuscript.sources import limits
from lawsmith.derivations.manuscript.sources.lexemes import Lexeme, spelling, too_deep

#: Names and labels are read up to this many tokens.
_LONGEST_NAME = 100


def find_partners(tokens: list[Lexeme]) -> dict[int, int]:
    """For each brace, bracket and environment that is closed, the index at which it is."""
    partners: dict[int, int] = {}
    braces: list[int] = []
    brackets: list[list[int]] = [[]]
    environments: defaultdict[str, list[int]] = defaultdict(list)
    for index, token in enumerate(tokens):
        kind = token.kind
        if kind == "{":
            braces.append(index)
            brackets.append([])
            if len(braces) > limits.MAX_NESTING:
                raise too_deep(token)
        elif kind == "}" and braces:
            partners[braces.pop()] = index
            brackets.pop()
        elif kind == "[":
            brackets[-1].append(index)
        elif kind == "]" and brackets[-1]:
            partners[brackets[-1].pop()] = index
        elif kind == "par":
            brackets[-1].clear()
        elif kind == "begin":
            environments[token.text].append(index)
        elif kind == "end" and environments[token.text]:
            partners[environments[token.text].pop()] = index
    return partners


class TokenSpan:
    """The tokens from `index`, which advances, up to `stop`."""

    def __init__(self, tokens: list[Lexeme], partners: dict[int, int], index: int, stop: int) -> None:
        self.tokens, self.partners, self.index, self.stop = tokens, partners, index, stop

    def __bool__(self) -> bool:
        return self.index < self.stop

    def part(self, start: int, stop: int) -> TokenSpan:
        return TokenSpan(self.tokens, self.partners, start, stop)

    def pop(self) -> Lexeme:
        self.index += 1
        return self.tokens[self.index - 1]

    def partner(self, index: int) -> int | None:
        found = self.partners.get(index)
        return found if found is not None and found < self.stop else None

    def _next(self) -> int:
        index = self.index
        while index < self.stop and self.tokens[index].kind == "space":
            index += 1
        return index

    def peek(self) -> str:
        index = self._next()
        return self.tokens[index].text if index < self.stop else ""

    def skip_spaces(self) -> None:
        self.index = self._next()

    def take(self, text: str) -> bool:
        found = self.peek() == text
        if found:
            self.index = self._next() + 1
        return found

    def _enclosed(self, opening: str) -> TokenSpan | None:
        start = self._next()
        if start < self.stop and self.tokens[start].kind == opening and (end := self.partner(start)):
            self.index = end + 1
            return self.part(start + 1, end)
        return None

    def optional(self) -> TokenSpan | None:
        return self._enclosed("[")

    def argument(self) -> TokenSpan:
        if (group := self._enclosed("{")) is not None:
            return group
        start = self._next()
        if start < self.stop and self.tokens[start].kind in ("text", "command"):
            self.index = start + 1
            return self.part(start, start + 1)
        return self.part(start, start)

    def skip(self, arguments: str) -> None:
        for letter in arguments:
            if letter == "o":
                self.optional()
            else:
                self.argument()

    def name(self) -> str:
        return spelling(self.tokens[self.index : min(self.stop, self.index + _LONGEST_NAME)])[:200]

    def word(self) -> str:
        return self.argument().name()
