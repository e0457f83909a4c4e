"""Counts made from other laws: the mixed Poisson, and a count with extra zeros."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import sympy as sp
from sympy.functions.combinatorial.numbers import stirling

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws import antiderivatives as areas
from lawsmith.derivations.laws.calculus import bound_variable, joined_powers
from lawsmith.derivations.laws.parts import C, Component, Part, Root, params_of
from lawsmith.derivations.laws.roots.lattices import tails_of_mass
from lawsmith.derivations.laws.roots.mixtures import over, weights_fault
from lawsmith.derivations.laws.supports import in_cases
from lawsmith.derivations.laws.symbols import Expr, u, x
from lawsmith.derivations.laws.validation import refuse_fault

_COUNT = sp.Dummy("k", integer=True, nonnegative=True)


@dataclass(frozen=True)
class MixedPoisson(Root[C]):
    def moment(self, order: Expr, of_part: Callable[[int], Expr]) -> Expr:
        """Of a whole order. Its factorial moments are the moments of its part."""
        return sp.Add(*(stirling(order, k) * of_part(k) for k in range(1, order + 1)))


@dataclass(frozen=True, kw_only=True)
class ZeroInflated(Root[C]):
    share: Expr
    formulas: ClassVar[tuple[str, ...]] = ("share",)

    @property
    def quantile(self) -> Expr:
        rest = self.parts[0].quantile.xreplace({u: (u - self.share) / (1 - self.share)})
        return sp.Piecewise((0, u <= self.share), (rest, True))

    @property
    def mass(self) -> Expr:
        return self.share + (1 - self.share) * self.parts[0].mass if self.defective else sp.S.One


def poisson_with(name: str, part: Part) -> MixedPoisson[Part]:
    if part.is_discrete or part.is_defective or not part.support[0].is_nonnegative:
        raise InputError(f"the mean of a Poisson count needs a continuous law on x > 0, unlike {part.name}")
    support = sp.S.Zero, sp.oo
    if (mass := _closed_mass(part)) is not None:
        cdf, sf = tails_of_mass(mass, support)
    else:
        y = bound_variable(part.pdf, *part.support)

        def mean_of(chance: Expr) -> Expr:
            body = chance * part.pdf.xreplace({x: y})
            return in_cases(part.support, lambda low, high: sp.Integral(body, (y, low, high))) / sp.factorial(
                x
            )

        mass, cdf, sf = map(mean_of, (y**x * sp.exp(-y), sp.uppergamma(x + 1, y), sp.lowergamma(x + 1, y)))
    return MixedPoisson(name, "pmf", cdf, sf, part.params, support, mass, (part,), discrete=True)


def _closed_mass(part: Component) -> Expr | None:
    """Where the density is a sum of gamma or generalised inverse Gaussian terms."""
    found = sp.S.Zero
    for term in areas.terms_of(part.factored_pdf) if part.support == (0, sp.oo) else ():
        powers = areas.monomials(term.exponent - areas.T) or {}
        if term.rest != 1:
            return None
        if set(powers) == {1}:
            shape, rate = term.power + 1, -powers[sp.S.One]
            found += term.constant * sp.gamma(_COUNT + shape) * rate ** -(_COUNT + shape)
        elif (area := areas.bessel_area(term.constant, term.power + _COUNT, powers)) is not None:
            found += area
        else:
            return None
    if found == 0:
        return None
    mass = found / sp.gamma(_COUNT + 1)
    if not mass.has(sp.besselk):
        mass = min(mass, sp.factor(sp.gammasimp(mass)), key=sp.count_ops)
    return joined_powers(mass.xreplace({sp.gamma(_COUNT + 1): sp.factorial(_COUNT)})).xreplace({_COUNT: x})


def with_extra_zeros(name: str, part: Part, share: Expr) -> ZeroInflated[Part]:
    if not (part.is_discrete and part.support[0].is_nonnegative):
        raise InputError(f"zero_inflated takes a law of counts, and {part.name} is none; see discretise()")
    refuse_fault(name, weights_fault, [share, 1 - share], "the share of extra zeros")
    support = sp.S.Zero, part.support[1]
    cdf, sf, mass = ((1 - share) * over(part, form, support) for form in ("cdf", "sf", "pdf"))
    zero = share + mass.xreplace({x: sp.S.Zero})
    return ZeroInflated(
        name,
        "pmf",
        share + cdf,
        sf,
        params_of(share, *part.params),
        support,
        sp.Piecewise((zero, x <= 0), (_beyond_zero(mass), True)),
        (part,),
        discrete=True,
        defective=part.is_defective,
        share=share,
    )


def _beyond_zero(mass: Expr) -> Expr:
    return mass.xreplace({x <= 0: sp.false, x < 1: sp.false})
