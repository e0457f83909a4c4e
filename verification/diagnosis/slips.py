"""The small slips that a formula may have suffered, each undone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, permutations

import sympy as sp

from lawsmith.derivations.laws.symbols import TOTALS, Expr, G, Param, n, rank, u
from lawsmith.verification.diagnosis.edits import (
    BINDERS,
    REPLACE,
    Change,
    Edit,
    Reach,
    Spot,
    plus,
    spots_of,
    times,
)
from lawsmith.verification.diagnosis.rough_values import Tree, TreeMaker, length

#: A fraction with a larger denominator is taken for a rounded decimal.
_LARGEST_DENOMINATOR = 1000
#: Parts that are used often make a tree huge, so only this many spots, the outer ones, are edited.
_MOST_SPOTS = 4000
#: Brackets are moved only in a sum or a product with at most this many members.
_MOST_MEMBERS = 6
_CONFUSED = {sp.lowergamma: sp.uppergamma, sp.uppergamma: sp.lowergamma, sp.erf: sp.erfc, sp.erfc: sp.erf}
#: Letters and digits that look alike in print.
_ALIKE = "1 l i I, i j, 0 o O theta, a alpha, 2 z, 5 s S, 6 b, 9 g q, u v mu nu, r y gamma, p rho, w omega, "
_ALIKE += "n eta, k kappa, t tau, x chi, B beta, delta sigma, xi zeta, phi psi"
_LOOK_ALIKE = {pair for group in _ALIKE.split(",") for pair in permutations(group.split(), 2)}
SIGN, QUOTIENT, _BRACKET = "a sign", "a stroke of division", "a bracket"

_Kind = Callable[[Spot], Iterator[Change]]


class Editor:
    """Lists the edits of one formula, the likelier kinds first."""

    def __init__(self, root: Tree, tree: TreeMaker, symbols: Sequence[Expr], factors: Sequence[Tree]) -> None:
        self._root, self._tree, self._symbols, self._factors = root, tree, symbols, factors
        self._spots = [spot for spot in islice(spots_of(root), _MOST_SPOTS) if not _is_branch(spot)]
        self._counts = Counter(spot.node for spot in self._spots)

    def edits(self) -> Iterator[Edit]:
        kinds = (self._slips, self._mistaken_symbols, self._missing_factors)
        for kind in kinds:
            yield from self._at_each_use(kind)
        yield from self._missing_powers(s for s in self._symbols)
        yield from self._renamings()
        yield from self._shifts()
        for kind in kinds:
            yield from self._at_one_use(kind)

    def rarer_edits(self) -> Iterator[Edit]:
        for kind in (self._brackets, self._marks, self._logarithms):
            yield from self._at_each_use(kind)
        yield from self._missing_powers(
            power for a, b in permutations(self._symbols, 2) for power in (a / b, a * b)
        )
        yield from self._missing_powers(power for s in self._symbols for power in (1 / s, s / 2))
        for kind in (self._brackets, self._marks, self._logarithms):
            yield from self._at_one_use(kind)

    def _is_repeated(self, spot: Spot) -> bool:
        return spot.parent is not None and self._counts[spot.parent] > 1

    def _at_each_use(self, kind: _Kind) -> Iterator[Edit]:
        """A part that is printed once and used often has its slip at each use."""
        first = {(spot.parent, spot.place): spot for spot in reversed(self._spots)}
        for spot in reversed(first.values()):
            reach = Reach.ALIKE if self._is_repeated(spot) else Reach.HERE
            yield from (Edit(spot, change, reach) for change in kind(spot))

    def _at_one_use(self, kind: _Kind) -> Iterator[Edit]:
        for spot in filter(self._is_repeated, self._spots):
            yield from (Edit(spot, change) for change in kind(spot))

    def _power(self, node: Tree, power: int) -> Tree:
        return node if power == 1 else Tree(sp.Pow, (node, self._tree(power)))

    def _slips(self, spot: Spot) -> Iterator[Change]:
        node, number = spot.node, self._tree
        atom = node.atom if not node.args else None
        if atom is not None and atom.is_infinite:
            return
        is_term = _is_term(spot)
        is_exponent = spot.within(sp.Pow) and spot.place == 1
        if is_exponent and atom == -1:
            yield Change(number(1), mark=QUOTIENT)
        elif not spot.within(sp.Mul) and not spot.is_limit and atom != 0:
            yield Change(
                times(node, number(-1)), "change the sign of {old}", mark=_sign(spot), likely=is_term
            )
        if spot.is_limit and spot.within(sp.Sum) and spot.place == 2:
            # A binomial series is often cut off at an exponent that need not be whole.
            yield Change(number(sp.oo), likely=not node.expression().is_integer)
        if spot.parent and (atom is not None or not spot.within(sp.Add, sp.Mul)) and not spot.within(sp.Add):
            yield from (Change(plus(node, number(step))) for step in (1, -1))
        if atom is not None and atom.is_Rational:
            if spot.within(sp.Add):
                yield from (Change(number(atom + step)) for step in (1, -1) if atom + step)
            if atom.q > _LARGEST_DENOMINATOR:
                yield Change(number(atom.limit_denominator(_LARGEST_DENOMINATOR)))
        if spot.within(sp.Mul) and atom != -1:
            yield Change(number(1), "drop the factor {old}", added=0, lost=length(node))
        if spot.within(sp.Add):
            yield Change(number(0), "drop the term {old}", added=0, lost=length(node), likely=is_term)
        if spot.within(sp.Mul, sp.Add) and node.func is not sp.Pow and not _is_number(node):
            yield from (Change(self._power(node, power)) for power in (2, -1))
        if is_exponent and atom != -1:
            yield Change(self._power(node, -1))
        if node.func is sp.LambertW:
            other = node.args[:1] if node.args[1:] else (*node.args, number(-1))
            branch = "principal branch $W_0$" if node.args[1:] else "lower branch $W_{{-1}}$"
            yield Change(Tree(node.func, other), f"take the {branch} of Lambert's function in {{old}}")
        elif len(node.args) == 2 and node.func not in (sp.Add, sp.Mul, sp.Pow, sp.beta):
            yield Change(Tree(node.func, node.args[::-1]), "swap the arguments of {old}")
        if node.func in _CONFUSED:
            yield Change(Tree(_CONFUSED[node.func], node.args))

    def _mistaken_symbols(self, spot: Spot) -> Iterator[Change]:
        node, others = spot.node, (*self._symbols, *spot.bound)
        if not node.args and node.atom.is_Symbol:
            for other in others:
                if other != node.atom:
                    yield Change(self._tree(other), mark=_likeness(node.atom, other))
        elif node.func is sp.Pow and not node.args[0].args and node.args[0].atom.is_Symbol:
            # a * b, misprinted as a * a, has become a power.
            for other in map(self._tree, others):
                for power in (1, -1):
                    yield Change(times(node, self._power(node.args[0], -power), self._power(other, power)))

    def _missing_factors(self, spot: Spot) -> Iterator[Change]:
        if spot.within(sp.Mul) or spot.is_limit or (spot.within(sp.Pow) and spot.place == 0):
            return
        indices = [s for s in spot.bound if s.is_integer and s != rank]
        whole = spot.parent is None or spot.within(*BINDERS, *TOTALS) or spot.above is self._spots[0]
        factors = [self._tree(s) for s in (2, *self._symbols, *spot.bound)]
        if whole:
            factors += self._factors
            factors += (self._tree(f) for k in indices for f in (sp.factorial(k), k + 1, (-1) ** k))
        is_term = _is_term(spot)
        for factor in factors:
            yield from self._scalings(spot, factor, likely=is_term and factor.atom == 2)

    def _scalings(self, spot: Spot, factor: Tree, likely: bool = False) -> Iterator[Change]:
        subject = "{old}" if spot.parent else "the formula"
        for power, verb in ((1, "multiply"), (-1, "divide")):
            new = times(spot.node, self._power(factor, power))
            words = REPLACE if spot.parent and _is_number(spot.node) else f"{verb} {subject} by {{extra}}"
            yield Change(new, words, factor, added=length(factor), likely=likely)

    def _missing_powers(self, exponents: Iterator[Expr]) -> Iterator[Edit]:
        """A factor such as scale**r, which a change of variable leaves and a derivation loses."""
        whole = self._spots[0]
        for exponent in dict.fromkeys(exponents):
            for base in self._symbols:
                if base.is_positive and not exponent.has(base):
                    yield from (Edit(whole, c) for c in self._scalings(whole, self._tree(base**exponent)))

    def _renamings(self) -> Iterator[Edit]:
        """One symbol for another wherever it stands, or two exchanged."""
        present = [node for node in map(self._tree, self._symbols) if self._counts[node] > 0]
        for old in present:
            for new in map(self._tree, self._symbols):
                if new is not old and self._counts[old] > 1:
                    yield Edit(Spot(old), Change(new), Reach.EVERYWHERE)
                if new in present[: present.index(old)]:
                    swapped = self._root.replaced({old: new, new: old})
                    words = "exchange {gone} and {extra} throughout"
                    yield Edit(self._spots[0], Change(swapped, words, new, old))

    def _shifts(self) -> Iterator[Edit]:
        """An index, an order or a parameter that is off by one wherever it stands."""
        indices = [spot.node.atom for spot in self._spots if spot.node.func is sp.Sum]
        for old in map(self._tree, dict.fromkeys([*indices, rank, n, *self._symbols])):
            if self._counts[old] > 1:
                for step in (1, -1):
                    yield Edit(Spot(old), Change(plus(old, self._tree(step))), Reach.EVERYWHERE)

    def _marks(self, spot: Spot) -> Iterator[Change]:
        """A lost or stray bar, as in 1 - p for p; a lost prime; and a digit for a letter."""
        node, number = spot.node, self._tree
        if not node.args and _is_share(node.atom):
            yield Change(number(1 - node.atom), mark="a bar")
        elif not node.args and node.atom.is_Integer and node.atom != -1:
            for other in (*self._symbols, *spot.bound):
                yield Change(
                    number(-other if node.atom < 0 else other), mark=_likeness(abs(node.atom), other)
                )
        elif node.func is sp.Add and node.source is not None and _is_share(1 - node.source):
            yield Change(number(1 - node.source), mark="a bar")
        elif node.func is sp.gamma:
            yield Change(times(node, Tree(sp.polygamma, (number(0), *node.args))), mark="a prime")
            yield Change(Tree(sp.polygamma, (number(0), *node.args)))
        elif node.func is sp.polygamma and node.args[0].atom == 0:
            yield Change(Tree(sp.polygamma, (number(1), node.args[1])), mark="a prime")

    def _logarithms(self, spot: Spot) -> Iterator[Change]:
        node = spot.node
        if node.func is sp.log:
            yield Change(node.args[0], "drop the logarithm from {old}")
        elif (spot.parent is None or spot.within(*TOTALS, sp.Mul, sp.Add)) and not _is_number(node):
            yield Change(Tree(sp.log, (node,)), "take the logarithm of {old}")

    def _brackets(self, spot: Spot) -> Iterator[Change]:
        for new in _rebracketed(spot.node):
            yield Change(new, mark=_BRACKET)


def _rebracketed(node: Tree) -> Iterator[Tree]:
    """The same symbols, with one bracket opened or closed elsewhere."""
    if node.func in (sp.Add, sp.Mul):
        for member, others in _members(node):
            for other, rest in _members(Tree(node.func, others)):
                for joined in _joined(node.func, member, other):
                    yield Tree(node.func, (joined, *rest)) if rest else joined
    elif _has_bracket(node):
        inner = node.args[0]
        # f(a + b) for f(a) + b, and f(a b) for f(a) b.
        for member, others in _members(inner) if inner.func in (sp.Add, sp.Mul) else ():
            yield Tree(inner.func, (node.with_argument(0, Tree(inner.func, others)), member))
        # f(a^p) for f(a)^p, and the reverse.
        if _has_bracket(inner) and (node.func is sp.Pow) != (inner.func is sp.Pow):
            yield inner.with_argument(0, node.with_argument(0, inner.args[0]))


def _joined(func: object, member: Tree, other: Tree) -> Iterator[Tree]:
    """Two members of a sum or a product, with the second drawn into the first."""
    if _has_bracket(member):
        yield member.with_argument(0, Tree(func, (member.args[0], other)))
    # (a + b) c for a c + b, and a b + c for (a + c) b.
    if {func, member.func} == {sp.Add, sp.Mul}:
        for inner, rest in _members(member):
            if func is sp.Mul:
                yield plus(times(inner, other), *rest)
            else:
                yield times(inner, plus(times(*rest), other))


def _members(node: Tree) -> Iterator[tuple[Tree, tuple[Tree, ...]]]:
    """Each argument with the others."""
    args = node.args if len(node.args) <= _MOST_MEMBERS else ()
    return ((arg, (*args[:place], *args[place + 1 :])) for place, arg in enumerate(args))


def _has_bracket(node: Tree) -> bool:
    return node.func is sp.Pow or (len(node.args) == 1 and node.func not in (sp.Add, sp.Mul))


def _is_term(spot: Spot) -> bool:
    """Whether the formula is linear in the node, and the node is no mere factor."""
    above = spot.above
    while above and above.node.func in (sp.Add, sp.Mul, *TOTALS):
        above = above.above
    return above is None and spot.within(sp.Add)


def _is_number(node: Tree) -> bool:
    return not node.args and bool(node.atom.is_number)


def _is_branch(spot: Spot) -> bool:
    return spot.within(sp.LambertW) and spot.place == 1


def _is_share(symbol: Expr) -> bool:
    """Whether a bar over the symbol would mean one minus it."""
    return symbol in (G, u) or (isinstance(symbol, Param) and symbol.lower == 0 and not symbol.integer)


def _sign(spot: Spot) -> str:
    """The sign of a sum is that of each of its terms."""
    return SIGN if spot.node.func is not sp.Add else ""


def _likeness(printed: Expr, meant: Expr) -> str:
    return "a character that looks like another" if (str(printed), str(meant)) in _LOOK_ALIKE else ""
