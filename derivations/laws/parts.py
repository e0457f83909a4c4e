"""The two kinds of part that a model is built of: one root, and a stack of steps."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import lru_cache
from typing import ClassVar, Generic, Literal, Protocol, Self, TypeVar

import sympy as sp

from lawsmith.derivations.laws.calculus import differentiate, factored, joined_powers
from lawsmith.derivations.laws.inverses import inverted
from lawsmith.derivations.laws.limits import at_values, total_mass
from lawsmith.derivations.laws.supports import Support, in_cases
from lawsmith.derivations.laws.symbols import Expr, G, Param, u, x
from lawsmith.derivations.numerics.inverse import whole_inverse

Given = Literal["cdf", "sf", "hazard", "pdf", "pmf"]


class Component(Protocol):
    """A model inside a root. Models are built of roots, so a root cannot name their class."""

    @property
    def name(self) -> str: ...
    @property
    def params(self) -> tuple[Param, ...]: ...
    @property
    def support(self) -> Support: ...
    @property
    def is_discrete(self) -> bool: ...
    @property
    def is_defective(self) -> bool: ...
    @property
    def cdf(self) -> Expr: ...
    @property
    def sf(self) -> Expr: ...
    @property
    def pdf(self) -> Expr: ...
    @property
    def factored_pdf(self) -> Expr: ...
    @property
    def quantile(self) -> Expr: ...
    @property
    def mass(self) -> Expr: ...

    def substituted(self, values: Mapping[Expr, Expr]) -> Self: ...


C = TypeVar("C", bound=Component, covariant=True)
#: The same for the arguments of a function, which may not be covariant.
Part = TypeVar("Part", bound=Component)


@dataclass(frozen=True)
class Root(Generic[C]):
    """The baseline of a model, as expressions in x.

    This class is a law given by a formula. Each law that is built of others is a subclass, in `roots`. What
    has no rule for that subclass works from the expressions here.
    """

    name: str
    given: Given
    cdf: Expr
    sf: Expr
    params: tuple[Param, ...]
    support: Support
    #: The density or the mass, where it was given or has a better form than the derivative of the cdf.
    density: Expr | None = None
    #: The models that it is built of.
    parts: tuple[C, ...] = ()
    _: KW_ONLY
    #: Whether it is a law on the whole numbers of its support, ends included. Its formulas hold only there.
    discrete: bool = False
    #: Whether some of its mass may lie at infinity.
    defective: bool = False
    #: The further fields of a subclass that hold expressions.
    formulas: ClassVar[tuple[str, ...]] = ()

    @property
    def pdf(self) -> Expr:
        """As a product of powers, for printing and expanding."""
        return _slope(self.cdf, x) if self.density is None else self.density

    @property
    def quantile(self) -> Expr:
        """The inverse of the cdf, in u."""
        if self.discrete:
            return in_cases(self.support, lambda low, high: whole_inverse(self.cdf, x, u, low, high))
        return inverted(self.cdf, x, self.params, self.support, self.defective)

    @property
    def mass(self) -> Expr:
        """The probability of a finite value."""
        return total_mass(self.cdf) if self.defective else sp.S.One

    def substituted(self, values: Mapping[Expr, Expr]) -> Root[C]:
        low, high = (end.xreplace(values) for end in self.support)
        plain: Root[C] = Root(
            self.name,
            self.given,
            at_values(self.cdf, values),
            at_values(self.sf, values),
            remaining(self.params, values),
            (low, high),
            None if self.density is None else at_values(self.density, values),
            discrete=self.discrete,
            defective=self.defective,
        )
        parts = tuple(part.substituted(values) for part in self.parts)
        present = sp.Tuple(plain.cdf, low, high).free_symbols
        own = {name: getattr(self, name).xreplace(values) for name in self.formulas}
        held = sp.Tuple(*own.values(), *(part.cdf for part in parts))
        # A component may drop out, or be no law by itself at these values.
        if held.has(sp.nan, sp.zoo) or not (
            held.atoms(Param) <= present and all(p.cdf.has(x) for p in parts)
        ):
            return plain
        return replace(self, **{**vars(plain), "parts": parts, **own})


@dataclass(frozen=True)
class Step:
    """One generator of a model, as expressions in G."""

    name: str
    given: Given
    cdf: Expr
    sf: Expr
    params: tuple[Param, ...]
    #: Whether its cdf may end below 1.
    defective: bool = False

    @property
    def slope(self) -> Expr:
        """The derivative of the cdf in G: the factor that this step puts on the density."""
        return _slope(self.cdf, G)

    @property
    def inverse(self) -> Expr:
        """The G at which the cdf is u."""
        return inverted(self.cdf, G, self.params, (sp.S.Zero, sp.S.One), self.defective)

    def substituted(self, values: Mapping[Expr, Expr]) -> Step:
        cdf, sf = at_values(self.cdf, values), at_values(self.sf, values)
        return replace(self, cdf=cdf, sf=sf, params=remaining(self.params, values))


def params_of(*exprs: Expr) -> tuple[Param, ...]:
    """The parameters in these expressions and in their bounds, in order."""
    held = (symbol for expr in exprs for symbol in sorted(expr.atoms(Param), key=str))
    return tuple(dict.fromkeys(p for symbol in held for p in (symbol, *sorted(symbol.bounded_by, key=str))))


def remaining(params: Sequence[Param], values: Mapping[Expr, Expr]) -> tuple[Param, ...]:
    """The parameters that are left, or brought in, once `values` are substituted; in order."""
    found = (s for p in params for s in sorted(values.get(p, p).free_symbols, key=str))
    return tuple(dict.fromkeys(s for s in found if isinstance(s, Param)))


@lru_cache(maxsize=1024)
def _slope(cdf: Expr, variable: Expr) -> Expr:
    """The derivative as a product of powers, which is how densities are printed and expanded."""
    return joined_powers(factored(differentiate(cdf, variable)))
