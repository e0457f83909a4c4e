"""Telling when a claim fails only because it reuses an earlier wrong one.

It does if it holds once the earlier formula is put right inside it, or if its error is just the earlier error
carried along: the same factor, the same difference, its derivative, or the sample's total of its logarithm.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from flint import arb, ctx

from lawsmith.common.errors import InputError, internal_error
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations import latex_reader
from lawsmith.derivations.claims import AnyReading, Claim, Compound, Statement
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.verification.numeric.constants import without_constants
from lawsmith.verification.reference.evaluator import evaluate
from lawsmith.verification.reference.features import is_closed, parts
from lawsmith.verification.reference.outcomes import Ball, Point, Value
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Decide, Verdict

#: Without `uses`, this many of the latest wrong formulas for the same model are suspected.
_RECENT = 8
#: A central difference over this step loses 15 digits, so values are asked to many more.
_STEP, _DIGITS = Fraction(1, 2**50), 45
#: Two errors are the same if they agree to this share; one varies if it changes by this between points.
_SAME, _VARYING = 1e-15, 1e-9
#: A formula with fewer parts than this could stand in a later one by chance.
_FEWEST_PARTS = 5


@dataclass(frozen=True)
class Suspicion:
    claim: Claim | Equation
    #: Earlier wrong formulas, each under the id of the whole claim that it belongs to.
    earlier: tuple[tuple[str, Claim], ...]
    declared: bool


def suspicions(claims: Sequence[Statement], verdicts: Sequence[Verdict]) -> dict[int, Suspicion]:
    """For each refuted formula that might have inherited its error, where from."""
    wrong = [list(_refuted(claim, verdict)) for claim, verdict in zip(claims, verdicts, strict=True)]
    found = {}
    for place, (claim, own) in enumerate(zip(claims, wrong, strict=True)):
        if len(own) != 1 and not (own and isinstance(claim, AnyReading)):
            continue
        used = (i for i, other in enumerate(claims) if other.id in claim.uses)
        earlier = [
            (claims[i].id, leaf)
            for i in (used if claim.uses else range(place))
            for leaf in wrong[i]
            if isinstance(leaf, Claim)
            and (leaf.model is own[0].model or (claim.uses and leaf.model.name == own[0].model.name))
        ]
        if earlier:
            found[place] = Suspicion(own[0], tuple(earlier[-_RECENT:]), bool(claim.uses))
    return found


def _refuted(claim: Statement, verdict: Verdict) -> Iterator[Claim | Equation]:
    if verdict.verdict != "refuted":
        return
    if isinstance(claim, Compound):
        for part, judged in zip(claim.parts, verdict.parts, strict=False):
            yield from _refuted(part, judged)
    elif isinstance(claim, Claim | Equation):
        yield without_constants(latex_reader.resolved(claim))


def origin(suspicion: Suspicion, decide: Decide, seed: int, seconds: float) -> Verdict:
    """A record whose `inherits` is the id of the claim that the error comes from, if there is one.

    The refutation stands whatever becomes of this search. The record has a reason only if the search failed.
    """
    try:
        found = within(seconds, _origin, suspicion, decide, seed)
    except (OutOfTime, InputError):
        found = None
    except Exception as error:
        return Verdict("refuted", "inheritance", internal_error(error, "the search for the error's origin"))
    return Verdict("refuted", "inheritance", "", inherits=found)


def _origin(suspicion: Suspicion, decide: Decide, seed: int) -> str | None:
    claim, earlier = suspicion.claim, suspicion.earlier
    printed = mended = claim.rhs if isinstance(claim, Claim) else claim.printed
    reused: list[str] = []
    # The later formulas may hold the earlier ones, so they are put right first.
    for id, source in reversed(earlier):
        if (changed := _put_right(mended, source)) != mended:
            mended, reused = changed, [id, *reused]
    if isinstance(claim, Equation):
        return reused[0] if mended != printed and decide(replace(claim, printed=mended), seed).holds else None
    if mended != printed and (mended == claim.lhs or decide(replace(claim, rhs=mended), seed).holds):
        return reused[0]
    return next((id for id, source in earlier if _carried(claim, source, suspicion.declared, seed)), None)


def _put_right(expr: Expr, source: Claim) -> Expr:
    """`expr` with the true side of `source` wherever its printed side stands, alone or among other terms."""
    wrong = source.rhs
    if len(parts(wrong, ())) < _FEWEST_PARTS:
        return expr
    changes = {wrong: source.lhs}
    if wrong.is_Mul or wrong.is_Add:
        members = {arg for arg in wrong.args if not (wrong.is_Mul and arg.is_Number)}
        for node in parts(expr, ()):
            if node.func is wrong.func and members <= set(node.args):
                changes[node] = node / wrong * source.lhs if wrong.is_Mul else node - wrong + source.lhs
    return expr.xreplace(changes)


def _carried(claim: Claim, source: Claim, declared: bool, seed: int) -> bool:
    """Whether the claim's error is that of `source`, in one of the forms that a derivation gives it."""
    sides = (claim.lhs, claim.rhs, source.lhs, source.rhs)
    if not all(map(is_closed, sides)):
        return False
    space = Space(sides, claim.model, claim.where & source.where, seed)
    points = space.typical(2)

    def gap(of: Claim, point: Point) -> Ball:
        return _value(of.rhs, point) - _value(of.lhs, point)

    def ratio(of: Claim, point: Point) -> Ball:
        return _value(of.rhs, point) / _value(of.lhs, point)

    def slope(symbol: Expr, point: Point) -> Ball:
        ahead, behind = (point.moved({symbol: point.values[symbol] + step}) for step in (_STEP, -_STEP))
        return (gap(source, ahead) - gap(source, behind)) / (2 * float(_STEP))

    def logarithms(point: Point) -> Ball:
        return sum((ratio(source, point.moved({x: row[x]})).log() for row in point.sample), arb(0))

    def same(values: Sequence[Ball], other: Callable[[Point], Ball]) -> bool:
        # Two formulas may each lack a 2, or a sign, by unrelated slips.
        telling = declared or abs(abs(values[0]) - abs(values[1])) > _VARYING * abs(values[0])
        misses = (abs(abs(other(p)) / abs(v) - 1) for v, p in zip(values, points, strict=True))
        return telling and all(miss < _SAME for miss in misses)

    if len(points) < 2:
        return False
    with ctx.workprec(4 * _DIGITS):
        gaps, ratios = [gap(claim, point) for point in points], [ratio(claim, point) for point in points]
        differences: list[Callable[[Point], Ball]]
        differences = [partial(gap, source), lambda point: ratio(source, point).log(), logarithms]
        differences += [partial(slope, symbol) for symbol in space.movable if not space.is_integer(symbol)]
        factors = [lambda point: ratio(source, point), lambda point: 1 / ratio(source, point)]
        return any(same(gaps, each) for each in differences) or any(same(ratios, each) for each in factors)


def _value(expr: Expr, point: Point) -> Ball:
    found = evaluate(expr, point, _DIGITS)
    return found.ball if isinstance(found, Value) else arb("nan")
