"""Where a text allows several readings, one is picked. Reading again with other picks gives the others."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims import Subject
from lawsmith.derivations.latex_reader.errors import Unreadable
from lawsmith.derivations.latex_reader.reading import guarded
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import Token, Tokens

T = TypeVar("T")

#: A reading departs from the likeliest in so many choices at most.
_MOST_PICKS = 3


class _Grouping(NamedTuple):
    cause: str
    place: int


@dataclass
class Choices:
    picks: Mapping[Hashable, int] = field(default_factory=dict)
    #: How many ways there were at each choice that came up.
    seen: dict[Hashable, int] = field(default_factory=dict)

    def pick(self, key: Hashable, ways: int) -> int:
        """Way 0 is the likeliest. One key gets one answer, so a name means the same throughout a link."""
        if ways > 1:
            self.seen[key] = ways
        return min(self.picks.get(key, 0), ways - 1)

    @property
    def is_of_grouping(self) -> bool:
        """Whether it departs from the likeliest reading only in how the signs group."""
        return bool(self.picks) and all(isinstance(key, _Grouping) for key in self.picks)

    @classmethod
    def in_turn(cls) -> Iterator[Choices]:
        """The likeliest picks, then those that differ in one, and so on. Use each before taking the next."""
        waiting: deque[dict[Hashable, int]] = deque([{}])
        met: set[frozenset[tuple[Hashable, int]]] = set()
        while waiting:
            choices = cls(waiting.popleft())
            yield choices
            for key, ways in choices.seen.items() if len(choices.picks) < _MOST_PICKS else ():
                for way in range(1, ways if key not in choices.picks else 0):
                    picks = {**choices.picks, key: way}
                    if frozenset(picks.items()) not in met:
                        met.add(frozenset(picks.items()))
                        waiting.append(picks)


class OpenScope(Scope):
    """Letters are declared as they come, and a doubtful notation is a choice."""

    def __init__(self, model: Subject, choices: Choices) -> None:
        super().__init__(model, ())
        self.choices = choices
        self.vocabulary.entries = {}

    def either(self, cause: str, at: Token | Tokens, ways: int = 2) -> int:
        # An author groups alike throughout a formula, but for slashes and the ends of sums.
        first = at if isinstance(at, Token) else at[0]
        return self.choices.pick(_Grouping(cause, first.start if ways > 2 or "/" in cause else 0), ways)


def read_safely(read: Callable[[], T]) -> tuple[T | None, str]:
    """What was read within the limits, or else why nothing was."""
    try:
        return guarded("", "the formula", lambda _: read()), ""
    except Unreadable as error:
        return None, error.cause
    except InputError as error:
        return None, str(error)
