"""The letters of one model's chapter. None is that of a parameter, in text or in LaTeX."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import count

import sympy as sp

from lawsmith.common.messages import Math
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.named_parts import Name
from lawsmith.derivations.laws.symbols import Expr, G, Param, n, param, x
from lawsmith.derivations.printing import display
from lawsmith.derivations.printing.letters import bare, of_function
from lawsmith.derivations.properties.factored import PrintedLaw

#: Not those of the beta function, Lambert's W, or a function of the law.
_CAPITALS = "ACDJKLRTUVYZ"
#: Enough for the deepest series and the inner sums of its weights.
_INDICES = 9
#: A sum of more operations gets a name: as a base or an argument, and as a plain factor or exponent of e.
_LONGEST_INNER, _LONGEST_OUTER = 1, 8


class Notation:
    def __init__(self, model: Model, series: bool = True) -> None:
        #: Whether to look for series and closed forms of integrals.
        self.series = series
        self.model, self.factored = model, PrintedLaw(model)
        self._taken = {text for p in model.params for text in (p.name, bare(p.tex))}
        self._stems = {text.partition("_")[0] for text in self._taken}
        self._sums: dict[Expr, Name] = {}
        self._capitals = self.letters(*_CAPITALS, indexed=True)

    def letters(self, *choices: str, indexed: bool = False) -> Iterator[tuple[str, str]]:
        """The choices that are free, as (text, LaTeX); then the same with numbers.

        One that is to be `indexed` must be free with any subscript, as mu is not beside a parameter mu_1.
        """
        taken = self._taken | self._stems if indexed else self._taken
        for number in count():
            for choice in choices:
                text, tex = choice, choice if len(choice) == 1 else f"\\{choice}"
                if number:
                    text, tex = f"{text}{number}", f"{{{tex}_{{{number}}}}}"
                if not {text, bare(tex)} & taken:
                    yield text, tex

    def letter(self, *choices: str, indexed: bool = False) -> tuple[str, str]:
        return next(self.letters(*choices, indexed=indexed))

    def argument(self, *choices: str, lower: Expr = 0, integer: bool = False) -> Param:
        return param(self.letter(*choices)[0], lower=lower, integer=integer)

    @cached_property
    def r(self) -> Param:
        """The order of a moment; whole if x may be negative."""
        return self.argument("r", integer=not self.model.support[0].is_nonnegative)

    @cached_property
    def q(self) -> Param:
        return self.argument("q", "delta")

    @cached_property
    def t(self) -> Param:
        return self.argument("t", "tau", lower=-sp.oo)

    @cached_property
    def indices(self) -> tuple[Expr, ...]:
        found = zip(range(_INDICES), self.letters(*"ijklmhabc"), strict=False)
        return tuple(sp.Symbol(text, integer=True, nonnegative=True) for _, (text, _) in found)

    def unused_index(self, expr: Expr) -> Expr:
        return next(index for index in self.indices if not expr.has(index))

    def without_i(self, expr: Expr) -> dict[Expr, Expr]:
        """The change of index that leaves the letter i to the imaginary unit."""
        first, *others = self.indices
        unused = [index for index in others if not expr.has(index)]
        return {first: unused[0]} if first.name == "i" and unused else {}

    def logarithm(self, product: Expr) -> Expr:
        """As `Model.logarithm`. A lone factor to an odd power is positive, since the product is."""
        found = self.model.logarithm(product)
        lone = [a.args[0] for a in found.atoms(sp.log) if a.args[0].is_Pow and a.args[0].exp.is_odd]
        return found.xreplace({sp.log(power): power.exp * sp.log(power.base) for power in lone})

    @cached_property
    def _levels(self) -> tuple[Name, Name]:
        root, cdf, sf = self.model.root, self.letter("G", indexed=True), self.letter("S", indexed=True)
        if root.given in ("sf", "hazard"):
            above = Name(*sf, self._with_sums_named(root.sf, {}), positive=True)
            return Name(*cdf, 1 - above, positive=True), above
        below = Name(*cdf, self._with_sums_named(root.cdf, {}), positive=True)
        return below, Name(*sf, 1 - below, positive=True)

    @property
    def G(self) -> Name:
        """The baseline's cdf."""
        return self._levels[0]

    @property
    def S(self) -> Name:
        """The baseline's survival function."""
        return self._levels[1]

    @cached_property
    def g(self) -> Name:
        """The baseline's density."""
        return Name(*self.letter("g"), self.named(self.model.root.pdf), positive=True)

    def named(self, expr: Expr) -> Expr:
        """An expression in x and G, with a capital letter for each sum that is a base or an argument."""
        levels = {G: self.G, 1 - G: self.S, G - 1: -self.S} if expr.has(G) else {}
        return self._with_sums_named(expr, levels)

    def _with_sums_named(self, expr: Expr, known: dict[Expr, Expr]) -> Expr:
        def visit(node: Expr, inside: bool) -> Expr:
            if node in known:
                return known[node]
            if not node.has(x, G) or not node.args or isinstance(node, sp.Integral | sp.Piecewise):
                return node
            plain = isinstance(node, sp.exp) or node.is_Add or (node.is_Mul and not inside)
            built = node.func(*(visit(arg, not plain) for arg in node.args))
            is_long = built.is_Add and sp.count_ops(built) > (_LONGEST_INNER if inside else _LONGEST_OUTER)
            if built in self._sums or (is_long and node is not expr):
                return self._name(built)
            return built

        return visit(expr, True)

    def _name(self, value: Expr) -> Name:
        if value not in self._sums:
            self._sums[value] = Name(*next(self._capitals), value, positive=self._is_positive(value))
        return self._sums[value]

    def _is_positive(self, value: Expr) -> bool:
        low = self.model.support[0]
        above = low.is_positive if self.model.is_discrete else low.is_nonnegative
        positive_x = {x: sp.Dummy(positive=True)} if above else {}
        return bool(value.xreplace(positive_x).is_positive)


def label(text: str, tex: str, *arguments: Expr) -> Name:
    """The left side of a formula."""
    if not arguments:
        return Name(text, tex)
    written, typeset = (", ".join(map(shown, arguments)) for shown in (display.text, display.latex))
    return Name(f"{text}({written})", f"{of_function(tex)}({typeset})")


def sample_size() -> Math:
    """For a message, in which the name n could be taken for a parameter's."""
    return Math(display.text(n), display.latex(n))


def reference(shown: Name, value: Expr, see: str) -> Name:
    """A name for a quantity that another formula gives."""
    return Name(shown.name, shown.tex, value, see)
