"""Compiling any expression: the nodes that are no closed forms, each with its own way of evaluation."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Hashable, Sequence
from functools import lru_cache

import mpmath
import sympy as sp
from flint import acb, arb, ctx, fmpq

from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.symbols import Expr, Total, is_observed
from lawsmith.derivations.numerics import plain
from lawsmith.derivations.numerics.functions import PLAIN
from lawsmith.derivations.numerics.inverse import Inverse, WholeInverse
from lawsmith.derivations.numerics.maximum import ArgMax, LikeliestValue
from lawsmith.derivations.numerics.plain import NAN, ONE, ZERO, Number, Operations
from lawsmith.derivations.numerics.programs import Node, Program, Unsupported, Values, is_known, joined
from lawsmith.derivations.numerics.recurrences import Earlier, RecurrentTerm
from lawsmith.verification.reference.context import Context, in_order, point_of
from lawsmith.verification.reference.features import is_infinite_series
from lawsmith.verification.reference.integrals import IntegralNode
from lawsmith.verification.reference.lattices import LikeliestValueNode, WholeInverseNode
from lawsmith.verification.reference.limits import LimitNode
from lawsmith.verification.reference.maxima import ArgMaxNode
from lawsmith.verification.reference.outcomes import (
    Diverges,
    Failure,
    NoValue,
    Undefined,
    Value,
    observations,
    unknown,
)
from lawsmith.verification.reference.quadrature import widened
from lawsmith.verification.reference.recurrences import EarlierNode, RecurrentTermNode
from lawsmith.verification.reference.roots import InverseNode

#: Longer finite sums, and higher derivatives, would take the whole budget of a claim at one point.
_MOST_TERMS, _MOST_DERIVATIVES = 200_000, 12
_REMEMBERED = 256
#: A ball goes to sympy as a fraction, which would be enormously long outside these sizes.
_TINY, _HUGE = 1e-300, 1e300


@lru_cache(maxsize=4096)
def program(
    expr: Expr, variables: tuple[Expr, ...] = (), definitions: tuple[tuple[Expr, Expr], ...] = ()
) -> Program:
    return Program(expr, variables, definitions, special)


@lru_cache(maxsize=1024)
def special(node: Expr) -> Node | None:
    if isinstance(node, sp.Integral):
        return _Remembered(node, IntegralNode(node, program))
    if isinstance(node, sp.Limit):
        return _Remembered(node, LimitNode(node, program))
    if isinstance(node, sp.Sum | sp.Product):
        return _Remembered(node, _Series(node)) if is_infinite_series(node) else _Loop(node)
    if isinstance(node, LikeliestValue):
        return _Remembered(node, LikeliestValueNode(node, program))
    if isinstance(node, WholeInverse):
        return WholeInverseNode(node, program)
    if isinstance(node, ArgMax):
        return _Remembered(node, ArgMaxNode(node, program))
    if isinstance(node, Inverse):
        return InverseNode(node, program)
    if isinstance(node, RecurrentTerm):
        return RecurrentTermNode(node, program)
    if isinstance(node, Earlier):
        return EarlierNode(node, program)
    if isinstance(node, Total):
        return _OverSample(node)
    if isinstance(node, sp.Derivative):
        return _Derivative(node)
    if isinstance(node, sp.Subs):
        return _Substituted(node)
    if node in (sp.oo, -sp.oo):
        return _Remembered(node, _Infinity(node))
    foreign = isinstance(node, sp.Function) and not is_known(node)
    return _Foreign(node) if foreign and type(node).__module__ else None


class _Remembered:
    """A costly node. Its recent values are kept, since both sides and every precision ask for them."""

    def __init__(self, node: Expr, inner: Node) -> None:
        self._node, self._inner = node, inner
        self.symbols = inner.symbols
        self._recent: OrderedDict[Hashable, Number] = OrderedDict()

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        found = self._outcome(operations, context, values)
        if isinstance(found, Diverges) and found.sign and context.stand_in is not None:
            context.stood_in.append(self._node)
            return found.sign * context.stand_in
        if isinstance(found, Failure):
            raise NoValue(found)
        return found

    def _outcome(self, operations: Operations, context: Context, values: Values) -> Number:
        exact = all(type(value) is fmpq for value in values.values())
        key = (context.digits, context.sums, *map(str, values.values())) if exact else None
        if key is None or key not in self._recent or self._node.has(Total):
            try:
                found = self._inner(operations, context, values)
            except NoValue as failure:
                found = failure.outcome
            if key is None:
                return found
            self._recent[key] = found
            if len(self._recent) > _REMEMBERED:
                self._recent.popitem(last=False)
        return self._recent[key]


class _Whole:
    """A node whose parts are not compiled beforehand."""

    def __init__(self, node: Expr) -> None:
        self._node = node
        self.symbols: Sequence[Expr] = in_order(node.free_symbols)


class _Infinity(_Whole):
    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        raise NoValue(Diverges("it is stated to be infinite", 1 if self._node > 0 else -1, stated=True))


class _Series(_Whole):
    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        if isinstance(self._node, sp.Product):
            raise unknown("infinite products are not evaluated")
        outcome = context.sums(self._node, point_of(values, context), context.digits)
        if not isinstance(outcome, Value):
            raise NoValue(outcome)
        return outcome.ball


class _Loop:
    """A finite sum or product. It runs over the whole steps up to its upper limit, and may be empty."""

    def __init__(self, node: Expr) -> None:
        *inner, (index, low, high) = node.limits
        self._term = program(node.func(node.function, *inner) if inner else node.function, (index,))
        self._low, self._count = program(low), program(sp.floor(high - low, evaluate=False))
        self._is_sum = isinstance(node, sp.Sum)
        self.symbols: Sequence[Expr] = joined(self._term.symbols, self._low.symbols, self._count.symbols)

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        low, count = (part.bind(PLAIN, values, context)() for part in (self._low, self._count))
        last = plain.whole(count)
        if last is None:
            return NAN
        if last > _MOST_TERMS:
            raise unknown("a finite sum or product has more than {n} terms", n=_MOST_TERMS)
        result, combine = (ZERO, operations["add"]) if self._is_sum else (ONE, operations["mul"])
        if last >= 0:
            term = self._term.bind(operations, values, context)
            for k in range(last + 1):
                result = combine(result, term(low + k))
                if type(result) is fmpq and result.height_bits() > 4 * plain.EXACT_BITS:
                    result = arb(result)
        return result


class _OverSample:
    def __init__(self, node: Total) -> None:
        self._observed = in_order(set(filter(is_observed, node.term.free_symbols)))
        self._term = program(node.term, self._observed)
        self.symbols: Sequence[Expr] = self._term.symbols

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        if not context.sample:
            raise unknown("a total needs a sample")
        term, rows = self._term.bind(operations, values, context), observations(context.sample)
        return operations["sum"](*(term(*(row[symbol] for symbol in self._observed)) for row in rows))


class _Derivative:
    """The order may be an integer parameter, so the formula is derived once the point is known."""

    def __init__(self, node: Expr) -> None:
        self._node = node
        counts = (count.free_symbols for _, count in node.variable_count)
        self.symbols: Sequence[Expr] = in_order(node.expr.free_symbols.union(*counts))

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        expr = self._node.expr
        for variable, count in self._node.variable_count:
            order = plain.whole(program(count).bind(PLAIN, values, context)())
            if order is None or order < 0:
                raise NoValue(Undefined("the order of a derivative is no whole number"))
            if order > _MOST_DERIVATIVES:
                raise unknown("a derivative has an order above {n}", n=_MOST_DERIVATIVES)
            for _ in range(order):
                expr = differentiate(expr, variable)
        if expr == self._node:
            raise Unsupported(f"the derivative of {type(self._node.expr).__name__} is not known")
        return program(expr).bind(operations, values, context)()


class _Substituted:
    def __init__(self, node: Expr) -> None:
        self._body = program(node.expr, tuple(node.variables))
        self._places = [program(place) for place in node.point]
        self.symbols: Sequence[Expr] = joined(self._body.symbols, *(place.symbols for place in self._places))

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        places = [place.bind(operations, values, context)() for place in self._places]
        return self._body.bind(operations, values, context)(*places)


class _Foreign(_Whole):
    """A function that Arb lacks. sympy evaluates it at two precisions, whose difference is the radius."""

    def __call__(self, operations: Operations, context: Context, values: Values) -> Number:
        loaded = {symbol: plain.load(value) for symbol, value in values.items()}
        inexact = [value for value in loaded.values() if type(value) is not fmpq]
        if any(type(v) is acb or not v.is_finite() or not _TINY < abs(v) < _HUGE for v in inexact):
            return NAN
        digits = min(ctx.prec // 4, context.digits + 20)
        coarse, fine = (self._at(loaded, digits + extra, shift) for extra, shift in ((0, 1), (15, 0)))
        if type(fine) is fmpq or not (coarse.is_finite() and fine.is_finite()):
            return fine
        return widened(fine, 10 * abs(fine - coarse) + abs(fine) * arb(10) ** -digits)

    def _at(self, values: Values, digits: int, shift: int) -> Number:
        """The value with each ball at its centre, or at its edge if `shift` is 1."""
        exact = {
            s: v if type(v) is fmpq else (v.upper() if shift else v.mid()).fmpq() for s, v in values.items()
        }
        call = self._node.xreplace({s: sp.Rational(int(v.p), int(v.q)) for s, v in exact.items()})
        if call.is_Rational:
            return arb(fmpq(call.p, call.q)) if shift else fmpq(call.p, call.q)
        try:
            parts = call.evalf(digits).as_real_imag()
        except (ValueError, ZeroDivisionError, mpmath.libmp.NoConvergence):
            return NAN
        if not all(part.is_Number and part.is_finite for part in parts):
            raise Unsupported(f"{type(self._node).__name__} cannot be evaluated")
        real, imaginary = (arb(plain.load(sp.Rational(part))) for part in parts)
        return real if imaginary == 0 else acb(real, imaginary)
