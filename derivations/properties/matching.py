"""From a true quantity, such as the left side of a claim, to its derived formulas."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import sympy as sp

from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, u, x
from lawsmith.derivations.properties.chapter import derive
from lawsmith.derivations.properties.formulas import Formula

#: Orders that are tried although the quantity does not show them; only the first three if it has several.
_WHOLE = tuple(map(sp.Integer, range(7)))


def lookup(model: Model, quantity: Expr) -> tuple[Formula, ...]:
    """The formulas for `M.pdf`, `M.score(a)`, `M.moment(2)`, `M.renyi(q)` and so on, one for each region.

    The best come first. If the quantity does not exist, the one formula has a false condition.
    """
    formulas = derive(model).formulas
    fallback: tuple[Formula, ...] = ()
    for name, first in formulas.items():
        values = None if "#" in name else next(_arguments(model, first, quantity), None)
        if values is None:
            continue
        regions = [f.at(*values) for f in formulas.values() if f.quantity == name]
        valid = tuple(f for f in regions if f.condition != sp.false)
        if first.condition == sp.false or (valid and first.kind != "integral" and not fallback):
            return valid or (first,)
        if first.kind == "integral":
            fallback = fallback or tuple(regions)
        elif valid and first.kind != "relation":
            return valid
    return fallback


def _arguments(model: Model, formula: Formula, quantity: Expr) -> Iterator[tuple[Expr, ...]]:
    """The values of the formula's arguments at which its true quantity is this one."""
    if not any(argument.is_Symbol for argument in formula.arguments):
        # A Hessian is slow to build, and only a total over the sample can be one.
        is_sample_total = formula.name.startswith(("score", "hessian"))
        possible = not is_sample_total or any(s.name == "n" for s in quantity.free_symbols)
        if possible and formula.true == quantity:
            yield formula.arguments
        return
    if formula.true.has(sp.Integral) != quantity.has(sp.Integral):
        return
    free = sorted(quantity.free_symbols - {x, u, *model.params}, key=str)
    numbers = sorted({sign * n for n in quantity.atoms(sp.Rational) for sign in (1, -1)} | set(_WHOLE))
    for values in product(
        [*free, *(numbers if len(formula.arguments) == 1 else _WHOLE[:3])], repeat=len(formula.arguments)
    ):
        pairs = zip(formula.arguments, values, strict=True)
        if any(argument.is_integer and value.is_integer is False for argument, value in pairs):
            continue
        if set(free) <= set(values) and formula.definition(*values) == quantity:
            yield values
