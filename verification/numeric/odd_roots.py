"""Odd roots of negative numbers, which a statistician takes as real and sympy as complex."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.evaluator import real_value
from lawsmith.verification.reference.features import parts
from lawsmith.verification.reference.outcomes import Point, observations
from lawsmith.verification.sampling.points import Space, free_symbols
from lawsmith.verification.verdicts import Verdict

#: The points at which the signs of the bases are looked at.
_POINTS = 16


def taken_as_real(claim: Claim, found: Verdict) -> Claim | None:
    """The claim with real roots, if it failed and the base of an odd root can be negative."""
    roots = [node for node in parts(claim.rhs) if _is_odd_root(node)]
    if found.witness is None or not roots:
        return None
    space = Space((claim.lhs, claim.rhs), claim.model, claim.where)
    points = [*space.typical(_POINTS), *space.wide(_POINTS)]
    points += [point.moved(row) for point in points for row in observations(point.sample)]
    negative = {root for root in roots if any(_is_negative(root.base, point) for point in points)}
    return replace(claim, rhs=claim.rhs.replace(negative.__contains__, _real)) if negative else None


def _is_negative(base: Expr, point: Point) -> bool:
    known = point.known.keys() >= free_symbols(base)
    return known and (value := real_value(base, point, 2)) is not None and bool(value < 0)


def _is_odd_root(node: Expr) -> bool:
    return bool(node.is_Pow and node.exp.is_Rational and node.exp.q > 1 and node.exp.q % 2)


def _real(root: Expr) -> Expr:
    mirrored = (-1) ** (root.exp.p % 2) * (-root.base) ** root.exp
    return sp.Piecewise((mirrored, root.base < 0), (root, True))
