"""The law whose density is proportional to a weight times another's."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import sympy as sp
from flint import arb

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws import antiderivatives as areas
from lawsmith.derivations.laws.calculus import joined_powers
from lawsmith.derivations.laws.lattice_sums import whole_sum
from lawsmith.derivations.laws.parts import C, Component, Part, Root, params_of
from lawsmith.derivations.laws.probing import Point, ends, numeral, place, rough
from lawsmith.derivations.laws.roots.lattices import first_values, tails_of_mass
from lawsmith.derivations.laws.symbols import Expr, Param, x
from lawsmith.derivations.laws.validation import body_of, refuse_fault, trial_points, where

#: The mean is infinite if the mass for each unit of position has not begun to fall at these positions.
_FAR, _FALLING = (60.0, 150.0, 400.0), 1 - 1e-6


@dataclass(frozen=True, kw_only=True)
class Weighted(Root[C]):
    weight: Expr
    #: The mean of the weight under the old law.
    norm: Expr
    formulas: ClassVar[tuple[str, ...]] = ("weight", "norm")

    @property
    def pdf(self) -> Expr:
        return joined_powers(self.weight * self.parts[0].factored_pdf / self.norm)


def weighted(name: str, part: Part, weight: Expr) -> Weighted[Part]:
    if not weight.has(x):
        raise InputError(f"the weight must be an expression in x, not {weight}")
    if part.is_defective:
        raise InputError(
            f"{part.name} has mass at infinity, which no weight reaches; weight it before cure()"
        )
    params, support = params_of(*part.params, weight), part.support
    refuse_fault(name, _fault, part, weight, params)
    product = joined_powers(weight * part.factored_pdf)
    if part.is_discrete:
        # A value of weight 0 is no longer taken.
        support = (support[0] + 1, support[1]) if weight.xreplace({x: support[0]}) == 0 else support
        norm = whole_sum(product, support)
        cdf, sf = tails_of_mass(joined_powers(product / norm), support)
    else:
        norm = areas.whole_area(product, support)
        closed = not norm.has(sp.Integral)
        if found := closed and areas.closed_areas(joined_powers(product / norm), support):
            cdf, sf = found.tails()
        else:
            cdf = areas.area_below(product, support, areas.BRIEF * closed) / norm
            sf = 1 - cdf
    return Weighted(
        name,
        "pmf" if part.is_discrete else "pdf",
        cdf,
        sf,
        params,
        support,
        joined_powers(weight * part.pdf / norm),
        (part,),
        discrete=part.is_discrete,
        weight=weight,
        norm=norm,
    )


def _fault(part: Component, weight: Expr, params: tuple[Param, ...]) -> str | None:
    for point in trial_points(params):
        body = (first_values if part.is_discrete else body_of)(part.support, point)
        for at in body:
            if (value := rough(weight, at)) < 0:
                return f"its weight is {numeral(value)}, below 0,{where(at)}"
        if not any(rough(weight, at) > 0 for at in body):
            return f"its weight is nowhere positive{where(point)}"
        for side, end in zip((-1, 1), part.support, strict=True):
            if _diverges(weight * part.factored_pdf, part, point, side):
                return f"its weight has no finite mean{where(point)}: the tail at x -> {end} is too heavy"
    return None


def _diverges(product: Expr, part: Component, point: Point, side: int) -> bool:
    limits = ends(part.support, point)
    end = limits[side > 0]
    if part.is_discrete and end.is_finite():
        return False
    # Up to a constant, dx/ds is the distance from a finite end, or the size of x.
    sizes = (arb(-far if end.is_finite() else far).exp() for far in _FAR)
    places = (place(side * far, *limits) for far in _FAR)
    masses = [rough(product, {**point, x: at}) * size for at, size in zip(places, sizes, strict=True)]
    return all(later > _FALLING * earlier > 0 for earlier, later in pairwise(masses))
