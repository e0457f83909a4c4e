"""Names: how a symbol is spelt, and which spellings are declared."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import sympy as sp

from lawsmith.derivations.latex_reader.errors import Unreadable
from lawsmith.derivations.latex_reader.tokens import (
    KEYWORDS,
    Cursor,
    Token,
    Tokens,
    refusal,
    spelling,
    tokenize,
    unbraced,
)
from lawsmith.derivations.laws.symbols import Expr

_GREEK = re.compile(
    r"\\((var|up)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau"
    r"|upsilon|phi|chi|psi|omega)|ell|hbar)",
    re.IGNORECASE,
)
_ACCENTS = re.compile(r"\\(bar|hat|tilde|d?dot|vec|check|breve|math(bf|cal|sf|bb|frak|scr))")


@dataclass(frozen=True)
class Identifier:
    """A letter with its accents (`stem`), primes and stars (`marks`), subscript and power."""

    stem: str
    marks: str
    sub: Token | None
    power: Token | None
    #: Its place in the text, as one token.
    token: Token

    @property
    def head(self) -> str:
        return self.stem + (f"^{{{self.marks}}}" if "*" in self.marks else self.marks)

    @property
    def key(self) -> str:
        """The spelling without the power."""
        return self.head + (f"_{{{spelling([self.sub])}}}" if self.sub else "")

    @property
    def full_key(self) -> str:
        return self.key + (f"^{{{spelling([self.power])}}}" if self.power else "")


def is_letter(token: Token) -> bool:
    return (token.text.isalpha() and token.text not in KEYWORDS) or bool(_GREEK.fullmatch(token.text))


def starts_name(token: Token | None) -> bool:
    return token is not None and (is_letter(token) or bool(_ACCENTS.fullmatch(token.text)))


def take_name(cursor: Cursor) -> Identifier:
    first = cursor.take()
    stem, sub = first.text, None
    if _ACCENTS.fullmatch(stem):
        inner = as_name([cursor.argument()])
        if inner is None or inner.power:
            raise refusal(f"{stem} must stand on one symbol", [first, cursor.last])
        stem, sub = f"{stem}{{{inner.head}}}", inner.sub
    marks, sub, power = take_scripts(cursor, sub)
    return Identifier(stem, marks, sub, power, replace(first, end=cursor.last.end))


def take_scripts(cursor: Cursor, sub: Token | None = None) -> tuple[str, Token | None, Token | None]:
    """The marks, the subscript and the superscript that come next, in any order."""
    marks, power = "", None
    while sign := cursor.skip("_", "^", "'"):
        script = sign if sign.text == "'" else cursor.argument()
        if sign.text != "_" and re.fullmatch(r"['*]+|\*[0-9]", spelling([script])):
            marks += spelling([script])
        elif (sub if sign.text == "_" else power) is not None:
            raise refusal(f"a second {sign.text} on one symbol; add brackets", sign)
        elif sign.text == "_":
            sub = script
        else:
            power = script
    return marks, sub, power


def as_name(tokens: Tokens) -> Identifier | None:
    """The name that the tokens spell, if they spell one and no more."""
    tokens = unbraced(tokens)
    if tokens and tokens[0].text == "{" and len(inner := unbraced(tokens[:1])) == 1:
        tokens = [*inner, *tokens[1:]]
    if not tokens or not starts_name(tokens[0]):
        return None
    cursor = Cursor(tokens, tokens[0])
    try:
        name = take_name(cursor)
    except Unreadable:
        return None
    return None if cursor else name


def names_in(tokens: Tokens) -> Iterator[Identifier]:
    """Each name, and those in its power and in brackets. The letters of a subscript are left out."""
    cursor = Cursor(tokens, Token("", 0, 0))
    while cursor:
        if starts_name(cursor.peek()):
            place = cursor.place
            try:
                name = take_name(cursor)
            except Unreadable:
                cursor.place = place + 1
                continue
            yield name
            yield from names_in([name.power] if name.power else [])
            if name.sub and name.stem in ("I", "B", r"\Pi", r"\pi", "K"):
                yield from names_in([name.sub])
        else:
            yield from names_in(cursor.take().items or ())


def place_of(sub: Token) -> Tokens:
    """A subscript less the marks of an order statistic: the `i` of `(i)` or of `i:n`."""
    items = unbraced([sub])
    if len(items) == 1 and items[0].text == "(":
        items = items[0].items or ()
    return items[:-2] if spelling(items[-2:]) == ":n" else items


def tex_of(symbol: Expr) -> str:
    return str(sp.latex(symbol))


class Vocabulary:
    """The declared symbols by spelling. Each is known by its LaTeX and, failing a clash, by its name."""

    def __init__(self, *ranks: Iterable[Expr]) -> None:
        """Symbols of an earlier rank hide those of a later one."""
        groups = [list(dict.fromkeys(rank)) for rank in ranks]
        self.symbols = [symbol for group in groups for symbol in group]
        spelt = " ".join(f"{tex_of(symbol)} {_named(symbol)} {_plain(symbol)}" for symbol in self.symbols)
        #: The declared runs of several letters.
        self.words = frozenset(re.findall(r"(?<![\\A-Za-z])[A-Za-z]{2,}", re.sub(r"_\{.*?\}", " ", spelt)))
        self.entries: dict[str, list[Expr]] = {}
        for group in groups:
            for spell in (tex_of, _named, _plain):
                found: dict[str, list[Expr]] = {}
                for symbol in group:
                    found.setdefault(self._key(spell(symbol)), []).append(symbol)
                self.entries = found | self.entries
        self.entries.pop("", None)

    def _key(self, tex: str) -> str:
        try:
            name = as_name(tokenize(tex, self.words))
        except Unreadable:
            return ""
        return name.full_key if name else ""


def _named(symbol: Expr) -> str:
    stem, _, sub = symbol.name.partition("_")
    return f"{stem}_{{{sub}}}" if sub else str(stem)


def _plain(symbol: Expr) -> str:
    r"""`lambda` for `\lambda`."""
    tex = tex_of(symbol)
    return tex[1:] if _GREEK.fullmatch(tex) else ""
