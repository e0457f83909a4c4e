"""Rough values of thousands of variants of one formula.

Building a variant in sympy takes milliseconds, and summing it properly takes seconds. So a variant is a bare
tree that is evaluated in doubles, with sums cut short and integrals on a fixed grid, and it recomputes only
the nodes above its edit. Rough values choose what is worth verifying, and decide nothing.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from scipy import special

from lawsmith.derivations.laws.symbols import TOTALS, Expr, Total, is_observed
from lawsmith.derivations.numerics.balls import NoClosedForm
from lawsmith.derivations.numerics.floats import FUNCTIONS, Array
from lawsmith.verification.reference.outcomes import Point, observations

#: Terms of each sum, by how many sums and integrals are nested.
_TERMS = {1: 96, 2: 22, 3: 10, 4: 6}
_AXES = len(_TERMS)
#: An integral has at least this many nodes, out to this step of the double-exponential rule.
_FEWEST_NODES, _LAST_STEP = 40, 3.3
#: The share of terms that must be finite: nearly all over a sample, but a series' far terms may overflow.
_FINITE_IN_TOTAL, _FINITE_IN_SERIES = 0.99, 0.4


def _side_by_side(*values: Array) -> Array:
    return np.stack(np.broadcast_arrays(_along(0, [0.0]), *values)[1:])


def _lambert(z: Array, branch: Any = 0) -> Array:
    found = special.lambertw(z, np.asarray(branch, dtype=int))
    return np.where(found.imag == 0, found.real, np.nan)


_FUNCTIONS = {
    **FUNCTIONS,
    _side_by_side: _side_by_side,
    sp.LambertW: _lambert,
    sp.binomial: special.binom,
    sp.factorial: lambda k: special.gamma(k + 1),
    sp.RisingFactorial: special.poch,
    sp.FallingFactorial: lambda a, k: special.poch(a - k + 1, k),
    sp.polygamma: special.polygamma,
    sp.harmonic: lambda k: special.digamma(k + 1) + np.euler_gamma,
}


@dataclass(frozen=True, eq=False, slots=True)
class Tree:
    """A function of other nodes, or a leaf for `atom`.

    A sum or an integral has the arguments (body, low, high) and binds `atom`; a total has (body,).
    """

    func: Any
    args: tuple[Tree, ...] = ()
    atom: Expr = None
    #: The expression that it was made from, unless it was made by an edit.
    source: Expr = None

    def with_argument(self, place: int, new: Tree) -> Tree:
        return Tree(self.func, (*self.args[:place], new, *self.args[place + 1 :]), self.atom)

    def expression(self) -> Expr:
        if self.source is not None:
            return self.source
        args = [arg.expression() for arg in self.args]
        if self.func in (sp.Sum, sp.Integral):
            return self.func(args[0], (self.atom, *args[1:]))
        return self.func(*args) if args else self.atom

    def replaced(self, changes: dict[Tree, Tree]) -> Tree:
        """The tree with `changes` made wherever they occur. The dictionary serves as the memo."""
        if self not in changes:
            args = tuple(arg.replaced(changes) for arg in self.args)
            changes[self] = self if args == self.args else Tree(self.func, args, self.atom)
        return changes[self]


def variants(nodes: Sequence[Tree]) -> Tree:
    """A node that stands for each of `nodes`, so that what lies above it is computed once for them all."""
    return Tree(_side_by_side, tuple(nodes))


class TreeMaker:
    """Makes nodes, the same one for equal expressions."""

    def __init__(self) -> None:
        self._made: dict[Expr, Tree] = {}

    def __call__(self, expr: Expr | int) -> Tree:
        if expr not in self._made:
            self._made[expr] = self._node(sp.S(expr))
        return self._made[expr]

    def _node(self, expr: Expr) -> Tree:
        if not expr.args:
            if not (expr.is_Symbol or expr.is_extended_real):
                raise NoClosedForm(f"{expr} is not real")
            return Tree(None, (), expr)
        if isinstance(expr, sp.Sum | sp.Integral):
            node = self(expr.function)
            for variable, low, high in expr.limits:
                node = Tree(expr.func, (node, self(low), self(high)), variable)
            return node
        if expr.func not in _FUNCTIONS and expr.func not in TOTALS:
            raise NoClosedForm(f"{expr.func.__name__} has no rough evaluation")
        return Tree(expr.func, tuple(map(self, expr.args)), source=expr)


def nesting(node: Tree, known: dict[Tree, int] | None = None) -> int:
    known = {} if known is None else known
    if node not in known:
        inner = max((nesting(arg, known) for arg in node.args), default=0)
        known[node] = inner + (node.func in (sp.Sum, sp.Integral, *TOTALS))
    return known[node]


@lru_cache(maxsize=4)
def _tree_of(expr: Expr) -> Tree:
    root = TreeMaker()(expr)
    if nesting(root) > _AXES:
        raise NoClosedForm("too many sums are nested")
    return root


def require_rough_values(expr: Expr) -> None:
    """Raises `NoClosedForm` if the expression has none."""
    _tree_of(expr)


@lru_cache(maxsize=1 << 14)
def length(node: Tree) -> int:
    """How many symbols and numbers it takes to write the node. The -1 of a sign or a quotient is none."""
    return sum(map(length, node.args)) if node.args else int(node.atom != -1)


def nodes_of(root: Tree) -> list[Tree]:
    """Each node once, the outer ones first."""
    found, seen = [root], {root}
    for node in found:
        fresh = [arg for arg in dict.fromkeys(node.args) if arg not in seen]
        found += fresh
        seen.update(fresh)
    return found


class RoughValues:
    """Values at a few points: axis 0 runs over the points, and each bound variable has an axis of its own.

    `variants` puts one more axis before these.
    """

    def __init__(
        self, symbols: Mapping[Expr, Array], points: Sequence[Point], terms: int, depth: int = 0
    ) -> None:
        self._symbols, self._points, self._terms, self._depth = symbols, points, terms, depth
        self._known: dict[Tree, Array] = {}
        self._inner: dict[tuple[Any, ...], tuple[RoughValues, Array]] = {}

    @classmethod
    def of(cls, root: Tree, points: Sequence[Point]) -> RoughValues:
        values = [point.known for point in points]
        symbols = {s: _along(0, [float(each[s]) for each in values]) for s in values[0]}
        scope = cls(symbols, points, _TERMS[max(nesting(root), 1)])
        scope.at_points(root, keep=True)
        return scope

    def at_points(self, node: Tree, keep: bool = False) -> Array:
        """One value a point. Only with `keep` are the values of new nodes remembered."""
        with np.errstate(all="ignore"):
            return np.broadcast_to(self._value(node, None if keep else {}).ravel(), len(self._points))

    def of_variants(self, node: Tree) -> Array:
        """A row of values for each of the `variants` inside the node."""
        with np.errstate(all="ignore"):
            found = self._value(node, {})
        return np.broadcast_to(found.reshape(len(found), -1), (len(found), len(self._points)))

    def by_observation(self, node: Tree) -> Array:
        """The values inside a total, at each point and observation; without a sample, those at each point."""
        scope, key = self, (Total, None)
        if self._points[0].sample:
            if key not in self._inner:
                self._inner[key] = self._bound(Tree(Total, (node,)), [])
            scope, cells = self._inner[key]
        else:
            cells = _along(0, np.ones(len(self._points)))
        with np.errstate(all="ignore"):
            return np.broadcast_to(scope._value(node, None), cells.shape)[cells > 0]

    def _value(self, node: Tree, scratch: dict[tuple[RoughValues, Tree], Array] | None) -> Array:
        known = self._known.get(node)
        if known is None and scratch is not None:
            known = scratch.get((self, node))
        if known is not None:
            return known
        found: Array
        if not node.args:
            found = self._symbols.get(node.atom, _NAN) if node.atom.is_Symbol else np.array(float(node.atom))
        elif node.func in _FUNCTIONS:
            found = _FUNCTIONS[node.func](*[self._value(arg, scratch) for arg in node.args])
        else:
            found = self._summed(node, scratch)
        if scratch is None:
            self._known[node] = found
        else:
            scratch[self, node] = found
        return found

    def _summed(self, node: Tree, scratch: dict[tuple[RoughValues, Tree], Array] | None) -> Array:
        key = (node.func, node.atom, *node.args[1:])
        limits = (self._value(limit, scratch) for limit in node.args[1:])
        inner, weights = self._inner.get(key) or self._bound(node, list(limits))
        if scratch is None:
            self._inner[key] = inner, weights
        terms = np.where(weights == 0, 0.0, inner._value(node.args[0], scratch) * weights)
        good, axis = np.isfinite(terms), self._depth - _AXES
        summed = np.where(good, terms, 0.0).sum(axis, keepdims=True)
        enough = _FINITE_IN_TOTAL if node.func in TOTALS else _FINITE_IN_SERIES
        return np.where(good.mean(axis, keepdims=True) > enough, summed, np.nan)

    def _bound(self, node: Tree, limits: Sequence[Array]) -> tuple[RoughValues, Array]:
        """The scope inside a sum, an integral or a total, and the weight of each of its terms."""
        axis = self._depth + 1
        if axis > _AXES:
            raise NoClosedForm("too many sums are nested")
        if node.func in TOTALS:
            bound, weights = _sample(self._points, axis)
        elif node.func is sp.Sum:
            index = limits[0] + _along(axis, np.arange(self._terms))
            bound, weights = {node.atom: index}, (index <= limits[1]).astype(float)
        else:
            steps = np.linspace(-_LAST_STEP, _LAST_STEP, max(self._terms, _FEWEST_NODES))
            nodes, weights = _grid(limits[0], limits[1], _along(axis, steps))
            bound = {node.atom: nodes}
        return RoughValues({**self._symbols, **bound}, self._points, self._terms, axis), weights


def rough_value(expr: Expr, point: Point) -> float:
    root = _tree_of(expr)
    return float(RoughValues.of(root, [point]).at_points(root)[0])


_NAN = np.array(np.nan)


def _along(axis: int, values: Any) -> Array:
    return np.asarray(values, dtype=float).reshape([-1 if i == axis else 1 for i in range(_AXES + 1)])


def _sample(points: Sequence[Point], axis: int) -> tuple[dict[Expr, Array], Array]:
    """Samples of unlike sizes are padded, with weight zero."""
    size = max(len(point.sample) for point in points)
    shape = [len(points), *(size if i == axis else 1 for i in range(1, _AXES + 1))]
    rows = [observations(point.sample) for point in points]
    padded = [[each[min(i, len(each) - 1)] for i in range(size)] for each in rows]
    columns = {
        s: np.reshape([[float(row[s]) for row in each] for each in padded], shape)
        for s in filter(is_observed, rows[0][0])
    }
    return columns, np.reshape([[float(i < len(each)) for i in range(size)] for each in rows], shape)


def _grid(low: Array, high: Array, steps: Array) -> tuple[Array, Array]:
    """The nodes and weights of a double-exponential rule."""
    z = np.pi / 2 * np.sinh(steps)
    slope = np.pi / 2 * np.cosh(steps) * np.diff(steps.ravel())[0]
    below, above = np.isinf(low).all(), np.isinf(high).all()
    if below and above:
        return np.sinh(z), np.cosh(z) * slope
    if below or above:
        return (high - np.exp(z) if below else low + np.exp(z)), np.exp(z) * slope
    share = special.expit(2 * z)
    return low + (high - low) * share, (high - low) * 2 * share * special.expit(-2 * z) * slope
