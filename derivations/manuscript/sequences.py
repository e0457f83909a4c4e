"""Weights whose first terms the text gives apart, and whose later ones may follow from those before."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import sympy as sp

from lawsmith.derivations.latex_reader.names import Identifier, names_in
from lawsmith.derivations.latex_reader.tokens import Token, Tokens, refusal, spelling
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.manuscript.letter_parser import LetterParser, Mention
from lawsmith.derivations.manuscript.notation import Abbreviation, entries
from lawsmith.derivations.numerics.recurrences import Earlier, Recurrence

#: Stands for the running subscript while the formula for a later term is read. No letter is spelt so.
_RUNNING = "running"


@dataclass(frozen=True)
class FirstTerms:
    #: Which of the subscripts runs, and the definitions for its first values.
    place: int
    definitions: Mapping[int, Abbreviation]
    is_recursive: bool


def _subscripts(general: Abbreviation, name: Identifier) -> list[Tokens]:
    return entries(name.sub, len(entries(general.label.name.sub)))


def _is_own_name(general: Abbreviation, name: Identifier) -> bool:
    own = general.label.name
    is_alike = name.head == own.head and (
        not own.power or spelling([own.power]) == spelling([name.power or own.token])
    )
    return bool(own.sub and name.sub and is_alike) and len(_subscripts(general, name)) == len(
        entries(own.sub)
    )


def _differing(general: Abbreviation, name: Identifier) -> list[int]:
    pairs = enumerate(zip(entries(general.label.name.sub), _subscripts(general, name), strict=True))
    return [place for place, (formal, actual) in pairs if spelling(formal) != spelling(actual)]


def first_terms(parser: LetterParser, general: Abbreviation, body: Tokens) -> FirstTerms | None:
    """None for a definition that holds for all its subscripts."""
    own, formals = general.label.name, entries(general.label.name.sub)
    running = {
        place for name in names_in(body) if _is_own_name(general, name) for place in _differing(general, name)
    }
    found: dict[int, dict[int, Abbreviation]] = {}
    for other in parser.knowledge.abbreviations.beside(general):
        name = other.label.name
        if _is_own_name(general, name) and len(places := _differing(general, name)) == 1:
            value, formal = (spelling(each[places[0]]) for each in (_subscripts(general, name), formals))
            if re.fullmatch("[0-9]", value) and not formal.isdigit():
                found.setdefault(places[0], {}).setdefault(int(value), other)
    if not running:
        return next((FirstTerms(place, first, False) for place, first in found.items()), None)
    place, *others = running
    if others:
        raise refusal(f"the recursion for {own.key} runs in several subscripts", own.token)
    if place not in found or max(found[place]) - min(found[place]) >= len(found[place]):
        raise refusal(f"the first term of the recursion for {own.key} was not found", own.token)
    return FirstTerms(place, found[place], True)


def term(
    parser: LetterParser,
    general: Abbreviation,
    first: FirstTerms,
    name: Identifier,
    value_of: Callable[[Abbreviation, Identifier], Expr],
) -> Expr:
    """The term that a name asks for. `value_of` reads one definition at a name's subscripts."""
    if name.sub is None:
        raise refusal(f"{name.key} has no subscript", name.token)
    parser.used += first.definitions.values()
    subscripts = _subscripts(general, name)
    at = parser.whole(subscripts[first.place], name.token)

    def with_subscript(text: str) -> Identifier:
        parts = [
            [replace(name.token, text=text, items=None)] if k == first.place else p
            for k, p in enumerate(subscripts)
        ]
        items = [token for part in parts for token in (replace(name.token, text=",", items=None), *part)][1:]
        return replace(name, sub=Token("{", name.token.start, name.token.end, tuple(items)))

    values = {k: value_of(each, with_subscript(str(k))) for k, each in sorted(first.definitions.items())}
    if not first.is_recursive:
        return sp.Piecewise(
            *((value, sp.Eq(at, k)) for k, value in values.items()), (value_of(general, name), True)
        )
    index = sp.Symbol(f"index_{len(parser.recurring) + 1}", integer=True, nonnegative=True)
    parser.recurring[general] = first.place
    try:
        with parser.scope.binding({_RUNNING: index}):
            later = value_of(general, with_subscript(_RUNNING))
    finally:
        del parser.recurring[general]
    if any(
        node.has(Earlier) and (node.has(sp.oo) or isinstance(node, sp.Integral))
        for node in later.atoms(sp.Sum, sp.Integral)
    ):
        raise refusal(f"the recursion for {name.key} needs later terms", name.token)
    return Recurrence(name.stem.strip("\\"), index, min(values), list(values.values()), later).at(at)


def earlier_term(parser: LetterParser, mention: Mention) -> Callable[[], Expr] | None:
    """The name of a sequence inside its own definition."""
    general = parser.expanding[-1] if parser.expanding else None
    if general is None or general not in parser.recurring or not _is_own_name(general, mention.name):
        return None
    return partial(_earlier, parser, general, mention)


def _earlier(parser: LetterParser, general: Abbreviation, mention: Mention) -> Expr:
    name, cursor, own = mention.name, mention.cursor, general.label
    cursor.place += bool(own.arguments and mention.group)
    value = Earlier(parser.whole(_subscripts(general, name)[parser.recurring[general]], name.token))
    return parser.to_power(value, None if own.name.power else name.power, cursor)
