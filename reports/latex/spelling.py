"""Formulas that a sentence spells in sympy's way, such as (1 - a)**(1/b), as LaTeX.

Nothing is evaluated or reordered, and a quotation that was cut short with "..." is set as far as it goes.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

NUMBER = r"\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_OPERATOR = re.compile(r" ?(<=|>=|!=|->|[=<>/]|\*(?!\*)) ?| ([-+&|]) ")
_SIGNS = {"<=": r"\leq", ">=": r"\geq", "!=": r"\neq", "->": r"\to", "&": r"\wedge", "|": r"\vee", "*": ""}
_CONSTANTS = {"inf": r"\infty", "oo": r"\infty", "pi": r"\pi"}
_FUNCTIONS = {name: f"\\{name}" for name in ("exp", "log", "sin", "cos", "tan")}
_FUNCTIONS |= {"gamma": r"\Gamma", "uppergamma": r"\Gamma", "lowergamma": r"\gamma", "beta": r"\mathrm{B}"}
_FUNCTIONS |= {"total": r"\Sigma_i", "LambertW": "W"}
_FORMS = {"binomial": r"\binom{%s}{%s}", "sqrt": r"\sqrt{%s}", "Abs": "|%s|", "factorial": "(%s)!"}
_FORMS |= {"Eq": "%s = %s", "Ne": r"%s \neq %s"}
_CUT = re.compile(r"[\w*/ +-]{0,12}?\.\.\.")
_DEEPEST, _LONGEST_NUMBER = 25, 30


def numeral(text: str) -> str:
    mantissa, _, exponent = text.lower().partition("e")
    return rf"{mantissa}{{\times}}10^{{{int(exponent)}}}" if exponent else text


def formula_at(text: str, start: int, names: Mapping[str, str]) -> tuple[str, int] | None:
    """The LaTeX and the end of the longest formula with an operation that starts here."""
    reader = _Reader(text, start, names)
    found = reader.chain(0)
    return (found, reader.place) if found and reader.operations else None


class _Reader:
    """Each method gives None, and stays in place, if the text does not continue as it expects."""

    def __init__(self, text: str, place: int, names: Mapping[str, str]) -> None:
        self._text, self.place, self._names = text, place, names
        self.operations, self._cut = 0, False

    def _take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        found = None if self._cut else re.compile(pattern).match(self._text, self.place)
        self.place = found.end() if found else self.place
        return found

    def chain(self, depth: int) -> str | None:
        text = self._power(depth)
        while text:
            place = self.place
            operator = self._take(_OPERATOR)
            if not (operator and (operand := self._power(depth))):
                self.place = place
                break
            sign = operator[1] or operator[2]
            shown = r"\cdot" if sign == "*" and operand[0] in "0123456789-" else _SIGNS.get(sign, sign)
            text, self.operations = f"{text} {shown} {operand}", self.operations + 1
        return text

    def _power(self, depth: int) -> str | None:
        start = self.place
        sign = "-" if self._take("-") else ""
        if depth > _DEEPEST or not (base := self._operand(depth)):
            self.place = start
            return None
        place = self.place
        if self._take(r"\*\*|\^") and (exponent := self._power(depth + 1)):
            self.operations += 1
            bracketed = exponent[0] + exponent[-1] == "()"
            return f"{sign}{base}^{{{exponent[1:-1] if bracketed else exponent}}}"
        self.place = place
        return sign + base

    def _operand(self, depth: int) -> str | None:
        start, operations = self.place, self.operations
        if call := self._take(r"([A-Za-z]\w+)?\("):
            if (found := self._call(call[1], depth)) is not None:
                return found
        elif number := self._take(rf"{NUMBER}(?!\w|\.\d)"):
            if len(number[0]) <= _LONGEST_NUMBER:
                return numeral(number[0])
        elif word := self._take(r"[^\W\d]\w*(?![\w'’(])"):
            letter = word[0] if len(word[0]) == 1 and word[0].isascii() else None
            if known := self._names.get(word[0]) or _CONSTANTS.get(word[0]) or letter:
                return known
        self.place, self.operations = start, operations
        return self._rest() if depth or operations else None

    def _rest(self) -> str | None:
        self._cut = self._cut or bool(self._take(_CUT))
        return r"\dots" if self._cut else None

    def _call(self, name: str | None, depth: int) -> str | None:
        if name and name not in _FUNCTIONS and name not in _FORMS:
            return None
        arguments = [self.chain(depth + 1)]
        while name and arguments[-1] and self._take(", "):
            arguments.append(self.chain(depth + 1))
        end = "" if self._cut else ")" if self._take(r"\)") else self._rest()
        if end is None or None in arguments:
            return None
        self.operations += bool(name)
        if name in _FORMS and end == ")" and _FORMS[name].count("%s") == len(arguments):
            return _FORMS[name] % tuple(arguments)
        head = _FUNCTIONS.get(name, rf"\operatorname{{{name}}}") if name else ""
        return f"{head}({', '.join(filter(None, arguments))}{end}"
