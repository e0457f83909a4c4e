"""Nested sums, collapsed from the inside out.

Each sum that is a known series is replaced by its closed form and leaves a `ConvergenceCheck`: what must
converge for that step to be right. With a kernel (see `kernels`) the sums collapse under one integral sign,
and the checks then justify each exchange. What does not collapse stays a `Sum` over just those factors that
hold its index.

Infinite sums keep their printed order, with one exception. A power series in z may be taken before the
sums inside it if those converge uniformly on the circle through z: by Weierstrass's theorem on double
series the printed order then has the same value.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeAlias

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.reference.sums.hypergeometric import StandardForm, standard_form, total_of
from lawsmith.verification.reference.sums.kernels import Guide, kernels, with_incomplete_gammas
from lawsmith.verification.reference.sums.products import (
    Factors,
    SumIndex,
    distributed,
    tidy,
    with_rising_factorials,
)

#: (variable, from, to)
Limit: TypeAlias = tuple[Expr, Expr, Expr]

#: Multiplies the ratio z of a sum that is taken out of turn. It is 1, except in the convergence checks.
PHASE = sp.Dummy("turn")

#: Multiplying out brackets can double the terms at each step, so it stops at this many.
_MOST_PIECES = 64


@dataclass(frozen=True)
class ConvergenceCheck:
    """One collapsed sum. It must converge for all values of the indices in `outer` (innermost first)."""

    index: Expr
    shape: StandardForm
    outer: tuple[Limit, ...]
    #: The integral under whose sign the sum was taken.
    span: Limit | None
    #: False if an earlier step cut the term into parts that may diverge where the whole does not.
    decisive: bool
    #: How many of `outer` are finite sums that are printed inside this one.
    passed: int
    #: Whether a sum that is printed outside this one was taken before it.
    crossed: bool
    #: False if the sum is printed under the integral sign, so that it need only converge at each place.
    exchanged: bool = True


@dataclass(frozen=True)
class Assumption:
    """What a step took for granted, for all values of the indices in `outer`."""

    positive: tuple[Expr, ...]
    outer: tuple[Limit, ...]
    #: The integrand of an integral of the formula's own, which must exist over `span`.
    given: Factors | None = None
    span: Limit | None = None


@dataclass(frozen=True, eq=False)
class SumPlan:
    """A sum rewritten as `expr`. The two are equal where its assumptions hold and its checks pass."""

    expr: Expr
    checks: tuple[ConvergenceCheck, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    #: Whether the sum diverges if a sum that is left in `expr` does.
    decisive: bool = True
    #: The indices of the infinite sums that are left in `expr`.
    remaining: frozenset[Expr] = frozenset()

    @property
    def depth(self) -> int:
        return depth_of(self.expr)


@dataclass(frozen=True)
class _SummedTerm:
    product: Factors
    #: The sums still to do, innermost first.
    limits: tuple[Limit, ...] = ()
    span: Limit | None = None
    checks: tuple[ConvergenceCheck, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    decisive: bool = True
    #: How many sums the innermost one has just been moved past.
    passed: int = 0
    #: The indices of the infinite sums that another sum has been moved past.
    crossed: frozenset[Expr] = frozenset()


def is_infinite(limit: Limit) -> bool:
    return bool(limit[2] is sp.oo or limit[1] is -sp.oo)


@lru_cache(maxsize=4096)
def depth_of(expr: Expr) -> int:
    """How deeply infinite sums are nested in `expr`."""
    own = sum(map(is_infinite, expr.limits)) if isinstance(expr, sp.Sum) else 0
    return own + max((depth_of(arg) for arg in expr.args if arg.args), default=0)


def renamed(expr: Expr) -> Expr:
    """`expr` with a `SumIndex` of its own for each sum, and every infinite sum running upwards."""
    if not expr.has(sp.Sum):
        return expr
    if not isinstance(expr, sp.Sum):
        return expr.func(*map(renamed, expr.args))
    body = renamed(expr.function)
    for old, low, high in expr.limits:
        index = SumIndex(old.name, integer=True, nonnegative=low.is_nonnegative or None)
        term = body.xreplace({old: index})
        if low is not -sp.oo:
            body = sp.Sum(term, (index, low, high))
        else:
            mirror = SumIndex(old.name, integer=True)
            first = sp.S.One if high is sp.oo else -high
            body = sp.Sum(renamed(body).xreplace({old: -mirror}), (mirror, first, sp.oo))
            body += sp.Sum(term, (index, 0, sp.oo)) if high is sp.oo else 0
    return body


@lru_cache(maxsize=512)
def hoisted(node: Expr) -> Expr:
    """`node` with nothing collapsed: each factor is only moved out of the sums that do not concern it."""
    if not isinstance(node, sp.Sum):
        return node
    piece, *others = _flattened(node)
    if others:
        piece = _SummedTerm(Factors.of(node.function), tuple(map(tuple, node.limits)))
    while piece.limits:
        piece = _left_as_sum(piece)
    return piece.product.expr


def plan(node: Expr, guide: Guide | None, crossing: bool = False) -> SumPlan:
    """Collapse a `renamed` sum; given a guide, also under the integral sign."""
    done, remaining = _reduced(list(_flattened(node)), guide, crossing)
    crossed = frozenset().union(*(piece.crossed for piece in done))
    if crossed & set(remaining):
        return plan(node, guide)
    groups: dict[Limit | None, list[Expr]] = {}
    for piece in done:
        groups.setdefault(piece.span, []).append(piece.product.expr)
    terms = []
    for span, products in groups.items():
        if span is None:
            terms += products
        elif len(products) == 1:
            terms.append(_integrated(Factors.of(products[0]), span).expr)
        else:
            terms.append(sp.Integral(sp.Add(*products), span))
    checks = {id(check): check for piece in done for check in piece.checks}
    assumptions = {id(assumption): assumption for piece in done for assumption in piece.assumptions}
    decisive = len(remaining) == len(set(remaining)) and all(piece.decisive for piece in done) and not crossed
    expr = sp.Add(*terms).xreplace({PHASE: sp.S.One})
    return SumPlan(expr, tuple(checks.values()), tuple(assumptions.values()), decisive, frozenset(remaining))


def _flattened(expr: Expr) -> Iterator[_SummedTerm]:
    """`expr` as a sum of products, each under one list of limits."""
    if isinstance(expr, sp.Sum):
        for piece in _flattened(expr.function):
            yield replace(piece, limits=(*piece.limits, *map(tuple, expr.limits)))
    elif expr.is_Add and expr.has(sp.Sum):
        for term in expr.args:
            yield from _flattened(term)
    elif expr.is_Mul and expr.has(sp.Sum):
        pieces = [_SummedTerm(Factors())]
        for factor in expr.args:
            parts = list(_flattened(factor))
            pieces = [_SummedTerm(a.product * b.product, a.limits + b.limits) for a in pieces for b in parts]
        yield from pieces
    else:
        yield _SummedTerm(Factors.of(expr))


def _reduced(
    todo: list[_SummedTerm], guide: Guide | None, crossing: bool
) -> tuple[list[_SummedTerm], list[Expr]]:
    """The pieces with no limits left, and the indices of the infinite sums that did not collapse."""
    done: list[_SummedTerm] = []
    remaining: list[Expr] = []
    stuck: dict[tuple[tuple[Limit, ...], Limit | None], list[_SummedTerm]] = {}
    while todo or stuck:
        if not todo:
            # Terms that stop at the same sum are summed together: apart they might both diverge.
            piece = _merged(stuck.pop(max(stuck, key=lambda key: len(key[0]))))
            remaining.append(piece.limits[0][0])
            todo.append(_left_as_sum(piece))
        piece = todo.pop()
        has_room = len(done) + len(todo) < _MOST_PIECES
        if not piece.limits:
            done.append(piece)
        elif has_room and (parts := _advanced(piece, guide, crossing)) is not None:
            todo += parts
        elif is_infinite(piece.limits[0]):
            stuck.setdefault((piece.limits, piece.span), []).append(piece)
        else:
            todo.append(_left_as_sum(piece))
    return done, remaining


def _merged(pieces: list[_SummedTerm]) -> _SummedTerm:
    if len(pieces) == 1:
        return pieces[0]
    powers = [piece.product.powers for piece in pieces]
    common = {base: e for base, e in powers[0].items() if all(other.get(base) == e for other in powers)}
    rests = (Factors({base: e for base, e in own.items() if base not in common}).expr for own in powers)
    return replace(
        pieces[0],
        product=Factors(common) * Factors.of(sp.Add(*rests)),
        checks=tuple(check for piece in pieces for check in piece.checks),
        assumptions=tuple(assumption for piece in pieces for assumption in piece.assumptions),
        decisive=all(piece.decisive for piece in pieces),
        crossed=frozenset().union(*(piece.crossed for piece in pieces)),
    )


def _advanced(piece: _SummedTerm, guide: Guide | None, crossing: bool) -> list[_SummedTerm] | None:
    """Collapse the innermost sum or else the first that can be taken before it."""
    options = list(_in_front(piece))
    in_turn = [option for option in options if option.crossed == piece.crossed]
    attempts = [(option, guide if is_infinite(option.limits[0]) else None) for option in in_turn]
    for option in in_turn if guide else ():
        # A finite sum is worth an integral only if it stands in the way of an infinite one.
        first = option.limits[0]
        if not is_infinite(first) and any(is_infinite(o) and _bounds(o[0], first) for o in piece.limits):
            attempts.append((option, guide))
    if crossing and not piece.crossed:
        attempts += [(each, guide) for each in options if each.crossed and is_infinite(each.limits[0])]
    return next((parts for attempt in attempts if (parts := _collapsed(*attempt)) is not None), None)


def _in_front(piece: _SummedTerm) -> Iterator[_SummedTerm]:
    """The piece with each sum innermost in turn, unless its index bounds a sum inside it."""
    for place, limit in enumerate(piece.limits):
        inner = piece.limits[:place]
        crossed = frozenset(other[0] for other in inner if is_infinite(other))
        if not any(_bounds(limit[0], other) for other in inner) and not (crossed and piece.crossed):
            limits = (limit, *inner, *piece.limits[place + 1 :])
            yield replace(piece, limits=limits, passed=place, crossed=piece.crossed | crossed)


def _bounds(index: Expr, limit: Limit) -> bool:
    return index in limit[1].free_symbols or index in limit[2].free_symbols


def _collapsed(piece: _SummedTerm, guide: Guide | None) -> list[_SummedTerm] | None:
    index = piece.limits[0][0]
    gathered = with_incomplete_gammas(piece.product, index) if guide and piece.span is None else None
    if gathered and (whole := _collapsed_product(replace(piece, product=gathered), guide)) is not None:
        return whole
    products = distributed(piece.product, index)
    if len(products) > _MOST_PIECES:
        return None
    parts = []
    for product in products:
        if (found := _collapsed_product(replace(piece, product=product), guide)) is None:
            return None
        parts += found
    return parts


def _collapsed_product(piece: _SummedTerm, guide: Guide | None) -> list[_SummedTerm] | None:
    if (parts := _summed(piece, shifts=False)) is not None:
        return parts
    if guide is not None and piece.span is None:
        for kernel in kernels(piece.product, piece.limits[0][0], guide):
            assumed = Assumption(kernel.positive, piece.limits, kernel.given, kernel.span)
            assumptions = (*piece.assumptions, assumed)
            under = replace(piece, product=kernel.integrand, span=kernel.span, assumptions=assumptions)
            if (parts := _collapsed(under, None)) is not None:
                return parts
    return _summed(piece, shifts=True)


def _summed(piece: _SummedTerm, shifts: bool) -> list[_SummedTerm] | None:
    """The closed form of the innermost sum. Terms divided by k + c are taken only with `shifts`."""
    (index, low, high), outer = piece.limits[0], piece.limits[1:]
    if not low.is_integer:
        return None
    product = piece.product if low == 0 else piece.product.replaced(index, index + low)
    shape = standard_form(product, index)
    if shape is None or (shape.is_divided and not shifts) or shape.z.has(sp.zoo, sp.nan):
        return None
    checks, assumptions, missing = piece.checks, piece.assumptions, 0
    if high is sp.oo:
        if shape.z == 1 and shape.a is not None and (shape.is_divided or len(shape.coefficients) > 1):
            return None
        decisive, crossed = piece.decisive and not piece.crossed, index in piece.crossed
        checks += (ConvergenceCheck(index, shape, outer, piece.span, decisive, piece.passed, crossed),)
        if any(map(is_infinite, outer[: piece.passed])):
            shape = replace(shape, z=shape.z * PHASE)
    else:
        lacking = None if shape.a is None or shape.is_divided else _lacking(shape.a, high - low)
        if lacking is None or (len(shape.coefficients) > 1 and shape.z == 1):
            return None
        missing = lacking
        assumptions += () if (high - low).is_nonnegative else (Assumption((high - low + 1,), outer),)
    terms = total_of(shape)
    if shape.offset is not None:
        # These keep the incomplete function real, and the terms clear of poles.
        argument = [] if piece.span else [shape.z if shape.a is not None else -shape.z]
        assumptions += (Assumption((shape.offset, *argument), outer),)
    if terms is None or any(map(_is_infinite_at_once, terms)):
        return None
    for step in range(1, missing + 1):
        terms.append(product.replaced(index, high - low + step) * Factors.of(-sp.S.One))
    decisive = piece.decisive and not shape.shift
    return [
        _SummedTerm(term, outer, piece.span, checks, assumptions, decisive, 0, piece.crossed)
        for term in terms
    ]


def _is_infinite_at_once(product: Factors) -> bool:
    zero = product.powers.get(sp.S.Zero, sp.S.One)
    return bool(zero.is_negative) or any(base.has(sp.zoo, sp.nan) for base in product.powers)


def _lacking(a: Expr, last: Expr) -> int | None:
    """How many terms beyond `last` have a factor (a)_k other than zero, if they are few."""
    spare = tidy(last + a)
    if not (a.is_integer and spare.is_Integer and spare >= -2 and (spare <= 0 or a.is_nonpositive)):
        return None
    return max(0, -int(spare))


def _left_as_sum(piece: _SummedTerm) -> _SummedTerm:
    """Leave the innermost sum as it is, over the factors that hold its index."""
    limit, product, span = piece.limits[0], piece.product, piece.span
    if span is not None and is_infinite(limit):
        product, span = _integrated(product, span), None
    moving, fixed = with_rising_factorials(product, limit[0]).split(limit[0])
    product = fixed.times((sp.Sum(moving.expr, limit), sp.S.One))
    return replace(piece, product=product, limits=piece.limits[1:], span=span)


def _integrated(product: Factors, span: Limit) -> Factors:
    moving, fixed = product.split(span[0])
    return fixed.times((sp.Integral(moving.expr, span), sp.S.One))
