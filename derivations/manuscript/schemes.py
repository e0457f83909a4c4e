"""The scheme that a likelihood or its derivative is read under, from its own letters and from the words."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from lawsmith.derivations.latex_reader import constants
from lawsmith.derivations.latex_reader.life_tests import USUAL_COUNTS, value_of_letter
from lawsmith.derivations.latex_reader.names import Identifier, as_name, names_in
from lawsmith.derivations.latex_reader.schemes import SchemeLetters, letters_of, with_end_named
from lawsmith.derivations.latex_reader.tokens import ARRAY, CASES, ROW, Tokens, split, texts_in, unbraced
from lawsmith.derivations.laws.schemes import HYBRID, TRUNCATED, TRUNCATED_EACH, TYPE1, TYPE2, Scheme
from lawsmith.derivations.manuscript import abbreviated
from lawsmith.derivations.manuscript.known_laws import Knowledge, KnownLaw, SchemeReading
from lawsmith.derivations.manuscript.letter_parser import LetterParser
from lawsmith.derivations.manuscript.letters import as_label, symbol_name
from lawsmith.derivations.manuscript.notation import Abbreviation, entries
from lawsmith.derivations.manuscript.relations import Operand, Relation
from lawsmith.derivations.manuscript.scheme_words import SchemesSaid
from lawsmith.derivations.manuscript.words import folded

_DERIVATIVE = re.compile(r"-?\\frac ?(\\partial|d) ?(\^2)?(.*(\\ell|\\log ?\(?L|\\mathcal ?L)|[lL])")
_COMPLETE = re.compile(r"\bcomplet[eao]s?\b|uncensored|no censoring|without censoring")
#: The most definitions whose letters are looked at.
_MOST_DEFINITIONS = 40
_BY_HINT = "a hint such as 'type II censoring' would settle that"


def adopt(parser: LetterParser, told: Scheme | None, is_estimating: bool) -> None:
    """Give the parser its scheme, if the relation is about a likelihood under one; or else any doubt."""
    relation = parser.relation
    is_likelihood = _is_likelihood(parser)
    if not (is_likelihood or is_estimating or _is_derivative(parser)):
        return
    said = parser.knowledge.scheme_words.around(relation.maths, relation.around.headings)
    earlier = None if is_likelihood else parser.knowledge.latest_scheme
    counts = USUAL_COUNTS if told else sorted(earlier.letters.counts) if earlier else ()
    letters, revived = _letters(parser, counts, [told, *said.schemes, earlier.scheme if earlier else None])
    if told:
        found: SchemeReading | None = SchemeReading(_variant(told, letters), letters, relation.around.section)
    else:
        found = (earlier and _continued(parser, earlier, letters, said)) or _first(parser, letters, said)
    if found is None:
        if said.namings and (
            spare := sorted(parser.spelt.intersection(USUAL_COUNTS) - parser.letters.keys())
        ):
            parser.doubts.append(f"{spare[0]} may be the number of failures")
        return
    parser.scheme_doubt = (found.doubt or letters.clash) * said.is_near
    parser.doubts += filter(None, [found.doubt, letters.clash])
    if found.scheme is None or letters.clash:
        return
    parser.under, scope = found, parser.scope
    scope.scheme, scope.scheme_letters = found.scheme, letters
    for key in (*letters.counts, *letters.times, letters.size):
        parser.declare(key, value_of_letter(scope, key))
    parser.notes.append(f"it was read under {found.scheme.title}")
    if foreign := {stem.lower() for stem in letters.observed} - {"x", "t", parser.law.variable}:
        parser.doubts.append(f"{min(foreign)} was taken for the lifetime")
    parser.doubts += [
        f"{key} was taken for a time, and not as an earlier section defines it" for key in revived
    ]
    if is_likelihood and _may_fix_some(parser, said):
        parser.doubts.append("it may leave out the terms in a parameter that is known")
    if letters.counts == {"n"}:
        parser.doubts.append("n was taken for the number of failures")


def bare(parser: LetterParser, side: Operand) -> tuple[Tokens, bool]:
    """A side with no constant if it is a likelihood's; and whether it is meant only up to one."""
    if not _is_likelihood(parser) or side is parser.relation.sides[0]:
        return side.tokens, False
    tokens, is_worded = constants.without_word(side.tokens)
    if parser.under is None:
        return tokens if is_worded else side.tokens, False
    signs = [
        side.sign,
        *(each.sign for each in takewhile(lambda each: each is not side, parser.relation.sides)),
    ]
    kept = constants.without_constant(tokens, lambda name: _varies(parser, name))
    return kept, is_worded or constants.PROPORTIONAL in signs


