"""The operators that bind a variable: integrals, limits and derivatives here, and those of `sums`."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from lawsmith.derivations.latex_reader import bounded, laws, sums
from lawsmith.derivations.latex_reader.base import BaseParser
from lawsmith.derivations.latex_reader.errors import Ambiguous, TooLarge, Unreadable
from lawsmith.derivations.latex_reader.names import Identifier, as_name, starts_name, take_name, take_scripts
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import (
    Cursor,
    Token,
    Tokens,
    refusal,
    spelling,
    split,
    unbraced,
    walk,
)
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.symbols import Expr, G, g, u, x

#: Beyond what papers print. Each derivative multiplies the size of an expression.
HIGHEST_DERIVATIVE = 4
#: The letters that an antiderivative is written in.
_VARIABLES = frozenset("tuvwxyz")


def _integral(parser: BaseParser, token: Token, cursor: Cursor) -> Expr:
    scope = parser.scope
    marks, below, above = take_scripts(cursor)
    everywhere = above is None and (below is None or spelling([below]) in (r"\mathbb R", "R"))
    if marks or not (everywhere or (below and above)):
        raise refusal("an integral needs both its limits", token)
    low, high = (parser.inside(below), parser.inside(above)) if below and above else (-sp.oo, sp.oo)
    if len(cursor.rest) == 1 and cursor.at("{"):
        cursor.tokens[cursor.place :] = unbraced(cursor.rest)
    _with_density(scope, cursor)
    first, last, name = _differential(scope, token, cursor.rest)
    body = cursor.rest[:first]
    cursor.place += last

    def integrand(start: Expr, end: Expr, cdf: Expr | None = None) -> tuple[Expr, Expr]:
        positive = start.is_nonnegative and end.is_extended_nonnegative
        variable = scope.fresh(name, **({"positive": True} if positive else {"real": True}))
        scope.integrated.discard(variable)
        before, scope.outside = scope.outside, scope.outside | ({} if cdf is None else {variable: cdf})
        try:
            with scope.binding({name.key: variable}, [variable]):
                return parser.whole(body, token) if body else sp.S.One, variable
        finally:
            scope.outside = before

    value, variable = integrand(low, high)
    if variable not in scope.integrated and below is None:
        raise refusal("an integral needs both its limits", token)
    # The formulas of a law hold only on its support, and the integral may reach beyond that.
    start, end = getattr(scope.model, "support", (low, high)) if variable in scope.integrated else (low, high)
    pieces = [(low, start, sp.S.Zero)] if _is_below(low, start) else []
    pieces += [(end, high, sp.S.One)] if _is_below(end, high) else []
    found = sp.S.Zero
    for left, right, cdf in pieces:
        outer, place = integrand(left, right, cdf)
        outer = sp.Add(*(term for term in sp.Add.make_args(outer) if not _vanishes(term)))
        if outer.has(laws.NO_DENSITY):
            raise refusal("this integral has no value outside the support", token)
        found += sp.Integral(outer, (place, left, right)) if outer != 0 else 0
        low, high = (low, end) if cdf else (start, high)
    if pieces:
        value, variable = integrand(low, high)
    scope.closed.add(name.key)
    return found + sp.Integral(value, (variable, low, high))


def _is_below(low: Expr, high: Expr) -> bool:
    return bool(low != high and (low == -sp.oo or high == sp.oo or (high - low).is_positive))


def _vanishes(term: Expr) -> bool:
    """Whether a term has a power of the density as a factor, outside the support."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(term))
    return any(base == laws.NO_DENSITY and not power.is_negative for base, power in powers)


