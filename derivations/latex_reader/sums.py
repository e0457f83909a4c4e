"""Sums and products: their indices, where they end, and what they are over a sample."""

from __future__ import annotations

from contextlib import ExitStack

import sympy as sp

from lawsmith.derivations.latex_reader import life_tests
from lawsmith.derivations.latex_reader.base import BaseParser
from lawsmith.derivations.latex_reader.errors import Ambiguous, TooLarge, Unreadable
from lawsmith.derivations.latex_reader.names import Identifier, as_name, take_scripts
from lawsmith.derivations.latex_reader.scope import Index, Scope
from lawsmith.derivations.latex_reader.tokens import (
    ROW,
    Cursor,
    Token,
    Tokens,
    refusal,
    split,
    texts_in,
    unbraced,
)
from lawsmith.derivations.laws.symbols import Expr, Total, failures, n, rank, total, u, x

#: An index, and the tokens of those of its limits that are given.
Range = tuple[Identifier, Tokens | None, Tokens | None]

#: Beyond what papers print.
MOST_INDICES = 16


def sum_or_product(parser: BaseParser, token: Token, cursor: Cursor) -> Expr:
    """It runs to the next + or - outside brackets."""
    scope = parser.scope
    marks, below, above = take_scripts(cursor)
    if marks:
        raise refusal(f"{token.text} takes no prime or star", token)
    ranges = _ranges(token, below, above)
    if len(scope.indices) + len(ranges) > MOST_INDICES:
        raise refusal(f"sums may nest {MOST_INDICES} deep", token, TooLarge)
    opened, keys, after = [], {name.key for name, _, _ in ranges}, sp.S.One
    with ExitStack() as stack:
        for name, *limits in ranges:
            low, high = (None if limit is None else parser.whole(limit, name.token) for limit in limits)
            index = _index(scope, name, low, high)
            opened.append((index, low, high))
            scope.indices.append(index)
            stack.callback(scope.indices.pop)
            stack.enter_context(scope.binding({name.key: index.symbol}, [index.symbol]))
        cursor.skip(r"\cdot")
        if token.text == r"\prod" and scope.scheme and not cursor.at("-"):
            value, after = _of_likelihood(parser, token, keys, cursor)
        elif token.text == r"\prod" and (end := _early_end(scope, token, keys, cursor.rest)):
            value = parser.whole(cursor.rest[:end], token)
            cursor.place += end
        else:
            value = -parser.term(cursor, alone=False) if cursor.skip("-") else parser.term(cursor)
        if token.text == r"\sum":
            value += _later_terms(parser, token, keys, cursor)
    scope.closed.update(keys)
    for index, low, high in reversed(opened):
        value = _closed(scope, token, index, low, high, _with_observations(scope, token, index, value))
    return value * after


def _indexed_part(term: Tokens, keys: set[str]) -> int:
    """The length of a term up to its last factor that holds an index."""
    end = max((place + 1 for place in range(len(term)) if _uses(term[place : place + 1], keys)), default=0)
    while end and end < len(term) and term[end].text in ("^", "_", "!"):
        end += 1 if term[end].text == "!" else 2
    return end


def _early_end(scope: Scope, token: Token, keys: set[str], rest: Tokens) -> int:
    """Where a product is taken to end, before factors that are free of its index; 0 if at the next + or -."""
    term = split(rest, "+", "-")[0]
    end = _indexed_part(term, keys)
    if not 0 < end < len(term) or any(each.text in (r"\sum", r"\prod", r"\int") for each in term[:end]):
        return 0
    is_whole_sample = bool(texts_in(term[end:]) & {"n", r"\sum", r"\bar"})
    try:
        return end * (
            scope.either("it is unclear where this product ends; add brackets", token) != is_whole_sample
        )
    except Ambiguous:
        return 0


def _of_likelihood(parser: BaseParser, token: Token, keys: set[str], cursor: Cursor) -> tuple[Expr, Expr]:
    """What a product under a scheme runs over; and the later factors that count units, as S(T)^{n-r} does."""
    term = split(cursor.rest, "+", "-")[0]
    own = next((place for place in range(1, len(term)) if _binds(term[place:], keys)), len(term))
    if not 0 < (end := _indexed_part(term[:own], keys)) < len(term):
        return parser.term(cursor), sp.S.One
    cursor.place += len(term)
    # A factor 1 lets the rest start with a slash or a dot.
    one = Token("(", token.start, token.end, (Token("1", token.start, token.end),))
    inside, rest = parser.whole(term[:end], token), parser.whole([one, *term[end:]], token)
    each, once = rest.as_independent(n, failures, Total, as_Add=False)
    return inside * each, once


def _later_terms(parser: BaseParser, token: Token, keys: set[str], cursor: Cursor) -> Expr:
    """The terms after the next + or - that a sum is taken to run on to, since they use its index."""
    rest, length, used = cursor.rest, -1, 0
    for term in split(rest, "+", "-"):
        if any(_binds(term[place:], keys) for place in range(len(term))):
            break
        length += len(term) + 1
        used = length if _uses(term, keys) else used
    if not used:
        return sp.S.Zero
    ends = [used, 0, *([length] if length > used else [])]
    try:
        end = ends[parser.scope.either("it is unclear where this sum ends; add brackets", token, len(ends))]
    except Ambiguous:
        # The rule is then that it ends here, and the free index is refused where it stands.
        end = 0
    cursor.place += end
    return parser.whole(rest[:end], token) if end else sp.S.Zero


