"""Formulas for a cdf or a density: which define a law, and which are claims about one that is known."""

from __future__ import annotations

import re
from dataclasses import replace

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.calculus import bound_variable, differentiate, summed_over_x
from lawsmith.derivations.laws.symbols import Expr, G, g, x
from lawsmith.derivations.manuscript.drafts import Draft, LawLabel, draft, law_label
from lawsmith.derivations.manuscript.hints import Told
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, KnownLaw
from lawsmith.derivations.manuscript.letters import as_label, symbol_name
from lawsmith.derivations.manuscript.quantities import label_key
from lawsmith.derivations.manuscript.properties import PROPERTIES, folded, named_in
from lawsmith.derivations.manuscript.records import Call
from lawsmith.derivations.manuscript.relations import Relation
from lawsmith.verification.manuscript import certainty, chains
from lawsmith.verification.manuscript.progress import Progress

#: A law's cdf and density stand within so many relations of each other.
_REACH = 12
_OF_PROPERTIES = re.compile(r"propert|propri|propied|reliab|surviv|hazard|function|func[ac]|sobreviv|confiab|fiabil")
_LINKED = re.compile(r"correspond|\bits\b|respectiv|associat|asociad|differentiat|derivat|deriva|integra|\bsua\b|\bsu\b")


def take(progress: Progress, relation: Relation, hint: Told) -> bool:
    """Whether the relation has a law's label, and was dealt with."""
    if relation in progress.settled:
        return True
    label, known = law_label(relation), progress.knowledge.abbreviations
    if label and label.tag and not hint.defines and any(each in known.explaining for each in known.of(relation)):
        # It is a part of an earlier formula, as a component is of a mixture.
        return False
    if label is None or any(each.topic not in ("cdf", "pdf", "survival", "hazard") for each in hint.quantities):
        return False
    if hint.quantities:
        label = replace(label, forms=(hint.quantities[0].name,)) if hint.quantities[0].name in ("cdf", "pdf", "sf", "hazard") else None  # type: ignore[arg-type]
    if label is None or (hint.law and not hint.defines):
        return False
    laws = progress.laws_for(relation, hint)
    if not hint.defines and laws != [ALGEBRA]:
        first = progress.reader.search(relation, relation.sides[0], relation.sides[-1], laws, hint)
        if first.matches and first.reading and first.reading.parser.calls and first.reading.law.place >= 0:
            if first.reading.match == "agree" or first.reading.printed.has(sp.Sum):
                parser = first.reading.parser
                _note_label(first.reading.law, label, parser.title, parser.calls[0].law is first.reading.law.found)
                return chains.take(progress, relation, hint, [first.reading.law, *laws])
    made = draft(relation, label, progress.knowledge, progress.ranges)
    if made is None or _is_of_order_statistic(made, laws):
        if made is None and relation.maths.display and not _is_about_current(progress, relation):
            progress.unsure_of_law = _unsure(relation)
        return False
    laws = [law for law in laws if law in progress.knowledge.laws or not law.values or progress.ranges.settings(relation)]
    same = [law for law in laws if law.params.keys() == made.names and law.found.is_family == made.law.is_family and law.place >= 0]
    same = [law for law in same if not (label.capital == law.baseline_letter == "G" and law.baseline and (label.capital, label.tag) not in law.labels)]
    companion = None if made.form == "hazard" else _companion(progress, made)
    agrees = companion is not None and _agree(progress, companion, made)
    if same and not hint.defines and not (made.valid and (agrees or _is_other_law(progress, made, same[0]))):
        if companion is None or not companion.valid or made.valid or _is_same(progress, companion, same[0]):
            return _contradicts(progress, made, same[0], laws, hint)
    if companion and companion.valid and (agrees and _kind(made.form) == "pdf" and companion.form in ("cdf", "sf") or not made.valid):
        _define_ahead(progress, made, companion, agrees, hint)
    elif made.valid and (made.form != "hazard" or not progress.knowledge.laws or hint.defines or _names_a_law(relation)):
        _define(progress, made, hint)
    else:
        return _no_distribution(progress, made, laws, hint)
    return True


def _is_about_current(progress: Progress, relation: Relation) -> bool:
    """Whether a formula that defines nothing is in general terms, is a series, or follows the current law."""
    law, spelt = progress.candidates.current, "".join(side.spelt for side in relation.sides[1:])
    letters = {symbol_name(key) for key in progress.knowledge.abbreviations.letters_of(relation)}
    general = bool(re.search(r"\\sum.*\\infty|(?<![a-z])[FfGgSh](_.)?\([a-z]", spelt)) and not relation.fault
    if law is None or not law.params or not law.params.keys() <= letters:
        return general
    titled = _OF_PROPERTIES.search(folded(" ".join(relation.around.headings[-2:])))
    return general or bool(titled) or progress.relations[law.place].around.section == relation.around.section


