"""A plain evaluator for derived formulas, which shares nothing with the verifier's summation."""

from functools import cache

import mpmath
import pytest
import sympy as sp

_FUNCTIONS = {
    sp.Add: lambda *terms: mpmath.fsum(terms),
    sp.Mul: lambda *factors: mpmath.fprod(factors),
    sp.Pow: mpmath.power,
    sp.Abs: abs,
    sp.lowergamma: lambda a, z: mpmath.gammainc(a, 0, z),
    sp.uppergamma: mpmath.gammainc,
    sp.betainc_regularized: lambda *arguments: mpmath.betainc(*arguments, regularized=True),
    sp.LambertW: lambda z, branch=0: mpmath.lambertw(z, int(branch)).real,
}
_QUIET_TERMS, _MOST_TERMS = 4, 3000


def _truncated(expr, values, tolerance=1e-13):
    """The value of `expr`, with each infinite sum stopped once its terms are negligible."""
    free = cache(lambda node: tuple(node.free_symbols))
    known = {}

    def value(node, at):
        key = node, tuple(at[symbol.name] for symbol in free(node))
        if key not in known:
            known[key] = computed(node, at)
        return known[key]

    def computed(node, at):
        if node.is_Symbol:
            return mpmath.mpf(at[node.name])
        if node.is_Atom:
            return mpmath.mpmathify(node.evalf(mpmath.mp.dps)) if node != sp.I else mpmath.j
        if isinstance(node, sp.Sum):
            return summed(node.function, node.limits, at)
        function = _FUNCTIONS.get(node.func) or getattr(mpmath, node.func.__name__)
        return function(*(value(arg, at) for arg in node.args))

    def summed(body, limits, at):
        if not limits:
            return value(body, at)
        index, low, high = limits[-1]
        last = _MOST_TERMS if high == sp.oo else int(value(high, at))
        found, quiet = mpmath.mpf(0), 0
        for k in range(int(low), last + 1):
            term = summed(body, limits[:-1], {**at, index.name: k})
            found += term
            quiet = quiet + 1 if abs(term) <= tolerance * abs(found) else 0
            if high == sp.oo and quiet == _QUIET_TERMS:
                return found
        assert high != sp.oo, f"the sum over {index} has not converged"
        return found

    with mpmath.workdps(50):
        return complex(value(expr, values))


@pytest.fixture
def truncated():
    return _truncated


@pytest.fixture
def holds():
    """Whether a condition holds at values given by name."""

    def at(condition, values):
        return bool(condition.xreplace({s: sp.Rational(values[s.name]) for s in condition.free_symbols}))

    return at
