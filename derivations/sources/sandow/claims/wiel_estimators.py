"""Sections 4.7.1.3 to 4.7.1.5: least-squares, percentile and Cramér-von Mises estimators of WIEL."""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import Expr, Param, n, total, x
from lawsmith.derivations.sources.sandow.claims.notation import CVM, OLS, WLS, Sandow, u_i
from lawsmith.derivations.sources.sandow.models import WIEL, alpha, beta, gamma, lam

the = Sandow(WIEL)

z = 1 - exp(-lam / x)
S = exp(-alpha * (z ** (-1 / gamma) - 1) ** beta)


def psis(e: Expr) -> list[tuple[str, Param, Expr]]:
    """(4.115) to (4.117), where e stands for each exponential of lambda/x that has no minus sign."""
    w = (1 - e) ** (-1 / gamma)
    return [
        ("eq4.115", beta, alpha * (w - 1) ** beta * log(w - 1) * exp(-alpha * (w - 1) ** beta)),
        ("eq4.116", gamma, alpha * beta * w * (w - 1) ** (beta - 1) * log(z) * S),
        (
            "eq4.117",
            lam,
            beta
            * e
            * (1 - e) ** (-1 - 1 / gamma)
            * (w - 1) ** (beta - 1)
            / (x * gamma)
            * exp(-alpha * w**beta),
        ),
    ]


PSI_1 = ("eq4.114", alpha, 1 - S * (z ** (-1 / gamma) - 1) ** beta)
RESTORED, AS_SCANNED = psis(exp(-lam / x)), psis(exp(lam / x))
PSI = [PSI_1, *RESTORED]
ORDER = "$Psi_1$ to $Psi_4$ are (4.114) to (4.117) in turn."
SIGN = "$Psi$ is read with $exp(-lambda/x)$, whose minus sign the scan may have lost."
REPAIRS = ["", SIGN, SIGN, SIGN]

L = log(1 - u_i) ** (1 / beta)
A = (1 + L) / alpha
B = 1 + A**gamma
POWER = "The power $1/beta$ is of the logarithm, as (4.125) treats it."

claims = [
    the.objective("eq4.109", OLS, 1 - S),
    *the.equations(110, OLS, 1 - S, PSI, ORDER, REPAIRS),
    the.psi(*PSI_1),
    *(
        the.psi(
            id,
            symbol,
            {"$exp(-lambda/x)$": restored, "as printed": scanned},
            reading="The scan may have lost the minus sign of $exp(-lambda/x)$.",
            repair=SIGN,
        )
        for (id, symbol, restored), (_, _, scanned) in zip(RESTORED, AS_SCANNED, strict=True)
    ),
    the.objective("eq4.118", WLS, 1 - S),
    *the.equations(119, WLS, 1 - S, PSI, ORDER, REPAIRS),
    the.percentile_objective(
        "eq4.123", -lam / log(B), reading=f"{POWER} The $u$ is read as $u_i$.", uses="eq4.98"
    ),
    the.percentile_gradient(
        "eq4.124",
        alpha,
        2 * total(gamma * (1 + L) * A ** (gamma - 1) / (alpha**2 * log(B) * B)),
        reading=POWER,
        uses="eq4.123",
    ),
    the.percentile_gradient(
        "eq4.125",
        beta,
        2 * total(gamma * log(log(1 - u_i)) * L * A ** (gamma - 1) / (alpha * beta**2 * log(B) * B)),
        reading=POWER,
        uses="eq4.123",
    ),
    the.percentile_gradient(
        "eq4.126", gamma, -2 * total(log(A) * A**gamma / (log(B) * B)), reading=POWER, uses="eq4.123"
    ),
    the.percentile_gradient("eq4.127", lam, -2 * n / lam, uses="eq4.123"),
    the.objective("eq4.128", CVM, 1 - S),
    *the.equations(129, CVM, 1 - S, PSI, ORDER, REPAIRS),
]
