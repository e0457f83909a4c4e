"""The place at which a function is highest, as an expression."""

from __future__ import annotations

from typing import Any

import sympy as sp

from lawsmith.derivations import Expr
from lawsmith.derivations.numerics.inverse import SHOWN, UNKNOWN


class ArgMax(sp.Expr):
    """`ArgMax(Lambda(t, f), low, high)`: the one t in [low, high] at or beside which f is highest."""

    is_commutative = True
    is_real = True

    def __new__(cls, function: Expr, low: Expr, high: Expr) -> ArgMax:
        made: ArgMax = sp.Expr.__new__(cls, function, sp.S(low), sp.S(high))
        return made

    @property
    def is_number(self) -> bool:
        """sympy cannot evaluate it, and so must not try to compare it."""
        return False

    def _body(self) -> Expr:
        function = self.args[0]
        return function.expr.xreplace({function.variables[0]: SHOWN})

    def _sympystr(self, printer: Any) -> str:
        return f"argmax({printer._print(SHOWN)}, {printer._print(self._body())})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        variable, body = printer._print(SHOWN), printer._print(self._body())
        return rf"\operatorname{{argmax}}_{{{variable}}} \left\{{{body}\right\}}"


class LikeliestValue(ArgMax):
    """The same among the whole numbers, where f gives masses that add up to 1."""


def highest_place(function: Expr, variable: Expr, low: Expr, high: Expr, whole: bool = False) -> ArgMax:
    return (LikeliestValue if whole else ArgMax)(
        sp.Lambda(UNKNOWN, function.xreplace({variable: UNKNOWN})), low, high
    )
