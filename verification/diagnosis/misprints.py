"""What can be said of a claim's print once all are judged: our repairs of it, and whether it is a misprint.

A wrong formula is probably a misprint if the same work prints one that follows from it, or prints it again,
and that one holds: the author had the right formula in hand.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.common.messages import Message, joined, listed
from lawsmith.derivations import latex_reader
from lawsmith.derivations.claims import AnyReading, Claim, Compound, Statement
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.verdicts import MISPRINT, Verdict

#: Each quantity, by its name on a model, and those that are written down directly from it.
_FOLLOWERS = {"cdf": ("sf", "pdf"), "sf": ("hazard",), "pdf": ("hazard", "reversed_hazard", "loglik")}


def with_misprints(
    claims: Sequence[Statement],
    verdicts: Sequence[Verdict],
    everything: Sequence[Statement],
    judge: Callable[[Sequence[Statement]], Sequence[Verdict]],
) -> list[Verdict]:
    """The verdicts, each with the repairs that it rests on, and with a note on each probable misprint.

    `everything` also holds the claims that were not asked for. `judge` gets those of them that could tell.
    """
    known = dict(zip(claims, verdicts, strict=True))
    wrong = [claim for claim, found in known.items() if found.verdict == "refuted" and not found.inherits]
    formulas = {claim: formula for claim in (everything if wrong else ()) if (formula := _formula(claim))}
    evidence = {claim: list(_evidence(claim, formulas)) for claim in wrong if claim in formulas}
    if unjudged := list(dict.fromkeys(c for each in evidence.values() for c in each if c not in known)):
        known |= zip(unjudged, judge(unjudged), strict=True)
    noted = []
    for claim, verdict in zip(claims, verdicts, strict=True):
        if right := [other for other in evidence.get(claim, ()) if known[other].holds]:
            again = [other for other in right if formulas[other].lhs == formulas[claim].lhs]
            verdict = replace(verdict, reason=joined([verdict.reason, _note(again, right)]))
        repairs = list(dict.fromkeys(_repairs(claim, verdict)))
        noted.append(replace(verdict, repair=joined(repairs, " ")) if repairs else verdict)
    return noted


def _note(again: Sequence[Statement], right: Sequence[Statement]) -> Message:
    if again:
        said = "it is probably a misprint, since the same quantity is right in {ids}"
    else:
        said = "it is probably a misprint, since what follows from it is right in {ids}"
    return Message(said, MISPRINT, ids=listed(claim.id for claim in again or right))


def _formula(claim: Statement) -> Claim | None:
    """The claim, or its first reading, if that is an equality with a closed form as its printed side."""
    first = claim.parts[0] if isinstance(claim, AnyReading) else claim
    try:
        first = latex_reader.resolved(first) if isinstance(first, Claim) else first
    except (latex_reader.Unreadable, InputError):
        return None
    return first if isinstance(first, Claim) and is_closed(first.rhs) else None


def _evidence(wrong: Statement, formulas: dict[Statement, Claim]) -> Iterator[Statement]:
    """The other formulas that could hardly be right unless the author had this one right."""
    own = formulas[wrong]
    model = own.model
    others = {c: f for c, f in formulas.items() if f.model is model and c is not wrong}
    names = next((_FOLLOWERS[name] for name in _FOLLOWERS if others and getattr(model, name) == own.lhs), ())
    followers = [getattr(model, name) for name in names if hasattr(model, name)]
    for claim, formula in others.items():
        if formula.where not in (sp.true, own.where):
            continue
        if formula.lhs == own.lhs:
            if claim.topic == wrong.topic:
                yield claim
        # One that is written in the true quantity, as f/S, does not show what the author took it to be.
        elif (formula.lhs in followers or wrong.id in claim.uses) and not formula.rhs.has(own.lhs):
            yield claim


def _repairs(claim: Statement, verdict: Verdict) -> Iterator[str]:
    """Of several readings that hold, the least repaired counts; if none holds, the one that is reported."""
    if claim.repair:
        yield claim.repair
    if isinstance(claim, Compound):
        pairs = list(zip(claim.parts, verdict.parts, strict=False))
        if isinstance(claim, AnyReading):
            reported = [pair for pair in pairs if pair[1].verdict == verdict.verdict][:1]
            best = [pair for pair in pairs if pair[1].holds] or reported
            yield from min((list(_repairs(*pair)) for pair in best), key=len, default=[])
        else:
            yield from (repair for pair in pairs for repair in _repairs(*pair))
