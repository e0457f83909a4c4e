"""Keeping a rounded constant from refuting a claim.

Python turns `2 ** (1/3)` into a float before sympy sees it, and at 20 digits that is another number.
"""

from __future__ import annotations

from fractions import Fraction

import sympy as sp

from lawsmith.common.messages import Message
from lawsmith.derivations.claims import Claim
from lawsmith.verification.reference.evaluator import evaluate
from lawsmith.verification.reference.features import difference, parts
from lawsmith.verification.reference.outcomes import Point, Value
from lawsmith.verification.sampling.points import free_symbols
from lawsmith.verification.verdicts import Verdict, Witness

#: A fraction whose numerator is this long has most likely been a float.
_LONG = 10**13
#: A multiple of the denominator of every float that is written as a decimal.
_DECIMAL = 10**400
#: A few times a float's rounding error.
_SLACK = sp.Rational(1, 2**48)


def excused(claim: Claim, verdict: Verdict) -> Verdict:
    """`undecided`, with advice, if the rounding of a long constant explains the failure at the witness."""
    if verdict.witness is None:
        return verdict
    gap = difference(claim.lhs, claim.rhs)
    long = sorted(filter(_is_long_decimal, parts(gap, ())))
    if not long or (point := _point_of(verdict.witness, gap)) is None:
        return verdict
    found = evaluate(gap, point, 4)
    if not isinstance(found, Value):
        return verdict
    for constant in long:
        moved = evaluate(gap.xreplace({constant: constant * (1 + _SLACK)}), point, 4)
        if isinstance(moved, Value) and abs(found.ball) < abs(moved.ball - found.ball):
            advice = "write it exactly, with sympy's numbers, as in 2 ** sp.Rational(1, 3)"
            fault = "it holds only as far as the rounded constant {c} allows; {advice}"
            return Verdict("undecided", "rounding", Message(fault, c=float(constant), advice=advice))
    return verdict


def _is_long_decimal(node: sp.Expr) -> bool:
    return bool(node.is_Rational and abs(node.p) > _LONG and _DECIMAL % node.q == 0 and node.q > 1)


def _point_of(witness: Witness, expr: sp.Expr) -> Point | None:
    """The point of a witness, in the symbols of `expr`; None if it does not give them all."""
    free = {symbol.name: symbol for symbol in free_symbols(expr)}
    if not free.keys() <= witness.point.keys():
        return None
    known = {symbol.name: symbol for symbol in expr.atoms(sp.Symbol)} | free
    given = {known[name]: value for name, value in witness.point.items() if name in known}
    columns = {symbol: value for symbol, value in given.items() if isinstance(value, list)}
    rows = zip(*(map(Fraction, column) for column in columns.values()), strict=True)
    sample = tuple(dict(zip(columns, row, strict=True)) for row in rows)
    return Point({s: Fraction(v) for s, v in given.items() if not isinstance(v, list)}, sample)
