"""Single values that no drawn point meets: the closed ends of `where`, and those at which a formula jumps."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr, G, u, x
from lawsmith.derivations.numerics.maximum import ArgMax
from lawsmith.verification.numeric import boundaries
from lawsmith.verification.numeric.comparison import Comparison
from lawsmith.verification.numeric.evidence import Evidence
from lawsmith.verification.reference import features
from lawsmith.verification.reference.evaluator import holds
from lawsmith.verification.reference.outcomes import Diverges, Point, Undefined, Unknown
from lawsmith.verification.sampling.points import Space, free_symbols, sign_at

#: A limit, a mode or a whole part may jump at a value that no case of the formula names, mostly one of these.
_JUMPING, _ROUND = (sp.Limit, ArgMax, sp.floor, sp.ceiling), (1, 2, 0, sp.S.Half)
#: The most special values that are tried, and the points from which each is approached.
_MOST_VALUES, _BASES = 16, 2


@dataclass(frozen=True)
class SpecialFailure:
    """A failure at special values, and the condition that leaves them out."""

    found: Comparison
    elsewhere: Expr


def special_failures(
    evidence: Evidence, gaps: Sequence[Expr], region: Expr = sp.true, untested: list[Comparison] | None = None
) -> list[SpecialFailure]:
    """The special values inside `region` at which the claim fails.

    `untested` gains each closed end at which a formula changes its case, if it could not be evaluated.
    """
    space = evidence.space
    bases = [found.point for found in evidence.holding if holds(region, found.point)]
    ends = list(dict.fromkeys(gap for limit in space.closed_limits for gap in boundaries.pieces(limit)))
    ends = [gap for gap in ends if gap.free_symbols]
    inner = [gap for gap in dict.fromkeys(_jumps(space, gaps)) if gap not in ends][:_MOST_VALUES]
    found: list[SpecialFailure] = []
    corners = list(combinations(ends, 2))[:_MOST_VALUES]
    for together in [*((gap,) for gap in ends + inner), *corners]:
        closed, allowed = together[0] in ends, sp.And(region, *(each.elsewhere for each in found))
        tried = []
        for point in _points(space, bases, together, allowed):
            tried.append(evidence.test(point))
            if failure := _failure(tried[-1], closed, space):
                found.append(
                    SpecialFailure(failure, sp.Or(*(_beside(gap, bases, closed) for gap in together)))
                )
                break
        unknown = tried and all(isinstance(each.true, Unknown) for each in tried)
        if untested is not None and closed and unknown and together[0] in boundaries.of_cases(space):
            untested.append(tried[0])
    return found


def _jumps(space: Space, gaps: Sequence[Expr]) -> Iterator[Expr]:
    """At a jump in the variable a density's value is a convention, so only those in parameters count."""
    found = boundaries.of_cases(space)
    if sp.Tuple(*space.exprs).has(*_JUMPING):
        found += [*gaps, *(symbol - value for value in _ROUND for symbol in space.movable)]
    return (gap for gap in found if not gap.has(x, u, G))


def _points(space: Space, bases: Sequence[Point], gaps: Sequence[Expr], region: Expr) -> list[Point]:
    found: list[Point] = []
    for base in bases[: 4 * _BASES]:
        point: Point | None = base
        for gap in gaps:
            point = point and next(_solved(space, point, gap), None)
        met = point and all(sign_at(gap, point) == 0 for gap in gaps) and holds(region, point)
        if met and point and all(space.named(point) != space.named(other) for other in found):
            found.append(point)
        if len(found) == _BASES:
            break
    return found


def _solved(space: Space, base: Point, gap: Expr) -> Iterator[Point]:
    roots = ((s, root) for s in space.movable for root in boundaries.rational_roots(gap, s, base))
    return filter(None, (space.with_value(base, symbol, root) for symbol, root in roots))


def _failure(found: Comparison, closed: bool, space: Space) -> Comparison | None:
    """A formula may be 0/0 at a special value, unless `where` names that value as included."""
    true, claimed = found.true, found.claimed
    if closed and isinstance(true, Diverges) and isinstance(claimed, Unknown) and not true.stated:
        # At a pole such as 1/sin(pi), a ball only fails to be finite.
        return replace(found, status="void")
    # The true side may be 0/0 too, as Renyi's entropy is at order 1. A mode that is undefined is not unique.
    if not found.fails or (isinstance(true, Undefined) and not space.exprs[0].has(ArgMax)):
        return None
    if not closed:
        return found if found.status == "differ" and not isinstance(claimed, Undefined) else None
    # Where the true side itself jumps in x, its value at the jump is a convention.
    switches = [gap for node in features.parts(space.exprs[0], ()) for gap in features.switches(node)]
    at_jump = any(gap.has(x) and sign_at(gap, found.point) == 0 for gap in switches if _is_known(gap, found))
    convention = found.is_mismatch and at_jump
    return None if convention else found


def _is_known(gap: Expr, found: Comparison) -> bool:
    return free_symbols(gap) <= found.point.values.keys()


def _beside(gap: Expr, bases: Sequence[Point], closed: bool) -> Expr:
    signs = {sign_at(gap, base) for base in bases} - {0, None}
    above = boundaries.inequality(gap, 1)
    if closed and len(signs) == 1:
        return boundaries.inequality(gap, signs.pop() or 1)
    if gap.is_integer:
        return sp.Ne(gap, 0)
    return sp.Ne(above.lhs, above.rhs, evaluate=False)
