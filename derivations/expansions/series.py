"""A derived series with its region, and the search for those that cover a domain with the fewest sums."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product as combinations

import sympy as sp

from lawsmith.derivations.expansions.products import Products, tidy
from lawsmith.derivations.expansions.rules import GeneralTerm
from lawsmith.derivations.laws.calculus import joined_powers
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.tails.cases import Case, CaseTree, explore

#: More than this many regions, or nested sums, would help nobody.
_MOST_REGIONS, _MOST_SUMS = 4, 7
#: Two splits on a sign give at most `_MOST_REGIONS` regions.
_MOST_SPLITS = 2
#: A finite sum of at most this many terms is written out.
_WRITTEN_OUT = 3


@dataclass(frozen=True)
class Series:
    """The nested sum of weight * core, summed in order; with no limits, a closed form."""

    weight: Expr
    core: Expr
    #: (index, 0, upper limit), innermost first, as in `sympy.Sum`.
    limits: tuple[tuple[Expr, Expr, Expr], ...] = ()
    condition: Expr = sp.true

    @property
    def is_infinite(self) -> bool:
        inner = [limit for node in self.core.atoms(sp.Sum) for limit in node.limits]
        return any(upper == sp.oo for *_, upper in (*self.limits, *inner))

    @property
    def indices(self) -> tuple[Expr, ...]:
        return tuple(index for index, *_ in reversed(self.limits))

    def summed(self, term: Expr) -> Expr:
        return sp.Sum(term, *self.limits) if self.limits else term

    @property
    def expr(self) -> Expr:
        outside, inside = self.weight.as_independent(*self.indices, as_Add=False) if self.limits else (1, 0)
        return outside * self.summed(inside * self.core) if self.limits else self.weight * self.core


@dataclass(frozen=True)
class Expansion:
    """A fully expanded term. `core` builds the value of its factors, which is done only if it is chosen."""

    term: GeneralTerm
    core: Callable[[], Expr]
    #: What must be positive for the terms to be integrable.
    needs: tuple[Expr, ...] = ()

    @property
    def cost(self) -> tuple[int, int]:
        """The number of infinite sums, and of all sums."""
        uppers = [upper for _, upper in self.term.sums]
        inner = sum(len(node.limits) for node in self.term.product.constant.atoms(sp.Sum))
        return uppers.count(sp.oo), len(uppers) + inner


def search(candidates: Callable[[Products], Iterable[Expansion]], subjects: Sequence[Expr]) -> list[Series]:
    """The best candidates in each case. The boundaries between cases, such as alpha = 1, are left out."""

    def question(case: Case) -> list[Expansion]:
        return [] if case.values else _cover(case, candidates(Products(case)))

    found = [
        _series(candidate, leaf.case, path, subjects)
        for leaf, path in _paths(explore(question, splits=_MOST_SPLITS), ())
        for candidate in leaf.answer
    ]
    found = _joined(found)
    return sorted(found, key=lambda series: len(series.limits)) if len(found) <= _MOST_REGIONS else []


def _joined(found: Sequence[Series]) -> list[Series]:
    """A series that came out the same in several cases, once."""
    regions: dict[Series, list[Expr]] = {}
    for series in found:
        regions.setdefault(replace(series, condition=sp.true), []).append(series.condition)
    return [replace(series, condition=sp.Or(*conditions)) for series, conditions in regions.items()]


def _paths(tree: CaseTree, path: tuple[Expr, ...]) -> Iterator[tuple[CaseTree, tuple[Expr, ...]]]:
    if isinstance(tree.answer, list):
        yield tree, path
    elif tree.split is not None:
        yield from _paths(tree.branches[2], (*path, tree.split))
        yield from _paths(tree.branches[0], (*path, -tree.split))


def _implied(case: Case, given: Iterable[Expr], needs: Iterable[Expr]) -> bool:
    for need in given:
        case = case.assuming(need, 1)
    return all(case.known(need) == 1 for need in needs)


def _cover(case: Case, candidates: Iterable[Expansion]) -> list[Expansion]:
    """The cheapest candidates, less those that converge only where another does."""
    usable = [
        candidate
        for candidate in candidates
        if candidate.cost[1] <= _MOST_SUMS and all(case.known(need) in (1, None) for need in candidate.needs)
    ]
    kept: list[Expansion] = []
    for candidate in sorted(usable, key=lambda candidate: candidate.cost):
        if not any(_implied(case, candidate.term.needs, other.term.needs) for other in kept):
            kept = [other for other in kept if not _implied(case, other.term.needs, candidate.term.needs)]
            kept.append(candidate)
    return kept


def _series(candidate: Expansion, case: Case, path: Sequence[Expr], subjects: Sequence[Expr]) -> Series:
    term = candidate.term
    needs = [need for need in dict.fromkeys((*term.needs, *candidate.needs)) if case.known(need) != 1]
    for need in list(needs):
        if any(other != need and _implied(case, [other], [need]) for other in needs):
            needs.remove(need)
    condition = sp.And(
        *(Case().relation(need, (1,)) for need in path), *(case.relation(n, (1,), subjects) for n in needs)
    )
    limits = tuple((index, sp.S.Zero, upper) for index, upper in reversed(term.sums))
    return _written_out(Series(neat(term.product.constant), candidate.core(), limits, condition))


def _written_out(series: Series) -> Series:
    uppers = [upper for *_, upper in series.limits]
    if not all(upper.is_Integer for upper in uppers) or sp.prod(n + 1 for n in uppers) > _WRITTEN_OUT:
        return series
    if not uppers:
        return replace(series, weight=sp.S.One, core=neat(series.weight * series.core))
    indices, term = [index for index, *_ in series.limits], series.weight * series.core
    values = combinations(*(map(sp.Integer, range(upper + 1)) for upper in uppers))
    terms = (neat(term.xreplace(dict(zip(indices, each, strict=True)))) for each in values)
    return Series(sp.S.One, sp.factor_terms(sp.Add(*terms)), (), series.condition)


def with_terms_for_finite_sums(expr: Expr) -> Expr:
    """With a term for each index of the outer sums whose limits are numbers."""

    def opened(node: Expr) -> Expr:
        *inner, (index, low, high) = node.limits
        if not (low.is_Integer and high.is_Integer):
            return node
        body = sp.Sum(node.function, *inner) if inner else node.function
        terms = (body.xreplace({index: sp.Integer(k)}) for k in range(low, high + 1))
        return sp.Add(*(map(opened, terms) if inner else terms))

    return expr.xreplace({node: opened(node) for node in expr.atoms(sp.Sum)})


def neat(product: Expr) -> Expr:
    """A product with its signs in one place and the powers of each base joined."""
    number, rest = sp.S(product).as_coeff_Mul()
    sign, factors = sp.S.Zero, []
    for factor in sp.Mul.make_args(rest):
        base, power = factor.as_base_exp()
        if base.is_Pow and base.exp == -1 and Case().known(base) == 1:
            base, power = base.base, -power
        if power.is_integer and (base.is_Add or base.is_Mul or base == -1) and Case().known(base) == -1:
            base, sign = tidy(-base), sign + power
        factors.append(base**power)
    whole, alternating = sign.as_coeff_Add()
    return sp.Mul(number * (-1) ** whole, (-1) ** alternating, joined_powers(sp.Mul(*factors)))
