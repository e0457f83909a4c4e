"""One claim from the parts of a printed row."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from lawsmith.derivations.claims import AllOf, Statement


def doubts(sentences: Iterable[str]) -> str:
    return " ".join(dict.fromkeys(filter(None, sentences)))


def whole(id: str, parts: Sequence[Statement], topic: str, title: str, doubt: str) -> Statement:
    claim = parts[0] if len(parts) == 1 else AllOf(id, parts[0].model, parts)
    return replace(claim, id=id, topic=topic, title=title, doubt=doubt)
