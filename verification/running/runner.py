"""Judging many claims: from the cache where possible, otherwise on all cores."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import sympy as sp

from lawsmith.common.errors import INTERNAL, internal_error, internal_errors
from lawsmith.common.messages import joined, kinds
from lawsmith.common.time_limits import overruns
from lawsmith.common.workers import Lost, cores, run_all
from lawsmith.derivations.claims import Compound, Statement
from lawsmith.verification.diagnosis.inheritance import Suspicion, suspicions
from lawsmith.verification.reference.features import parts as nodes_of
from lawsmith.verification.running import cache, doubts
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
    arrived: Callable[[int, Verdict], None] = lambda place, verdict: None,
    from_print: bool = False,
) -> list[Verdict]:
    """A verdict for each claim, in order. `unfinished` is told the claims whose verdicts are not final.

    `arrived` gets each claim's place and verdict as soon as there is one, before errors are traced to their
    origins. `from_print` is for a manuscript, which is checked after every edit: cheap claims come first, and
    one that used up its budget is not judged again.
    """

    def key_of(subject: object) -> str | None:
        return cache.key_of(subject, settings, from_print) if cached else None

    def done(stage: _Stage, tasks: Sequence[tuple[object, float]]) -> Iterator[tuple[int, Judged]]:
        """The stage's verdict on each subject, which comes with its CPU seconds."""
        keys, pending = [key_of(subject) for subject, _ in tasks], []
        for index, key in enumerate(keys):
            if key and (old := cache.load(key)):
                yield index, Judged(old, True)
            else:
                pending.append(index)
        if from_print:
            pending.sort(key=lambda index: _cost(tasks[index][0]))
        work = [partial(_judged, stage, tasks[i][0], settings, from_print) for i in pending]
        with closing(run_all(work, [tasks[i][1] + _GRACE for i in pending], jobs or cores())) as results:
            for place, result in results:
                index = pending[place]
                found = _undecided(result, from_print) if isinstance(result, Lost) else result
                # A data file may have been edited meanwhile.
                if (key := keys[index]) and found.final and key == key_of(tasks[index][0]):
                    cache.store(key, found.verdict)
                yield index, found

    def labelled(place: int, verdict: Verdict) -> Verdict:
        return replace(verdict, id=claims[place].id, model=claims[place].model.name)

    first: dict[int, Judged] = {}
    report(0, len(claims))
    stage = partial(judge, from_print=True) if from_print else judge
    plain = list(map(doubts.numbered, claims))
    for place, each in done(stage, [(claim, settings.longest(claim)) for claim, _ in plain]):
        first[place] = Judged(doubts.worded(each.verdict, plain[place][1]), each.final)
        arrived(place, labelled(place, first[place].verdict))
        report(len(first), len(claims))
    judged = [first[place] for place in range(len(claims))]
    verdicts = [each.verdict for each in judged]
    if sum(verdict.verdict == "refuted" for verdict in verdicts) > 1:
        try:
            suspects = suspicions(claims, verdicts)
        except Exception as error:
            suspects, note = {}, internal_error(error, "the search for inherited errors")
            judged = [_noted(each, note) if each.verdict.verdict == "refuted" else each for each in judged]
        places = list(suspects)
        for index, traced in done(trace_origin, [(_numbered(s), settings.budget) for s in suspects.values()]):
            place, source = places[index], traced.verdict.inherits
            inheriting = replace(verdicts[place], inherits=source and suspects[place].earlier[int(source)][0])
            judged[place] = Judged(inheriting, judged[place].final and traced.final)
            if INTERNAL in kinds(traced.verdict.reason):
                judged[place] = _noted(judged[place], traced.verdict.reason)
    for claim, each in zip(claims, judged, strict=True):
        if not each.final:
            unfinished(claim)
    return [labelled(place, each.verdict) for place, each in enumerate(judged)]


def _numbered(suspicion: Suspicion) -> Suspicion:
    """With places for ids, which in a manuscript move with every edit and so must stay out of the key."""
    earlier = tuple((str(place), claim) for place, (_, claim) in enumerate(suspicion.earlier))
    return replace(suspicion, earlier=earlier)


def _cost(subject: object) -> float:
    """A rough rank: closed forms, then integrals, then tables, then series by their depth."""
    if isinstance(subject, Compound):
        return sum(map(_cost, subject.parts))
    sides = [value for value in vars(subject).values() if isinstance(value, sp.Expr)]
    if not sides:
        return 3
    nodes = nodes_of(sp.Tuple(*sides), ())
    sums = sum(len(node.limits) for node in nodes if isinstance(node, sp.Sum))
    return 4 * sums + any(isinstance(node, sp.Integral) for node in nodes) + len(nodes) / 1000


def _judged(stage: _Stage, subject: object, settings: Settings, from_print: bool = False) -> Judged:
    """The verdict, and whether it is final.

    A verdict that was reached stands if only an optional search, as for a correction, ran out of time: that
    time is CPU time, and the budget is part of the key.
    """
    late, failed = overruns(), internal_errors()
    verdict = stage(subject, settings)
    parts = list(_with_parts(verdict))
    if internal_errors() > failed or any(INTERNAL in kinds(part.reason) for part in parts):
        return Judged(verdict, False)
    broken = any(part.method in _BROKEN_OFF for part in parts)
    is_open = any(part.verdict in ("undecided", "unreadable") for part in parts)
    return Judged(verdict, from_print or not (broken or (is_open and overruns() > late)))


def _with_parts(verdict: Verdict) -> Iterator[Verdict]:
    yield verdict
    for part in verdict.parts:
        yield from _with_parts(part)


def _noted(judged: Judged, failure: str) -> Judged:
    return Judged(replace(judged.verdict, reason=joined([judged.verdict.reason, failure])), False)


def _undecided(lost: Lost, from_print: bool) -> Judged:
    method = "budget" if lost.out_of_time else "error" if INTERNAL in kinds(lost.reason) else "crash"
    return Judged(
        Verdict("undecided", method, lost.reason), from_print and lost.out_of_time and not lost.stalled
    )
