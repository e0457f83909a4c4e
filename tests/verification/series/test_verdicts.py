"""Verdicts on true, mutated and conditional series."""

import mpmath
import pytest
import sympy as sp
from sympy import Integral, Rational, Sum, binomial, exp, factorial, gamma, log, lowergamma, oo

from lawsmith import Baseline, Claim, G, Generator, param, x
from lawsmith.common.messages import Math, pieces
from lawsmith.derivations.catalogue import claims_of
from lawsmith.verification.stages import decide

a, b, c, lam, q = map(param, ["a", "b", "c", "lam", "q"])
r, t = param("r", integer=True), param("t", lower=-oo)
i, j, k = sp.symbols("i j k", integer=True, nonnegative=True)

S = exp(-lam * x)
exponential = Baseline("exponential", sf=S, params=[lam])
weibull = Baseline("weibull", sf=exp(-((lam * x) ** c)), params=[lam, c])
frechet = Baseline("frechet", cdf=exp(-(x**-c)), params=[c])
kumaraswamy = Generator("kumaraswamy", cdf=1 - (1 - G**a) ** b, params=[a, b])
EE = Generator("power", cdf=G**a, params=[a])(exponential)
MO = Generator("marshall_olkin", sf=a * (1 - G) / (1 - (1 - a) * (1 - G)), params=[a])(exponential)
KE, KW = kumaraswamy(exponential), kumaraswamy(weibull)


def series(term, *indices):
    return Sum(term, *((index, 0, oo) for index in indices))


def judged(model, lhs, rhs, where=None, seed=0):
    return decide(Claim("claim", model, lhs, rhs, where), seed)


def weight(top=a * (i + 1) - 1):
    return a * b * (-1) ** (i + j) * binomial(b - 1, i) * binomial(top, j)


def kw_moment(term):
    return gamma(1 + r / c) / lam**r * series(term, j, i)


def ee_mean(kernel):
    return a / lam * series((-1) ** k * binomial(a - 1, k) * kernel, k)


MO_DENSITY = a * lam * S * series((k + 1) * ((1 - a) * S) ** k, k)
KW_TERM = weight() / (j + 1) ** (1 + r / c)


@pytest.mark.parametrize(
    ("model", "rhs", "where"),
    [(KE, lam * series(weight() * S ** (j + 1), j, i), None), (MO, MO_DENSITY, a < 2)],
)
def test_sums_that_converge_on_the_whole_domain_give_a_proof(model, rhs, where):
    assert judged(model, model.pdf, rhs, where).verdict == "proved"


FINITE = gamma(a * i + 1) / (gamma(a * i + 1 - j) * factorial(j) * factorial(i) * factorial(k - i))
TRUE = {
    "single": (EE, EE.mean, ee_mean(1 / (k + 1) ** 2), 20),
    "not collapsing": (EE, EE.variance, series(1 / (k + 1) ** 2 - 1 / (k + 1 + a) ** 2, k) / lam**2, 20),
    "sum of integrals": (EE, EE.mean, ee_mean(Integral(x * exp(-(k + 1) * x), (x, 0, oo))), 20),
    "complex": (EE, EE.characteristic(t), lam**2 * ee_mean(1 / (lam * (k + 1) - sp.I * t)), 20),
    "double": (KW, KW.moment(r), kw_moment(KW_TERM), 8),
    "finite sum printed innermost": (
        KE,
        sp.Integral(x * S * exp(-b * (1 - S) ** a) * lam, (x, 0, oo)),
        Sum(
            (-1) ** (i + j) * b**k * exp(-b) * FINITE / (j + 1) ** 2 / lam,
            (i, 0, k),
            (j, 0, oo),
            (k, 0, oo),
        ),
        8,
    ),
    "gamma function spelt out": (
        KE,
        KE.incomplete_moment(1),
        series(weight() * lowergamma(2, (j + 1) * lam * x) / (j + 1) ** 2, j, i) / lam,
        8,
    ),
}


@pytest.mark.parametrize("name", TRUE)
def test_true_series_are_confirmed(name):
    model, lhs, rhs, digits = TRUE[name]
    found = judged(model, lhs, rhs)
    assert found.verdict == "confirmed"
    assert found.digits >= digits


MUTANTS = {
    "shifted binomial": weight(a * (i + 1)) / (j + 1) ** (1 + r / c),
    "lost sign": KW_TERM * (-1) ** i,
    "exponent off by one": KW_TERM / (j + 1),
    "wrong denominator": weight() / (j + 2) ** (1 + r / c),
    "small factor": KW_TERM * (1 + Rational(1, 10**10)),
    "right at whole exponents": KW_TERM * (1 + sp.sin(sp.pi * b) / 1000),
}