def by_cases(relation: Relation, knowledge: Knowledge) -> list[Relation]:
    """A hybrid test's likelihood, or its derivative, once for each way in which the test may end."""
    first, last = relation.sides[0], relation.sides[-1]
    is_named = constants.is_likelihood(first.tokens) or _DERIVATIVE.match(first.spelt)
    if not (is_named and len(relation.sides) == 2 and last.tokens and len(last.formulas) == 1):
        return [relation]
    *factor, group = last.tokens
    inner = unbraced(group.items or ())
    group = inner[0] if group.text in (CASES, r"\{") and len(inner) == 1 else group
    rows = [split(row, "&")[0] for row in split(group.items or (), ROW) if row]
    said = knowledge.scheme_words.around(relation.maths, relation.around.headings)
    if group.text not in (CASES, ARRAY) or len(rows) != 2 or HYBRID not in said.schemes or not all(rows):
        return [relation]

    def case(row: Tokens) -> Relation:
        value = tuple(row[:-1] if row[-1].text in (",", ";", ".") else row)
        tokens = (*factor, replace(group, text="(", items=value)) if factor else value
        return replace(relation, sides=[first, replace(last, tokens=tokens, offset=row[0].start)])

    return list(map(case, rows))


def _is_likelihood(parser: LetterParser) -> bool:
    is_told = any(each.takes == "sample" for each in parser.told)
    return is_told or (
        constants.is_likelihood(parser.relation.sides[0].tokens) and not is_entry(parser.relation, parser.law)
    )


def _is_derivative(parser: LetterParser) -> bool:
    return bool(_DERIVATIVE.match(parser.relation.sides[0].spelt)) or is_entry(parser.relation, parser.law)


def is_entry(relation: Relation, law: KnownLaw) -> bool:
    """As the score `U_a`, or `J_{ab}`."""
    if (label := as_label(relation.sides[0].tokens)) is None:
        return False
    parts = entries(label.name.sub) if label.name.sub else (label.arguments or ()) * (label.name.stem == "U")
    names = list(map(as_name, parts))
    is_usual = label.name.stem in (*"USLlJIHK", r"\ell")
    return is_usual and bool(names) and all(n and symbol_name(n.key) in law.params for n in names)


def _may_fix_some(parser: LetterParser, said: SchemesSaid) -> bool:
    params = parser.law.params.keys()
    tokens = parser.relation.sides[0].tokens[-1].items or ()
    listed = {symbol_name(name.key) for name in names_in(split(tokens, "|")[0])} & params
    return len(params) > 1 and (said.has_known or (bool(listed) and listed < params))


def _is_parameter(parser: LetterParser, name: Identifier) -> bool:
    return parser.of_law(name.key) is not None or parser.estimated(name) is not None


def _definition(parser: LetterParser, name: Identifier, anywhere: bool = False) -> Abbreviation | None:
    """The definition in force, unless it only gives a count its value, or shortens x_{i:m:n} to x_i."""
    known = parser.knowledge.abbreviations
    for each in abbreviated.definitions(parser, name):
        body = each.bodies[0]
        is_alias = (other := as_name(body)) is not None and other.stem.lower() == name.stem.lower()
        has_parameter = any(parser.of_law(key) is not None for key in known.letters(body, each.relation))
        is_count = not has_parameter and constants.only_counts(
            body, lambda inner: _is_parameter(parser, inner)
        )
        if (anywhere or known.is_in_force(each, parser.at)) and not (each.is_number or is_alias or is_count):
            return each
    return None


def _varies(parser: LetterParser, name: Identifier) -> bool:
    return _is_parameter(parser, name) or _definition(parser, name, anywhere=True) is not None


