"""Section 4.7: the functions of WIEL."""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import u, x
from lawsmith.derivations.sources.sandow.claims.notation import BRACKET, SLANTED, Sandow
from lawsmith.derivations.sources.sandow.models import WIEL, alpha, beta, gamma, lam

the = Sandow(WIEL)

e = exp(-lam / x)
w = (1 - e) ** (-1 / gamma)
h = alpha * beta * lam * e / (gamma * x**2 * (1 - e) ** (1 / gamma - 1)) * (w - 1) ** (beta - 1)

claims = [
    the.function("eq4.94", "cdf", 1 - exp(-alpha * (w - 1) ** beta), repair=SLANTED),
    the.function("eq4.95", "pdf", h * exp(-alpha * (w - 1) ** beta), repair=BRACKET, uses="eq4.10"),
    the.function(
        "eq4.96",
        "sf",
        {
            "power of the exponential": exp(-alpha * w - 1) ** beta,
            "power of its argument": exp((-alpha * w - 1) ** beta),
        },
        reading="The power $beta$ may be of the exponential or of its argument.",
    ),
    the.function("eq4.97", "hazard", h, uses="eq4.95"),
    the.function(
        "eq4.98",
        "quantile",
        {
            label: -lam / log(1 + ((1 + L) / alpha) ** gamma)
            for label, L in (
                ("power of $1 - u$", log((1 - u) ** (1 / beta))),
                ("power of the logarithm", log(1 - u) ** (1 / beta)),
            )
        },
        reading="In $log(1 - u)^(1/beta)$ the power may be of $1 - u$ or of the logarithm.",
    ),
]
