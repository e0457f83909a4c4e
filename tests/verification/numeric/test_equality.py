"""Verdicts on claims whose truth is known from the textbook."""

import mpmath as mp
import pytest
import sympy as sp
from sympy import Derivative, Eq, Integral, Limit, Piecewise, Rational, Sum, exp, gamma, log, oo, pi, sqrt

from lawsmith import Baseline, Claim, G, Generator, evaluate, event, g, n, param, rank, total, u, x
from lawsmith.verification.settings import Settings
from lawsmith.verification.stages import judge

a, b, lam, q, y = map(param, ("a", "b", "lam", "q", "y"))
t, mu = param("t", lower=-oo), param("mu", lower=-oo)
r, size = param("r", integer=True), param("size", integer=True)
k = sp.Symbol("k", integer=True, nonnegative=True)

EXP = Baseline("E", sf=exp(-lam * x), params=[lam])
WEIBULL = Baseline("W", sf=exp(-((lam * x) ** a)), params=[a, lam])
LOMAX = Baseline("L", sf=(1 + x) ** -a, params=[a])
PARETO = Baseline("P", sf=(b / x) ** a, params=[a, b], support=(b, oo))
BURR = Baseline("B", sf=(1 + x**a) ** -b, params=[a, b])
NORMAL = Baseline("N", cdf=(1 + sp.erf((x - mu) / (b * sqrt(2)))) / 2, params=[mu, b], support=(-oo, oo))
LINDLEY = Baseline("Li", sf=(1 + lam * x / (1 + lam)) * exp(-lam * x), params=[lam])
MIXED = Baseline("M", sf=exp(-x - x**a), params=[a])
KW = Generator("kw", cdf=1 - (1 - G**a) ** b, params=[a, b])
MO = Generator("mo", sf=a * (1 - G) / (1 - (1 - a) * (1 - G)), params=[a])
KE = KW(EXP, name="KE")

base = 1 - exp(-lam * x)
density = a * b * lam * exp(-lam * x) * base ** (a - 1) * (1 - base**a) ** (b - 1)
tiny = Rational(1, 10**12)


def verdict(model, lhs, rhs, where=None, seed=0):
    return judge(Claim("c", model, lhs, rhs, where), Settings(seed=seed))


def cases(**named):
    return pytest.mark.parametrize("claim", named.values(), ids=named)


@cases(
    density=(KE, KE.pdf, density),
    quantile=(KE, KE.quantile, -log(1 - (1 - (1 - u) ** (1 / b)) ** (1 / a)) / lam),
    score=(KE, KE.score(b), n / b + total(log(1 - base**a))),
    censored=(EXP, EXP.censored_loglik, log(lam) * total(event) - lam * total(x)),
    abstract=(KW, KW.hazard, a * b * g * G ** (a - 1) / (1 - G**a)),
    rational=(MO, MO.pdf, a * g / (a + (1 - a) * G) ** 2),
    shifted_support=(PARETO, PARETO.hazard, a / x),
    derivative=(KE, Derivative(KE.cdf, x), density),
    real_line=(NORMAL, NORMAL.pdf, exp(-((x - mu) ** 2) / (2 * b**2)) / (b * sqrt(2 * pi))),
    gammas=(KE, sp.beta(a + 1, b), a / (a + b) * sp.beta(a, b)),
    roots=(KE, (sqrt(a) + sqrt(b)) ** 2, a + b + 2 * sqrt(a * b)),
    float_exponent=(KE, (a**3) ** (1 / 3), a),
    submodel=(KE, KE.sf, exp(-b * lam * x), Eq(a, 1)),
    narrowed=(KE, sqrt((a - 1) ** 2), a - 1, a > 1),
)
def test_identities_are_proved(claim):
    assert verdict(*claim).verdict == "proved"


