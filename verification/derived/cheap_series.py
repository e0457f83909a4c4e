"""A series made cheap to evaluate: by the choice of its point, and by a fixed number of terms."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate

import sympy as sp
from flint import ctx

from lawsmith.derivations.expansions.series import with_terms_for_finite_sums
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.evaluator import evaluate
from lawsmith.verification.reference.features import is_infinite_series, parts
from lawsmith.verification.reference.outcomes import Ball, Outcome, Point, Unknown, Value
from lawsmith.verification.reference.sums.acceleration import levin
from lawsmith.verification.reference.sums.collapse import hoisted
from lawsmith.verification.reference.sums.growth import size_of
from lawsmith.verification.reference.sums.summation import Summation
from lawsmith.verification.series.cheap_points import difficulty

#: The terms taken of an outermost series, and the last index of any series inside it, at each attempt.
_TERMS, LAST_INNER = 14, (10, 24)
#: Extrapolation gives a divergent series a value too, so the terms must fall faster than this power.
_SLOWEST_POWER = -1.2
#: Extrapolation cancels many digits.
_DIGITS, _BITS = 30, 192


def cost(sums: Sequence[Expr], rule: Summation, digits: int, point: Point) -> float:
    """The logarithm of a rough count of terms."""
    orders = [value for symbol, value in point.values.items() if symbol.is_integer]
    if 0 in orders:
        # That is cheap only because it leaves part of the formula untried.
        return math.inf
    prepared = [rule.prepared(_without_empty_sums(node), point, digits) for node in sums]
    counts = (difficulty(*pair) if isinstance(pair, tuple) else math.inf for pair in prepared)
    return max(counts) + math.log1p(sum(abs(order) for order in orders))


def _without_empty_sums(node: Expr) -> Expr:
    """A coefficient's own sum from 1 has no term where the count starts, which would hide the others."""
    return node.replace(
        lambda inner: isinstance(inner, sp.Sum) and inner.limits[-1][1] == 1, lambda _: sp.S.One
    )


def from_first_terms(expr: Expr, point: Point, last: int) -> Outcome:
    """An estimate whose error is not known, so it can show an agreement but never a difference."""
    wholes = {s: sp.Integer(int(value)) for s, value in point.values.items() if s.is_integer}
    # Some inner series end, which shows only once the outer indices are numbers.
    expr = with_terms_for_finite_sums(expr.xreplace(wholes))
    marks = {node: sp.Dummy() for node in parts(expr) if is_infinite_series(node)}
    values: dict[Expr, Ball] = {mark: _extrapolated(node, point, last) for node, mark in marks.items()}
    if any(value is None for value in values.values()):
        return Unknown("the first terms do not show that the series converges")
    return evaluate(expr.xreplace(marks), point.moved(values), _DIGITS)


def _extrapolated(node: Expr, point: Point, last: int) -> Ball | None:
    *inner, (index, low, high) = node.limits
    if not (low.is_Integer and high == sp.oo) or node.has(sp.Integral):
        return None
    body = (sp.Sum(node.function, *inner) if inner else node.function).replace(
        is_infinite_series, partial(_cut, last)
    )
    body = hoisted(body) if isinstance(body, sp.Sum) else body
    found = [evaluate(body, point.moved({index: Fraction(int(low) + k)}), _DIGITS) for k in range(_TERMS)]
    terms = [each.ball for each in found if isinstance(each, Value)]
    if len(terms) < _TERMS:
        return None
    with ctx.workprec(_BITS):
        sums, middle = list(accumulate(terms)), _TERMS // 2
        if all(term.is_zero() for term in terms[middle:]):
            return sums[-1]
        fall = size_of(terms[-1]) - size_of(terms[middle - 1])
        if not fall < _SLOWEST_POWER * math.log(_TERMS / middle):
            return None
        limit = levin(terms, sums, _TERMS - 3)
        return limit if limit.is_finite() else sums[-1]


def _cut(last: int, node: Expr) -> Expr:
    limits = ((index, low, last if high == sp.oo else high) for index, low, high in node.limits)
    return sp.Sum(node.function, *limits)
