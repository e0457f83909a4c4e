"""Messages as LaTeX. A message says which of its pieces are mathematics, and a plain string is text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from itertools import groupby

from lawsmith.common import messages
from lawsmith.common.messages import ADVICE, Digits, Math, Message, Piece, Statistic, Symbol
from lawsmith.derivations.laws.symbols import Expr, param
from lawsmith.reports.latex.breaking import inline
from lawsmith.reports.latex.escaping import Tex, escaped, joined
from lawsmith.reports.latex.prose import NUMBER, numeral
from lawsmith.reports.views.audits import point_text

#: How the keys of statistics are printed.
_STATISTICS = {name: name.upper() for name in ("aic", "bic", "hqic", "ks", "rmse", "mse", "sd", "cv", "ttt")}
_STATISTICS |= {name: f"${name}$" for name in "npzWA"} | {f"q{i}": f"$Q_{i}$" for i in (1, 2, 3)}
_STATISTICS |= {"aicc": "AICc", "ks_p": "KS $p$", "W_star": "$W^*$", "A_star": "$A^*$", "Renyi": r"R\'enyi"}
_STATISTICS |= {"caic": "CAIC", "loglik": r"$\ell$", "neg2loglik": r"$-2\ell$"}
_STATISTICS |= {"absolute_bias": "absolute bias", "cv_percent": r"CV (\%)"}
#: What a template may write between dollar signs, besides numbers, symbols, powers and single characters.
_SIGNS = {"<=": r"\leq ", ">=": r"\geq ", "!=": r"\neq ", "->": r"\to ", "*": r"\cdot ", "...": r"\dots "}
_SIGNS |= {"inf": r"\infty ", "oo": r"\infty ", "exp": r"\exp ", "log": r"\log "}
_TOKEN = re.compile(rf"({NUMBER})|[^\W\d]\w*|->|[<>!]=|\*|\.\.\.")
_POWER = re.compile(r"(?:\*\*|\^)(?:\(([^()]*)\)|(-?\w+(?:\.\d+)?))")
#: Mathematics cannot be broken inside a number, so a longer one is set as text.
_LONGEST_NUMBER = 60


class Wording:
    """Sets messages, writing each of `symbols` as its model does."""

    def __init__(self, symbols: Iterable[Expr] = ()) -> None:
        self._known = {symbol.name: getattr(symbol, "tex", symbol.name) for symbol in symbols}

    def __call__(self, message: str, without: str = ADVICE) -> Tex:
        """Neighbouring pieces of mathematics make one formula. Clauses of the kind `without` are left out."""
        runs = groupby(messages.pieces(message, without), _role)
        return joined(self._set(role, list(run)) for role, run in runs)

    def sentence(self, message: str) -> Tex:
        """With a full stop, and with a capital unless it opens with a symbol or a user's text."""
        text = self(message).strip()
        return stopped(Tex(text[:1].upper() + text[1:] if messages.opens_in_our_words(message) else text))

    def symbol(self, name: str) -> Tex:
        return self(messages.named([name]))

    def statistic(self, key: str) -> Tex:
        return Tex(_STATISTICS[key]) if key in _STATISTICS else escaped(key)

    def value(self, text: str) -> Tex:
        """A witness's side or a table's entry, which is a numeral, a bound or words."""
        if not isinstance(text, Message) and re.fullmatch(rf"[<>=+−-]*({NUMBER}|inf)([-+]{NUMBER}j)?", text):
            return self(messages.joined([Digits(text.replace("j", "i"))]))
        return self(text)

    def point(self, values: Mapping[str, float | list[float]]) -> Tex:
        """Values by name, with every digit, so that they can be typed in again."""
        return self(point_text(values))

    def _set(self, role: str, run: list[Piece]) -> Tex:
        text = "".join(map(messages.text_of, run))
        if role == "statistic":
            return self.statistic(text)
        as_text = re.fullmatch(r"[\d.,%]+", text) or len(text) > _LONGEST_NUMBER
        if role == "text" or (as_text and all(isinstance(piece, Digits) for piece in run)):
            return escaped(text)
        sources = []
        for ready, group in groupby(run, lambda piece: isinstance(piece, Math)):
            if ready:
                sources += [piece.latex for piece in group if isinstance(piece, Math)]
            else:
                sources.append(self._latex("".join(map(messages.text_of, group))))
        formula = inline(" ".join(sources), any(isinstance(p, Math) and p.excerpt for p in run))
        # A blank at either end parts the formula from a statistic's name.
        return joined([" " if text[:1] == " " else "", formula, " " if text[-1:] == " " else ""])

    def _latex(self, markup: str) -> str:
        def translated(token: re.Match[str]) -> str:
            return numeral(token[0]) if token[1] else self._written(token[0])

        return _TOKEN.sub(translated, _POWER.sub(r"^{\1\2}", markup))

    def _written(self, name: str) -> str:
        """A sign, or a symbol. One that is not known is written as a parameter of its name would be."""
        if tex := self._known.get(name) or _SIGNS.get(name):
            return tex
        tex = param(name).tex if name.isidentifier() else name
        return rf"\text{{{name}}}" if tex == name and len(name) > 1 else tex


def stopped(text: str) -> Tex:
    """With a full stop, unless it has one or is empty."""
    return joined([text, "." if text and text[-1] not in ".?!" else ""])


def _role(piece: Piece) -> str:
    # A coefficient is named after a user's column, which may be any text.
    if isinstance(piece, str) or (isinstance(piece, Symbol) and not piece.text.isidentifier()):
        return "text"
    return "statistic" if isinstance(piece, Statistic) else "formula"
