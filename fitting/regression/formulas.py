"""Reading `scale ~ log(stress) + arm * age`. A formula is parsed here and never executed.

>>> [":".join(map(str, term)) for term in parse("mu ~ (a + log(b)) * C(c) - a:C(c)")[0].terms]
['a', 'log(b)', 'c', 'log(b):c']
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from lawsmith.common.errors import DataError
from lawsmith.common.moved import released_names
from lawsmith.fitting.regression.arithmetic import FUNCTIONS, Arithmetic

__getattr__ = released_names(__name__)

T = TypeVar("T")

_CATEGORICAL = ("C", "factor", "as.factor")
_NAME = r"`[^`]+`|[^\W\d][\w.]*"
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_LEVEL = r"""'[^']*'|"[^"]*"|‘[^’]*’|“[^”]*”"""
_TOKEN = re.compile(rf"{_NAME}|{_NUMBER}|{_LEVEL}|\*\*|\S")
#: Limits on characters, nested brackets and coefficients, so that no formula exhausts the stack or memory.
_LONGEST, _DEEPEST, MOST_COLUMNS = 10_000, 20, 200
#: The operations of one piece of arithmetic, which is walked by recursion.
_MOST_OPERATIONS = 100
#: How much of a formula an error quotes.
_QUOTED = 200


@dataclass(frozen=True)
class Factor:
    """A column, perhaps under a function or a power, or declared categorical."""

    column: str
    function: str = ""
    power: float = 1.0
    categorical: bool = False
    #: Anything beyond those. `column` is then the first column in it.
    arithmetic: Arithmetic | None = None

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.arithmetic.columns) if self.arithmetic else (self.column,)

    def __str__(self) -> str:
        if self.arithmetic:
            return str(self.arithmetic) if self.function else f"I({self.arithmetic})"
        text = f"{self.function}({self.column})" if self.function else self.column
        return text if self.power == 1 else f"{text}^{self.power:g}"


Term = tuple[Factor, ...]


@dataclass(frozen=True)
class RegressionFormula:
    """`terms` come after the intercept, which every formula has."""

    parameter: str
    terms: tuple[Term, ...]
    text: str
    #: The reference level of each factor that names one.
    references: Mapping[str, str] = field(default_factory=dict, hash=False)


def parse(formulas: str | Sequence[str]) -> tuple[RegressionFormula, ...]:
    """One `RegressionFormula` for each parameter; `a + b ~ z` gives two."""
    found: dict[str, RegressionFormula] = {}
    for text in [formulas] if isinstance(formulas, str) else formulas:
        if not isinstance(text, str) or len(text) > _LONGEST:
            raise DataError(
                f"a formula is text of at most {_LONGEST} characters, such as 'scale ~ age + sex'"
            )
        parser = _FormulaParser(text)
        parameters, terms = parser.formula()
        for name in parameters:
            if name in found:
                raise DataError(f"{name} has two formulas; join their terms with +")
            found[name] = RegressionFormula(
                name, terms, f"{name} ~ {' '.join(text.partition('~')[2].split())}", parser.references
            )
    if not found:
        raise DataError("a regression needs a formula, such as 'scale ~ age + sex'")
    return tuple(found.values())


def covariates_of(formulas: str | Sequence[str], categorical: bool = False) -> tuple[str, ...]:
    """The columns that the formulas use; or only those that they declare to be `categorical`."""
    factors = (factor for each in parse(formulas) for term in each.terms for factor in term)
    return tuple(
        dict.fromkeys(name for f in factors if f.categorical or not categorical for name in f.columns)
    )


def _as_factor(whole: Arithmetic) -> Factor:
    """A power of a column, or of a function of one, is named without I()."""
    rest, power, function = whole, 1.0, ""
    if rest.operation == "/" and str(rest.parts[0]) == "1":
        rest, power = rest.parts[1], -1.0
    if rest.operation == "^" and re.fullmatch(f"-?{_NUMBER}", str(rest.parts[1])):
        rest, power = rest.parts[0], power * float(str(rest.parts[1]))
    if rest.operation in FUNCTIONS:
        rest, function = rest.parts[0], rest.operation
    if rest.operation == "column":
        return Factor(rest.text, function, power)
    return Factor(next(whole.columns), function if whole.operation == function else "", arithmetic=whole)


