"""One verdict from those of a claim's parts, members or readings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from lawsmith.common.messages import Message, joined
from lawsmith.derivations.claims import AnyReading, Compound, Family, Statement
from lawsmith.verification.verdicts import FormulaText, Verdict

#: A conjunction is as bad as its worst part. An open part might still fail, so it outranks a region.
_WORST_FIRST = ("refuted", "unreadable", "undecided", "conditional", "confirmed", "proved")
#: The author gets the best reading; one that is still open might be the right one.
_BEST_FIRST = ("proved", "confirmed", "conditional", "undecided", "refuted", "unreadable")


def combine(claim: Compound, judge: Callable[[Statement], Verdict]) -> Verdict:
    parts = []
    for part in claim.parts:
        parts.append(replace(judge(part), id=part.id, model=part.model.name))
        if isinstance(claim, Family) and parts[-1].verdict in ("refuted", "unreadable"):
            break
    if isinstance(claim, AnyReading):
        return _best_reading(parts)
    whole = all_of(parts)
    if isinstance(claim, Family) and whole.holds:
        reason = Message("it holds for each member tried: {members}", members=_labels(parts))
        return replace(whole, verdict="confirmed", reason=reason)
    return whole


def all_of(parts: Sequence[Verdict]) -> Verdict:
    """The verdict that every part holds. Each part's `id` is its label."""
    worst = min(parts, key=lambda part: _WORST_FIRST.index(part.verdict))
    alike = [part for part in parts if part.verdict == worst.verdict]
    digits = min((part.digits for part in parts if part.digits is not None), default=None)
    if worst.holds:
        reason = worst.reason if len(parts) == 1 else Message("each of its {n} parts holds", n=len(parts))
        return replace(worst, reason=reason, digits=digits, table=None, parts=tuple(parts))
    also = Message(" (also {outcome}: {ids})", outcome=worst.verdict, ids=_labels(alike[1:]))
    reason = Message("{id}: {why}{also}", id=worst.id, why=worst.reason, also=also if alike[1:] else "")
    region = _joint_region(alike) if worst.verdict == "conditional" else worst.region
    return replace(worst, reason=reason, region=region, parts=tuple(parts))


def in_turn(steps: Sequence[Verdict], called: str) -> Verdict:
    """As `all_of`, for steps that follow one another: the first that does not hold is named first."""
    whole = all_of(steps)
    if whole.holds:
        reason = Message("each of its {n} {steps} holds", n=len(steps), steps=called)
        return replace(whole, reason=reason) if len(steps) > 1 else whole
    first = next(step for step in steps if not step.holds)
    if first.verdict == whole.verdict:
        return whole
    where = Message(" (it holds for {region})", region=first.region.math) if first.region else ""
    clauses = [first.id, f" is {first.verdict}", where, "; then ", whole.reason]
    return replace(whole, reason=joined(clauses, ""))


def _labels(parts: Sequence[Verdict]) -> Message:
    return joined((part.id for part in parts), ", ")


def _joint_region(parts: Sequence[Verdict]) -> FormulaText | None:
    regions = list(dict.fromkeys(part.region for part in parts if part.region))
    if len(regions) < 2:
        return next(iter(regions), None)
    return FormulaText(
        " & ".join(f"({r.sympy})" for r in regions), r" \wedge ".join(f"({r.latex})" for r in regions)
    )


def _best_reading(parts: Sequence[Verdict]) -> Verdict:
    best = min(parts, key=lambda part: (_BEST_FIRST.index(part.verdict), part.correction is None))
    others = [Message("{id} is {outcome}", id=p.id, outcome=p.verdict) for p in parts if p is not best]
    aside = Message(" (of the other readings, {others})", others=joined(others)) if others else ""
    reason = Message("reading {id}: {why}{aside}", id=best.id, why=best.reason, aside=aside)
    return replace(best, reason=reason, parts=tuple(parts))
