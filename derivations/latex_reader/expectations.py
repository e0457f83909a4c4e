"""Expectations, variances and probabilities under the model, such as `E(X^r)` or `P(X > x)`."""

from __future__ import annotations

import re
from typing import NoReturn

import sympy as sp

from lawsmith.common.messages import Math, Message
from lawsmith.derivations.latex_reader import bounded, functions
from lawsmith.derivations.latex_reader.base import BaseParser
from lawsmith.derivations.latex_reader.names import Identifier
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import (
    Cursor,
    Token,
    Tokens,
    refusal,
    spelling,
    split,
    texts_in,
)
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, x

KINDS = {
    **dict.fromkeys(("E", r"\mathbb{E}", r"\mathbf{E}"), "mean"),
    **dict.fromkeys(("V", "Var", "var", r"\mathbb{V}"), "variance"),
    **dict.fromkeys(("P", "Pr", r"\mathbb{P}"), "probability"),
}
_BELOW, _ABOVE = ("<", r"\le"), (">", r"\ge")


def of_letter(parser: BaseParser, name: Identifier, cursor: Cursor) -> Expr | None:
    scope, model, group = parser.scope, parser.scope.model, functions.argument_list(cursor)
    if not isinstance(model, Model) or scope.knows(name.key):
        return None
    if name.stem == r"\mu":
        value = _named_moment(parser, model, name) if scope.moments_named else None
        return _guessed_moment(parser, model, name) if value is None else value
    if name.key not in KINDS or group is None:
        return None
    if (letter := _variable(parser.scope, group)) is None:
        return None
    cursor.take()
    power = None
    if cursor.at("^") and spelling([*(group.items or ()), *cursor.rest[1:2]]) != f"{letter}2":
        cause = "this power may stand inside or outside the brackets"
        if not scope.either(cause, cursor.rest[0]) and KINDS[name.key] == "mean":
            cursor.take()
            power = parser.inside(cursor.argument())
    inside, *given = split(group.items or (), "|") if _is_conditional(group) else [list(group.items or ())]
    if len(given) > 1 or (given and KINDS[name.key] != "mean"):
        _refused(group)
    scope.note(Message("{letter} follows {model}", letter=letter, model=model.name))
    if KINDS[name.key] == "probability":
        if model.is_discrete and len(sides := split(inside, "=")) == 2 and spelling(sides[0]) == letter:
            mass = bounded.substituted(model.pdf, {x: parser.whole(sides[1], group)}, group)
            return functions.powered(parser, name, mass, cursor)
        return functions.powered(
            parser, name, _chance(model, *_ends(parser, inside, letter, group), group), cursor
        )
    variable = sp.Dummy(letter, real=True)
    with scope.binding({letter: variable}, [variable]):
        body = parser.whole(inside, group)
    body = body if power is None else bounded.power(body, power, group)
    ends = _ends(parser, given[0], letter, group) if given else (None, None)
    value = _mean(model, body, variable, *ends) / _chance(model, *ends, group)
    if KINDS[name.key] == "variance":
        value = model.variance if body == variable else _mean(model, body**2, variable) - value**2
    return functions.powered(parser, name, value, cursor)


def _variable(scope: Scope, group: Token) -> str | None:
    """The letter of the model's variable. T and Y may be other variables, unless the label says t or y."""
    spelt = texts_in([group])
    capitals = spelt & {"X", "T", "Y"}
    if not capitals:
        # As in E(x^r), where no x is left to be a point.
        return "x" if "x" in spelt and scope.stands_for("x", [x]) and x not in scope.symbols else None
    letter = min(capitals)
    own = letter == "X" or scope.stands_for(letter.lower(), [x])
    return (
        letter if own and len(capitals) == 1 and not (scope.knows(letter) or scope.defines(letter)) else None
    )


def _refused(group: Token) -> NoReturn:
    raise refusal("an event must be one such as X > t or a < X < b", group)


