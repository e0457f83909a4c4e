"""From a graph to a list of single operations, each done once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from lawsmith.codegen.program.graph import Graph, Monomial, Poly, times


@dataclass(frozen=True)
class Operation:
    #: "input", "constant", "number", "call", "item", "neg", or one of + - * /.
    op: str
    name: str
    args: tuple[int, ...]


@dataclass(frozen=True)
class Routine:
    """A function. It can stop after any of its stages, each of which adds some results."""

    name: str
    purpose: str
    inputs: tuple[str, ...]
    steps: tuple[Operation, ...]
    #: For each stage, how many steps are done by its end, and the steps that are its results.
    stages: tuple[tuple[int, tuple[int, ...]], ...]

    @property
    def calls(self) -> set[str]:
        """The functions and constants that it takes from outside."""
        return {step.name for step in self.steps if step.op in ("call", "constant")}


def _degree(monomial: Monomial) -> int:
    return sum(abs(power) for _, power in monomial)


def _divides(part: Monomial, whole: Monomial) -> bool:
    powers = dict(whole)
    return part != whole and all(0 < power / powers.get(index, -power) <= 1 for index, power in part)


class _Tape:
    def __init__(self, graph: Graph, reciprocals: bool) -> None:
        self.graph, self.reciprocals = graph, reciprocals
        self.steps: dict[Operation, int] = {}
        self.products: dict[Monomial, int] = {}

    def step(self, op: str, *args: int, name: str = "") -> int:
        return self.steps.setdefault(Operation(op, name, args), len(self.steps))

    def number(self, value: Fraction | int) -> int:
        return self.step("number", name=str(value))

    def node(self, index: int) -> None:
        node = self.graph.nodes[index]
        if ((index, 1),) in self.products:
            return
        if node.op == "poly":
            made = self.poly(node.args[0])
        elif node.op == "total":
            ((arrays, _),) = node.args[0].terms
            parts = [arrays] if arrays in self.products or _degree(arrays) == 1 else self.halves(arrays)
            made = self.step("call", *map(self.product, parts), name="dot" if parts[1:] else "total")
        else:
            made = self.step(node.op, *map(self.poly, node.args), name=node.name)
        self.products[(index, 1),] = made

    def halves(self, monomial: Monomial) -> list[Monomial]:
        """Two factors, as much of which as possible is at hand."""
        single = ((monomial[-1][0], 1 if monomial[-1][1] > 0 else -1),)
        parts = [part for part in self.products if _divides(part, monomial)] or [single]
        best = max(parts, key=lambda part: (times(monomial, part, -1) in self.products, _degree(part)))
        return [best, times(monomial, best, -1)]

    def product(self, monomial: Monomial) -> int:
        if monomial not in self.products:
            over = tuple(item for item in monomial if item[1] > 0)
            under = times(over, monomial, -1)
            shared = self.reciprocals and _degree(monomial) > 1 and self.graph.nodes[monomial[0][0]].varies
            if not monomial:
                return self.number(1)
            if under and not shared:
                made = self.step("/", self.product(over), self.product(under))
            else:
                made = self.step("*", *sorted(map(self.product, self.halves(monomial))))
            self.products[monomial] = made
        return self.products[monomial]

    def term(self, arrays: Monomial, coefficient: Poly) -> tuple[bool, int]:
        """Whether a term is to be subtracted, and its size."""
        negative = all(c < 0 for _, c in coefficient.terms)
        size = -coefficient if negative else coefficient
        if not arrays:
            return negative, self.poly(size)
        if size == self.graph.lift(1):
            return negative, self.product(arrays)
        if not self.reciprocals and all(power < 0 for _, power in arrays):
            return negative, self.step("/", self.poly(size), self.product(times((), arrays, -1)))
        return negative, self.step("*", self.poly(size), self.product(arrays))

    def scalar(self, monomial: Monomial, coefficient: Fraction) -> tuple[bool, int]:
        size = abs(coefficient)
        if not monomial:
            return coefficient < 0, self.number(size)
        made = self.product(monomial)
        return coefficient < 0, made if size == 1 else self.step("*", self.number(size), made)

    def poly(self, value: Poly) -> int:
        if not value:
            return self.number(0)
        if not value.varies:
            terms = [self.scalar(*term) for term in value.terms]
        else:
            groups = list(value.grouped())
            if len(groups) == 1 and groups[0][1].indices and self.reciprocals:
                return self.step("*", self.poly(groups[0][1]), self.product(groups[0][0]))
            terms = [self.term(*group) for group in groups]
        terms.insert(0, terms.pop(next((i for i, (negative, _) in enumerate(terms) if not negative), 0)))
        made = self.step("neg", terms[0][1]) if terms[0][0] else terms[0][1]
        for negative, size in terms[1:]:
            made = self.step("-" if negative else "+", made, size)
        return made


def program(
    name: str,
    purpose: str,
    inputs: Sequence[str],
    graph: Graph,
    stages: Sequence[Sequence[Poly]],
    reciprocals: bool = False,
) -> Routine:
    """With `reciprocals`, an array that divides is inverted once and then multiplies."""
    tape, ends = _Tape(graph, reciprocals), []
    for results in stages:
        for index in graph.needed(results):
            tape.node(index)
        made = tuple(map(tape.poly, results))
        ends.append((len(tape.steps), made))
    return Routine(name, purpose, tuple(inputs), tuple(tape.steps), tuple(ends))