class _FormulaParser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [(found[0], found.start()) for found in _TOKEN.finditer(text)] + [("", len(text))]
        self.at = self.depth = self.operations = 0
        self.references: dict[str, str] = {}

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
            return self._bracketed(self._sum)
        if self.tokens[self.at][0] == "1" and self.tokens[self.at + 1][0] != "/":
            self.at += 1
            return [()]
        return [(self._factor(),)]

    def _bracketed(self, inside: Callable[[], T]) -> T:
        """What stands between a bracket that was just opened and its close."""
        self.depth += 1
        if self.depth > _DEEPEST:
            raise self._error("the brackets nest too deeply")
        found = inside()
        self._expect(")", "')'")
        self.depth -= 1
        return found

    def _factor(self) -> Factor:
        (first, _), (second, _) = (*self.tokens[self.at : self.at + 2], ("", 0))[:2]
        self.operations = 0
        if second == "(" and first in (*_CATEGORICAL, "relevel"):
            return self._category()
        if (first, second) == ("I", "("):
            self.at += 2
            found = self._bracketed(self._total)
        elif self._take("1"):
            self._expect("/", "'/'")
            found = Arithmetic("/", (Arithmetic("number", text="1"), self._power(plain=True)))
        else:
            found = self._power(plain=True)
        if not any(found.columns):
            raise self._error("this term holds no column", back=1)
        return _as_factor(found)

    def _category(self) -> Factor:
        """`C(lot, ref='B')`; or R's `relevel(factor(lot), 'B')`, or patsy's `C(lot, Treatment('B'))`."""

        def inside() -> str:
            nested = self.tokens[self.at][0] in _CATEGORICAL and self.tokens[self.at + 1][0] == "("
            column = self._category().column if nested else self._name("a column's name")
            if self._take(","):
                treatment = self._take("Treatment") and self._take("(")
                level = self._bracketed(self._level) if treatment else self._level()
                if self.references.setdefault(column, level) != level:
                    raise self._error(f"{column} has two reference levels", back=1)
            return column

        self.at += 2
        return Factor(self._bracketed(inside), categorical=True)

    def _level(self) -> str:
        if self.tokens[self.at][0] in ("ref", "reference") and self.tokens[self.at + 1][0] == "=":
            self.at += 2
        sign, token = self._take("-"), self.tokens[self.at][0]
        if not re.fullmatch(f"{_LEVEL}|{_NUMBER}|{_NAME}", token):
            raise self._error("expected a level, as in C(lot, ref='B')")
        self.at += 1
        return token[1:-1] if re.fullmatch(f"{_LEVEL}|`.*`", token) else sign + token

    def _total(self) -> Arithmetic:
        found = self._quotient()
        while sign := self._take("+", "-"):
            found = Arithmetic(sign, (found, self._quotient()))
        return found

    def _quotient(self) -> Arithmetic:
        found = self._power()
        while sign := self._take("*", "/"):
            found = Arithmetic(sign, (found, self._power()))
        return found

    def _power(self, plain: bool = False) -> Arithmetic:
        """Outside I() it is `plain`: a column or a function, to the power of a number."""
        self._count()
        if not plain and (sign := self._take("-", "+")):
            return Arithmetic("negative", (self._power(),)) if sign == "-" else self._power()
        base = self._operand(plain)
        if not self._take("^", "**"):
            return base
        if plain and not re.fullmatch(_NUMBER, self.tokens[self.at + (self.tokens[self.at][0] == "-")][0]):
            raise self._error("expected a number")
        return Arithmetic("^", (base, self._power()))

    def _operand(self, plain: bool) -> Arithmetic:
        if not plain and self._take("("):
            return Arithmetic("brackets", (self._bracketed(self._total),))
        if not plain and re.fullmatch(_NUMBER, token := self.tokens[self.at][0]):
            self.at += 1
            return Arithmetic("number", text=token)
        name = self._name("a column's name (in backticks, if it has spaces or signs)")
        if not self._take("("):
            return Arithmetic("column", text=name)
        if (function := "log" if name == "ln" else name) not in FUNCTIONS:
            inner = "; a category cannot stand inside arithmetic" if name in _CATEGORICAL else ""
            raise self._error(f"the functions allowed are {', '.join(FUNCTIONS)}, I and C{inner}", back=2)
        return Arithmetic(function, (self._bracketed(self._total),))

    def _count(self) -> None:
        self.operations += 1
        if self.operations > _MOST_OPERATIONS:
            raise self._error(f"a term may hold {_MOST_OPERATIONS} columns, numbers and signs")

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
