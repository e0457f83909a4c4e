"""The claim that different parameter values give different distributions."""

from __future__ import annotations

import sympy as sp

from lawsmith.common.messages import Message, equated, joined
from lawsmith.derivations.claims.statements import Identifiable
from lawsmith.derivations.identifiability import identify
from lawsmith.derivations.identifiability.analysis import Twins
from lawsmith.derivations.laws.models import Model
from lawsmith.verification.verdicts import FormulaText, Verdict, Witness

_METHOD = "identifiability"


def judge_identifiable(claim: Identifiable, seed: int) -> Verdict:
    if not isinstance(claim.model, Model):
        return Verdict("undecided", _METHOD, "identifiability depends on the baseline; name a model")
    found = identify(claim.model)
    if found.identifiable is None:
        return Verdict("undecided", _METHOD, found.reason)
    if not found.identifiable:
        if found.twins is None:
            reason = joined([found.reason, "but no pair of points was pinned down"])
            return Verdict("undecided", _METHOD, reason)
        return Verdict("refuted", _METHOD, found.reason, witness=_witness(found.twins))
    # A fall in rank alone leaves the law determined; it takes a second point with the same law.
    pair = next((special.twins for special in found.singularities if special.twins), None)
    if pair is None:
        return Verdict("confirmed", _METHOD, found.reason)
    region = sp.And(*(sp.to_nnf(~special.condition, simplify=False) for special in found.singularities))
    formula = FormulaText(str(region), sp.latex(region))
    return Verdict("conditional", _METHOD, found.reason, region=formula, witness=_witness(pair))


def _witness(twins: Twins) -> Witness:
    other = Message("the same law at {point}", point=equated(twins.second, ".12g"))
    return Witness(twins.first, "no other point has this law", other)
