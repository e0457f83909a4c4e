"""Implicit equations: two equations say the same if they have the same solutions.

Most printed equations are a constant multiple of the true one, which is an equality. Otherwise the roots of
each are put into the other. An equation for the mode must also have a maximum among its solutions, and one
that reads `x = formula` gives the mode itself.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product, takewhile
from math import inf

import sympy as sp
from flint import arb, ctx

from lawsmith.common.messages import Message, joined
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, n, x
from lawsmith.derivations.printing.display import as_math
from lawsmith.verification.meaning import meaningless
from lawsmith.verification.numeric.boundaries import rational_roots
from lawsmith.verification.numeric.comparison import numeral
from lawsmith.verification.reference.evaluator import evaluate, real_part
from lawsmith.verification.reference.features import linear
from lawsmith.verification.reference.outcomes import Ball, Outcome, Point, Unknown, Value
from lawsmith.verification.reference.roots import refined
from lawsmith.verification.sampling.axes import value_at
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Decide, Verdict, Witness

_METHOD = "roots"
#: Where roots are looked for, on the unconstrained scale about the drawn value.
_OFFSETS = (-16, -8, -4, -2, -1, -0.4, 0, 0.4, 1, 2, 4, 8, 16)
#: They are also looked for between the quantiles of these log odds, since a law may be narrow on that scale.
_LEVELS = (-7.0, -2.5, -0.8, 0.9, 2.6, 7.0)
#: A root is refined to this many bits, and is dropped if more than the last few are unknown.
_ROOT_BITS, _LOST_BITS = 110, 10
#: A root is told from the nearer end of its bracket if it lies this share of the bracket away.
_RESOLVED = 2.0 ** (2 * _LOST_BITS - _ROOT_BITS)
#: A pole changes the sign too; at a root the value is this much smaller than at the ends of its bracket.
_NO_POLE = 1e-15
#: An equation holds at a root if it is this much smaller there than this share of the bracket away.
_VANISHING, _BESIDE = 1e-22, Fraction(1, 1024)
#: Roots are sought at so many typical and wide points. Enough shared ones confirm a claim, to these digits.
_TYPICAL, _WIDE, _ENOUGH_ROOTS, _DIGITS = 8, 10, 4, 20
#: A constant factor is the same at each point to this share, and has no larger denominator.
_CONSTANT, _LARGEST_DENOMINATOR = 1e-12, 1000


def judge_equation(claim: Equation, seed: int, decide: Decide) -> Verdict:
    if problem := meaningless(Claim(claim.id, claim.model, claim.true, claim.printed, claim.where)):
        return Verdict("unreadable", "reading", problem)
    space = Space((claim.true, claim.printed, claim.unknown), claim.model, claim.where, seed)
    if space.whole and claim.unknown == x:
        return Verdict("undecided", _METHOD, "x is a whole number here; claim M.quantile or M.mode itself")
    if isinstance(model := claim.model, Model) and claim.unknown == x and claim.true == model.mode_equation:
        if (line := linear(claim.printed, x)) and line[0] in (1, -1):
            return decide(Claim(claim.id, model, model.mode, -line[1] / line[0], claim.where), seed)
        if antimode := _only_minimum(claim, Space(space.exprs, model, claim.where, seed)):
            witness = Witness(space.named(antimode), "a maximum", "a minimum")
            reason = "the density has a minimum at each stationary point that was found, and no mode"
            return Verdict("refuted", _METHOD, reason, witness=witness)
    if (factor := constant_factor(claim, space)) is not None:
        found = decide(Claim(claim.id, claim.model, factor * claim.true, claim.printed, claim.where), seed)
        if found.holds:
            multiple = "" if factor == 1 else Message(" times {factor}", factor=as_math(factor))
            reason = joined(["it is the true equation", multiple, ": ", found.reason], "")
            return replace(found, reason=reason)
    return _by_roots(claim, space)


def _only_minimum(claim: Equation, space: Space) -> Point | None:
    """A minimum of the density, if no point tried has a stationary maximum."""
    minimum = None
    for point in (*space.typical(_TYPICAL), *space.wide(_WIDE)):
        for root, reach in roots_of(claim.true, x, space, point):
            after = root.moved({x: root.values[x] + reach * _BESIDE})
            if not real_part(evaluate(claim.true, after, 3)) > 0:
                return None
            minimum = minimum or root
    return minimum


def constant_factor(claim: Equation, space: Space) -> Expr | None:
    """The fraction, perhaps times a power of n, that the printed equation seems to be of the true one."""
    points = space.typical(3)
    for scale in (sp.S.One, n, 1 / n) if space.sampled else (sp.S.One,):
        ratios = [real_part(evaluate(claim.printed / (scale * claim.true), point, 15)) for point in points]
        if ratios and all(abs(ratio - ratios[0]) < _CONSTANT * abs(ratio) for ratio in ratios):
            simple = Fraction(float(ratios[0])).limit_denominator(_LARGEST_DENOMINATOR)
            if simple and abs(ratios[0] / float(simple) - 1) < _CONSTANT:
                return sp.Rational(simple) * scale
    return None


def _by_roots(claim: Equation, space: Space) -> Verdict:
    shared = 0

    def points() -> Iterator[Point]:
        yield from (*space.typical(_TYPICAL), *space.wide(_WIDE))
        yield from _with_roots_of_factors(claim, space)
        # Many points have no root, as where a density falls from the start.
        yield from takewhile(lambda _: shared < _ENOUGH_ROOTS, space.typical(2 * _TYPICAL))

    for point in points():
        # A further root would hide in one bracket with a true one, so brackets also end beside those.
        beside: list[Fraction] = []
        for solved, other in ((claim.true, claim.printed), (claim.printed, claim.true)):
            for root, reach in roots_of(solved, claim.unknown, space, point, tuple(beside)):
                beside += [root.values[claim.unknown] + side * reach * _BESIDE for side in (1, -1)]
                residual = evaluate(other, root, 8)
                vanishes = _vanishes(other, claim.unknown, root, reach, residual)
                if vanishes is False:
                    return _refuted(claim, space.named(root), numeral(residual, 8), solved is claim.true)
                shared += bool(vanishes) and solved is claim.true
    if shared < _ENOUGH_ROOTS:
        return Verdict("undecided", _METHOD, Message("only {n} solutions were found to compare", n=shared))
    reason = Message("the equations share all {n} solutions that were found", n=shared)
    return Verdict("confirmed", _METHOD, reason, _DIGITS)


def _with_roots_of_factors(claim: Equation, space: Space) -> Iterator[Point]:
    """Parameters at which a linear factor's root lies in a moving support, which few drawn ones meet."""
    low, high = ends = sp.Tuple(*space.support)
    if claim.unknown != x or not ends.free_symbols or ends.has(sp.oo, -sp.oo):
        return
    lines = (line for factor in sp.Mul.make_args(claim.printed) if (line := linear(factor, x)) and line[0])
    for (slope, rest), base, symbol in product(lines, space.typical(1), space.movable):
        for value in rational_roots((2 * low + high) / 3 + rest / slope, symbol, base):
            yield from filter(None, [space.with_value(base, symbol, value)])


