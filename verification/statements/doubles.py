"""Expressions on arrays of doubles, each value with an estimate of its rounding error.

A search that minimises a margin would otherwise be drawn to where cancellation has left only noise. Nothing
here decides a verdict: what a search finds goes to the reference.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import sympy as sp
from scipy import special

from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.balls import NoClosedForm
from lawsmith.derivations.numerics.floats import FUNCTIONS, Array, evaluated
from lawsmith.derivations.numerics.functions import table
from lawsmith.derivations.numerics.inverse import Inverse
from lawsmith.derivations.numerics.places import placed
from lawsmith.verification.reference.evaluator import as_float
from lawsmith.verification.reference.features import is_closed, parts
from lawsmith.verification.reference.outcomes import Point

Values: TypeAlias = Mapping[Expr, Any]

#: The relative error of one operation and of one special function, and the size that may have underflowed.
_ROUNDING, _SPECIAL_ERROR, _UNDERFLOW = 2.3e-16, 1e-13, 1e-290
_OVERFLOW = 1e308
#: A sign is taken as known if the value is this many times its error.
_CLEAR = 16
#: Positions beyond this have no exponential in doubles.
FARTHEST = 690.0
#: The halvings that bring a position to the last bits of a double.
ALL_HALVINGS = 58
#: Nodes of the trapezoid rule under a sinh map: a first pass finds the mass, and a second sums it.
_FINDING, _SUMMING = np.linspace(-4.6, 4.6, 61), np.linspace(-5.5, 5.5, 129)
#: What one value from the reference costs, counted in operations on doubles.
_CLOSED_COST, _OPEN_COST = 4_000, 500_000
_REFERENCE_DIGITS = 14

_REWRITTEN = table("rewritten")
_FUNCTIONS: dict[Any, Callable[..., Any]] = {**FUNCTIONS, sp.polygamma: special.polygamma}


class Estimate(NamedTuple):
    value: Array
    error: Array
    #: What the value would be if no terms cancelled.
    size: Array

    @property
    def margin(self) -> Array:
        """The value as a share of its terms, from -1 to 1, which no unit changes; nan if its sign is lost."""
        with np.errstate(all="ignore"):
            return np.where(np.abs(self.value) > _CLEAR * self.error, self.value / self.size, np.nan)


def estimate(expr: Expr, values: Values) -> Estimate:
    with np.errstate(all="ignore"):
        return _Evaluation(values).of(expr)


def value_of(expr: Expr, values: Values) -> Array:
    """The value alone, which is quicker for a plain closed form."""
    try:
        return evaluated(expr, values)
    except NoClosedForm:
        return estimate(expr, values).value


def truth_of(condition: Expr, values: Values) -> Any:
    """Where a condition holds. Sides that differ only by rounding count as equal."""
    with np.errstate(all="ignore"):
        return _Evaluation(values).truth(condition)


def solved(excess: Callable[[Array], Array], halvings: int) -> Array:
    """The positions at which an increasing function of them passes zero."""
    position, step = np.zeros(()), FARTHEST / 2
    for _ in range(halvings):
        above = excess(position)
        # Where the function overflows to nan, the way back is towards the centre.
        position = position - step * np.sign(np.where(np.isnan(above), position + step / 4, above))
        step /= 2
    return position


def cost(expr: Expr, columns: int = 1) -> float:
    """About how many operations one row of values takes, if x has so many columns."""
    return sum(_own_cost(node) * (columns if x in _symbols(node) else 1) for node in parts(expr))


def _own_cost(node: Expr) -> float:
    if _is_single_integral(node):
        return cost(node.function) * (len(_FINDING) + len(_SUMMING))
    if type(node) is Inverse:
        return cost(node.args[0].expr) * ALL_HALVINGS
    plain = node.is_Atom or node.func in _FUNCTIONS or node.func in _REWRITTEN
    if plain or isinstance(node, sp.Piecewise) or not isinstance(node, sp.Expr):
        return 1
    return _CLOSED_COST if is_closed(node) else _OPEN_COST


def _is_single_integral(node: Expr) -> bool:
    if not isinstance(node, sp.Integral):
        return False
    return len(node.limits) == 1 and len(node.limits[0]) == 3 and is_closed(node.function)


@lru_cache(maxsize=1 << 14)
def _symbols(node: Expr) -> frozenset[Expr]:
    if node.is_Add or node.is_Mul or node.is_Pow or node.func in _FUNCTIONS:
        return frozenset().union(*map(_symbols, node.args))
    return frozenset(node.free_symbols)


@lru_cache(maxsize=1024)
def _number(node: Expr) -> float:
    return float(node) if node.is_extended_real else np.nan


def _rounded(value: Any, error: Any = 0.0, relative: float = _ROUNDING) -> Estimate:
    size = np.abs(value)
    return Estimate(value, error + relative * size + _UNDERFLOW, size)


def _product(a: Estimate, b: Estimate) -> Estimate:
    value, first = a.value * b.value, np.abs(a.value)
    error = (first + a.error) * b.error + np.abs(b.value) * (a.error + _ROUNDING * first) + _UNDERFLOW
    return Estimate(value, error, a.size * b.size)


def _power(base: Estimate, exponent: Estimate, fixed: bool) -> Estimate:
    value, size = np.power(base.value, exponent.value), np.abs(base.value)
    share = base.error / size
    spread = np.abs(exponent.value) * share + (0 if fixed else np.abs(np.log(size)) * exponent.error)
    error = np.abs(value) * spread
    if not (known := (share < 0.25) & (spread < 0.5)).all():
        bound = np.where(exponent.value > 0, np.power(size + base.error, exponent.value), np.inf)
        # A base that has overflowed is at least the largest double.
        vanished = np.isinf(size) & (exponent.value < 0)
        error = np.where(known, error, np.where(vanished, np.power(_OVERFLOW, exponent.value), bound))
    return _rounded(value, error)


class _Evaluation:
    def __init__(self, values: Values) -> None:
        self._values = values
        self._known: dict[Expr, Estimate] = {}

    def of(self, node: Expr) -> Estimate:
        if (found := self._known.get(node)) is None:
            found = self._known[node] = self._computed(node)
        return found

    def truth(self, condition: Expr) -> Any:
        if condition in (sp.true, sp.false):
            return np.bool_(bool(condition))
        if isinstance(condition, sp.And | sp.Or):
            join = np.logical_and if isinstance(condition, sp.And) else np.logical_or
            return reduce(join, map(self.truth, condition.args))
        if isinstance(condition, sp.Contains):
            return self.truth(condition.args[1].as_relational(condition.args[0]))
        if not condition.is_Relational:
            if (normal := sp.to_nnf(condition, simplify=False)) == condition:
                raise NoClosedForm(f"the condition {condition} is not made of equations and inequalities")
            return self.truth(normal)
        left, right = self.of(condition.lhs), self.of(condition.rhs)
        gap = left.value - right.value
        equal = np.isfinite(gap) & (np.abs(gap) <= left.error + right.error)
        if condition.rel_op in ("==", "!="):
            return equal if condition.rel_op == "==" else ~equal
        beyond = gap > 0 if ">" in condition.rel_op else gap < 0
        return beyond | equal if "=" in condition.rel_op else beyond & ~equal

    def _computed(self, node: Expr) -> Estimate:
        if node.is_Atom:
            return _rounded(np.asarray(self._values[node] if node.is_Symbol else _number(node), dtype=float))
        if node.is_Add:
            value, error, size = (reduce(np.add, each) for each in zip(*map(self.of, node.args), strict=True))
            return Estimate(value, error, size)
        if node.is_Mul:
            return reduce(_product, sorted(map(self.of, node.args), key=lambda factor: factor.value.size))
        if node.is_Pow:
            return _power(self.of(node.base), self.of(node.exp), node.exp.is_Rational)
        if isinstance(node, sp.Piecewise):
            cases = [self.truth(when) for _, when in node.args]
            pieces = zip(*(self.of(piece) for piece, _ in node.args), strict=True)
            return Estimate(*(np.select(cases, each, np.nan) for each in pieces))
        if node.func in _FUNCTIONS:
            return self._call(node)
        if node.func in _REWRITTEN:
            return self.of(_REWRITTEN[node.func](*node.args))
        if _is_single_integral(node):
            return self._integral(node)
        return self._inverse(node) if type(node) is Inverse else self._by_reference(node)

    def _call(self, node: Expr) -> Estimate:
        function, arguments = _FUNCTIONS[node.func], [self.of(argument) for argument in node.args]
        given = [argument.value for argument in arguments]
        value, first = function(*given), arguments[0]
        if isinstance(node, sp.exp):
            return _rounded(value, np.where(value == 0, 0, value * np.expm1(first.error)))
        if isinstance(node, sp.log):
            return _rounded(value, np.where(first.error < first.value / 4, first.error / first.value, np.inf))
        error: Any = 0.0
        for i, argument in enumerate(arguments):
            if not node.args[i].is_Atom or node.args[i] == x:
                moved = function(*given[:i], argument.value - 2 * argument.error, *given[i + 1 :])
                error = error + np.abs(moved - value)
        return _rounded(value, error, _SPECIAL_ERROR)

    def _integral(self, node: Expr) -> Estimate:
        variable, *limits = node.limits[0]
        low, high = (self.of(end).value[..., None] for end in limits)
        inner = {s: np.asarray(self._values[s])[..., None] for s in _symbols(node)}
        centre, width = np.zeros(1), np.ones(1)
        for nodes in (_FINDING, _SUMMING):
            at = centre + width * np.sinh(nodes)
            cell = width * np.cosh(nodes) * (nodes[1] - nodes[0])
            if np.isinf(low).all() == np.isinf(high).all():
                slope = np.cosh(at) if np.isinf(low).all() else (high - low) / (2 + 2 * np.cosh(at))
            else:
                slope = np.exp(-at if np.isinf(low).all() else at)
            body = _Evaluation({**inner, variable: placed(at, low, high)}).of(node.function)
            terms = body.value * slope * cell
            terms = np.where(np.isfinite(terms), terms, 0)
            share = np.abs(terms) / np.abs(terms).sum(axis=-1, keepdims=True)
            centre = (share * at).sum(axis=-1, keepdims=True)
            width = np.sqrt((share * ((at - centre) ** 2 + cell**2 / 4)).sum(axis=-1, keepdims=True))
        total, size = terms.sum(axis=-1), np.abs(terms).sum(axis=-1)
        rounding = np.fmin(body.error * slope * cell, np.abs(terms)).sum(axis=-1)
        # Terms that stop while they still count show a divergence, or an overflow.
        padded = np.pad(terms, [(0, 0)] * (terms.ndim - 1) + [(1, 1)])
        cut = np.abs(terms * ((padded[..., 2:] == 0) | (padded[..., :-2] == 0))).sum(axis=-1)
        return Estimate(total, np.abs(total - 2 * terms[..., ::2].sum(axis=-1)) + rounding + cut, size)

    def _inverse(self, node: Expr) -> Estimate:
        function, (level, low, high) = node.args[0], (self.of(part).value for part in node.args[1:])

        def excess(at: Array) -> Array:
            values = {**self._values, function.variables[0]: placed(at, low, high)}
            return np.asarray(value_of(function.expr, values) - level)

        root, step = solved(excess, ALL_HALVINGS), np.sqrt(_ROUNDING)
        value, bracketed = placed(root, low, high), (excess(root - step) < 0) & (excess(root + step) > 0)
        return _rounded(value, np.where(bracketed, placed(root + step, low, high) - value, np.inf))

    def _by_reference(self, node: Expr) -> Estimate:
        symbols = list(_symbols(node))

        def one(*values: float) -> float:
            if not np.isfinite(values).all():
                return np.nan
            point = Point({s: Fraction(value) for s, value in zip(symbols, values, strict=True)})
            return as_float(node, point, _REFERENCE_DIGITS)

        value = np.vectorize(one, otypes=[float])(*(self._values[s] for s in symbols))
        return _rounded(np.asarray(value), relative=_SPECIAL_ERROR)
