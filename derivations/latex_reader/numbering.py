"""Equation numbers, which must be told from a last factor."""

from __future__ import annotations

import re
from collections.abc import Callable

from lawsmith.derivations.latex_reader.errors import Ambiguous
from lawsmith.derivations.latex_reader.tokens import (
    APPROX,
    GAP,
    KEYWORDS,
    RELATIONS,
    ROW,
    Token,
    Tokens,
    refusal,
    spelling,
    split,
    unbraced,
)

#: Tells whether a letter is declared.
Knows = Callable[[str], bool]

_NUMBER = re.compile(
    r"([A-Z][.-]?)?[0-9]+((\.|-+)[0-9]+)*([.-]?(?P<letter>[a-z]))?(\^?['*]+)?|(?P<roman>[ivx]+|[IVX]+)|\*+"
)
#: A number that could as well be a factor. Neither 0.5 nor 1, which changes no product, is in doubt.
_FACTOR = re.compile(r"(?!1$)[1-9][0-9]*([.-][0-9]+)?")
_STOPS = (",", ";", ".")
_LEADERS = (r"\dots", r"\to", ".")
_OPERATORS = ("+", "-", r"\cdot", "*", "/", "=", APPROX, "^", "_", r"\over", r"\choose", *RELATIONS)
#: What may take the brackets as its argument.
_FUNCTIONS = re.compile(r"[A-Zfghm]|\\(Gamma|[pP][sh]i|zeta|log|exp|sqrt|frac|(arc)?(sin|cos|tan)h?|erfc?)")
_ADVICE = r"this may be a factor or an equation number; put \cdot or \qquad before it"


def without_numbers(tokens: Tokens, knows: Knows) -> list[Token]:
    """The tokens less equation numbers, and the dots that lead to them."""
    kept: list[Token] = []
    for place, token in enumerate(tokens):
        number = _NUMBER.fullmatch(_label(token))
        if not (number or token.is_number):
            kept.append(token)
        elif not kept:
            after = [each.text for each in tokens[place + 1 :]]
            leading = number and not _letters(number) and after[:1] == [GAP] and "=" in after
            kept += [] if leading else [token]
        elif not _ends_member(kept, tokens[place + 1 :]):
            kept.append(token)
        elif number is None:
            _require_factor(kept, token, tokens[place + 1 :])
            kept.append(token)
        else:
            kept = _with_last(kept, token, number, knows)
    return kept


def _letters(number: re.Match[str]) -> str:
    return number["letter"] or number["roman"] or ""


def _require_factor(kept: Tokens, numeral: Token, after: Tokens) -> None:
    """Refuse a numeral without brackets that a wide space sets apart."""
    if any(token.text in ("=", *RELATIONS) for token in split(after, ROW, ",", ";")[0]):
        return
    start = _start_of_leader(kept)
    if start and kept[-1].text == GAP and kept[start - 1].text not in (*_OPERATORS, *_STOPS, *KEYWORDS, "&"):
        raise refusal(_ADVICE, numeral, Ambiguous)


def _with_last(kept: list[Token], token: Token, number: re.Match[str], knows: Knows) -> list[Token]:
    """The row with the brackets that end it, if they are part of the formula, and else without."""
    start = _start_of_leader(kept)
    if not start:
        return [*kept, token]
    before, leader = kept[start - 1], [each.text for each in kept[start:]]
    if before.text in _OPERATORS:
        # Dots after an operator stand for terms, and are refused as such.
        return kept if r"\dots" in leader else [*kept, token]
    in_symbols = bool(_letters(number)) and all(map(knows, _letters(number)))
    if _is_set_apart(kept, start, token, knows):
        if in_symbols and before.text not in _STOPS and not _in_condition(kept):
            raise refusal(r"this may be a factor or an equation number; use \cdot or \tag", token, Ambiguous)
        # The dots of 1, 2, ... and of 1.25... belong to the formula.
        continued = before.text == "," or (before.is_number and not _in_condition(kept))
        return kept if continued else kept[:start]
    lettered = (
        in_symbols and _letters(number) in "abcd" and before.end < token.start and not _is_spaced(token)
    )
    if leader or ((lettered or _FACTOR.fullmatch(number[0])) and not _takes_argument(kept, knows)):
        raise refusal(_ADVICE, token, Ambiguous)
    return [*kept, token]


def _label(token: Token) -> str:
    inner = unbraced([token])
    if len(inner) != 1 or inner[0].text not in ("(", "["):
        return ""
    return spelling(inner[0].items or ())


def _is_spaced(token: Token) -> bool:
    """Whether it is typed as a difference, `(1 - b)`, which an equation number never is."""
    items = unbraced([token])[0].items or ()
    return len(items) == 3 and items[0].end < items[1].start and items[1].end < items[2].start


def _ends_member(before: Tokens, after: Tokens) -> bool:
    """Whether a formula ends here. The brackets of a label, as in `m(2) = ...`, end none."""
    rest = [token for token in after if token.text != "."]
    if rest and rest[0].text in ("=", APPROX):
        return before[-1].text == GAP or any(token.text == "=" for token in before)
    return not rest or rest[0].text in (ROW, GAP, ",", ";", *KEYWORDS)


def _start_of_leader(tokens: Tokens) -> int:
    """Where the spaces, dots, dashes or arrow that end the tokens start."""
    start = len(tokens)
    while start and tokens[start - 1].text in (GAP, ROW, "-", *_LEADERS):
        start -= 1
    dashes = [place for place in range(start, len(tokens)) if tokens[place].text == "-"]
    return dashes[0] + 1 if len(dashes) == 1 else start


def _is_set_apart(kept: Tokens, start: int, number: Token, knows: Knows) -> bool:
    before, leader = kept[start - 1], [token.text for token in kept[start:]]
    if before.text in (",", ";", *KEYWORDS) or GAP in leader or number.upright:
        return True
    if _in_condition(kept):
        return bool(leader) or (before.end < number.start and not _takes_argument(kept, knows))
    if leader == ["."]:
        # A full stop, unless it is the dot of a product.
        return "." in _label(number) or (kept[-1].end < number.start and before.end == kept[-1].start)
    # The dots of r(r-1)...(2) stand for factors.
    product = leader == [r"\dots"] and re.search(r"[+-][0-9]+\)$|\([0-9]+\)$", spelling([before]))
    return bool(set(leader) - {ROW}) and not (product and before.text == "(")


def _in_condition(tokens: Tokens) -> bool:
    signs = [token.text for token in tokens if token.text in ("=", ROW, *RELATIONS)]
    return bool(signs) and signs[-1] in RELATIONS


def _takes_argument(tokens: Tokens, knows: Knows) -> bool:
    r"""Whether the tokens end in the name of a function, such as `\Gamma`, `\psi'` or `W_{-1}`."""
    end = len(tokens)
    while end > 1 and (tokens[end - 1].text == "'" or (end > 2 and tokens[end - 2].text in "^_")):
        end -= 1 if tokens[end - 1].text == "'" else 2
    last = unbraced(tokens[end - 1 : end])
    below = end > 2 and tokens[end - 3].text == r"\frac"
    if not last or last[-1].items is not None or below or knows(last[-1].text):
        return False
    return bool(_FUNCTIONS.fullmatch(last[-1].text)) or (last[-1].upright and len(last[-1].text) > 1)
