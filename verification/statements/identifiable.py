"""The claim that different parameter values give different distributions."""

from __future__ import annotations

from fractions import Fraction

import sympy as sp

from lawsmith.common.messages import Message, equated, joined
from lawsmith.derivations.claims.statements import Identifiable
from lawsmith.derivations.identifiability import identify
from lawsmith.derivations.identifiability.analysis import Twins
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.probing import ends, place
from lawsmith.derivations.laws.symbols import x
from lawsmith.verification.reference.evaluator import real_part
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.statements.traces import timed
from lawsmith.verification.verdicts import FormulaText, Verdict, Witness

_METHOD = "identifiability"
#: Where the cdfs of two points are compared, to what digits, and how far their rounding may set them apart.
_POSITIONS, _DIGITS, _SAME_CDF = [(k - 12.3) / 2 for k in range(25)], 12, 1e-9


def judge_identifiable(claim: Identifiable, seed: int) -> Verdict:
    if not isinstance(claim.model, Model):
        return Verdict("undecided", _METHOD, "identifiability depends on the baseline; name a model")
    found = identify(claim.model)
    if found.identifiable is None:
        return Verdict("undecided", _METHOD, found.reason)
    if not found.identifiable:
        if found.twins is None or not _have_one_cdf(claim.model, found.twins):
            reason = joined([found.reason, "but no pair of points was pinned down"])
            return Verdict("undecided", _METHOD, reason)
        return Verdict("refuted", _METHOD, found.reason, witness=_witness(found.twins))
    # A fall in rank alone leaves the law determined; it takes a second point with the same law.
    pair = next((special.twins for special in found.singularities if special.twins), None)
    if pair is None:
        return Verdict("confirmed", _METHOD, found.reason)
    if not _have_one_cdf(claim.model, pair):
        return Verdict("undecided", _METHOD, joined([found.reason, "but no pair of points was pinned down"]))
    region = sp.And(*(sp.to_nnf(~special.condition, simplify=False) for special in found.singularities))
    formula = FormulaText(str(region), sp.latex(region))
    return Verdict("conditional", _METHOD, found.reason, region=formula, witness=_witness(pair))


def _have_one_cdf(model: Model, twins: Twins) -> bool:
    """A second route: the search compared log densities, and only in the body of the law."""
    points = [{symbol: each[symbol.name] for symbol in model.params} for each in (twins.first, twins.second)]
    support = ends(model.support, points[0])
    for position in _POSITIONS if is_closed(model.cdf) else _POSITIONS[4::8]:
        at = {x: place(position, *support).floor() if model.is_discrete else place(position, *support)}
        exact = (Point({symbol: Fraction(value) for symbol, value in each.items()} | at) for each in points)
        first, second = (real_part(timed(model.cdf, each, _DIGITS)) for each in exact)
        if abs(first - second) > _SAME_CDF:
            return False
    return True


def _witness(twins: Twins) -> Witness:
    other = Message("the same law at {point}", point=equated(twins.second, ".12g"))
    return Witness(twins.first, "no other point has this law", other)
