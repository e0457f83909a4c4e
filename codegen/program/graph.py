"""A program as a graph of nodes, whose values are combined as polynomials.

Keeping sums and products symbolic lets like terms cancel on paper, and keeps factors that are free of x
apart from the arrays. A sum is never multiplied out against another sum: it is sealed into a node first.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

#: Pairs of a node's number and its power, in order.
Monomial: TypeAlias = tuple[tuple[int, int], ...]
Number: TypeAlias = int | Fraction


def times(first: Monomial, second: Monomial, power: int = 1) -> Monomial:
    powers = dict(first)
    for index, own in second:
        powers[index] = powers.get(index, 0) + own * power
    return tuple(sorted(item for item in powers.items() if item[1]))


@dataclass(frozen=True)
class Poly:
    graph: Graph = field(compare=False, repr=False)
    terms: tuple[tuple[Monomial, Fraction], ...]

    def __bool__(self) -> bool:
        return bool(self.terms)

    @property
    def indices(self) -> list[int]:
        return sorted({index for monomial, _ in self.terms for index, _ in monomial})

    @property
    def varies(self) -> bool:
        return any(self.graph.nodes[index].varies for index in self.indices)

    @property
    def active(self) -> bool:
        return any(self.graph.nodes[index].active for index in self.indices)

    @property
    def index(self) -> int | None:
        """The node that this is, if it is just one."""
        match self.terms:
            case [([(index, 1)], 1)]:
                return index
        return None

    def __add__(self, other: Poly | Number) -> Poly:
        return self.graph.poly([*self.terms, *self.graph.lift(other).terms])

    def __neg__(self) -> Poly:
        return self * -1

    def __sub__(self, other: Poly | Number) -> Poly:
        return self + -other

    def __mul__(self, other: Poly | Number) -> Poly:
        left, right = self, self.graph.lift(other)
        if left.varies and right.varies:
            left, right = left.sealed(), right.sealed()
        elif len(left.terms) > 1 and len(right.terms) > 1:
            left, right = (left, right.sealed()) if left.varies else (left.sealed(), right)
        return self.graph.poly((times(a, b), c * d) for a, c in left.terms for b, d in right.terms)

    def __pow__(self, power: int) -> Poly:
        ((monomial, coefficient),) = self.sealed().terms
        return self.graph.poly([(times((), monomial, power), coefficient**power)])

    def sealed(self) -> Poly:
        """The same value as a single term, with what the terms share left outside the new node."""
        if len(self.terms) < 2:
            return self
        rows = [dict(monomial) for monomial, _ in self.terms]
        powers = {index: [row.get(index, 0) for row in rows] for index in self.indices}
        shared = tuple((i, min(own, key=abs)) for i, own in powers.items() if min(own) > 0 or max(own) < 0)
        rest = self.graph.poly((times(monomial, shared, -1), c) for monomial, c in self.terms)
        scale = next((c for _, c in reversed(rest.terms) if abs(c) == 1), rest.terms[-1][1])
        inner = self.graph.node("poly", "", rest * (1 / scale))
        return self.graph.poly([(times(shared, inner.terms[0][0]), scale)])

    def whole(self) -> Poly:
        """The same value as exactly one node, or as a number."""
        if self.index is not None or not self.indices:
            return self
        sealed = self.sealed()
        return sealed if sealed.index is not None else self.graph.node("poly", "", sealed)

    def partial(self, index: int) -> Poly:
        return self.graph.poly(
            (times(monomial, ((index, -1),)), coefficient * dict(monomial).get(index, 0))
            for monomial, coefficient in self.terms
        )

    def grouped(self) -> Iterator[tuple[Monomial, Poly]]:
        """Each product of arrays, with its coefficient, which is free of x."""
        groups: dict[Monomial, list[tuple[Monomial, Fraction]]] = {}
        for monomial, coefficient in self.terms:
            arrays = tuple(item for item in monomial if self.graph.nodes[item[0]].varies)
            groups.setdefault(arrays, []).append((times(monomial, arrays, -1), coefficient))
        return ((arrays, self.graph.poly(terms)) for arrays, terms in groups.items())


@dataclass(frozen=True)
class GraphNode:
    #: "input", "constant", "poly", "call", "item" (of the list that a call gives) or "total".
    op: str
    name: str
    args: tuple[Poly, ...]
    #: Whether it has a value for each observation, and whether it depends on a parameter.
    varies: bool
    active: bool


@dataclass(frozen=True)
class Partials:
    """The derivatives of a node in other nodes. `second` is keyed by places i <= j in `args`."""

    args: tuple[Poly, ...]
    first: tuple[Poly, ...]
    second: dict[tuple[int, int], Poly]


class Graph:
    def __init__(self) -> None:
        self.nodes: list[GraphNode] = []
        self.partials: dict[int, Partials] = {}
        self._known: dict[GraphNode, int] = {}

    def poly(self, terms: Iterable[tuple[Monomial, Fraction]]) -> Poly:
        totals: dict[Monomial, Fraction] = {}
        for monomial, coefficient in terms:
            totals[monomial] = totals.get(monomial, 0) + coefficient
        return Poly(self, tuple(sorted(item for item in totals.items() if item[1])))

    def lift(self, value: Poly | Number) -> Poly:
        return value if isinstance(value, Poly) else self.poly([((), Fraction(value))])

    def leaf(self, op: str, name: str, varies: bool = False, active: bool = False) -> Poly:
        return self._added(GraphNode(op, name, (), varies, active))

    def node(self, op: str, name: str, *args: Poly) -> Poly:
        varies = op != "total" and any(arg.varies for arg in args)
        return self._added(GraphNode(op, name, args, varies, any(arg.active for arg in args)))

    def call(self, name: str, *args: Poly) -> Poly:
        return self.node("call", name, *(arg.whole() for arg in args))

    def _added(self, node: GraphNode) -> Poly:
        if node not in self._known:
            self._known[node] = len(self.nodes)
            self.nodes.append(node)
        return self.poly([(((self._known[node], 1),), Fraction(1))])

    def needed(self, results: Iterable[Poly]) -> list[int]:
        """The nodes that the results rest on, in the order in which they were made."""
        found = {index for result in results for index in result.indices}
        for index in reversed(range(len(self.nodes))):
            if index in found:
                found.update(inner for arg in self.nodes[index].args for inner in arg.indices)
        return sorted(found)
