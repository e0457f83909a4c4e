"""A derivation, judged step by step."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import sympy as sp

from lawsmith.common.messages import Message, joined
from lawsmith.derivations.claims import Claim, Proof
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.compounds import all_of
from lawsmith.verification.verdicts import Decide, Verdict


def judge_proof(proof: Proof, seed: int, decide: Decide) -> Verdict:
    """Step k leads from the k-th expression to the next. Nothing after a refuted step is judged."""
    steps: list[Verdict] = []
    for number, (before, after) in enumerate(pairwise(proof.steps), start=1):
        verdict = decide(Claim(proof.id, proof.model, before, after, proof.where), seed)
        if verdict.verdict in ("refuted", "conditional") and (move := _exchange(before, after)):
            verdict = replace(verdict, reason=joined([move, verdict.reason], ", and "))
        steps.append(replace(verdict, id=Message("step {n}", n=number), model=proof.model.name))
        if verdict.verdict in ("refuted", "unreadable"):
            break
    whole = all_of(steps)
    if whole.holds:
        reason = Message("each of its {n} steps holds", n=len(steps))
        return replace(whole, reason=reason) if len(steps) > 1 else whole
    first = next(step for step in steps if not step.holds)
    if first.verdict == whole.verdict:
        return whole
    where = Message(" (it holds for {region})", region=first.region.math) if first.region else ""
    clauses = [first.id, f" is {first.verdict}", where, "; then ", whole.reason]
    return replace(whole, reason=joined(clauses, ""))


def _exchange(before: Expr, after: Expr) -> str | None:
    """Names the exchange of limiting operations that a step makes, if it makes one."""
    for outer, inner, names in (
        (sp.Integral, sp.Sum, "an integral and a sum"),
        (sp.Sum, sp.Integral, "a sum and an integral"),
        (sp.Limit, sp.Integral, "a limit and an integral"),
        (sp.Limit, sp.Sum, "a limit and a sum"),
    ):
        if _encloses(before, outer, inner) and not _encloses(after, outer, inner) and after.has(inner):
            return f"it exchanges {names}"
    return None


def _encloses(expr: Expr, outer: type, inner: type) -> bool:
    return any(node.args[0].has(inner) for node in expr.atoms(outer))
