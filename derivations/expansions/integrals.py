"""Moments and their kin as series: the integrand is expanded until each term is a beta or gamma integral."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import sympy as sp

from lawsmith.derivations.expansions.products import Powers, Product, Products, gathered, v
from lawsmith.derivations.expansions.rules import GeneralTerm, Rules, is_whole
from lawsmith.derivations.expansions.series import Expansion, Series, search
from lawsmith.derivations.expansions.substitutions import Substitution
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.tails.asymptotic_series import Asymptotics, Gauge
from lawsmith.derivations.tails.cases import Case, Unresolved

_LOG = -sp.log(v)


@dataclass(frozen=True)
class Request:
    """An integral over v."""

    #: The factors of the integrand after a substitution, each with its exponent.
    factors: Callable[[Substitution], Sequence[tuple[Expr, Expr]]]
    #: The orders, which conditions put on the left.
    subjects: tuple[Expr, ...] = ()
    #: Whether it runs only from the lower end of the support to x.
    partial: bool = False
    #: A sum that the result is to stand in: its coefficient, index and upper limit.
    within: tuple[Expr, Expr, Expr] | None = None


def integrated(
    request: Request, substitutions: Sequence[Substitution], indices: Sequence[Expr]
) -> list[Series]:
    """Closed forms or series for the integral, each with the condition under which it is valid."""

    def after(products: Products, change: Substitution) -> Iterator[Expansion]:
        product = Product(request.within[0] if request.within else sp.S.One, {})
        for factor, power in request.factors(change):
            product = product.times(products.raised(products.of(factor), sp.S(power)))
        start = GeneralTerm(product, (request.within[1:],) if request.within else ())
        for term in Rules(products, indices, termwise=True).expanded(start, partial(_kept, products)):
            upto = change if request.partial else None
            yield Expansion(
                term, partial(_value, products, term.product.powers, upto), _needs(products, term, upto)
            )

    def candidates(products: Products) -> Iterator[Expansion]:
        for change in substitutions:
            try:
                yield from after(products, change)
            except Unresolved:
                continue

    return search(candidates, request.subjects)


def _kept(products: Products, powers: Powers) -> list[Expr]:
    """v, and the one other base that `_value` can integrate with it: -log v, 1 - c log v, or 1 - v**p."""

    def preference(base: Expr) -> tuple[int, bool, bool] | None:
        known = products.bases[base]
        inside = known.linear[2] if known.linear else {}
        if base == _LOG or (inside == {_LOG: 1} and known.range == "above"):
            return 1, not is_whole(powers[base]), base == _LOG
        if set(inside) == {v} and known.range == "unit":
            return 0, not is_whole(powers[base]), inside[v] == 1
        return None

    cofactors = [base for base in powers if preference(base)]
    return [v, *sorted(cofactors, key=lambda base: (preference(base), sp.default_sort_key(base)))[-1:]]


def _needs(products: Products, term: GeneralTerm, upto: Substitution | None) -> tuple[Expr, ...]:
    """What must be positive for the first term at each stage to be integrable."""
    first = {index: sp.S.Zero for index, _ in term.sums}
    ends = (0, 1) if upto is None else (0,) if upto.rising else (1,)
    # In a polynomial that was multiplied out, the last term may be the largest.
    corners = [first, *({**first, index: upper} for index, upper in term.sums if upper.is_Integer)]
    found = []
    for powers in (*term.stages, term.product.powers):
        for end in ends:
            order = sp.Add(*(_order(products, base, end) * power for base, power in powers.items()))
            found += [sp.expand_mul(1 + order.xreplace(corner)) for corner in corners]
    if ends == (1,):
        # The incomplete gamma and beta functions of `_value` need a > 0, though this end alone would not.
        found.append(1 + sp.S(term.product.powers.get(v, 0)).xreplace(first))
    return tuple(found)


def _order(products: Products, base: Expr, end: int) -> Expr:
    known = products.bases[base]
    # Where a series for c0 + c1*m converges, that base is clear of zero.
    clear = known.linear and known.range != "unit" and products.is_unit(known.linear[2])
    return sp.S.Zero if clear or known.range == "bounded" else _vanishing(products.case, base, end)


@lru_cache(maxsize=4096)
def _vanishing(case: Case, base: Expr, end: int) -> Expr:
    """The p for which the base is near d**p at a distance d from the end, logarithms aside."""
    order = dict(Asymptotics(case, v, sp.Integer(end), 1 if end else -1).order(base))
    if any(gauge.log is not None for gauge in order):
        raise Unresolved
    return -order.get(Gauge(), sp.S.Zero)


def _value(products: Products, powers: Powers, upto: Substitution | None) -> Expr:
    """The integral of v**(a - 1) * cofactor**(b - 1)."""
    a = gathered(powers.get(v, 0) + sp.S.One)
    cofactor = next((base for base in powers if base != v), None)
    if cofactor is None:
        return (1 if upto is None else upto.v_of_x**a if upto.rising else 1 - upto.v_of_x**a) / a
    b, linear = gathered(powers[cofactor] + 1), products.bases[cofactor].linear
    if linear and _LOG not in linear[2]:
        return _beta(a, b, linear[2][v], upto)
    # With y = -log v, the cofactor is y or 1 + c*y.
    start, scale = (1 / linear[1], linear[1] ** (b - 1) * sp.exp(a / linear[1])) if linear else (sp.S.Zero, 1)
    whole = sp.uppergamma(b, a * start, evaluate=False) if linear else sp.gamma(b)
    if upto is None:
        return scale * whole / a**b
    reach = a * sp.factor_terms(start - sp.expand_log(sp.log(upto.v_of_x), force=True))
    if upto.rising:
        return scale * sp.uppergamma(b, reach, evaluate=False) / a**b
    part = (
        whole - sp.uppergamma(b, reach, evaluate=False) if linear else sp.lowergamma(b, reach, evaluate=False)
    )
    return scale * part / a**b


def _beta(a: Expr, b: Expr, p: Expr, upto: Substitution | None) -> Expr:
    first = gathered(sp.expand_mul(a / p))
    if upto is None:
        return (1 / b if first == 1 else sp.beta(first, b)) / p
    z = sp.powdenest(upto.v_of_x**p, force=True)
    return (sp.betainc(first, b, 0, z) if upto.rising else sp.betainc(b, first, 0, 1 - z)) / p
