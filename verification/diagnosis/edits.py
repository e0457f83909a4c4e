"""The small slips that a formula may have suffered, each undone."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, permutations
from typing import Any

import sympy as sp

from lawsmith.common.messages import Math, Message, joined
from lawsmith.derivations.laws.symbols import Expr, Total, rank, x
from lawsmith.derivations.printing import display
from lawsmith.verification.diagnosis.rough_values import Tree, TreeMaker

#: A part with more characters is quoted by its start.
_LONGEST_QUOTE = 60
#: A fraction with a larger denominator is taken for a rounded decimal.
_LARGEST_DENOMINATOR = 1000
#: Parts that are used often make a tree huge, so only this many spots, the outer ones, are edited.
_MOST_SPOTS = 4000
_BINDERS = (sp.Sum, sp.Integral)
_CONFUSED = {sp.lowergamma: sp.uppergamma, sp.uppergamma: sp.lowergamma, sp.erf: sp.erfc, sp.erfc: sp.erf}


@dataclass(frozen=True)
class Change:
    new: Tree
    #: In words, with {old}, {new} and {extra} standing for the parts.
    words: str
    extra: Tree | None = None


@dataclass(frozen=True)
class Spot:
    """One occurrence of a node: the `place`-th argument of the node at `above`."""

    node: Tree
    above: Spot | None = None
    place: int = 0
    #: The variables that are bound here.
    bound: tuple[Expr, ...] = ()

    @property
    def parent(self) -> Tree | None:
        return self.above.node if self.above else None

    @property
    def is_limit(self) -> bool:
        return self.parent is not None and self.parent.func in _BINDERS and self.place > 0

    def within(self, *funcs: object) -> bool:
        return self.parent is not None and self.parent.func in funcs

    def planted(self, new: Tree) -> Tree:
        """The whole formula, with `new` here and nowhere else."""
        return self.above.planted(self.above.node.with_argument(self.place, new)) if self.above else new


@dataclass(frozen=True)
class Edit:
    formula: Tree
    spot: Spot
    change: Change
    everywhere: bool = False

    @property
    def words(self) -> str:
        spot, change = self.spot, self.change
        parts = {"old": spot.node, "new": change.new, "extra": change.extra}
        quotes: dict[str, Any] = {name: _quoted(part) for name, part in parts.items() if part}
        clauses: list[str | Math] = [Message(change.words, **quotes)]
        if spot.is_limit and spot.parent:
            side = "lower" if spot.place == 1 else "upper"
            kind = "sum over" if spot.parent.func is sp.Sum else "integral in"
            clauses += [f"as the {side} limit of the {kind}", display.as_math(spot.parent.atom)]
        elif spot.parent and spot.above and not spot.node.args:
            # A bare symbol or number is hard to find, so say where it stands.
            outer = spot.above.parent if spot.within(sp.Add, sp.Mul) else None
            clauses += ["in", _quoted(outer if outer and not _quoted(outer).excerpt else spot.parent)]
        return joined([*clauses, "throughout"] if self.everywhere else clauses, " ")


def _quoted(node: Tree) -> Math:
    expr = node.expression()
    text, latex = display.text(expr), display.latex(expr)
    cut = len(text) > _LONGEST_QUOTE
    return Math(f"{text[: _LONGEST_QUOTE - 4]} ..." if cut else text, latex, excerpt=cut)


class Editor:
    """Lists the edits of one formula, the likelier kinds first."""

    def __init__(self, root: Tree, tree: TreeMaker, symbols: Sequence[Expr], factors: Sequence[Tree]) -> None:
        self._root, self._tree, self._symbols, self._factors = root, tree, symbols, factors
        self._spots = list(islice(_spots(root), _MOST_SPOTS))
        self._counts = Counter(spot.node for spot in self._spots)

    def edits(self) -> Iterator[Edit]:
        kinds = (self._slips, self._mistaken_symbols, self._missing_factors)
        first = {(spot.parent, spot.place): spot for spot in reversed(self._spots)}
        for kind in kinds:
            # A part that is printed once and used often has its slip at each use.
            for spot in reversed(first.values()):
                for change in kind(spot):
                    if spot.parent and self._counts[spot.parent] > 1:
                        mended = {spot.parent: spot.parent.with_argument(spot.place, change.new)}
                        yield Edit(self._root.replaced(mended), spot, change, everywhere=True)
                    else:
                        yield Edit(spot.planted(change.new), spot, change)
        yield from self._missing_powers()
        yield from self._renamings()
        for kind in kinds:
            for spot in self._spots:
                if spot.parent and self._counts[spot.parent] > 1:
                    yield from (Edit(spot.planted(change.new), spot, change) for change in kind(spot))

    def _times(self, node: Tree, factor: Tree, power: int = 1) -> Tree:
        return Tree(sp.Mul, (node, factor if power == 1 else Tree(sp.Pow, (factor, self._tree(power)))))

    def _slips(self, spot: Spot) -> Iterator[Change]:
        node, number, replace = spot.node, self._tree, "write {new} for {old}"
        atom = node.atom if not node.args else None
        if atom is not None and atom.is_infinite:
            return
        if not spot.within(sp.Mul) and not spot.is_limit and atom != 0:
            yield Change(self._times(node, number(-1)), "change the sign of {old}")
        if spot.parent and (atom is not None or not spot.within(sp.Add, sp.Mul)) and not spot.within(sp.Add):
            for step in (1, -1):
                yield Change(Tree(sp.Add, (node, number(step))), replace)
        if atom is not None and atom.is_Rational:
            if spot.within(sp.Add):
                yield from (Change(number(atom + step), replace) for step in (1, -1))
            if atom.q > _LARGEST_DENOMINATOR:
                yield Change(number(atom.limit_denominator(_LARGEST_DENOMINATOR)), replace)
        if spot.within(sp.Mul) and atom != -1:
            yield Change(number(1), "drop the factor {old}")
        if spot.within(sp.Add):
            yield Change(number(0), "drop the term {old}")
        is_number = atom is not None and atom.is_number
        if spot.within(sp.Mul, sp.Add) and node.func is not sp.Pow and not is_number:
            yield from (Change(Tree(sp.Pow, (node, number(power))), replace) for power in (2, -1))
        if len(node.args) == 2 and node.func not in (sp.Add, sp.Mul, sp.Pow, sp.beta):
            yield Change(Tree(node.func, node.args[::-1]), "swap the arguments of {old}")
        if node.func in _CONFUSED:
            yield Change(Tree(_CONFUSED[node.func], node.args), replace)

    def _mistaken_symbols(self, spot: Spot) -> Iterator[Change]:
        node, others = spot.node, (*self._symbols, *spot.bound)
        if not node.args and node.atom.is_Symbol:
            for other in others:
                if other != node.atom:
                    yield Change(self._tree(other), "write {new} for {old}")
        elif node.func is sp.Pow and not node.args[0].args and node.args[0].atom.is_Symbol:
            # a * b, misprinted as a * a, has become a power.
            for other in map(self._tree, others):
                for power in (1, -1):
                    swapped = self._times(self._times(node, node.args[0], -power), other, power)
                    yield Change(swapped, "write {new} for {old}")

    def _missing_factors(self, spot: Spot) -> Iterator[Change]:
        if spot.within(sp.Mul) or spot.is_limit or (spot.within(sp.Pow) and spot.place == 0):
            return
        indices = [s for s in spot.bound if s.is_integer and s != rank]
        whole = spot.parent is None or spot.within(*_BINDERS, Total) or spot.above is self._spots[0]
        factors = [self._tree(s) for s in (2, *self._symbols, *spot.bound)]
        if whole:
            factors += self._factors
            factors += (self._tree(f) for k in indices for f in (sp.factorial(k), k + 1, (-1) ** k))
        for factor in factors:
            for power, verb in ((1, "multiply"), (-1, "divide")):
                subject = "{old}" if spot.parent else "the formula"
                yield Change(self._times(spot.node, factor, power), f"{verb} {subject} by {{extra}}", factor)

    def _missing_powers(self) -> Iterator[Edit]:
        """A factor such as scale**r, which a change of variable leaves and a derivation loses."""
        for base, exponent in permutations(self._symbols, 2):
            if base.is_positive:
                factor = self._tree(base**exponent)
                for power, verb in ((1, "multiply"), (-1, "divide")):
                    new = self._times(self._root, factor, power)
                    yield Edit(new, self._spots[0], Change(new, f"{verb} the formula by {{extra}}", factor))

    def _renamings(self) -> Iterator[Edit]:
        """One symbol for another wherever it stands, or two exchanged."""
        present = [node for node in map(self._tree, self._symbols) if self._counts[node] > 0]
        for old in present:
            for new in map(self._tree, self._symbols):
                if new is not old and self._counts[old] > 1:
                    change = Change(new, "write {new} for {old}")
                    yield Edit(self._root.replaced({old: new}), Spot(old), change, everywhere=True)
                if new in present[: present.index(old)]:
                    change = Change(new, "exchange {old} and {new}")
                    yield Edit(self._root.replaced({old: new, new: old}), Spot(old), change, everywhere=True)


def _spots(root: Tree) -> Iterator[Spot]:
    """The occurrences of nodes, the outer ones first."""
    waiting = deque([Spot(root)])
    while waiting:
        spot = waiting.popleft()
        yield spot
        node = spot.node
        binds = (x,) if node.func is Total else (node.atom,) if node.func in _BINDERS else ()
        waiting += (Spot(arg, spot, i, spot.bound + (() if i else binds)) for i, arg in enumerate(node.args))
