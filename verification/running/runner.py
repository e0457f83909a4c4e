"""Judging many claims: from the cache where possible, otherwise on all cores."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from lawsmith.derivations.claims import Statement
from lawsmith.verification.diagnosis.inheritance import suspicions
from lawsmith.verification.running import cache
from lawsmith.verification.running.workers import Lost, run_all
from lawsmith.verification.settings import Settings
from lawsmith.verification.stages import judge, trace_origin
from lawsmith.verification.verdicts import Verdict

#: Seconds beyond its allowance that a claim gets to stop by itself before its process is ended.
_GRACE = 3.0
#: Is told how many claims are done, and of how many.
Report = Callable[[int, int], None]


@dataclass(frozen=True)
class _Job:
    key: str
    work: Callable[[], Verdict]
    seconds: float


def run(
    claims: Sequence[Statement],
    settings: Settings,
    *,
    jobs: int | None = None,
    cached: bool = True,
    report: Report = lambda done, total: None,
) -> list[Verdict]:
    """A verdict for each claim, in order."""
    processes = jobs or _cores()
    judging = [
        _Job(cache.key_of(c, settings), partial(judge, c, settings), settings.longest(c)) for c in claims
    ]
    verdicts = _done(judging, processes, cached, report)
    if sum(verdict.verdict == "refuted" for verdict in verdicts) > 1:
        suspects = suspicions(claims, verdicts)
        tracing = [
            _Job(cache.key_of(each, settings), partial(trace_origin, each, settings), settings.budget)
            for each in suspects.values()
        ]
        for place, traced in zip(suspects, _done(tracing, processes, cached), strict=True):
            verdicts[place] = replace(verdicts[place], inherits=traced.inherits)
    return [
        replace(v, id=claim.id, model=claim.model.name) for claim, v in zip(claims, verdicts, strict=True)
    ]


def _done(
    jobs: Sequence[_Job], processes: int, cached: bool, report: Report = lambda done, total: None
) -> list[Verdict]:
    found = {i: verdict for i, job in enumerate(jobs) if cached and (verdict := cache.load(job.key))}
    pending = [i for i in range(len(jobs)) if i not in found]
    report(len(found), len(jobs))
    for place, result in run_all(
        [jobs[i].work for i in pending], [jobs[i].seconds + _GRACE for i in pending], processes
    ):
        index = pending[place]
        found[index] = _undecided(result) if isinstance(result, Lost) else result
        # A crash may be the machine's doing, so it is tried again next time.
        if cached and not crashed(found[index]):
            cache.store(jobs[index].key, found[index])
        report(len(found), len(jobs))
    return [found[i] for i in range(len(jobs))]


def crashed(verdict: Verdict) -> bool:
    return verdict.method == "crash"


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _undecided(lost: Lost) -> Verdict:
    if lost.out_of_time:
        reason = "the budget ran out inside a computation that had to be stopped"
        return Verdict("undecided", "budget", reason)
    return Verdict("undecided", "crash", "the process that was checking this claim crashed")
