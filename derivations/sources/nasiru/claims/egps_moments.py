"""Chapter 7: the series for the EG power series density, and what is derived from it."""

from collections.abc import Callable, Sequence

import sympy as sp
from sympy import exp, log, oo

from lawsmith.derivations.claims import AllOf, AnyReading, Claim
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, G, Value, g, x
from lawsmith.derivations.library import baselines
from lawsmith.derivations.library.baselines import scale
from lawsmith.derivations.sources.nasiru.families import (
    BINOMIAL_5,
    GEOMETRIC,
    LOG_UNIFORM,
    LOGARITHMIC,
    POISSON,
    RAMP,
    UNIFORM,
    Expandable,
    H,
    PowerSeries,
)
from lawsmith.derivations.sources.nasiru.models import c, d
from lawsmith.derivations.sources.nasiru.notation import Nasiru, family_claim, n_, r, z
from lawsmith.derivations.sources.writing import factorials, gammas, indices, readings, series

h, i, j, k, q, s = indices("hijkqs")
y = sp.Symbol("y", real=True)

omega = (
    (-1) ** (i + j + k)
    * gammas(n_ + 1, c * (i + 1), d * (j + 1))
    / (factorials(i, j, k) * gammas(n_ - i, c * (i + 1) - j, d * (j + 1) - k))
)
OVER_N = (
    "The expectation over N is taken of the whole sum, since its weights and its limit"
    " hold the value $n$ of N."
)

SERIES = [POISSON, BINOMIAL_5, GEOMETRIC, LOGARITHMIC]
#: A series, a baseline, and the model that they make.
MEMBERS = [
    (P, F, P.over(F))
    for P, F in [(POISSON, baselines.rayleigh), (BINOMIAL_5, UNIFORM.model), (GEOMETRIC, LOG_UNIFORM.model)]
]
EXPANDED = [
    (P, E, P.over(E.model)) for P, E in [(POISSON, UNIFORM), (BINOMIAL_5, LOG_UNIFORM), (GEOMETRIC, RAMP)]
]


def mixed(P: PowerSeries, term: Expr, *inner: Expr | tuple[Expr, Value, Value]) -> Expr:
    """The sum over j, k and i of omega E_N[term], where the term may be summed over `inner` indices."""
    probability = P.coefficient(n_) * P.lam**n_ / P.C(P.lam)
    return series(probability * omega * term, (n_, 1, P.last), j, k, (i, 0, n_ - 1), *inner)


def density(label: str, title: str, term: Expr, uses: Sequence[str] = ()) -> AllOf:
    parts = (Claim(P.name, P.family, P.family.pdf, c * d * mixed(P, term)) for P in SERIES)
    return Nasiru(POISSON.family).all_of(label, "series", title, parts, uses=uses, reading=OVER_N)


def integrated(
    label: str, topic: str, title: str, true: Callable[[Model], Expr], term: Callable[[Model], Expr]
) -> AllOf:
    """A property of the model as c d times the mixture of a `term` of its baseline."""
    parts = (Claim(M.name, M, true(M), c * d * mixed(P, term(F))) for P, F, M in MEMBERS)
    return Nasiru(POISSON.family).all_of(label, topic, title, parts, uses=["eq7.9"], reading=OVER_N)


def by_quantile(F: Model, of: Expr, upto: Value = 1) -> Expr:
    return sp.Integral(of.xreplace({x: F.quantile_at(y)}) * y**k, (y, 0, upto))


def expanded(P: PowerSeries, F: Model, coefficient: Expr) -> Expr:
    return c * d * mixed(P, coefficient * F.cdf ** (k + h + 1) / (k + h + 1), h)


def incomplete(member: tuple[PowerSeries, Expandable, Model]) -> AnyReading:
    P, E, M = member
    # Started from 1, the recurrence gives the coefficients of (Q / e_0)**r.
    starts = {"from $e_0^r$": scale**r, "as printed": 1}
    forms = {name: expanded(P, E.model, start * E.coefficient(r, h)) for name, start in starts.items()}
    repair = "The recurrence is started from $e_0^r$."
    return AnyReading(M.name, M, readings(M, M.incomplete_moment(r), forms, repair=repair))


