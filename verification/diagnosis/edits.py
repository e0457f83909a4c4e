"""An edit of a formula: what is changed, where, and the formula that results."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import sympy as sp

from lawsmith.derivations.laws.symbols import TOTALS, Expr, x
from lawsmith.verification.diagnosis.rough_values import Tree, length

BINDERS = (sp.Sum, sp.Integral)
REPLACE = "write {new} for {old}"


@dataclass(slots=True)
class Change:
    new: Tree
    #: In words, with {old}, {new}, {extra} and {gone} standing for the parts.
    words: str = REPLACE
    extra: Tree | None = None
    gone: Tree | None = None
    #: How many symbols and numbers it brings into the formula, and how many it takes out.
    added: int = 1
    lost: int = 0
    #: The one mark that makes the difference in print, if that is all.
    mark: str = ""
    #: Whether it is common enough to be tried among three or four edits.
    likely: bool = False
    #: Whether it is taken from the true side, and is no mere slip.
    borrowed: bool = False


@dataclass(frozen=True, eq=False)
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
    def root(self) -> Tree:
        return self.above.root if self.above else self.node

    @property
    def path(self) -> tuple[int, ...]:
        return (*self.above.path, self.place) if self.above else ()

    @property
    def is_limit(self) -> bool:
        return self.parent is not None and self.parent.func in BINDERS and self.place > 0

    def within(self, *funcs: object) -> bool:
        return self.parent is not None and self.parent.func in funcs

    def below(self) -> Iterator[Spot]:
        node = self.node
        binds = (x,) if node.func in TOTALS else (node.atom,) if node.func in BINDERS else ()
        return (Spot(arg, self, i, self.bound + (() if i else binds)) for i, arg in enumerate(node.args))


def spots_of(root: Tree) -> Iterator[Spot]:
    """The occurrences of nodes, the outer ones first."""
    waiting = deque([Spot(root)])
    while waiting:
        spot = waiting.popleft()
        yield spot
        waiting += spot.below()


class Reach(Enum):
    HERE = auto()
    #: At each occurrence of the spot's parent.
    ALIKE = auto()
    #: At each occurrence of the spot's node.
    EVERYWHERE = auto()


@dataclass(slots=True)
class Edit:
    spot: Spot
    change: Change
    reach: Reach = Reach.HERE

    @property
    def site(self) -> object:
        """What edits of the same places have in common."""
        if self.reach is Reach.HERE:
            return self.spot.path
        return (self.spot.parent, self.spot.place) if self.reach is Reach.ALIKE else self.spot.node


def edited(root: Tree, edits: Sequence[Edit]) -> Tree:
    """The formula with all of the edits made. One inside another is made first."""
    sites: dict[object, list[Tree]] = defaultdict(list)
    for edit in edits:
        sites[edit.site].append(edit.change.new)
    ends = [edit.spot.path for edit in edits if edit.reach is Reach.HERE]
    paths = {end[:size] for end in ends for size in range(len(end) + 1)}
    shared: dict[Tree, Tree] = {}

    def changed(old: Tree, made: Tree, site: object) -> Tree:
        for new in sites.get(site, ()):
            made = new if made is old else new.replaced({old: made})
        return made

    def rebuilt(node: Tree, path: tuple[int, ...] | None) -> Tree:
        if path not in paths:
            if len(ends) == len(edits) or node in shared:
                return shared.get(node, node)
            path = None
        args = tuple(
            changed(arg, rebuilt(arg, None if path is None else (*path, place)), (node, place))
            for place, arg in enumerate(node.args)
        )
        made = changed(node, node if args == node.args else Tree(node.func, args, node.atom), node)
        return shared.setdefault(node, made) if path is None else changed(node, made, path)

    return rebuilt(root, ())


def size(edits: Sequence[Edit]) -> int:
    return sum(edit.change.added + edit.change.lost for edit in edits)


def is_repair(printed: Tree, edits: Sequence[Edit]) -> bool:
    """Whether two thirds of the printed formula are kept, and make up at least half of the result."""
    lost = sum(edit.change.lost for edit in edits)
    return max(2 * lost, sum(edit.change.added for edit in edits)) <= length(printed) - lost


def times(*factors: Tree) -> Tree:
    return Tree(sp.Mul, factors) if len(factors) > 1 else factors[0]


def plus(*terms: Tree) -> Tree:
    return Tree(sp.Add, terms) if len(terms) > 1 else terms[0]
