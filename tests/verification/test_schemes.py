"""Likelihoods under schemes of censoring and truncation. The formulas were derived by hand."""

import math
from fractions import Fraction

import pytest
import sympy as sp
from scipy import stats

import lawsmith
from lawsmith import (
    Claim,
    Equation,
    InputError,
    Proof,
    constant,
    end_time,
    failures,
    last_failure,
    n,
    over_failures,
    removed,
    stop_time,
    total,
    truncation_time,
    x,
)
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.settings import Settings
from lawsmith.verification.stages import decide, judge

EXP, WEIBULL = lawsmith.model("exponential"), lawsmith.model("weibull")
(lam,), m = EXP.params, failures
TIMES, REMOVALS, LIMITS = [0.5, 1.25, 2.0], [2, 0, 3], [1.0, 3.5, 2.25]


def by_scipy(scheme, shape, scale):
    law = stats.weibull_min(shape, scale=scale)
    tails = {
        "type1": 5 * law.logsf(2.5),
        "type2": 5 * law.logsf(2.0),
        "hybrid": 5 * law.logsf(2.25),
        "progressive": law.logsf(TIMES) @ REMOVALS,
        "right_truncated": -3 * law.logcdf(2.5),
        "right_truncated_each": -law.logcdf(LIMITS).sum(),
    }
    return law.logpdf(TIMES).sum() + tails[scheme]


@pytest.mark.parametrize(
    "scheme", ["type1", "type2", "hybrid", "progressive", "right_truncated", "right_truncated_each"]
)
def test_values_and_derivatives_are_those_of_scipy(scheme):
    given = {"shape": 1.5, "scale": 2, "x": TIMES, "stop_time": 2.5, "end_time": 2.25}
    given |= {"removed": REMOVALS, "truncation_time": LIMITS} | ({} if "trunc" in scheme else {"n": 8})
    under, h = WEIBULL.under(scheme), 1e-4

    def value(expr):
        return float(lawsmith.evaluate(expr, given, 15))

    def at(i, j):
        return by_scipy(scheme, 1.5 + i * h, 2 + j * h)

    assert value(under.loglik) == pytest.approx(at(0, 0), rel=1e-12)
    assert value(under.likelihood) == pytest.approx(math.exp(at(0, 0)), rel=1e-12)
    assert value(under.score("shape")) == pytest.approx((at(1, 0) - at(-1, 0)) / (2 * h), rel=1e-6)
    mixed = (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1)) / (4 * h * h)
    assert value(under.hessian("shape", "scale")) == pytest.approx(mixed, rel=1e-5)


@pytest.mark.parametrize(
    ("scheme", "given", "message"),
    [
        ("type2", {"n": 2}, "3 units have failed"),
        ("type2", {}, "no value is given for n"),
        ("type1", {"n": 5, "stop_time": 1}, "stop_time lies before"),
        ("progressive", {"removed": [1, 0.5, 0]}, "may hold only"),
        ("progressive", {"removed": REMOVALS, "n": 9}, "make 8"),
        ("right_truncated_each", {"truncation_time": [1, 1, 3]}, "beyond its truncation_time"),
    ],
)
def test_an_impossible_sample_has_no_value(scheme, given, message):
    with pytest.raises(InputError, match=message):
        lawsmith.evaluate(EXP.under(scheme).loglik, {"rate": 1, "x": TIMES, **given})


def test_only_known_schemes_of_continuous_laws():
    with pytest.raises(InputError, match="the schemes are type1, type2"):
        EXP.under("adaptive")
    with pytest.raises(InputError, match="discrete"):
        lawsmith.model("poisson").under("type2")


