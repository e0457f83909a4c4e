"""Operations on exact rationals and Arb balls.

A number is an `fmpq` for as long as it is rational, so that poles, whole exponents and conditions are
decided exactly. After that it is an `arb`, or an `acb` once it leaves the real line (principal branches).
A ball that is not finite means "not at this precision"; `Pole` means "not at any".
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from flint import acb, arb, ctx, fmpq, fmpz

Number: TypeAlias = Any
Operations: TypeAlias = Mapping[str, Callable[..., Number]]

ZERO, ONE, HALF = fmpq(0), fmpq(1), fmpq(1, 2)
NAN = arb("nan")
#: Rationals that would grow beyond this many bits become balls.
EXACT_BITS = 2000
#: Whole numbers and floors are recognised below this, which fits a machine word.
_LARGEST_WHOLE = 2**62
#: Factorials up to this stay within `EXACT_BITS`, and rising ones this short are multiplied out.
_EXACT_FACTORIAL, _SHORT_PRODUCT = 200, 12
#: Between these orders Arb's incomplete gamma may take minutes, and Kummer's series is still short.
_SLOW_ORDERS = 24, 200_000


class Pole(ArithmeticError):
    """The expression is certainly undefined at this point."""


def load(value: Any) -> Number:
    kind = type(value)
    if kind is fmpq or kind is arb or kind is acb:
        return value
    if isinstance(value, int | fmpz):
        return fmpq(value)
    if isinstance(value, float):
        return fmpq(*value.as_integer_ratio())
    if isinstance(value, Fraction) or hasattr(value, "denominator"):
        return fmpq(int(value.numerator), int(value.denominator))
    return value.ball()


def ball(value: Number) -> Number:
    value = load(value)
    return arb(value) if type(value) is fmpq else value


def whole(value: Number) -> int | None:
    """The value as an int, if it is exactly a whole number of modest size."""
    if type(value) is fmpq:
        return int(value.p) if value.q == 1 else None
    if type(value) is arb and value.is_exact() and abs(value) < _LARGEST_WHOLE and value.is_integer():
        return int(value.unique_fmpz())
    return None


def is_zero(value: Number) -> bool:
    return bool(value == 0)


def _at_pole(value: Number) -> bool:
    k = whole(value)
    return k is not None and k <= 0


def analytic(method: str) -> Callable[..., Number]:
    """The Arb method of that name: real where the value is real, complex elsewhere."""

    def function(*arguments: Number) -> Number:
        balls = [arb(a) if type(a) is fmpq else a for a in arguments]
        if hasattr(arb, method) and not any(type(b) is acb for b in balls):
            result = getattr(balls[0], method)(*balls[1:])
            if result.is_finite() or not all(b.is_finite() for b in balls):
                return result
        return _narrowed(getattr(acb(balls[0]), method)(*map(acb, balls[1:])))

    return function


def _narrowed(value: Number) -> Number:
    if not value.is_finite():
        return NAN
    return value.real if value.imag.is_zero() else value


def order_first(method: str) -> Callable[..., Number]:
    """sympy writes f(order, z); Arb writes z.f(order)."""
    function = analytic(method)
    return lambda *arguments: function(arguments[-1], *arguments[:-1])


def real_only(method: str) -> Callable[[Number], Number]:
    return lambda z: getattr(z, method)() if type(z := ball(z)) is arb else NAN


def total(first: Number, *others: Number) -> Number:
    for term in others:
        first = first + term
    return first


def power(base: Number, exponent: Number) -> Number:
    if type(base) is arb and base > 0 and type(exponent) is not acb:
        return base**exponent
    k = whole(exponent)
    if k == 0:
        return ONE
    if is_zero(base):
        real = exponent.real if type(exponent) is acb else exponent
        if real < 0:
            raise Pole("division by zero")
        return ZERO if real > 0 else NAN
    if type(base) is fmpq:
        if base == 1:
            return ONE
        if base == -1 and k is not None:
            return -ONE if k % 2 else ONE
        if k is not None and abs(k) * base.height_bits() <= EXACT_BITS:
            return base**k
        base = arb(base)
    if type(base) is arb and type(exponent) is not acb:
        if base.contains(0):
            return arb(0, (base.abs_upper() ** exponent).upper()) if exponent > 0 else NAN
        if k is not None or base > 0:
            return base**exponent
        if not base < 0:
            return NAN
    return _narrowed(acb(base) ** (k if k is not None else acb(exponent)))


def exp(value: Number) -> Number:
    if type(value) is fmpq:
        return ONE if value == 0 else arb(value).exp()
    return value.exp()


def log(value: Number) -> Number:
    if type(value) is arb and value > 0:
        return value.log()
    if is_zero(value):
        raise Pole("the logarithm of zero")
    if value == 1:
        return ZERO
    value = ball(value)
    if type(value) is arb and not value < 0:
        return value.log()
    return _narrowed(acb(value).log())


def gamma(value: Number) -> Number:
    k = whole(value)
    if k is not None and k <= 0:
        raise Pole(f"the gamma function has a pole at {k}")
    if k is not None and k <= _EXACT_FACTORIAL:
        return fmpq(fmpz.fac_ui(k - 1))
    return ball(value).gamma()


def rgamma(value: Number) -> Number:
    k = whole(value)
    if k is not None and k <= _EXACT_FACTORIAL:
        return ZERO if k <= 0 else 1 / gamma(value)
    return ball(value).rgamma()


def rising(value: Number, count: Number) -> Number:
    k = whole(count)
    if k is not None and 0 <= k <= _SHORT_PRODUCT:
        result = ONE
        for i in range(k):
            result = result * (value + i)
        return result
    if _at_pole(value) and k is not None and k > 0:
        return (-1) ** (k % 2) * gamma(1 - value) * rgamma(1 - value - k)
    return gamma(value + count) * rgamma(value)


def binomial(top: Number, bottom: Number) -> Number:
    k, m = whole(bottom), whole(top)
    if k is not None and k < 0:
        return ZERO
    if k is not None and m is not None and 0 <= m < k:
        return ZERO
    if k is not None:
        return rising(top - k + 1, bottom) * rgamma(bottom + 1)
    return gamma(top + 1) * rgamma(bottom + 1) * rgamma(top - bottom + 1)


_gamma_lower, _gamma_upper = order_first("gamma_lower"), order_first("gamma_upper")
_beta_lower, _polygamma = order_first("beta_lower"), order_first("polygamma")


def gamma_lower(order: Number, z: Number) -> Number:
    if _at_pole(order):
        raise Pole("the lower incomplete gamma function has a pole at this order")
    if not _is_large(order, z):
        return ZERO if is_zero(z) and order > 0 else _gamma_lower(order, z)
    if z > order * fmpq(5, 4):
        return gamma(order) - _gamma_upper(order, z)
    a, z = ball(order), ball(z)
    terms = int(2 * float(a)) + 2 * ctx.prec
    series = acb(z).hypgeom([acb(1)], [acb(a + 1)], n=terms).real
    return series * (a * z.log() - z).exp() / a


def _is_large(order: Number, z: Number) -> bool:
    low, high = _SLOW_ORDERS
    return type(order) is not acb and type(z) is not acb and bool(low < order < high and z > 0)


def gamma_upper(order: Number, z: Number) -> Number:
    if is_zero(z) and type(order) is not acb and order <= 0:
        raise Pole("the upper incomplete gamma integral diverges at zero")
    if _is_large(order, z) and z < order:
        return gamma(order) - gamma_lower(order, z)
    return _gamma_upper(order, z)


def beta_lower(a: Number, b: Number, z: Number) -> Number:
    if is_zero(z):
        return ZERO
    if _at_pole(a):
        raise Pole("the incomplete beta function has a pole at this order")
    if z == 1:
        if type(b) is not acb and b <= 0:
            raise Pole("the beta integral diverges at one")
        return gamma(a) * gamma(b) * rgamma(a + b)
    if acb not in map(type, (a, b, z)):
        # Arb can take minutes at the singular points, and seconds beyond the mean.
        if ball(z).contains(0) or ball(z).contains(1):
            return NAN
        if a > 0 and b > 0 and z < 1 and (z > fmpq(15, 16) or z > (a + 1) / (a + b + 2)):
            return beta_lower(a, b, ONE) - _beta_lower(b, a, 1 - z)
    return _beta_lower(a, b, z)


def polygamma(order: Number, z: Number) -> Number:
    if _at_pole(z):
        raise Pole("the polygamma function has a pole here")
    return ball(z).digamma() if is_zero(order) else _polygamma(order, z)


def zeta(s: Number, *shift: Number) -> Number:
    if s == 1:
        raise Pole("the zeta function has a pole at 1")
    return analytic("zeta")(s, *shift)


def lambert(z: Number, branch: Number = ZERO) -> Number:
    k, z = whole(branch), ball(z)
    if k is None:
        raise Pole("the branch of Lambert's W is no whole number")
    if type(z) is arb and k in (0, -1) and (real := z.lambertw(k)).is_finite():
        return real
    # Also at the branch point, where the complex ball is small although the real one is nan.
    return _narrowed(acb(z).lambertw(k))


def hyper(count: Number, *arguments: Number) -> Number:
    """pFq with `count` upper parameters; the argument comes last."""
    p = int(count)
    upper, lower, z = arguments[:p], arguments[p:-1], acb(arguments[-1])
    if (p, len(lower)) == (2, 1) and all(type(v) is fmpq for v in arguments[:-1]):
        # Arb must be told of whole differences, which it cannot see in rounded parameters.
        (a, b), c = upper, lower[0]
        flags = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
        whole_ones = {name: value.q == 1 for name, value in flags.items()}
        return _narrowed(z.hypgeom_2f1(acb(a), acb(b), acb(c), **whole_ones))
    if (p, len(lower)) == (2, 0) and z.imag.is_zero() and z.real < 0 and not any(map(_at_pole, upper)):
        # The series diverges, and stands for Tricomi's function.
        (a, b), w = upper, -1 / z
        return _narrowed(w ** acb(a) * w.hypgeom_u(acb(a), acb(a - b + 1)))
    return _narrowed(z.hypgeom([acb(v) for v in upper], [acb(v) for v in lower]))


def floor(value: Number) -> Number:
    if type(value) is fmpq:
        return fmpq(value.floor())
    if type(value) is acb or not abs(value) < _LARGEST_WHOLE:
        return NAN
    unique = value.floor().unique_fmpz()
    return value.floor() if unique is None else fmpq(unique)


def sign(value: Number) -> Number:
    if is_zero(value):
        return ZERO
    if type(value) is acb:
        return value.sgn()
    return ONE if value > 0 else -ONE if value < 0 else NAN


def maximum(a: Number, b: Number) -> Number:
    if type(a) is acb or type(b) is acb:
        raise Pole("complex numbers have no order")
    return a if a >= b else b if b >= a else ball(a).max(ball(b))


#: The steps of a program that are no function of sympy's, and the constants.
ARITHMETIC: Operations = {
    "load": load,
    "add": operator.add,
    "sum": total,
    "mul": operator.mul,
    "pow": power,
    "rgamma": rgamma,
    "beta_lower": beta_lower,
    "max": maximum,
    "Pi": arb.pi,
    "EulerGamma": arb.const_euler,
    "Catalan": arb.const_catalan,
    "ImaginaryUnit": lambda: acb(0, 1),
}
