"""Products as plain arithmetic, with few exponentials and logarithms, and with the derivatives of each node.

Such a program loses nothing to cancellation that the log-space one keeps, but its range is that of the
doubles. `watched` lists the quantities that show where it has left that range.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations_with_replacement

from lawsmith.codegen.program.graph import Graph, Partials, Poly
from lawsmith.codegen.program.log_space import SPECIAL
from lawsmith.codegen.stable.products import ONE, Atom, Factored


class NeedsLogSpace(Exception):
    """The product holds an atom that only the log-space program has."""


class DirectForm:
    def __init__(self, params: Sequence[str], support: Sequence[Factored], whole: Factored) -> None:
        self.graph = Graph()
        self.params = {name: self.graph.leaf("input", f"#{i}", active=True) for i, name in enumerate(params)}
        self.watched: dict[Poly, None] = {}
        self._support = support
        self._flipped = [part.arg for part in sorted(whole.inside) if part.kind == "flip"]
        self._raised = {part.arg for part in whole.inside if part.kind == "log1p"}
        self._values: dict[Atom, Poly] = {}

    def value(self, p: Factored) -> Poly:
        result, exponent = self.graph.lift(p.coefficient), self.graph.lift(0)
        powers = dict(p.factors)
        for part, count in reversed(p.factors):
            # 1 - exp(-z), or exp(z) - 1 if exp(z) stands beside it.
            if part.kind == "exp" and (inner := part.arg.only("flip")) and count.denominator == 1:
                z = inner.arg
                beside = next((a for a in powers if a.kind == "exp" and a.arg == z.monic), None)
                if beside is not None and powers[beside] == -count * z.coefficient:
                    del powers[beside]
                    result *= self._expm1(z) ** -int(count)
                else:
                    result *= self._unit(z, complement=True) ** -int(count)
                del powers[part]
        for part, count in powers.items():
            if part.kind == "exp":
                base = next((z for z in self._flipped if z.monic == part.arg), None)
                if base is not None and (count / base.coefficient).denominator == 1:
                    power = int(count / base.coefficient)
                    grown = self._expm1(base) + 1 if power > 0 else self._unit(base, complement=False)
                    result *= grown ** abs(power)
                elif (inner := part.arg.only("log1p")) and count.denominator == 1:
                    result *= (self.value(inner.arg) + 1) ** int(count)
                else:
                    exponent += self.value(part.arg) * count
            elif count.denominator != 1 or part.kind in (*SPECIAL, "log1prel"):
                exponent += self._log(part) * count
            else:
                result *= self._value(part) ** int(count)
        if exponent:
            made = self.graph.call("np.exp", exponent)
            result *= self._watch(self._defined(made, exponent, made, made))
        return result

    def log(self, p: Factored) -> Poly:
        signed, rest = p.split(lambda part: not part.positive)
        result = self.graph.lift(0) if signed == ONE else self._logarithm(self.value(signed))
        return sum((self._log(part) * count for part, count in rest.factors), result)

    def _term(self, p: Factored) -> Poly:
        """A term of a sum, differentiated through its logarithm, which couples far fewer nodes."""
        arrays, rest = p.monic.split(lambda part: part.varies)
        value = self.value(arrays)
        if arrays.plain or arrays.sign <= 0 or not value.active or self._is_exp(value):
            return self.value(p)
        exponent = self.log(arrays).whole()
        made = self.graph.node("poly", "term", value)
        return self._defined(made, exponent, made, made) * self.value(rest * p.coefficient)

    def _is_exp(self, value: Poly) -> bool:
        return value.index is not None and self.graph.nodes[value.index].name == "np.exp"

    def _watch(self, value: Poly) -> Poly:
        self.watched[value] = None
        return value

    def _defined(self, made: Poly, arg: Poly, first: Poly, second: Poly) -> Poly:
        self.graph.partials[made.indices[0]] = Partials((arg.whole(),), (first,), {(0, 0): second})
        return made

    def _logarithm(self, value: Poly) -> Poly:
        z = self._watch(value.whole())
        return self._defined(self.graph.call("np.log", z), z, z**-1, -(z**-2))

    def _log1p(self, v: Factored) -> Poly:
        z = self._watch(self.value(v).whole())
        return self._defined(self.graph.call("np.log1p", z), z, (z + 1) ** -1, -((z + 1) ** -2))

    def _expm1(self, z: Factored) -> Poly:
        arg = self.value(z).whole()
        made = self._watch(self.graph.call("np.expm1", arg))
        return self._defined(made, arg, made + 1, made + 1)

    def _unit(self, z: Factored, complement: bool) -> Poly:
        """exp(-z) or 1 - exp(-z), from the one exponential that flip(z) needs too."""
        graph, arg, rise = self.graph, self.value(z).whole(), self._expm1(z)
        tail = graph.node("poly", "tail", (rise + 1) ** -1)
        self._defined(tail, arg, -tail, tail)
        return (
            self._defined(graph.node("poly", "complement", rise * tail), arg, tail, -tail)
            if complement
            else tail
        )

    def _routine(self, name: str, args: Sequence[Poly], count: int) -> Poly:
        """A routine of the runtime, which also gives its derivatives in its first `count` arguments."""
        graph, given = self.graph, [arg.whole() for arg in args]
        parts = graph.call(f"{name}.parts", graph.leaf("input", "order"), *given)
        pairs = list(combinations_with_replacement(range(count), 2))
        made, *others = (graph.node("item", str(i), parts) for i in range(1 + count + len(pairs)))
        second = dict(zip(pairs, others[count:], strict=True))
        graph.partials[made.indices[0]] = Partials(tuple(given[:count]), tuple(others[:count]), second)
        return made

    def _value(self, part: Atom) -> Poly:
        if part not in self._values:
            made = self._made(part).sealed()
            self._values[part] = (
                self._watch(made) if part.kind in ("param", "variable") and part.positive else made
            )
        return self._values[part]

    def _made(self, part: Atom) -> Poly:
        graph = self.graph
        match part.kind:
            case "param":
                return self.params[part.label]
            case "constant":
                return graph.leaf("constant", part.label)
            case "number":
                return graph.lift(Fraction(part.label))
            case "variable":
                x = graph.leaf("input", "x", varies=True)
                if part.label == "above":
                    return x - self.value(self._support[0])
                return self.value(self._support[1]) - x if part.label == "below" else x
            case "assumed" | "sum":
                return sum(map(self._term, part.args), graph.lift(0))
            case "log":
                return self.log(part.arg)
            case "log1p":
                return self._log1p(part.arg)
            case "flip":
                odds = self._expm1(part.arg) ** -1
                return self._defined(
                    graph.call("np.log1p", odds), self.value(part.arg), -odds, odds * (odds + 1)
                )
            case "call":
                return self._routine(part.label, [self.value(arg) for arg in part.args], 1)
        raise NeedsLogSpace

    def _log(self, part: Atom) -> Poly:
        if part.kind in SPECIAL:
            name, modes = SPECIAL[part.kind]
            args = [
                self.log(p) if mode == "l" else self.value(p)
                for p, mode in zip(part.args, modes, strict=True)
            ]
            return self._routine(name, args, len(args))
        if part.kind == "log1prel":
            z = self.value(part.arg)
            return self._routine("log_log1prel", [z, self.value(part.args[1]) if part.args[1:] else z + 1], 2)
        if part.kind == "exp":
            return self.value(part.arg)
        if part.kind == "sum" and len(part.args) == 2 and all(term.sign > 0 for term in part.args):
            for first, second in (part.args, part.args[::-1]):
                if second / first in self._raised:
                    return self.log(first) + self._log1p(second / first)
        return self._logarithm(self._value(part))