def _letters(
    parser: LetterParser, counts: Sequence[str], likely: Sequence[Scheme | None]
) -> tuple[SchemeLetters, list[str]]:
    """The letters; and those that were taken for a time, although an earlier section defines them."""
    ends: set[str] = set()
    revived: set[str] = set()
    is_hybrid, has_time = HYBRID in likely, not {TYPE1, HYBRID, TRUNCATED}.isdisjoint(likely)

    def definition(name: Identifier) -> Abbreviation | None:
        """The end of a hybrid test is defined in many ways, and by cases."""
        if _is_parameter(parser, name) or name.stem in "FfSh" * (not name.sub):
            return None
        if (found := _definition(parser, name)) is None:
            return None
        texts = texts_in(found.bodies[0])
        is_choice = bool(texts & {r"\min", CASES}) or (is_hybrid and as_name(found.bodies[0]) is not None)
        has_parameter = any(_is_parameter(parser, inner) for inner in names_in(found.bodies[0]))
        if is_choice and not (has_parameter or r"\sum" in texts or found.label.arguments):
            ends.update([name.key] * (r"\min" in texts))
            return None
        is_past = found.relation.around.section != parser.relation.around.section
        if has_time and is_past and name.stem in ("T", r"\tau") and not found.label.arguments:
            revived.add(name.key)
            return None
        return found

    formulas = list(_right_sides(parser))
    seen: set[Abbreviation] = set()
    for formula in formulas:
        for each in filter(None, map(definition, names_in(formula))):
            if each not in seen and len(seen) < _MOST_DEFINITIONS:
                seen.add(each)
                formulas.append(each.bodies[0])
    found = letters_of(
        formulas, lambda name: _is_parameter(parser, name), lambda name: definition(name) is not None, counts
    )
    return replace(found, has_end=found.has_end or bool(ends & found.times)), sorted(revived)


def _right_sides(parser: LetterParser) -> Iterator[Tokens]:
    first, *others = parser.relation.sides
    if not (as_label(first.tokens) or _is_likelihood(parser) or _is_derivative(parser)):
        yield first.tokens
    for side in (side for side in others if not constants.is_likelihood(side.tokens)):
        tokens = with_end_named(side.tokens)
        if _is_likelihood(parser):
            tokens = constants.without_word(tokens)[0]
            tokens = constants.without_constant(tokens, lambda name: _varies(parser, name))
        yield tokens


def _variant(named: Scheme, letters: SchemeLetters) -> Scheme:
    """A hybrid test that ends at a failure is one of type II; and each unit may have its own truncation."""
    if named is HYBRID and letters.shown == [TYPE2]:
        return TYPE2
    return TRUNCATED_EACH if named is TRUNCATED and letters.limits else named


def _first(parser: LetterParser, letters: SchemeLetters, said: SchemesSaid) -> SchemeReading | None:
    """The scheme of a formula that stands by itself."""
    section = parser.relation.around.section
    is_censored = letters.removals or letters.has_survivors or (letters.has_event and letters.shown)
    is_truncated = TRUNCATED in said.schemes and {TRUNCATED, TRUNCATED_EACH} & {*letters.shown}
    if not ((is_censored and (said.namings or letters.shown)) or is_truncated):
        return None
    if said.is_near and said.namings[-1].scheme is None:
        doubt = f"the text speaks of a scheme that is not modelled ({said.namings[-1].words!r})"
        return SchemeReading(None, letters, section, doubt)
    named = [_variant(each, letters) for each in said.schemes]
    fitting = [each for each in named if each in letters.shown] or [*filter(letters.suit, named)]
    if fitting:
        is_open = len({each.is_censoring for each in named}) > 1 or (len(fitting) > 1 and not letters.shown)
        doubt = _rival(said) or f"the text names several schemes; {_BY_HINT}" * is_open
        return SchemeReading(fitting[0], letters, section, doubt)
    if said.is_near or not letters.shown:
        doubt = f"its letters are not those of a scheme that the text names; {_BY_HINT}"
        return SchemeReading(None, letters, section, doubt)
    return SchemeReading(letters.shown[0], letters, section, f"no words name the scheme; {_BY_HINT}")


def _continued(
    parser: LetterParser, earlier: SchemeReading, letters: SchemeLetters, said: SchemesSaid
) -> SchemeReading | None:
    """The scheme of the latest likelihood, for a derivative that has no other letters than that."""
    around, own = parser.relation.around, earlier.letters
    is_within = letters.counts <= own.counts and letters.times <= own.times and letters.limits <= own.limits
    if not (earlier.scheme and is_within and letters.suit(earlier.scheme)):
        return None
    is_aside = bool(_COMPLETE.search(folded(f"{' '.join(around.headings[-1:])} {around.lead}")))
    is_whole = bool(letters.observed) and earlier.scheme.is_censoring
    if letters.is_plain and (is_aside or is_whole or around.section != earlier.section):
        return None
    doubt = earlier.doubt
    if around.section != earlier.section and said.is_near:
        named = {*said.schemes, *(_variant(each, own) for each in said.schemes)}
        if earlier.scheme not in named or said.namings[-1].scheme is None:
            return None
        doubt = doubt or _rival(said)
    if letters.is_plain or is_aside:
        doubt = doubt or "it may be about a complete sample"
    return replace(earlier, letters=letters, doubt=doubt)


def _rival(said: SchemesSaid) -> str:
    return f"the text also speaks of {said.rival!r}; {_BY_HINT}" * bool(said.rival)
