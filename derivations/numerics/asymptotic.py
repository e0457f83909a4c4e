"""Special functions of scaled numbers: each is written so that its limit is an exact leading part."""

from __future__ import annotations

import math
from collections.abc import Callable

from flint import arb, ctx, fmpq

from lawsmith.derivations.numerics import plain
from lawsmith.derivations.numerics import scaled as sc
from lawsmith.derivations.numerics.functions import PLAIN
from lawsmith.derivations.numerics.plain import HALF, ONE, Number, Operations, ball
from lawsmith.derivations.numerics.scaled import Scaled, add, blurred, exp, is_far, mul, power, scaled

#: Gamma at a smaller half-integer is kept exact; above the second bound it is taken through its logarithm.
_EXACT_HALVES, _LARGE_GAMMA = 100, 1000
#: Where z is this many times the shape, the first term of the upper incomplete gamma has 100 right bits.
_ONE_TERM = 2**100
#: Beyond this Arb's erfc overstates its error. Below it, Arb's incomplete gamma is slow at a high precision.
_FAR_ERFC = 2**10


def _by_balls(name: str) -> Callable[..., Number]:
    function = PLAIN[name]
    return lambda *arguments: sc.load(function(*map(plain.load, arguments)))


def _minus(a: Number, b: Number) -> Number:
    return add(a, mul(-ONE, b))


def _over(a: Number, b: Number) -> Number:
    return mul(a, power(b, -ONE))


def _above(value: Number, bound: Number) -> bool:
    """Whether the value is real and certainly above a positive bound."""
    form = scaled(value)
    return form is not None and form.coefficient > 0 and bool(form.log_size() > ball(bound).log())


def _positive(*values: Number) -> bool:
    return all((form := scaled(value)) is not None and form.coefficient > 0 for value in values)


def _odd(name: str) -> Callable[[Number], Number]:
    """A function that is z + O(z^2) at zero."""
    function = _by_balls(name)
    return lambda z: blurred(z) if is_far(z) else function(z)


def pi() -> Scaled:
    return Scaled(ONE, {sc.named("pi", arb.pi().log()): ONE})


def _turns(z: Number, parts: int) -> tuple[int, Number] | None:
    """(k, d) with z = k*pi/parts + d, if the leading part of z is such a multiple."""
    if type(z) is not Scaled or z.powers != pi().powers:
        return None
    k = plain.whole(z.coefficient * parts)
    if k is None:
        return None
    return k, plain.ZERO if z.rest is None else mul(z.lead(), sc.expm1(z.rest))


_sine, _arctangent, _arcsine = _odd("sin"), _odd("atan"), _odd("asin")


def _cosine(z: Number) -> Number:
    return _minus(ONE, mul(fmpq(2), power(_sine(mul(HALF, z)), fmpq(2))))


def sin(z: Number, quarters: int = 0) -> Number:
    k, offset = _turns(z, 2) or (0, z)
    k += quarters
    value = _cosine(offset) if k % 2 else _sine(offset)
    return value if k % 4 < 2 else mul(-ONE, value)


def cos(z: Number) -> Number:
    return sin(z, 1)


def tan(z: Number) -> Number:
    k, offset = _turns(z, 4) or (0, z)
    if k % 4 == 1:
        t = tan(offset)
        return _over(add(ONE, t), _minus(ONE, t))
    return _over(sin(z), cos(z))


def atan(z: Number) -> Number:
    if _positive(mul(-ONE, z)):
        return mul(-ONE, atan(mul(-ONE, z)))
    if _above(z, 2):
        return _minus(mul(HALF, pi()), _arctangent(power(z, -ONE)))
    if _above(z, HALF):
        return add(mul(fmpq(1, 4), pi()), _arctangent(_over(_minus(z, ONE), add(z, ONE))))
    return _arctangent(z)


def asin(z: Number) -> Number:
    if _above(z, HALF) and _positive(gap := _minus(ONE, z)):
        return _minus(mul(HALF, pi()), mul(fmpq(2), _arcsine(power(mul(HALF, gap), HALF))))
    return _arcsine(z)


def sinh(z: Number) -> Number:
    return mul(HALF, _minus(exp(z), exp(mul(-ONE, z))))


def cosh(z: Number) -> Number:
    return mul(HALF, add(exp(z), exp(mul(-ONE, z))))


def gamma(z: Number) -> Number:
    if type(z) is fmpq and z > 0 and z.q == 2 and z < _EXACT_HALVES:
        return mul(_half_factorial(z), power(pi(), HALF))
    if type(z) is fmpq and z > 0 and z.q != 1:
        return Scaled(ONE, {sc.named(("gamma", str(z)), arb(z).lgamma()): ONE})
    if _above(z, _LARGE_GAMMA):
        return exp(sc.load(ball(z).lgamma()))
    return _by_balls("gamma")(z)


