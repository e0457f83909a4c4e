"""Formulas for a cdf or a density: which define a law, and which are claims about one that is known."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.calculus import bound_variable, summed_over_x
from lawsmith.derivations.laws.symbols import x
from lawsmith.derivations.manuscript.drafts import Draft, draft
from lawsmith.derivations.manuscript.hints import Told
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, KnownLaw
from lawsmith.derivations.manuscript.law_labels import LawLabel, law_label
from lawsmith.derivations.manuscript.letters import symbol_name
from lawsmith.derivations.manuscript.properties import named_around, named_in
from lawsmith.derivations.manuscript.records import Form
from lawsmith.derivations.manuscript.relations import Relation
from lawsmith.derivations.manuscript.words import folded
from lawsmith.verification.manuscript import certainty, chains, new_laws
from lawsmith.verification.manuscript.progress import Progress
from lawsmith.verification.manuscript.readings import PrintedLink

#: A law's cdf and density stand within so many relations of each other.
_REACH = 12
_FORMS: tuple[Form, ...] = ("cdf", "pdf", "sf", "hazard")
_OF_PROPERTIES = re.compile(
    r"propert|propri|propied|reliab|surviv|hazard|function|func[ac]|sobreviv|confiab|fiabil"
)
_LINKED = re.compile(r"correspond|\bits\b|respectiv|as+ocia[td]|differentiat|deriva|integra|\bsua?\b")
_IN_GENERAL_TERMS = re.compile(r"\\sum.*\\infty|(?<![a-z])[FfGgSh](_.)?\([a-z]")


def take(progress: Progress, relation: Relation, hint: Told) -> bool:
    """Whether the relation has a law's label, and was dealt with."""
    if relation in progress.settled:
        return True
    if (label := _label(progress, relation, hint)) is None:
        return _starts_later(progress, relation, hint)
    laws = progress.laws_for(relation, hint)
    if not hint.defines and laws != [ALGEBRA] and _is_known(progress, relation, label, laws, hint):
        return True
    made = draft(relation, label, progress.knowledge, progress.ranges)
    if made is None:
        _note_unknown_law(progress, relation)
        return False
    if _is_of_order_statistic(made, laws):
        return False
    has_settings = bool(progress.ranges.settings(relation))
    laws = [law for law in laws if has_settings or not law.values or law in progress.knowledge.laws]
    return _take_draft(progress, made, [law for law in laws if law.place >= 0], hint)


def _starts_later(progress: Progress, relation: Relation, hint: Told) -> bool:
    """In `lim f(x; a, b) = g(x; a) = ...` the second side is the label of a new law."""
    rest = replace(relation, sides=relation.sides[1:])
    label = law_label(rest) if len(rest.sides) > 1 else None
    if not (label and label.tag and re.search(r"^\\lim|^[^|]*=", relation.sides[0].spelt)):
        return False
    if (made := draft(rest, label, progress.knowledge, progress.ranges)) is None or not made.valid:
        _note_unknown_law(progress, relation)
        return False
    # The first link is a claim about the law before.
    chains.take(progress, replace(relation, sides=[relation.sides[0], relation.sides[-1]]), hint)
    new_laws.define(progress, made, hint)
    return True


def _label(progress: Progress, relation: Relation, hint: Told) -> LawLabel | None:
    label, known = law_label(relation), progress.knowledge.abbreviations
    if label is None or (hint.law and not hint.defines) or not relation.sides[-1].tokens:
        return None
    is_aside = label.tag or not relation.maths.display
    if is_aside and not hint.defines and any(each in known.explaining for each in known.of(relation)):
        # It is a part of an earlier formula, as a component is of a mixture.
        return None
    forms = tuple(form for form in _FORMS if any(each.name == form for each in hint.quantities))
    return replace(label, forms=forms) if forms else None if hint.quantities else label


def _is_known(
    progress: Progress, relation: Relation, label: LawLabel, laws: Sequence[KnownLaw], hint: Told
) -> bool:
    """Whether it holds for a law that we have. If so, it is taken as a claim about that."""
    found = progress.reader.search(PrintedLink(relation, relation.sides[0], relation.sides[-1], hint), laws)
    reading = found.reading
    if not (reading and found.matches and reading.parser.calls and reading.law.place >= 0):
        return False
    if reading.match != "agree" and not reading.printed.has(sp.Sum):
        return False
    parser = reading.parser
    new_laws.note_label(
        reading.law, relation, label, parser.title, is_own=parser.calls[0].law is reading.law.found
    )
    chains.take(progress, relation, hint, [reading.law, *laws])
    return True


def _take_draft(progress: Progress, made: Draft, laws: Sequence[KnownLaw], hint: Told) -> bool:
    same = None if hint.defines else next((law for law in laws if _has_letters_of(made, law)), None)
    later = None if made.form == "hazard" else _companion(progress, made)
    later = later if later and later.valid else None
    agrees = later is not None and made.valid and _agree(progress, made, later)
    if same and made.valid:
        is_claim = not (agrees or _is_other_law(progress, made, same))
    else:
        is_claim = bool(
            same and (later is None or new_laws.agree(progress, later, same.found.subject.pdf, same.found))
        )
    is_first = hint.defines or not progress.knowledge.laws or "defin" in folded(made.relation.around.before)
    if same and is_claim:
        _contradicts(progress, made, same, laws, hint)
    elif later and (not made.valid or (agrees and made.function == "pdf")):
        new_laws.define_ahead(progress, made, later, agrees, hint)
    elif made.valid and (made.form != "hazard" or is_first):
        new_laws.define(progress, made, hint)
    else:
        _note_unknown_law(progress, made.relation)
        return not any(_is_like(made, law) for law in laws) and _no_distribution(progress, made)
    return True


