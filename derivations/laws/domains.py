"""The parameters of a law together: bounds that hold others, such as alpha > -theta, and clashing names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.symbols import Expr, G, Param, Value, exact, param, x


def margins(symbols: Iterable[Expr]) -> list[Expr]:
    """What must be positive, beyond each parameter's lying between its numbers."""
    gaps = (
        side * (symbol - end)
        for symbol in symbols
        if isinstance(symbol, Param) and symbol.bounded_by
        for side, end in zip((1, -1), symbol.bounds, strict=True)
        if end.free_symbols
    )
    return list(gaps)


def joint_domain(symbols: Iterable[Expr]) -> Expr:
    """The same as a condition."""
    return sp.And(*(sp.Gt(gap, 0, evaluate=False) for gap in margins(symbols)))


def in_order_of_bounds(params: Sequence[Param]) -> list[Param]:
    """Each after those that its bounds hold."""

    def depth(symbol: Param) -> int:
        return max((1 + depth(other) for other in symbol.bounded_by), default=0)

    return sorted(params, key=depth)


def with_bounds_moved(params: Sequence[Param], values: Mapping[Expr, Expr]) -> dict[Expr, Expr]:
    """`values`, with a new symbol for each parameter whose bounds they change."""
    moved = dict(values)
    for symbol in in_order_of_bounds(params):
        new = moved.get(symbol, symbol)
        if isinstance(new, Param) and new.bounded_by & moved.keys():
            moved[symbol] = new.between(*(end.xreplace(moved) for end in new.bounds))
    for symbol in params:
        if symbol.bounded_by and not isinstance(moved.get(symbol, symbol), Param):
            for gap in margins([symbol]):
                narrowed = _narrowed(gap.xreplace(moved), symbol)
                moved = narrowed | {old: new.xreplace(narrowed) for old, new in moved.items()}
                moved = with_bounds_moved([p for p in params if p not in values], moved)
    return moved


def _narrowed(gap: Expr, fixed: Param) -> dict[Expr, Expr]:
    """The bound of a parameter that has been given a value becomes a bound of another."""
    if gap.is_nonnegative:
        return {}
    if gap.is_number:
        raise InputError(f"that value of {fixed} lies outside its domain, {fixed.domain}")
    for symbol in sorted(gap.free_symbols, key=str):
        slope = gap.diff(symbol)
        if slope.is_number and not (root := -gap.xreplace({symbol: sp.S.Zero}) / slope).free_symbols:
            low, high = symbol.bounds
            ends = (sp.Max(low, root), high) if slope > 0 else (low, sp.Min(high, root))
            return {} if ends == symbol.bounds else {symbol: symbol.between(*ends)}
    raise InputError(f"that value of {fixed} needs {gap} > 0, which is no bound of one other parameter")


def distinct(params: Sequence[Param], taken: Sequence[Param]) -> dict[Expr, Expr]:
    """New names, by a suffix, for those of `params` whose names are taken."""
    clashing = {p.name for p in taken}
    used = clashing | {p.name for p in params}
    renamed: dict[Expr, Expr] = {}
    for symbol in params:
        if symbol.name in clashing:
            name = next(
                f"{symbol.name}_{i}" for i in range(2, len(used) + 3) if f"{symbol.name}_{i}" not in used
            )
            used.add(name)
            renamed[symbol] = symbol.renamed(name)
    return with_bounds_moved(params, renamed)


def with_parameters(value: Value, what: str, known: Sequence[Param]) -> tuple[Expr, list[Param]]:
    """An expression in x and in parameters, with those that are not among the `known` ones.

    A plain symbol is the known parameter of its name, or else a new one: positive, unless declared real.
    """
    expr = exact(value, what)
    if not isinstance(expr, sp.Expr) or expr.atoms(AppliedUndef) or expr.has(G):
        raise InputError(f"{what} must be an expression in x and in parameters, not {expr}")
    named = {symbol.name: symbol for symbol in (x, *known)}
    plain = (s for s in expr.free_symbols if not isinstance(s, Param))
    expr = expr.xreplace(
        {
            s: named[s.name]
            if s.name in named
            else param(s.name, -sp.oo if s.is_real and not s.is_positive else 0)
            for s in plain
        }
    )
    held = expr.atoms(Param)
    return expr, sorted(held.union(*(symbol.bounded_by for symbol in held)) - set(known), key=str)
