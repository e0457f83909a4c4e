"""The value of any expression at an exact point, with the effort raised until enough digits are known."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp
from flint import acb, arb, ctx, fmpq

from lawsmith.derivations.laws.symbols import Expr, n
from lawsmith.derivations.numerics.asymptotic import SCALED
from lawsmith.derivations.numerics.functions import PLAIN
from lawsmith.derivations.numerics.ladder import Ladder, accuracy, rungs
from lawsmith.derivations.numerics.plain import Number, Pole, ball
from lawsmith.derivations.numerics.programs import Condition, Unsupported, Values
from lawsmith.verification.reference.context import Context, SumRule
from lawsmith.verification.reference.features import orders, parts
from lawsmith.verification.reference.nodes import is_infinite_series, program, special
from lawsmith.verification.reference.outcomes import (
    Ball,
    Diverges,
    NoValue,
    Outcome,
    Point,
    Undefined,
    Unknown,
    Value,
)

#: Digits asked of integrals and sums beyond those asked of the whole.
_GUARD = 3
_MOST_BITS = 8192


def evaluate(expr: Expr, point: Point, digits: int = 25, sums: SumRule | None = None) -> Outcome:
    """The outcome at `point`. A value has fewer digits than asked if cancellation leaves no more."""
    values, context = _values(point), Context(digits + _GUARD, point.sample, sums)
    try:
        with _as_outcomes():
            found = _sharpened(expr, values, context, digits)
    except NoValue as failure:
        outcome = failure.outcome
        return _signed(expr, values, context, outcome) if isinstance(outcome, Diverges) else outcome
    if not found.is_finite():
        return Unknown("the value is out of reach of the working precision")
    return Value(found.real if isinstance(found, acb) and found.imag.is_zero() else found)


def as_float(expr: Expr, point: Point, digits: int, sums: SumRule | None = None) -> float:
    """The real value at `point`, or nan if there is none."""
    found = evaluate(expr, point, digits, sums)
    return float(found.ball) if isinstance(found, Value) and isinstance(found.ball, arb) else math.nan


def holds(condition: Expr, point: Point, digits: int = 15) -> bool | None:
    """Whether a condition holds at `point`; None if that cannot be told or it has no meaning there."""
    values, context = _values(point), Context(digits, point.sample)
    try:
        with _as_outcomes():
            for operations, precision in rungs(128, 512):
                with ctx.workprec(precision):
                    if (found := _condition(condition)(operations, context, values)) is not None:
                        return found
    except NoValue:
        pass
    return None


@dataclass(frozen=True)
class Compiled:
    """An expression for many calls that differ only in its `variables`, such as the term of a series."""

    expr: Expr
    variables: tuple[Expr, ...]
    digits: int

    def bind(self, point: Point, exact: bool = False) -> Callable[..., Ball]:
        """A function of the variables, at the current precision; with `exact`, rationals stay `fmpq`.

        A ball that is not finite asks for more precision. Other failures raise `NoValue`.
        """
        with _as_outcomes():
            context = Context(self.digits, point.sample)
            run = program(self.expr, self.variables).bind(PLAIN, _values(point), context)

        def function(*arguments: Number) -> Ball:
            try:
                value = run(*arguments)
            except (Pole, Unsupported) as error:
                raise _failure(error) from None
            return arb(value) if type(value) is fmpq and not exact else value

        return function


def compiled(expr: Expr, variables: Sequence[Expr] = (), digits: int = 25) -> Compiled:
    return Compiled(expr, tuple(variables), digits)


@lru_cache(maxsize=4096)
def is_closed(expr: Expr) -> bool:
    """Whether the expression is free of integrals, limits and infinite sums, so that its balls are bounds."""
    return not any(
        isinstance(node, sp.Integral | sp.Limit)
        or is_infinite_series(node)
        or (isinstance(node, sp.Derivative) and orders(node.expr) & set(node._wrt_variables))
        for node in parts(expr, ())
    )


@lru_cache(maxsize=1024)
def _condition(condition: Expr) -> Condition:
    return Condition(condition, special)


def _values(point: Point) -> Values:
    return {**point.values, n: len(point.sample)} if point.sample else point.values


def _failure(error: Exception) -> NoValue:
    return NoValue(Undefined(str(error)) if isinstance(error, Pole) else Unknown(str(error)))


@contextmanager
def _as_outcomes() -> Iterator[None]:
    precision = ctx.prec
    try:
        yield
    except (Pole, Unsupported) as error:
        raise _failure(error) from None
    finally:
        ctx.prec = precision


def _sharpened(expr: Expr, values: Values, context: Context, digits: int) -> Ball:
    compiled_expr, wanted = program(expr), replace(context, digits=digits).bits
    if is_closed(expr):
        most = max(_MOST_BITS, 4 * context.precision)
        return Ladder(compiled_expr, values, context, context.precision, most).value(bits=wanted)
    best = Ladder(compiled_expr, values, context, context.precision).value(bits=wanted)
    for _ in range(2):
        known = accuracy(best)
        if known >= wanted:
            break
        # Cancellation took these digits, so ask the integrals for as many more.
        lost = (context.bits - known) * 3 // 10 if known > 0 else context.digits
        context = replace(context, digits=digits + _GUARD + 8 * (lost // 8 + 1))
        try:
            again = Ladder(compiled_expr, values, context, context.precision).value(bits=wanted)
        except NoValue:
            break
        if best.is_finite() and not (again.is_finite() and again.rad() < best.rad() / 1000):
            break
        best = again
        if not accuracy(best) > 0:
            break
    return best


def _signed(expr: Expr, values: Values, context: Context, found: Diverges) -> Diverges:
    """The sign of a part's infinity is the sign of the whole only if the whole grows with that part."""
    if not found.sign or isinstance(expr, sp.Integral | sp.Limit | sp.Sum):
        return found
    sizes = []
    for power in (2**8, 2**20):
        trial = replace(context, stand_in=arb(2) ** power, stood_in=[])
        try:
            with _as_outcomes(), ctx.workprec(context.precision):
                sizes.append(ball(program(expr).bind(SCALED, values, trial)()))
        except NoValue:
            return replace(found, sign=0)
        if len(set(trial.stood_in)) > 1 or not isinstance(sizes[-1], arb):
            return replace(found, sign=0)
    grows = abs(sizes[1]) > 100 * abs(sizes[0])
    return replace(found, sign=(1 if sizes[1] > 0 else -1) if grows else 0)
