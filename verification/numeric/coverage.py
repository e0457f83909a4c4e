"""Whether the points that could be evaluated stand for the whole domain.

Between the candidate boundaries both sides are analytic, so agreement in one part of such a cell extends to
the rest of it. It says nothing of another cell.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import sympy as sp
from flint import arb

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.numeric import boundaries
from lawsmith.verification.numeric.comparison import Comparison
from lawsmith.verification.numeric.evidence import Evidence
from lawsmith.verification.reference.evaluator import holds
from lawsmith.verification.reference.outcomes import OUT_OF_REACH, Point, Unknown, Value
from lawsmith.verification.sampling.ordinary import nearer
from lawsmith.verification.sampling.points import sign_at

#: The most cases that are sought out, and the most unevaluated points that are followed up.
_MOST_CASES, _MOST_RETRIES = 12, 4
#: The distances, on a symbol's unbounded scale, at which each change of case is crossed.
_OFFSETS = (2.0**-5, 2.0**-19)
_OFF_CENTRE = 1 + 2.0**-36
#: An unevaluated point is part of a region if this is the distance to another.
_BESIDE = 2.0**-4
#: No cancellation leaves so small an error: a ball about 0 of this radius is a bound for exp(-huge).
_UNDERFLOW = arb(2) ** -(2**30)


def visit_cases(evidence: Evidence) -> None:
    """Try each case of a piecewise formula, however narrow, and both sides of each kink."""
    space = evidence.space
    for case in boundaries.cases(space)[:_MOST_CASES]:
        if not any(holds(case, found.point) and not _is_nil(found) for found in evidence.seen):
            evidence.over(space.restricted(case).typical(2))
    gaps = boundaries.of_cases(space)[:_MOST_CASES]
    for gap in gaps:
        for offset in _OFFSETS:
            _cross(evidence, gap, offset)
    base = min(evidence.holding or evidence.seen, key=_is_nil).point
    for symbol in space.movable:
        roots = {float(root) for gap in gaps for root in boundaries.rational_roots(gap, symbol, base)}
        first, last = space.ends(symbol, base)
        # The outermost stretches too: a kink may lie farther out than the search for a crossing reaches.
        for low, high in pairwise(sorted({*roots, *(end for end in (first, last) if not math.isnan(end))})):
            met = any(low < f.point.values[symbol] < high and not _is_nil(f) for f in evidence.seen)
            if roots and not met and (point := space.with_value(base, symbol, _between(low, high))):
                evidence.at(point)


def _between(low: float, high: float) -> Fraction:
    if math.isinf(high):
        return Fraction(low) + abs(Fraction(low)) + 1
    return -_between(-high, -low) if math.isinf(low) else Fraction(low / 2 + high / 2)


def _underflowed_case(evidence: Evidence) -> Comparison | None:
    """A case that was seen only where both sides are too small to have digits has not been tested."""
    lost = [found for found in evidence.holding if _has_underflowed(found)]
    gaps = boundaries.of_cases(evidence.space)[:_MOST_CASES] if lost else []
    told = [_signs(evidence, gaps, found) for found in evidence.holding if not _has_underflowed(found)]
    found = next((found for found in lost if gaps and _signs(evidence, gaps, found) not in told), None)
    return found and replace(found, true=Unknown("both sides are too small to compare"), status="unknown")


def _has_underflowed(found: Comparison) -> bool:
    return _is_nil(found) and isinstance(found.true, Value) and 0 < found.true.ball.rad() < _UNDERFLOW


def visit_centres(evidence: Evidence, count: int) -> None:
    """Try the places at which a term that is negligible elsewhere may have a narrow peak."""
    space = evidence.space
    bases = [f.point for f in sorted(evidence.holding, key=_is_nil)[:_MOST_RETRIES]]
    for gap in boundaries.centres(space)[:count]:
        for base in bases:
            # Just beside the centre, which may itself be a point without a value.
            roots = ((s, root) for s in space.movable for root in boundaries.rational_roots(gap, s, base))
            beside = (
                space.with_value(
                    base, s, Fraction(round(r) if space.is_integer(s) else float(r) * _OFF_CENTRE)
                )
                for s, r in roots
                if r
            )
            if (point := next(filter(None, beside), None)) is None:
                _cross(evidence, gap, _OFFSETS[-1])
            if point is None or not _is_nil(evidence.at(point)):
                break


def _is_nil(found: Comparison) -> bool:
    """Where both sides are 0, as a score is outside its own piece, a wrong factor does not show."""
    return found.status == "agree" and isinstance(found.true, Value) and found.true.ball.contains(0)


def _cross(evidence: Evidence, gap: Expr, offset: float) -> None:
    bases = (found.point for found in sorted(evidence.holding or evidence.seen, key=_is_nil)[:3])
    pair = next(filter(None, (evidence.across(base, gap, offset) for base in bases)), ())
    evidence.over(point for point in pair if point)


def unevaluated_region(evidence: Evidence, gaps: Sequence[Expr], reach: float) -> Comparison | None:
    """Retries the points that could not be evaluated, and gives one that stands for a region of them.

    That is a cell in which no point could be evaluated, or a place within `reach` of the typical ranges.
    """
    space, tried = evidence.space, 0
    if lost := _underflowed_case(evidence):
        return lost
    for found in evidence.open:
        if tried == _MOST_RETRIES or _is_represented(evidence, gaps, found):
            continue
        tried += 1
        if all(evidence.at(point).status == "unknown" for point in _in_cell(evidence, gaps, found)):
            return found
    if left := [found for found in evidence.open if not _is_represented(evidence, gaps, found)]:
        return left[0]
    for found in evidence.open[:_MOST_RETRIES]:
        # Cancellation and overflow are ordinary in a tail, and are no sign of another regime.
        imprecise = all(
            isinstance(side, Value) or side == OUT_OF_REACH for side in (found.true, found.claimed)
        )
        if (point := nearer(space, found.point, 0.0 if imprecise else reach)) is None:
            continue
        again = found if point == found.point else evidence.at(point)
        beside = space.nudged(point, _BESIDE) if again.status == "unknown" else None
        if beside and beside != point and evidence.at(beside).status == "unknown":
            return again
    return None


def _signs(evidence: Evidence, gaps: Sequence[Expr], found: Comparison) -> dict[Expr, int]:
    """The side of each boundary on which a point lies, where that can be told."""
    return {gap: sign for gap in gaps if (sign := evidence.sign(gap, found))}


def _is_represented(evidence: Evidence, gaps: Sequence[Expr], found: Comparison) -> bool:
    signs = _signs(evidence, gaps, found)
    settled = evidence.holding + evidence.failing
    return any(all(evidence.sign(gap, other) == sign for gap, sign in signs.items()) for other in settled)


def _in_cell(evidence: Evidence, gaps: Sequence[Expr], found: Comparison) -> Iterator[Point]:
    """Easier points on the same side of every boundary."""
    space = evidence.space
    signs = _signs(evidence, gaps, found)
    telling = (
        gap for gap, sign in signs.items() if any(evidence.sign(gap, f) != sign for f in evidence.holding)
    )
    cell = sp.And(*(boundaries.inequality(gap, signs[gap]) for gap in telling))
    near = filter(None, (nearer(space, found.point, reach) for reach in (0.0, 1.5)))
    yield from (point for point in near if all(sign_at(gap, point) == sign for gap, sign in signs.items()))
    yield from space.restricted(cell).typical(2)