def _has_letters_of(made: Draft, law: KnownLaw) -> bool:
    label = made.label
    is_baseline = (
        law.baseline and label.capital == law.baseline_letter == "G" and ("G", label.tag) not in law.labels
    )
    return law.params.keys() == made.names and law.found.is_family == made.law.is_family and not is_baseline


def _is_like(made: Draft, law: KnownLaw) -> bool:
    return law.params.keys() >= made.names or (
        len(law.params.keys() ^ made.names) < 2 and len(made.names) > 1
    )


def _note_unknown_law(progress: Progress, relation: Relation) -> None:
    """A display that defines nothing may still start a new law, unless it follows the current one."""
    law, spelt = progress.candidates.current, "".join(side.spelt for side in relation.sides[1:])
    if not relation.maths.display or (_IN_GENERAL_TERMS.search(spelt) and not relation.fault):
        return
    letters = {*map(symbol_name, progress.knowledge.abbreviations.letters_of(relation))}
    if not (law and law.params and law.params.keys() <= letters and _goes_on_with(progress, law, relation)):
        line = relation.sides[0].at.line
        progress.unsure_of_law = f"the law on line {line} was not understood, and this may be about that one"


def _goes_on_with(progress: Progress, law: KnownLaw, relation: Relation) -> bool:
    titles = folded(" ".join(relation.around.headings[-2:]))
    return progress.is_in_section(law, relation) or bool(_OF_PROPERTIES.search(titles))


def _is_of_order_statistic(made: Draft, laws: Sequence[KnownLaw]) -> bool:
    said = named_around(made.relation.around)
    adds_size = any(law.params and law.params.keys() == made.names - {"n"} for law in laws)
    return "n" in made.names and (adds_size or any(each.takes == "rank x" for each in said))


def _companion(progress: Progress, made: Draft) -> Draft | None:
    """The next formula for another function of what seems the same law."""
    index, own = made.relation.index, (made.label.capital, made.label.tag)
    for relation in progress.relations[index + 1 : index + 1 + 3 * _REACH]:
        if relation.around.section > made.relation.around.section + 1 or relation.around.hints:
            break
        label = law_label(relation)
        if label and (label.capital, label.tag) == own and "hazard" not in label.forms:
            other = draft(relation, label, progress.knowledge, progress.ranges)
            if other and other.law.is_family == made.law.is_family:
                return other if other.names == made.names and other.function != made.function else None
    return None


def _agree(progress: Progress, first: Draft, second: Draft) -> bool:
    law = (second if first.function == "pdf" else first).law
    return new_laws.agree(progress, second, new_laws.density(first, law), law)


def _is_other_law(progress: Progress, made: Draft, law: KnownLaw) -> bool:
    """Whether a distribution with the letters of a known law is a new one, and no slip in that law."""
    relation, label, current = made.relation, made.label, progress.candidates.current
    is_current = current is not None and law in (current, current.parent)
    # The cdf of a discrete law is often a continuous one too.
    is_counted = law.found.form == "pmf" and made.form in ("cdf", "sf") and is_current
    if made.form == "hazard" or is_counted or law not in progress.knowledge.laws:
        return False
    if label.tag.casefold() not in {"", *law.tags} or label.capital not in {"F", *(c for c, _ in law.labels)}:
        return True
    if made.function in law.stated:
        return True
    if made.form == "sf":
        return not (is_current and _goes_on_with(progress, law, relation))
    words = folded(relation.around.lead)
    is_near = relation.index - law.place <= _REACH and progress.is_in_section(law, relation)
    return not (is_near and (_LINKED.search(words) or len(words.split()) < 25))


def _contradicts(
    progress: Progress, made: Draft, law: KnownLaw, laws: Sequence[KnownLaw], hint: Told
) -> None:
    before, is_first = len(progress.claims), made.function not in law.stated
    chains.take(progress, made.relation, hint, [law, *laws])
    if any(not placed.claim.doubt for placed in progress.claims[before:]):
        new_laws.note_label(law, made.relation, made.label, made.function)
        if made.valid and is_first and made.function in ("pdf", "cdf"):
            new_laws.define_rival(progress, made, law)


def _no_distribution(progress: Progress, made: Draft) -> bool:
    """A formula that is like no known law, is called a cdf or a density, and is none."""
    relation, printed, side = made.relation, made.printed, made.relation.sides[1]
    if not (
        relation.maths.display and {"pdf", "cdf"} & {each.name for each in named_in(relation.around.before)}
    ):
        return False
    if made.function != "pdf" or made.law.support is None or printed.has(sp.Sum, sp.Integral):
        progress.skip(
            relation, "it seems to define a law, but is no distribution for the ranges that were found"
        )
        return True
    t, ends = bound_variable(printed), made.law.support
    mass = (
        summed_over_x(printed, *ends)
        if made.form == "pmf"
        else sp.Integral(printed.xreplace({x: t}), (t, *ends))
    )
    sides = ALGEBRA.found.subject, sp.S.One, mass, made.excluded
    doubt = "; ".join([*made.law.assumed, *certainty.other_setting(relation)])
    try:
        claim = Claim(progress.new_id(side), *sides, topic="pdf", title="total mass", doubt=doubt)
    except InputError:
        return False
    progress.add(claim, relation, side, ALGEBRA)
    return True
