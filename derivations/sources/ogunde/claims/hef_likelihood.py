"""Section 5: the log-likelihood, the score equations and the covariance of the estimates."""

from sympy import exp, log

from lawsmith.derivations.claims import Claim
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.symbols import Expr, n, total, x
from lawsmith.derivations.sources.ogunde.models import HEF
from lawsmith.derivations.sources.ogunde.notation import alpha, bracket, lam, rho, y, zeta

SAMPLE_SUMS = "Every sum is taken over the sample, whatever its printed limits."
e = exp(-alpha * x**-rho)


def score(id: str, symbol: Expr, printed: Expr, reading: str = "") -> Equation:
    return Equation(
        id,
        HEF,
        HEF.score(symbol),
        printed,
        symbol,
        topic="score",
        title=f"Score equation for {symbol}",
        reading=reading,
    )


claims = [
    Claim(
        "ogunde:eq5.1",
        HEF,
        HEF.loglik,
        n / lam * log(zeta)
        + n * log(alpha)
        + n * log(rho)
        - (rho + 1) * total(log(x))
        - alpha * total(x**-rho) * (1 + 1 / lam) * total(log(bracket)),
        topic="loglik",
        title="Log-likelihood",
        reading=f"{SAMPLE_SUMS} The cross before the last sum is read as a product, though it may only mark"
        " a line break.",
    ),
    score(
        "ogunde:eq5.2",
        alpha,
        n / alpha - total(x**-rho) - lam * (1 + zeta) / zeta * total(x**-rho * e * y**lam / (y * bracket)),
        SAMPLE_SUMS,
    ),
    score(
        "ogunde:eq5.3",
        lam,
        -n / lam**2 * log(zeta)
        + total(log(bracket)) / lam**2
        - (1 + 1 / lam) * total(y * log(y) / log(bracket)),
    ),
    score(
        "ogunde:eq5.4",
        rho,
        n / rho
        - total(log(x))
        + alpha * total(x**-rho * log(x))
        - alpha * (1 + lam) * total((1 - zeta) * x**-rho * log(x) * e * y / log(bracket)),
        SAMPLE_SUMS,
    ),
    score("ogunde:eq5.5", zeta, n / (lam * zeta) - (1 + 1 / lam) * total(y**lam / log(bracket))),
    Claim(
        "ogunde:eq5.6",
        HEF,
        1,
        sum(HEF.hessian(alpha, other) ** 2 for other in HEF.params),
        topic="hessian",
        title="Minus the Hessian is the covariance matrix of the estimates",
        reading="The covariance matrix times the observed information is the identity; the first entry of"
        " that product is checked.",
    ),
]
