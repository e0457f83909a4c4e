"""The judges of inequalities and of stochastic orders. Their search needs scipy, which is slow to load."""

from __future__ import annotations

from lawsmith.derivations.claims.statements import Inequality, Ordering
from lawsmith.verification.verdicts import Verdict


def judge_inequality(claim: Inequality, seed: int) -> Verdict:
    from lawsmith.verification.statements import margins

    return margins.judge(claim, seed)


def judge_ordering(claim: Ordering, seed: int) -> Verdict:
    from lawsmith.verification.statements import orderings

    return orderings.judge(claim, seed)
