"""A name that the text defines: which definitions it may refer to, and its value by one of them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

import sympy as sp

from lawsmith.derivations.latex_reader import bounded, functions
from lawsmith.derivations.latex_reader.names import Identifier, as_name
from lawsmith.derivations.latex_reader.tokens import Tokens, refusal, spelling, unbraced, walk
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.manuscript import sequences
from lawsmith.derivations.manuscript.letter_parser import LetterParser, Mention
from lawsmith.derivations.manuscript.letters import OBSERVED, renamed
from lawsmith.derivations.manuscript.notation import Abbreviation, entries, is_superscript_tag

#: While an equation is solved, the definitions within so many relations of it are its steps.
_STEPS = 8
#: In relations, about four pages.
_FAR = 80
#: A side such as P(N = n), which only says what is meant.
_EVENT = re.compile(r"(\\mathbb ?)?P?r?[PE][(\[]")


def definitions(parser: LetterParser, name: Identifier, count: int = 0) -> list[Abbreviation]:
    """Those that a name with `count` arguments may refer to, likeliest first."""
    known, relation = parser.knowledge.abbreviations, parser.relation
    is_variable = name.key == parser.variable or (
        name.stem in ("x", "X", parser.law.variable) and not name.marks
    )
    if is_variable or name.key in parser.scope.bound:
        return []
    # One pair of brackets may hold a factor.
    found = known.meanings(name, parser.at, count) or (known.meanings(name, parser.at) if count == 1 else [])
    found = [each for each in found if each not in parser.expanding and each.relation is not relation]
    if parser.solving and not count:
        found = [each for each in found if abs(each.relation.index - relation.index) > _STEPS]
    if parser.defining:
        return [each for each in found if not (each.is_number or each.reversed) and _is_near(parser, each)]
    return [each for each in found if not each.is_number or name.sub or known.explains(each, parser.at)]


def _is_near(parser: LetterParser, abbreviation: Abbreviation) -> bool:
    """A new law's parameter may have the letter of an abbreviation from far away, but a function has not."""
    known, name = parser.knowledge.abbreviations, abbreviation.label.name
    near = abbreviation.relation.around.paragraph >= parser.at.around.paragraph - 1
    lasting = abbreviation.label.arguments or name.sub or name.stem in "uvwzAB" or name.stem[:4] == r"\bar"
    return known.is_in_force(abbreviation, parser.at) and bool(near or lasting)


def expanded(parser: LetterParser, abbreviation: Abbreviation, mention: Mention, called: bool) -> Expr:
    """The body is read where it is used, so it may hold the indices that are open there."""
    own, name, cursor = abbreviation.label, mention.name, mention.cursor
    if mention.is_left and not name.power:
        parser.left_abbreviation = abbreviation
    bodies = [each for each in abbreviation.bodies if not _EVENT.match(spelling(each))] or abbreviation.bodies
    body = bodies[-parser.choices.pick(abbreviation, min(len(bodies), 2))]
    given: Sequence[Tokens] = ()
    if mention.arguments and (called or (own.arguments and not parser.choices.pick((name.key, "factor"), 2))):
        given = mention.arguments
        cursor.take()
    _note_use(parser, abbreviation, name)

    def value_of(definition: Abbreviation, called_as: Identifier) -> Expr:
        tokens = body if definition is abbreviation else definition.bodies[0]
        values, changes = _bindings(parser, definition, called_as, given, tokens)
        with _inside(parser, definition, values):
            return bounded.sized(parser.whole(renamed(tokens, changes), name.token), name.token)

    first = sequences.first_terms(parser, abbreviation, body)
    value = (
        sequences.term(parser, abbreviation, first, name, value_of) if first else value_of(abbreviation, name)
    )
    if (symbol := parser.estimated(name)) is not None:
        parser.estimators[symbol] = value
    if own.name.power and name.power:
        return parser.raised(value, cursor)
    return (
        functions.powered(parser, name, value, cursor)
        if given
        else parser.to_power(value, name.power, cursor)
    )


def _pairs(
    parser: LetterParser, abbreviation: Abbreviation, name: Identifier, given: Sequence[Tokens]
) -> list[tuple[Tokens, Tokens]]:
    """Each argument and subscript of the definition, with what stands in its place."""
    own = abbreviation.label
    pairs = list(zip(own.arguments or (), given, strict=False))
    if len(given) != len(own.arguments or ()):
        # One of H(x) and H(x; a, b) lists the parameters, which the other leaves out.
        pairs = [pair for pair in pairs[:1] if (first := as_name(pair[0])) and parser.may_be_variable(first)]
    if own.name.sub and name.sub and own.name.key != name.key:
        formals = entries(own.name.sub)
        pairs += zip(formals, entries(name.sub, len(formals)), strict=True)
    return [(formal, actual) for formal, actual in pairs if spelling(formal) != spelling(actual)]


def _bindings(
    parser: LetterParser, abbreviation: Abbreviation, name: Identifier, given: Sequence[Tokens], body: Tokens
) -> tuple[dict[str, Expr], dict[str, Tokens]]:
    """The values of the definition's letters; and the letters that stand for other names, as in D^v_{ab}."""
    own, at = abbreviation.label, name.token
    values: dict[str, Expr] = {}
    changes: dict[str, Tokens] = {}
    if own.name.power and name.power and not is_superscript_tag(own.name.power):
        changes[spelling([own.name.power])] = unbraced([name.power])
    for formal, actual in _pairs(parser, abbreviation, name, given):
        letter = as_name(formal) or as_name(formal[:1])
        if letter is None:
            raise refusal(f"this does not fit the definition of {own.name.key}", at)
        component = rf"\theta_{letter.key}"
        if any(spelling(level[i : i + 3]) == component for level in walk(body) for i in range(len(level))):
            changes[component] = actual
        elif not letter.stem.startswith(r"\mathbf"):
            # A subscript such as n - 1 is solved for n.
            shifted = len(formal) > 1 and formal[1].text in "+-"
            shift = parser.whole([replace(at, text="0"), *formal[1:]], at) if shifted else sp.S.Zero
            values[letter.key] = parser.whole(actual, at) - shift
    first = as_name(own.arguments[0]) if own.arguments else None
    variable = first.key if first and first.key in OBSERVED[:6] else None
    if name.sub and not own.name.sub:
        values[variable or parser.law.variable] = parser.observation(name)
    elif variable and not given and variable not in parser.scope.bound:
        values.setdefault(variable, x)
    return values, changes


@contextmanager
def _inside(parser: LetterParser, abbreviation: Abbreviation, values: Mapping[str, Expr]) -> Iterator[None]:
    before = parser.at, parser.left
    parser.at, parser.left = abbreviation.relation, ()
    parser.expanding.append(abbreviation)
    try:
        with parser.scope.binding(values):
            yield
    finally:
        parser.expanding.pop()
        parser.at, parser.left = before


def _note_use(parser: LetterParser, abbreviation: Abbreviation, name: Identifier) -> None:
    parser.used.append(abbreviation)
    known, there, here = parser.knowledge.abbreviations, abbreviation.relation, parser.at
    lasting = name.sub or abbreviation.label.arguments or there.around.section == here.around.section
    # A letter that each chapter defines anew does not carry far.
    is_only = known.is_defined_once(abbreviation)
    earlier = there.index < here.index and lasting and (is_only or here.index - there.index < _FAR)
    if not (earlier or (is_only and abbreviation in known.trusted) or known.explains(abbreviation, here)):
        parser.doubts.append(f"{name.key} was taken as defined on line {there.sides[0].at.line}")
