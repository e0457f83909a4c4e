"""Chapter 5: the NEGMIR log-likelihood and its scores."""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.nasiru.likelihood import NasiruLikelihood
from lawsmith.derivations.sources.nasiru.models import NEGMIR, alpha, c, d, lam, theta

printed = NasiruLikelihood(NEGMIR)

# The thesis's own abbreviations, then the brackets that it writes out each time.
z = exp(-(alpha / x + theta / x**2))
zbar = 1 - z
B = 1 - zbar**d
C = 1 - B**c

claims = [
    printed.quantity(
        "eq5.24",
        "loglik",
        n * log(c * d * lam)
        + (d - 1) * total(log(zbar))
        + (c - 1) * total(log(B))
        + (lam - 1) * total(log(C))
        + total(log(alpha / x**2 + theta / x**3))
        - total(alpha / x + theta / x**2),
    ),
    printed.score("eq5.25", lam, n / lam + total(log(C))),
    printed.score("eq5.26", c, n / c + total(log(B)) - (lam - 1) * total(B**c * log(B) / C)),
    printed.score(
        "eq5.27",
        d,
        n / d
        + total(log(zbar))
        - (c - 1) * total(zbar**d * log(zbar) / B)
        + (lam - 1) * total(c * zbar**d * B ** (c - 1) * log(zbar) / C),
    ),
    printed.score(
        "eq5.28",
        alpha,
        total(1 / (x**2 * (alpha / x**2 + theta / x**3)))
        - total(1 / x)
        + (d - 1) * total(z / (x * zbar))
        - (c - 1) * total(d * z * zbar ** (d - 1) / (x * B))
        + (lam - 1) * total(c * d * z * zbar ** (d - 1) * B ** (c - 1) / (x * C)),
        uses=["eq5.24"],
    ),
    printed.score(
        "eq5.29",
        theta,
        total(1 / (x**3 * (alpha / x**2 + theta / x**3)))
        - total(1 / x**2)
        + (d - 1) * total(z / (x**2 * zbar))
        - (c - 1) * total(d * z * zbar ** (d - 1) / (x**2 * B))
        + (lam - 1) * total(c * d * z * zbar ** (d - 1) * B ** (c - 1) / (x**2 * C)),
        uses=["eq5.24"],
    ),
]
