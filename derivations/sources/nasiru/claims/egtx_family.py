"""Chapter 3: the EG T-X family and the EGHLF example. G and g stand for the thesis's F and f."""

from collections.abc import Callable

import sympy as sp
from sympy import exp, log

from lawsmith.derivations.claims import AllOf, Claim
from lawsmith.derivations.claims.statements import Inequality
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.definitions import Baseline
from lawsmith.derivations.laws.symbols import Expr, G, g, param, u, x
from lawsmith.derivations.library import baselines, generators
from lawsmith.derivations.sources.nasiru.families import (
    EXPONENTIAL,
    GAMMA,
    HALF_LOGISTIC,
    TX,
    WEIBULL,
    H,
    core,
)
from lawsmith.derivations.sources.nasiru.models import EG, EGHLF, a, alpha, b, beta, c, d, gamma, lam, theta
from lawsmith.derivations.sources.nasiru.notation import Nasiru, family_claim

k, t, y = param("k"), param("t"), sp.Symbol("y", real=True)

#: The link.
W = -log(1 - H)

BETA_EXPONENTIAL = TX(
    Baseline(
        "beta_exponential",
        cdf=sp.betainc_regularized(alpha, beta, 0, 1 - exp(-lam * x)),
        params=[alpha, beta, lam],
    )
)
EXPONENTIATED = TX(
    Baseline("exponentiated_exponential", cdf=(1 - exp(-lam * x)) ** alpha, params=[alpha, lam])
)
GOMPERTZ = TX(baselines.gompertz.fix(shape=gamma, rate=theta, name="gompertz"))
LOMAX = TX(Baseline("lomax", sf=(1 + lam * x) ** -k, params=[lam, k]))
BURR_XII = TX(baselines.burr_xii.fix(beta=k, name="burr_xii"))
LAWS = [EXPONENTIAL, WEIBULL, LOMAX]


def for_any_T(
    label: str, topic: str, title: str, sides: Callable[[TX], tuple[Expr, Expr]], reading: str = ""
) -> AllOf:
    return family_claim(
        label, topic, title, LAWS, lambda law: Claim(law.T.name, law.family, *sides(law)), reading=reading
    )


def density(law: TX) -> Expr:
    return core / (1 - H) * law.r(W)


def level(at: Expr) -> Expr:
    """The argument of the baseline quantile function that goes with a value of T."""
    return 1 - (1 - (1 - exp(-at)) ** (1 / c)) ** (1 / d)


def is_density(law: TX) -> AllOf:
    mass = sp.Integral(density(law).xreplace({g: 1, G: y}), (y, 0, 1))
    parts = [Inequality("non-negative", law.family, 0, density(law)), Claim("mass", law.family, mass, 1)]
    return AllOf(law.T.name, law.family, parts)


def weighted_hazard(law: TX) -> AllOf:
    M, cumulative = law.family, -log(EG.sf)
    parts = [Claim("cdf", M, M.cdf, law.R(cumulative)), Claim("pdf", M, M.pdf, EG.hazard * law.r(cumulative))]
    return AllOf(law.T.name, M, parts)


def row(letter: str, law: TX, of_T: Expr, of_family: Expr) -> AllOf:
    """A row of Table 3.1: the density of T, here in x, and that of the family."""
    parts = [
        Claim("density of T", law.T, law.T.pdf, of_T),
        Claim("family density", law.family, law.family.pdf, of_family),
    ]
    return Nasiru(law.family).all_of(
        f"table3.1.{letter}", "pdf", f"Family density for {law.T.name.replace('_', ' ')} T", parts
    )


def half_logistic(survival: Expr) -> Expr:
    return (1 - survival) / (1 + survival)


S = 1 - H
EGHLX, EGEX = HALF_LOGISTIC.family, EXPONENTIAL.family
half_logistic_density = 2 * lam * core * S ** (lam - 1) / (1 + S**lam) ** 2

frechet, inverse_exponential = exp(-((a / x) ** b)), exp(-a / x)
A = 1 - frechet
B = 1 - A**d
C = 1 - B**c
example = Nasiru(EGHLF)
USUAL = "No formula is printed; the named law is taken in its usual form."

