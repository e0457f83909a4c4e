"""Conditions: what follows a formula, as in `, x > 0`, and the rows of `cases`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from lawsmith.derivations.latex_reader.base import BaseParser
from lawsmith.derivations.latex_reader.layout import joined
from lawsmith.derivations.latex_reader.names import as_name
from lawsmith.derivations.latex_reader.numbering import without_numbers
from lawsmith.derivations.latex_reader.tokens import (
    ARRAY,
    CLOSERS,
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
from lawsmith.derivations.laws.symbols import Expr

_WORDS = ("if", "for", "when", "and", "where", "with")
_KINDS = {"<": sp.Lt, ">": sp.Gt, r"\le": sp.Le, r"\ge": sp.Ge, r"\ne": sp.Ne, "=": sp.Eq}


def relation(sign: str, left: Expr, right: Expr, at: Token) -> Expr:
    try:
        return _KINDS[sign](left, right)
    except TypeError:
        raise refusal("only real numbers can be compared", at) from None


def conjunction(parser: BaseParser, clauses: Sequence[Tokens]) -> Expr:
    r"""All the clauses together. They were cut at commas, so `a, b > 0` and `r = 1, 2, \dots` are several."""
    found, waiting = [], list(clauses)
    names: list[Tokens] = []
    while waiting:
        clause = waiting.pop(0)
        if as_name(clause):
            names.append(clause)
            continue
        listed = []
        while waiting and "=" in [t.text for t in clause] and _continues_list(waiting[0]):
            listed.append(waiting.pop(0))
        # In `0 < a, b < 1` each bound holds for both symbols, which two separate clauses would not say.
        if (
            len(clause) > 2
            and clause[0].is_number
            and as_name(clause[2:])
            and waiting
            and _is_bound(waiting[0])
        ):
            raise refusal(
                "these bounds may hold for one symbol or for both; write each out", [*clause, *waiting[0]]
            )
        found.append(_enumeration(parser, clause, listed) if listed else _alternatives(parser, clause))
        tail = next((i for i, token in enumerate(clause) if token.text in RELATIONS), None)
        if names and (tail is None or not as_name(clause[:tail])):
            break
        found += [_alternatives(parser, [*name, *clause[tail:]]) for name in names]
        names = []
    if names:
        raise refusal("this follows the formula, and is no condition or definition", names[0])
    return sp.And(*found)


def _is_bound(clause: Tokens) -> bool:
    return bool(
        as_name(clause) or (len(clause) > 2 and clause[-2].text in ("<", r"\le") and as_name(clause[:-2]))
    )


def _continues_list(clause: Tokens) -> bool:
    return bool(re.fullmatch(r"[0-9]+|[0-9]*\\dots.*|[a-z]", spelling(clause))) and not any(
        token.text in ("=", *RELATIONS) for token in clause
    )


def _enumeration(parser: BaseParser, clause: Tokens, listed: Sequence[Tokens]) -> Expr:
    r"""`r = 1, 2, 3`, `r = 1, 2, \dots` or `r = 1, \dots, n`."""
    sides = split(clause, "=")
    symbol = parser.whole(sides[0], clause[0])
    entries = [sides[-1], *listed]
    before, *after = split(
        [token for entry in entries for token in (*entry, _comma(entry, clause))], r"\dots"
    )
    values = [parser.whole(part, clause[0]) for part in split(before, ",") if part]
    if not after:
        return sp.Or(*(sp.Eq(symbol, value) for value in values))
    ends = [parser.whole(part, clause[0]) for part in split(after[0], ",") if part]
    steady = bool(values) and all(value == values[0] + i for i, value in enumerate(values))
    if not (steady and values[0].is_Integer and len(after) == 1 and len(ends) < 2):
        raise refusal("a list with dots must count up in ones", [*clause, *listed[-1]])
    above = [relation(r"\le", symbol, end, clause[0]) for end in ends]
    return sp.And(_whole(symbol), relation(r"\ge", symbol, values[0], clause[0]), *above)


def _comma(entry: Tokens, clause: Tokens) -> Token:
    end = (entry or clause)[-1].end
    return Token(",", end, end)


def _whole(value: Expr) -> Expr:
    return sp.Eq(value, sp.floor(value))


def _alternatives(parser: BaseParser, clause: Tokens) -> Expr:
    return sp.Or(*(_chain(parser, part, clause[0]) for part in split(clause, "or")))


def _chain(parser: BaseParser, tokens: Tokens, around: Token) -> Expr:
    signs = [token for token in tokens if token.text in ("=", *RELATIONS)]
    if not signs:
        raise refusal("this is no condition such as a > 1, nor a definition", tokens or around)
    sides = split(tokens, "=", *RELATIONS)
    if any(sign.text == r"\in" for sign in signs):
        if len(signs) > 1:
            raise refusal(r"\in cannot be part of a chain", tokens)
        return _membership(parser, parser.whole(sides[0], signs[0]), sides[1], signs[0])
    values = [parser.whole(side, signs[min(i, len(signs) - 1)]) for i, side in enumerate(sides)]
    return sp.And(*(relation(sign.text, values[i], values[i + 1], sign) for i, sign in enumerate(signs)))


def _membership(parser: BaseParser, value: Expr, where: Tokens, sign: Token) -> Expr:
    text = re.sub(r"\\math(bb|cal|bf) ?|[_^]", "", spelling(where))
    if text in ("R", r"\Re", "R+", "N", "Z", "Z+"):
        # Made for every set, since it refuses a value that is not real.
        positive = relation(">", value, sp.S.Zero, sign)
        whole = _whole(value) if text[0] in "NZ" else sp.true
        return sp.And(positive, whole) if text in ("R+", "N", "Z+") else whole
    if len(where) == 1 and where[0].text in ("()", "[]", "(]", "[)"):
        ends = split(where[0].items or (), ",")
        if len(ends) == 2:
            low, high = (parser.whole(end, where[0]) for end in ends)
            left, right = ("<" if bracket in "()" else r"\le" for bracket in where[0].text)
            return sp.And(relation(left, low, value, sign), relation(right, value, high, sign))
    raise refusal(r"\in takes an interval, \mathbb{R}, \mathbb{Z} or \mathbb{N}", sign)


def cases(parser: BaseParser, group: Token) -> Expr:
    items = unbraced(_without_stops(group.items or ()))
    if len(items) == 1 and items[0].text == ARRAY:
        items = items[0].items or ()
    pieces = []
    for row in filter(None, map(_without_stops, split(items, ROW))):
        value, stated = _cells(parser, row)
        clauses = [part for part in split(joined(stated), ",", ";", "&", *_WORDS) if part]
        clauses = [[token for token in clause if token.text != "."] for clause in clauses]
        if not clauses:
            raise refusal("each row of cases needs a value, an & and a condition", row)
        rest = spelling(clauses[0]).lower().replace("/", "") in ("otherwise", "ow")
        pieces.append((parser.whole(value, row[0]), sp.true if rest else conjunction(parser, clauses), rest))
    if all(when == sp.false for _, when, _ in pieces):
        raise refusal("none of these cases can arise", group)
    return sp.Piecewise(*((value, when) for value, when, _ in sorted(pieces, key=lambda piece: piece[2])))


def _without_stops(tokens: Tokens) -> Tokens:
    marks = [place for place, token in enumerate(tokens) if token.text not in ("&", ",", ";", ".", GAP, ROW)]
    return tokens[marks[0] : marks[-1] + 1] if marks else ()


def _cells(parser: BaseParser, row: Tokens) -> tuple[Tokens, Tokens]:
    """The value of a row of cases, and its condition."""
    tabs = [Token("&", token.start, token.end) for token in row if token.text == "&"]
    cells = zip(split(row, "&"), [*tabs, None], strict=True)
    row = [token for cell, tab in cells for token in (*unbraced(cell), *([tab] if tab else []))]
    ends = ("&", ",", ";", *KEYWORDS, *(() if tabs else (GAP,)))
    value = split(row, *ends)[0]
    return value, without_numbers(row[len(value) :], parser.scope.knows)


def indicator(parser: BaseParser, cursor: Cursor) -> Expr | None:
    r"""The value of `I(x > 0)`, `\mathbf{1}_{\{x > 0\}}` or `I_{(0,\infty)}(x)`, if one comes next."""
    skipped = 2 if cursor.at(r"\mathbf", r"\mathbb") else 1
    letter = cursor.rest[skipped - 1 : skipped]
    rest = cursor.rest[skipped:]
    if spelling(letter) not in ("1", "I") or parser.scope.knows("I") or not rest:
        return None
    below = rest[0].text == "_"
    event = unbraced(rest[below : below + 1])
    group = event[0] if len(event) == 1 and event[0].items is not None else None
    if not (below or group):
        return None
    event = (group.items or ()) if group else event
    if any(token.text in RELATIONS for token in event):
        when = conjunction(parser, split(event, ","))
    elif below and group and len(split(event, ",")) == 2 and len(rest) > 2 and rest[2].text == "(":
        if len(split(rest[2].items or (), ",")) > 1:
            return None
        brackets = group.text if len(group.text) == 2 else group.text + CLOSERS[group.text]
        when = _membership(parser, parser.inside(rest[2]), [replace(group, text=brackets)], group)
        skipped += 1
    else:
        return None
    cursor.place += skipped + below + 1
    return sp.Piecewise((1, when), (0, True))
