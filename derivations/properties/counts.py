"""The properties of a law on the whole numbers."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import sympy as sp

from lawsmith.common.messages import Message, Symbol
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws.calculus import joined_powers, summed_over_x
from lawsmith.derivations.laws.lattice_sums import factorial_sum
from lawsmith.derivations.laws.models import Model, closed_expectation
from lawsmith.derivations.laws.named_parts import Deferred, Name
from lawsmith.derivations.laws.roots.counts import MixedPoisson, ZeroInflated
from lawsmith.derivations.laws.symbols import Expr, n, x
from lawsmith.derivations.properties.entropies import RENYI
from lawsmith.derivations.properties.formulas import Formula
from lawsmith.derivations.properties.means import Mean
from lawsmith.derivations.properties.measures import of_moments, relation, word
from lawsmith.derivations.properties.moments import ALWAYS_FINITE, HIGHEST
from lawsmith.derivations.properties.notation import Notation, label, reference, sample_size
from lawsmith.derivations.properties.series_formulas import as_integral, searched
from lawsmith.derivations.tails import Existence, mgf_existence, moment_existence

_SECONDS = 2.0
_DEFINITION = "No closed form was found, so this is the defining sum."


class Counts:
    def __init__(self, notation: Notation) -> None:
        self.notation, self.model = notation, notation.model
        self._mu = notation.letter("mu", "nu", "xi", indexed=True)
        self._order = notation.argument("r", integer=True)
        self._mass = reference(label("p", "p", x), self.model.pdf, "the mass function")

    def _sum(self, term: Callable[[Expr, Name], Expr], low: Expr = None) -> Expr:
        """A sum over the support, of a term in the index and the mass there."""
        first, last = self.model.support
        k = summed_over_x(sp.Add(*self.model.params, x), first, last).variables[0]
        mass = reference(label("p", "p", k), Deferred(self.model.pdf, x, k), "the mass function")
        return sp.Sum(term(k, mass), (k, first if low is None else low, last))

    def _best(self, formula: Formula, existence: Existence, closed: Callable[[], Expr | None]) -> Formula:
        """The closed form where the sum converges, or else the sum."""
        plain = as_integral(formula, existence)
        if plain.condition == sp.false:
            return replace(plain, note="The sum diverges.")
        with suppress(OutOfTime):
            value = within(_SECONDS, closed) if self.notation.series else None
            if value is not None and not value.has(sp.Sum, sp.Integral):
                return replace(plain, short=value, kind="closed", note="")
        return replace(plain, note=_DEFINITION)

    def ratio(self) -> list[Formula]:
        """The recurrence of the masses, where it is shorter than they are."""
        model, shown = self.model, label("p(x + 1)/p(x)", r"\frac{p(x+1)}{p(x)}")
        true = model.pdf.xreplace({x: x + 1}) / model.pdf
        with suppress(OutOfTime):
            found = within(_SECONDS, lambda: sp.factor(sp.powsimp(sp.expand_func(joined_powers(true)))))
            if found.is_rational_function(x) is True and model.support[1] == sp.oo:
                return [Formula("pmf_ratio", "Ratio of successive masses", shown, found, lambda: true)]
        return []

    def generating(self) -> list[Formula]:
        model, t = self.model, self.notation.t
        counts = model.support[0].is_nonnegative
        inside = sp.And(t > (-1 if counts else 0), t < 1) if model.support[1] == sp.oo else t > 0
        shown, title = label("P", "P", t), "Probability generating function"
        pgf = Formula("pgf", title, shown, self._sum(lambda k, p: t**k * p), model.pgf, (t,), inside)
        pgf = self._best(pgf, ALWAYS_FINITE, lambda: _closed_pgf(model, t))
        shown, short = label("M", "M", t), self._sum(lambda k, p: sp.exp(t * k) * p)
        mgf = Formula("mgf", "Moment generating function", shown, short, model.mgf, (t,))
        closed = pgf.short.xreplace({t: sp.exp(t)}) if pgf.kind == "closed" else None
        mgf = self._best(mgf, mgf_existence(model, t), lambda: closed)
        return [pgf, mgf] if model.support[0].is_finite else [mgf]

    def factorial(self) -> Formula:
        model, r = self.model, self._order
        shown = label(f"{self._mu[0]}_({r})", f"{self._mu[1]}_{{({r.tex})}}")
        short = self._sum(lambda k, p: sp.ff(k, r) * p)
        formula = Formula("factorial_moment", "Factorial moment", shown, short, model.factorial_moment, (r,))
        return self._best(formula, moment_existence(model, r), lambda: self._closed_factorial(model, r))

    def _closed_factorial(self, model: Model, r: Expr) -> Expr | None:
        root = None if model.stack else model.root
        if isinstance(root, MixedPoisson):
            found = searched(self.notation, lambda: Mean(x**r, r, self.notation.indices).under(root.parts[0]))
            return found[0].expr if len(found) == 1 else None
        if isinstance(root, ZeroInflated):
            rest = self._closed_factorial(root.parts[0], r)
            return None if rest is None else (1 - root.share) * rest
        return factorial_sum(model.pdf, model.support, r)

    @cached_property
    def whole(self) -> list[Formula]:
        return [self._moment(sp.Integer(order)) for order in range(1, HIGHEST + 1)]

    def _moment(self, order: Expr) -> Formula:
        model, shown = self.model, label(f"{self._mu[0]}_{order}", f"{self._mu[1]}_{{{order}}}")
        title, short = (
            Message("Moment of order {order}", order=int(order)),
            self._sum(lambda k, p: k**order * p),
        )
        formula = Formula(f"moment[{order}]", title, shown, short, model.moment, (order,))
        found = self._best(
            formula, moment_existence(model, order), lambda: closed_expectation(model, x**order)
        )
        by_parts = model.support == (0, sp.oo) and not model.sf.has(sp.Sum, sp.Integral)
        if found.kind == "integral" and found.condition != sp.false and by_parts and self.notation.series:
            term = sp.expand((x + 1) ** order - x**order) * model.sf
            return replace(found, short=summed_over_x(term, sp.S.Zero, sp.oo), kind="series", note="")
        return found

    def raw(self, order: Expr) -> tuple[Name, Expr, bool]:
        """A name for a moment, where it is finite, and whether its value is a closed form."""
        own = self.whole[int(order) - 1]
        value = own.expr if own.kind == "closed" else self.model.moment(order)
        return reference(own.label, value, "the moment of that order"), own.condition, own.kind == "closed"

    def measures(self) -> list[Formula]:
        (first, _, closed), (second, finite, both) = self.raw(sp.S.One), self.raw(sp.Integer(2))
        shown, short = word("dispersion", "ID"), second / first - first
        index = relation(
            "dispersion",
            "Index of dispersion",
            shown,
            short,
            lambda: self.model.dispersion,
            finite,
            closed and both,
        )
        found = list(of_moments(self))
        return [*found[:2], index, *found[2:]] if self.model.support[0].is_nonnegative else found

    def entropies(self) -> list[Formula]:
        model, q = self.model, self.notation.q
        shown, short = label("renyi", r"H_{\mathrm{R}}", q), sp.log(self._sum(lambda _, p: p**q)) / (1 - q)
        title = Message("{renyi} entropy", renyi=RENYI)
        # Below the order 1 the sum may diverge, unless all moments are finite.
        light = moment_existence(model, self._order).finite == sp.true
        renyi = Formula("renyi", title, shown, short, model.renyi, (q,), sp.Ne(q, 1) if light else q > 1)
        shown, short = label("shannon", r"H_{\mathrm{S}}"), -self._sum(lambda _, p: p * sp.log(p))
        shannon = Formula("shannon", "Shannon entropy", shown, short, lambda: model.shannon)
        return [replace(formula, kind="integral", note=_DEFINITION) for formula in (renyi, shannon)]

    def order_statistics(self) -> list[Formula]:
        model, i, size = self.model, self.notation.argument("i", "e", integer=True), sample_size()
        j = self.notation.unused_index(sp.Tuple(model.cdf, self.notation.indices[0]))

        def at_least(cdf: Expr) -> Expr:
            return sp.binomial(n, j) * cdf**j * (1 - cdf) ** (n - j)

        cdf = reference(label("F", "F", x), model.cdf, "the distribution function")
        formula = Formula(
            "order_pmf",
            Message("Mass function of the {i}-th smallest of {n}", i=Symbol(i.name), n=size),
            label(f"p_{i}:{size.text}", f"p_{{{i.tex}:n}}", x),
            sp.Sum(at_least(cdf) - at_least(cdf - self._mass), (j, i, n)),
            model.order_pdf,
            (i, n),
            i <= n,
        )
        return [formula]


def _closed_pgf(model: Model, t: Expr) -> Expr:
    root = None if model.stack else model.root
    if isinstance(root, ZeroInflated):
        return root.share + (1 - root.share) * _closed_pgf(root.parts[0], t)
    rest = sp.Dummy(positive=True)
    if isinstance(root, MixedPoisson):
        return closed_expectation(root.parts[0], sp.exp(-rest * x), 0).xreplace({rest: 1 - t})
    return closed_expectation(model, rest**x).xreplace({rest: t})
