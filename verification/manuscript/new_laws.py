"""Entering a law that the text defines, with the labels that it has there."""

from __future__ import annotations

import sympy as sp

from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.symbols import Expr, G, g, x
from lawsmith.derivations.manuscript.drafts import Draft
from lawsmith.derivations.manuscript.hints import Told
from lawsmith.derivations.manuscript.known_laws import KnownLaw
from lawsmith.derivations.manuscript.law_labels import LawLabel
from lawsmith.derivations.manuscript.letters import as_label, symbol_name
from lawsmith.derivations.manuscript.properties import PROPERTIES, named_in
from lawsmith.derivations.manuscript.quantities import label_key
from lawsmith.derivations.manuscript.records import Call, FoundLaw
from lawsmith.derivations.manuscript.relations import Relation
from lawsmith.verification.manuscript import chains
from lawsmith.verification.manuscript.progress import Progress


def density(made: Draft, law: FoundLaw) -> Expr:
    """The density that a formula implies, in the symbols of `law`."""
    if made.function == "pdf":
        found = made.printed
    elif made.law.form == "pmf":
        found = made.law.formula
    else:
        slope = g * differentiate(made.printed, G) if made.law.is_family else differentiate(made.printed, x)
        found = slope if made.form == "cdf" else -slope
    named = {symbol.name: symbol for symbol in law.params}
    return found.xreplace({s: named[s.name] for s in found.free_symbols - {x, G, g} if s.name in named})


def note_label(
    law: KnownLaw, relation: Relation, label: LawLabel, function: str, is_own: bool = False
) -> None:
    """Unless it `is_own`, the baseline's letter stays the baseline's."""
    is_over_baseline = law.baseline is not None or law.found.is_family
    is_baseline = is_over_baseline and label.capital == law.baseline_letter and not label.tag
    if function in ("cdf", "pdf", "sf") and (is_own or not is_baseline):
        law.labels.add((label.capital, label.tag))
        law.stated.add(function)
        law.numbers |= {relation.maths.number(relation.sides[0].offset)} - {""}
        law.arguments = law.arguments or tuple(map(symbol_name, label.arguments))


def _is_baseline(progress: Progress, made: Draft) -> bool:
    letters = {law.baseline_letter for law in progress.knowledge.laws if law.found.is_family}
    return made.label.capital in letters - {"F"} and not made.law.is_family


def _known(progress: Progress, made: Draft, name: str, relation: Relation) -> KnownLaw:
    found = progress.candidates.named(
        made.law, relation, "" if name else made.label.tag, name, _is_baseline(progress, made)
    )
    law = KnownLaw(found, relation.index, made.label.variable, baseline_letter=made.baseline_letter or "G")
    law.excluded = made.excluded
    note_label(law, made.relation, made.label, made.function)
    law.labels.add((made.label.capital, made.label.tag))
    if (label := as_label(made.relation.sides[0].tokens)) and made.label.capital != "G":
        # A cdf that is printed as an integral defines the law by its density.
        function = "cdf" if made.label.forms == ("cdf",) else made.function
        progress.knowledge.labels[label_key(label.name, "x")] = next(
            p for p in PROPERTIES if p.name == function
        )
    return law


def _defined_at(progress: Progress, law: KnownLaw, relation: Relation) -> None:
    progress.candidates.speak_of(law)
    progress.unsure_of_law = ""
    progress.knowledge.abbreviations.retire(relation)
    progress.define(relation, f"it defines {law.found.name}")


def define(progress: Progress, made: Draft, hint: Told) -> None:
    relation = made.relation
    law = _known(progress, made, hint.law, relation)
    _defined_at(progress, law, relation)
    is_worded = named_in(relation.around.before) or named_in(relation.around.row)
    if made.label.capital != "F" and not (is_worded or hint.defines):
        progress.unsure_of_law = f"the formula on line {made.law.at.line} was taken to define a law"
    if len(relation.sides) > 2:
        chains.take(progress, relation, hint, [law], defining=True)


def define_ahead(progress: Progress, made: Draft, later: Draft, agrees: bool, hint: Told) -> None:
    """A later formula defines the law: a cdf, which is quicker than a density; or any, if `made` fails."""
    law = _known(progress, later, hint.law, made.relation)
    note_label(law, made.relation, made.label, made.function)
    _defined_at(progress, law, made.relation if agrees else later.relation)
    if agrees:
        call, side = Call(law.found, "pdf"), later.relation.sides[1]
        sides = law.found.subject, call.value, density(made, law.found), law.excluded
        title = f"{later.form}, against the density on line {made.law.at.line}"
        claim = Claim(progress.new_id(side), *sides, topic="cdf", title=title)
        progress.add(claim, later.relation, side, law, [call], {x: made.label.variable})
        progress.knowledge.abbreviations.retire(later.relation)
    chains.take(progress, made.relation, hint, [law], defining=agrees)
    chains.take(progress, later.relation, Told(), [law], defining=True)
    progress.settled.add(later.relation)


def define_rival(progress: Progress, made: Draft, law: KnownLaw) -> None:
    """A cdf or density that contradicts its law is a distribution itself, so later formulas may follow it."""
    rival = _known(progress, made, f"{law.found.name}_by_{made.function}", made.relation)
    here, there = made.law.at.line, law.found.at.line
    rival.rival = f"it follows the {made.form} on line {here}, and not the definition on line {there}"
    progress.candidates.speak_of(rival)
    progress.candidates.speak_of(law)


def agree(progress: Progress, made: Draft, other: Expr, law: FoundLaw) -> bool:
    """Whether a formula implies the density `other` of `law`."""
    return progress.screening.sides(other, density(made, law), law.subject, sp.true) == "agree"
