"""Chapter 7: the EG power series family and its four classes."""

from collections.abc import Callable
from typing import Any

import sympy as sp
from sympy import exp, log, oo

from lawsmith.derivations.claims import AllOf, AnyReading, Claim
from lawsmith.derivations.laws.constructions import power_series
from lawsmith.derivations.laws.copulas import clayton
from lawsmith.derivations.laws.definitions import Baseline
from lawsmith.derivations.laws.symbols import Expr, G, param, u, x
from lawsmith.derivations.library import generators
from lawsmith.derivations.sources.nasiru.families import (
    BINOMIAL,
    GEOMETRIC,
    LOGARITHMIC,
    POISSON,
    H,
    PowerSeries,
    core,
)
from lawsmith.derivations.sources.nasiru.families import trials as m
from lawsmith.derivations.sources.nasiru.models import EG, c, d, lam, theta
from lawsmith.derivations.sources.nasiru.notation import Nasiru, family_claim, n_, p, size
from lawsmith.derivations.sources.writing import factorials, readings, series

SERIES = [POISSON, BINOMIAL, GEOMETRIC, LOGARITHMIC]
EGP, EGB, EGG, EGL = (P.family for P in SERIES)
MINIMUM = generators.lehmann_ii.using(a=size)(EG, name="EG_minimum")

S = 1 - H
#: The baseline cdf at the age t.
G_t = param("G_t", upper=1)
many = sp.Symbol("m", positive=True)


def for_any_C(
    label: str,
    topic: str,
    title: str,
    sides: Callable[[PowerSeries], tuple[Expr, Expr]],
    where: Expr = None,
    **notes: Any,
) -> AllOf:
    return family_claim(
        label, topic, title, SERIES, lambda P: Claim(P.name, P.family, *sides(P), where), **notes
    )


def survival(P: PowerSeries) -> Expr:
    return P.C(P.lam * S) / P.C(P.lam)


def numerator(P: PowerSeries) -> Expr:
    return P.lam * core * P.C(P.lam * S, 1)


def row(letter: str, P: PowerSeries, a_n: Expr, *printed: Expr) -> AllOf:
    """A row of Table 7.1: the coefficients, then C and its first three derivatives."""
    M, names = P.family, ("C", "C'", "C''", "C'''")
    parts = [
        Claim("a_n", M, P.total, series(a_n * P.lam**n_, (n_, 1, P.last))),
        *(Claim(names[order], M, P.C(P.lam, order), cell) for order, cell in enumerate(printed)),
    ]
    reading = "The bound $s$ is checked as the range of $lam$ on which the series sums to C."
    return Nasiru(M).all_of(
        f"table7.1.{letter}", "table", f"The {P.name} series and its derivatives", parts, reading=reading
    )


def maximum(P: PowerSeries) -> Claim:
    M = power_series(P.total, P.lam, "maximum", P.others)(EG, name=f"EG_{P.name}_maximum")
    return Claim(P.name, M, M.cdf, P.C(P.lam * H) / P.C(P.lam))


def exponentiated(P: PowerSeries) -> AnyReading:
    tails = {"power of $G$": 1 - G**c, "as printed": (1 - G) ** c}
    forms = {name: 1 - P.C(P.lam * tail) / P.C(P.lam) for name, tail in tails.items()}
    limit, repair = sp.Limit(P.family.cdf, d, 1, "+-"), "The power $c$ is moved inside the bracket."
    return AnyReading(P.name, P.family, readings(P.family, limit, forms, repair=repair))


def order_pdf(P: PowerSeries, rank: Expr) -> Expr:
    M = P.family
    return rank * sp.binomial(size, rank) * M.pdf * M.cdf ** (rank - 1) * M.sf ** (size - rank)


def quantile(member: tuple[PowerSeries, Callable[[Expr], Expr]]) -> Claim:
    P, inverse = member
    printed = 1 - (1 - (1 - inverse((1 - u) * P.C(P.lam)) / P.lam) ** (1 / c)) ** (1 / d)
    return Claim(P.name, P.family, P.family.quantile, printed)


INVERSES: list[tuple[PowerSeries, Callable[[Expr], Expr]]] = [
    (POISSON, lambda y: log(1 + y)),
    (BINOMIAL, lambda y: (1 + y) ** (1 / m) - 1),
    (GEOMETRIC, lambda y: y / (1 + y)),
    (LOGARITHMIC, lambda y: 1 - exp(-y)),
]


#: Under this baseline each variable stands for the value G(x_i) of any baseline cdf.
LEVEL = Baseline("level", cdf=x, support=(0, 1))


def copula(P: PowerSeries, dimension: int) -> Claim:
    """Clayton's copula of margins that each have their own parameters and baseline value."""
    M = P.over(LEVEL)
    joint = clayton([M] * dimension, theta)
    powers = sum(
        (1 - survival(P)).xreplace({G: at, **dict(zip(M.params, margin.params, strict=True))}) ** -theta
        for margin, at in zip(joint.margins, joint.variables, strict=True)
    )
    return Claim(f"{P.name}, {dimension} margins", M, joint.cdf, (powers - dimension + 1) ** (-1 / theta))


AT_ZERO = "Checked for $theta > 0$; at $theta = 0$ the formula stands for its limit."