def _unsure(relation: Relation) -> str:
    return f"the law on line {relation.sides[0].at.line} was not understood, and this may be about that one"


def _names_a_law(relation: Relation) -> bool:
    return bool(re.search(r"defin", folded(relation.around.before)))


def _note_label(law: KnownLaw, label: LawLabel, form: str, is_own: bool = False) -> None:
    is_over_baseline = law.baseline is not None or law.found.is_family
    if form in ("cdf", "pdf", "sf") and (is_own or not (is_over_baseline and label.capital == law.baseline_letter and not label.tag)):
        law.labels.add((label.capital, label.tag))
        law.stated.add(form)
        law.arguments = law.arguments or label.arguments


def _is_of_order_statistic(made: Draft, laws: list[KnownLaw]) -> bool:
    around = made.relation.around
    said = [each for text in (around.before, *around.headings[-1:]) for each in named_in(text)]
    if "n" in made.names and any(law.params and law.params.keys() == made.names - {"n"} for law in laws):
        return True
    return "n" in made.names and any(each.topic == "order statistics" for each in said)


def _kind(form: str) -> str:
    return "pdf" if form == "pmf" else form


def _companion(progress: Progress, made: Draft) -> Draft | None:
    """The next formula for another function of what seems the same law."""
    index = made.relation.index
    for relation in progress.relations[index + 1 : index + 1 + 3 * _REACH]:
        label = law_label(relation)
        if relation.around.section > made.relation.around.section + 1 or relation.around.hints:
            break
        if label and (label.capital, label.tag) == (made.label.capital, made.label.tag) and "hazard" not in label.forms:
            other = draft(relation, label, progress.knowledge, progress.ranges)
            if other and other.law.is_family == made.law.is_family:
                return other if other.names == made.names and _kind(other.form) != _kind(made.form) else None
    return None


def _density(made: Draft) -> Expr:
    if _kind(made.form) == "pdf":
        return made.printed
    if made.law.form == "pmf":
        return made.law.formula
    slope = g * differentiate(made.printed, G) if made.law.is_family else differentiate(made.printed, x)
    return slope if made.form == "cdf" else -slope


def _in_symbols_of(expr: Expr, params: tuple[Expr, ...]) -> Expr:
    named = {symbol.name: symbol for symbol in params}
    return expr.xreplace({s: named[s.name] for s in expr.free_symbols - {x, G, g} if s.name in named})


def _agree(progress: Progress, first: Draft, second: Draft) -> bool:
    if not (first.valid and second.valid):
        return False
    by_cdf = first if _kind(first.form) != "pdf" else second
    sides = (_in_symbols_of(_density(each), by_cdf.law.params) for each in (first, second))
    return progress.screening.sides(*sides, by_cdf.law.subject, sp.true) == "agree"  # type: ignore[call-arg]


def _is_same(progress: Progress, made: Draft, law: KnownLaw) -> bool:
    density = _in_symbols_of(_density(made), law.found.params)
    return progress.screening.sides(law.found.subject.pdf, density, law.found.subject, sp.true) == "agree"


def _is_other_law(progress: Progress, made: Draft, law: KnownLaw) -> bool:
    """Whether a distribution with the letters of a known law is a new one, and no slip in that law."""
    relation, there = made.relation, progress.relations[law.place]
    # The cdf of a discrete law is often a continuous one too.
    is_counted = law.found.form == "pmf" and made.form in ("cdf", "sf") and law is progress.candidates.current
    if made.form == "hazard" or is_counted or law not in progress.knowledge.laws:
        return False
    if made.label.tag and made.label.tag.casefold() not in law.tags or made.label.capital not in {c for c, _ in law.labels} | {"F"}:
        return True
    if made.form == "sf":
        titled = relation.around.section == there.around.section or _OF_PROPERTIES.search(folded(" ".join(relation.around.headings[-2:])))
        return law is not progress.candidates.current or "sf" in law.stated or not titled
    words = folded(f"{relation.around.lead}")
    near = relation.index - there.index <= _REACH and relation.around.section == there.around.section
    return _kind(made.form) in law.stated or not (near and (_LINKED.search(words) or len(words.split()) < 25))


def _contradicts(progress: Progress, made: Draft, law: KnownLaw, laws: list[KnownLaw], hint: Told) -> bool:
    """The formula is a claim about `law`. If it is a distribution itself, later formulas may follow it."""
    before = len(progress.claims)
    is_first = _kind(made.form) not in law.stated
    chains.take(progress, made.relation, hint, [law, *laws])
    if any(not placed.claim.doubt for placed in progress.claims[before:]):
        _note_label(law, made.label, _kind(made.form))
        if made.valid and is_first and _kind(made.form) in ("pdf", "cdf"):
            rival = _known(progress, made, f"{law.found.name}_by_{_kind(made.form)}")
            rival.rival = f"it follows the {made.form} on line {made.law.at.line}, and not the definition on line {law.found.at.line}"
            progress.candidates.speak_of(rival)
            progress.candidates.speak_of(law)
    return True


