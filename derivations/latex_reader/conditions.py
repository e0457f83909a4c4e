"""Conditions: what follows a formula, as in `, x > 0`, and the rows of `cases`."""

from __future__ import annotations

import re
from collections.abc import Sequence

import sympy as sp

from lawsmith.derivations.latex_reader.base import BaseParser
from lawsmith.derivations.latex_reader.layout import RELATIONS, joined
from lawsmith.derivations.latex_reader.names import as_name
from lawsmith.derivations.latex_reader.tokens import ROW, Token, Tokens, refusal, spelling, split, unbraced
from lawsmith.derivations.laws.symbols import Expr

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
    pieces = []
    for row in filter(None, split(group.items or (), ROW)):
        cells = split(row, "&")
        if len(cells) != 2:
            raise refusal("each row of cases needs a value, an & and a condition", row)
        value = cells[0][:-1] if cells[0] and cells[0][-1].text in (",", ";") else cells[0]
        stated = [token for token in joined(unbraced(cells[1])) if token.text != "."]
        clauses = [part for part in split(stated, ",", ";", "if", "for", "when", "and") if part]
        if not clauses:
            raise refusal("this row of cases has no condition", row)
        when = sp.true if spelling(clauses[0]) == "otherwise" else conjunction(parser, clauses)
        pieces.append((parser.whole(value, row[0]), when))
    if all(when == sp.false for _, when in pieces):
        raise refusal("none of these cases can arise", group)
    return sp.Piecewise(*pieces)
