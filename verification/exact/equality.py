"""The judge of claims that two expressions are equal."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from lawsmith.common.errors import InputError
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import RESERVED, Expr, G, Param, Total, g, is_observed, names_of, x
from lawsmith.derivations.numerics.inverse import Inverse
from lawsmith.derivations.tails import integral_existence
from lawsmith.verification import compounds
from lawsmith.verification.exact.proving import proves
from lawsmith.verification.numeric import survey
from lawsmith.verification.numeric.comparison import Comparison, Sides
from lawsmith.verification.reference.features import parts
from lawsmith.verification.reference.nodes import is_infinite_series
from lawsmith.verification.reference.outcomes import Point, Unknown
from lawsmith.verification.sampling.points import Space, free_symbols
from lawsmith.verification.verdicts import Verdict

#: CPU seconds for each of the first points, and the least that a later one gets.
_FIRST_SECONDS, _LEAST_SECONDS = 12.0, 1.5
_MOST_INTEGRALS = 4
_SLOW = survey.Effort(typical=3, wide=3, far=0, boundaries=2, steps=10)


def judge_equality(claim: Claim, seed: int = 0) -> Verdict:
    """The verdict on a claim whose LaTeX strings have been read."""
    if problem := meaningless(claim):
        return Verdict("unreadable", "reading", problem)
    claim = _with_baseline(_with_one_symbol_a_name(claim))
    cases = _cases(claim.where)
    if len(cases) == 1:
        return _judged(claim, seed)
    return compounds.all_of(
        [replace(_judged(replace(claim, where=case), seed), id=str(case)) for case in cases]
    )


def _judged(claim: Claim, seed: int) -> Verdict:
    nodes = parts(sp.Tuple(claim.lhs, claim.rhs), ())
    if any(isinstance(node, sp.Sum) and is_infinite_series(node) for node in nodes):
        from lawsmith.verification.series.judging import judge_series

        return judge_series(claim, seed)
    space, sides = Space((claim.lhs, claim.rhs), claim.model, claim.where, seed), Sides(claim.lhs, claim.rhs)
    if not sides.closed:
        integrals = [node for node in parts(sp.Tuple(claim.lhs, claim.rhs)) if isinstance(node, sp.Integral)]
        method = "quadrature" if integrals else "limit"
        effort = _SLOW if any(map(_is_slow, nodes)) else survey.COSTLY
        return survey.decide(space, _Timed(sides), _existence(integrals), effort, method)
    found = survey.decide(space, _Timed(sides), (), survey.CHEAP, "ball arithmetic", sides.differ_at_all)
    # The points come first, so that a proof never stands alone against the numbers.
    if found.verdict == "confirmed" and proves(claim.lhs, claim.rhs, space):
        reason = "the sides are the same function, and exist on the whole domain"
        return Verdict("proved", "exact identity", reason, found.digits)
    return found


def _is_slow(node: Expr) -> bool:
    """Whether one value may take seconds: it needs many integrals, or one that oscillates."""
    nested = isinstance(node, sp.Integral | sp.Limit | Inverse) and node.args[0].has(sp.Integral)
    return bool(nested or (isinstance(node, sp.Integral) and node.has(sp.I)))


class _Timed:
    """A test that gives up on a hard corner of the domain, so that the claim's budget goes to the rest."""

    def __init__(self, test: Sides) -> None:
        self._test = test
        self._spent: list[float] = []

    def __call__(self, point: Point) -> Comparison:
        usual = self._spent[: survey.COSTLY.typical]
        seconds = (
            _FIRST_SECONDS if len(usual) < survey.COSTLY.typical else max(_LEAST_SECONDS, 4 * max(usual))
        )
        start = time.process_time()
        try:
            return within(min(seconds, _FIRST_SECONDS), self._test, point)
        except OutOfTime:
            late = Unknown("the evaluation takes too long")
            return Comparison(point, late, late, "unknown")
        finally:
            self._spent.append(time.process_time() - start)


def _existence(integrals: Sequence[Expr]) -> Iterator[Expr]:
    """The conditions under which the integrals converge, as far as their tails can be derived."""
    for integral in integrals[:_MOST_INTEGRALS]:
        if len(integral.limits) == 1 and len(integral.limits[0]) == 3 and not integral.has(sp.I):
            with suppress(OutOfTime):
                found = within(_LEAST_SECONDS, integral_existence, integral)
                yield from (found.finite, found.infinite)


def meaningless(claim: Claim) -> str | None:
    """Why the formula has no meaning: an index that no sum binds, or a symbol that nothing defines."""
    nodes = parts(sp.Tuple(claim.lhs, claim.rhs), ())
    if unknown := {node.func for node in nodes if isinstance(node, AppliedUndef)}:
        return f"the function {names_of(unknown)} is not defined"
    left, right = free_symbols(claim.lhs), free_symbols(claim.rhs)
    indices = {limit[0] for node in nodes if isinstance(node, sp.Sum | sp.Product) for limit in node.limits}
    declared = {*claim.model.params, *RESERVED, *claim.where.free_symbols}
    if free := ((left ^ right) - declared) & indices:
        return f"the index {names_of(free)} stands outside the sum that binds it"
    names = {symbol.name for symbol in left if not symbol.is_Dummy}
    stray = {s for s in right - left - declared if not isinstance(s, Param) and not is_observed(s)}
    if stray := {s for s in stray if s.name not in names or s.is_integer}:
        return f"{names_of(stray)} is free: no sum binds it, and the left side does not depend on it"
    sampled = any(isinstance(node, Total) for node in nodes)
    if loose := {s for s in left | right if is_observed(s) and (sampled or (s in RESERVED and s != x))}:
        return f"{names_of(loose)} belongs to one observation, but stands outside the sum over the sample"
    return None


def _with_one_symbol_a_name(claim: Claim) -> Claim:
    """An argument that the sides declare differently is one symbol, in the domain that both allow."""
    first: dict[str, Expr] = {}
    merged = {}
    for side in (claim.lhs, claim.rhs, claim.where):
        for symbol in sorted(free_symbols(side) - set(RESERVED), key=sp.srepr):
            if first.setdefault(symbol.name, symbol) != symbol:
                merged[symbol] = first[symbol.name]
    if not merged:
        return claim
    limits = [old.domain for old in merged if isinstance(old, Param)]
    limits += [sp.Eq(new, sp.floor(new)) for old, new in merged.items() if old.is_integer]
    lhs, rhs, where = (part.xreplace(merged) for part in (claim.lhs, claim.rhs, sp.And(claim.where, *limits)))
    return replace(claim, lhs=lhs, rhs=rhs, where=where)


def _with_baseline(claim: Claim) -> Claim:
    """Beside x, in a claim about one generator on a baseline, G and g are that baseline's cdf and density."""
    model, free = claim.model, free_symbols(sp.Tuple(claim.lhs, claim.rhs))
    if not (isinstance(model, Model) and model.stack and x in free and free & {G, g}):
        return claim
    if len(model.stack) > 1:
        raise InputError(f"{model.name} has several generators, so G is ambiguous; write the formula in x")
    known = {G: model.root.cdf, g: differentiate(model.root.cdf, x)}
    return replace(claim, lhs=claim.lhs.subs(known), rhs=claim.rhs.subs(known), where=claim.where.subs(known))


def _cases(where: Expr) -> list[Expr]:
    """Alternatives that hold equalities are judged one by one, since no drawn point would meet them."""
    if any(isinstance(node, sp.Or) and node.has(sp.Eq) for node in parts(where)):
        return sorted(sp.Or.make_args(sp.to_dnf(where)), key=str)
    return [where]
