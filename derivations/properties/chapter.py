"""All the properties of a model, in the order of a paper."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from lawsmith.common.messages import Message, Symbol
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Param, u, x
from lawsmith.derivations.numerics.inverse import whole_inverse
from lawsmith.derivations.printing.letters import lettered
from lawsmith.derivations.properties import defects, measures
from lawsmith.derivations.properties.counts import Counts
from lawsmith.derivations.properties.densities import mixtures
from lawsmith.derivations.properties.entropies import RENYI, entropies
from lawsmith.derivations.properties.formulas import Formula
from lawsmith.derivations.properties.functions import functions
from lawsmith.derivations.properties.likelihood import LogDensity, likelihood, mode
from lawsmith.derivations.properties.moments import Moments
from lawsmith.derivations.properties.notation import Notation
from lawsmith.derivations.properties.stress_strength import reliability
from lawsmith.derivations.tails import (
    Existence,
    Tail,
    entropy_existence,
    mgf_existence,
    moment_existence,
    shannon_existence,
    tails,
)


@dataclass(frozen=True)
class Derivation:
    model: Model
    #: The formulas under each heading.
    sections: Mapping[str, tuple[Formula, ...]]
    tails: tuple[Tail, ...]
    #: Where each kind of integral is finite, by its title.
    existence: Mapping[str, Existence]

    @property
    def formulas(self) -> dict[str, Formula]:
        return {formula.name: formula for section in self.sections.values() for formula in section}

    def lettered(self) -> AbstractContextManager[None]:
        """The context in which its formulas are written."""
        stress = found.expr.atoms(Param) if (found := self.formulas.get("reliability")) else ()
        return lettered(self.model.params, sorted(stress, key=str))

    def claims(self) -> list[Claim]:
        """A claim for each formula that says more than the definition of its quantity."""
        stated = (f for f in self.formulas.values() if f.kind != "integral" and f.condition != sp.false)
        return [claim_of(self.model, formula) for formula in stated]


def claim_of(model: Model, formula: Formula) -> Claim:
    """That the formula equals its true quantity."""
    # The model's own quantile comes from the same inversion, so it would check nothing.
    inverted = formula.name == "quantile"
    sides = (u, model.cdf.xreplace({x: formula.expr})) if inverted else (formula.true, formula.expr)
    if formula.name == "quantile" and model.is_discrete:
        sides = (whole_inverse(model.cdf, x, u, *model.support), formula.expr)
    known = {node: sp.true for node in formula.condition.atoms(sp.Contains) if node.args[0].is_integer}
    return Claim(formula.name, model, *sides, formula.condition.xreplace(known), title=formula.title)


@lru_cache(maxsize=64)
def derive(model: Model, series: bool = True) -> Derivation:
    """No formula is checked yet. Without `series`, nothing is expanded or integrated."""
    with lettered(model.params):
        return _derived(Notation(model, series))


def _of_counts(notation: Notation) -> dict[str, list[Formula]]:
    model, counts = notation.model, Counts(notation)
    sections = {"Functions": [*functions(notation), *counts.ratio(), *measures.of_quantiles(model)]}
    if model.is_defective:
        sections["Cure fraction"] = [defects.cure_fraction(notation)]
    else:
        sections["Moments"] = [*counts.generating(), counts.factorial(), *counts.whole, *counts.measures()]
        sections["Entropies"] = counts.entropies()
        sections["Order statistics"] = counts.order_statistics()
    return sections | {"Likelihood": likelihood(notation, LogDensity(notation))}


def _of_defective(notation: Notation) -> dict[str, list[Formula]]:
    basic = functions(notation)
    log_density, moments = LogDensity(notation), Moments(notation)
    return {
        "Functions": [*basic, mode(notation, log_density), *measures.of_quantiles(notation.model)],
        "Cure fraction": [defects.cure_fraction(notation)],
        "Moments": [moments.defined(), *moments.incomplete],
        "Likelihood": [
            *likelihood(notation, log_density),
            defects.censored_likelihood(notation, log_density, basic[1]),
        ],
    }


def _of_continuous(notation: Notation) -> dict[str, list[Formula]]:
    basic = functions(notation)
    log_density, moments = LogDensity(notation), Moments(notation)
    return {
        "Functions": [*basic, mode(notation, log_density), *measures.of_quantiles(notation.model)],
        "Series for the density": mixtures(notation),
        "Moments": [*moments.general, *moments.whole, *measures.of_moments(moments), *moments.generating()],
        "Incomplete and weighted moments": [
            *moments.incomplete,
            *moments.weighted,
            *measures.of_incomplete_moments(moments),
        ],
        "Entropies": entropies(notation),
        "Order statistics and reliability": [*measures.of_order_statistics(moments), *reliability(notation)],
        "Likelihood": likelihood(notation, log_density),
    }


def _derived(notation: Notation) -> Derivation:
    model = notation.model
    kind = _of_counts if model.is_discrete else _of_defective if model.is_defective else _of_continuous
    sections = kind(notation)
    r, q, t = notation.r, notation.q, notation.t
    entropy = Message("{renyi} and Tsallis entropies of order {q}", renyi=RENYI, q=Symbol(q.name))
    existence: dict[str, Existence] = {
        Message("Moment of order {r}", r=Symbol(r.name)): moment_existence(model, r),
        Message("Moment generating function at {t}", t=Symbol(t.name)): mgf_existence(model, t),
    }
    if kind is _of_continuous:
        existence |= {entropy: entropy_existence(model, q), "Shannon entropy": shannon_existence(model)}
    stated = {name: tuple(map(Formula.with_whole_orders, found)) for name, found in sections.items()}
    return Derivation(model, stated, tails(model), existence)
