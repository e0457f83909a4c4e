"""`lawsmith.verify`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from lawsmith.common.errors import InputError, internal_error
from lawsmith.common.messages import joined
from lawsmith.common.threads import one_at_a_time
from lawsmith.derivations.catalogue import suggestion
from lawsmith.derivations.claims import Statement
from lawsmith.derivations.latex_reader import readings
from lawsmith.lookup import Target, TargetSpec, find_target, is_source
from lawsmith.reports.views.audits import Audit, Finding
from lawsmith.reports.views.output import progress
from lawsmith.verification.running.cache import load_audit, store_audit
from lawsmith.verification.settings import Settings
from lawsmith.verification.verdicts import Verdict


@one_at_a_time
def verify(
    *targets: TargetSpec,
    only: str | Sequence[str] = (),
    seed: int = 0,
    budget: float = Settings.budget,
    slow: bool = False,
    jobs: int | None = None,
    cache: bool = True,
) -> Audit:
    """A verdict for each claim of the targets: sources, files, claims or lists of claims.

    `only` picks claims by id, with or without the source's prefix. `budget` is the CPU time for one
    formula, in seconds, and `slow` reruns Monte Carlo studies.
    """
    targets = tuple(t for i, t in enumerate(targets) if not (isinstance(t, str) and t in targets[:i]))
    if not targets:
        raise InputError("name something to verify: a source, a Python file or a list of claims")
    settings = Settings(seed, budget, slow)
    if cache and not only and (findings := _finished(targets, settings)):
        return Audit(findings, seed)
    found = [find_target(target) for target in targets]
    for target in found:
        if not target.claims:
            raise InputError(f"{target.name} has no claims; put them in a list called `claims`")
    return audit(found, settings, jobs, cache, [only] if isinstance(only, str) else only)


def audit(
    targets: Sequence[Target], settings: Settings, jobs: int | None, cache: bool, only: Sequence[str] = ()
) -> Audit:
    """As `verify`, for targets that are already loaded."""
    # A stored audit is shown without loading the judges.
    from lawsmith.verification.diagnosis.misprints import with_misprints
    from lawsmith.verification.running import runner

    if jobs is not None and jobs < 1:
        raise InputError(f"the number of jobs must be at least 1, not {jobs}")
    chosen = _chosen(targets, only)
    unfinished: set[object] = set()
    judge = partial(runner.run, settings=settings, jobs=jobs, cached=cache, unfinished=unfinished.add)
    claims, everything = [claim for _, claim in chosen], [claim for each in targets for claim in each.claims]
    with progress("Verifying") as report:
        verdicts = judge(claims, report=report)
    try:
        verdicts = with_misprints(claims, verdicts, everything, judge)
    except Exception as error:
        note = internal_error(error, "the search for misprints")
        verdicts = [v if v.holds else replace(v, reason=joined([v.reason, note])) for v in verdicts]
        unfinished.update(claims)
    findings = tuple(
        _finding(target, claim, verdict) for (target, claim), verdict in zip(chosen, verdicts, strict=True)
    )
    for source in (target.source for target in targets if target.source and cache and not only):
        own = [finding for finding in findings if finding.target == source]
        if not any(finding.read or finding.labelled in unfinished for finding in own):
            store_audit(source, settings, ((finding.claim, finding.verdict) for finding in own))
    return Audit(findings, settings.seed)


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
    def ids(target: Target, claim: Statement) -> set[str]:
        return {claim.id, claim.id.removeprefix(f"{target.source}:")}

    everything = [(target, claim) for target in targets for claim in target.claims]
    known = {id for pair in everything for id in ids(*pair)}
    for id in only:
        if id not in known:
            raise InputError(f"there is no claim with the id {id!r}; {suggestion(id, sorted(known))}")
    return [pair for pair in everything if not only or ids(*pair) & set(only)]
