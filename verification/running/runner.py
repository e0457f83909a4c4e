"""Judging many claims: from the cache where possible, otherwise on all cores."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from lawsmith.common.errors import INTERNAL, internal_error, internal_errors
from lawsmith.common.messages import joined, kinds
from lawsmith.common.time_limits import overruns
from lawsmith.common.workers import Lost, cores, run_all
from lawsmith.derivations.claims import Statement
from lawsmith.verification.diagnosis.inheritance import suspicions
from lawsmith.verification.running import cache
from lawsmith.verification.settings import Settings
from lawsmith.verification.stages import judge, trace_origin
from lawsmith.verification.verdicts import Verdict

#: Seconds beyond its allowance that a claim gets to stop by itself before its process is ended.
_GRACE = 3.0
#: The methods of a verdict that says that the check broke off.
_BROKEN_OFF = ("budget", "crash", "error")
#: Is told how many claims are done, and of how many.
Report = Callable[[int, int], None]
_Stage = Callable[[Any, Settings], Verdict]


class Judged(NamedTuple):
    verdict: Verdict
    #: Whether it may be stored: no failure of ours, and no want of time, left any of it open.
    final: bool


def run(
    claims: Sequence[Statement],
    settings: Settings,
    *,
    jobs: int | None = None,
    cached: bool = True,
    report: Report = lambda done, total: None,
    unfinished: Callable[[Statement], None] = lambda claim: None,
) -> list[Verdict]:
    """A verdict for each claim, in order. `unfinished` is told the claims whose verdicts are not final."""

    def done(stage: _Stage, tasks: Sequence[tuple[object, float]], report: Report) -> list[Judged]:
        """The stage's verdict on each subject, which comes with its CPU seconds."""
        keys = [cache.key_of(subject, settings) if cached else None for subject, _ in tasks]
        found = {i: Judged(old, True) for i, key in enumerate(keys) if key and (old := cache.load(key))}
        pending = [i for i in range(len(tasks)) if i not in found]
        work = [partial(_judged, stage, tasks[i][0], settings) for i in pending]
        report(len(found), len(tasks))
        for place, result in run_all(work, [tasks[i][1] + _GRACE for i in pending], jobs or cores()):
            index = pending[place]
            found[index] = Judged(_undecided(result), False) if isinstance(result, Lost) else result
            # A data file may have been edited meanwhile.
            if (key := keys[index]) and found[index].final and key == cache.key_of(tasks[index][0], settings):
                cache.store(key, found[index].verdict)
            report(len(found), len(tasks))
        return [found[i] for i in range(len(tasks))]

    judged = done(judge, [(claim, settings.longest(claim)) for claim in claims], report)
    verdicts = [each.verdict for each in judged]
    if sum(verdict.verdict == "refuted" for verdict in verdicts) > 1:
        try:
            suspects = suspicions(claims, verdicts)
        except Exception as error:
            suspects, note = {}, internal_error(error, "the search for inherited errors")
            judged = [_noted(each, note) if each.verdict.verdict == "refuted" else each for each in judged]
        tracing = [(suspicion, settings.budget) for suspicion in suspects.values()]
        for place, traced in zip(suspects, done(trace_origin, tracing, lambda *_: None), strict=True):
            inheriting = replace(verdicts[place], inherits=traced.verdict.inherits)
            judged[place] = Judged(inheriting, judged[place].final and traced.final)
            if INTERNAL in kinds(traced.verdict.reason):
                judged[place] = _noted(judged[place], traced.verdict.reason)
    for claim, each in zip(claims, judged, strict=True):
        if not each.final:
            unfinished(claim)
    return [replace(v, id=c.id, model=c.model.name) for c, (v, _) in zip(claims, judged, strict=True)]


def _judged(stage: _Stage, subject: object, settings: Settings) -> Judged:
    """The verdict, and whether it is final.

    A verdict that was reached stands if only an optional search, as for a correction, ran out of time: that
    time is CPU time, and the budget is part of the key.
    """
    late, failed = overruns(), internal_errors()
    verdict = stage(subject, settings)
    parts = list(_with_parts(verdict))
    broken = any(part.method in _BROKEN_OFF or INTERNAL in kinds(part.reason) for part in parts)
    is_open = any(part.verdict in ("undecided", "unreadable") for part in parts)
    return Judged(verdict, not (broken or internal_errors() > failed or (is_open and overruns() > late)))


def _with_parts(verdict: Verdict) -> Iterator[Verdict]:
    yield verdict
    for part in verdict.parts:
        yield from _with_parts(part)


def _noted(judged: Judged, failure: str) -> Judged:
    return Judged(replace(judged.verdict, reason=joined([judged.verdict.reason, failure])), False)


def _undecided(lost: Lost) -> Verdict:
    method = "budget" if lost.out_of_time else "error" if INTERNAL in kinds(lost.reason) else "crash"
    return Verdict("undecided", method, lost.reason)
