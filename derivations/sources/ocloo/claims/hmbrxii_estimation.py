"""HMBRXII: likelihood and estimating equations, (4.169) to (4.193)."""

from sympy import log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.ocloo.claims.distances import distance_claims
from lawsmith.derivations.sources.ocloo.claims.hmbrxii_functions import D, P
from lawsmith.derivations.sources.ocloo.claims.notation import Ocloo
from lawsmith.derivations.sources.ocloo.models import HMBRXII as M
from lawsmith.derivations.sources.ocloo.models import alpha, d, rho, w

about = Ocloo(M)

T = P ** (-w * (alpha - 1))
U = P ** (-w * (2 * alpha - 1))
N = alpha * (1 - rho) + rho * T

lambdas = [
    w * log(P) * (P ** (-w * alpha) * D - rho * U) / D**2,
    P ** (-w * alpha) * (T - 1) / D**2,
    w * x**d * log(x) * (alpha * P ** (-w * (alpha + 1)) * D - rho * (alpha - 1) * U) / D**2,
    log(P) * (alpha * P ** (-w * alpha) * D - rho * (alpha - 1) * U) / D**2,
]
REPAIRS = {
    "eq4.177": "The letter $k$ is read as $w$, and the open square bracket is closed at the end of"
    " the numerator.",
    "eq4.190": "No operator stands between the two fractions; a minus is read, as in (4.191) to (4.193).",
}

claims = [
    about.quantity(
        "eq4.169", "loglik", n * log(d * w) + (d - 1) * total(log(x)) + total(log(N)) - 2 * total(log(D))
    ),
    about.score(
        "L2618.a",
        rho,
        {
            "$alpha$ beside the power": total((T - alpha) / N) - total(2 * (-1 + T) / D),
            "$alpha$ in the exponent": total(P ** (-w * (alpha - 1) - alpha) / N) - total(2 * (-1 + T) / D),
        },
        reading="The scan's $-alpha$ is tried in the exponent and beside it.",
        repair="A second equals sign is read as a minus, and $-alpha$ may be taken out of the exponent.",
    ),
    about.score(
        "L2618.b",
        alpha,
        total(T * (2 * rho * w * log(P) / D - ((rho - 1) * T + rho * w * log(P)) / N)),
        uses=["eq4.169"],
    ),
    about.score(
        "L2618.c",
        d,
        n / d
        + total(log(x))
        + total(w * rho * (alpha - 1) * x**d * log(x) * P ** (-w * (alpha - 1) - 1) * (2 / D - 1 / N)),
        uses=["eq4.169"],
    ),
    about.score(
        "L2618.d", w, n / w + total(rho * (alpha - 1) * log(P) * T * (2 / D - 1 / N)), uses=["eq4.169"]
    ),
    *distance_claims(M, 171, lambdas, REPAIRS),
]
