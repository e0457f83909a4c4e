"""NHGPW: its likelihood and scores, (4.43) to (4.48)."""

from sympy import exp, log

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.laws.symbols import Expr, total, x
from lawsmith.derivations.sources.abonongo.claims.notation import Abonongo, H, h_GPW, h_NH, v, z
from lawsmith.derivations.sources.abonongo.models import NHGPW as M
from lawsmith.derivations.sources.abonongo.models import alpha, beta, gamma, lam, theta

about = Abonongo(M)
h = h_NH + h_GPW

REPEATED_BRACKET = (
    "Where a log has lost its brackets, the scan has merged $log[w]$ with the factor $(w)$ after it. Both are"
    " restored, in the pattern of the undamaged term of (4.46)."
)


def score(label: str, symbol: Expr, first: Expr, numerator: Expr, repair: str = "") -> Statement:
    """Each score is printed as minus one sum, plus the sum of a fraction over the hazard."""
    return about.score(label, symbol, -total(first) + total(numerator / h), repair=repair)


claims = [
    about.formula(
        "eq4.43",
        "loglik",
        "Likelihood",
        M.loglik,
        total(log(h * exp(-H))),
        reading="The product is compared through its logarithm.",
        uses=["eq4.12"],
    ),
    about.quantity("L1509", "loglik", total(log(h)) - total(H), uses=["eq4.43"]),
    score(
        "eq4.44",
        alpha,
        beta * x * v ** (beta - 1),
        alpha * (beta - 1) * beta * x * v ** (beta - 2) + beta * v ** (beta - 1),
    ),
    score(
        "eq4.45",
        beta,
        log(v) * v**beta,
        alpha * v ** (beta - 1) + alpha * beta * log(v) * v ** (beta - 1),
        REPEATED_BRACKET,
    ),
    score(
        "eq4.46",
        theta,
        log(z) * z**theta,
        gamma * lam * x ** (gamma - 1) * z ** (theta - 1)
        + gamma * theta * lam * log(z) * x ** (gamma - 1) * z ** (theta - 1),
        REPEATED_BRACKET,
    ),
    score(
        "eq4.47",
        lam,
        theta * x**gamma * z ** (theta - 1),
        gamma * (theta - 1) * theta * lam * x ** (2 * gamma - 1) * z ** (theta - 2)
        + gamma * theta * x ** (gamma - 1) * z ** (theta - 1),
    ),
    score(
        "eq4.48",
        gamma,
        theta * lam * log(x) * x**gamma * z ** (theta - 1),
        gamma * (theta - 1) * theta * lam**2 * log(x) * x ** (2 * gamma - 1) * z ** (theta - 2)
        + theta * lam * x ** (gamma - 1) * z ** (theta - 1)
        + gamma * theta * lam * log(x) * x ** (gamma - 1) * z ** (theta - 1),
    ),
    about.formula(
        "L1531",
        "hessian",
        "The Hessian is the covariance matrix of the estimates",
        1,
        -sum(M.hessian(alpha, other) ** 2 for other in M.params),
        reading="A $gamma$ between two parameters is read as the partial sign. The covariance matrix times"
        " the observed information is the identity; the first entry of that product is checked.",
    ),
]
