"""The parts of a display: a label, a chain of equals, then conditions and definitions."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass, replace

from lawsmith.derivations.latex_reader.errors import Ambiguous, Unreadable
from lawsmith.derivations.latex_reader.names import Identifier, as_name, is_letter, starts_name, take_name
from lawsmith.derivations.latex_reader.tokens import (
    ARRAY,
    GAP,
    KEYWORDS,
    ROW,
    Cursor,
    Token,
    Tokens,
    refusal,
    spelling,
    split,
)

RELATIONS = ("<", ">", r"\le", r"\ge", r"\ne", r"\in")
_OPERATORS = ("+", "-", r"\cdot", "*", "/", "=")
_OPENINGS = ("=", r"\Rightarrow", r"\implies", r"\therefore")
_SEPARATORS = (",", ";", *(KEYWORDS - {"or", "otherwise"}))


@dataclass(frozen=True)
class Head:
    """A name with its arguments, if it has any: `w_{j,k}` or `f(x; a)`."""

    name: Identifier
    arguments: Token | None


@dataclass(frozen=True, eq=False)
class Definition:
    head: Head
    body: Tokens


@dataclass(frozen=True)
class Display:
    #: The members of the chain of equals. None is empty.
    members: list[list[Token]]
    #: What follows the formula, cut at commas and at words such as "where".
    clauses: list[list[Token]]


def display(tokens: Tokens, whole: Token) -> Display:
    if tokens and tokens[-1].text in KEYWORDS:
        raise refusal("something must follow this", tokens[-1])
    if tokens and tokens[0].text == ARRAY:
        tokens = [*(token for token in tokens[0].items or () if token.text != "&"), *tokens[1:]]
    main, *clauses = _clauses(_without_numbers(tokens))
    if not main:
        raise refusal("there is no formula", whole)
    main = joined(main[1:] if main[0].text in _OPENINGS and len(main) > 1 else main)
    members = split(main, "=")
    if not all(members):
        signs = [token for token in main if token.text == "="]
        raise refusal("one side of this = is empty", signs[min(members.index([]), len(signs) - 1)])
    return Display(members, [joined(clause) for clause in clauses if clause])


def clauses_of(tokens: Tokens) -> list[list[Token]]:
    """The clauses of a text that holds only conditions."""
    return [joined(clause) for clause in _clauses(tokens) if clause]


def _without_numbers(tokens: Tokens) -> list[Token]:
    """The tokens less equation numbers, and the stops and gaps that end a row."""
    kept: list[Token] = []
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        if kept and token.text == "(" and (following is None or following.text in (ROW, *KEYWORDS)):
            label = spelling(token.items or ())
            if kept[-1].text in (GAP, ",", ".", ";", r"\dots") and re.fullmatch(
                r"[A-Z]?[0-9.]+[a-z]?", label
            ):
                continue
            spaced = kept[-1].end < token.start and kept[-1].text not in _OPERATORS
            if spaced and re.fullmatch(r"[1-9][0-9]*\.[0-9]+", label) and not kept[-1].text.startswith("\\"):
                cause = r"this may be a factor or an equation number; put \cdot or \quad before it"
                raise refusal(cause, token, Ambiguous)
        kept.append(token)
    return kept


def _clauses(tokens: Tokens) -> list[list[Token]]:
    clauses = []
    for stretch in split(tokens, *_SEPARATORS):
        clause: list[Token] = []
        for place, token in enumerate(stretch):
            if token.text in (ROW, GAP) and _starts_clause(_trimmed(clause), token, stretch[place + 1 :]):
                clauses.append(_trimmed(clause))
                clause = []
            else:
                clause.append(token)
        clauses.append(_trimmed(clause))
    return clauses


def _trimmed(tokens: Tokens) -> list[Token]:
    first, last = 0, len(tokens)
    while first < last and tokens[last - 1].text in (ROW, GAP, "."):
        last -= 1
    while first < last and tokens[first].text in (ROW, GAP):
        first += 1
    return list(tokens[first:last])


def _starts_clause(before: Tokens, space: Token, after: Tokens) -> bool:
    """Whether a gap or a new row starts a condition or a definition, or the formula just goes on."""
    if not before or before[-1].text in (*_OPERATORS, *RELATIONS):
        return False
    for place, token in enumerate(after):
        if token.text in (ROW, GAP):
            break
        if token.text == "=":
            ends_in_zero = spelling(_trimmed(after[place + 1 :])) == "0"
            return as_head(after[:place]) is not None and not ends_in_zero
        if token.text in RELATIONS:
            simple = place == 1 or as_name(after[:place]) is not None
            return simple or (place > 0 and space.text == GAP and after[0].text not in _OPERATORS)
    return False


def joined(tokens: Tokens) -> list[Token]:
    """Rows as one line. An operator that ends a row and is repeated on the next counts once."""
    line: list[Token] = []
    broken = False
    for token in tokens:
        if token.text in (ROW, GAP):
            broken = broken or token.text == ROW
            continue
        if broken and line and line[-1].text == "." and token.text in _OPERATORS:
            line.pop()
        repeated = broken and bool(line) and line[-1].text == token.text and token.text in _OPERATORS
        if repeated and token.text == "-":
            raise refusal("a minus on both sides of a line break may be one sign or two", token, Ambiguous)
        if not repeated:
            line.append(token)
        broken = False
    return line


def require_operators_at_breaks(tokens: Tokens) -> None:
    """Inside brackets, rows with no operator between them may be a product, a binomial or a vector."""
    rows = [row for row in map(_trimmed, split(tokens, ROW)) if row]
    for above, below in itertools.pairwise(rows):
        if above[-1].text not in _OPERATORS and below[0].text not in _OPERATORS:
            raise refusal(r"a row starts inside brackets with no operator; add \times", below[0], Ambiguous)


def as_head(tokens: Tokens) -> Head | None:
    if name := as_name(tokens):
        return Head(name, None)
    if len(tokens) > 1 and tokens[-1].is_bracket and (name := as_name(tokens[:-1])):
        return Head(name, tokens[-1])
    return None


def as_label(tokens: Tokens) -> Head | None:
    r"""A member that names the quantity: `f(x)`, `\mu'_r`, `MRL(t)`, `E(X^r)`, `\log L`, a derivative."""
    first = tokens[0]
    if first.text == r"\frac" and len(tokens) > 2:
        if all(re.match(r"\\partial|d", spelling([part])) for part in tokens[1:3]) and (
            len(tokens) == 3 or as_label(tokens[3:])
        ):
            inner = as_label(tokens[3:]) if tokens[3:] else None
            return Head(Identifier(r"\partial", "", None, None, first), inner.arguments if inner else None)
        return None
    cursor = Cursor(tokens, first)
    cursor.skip(r"\log")
    while (token := cursor.peek()) and (after := cursor.peek(1)) and is_letter(token) and is_letter(after):
        if not (cursor.place or token.text.isupper() or token.text in "pcshm") or token.end != after.start:
            return None
        cursor.take()
    if not starts_name(cursor.peek()):
        return None
    try:
        name = take_name(cursor)
    except Unreadable:
        return None
    arguments = cursor.skip("(", "[", r"\{")
    if cursor and not (name.stem == "E" and cursor.at("^") and len(cursor.rest) == 2):
        return None
    return Head(name if name.token.start == first.start else replace(name, stem=spelling(tokens)), arguments)
