"""Telling when a refuted formula is true for whole values of a parameter or an order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from lawsmith.common.messages import Message, Symbol, listed
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.symbols import RESERVED, Expr
from lawsmith.derivations.numerics.balls import NoClosedForm
from lawsmith.verification.diagnosis.corrections import accepted, outcome_of
from lawsmith.verification.diagnosis.rough_values import rough_value
from lawsmith.verification.reference.evaluator import as_float
from lawsmith.verification.reference.features import is_closed, parts
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Decide

#: The kind of the remark that `remark` makes.
WHOLE_NUMBERS = "whole numbers"
#: The claim is judged again only if, at half of so many points, the sides are this near.
_POINTS, _NEAR = 4, 0.02
_STEPPED = (sp.floor, sp.ceiling, sp.frac, sp.sin, sp.cos, sp.tan)


def remark(claim: Claim, decide: Decide, seed: int) -> Message | None:
    """That the claim holds if one symbol is whole, or else all of those that could matter."""
    suspects = [s for s in _suspects(claim.rhs) if not (s.is_integer or s in RESERVED)]
    choices = dict.fromkeys([*((symbol,) for symbol in suspects), tuple(suspects)]) if suspects else ()
    for symbols in choices:
        whole = replace(claim, where=sp.And(claim.where, *(sp.Eq(s, sp.floor(s)) for s in symbols)))
        if _seems_right(whole, symbols, seed + 1) and (check := accepted(decide(whole, seed + 2))):
            names = listed(Symbol(symbol.name) for symbol in symbols)
            words = "it is true for whole values of {names} only (with those it {outcome})"
            return Message(words, WHOLE_NUMBERS, names=names, outcome=outcome_of(check))
    return None


def _suspects(printed: Expr) -> list[Expr]:
    """The free symbols that stand where a whole number behaves unlike its neighbours."""
    found = {symbol for place in _places(printed) for symbol in place.free_symbols}
    return sorted(found & printed.free_symbols, key=str)


def _places(printed: Expr) -> Iterator[Expr]:
    for node in parts(printed, ()):
        if isinstance(node, sp.Sum | sp.Product):
            yield from (end for limit in node.limits for end in limit[1:])
        elif isinstance(node, _STEPPED):
            yield node.args[0]
        elif node.is_Pow and (node.base.is_negative or node.base.could_extract_minus_sign()):
            yield node.exp


def _seems_right(claim: Claim, symbols: tuple[Expr, ...], seed: int) -> bool:
    points = Space((claim.lhs, claim.rhs), claim.model, claim.where, seed).typical(_POINTS)
    # A range that holds one whole number gives a special case, and no rule.
    if any(len({point.values[symbol] for point in points}) < 2 for symbol in symbols):
        return False
    return 2 * sum(_are_near(claim, point) for point in points) >= len(points)


def _are_near(claim: Claim, point: Point) -> bool:
    try:
        printed = as_float(claim.rhs, point, 4) if is_closed(claim.rhs) else rough_value(claim.rhs, point)
    except NoClosedForm:
        return False
    true = as_float(claim.lhs, point, 4)
    return abs(printed - true) <= _NEAR * abs(true)
