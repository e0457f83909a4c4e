"""`lawsmith.evaluate`: the value of an expression, right to the digits asked."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any

import mpmath
import sympy as sp
from flint import arb

from lawsmith.common.errors import InputError
from lawsmith.common.threads import one_at_a_time
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations.laws import symbols
from lawsmith.derivations.laws.domains import margins
from lawsmith.derivations.laws.limits import at_zero, reads_as_limit
from lawsmith.derivations.laws.quantities import origin_of
from lawsmith.derivations.laws.symbols import Expr, Param, Total, Value, exact, n, names_of, x
from lawsmith.verification.numeric import cross_checks
from lawsmith.verification.reference import evaluator, outcomes
from lawsmith.verification.reference.features import parts
from lawsmith.verification.sampling.life_tests import inconsistency
from lawsmith.verification.sampling.points import free_symbols

#: A larger request is taken for a slip, since it would only run out of time.
_MOST_DIGITS = 100_000
#: An irrational argument is a ball, which is computed once, to this many digits.
_ARGUMENT_DIGITS = 2000
#: Digits beyond those asked, so that the last is rounded rightly; quadrature needs more.
_GUARD, _GUARD_QUADRATURE = 2, 8


class NoValueError(InputError, ArithmeticError):
    """The expression diverges, is undefined, or cannot be computed to the digits asked."""


@one_at_a_time
def evaluate(
    expr: Value, values: Mapping[Any, Any] | None = None, digits: int = 30, *, budget: float = 120.0
) -> Any:
    """The value of `expr` as an `mpmath.mpf` (an `mpc` if it is not real), right to `digits` digits.

    `values` maps names or symbols to numbers; a float stands for its exact binary value. For an expression
    with `total`, "x" is the sample, and "event" and covariates are lists of the same length. Under censoring
    by a scheme "x" lists the failures, and "n" counts all units. Where there is
    no such value, or none within `budget` seconds of CPU time, an `InputError` says why.
    """
    expr = exact(expr, "the expression to evaluate")
    if not isinstance(expr, sp.Expr):
        raise InputError(f"the expression to evaluate must be a number or a formula, not {expr}")
    if isinstance(digits, bool) or not (isinstance(digits, Integral) and 1 <= digits <= _MOST_DIGITS):
        raise InputError(f"digits= must be a whole number from 1 to {_MOST_DIGITS}, not {digits!r}")
    if not isinstance(values, Mapping | None):
        raise InputError(f"the values must be a dictionary such as {{'a': 1.5}}, not {values!r}")
    point = _point(expr, {str(name): value for name, value in (values or {}).items()})
    for symbol in [s for s, value in point.values.items() if value == 0 and reads_as_limit(expr, s)]:
        expr = at_zero(expr, symbol)
    try:
        found = within(budget, _checked_value, expr, point, int(digits))
    except OutOfTime:
        raise NoValueError(f"no value was found within budget={budget:g} seconds") from None
    if isinstance(found, outcomes.Diverges):
        raise NoValueError(f"there is no finite value: the expression diverges ({found.reason})")
    if isinstance(found, outcomes.Undefined):
        raise NoValueError(f"the expression is undefined at this point: {found.reason}")
    if isinstance(found, outcomes.Unknown):
        raise NoValueError(f"the expression could not be evaluated: {found.reason}")
    return _number(found, int(digits))


def _checked_value(expr: Expr, point: outcomes.Point, digits: int) -> outcomes.Outcome:
    """An estimate is given only if its law has mass 1 by the same quadrature, and a second route agrees."""
    found = _guarded(expr, point, digits)
    if isinstance(found, outcomes.Value | outcomes.Diverges):
        laws = {origin_of(node) for node in parts(expr) if isinstance(node, sp.Integral | sp.Sum)}
        known = {x, *point.values}
        whole = (law for law in laws if law and free_symbols(sp.Tuple(law.pdf, *law.support)) <= known)
        objection = next(filter(None, (cross_checks.mass_objection(law, point) for law in whole)), None)
        if objection := objection or cross_checks.repeated(expr, point, cross_checks.DIGITS, origin_of):
            return outcomes.Unknown(objection)
    return found


def _guarded(expr: Expr, point: outcomes.Point, digits: int) -> outcomes.Outcome:
    """Quadrature can overlook a faint bend near its last digits, so it aims higher where it can."""
    if expr.has(sp.Integral) and not expr.has(sp.Sum):
        found = evaluator.evaluate(expr, point, digits + _GUARD_QUADRATURE)
        if not isinstance(found, outcomes.Unknown):
            return found
    return evaluator.evaluate(expr, point, digits + _GUARD)


def _number(found: outcomes.Value, digits: int) -> Any:
    if found.digits < digits:
        if abs(found.ball) > 0:
            raise NoValueError(f"only {found.digits} of the {digits} digits asked could be established")
        bound = abs(found.ball).upper().str(2, radius=False)
        raise NoValueError(f"the value cannot be told from zero: its size is below {bound}")
    with mpmath.workdps(digits + 3):
        real, imaginary = (_rounded(part) for part in (found.ball.real, found.ball.imag))
        return real if found.is_real else mpmath.mpc(real, imaginary)


def _rounded(ball: arb) -> Any:
    return mpmath.mpf(0 if ball.contains(0) else tuple(map(int, ball.mid().man_exp())))


def _point(expr: Expr, given: Mapping[str, Any]) -> outcomes.Point:
    totals = [node for node in parts(expr, ()) if isinstance(node, Total)]
    free = free_symbols(expr)
    sample: tuple[dict[Expr, Fraction], ...] = ()
    of_sample = {symbols.failures, symbols.last_failure}
    if totals or ({n, *of_sample} & free and x not in free and _is_list(given.get("x"))):
        if x in free:
            raise InputError("x stands both inside and outside total(), so it cannot be given one meaning")
        inside = {s for node in totals for s in node.term.free_symbols}
        sample = _sample({x, *filter(symbols.is_observed, inside)} - {symbols.rank, symbols.mirrored}, given)
        free -= {symbols.mirrored}
        if free & of_sample:
            given = {**_of_failures(sample), **given}
            free |= {symbols.failures, *[n] * ("n" in given)}
        elif n in free and "n" in given and given["n"] != len(sample):
            raise InputError(f"n is given as {given['n']}, but the sample has {len(sample)} values")
        else:
            free -= {n}
    given = {symbols.constant.name: 0, **given} if symbols.constant in free else given
    if missing := {symbol for symbol in free if symbol.name not in given}:
        raise InputError(f"no value is given for {names_of(missing)}")
    point = outcomes.Point({symbol: _checked(symbol, given[symbol.name]) for symbol in free}, sample)
    if fault := inconsistency(point):
        raise InputError(fault)
    for symbol in (s for s in free if isinstance(s, Param) and s.bounded_by and s.bounded_by <= free):
        if any(evaluator.holds(gap < 0, point) for gap in margins([symbol])):
            raise InputError(f"{symbol} = {given[symbol.name]} lies outside its domain, {symbol.bounds}")
    return point


def _of_failures(sample: tuple[dict[Expr, Fraction], ...]) -> dict[str, Any]:
    """What the failures of a censored test say by themselves."""
    found = {symbols.failures.name: len(sample), symbols.last_failure.name: sample[-1][x]}
    if symbols.removed in sample[0]:
        found[n.name] = len(sample) + int(sum(row[symbols.removed] for row in sample))
    return found


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def _sample(columns: set[Expr], given: Mapping[str, Any]) -> tuple[dict[Expr, Fraction], ...]:
    lists = {}
    for symbol in columns:
        if not _is_list(given.get(symbol.name)):
            raise InputError(f"total() runs over a sample: give a list of numbers under {symbol.name!r}")
        lists[symbol] = [_fraction(value, symbol.name) for value in given[symbol.name]]
    if not lists[x] or any(len(column) != len(lists[x]) for column in lists.values()):
        raise InputError(f"the lists under {names_of(columns)} must have one length, of at least 1")
    if not set(lists.get(symbols.event, ())) <= {0, 1}:
        raise InputError("the list under 'event' may hold only 1 (seen) and 0 (censored)")
    rows = (dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True))
    return tuple(sorted(rows, key=lambda row: row[x]))


def _checked(symbol: Expr, given: Any) -> Any:
    """The edge of a domain is allowed, since sub-models lie there."""
    if isinstance(given, sp.Expr) and given.is_number and given.is_real and not given.is_Number:
        value = evaluator.evaluate(given, outcomes.Point({}), _ARGUMENT_DIGITS)
        if not isinstance(value, outcomes.Value):
            raise InputError(f"the value of {symbol} cannot be evaluated: {value.reason}")
        number, rough = value.ball, Fraction(float(value.ball))
    else:
        number = rough = _fraction(given, symbol.name)
    if symbol.is_integer and rough.denominator != 1:
        raise InputError(f"{symbol} must be a whole number, not {given}")
    if isinstance(symbol, Param) and not symbol.lower <= sp.Rational(rough) <= symbol.upper:
        raise InputError(f"{symbol} = {given} lies outside its domain ({symbol.lower}, {symbol.upper})")
    return number


def _fraction(value: Any, name: str) -> Fraction:
    try:
        if isinstance(value, Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, str | Decimal):
            return Fraction(value)
        if hasattr(value, "_mpf_") and mpmath.isfinite(value):
            return Fraction(*map(int, mpmath.libmp.to_rational(value._mpf_)))
        if not _is_list(value) and not isinstance(value, complex) and math.isfinite(value):
            return Fraction(float(value))
    except (TypeError, ValueError, ArithmeticError):
        pass
    raise InputError(f"the value of {name} must be one finite real number, not {value!r}")
