"""The values of a scheme's letters, and sums over its failures."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from lawsmith.common.messages import Math, Message
from lawsmith.derivations.latex_reader import constants
from lawsmith.derivations.latex_reader.base import BaseParser
from lawsmith.derivations.latex_reader.layout import Display, as_label
from lawsmith.derivations.latex_reader.names import Identifier
from lawsmith.derivations.latex_reader.schemes import END, letters_of, place_in_sample, with_end_named
from lawsmith.derivations.latex_reader.scope import Index, Scope
from lawsmith.derivations.latex_reader.tokens import Token, refusal
from lawsmith.derivations.laws import schemes
from lawsmith.derivations.laws.symbols import (
    Expr,
    end_time,
    event,
    failures,
    last_failure,
    mirrored,
    n,
    over_failures,
    rank,
    removed,
    stop_time,
    truncation_time,
    x,
)

USUAL_COUNTS = ("m", "r", "d", "D", "k")


def value_of_letter(scope: Scope, key: str) -> Expr | None:
    """The count or the time that a letter stands for under the scope's scheme."""
    letters = scope.scheme_letters
    if key in letters.counts or key == letters.size:
        return n if key == letters.size else failures
    if key == END or key in letters.times:
        return end_time if scope.scheme is schemes.HYBRID or key == END else stop_time
    return None


def value_of(parser: BaseParser, name: Identifier) -> Expr | None:
    """What a name stands for under the scope's scheme; None if it is none of its letters."""
    scope, letters, key = parser.scope, parser.scope.scheme_letters, name.key
    if scope.scheme is None or key in scope.bound or scope.is_parameter(key):
        return None
    if (value := value_of_letter(scope, key)) is not None or name.sub is None or name.marks:
        return value
    columns = {
        x: {*letters.observed, *(stem.swapcase() for stem in letters.observed), "x"} - letters.limits,
        removed: {*letters.removals},
        truncation_time: {*letters.limits},
        event: {r"\delta", "d"} if letters.has_event else set(),
    }
    if (kind := next((kind for kind, stems in columns.items() if name.stem in stems), None)) is None:
        return None
    place = parser.whole(place_in_sample(name.sub), name.sub)
    if place == failures and kind == x:
        return last_failure
    for index in reversed(scope.indices):
        if place == index.symbol and (index.over_sample or index.over_failures):
            return index.observed.setdefault(kind, sp.Dummy(real=True))
    raise refusal(f"{key} must have the index of a sum over the sample, or be its last value", name.token)


def closed(scope: Scope, token: Token, index: Index, high: Expr | None, term: Expr) -> Expr:
    """The sum of a term in the symbols of `total`, under a scheme of censoring."""
    assert scope.scheme is not None
    if index.over_failures and not term.has(event):
        if high != failures - 1:
            return over_failures(term)
        if not term.has(removed):
            return over_failures(term) - term.xreplace({x: last_failure, rank: failures})
    elif index.over_sample and scope.scheme_letters.has_event and not term.has(rank, removed, mirrored):
        # A unit that has not failed is recorded at the end of the test.
        left = term.xreplace({event: sp.S.Zero, x: scope.scheme.time})
        if scope.scheme is not schemes.PROGRESSIVE:
            return over_failures(term.xreplace({event: sp.S.One})) + (n - failures) * left
    raise refusal("this must run over the failures, from 1 to their number", token)


def adopt(scope: Scope, parts: Display, is_likelihood: bool) -> bool:
    """Find the scheme's letters in a formula on its own, and take the constant off a likelihood.

    The result says whether a word stood for the constant.
    """
    bodies = {definition.head.name.head: definition for definition in scope.definitions}

    def is_parameter(name: Identifier) -> bool:
        return scope.knows(name.key) and name.key != "n"

    def is_taken(name: Identifier) -> bool:
        return is_parameter(name) or name.head in bodies

    def varies(name: Identifier) -> bool:
        body = bodies[name.head].body if name.head in bodies else None
        return is_parameter(name) or (body is not None and not constants.only_counts(body, is_taken))

    is_worded, first = False, len(parts.members) > 1 and as_label(parts.members[0]) is not None
    for place in range(first, len(parts.members)):
        tokens = parts.members[place]
        if is_likelihood:
            tokens, has_word = constants.without_word(tokens)
            tokens, is_worded = constants.without_constant(tokens, varies), is_worded or has_word
        parts.members[place] = with_end_named(tokens)
    scope.definitions = [replace(each, body=with_end_named(each.body)) for each in scope.definitions]
    # The definitions of the constant and of the counts are not needed, and may hold dots.
    idle = [each for each in scope.definitions if constants.only_counts(each.body, is_taken)]
    scope.definitions = [each for each in scope.definitions if each not in idle or each.head.name.sub]
    scope.used.update(idle)
    formulas = [*parts.members[first:], *(each.body for each in scope.definitions if each not in idle)]
    scope.scheme_letters = letters = letters_of(
        formulas, is_parameter, lambda name: scope.defines(name.head), USUAL_COUNTS
    )
    if letters.clash:
        raise refusal(letters.clash, parts.members[-1])
    meant = {
        "the number of failures": letters.counts,
        "the time at which the test ends" if scope.is_censored else "the truncation time": letters.times,
    }
    for what, key in ((what, key) for what, keys in meant.items() for key in keys):
        scope.note(Message("{letter} is {what}", letter=Math(key, key), what=what))
    return is_worded