@pytest.mark.parametrize("name", MUTANTS)
def test_mutated_double_series_are_refuted(name):
    found = judged(KW, KW.moment(r), kw_moment(MUTANTS[name]))
    assert found.verdict == "refuted"
    assert found.witness.claimed != found.witness.true


def test_the_other_order_of_summation_is_refuted_as_divergent():
    found = judged(KW, KW.moment(r), gamma(1 + r / c) / lam**r * series(KW_TERM, i, j))
    assert (found.verdict, found.witness.claimed) == ("refuted", "diverges")


def test_a_series_cut_off_as_if_its_exponent_were_whole_fails_at_a_generic_point():
    cut = Sum(weight() / (j + 1) ** 2, (j, 0, a * (i + 1) - 1), (i, 0, oo)) / lam
    found = judged(KE, KE.mean, cut)
    assert found.verdict == "refuted"
    assert found.witness.point["a"] % 1


def test_a_witness_holds_the_values_of_both_sides():
    found = judged(EE, EE.mean, ee_mean(1 / (k + 2) ** 2))
    shape, rate = found.witness.point["a"], found.witness.point["lam"]
    with mpmath.workdps(25):
        claimed = shape / mpmath.mpf(rate) * mpmath.hyp3f2(1 - shape, 2, 2, 3, 3, 1) / 4
        assert mpmath.almosteq(mpmath.mpf(found.witness.true), mpmath.harmonic(shape) / rate, 1e-15)
        assert mpmath.almosteq(mpmath.mpf(found.witness.claimed), claimed, 1e-15)


REGIONS = {
    "density": (MO, MO.pdf, MO_DENSITY, a < 2),
    "density in the cdf": (
        MO,
        MO.pdf,
        lam * S / a * series((k + 1) * ((1 - 1 / a) * (1 - S)) ** k, k),
        2 * a > 1,
    ),
    "moment": (MO, MO.moment(r), a * factorial(r) / lam**r * series((1 - a) ** k / (k + 1) ** r, k), a < 2),
    "sum in an integrand": (MO, MO.mean, Integral(x * MO_DENSITY, (x, 0, oo)), a < 2),
    "beyond a pole": (EE, EE.mgf(t), lam**2 * ee_mean(1 / (lam * (k + 1) - t)), t < lam),
    "exponential series": (
        weibull,
        weibull.mgf(t),
        series((t / lam) ** k * gamma(1 + k / c) / factorial(k), k),
        c > 1,
    ),
    "entropy": (
        EE,
        EE.renyi(q),
        log(a**q * lam ** (q - 1) * series((-1) ** k * binomial(q * (a - 1), k) / (k + q), k)) / (1 - q),
        q * (a - 1) > -1,
    ),
}


def assert_same_region(found, expected, symbols):
    assert found.verdict == "conditional"
    region = sp.parse_expr(found.region.sympy, {symbol.name: symbol for symbol in symbols})
    values = [Rational(n, 16) for n in (3, 7, 9, 15, 17, 31, 33, 70)]
    free = sorted(region.free_symbols | expected.free_symbols, key=str)
    for row in range(200):
        point = {
            s: values[(row * (2 * n + 1) + row // 8 * n + row // 64 * n**2) % 8] for n, s in enumerate(free)
        }
        assert region.subs(point) == expected.subs(point), point


@pytest.mark.parametrize("name", REGIONS)
def test_regions_are_exact(name):
    model, lhs, rhs, expected = REGIONS[name]
    assert_same_region(judged(model, lhs, rhs), expected, [a, c, lam, q, r, t])


def test_a_reason_holds_its_region_and_the_growth_of_the_terms_as_formulas():
    found = judged(MO, MO.pdf, MO_DENSITY)
    region, growth = (piece for piece in pieces(found.reason) if isinstance(piece, Math))
    assert region == Math("a < 2", "a < 2")
    assert growth.latex == growth.text.replace("^k", "^{k}") != growth.text


def test_a_series_with_no_point_of_convergence_is_refuted():
    """The moments of a Frechet law end at c, so their generating series has no meaning."""
    found = judged(frechet, frechet.mgf(t), series(t**k * gamma(1 - k / c) / factorial(k), k))
    assert found.verdict == "refuted"


def test_the_eged_moment_series_holds_where_its_inner_and_outer_sums_converge():
    """The terms fall like k**(r/theta - d - 1) and like i**(r/(theta*d) - lam - 1)."""
    claim = next(claim for claim in claims_of("nasiru") if claim.id == "nasiru:eq4.11")
    d, power, theta = (claim.model[name] for name in ("d", "lam", "theta"))
    (order,) = claim.where.free_symbols - {theta}
    expected = (order < d * theta) & (order < d * theta * power)
    assert_same_region(decide(claim, 0), expected, [order, d, power, theta])


def test_the_same_seed_gives_the_same_verdict():
    first, second = (judged(MO, MO.pdf, MO_DENSITY, seed=3) for _ in range(2))
    assert first == second
