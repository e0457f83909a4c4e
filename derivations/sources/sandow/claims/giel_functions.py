"""Section 4.6: the functions of GIEL."""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import u, x
from lawsmith.derivations.sources.sandow.claims.notation import SLANTED, Sandow
from lawsmith.derivations.sources.sandow.models import GIEL, alpha, lam

the = Sandow(GIEL)

e = exp(lam / x)
F = exp(-((e - 1) ** (1 / alpha)))

claims = [
    the.function("eq4.69", "cdf", F),
    the.function("eq4.70", "pdf", lam * e / (alpha * x**2) * (e - 1) ** (1 / alpha - 1) * F, repair=SLANTED),
    the.function("eq4.71", "sf", 1 - F),
    the.function(
        "eq4.72",
        "hazard",
        lam * e * (e - 1) ** (1 / alpha - 1) * F / (alpha * x**2 * (1 - F)),
        repair=SLANTED,
    ),
    the.function("eq4.73", "quantile", lam / log(1 - alpha * log(u))),
]