def _with_density(scope: Scope, cursor: Cursor) -> None:
    """Rewrite the `dF(x)` that ends an integral as `f(x) dx`."""
    tokens = cursor.tokens
    for place in range(cursor.place, len(tokens) - 2):
        sign, letter, group = tokens[place : place + 3]
        if spelling([sign]) == "d" and letter.text in ("F", "G") and group.text == "(":
            variable = split(group.items or (), ",", ";")[0]
            if as_name(variable) and not _differentials(scope, tokens[cursor.place :]):
                body = tokens[cursor.place : place]
                factor = [Token("(", body[0].start, body[-1].end, tuple(body))] if body else []
                density = replace(letter, text=letter.text.lower())
                ending = [density, group, replace(sign, upright=True), *variable]
                tokens[cursor.place : place + 3] = [*factor, *ending]
                return


def _differentials(scope: Scope, tokens: Tokens) -> list[tuple[int, int, Identifier]]:
    """Where each `d` that a variable follows starts and ends."""
    found = []
    for place, token in enumerate(tokens):
        cursor = Cursor(tokens[place + 1 :], token)
        scripted = place and tokens[place - 1].text in "^_"
        if spelling([token]) == "d" and not scripted and starts_name(cursor.peek()) and not cursor.at("d"):
            name = take_name(cursor)
            if not (name.power or scope.is_parameter(name.key) or (cursor.at("(") and name.stem in "FG")):
                found.append((place, place + 1 + cursor.place, name))
    return found


def _differential(scope: Scope, sign: Token, tokens: Tokens) -> tuple[int, int, Identifier]:
    found = _differentials(scope, tokens)
    if scope.knows("d"):
        # d is a symbol too, so `dx` is a differential only if it is upright or ends the term.
        starts = {first for first, _, _ in found}
        upright = [entry for entry in found if unbraced([tokens[entry[0]]])[0].upright]
        integrals = 1 + sum(token.text == r"\int" for token in tokens)
        ends = {len(tokens), *starts, *(i for i, t in enumerate(tokens) if t.text in ("+", "-", r"\int"))}
        closing = [entry for entry in found if entry in upright or entry[1] in ends]
        found = upright if len(upright) >= integrals else closing
        if len(found) > integrals:
            raise refusal(r"d is a declared symbol; write the differential as \mathrm{d}x", sign, Ambiguous)
    for count, entry in enumerate(found):
        if count == sum(token.text == r"\int" for token in tokens[: entry[0]]):
            return entry
    raise refusal(r"this integral must end with a differential such as \mathrm{d}x", sign)


def between_limits(parser: BaseParser, group: Token, cursor: Cursor) -> Expr | None:
    """The value of `[F(t)]_a^b`, if both limits follow the brackets."""
    scope, scripts = parser.scope, Cursor(cursor.rest, group)
    marks, below, above = take_scripts(scripts)
    if marks or below is None or above is None or scope.factorial is not None:
        return None
    cursor.place += scripts.place
    *named, low = split(unbraced([below]), "=")
    letters = {token.text: token for level in walk([group]) for token in level if token.text in _VARIABLES}
    free = [token for key, token in letters.items() if not (scope.knows(key) or scope.defines(key))]
    free = free or [token for key, token in letters.items() if scope.stands_for(key, [x, u])]
    name = as_name(named[0] if named else free)
    if name is None:
        raise refusal(
            "it is unclear which letter takes these limits; write [...]_{t=a}^{b}", group, Ambiguous
        )
    variable = scope.fresh(name, real=True)
    with scope.binding({name.key: variable}, [variable]):
        value = parser.inside(group)

    def at(end: Tokens, side: str) -> Expr:
        point = parser.whole(end, group)
        if point.is_finite is not False:
            with suppress(Unreadable):
                return bounded.substituted(value, {variable: point}, group)
        return sp.Limit(value, variable, point, side)

    return at(split(unbraced([above]), "=")[-1], "-") - at(low, "+")


