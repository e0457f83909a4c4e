"""Expressions compiled to straight-line programs, which run on either arithmetic.

A repeated part is computed once, and what is free of the `variables` is computed when the program is bound.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from operator import itemgetter
from typing import Any, Protocol, TypeAlias

import sympy as sp
from flint import fmpq

from lawsmith.derivations import Expr
from lawsmith.derivations.numerics.functions import FUNCTIONS, PLAIN, table
from lawsmith.derivations.numerics.plain import NAN, Number, Operations, Pole

Values: TypeAlias = Mapping[Expr, Number]


class Unsupported(Exception):
    """The expression holds a node that has no ball function."""


class Infinite(ArithmeticError):
    """The expression holds a literal infinity that it needs at this point."""


class Node(Protocol):
    """A part with its own way of evaluation, such as an integral."""

    symbols: Sequence[Expr]

    def __call__(self, operations: Operations, context: Any, values: Values) -> Number: ...


Special: TypeAlias = Callable[[Expr], Node | None]

#: Nodes that are written in terms of others.
_REWRITTEN: dict[Any, Callable[..., Expr]] = {
    **table("rewritten"),
    sp.UnevaluatedExpr: lambda inner: inner,
    type(sp.E): lambda: sp.exp(1, evaluate=False),
    type(sp.GoldenRatio): lambda: (1 + sp.sqrt(5)) / 2,
}


class Program:
    """`expr` as a list of steps. Each of `definitions` gives a symbol's value in terms of those before."""

    def __init__(
        self,
        expr: Expr,
        variables: Sequence[Expr] = (),
        definitions: Sequence[tuple[Expr, Expr]] = (),
        special: Special = lambda node: None,
    ) -> None:
        self._special = special
        self._start: list[Number] = []
        self._moves: list[bool] = []
        self._steps: list[tuple[str | Node, int, tuple[int, ...]]] = []
        self._numbered: dict[Any, int] = {}
        self._arity = len(variables)
        self._scope = {variable: self._register(None, True) for variable in variables}
        self._inputs: dict[Expr, int] = {}
        self._seen: dict[Expr, int] = {}
        for symbol, value in definitions:
            self._scope[symbol] = self._visit(value)
            self._seen.clear()
        self._result = self._visit(expr)
        #: The free symbols whose values `bind` needs.
        self.symbols = tuple(self._inputs)
        self._tapes: dict[int, tuple[list[Any], list[Any]]] = {}
        del self._seen, self._numbered

    def bind(self, operations: Operations, values: Values, context: Any = None) -> Callable[..., Number]:
        """The expression as a function of the variables, at the current precision."""
        load, result, arity = operations["load"], self._result, self._arity
        registers = [*self._start, context]
        for symbol, place in self._inputs.items():
            registers[place] = load(values[symbol])
        fixed, moving = self._tape(operations)
        for function, out, arguments in fixed:
            registers[out] = function(*arguments(registers))

        def run(*variables: Number) -> Number:
            registers[:arity] = map(load, variables)
            for function, out, arguments in moving:
                registers[out] = function(*arguments(registers))
            return registers[result]

        return run

    def _tape(self, operations: Operations) -> tuple[list[Any], list[Any]]:
        if id(operations) not in self._tapes:
            tapes: tuple[list[Any], list[Any]] = ([], [])
            for name, out, places in self._steps:
                if isinstance(name, str):
                    function = operations[name]
                else:
                    function, places = _calling(name, operations), (-1, *places)
                tapes[self._moves[out]].append((function, out, _getter(places)))
            self._tapes[id(operations)] = tapes
        return self._tapes[id(operations)]

    def _register(self, value: Number, moves: bool = False) -> int:
        self._start.append(value)
        self._moves.append(moves)
        return len(self._start) - 1

    def _constant(self, top: int, bottom: int = 1) -> int:
        if (top, bottom) not in self._numbered:
            self._numbered[top, bottom] = self._register(fmpq(top, bottom))
        return self._numbered[top, bottom]

    def _emit(self, name: str | Node, *places: int) -> int:
        if (name, places) not in self._numbered:
            out = self._numbered[name, places] = self._register(None, any(self._moves[p] for p in places))
            self._steps.append((name, out, places))
        return self._numbered[name, places]

    def _product(self, *places: int) -> int:
        ordered = sorted(places, key=self._moves.__getitem__)
        return reduce(lambda a, b: self._emit("mul", a, b), ordered)

    def _negative(self, place: int) -> int:
        return self._emit("mul", self._constant(-1), place)

    def _visit(self, node: Expr) -> int:
        place = self._seen.get(node)
        if place is None:
            place = self._seen[node] = self._compile(node)
        return place

    def _compile(self, node: Expr) -> int:
        if node.is_Symbol:
            if node not in self._scope:
                self._scope[node] = self._inputs[node] = self._register(None)
            return self._scope[node]
        if node.is_Rational or node.is_Float:
            exact = sp.Rational(node)
            return self._constant(exact.p, exact.q)
        if node.is_Add:
            return self._emit("add" if len(node.args) == 2 else "sum", *map(self._visit, node.args))
        if node.is_Mul:
            return self._product(*map(self._visit, node.args))
        if node.is_Pow:
            base, exponent = node.args
            if exponent.is_negative and (reciprocal := self._reciprocal(base)) is not None:
                return self._emit("pow", reciprocal, self._visit(-exponent))
            return self._emit("pow", self._visit(base), self._visit(exponent))
        if (own := self._special(node) or self._builtin(node)) is not None:
            return self._emit(own, *map(self._visit, own.symbols))
        return self._function(node)

    def _builtin(self, node: Expr) -> Node | None:
        if isinstance(node, sp.Piecewise):
            return _Cases(node, self._special)
        return _NoNumber(node) if node in (sp.oo, -sp.oo, sp.zoo, sp.nan) else None

    def _reciprocal(self, node: Expr) -> int | None:
        """One over a function with poles, which is zero at them."""
        if isinstance(node, sp.gamma | sp.factorial):
            return self._emit("rgamma", self._visit(node.args[0] + int(isinstance(node, sp.factorial))))
        return (
            self._beta(node.args[0], node.args[-1], "rgamma", "gamma") if isinstance(node, sp.beta) else None
        )

    def _beta(self, a: Expr, b: Expr, above: str = "gamma", below: str = "rgamma") -> int:
        first, second = self._visit(a), self._visit(b)
        both = self._emit("add", first, second)
        return self._product(self._emit(above, first), self._emit(above, second), self._emit(below, both))

    def _function(self, node: Expr) -> int:
        name = type(node).__name__
        if node.func in _REWRITTEN:
            return self._visit(_REWRITTEN[node.func](*node.args))
        if isinstance(node, sp.beta):
            return self._beta(node.args[0], node.args[-1])
        if isinstance(node, sp.betainc | sp.betainc_regularized):
            a, b, low, high = map(self._visit, node.args)
            area = self._emit("beta_lower", a, b, high)
            if node.args[2] != 0:
                area = self._emit("add", area, self._negative(self._emit("beta_lower", a, b, low)))
            if isinstance(node, sp.betainc):
                return area
            return self._product(area, self._beta(node.args[0], node.args[1], "rgamma", "gamma"))
        if isinstance(node, sp.Max | sp.Min):
            flip = self._negative if isinstance(node, sp.Min) else int
            return flip(
                reduce(lambda a, b: self._emit("max", a, b), (flip(self._visit(a)) for a in node.args))
            )
        if isinstance(node, sp.hyper):
            arguments = map(self._visit, (*node.ap, *node.bq, node.argument))
            return self._emit("hyper", self._constant(len(node.ap)), *arguments)
        if isinstance(node, sp.log) and len(node.args) == 2:
            return self._visit(sp.log(node.args[0]) / sp.log(node.args[1]))
        if is_known(node):
            return self._emit(name, *map(self._visit, node.args))
        raise Unsupported(f"{name} has no closed-form evaluation")


