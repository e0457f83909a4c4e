"""A derivation, judged step by step."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from lawsmith.common.messages import Message, joined
from lawsmith.derivations.claims import Claim, Proof
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.compounds import in_turn
from lawsmith.verification.verdicts import Decide, Verdict


def judge_proof(proof: Proof, seed: int, decide: Decide) -> Verdict:
    """Step k leads from the k-th expression to the next. Nothing after a refuted step is judged."""
    steps: list[Verdict] = []
    before, rounded = proof.steps[0], {decimal.value for decimal in proof.decimals}
    for number, after in enumerate(proof.steps[1:], start=1):
        step = Claim(proof.id, proof.model, before, after, proof.where, decimals=proof.decimals)
        verdict = with_exchange(step, decide(step, seed))
        steps.append(replace(verdict, id=Message("step {n}", n=number), model=proof.model.name))
        if verdict.verdict in ("refuted", "unreadable"):
            break
        # The next step starts from the value, and not from its rounding.
        before = before if after in rounded else after
    return in_turn(steps, "steps")


def with_exchange(step: Claim, verdict: Verdict) -> Verdict:
    """The verdict on a step, which names any exchange of limiting operations if the step fails."""
    if verdict.verdict in ("refuted", "conditional") and (move := _exchange(step.lhs, step.rhs)):
        return replace(verdict, reason=joined([move, verdict.reason], ", and "))
    return verdict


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
