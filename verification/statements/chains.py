"""A chain of equals in LaTeX, judged link by link."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy as sp

from lawsmith.common.messages import Message, joined
from lawsmith.derivations.claims import Claim, Statement
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.latex_reader import ChainLink
from lawsmith.verification.compounds import in_turn
from lawsmith.verification.numeric.decimals import with_exact_root
from lawsmith.verification.statements.proofs import with_exchange
from lawsmith.verification.verdicts import Verdict

#: The verdict on a statement that has been read, within some CPU seconds.
Judge = Callable[[Statement, float], Verdict]


def judge_chain(links: Sequence[ChainLink], judge: Judge, seconds: float) -> tuple[Verdict, Statement | None]:
    """The verdict on the chain, and the claim of the first link that is refuted, if one is."""
    deadline = time.process_time() + seconds
    stated = [link for link in links if link.claim or link.unread]
    verdicts: list[Verdict] = []
    for place, link in enumerate(stated):
        # What a link leaves of its share goes to the later ones.
        share = max(deadline - time.process_time(), 0) / (len(stated) - place)
        verdicts.append(replace(_judged(link, judge, share, len(stated)), id=link.name))
    whole = in_turn(verdicts, "links")
    remarks = [
        Message("{link} was taken for a name, and not judged", link=link.name)
        for link in links
        if link not in stated
    ]
    if verdicts[-1].holds and not whole.holds:
        remarks.insert(0, Message("the last member is {outcome}", outcome=verdicts[-1].verdict))
    failed = (link.claim for link, found in zip(stated, verdicts, strict=True) if found.verdict == "refuted")
    return replace(whole, reason=joined([whole.reason, *remarks])), next(failed, None)


def _judged(link: ChainLink, judge: Judge, seconds: float, among: int) -> Verdict:
    claim = link.claim
    if claim is None:
        return Verdict("undecided", "reading", Message("it was not judged: {why}", why=link.unread))
    if isinstance(claim, Claim) and claim.lhs == claim.rhs and not claim.decimals and among > 1:
        return Verdict("proved", "exact identity", "it is the definition")
    if isinstance(claim, Equation):
        found = _of_equation(claim, link, judge, seconds)
    else:
        found = judge(claim, seconds)
    if isinstance(claim, Claim) and link.is_step:
        found = with_exchange(claim, found)
    if found.verdict == "refuted" and link.guessed:
        return Verdict(
            "undecided", "reading", "it fails if its letters have their usual meanings; define them"
        )
    if found.verdict == "refuted" and link.swapped and judge(link.swapped, seconds).holds:
        doubt = "it holds only if G and g are the model's; add 'where F = G' if they are"
        return Verdict("undecided", "reading", doubt)
    return found


def _of_equation(claim: Equation, link: ChainLink, judge: Judge, seconds: float) -> Verdict:
    """A member may also restate the side that the others are set equal to."""
    if link.root and (exact := with_exact_root(claim, link.root)):
        found = judge(exact, seconds)
        reason = Message("the solution rounds to {number}", number=link.root.text)
        return Verdict("confirmed", "rounding", reason, link.root.digits) if found.holds else found
    if link.restates:
        same = judge(Claim(claim.id, claim.model, sp.S.Zero, claim.printed, claim.where), seconds / 2)
        if same.holds or not claim.printed.has(claim.unknown):
            return same
    return judge(claim, seconds)
