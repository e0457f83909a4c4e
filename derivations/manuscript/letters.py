"""The author's letters, and the symbols that stand for them."""

from __future__ import annotations

import keyword
import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.latex_reader.layout import as_head
from lawsmith.derivations.latex_reader.names import Identifier, as_name
from lawsmith.derivations.latex_reader.tokens import Token, Tokens, spelling, split, unbraced
from lawsmith.derivations.laws.symbols import Expr, Param, param

#: What papers call a probability, an observation and a count, unless they give the letter another use.
PROBABILITIES = ("u", "p", "q", "U")
OBSERVED = ("x", "X", "t", "T", "y", "Y", "z", "Z", "w")
COUNTS = frozenset("ijklmnrs")


@lru_cache(maxsize=4096)
def symbol_name(key: str) -> str:
    r"""`lam` for `\lambda`, `alpha_1` for `\alpha_{1}`, and `delta_tilde` for `\tilde{\delta}`."""
    plain = unicodedata.normalize("NFKD", key.replace("'", " prime ").replace("*", " star "))
    words = re.findall(r"[A-Za-z0-9]+", plain.replace("+", " plus ").replace("-", " minus ")) or ["symbol"]
    if re.match(r"\\[a-z]+\{", key) and len(words) > 1:
        words[:2] = words[1], words[0]
    name = "_".join("lam" if word == "lambda" else word for word in words)
    return name if name.isidentifier() and not keyword.iskeyword(name) else f"v_{name}"


def parameter(key: str, lower: Expr = 0, upper: Expr = sp.oo, integer: bool = False) -> Param:
    """A parameter that prints as the author writes it."""
    made = param(symbol_name(key), lower, upper, integer)
    with suppress(InputError):
        if re.sub(r"[{} ]", "", made.declared_tex) != re.sub(r"[{} ]", "", key):
            return param(symbol_name(key), lower, upper, integer, latex=key)
    return made


def arguments_of(group: Token) -> list[Tokens]:
    return [part for part in split(unbraced(group.items or ()), ",", ";", "|", ":") if part]


@dataclass(frozen=True)
class Label:
    """A name with its arguments, as on the left of a definition."""

    name: Identifier
    arguments: tuple[Tokens, ...] | None

    @property
    def tag(self) -> str:
        """The subscript, which may name a law."""
        return tag_of(self.name)


def listed_names(label: Label | None) -> set[str]:
    """The names of the letters that a label lists after its variable."""
    entries = (label.arguments or ())[1:] if label else ()
    return {symbol_name(name.key) for name in map(as_name, entries) if name}


def capital_of(name: Identifier) -> str:
    """F, for f, F and F with a bar."""
    return re.sub(r"\\bar|[{}]", "", name.stem).upper()


def renamed(tokens: Tokens, changes: Mapping[str, Tokens]) -> list[Token]:
    """The tokens with others in the place of a letter, or of a letter with a subscript."""
    found: list[Token] = []
    place = 0
    while changes and place < len(tokens):
        token = tokens[place]
        spelt = {width: spelling(tokens[place : place + width]) for width in (3, 1) if token.items is None}
        if width := next((width for width, text in spelt.items() if text in changes), 0):
            found += changes[spelt[width]]
        else:
            found.append(
                token if token.items is None else replace(token, items=tuple(renamed(token.items, changes)))
            )
        place += width or 1
    return found if changes else list(tokens)


def tag_of(name: Identifier) -> str:
    return re.sub(r"[^\w:()+]|_", "", spelling([name.sub])) if name.sub else ""


def as_label(tokens: Tokens) -> Label | None:
    head = as_head(tokens) if tokens else None
    if head is None:
        return None
    return Label(head.name, tuple(arguments_of(head.arguments)) if head.arguments else None)
