"""`lawsmith.verify`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from lawsmith.common.errors import InputError, internal_error
from lawsmith.common.messages import joined
from lawsmith.common.threads import one_at_a_time
from lawsmith.derivations.catalogue import suggestion
from lawsmith.derivations.claims import Statement
from lawsmith.derivations.latex_reader import readings
from lawsmith.lookup import Target, TargetSpec, find_target, is_source
from lawsmith.options import USUAL_BUDGET, budget_for
from lawsmith.reports.views.audits import Audit, Finding
from lawsmith.reports.views.manuscripts.audits import ManuscriptAudit, PlacedFinding
from lawsmith.reports.views.output import progress
from lawsmith.verification.running.cache import load_audit, store_audit
from lawsmith.verification.settings import Settings
from lawsmith.verification.verdicts import Verdict

Arrived = Callable[[PlacedFinding], None]


@one_at_a_time
def verify(
    *targets: TargetSpec,
    only: str | Sequence[str] = (),
    seed: int = 0,
    budget: float = USUAL_BUDGET,
    slow: bool = False,
    jobs: int | None = None,
    cache: bool = True,
    arrived: Arrived | None = None,
) -> Audit:
    """A verdict for each claim of the targets: manuscripts, sources, files, claims or lists of claims.

    `only` picks claims by id, with or without the source's prefix; in a manuscript, also by the author's
    number or as FILE:LINE. `budget` is the CPU time for one formula, in seconds, and for a manuscript is 12
    unless it is given. `slow` reruns Monte Carlo studies. `arrived` is called with each finding of a
    manuscript as soon as it is judged, when it is not yet known which errors are inherited.
    """
    targets = tuple(t for i, t in enumerate(targets) if not (isinstance(t, str) and t in targets[:i]))
    if not targets:
        raise InputError(
            "name something to verify: a manuscript, a source, a Python file or a list of claims"
        )
    settings = Settings(seed, budget, slow)
    if cache and not only and (findings := _finished(targets, settings)):
        return Audit(findings, seed)
    found = [find_target(target, cache) for target in targets]
    for target in found:
        if not (target.claims or target.understood):
            raise InputError(f"{target.name} has no claims; put them in a list called `claims`")
    only = [only] if isinstance(only, str) else only
    return audit(found, settings, jobs, cache, only, print_budget=budget_for(budget, True), arrived=arrived)


def audit(
    targets: Sequence[Target],
    settings: Settings,
    jobs: int | None,
    cache: bool,
    only: Sequence[str] = (),
    *,
    print_budget: float | None = None,
    arrived: Arrived | None = None,
) -> Audit:
    """As `verify`, for targets that are already loaded. `print_budget` is the budget of a manuscript."""
    if jobs is not None and jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    chosen = _chosen(targets, only)
    for_print = replace(settings, budget=print_budget or settings.budget)
    # Each manuscript is judged by itself, since another may have claims of the same ids.
    groups = [[t] for t in targets if t.from_print] + [[t for t in targets if not t.from_print]]
    found: dict[tuple[int, Statement], Finding] = {}
    for group in filter(None, groups):
        own = [(target, claim) for target, claim in chosen if any(target is each for each in group)]
        allowed = for_print if group[0].from_print else settings
        made = _judged(group, own, allowed, jobs, cache, whole=not only, arrived=arrived)
        found |= {(id(target), claim): finding for (target, claim), finding in zip(own, made, strict=True)}
    findings = tuple(found[id(target), claim] for target, claim in chosen)
    if manuscripts := tuple((target.name, target.understood) for target in targets if target.understood):
        return ManuscriptAudit(findings, settings.seed, manuscripts)
    return Audit(findings, settings.seed)


def _judged(
    targets: Sequence[Target],
    chosen: Sequence[tuple[Target, Statement]],
    settings: Settings,
    jobs: int | None,
    cache: bool,
    whole: bool,
    arrived: Arrived | None,
) -> list[Finding]:
    # A stored audit is shown without loading the judges.
    from lawsmith.verification.diagnosis.misprints import with_misprints
    from lawsmith.verification.running import runner

    source = targets[0].understood
    placed = {each.claim: each for each in source.claims} if source else {}

    def finding_at(place: int, verdict: Verdict) -> Finding:
        target, claim = chosen[place]
        if source is None:
            return _finding(target, claim, verdict)
        return PlacedFinding.of(target.name, source, placed[claim], verdict)

    def pass_on(place: int, verdict: Verdict) -> None:
        if arrived and source and isinstance(finding := finding_at(place, verdict), PlacedFinding):
            arrived(finding)

    unfinished: set[object] = set()
    judge = partial(runner.run, settings=settings, jobs=jobs, cached=cache, unfinished=unfinished.add)
    judge = partial(judge, from_print=targets[0].from_print)
    claims, everything = [claim for _, claim in chosen], [claim for each in targets for claim in each.claims]
    with progress("Verifying") as report:
        verdicts = judge(claims, report=report, arrived=pass_on)
    try:
        verdicts = with_misprints(claims, verdicts, everything, judge)
    except Exception as error:
        note = internal_error(error, "the search for misprints")
        verdicts = [v if v.holds else replace(v, reason=joined([v.reason, note])) for v in verdicts]
        unfinished.update(claims)
    findings = [finding_at(place, verdict) for place, verdict in enumerate(verdicts)]
    for key in (target.source for target in targets if target.source and cache and whole):
        own = [finding for finding in findings if finding.target == key]
        if not any(finding.read or finding.labelled in unfinished for finding in own):
            store_audit(key, settings, ((finding.claim, finding.verdict) for finding in own))
    return findings


def _finding(target: Target, claim: Statement, verdict: Verdict) -> Finding:
    """A formula that fails to be read here failed in its check too, and its verdict says why."""
    try:
        return Finding(target.name, claim, verdict, readings(claim))
    except InputError:
        pass
    except Exception as error:
        internal_error(error)
    return Finding(target.name, claim, verdict)


def _finished(targets: Sequence[TargetSpec], settings: Settings) -> tuple[Finding, ...]:
    """The findings of an earlier run, if every target is a built-in work that was audited whole."""
    findings: list[Finding] = []
    for target in targets:
        stored = load_audit(str(target).strip().lower(), settings) if is_source(target) else None
        if stored is None:
            return ()
        findings += [Finding(listed.source, listed, verdict) for listed, verdict in stored]
    return tuple(findings)


def _chosen(targets: Sequence[Target], only: Sequence[str]) -> list[tuple[Target, Statement]]:
    places = {
        each.claim: {
            each.number,
            each.number.strip("()"),
            str(each.at),
            f"{source.manuscript.folder / each.at.file}:{each.at.line}",
        }
        - {""}
        for source in (target.understood for target in targets)
        if source
        for each in source.claims
    }

    def ids(target: Target, claim: Statement) -> set[str]:
        return {claim.id, claim.id.removeprefix(f"{target.source}:"), *places.get(claim, ())}

    everything = [(target, claim) for target in targets for claim in target.claims]
    known = {id for pair in everything for id in ids(*pair)}
    for id in only:
        if id not in known:
            raise InputError(f"there is no claim with the id {id!r}; {suggestion(id, sorted(known))}")
    return [pair for pair in everything if not only or ids(*pair) & set(only)]
