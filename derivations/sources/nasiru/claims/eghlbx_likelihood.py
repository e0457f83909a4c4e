"""Chapter 6: the EGHLBX log-likelihood and its scores."""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.nasiru.likelihood import NasiruLikelihood
from lawsmith.derivations.sources.nasiru.models import EGHLBX, alpha, beta, c, d, lam
from lawsmith.derivations.sources.nasiru.notation import SUM_FROM_ZERO

printed = NasiruLikelihood(EGHLBX)

# The thesis's own abbreviations, then the brackets that it writes out each time.
z = exp(-((alpha * x) ** 2))
zbar = 1 - z
A = 1 - zbar**beta
B = 1 - A**d
C = 1 - B**c
D = 1 + C**lam

claims = [
    printed.quantity(
        "eq6.23",
        "loglik",
        {
            name: n * log(4 * c * d * alpha**2 * beta * lam)
            + (beta - 1) * total(log(zbar))
            + (d - 1) * total(log(A))
            + (c - 1) * total(log(B))
            + (lam - 1) * total(log(bracket))
            - 2 * total(log(D))
            + total(log(x))
            - total(alpha**2 * x**2)
            for name, bracket in (("with $beta$", C), ("as printed", 1 - (1 - (1 - zbar**d) ** c)))
        },
        reading="The sum with the factor $lam - 1$ lacks the power $beta$ that it has in every score, and its"
        " other powers stand one bracket too far in. The scan may have lost it; both forms are tried.",
        repair="The power $beta$ is restored.",
    ),
    printed.score("eq6.24", lam, n / lam + total(log(C)) - total(2 * C**lam * log(C) / D)),
    printed.score(
        "eq6.25",
        c,
        n / c
        + total(log(B))
        - (lam - 1) * total(B**c * log(B) / C)
        - total(2 * lam * B**c * C ** (lam - 1) * log(B) / D),
    ),
    printed.score(
        "eq6.26",
        d,
        n / d
        + total(log(A))
        - (c - 1) * total(A**d * log(A) / B)
        + (lam - 1) * total(c * A**d * B ** (c - 1) * log(A) / C)
        - total(2 * lam * c * A**d * B ** (c - 1) * C ** (lam - 1) * log(A) / D),
        repair=SUM_FROM_ZERO,
    ),
    printed.score(
        "eq6.27",
        beta,
        n / beta
        + total(log(zbar))
        - (d - 1) * total(zbar**beta * log(zbar) / A)
        + (c - 1) * total(d * zbar**beta * A ** (d - 1) * log(zbar) / B)
        - (lam - 1) * total(c * d * zbar**beta * A ** (d - 1) * B ** (c - 1) * log(zbar) / C)
        + total(2 * lam * c * d * zbar**beta * A ** (d - 1) * B ** (c - 1) * C ** (lam - 1) * log(zbar) / D),
    ),
    printed.score(
        "eq6.28",
        alpha,
        2 * n / alpha
        - total(2 * alpha * x**2)
        + (beta - 1) * total(2 * alpha * x**2 * z / zbar)
        - (d - 1) * total(2 * alpha * beta * x**2 * z * zbar ** (beta - 1) / A)
        + (c - 1) * total(2 * alpha * beta * d * x**2 * z * zbar ** (beta - 1) * A ** (d - 1) / B)
        - (lam - 1)
        * total(2 * alpha * beta * c * d * x**2 * z * zbar ** (beta - 1) * A ** (d - 1) * B ** (c - 1) / C)
        + total(
            4
            * alpha
            * beta
            * lam
            * c
            * d
            * x**2
            * z
            * zbar ** (beta - 1)
            * A ** (d - 1)
            * B ** (c - 1)
            * C ** (lam - 1)
            / D
        ),
    ),
]
