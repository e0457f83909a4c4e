"""Where a model is most likely to lose its identifiability: special values, ties, other whole numbers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations, islice, product

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from lawsmith.derivations.identifiability.jacobian import LawOnGrid
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.probing import Point
from lawsmith.derivations.laws.symbols import Expr, Param, x
from lawsmith.derivations.numerics.floats import evaluated

#: Values at which laws tend to simplify.
SPECIAL = (0, 1, 2, sp.S.Half, -1)
#: A formula with many powers has many pairs of them; the simplest so many ties are tried.
_MOST_TIES = 16
#: The operations in a factor whose zero is tried.
_SHORT = 4
#: A case is tried this share of the way beyond the value at which it starts.
_BEYOND = sp.Rational(1, 37)
#: Whole numbers are compared among the first so many values of each, in at most so many combinations.
_WHOLES, _MOST_COMBINATIONS = 8, 4096
#: Log densities that agree to these decimals in doubles are compared at high precision.
_DECIMALS = 8


def restrictions(model: Model) -> list[dict[Param, Expr]]:
    """Values for one or two parameters, each a number or a formula in the others."""
    params = model.params
    singles = [{s: sp.S(value)} for s in params for value in SPECIAL if allows(s, float(value))]
    ones = [single for single in singles if 1 in single.values()]
    doubles = [first | second for first, second in combinations(ones, 2)]
    ties = [{a: b} for a, b in combinations(params, 2) if _kind(a) == _kind(b)]
    found = [*singles, *ties, *doubles]
    turned = [{b: a} for tie in ties for a, b in tie.items()]
    more = (tie for tie in _coincidences(model) if tie not in found and tie not in turned)
    return found + list(islice(more, _MOST_TIES))


def allows(symbol: Param, value: float) -> bool:
    return float(symbol.lower) < value < float(symbol.upper) and (value.is_integer() or not symbol.integer)


def _kind(symbol: Param) -> tuple[Expr, Expr, bool]:
    return symbol.lower, symbol.upper, symbol.integer


def _coincidences(model: Model) -> Iterator[dict[Param, Expr]]:
    """The values at which two powers of the cdf get the same exponent, or two exponentials the same rate."""
    nodes = [node for node in model.cdf.atoms(sp.Pow, sp.exp) if node.has(x)]
    exponents = {sp.S.One, *(node.exp for node in nodes if not node.exp.has(x))}
    gaps = {a - b for a, b in combinations(sorted(exponents, key=sp.default_sort_key), 2)}
    # A term may drop out where a factor such as b - 3 is zero.
    gaps |= {node for node in model.cdf.atoms(sp.Add) if not node.has(x) and sp.count_ops(node) < _SHORT}
    rates = sorted({node.exp.as_independent(x, as_Add=False) for node in nodes if node.exp.has(x)}, key=str)
    gaps |= {a[0] - b[0] for a, b in combinations(rates, 2) if a[1] == b[1]}
    gaps = {gap for gap in gaps if gap.free_symbols <= {*model.params}}
    for gap in sorted(gaps, key=lambda gap: (sp.count_ops(gap), sp.default_sort_key(gap))):
        yield from _solved(gap, model)


def _solved(gap: Expr, model: Model) -> Iterator[dict[Param, Expr]]:
    """The zero of `gap` in the first parameter in which it is linear, if that lies in the domain."""
    top = gap.as_numer_denom()[0]
    for symbol in sorted((s for s in model.params if top.has(s)), key=lambda s: s.integer):
        if not (slope := top.diff(symbol)).has(symbol):
            root = -top.xreplace({symbol: 0}) / slope
            closed = not root.has(sp.Integral, sp.Sum, sp.zoo, sp.nan)
            if closed and (not root.is_number or (root.is_real and allows(symbol, float(root)))):
                yield {symbol: root}
            return


def cases(model: Model) -> Iterator[tuple[Expr, dict[Param, Expr]]]:
    """Each side of a change of case in the parameters, as in Min(a, 20): its condition, and a value in it."""
    gaps = [a - b for node in model.cdf.atoms(sp.Min, sp.Max) for a, b in combinations(node.args, 2)]
    gaps += [node.lhs - node.rhs for node in model.cdf.atoms(Relational)]
    for gap in sorted({gap for gap in gaps if not gap.has(x)}, key=sp.default_sort_key):
        for symbol, root in (pair for values in _solved(gap, model) for pair in values.items()):
            step = 1 if symbol.integer else (abs(root) if root != 0 else 1) * _BEYOND
            yield symbol >= root, {symbol: root + step}
            yield symbol <= root, {symbol: root - step}


def _first_wholes(symbol: Param) -> list[float]:
    first = max(math.floor(symbol.lower) + 1, -_WHOLES // 2) if symbol.lower.is_finite else -_WHOLES // 2
    return [float(value) for value in range(first, first + _WHOLES) if allows(symbol, float(value))]


def other_wholes(model: Model, point: Point) -> Iterator[Point]:
    """The point with whole numbers changed, in ways that the other parameters might make up for."""
    whole = [symbol for symbol in model.params if symbol.integer]
    changes = [{s: v} for s in whole for v in dict.fromkeys((point[s] + 1, point[s] - 1, 2 * point[s]))]
    changes += [{a: point[b], b: point[a]} for a, b in combinations(whole, 2) if point[a] != point[b]]
    return (point | change for change in changes if all(allows(s, v) for s, v in change.items()))


def like_wholes(law: LawOnGrid, point: Point) -> Iterator[tuple[Point, Point]]:
    """Pairs of points that differ only in small whole numbers, and seem in doubles to give one law."""
    whole = [symbol for symbol in law.model.params if symbol.integer]
    seen: dict[bytes, Point] = {}
    for values in islice(product(*map(_first_wholes, whole)), _MOST_COMBINATIONS if whole else 0):
        trial = point | dict(zip(whole, values, strict=True))
        logpdf = evaluated(law.model.logpdf, {**trial, x: law.xs})
        if np.isfinite(logpdf).all():
            first = seen.setdefault((logpdf.round(_DECIMALS) + 0.0).tobytes(), trial)
            if first is not trial:
                yield first, trial
