"""The value of a formula in mpmath. Nothing here comes from lawsmith."""

from collections.abc import Callable
from functools import cache
from typing import Any

import mpmath
from expressions import Node

mp = mpmath.mp.clone()
mp.dps = 30

#: An mpmath number.
Real = Any
#: Numbers by name. A Node stands for an abbreviation, or for a function of x such as G.
Point = dict[str, Any]


def exp(z: Real) -> Real:
    # mpmath never overflows, so a double exponential far out in a tail would exhaust memory.
    # The lower limit is the wider one, so that a product of both extremes vanishes.
    return mp.exp(max(-(10**8), min(z, 10**4)))


FUNCTIONS: dict[str, Callable[..., Real]] = {
    "neg": lambda z: -z,
    "add": lambda *z: mp.fsum(z),
    "mul": lambda *z: mp.fprod(z),
    "div": lambda top, bottom: top / bottom,
    "pow": lambda base, exponent: base**exponent,
    "exp": exp,
    "log": mp.log,
    "sin": mp.sin,
    "cos": mp.cos,
    "asin": mp.asin,
    "gamma": mp.gamma,
    "beta": mp.beta,
    "binom": mp.binomial,
    "fact": mp.factorial,
    "W": lambda z: mp.lambertw(z, -1),
}


@cache
def nodes() -> list[tuple[Real, Real]]:
    """The trapezoid rule on (0, oo) after x = exp(sinh t). A fixed rule keeps generation quick."""
    step = mp.mpf(1) / 24
    grid = [step * i for i in range(-100, 105)]
    return [(mp.exp(mp.sinh(t)), step * mp.cosh(t) * mp.exp(mp.sinh(t))) for t in grid]


def integral(function: Callable[[Real], Real], upper: Real) -> Real:
    """From zero to `upper`."""
    if upper == mp.inf:
        return mp.fsum(weight * function(x) for x, weight in nodes())
    return upper * mp.fsum(weight * function(upper * x / (1 + x)) / (1 + x) ** 2 for x, weight in nodes())


def series(term: Callable[[Real], Real], first: int, last: Real) -> Real:
    if last != mp.inf:
        return mp.fsum(term(mp.mpf(j)) for j in range(first, int(last) + 1))
    total = mp.zero
    for j in range(first, 1000):
        step = term(mp.mpf(j))
        total += step
        if j > 8 and abs(step) <= 1e-11 * abs(total):
            return total
    raise ArithmeticError("the series does not settle")


def value(e: Node, point: Point) -> Real:
    if e.op == "num":
        return mp.mpf(e.value)
    if e.op == "name":
        if e.value == "xi":
            return point["data"][int(point["i"]) - 1]
        found = {"oo": mp.inf, "pi": +mp.pi}[e.value] if e.value in ("oo", "pi") else point[str(e.value)]
        return value(found, point) if isinstance(found, Node) else found
    if e.op in ("Sum", "Int"):
        body, letter, first, last = e.args

        def inner(at: Real) -> Real:
            return value(body, {**point, str(letter.value): at})

        if e.op == "Int":
            return integral(inner, value(last, point))
        return series(inner, int(first.value), value(last, point))
    args = [value(arg, point) for arg in e.args]
    return FUNCTIONS[e.op](*args) if e.op in FUNCTIONS else value(point[e.op], {**point, "x": args[0]})
