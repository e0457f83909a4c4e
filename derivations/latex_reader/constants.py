"""The constant of a printed likelihood, where it is a word, a letter or a product with dots."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from lawsmith.derivations.latex_reader.layout import joined
from lawsmith.derivations.latex_reader.names import Identifier, as_name, names_in
from lawsmith.derivations.latex_reader.tokens import Token, Tokens, spelling, texts_in, unbraced

PROPORTIONAL = r"\propto"
_WORD = re.compile(r"a? ?([Cc]onst(ante?)?|cte)\.?")
_LABEL = re.compile(r"(\\log ?)?[(\[]?(\\ell ?|l|L|LL|\\mathcal ?L)(\^?\*|_\w+)*(\(.*\))?[)\]]?")
_LETTERS = ("C", "c", "A", "K", "k", "B", "Q", r"\kappa", r"\mathcal{C}")
#: What a count of arrangements is written in.
_COUNTING = frozenset([*"nNmrdDRSsijkl", r"\gamma", r"\delta"])
_TIMES = (r"\cdot", "*", ".")


def is_likelihood(tokens: Tokens) -> bool:
    """Whether they are the label of a likelihood, or of its logarithm."""
    return bool(_LABEL.fullmatch(spelling(tokens)))


def with_word_as_name(tokens: Tokens) -> list[Token]:
    """In roman type the word "constant" would be taken for prose, which ends a formula."""
    return [
        replace(token, upright=False) if _WORD.fullmatch(spelling([token])) else token for token in tokens
    ]


def as_equality(tokens: Tokens) -> list[Token]:
    return [replace(t, text="=") if t.text == PROPORTIONAL else t for t in with_word_as_name(tokens)]


def _terms(tokens: Tokens) -> list[list[Token]]:
    """Each with its sign."""
    terms: list[list[Token]] = [[]]
    for token in joined(unbraced(tokens)):
        if token.text in ("+", "-") and terms[-1] and terms[-1][-1].text not in ("^", "_", "+", "-", *_TIMES):
            terms.append([])
        terms[-1].append(token)
    return terms


def _unsigned(term: Tokens) -> Tokens:
    return term[1:] if term and term[0].text in ("+", "-") else term


def without_word(tokens: Tokens) -> tuple[list[Token], bool]:
    """The formula less a term or a first factor that reads "constant"; and whether it had one."""
    terms = _terms(tokens)
    kept = [term for term in terms if not _WORD.fullmatch(spelling(_unsigned(term)))]
    if kept and len(kept) < len(terms):
        return [token for term in kept for token in term], True
    cut = next((place for place, token in enumerate(tokens) if token.text in _TIMES), 0)
    if len(terms) == 1 and cut and _WORD.fullmatch(spelling(tokens[:cut])):
        return list(tokens[cut + 1 :]), True
    return list(tokens), False


def without_constant(tokens: Tokens, is_taken: Callable[[Identifier], bool]) -> list[Token]:
    """The formula less the terms, or the first factors, that only count arrangements or name that count.

    A name `is_taken` if it is a parameter, or is defined in terms of one.
    """
    terms = _terms(tokens)
    if len(terms) > 1:
        kept = [term for term in terms if not _is_constant_term(term, is_taken)]
        return [token for term in kept or terms for token in term]
    (term,) = terms
    if len(term) > 2 and term[0].text == r"\frac" and len(_terms(top := unbraced(term[1:2]))) == 1:
        one = replace(term[1], text="1", items=None)
        kept_above = [one] if _is_constant(top, is_taken) else without_constant(top, is_taken)
        term[1] = replace(term[1], text="{", items=tuple(kept_above))
    ends = (end for end in range(len(term) - 1, 0, -1) if _starts_factor(term, end))
    end = next((end for end in ends if _is_constant(term[:end], is_taken)), 0)
    return term[end + (term[end].text in _TIMES) :] if end else term


def _is_constant_term(term: Tokens, is_taken: Callable[[Identifier], bool]) -> bool:
    """A letter that is subtracted is likelier a sum whose definition was not found."""
    is_subtracted = term[0].text == "-" and as_name(term[1:]) is not None
    return not is_subtracted and _is_constant(_without_log(_unsigned(term)), is_taken)


def _without_log(term: Tokens) -> Tokens:
    if len(term) < 2 or term[0].text != r"\log":
        return term
    rest = unbraced(term[1:])
    return rest[0].items or () if len(rest) == 1 and rest[0].is_bracket else rest


def _starts_factor(term: Tokens, place: int) -> bool:
    """Whether what stands before this place is complete, and leaves no product open."""
    before = [token.text for token in term[:place]]
    if term[place].text in ("^", "_", "!", "'", "/") or before[-1] in ("^", "_", "/", r"\dots", *_TIMES):
        return False
    if {r"\frac", r"\binom"} & {*before[-2:]} or before[0] == "-":
        return False
    if r"\sum" in before or before[-1] == r"\log":
        return False
    return r"\prod" not in before or term[place].text == r"\prod"


def _is_constant(tokens: Tokens, is_taken: Callable[[Identifier], bool]) -> bool:
    names = list(names_in(tokens))
    if not names or any(map(is_taken, names)):
        return False
    if letter := as_name(tokens):
        return letter.stem in _LETTERS and not letter.power
    # The reader has the others, as n!/(n-r)!, and the verifier sets them aside.
    return bool(texts_in(tokens) & {r"\dots", r"\prod", r"\sum"}) and only_counts(tokens, is_taken)


def only_counts(tokens: Tokens, is_taken: Callable[[Identifier], bool]) -> bool:
    """Whether they have letters, and only those of sizes, removals and indices."""
    names = list(names_in(tokens))
    return bool(names) and all(name.stem in _COUNTING and not is_taken(name) for name in names)
