"""The two kinds of part that a model is built of: one root, and a stack of steps."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Generic, Literal, Protocol, Self, TypeVar

import sympy as sp

from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.calculus import differentiate, joined_powers
from lawsmith.derivations.laws.probing import Point, points, rough
from lawsmith.derivations.laws.symbols import Expr, G, Param, u, x
from lawsmith.derivations.numerics import inverse

Given = Literal["cdf", "sf", "hazard", "pdf"]
#: If no closed inverse is found in this time, the quantile function stays implicit.
_INVERSION_SECONDS, _LIMIT_SECONDS = 3.0, 5.0
#: A closed inverse must return these levels, which are exact in binary, this closely, at so many points.
_LEVELS, _INVERSION_ERROR, _TRIAL_POINTS = (2.0**-14, 0.03125, 0.40625, 0.71875, 1 - 2.0**-14), 1e-7, 8


class Component(Protocol):
    """A model inside a root. Models are built of roots, so a root cannot name their class."""

    def substituted(self, values: Mapping[Expr, Expr]) -> Self: ...


C = TypeVar("C", bound=Component, covariant=True)


@dataclass(frozen=True)
class Root(Generic[C]):
    """The baseline of a model, as expressions in x."""

    name: str
    given: Given
    cdf: Expr
    sf: Expr
    params: tuple[Param, ...]
    support: tuple[Expr, Expr]
    #: The density, where it was given or has a better form than the derivative of the cdf.
    density: Expr | None = None
    #: The components, if this is a series system.
    parts: tuple[C, ...] = ()

    @property
    def pdf(self) -> Expr:
        return _slope(self.cdf, x) if self.density is None else self.density

    @property
    def quantile(self) -> Expr:
        """The inverse of the cdf, in u."""
        return _inverted(self.cdf, x, self.params, self.support)

    def substituted(self, values: Mapping[Expr, Expr]) -> Self:
        return replace(
            self,
            cdf=_at(self.cdf, values),
            sf=_at(self.sf, values),
            density=None if self.density is None else _at(self.density, values),
            params=remaining(self.params, values),
            support=(self.support[0].xreplace(values), self.support[1].xreplace(values)),
            parts=tuple(part.substituted(values) for part in self.parts),
        )


@dataclass(frozen=True)
class Step:
    """One generator of a model, as expressions in G."""

    name: str
    given: Given
    cdf: Expr
    sf: Expr
    params: tuple[Param, ...]

    @property
    def slope(self) -> Expr:
        """The derivative of the cdf in G: the factor that this step puts on the density."""
        return _slope(self.cdf, G)

    @property
    def inverse(self) -> Expr:
        """The G at which the cdf is u."""
        return _inverted(self.cdf, G, self.params, (sp.S.Zero, sp.S.One))

    def substituted(self, values: Mapping[Expr, Expr]) -> Step:
        cdf, sf = _at(self.cdf, values), _at(self.sf, values)
        return replace(self, cdf=cdf, sf=sf, params=remaining(self.params, values))


def _at(formula: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """With the values put in; where that reads 0/0 or 0 times infinity, the limit from within the domain."""
    found = formula.xreplace(values)
    # 1**zoo and the like leave no trace of themselves.
    if not any(node.xreplace(values).has(sp.nan, sp.zoo) for node in (formula, *formula.atoms(sp.Pow))):
        return found
    try:
        return within(_LIMIT_SECONDS, _limit, formula, values)
    except (OutOfTime, NotImplementedError, ValueError, TypeError, RecursionError, sp.PoleError):
        return sp.nan


def _limit(formula: Expr, values: Mapping[Expr, Expr]) -> Expr:
    # With G = 1/(1 + odds), sympy knows that it lies between 0 and 1.
    odds = sp.Dummy(positive=True)
    found = formula.xreplace({G: 1 / (1 + odds)})
    for symbol, value in values.items():
        if any(node.xreplace({symbol: value}).has(sp.nan, sp.zoo) for node in (found, *found.atoms(sp.Pow))):
            side = "-" if value == getattr(symbol, "upper", None) else "+"
            found = sp.limit(_one_exponent(found, {symbol: value}), symbol, value, side)
        found = found.xreplace({symbol: value})
    if found.has(sp.Limit, sp.AccumBounds):
        return sp.nan
    if not formula.has(G):
        return found
    share, rest = sp.Dummy(positive=True), sp.Dummy(positive=True)
    tails = found.xreplace({odds: rest / share}).replace(lambda node: node.is_Add, sp.together)
    tails = sp.expand(tails.subs(share + rest, 1)).xreplace({share: G, rest: 1 - G})
    found = found.xreplace({odds: 1 / G - 1})
    return min(tails, found, sp.factor_terms(sp.cancel(found)), key=sp.count_ops)


def _one_exponent(formula: Expr, at: Mapping[Expr, Expr]) -> Expr:
    """Factors whose exponents go to infinity, joined: a**(1/t) / b**(1/t) has a limit where a is b."""

    def joined(product: Expr) -> Expr:
        growing = [f for f in product.args if f.is_Pow and f.exp.xreplace(at).has(sp.zoo)]
        rest = sp.Mul(*(f for f in product.args if f not in growing))
        return rest * sp.exp(sp.together(sp.Add(*(f.exp * sp.log(f.base) for f in growing))))

    return formula.replace(lambda node: node.is_Mul, joined)


def remaining(params: Sequence[Param], values: Mapping[Expr, Expr]) -> tuple[Param, ...]:
    """The parameters that are left, or brought in, once `values` are substituted; in order."""
    found = (s for p in params for s in sorted(values.get(p, p).free_symbols, key=str))
    return tuple(dict.fromkeys(s for s in found if isinstance(s, Param)))


@lru_cache(maxsize=1024)
def _slope(cdf: Expr, variable: Expr) -> Expr:
    """The derivative as a product of powers, which is how densities are printed and expanded."""
    return joined_powers(_factored(differentiate(cdf, variable)))


def _factored(expr: Expr) -> Expr:
    """Pull the lowest power of each shared base out of every sum among the factors."""
    if expr.is_Mul:
        return sp.Mul(*map(_factored, expr.args))
    if not expr.is_Add:
        return expr
    terms = [joined_powers(term).as_powers_dict() for term in expr.args]
    shared: dict[Expr, Expr] = {}
    for base in {base for term in terms for base in term if not base.is_Number}:
        powers = [sp.S(term.get(base, 0)) for term in terms]
        if all(sp.expand(power - powers[0]).is_Integer for power in powers):
            shared[base] = min(powers, key=lambda power: sp.expand(power - powers[0]))
        elif all(powers):
            shared[base] = min(powers, key=lambda power: (sp.count_ops(power), sp.default_sort_key(power)))
    common = sp.Mul(*(base**power for base, power in shared.items()))
    rest = sp.Add(
        *(
            sp.Mul(*(base ** _lowered(term.get(base, 0), shared.get(base)) for base in {*term, *shared}))
            for term in terms
        )
    )
    multiplied = sp.factor_terms(sp.Add(*map(joined_powers, sp.Add.make_args(_multiplied_out(rest)))))
    best = min(rest, multiplied, key=sp.count_ops)
    return common * best if best.is_Add else common * joined_powers(best)


def _lowered(power: Expr, by: Expr | None) -> Expr:
    return power if by is None else sp.expand(power - by)


def _multiplied_out(expr: Expr) -> Expr:
    """Products of sums expanded, with powers and the arguments of functions left as they are."""
    if expr.is_Add:
        return sp.Add(*map(_multiplied_out, expr.args))
    if not expr.is_Mul:
        return expr
    terms = [sp.S.One]
    for factor in expr.args:
        terms = [term * part for term in terms for part in sp.Add.make_args(_multiplied_out(factor))]
    return sp.Add(*terms)


@lru_cache(maxsize=1024)
def _inverted(cdf: Expr, variable: Expr, params: tuple[Param, ...], support: tuple[Expr, Expr]) -> Expr:
    def search() -> Expr | None:
        trials = [{**at, u: level} for at in points(params, _TRIAL_POINTS, spread=2.0) for level in _LEVELS]
        for candidate in inverse.candidates(cdf, variable, u):
            if all(_inverts(cdf, variable, candidate, support, point) for point in trials):
                return candidate
        return None

    try:
        closed = None if cdf.has(sp.Integral, sp.Piecewise) else within(_INVERSION_SECONDS, search)
    except OutOfTime:
        closed = None
    return inverse.implicit_inverse(cdf, variable, u, *support) if closed is None else closed


def _inverts(cdf: Expr, variable: Expr, candidate: Expr, support: tuple[Expr, Expr], point: Point) -> bool:
    # Substituting cancels a root against a power, so the root must be seen to be real by itself.
    if not rough(candidate, point, bits=4).is_finite():
        return False
    if not abs(rough(cdf.xreplace({variable: candidate}), point) - point[u]) < _INVERSION_ERROR:
        return False
    low, high = support
    gaps = [side * (end - candidate) for side, end in ((-1, low), (1, high)) if end != side * sp.oo]
    return not any(rough(gap, point, bits=4) < 0 for gap in gaps)