def _named_moment(parser: BaseParser, model: Model, name: Identifier) -> Expr | None:
    r"""`\mu'_k` is a raw moment, and `\mu` the mean. Works differ on `\mu_k`."""
    if name.marks == "'" and name.sub:
        return parser.to_power(model.moment(parser.inside(name.sub)), name.power, Cursor([], name.token))
    if name.key == r"\mu":
        return parser.to_power(model.mean, name.power, Cursor([], name.token))
    return None


def _guessed_moment(parser: BaseParser, model: Model, name: Identifier) -> Expr | None:
    r"""A moment in a formula for another. `\mu_k` is central, unless a `\mu_1` shows that it is raw."""
    scope, order = parser.scope, spelling([name.sub]) if name.sub else ""
    if scope.moment_label is None or scope.moment_label.key == name.key:
        return None
    if name.marks or not name.sub:
        value, what = _named_moment(parser, model, name), "a raw moment" if name.sub else "the mean"
    elif order in ("1", "2", "3", "4"):
        raw = re.search(r"\\mu_1(?!\^?')", spelling(scope.tokens))
        moment = model.moment(int(order)) if raw else model.central_moment(int(order))
        value = parser.to_power(moment, name.power, Cursor([], name.token))
        what = "a raw moment" if raw else "a central moment"
    else:
        return None
    if value is not None:
        scope.guessed = True
        scope.note(Message("{letter} is {what}", letter=Math(name.key, name.key), what=what))
    return value


def _is_conditional(group: Token) -> bool:
    texts = [token.text for token in group.items or ()]
    return "|" in texts and any(text in (*_BELOW, *_ABOVE) for text in texts)


def _ends(parser: BaseParser, event: Tokens, letter: str, at: Token) -> tuple[Expr | None, Expr | None]:
    """The bounds that an event puts on the variable: it is above the first, and at most the second."""
    signs = [token.text for token in event if token.text in (*_BELOW, *_ABOVE)]
    sides = split(event, *_BELOW, *_ABOVE)
    if signs and all(sign in _ABOVE for sign in signs):
        sides.reverse()
        signs.reverse()
    elif not (signs and all(sign in _BELOW for sign in signs)):
        _refused(at)
    places = [place for place, side in enumerate(sides) if spelling(side) == letter]
    if len(places) != 1 or places[0] > 1 or len(sides) - places[0] > 2:
        _refused(at)
    below, above = sides[: places[0]], sides[places[0] + 1 :]
    low, high = parser.whole(below[0], at) if below else None, parser.whole(above[0], at) if above else None
    if not parser.scope.is_discrete:
        return low, high
    return _whole_bound(low, signs[0] not in "<>"), _whole_bound(high, signs[-1] in "<>")


def _whole_bound(end: Expr | None, before: bool) -> Expr | None:
    """The last whole number up to `end`, or before it."""
    if end is None or end.is_infinite:
        return end
    whole = end.xreplace({x: sp.Dummy(integer=True)}).is_integer
    return (end if whole else sp.ceiling(end)) - 1 if before else end if whole else sp.floor(end)


def _chance(model: Model, low: Expr | None, high: Expr | None, at: Token) -> Expr:
    first, last = model.support
    low = None if low == (first - 1 if model.is_discrete else first) else low
    if high == last and not model.is_defective:
        high = None
    elif high == last:
        return _chance(model, low, None, at) - model.cure_fraction
    if high is None:
        return sp.S.One if low is None else bounded.substituted(model.sf, {x: low}, at)
    below = sp.S.Zero if low is None else bounded.substituted(model.cdf, {x: low}, at)
    return bounded.substituted(model.cdf, {x: high}, at) - below


def _mean(
    model: Model, body: Expr, variable: Expr, low: Expr | None = None, high: Expr | None = None
) -> Expr:
    # x may be the age in E(X - x | X > x), and is then no value of X.
    age = sp.Dummy(real=True)
    low = low + 1 if model.is_discrete and low is not None else low
    return model.integral(body.xreplace({x: age, variable: x}) * model.pdf, low, high).xreplace({age: x})