@pytest.mark.parametrize("law", ["weibull", "pareto", "lognormal"])
def test_points_are_possible_life_tests(law):
    symbols = over_failures(removed * truncation_time) + n + last_failure + stop_time + end_time
    space = Space([symbols], lawsmith.model(law))
    points = [*space.typical(10), *space.wide(6)]
    points += filter(None, [space.nudged(point, 0.5) for point in points])
    assert len(points) > 24
    for point in points:
        times, known = [row[x] for row in point.sample], point.known
        assert times == sorted(set(times))
        assert known[n] == len(times) + sum(row[removed] for row in point.sample) > known[m] == len(times)
        assert times[-1] == known[last_failure] < known[stop_time]
        assert all(row[x] < row[truncation_time] for row in point.sample)
    ends = {(p.known[end_time] == p.known[stop_time], p.known[end_time] == p.sample[-1][x]) for p in points}
    assert ends == {(True, False), (False, True)}


TIME_ON_TEST = over_failures(x) + (n - m) * last_failure
KERNEL = m * sp.log(lam) - lam * TIME_ON_TEST
ORDERS = sp.factorial(n) / sp.factorial(n - m)
TYPE2, HYBRID = EXP.under("type2"), EXP.under("hybrid")


def until(end):
    return m * sp.log(lam) - lam * (over_failures(x) + (n - m) * end)


@pytest.mark.parametrize(
    ("true", "printed", "where", "verdict"),
    [
        (TYPE2.loglik, KERNEL, None, "proved"),
        (TYPE2.loglik, KERNEL + sp.log(ORDERS), None, "proved"),
        (TYPE2.loglik, KERNEL + sp.log(lawsmith.param("C")), None, "proved"),
        (TYPE2.likelihood, ORDERS * lam**m * sp.exp(-lam * TIME_ON_TEST), None, "confirmed"),
        (TYPE2.loglik, KERNEL + m * sp.log(2), None, "confirmed"),
        (TYPE2.loglik, KERNEL + over_failures(x) + constant, None, "confirmed"),
        (TYPE2.loglik, KERNEL + over_failures(x), None, "undecided"),
        (TYPE2.loglik, KERNEL + sp.log(lam) + constant, None, "refuted"),
        (TYPE2.loglik, m * sp.log(-lam) - lam * TIME_ON_TEST, None, "refuted"),
        (TYPE2.likelihood, -ORDERS * lam**m * sp.exp(-lam * TIME_ON_TEST), None, "refuted"),
        (TYPE2.score(lam), m / lam - TIME_ON_TEST + 1, None, "refuted"),
        (TYPE2.hessian(lam, lam), -n / lam**2, None, "refuted"),
        (TYPE2.loglik, m * sp.log(lam) - lam * total(x), None, "unreadable"),
        (HYBRID.loglik, until(end_time), None, "proved"),
        (HYBRID.loglik, until(sp.Min(last_failure, stop_time)), None, "proved"),
        (HYBRID.loglik, until(stop_time), None, "refuted"),
        (HYBRID.loglik, until(stop_time), sp.Eq(end_time, stop_time), "proved"),
        (EXP.under("progressive").hessian(lam, lam), -m / lam**2, None, "proved"),
        (EXP.under("progressive").score(lam), m / lam - over_failures((1 + removed) * x), n > 7, "proved"),
    ],
)
def test_claims_in_python(true, printed, where, verdict):
    assert decide(Claim("c", EXP, true, printed, where)).verdict == verdict


def test_equations_and_proofs():
    for estimate, holds in ((m / TIME_ON_TEST, True), (n / TIME_ON_TEST, False)):
        found = decide(Equation("e", EXP, TYPE2.score(lam), lam - estimate, unknown=lam))
        assert found.verdict == ("confirmed" if holds else "refuted")
    assert decide(Proof("p", EXP, [TYPE2.loglik, KERNEL + sp.log(ORDERS), KERNEL])).holds
    assert decide(Proof("p", EXP, [TYPE2.loglik, KERNEL + sp.log(ORDERS), -KERNEL])).verdict == "refuted"


