"""The parts of a display: a label, a chain of equals, then conditions and definitions."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from lawsmith.derivations.latex_reader import prose
from lawsmith.derivations.latex_reader.errors import Ambiguous, Unreadable
from lawsmith.derivations.latex_reader.names import Identifier, as_name, is_letter, starts_name, take_name
from lawsmith.derivations.latex_reader.numbering import without_numbers
from lawsmith.derivations.latex_reader.tokens import (
    APPROX,
    ARRAY,
    CASES,
    GAP,
    KEYWORDS,
    RELATIONS,
    ROW,
    Cursor,
    Token,
    Tokens,
    refusal,
    spelling,
    split,
    unbraced,
)

_SIGNS = ("=", APPROX)
_BRACES = {r"\underbrace": "_", r"\overbrace": "^"}
_OPERATORS = ("+", "-", r"\cdot", "*", "/", *_SIGNS)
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
    #: The members of the chain of equals, none of them empty, and the signs between them.
    members: list[list[Token]]
    signs: list[Token]
    #: What follows the formula, cut at commas and at words such as "where".
    clauses: list[list[Token]]
    #: The relations in asides, which the formula may or may not rely on.
    remarks: list[list[Token]]


def display(tokens: Tokens, whole: Token, knows: Callable[[str], bool]) -> Display:
    """`knows` tells whether a letter is declared."""
    if [token.text for token in tokens[-2:]] == [",", "and"]:
        # The sentence goes on to the next display.
        tokens = tokens[:-2]
    if tokens and tokens[-1].text in KEYWORDS:
        raise refusal("something must follow this", tokens[-1])
    tokens, remarks = prose.without_asides(unwrapped(attached(tokens)))
    main, *clauses = _clauses(prose.without_descriptions(without_numbers(tokens, knows)))
    # A row of a chain may end in a comma.
    while main and clauses and clauses[0] and clauses[0][0].text in _SIGNS:
        main += clauses.pop(0)
    if not main:
        raise refusal("there is no formula", whole)
    main = joined(main[1:] if main[0].text in _OPENINGS and len(main) > 1 else main)
    if main[0].text == APPROX:
        # What is approximated has no name, so it is given one.
        main.insert(0, replace(main[0], text=r"\hbar"))
    members, signs = split(main, *_SIGNS), [token for token in main if token.text in _SIGNS]
    if not all(members):
        raise refusal("one side of this = is empty", signs[min(members.index([]), len(signs) - 1)])
    clauses = [joined(clause) for clause in clauses if clause]
    if len(members) < 3 and len(clauses) > 1 and (cases := _as_cases(members[-1], *clauses[:2])):
        members[-1], clauses = [cases], clauses[2:]
    return Display(members, signs, clauses, remarks)


def _as_cases(value: Tokens, condition: Tokens, rest: Tokens) -> Token | None:
    """`A if c > 1, otherwise B`, as if it were set in cases."""
    words = [token for token in (rest[0], rest[-1]) if token.text == "otherwise"]
    if len(words) != 1 or not any(token.text in RELATIONS for token in condition):
        return None
    tab, row = replace(words[0], text="&"), replace(words[0], text=ROW)
    other = [token for token in rest if token is not words[0]]
    return Token(CASES, value[0].start, rest[-1].end, (*value, tab, *condition, row, *other, tab, *words))


def attached(tokens: Tokens) -> list[Token]:
    r"""The tokens with each script on what it belongs to: `e{^x}` as `e^x`, and `a\,_2F_1` as `a{}_2F_1`."""
    found: list[Token] = []
    waiting = list(reversed(tokens))
    while waiting:
        token = waiting.pop()
        items = attached(token.items or ())
        scripts = len(items) in (2, 4) and all(item.text in ("^", "_") for item in items[::2])
        sign = len(items) == 1 and items[0].text in ("+", "-")
        if token.text == "{" and (scripts or sign) and not (found and found[-1].text in ("^", "_")):
            found += items
        elif token.text == r"\prescript" and len(waiting) > 1 and waiting[-1].items == ():
            found += [waiting.pop(), replace(token, text="_")]
        elif token.text in _BRACES and len(waiting) > 2 and waiting[-2].text == _BRACES[token.text]:
            # The brace and its caption are no part of the formula.
            del waiting[-3:-1]
        else:
            found.append(token if token.items is None else replace(token, items=tuple(items)))
    for place in reversed(range(len(found) - 4)):
        bare = found[place].text == "_" and not (place and found[place - 1].items == ())
        if bare and re.fullmatch(r"_\dF_\d", spelling(found[place : place + 5])):
            found.insert(place, Token("{", found[place].start, found[place].start, ()))
    if found and found[0].text in ("^", "_") and spelling(found[2:4]) == "C_":
        found.insert(0, Token("{", found[0].start, found[0].start, ()))
    return found


def unwrapped(tokens: Tokens) -> list[Token]:
    r"""The tokens less the array, braces or bold type around a display or a member, as `\boxed` leaves."""
    found: list[Token] = []
    for token, following in itertools.pairwise([*tokens, None]):
        assert token is not None
        items = unbraced([token])
        # A bold letter may be a symbol of its own.
        bold = bool(found) and found[-1].text == r"\mathbf" and not as_name(items)
        before = found[: len(found) - bold]
        if token.text == ARRAY and not found:
            found = unwrapped([item for item in token.items or () if item.text != "&"])
        elif token.text == "{" and _only_wraps(before[-1] if before else None, items, following):
            found = before + unwrapped(items)
        else:
            found.append(token)
    return found


def _only_wraps(before: Token | None, items: Tokens, after: Token | None) -> bool:
    texts = {item.text for item in items}
    if not texts or texts & {r"\over", r"\choose"} or (before and before.text in ("_", "^")):
        return False
    starts = before is None or before.text in (*_SIGNS, *_SEPARATORS)
    ends = after is None or after.text in (*_SIGNS, *_SEPARATORS, ROW, GAP, ".")
    return (starts and ends) or bool(texts & {*_SIGNS})


def clauses_of(tokens: Tokens) -> list[list[Token]]:
    """The clauses of a text that holds only conditions."""
    return [joined(clause) for clause in _clauses(tokens) if clause]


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
    """Rows as one line. An operator that ends a row and is repeated on the next counts once.

    A repeated minus may count twice, so it is only marked.
    """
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
            line.append(replace(token, repeated=True))
        elif not repeated:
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


def _is_slope_at(top: Token, bottom: Token, group: Token) -> bool:
    r"""Whether they spell `\frac{\partial l}{\partial a}(a, b)`, the derivative of a name at a point."""
    entries = split(group.items or (), ",", ";", "|")
    named = re.fullmatch(r"\\partial(\^\d)? ?(\\log ?)?(\\[a-z]+|[A-Za-z])(_\w)?", spelling([top]))
    listed = group.text == "(" and all(map(as_name, entries))
    return bool(named and listed and spelling([bottom]).startswith(r"\partial"))


def as_label(tokens: Tokens) -> Head | None:
    r"""A member that names the quantity: `f(x)`, `\mu'_r`, `MRL(t)`, `E(X^r)`, `\log L`, a derivative."""
    first = tokens[0]
    if first.text == r"\frac" and len(tokens) > 2:
        if len(tokens) == 4 and _is_slope_at(*tokens[1:]):
            return Head(Identifier(r"\partial", "", None, None, first), tokens[3])
        if all(re.match(r"\\partial|d", spelling([part])) for part in tokens[1:3]) and (
            len(tokens) == 3 or as_label(tokens[3:])
        ):
            inner = as_label(tokens[3:]) if tokens[3:] else None
            return Head(Identifier(r"\partial", "", None, None, first), inner.arguments if inner else None)
        return None
    if re.fullmatch(r"\\sqrt\{?\\beta_\{?1\}*", spelling(tokens)):  # Pearson's name for the skewness
        return Head(Identifier(r"\gamma_{1}", "", None, None, first), None)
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
    if cursor and not (name.stem in ("E", r"\mathbb{E}") and cursor.at("^") and len(cursor.rest) == 2):
        return None
    return Head(name if name.token.start == first.start else replace(name, stem=spelling(tokens)), arguments)
