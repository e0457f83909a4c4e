"""Keeping the words of a doubt out of the cache. They may name a line, which moves with every edit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from lawsmith.common.messages import Message
from lawsmith.derivations.claims import Compound, Statement
from lawsmith.verification.verdicts import Verdict

_NUMBERED = "numbered doubt"


def numbered(claim: Statement) -> tuple[Statement, list[str]]:
    """The claim with a number for each doubt of its own or of a part, and the words of those doubts."""
    words: list[str] = []

    def changed(own: Statement) -> Statement:
        before = len(words)
        parts = list(map(changed, own.parts)) if isinstance(own, Compound) else []
        if isinstance(own, Compound) and len(words) > before:
            own = replace(own, parts=parts)
        if not own.doubt:
            return own
        words.append(own.doubt)
        return replace(own, doubt=Message("{place}", _NUMBERED, place=len(words) - 1))

    return changed(claim), words


def worded(verdict: Verdict, words: Sequence[str]) -> Verdict:
    """The verdict on such a claim, with the words put back."""

    def restored(said: str) -> str:
        if not isinstance(said, Message):
            return said
        if said.kind == _NUMBERED:
            return words[int(said)]
        given = {
            name: restored(each) if isinstance(each, str) else each for name, each in said.arguments.items()
        }
        return Message(said.template, said.kind, **given)

    if not words:
        return verdict
    return replace(
        verdict, reason=restored(verdict.reason), parts=tuple(worded(p, words) for p in verdict.parts)
    )
