"""The small slips that a formula may have suffered, each undone."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr, Total, rank, x
from lawsmith.derivations.printing import display
from lawsmith.verification.diagnosis.rough_values import Node, Sketcher

_LONGEST_QUOTE = 60
_BINDERS = (sp.Sum, sp.Integral)
_CONFUSED = {sp.lowergamma: sp.uppergamma, sp.uppergamma: sp.lowergamma, sp.erf: sp.erfc, sp.erfc: sp.erf}


@dataclass(frozen=True)
class Change:
    new: Node
    #: In words, with {old}, {new} and {extra} standing for the parts.
    words: str
    extra: Node | None = None


@dataclass(frozen=True)
class Site:
    """One occurrence of a node: the `place`-th argument of the node at `above`."""

    node: Node
    above: Site | None = None
    place: int = 0
    #: The variables that are bound here.
    bound: tuple[Expr, ...] = ()

    @property
    def parent(self) -> Node | None:
        return self.above.node if self.above else None

    @property
    def is_limit(self) -> bool:
        return self.parent is not None and self.parent.func in _BINDERS and self.place > 0

    def within(self, *funcs: object) -> bool:
        return self.parent is not None and self.parent.func in funcs

    def planted(self, new: Node) -> Node:
        """The whole formula, with `new` here and nowhere else."""
        return self.above.planted(self.above.node.with_argument(self.place, new)) if self.above else new


@dataclass(frozen=True)
class Edit:
    formula: Node
    site: Site
    change: Change
    everywhere: bool = False

    @property
    def words(self) -> str:
        site, change = self.site, self.change
        said = change.words.format(
            old=_quoted(site.node), new=_quoted(change.new), extra=change.extra and _quoted(change.extra)
        )
        if site.is_limit and site.parent:
            kind = "sum over" if site.parent.func is sp.Sum else "integral in"
            said += (
                f" as the {'lower' if site.place == 1 else 'upper'} limit of the {kind} {site.parent.atom}"
            )
        elif site.parent and site.above and not site.node.args:
            # A bare symbol or number is hard to find, so say where it stands.
            outer = site.above.parent if site.within(sp.Add, sp.Mul) else None
            around = outer if outer and len(_text(outer)) <= _LONGEST_QUOTE else site.parent
            said += f" in {_quoted(around)}"
        return said + " throughout" * self.everywhere


def _text(node: Node) -> str:
    return display.text(node.expression())


def _quoted(node: Node) -> str:
    text = _text(node)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[: _LONGEST_QUOTE - 4]} ..."


class Editor:
    """Lists the edits of one formula, the likelier kinds first."""

    def __init__(
        self, root: Node, sketch: Sketcher, symbols: Sequence[Expr], factors: Sequence[Node]
    ) -> None:
        self._root, self._sketch, self._symbols, self._factors = root, sketch, symbols, factors
        self._sites = list(_sites(root))
        self._counts = Counter(site.node for site in self._sites)

    def edits(self) -> Iterator[Edit]:
        for kind in (self._slips, self._mistaken_symbols, self._missing_factors):
            first = {(site.parent, site.place): site for site in reversed(self._sites)}
            # A part that is printed once and used often has its slip at each use.
            for site in reversed(first.values()):
                for change in kind(site):
                    if site.parent and self._counts[site.parent] > 1:
                        mended = {site.parent: site.parent.with_argument(site.place, change.new)}
                        yield Edit(self._root.replaced(mended), site, change, everywhere=True)
                    else:
                        yield Edit(site.planted(change.new), site, change)
        yield from self._missing_powers()
        yield from self._renamings()
        for kind in (self._slips, self._mistaken_symbols, self._missing_factors):
            for site in self._sites:
                if site.parent and self._counts[site.parent] > 1:
                    yield from (Edit(site.planted(change.new), site, change) for change in kind(site))

    def _times(self, node: Node, factor: Node, power: int = 1) -> Node:
        return Node(sp.Mul, (node, factor if power == 1 else Node(sp.Pow, (factor, self._sketch(power)))))

    def _slips(self, site: Site) -> Iterator[Change]:
        node, number, replace = site.node, self._sketch, "write {new} for {old}"
        atom = node.atom if not node.args else None
        if atom is not None and atom.is_infinite:
            return
        if not site.within(sp.Mul) and not site.is_limit and atom != 0:
            yield Change(self._times(node, number(-1)), "change the sign of {old}")
        if site.parent and (atom is not None or not site.within(sp.Add, sp.Mul)) and not site.within(sp.Add):
            for step in (1, -1):
                yield Change(Node(sp.Add, (node, number(step))), replace)
        if atom is not None and atom.is_Rational:
            if site.within(sp.Add):
                yield from (Change(number(atom + step), replace) for step in (1, -1))
            if atom.q > 1000:
                yield Change(number(sp.Rational(Fraction(atom.p, atom.q).limit_denominator(1000))), replace)
        if site.within(sp.Mul) and atom != -1:
            yield Change(number(1), "drop the factor {old}")
        if site.within(sp.Add):
            yield Change(number(0), "drop the term {old}")
        if (
            site.within(sp.Mul, sp.Add)
            and node.func is not sp.Pow
            and not (atom is not None and atom.is_number)
        ):
            yield from (Change(Node(sp.Pow, (node, number(power))), replace) for power in (2, -1))
        if len(node.args) == 2 and node.func not in (sp.Add, sp.Mul, sp.Pow, sp.beta):
            yield Change(Node(node.func, node.args[::-1]), "swap the arguments of {old}")
        if node.func in _CONFUSED:
            yield Change(Node(_CONFUSED[node.func], node.args), replace)

    def _mistaken_symbols(self, site: Site) -> Iterator[Change]:
        node, others = site.node, (*self._symbols, *site.bound)
        if not node.args and node.atom.is_Symbol:
            for other in others:
                if other != node.atom:
                    yield Change(self._sketch(other), "write {new} for {old}")
        elif node.func is sp.Pow and not node.args[0].args and node.args[0].atom.is_Symbol:
            # a * b, misprinted as a * a, has become a power.
            for other in map(self._sketch, others):
                for power in (1, -1):
                    swapped = self._times(self._times(node, node.args[0], -power), other, power)
                    yield Change(swapped, "write {new} for {old}")

    def _missing_factors(self, site: Site) -> Iterator[Change]:
        if site.within(sp.Mul) or site.is_limit or (site.within(sp.Pow) and site.place == 0):
            return
        indices = [s for s in site.bound if s.is_integer and s != rank]
        whole = site.parent is None or site.within(*_BINDERS, Total) or site.above is self._sites[0]
        factors = [self._sketch(s) for s in (2, *self._symbols, *site.bound)]
        if whole:
            factors += self._factors
            factors += (self._sketch(f) for k in indices for f in (sp.factorial(k), k + 1, (-1) ** k))
        for factor in factors:
            for power, verb in ((1, "multiply"), (-1, "divide")):
                subject = "{old}" if site.parent else "the formula"
                yield Change(self._times(site.node, factor, power), f"{verb} {subject} by {{extra}}", factor)

    def _missing_powers(self) -> Iterator[Edit]:
        """A factor such as scale**r, which a change of variable leaves and a derivation loses."""
        for base, exponent in permutations(self._symbols, 2):
            if base.is_positive:
                factor = self._sketch(base**exponent)
                for power, verb in ((1, "multiply"), (-1, "divide")):
                    new = self._times(self._root, factor, power)
                    yield Edit(new, self._sites[0], Change(new, f"{verb} the formula by {{extra}}", factor))

    def _renamings(self) -> Iterator[Edit]:
        """One symbol for another wherever it stands, or two exchanged."""
        present = [node for node in map(self._sketch, self._symbols) if self._counts[node] > 0]
        for old in present:
            for new in map(self._sketch, self._symbols):
                if new is not old and self._counts[old] > 1:
                    change = Change(new, "write {new} for {old}")
                    yield Edit(self._root.replaced({old: new}), Site(old), change, everywhere=True)
                if new in present[: present.index(old)]:
                    change = Change(new, "exchange {old} and {new}")
                    yield Edit(self._root.replaced({old: new, new: old}), Site(old), change, everywhere=True)


def _sites(root: Node, most: int = 4000) -> Iterator[Site]:
    """The occurrences of nodes, the outer ones first."""
    waiting = deque([Site(root)])
    for _ in range(most):
        if not waiting:
            return
        site = waiting.popleft()
        yield site
        node = site.node
        binds = (x,) if node.func is Total else (node.atom,) if node.func in _BINDERS else ()
        waiting += (Site(arg, site, i, site.bound + binds * (i == 0)) for i, arg in enumerate(node.args))
