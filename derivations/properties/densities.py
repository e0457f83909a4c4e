"""The mixture series of the density and of its powers."""

from __future__ import annotations

from functools import partial

import sympy as sp

from lawsmith.derivations.expansions.mixtures import mixture
from lawsmith.derivations.expansions.series import Series
from lawsmith.derivations.laws.named_parts import Name
from lawsmith.derivations.laws.roots.systems import SeriesSystem
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.printing.letters import of_function
from lawsmith.derivations.properties.factored import PrintedLaw
from lawsmith.derivations.properties.formulas import Formula
from lawsmith.derivations.properties.functions import density
from lawsmith.derivations.properties.notation import Notation, label
from lawsmith.derivations.properties.series_formulas import by_region, searched


def mixtures(notation: Notation) -> list[Formula]:
    """None for a plain baseline, which has nothing to expand, or where no rule gives a convergent series."""
    model, q = notation.model, notation.q
    power = label(f"f(x)**{q}", f"{of_function('f')}(x)^{{{q.tex}}}")
    f, title = density(notation), "Series for a power of the density"
    templates = [
        Formula("mixture", "Mixture series", label("f", "f", x), f, lambda: model.pdf),
        Formula("power_mixture", title, power, f**q, lambda order: model.pdf**order, (q,)),
    ]
    if not notation.series:
        return templates
    formulas = []
    for template, exponent in zip(templates, (sp.S.One, q), strict=True):
        if model.stack:
            found = searched(
                notation, partial(mixture, model, exponent, notation.indices, notation.G, notation.S)
            )
            front = notation.g**exponent
        else:
            found, front = _competing(notation, exponent), sp.S.One
        formulas += by_region(notation, template, found, front.__mul__) if found else []
    return formulas


def _competing(notation: Notation, power: Expr) -> list[Series]:
    """For a series system: the first component's survival function, in powers of its cumulative hazard."""
    if not isinstance(notation.model.root, SeriesSystem):
        return []
    (first, second), k = notation.model.root.parts, notation.indices[0]
    cumulative = Name(*notation.letter("Lambda"), notation.named(first.cumulative_hazard))
    other = Name(*notation.letter("S"), notation.named(second.sf), positive=True)
    hazard = PrintedLaw(first).hazard + PrintedLaw(second).hazard
    rate = Name(*notation.letter("eta"), notation.named(hazard), positive=True)
    weight = (rate * other) ** power * (-power) ** k / sp.factorial(k)
    return [Series(weight, cumulative**k, ((k, sp.S.Zero, sp.oo),))]