def residual_life(member: tuple[PowerSeries, Expandable, Model]) -> Claim:
    P, E, M = member
    printed = (M.mean - expanded(P, E.model, scale * E.coefficient(1, h))) / (1 - M.cdf) - x
    return Claim(M.name, M, M.mean_residual_life(), printed)


def reliability(member: tuple[PowerSeries, Model, Model]) -> Claim:
    P, _, M = member
    survival = P.C(P.lam * (1 - (1 - (1 - y) ** d) ** c)) / P.C(P.lam)
    return Claim(M.name, M, M.reliability(), 1 - mixed(P, sp.Integral(y**k * survival, (y, 0, 1))))


def entropy(member: tuple[PowerSeries, Model, Model]) -> Claim:
    P, F, M = member
    delta_1 = -c * d * mixed(P, 1 / (q * (k + q + 1)), (q, 1, oo))
    delta_2 = -c * d * mixed(P, (-1) ** s * sp.binomial(d * q, s) / (q * (k + q + 1)), s, (q, 1, oo))
    printed = (
        -log(c * d * P.lam / P.C(P.lam))
        - M.expectation(F.logpdf)
        + (1 - d) * delta_1
        + (1 - c) * delta_2
        - M.expectation(log(P.C(P.lam * (1 - H.xreplace({G: F.cdf})), 1)))
    )
    return Claim(M.name, M, M.shannon, printed)


claims = [
    density("eq7.9", "Density as a series in powers of the baseline cdf", g * G**k),
    density(
        "eq7.11",
        "Density as a mixture of exponentiated densities",
        1 / (k + 1) * ((k + 1) * g * G**k),
        ["eq7.9"],
    ),
    integrated(
        "eq7.21", "moment", "Moments by baseline integrals", lambda M: M.moment(r), lambda F: F.pwm(r, k)
    ),
    integrated(
        "eq7.22",
        "moment",
        "Moments by the baseline quantile",
        lambda M: M.moment(r),
        lambda F: by_quantile(F, x**r),
    ),
    integrated(
        "eq7.23",
        "mgf",
        "Moment generating function by baseline integrals",
        lambda M: M.mgf(z),
        lambda F: F.expectation(exp(z * x) * F.cdf**k),
    ),
    integrated(
        "eq7.24",
        "mgf",
        "Moment generating function by the baseline quantile",
        lambda M: M.mgf(z),
        lambda F: by_quantile(F, exp(z * x)),
    ),
    integrated(
        "eq7.25",
        "incomplete_moment",
        "Incomplete moments by baseline integrals",
        lambda M: M.incomplete_moment(r),
        lambda F: F.integral(x**r * F.pdf * F.cdf**k, high=x),
    ),
    integrated(
        "eq7.26",
        "incomplete_moment",
        "Incomplete moments by the baseline quantile",
        lambda M: M.incomplete_moment(r),
        lambda F: by_quantile(F, x**r, F.cdf),
    ),
    family_claim(
        "L2866",
        "incomplete_moment",
        "Incomplete moments by the series of the baseline quantile",
        EXPANDED,
        incomplete,
        uses=["eq7.26"],
        reading=f"{OVER_N} The recurrence is printed as starting from $e_0^h$, which is 1 at $h = 0$."
        " Under (3.11) it starts from the power $r$, which the scan may have misread; both are tried.",
    ),
    family_claim(
        "eq7.27",
        "residual_life",
        "Mean residual life",
        EXPANDED,
        residual_life,
        uses=["eq7.26", "L2866"],
        reading=OVER_N,
    ),
    family_claim(
        "eq7.29",
        "reliability",
        "Stress-strength reliability",
        MEMBERS,
        reliability,
        uses=["eq7.9"],
        reading=OVER_N,
    ),
    family_claim("eq7.30", "entropy", "Shannon entropy", MEMBERS, entropy, uses=["eq7.9"], reading=OVER_N),
]
