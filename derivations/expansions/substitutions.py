"""Changes of variable that carry a model's support to (0, 1), where the rules apply."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from lawsmith.derivations.expansions.products import Products, v
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.parts import Step
from lawsmith.derivations.laws.symbols import Expr, G, u, x
from lawsmith.derivations.numerics import inverse
from lawsmith.derivations.tails.cases import Case, Split, Unresolved


@dataclass(frozen=True)
class Stacked:
    """A stack of generators as one, in G."""

    cdf: Expr
    sf: Expr
    slope: Expr


@lru_cache(maxsize=256)
def stacked(stack: Sequence[Step]) -> Stacked:
    cdf, sf, slope = G, 1 - G, sp.S.One
    for step in stack:
        at = {G: cdf}
        cdf, sf, slope = step.cdf.xreplace(at), step.sf.xreplace(at), slope * step.slope.xreplace(at)
    return Stacked(cdf, sf, slope)


@dataclass(frozen=True)
class Substitution:
    """A model after a change of variable, as functions of v."""

    x: Expr
    cdf: Expr
    sf: Expr
    #: |dF/dv| and |dx/dv|
    density: Expr
    jacobian: Expr
    #: Whether x rises with v.
    rising: bool
    #: v as a function of x.
    v_of_x: Expr


def by_level(stack: Sequence[Step], level: Expr, quantile: Expr = u, v_of_x: Expr = x) -> Substitution:
    """The substitution in which the baseline's cdf is `level`, a function of v."""
    whole, rising = stacked(tuple(stack)), level.xreplace({v: 1}) == 1
    speed = differentiate(level, v) * (1 if rising else -1)
    cdf, sf, slope = (form.xreplace({G: level}) for form in (whole.cdf, whole.sf, whole.slope))
    x_of_v, jacobian = (form.xreplace({u: level}) for form in (quantile, differentiate(quantile, u)))
    return Substitution(x_of_v, cdf, sf, slope * speed, jacobian * speed, rising, v_of_x)


@lru_cache(maxsize=256)
def substitutions(model: Model) -> tuple[Substitution, ...]:
    """Through the baseline's quantile function if that is elementary, and otherwise through x."""
    if sp.Tuple(*model.support).has(sp.Piecewise, sp.Max, sp.Min):
        return ()
    return _through_quantile(model) or _through_x(model)


def _through_quantile(model: Model) -> tuple[Substitution, ...]:
    root, products = model.root, Products(Case())
    if root.quantile.has(inverse.Inverse, sp.Piecewise):
        return ()
    try:
        products.of(root.quantile.xreplace({u: v}))
    except (Unresolved, Split):
        return ()
    # A term with a logarithm is a gamma integral only if the logarithm is that of v, so its argument is v.
    logged = [next(iter(b.inner.powers)) for b in products.bases.values() if b.form == "log" and b.inner]
    units = [base for base in logged if products.bases[base].range == "unit"]
    found = []
    for unit in units or ([1 - v, v] if root.given == "sf" else [v, 1 - v]):
        v_of_x = sp.powdenest(unit.xreplace({1 - v: root.sf, v: root.cdf}), force=True)
        for level in inverse.candidates(unit, v, u)[:1]:
            if {level.xreplace({u: end}) for end in (sp.S.Zero, sp.S.One)} == {0, 1}:
                found.append(by_level(model.stack, level.xreplace({u: v}), root.quantile, v_of_x))
    return tuple(found)


def _through_x(model: Model) -> tuple[Substitution, ...]:
    def change(x_of_v: Expr, rising: bool, v_of_x: Expr) -> Substitution:
        jacobian = differentiate(x_of_v, v) * (1 if rising else -1)
        cdf, sf, pdf = (form.xreplace({x: x_of_v}) for form in (model.cdf, model.sf, model.factored_pdf))
        return Substitution(x_of_v, cdf, sf, pdf * jacobian, jacobian, rising, v_of_x)

    low, high = model.support
    if low.is_finite and high.is_finite:
        return (change(low + (high - low) * v, True, (x - low) / (high - low)),)
    found = []
    for degree in _degrees(model.root.pdf) if model.support == (0, sp.oo) else ():
        if sign := Case().known(degree):
            found.append(change((-sp.log(v)) ** (1 / degree), sign < 0, sp.exp(-(x**degree))))
    return tuple(found)


def _degrees(density: Expr) -> list[Expr]:
    """Each p such that the density has a factor exp(c * x**p)."""
    products, found = Products(Case()), []
    with suppress(Unresolved, Split):
        decays = sp.Mul(*(factor for factor in sp.Mul.make_args(density) if isinstance(factor, sp.exp)))
        for base in products.of(decays.xreplace({x: v})).powers:
            if (inner := products.bases[base].inner) and set(inner.powers) == {v}:
                found.append(inner.powers[v])
    return found
