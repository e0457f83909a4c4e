"""GPLD: its log-likelihood and scores, (5.86) to (5.90).

`ln` is a log that is printed without brackets.
"""

from sympy import log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.abonongo.claims.notation import AbonongoLikelihood, z
from lawsmith.derivations.sources.abonongo.models import GPLD as M

alpha, lam, gamma, theta = M.params
about = AbonongoLikelihood(M)

claims = [
    about.loglik(
        "eq5.86",
        lambda ln: (
            n * log(alpha * lam * gamma * theta)
            + (gamma - 1) * total(log(x))
            + (gamma - 1) * total(log(z))
            + total(1 - z**theta)
            - n * log(alpha)
            - total(1 - z**theta)
            + log(1)
            - n * log(log(1 - alpha))
        ),
    ),
    about.loose_score("eq5.87", alpha, lambda ln: -log(n) + log(n) ** 2 + ln(n, gamma, theta, lam)),
    about.loose_score("eq5.88", lam, lambda ln: ln(n, alpha, gamma, theta) + (theta - 1) * total(x**gamma)),
    about.loose_score(
        "eq5.89",
        gamma,
        lambda ln: (
            ln(n, alpha, gamma, theta, lam)
            + total(log(x))
            + (theta - 1) * total(log(lam) * log(x) + x**gamma)
        ),
        "A $t$ without an index is read as an observation, so the last term belongs to the sum before it.",
    ),
    about.loose_score("eq5.90", theta, lambda ln: ln(n, alpha, gamma, theta, lam) + total(log(z))),
]
