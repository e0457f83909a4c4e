"""The other convention for discrete laws, in which the survival function is P(X >= x)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from lawsmith.common.messages import Message
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.models import Model

_NOTE = "this is the other convention, in which {quantity} is {theirs}; in lawsmith it is {ours}"


def other_readings(claim: Claim) -> Iterator[tuple[Claim, Message]]:
    """The claim with the true side that such an author means, and a note that says so."""
    law = claim.model
    if not (isinstance(law, Model) and law.is_discrete):
        return
    reached, passed = Message("$P(X >= x)$"), Message("$P(X > x)$")
    life = law.mean_residual_life()
    for quantity, true, other, swapped in (
        ("the survival function", law.sf, law.at_least, False),
        ("the hazard's denominator", law.hazard, law.pdf / law.sf, True),
        ("the cumulative hazard's probability", law.cumulative_hazard, -sp.log(law.at_least), False),
        ("the event that is given", life, life * law.sf / law.at_least, False),
    ):
        if claim.lhs == true:
            theirs, ours = (passed, reached) if swapped else (reached, passed)
            yield replace(claim, lhs=other), Message(_NOTE, quantity=quantity, theirs=theirs, ours=ours)
