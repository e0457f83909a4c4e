"""One derived formula."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import sympy as sp

from lawsmith.derivations.laws.named_parts import Name, Part, parts_of, substituted, unfolded
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.tails.cases import Case

#: A finite expression; the root of an equation; an infinite series; an expression in other properties,
#: not all of them closed; or the defining integral, for want of anything better.
Kind = Literal["closed", "implicit", "series", "relation", "integral"]
#: Whether a formula agrees with the reference at a few points, is its quantity's definition, or neither.
Check = Literal["agrees", "definition", "unchecked"]


@dataclass(frozen=True)
class Formula:
    """`label` = `short` where `condition` holds. A false condition means that the quantity does not exist."""

    name: str
    title: str
    label: Name
    #: The formula in its named parts.
    short: Expr
    #: The true quantity, as a function of `arguments`. It is built only when asked for.
    definition: Callable[..., Expr]
    arguments: tuple[Expr, ...] = ()
    condition: Expr = sp.true
    kind: Kind = "closed"
    note: str = ""
    check: Check = "unchecked"

    @property
    def quantity(self) -> str:
        """The name without the number of the form."""
        return self.name.partition("#")[0]

    @property
    def parts(self) -> tuple[Part, ...]:
        return parts_of(self.short)

    @property
    def expr(self) -> Expr:
        """The formula with no named part left."""
        return unfolded(self.short)

    @property
    def true(self) -> Expr:
        return self.definition(*self.arguments)

    def with_whole_orders(self) -> Formula:
        """With a condition that says which arguments are whole. Their symbols alone would not show it."""
        whole = (a for a in self.arguments if a.is_Symbol and a.is_integer)
        declared = (sp.Contains(a, sp.Integers, evaluate=False) for a in whole)
        return replace(self, condition=sp.And(self.condition, *declared))

    def at(self, *values: Expr) -> Formula:
        """The formula at other arguments."""
        given = dict(zip(self.arguments, values, strict=True))
        condition = Case().restated(self.condition.xreplace(given), [v for v in values if v.is_Symbol])
        return replace(self, short=substituted(self.short, given), arguments=values, condition=condition)