@cases(
    moment=(WEIBULL, WEIBULL.moment(r), gamma(1 + r / a) / lam**r),
    variance=(NORMAL, NORMAL.variance, b**2),
    zero_mean=(EXP, EXP.expectation(1 / lam - x), 0),
    restricted=(LOMAX, LOMAX.mean, 1 / (a - 1), a > 1),
    far_from_typical=(LOMAX, LOMAX.moment(2), 2 / ((a - 1) * (a - 2)), a > 500 * lam + 2),
    residual_life=(EXP, EXP.mean_residual_life(), 1 / lam),
    characteristic=(EXP, EXP.characteristic(t), lam / (lam - sp.I * t)),
    minimum=(EXP, EXP.order_moment(1, 1, size), 1 / (size * lam)),
    binomial=(KE, base**r, Sum((-1) ** k * sp.binomial(r, k) * exp(-k * lam * x), (k, 0, r))),
    whole_exponent=(KE, sp.cos(2 * pi * a), 1, Eq(a, sp.floor(a))),
    tied=(KE, a**2 + b**2 + lam, 4 + lam, Eq(a**2 + b**2, 4)),
    implicit=(MIXED, MIXED.cdf.subs(x, MIXED.quantile), u),
    lambert=(
        LINDLEY,
        LINDLEY.quantile,
        -1 - (1 + sp.LambertW((u - 1) * (1 + lam) * exp(-1 - lam), -1)) / lam,
    ),
    limit=(KE, Limit(KE.hazard, x, oo), b * lam),
    infinite_limit=(WEIBULL, Limit(WEIBULL.hazard, x, oo), oo, a > 1),
    entropy_limit=(EXP, Limit(EXP.renyi(q), q, 1), 1 - log(lam)),
    high_derivative=(EXP, Derivative(EXP.sf, (x, r)), (-lam) ** r * exp(-lam * x), r < 9),
    nonlinear_totals=(EXP, total(x) ** 2 + total(rank), (total(x + 1) - n) ** 2 + n * (n + 1) / 2),
)
def test_true_claims_are_confirmed(claim):
    found = verdict(*claim)
    assert found.verdict == "confirmed", found.reason
    assert found.digits >= 20


def test_alternatives_with_equalities_are_each_judged():
    assert verdict(KE, (a - 1) * (b - 1), 0, Eq(a, 1) | Eq(b, 1)).holds
    assert verdict(KE, a - 1, 0, Eq(a, 1) | Eq(b, 1)).verdict == "refuted"


@cases(
    tiny_factor=(KE, KE.pdf, density * (1 + tiny)),
    tiny_in_integral=(WEIBULL, WEIBULL.mean, gamma(1 + 1 / a) / lam * (1 + tiny)),
    whole_numbers=(KE, KE.pdf, density * (1 + tiny * sp.sin(pi * a))),
    upper_tail=(KE, KE.sf, KE.sf + Rational(1, 10**60)),
    lower_tail=(KE, KE.pdf, density * (1 + exp(-1000 * x - 1000 * lam * x))),
    fades_in=(KE, KE.pdf, density * (1 + exp(-5000 / x))),
    first_order_only=(EXP, EXP.moment(r), r / lam**r),
    first_two_orders=(EXP, EXP.moment(r), 2 ** (r - 1) / lam**r),
    score=(KE, KE.score(b), n / b - total(log(1 - base**a))),
    sample_size=(EXP, EXP.score(lam), 3 / lam - total(x)),
    abstract=(KW, KW.pdf, a * b * g * G**a * (1 - G**a) ** (b - 1)),
    wrong_everywhere_it_exists=(LOMAX, LOMAX.mean, 1 / a),
    wrong_branch=(
        LINDLEY,
        LINDLEY.quantile,
        -1 - (1 + sp.LambertW((u - 1) * (1 + lam) * exp(-1 - lam))) / lam,
    ),
    conjugate=(EXP, EXP.characteristic(t), lam / (lam + sp.I * t)),
    limit=(KE, Limit(KE.hazard, x, oo), lam),
)
def test_wrong_claims_are_refuted_with_a_witness_that_reads_back(claim):
    found = verdict(*claim)
    assert found.verdict == "refuted", found.reason
    _, lhs, rhs = claim
    digits = 20 if sp.Tuple(lhs).has(Integral, Limit) else 300
    with mp.workdps(digits):
        true, claimed = (evaluate(side, found.witness.point, digits) for side in (lhs, rhs))
        assert true != claimed
        assert abs(true - mp.mpmathify(found.witness.true)) < 1e-18 * abs(true)
        assert abs(claimed - mp.mpmathify(found.witness.claimed)) < 1e-18 * abs(claimed)
    assert found.witness.true != found.witness.claimed


