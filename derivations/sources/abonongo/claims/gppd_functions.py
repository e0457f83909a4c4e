"""GPPD: its functions, sub-models and shapes, (5.28) to (5.38), and its quantile function."""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import u, x
from lawsmith.derivations.sources.abonongo.claims.notation import (
    E_E,
    E_NH,
    E_W,
    MODIFIED_BATHTUB,
    MODIFIED_UNIMODAL,
    Abonongo,
    E,
    Q,
    h_GPW,
    z,
)
from lawsmith.derivations.sources.abonongo.models import GPPD as M

alpha, lam, gamma, theta = M.params
about = Abonongo(M)

C = exp(alpha) - 1
numerator = alpha * h_GPW * E * exp(alpha * E)

#: The numerator of (5.30), which is the denominator of (5.31).
TAILS = {"-1 on the line": exp(alpha * E) - 1, "as printed": exp(alpha * E - 1)}
RAISED = "The scan has the $-1$ inside the exponent; it is tried there and on the line."
LOWERED = "The $-1$ is taken out of the exponent."

claims = [
    about.quantity("eq5.28", "cdf", (exp(alpha) - exp(alpha * E)) / C),
    about.quantity("eq5.29", "pdf", alpha * h_GPW * exp(-(z**theta)) * exp(alpha * E) / C),
    about.quantity(
        "eq5.30", "sf", {name: tail / C for name, tail in TAILS.items()}, reading=RAISED, repair=LOWERED
    ),
    about.quantity(
        "eq5.31",
        "hazard",
        {name: numerator / tail for name, tail in TAILS.items()},
        reading=RAISED,
        repair=LOWERED,
    ),
    about.quantity("eq5.32", "reversed_hazard", numerator / (exp(alpha) - exp(alpha * E))),
    about.submodel("eq5.33", "Weibull", "cdf", (exp(alpha) - exp(alpha * E_W)) / C),
    about.submodel(
        "eq5.34", "Weibull", "pdf", alpha * lam * gamma * x ** (gamma - 1) * E_W * exp(alpha * E_W) / C
    ),
    about.submodel("eq5.35", "exponential", "cdf", (exp(alpha) - exp(alpha * E_E)) / C),
    about.submodel("eq5.36", "exponential", "pdf", alpha * lam * E_E * exp(alpha * E_E) / C),
    about.submodel("eq5.37", "NH", "cdf", (exp(alpha) - exp(alpha * E_NH)) / C),
    about.submodel(
        "eq5.38",
        "NH",
        "pdf",
        alpha * lam * theta * (1 + lam * x) ** (theta - 1) * E_NH * exp(alpha * E_NH) / C,
    ),
    about.plotted("L2071", "pdf", "decreasing", "increasing", "unimodal"),
    about.plotted(
        "L2077",
        "hazard",
        "increasing",
        "decreasing",
        "bathtub",
        "unimodal",
        MODIFIED_BATHTUB,
        MODIFIED_UNIMODAL,
    ),
    about.quantity("eq5.64", "quantile", Q(log(1 + (1 - u) * C) / alpha), uses=["eq5.61"]),
]