def _half_factorial(z: Number) -> Number:
    """Gamma(z)/Gamma(1/2) for z = 1/2, 3/2, ..."""
    return math.prod((HALF + i for i in range(int(z.floor()))), start=ONE)


def rgamma(z: Number) -> Number:
    return power(gamma(z), -ONE) if _positive(z) else _by_balls("rgamma")(z)


def gamma_upper(a: Number, z: Number) -> Number:
    if type(a) is fmpq and _above(z, _ONE_TERM * (abs(a) + 1)):
        # The asymptotic series' remainder is below its first neglected term, twice over.
        error = arb(0, (4 * abs(ball(a) - 1) / ball(z)).upper())
        lead = scaled(mul(power(z, a - 1), exp(mul(-ONE, z))))
        return plain.NAN if lead is None else blurred(lead, error)
    if type(a) is fmpq and _above(z, _FAR_ERFC**2 * (abs(a) + 1)):
        return mul(mul(power(z, a - 1), exp(mul(-ONE, z))), sc.load(_asymptotic_sum(a, ball(z))))
    if _positive(a, z) and _above(power(z, -ONE), 16):
        return _minus(gamma(a), gamma_lower(a, z))
    return _by_balls("uppergamma")(a, z)


def _asymptotic_sum(a: Number, z: Number) -> Number:
    """1 + (a - 1)/z + (a - 1)(a - 2)/z**2 + ..., where Arb may take a second to choose that series."""
    total, term = arb(0), arb(1)
    for k in range(1, ctx.prec):
        total, term = total + term, term * (a - k) / z
        if abs(term) < arb(2) ** -ctx.prec:
            break
    return total + arb(0, (4 * abs(term)).upper())


def gamma_lower(a: Number, z: Number) -> Number:
    if _positive(a, z):
        if is_far(z) and (lead := scaled(_over(power(z, a), a))):
            return blurred(lead)
        if _above(z, 2 * ball(a) + 8):
            return _minus(gamma(a), gamma_upper(a, z))
    return _by_balls("lowergamma")(a, z)


def erfc(z: Number) -> Number:
    if _above(z, 2 * _FAR_ERFC):
        return mul(gamma_upper(HALF, mul(z, z)), power(pi(), -HALF))
    if _above(z, 2):
        return _by_balls("erfc")(z)
    if _above(mul(-ONE, z), 2):
        return _minus(fmpq(2), erfc(mul(-ONE, z)))
    return _minus(ONE, _by_balls("erf")(z))


def erf(z: Number) -> Number:
    return _minus(ONE, erfc(z))


def beta_lower(a: Number, b: Number, z: Number) -> Number:
    if _positive(a, b):
        if is_far(z) and (lead := scaled(_over(power(z, a), a))):
            return blurred(lead)
        gap = _minus(ONE, z)
        if plain.is_zero(gap) or (_positive(gap) and _above(z, fmpq(15, 16))):
            complete = mul(mul(gamma(a), gamma(b)), rgamma(add(a, b)))
            return _minus(complete, beta_lower(b, a, gap))
    return _by_balls("beta_lower")(a, b, z)


def absolute(z: Number) -> Number:
    return mul(z, sign(z)) if type(z) is Scaled else _by_balls("Abs")(z)


def sign(z: Number) -> Number:
    return plain.sign(z.coefficient if type(z) is Scaled else z)


def maximum(a: Number, b: Number) -> Number:
    if _positive(_minus(a, b)):
        return a
    return b if _positive(_minus(b, a)) else _by_balls("max")(a, b)


SCALED: Operations = {
    **{name: _by_balls(name) for name in PLAIN},
    "load": sc.load,
    "add": add,
    "sum": add,
    "mul": mul,
    "pow": power,
    "exp": exp,
    "log": sc.log,
    "Pi": pi,
    "sin": sin,
    "cos": cos,
    "tan": tan,
    "cot": lambda z: power(tan(z), -ONE),
    "sec": lambda z: power(cos(z), -ONE),
    "csc": lambda z: power(sin(z), -ONE),
    "atan": atan,
    "asin": asin,
    "acos": lambda z: _minus(mul(HALF, pi()), asin(z)),
    "sinh": sinh,
    "cosh": cosh,
    "tanh": lambda z: _over(sinh(z), cosh(z)),
    "coth": lambda z: _over(cosh(z), sinh(z)),
    "sech": lambda z: power(cosh(z), -ONE),
    "csch": lambda z: power(sinh(z), -ONE),
    "gamma": gamma,
    "rgamma": rgamma,
    "lowergamma": gamma_lower,
    "uppergamma": gamma_upper,
    "erf": erf,
    "erfc": erfc,
    "beta_lower": beta_lower,
    "Abs": absolute,
    "sign": sign,
    "max": maximum,
}
