"""Renyi, Tsallis and Shannon entropies, all from the integral of a power of the density."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from lawsmith.common.messages import Message, Statistic
from lawsmith.derivations.expansions.integrals import Request
from lawsmith.derivations.expansions.orders import log_of, log_slope
from lawsmith.derivations.expansions.products import gathered
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.properties.formulas import Formula
from lawsmith.derivations.properties.moments import integrals
from lawsmith.derivations.properties.notation import Notation, label, reference
from lawsmith.derivations.properties.series_formulas import as_integral, by_region, shown_integral
from lawsmith.derivations.tails import entropy_existence, shannon_existence
from lawsmith.derivations.tails.cases import Case

#: In print the name has an accent.
RENYI = Statistic("Renyi")


def entropies(notation: Notation) -> list[Formula]:
    model, q = notation.model, notation.q

    def from_integral(value: Expr) -> Expr:
        return sp.log(value) / (1 - q)

    shown, other = label("renyi", r"H_{\mathrm{R}}", q), sp.Ne(q, 1)
    integral = from_integral(shown_integral(model, lambda y, f, *_: f**q))
    title = Message("{renyi} entropy", renyi=RENYI)
    template = Formula("renyi", title, shown, integral, model.renyi, (q,), other)
    template = as_integral(template, entropy_existence(model, q))
    request = Request(lambda change: [(change.density, q), (change.jacobian, 1 - q)], (q,))
    found = integrals(notation, request, q * notation.factored.logpdf)
    renyi = by_region(notation, template, found, from_integral, other)

    closed = len(renyi) == 1 and renyi[0].kind == "closed"
    source = renyi[0] if closed else template
    tsallis = Formula(
        "tsallis",
        "Tsallis entropy",
        label("tsallis", r"H_{\mathrm{T}}", q),
        (1 - sp.exp((1 - q) * reference(shown, source.expr, "the Renyi entropy"))) / (q - 1),
        model.tsallis,
        (q,),
        source.condition,
        "closed" if closed else "relation",
    )

    integral = -shown_integral(model, lambda y, f, *_: f * sp.log(f))
    shannon = Formula(
        "shannon", "Shannon entropy", label("shannon", r"H_{\mathrm{S}}"), integral, lambda: model.shannon
    )
    shannon = as_integral(shannon, shannon_existence(model))
    if closed and not found[0].limits:
        # The integral is 1 at q = 1, where its logarithm has the slope -H.
        value = -log_slope(log_of(found[0].expr), q).xreplace({q: sp.S.One})
        condition = Case().restated(found[0].condition.xreplace({q: sp.S.One}))
        if condition != sp.false and not value.has(sp.Integral, sp.Derivative, sp.nan, sp.zoo):
            shannon = replace(shannon, short=gathered(value), condition=condition, kind="closed", note="")
    return [*renyi, tsallis, shannon]
