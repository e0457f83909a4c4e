"""Telling when a refuted formula is true for whole values of a parameter or an order."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from lawsmith.common.messages import Message, Symbol, listed
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.symbols import RESERVED, Expr
from lawsmith.verification.diagnosis.corrections import BRIEF, accepted, outcome_of
from lawsmith.verification.reference.evaluator import as_float
from lawsmith.verification.reference.features import is_closed, is_infinite_series, parts
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Decide

#: The kind of the remark that `remark` makes.
WHOLE_NUMBERS = "whole numbers"
#: The sides are compared at so many points, and must agree to these digits wherever both have a value.
_POINTS, _DIGITS = 5, 8
_STEPPED = (sp.floor, sp.ceiling, sp.frac, sp.sin, sp.cos, sp.tan)


def remark(claim: Claim, decide: Decide, seed: int) -> Message | None:
    """That the claim holds if one symbol is whole, or else all of those that could matter."""
    suspects = [s for s in _suspects(claim.rhs) if not (s.is_integer or s in RESERVED)]
    choices = dict.fromkeys([*((symbol,) for symbol in suspects), tuple(suspects)]) if suspects else ()
    for symbols in choices:
        whole = replace(claim, where=sp.And(claim.where, *(sp.Eq(s, sp.floor(s)) for s in symbols)))
        if not _seems_right(whole, symbols, seed + 1):
            continue
        names = listed(Symbol(symbol.name) for symbol in symbols)
        # To judge a series anew takes as long as the refutation did, for a mere remark.
        if any(map(is_infinite_series, parts(claim.rhs, ()))):
            words = "the sides do agree at the whole values of {names} that were tried"
            return Message(words, WHOLE_NUMBERS, names=names)
        if check := accepted(decide(whole, seed + 2)):
            words = "it is true for whole values of {names} only, and with that condition {outcome}"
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
        elif node.is_Pow and is_closed(printed) and node.base.could_extract_minus_sign():
            yield node.exp


def _seems_right(claim: Claim, symbols: tuple[Expr, ...], seed: int) -> bool:
    points = Space((claim.lhs, claim.rhs), claim.model, claim.where, seed).typical(_POINTS)
    agreeing = []
    for place, point in enumerate(points):
        printed = as_float(claim.rhs, point, _DIGITS + 1, BRIEF)
        true = math.nan if math.isnan(printed) else as_float(claim.lhs, point, _DIGITS + 1, BRIEF)
        if abs(printed - true) <= 10**-_DIGITS * abs(true):
            agreeing.append(point)
        elif not math.isnan(true) or place - len(agreeing) >= _POINTS // 2:
            return False
    # One whole number makes a special case, and no rule.
    return all(len({point.values[symbol] for point in agreeing}) > 1 for symbol in symbols)