def _binds(tokens: Tokens, keys: set[str]) -> bool:
    """Whether the tokens start with a sum or product over one of these indices."""
    if tokens[0].text not in (r"\sum", r"\prod"):
        return False
    try:
        _, below, above = take_scripts(Cursor(tokens[1:], tokens[0]))
        return any(name.key in keys for name, _, _ in _ranges(tokens[0], below, above))
    except Unreadable:
        return True


def _uses(tokens: Tokens, keys: set[str]) -> bool:
    for place, token in enumerate(tokens):
        if _binds(tokens[place:], keys):
            return False
        if token.text in keys or _uses(token.items or (), keys):
            return True
    return False


def _with_observations(scope: Scope, token: Token, index: Index, term: Expr) -> Expr:
    """The term with x_i for a bare x, in a sum over the sample."""
    free = term.free_symbols
    if not (
        (index.over_sample or index.over_failures)
        and x in free
        and (index.observed or index.symbol not in free)
    ):
        return term
    # Beside x_i, a constant x cannot be held.
    if scope.either("x has no index inside this sum over the sample", token, 1 if index.observed else 2):
        return term
    scope.unindexed = True
    return term.subs(x, index.observed.setdefault(x, sp.Dummy(real=True)))


def _ranges(token: Token, below: Token | None, above: Token | None) -> list[Range]:
    """The indices, outermost first, of `i=0`, `i,j=0`, `i=j=0`, `i=0,j=1`, `i>=0` or `i` alone."""
    end: Tokens | None = [above] if above else None
    if below is None:
        return [(Identifier("i", "", None, None, token), None, end)]
    items = unbraced([below])
    if not above and any(item.text in (r"\le", r"\substack") for item in items):
        return _between(below)
    if not above and any(item.text == r"\ge" for item in items):
        end = [Token(r"\infty", below.start, below.end)]
    found: list[Range] = []
    waiting: list[Identifier] = []
    seen: set[str] = set()
    for part in split(items, ","):
        sides = split(part, "=", r"\ge")
        for side in sides[: max(len(sides) - 1, 1)]:
            name = as_name(side)
            if name is None or name.power or name.key in seen:
                raise refusal(rf"write the limits as {token.text}_{{i=0}}^{{m}} or _{{i,j=0}}", below)
            waiting.append(name)
            seen.add(name.key)
        if len(sides) > 1:
            found += [(name, sides[-1], end) for name in waiting]
            waiting = []
    return [*found, *((name, None, end) for name in waiting)]


def _between(below: Token) -> list[Range]:
    r"""`0 \le k \le m`, or a `\substack` of such rows. sympy stacks them innermost first."""
    items = unbraced([below])
    found: list[Range] = []
    for row in split(unbraced(items[1:]), ROW) if items[0].text == r"\substack" else [list(items)]:
        sides = split(row, r"\le")
        name = as_name(sides[1]) if len(sides) == 3 else None
        if name is None or name.power:
            raise refusal(r"write each range as 0 \le k \le m", below)
        found.append((name, sides[0], sides[2]))
    for place, (_, low, high) in enumerate(found):
        letters = texts_in([*(low or ()), *(high or ())])
        if any(name.key in letters for name, _, _ in found[place + 1 :]):
            return found[::-1]
    return found


def _index(scope: Scope, name: Identifier, low: Expr | None, high: Expr | None) -> Index:
    declared = [*scope.model.params, *(s for s in scope.symbols if s not in (n, u))]
    if scope.stands_for(name.key, declared) and not scope.is_spelt_out(name.key):
        cause = f"{name.key} is both an index and a symbol of the claim; rename the index"
        scope.either(cause, name.token, 1)
    facts = {"nonnegative": True} if low is not None and low.is_nonnegative else {}
    over_sample = low in (None, 1) and (high is None or scope.is_sample_size(high))
    ends = (failures, failures - 1, *[None] * (not scope.scheme_letters.has_event))
    over_failures = scope.is_censored and low in (None, 1) and high in ends
    return Index(scope.fresh(name, integer=True, **facts), over_sample, over_failures)


def _closed(
    scope: Scope, token: Token, index: Index, low: Expr | None, high: Expr | None, term: Expr
) -> Expr:
    is_sum = token.text == r"\sum"
    free = term.free_symbols
    if index.observed:
        if any(isinstance(symbol, sp.Dummy) for symbol in free - set(index.observed.values())):
            raise refusal("a double sum over the sample is not supported", token)
        apart = [f for f in sp.Mul.make_args(term) if f.has(Total) and not f.has(*index.observed.values())]
        if is_sum and apart and not sp.Mul(*apart).has(index.symbol):
            return sp.Mul(*apart) * _closed(scope, token, index, low, high, term / sp.Mul(*apart))
        term = term.xreplace({index.symbol: rank} | {new: old for old, new in index.observed.items()})
        term = term if is_sum else sp.log(term)
        summed = life_tests.closed(scope, token, index, high, term) if scope.is_censored else total(term)
        return summed if is_sum else sp.exp(summed)
    if low is None or high is None:
        raise refusal(f"this {token.text} needs both its limits", token)
    if index.over_sample and index.symbol not in free:
        return high * term if is_sum else term**high
    if scope.is_censored and index.symbol not in free and (high - low).has(failures):
        return (high - low + 1) * term if is_sum else term ** (high - low + 1)
    return (sp.Sum if is_sum else sp.Product)(term, (index.symbol, low, high))