def test_a_refutation_has_a_correction_and_a_witness_that_can_be_typed():
    wrong = sp.log(ORDERS) + m * sp.log(lam) - lam * over_failures((1 - removed) * x)
    found = judge(Claim("c", EXP, EXP.under("progressive").loglik, wrong), Settings())
    assert "change the sign" in found.edit
    point = found.witness.point
    exposure = sum((1 + k) * Fraction(t) for k, t in zip(point["removed"], point["x"], strict=True))
    true = point["failures"] * math.log(point["rate"]) - point["rate"] * exposure
    assert float(found.witness.true) == pytest.approx(true, rel=1e-6)
    assert float(lawsmith.evaluate(EXP.under("progressive").loglik, point)) == pytest.approx(true)


#: Each is right with the first of the two texts between < and >, and wrong with the second.
PRINTED = [
    (
        "exponential type2_loglik",
        r"\ell = \ln\frac{n!}{(n-r)!} + r\ln\lambda - \lambda(\sum_{i=1}^r x_{(i)} <+|-> (n-r)x_{(r)})",
    ),
    (
        "exponential type2_loglik",
        r"L = n(n-1)\cdots(n-r+1)\lambda^r e^{-\lambda(\sum_{i=1}^{r-1} t_{i:n} + (n-r<+1|>)t_{r:n})}",
    ),
    ("gompertz type2_likelihood", r"\frac{n!}{(n-m)!}\prod_{i=1}^m f(x_i)[1-F(x_m)]^{n-m<|+1>}"),
    ("pareto type1_loglik", r"L \propto \prod_{i=1}^d f(x_i) \cdot <S|F>(\tau)^{n-d}"),
    ("lomax type1_loglik", r"\prod_{i=1}^n f(x_i)^{\delta_i} [1-F(T)]^{<1-|>\delta_i}"),
    (
        "lognormal type2_loglik",
        r"\text{const} - r\log\sigma - \frac{1}{<2|>\sigma^2}\sum_{i=1}^r(\log x_i-\mu)^2"
        r" + (n-r)\log\left[1-\Phi\left(\frac{\log x_r-\mu}{\sigma}\right)\right]",
    ),
    (
        "weibull progressive_loglik",
        r"L = C \prod_{i=1}^m f(x_{i:m:n}) [1-F(x_{i:m:n})]^{R_i<|+1>},"
        r" \text{ where } C = n(n-R_1-1)\cdots(n-R_1-\cdots-R_{m-1}-m+1)",
    ),
    (
        "weibull progressive_score(scale)",
        r"-mk/\sigma + \frac{k}{\sigma}\sum_{i=1}^m (1+R_i)(x_i/\sigma)^{k<|-1>} = 0",
    ),
    (
        "exponential hybrid_loglik",
        r"<D|n>\log\lambda - \lambda\sum_{i=1}^D x_i - \lambda (n-D) c, \text{ where } c=\min(x_{r:n},T)",
    ),
    ("exponential hybrid_hessian", r"<-|>d/\lambda^2"),
    ("exponential right_truncated_loglik", r"\prod_{i=1}^n \lambda e^{-\lambda x_i}/(1-e^{-<|2>\lambda T})"),
    (
        "exponential right_truncated_each_score",
        r"n/\lambda - \sum_{i=1}^n x_i <-|+> \sum_{i=1}^n \frac{T_i}{e^{\lambda T_i}-1}",
    ),
]


@pytest.mark.parametrize(("request_", "formula"), PRINTED)
def test_printed_formulas(request_, formula):
    start, right, wrong, end = formula.replace("<", "|").replace(">", "|").split("|")
    (held,), (failed,) = (lawsmith.check(*request_.split(), start + each + end) for each in (right, wrong))
    assert held.holds
    assert failed.verdict == "refuted"


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (r"r\log\lambda - \lambda\sum_{i=1}^n x_i", "must run over the failures"),
        (r"\sum_{i=1}^r \log f(x_i) + (n-m)\log S(x_r)", "several numbers of failures"),
    ],
)
def test_letters_that_fit_no_scheme_are_refused(formula, message):
    with pytest.raises(InputError, match=message):
        lawsmith.check("exponential", "type2_loglik", formula)
