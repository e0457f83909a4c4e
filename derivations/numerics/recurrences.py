"""A sequence whose terms follow from the earlier ones, as an expression."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp

from lawsmith.derivations import Expr


class Earlier(sp.Function):
    """`Earlier(k)` is the k-th term, in the formula for a later one."""

    nargs = 1

    @property
    def is_number(self) -> bool:
        return False


class Recurrence(sp.AtomicExpr):
    """Its terms from `start` on are those of `first`, and then `later`, a formula in `index`.

    It has no arguments, so that nothing that rearranges a series takes the sums inside it for its own.
    """

    is_commutative = True
    is_number = False
    name: str
    index: Expr
    start: Expr
    first: Expr
    later: Expr

    def __new__(cls, name: str, index: Expr, start: int, first: Sequence[Expr], later: Expr) -> Recurrence:
        made: Recurrence = sp.AtomicExpr.__new__(cls)
        made.name, made.index, made.start = name, index, sp.Integer(start)
        made.first, made.later = sp.Tuple(*first), later
        return made

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self._hashable_content()

    def _hashable_content(self) -> tuple[Any, ...]:
        return self.name, self.index, self.start, self.first, self.later

    @property
    def symbols(self) -> tuple[Expr, ...]:
        """What the terms depend on."""
        return tuple(sorted((self.first.free_symbols | self.later.free_symbols) - {self.index}, key=str))

    def at(self, place: Expr) -> Expr:
        return RecurrentTerm(self, sp.S(place), *self.symbols)

    def _sympystr(self, printer: Any) -> str:
        return self.name


class RecurrentTerm(sp.Expr):
    """`RecurrentTerm(recurrence, place, *values)`, with a value for each of the recurrence's symbols."""

    is_commutative = True
    is_number = False

    def _sympystr(self, printer: Any) -> str:
        return f"{printer._print(self.args[0])}[{printer._print(self.args[1])}]"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return f"{printer._print(sp.Symbol(self.args[0].name))}_{{{printer._print(self.args[1])}}}"
