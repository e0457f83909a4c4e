"""What the readers of names, functions, operators and conditions need of the parser that calls them."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod

import sympy as sp

from lawsmith.derivations.latex_reader import bounded
from lawsmith.derivations.latex_reader.errors import Ambiguous
from lawsmith.derivations.latex_reader.names import as_name, take_scripts
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import Cursor, Token, Tokens, refusal, spelling, unbraced
from lawsmith.derivations.laws.symbols import Expr

#: The end of `{a}^{\left(k + 1\right)}`, as sympy prints a rising factorial, or of `{a}^{(k)}`.
_RISING_IN_SYMPY = re.compile(r"\}\^\{(\\left\(\S(.*\S)?\\right\)|\((\w|\\[a-z]+)\))\}")
_FACTORIALS = {r"\bar": sp.RisingFactorial, r"\underline": sp.FallingFactorial}


class BaseParser(ABC):
    scope: Scope

    @abstractmethod
    def whole(self, tokens: Tokens, around: Token) -> Expr:
        """The expression that all the tokens spell."""

    @abstractmethod
    def term(self, cursor: Cursor, alone: bool = True) -> Expr:
        """A product, up to the next + or -. `alone` is false where a minus stands before it."""

    @abstractmethod
    def factor(self, cursor: Cursor, alone: bool = False) -> Expr:
        """One operand with its power and factorial."""

    def run_on(
        self, factors: list[Expr], cursor: Cursor, cause: str, at: Token | Tokens, likely: bool
    ) -> bool:
        """Add the next factor to a divisor or an argument that has no brackets, if it is taken to belong."""
        if bool(self.scope.either(cause, at)) == likely:
            return False
        slash = cursor.skip("/")
        factor = self.factor(cursor)
        factors.append(bounded.power(factor, sp.S.NegativeOne, slash) if slash else factor)
        return True

    def inside(self, group: Token) -> Expr:
        return self.whole(group.items or (), group)

    def raised(self, value: Expr, cursor: Cursor) -> Expr:
        """`value` to the power that comes next, if one does."""
        at = cursor.peek()
        marks, sub, power = take_scripts(cursor)
        if at and spelling([sub] if sub else [power] if power else []) == "+":
            value, power = sp.Max(value, 0), power if sub else None
        elif sub and self.scope.factorial is not None:
            value = bounded.call(self.scope.factorial, [value, self.inside(sub)], sub)
        elif at and sub:
            cause = "a subscript here has no single meaning; write a rising or falling factorial with gammas"
            kind = (sp.RisingFactorial, sp.FallingFactorial)[self.scope.either(cause, sub)]
            value = bounded.call(kind, [value, self.inside(sub)], sub)
        if at and marks:
            raise refusal("a prime or star must stand on a name", at)
        return self.to_power(value, power, cursor)

    def to_power(self, value: Expr, power: Token | None, cursor: Cursor) -> Expr:
        if power is None:
            return value
        if cursor.at("!") and cursor.last.end == power.end:
            raise refusal("this ! may belong to the power or to its base", cursor.take(), Ambiguous)
        items = unbraced([power])
        if (
            len(items) == 2
            and items[0].text in _FACTORIALS
            and not (items[0].text == r"\bar" and self._is_named(items))
        ):
            return bounded.call(_FACTORIALS[items[0].text], [value, self.whole(items[1:], power)], power)
        exponent = self.inside(power)
        if len(items) == 1 and items[0].text == "(" and not value.is_number:
            printed = self.scope.text[max(power.start - 2, 0) : power.end]
            whole = exponent.is_Symbol and exponent.is_integer
            if whole or _RISING_IN_SYMPY.fullmatch(printed):
                cause = r"this may be a power or a rising factorial; write a^{k} or a^{\overline{k}}"
                kinds = [None, sp.RisingFactorial, sp.FallingFactorial]
                if (kind := kinds[self.scope.either(cause, power, len(kinds))]) is not None:
                    return bounded.call(kind, [value, exponent], power)
        return bounded.power(value, exponent, power)

    def _is_named(self, items: Tokens) -> bool:
        r"""Whether `\bar{a}` is a symbol, or the complement of a parameter, and no number of factors."""
        name, inner = as_name(items), spelling(items[1:])
        if name is None:
            return False
        scope = self.scope
        return (
            scope.knows(name.key) or scope.defines(name.head) or scope.is_parameter(inner) or inner in "xXFG"
        )
