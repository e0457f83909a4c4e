"""What the readers of names, functions, operators and conditions need of the parser that calls them."""

from __future__ import annotations

from abc import ABC, abstractmethod

from lawsmith.derivations.latex_reader import bounded
from lawsmith.derivations.latex_reader.errors import Ambiguous
from lawsmith.derivations.latex_reader.names import take_scripts
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import Cursor, Token, Tokens, refusal
from lawsmith.derivations.laws.symbols import Expr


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

    def inside(self, group: Token) -> Expr:
        return self.whole(group.items or (), group)

    def raised(self, value: Expr, cursor: Cursor) -> Expr:
        """`value` to the power that comes next, if one does."""
        at = cursor.peek()
        marks, sub, power = take_scripts(cursor)
        if at and sub:
            cause = "a subscript here has no single meaning; write a rising or falling factorial with gammas"
            raise refusal(cause, sub, Ambiguous)
        if at and marks:
            raise refusal("a prime or star must stand on a name", at)
        return self.to_power(value, power, cursor)

    def to_power(self, value: Expr, power: Token | None, cursor: Cursor) -> Expr:
        if power is None:
            return value
        if cursor.at("!") and cursor.last.end == power.end:
            raise refusal("this ! may belong to the power or to its base", cursor.take(), Ambiguous)
        return bounded.power(value, self.inside(power), power)
