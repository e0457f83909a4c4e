"""What is particular to a law under which some units never fail."""

from __future__ import annotations

import sympy as sp

from lawsmith.derivations.laws.symbols import event, total
from lawsmith.derivations.properties.formulas import Formula, Kind
from lawsmith.derivations.properties.likelihood import LogDensity
from lawsmith.derivations.properties.measures import word
from lawsmith.derivations.properties.notation import Notation, label

_INFINITE = "Where the cure fraction is positive, no moment of a positive order is finite."


def cure_fraction(notation: Notation) -> Formula:
    model = notation.model
    value = sp.piecewise_fold(model.cure_fraction)

    def true() -> sp.Expr:
        return 1 - model.expectation(1)

    kind: Kind = "integral" if value.has(sp.Limit) else "closed"
    return Formula(
        "cure_fraction", "Cure fraction", word("cured", "cured"), value, true, kind=kind, note=_INFINITE
    )


def censored_likelihood(notation: Notation, log_density: LogDensity, sf: Formula) -> Formula:
    model = notation.model
    short = total(event * log_density.logpdf) + total((1 - event) * notation.logarithm(sf.short))
    title, shown = "Log-likelihood under right censoring", label("censored_loglik", r"\ell_c")
    note = "The event indicator is 1 for a failure and 0 for a censored time."
    return Formula("censored_loglik", title, shown, short, lambda: model.censored_loglik, note=note)