def _known(progress: Progress, made: Draft, name: str = "", at: Relation | None = None) -> KnownLaw:
    relation = at or made.relation
    found = progress.candidates.named(made.law, relation, "" if name else made.label.tag, name)
    law = KnownLaw(found, relation.index, made.label.variable, baseline_letter=made.baseline_letter or "G")
    law.excluded = made.excluded
    _note_label(law, made.label, _kind(made.form))
    law.labels.add((made.label.capital, made.label.tag))
    if (label := as_label(made.relation.sides[0].tokens)) and made.label.capital != "G":
        progress.knowledge.labels[label_key(label.name, "x")] = next(p for p in PROPERTIES if p.name == _kind(made.label.forms[0] if len(made.label.forms) == 1 else made.form))
    return law


def _speak_of(progress: Progress, law: KnownLaw, relation: Relation) -> None:
    progress.candidates.speak_of(law)
    progress.unsure_of_law = ""
    progress.knowledge.abbreviations.retired.update(progress.knowledge.abbreviations.of(relation))
    progress.define(relation, f"it defines {law.found.name}")


def _define(progress: Progress, made: Draft, hint: Told) -> None:
    law = _known(progress, made, hint.law)
    _speak_of(progress, law, made.relation)
    said = [each for text in (made.relation.around.before, made.relation.around.row) for each in named_in(text)]
    if made.label.capital != "F" and not said and not hint.defines:
        progress.unsure_of_law = f"the formula on line {made.law.at.line} was taken to define a law"
    if len(made.relation.sides) > 2:
        chains.take(progress, made.relation, hint, [law], defining=True)


def _define_ahead(progress: Progress, made: Draft, companion: Draft, agrees: bool, hint: Told) -> None:
    """A later formula defines the law: a cdf, which is quicker than a density; or a density, if this is no law."""
    law = _known(progress, companion, hint.law, made.relation)
    _note_label(law, made.label, _kind(made.form))
    progress.candidates.speak_of(law)
    progress.unsure_of_law = ""
    if agrees:
        _speak_of(progress, law, made.relation)
        call, printed = Call(law.found, "pdf"), _in_symbols_of(made.printed, law.found.params)
        side = companion.relation.sides[1]
        title = f"{companion.form}, against the density on line {made.law.at.line}"
        claim = Claim(progress.new_id(side), law.found.subject, call.value, printed, law.excluded, topic="cdf", title=title)
        progress.add(claim, companion.relation, side, law, [call], {x: made.label.variable})
        progress.knowledge.abbreviations.retired.update(progress.knowledge.abbreviations.of(companion.relation))
    else:
        _speak_of(progress, law, companion.relation)
    chains.take(progress, made.relation, hint, [law], defining=agrees)
    chains.take(progress, companion.relation, Told(), [law], defining=True)
    progress.settled.add(companion.relation)


def _no_distribution(progress: Progress, made: Draft, laws: list[KnownLaw], hint: Told) -> bool:
    """A density that is like no known law and whose mass is not 1."""
    relation = made.relation
    if any(law.params.keys() >= made.names or len(law.params.keys() ^ made.names) < 2 and len(made.names) > 1 for law in laws if law.place >= 0):
        if relation.maths.display and not _is_about_current(progress, relation):
            progress.unsure_of_law = _unsure(relation)
        return False
    said = {each.name for each in named_in(relation.around.before)}
    if relation.maths.display and not _is_about_current(progress, relation):
        progress.unsure_of_law = _unsure(relation)
    if not (relation.maths.display and {"pdf", "cdf"} & said):
        return False
    if _kind(made.form) != "pdf" or made.law.support is None or made.printed.has(sp.Sum, sp.Integral):
        progress.skip(relation, "it seems to define a law, but is no distribution for the ranges that were found")
        return True
    t, (low, high) = bound_variable(made.printed), made.law.support
    mass = summed_over_x(made.printed, low, high) if made.form == "pmf" else sp.Integral(made.printed.xreplace({x: t}), (t, low, high))
    unstated = [*made.law.assumed, *(f"the text speaks of another setting ({s!r})" for s in [certainty.other_setting(relation)] if s)]
    try:
        claim = Claim(progress.new_id(relation.sides[1]), ALGEBRA.found.subject, sp.S.One, mass, made.excluded, topic="pdf", title="total mass", doubt="; ".join(unstated))
    except InputError:
        return False
    progress.add(claim, relation, relation.sides[1], ALGEBRA)
    return True