def _refuted(claim: Equation, point: dict[str, float | list[float]], residual: str, missed: bool) -> Verdict:
    said = "the true {unknown} does not solve it" if missed else "it has a solution that is no true {unknown}"
    witness = Witness(point, residual, "0") if missed else Witness(point, "0", residual)
    return Verdict("refuted", _METHOD, Message(said, unknown=as_math(claim.unknown)), witness=witness)


def roots_of(
    expr: Expr, unknown: Expr, space: Space, point: Point, more: Sequence[Fraction] = ()
) -> Iterator[tuple[Point, Fraction]]:
    """Points at which `expr` changes its sign through zero, each with the width of its bracket."""
    centre, ends = space.position(point, unknown), space.ends(unknown, point)
    marks = [*more, *(value_at(centre + offset, *ends) for offset in _OFFSETS)]
    if unknown == x and (finder := space.finder(point)):
        marks += map(finder.at, _LEVELS)
    grid = sorted({value for value in marks if value is not None})
    values = [real_part(evaluate(expr, point.moved({unknown: value}), 3)) for value in grid]
    for (low, left), (high, right) in pairwise(zip(grid, values, strict=True)):
        root = _root_between(expr, unknown, point, low, high) if left * right < 0 else None
        if root is None:
            continue
        here = root.values[unknown]
        room = (abs(here - Fraction(end)) for end in ends if abs(end) < inf)
        # A root at 0 is found only to within the precision, which is no scale of its own.
        at_zero = low < 0 < high and abs(here) < (high - low) * _RESOLVED
        reach = min(high - low, high - low if at_zero else abs(here), *room)
        if reach < (high - low) * _BESIDE:
            # Its bits are those of the bracket, and it needs as many of its own size.
            narrow = max(low, here - reach / 2), min(high, here + reach / 2)
            root = _root_between(expr, unknown, point, *narrow) if reach > (high - low) * _RESOLVED else None
        root = root and space.moved(root, {})
        if root and abs(real_part(evaluate(expr, root, 1))) < _NO_POLE * min(abs(left), abs(right)):
            yield root, reach


def _root_between(expr: Expr, unknown: Expr, point: Point, low: Fraction, high: Fraction) -> Point | None:
    def at(share: Ball) -> Point:
        mantissa, exponent = share.mid().man_exp()
        return point.moved({unknown: low + (high - low) * int(mantissa) * Fraction(2) ** int(exponent)})

    with ctx.workprec(2 * _ROOT_BITS):
        share = refined(lambda s: real_part(evaluate(expr, at(s), 12)), arb(0), arb(1), _ROOT_BITS)
    return at(share) if share.rad() < 2.0 ** (_LOST_BITS - _ROOT_BITS) else None


def _vanishes(expr: Expr, unknown: Expr, root: Point, reach: Fraction, residual: Outcome) -> bool | None:
    if isinstance(residual, Unknown):
        return None
    if not isinstance(residual, Value):
        return False
    steps = (root.moved({unknown: root.values[unknown] + side * reach * _BESIDE}) for side in (1, -1))
    beside = [abs(found.ball) for step in steps if isinstance(found := evaluate(expr, step, 3), Value)]
    size = abs(residual.ball)
    if any(size < _VANISHING * each for each in beside):
        return True
    # The slope of a log density has a pole where the density touches 0, and the density's own slope a root.
    known = beside and residual.digits >= 3 and not all(_NO_POLE * size > each for each in beside)
    return False if known and all(size > _VANISHING * each for each in beside) else None
