"""Claims about a model that are no plain equalities."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims.records import Statement
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, x

#: Shapes by the signs of the slope from left to right.
SLOPE_PATTERNS = {
    "constant": "",
    "increasing": "+",
    "decreasing": "-",
    "unimodal": "+-",
    "bathtub": "-+",
    "decreasing-increasing-decreasing": "-+-",
    "increasing-decreasing-increasing": "+-+",
    "bimodal": "+-+-",
}
#: Shapes of a density by its quantiles. "nearly symmetric" is what a plot can show: a small Bowley skewness.
SKEWS = ("left-skewed", "symmetric", "nearly symmetric", "right-skewed")
Order = Literal["likelihood ratio", "hazard rate", "reversed hazard rate", "usual", "mean residual life"]


@dataclass(frozen=True, eq=False)
class Equation(Statement):
    """`printed = 0` has the same solutions in `unknown` as `true = 0`.

    For an implicit quantile `true` is `M.cdf - u`; for the mode, `M.mode_equation`; for an estimating
    equation, the gradient of the objective in the parameter `unknown`.
    """

    true: Expr
    printed: Expr
    unknown: Expr = x
    where: Expr = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set("where", self._condition(self.where, self.true, self.printed))
        for side in ("true", "printed", "unknown"):
            value = getattr(self, side)
            value = value.lhs - value.rhs if isinstance(value, sp.Eq) else value
            self._set(side, self._formula(value, f"the argument {side}"))


@dataclass(frozen=True, eq=False)
class Inequality(Statement):
    """`smaller <= larger` everywhere; or, with `somewhere=True`, `smaller < larger` at some point."""

    smaller: Expr
    larger: Expr
    where: Expr = None
    somewhere: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set("where", self._condition(self.where, self.smaller, self.larger))
        for side in ("smaller", "larger"):
            self._set(side, self._formula(getattr(self, side), f"the {side} side"))


@dataclass(frozen=True, eq=False)
class Shape(Statement):
    """The density or hazard can take each of `shapes`; or, with `always=True`, always takes one of them.

    A range of x in `where` confines the rises and falls to that range. A skew is that of the whole law.
    """

    of: Literal["pdf", "hazard"]
    shapes: Sequence[str]
    always: bool = False
    where: Expr = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set("shapes", (self.shapes,) if isinstance(self.shapes, str) else tuple(self.shapes))
        self._set("where", self._condition(self.where))
        if self.of not in ("pdf", "hazard") or not isinstance(self.model, Model):
            raise InputError(
                f"claim {self.id}: a shape is of a model's 'pdf' or 'hazard', not of {self.of!r}"
            )
        known = [*SLOPE_PATTERNS, *(SKEWS if self.of == "pdf" else ())]
        for shape in self.shapes or (None,):
            if shape not in known:
                raise InputError(f"claim {self.id}: {shape!r} is no shape; choose from {', '.join(known)}")


@dataclass(frozen=True, eq=False)
class Ordering(Statement):
    """`model` is smaller than `larger` in a stochastic order. Parameters of the same name are shared."""

    larger: Model
    order: Order
    where: Expr = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set("where", self._condition(self.where))
        if self.order not in (orders := get_args(Order)):
            raise InputError(f"claim {self.id}: {self.order!r} is no order; choose from {', '.join(orders)}")
        if not (isinstance(self.model, Model) and isinstance(self.larger, Model)):
            raise InputError(f"claim {self.id}: a stochastic order compares two models")


class Identifiable(Statement):
    """Different parameter values give different distributions."""
