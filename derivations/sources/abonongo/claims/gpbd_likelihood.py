"""GPBD: its log-likelihood and scores at m = 5, (5.96) to (5.100).

`ln` is a log that is printed without brackets.
"""

from sympy import log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.abonongo.claims.members import TRIALS as m
from lawsmith.derivations.sources.abonongo.claims.notation import AbonongoLikelihood, E, z
from lawsmith.derivations.sources.abonongo.models import GPBD as M

alpha, lam, gamma, theta = M.params
about = AbonongoLikelihood(M)

claims = [
    about.loglik(
        "eq5.96",
        lambda ln: (
            n * log(m * alpha * lam * gamma * theta)
            + (gamma - 1) * total(log(x))
            + (theta - 1) * total(log(z))
            + total(1 - z**theta)
            - n * log((1 + alpha) ** m - 1)
            - (1 - m) * total(1 + alpha * E)
        ),
    ),
    about.loose_score(
        "eq5.97",
        alpha,
        lambda ln: -ln(m, n, (1 + alpha) ** (m - 1)) + ln(m, n, gamma, theta, lam) - (m - 1) * total(E),
    ),
    about.loose_score(
        "eq5.98",
        lam,
        lambda ln: (
            -ln(m, n, alpha, gamma, theta)
            + (theta - 1) * total(log(x**gamma))
            - total(theta * x**gamma * z ** (theta - 1))
            + (1 - m) * total(E * ln(alpha, theta, x**gamma, z ** (theta - 1)))
        ),
    ),
    about.loose_score(
        "eq5.99",
        gamma,
        lambda ln: (
            ln(m, n, alpha, gamma, theta, lam)
            + total(log(x**gamma))
            - (gamma - 1) * total(log(lam) * log(x) * x**gamma)
            - total(theta * lam * log(x) * x**gamma * z ** (theta - 1))
            - (1 - m) * total(E * ln(alpha, theta, lam) * log(x) * x**gamma * z ** (theta - 1))
        ),
    ),
    about.loose_score(
        "eq5.100",
        theta,
        lambda ln: (
            ln(m, n, alpha, gamma, lam)
            + total(log(z))
            - total(log(z) * z**theta)
            - (1 - m) * total(E * log(alpha) * log(z) * z**theta)
        ),
    ),
]
