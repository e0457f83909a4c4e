"""Chapter 3: moments and entropy of the EG T-X family."""

from functools import cache

from sympy import Sum, exp, gamma, log, oo

from lawsmith.derivations.claims import Claim
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.library import baselines
from lawsmith.derivations.library.baselines import scale
from lawsmith.derivations.sources.nasiru import models
from lawsmith.derivations.sources.nasiru.families import (
    EXPONENTIAL,
    GAMMA,
    HALF_LOGISTIC,
    LOG_UNIFORM,
    RAMP,
    TX,
    UNIFORM,
    WEIBULL,
    Expandable,
)
from lawsmith.derivations.sources.nasiru.models import alpha, beta, c, d, lam
from lawsmith.derivations.sources.nasiru.notation import Nasiru, family_claim, n_, r, r_, z
from lawsmith.derivations.sources.writing import factorials, gammas, indices, series

i, j, k, l, m = indices("ijklm")
#: A law of T, its m-th moment, and a baseline.
Member = tuple[TX, Expr, Expandable]

GENERAL: list[Member] = [
    (EXPONENTIAL, gamma(m + 1) / lam**m, UNIFORM),
    (WEIBULL, models.gamma**m * gamma(m / alpha + 1), LOG_UNIFORM),
    (GAMMA, beta**m * gamma(alpha + m) / gamma(alpha), RAMP),
]
braces = 2 * series((-1) ** n_ * gamma(m + 1) / (lam**m * (n_ + 1) ** m), n_)
HALF: list[Member] = [(HALF_LOGISTIC, braces, baseline) for baseline in (UNIFORM, LOG_UNIFORM, RAMP)]

weight = (
    (-1) ** (j + k + l + m)
    * l**m
    * gammas(i + 1, j / d + 1, k / c + 1)
    / (factorials(j, k, l, m) * gammas(i - j + 1, j / d - k + 1, k / c - l + 1))
)
SOLVED = (
    "Tried on baselines whose quantile series has a constant term, with the recurrence solved in closed form."
)
FROM_ONE = "The series in braces is stated for $m = 1$, 2, ...; at $m = 0$ the moment of T is taken as 1."

over = cache(TX.over)


def summed(term: Expr, moment_of_T: Expr, *outer: Expr) -> Expr:
    """The printed sum. A series for the m-th moment of T holds from m = 1, so m = 0 then stands apart."""
    if not moment_of_T.has(Sum):
        return series(term * moment_of_T, *outer, i, k, l, m, (j, 0, i))
    first = series(term.subs(m, 0), *outer, i, k, l, (j, 0, i))
    return first + series(term * moment_of_T, *outer, i, k, l, (m, 1, oo), (j, 0, i))


def moment(member: Member) -> Claim:
    law, moment_of_T, baseline = member
    M, delta = over(law, baseline.model), scale**r * baseline.coefficient(r, i)
    return Claim(M.name, M, M.moment(r), summed(weight * delta, moment_of_T))


def mgf(member: Member) -> Claim:
    law, moment_of_T, baseline = member
    M, delta = over(law, baseline.model), scale**r_ * baseline.coefficient(r_, i)
    term = weight * z**r_ / factorials(r_) * delta
    return Claim(M.name, M, M.mgf(z), summed(term, moment_of_T, r_))


def entropy(law: TX, baseline: Model, leading: Expr) -> Claim:
    """The leading terms, then the three expectations over T, in which x stands for T."""
    M, E = over(law, baseline), law.T.expectation
    inner = 1 - (1 - exp(-x)) ** (1 / c)
    log_f = baseline.logpdf.xreplace({x: baseline.quantile_at(1 - inner ** (1 / d))})
    printed = leading - E(log_f) + (1 - d) / d * E(log(inner)) + (1 - c) / c * E(log(1 - exp(-x)))
    return Claim(M.name, M, M.shannon, printed)


T = HALF_LOGISTIC.T
BASELINES = [baselines.exponential, baselines.lomax, UNIFORM.model]

claims = [
    family_claim("eq3.11", "moment", "Moments of the family", GENERAL, moment, reading=SOLVED),
    family_claim(
        "L898",
        "moment",
        "Moments of the half logistic family",
        HALF,
        moment,
        uses=["eq3.11"],
        reading=f"{SOLVED} {FROM_ONE}",
    ),
    family_claim(
        "eq3.16",
        "mgf",
        "Moment generating function of the family",
        GENERAL,
        mgf,
        uses=["eq3.11"],
        reading=SOLVED,
    ),
    family_claim(
        "L926",
        "mgf",
        "Moment generating function of the half logistic family",
        HALF,
        mgf,
        uses=["eq3.16"],
        reading=f"{SOLVED} {FROM_ONE}",
    ),
    Nasiru(EXPONENTIAL.family).all_of(
        "eq3.18",
        "entropy",
        "Shannon entropy of the family",
        (
            entropy(law, baseline, -log(c * d) - law.T.mean + law.T.shannon)
            for law, baseline in zip((WEIBULL, EXPONENTIAL, GAMMA), BASELINES, strict=True)
        ),
    ),
    Nasiru(HALF_LOGISTIC.family).all_of(
        "L966",
        "entropy",
        "Shannon entropy of the half logistic family",
        (
            entropy(HALF_LOGISTIC, baseline, 2 - log(2 * c * d * lam) - 2 * log(2) / lam)
            for baseline in BASELINES
        ),
        uses=["eq3.18"],
    ),
    Nasiru(T).formula("L968.a", "moment", "Mean of the half logistic law", T.mean, 2 * log(2) / lam),
    Nasiru(T).formula(
        "L968.b", "entropy", "Shannon entropy of the half logistic law", T.shannon, 2 - log(2 * lam)
    ),
]
