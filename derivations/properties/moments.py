"""Moments, incomplete and weighted moments, and generating functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial

import sympy as sp

from lawsmith.common.messages import Message
from lawsmith.derivations.expansions.gaussian import gaussian
from lawsmith.derivations.expansions.integrals import Request, integrated
from lawsmith.derivations.expansions.orders import differentiated
from lawsmith.derivations.expansions.series import Series, with_terms_for_finite_sums
from lawsmith.derivations.expansions.substitutions import Substitution, stacked, substitutions
from lawsmith.derivations.laws.models import closed_expectation
from lawsmith.derivations.laws.named_parts import Deferred, Name, substituted
from lawsmith.derivations.laws.supports import hull
from lawsmith.derivations.laws.symbols import Expr, Param, x
from lawsmith.derivations.properties.formulas import Formula
from lawsmith.derivations.properties.means import Mean, renamed
from lawsmith.derivations.properties.notation import Notation, label, reference
from lawsmith.derivations.properties.series_formulas import as_integral, by_region, searched, shown_integral
from lawsmith.derivations.tails import (
    Existence,
    end_existence,
    integral_existence,
    mgf_existence,
    moment_existence,
)
from lawsmith.derivations.tails.cases import Case

#: The kurtosis needs the moments up to this order.
HIGHEST = 4
ALWAYS_FINITE = Existence(sp.true, sp.false, True)


def integrals(notation: Notation, request: Request, logarithm: Expr | None = None) -> list[Series]:
    """Series for an integral. The `logarithm` of its integrand in x serves where that is Gaussian."""
    model = notation.model

    def search() -> list[Series]:
        found = integrated(request, substitutions(model), notation.indices)
        if found or logarithm is None or model.stack:
            return found
        return gaussian(logarithm, model.support, request.partial)

    return searched(notation, search)


class Moments:
    """The formulas of one model, and names for them that other formulas can use."""

    def __init__(self, notation: Notation) -> None:
        self.notation, self.model, self.r = notation, notation.model, notation.r
        self.law = notation.factored
        self._mu = notation.letter("mu", "nu", "xi", indexed=True)
        self._phi = notation.letter("phi", "psi", indexed=True)

    def _weighted(self, weight: Expr, subject: Expr, upto_x: bool = False) -> list[Series]:
        """Series for the integral of the density times a power or an exponential."""
        mean = Mean(weight, subject, self.notation.indices, upto_x)
        return searched(self.notation, lambda: mean.under(self.model))

    def _label(self, letter: tuple[str, str], order: Expr, *arguments: Expr) -> Name:
        return label(f"{letter[0]}_{order}", f"{letter[1]}_{{{sp.latex(order)}}}", *arguments)

    def _integral(self, name: str, title: str, order: Expr) -> Formula:
        shown = shown_integral(self.model, lambda y, f, *_: y**order * f)
        formula = Formula(name, title, self._label(self._mu, order), shown, self.model.moment, (order,))
        return as_integral(formula, moment_existence(self.model, order))

    def defined(self) -> Formula:
        return self._integral("moment", "Moment", self.r)

    @cached_property
    def general(self) -> list[Formula]:
        template = self.defined()
        found = [] if template.condition == sp.false else self._weighted(x**self.r, self.r)
        return by_region(self.notation, template, found)

    @cached_property
    def whole(self) -> list[Formula]:
        """The first few moments from the mgf, where a general order has no series, or one in logarithms."""
        if self.general[0].kind != "integral" and self.model.support[0].is_nonnegative:
            return []
        notation = self.notation
        if not notation.series:
            return [self._of_order(order) for order in range(1, HIGHEST + 1)]
        regions = [
            differentiated(s, notation.t, HIGHEST, notation.unused_index(s.expr)) for s in self._mgf_series
        ]
        formulas = []
        for order, found in enumerate(zip(*filter(None, regions), strict=True), start=1):
            formulas += by_region(notation, self._of_order(order), found)
        return formulas or list(filter(None, map(self._closed, range(1, HIGHEST + 1))))

    def _closed(self, order: int) -> Formula | None:
        """A whole order may have a closed form where a general one has none, as for a unit-Lindley mean."""
        template = self._of_order(order)
        in_stretches = self.model.cdf.is_Piecewise
        if self.model.stack or not (self.model.root.parts or in_stretches) or template.condition == sp.false:
            return None
        found = searched(
            self.notation, lambda: [Series(sp.S.One, closed_expectation(self.model, x**order, in_stretches))]
        )
        closed = found and not found[0].core.has(sp.Integral)
        return replace(template, short=found[0].core, kind="closed", note="") if closed else None

    def _of_order(self, order: int) -> Formula:
        title = Message("Moment of order {order}", order=order)
        return self._integral(f"moment[{order}]", title, sp.Integer(order))

    def raw(self, order: Expr) -> tuple[Name, Expr, bool]:
        """A name for a moment, where it is finite, and whether its value is a closed form."""
        own = [f for f in self.whole if f.arguments == (order,)] or self.general
        see = "the moment of that order"
        finite = moment_existence(self.model, order)
        if (closed := _closed_at(own, order)) is not None:
            return reference(self._label(self._mu, order), closed.expr, see), closed.condition, True
        return reference(self._label(self._mu, order), self.law.moment(order), see), _where(finite), False

    @cached_property
    def incomplete(self) -> list[Formula]:
        model, r = self.model, self.r
        shown = shown_integral(model, lambda y, f, *_: y**r * f, upto=x)
        phi, low = self._label(self._phi, r, x), hull(model.support)[0]
        template = Formula(
            "incomplete_moment", "Incomplete moment", phi, shown, model.incomplete_moment, (r,)
        )
        existence = (
            ALWAYS_FINITE if low.is_finite else end_existence(x**r * self.law.pdf, model.support[0], -1, (r,))
        )
        found = self._weighted(x**r, r, upto_x=True)
        return by_region(self.notation, as_integral(template, existence), found)

    def partial_mean(self, at: Expr) -> tuple[Name, bool]:
        """A name for the first incomplete moment at a point, and whether its value is a closed form."""
        shown, see = self._label(self._phi, sp.S.One, at), "the incomplete moment of order 1"
        closed = _closed_at(self.incomplete, sp.S.One)
        if closed is not None and closed.condition in (sp.true, self.raw(sp.S.One)[1]):
            return reference(shown, Deferred(closed.expr, x, at), see), True
        return reference(shown, Deferred(self.law.incomplete_moment(1), x, at), see), False

    @cached_property
    def _mgf_series(self) -> list[Series]:
        return self._weighted(sp.exp(self.notation.t * x), self.notation.t)

    def generating(self) -> list[Formula]:
        """The mgf and the characteristic function."""
        model, notation, t = self.model, self.notation, self.notation.t

        def template(name: str, title: str, shown: Name, unit: Expr, true: Callable[..., Expr]) -> Formula:
            integral = shown_integral(model, lambda y, f, *_: sp.exp(unit * t * y) * f)
            return Formula(name, title, shown, integral, true, (t,))

        mgf = template("mgf", "Moment generating function", label("M", "M", t), 1, model.mgf)
        cf = template(
            "characteristic", "Characteristic function", label("cf", r"\chi", t), sp.I, model.characteristic
        )
        mgf = as_integral(mgf, mgf_existence(model, t))
        cf = as_integral(cf, ALWAYS_FINITE)
        if found := self._mgf_series:
            imaginary = [
                renamed({t: sp.I * t, **notation.without_i(s.expr)}, replace(s, condition=condition))
                for s in found
                if (condition := Case().restated(s.condition.xreplace({t: sp.S.Zero}))) != sp.false
            ]
            return by_region(notation, mgf, found) + by_region(notation, cf, imaginary)
        size = notation.argument(t.name)
        radius = mgf_existence(model, size).finite.xreplace({size: sp.Abs(t)})
        if radius == sp.false or self.general[0].kind == "integral" or not model.support[0].is_nonnegative:
            return [mgf, cf]
        closed = _closed_at(self.general, self.r)
        value = closed.expr if closed and closed.condition == sp.true else self.law.moment(self.r)
        k = notation.unused_index(sp.Tuple(value, notation.indices[0]))
        moment = reference(self._label(self._mu, k), value.xreplace({self.r: k}), "the moment of that order")
        taylor = sp.Sum(t**k * moment / sp.factorial(k), (k, 0, sp.oo))
        return [
            replace(formula, short=short, condition=radius, kind="series", note="")
            for formula, short in ((mgf, taylor), (cf, substituted(taylor, {t: sp.I * t})))
        ]

    @cached_property
    def powers(self) -> tuple[Param, Param]:
        """The exponents of the cdf and of the survival function in a weighted moment."""
        first, second = (self.notation.argument(*c, lower=-1, integer=True) for c in (("s",), ("t", "tau")))
        return first, second

    @cached_property
    def weighted(self) -> list[Formula]:
        model, r, (s, t) = self.model, self.r, self.powers
        shown = shown_integral(model, lambda y, f, cdf, sf: y**r * cdf**s * sf**t * f)
        template = Formula(
            "pwm",
            "Probability weighted moment",
            label("pwm", r"\mathrm{PWM}", r, s, t),
            shown,
            model.pwm,
            (r, s, t),
        )
        template = as_integral(template, self._weighted_existence)
        found = [] if template.condition == sp.false else self._weighted_series(s, t)
        return by_region(self.notation, template, found)

    @cached_property
    def _weighted_existence(self) -> Existence:
        plain = moment_existence(self.model, self.r)
        # The weights are at most 1.
        if plain.finite == sp.true:
            return plain
        return integral_existence(self.law.pwm(self.r, *self.powers), (self.r,))

    def weighted_at(self, *orders: Expr) -> tuple[Name, Expr, bool]:
        """As `raw`, for a probability weighted moment."""
        shown, see = label("pwm", r"\mathrm{PWM}", *orders), "the probability weighted moment"
        given = dict(zip((self.r, *self.powers), orders, strict=True))
        finite = Case().restated(_where(self._weighted_existence).xreplace(given), (self.r,))
        closed = _closed_at(self.weighted, *orders)
        if closed is not None and closed.condition == finite:
            return reference(shown, closed.expr, see), finite, True
        return reference(shown, self.law.pwm(*orders), see), finite, False

    def _weighted_series(self, s: Param, t: Param) -> list[Series]:
        """Only one of F and 1 - F is a product; the power of the other is multiplied out first."""
        whole = stacked(self.model.stack)
        cdf, sf = (whole.cdf, whole.sf) if self.model.stack else (self.model.cdf, self.model.sf)
        by_sf = sp.count_ops(sf) <= sp.count_ops(cdf)
        counts = {p: sp.Dummy(p.name, integer=True, nonnegative=True) for p in (s, t)}
        kept, opened = (counts[t], counts[s]) if by_sf else (counts[s], counts[t])
        k = self.notation.indices[0]

        def factors(change: Substitution) -> list[tuple[Expr, Expr]]:
            return [(change.x, self.r), (change.density, 1), (change.sf if by_sf else change.cdf, kept + k)]

        request = Request(factors, (self.r,), within=((-1) ** k * sp.binomial(opened, k), k, opened))
        back = {count: p for p, count in counts.items()}
        return list(map(partial(renamed, back), integrals(self.notation, request)))


def _closed_at(formulas: Sequence[Formula], *orders: Expr) -> Formula | None:
    """The one closed form for a quantity at these orders, if it has one."""
    if len(formulas) != 1 or formulas[0].kind != "closed":
        return None
    found = formulas[0].at(*orders)
    if found.condition == sp.false:
        return None
    return replace(found, short=with_terms_for_finite_sums(found.expr)) if found.short.has(sp.Sum) else found


def _where(existence: Existence) -> Expr:
    """Where a quantity is finite; or, if that is known nowhere, where it may be."""
    return ~existence.infinite if existence.finite == sp.false else existence.finite
