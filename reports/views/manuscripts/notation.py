"""Our formulas and messages, rewritten in the letters that a manuscript uses."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import groupby

from lawsmith.common import messages
from lawsmith.common.errors import InputError
from lawsmith.common.messages import Argument, Math, Message, Symbol
from lawsmith.derivations.laws.symbols import Expr, Param, param
from lawsmith.derivations.printing.display import latex
from lawsmith.derivations.printing.letters import GREEK, lettered, relettered
from lawsmith.verification.verdicts import FormulaText, Verdict

#: The letters inside these are no symbols.
_WORDS = r"\\(?:text|operatorname|mathrm|mathit|begin|end)\{[^{}]*\}|\\[A-Za-z]+"
_ONE_LETTER = re.compile(r"[A-Za-z]|\\[A-Za-z]+")


def is_symbol(tex: str) -> bool:
    """Whether this LaTeX only spells a symbol, such as G(t;\\xi), so that TeX may be given it."""
    try:
        param("a", latex=tex.replace(";", ","))
    except InputError:
        return False
    return True


class AuthorsLetters:
    """`letters` has the author's spelling of symbols, in formulas about a law with these `params`."""

    def __init__(self, letters: Mapping[Expr, str], params: Iterable[Param]) -> None:
        given = {
            symbol: "".join(f"{{{GREEK[c]}}}" if c in GREEK else c for c in tex).strip()
            for symbol, tex in letters.items()
        }
        with lettered(own := tuple(params)):
            # We print a parameter n as n_0, and the author does not.
            given = {symbol: symbol.declared_tex for symbol in relettered(own)} | given
            given = {symbol: tex for symbol, tex in given.items() if tex.isascii() and is_symbol(tex)}
            theirs = {latex(symbol): tex for symbol, tex in given.items()}
        #: The author's LaTeX, by the symbol's name.
        self.by_name = {
            p.name: p.declared_tex for p in own if p.declared_tex.isascii() and is_symbol(p.declared_tex)
        }
        self.by_name |= {str(symbol): tex for symbol, tex in given.items()}
        # Where the author's x is t, the t of an integral of ours must give way, and becomes x.
        spare = [ours for ours in theirs if ours not in theirs.values() and _ONE_LETTER.fullmatch(ours)]
        taken = [tex for tex in theirs.values() if tex not in theirs and _ONE_LETTER.fullmatch(tex)]
        self._theirs = dict(zip(taken, spare, strict=False)) | theirs
        longest_first = sorted(self._theirs, key=len, reverse=True)
        sought = [re.escape(t) + "(?![A-Za-z])" * bool(re.search(r"\\[A-Za-z]+$", t)) for t in longest_first]
        self._token = re.compile("|".join([*sought, _WORDS]))

    def latex(self, ours: str) -> str:
        def respelt(found: re.Match[str]) -> str:
            tex, after = self._theirs.get(found[0], found[0]), ours[found.end() : found.end() + 1]
            if tex == found[0]:
                return tex
            if after in ("^", "_") and set(tex) & set("_^'"):
                return f"{{{tex}}}"
            return f"{tex} " if after.isalpha() and "\\" in tex else tex

        return self._token.sub(respelt, ours)

    def name(self, ours: str) -> str:
        """A symbol in plain text."""
        tex = self.by_name.get(ours, ours)
        return tex.removeprefix("\\") if _ONE_LETTER.fullmatch(tex) else tex

    def verdict(self, found: Verdict) -> Verdict:
        """With all its LaTeX in the author's letters. What is in sympy's syntax stays in ours."""

        def formula(ours: FormulaText | None) -> FormulaText | None:
            return ours and replace(ours, latex=self.latex(ours.latex))

        return replace(
            found,
            reason=self._message(found.reason),
            edit=found.edit and self._message(found.edit),
            region=formula(found.region),
            correction=formula(found.correction),
            derived=formula(found.derived),
            parts=tuple(map(self.verdict, found.parts)),
        )

    def _message(self, said: str) -> str:
        def argument(value: Argument) -> Argument:
            if isinstance(value, Math):
                return replace(value, latex=self.latex(value.latex))
            return self._message(value) if isinstance(value, str) else value

        if not isinstance(said, Message):
            return said
        return Message(said.template, said.kind, **{name: argument(v) for name, v in said.arguments.items()})

    def text(self, said: str) -> str:
        """A message of such a verdict for the terminal, with its formulas as LaTeX between dollar signs."""

        def shown(piece: messages.Piece) -> str:
            if isinstance(piece, Math) and not piece.excerpt:
                return piece.latex
            return self.name(piece.text) if isinstance(piece, Symbol) else messages.text_of(piece)

        runs = (list(run) for _, run in groupby(messages.pieces(said), lambda piece: isinstance(piece, str)))
        return "".join(
            ("${}$" if any(isinstance(p, Math) and not p.excerpt for p in run) else "{}").format(
                "".join(map(shown, run))
            )
            for run in runs
        )
