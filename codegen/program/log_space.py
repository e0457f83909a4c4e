"""Products as log-space programs, which hold over the whole range of the doubles and far beyond it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from lawsmith.codegen.program.graph import Graph, Poly
from lawsmith.codegen.runtime.elementary import NEGLIGIBLE
from lawsmith.codegen.stable.products import ONE, ZERO, Atom, Factored

#: For each kind of atom, the routine that gives its logarithm, and whether that takes the value (v) or the
#: logarithm (l) of each argument.
SPECIAL = {
    "gamma": ("log_gamma", "v"),
    "beta": ("log_beta", "vv"),
    "gamma_odds": ("log_gamma_odds", "vl"),
    "beta_odds": ("log_beta_odds", "vvl"),
    "normal_odds": ("log_normal_odds", "v"),
    "cauchy_odds": ("log_cauchy_odds", "v"),
    "atan_odds": ("log_atan_odds", "l"),
    "bessel_k": ("log_bessel_k", "vl"),
    "bessel_i": ("log_bessel_i", "vl"),
    "exprel": ("log_exprel", "v"),
    "sinc": ("log_sinc", "v"),
    "omega": ("log_omega", "l"),
    "lower_omega": ("log_lower_omega", "l"),
}
_LOGS = {
    **SPECIAL,
    "log1p": ("log_log1pexp", "l"),
    "log1p_slope": ("log_log1p_slope", "l"),
    "prentice": ("log_prentice_density", "vv"),
    "prentice_odds": ("log_prentice_odds", "vv"),
}
#: The routines over a function that take several values, and how many, before any logarithms.
_VALUES = {"log_lattice_odds": 3, "log_lattice_sum": 2, "log_whole_integral": 2}
#: Atoms whose value is computed first; for the others it is the logarithm.
_BY_VALUE = ("param", "constant", "number", "variable", "assumed", "log", "call", "flip", "log1p")


def _exponentials(p: Factored) -> Factored:
    return p.monic.split(lambda part: part.kind == "exp" and part.varies)[0]


class LogSpaceForm:
    """`inputs` names the variables; `integrand` makes a function of a product, and gives its name."""

    def __init__(
        self, params: Sequence[str], inputs: Mapping[str, str], integrand: Callable[[Factored], str]
    ) -> None:
        self.graph, self._inputs, self._integrand = Graph(), inputs, integrand
        self._params = {name: self.graph.leaf("input", f"#{i}", active=True) for i, name in enumerate(params)}
        self._values: dict[Atom, Poly] = {}
        self._logs: dict[Atom, Poly] = {}
        #: Nodes that are the larger of two exponents, with the test and the two exponents.
        self._larger: dict[int, tuple[Poly, Poly, Poly]] = {}

    def log(self, p: Factored) -> Poly:
        graph = self.graph
        if p == ZERO:
            return -graph.leaf("constant", "inf")
        signed, rest = p.split(lambda part: not part.positive and p.power_of(part) % 2 != 0)
        if signed.coefficient > 0 and len(signed.factors) == 1 and next(signed.atoms).kind == "choice":
            signed, rest = ONE * signed.coefficient, p.monic
        result = graph.lift(0) if signed == ONE else graph.call("log", self.value(signed))
        for part, count in rest.factors:
            if part not in self._logs:
                self._logs[part] = self._log(part)
            result += self._logs[part] * count
        return self._branched(result)

    def _branched(self, result: Poly) -> Poly:
        """Put each exponent in turn for the larger of two, so that it cancels on paper."""
        for index in (i for i in result.indices if i in self._larger):
            (test, *exponents), weight = self._larger[index], result.partial(index)
            related = {index}.union(*(exponent.indices for exponent in exponents))
            related = {i for i in related if self.graph.nodes[i].varies}
            part = self.graph.poly(t for t in result.terms if any(i in related for i, _ in t[0]))
            rest = self.graph.poly(t for t in part.terms if index not in dict(t[0]))
            if rest:
                first, second = (rest + weight * exponent for exponent in exponents)
                result += self.graph.call("choose", test, second, first) - part
        return result

    def _log_sum(self, terms: Sequence[Factored]) -> Poly:
        graph = self.graph
        # Sums with the same exponents list them in the same order, and so share one node for the larger.
        terms = sorted(terms, key=lambda term: _exponentials(term).key)
        parts = [_exponentials(term) for term in terms]
        if len(terms) == 2 and all(part.factors for part in parts):
            # A huge exponent would absorb its coefficient, so the larger one is kept apart.
            first, second = map(self.log, parts)
            test, gap = graph.call("less", first, second), graph.call("difference", second, first)
            larger = graph.call("choose", test, second, first)
            self._larger[larger.indices[0]] = test, first, second
            lags = (
                graph.call("choose", test, -gap, graph.lift(0)),
                graph.call("choose", test, graph.lift(0), gap),
            )
            rests = (self.log(term / part) + lag for term, part, lag in zip(terms, parts, lags, strict=True))
            return larger + graph.call("logaddexp", *rests)
        result, *others = map(self.log, terms)
        for other in others:
            both = result and other
            result = (
                graph.call("logaddexp", result, other) if both else graph.call("log1pexp", result + other)
            )
        return result

    def value(self, p: Factored) -> Poly:
        def direct(part: Atom) -> bool:
            by_value = part.kind in _BY_VALUE or part.plain or not part.positive
            return by_value and p.power_of(part).denominator == 1

        outside, inside = p.split(direct)
        # Two factors that vary may be huge and tiny at once, so their logarithms are added instead.
        if sum(part.varies and part.positive for part in p.atoms) > 1 or any(
            part.kind == "exp" for part in p.atoms
        ):
            outside, inside = p.split(lambda part: not part.positive or (direct(part) and not part.varies))
        result = self.graph.lift(outside.coefficient)
        if inside.factors:
            whole, rest = outside.split(lambda part: not part.positive)
            if inside.varies and whole.coefficient > 0:
                outside, inside, result = whole, inside * rest * whole.coefficient, self.graph.lift(1)
            result *= self.graph.call("exp", self.log(inside))
        for part, count in outside.factors:
            if part not in self._values:
                self._values[part] = self._value(part).sealed()
            result *= self._values[part] ** int(count) if self._values[part] else 0
        return result

    def _value(self, part: Atom) -> Poly:
        graph = self.graph
        match part.kind:
            case "param":
                return self._params[part.label]
            case "constant":
                return graph.leaf("constant", part.label)
            case "number":
                return graph.lift(Fraction(part.label))
            case "variable":
                return graph.leaf("input", self._inputs[part.label], varies=True)
            case "assumed":
                return self.value(part.arg)
            case "sum":
                return sum(map(self.value, part.args), graph.lift(0))
            case "log":
                return self.log(part.arg)
            case "flip":
                return graph.call("flip", self.log(part.arg), self.value(part.arg))
            case "log1p" if part.arg.plain and not part.varies:
                return graph.call("log1p", self.value(part.arg))
            case "log1p":
                return graph.call("log1pexp", self.log(part.arg))
            case "choice":
                return graph.call("choose", *map(self.value, part.args))
        return graph.call(part.label, *map(self.value, part.args))

    def _log(self, part: Atom) -> Poly:
        graph = self.graph
        if part.kind == "exprel" and part.varies and part.arg.sign < 0:
            # The argument may overflow where its logarithm does not.
            z = self.value(-part.arg)
            near = graph.call("less", z, graph.lift(NEGLIGIBLE))
            return graph.call("choose", near, graph.call("log_exprel", -z), -self.log(-part.arg))
        if part.kind in _LOGS:
            name, modes = _LOGS[part.kind]
            args = (
                self.log(p) if mode == "l" else self.value(p)
                for p, mode in zip(part.args, modes, strict=True)
            )
            return graph.call(name, *args)
        match part.kind:
            case "variable" if part.positive:
                return graph.leaf("input", self._inputs[f"log_{part.label}"], varies=True)
            case "exp":
                return self.value(part.arg)
            case "flip" | "flip_slope" | "flip_ratio":
                return graph.call(f"log_{part.kind}", self.log(part.arg), self.value(part.arg))
            case "log1prel":
                z = self.value(part.arg)
                return graph.call("log_log1prel", z, self.value(part.args[1]) if part.args[1:] else z + 1)
            case "sum" if (part.varies or not part.plain) and all(term.sign > 0 for term in part.args):
                return self._log_sum(part.args)
            case "choice":
                return graph.call("choose", self.value(part.args[0]), *map(self.log, part.args[1:]))
            case "assumed":
                return self.log(part.arg)
            case "integral":
                function = graph.leaf("constant", self._integrand(part.args[0]))
                first_log = 1 + _VALUES.get(part.label, 1)
                given = [*map(self.value, part.args[1:first_log]), *map(self.log, part.args[first_log:])]
                return graph.call(part.label, function, *given, *self._params.values())
        value = self._value(part)
        return graph.call("log", value if part.positive else graph.call("magnitude", value))
