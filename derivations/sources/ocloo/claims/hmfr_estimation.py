"""HMFR: likelihood and estimating equations, (4.107) to (4.131)."""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.ocloo.claims.distances import distance_claims
from lawsmith.derivations.sources.ocloo.claims.hmfr_functions import D, N, S, z
from lawsmith.derivations.sources.ocloo.claims.notation import Ocloo
from lawsmith.derivations.sources.ocloo.models import HMFR as M
from lawsmith.derivations.sources.ocloo.models import alpha, d, g, rho

about = Ocloo(M)

W = rho * (alpha - 1) * z * exp(-z) * S ** (alpha - 2)
top = alpha * (rho - 1) + exp(z) * (alpha + rho * (1 - alpha) * S**alpha)
bottom = ((rho - 1) + exp(z) * (1 + rho * (S**alpha - 1))) ** 2

lambdas = [
    (rho - 1) * log(S) * S**alpha * (exp(z) - 1) ** 2 / bottom,
    {
        name: S**alpha * ((1 - exp(power)) ** (alpha - 1) - 1) / (1 + rho * (S ** (alpha - 1) - 1)) ** 2
        for name, power in {"with the minus sign": -z, "as printed": z}.items()
    },
    z * log(g / x) * S**alpha * top / bottom,
    d / g * z * S**alpha * top / bottom,
]
DENOMINATOR = (
    "The denominator, whose brackets are damaged and lack a power $alpha$, is read as that of (4.113)."
)
REPAIRS = {
    "eq4.114": "One exponent in the numerator gets the minus sign that it has elsewhere.",
    "eq4.115": DENOMINATOR,
    "eq4.116": DENOMINATOR,
}

# The scan runs the first two scores together, so they stay as the LaTeX that it gives.
_S = r"1 - e^{-(\frac{g}{x_{a}})^{d}}"
_OVER = r"{(1 - \rho + \rho (" + _S + r")^{\alpha - 1}}"
ALPHA_SCORE = (
    r"\sum_{a=1}^{n} \ln (" + _S + r") + \sum_{a=1}^{n} \frac{(1 - \rho) + \rho \ln (" + _S + ")}"
    r"{("
    + _S
    + r")^{\alpha - 1}} - \sum_{a=1}^{n} \frac{2\rho \ln ("
    + _S
    + ")^{("
    + _S
    + r")^{\alpha - 1}}"
    + _OVER
)
RHO_SCORE = 2 * (r"- \sum_{a=1}^{n} \frac{(" + _S + r")^{\alpha - 1}}" + _OVER)

claims = [
    about.quantity(
        "eq4.107",
        "loglik",
        n * log(d)
        + d * n * log(g)
        + (-d - 1) * total(log(x))
        + (alpha - 1) * total(log(S))
        + total(log(N))
        - 2 * total(log(D)),
    ),
    about.score(
        "L2032.a",
        alpha,
        ALPHA_SCORE,
        reading="In the scan the brackets do not balance, and the formula runs on into the next.",
    ),
    about.score(
        "L2032.b",
        rho,
        RHO_SCORE,
        reading="The scan has lost the left side, and leaves one fragment twice over with"
        " unbalanced brackets.",
    ),
    about.score(
        "L2032.c",
        d,
        n / d
        + n * log(g)
        - total(log(x))
        + total(W * log(g / x) / N)
        - alpha * total((alpha - 1) * z * log(g / x) / S)
        - total(2 * W * log(g / x) / D),
        reading="The scan is damaged; the left side is read as the derivative in $d$, and a sum"
        " from 0 as over the sample.",
        uses=["eq4.107"],
    ),
    about.score(
        "L2034",
        g,
        n * d / g
        + total(W * (d / g) / N)
        + total((alpha - 1) * z * (d / g) * exp(-z) / S)
        - total(2 * W * (d / g) / D),
        uses=["eq4.107"],
    ),
    *distance_claims(M, 109, lambdas, REPAIRS),
]
