"""Section 5: the log-likelihood, the score equations and the covariance of the estimates."""

from sympy import exp, log

from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.symbols import Expr, n, total, x
from lawsmith.derivations.sources.ogunde.models import HEF, alpha, lam, rho, zeta
from lawsmith.derivations.sources.ogunde.notation import about, bracket, y

SAMPLE_SUMS = "Every sum is taken over the sample, whatever its printed limits."
e = exp(-alpha * x**-rho)
#: The terms of (5.1), and the two sums that end it.
leading = n / lam * log(zeta) + n * log(alpha) + n * log(rho) - (rho + 1) * total(log(x))
first, last = alpha * total(x**-rho), (1 + 1 / lam) * total(log(bracket))


def score(label: str, symbol: Expr, printed: Expr, reading: str = "") -> Equation:
    return about.claim(
        Equation,
        label,
        "score",
        f"Score equation for ${symbol}$",
        HEF.score(symbol),
        printed,
        symbol,
        reading=reading,
    )


claims = [
    about.quantity(
        "eq5.1",
        "loglik",
        {
            "with a minus": leading - first - last,
            "as printed": leading - first * last,
        },
        reading=f"{SAMPLE_SUMS} The cross before the last sum may only mark a line break, so it is tried as a"
        " product and as a minus.",
        repair="The cross is changed to the minus sign that (5.3) differentiates.",
    ),
    score(
        "eq5.2",
        alpha,
        n / alpha - total(x**-rho) - lam * (1 + zeta) / zeta * total(x**-rho * e * y**lam / (y * bracket)),
        SAMPLE_SUMS,
    ),
    score(
        "eq5.3",
        lam,
        -n / lam**2 * log(zeta)
        + total(log(bracket)) / lam**2
        - (1 + 1 / lam) * total(y * log(y) / log(bracket)),
    ),
    score(
        "eq5.4",
        rho,
        n / rho
        - total(log(x))
        + alpha * total(x**-rho * log(x))
        - alpha * (1 + lam) * total((1 - zeta) * x**-rho * log(x) * e * y / log(bracket)),
        SAMPLE_SUMS,
    ),
    score("eq5.5", zeta, n / (lam * zeta) - (1 + 1 / lam) * total(y**lam / log(bracket))),
    about.formula(
        "eq5.6",
        "hessian",
        "Minus the Hessian is the covariance matrix of the estimates",
        1,
        sum(HEF.hessian(alpha, other) ** 2 for other in HEF.params),
        reading="The covariance matrix times the observed information is the identity; the first entry of"
        " that product is checked.",
    ),
]