def _limit(parser: BaseParser, token: Token, cursor: Cursor) -> Expr:
    _, below, _ = take_scripts(cursor)
    sides = split(unbraced([below]), r"\to") if below else []
    name = as_name(sides[0]) if len(sides) == 2 else None
    if name is None or name.power:
        raise refusal(r"write a limit as \lim_{x \to 0}", token)
    scope, target, side = parser.scope, sides[1], ""
    if len(target) > 2 and target[-2].text == "^" and spelling(target[-1:]) in ("+", "-"):
        target, side = target[:-2], spelling(target[-1:])
    point = parser.whole(target, token)
    variable = scope.value(name.key, name.token) if scope.knows(name.key) else scope.fresh(name, real=True)
    if not variable.is_Symbol:
        raise refusal(f"{name.key} is no variable here", name.token)
    support = getattr(scope.model, "support", ()) if variable == x else (0, 1) if variable == u else ()
    low, high = support or (getattr(variable, "lower", None), getattr(variable, "upper", None))
    side = side or ("+" if point == low else "-" if point == high else "+-")
    with scope.binding({name.key: variable}, [variable]):
        value = parser.term(cursor)
        if cursor and not scope.either("it is unclear where this limit ends; add brackets", token):
            value += parser.whole(cursor.rest, token)
            cursor.place = len(cursor.tokens)
    return sp.Limit(value, variable, point, side)


def derivative(parser: BaseParser, top: Token, bottom: Token, cursor: Cursor) -> Expr | None:
    r"""The value of `\frac{\partial^2 z}{\partial a \partial b}` or `\frac{d}{dx} z`; None for a fraction."""
    scope, upper, lower = parser.scope, unbraced([top]), unbraced([bottom])
    if not (
        upper and len(lower) > 1 and upper[0].text == lower[0].text and upper[0].text in (r"\partial", "d")
    ):
        return None
    sign = upper[0]
    if sign.text == "d" and (scope.knows("d") or scope.defines("d")) and not sign.upright:
        alike = re.fullmatch(r"d(\^\d)?|d[FG]\(.*\)", spelling(upper)) and scope.stands_for(
            lower[1].text, [x]
        )
        if not alike or scope.either(r"d is a declared symbol; write a derivative with \partial", top):
            return None
    variables = []
    for part in split(lower, sign.text)[1:]:
        name = as_name(part)
        if name is None or not scope.knows(name.key) or not scope.value(name.key, name.token).is_Symbol:
            raise refusal("a derivative must be taken in a declared symbol", bottom)
        variables += [scope.value(name.key, name.token)] * _order(name.power)
    rest = Cursor(upper[1:], top)
    if _order(take_scripts(rest)[2]) != len(variables):
        raise refusal("the orders above and below this derivative differ", [top, bottom])
    if len(variables) > HIGHEST_DERIVATIVE:
        raise refusal(f"a derivative may be of order {HIGHEST_DERIVATIVE} at most", top, TooLarge)
    value = parser.whole(rest.rest, top) if rest else parser.factor(cursor)
    cause = "it is unclear how much this derivative applies to; add brackets"
    if not rest and cursor and not cursor.at("+", "-") and not scope.either(cause, top):
        # A factor 1 lets the rest of the term start with a slash or a dot.
        one = Token("(", top.start, top.end, (Token("1", top.start, top.end),))
        cursor.tokens.insert(cursor.place, one)
        value = bounded.product([value, parser.term(cursor, alone=False)], top)
    if x in variables and value.has(G, g):
        raise refusal("in a claim about a generator, write the derivative in x out with g", top)
    for variable in variables:
        value = bounded.sized(differentiate(value, variable), top)
    return value


def _order(power: Token | None) -> int:
    if power is None:
        return 1
    if not re.fullmatch("[1-9]", spelling([power])):
        raise refusal("the order of a derivative must be a digit", power)
    return int(spelling([power]))


OPERATORS: dict[str, Callable[[BaseParser, Token, Cursor], Expr]] = {
    r"\sum": sums.sum_or_product,
    r"\prod": sums.sum_or_product,
    r"\int": _integral,
    r"\lim": _limit,
}
