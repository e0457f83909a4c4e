"""The functions of a continuous law that is built of others, from theirs.

A rule needs the parts to lie on one support. Otherwise the law is read from its own formulas.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy as sp

from lawsmith.codegen.stable.algebra import assumed, settled
from lawsmith.codegen.stable.from_sympy import POSITION, Reader, numerical
from lawsmith.codegen.stable.laws import FactoredLaw, law_from_odds, law_of, minus_log, root_law
from lawsmith.codegen.stable.places import Location, along, bounded, has_kinks
from lawsmith.codegen.stable.products import ZERO, Factored, atom, exponential, flip, named, summed
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.parts import Root
from lawsmith.derivations.laws.roots.mixtures import Mixture
from lawsmith.derivations.laws.roots.prentice import Prentice
from lawsmith.derivations.laws.roots.systems import ParallelSystem, SeriesSystem
from lawsmith.derivations.laws.roots.transforms import Transformed
from lawsmith.derivations.laws.roots.truncations import Truncated
from lawsmith.derivations.laws.roots.weightings import Weighted
from lawsmith.derivations.laws.symbols import x

_from_formulas: Callable[[Root[Model], Location], FactoredLaw] = root_law.dispatch(object)


def _parts(root: Root[Model], at: Location) -> list[FactoredLaw]:
    alike = all(part.support == root.support for part in root.parts)
    return [law_of(part, at) for part in root.parts] if alike else []


@root_law.register(SeriesSystem)
def _in_series(root: SeriesSystem[Model], at: Location) -> FactoredLaw:
    if not (parts := _parts(root, at)):
        return _from_formulas(root, at)
    z = named(summed(minus_log(part.sf) for part in parts))
    hazard = summed(named(part.hazard) for part in parts)
    pdf = hazard * exponential(-z)
    return FactoredLaw(exponential(-flip(z)), exponential(-z), pdf, hazard, pdf)


@root_law.register(ParallelSystem)
def _in_parallel(root: ParallelSystem[Model], at: Location) -> FactoredLaw:
    if not (parts := _parts(root, at)):
        return _from_formulas(root, at)
    z, (first, second) = named(summed(minus_log(part.cdf) for part in parts)), parts
    pdf, sf = summed([named(first.pdf * second.cdf), named(second.pdf * first.cdf)]), exponential(-flip(z))
    return FactoredLaw(exponential(-z), sf, pdf, pdf / sf, pdf)


@root_law.register(Mixture)
def _mixed(root: Mixture[Model], at: Location) -> FactoredLaw:
    return mixed(root.weights, parts) if (parts := _parts(root, at)) else _from_formulas(root, at)


def mixed(weights: Sequence[sp.Expr], parts: Sequence[FactoredLaw]) -> FactoredLaw:
    shares = [
        (assumed(Reader({})(weight)), part) for weight, part in zip(weights, parts, strict=True) if weight
    ]
    cdf, sf, pdf = (
        summed(share * named(getattr(part, form)) for share, part in shares) for form in ("cdf", "sf", "pdf")
    )
    return law_from_odds(cdf / sf, pdf)


@root_law.register(Transformed)
def _transformed(root: Transformed[Model], at: Location) -> FactoredLaw:
    (part,), read = root.parts, at.reader(root.support)
    law, stretch = law_of(part, Location.of(read(root.backward), part.support)), assumed(read(root.stretch))
    if root.rising:
        return FactoredLaw(law.cdf, law.sf, law.pdf * stretch, law.hazard * stretch, law.carried * stretch)
    return FactoredLaw(law.sf, law.cdf, law.pdf * stretch, law.pdf / law.cdf * stretch, law.carried * stretch)


@root_law.register(Weighted)
def _weighted(root: Weighted[Model], at: Location) -> FactoredLaw:
    (part,), support = root.parts, root.support
    if not root.cdf.has(sp.Integral) or has_kinks(root.pdf):
        return _from_formulas(root, at)

    def product(where: Location) -> Factored:
        return settled(assumed(where.reader(support)(root.weight)) * law_of(part, where).pdf)

    inner, stretch = along(support)
    integrand = product(inner) * stretch
    whole = root.norm.has(sp.Integral)
    norm = numerical("log_whole_integral", integrand, ZERO) if whole else assumed(Reader({})(root.norm))
    return law_from_odds(numerical("log_integral_odds", integrand, at.position(support)), product(at) / norm)


@root_law.register(Truncated)
def _truncated(root: Truncated[Model], at: Location) -> FactoredLaw:
    (part,), (low, high), read = root.parts, root.support, Reader({})
    if any(end.has(sp.Min, sp.Max, sp.Piecewise) for end in (low, high)):
        return _from_formulas(root, at)
    point = at.point(root.support)
    # An end that is not cut keeps its distance from x.
    own = Location.of(point, part.support)
    here = Location(point, own.above if root.cuts[0] else at.above, own.below if root.cuts[1] else at.below)
    first, last = (Location.of(read(end), part.support) for end in (low, high))
    law = law_of(part, here)
    match root.cuts:
        case True, True:
            below, above = between(part, first, here, at.above), between(part, here, last, at.below)
            kept = between(part, first, last, assumed(read(high - low)))
        case True, False:
            below, above, kept = between(part, first, here, at.above), law.sf, law_of(part, first).sf
        case False, True:
            below, above, kept = law.cdf, between(part, here, last, at.below), law_of(part, last).cdf
        case _:
            return law
    found = law_from_odds(below / above, law.pdf / kept)
    return found if root.cuts[1] else FactoredLaw(found.cdf, found.sf, found.pdf, law.hazard, found.carried)


def between(model: Model, first: Location, last: Location, width: Factored) -> Factored:
    """A continuous model's probability between two points."""
    gaps = [
        gap**-1
        for gap, finite in zip((first.above, last.below), bounded(model.support), strict=True)
        if finite
    ]
    density = law_of(model, Location.of(POSITION, model.support)).pdf
    room = summed(gaps) ** -1 if gaps else Reader({})(sp.oo)
    return interval(
        density, first.point(model.support), width, room, law_of(model, first), law_of(model, last)
    )


def interval(
    density: Factored, start: Factored, width: Factored, room: Factored, first: FactoredLaw, last: FactoredLaw
) -> Factored:
    """The probability between two points. `density` is in POSITION, and smooth within `room` of them."""
    return numerical("log_between", density, start, width, room, first.cdf, first.sf, last.cdf, last.sf)


@root_law.register(Prentice)
def _prentice(root: Prentice[Model], at: Location) -> FactoredLaw:
    read = at.reader(root.support)
    arguments = read(root.shape), read((sp.log(x) - root.location) / root.spread)
    density, odds = (atom(kind, *arguments) ** 1 for kind in ("prentice", "prentice_odds"))
    return law_from_odds(odds, density / read(root.spread * x))
