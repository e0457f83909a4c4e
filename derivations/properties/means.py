"""Formulas for the mean of a product of powers, from a law's parts where it has any."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import singledispatch
from itertools import islice, product

import sympy as sp

from lawsmith.derivations.expansions.gaussian import gaussian
from lawsmith.derivations.expansions.integrals import Request, integrated
from lawsmith.derivations.expansions.series import Series
from lawsmith.derivations.expansions.substitutions import substitutions
from lawsmith.derivations.laws.antiderivatives import cancelled, closed_areas, whole_area
from lawsmith.derivations.laws.calculus import joined_powers
from lawsmith.derivations.laws.models import Model, by_sign
from lawsmith.derivations.laws.named_parts import unfolded
from lawsmith.derivations.laws.parts import Root
from lawsmith.derivations.laws.roots.mixtures import Mixture
from lawsmith.derivations.laws.roots.transforms import Transformed
from lawsmith.derivations.laws.roots.truncations import Truncated
from lawsmith.derivations.laws.roots.weightings import Weighted
from lawsmith.derivations.laws.symbols import Expr, G, x
from lawsmith.derivations.tails import weight_existence

#: More regions than this would help nobody.
_MOST_REGIONS = 4


@dataclass(frozen=True)
class Mean:
    """The integral of `weight` times the density; if `partial`, only from the lower end to x."""

    weight: Expr
    #: The order, which conditions put on the left.
    subject: Expr
    indices: Sequence[Expr]
    partial: bool = False

    def under(self, model: Model) -> list[Series]:
        """A closed form or a series for each region in which one was found."""
        if cases := by_sign(model):
            signed = ((when, back, s) for when, law, back in cases for s in self._moved(back).under(law))
            return [
                renamed(back, replace(s, condition=sp.And(s.condition, when))) for when, back, s in signed
            ]
        if model.stack and self.partial and not (model.stack[-1].cdf / G).has(G):
            inner = Model(model.name, model.root, model.stack[:-1], model.params)
            return _scaled(self.under(inner), model.stack[-1].cdf / G)
        found = [] if model.stack else _from_parts(model.root, self)
        return found or self._expanded(model) or self._by_rule(model)

    def _moved(self, back: dict[Expr, Expr]) -> Mean:
        return replace(self, weight=self.weight.xreplace({old: new for new, old in back.items()}))

    def _expanded(self, model: Model) -> list[Series]:
        powers = [f.as_base_exp() if f.is_Pow else (f, 1) for f in sp.Mul.make_args(self.weight)]
        request = Request(
            lambda c: [*((base.xreplace({x: c.x}), power) for base, power in powers), (c.density, 1)],
            (self.subject,),
            self.partial,
        )
        found = integrated(request, substitutions(model), self.indices)
        if found or model.stack:
            return found
        logarithm = model.logarithm(self.weight) + model.logarithm(model.factored_pdf)
        return gaussian(logarithm, model.support, self.partial)

    def _by_rule(self, model: Model) -> list[Series]:
        """The rules that give a cdf from a density, which reach Bessel functions too."""
        rate = cancelled(self.weight * model.factored_pdf)
        if self.partial:
            value = found.below if (found := closed_areas(rate, model.support)) else None
        else:
            value = whole_area(rate, model.support)
        if value is None or value.has(sp.Integral):
            return []
        finite = weight_existence(model, self.weight, self.subject).finite
        return [] if finite == sp.false else [Series(sp.S.One, value, (), finite)]


def renamed(values: dict[Expr, Expr], series: Series) -> Series:
    limits = tuple((index.xreplace(values), low, high.xreplace(values)) for index, low, high in series.limits)
    weight, core, condition = (
        part.xreplace(values) for part in (series.weight, series.core, series.condition)
    )
    return Series(weight, core, limits, condition)


def _scaled(found: Sequence[Series], factor: Expr) -> list[Series]:
    return [replace(series, weight=joined_powers(series.weight * factor)) for series in found]


def _added(terms: Sequence[tuple[Expr, Sequence[Series]]]) -> list[Series]:
    """The sum of each factor times its series, in each region that they have in common."""
    found = []
    for choice in product(*(regions for _, regions in terms)):
        total = sp.Add(*(factor * series.expr for (factor, _), series in zip(terms, choice, strict=True)))
        found.append(Series(sp.S.One, total, (), sp.And(*(series.condition for series in choice))))
    return list(islice((series for series in found if series.condition != sp.false), _MOST_REGIONS))


def _upto(mean: Mean, part: Model, end: Expr) -> list[Series]:
    found = replace(mean, partial=True).under(part)
    return [renamed({x: end}, replace(series, core=unfolded(series.core))) for series in found]


@singledispatch
def _from_parts(root: Root[Model], mean: Mean) -> list[Series]:
    return []


@_from_parts.register(Mixture)
def _of_mixture(root: Mixture[Model], mean: Mean) -> list[Series]:
    if mean.partial and any(part.support != root.support for part in root.parts):
        return []
    return _added([(weight, mean.under(part)) for weight, part in zip(root.weights, root.parts, strict=True)])


@_from_parts.register(Weighted)
def _of_weighted(root: Weighted[Model], mean: Mean) -> list[Series]:
    if root.norm.has(sp.Integral):
        return []
    both = replace(mean, weight=joined_powers(mean.weight * root.weight))
    return _scaled(both.under(root.parts[0]), 1 / root.norm)


@_from_parts.register(Transformed)
def _of_transformed(root: Transformed[Model], mean: Mean) -> list[Series]:
    (part,), weight = root.parts, mean.weight.xreplace({x: root.forward})
    if part.support[0].is_nonnegative:
        positive = sp.Dummy(positive=True)
        weight = sp.powdenest(sp.expand_power_base(weight.xreplace({x: positive}))).xreplace({positive: x})
    whole = replace(mean, weight=weight, partial=False)
    if not mean.partial:
        return whole.under(part)
    # Where the transform falls this is an upper tail's mean, which the expansion gives as it is.
    return _upto(whole, part, root.backward) if root.rising else []


@_from_parts.register(Truncated)
def _of_truncated(root: Truncated[Model], mean: Mean) -> list[Series]:
    (part,), (low, high) = root.parts, root.support
    if sp.Tuple(low, high).has(sp.Max, sp.Min, sp.Piecewise):
        return []
    last = _upto(mean, part, high) if root.cuts[1] and not mean.partial else mean.under(part)
    terms = [(sp.S.One, last), *([(sp.S.NegativeOne, _upto(mean, part, low))] if root.cuts[0] else [])]
    return _scaled(_added(terms), 1 / root.kept)
