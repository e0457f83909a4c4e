"""Formulas with named parts, as in a paper: "where z = 1 - exp(-x)"."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp

from lawsmith.derivations.laws.symbols import Covariate, Expr

#: A repeated part of at most this many operations is as short as its name and definition.
_IN_PLACE = 2


class Name(Covariate):
    """A symbol that stands for `value`. Inside `total` it is taken at each observation."""

    __slots__ = ("see", "tex", "value")

    tex: str
    value: Expr
    #: What it is, in words, if another formula gives its value.
    see: str

    def __new__(
        cls, name: str, tex: str, value: Expr = sp.nan, see: str = "", positive: bool = False
    ) -> Name:
        self: Name = sp.Symbol.__xnew__(cls, name, **({"positive": True} if positive else {}))
        self.tex, self.value, self.see = tex, value, see
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self.name, self.tex, self.value, self.see, bool(self.is_positive)), {}

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.name, self.tex, self.see, self.value

    @classmethod
    def class_key(cls) -> tuple[int, int, str]:
        """In a product, parameters are printed first."""
        return 2, 1, cls.__name__

    def _latex(self, printer: Any, **settings: Any) -> str:
        return self.tex


class Deferred(sp.Expr):
    """`Deferred(expr, symbol, value)` as the value of a name: a substitution left until it is needed."""

    is_commutative = True


@dataclass(frozen=True)
class Part:
    """A named part of a formula. If `see` says what it is, its value need not be shown."""

    name: Name
    value: Expr
    see: str


@lru_cache(maxsize=1 << 12)
def names_in(expr: Expr) -> tuple[Name, ...]:
    return tuple(sorted(expr.atoms(Name), key=lambda name: name.name))


def parts_of(expr: Expr) -> tuple[Part, ...]:
    """The parts that `expr` needs, each after those that it needs itself."""
    found: dict[Name, Part] = {}

    def visit(node: Expr) -> None:
        for name in names_in(node):
            if name not in found:
                if not name.see:
                    visit(name.value)
                found[name] = Part(name, name.value, name.see)

    visit(expr)
    return tuple(found.values())


@lru_cache(maxsize=1 << 12)
def unfolded(expr: Expr) -> Expr:
    """`expr` with no named part left."""
    if isinstance(expr, Deferred):
        body, symbol, value = expr.args
        return body.xreplace({symbol: unfolded(value)})
    return expr.xreplace({name: unfolded(name.value) for name in names_in(expr)})


def substituted(expr: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """`expr` with `values` put into it and into its parts."""
    renamed = {
        name: Name(name.name, name.tex, substituted(name.value, values), name.see, bool(name.is_positive))
        for name in names_in(expr)
    }
    return expr.xreplace({**renamed, **values})


def with_repeats_named(expr: Expr, name_for: Callable[[Expr], Name]) -> Expr:
    """`expr` with a name for each long sum or power that it holds more than once."""
    bound = [index for node in expr.atoms(sp.Sum) for index in node.variables]
    while True:
        counts = Counter(node for node in sp.preorder_traversal(expr) if node.is_Add or node.is_Pow)
        repeated = [node for node, count in counts.items() if count > 1 and sp.count_ops(node) > _IN_PLACE]
        repeated = [node for node in repeated if not node.has(*bound)]
        if not repeated:
            return expr
        longest = max(repeated, key=lambda node: (sp.count_ops(node), sp.default_sort_key(node)))
        expr = expr.xreplace({longest: name_for(longest)})


def with_complements(expr: Expr) -> Expr:
    """`expr` with each -(z - 1) in a product written as 1 - z."""

    def turned(product: Expr) -> Expr:
        for place, factor in enumerate(product.args):
            if factor.is_Add and factor.as_coeff_Add()[0] == -1:
                return -sp.Mul(*product.args[:place], -factor, *product.args[place + 1 :])
        return product

    return expr.replace(lambda node: node.is_Mul and node.as_coeff_Mul()[0] < 0, turned)