def test_a_subject_that_never_exists_is_refuted():
    found = verdict(LOMAX, LOMAX.mgf(q), a / (a - q))
    assert (found.verdict, found.witness.true) == ("refuted", "diverges")


@pytest.mark.parametrize(
    ("claim", "region"),
    [
        ((LOMAX, LOMAX.mean, 1 / (a - 1)), "a > 1"),
        ((PARETO, PARETO.moment(12), a * b**12 / (a - 12)), "a > 12"),
        ((BURR, BURR.moment(r), b * sp.beta(b - r / a, 1 + r / a)), "r < a*b"),
        ((EXP, EXP.mgf(t), lam / (lam - t)), "t < lam"),
        ((LOMAX, LOMAX.moment(r), Integral(LOMAX.quantile**r, (u, 0, 1))), "r < a"),
        (
            (WEIBULL, WEIBULL.power_integral(2), a * lam * gamma(2 - 1 / a) / 2 ** (2 - 1 / a)),
            "a > 1/2",
        ),
        ((KE, sqrt(a**2 - 4 * a + 4), 2 - a), "a < 2"),
        ((KE, KE.pdf, density * Piecewise((1, a < 5000), (1 + tiny, True))), "a < 5000"),
        ((KE, KE.sf, sp.Max(KE.sf, Piecewise((0, x < 10**9), (1, True)))), "x < 1000000000"),
        ((KE, abs(a - 1) + abs(b - 2), a - b + 1), "(a > 1) & (b < 2)"),
        ((KE, Limit(KE.pdf, x, 0), 0), "a > 1"),
        ((KW(WEIBULL), Limit(KW(WEIBULL).pdf, x, 0), 0), "a*a_2 > 1"),
        ((KE, sp.asin(sp.sin(a)), a, a < 3), "a < pi/2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_regions_are_exact(claim, region):
    found = verdict(*claim)
    assert found.verdict == "conditional", found.reason
    assert found.region.sympy == region
    assert found.witness is not None


def test_a_narrow_window_of_failure_is_found():
    wrong = Piecewise((2, (a > 7) & (a < Rational(701, 100))), (1, True))
    assert verdict(KE, KE.pdf, density * wrong).region.sympy == "(a > 701/100) | (a < 7)"


@cases(
    pole=(KE, (a**2 - 1) / (a - 1), a + 1),
    closed_edge=(KE, (a**2 - 1) / (a - 1), a + 1, a >= 1),
    unshown_existence=(WEIBULL, WEIBULL.mean, WEIBULL.mean),
)
def test_a_proof_needs_existence_everywhere(claim):
    assert verdict(*claim).verdict == "confirmed"


@cases(
    free_index=(KE, KE.sf, Sum(base**k, (k, 0, r)) * (-1) ** k),
    unbound_symbol=(KE, KE.sf, base**k),
    outside_the_total=(EXP, EXP.score(lam), n / lam - x),
    brackets=(EXP, EXP.sf, r"x + 1 )^{2}"),
)
def test_formulas_without_meaning_are_unreadable(claim):
    assert verdict(*claim).verdict == "unreadable"


def test_an_empty_domain_confirms_nothing():
    found = verdict(KE, a, b, (a > b + 1) & (b > a))
    assert found.verdict == "undecided"
    assert found.reason == "no point was found that meets the conditions of the claim"


def test_verdicts_repeat_and_do_not_hang_on_the_seed():
    claim = (LOMAX, LOMAX.mean, 1 / (a - 1))
    assert verdict(*claim) == verdict(*claim)
    assert {verdict(*claim, seed=seed).region.sympy for seed in range(1, 5)} == {"a > 1"}
