"""The prover alone, without the points that go before it in the judge."""

import pytest
import sympy as sp
from sympy import exp, gamma, log, oo, sqrt

from lawsmith import Baseline, n, param, total, x
from lawsmith.verification.exact.proving import proves
from lawsmith.verification.sampling.points import Space

a, b, p, t = param("a"), param("b"), param("p", upper=1), param("t", lower=-oo)
MODEL = Baseline("E", sf=exp(-a * x), params=[a])


def proved(lhs, rhs, where=sp.true):
    return proves(lhs, rhs, Space((lhs, rhs), MODEL, where))


@pytest.mark.parametrize(
    ("lhs", "rhs"),
    [
        (log(1 - p**2), log(1 - p) + log(1 + p)),
        ((1 - exp(-x)) ** b, exp(-b * x) * (exp(x) - 1) ** b),
        (log(12 * a), 2 * log(2) + log(3 * a)),
        (sqrt((1 - p) ** 2), 1 - p),
        (gamma(a + 2), a * (a + 1) * gamma(a)),
        (sp.tanh(t / 2), (1 - exp(-t)) / (1 + exp(-t))),
        (total(log(a * x)), n * log(a) + total(log(x))),
    ],
)
def test_identities(lhs, rhs):
    assert proved(lhs, rhs)


@pytest.mark.parametrize(
    ("lhs", "rhs"),
    [
        (sqrt(a**2 - 2 * a + 1), a - 1),
        (sqrt(a**2 - 2 * a + 1), 1 - a),
        (sqrt((1 - p) ** 2), p - 1),
        (log(t**2), 2 * log(t)),
        (log((a - 1) * (b - 1)), log(a - 1) + log(b - 1)),
        ((a**2 - b**2) / (a - b), a + b),
        (gamma(a), (a - 1) * gamma(a - 1)),
        (exp(a * b), exp(a) * exp(b)),
        (total(x) ** 2, n * total(x**2)),
        (total(x), n * x),
        (exp(x) * (1 + sp.Rational(1, 10**100)), exp(x)),
    ],
)
def test_what_is_false_or_undefined_somewhere_is_not_proved(lhs, rhs):
    assert not proved(lhs, rhs)


def test_a_condition_narrows_the_domain():
    lhs, rhs = gamma(a), (a - 1) * gamma(a - 1)
    assert proved(lhs, rhs, a > 1)
    assert not proved(lhs, rhs, a >= 1)
