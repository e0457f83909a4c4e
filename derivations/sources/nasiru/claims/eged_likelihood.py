"""Chapter 4: the EGED log-likelihood and its scores."""

from sympy import log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.nasiru.likelihood import NasiruLikelihood
from lawsmith.derivations.sources.nasiru.models import EGED, alpha, beta, c, d, lam, theta
from lawsmith.derivations.sources.nasiru.notation import SUM_FROM_ZERO

printed = NasiruLikelihood(EGED)

# The thesis's own abbreviations, then the brackets that it writes out each time.
z = 1 + alpha * x**-theta
A = 1 - z**-beta
B = 1 - A**d
C = 1 - B**c

claims = [
    printed.quantity(
        "eq4.23",
        "loglik",
        n * log(alpha * lam * beta * theta * c * d)
        - (theta + 1) * total(log(x))
        - (beta + 1) * total(log(z))
        + (d - 1) * total(log(A))
        + (c - 1) * total(log(B))
        + (lam - 1) * total(log(C)),
        repair=SUM_FROM_ZERO,
    ),
    printed.score("eq4.24", lam, n / lam + total(log(C))),
    printed.score("eq4.25", c, n / c + total(log(B)) - (lam - 1) * total(B**c * log(B) / C)),
    printed.score(
        "eq4.26",
        d,
        n / d
        + total(log(A))
        + (lam - 1) * total(c * A**d * B ** (c - 1) * log(A) / C)
        - (c - 1) * total(A**d * log(A) / B),
    ),
    printed.score(
        "eq4.27",
        beta,
        n / beta
        - total(log(z))
        + (d - 1) * total(z**-beta * log(z) / A)
        - (c - 1) * total(d * z**-beta * A ** (d - 1) * log(z) / B)
        + (lam - 1) * total(c * d * z**-beta * A ** (d - 1) * B ** (c - 1) * log(z) / C),
    ),
    printed.score(
        "eq4.28",
        theta,
        n / theta
        - total(log(x))
        + (beta + 1) * total(alpha * x**-theta * log(x) / z)
        - (d - 1) * total(alpha * beta * x**-theta * z ** (-beta - 1) * log(x) / A)
        - (lam - 1)
        * total(
            alpha * beta * c * d * x**-theta * z ** (-beta - 1) * A ** (d - 1) * B ** (c - 1) * log(x) / C
        )
        + (c - 1) * total(alpha * beta * d * x**-theta * z ** (-beta - 1) * A ** (d - 1) * log(x) / B),
    ),
    printed.score(
        "eq4.29",
        alpha,
        n / alpha
        - (beta + 1) * total(x**-theta / z)
        + (d - 1) * total(beta * x**-theta * z ** (-beta - 1) / A)
        - (c - 1) * total(beta * d * x**-theta * z ** (-beta - 1) * A ** (d - 1) / B)
        + (lam - 1) * total(beta * c * d * x**-theta * z ** (-beta - 1) * A ** (d - 1) * B ** (c - 1) / C),
    ),
]
