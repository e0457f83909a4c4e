"""GPLD: its functions and sub-models, (5.50) to (5.60), and its quantile function."""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import u, x
from lawsmith.derivations.sources.abonongo.claims.notation import (
    E_E,
    E_NH,
    E_W,
    UNCLOSED,
    Abonongo,
    E,
    Q,
    h_GPW,
)
from lawsmith.derivations.sources.abonongo.models import GPLD as M

alpha, lam, gamma, theta = M.params
about = Abonongo(M)

L = log(1 - alpha)
numerator = alpha * h_GPW * E

claims = [
    about.quantity("eq5.50", "cdf", 1 - log(1 - alpha * E) / L),
    about.quantity("eq5.51", "pdf", numerator / ((alpha * E - 1) * L)),
    about.quantity("eq5.52", "sf", log(1 - alpha * E) / L),
    about.quantity("eq5.53", "hazard", numerator / ((alpha * E - 1) * log(1 - alpha * E))),
    about.quantity(
        "eq5.54",
        "reversed_hazard",
        numerator / ((alpha * E - 1) * (L - log(1 - alpha * E))),
        repair=UNCLOSED,
    ),
    about.submodel("eq5.55", "Weibull", "cdf", 1 - log(1 - alpha * E_W) / L),
    about.submodel(
        "eq5.56",
        "Weibull",
        "pdf",
        alpha * lam * theta * x ** (gamma - 1) * E_W / (L * (alpha * E_W - 1)),
        reading="The $theta$ that remains in the formula is 1.",
    ),
    about.submodel("eq5.57", "exponential", "cdf", 1 - log(1 - alpha * E_E) / L),
    about.submodel("eq5.58", "exponential", "pdf", alpha * lam * E_E / (L * (alpha * E_E - 1))),
    about.submodel("eq5.59", "NH", "cdf", 1 - log(1 - alpha * E_NH) / L),
    about.submodel(
        "eq5.60",
        "NH",
        "pdf",
        alpha * lam * theta * x * (1 + lam * x) ** (theta - 1) * E_NH / (L * (alpha * E_NH - 1)),
    ),
    about.quantity("eq5.66", "quantile", Q((1 - exp((1 - u) * L)) / alpha), uses=["eq5.61"]),
]
