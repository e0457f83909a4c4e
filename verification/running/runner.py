"""Judging many claims: from the cache where possible, otherwise on all cores."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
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


def run(
    claims: Sequence[Statement],
    settings: Settings,
    *,
    jobs: int | None = None,
    cached: bool = True,
    report: Report = lambda done, total: None,
) -> list[Verdict]:
    """A verdict for each claim, in order."""

    def done(
        stage: Callable[..., Verdict], tasks: Sequence[tuple[object, float]], report: Report
    ) -> list[Verdict]:
        """The stage's verdict on each subject, which comes with its CPU seconds."""
        keys = [cache.key_of(subject, settings) for subject, _ in tasks]
        found = {i: verdict for i, key in enumerate(keys) if cached and (verdict := cache.load(key))}
        pending = [i for i in range(len(tasks)) if i not in found]
        work = [partial(stage, tasks[i][0], settings) for i in pending]
        report(len(found), len(tasks))
        for place, result in run_all(work, [tasks[i][1] + _GRACE for i in pending], jobs or _cores()):
            index = pending[place]
            found[index] = _undecided(result) if isinstance(result, Lost) else result
            # A crash may be the machine's doing, so it is tried again next time.
            if cached and not crashed(found[index]):
                cache.store(keys[index], found[index])
            report(len(found), len(tasks))
        return [found[i] for i in range(len(tasks))]

    verdicts = done(judge, [(claim, settings.longest(claim)) for claim in claims], report)
    if sum(verdict.verdict == "refuted" for verdict in verdicts) > 1:
        suspects = suspicions(claims, verdicts)
        tracing = [(suspicion, settings.budget) for suspicion in suspects.values()]
        for place, traced in zip(suspects, done(trace_origin, tracing, lambda *_: None), strict=True):
            verdicts[place] = replace(verdicts[place], inherits=traced.inherits)
    return [replace(v, id=c.id, model=c.model.name) for c, v in zip(claims, verdicts, strict=True)]


def crashed(verdict: Verdict) -> bool:
    return verdict.method == "crash"


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _undecided(lost: Lost) -> Verdict:
    if lost.out_of_time:
        reason = "the budget ran out inside a computation that had to be stopped"
        return Verdict("undecided", "budget", reason)
    return Verdict("undecided", "crash", "the process that was checking this claim crashed")
