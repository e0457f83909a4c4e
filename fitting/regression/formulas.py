"""Reading `scale ~ log(stress) + arm * age`. A formula is parsed here and never executed.

>>> [":".join(map(str, term)) for term in parse("mu ~ (a + log(b)) * C(c) - a:C(c)")[0].terms]
['a', 'log(b)', 'c', 'log(b):c']
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lawsmith.common.errors import DataError
from lawsmith.common.moved import released_names
from lawsmith.fitting.samples import Floats

__getattr__ = released_names(__name__)

FUNCTIONS: dict[str, Callable[[Floats], Floats]] = {
    "log": np.log,
    "log2": np.log2,
    "log10": np.log10,
    "log1p": np.log1p,
    "exp": np.exp,
    "sqrt": np.sqrt,
}
_CATEGORICAL = ("C", "factor", "as.factor")
_NAME = r"`[^`]+`|[^\W\d][\w.]*"
_TOKEN = re.compile(rf"{_NAME}|\d+(?:\.\d+)?|\*\*|\S")
#: Limits on characters, nested brackets and coefficients, so that no formula exhausts the stack or memory.
_LONGEST, _DEEPEST, MOST_COLUMNS = 10_000, 20, 200
#: How much of a formula an error quotes.
_QUOTED = 200


@dataclass(frozen=True)
class Factor:
    """A column, perhaps under a function or a power, or declared categorical."""

    column: str
    function: str = ""
    power: float = 1.0
    categorical: bool = False

    def __str__(self) -> str:
        text = f"{self.function}({self.column})" if self.function else self.column
        return text if self.power == 1 else f"{text}^{self.power:g}"


Term = tuple[Factor, ...]


@dataclass(frozen=True)
class RegressionFormula:
    """`terms` come after the intercept, which every formula has."""

    parameter: str
    terms: tuple[Term, ...]
    text: str


def parse(formulas: str | Sequence[str]) -> tuple[RegressionFormula, ...]:
    """One `RegressionFormula` for each parameter; `a + b ~ z` gives two."""
    found: dict[str, RegressionFormula] = {}
    for text in [formulas] if isinstance(formulas, str) else formulas:
        if not isinstance(text, str) or len(text) > _LONGEST:
            raise DataError(
                f"a formula is text of at most {_LONGEST} characters, such as 'scale ~ age + sex'"
            )
        parameters, terms = _FormulaParser(text).formula()
        for name in parameters:
            if name in found:
                raise DataError(f"{name} has two formulas; join their terms with +")
            found[name] = RegressionFormula(
                name, terms, f"{name} ~ {' '.join(text.partition('~')[2].split())}"
            )
    if not found:
        raise DataError("a regression needs a formula, such as 'scale ~ age + sex'")
    return tuple(found.values())


def covariates_of(formulas: str | Sequence[str]) -> tuple[str, ...]:
    """The columns that the formulas use."""
    return tuple(dict.fromkeys(f.column for each in parse(formulas) for term in each.terms for f in term))


class _FormulaParser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [(found[0], found.start()) for found in _TOKEN.finditer(text)] + [("", len(text))]
        self.at = self.depth = 0

    def formula(self) -> tuple[list[str], tuple[Term, ...]]:
        parameters = [self._name("a parameter's name")]
        while self._take("+", ","):
            parameters.append(self._name("a parameter's name"))
        self._expect("~", "'~', as in 'scale ~ age + sex'")
        terms = self._sum()
        self._expect("", "+, *, : or the end")
        return parameters, tuple(sorted(filter(None, terms), key=len))

    def _sum(self) -> list[Term]:
        terms = self._product()
        while sign := self._take("+", "-"):
            more = self._product()
            if sign == "-" and () in more:
                raise self._error("the intercept cannot be removed", back=1)
            gone = set(map(frozenset, more))
            kept = [term for term in terms if frozenset(term) not in gone]
            terms = self._distinct(terms + more) if sign == "+" else kept
        return terms

    def _product(self) -> list[Term]:
        terms = self._interaction()
        while self._take("*"):
            more = self._interaction()
            terms = self._distinct(terms + more + [a + b for a in terms for b in more])
        return terms

    def _interaction(self) -> list[Term]:
        terms = self._atom()
        while self._take(":"):
            more = self._atom()
            terms = self._distinct([a + b for a in terms for b in more])
        return terms

    def _atom(self) -> list[Term]:
        if self.tokens[self.at][0] == "0":
            raise self._error("the intercept cannot be removed")
        if self._take("("):
            self.depth += 1
            if self.depth > _DEEPEST:
                raise self._error("the brackets nest too deeply")
            terms = self._sum()
            self._expect(")", "')'")
            self.depth -= 1
            return terms
        if self.tokens[self.at][0] == "1" and self.tokens[self.at + 1][0] != "/":
            self.at += 1
            return [()]
        if wrapped := [token for token, _ in self.tokens[self.at : self.at + 2]] == ["I", "("]:
            self.at += 2
        factor = self._factor()
        if wrapped:
            self._expect(")", "')'; I() holds a power, as in I(age^2), or a reciprocal, as in I(1/kelvin)")
        return [(factor,)]

    def _factor(self) -> Factor:
        power, function = 1.0, ""
        if self._take("1"):
            self._expect("/", "'/'")
            power = -1.0
        column = self._name("a column's name (in backticks, if it has spaces or signs)")
        if self._take("("):
            function = "log" if column == "ln" else column
            if function not in (*FUNCTIONS, *_CATEGORICAL):
                raise self._error(f"the functions allowed are {', '.join(FUNCTIONS)}, I and C", back=2)
            column = self._name("a column's name")
            self._expect(")", "')'; a function takes one column")
            if function in _CATEGORICAL and power == 1:
                return Factor(column, categorical=True)
            if function in _CATEGORICAL:
                raise self._error("a category has no reciprocal", back=1)
        if self._take("^", "**"):
            sign = -1 if self._take("-") else 1
            if not re.fullmatch(r"[0-9.]+", self.tokens[self.at][0]):
                raise self._error("expected a number")
            power *= sign * float(self.tokens[self.at][0])
            self.at += 1
        return Factor(column, function, power)

    def _distinct(self, terms: list[Term]) -> list[Term]:
        kept: dict[frozenset[Factor], Term] = {}
        for term in terms:
            kept.setdefault(frozenset(term), tuple(dict.fromkeys(term)))
        if len(kept) > MOST_COLUMNS:
            raise self._error(f"there are more than {MOST_COLUMNS} terms")
        return list(kept.values())

    def _name(self, what: str) -> str:
        token = self.tokens[self.at][0]
        if not re.fullmatch(_NAME, token):
            raise self._error(f"expected {what}")
        self.at += 1
        return token.strip("`")

    def _take(self, *wanted: str) -> str:
        token = self.tokens[self.at][0]
        if token not in wanted:
            return ""
        self.at += 1
        return token

    def _expect(self, token: str, what: str) -> None:
        if self.tokens[self.at][0] != token:
            raise self._error(f"expected {what}")
        self.at += 1

    def _error(self, cause: str, back: int = 0) -> DataError:
        token, start = self.tokens[self.at - back]
        place = f"at {token!r}, character {start + 1}" if token else "at its end"
        return DataError(f"cannot read the formula {self.text[:_QUOTED]!r} {place}: {cause}")
