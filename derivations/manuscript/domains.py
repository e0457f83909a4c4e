"""The domains and supports to try for a law. What the text states comes first, then the fewest changes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import TypeAlias

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.symbols import Expr, G, Param, g
from lawsmith.derivations.manuscript.letters import COUNTS, parameter
from lawsmith.derivations.manuscript.ranges import Interval, plain_symbol
from lawsmith.derivations.manuscript.records import Form

Ends: TypeAlias = tuple[Expr, Expr]

_LINE, _POSITIVE, _UNIT = (-sp.oo, sp.oo), (sp.S.Zero, sp.oo), (sp.S.Zero, sp.S.One)


@dataclass(frozen=True)
class StatedLaw:
    """What the text says, in plain symbols."""

    formula: Expr
    forms: Sequence[Form]
    #: The ranges of the variable, and of each parameter by its name.
    reach: Interval
    bounds: Mapping[str, Interval]
    #: The author's spelling of each name, and the parameters of earlier laws.
    keys: Mapping[str, str]
    earlier: Mapping[str, Param]


@dataclass(frozen=True)
class Attempt:
    params: tuple[Param, ...]
    form: Form
    #: In plain symbols. A family has none.
    support: Ends | None
    assumed: tuple[str, ...]


def attempts(stated: StatedLaw) -> Iterator[Attempt]:
    start = {name: _ends(bounds, stated.earlier.get(name)) for name, bounds in stated.bounds.items()}
    for changed in _changes(start):
        with suppress(InputError):
            params = _parameters({**start, **changed}, stated)
            unstated = [s for s in params if s.name in changed or stated.bounds[s.name] == Interval()]
            assumed = tuple(_assumption(symbol, symbol.name in changed) for symbol in unstated)
            for form in stated.forms:
                for support in _stated_supports(stated, form):
                    yield Attempt(params, form, support, assumed)
                for low, high in _usual_supports(stated, form, few=bool(changed)):
                    note = f"the support was taken to run from {low} to {high}"
                    yield Attempt(params, form, (low, high), (*assumed, note))


def _ends(stated: Interval, earlier: Param | None) -> Ends:
    if stated == Interval() and earlier is not None and not earlier.bounded_by:
        return earlier.lower, earlier.upper
    low, high = stated.low, sp.oo if stated.high is None else stated.high
    if low is None:
        low = sp.S.Zero if high.is_extended_positive or not high.is_number else -sp.oo
    # The domain of a parameter is open.
    step = int(stated.whole)
    return low - step * stated.closed[0], high + step * stated.closed[1]


def _changes(start: Mapping[str, Ends]) -> Iterator[dict[str, Ends]]:
    positive = [name for name, ends in start.items() if ends == _POSITIVE]
    positive.sort(key=lambda name: name[0] not in "pqr")
    yield {}
    yield from ({name: _UNIT} for name in positive)
    yield from ({name: (sp.S.Zero, high)} for name, (low, high) in start.items() if low.is_negative)
    yield from ({name: _POSITIVE} for name in start if name not in positive)
    if len(start) - len(positive) > 1:
        yield dict.fromkeys(start, _POSITIVE)
    yield from ({name: (sp.S.One, sp.oo)} for name in positive)
    yield from (dict.fromkeys(pair, _UNIT) for pair in combinations(positive, 2))


def _parameters(ends: Mapping[str, Ends], stated: StatedLaw) -> tuple[Param, ...]:
    """A bound that holds another parameter is kept, unless the two would bound each other."""
    made: dict[str, Param] = {}
    waiting = list(ends)
    loops = stated.formula.atoms(sp.Sum, sp.Product)
    counted = {stated.reach.high, *(limit[2] for loop in loops for limit in loop.limits)}
    while waiting:
        free = (name for name in waiting if {*map(str, sp.Tuple(*ends[name]).free_symbols)} <= made.keys())
        waiting.remove(name := next(free, waiting[0]))
        known = {plain_symbol(other): symbol for other, symbol in made.items()}
        low, high = (
            end.xreplace(known) if end.free_symbols <= known.keys() else default
            for end, default in zip(ends[name], _POSITIVE, strict=True)
        )
        key = stated.keys.get(name) or (stated.earlier[name].declared_tex if name in stated.earlier else name)
        whole = stated.bounds[name].whole or (name in COUNTS and plain_symbol(name) in counted)
        symbol = parameter(key, low, high, whole)
        made[name] = symbol if symbol.name == name else symbol.renamed(name)
    return tuple(made[name] for name in ends)


def _assumption(symbol: Param, changed: bool) -> str:
    low, high = symbol.bounds
    domain = "positive" if (low, high) == _POSITIVE else f"lying between {low} and {high}"
    return f"{symbol.name} was taken as {domain}{', where the formula is a distribution' * changed}"


def _stated_supports(stated: StatedLaw, form: Form) -> list[Ends | None]:
    reach = stated.reach
    if stated.formula.has(G, g):
        return [None]
    high = sp.oo if reach.high is None else reach.high
    if reach.low is None:
        return [] if reach.high is None else [(sp.S.Zero, high), (-sp.oo, high)]
    if reach.closed[0] or not (form == "pmf" or reach.whole):
        return [(reach.low, high)]
    # The natural numbers may start at 0.
    return [(reach.low + 1, high), *[(reach.low, high)] * (reach.low == 0)]


def _usual_supports(stated: StatedLaw, form: Form, few: bool) -> list[Ends]:
    if _stated_supports(stated, form):
        return []
    if form == "pmf":
        return [(sp.Integer(low), sp.oo) for low in range(3)]
    moving = [ends for p in map(plain_symbol, stated.bounds) for ends in ((p, sp.oo), (sp.S.Zero, p))]
    return [_POSITIVE, _UNIT, _LINE, *([] if few else [*moving, (sp.S.One, sp.oo)])]
