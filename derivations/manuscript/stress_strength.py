"""P(Y < X) for two variables of one law, whose parameters are told apart by the subscripts 1 and 2."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from lawsmith.derivations.latex_reader.tokens import spelling
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.manuscript.law_terms import of_model, require_model
from lawsmith.derivations.manuscript.letter_parser import LetterParser, Mention
from lawsmith.derivations.manuscript.letters import symbol_name
from lawsmith.derivations.manuscript.words import folded

TOPIC = "reliability"
_EVENT = re.compile(r"(?:\\mathbb ?)?Pr?[(\[]([XY]|[XYT]_[12])(<|>|\\le ?|\\ge ?)([XY]|[XYT]_[12])[)\]]")
_NUMBERS = {"X": "1", "Y": "2"}
_WORDS = re.compile(r"stress.{1,3}strength|tensao.{1,3}(forca|resist)|estres.{1,3}(fuerza|resist)")


def reliability(parser: LetterParser, mention: Mention) -> Callable[[], Expr] | None:
    """The event itself, or an R that the text has defined so or that stands under those words."""
    around = parser.relation.around
    if mention.group:
        event = _EVENT.fullmatch(
            mention.name.key.replace("{", "").replace("}", "") + spelling([mention.group])
        )
        return partial(_value, parser, mention, event) if event else None
    if mention.name.key != "R" or not mention.is_left:
        return None
    known = parser.knowledge.abbreviations
    near = [each.relation for each in known.of_letter("R") if each.relation.around.section == around.section]
    sides = (
        side.spelt
        for relation in reversed(near)
        if relation.index <= parser.relation.index
        for side in relation.sides
    )
    event = next(filter(None, map(_EVENT.fullmatch, sides)), None)
    is_worded = _WORDS.search(folded(f"{' '.join(around.headings[-1:])} {around.lead}"))
    return partial(_value, parser, mention, event) if event or is_worded else None


def _value(parser: LetterParser, mention: Mention, event: re.Match[str] | None) -> Expr:
    mention.cursor.place += mention.group is not None
    model = require_model(parser.law)
    # The claim relies on the law's cdf.
    of_model(parser, parser.law, "cdf")
    low, sign, high = event.groups() if event else ("Y", "<", "X")
    low, high = (low, high) if sign.strip() in ("<", r"\le") else (high, low)
    stress, strength = (
        model.substituted(_numbered(parser, _NUMBERS.get(each, each[-1]))) for each in (low, high)
    )
    if mention.is_left:
        parser.title, parser.topic = "stress-strength reliability", TOPIC
    if "_" not in high:
        parser.notes.append("X has the parameters with the subscript 1")
    if (
        stress.params == strength.params
        or model.is_discrete
        or event is None
        or ("_" not in high and _is_y_first(parser))
    ):
        parser.doubts.append(
            "it was taken for P(Y < X), with subscripts 1 and 2 on the parameters of X and Y"
        )
    return parser.to_power(strength.reliability(stress), mention.name.power, mention.cursor)


def _is_y_first(parser: LetterParser) -> bool:
    """Whether the text brings in Y before X, or gives X the subscript 2."""
    at = parser.relation
    near = parser.knowledge.abbreviations.relations[max(at.index - 20, 0) : at.index]
    said = [
        each for each in near if each.around.section == at.around.section and each.sides[0].spelt in _NUMBERS
    ]
    is_second = any(each.sides[0].spelt == "X" and "_2" in each.sides[-1].spelt for each in said)
    return is_second or [each.sides[0].spelt for each in said[:1]] == ["Y"]


def _numbered(parser: LetterParser, number: str) -> dict[Expr, Expr]:
    """A parameter that the formula prints with no subscript is common to both."""
    keys = {symbol_name(key): key for key in parser.spelt}
    own = {symbol: keys.get(f"{name}_{number}") for name, symbol in parser.law.params.items()}
    return {symbol: parser.numbered(key) for symbol, key in own.items() if key}