claims = [
    Nasiru(EG).all_of(
        "eq3.1",
        "other",
        "The link rises from 0 to infinity",
        [
            Inequality("non-negative", EG, 0, W),
            Inequality("non-decreasing", EG, 0, differentiate(W, G)),
            Claim("lower end", EG, sp.Limit(W, G, 0, "+"), 0),
            Claim("upper end", EG, sp.Limit(exp(-W), G, 1, "-"), 0),
        ],
        reading="Limits are taken in the baseline cdf; W tends to infinity when $exp(-W)$ tends to 0.",
    ),
    for_any_T("eq3.2", "cdf", "Cdf of the family", lambda law: (law.family.cdf, law.R(W))),
    for_any_T("eq3.3", "pdf", "Density of the family", lambda law: (law.family.pdf, density(law))),
    family_claim(
        "L727",
        "pdf",
        "The family density is a density",
        [EXPONENTIAL, HALF_LOGISTIC, GAMMA],
        is_density,
        uses=["eq3.3"],
    ),
    for_any_T(
        "eq3.4",
        "submodel",
        "The exponentiated T-X family",
        lambda law: (law.family.pdf.subs(d, 1), c * g * G ** (c - 1) / (1 - G**c) * law.r(-log(1 - G**c))),
    ),
    for_any_T(
        "eq3.5",
        "submodel",
        "The T-X family",
        lambda law: (law.family.pdf.subs({c: 1, d: 1}), g / (1 - G) * law.r(-log(1 - G))),
    ),
    family_claim("L753", "other", "The family through the hazard of the EG class", LAWS, weighted_hazard),
    for_any_T(
        "eq3.7",
        "hazard",
        "Hazard of the family",
        lambda law: (law.family.hazard, core * law.r(W) / (S * (1 - law.R(W)))),
    ),
    for_any_T(
        "L763",
        "quantile",
        "A transformation of T that has the family's law",
        lambda law: (law.family.cdf.xreplace({G: level(t)}), law.R(t)),
        reading="Checked as: the family's cdf at the transform of $t$ is the cdf of T at $t$.",
    ),
    row("a", EXPONENTIAL, lam * exp(-lam * x), lam * core / S ** (1 - lam)),
    row(
        "b",
        BETA_EXPONENTIAL,
        lam * exp(-lam * x) * (1 - exp(-lam * x)) ** (alpha - 1) / sp.beta(alpha, beta),
        lam * core * S ** (lam * beta - 1) / (sp.beta(alpha, beta) * (1 - S**lam) ** (1 - alpha)),
    ),
    row(
        "c",
        EXPONENTIATED,
        alpha * lam * exp(-lam * x) * (1 - exp(-lam * x)) ** (alpha - 1),
        alpha * lam * core * S ** (lam - 1) / (1 - S**lam) ** (1 - alpha),
    ),
    row(
        "d",
        GAMMA,
        x ** (alpha - 1) * exp(-x / beta) / (sp.gamma(alpha) * beta**alpha),
        core * S ** (1 / beta - 1) / (sp.gamma(alpha) * beta**alpha * W ** (1 - alpha)),
    ),
    row(
        "e",
        GOMPERTZ,
        theta * exp(gamma * x) * exp(-theta / gamma * (exp(gamma * x) - 1)),
        theta * core * exp(theta / gamma * (1 - S**-gamma)) / (1 - S) ** (gamma + 1),
    ),
    row("f", HALF_LOGISTIC, 2 * lam * exp(-lam * x) / (1 + exp(-lam * x)) ** 2, half_logistic_density),
    row("g", LOMAX, lam * k / (1 + lam * x) ** (k + 1), lam * k * core * (1 - lam * log(S)) ** (-k - 1) / S),
    row(
        "h",
        BURR_XII,
        alpha * k * x ** (alpha - 1) / (1 + x**alpha) ** (k + 1),
        alpha * k * core * W ** (alpha - 1) / (S**alpha * (1 + W**alpha) ** (k + 1)),
    ),
    row(
        "i",
        WEIBULL,
        alpha / gamma * (x / gamma) ** (alpha - 1) * exp(-((x / gamma) ** alpha)),
        alpha * core * exp(-(W ** (alpha / gamma))) / (gamma * S**alpha * W ** (1 - alpha)),
    ),
    Nasiru(EGEX).all_of(
        "L786",
        "submodel",
        "The beta, Kumaraswamy and exponentiated families are members",
        [
            Claim(
                "beta",
                BETA_EXPONENTIAL.family,
                BETA_EXPONENTIAL.family.cdf.subs({lam: 1, c: 1, d: 1}),
                generators.beta.using(a=alpha, b=beta).cdf,
            ),
            Claim("Kumaraswamy", EGEX, EGEX.cdf.subs(d, 1), generators.kumaraswamy.using(a=c, b=lam).cdf),
            Claim(
                "exponentiated", EGEX, EGEX.cdf.subs({lam: 1, d: 1}), generators.exponentiated.using(a=c).cdf
            ),
        ],
        reading="No restrictions are printed. Tried: beta-exponential T with $lam = c = d = 1$, and"
        " exponential T"
        " with $d = 1$ and with $lam = d = 1$.",
    ),
    Nasiru(EGHLX).formula(
        "eq3.8", "pdf", "Density of the half logistic family", EGHLX.pdf, half_logistic_density
    ),
    Nasiru(EGHLX).formula("L803", "cdf", "Cdf of the half logistic family", EGHLX.cdf, half_logistic(S**lam)),
    example.quantity("eq3.9", "cdf", half_logistic(C**lam)),
    example.quantity(
        "eq3.10",
        "pdf",
        2
        * a**b
        * b
        * c
        * d
        * lam
        * A ** (d - 1)
        * B ** (c - 1)
        * C ** (lam - 1)
        / (x ** (b + 1) * exp((a / x) ** b) * (1 + C**lam) ** 2),
    ),
    *(
        example.formula(
            label,
            "submodel",
            f"The {name} law",
            EGHLF.cdf.subs(dict.fromkeys(ones, 1)),
            half_logistic(survival),
            reading=USUAL,
        )
        for label, ones, name, survival in [
            ("L815", [lam], "EG standardised half logistic Frechet", C),
            (
                "L816",
                [b],
                "EG half logistic inverse exponential",
                S.xreplace({G: inverse_exponential}) ** lam,
            ),
            ("L817", [c, d], "half logistic Frechet", (1 - frechet) ** lam),
            ("L821", [c, d, b], "half logistic inverse exponential", (1 - inverse_exponential) ** lam),
        ]
    ),
    example.plotted(
        "L823",
        "pdf",
        "unimodal",
        reading="No values are given, so the claim is that the shape occurs.",
    ),
    for_any_T(
        "L838",
        "quantile",
        "Quantile function of the family",
        lambda law: (law.family.quantile, level(law.T.quantile)),
    ),
    Nasiru(EGHLX).formula(
        "L848",
        "quantile",
        "Quantile function of the half logistic family",
        EGHLX.quantile,
        1 - (1 - (1 - ((1 - u) / (1 + u)) ** (1 / lam)) ** (1 / c)) ** (1 / d),
    ),
]
