"""The gradient and Hessian of a program, summed over the observations, by one reverse sweep.

Beside the adjoint of each node the sweep keeps the second derivative of the result in each pair of nodes
(edge pushing). When both nodes of a pair are free of x the entry is summed at once, as the inner product of
two arrays, and the rest of the chain rule works on scalars. No array is made for an entry of the Hessian.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations_with_replacement

from lawsmith.codegen.program.graph import Graph, Partials, Poly


def total(value: Poly) -> Poly:
    """The sum over the observations."""
    graph, result = value.graph, value.graph.lift(0)
    for arrays, coefficient in value.grouped():
        product = graph.poly([(arrays, Fraction(1))])
        result += coefficient * (graph.node("total", "", product) if arrays else graph.leaf("input", "count"))
    return result


def _partials(graph: Graph, index: int) -> tuple[dict[int, Poly], dict[tuple[int, int], Poly]]:
    """The first and second derivatives of a node in the nodes under it that depend on a parameter."""
    node = graph.nodes[index]
    if index not in graph.partials:
        inner = [i for i in node.args[0].indices if graph.nodes[i].active]
        first = {i: node.args[0].partial(i) for i in inner}
        return first, {(i, j): first[i].partial(j) for i, j in combinations_with_replacement(inner, 2)}
    given: Partials = graph.partials[index]
    places = {k: arg.index for k, arg in enumerate(given.args) if arg.active and arg.index is not None}
    first, second, zero = {}, dict[tuple[int, int], Poly](), graph.lift(0)
    for k, i in places.items():
        first[i] = first.get(i, zero) + given.first[k]
        for l, j in places.items():
            if i <= j:
                second[i, j] = second.get((i, j), zero) + given.second[min(k, l), max(k, l)]
    return first, second


class _Sweep:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        #: Keyed by one node for an adjoint, and by two for a second derivative.
        self.entries: dict[tuple[int, ...], Poly] = {}

    def varies(self, key: tuple[int, ...]) -> bool:
        return any(self.graph.nodes[index].varies for index in key)

    def add(self, source: tuple[int, ...], target: tuple[int, ...], value: Poly) -> None:
        if value:
            key = tuple(sorted(target))
            value = total(value) if self.varies(source) and not self.varies(key) else value
            self.entries[key] = self.entries[key] + value if key in self.entries else value

    def eliminate(self, index: int) -> None:
        keys = sorted((key for key in self.entries if index in key), key=lambda key: (len(key), key))
        first, second = _partials(self.graph, index) if keys else ({}, {})
        for key in keys:
            entry = self.entries.pop(key)
            entry = entry if self.varies(key) else entry.sealed()
            if key == (index,):
                for i, slope in first.items():
                    self.add(key, (i,), entry * slope)
                for pair, bend in second.items():
                    self.add(key, pair, entry * bend if bend else bend)
            elif key == (index, index):
                for i, j in combinations_with_replacement(first, 2):
                    self.add(key, (i, j), entry * first[i] * first[j])
            else:
                other = sum(key) - index
                for i, slope in first.items():
                    self.add(key, (i, other), entry * slope * (2 if i == other else 1))


def summed_derivatives(result: Poly, params: Sequence[Poly]) -> tuple[list[Poly], list[Poly]]:
    """The gradient of the sum of `result` over the observations, and the upper triangle of its Hessian."""
    graph = result.graph
    (top,) = graph.node("poly", "", result).indices
    sweep = _Sweep(graph)
    sweep.entries[top,] = graph.lift(1) if result.varies else total(graph.lift(1))
    inner = [i for i, node in enumerate(graph.nodes) if node.active and node.op != "input"]
    for index in sorted(inner, key=lambda i: (graph.nodes[i].varies, i), reverse=True):
        sweep.eliminate(index)
    own, zero = [param.indices[0] for param in params], graph.lift(0)
    gradient = [sweep.entries.get((i,), zero) for i in own]
    return gradient, [sweep.entries.get(pair, zero) for pair in combinations_with_replacement(own, 2)]
