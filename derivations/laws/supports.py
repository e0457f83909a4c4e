"""Supports: a pair of ends, each of which may hold parameters, and may be given in cases."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeAlias

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr, x

Support: TypeAlias = tuple[Expr, Expr]


def cases_of(support: Support) -> list[tuple[Expr, Support]]:
    """The conditions on the parameters, each with the plain ends that the support then has."""
    found = [
        (sp.And(first, second), (low, high))
        for first, low in _pieces(support[0])
        for second, high in _pieces(support[1])
    ]
    return [(when, ends) for when, ends in found if _is_possible(when)]


def _pieces(end: Expr) -> list[tuple[Expr, Expr]]:
    if not isinstance(end, sp.Piecewise):
        return [(sp.true, end)]
    before = [~when for _, when in end.args]
    return [(sp.And(when, *before[:i]), piece) for i, (piece, when) in enumerate(end.args)]


def _is_possible(when: Expr) -> bool:
    simple = len(when.free_symbols) == 1 and isinstance(when, sp.And)
    return bool(when.as_set() != sp.EmptySet if simple else when != sp.false)


def in_cases(support: Support, build: Callable[[Expr, Expr], Expr]) -> Expr:
    """An expression that needs plain ends, such as an integral, for any support."""
    *first, (_, last) = cases_of(support)
    return sp.Piecewise(*((build(*ends), when) for when, ends in first), (build(*last), True))


def hull(support: Support) -> Support:
    """Plain ends that hold the support in each of its cases."""
    return union([ends for _, ends in cases_of(support)])


def in_stretches(formula: Expr, support: Support, variable: Expr = x) -> list[tuple[Expr, Support]]:
    """The pieces of a formula that is given for x < a, x < b, and so on, each with its ends."""
    tests = [when for _, when in formula.args[:-1]] if formula.is_Piecewise else []
    if not (tests and all(isinstance(t, sp.Lt | sp.Le) and t.lhs == variable for t in tests)):
        return []
    ends = [support[0], *(test.rhs for test in tests), support[1]]
    return [(piece, pair) for (piece, _), pair in zip(formula.args, pairwise(ends), strict=True)]


def union(supports: Sequence[Support]) -> Support:
    return sp.Min(*(low for low, _ in supports)), sp.Max(*(high for _, high in supports))


def extended(
    formula: Expr, own: Support, wider: Support, before: int, after: int, whole: bool = False
) -> Expr:
    """A formula with the constant values that it has beyond its own support. `whole` ends belong to it."""
    below, above = (x < own[0], x > own[1]) if whole else (x <= own[0], x >= own[1])
    outside = [(before, below)] * (own[0] != wider[0]) + [(after, above)] * (own[1] != wider[1])
    return sp.Piecewise(*outside, (formula, True))


def just_before(formula: Expr, support: Support, start: int) -> Expr:
    """A discrete law's cdf (`start` 0) or survival function (`start` 1) at x - 1."""
    earlier, low = formula.xreplace({x: x - 1}), support[0]
    # Below the support, an incomplete beta function has a pole.
    if low == -sp.oo or (
        not formula.has(sp.betainc_regularized) and _is_zero(earlier.xreplace({x: low}) - start)
    ):
        return earlier
    return sp.Piecewise((start, x <= low), (earlier, True))


def _is_zero(expr: Expr) -> bool:
    return bool(expr == 0 or (expr.is_rational_function() is True and sp.cancel(expr) == 0))


def step_at_x(cdf: Expr, sf: Expr, support: Support) -> Expr:
    """The mass of a discrete law, from whichever of the two is the shorter."""
    by_sf = sp.count_ops(sf) <= sp.count_ops(cdf)
    return sp.piecewise_fold(
        just_before(sf, support, 1) - sf if by_sf else cdf - just_before(cdf, support, 0)
    )
