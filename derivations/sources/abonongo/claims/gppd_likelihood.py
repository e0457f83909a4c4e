"""GPPD: its log-likelihood and scores, (5.81) to (5.85).

`ln` is a log that is printed without brackets.
"""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.abonongo.claims.notation import LOOSE_T, LOWERED, AbonongoLikelihood, E, z
from lawsmith.derivations.sources.abonongo.models import GPPD as M

alpha, lam, gamma, theta = M.params
about = AbonongoLikelihood(M)

claims = [
    about.loglik(
        "eq5.81",
        lambda ln: (
            n * log(alpha * lam * gamma * theta)
            + (gamma - 1) * total(log(x))
            + (theta - 1) * total(log(z))
            + total(1 - z) * alpha * total(E)
            - n * log(exp(alpha) - 1)
        ),
        LOWERED,
    ),
    about.loose_score(
        "eq5.82",
        alpha,
        lambda ln: total(E) - exp(alpha) * log(n) + ln(n, gamma, theta, lam),
        LOOSE_T,
        LOWERED,
    ),
    about.loose_score(
        "eq5.83",
        lam,
        lambda ln: (
            n * log(gamma * theta * alpha)
            - total(x**gamma * theta * (1 + lam * x**theta) ** (theta - 1))
            - total(x**gamma * alpha * theta * z ** (theta - 1) * E)
            + (theta - 1) * total(log(x))
        ),
        LOOSE_T,
        LOWERED,
    ),
    about.loose_score(
        "eq5.84",
        gamma,
        lambda ln: (
            n * ln(alpha, theta, lam)
            - total(theta * lam * x**gamma * (1 + x**gamma) ** (theta - 1) * log(x))
            - total(alpha * theta * lam * x**gamma * z ** (theta - 1) * E * log(x))
            + total(log(x)) * (theta - 1) * total(log(lam) * log(x) * x**gamma)
        ),
        LOOSE_T,
        LOWERED,
    ),
    about.loose_score(
        "eq5.85",
        theta,
        lambda ln: (
            n * ln(alpha, gamma, lam)
            - total(z**theta * log(z))
            - total(alpha * E * log(z**theta))
            + total(log(z))
        ),
        LOOSE_T,
        LOWERED,
    ),
]
