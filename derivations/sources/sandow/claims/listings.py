"""Appendix C: the formulas that the R listings compute. A scanned `< -` is R's assignment arrow."""

from sympy import exp, log

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, total, u, x
from lawsmith.derivations.sources.sandow.claims.notation import Sandow
from lawsmith.derivations.sources.sandow.models import GIEL, LLIEW, WIEL, alpha, beta, gamma, lam, theta
from lawsmith.derivations.sources.writing import TITLES

EXPONENT = "The opening bracket of an exponent, lost in the scan, is restored."


def function(id: str, M: Model, kind: str, printed: Expr, repair: str = "") -> Statement:
    return Sandow(M).titled(
        id, kind, f"{TITLES[kind]} in the R listing", getattr(M, kind), printed, repair=repair
    )


def objective(id: str, M: Model, PDF: Expr, **notes: str) -> Statement:
    title = "Negative log-likelihood in the R listing"
    return Sandow(M).titled(id, "loglik", title, -M.loglik, -total(log(PDF)), **notes)


e = exp(-lam / x)
quantile = lam / log((-log(u)) ** alpha + 1)

# LLIEW
z = -log(1 - e)
numerator = lam * theta * e * z ** (1 / gamma - 1) * (z ** (1 / gamma)) ** (theta - 1)
front = numerator / (alpha**theta * gamma * x**2 * (1 - e))
lliew_pdf = front / (1 + (z ** (1 / gamma) / alpha) ** theta) ** 2

# GIEL
A = exp(lam / x)
C = lam * A / (alpha * x**2) * (A - 1) ** (1 / alpha - 1)
D = exp(-((A - 1) ** (1 / alpha)))

# WIEL
B = alpha * beta * lam * e / (gamma * x**2)
w = (1 - e) ** (-1 / gamma)

claims = [
    function("L3031", LLIEW, "pdf", lliew_pdf),
    function("L3051", LLIEW, "hazard", front / (1 + (z / alpha) ** (theta / gamma))),
    objective("L3073", LLIEW, lliew_pdf, repair=EXPONENT),
    function("L3099", LLIEW, "quantile", quantile),
    function("L3121", GIEL, "pdf", C * D),
    function("L3141", GIEL, "hazard", C * D / (1 - D)),
    objective(
        "L3163",
        GIEL,
        C * exp(-((A - 1) ** (-1 / alpha))),
        reading="The exponent $-1/alpha$ is kept as scanned; the listing of the density has $1/alpha$.",
    ),
    function("L3184", GIEL, "quantile", quantile),
    function(
        "L3208",
        WIEL,
        "pdf",
        B / (1 - e) ** (1 / gamma - 1) * (w - 1) ** (beta - 1) * exp(-alpha * w - 1) ** beta,
        EXPONENT,
    ),
    function(
        "L3230",
        WIEL,
        "hazard",
        B / (1 - e) ** (-1 / gamma - 1) * ((1 - e) ** (1 / gamma) - 1) ** (beta - 1),
        EXPONENT,
    ),
    objective(
        "L3250", WIEL, B / (1 - e) ** (1 / gamma - 1) * (w - 1) ** (beta - 1) * exp(-alpha * (w - 1) ** beta)
    ),
]
