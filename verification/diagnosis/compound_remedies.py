"""When the correction of a part is a correction of the whole claim."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from lawsmith.common.messages import Message, joined
from lawsmith.derivations.claims import AnyReading, Compound, Family, Statement
from lawsmith.verification.verdicts import Verdict


def for_whole(claim: Compound, whole: Verdict, judge: Callable[[Statement], Verdict]) -> Verdict:
    """`whole` has the correction of one part. It stays only if no refuted part is left without one."""
    if whole.verdict != "refuted" or whole.correction is None or isinstance(claim, AnyReading):
        return whole
    uncorrected = replace(whole, correction=None, edit=None)
    if not all(map(_is_settled, whole.parts)):
        return uncorrected
    refuted = [part for part in whole.parts if part.verdict == "refuted"]
    if isinstance(claim, Family):
        # Judging stopped at the first refuted member, and an edit may suit that member by chance.
        if not all(_is_settled(judge(member)) for member in claim.parts[len(whole.parts) :]):
            return uncorrected
        edit = "for the member {id}, {edit}; no other member that was tried is left refuted"
        return replace(whole, edit=Message(edit, id=refuted[0].id, edit=whole.edit or ""))
    if len(whole.parts) == 1:
        return whole
    edits = (Message("in {id}, {edit}", id=part.id, edit=part.edit or "") for part in refuted)
    return replace(whole, edit=joined(edits))


def _is_settled(part: Verdict) -> bool:
    return part.verdict != "refuted" or part.correction is not None