def is_known(node: Expr) -> bool:
    """Whether programs have their own steps for this kind of node."""
    if not type(node).__module__ or not type(node).__module__.startswith("sympy."):
        return False
    known = node.func in FUNCTIONS or node.func in _REWRITTEN or isinstance(node, sp.Piecewise)
    return known or type(node).__name__ in PLAIN


def _getter(places: Sequence[int]) -> Callable[[list[Number]], Sequence[Number]]:
    if len(places) > 1:
        return itemgetter(*places)
    return itemgetter(slice(places[0], places[0] + 1 or None) if places else slice(0))


def _calling(node: Node, operations: Operations) -> Callable[..., Number]:
    load, symbols = operations["load"], node.symbols
    return lambda context, *values: load(node(operations, context, dict(zip(symbols, values, strict=True))))


def joined(*groups: Sequence[Expr]) -> tuple[Expr, ...]:
    return tuple(dict.fromkeys(symbol for group in groups for symbol in group))


class _NoNumber:
    symbols: Sequence[Expr] = ()

    def __init__(self, node: Expr) -> None:
        self._node = node

    def __call__(self, operations: Operations, context: Any, values: Values) -> Number:
        if self._node in (sp.zoo, sp.nan):
            raise Pole("division by zero")
        raise Infinite("it is infinite")


