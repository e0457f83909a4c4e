"""Values of formulas, slopes, limits and integrals in plain mpmath, with nothing of the verifier's."""

import operator
from itertools import pairwise

import sympy as sp
from mpmath import MPContext

#: A context of our own, so that the verifier's precision is left alone.
mp = MPContext()
mp.dps = 80
#: Closed forms that agree to this are equal. The digits beyond it are left for cancellation.
EXACT = mp.mpf("1e-35")
#: The exponential of a larger number would not fit in memory.
_LARGEST_EXPONENT = mp.mpf("1e300")
#: The step of the double exponential rule, and the number of steps to each side: out to 1e-50 from an end.
_STEP, _STEPS = mp.mpf(1) / 10, 43
#: An integral has converged if its outermost node holds less than this share.
_NEGLIGIBLE = mp.mpf("1e-8")


class Unsettled(ArithmeticError):
    """An integral converges too slowly to be measured at this point."""


def close(a, b, tolerance=EXACT):
    return a == b or (mp.isfinite(a - b) and abs(a - b) <= tolerance * max(abs(a), abs(b)))


def _exp(z):
    return mp.exp(z) if abs(z) < _LARGEST_EXPONENT else mp.inf if z > 0 else mp.zero


_FUNCTIONS = {
    "Add": lambda *terms: mp.fsum(terms),
    "Mul": lambda *factors: mp.fprod(factors),
    "Pow": operator.pow,
    "exp": _exp,
    "Abs": abs,
    "Max": max,
    "Min": min,
    "ceiling": mp.ceil,
    "loggamma": mp.loggamma,
    "polygamma": lambda order, z: mp.psi(int(order), z),
    "lowergamma": lambda a, z: mp.gammainc(a, 0, z),
    "uppergamma": mp.gammainc,
    "And": lambda *parts: all(parts),
    "Or": lambda *parts: any(parts),
    "Not": operator.not_,
    "Equality": close,
    "Unequality": lambda a, b: not close(a, b),
    "StrictLessThan": lambda a, b: a < b and not close(a, b),
    "StrictGreaterThan": lambda a, b: a > b and not close(a, b),
    "LessThan": lambda a, b: a < b or close(a, b),
    "GreaterThan": lambda a, b: a > b or close(a, b),
}
_CONSTANTS = {
    sp.true: True,
    sp.false: False,
    sp.pi: +mp.pi,
    sp.E: +mp.e,
    sp.EulerGamma: +mp.euler,
    sp.I: mp.j,
    sp.oo: mp.inf,
    -sp.oo: -mp.inf,
}


def value(expr, point):
    """The number or truth value of `expr` at `point`, which maps names to numbers."""
    if expr.is_Symbol:
        return point[expr.name]
    if expr.is_Rational:
        return mp.mpf(expr.p) / expr.q
    if not expr.args:
        return _CONSTANTS[expr]
    if isinstance(expr, sp.Piecewise):
        return next(value(piece, point) for piece, condition in expr.args if value(condition, point))
    name = type(expr).__name__
    return (_FUNCTIONS.get(name) or getattr(mp, name))(*(value(part, point) for part in expr.args))


def curve(expr, point, name="x"):
    """`expr` as a function of one symbol."""
    return lambda at: value(expr, {**point, name: at})


def slope(function, at):
    step = (abs(at) or 1) * mp.mpf("1e-25")
    return (function(at + step) - function(at - step)) / (2 * step)


def limit(function, end):
    """The limit at +oo, or from the right at a finite end, of a function that behaves like a power there."""
    near, nearer = (function(d if end == mp.inf else end + 1 / d) for d in (mp.mpf(1e30), mp.mpf(1e45)))
    return nearer if close(near, nearer, 1e-4) else mp.zero if abs(nearer) < abs(near) else mp.inf


def root(increasing, low, high):
    """Where a function passes zero, by bisection."""
    for _ in range(120):
        middle = (low + high) / 2
        low, high = (middle, high) if increasing(middle) < 0 else (low, middle)
    return low


def highest(unimodal, low, high):
    for _ in range(100):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (left, high) if unimodal(left) < unimodal(right) else (low, right)
    return low


def integral(function, knots):
    """The integral from the first knot to the last, and that of its absolute value; inf if it diverges."""
    total = size = mp.zero
    outermost = []
    for low, high in pairwise(knots):
        values = [(function(at), weight, distance) for at, weight, distance in _nodes(low, high)]
        total += mp.fsum(height * weight for height, weight, _ in values)
        size += mp.fsum(abs(height) * weight for height, weight, _ in values)
        shares = [abs(height) * distance for height, _, distance in values]
        outermost += [shares[:2], shares[:-3:-1]]
    if any(last > 0 and last >= before * (1 - _NEGLIGIBLE) for last, before in outermost):
        return mp.inf, mp.inf
    if any(last > _NEGLIGIBLE * size for last, _ in outermost):
        raise Unsettled
    return total, size


_RULE = [
    (mp.exp(mp.pi * mp.sinh(i * _STEP)), _STEP * mp.pi * mp.cosh(i * _STEP))
    for i in range(-_STEPS, _STEPS + 1)
]


def _nodes(low, high):
    """Each node with its weight, and its distance from the nearer finite end."""
    for odds, weight in _RULE:
        if mp.isinf(low) or mp.isinf(high):
            end, sign = (high, -1) if mp.isinf(low) else (low, 1)
            distance = (abs(end) or 1) * odds
            yield end + sign * distance, weight * distance, distance
        else:
            distance = (high - low) * odds / (1 + odds) ** 2
            yield low + (high - low) * odds / (1 + odds), weight * distance, distance
