"""Seeded errors in a formula, and a check by plain mpmath that each really changes it."""

from functools import reduce
from operator import mul

import mpmath
import sympy as sp

from lawsmith import n, u, x
from lawsmith.derivations.laws.symbols import Param, Total

TINY = sp.Rational(1, 10**12)


def places(expr, path=()):
    yield path, expr
    for i, arg in enumerate(expr.args[:1] if isinstance(expr, sp.Sum | sp.Integral) else expr.args):
        yield from places(arg, (*path, i))


def planted(expr, path, new):
    if not path:
        return new
    args = list(expr.args)
    args[path[0]] = planted(args[path[0]], path[1:], new)
    return expr.func(*args)


def somewhere(test, change):
    def mutate(expr, symbols, rng):
        choices = [(path, node) for path, node in places(expr) if test(node)]
        if choices:
            path, node = rng.choice(choices)
            return planted(expr, path, change(node, symbols, rng))
        return None

    return mutate


def one_argument(node, rng, change):
    i = rng.randrange(len(node.args))
    return planted(node, (i,), change(node.args[i]))


def shifted_start(node, symbols, rng):
    (index, low, high), *outer = node.limits
    return sp.Sum(node.function, (index, low + 1, high), *outer)


def vanishing_at_whole_numbers(expr, symbols, rng):
    unbounded = [s for s in symbols if isinstance(s, Param) and s.upper > 3]
    return expr * (1 + sp.sin(sp.pi * rng.choice(unbounded)) / 1000) if unbounded else None


ONE_EDIT = {
    "sign": somewhere(lambda e: e.is_Add, lambda e, _, rng: one_argument(e, rng, lambda term: -term)),
    "exponent off by one": somewhere(
        lambda e: e.is_Pow, lambda e, _, rng: e.base ** (e.exp + rng.choice((1, -1)))
    ),
    "missing factor": somewhere(
        lambda e: e.is_Mul, lambda e, _, rng: one_argument(e, rng, lambda factor: sp.S.One)
    ),
    "extra factor": somewhere(lambda e: e.is_Mul, lambda e, symbols, rng: e * rng.choice([2, *symbols])),
    "swapped binomial": somewhere(
        lambda e: isinstance(e, sp.binomial), lambda e, *_: sp.binomial(*e.args[::-1])
    ),
    "start of a sum": somewhere(lambda e: isinstance(e, sp.Sum), shifted_start),
    "another symbol": somewhere(lambda e: isinstance(e, Param), lambda e, symbols, rng: rng.choice(symbols)),
}
SUBTLE = {
    "relative 1e-12": lambda expr, *_: None if expr.has(sp.Sum, sp.Integral) else expr * (1 + TINY),
    "right at whole numbers": vanishing_at_whole_numbers,
}

FUNCTIONS = {
    sp.Add: lambda *terms: mpmath.fsum(terms),
    sp.Mul: lambda *factors: reduce(mul, factors),
    sp.Pow: mpmath.power,
    sp.lowergamma: lambda a, z: mpmath.gammainc(a, 0, z),
    sp.polygamma: lambda order, z: mpmath.psi(int(order), z),
}


def value(expr, at, terms):
    if expr.is_Symbol:
        return at[expr]
    if not expr.args:
        return mpmath.mpmathify(expr.evalf(40))
    if isinstance(expr, Total):
        return sum(value(expr.term, {**at, x: each}, terms) for each in (0.25, 0.625, 1.5))
    if isinstance(expr, sp.Sum | sp.Integral):
        *inner, (variable, low, _) = expr.limits
        body = expr.func(expr.function, *inner) if inner else expr.function
        if isinstance(expr, sp.Integral):
            return mpmath.quad(lambda y: value(body, {**at, variable: y}, terms), [0, 1, terms], maxdegree=4)
        return sum(value(body, {**at, variable: mpmath.mpf(i)}, terms) for i in range(int(low), terms))
    function = FUNCTIONS.get(expr.func) or getattr(mpmath, expr.func.__name__)
    return function(*(value(arg, at, terms) for arg in expr.args))


def really_differs(claim, mutant, rng):
    """Whether the two differ at a point of the claim's region, by a gap that more terms do not close."""
    if mutant is None or mutant == claim.rhs or mutant.has(sp.nan, sp.zoo, sp.oo * sp.I):
        return False
    free = sorted(claim.rhs.free_symbols | mutant.free_symbols | claim.where.free_symbols, key=str)
    for _ in range(50):
        drawn = {s: rng.uniform(*s.typical) if isinstance(s, Param) else rng.uniform(0.2, 0.8) for s in free}
        if claim.where.xreplace(drawn):
            break
    with mpmath.workdps(40):
        at = {s: mpmath.mpf(number) for s, number in {u: 0.3, **drawn, n: 3}.items()}
        try:
            true = value(claim.rhs, at, 24)
            early, late = (abs(value(mutant, at, terms) - value(claim.rhs, at, terms)) for terms in (12, 24))
        except (ArithmeticError, ValueError):
            return False
        least = 1e-6 if claim.rhs.has(sp.Sum, sp.Integral) else 1e-14
        return bool(late > least * abs(true) and late > 0.9 * early)
