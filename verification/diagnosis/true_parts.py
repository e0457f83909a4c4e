"""Edits that borrow a small part from the true side: a bracket's content, a few factors, or a term.

The two sides are seldom written alike, so their parts are matched by value.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import chain, islice

import numpy as np
import sympy as sp

from lawsmith.derivations.claims import Subject
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import TOTALS, Expr, Total, is_observed, total
from lawsmith.derivations.properties.factored import PrintedLaw
from lawsmith.verification.diagnosis.combinations import simple_constant, weights
from lawsmith.verification.diagnosis.edits import Change, Edit, Reach, Spot, plus, spots_of, times
from lawsmith.verification.diagnosis.rough_values import RoughValues, Tree, TreeMaker, length, nodes_of

#: Two parts have the same value if the means of their logarithms are this near.
_SAME = 1e-8
#: A part may stand for another if they differ by so few nodes, and so many of the nearest are tried.
_MOST_DIFFERENT, _NEAREST = 7, 3
#: At most this many factors of a term are changed at once.
_MOST_FACTORS = 3
#: So many terms of a side are looked at, and so many of its spots, the outer ones.
_MOST_TERMS, _MOST_SPOTS = 120, 4000


@dataclass(frozen=True)
class _Term:
    """A part in which a side is linear, with the factors that multiply it."""

    spot: Spot
    outer: tuple[Tree, ...]
    in_total: bool
    #: Whether no smaller term lies inside it.
    is_finest: bool

    @cached_property
    def product(self) -> Expr:
        return sp.Mul(*(factor.expression() for factor in (*self.outer, self.spot.node)))


class TrueParts:
    """Both sides must be free of sums and integrals, apart from totals over the sample."""

    def __init__(self, true: Tree, tree: TreeMaker, rough: RoughValues) -> None:
        self._true, self._tree, self._rough = true, tree, rough
        self._keys: list[float] = []
        self._numbers: list[int] = []
        self._not_real: set[int] = set()
        self._number, self._contents = cache(self._find_number), cache(self._find_contents)
        self._exponents = cache(self._find_exponents)
        self._parts = {self._number(node): node for node in nodes_of(true)}
        self._terms = list(islice(_terms(true), _MOST_TERMS))

    def _mean(self, node: Tree, logarithm: bool = False) -> float:
        values = self._rough.by_observation(node)
        if logarithm:
            values = np.log(np.clip(np.abs(values), np.finfo(float).tiny, np.finfo(float).max))
        return float(values @ weights(len(values))) / len(values)

    def _find_number(self, node: Tree) -> int:
        """A number that parts share if they have the same value, apart from the sign."""
        key, fresh = self._mean(node, logarithm=True), len(self._keys) + len(self._not_real)
        if np.isnan(key):
            self._not_real.add(fresh)
            return fresh
        place = bisect_left(self._keys, key - _SAME)
        if place == len(self._keys) or self._keys[place] > key + _SAME:
            self._keys.insert(place, key)
            self._numbers.insert(place, fresh)
        return self._numbers[place]

    def _find_contents(self, node: Tree) -> frozenset[int]:
        return frozenset([self._number(node)]).union(*map(self._contents, node.args))

    def strangeness(self, formula: Tree) -> tuple[int, int]:
        """How many of its parts have no real value, and how many have a value that the true side lacks."""
        contents = self._contents(formula)
        return len(contents & self._not_real), len(contents - self._parts.keys())

    def has(self, formula: Tree, part: Tree) -> bool:
        return self._number(part) in self._contents(formula)

    def edits(self, root: Tree) -> Iterator[Edit]:
        for edit in chain(self._changed_factors(root), self._missing_terms(root), self.replacements(root)):
            yield replace(edit, change=replace(edit.change, borrowed=True, likely=True))

    def replacements(self, root: Tree) -> Iterator[Edit]:
        """For each part that the true side lacks, the most similar ones that it has."""
        spots = list(islice(spots_of(root), 1, _MOST_SPOTS))
        counts = Counter(spot.node for spot in spots)
        own = {self._number(node): node for node in nodes_of(root)}
        # To put in the whole true side, or all that it totals, would be no repair.
        wholes = {self._number(node.args[0]) for node in nodes_of(self._true) if node.func in TOTALS}
        wholes |= {
            self._number(node) for node in nodes_of(self._true) if node.func in TOTALS or node is self._true
        }
        for node, spot in {spot.node: spot for spot in spots}.items():
            if not node.args or self._number(node) in self._parts:
                continue
            near = [
                (*sizes, part)
                for number, part in self._parts.items()
                if part.args
                and number not in wholes
                and (sizes := self._difference(node, part, number in own))
            ]
            for added, lost, part in sorted(near, key=lambda each: each[0] + each[1])[:_NEAREST]:
                new = self._as_printed(part, own)
                growth = length(new) - length(node)
                for signed in (new, times(self._tree(-1), new)):
                    change = Change(signed, added=max(added, growth), lost=max(lost, -growth))
                    yield Edit(spot, change, Reach.EVERYWHERE if counts[node] > 1 else Reach.HERE)

    def _difference(self, old: Tree, new: Tree, is_printed: bool) -> tuple[int, int] | None:
        """How many parts would come and how many go, if those are few beside the ones that stay."""
        before, after = self._contents(old), self._contents(new)
        added, lost = len(after - before), len(before - after)
        # What a function is applied to always looks like it.
        if not added and len(old.args) == 1:
            return None
        # A part that the formula has elsewhere was probably copied wrongly here.
        cost = lost + (min(added, 2) if is_printed else added)
        return (added, lost) if cost <= min(_MOST_DIFFERENT, len(before & after) + 1) else None

    def _as_printed(self, part: Tree, own: dict[int, Tree]) -> Tree:
        """A true part, with whatever the printed formula has too in the form that it has there."""
        if not part.args:
            return part
        if (same := own.get(self._number(part))) and self._mean(same) * self._mean(part) > 0:
            return same
        return Tree(part.func, tuple(self._as_printed(arg, own) for arg in part.args))

    def _missing_terms(self, root: Tree) -> Iterator[Edit]:
        """Each true term, and each sum of those that differ only by a coefficient."""
        groups: dict[tuple[Expr, bool], list[Expr]] = defaultdict(list)
        missing = []
        for term in self._terms:
            varying = [s for s in term.product.free_symbols if is_observed(s)]
            coefficient, rest = (
                term.product.as_independent(*varying, as_Add=False) if varying else (1, term.product)
            )
            missing.append((coefficient, rest, term.in_total))
            if term.is_finest:
                groups[rest, term.in_total].append(coefficient)
        missing += [(sp.expand(sum(each)), *key) for key, each in groups.items() if len(each) > 1]
        kind = next((node.func for node in nodes_of(self._true) if node.func in TOTALS), Total)
        whole, own = Spot(root), {self._number(node): node for node in nodes_of(root)}
        for coefficient, rest, in_total in dict.fromkeys(missing):
            if coefficient != 0:
                shown = self._as_printed(self._tree(rest), own)
                if in_total:
                    observed = any(map(is_observed, rest.free_symbols))
                    shown = Tree(kind, (shown,)) if observed else times(self._tree(kind.size), shown)
                extra = times(self._tree(coefficient), shown)
                words = "add the term {extra}"
                yield Edit(whole, Change(plus(root, extra), words, extra, added=length(extra)))

    def _find_exponents(self, product: Expr) -> dict[int, float]:
        """The mean exponent of each base of a product, by the number of that base."""
        found: dict[int, float] = defaultdict(float)
        for base, exponent in _powers(product):
            found[self._number(self._tree(base))] += self._mean(self._tree(exponent))
        return {number: mean for number, mean in found.items() if not abs(mean) < _SAME}

    def _changed_factors(self, root: Tree) -> Iterator[Edit]:
        """A printed term becomes a true one by other powers of a few of its factors."""
        for term in islice(_terms(root), _MOST_TERMS):
            own, near = self._exponents(term.product), []
            for true in (true for true in self._terms if true.in_total == term.in_total):
                other = self._exponents(true.product)
                changed = {k for k in own | other if not abs(own.get(k, 0) - other.get(k, 0)) < _SAME}
                if len(changed) <= min(_MOST_FACTORS, len(own.keys() - changed)):
                    near.append((changed, true))
            for changed, true in sorted(near, key=lambda pair: len(pair[0]))[:_NEAREST]:
                yield from (Edit(term.spot, change) for change in self._refactored(term, true, changed))

    def _refactored(self, term: _Term, true: _Term, changed: set[int]) -> Iterator[Change]:
        tree, node = self._tree, term.spot.node
        factors = sp.Mul.make_args(node.expression())
        gone = sp.Mul(*(factor for factor in factors if changed & self._exponents(factor).keys()))
        kept = sp.Mul(*(factor for factor in factors if not changed & self._exponents(factor).keys()))
        wanted = changed | self._exponents(gone).keys()
        bases: dict[int, Expr] = {}
        exponents: dict[int, Expr] = defaultdict(lambda: sp.S.Zero)
        # The printed form of a base comes first, and is the one that is used.
        others = sp.Mul(kept, *(factor.expression() for factor in term.outer))
        for product, sign in ((gone, 0), (others, -1), (true.product, 1)):
            for base, exponent in _powers(product):
                if (number := self._number(tree(base))) in wanted:
                    bases.setdefault(number, base)
                    exponents[number] += sign * exponent
        new = sp.S.One
        for number, base in bases.items():
            exponent = sp.expand(exponents[number])
            new *= (base if exponent.is_Integer or self._mean(tree(base)) > 0 else -base) ** exponent
        new = _with_one_exponential(new)
        values = [
            self._rough.by_observation(each) for each in (tree(true.product), times(tree(others), tree(new)))
        ]
        with np.errstate(all="ignore"):
            constant = simple_constant((values[0] / values[1])[values[1] != 0])
        subject = "{old}" if term.spot.parent else "the formula"
        # The true side of an equation may have another constant in every term.
        for extra in dict.fromkeys(new * each for each in (1, -1, constant or 1) if (new * each) != gone):
            words = "write {extra} for {gone}" + (" in {old}" if term.spot.parent and kept != 1 else "")
            if gone == 1 or extra == 1:
                words = f"multiply {subject} by {{extra}}" if gone == 1 else f"drop {{gone}} from {subject}"
            old_parts, new_parts = self._contents(tree(gone)), self._contents(tree(extra))
            fresh = [tree(base) for base, _ in _powers(extra) if self._number(tree(base)) not in old_parts]
            dropped = [tree(base) for base, _ in _powers(gone) if self._number(tree(base)) not in new_parts]
            added, lost = (sum(map(length, each)) for each in (fresh, dropped))
            lost = max(lost, length(tree(gone)) - length(tree(extra)))
            added = max(added, len(changed), 1) + int(extra != new)
            whole = times(tree(kept), tree(extra))
            yield Change(whole, words, tree(extra), tree(gone), added, lost)


def in_printed_form(true: Expr, model: Subject) -> Expr:
    """A quantity that is made of the density, with that as a product of powers, as authors have it."""
    if not isinstance(model, Model) or model.pdf == model.factored_pdf:
        return true
    law = PrintedLaw(model)
    if not true.has(Total):
        names = ("pdf", "logpdf", "hazard", "reversed_hazard")
        return next((getattr(law, name) for name in names if getattr(model, name) == true), true)
    if true == model.loglik:
        return total(law.logpdf)
    scores = (total(differentiate(law.logpdf, p)) for p in model.params if model.score(p) == true)
    return next(scores, true)


def _terms(root: Tree) -> Iterator[_Term]:
    """The terms that multiplying out would give, at each of its steps, the coarser ones first."""
    waiting: list[tuple[Spot, tuple[Tree, ...], bool]] = [(Spot(root), (), False)]
    for spot, outer, in_total in waiting:
        node = spot.node
        if node.func in (sp.Add, *TOTALS):
            waiting += [(each, outer, in_total or node.func in TOTALS) for each in spot.below()]
            continue
        members: Sequence[Spot] = list(spot.below()) if node.func is sp.Mul else ()
        totals = [each for each in members if each.node.expression().has(Total)]
        sums = [
            each for each in totals or members if each.node.func in (sp.Add, *TOTALS) and _varies(each.node)
        ]
        if len(totals) < 2 and sums:
            longest = max(sums, key=lambda each: length(each.node))
            others = tuple(each.node for each in members if each is not longest)
            waiting.append((longest, (*outer, *others), in_total))
        if not node.expression().has(Total):
            yield _Term(spot, outer, in_total, is_finest=not sums)


def _with_one_exponential(product: Expr) -> Expr:
    factors = [factor.as_base_exp() for factor in sp.Mul.make_args(product)]
    exponent = sp.Add(*(power for base, power in factors if base is sp.E))
    return sp.exp(exponent) * sp.Mul(*(base**power for base, power in factors if base is not sp.E))


def _varies(node: Tree) -> bool:
    return any(not part.args and is_observed(part.atom) for part in nodes_of(node))


def _powers(product: Expr, power: Expr = sp.S.One) -> Iterator[tuple[Expr, Expr]]:
    """The bases and exponents of a product, apart from its sign and its numerical coefficient."""
    for factor in sp.Mul.make_args(product):
        if factor.is_Pow:
            yield from _powers(factor.base, power * factor.exp)
        elif isinstance(factor, sp.exp):
            for coefficient, rest in (term.as_coeff_Mul() for term in sp.Add.make_args(factor.exp)):
                yield sp.exp(rest), power * coefficient
        elif factor.is_Add and power.is_Integer:
            yield factor.primitive()[1], power
        elif not (factor.is_Rational and power.is_Integer):
            yield factor, power
