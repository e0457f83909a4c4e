"""The letters of one model's formulas, so that two symbols never print alike.

A parameter gets its LaTeX when it is declared, before it meets the others of a model. So the letters are
settled when formulas are written: inside `lettered`, every printer follows one table.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count
from typing import Protocol, TypeVar

_GREEK = (
    "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota κ kappa"
    " λ lambda μ mu µ mu ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi ϕ phi χ chi ψ psi"
    " ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega ℓ ell"
)
#: Letters that pdflatex has only in mathematics.
GREEK = {letter: f"\\{name}" for letter, name in re.findall(r"(\S) (\w+)", _GREEK)}
GREEK |= dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "oABEZHIKMNOPTX", strict=True))
#: These mean the same in every formula, so a parameter with one of them gets another.
_FIXED = frozenset({*"xunGieXEPW", r"\pi", r"\Gamma", r"\ell"})
#: What is set already, or a run of letters.
_PIECE = re.compile(
    r"(\\(?:text|math\w\w+)\{[ -z]*\}|\\text\{[^{}]*\}|\\[A-Za-z]+)|((?:[A-Za-z]|[^\0-\x7f])+)"
)


class Lettered(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def declared_tex(self) -> str: ...

    @property
    def spells_its_letter(self) -> bool: ...


P = TypeVar("P", bound=Lettered)

#: The LaTeX of each parameter, by its name and its declared LaTeX.
_table: ContextVar[Mapping[tuple[str, str], str] | None] = ContextVar("letters", default=None)


@contextmanager
def lettered(params: Iterable[Lettered], further: Iterable[Lettered] = ()) -> Iterator[None]:
    """Inside, no symbol prints as one of these does. Adding `further` ones leaves the first as they are."""
    table: dict[tuple[str, str], str] = {}
    used = set(_FIXED)
    for group in (params, further):
        fresh = {(p.name, p.declared_tex): p for p in group if (p.name, p.declared_tex) not in table}
        # `lam` has more right to a lambda than `rate` has, and both come before any letter that is made up.
        for key in sorted(fresh, key=lambda key: not fresh[key].spells_its_letter):
            if bare(tex := _set(key[1], words=True)) not in used:
                table[key] = tex
                used.add(bare(tex))
        for key in (key for key in fresh if key not in table):
            table[key] = _another(_set(key[1], words=True), used)
            used.add(bare(table[key]))
    token = _table.set(table)
    try:
        yield
    finally:
        _table.reset(token)


def bare(tex: str) -> str:
    """Without what leaves the print the same, so that two letters can be compared."""
    return re.sub(r"[{}\s]|\\mathit", "", tex)


def is_taken(tex: str) -> bool:
    """Whether a parameter is written so."""
    return bare(tex) in map(bare, (_table.get() or {}).values())


def of_param(name: str, declared: str) -> str:
    table = _table.get()
    if table is None:
        return _set(declared)
    return table.get((name, declared)) or of_other(_set(declared, words=True))


def relettered(params: Iterable[P]) -> list[P]:
    """Those that are not written as they were declared."""
    return [p for p in params if of_param(p.name, p.declared_tex) != _set(p.declared_tex, words=True)]


def of_other(tex: str) -> str:
    """The LaTeX of an index, an order or a bound variable."""
    if not is_taken(tex):
        return tex
    return _another(tex, {*_FIXED, *map(bare, (_table.get() or {}).values())})


def of_function(tex: str) -> str:
    """The letter of a function of the law: f, or f_X beside a parameter f."""
    return f"{tex}_X" if is_taken(tex) else tex


def name_of_other(name: str) -> str:
    """In plain text a parameter keeps its name, and another symbol of that name gets an underscore."""
    taken = {own for own, _ in _table.get() or {}}
    return next(name + "_" * k for k in count() if name + "_" * k not in taken)


def _another(tex: str, used: set[str]) -> str:
    base = f"{{{tex}}}" if set(tex) & set("_^'") else tex
    return next(made for k in count() if bare(made := f"{base}_{{{k}}}") not in used)


def _set(tex: str, words: bool = False) -> str:
    """With Greek as commands and accents as text. With `words`, ab is upright, and so no product."""

    def piece(found: re.Match[str]) -> str:
        run = found[2]
        if run is None or (run.isascii() and not (words and len(run) > 1)):
            return found[0]
        if run.isascii():
            return rf"\mathrm{{{run}}}"
        if run in GREEK:
            return GREEK[run]
        stretches = filter(None, re.split(f"([{''.join(GREEK)}])", run))
        return "".join(f"{{{GREEK[s]}}}" if s in GREEK else rf"\text{{{s}}}" for s in stretches)

    return tex if tex.isascii() and not words else _PIECE.sub(piece, unicodedata.normalize("NFC", tex))
