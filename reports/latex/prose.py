"""Numbers, and sentences that hold numbers and symbols, as they are set in print."""

from __future__ import annotations

import decimal
import math
import re
from collections.abc import Iterable, Mapping

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.reports.latex.breaking import inline
from lawsmith.reports.latex.escaping import Tex, escaped, joined
from lawsmith.reports.latex.spelling import NUMBER, formula_at, numeral

_OPENERS = "the|it|its|each|a|an|both|at|no|of|there|reading|this|one|every|some|all|in|for|cannot|not|from"
_OPENERS += "|another|up|step|only|two|these|with|when|as"
DASH = Tex("--")
_START = re.compile(r"(?<![\w.:/\\-])[\w(-]")
#: After a name such as beta or gamma, these show that no parameter is meant.
_NOT_A_SYMBOL = r"(?! (?:functions?|distributions?|laws?|entropy|integrals?|density|generator)\b)"
#: How the keys of statistics are printed.
_TERMS = {name: name.upper() for name in ("aic", "bic", "hqic", "ks", "rmse", "mse", "sd", "cv", "ttt")}
_TERMS |= {"aicc": "AICc", "ks_p": "KS $p$", "W_star": "$W^*$", "A_star": "$A^*$", "Renyi": r"R\'enyi"}
_TERMS |= {"loglik": r"$\ell$", "neg2loglik": r"$-2\ell$", "q1": "$Q_1$", "q2": "$Q_2$", "q3": "$Q_3$"}
_TERMS |= {"absolute_bias": "absolute bias", "cv_percent": r"CV (\%)"}
_TERM = re.compile(rf"(?<![\w-])({'|'.join(_TERMS)})(?![\w-])")


def number(value: float, digits: int = 4) -> Tex:
    """To `digits` significant digits, trailing zeros included."""
    if math.isnan(value):
        return DASH
    if math.isinf(value):
        return Tex(rf"${'-' * (value < 0)}\infty$")
    if value and not 1e-4 <= abs(value) < 1e6:
        return Tex(f"${numeral(f'{value:.{digits - 1}e}')}$")
    return fixed(value, _decimals(value, digits))


def fixed(value: float, decimals: int) -> Tex:
    if not abs(value) < 1e9:
        return number(value, 6)
    return Tex(f"${value:z.{decimals}f}$")


def shortest(value: float) -> Tex:
    """The fewest digits that read back as this number."""
    return (
        Tex(f"${numeral(repr(float(value)).removesuffix('.0'))}$") if math.isfinite(value) else number(value)
    )


def with_error(value: float, error: float, digits: int = 4) -> Tex:
    """An estimate and, in brackets, its error, with enough decimals for two digits of the error."""
    if not (math.isfinite(error) and math.isfinite(value) and error > 0):
        return number(value, digits)
    if not (1e-4 <= max(abs(value), error) < 1e6 and error > 1e-9):
        return Tex(f"{number(value, digits)}~({number(error, 2)})")
    decimals = max(_decimals(max(abs(value), error / 10), digits), _decimals(error, 2))
    return Tex(f"{fixed(value, decimals)}~({fixed(error, decimals)})")


def p_value(value: float) -> Tex:
    return Tex("$<0.001$") if value < 0.001 else fixed(value, 3)


def _decimals(value: float, digits: int) -> int:
    return max(digits - 1 - int(f"{value:.{digits - 1}e}".partition("e")[2]), 0)


def side_by_side(first: str, second: str) -> tuple[str, str]:
    """Two long numerals, cut to the digits that show their difference. Words stay as they are."""
    if not all(re.fullmatch(rf"-?{NUMBER}", text) for text in (first, second)):
        return re.sub(r"(?<=\d)j$", "i", first), re.sub(r"(?<=\d)j$", "i", second)
    apart = next(
        (i for i, pair in enumerate(zip(first, second, strict=False)) if len(set(pair)) > 1), len(first)
    )
    shared = len(first[:apart].lstrip("-0."))
    context = decimal.Context(max(shared + 4, 8), Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
    short = [context.create_decimal(text) for text in (first, second)]
    return (f"{short[0]:g}", f"{short[1]:g}") if all(n.is_normal(context) for n in short) else (first, second)


def listed(pieces: Iterable[object], last: str = "and") -> Tex:
    *first, final = [*pieces] or [""]
    return joined([joined(first, ", "), final], f" {last} ") if first else escaped(final)


def sentence(text: str) -> str:
    """With a full stop, and a capital unless it starts with what may be a symbol or a name."""
    text = text.strip()
    if re.match(rf"({_OPENERS}) [^=<>]", text):
        text = text[0].upper() + text[1:]
    return text if not text or text[-1] in ".?!" else f"{text}."


class Wording:
    """Sets sentences such as "it fails at lam = 2e-05" with the mathematics in them as mathematics."""

    def __init__(self, symbols: Iterable[Expr]) -> None:
        self._known = {symbol.name: getattr(symbol, "tex", symbol.name) for symbol in symbols}
        special = [re.escape(name) for name, tex in self._known.items() if tex != name and len(name) > 1]
        alone = [r"-?\d+(?:\.\d+)?[eE][-+]?\d+", r"-\d{1,30}(?:\.\d{1,30})?", r"-?inf"]
        alone += [r"(?<!\()[b-z](?![.'’][a-z])", r"[A-Za-z]_[a-z0-9]{1,3}"]
        alone += [f"{name}{_NOT_A_SYMBOL}" for name in special]
        self._alone = re.compile(rf"(?:{'|'.join(alone)})(?![\w-]|\.\d)")

    def symbol(self, name: str) -> Tex:
        return (
            inline(self._known[name])
            if name in self._known
            else self(name)
            if len(name) > 1
            else inline(name)
        )

    def __call__(self, text: str, formulas: Mapping[str, str] | None = None) -> Tex:
        """`formulas` gives the LaTeX of expressions that the text spells in sympy's way."""
        for spelled, latex in (formulas or {}).items():
            if spelled and spelled in text:
                return joined((self(part, formulas) for part in text.split(spelled)), inline(latex))
        if len(parts := _TERM.split(text)) > 1:
            return joined(Tex(_TERMS[part]) if place % 2 else self(part) for place, part in enumerate(parts))
        pieces: list[str] = []
        end = 0
        for start in (found.start() for found in _START.finditer(text)):
            if start >= end and (found := formula_at(text, start, self._known) or self._lone(text, start)):
                pieces += [text[end:start], inline(found[0])]
                end = found[1]
        return joined([*pieces, text[end:]])

    def _lone(self, text: str, start: int) -> tuple[str, int] | None:
        if not (found := self._alone.match(text, start)):
            return None
        word = found[0]
        if re.fullmatch(rf"-?{NUMBER}", word):
            return numeral(word), found.end()
        plain = re.sub(r"_(\w+)", r"_{\1}", word).replace("inf", r"\infty")
        return self._known.get(word, plain), found.end()

    def point(self, values: Mapping[str, float | list[float]]) -> Tex:
        """Values by name, with every digit, so that they can be typed in again."""

        def shown(value: float | list[float]) -> str:
            return f"$(${', '.join(map(shortest, value))}$)$" if isinstance(value, list) else shortest(value)

        pairs = (f"{self.symbol(name)}$=${shown(value)}" for name, value in values.items())
        return Tex(", ".join(pairs).replace("$$", ""))