claims = [
    Nasiru(MINIMUM).formula("eq7.3", "cdf", "Cdf of the least of $n$ lifetimes", MINIMUM.cdf, 1 - S**size),
    for_any_C("eq7.4", "cdf", "Cdf of the family", lambda P: (P.family.cdf, 1 - survival(P))),
    for_any_C("eq7.5", "pdf", "Density of the family", lambda P: (P.family.pdf, numerator(P) / P.C(P.lam))),
    row("a", GEOMETRIC, 1, lam * (1 - lam) ** -1, (1 - lam) ** 2, 2 * (1 - lam) ** -3, 6 * (1 - lam) ** -4),
    row("b", POISSON, 1 / factorials(n_), exp(lam) - 1, exp(lam), exp(lam), exp(lam)),
    row("c", LOGARITHMIC, 1 / n_, -log(1 - lam), (1 - lam) ** -1, (1 - lam) ** -2, 2 * (1 - lam) ** -3),
    row(
        "d",
        BINOMIAL,
        sp.binomial(m, n_),
        (1 + lam) ** m - 1,
        m / (1 + lam) ** (1 - m),
        m * (m - 1) / (1 + lam) ** (2 - m),
        m * (m - 1) * (m - 2) / (1 + lam) ** (3 - m),
    ),
    for_any_C("eq7.6", "sf", "Survival function of the family", lambda P: (P.family.sf, survival(P))),
    for_any_C(
        "eq7.7", "hazard", "Hazard of the family", lambda P: (P.family.hazard, numerator(P) / P.C(P.lam * S))
    ),
    family_claim("eq7.8", "cdf", "Cdf of the greatest of the lifetimes", SERIES, maximum),
    Nasiru(EG).formula(
        "L2696", "submodel", "The series with one term gives the EG class", EG.cdf, 1 - lam * S / lam
    ),
    for_any_C(
        "L2698",
        "limit",
        "The EG class as $lam$ tends to 0",
        lambda P: (sp.Limit(P.family.cdf, P.lam, 0, "+"), H),
    ),
    family_claim(
        "L2712",
        "limit",
        "The cdf as $d$ tends to 1",
        SERIES,
        exponentiated,
        reading="The power $c$ stands after a closing bracket, and the scan may have exchanged the two; it is"
        " tried on $G$ as well, as the name of the class has it.",
    ),
    Nasiru(EGP).formula(
        "eq7.12", "cdf", "Cdf of the Poisson class", EGP.cdf, (exp(lam) - exp(lam * S)) / (exp(lam) - 1)
    ),
    Nasiru(EGP).formula(
        "eq7.13", "pdf", "Density of the Poisson class", EGP.pdf, lam * core * exp(lam * S) / (exp(lam) - 1)
    ),
    Nasiru(EGB).formula(
        "eq7.14",
        "cdf",
        "Cdf of the binomial class",
        EGB.cdf,
        1 - ((1 + lam * S) ** m - 1) / ((1 + lam) ** m - 1),
    ),
    Nasiru(EGB).formula(
        "eq7.15",
        "pdf",
        "Density of the binomial class",
        EGB.pdf,
        m * lam * core * (1 + lam * S) ** (m - 1) / ((1 + lam) ** m - 1),
    ),
    Nasiru(EGP).formula(
        "L2764",
        "limit",
        "The binomial class tends to the Poisson class",
        sp.Limit(EGB.cdf.xreplace({lam: lam / many, m: many}), many, oo),
        EGP.cdf,
        reading="The binomial parameter is taken as $lam / m$, so that $lam$ is the Poisson parameter.",
    ),
    Nasiru(EGG).formula(
        "eq7.16", "cdf", "Cdf of the geometric class", EGG.cdf, 1 - (1 - lam) * S / (1 - lam * S)
    ),
    Nasiru(EGG).formula(
        "eq7.17", "pdf", "Density of the geometric class", EGG.pdf, (1 - lam) * core / (1 - lam * S) ** 2
    ),
    Nasiru(EGL).formula(
        "eq7.18", "cdf", "Cdf of the logarithmic class", EGL.cdf, 1 - log(1 - lam * S) / log(1 - lam)
    ),
    Nasiru(EGL).formula(
        "eq7.19",
        "pdf",
        "Density of the logarithmic class",
        EGL.pdf,
        lam * core / (log(1 - lam) * (lam * S - 1)),
    ),
    family_claim("eq7.20", "quantile", "Quantile function of the family", INVERSES, quantile),
    for_any_C(
        "L2875",
        "residual_life",
        "Density given survival to an age",
        lambda P: (
            P.family.pdf / P.family.sf.xreplace({G: G_t}),
            numerator(P) / P.C(P.lam * S.xreplace({G: G_t})),
        ),
        where=G_t < G,
        reading="The argument $x$ is read as the age at failure, not as the time left after $t$.",
    ),
    for_any_C(
        "eq7.32",
        "order_statistic",
        "Density of an order statistic",
        lambda P: (
            order_pdf(P, p),
            factorials(size)
            / factorials(p - 1, size - p)
            * P.family.pdf
            * (1 - survival(P)) ** (p - 1)
            * survival(P) ** (size - p),
        ),
        where=p <= size,
    ),
    for_any_C(
        "L2970",
        "order_statistic",
        "Density of the largest observation",
        lambda P: (order_pdf(P, size), size * P.family.pdf * (1 - survival(P)) ** (size - 1)),
    ),
    for_any_C(
        "L2974",
        "order_statistic",
        "Density of the smallest observation",
        lambda P: (order_pdf(P, 1), size * P.family.pdf * survival(P) ** (size - 1)),
    ),
    family_claim(
        "eq7.38", "cdf", "Bivariate cdf by Clayton's copula", SERIES, lambda P: copula(P, 2), reading=AT_ZERO
    ),
    Nasiru(EGP).all_of(
        "eq7.39",
        "cdf",
        "Multivariate cdf by Clayton's copula",
        [copula(POISSON, 3), copula(GEOMETRIC, 4), copula(LOGARITHMIC, 3)],
        reading=AT_ZERO,
    ),
]
