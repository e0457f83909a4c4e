"""Expectations, variances and probabilities in a formula, with whichever capital the law's variable has."""

from __future__ import annotations

import re
from dataclasses import replace

import sympy as sp

from lawsmith.derivations.latex_reader import expectations, functions
from lawsmith.derivations.latex_reader.names import Identifier, as_name, names_in, place_of
from lawsmith.derivations.latex_reader.tokens import RELATIONS, Token, refusal, spelling, split, texts_in
from lawsmith.derivations.laws.symbols import Expr, n
from lawsmith.derivations.manuscript.law_terms import of_model, require_model
from lawsmith.derivations.manuscript.letter_parser import LetterParser, Mention
from lawsmith.derivations.manuscript.letters import parameter, renamed

_TOPICS = {"mean": "moment", "variance": "moment", "probability": "cdf"}


def random_letter(parser: LetterParser, mention: Mention) -> str | None:
    """The letter of the random variable, if the name is an operator such as E and its brackets hold one."""
    if mention.group is None or mention.name.key not in expectations.KINDS:
        return None
    variable = parser.law.variable
    capitals = texts_in([mention.group]) & {"X", "T", "Y", "Z", "W", variable.upper()}
    name = as_name(mention.group.items or ())
    if not capitals and name and name.key in ("x", variable):
        return name.key
    return capitals.pop() if len(capitals) == 1 else None


def expectation(parser: LetterParser, mention: Mention, letter: str) -> Expr:
    assert mention.group is not None
    law, group, kind = parser.law, mention.group, expectations.KINDS[mention.name.key]
    require_model(law)
    if letter not in ("X", "x", law.variable.upper()):
        parser.doubts.append(f"{letter} was taken to follow {law.found.name}")
    if mention.is_left:
        parser.topic, parser.title = _TOPICS[kind], "expectation" if kind == "mean" else kind
    inner = as_name(group.items or ())
    if kind == "mean" and inner and inner.stem == letter:
        return _moment(parser, mention, inner)
    if kind == "probability":
        group = _with_letters_of_event(parser, mention, group, letter)
    elif mention.is_left and inner and inner.power and not parser.is_letter(inner.key) and inner.key != "e":
        # As in E(s^X).
        parser.declare(inner.key, parameter(inner.key, 0, 1))
    elif mention.is_left and "e" in spelling([group]):
        for key in {"t", "s"} & parser.spelt - parser.letters.keys():
            parser.declare(key, parameter(key, -sp.oo))
    (mention.cursor.tokens[mention.cursor.place],) = renamed(
        [group], {letter: [replace(group, text="X", items=None)]}
    )
    value = expectations.of_letter(parser, mention.name, mention.cursor)
    if value is None:
        raise refusal("this expectation is not understood", group)
    of_model(parser, law, "variance" if kind == "variance" else "cdf")
    return value


def _moment(parser: LetterParser, mention: Mention, inner: Identifier) -> Expr:
    """`E(X^r)`, or `E(X_{i:n}^r)`."""
    group, order = mention.cursor.take(), parser.inside(inner.power) if inner.power else sp.S.One
    sub = spelling([inner.sub]) if inner.sub else ""
    parser.title = "moment" if mention.is_left else parser.title
    if inner.sub and re.search(r"[:(]", sub):
        rank = parser.whole(split(place_of(inner.sub), ":", ",")[0], group)
        value = of_model(parser, parser.law, "order_moment", order, rank, n)
    elif sub in ("", "i", "1"):
        value = of_model(parser, parser.law, "moment", order)
    else:
        raise refusal(f"the law of {inner.key} is not known", group)
    return functions.powered(parser, mention.name, value, mention.cursor)


def _with_letters_of_event(parser: LetterParser, mention: Mention, group: Token, letter: str) -> Token:
    """The event less any list of parameters after it. Its letters become the variable, or whole numbers."""
    event, *given = split(group.items or (), "|", ";")
    if mention.is_left and (point := as_name(split(event, "=", *RELATIONS)[-1])):
        parser.declare_variable(point.key)
    for name in names_in(group.items or ()) if parser.scope.is_discrete else ():
        if name.key not in (letter, "x", "n", parser.law.variable) and not parser.is_letter(name.key):
            parser.declare(name.key, parameter(name.key, integer=True))
    is_list = len(given) == 1 and all(as_name(entry) for entry in split(given[0], ","))
    return replace(group, items=tuple(event)) if is_list else group
