"""Running a compiled expression at a rising precision, until enough digits are known."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache

import sympy as sp
from flint import acb, arb, ctx, fmpq

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.numerics.adaptive import Adaptive, accuracy, efforts
from lawsmith.derivations.numerics.asymptotic import SCALED
from lawsmith.derivations.numerics.functions import PLAIN
from lawsmith.derivations.numerics.plain import Number, Pole, ball
from lawsmith.derivations.numerics.programs import Condition, Unsupported, Values
from lawsmith.verification.reference.context import Context, SumRule
from lawsmith.verification.reference.features import is_closed
from lawsmith.verification.reference.nodes import program, special
from lawsmith.verification.reference.outcomes import (
    OUT_OF_REACH,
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
#: The precision at which a closed form is given up: one that is exactly zero would raise it for ever.
_MOST_BITS = 8192
#: Asking the integrals for more digits has helped only if the radius shrinks by this factor.
_GAIN = 1000
#: Two powers of 2 that stand in for an infinity in turn, and the growth by which the whole follows them.
_STAND_INS, _GROWTH = (2**8, 2**20), 100
#: A condition needs only a sign: the digits of its integrals, and the first and last precision.
_CONDITION_DIGITS, _CONDITION_BITS = 15, (128, 512)


def outcome_at(expr: Expr, point: Point, digits: int, sums: SumRule) -> Outcome:
    values, context = point.known, Context(digits + _GUARD, sums, point.sample)
    try:
        with _as_outcomes():
            found = _sharpened(expr, values, context, digits)
    except NoValue as failure:
        outcome = failure.outcome
        return _signed(expr, values, context, outcome) if isinstance(outcome, Diverges) else outcome
    if not found.is_finite():
        return OUT_OF_REACH
    return Value(found.real if isinstance(found, acb) and found.imag.is_zero() else found)


def truth_at(condition: Expr, point: Point, sums: SumRule) -> bool | None:
    values, context = point.known, Context(_CONDITION_DIGITS, sums, point.sample)
    with suppress(NoValue), _as_outcomes():
        for operations, precision in efforts(*_CONDITION_BITS):
            with ctx.workprec(precision):
                if (found := _condition(condition)(operations, context, values)) is not None:
                    return found
    return None


def function_at(
    expr: Expr, variables: tuple[Expr, ...], point: Point, digits: int, sums: SumRule, exact: bool = False
) -> Callable[..., Ball]:
    """`expr` as a function of `variables` at the current precision, such as the term of a series.

    With `exact`, rationals stay `fmpq`. A ball that is not finite asks for more precision. Other failures
    raise `NoValue`.
    """
    with _as_outcomes():
        run = program(expr, variables).bind(PLAIN, point.known, Context(digits, sums, point.sample))

    def function(*arguments: Number) -> Ball:
        try:
            value = run(*arguments)
        except (Pole, Unsupported) as error:
            raise _failure(error) from None
        return arb(value) if type(value) is fmpq and not exact else value

    return function


@lru_cache(maxsize=1024)
def _condition(condition: Expr) -> Condition:
    return Condition(condition, special)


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
        return Adaptive(compiled_expr, values, context, context.precision, most).value(bits=wanted)
    best = Adaptive(compiled_expr, values, context, context.precision).value(bits=wanted)
    for _ in range(2):
        if (known := accuracy(best)) >= wanted:
            break
        # Cancellation took these digits, so ask the integrals for as many more.
        lost = (context.bits - known) * 3 // 10 if known > 0 else context.digits
        context = replace(context, digits=digits + _GUARD + 8 * (lost // 8 + 1))
        try:
            again = Adaptive(compiled_expr, values, context, context.precision).value(bits=wanted)
        except NoValue:
            break
        if best.is_finite() and not (again.is_finite() and again.rad() < best.rad() / _GAIN):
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
    for power in _STAND_INS:
        trial = replace(context, stand_in=arb(2) ** power, stood_in=[])
        try:
            with _as_outcomes(), ctx.workprec(context.precision):
                sizes.append(ball(program(expr).bind(SCALED, values, trial)()))
        except NoValue:
            return replace(found, sign=0)
        if len(set(trial.stood_in)) > 1 or not isinstance(sizes[-1], arb):
            return replace(found, sign=0)
    grows = abs(sizes[1]) > _GROWTH * abs(sizes[0])
    return replace(found, sign=(1 if sizes[1] > 0 else -1) if grows else 0)
