"""GPGD: its log-likelihood and scores, (5.91) to (5.95).

`ln` is a log that is printed without brackets.
"""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.abonongo.claims.notation import LOOSE_T, AbonongoLikelihood, E, z
from lawsmith.derivations.sources.abonongo.models import GPGD as M

alpha, lam, gamma, theta = M.params
about = AbonongoLikelihood(M)

claims = [
    about.loglik(
        "eq5.91",
        lambda ln: (
            n * ln(1 - alpha, lam * gamma * theta)
            + (gamma - 1) * total(log(x))
            + (theta - 1) * total(log(z))
            + total(1 - z**theta)
            - 2 * total(1 - alpha * E)
        ),
    ),
    about.loose_score(
        "eq5.92",
        alpha,
        lambda ln: 2 * total(E) - ln(n, gamma, theta, lam),
        "The factor $n$ before a term in $t_i$ is read as the sum over the sample.",
    ),
    about.loose_score(
        "eq5.93",
        lam,
        lambda ln: (
            ln(n, 1 - alpha, gamma, theta)
            - total(x**gamma * theta * z ** (theta - 1))
            - 2 * total(x**gamma * alpha * theta * exp(1 - z**theta - 1))
            + (theta - 1) * total(log(x**gamma))
        ),
        LOOSE_T,
    ),
    about.loose_score(
        "eq5.94",
        gamma,
        lambda ln: (
            ln(n, 1 - alpha, gamma, lam)
            - total(x**gamma * alpha * theta * z ** (theta - 1) * log(x))
            - 2 * total(x**gamma * alpha * theta * exp(1 - z**theta - 1))
            + total(log(x))
            + (theta - 1) * total(log(lam) * log(x) * x**gamma)
        ),
        LOOSE_T,
    ),
    about.loose_score(
        "eq5.95",
        theta,
        lambda ln: (
            ln(n, 1 - alpha, gamma, lam)
            - total(z**theta * log(z))
            - 2 * total(x**gamma * alpha * theta * exp(1 - z ** (theta - 1)))
            + total(z)
        ),
        LOOSE_T,
    ),
]
