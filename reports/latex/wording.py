"""Messages as LaTeX. A message says which of its pieces are mathematics, and a plain string is text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from itertools import groupby

from lawsmith.common import messages
from lawsmith.common.messages import ADVICE, Digits, Markup, Math, Message, Piece, Statistic, Symbol
from lawsmith.derivations.laws.symbols import Expr, param
from lawsmith.reports.latex.breaking import inline
from lawsmith.reports.latex.escaping import Tex, escaped, joined
from lawsmith.reports.latex.prose import NUMBER, numeral
from lawsmith.reports.views.audits import point_text

#: How the keys of statistics are printed.
_STATISTICS = {name: name.upper() for name in ("aic", "bic", "hqic", "ks", "rmse", "mse", "sd", "cv", "ttt")}
_STATISTICS |= {name: f"${name}$" for name in "npzWA"} | {f"q{i}": f"$Q_{i}$" for i in (1, 2, 3)}
_STATISTICS |= {"aicc": "AICc", "ks_p": "KS $p$", "W_star": "$W^*$", "A_star": "$A^*$", "Renyi": r"R\'enyi"}
_STATISTICS |= {"loglik": r"$\ell$", "neg2loglik": r"$-2\ell$"}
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
        runs = groupby(messages.pieces(message, without), _is_mathematics)
        return joined(self._formula(list(run)) if maths else _text(run) for maths, run in runs)

    def sentence(self, message: str) -> Tex:
        """With a full stop, and with a capital unless it opens with a symbol or a user's text."""
        text = self(message).strip()
        return stopped(Tex(text[:1].upper() + text[1:] if messages.opens_in_our_words(message) else text))

    def symbol(self, name: str) -> Tex:
        return self(messages.named([name]))

    def statistic(self, key: str) -> Tex:
        return _text([Statistic(key)])

    def value(self, text: str) -> Tex:
        """A witness's side or a table's entry, which is a numeral, a bound or words."""
        if not isinstance(text, Message) and re.fullmatch(rf"[<>=+−-]*({NUMBER}|inf)([-+]{NUMBER}j)?", text):
            return self._formula([Digits(text.replace("j", "i"))])
        return self(text)

    def point(self, values: Mapping[str, float | list[float]]) -> Tex:
        """Values by name, with every digit, so that they can be typed in again."""
        return self(point_text(values))

    def _formula(self, run: list[Piece]) -> Tex:
        text = "".join(map(messages.text_of, run))
        if all(isinstance(piece, Digits) for piece in run) and (
            re.fullmatch(r"[\d.,%]+", text) or len(text) > _LONGEST_NUMBER
        ):
            return escaped(text)
        sources = []
        for ready, group in groupby(run, lambda piece: isinstance(piece, Math)):
            pieces = list(group)
            spelled = "".join(map(messages.text_of, pieces))
            sources += [p.latex for p in pieces if isinstance(p, Math)] if ready else [self._latex(spelled)]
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


def _is_mathematics(piece: Piece) -> bool:
    # A coefficient is named after a user's column, which may be any text.
    return (
        piece.text.isidentifier() if isinstance(piece, Symbol) else isinstance(piece, Digits | Math | Markup)
    )


def _text(run: Iterable[Piece]) -> Tex:
    return joined(
        Tex(_STATISTICS[p.text])
        if isinstance(p, Statistic) and p.text in _STATISTICS
        else messages.text_of(p)
        for p in run
    )