class Condition:
    """A compiled condition. Its value is None where the balls do not decide it."""

    def __init__(self, condition: Expr, special: Special) -> None:
        self._condition = condition
        self._gaps: dict[Expr, Program | int] = {}
        for relation in _relations(condition):
            gap = relation.lhs - relation.rhs
            self._gaps[relation] = (
                int(sp.sign(gap)) if gap in (sp.oo, -sp.oo) else Program(gap, special=special)
            )
        self.symbols = joined(*(gap.symbols for gap in self._gaps.values() if isinstance(gap, Program)))

    def __call__(self, operations: Operations, context: Any, values: Values) -> bool | None:
        def truth(part: Expr) -> bool | None:
            if part in (sp.true, sp.false):
                return bool(part)
            if part in self._gaps:
                gap = self._gaps[part]
                side = (
                    gap
                    if isinstance(gap, int)
                    else operations["sign"](gap.bind(operations, values, context)())
                )
                return int(side) in _SIGNS[part.rel_op] if type(side) in (int, fmpq) else None
            if isinstance(part, sp.And | sp.Or):
                decisive, undecided = isinstance(part, sp.Or), False
                for found in map(truth, part.args):
                    if found is decisive:
                        return decisive
                    undecided |= found is None
                return None if undecided else not decisive
            return truth(part.to_nnf(simplify=False))

        return truth(self._condition)


_SIGNS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}


def _relations(condition: Expr) -> list[Expr]:
    if condition.is_Relational:
        return [condition]
    if condition in (sp.true, sp.false):
        return []
    if isinstance(condition, sp.And | sp.Or):
        return [relation for part in condition.args for relation in _relations(part)]
    normal = condition.to_nnf(simplify=False) if hasattr(condition, "to_nnf") else condition
    if normal == condition:
        raise Unsupported(f"the condition {condition} is not made of equations and inequalities")
    return _relations(normal)


class _Cases:
    """Piecewise: only the branch that applies is evaluated."""

    def __init__(self, node: Expr, special: Special) -> None:
        self._cases = [
            (Condition(when, special), Program(piece, special=special)) for piece, when in node.args
        ]
        self.symbols: Sequence[Expr] = joined(*(part.symbols for case in self._cases for part in case))

    def __call__(self, operations: Operations, context: Any, values: Values) -> Number:
        for condition, piece in self._cases:
            applies = condition(operations, context, values)
            if applies is None:
                return NAN
            if applies:
                return piece.bind(operations, values, context)()
        raise Pole("no case of a piecewise formula applies")
