"""Sections 4.5.4 to 4.5.6: least-squares, percentile and Cramér-von Mises estimators of LLIEW."""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import Expr, Param, n, total, x
from lawsmith.derivations.sources.sandow.claims.notation import CVM, OLS, WLS, Sandow, u_i
from lawsmith.derivations.sources.sandow.models import LLIEW, alpha, gamma, lam, theta

the = Sandow(LLIEW)

# The cdf as (4.45) and (4.64) write it, and as (4.54) does.
F = (1 - ((-log(1 - exp(-lam / x))) ** (1 / gamma) / alpha) ** theta) ** -1
F_weighted = (1 - (-(log(1 - exp(-lam / x)) ** (1 / gamma)) / alpha) ** theta) ** -1


def psis(e: Expr) -> list[tuple[str, Param, Expr]]:
    """Psi_1 to Psi_4, where e is the exponential of lambda/x with one sign or the other."""
    L = log(1 - e)
    w = -(L ** (1 / gamma)) / alpha
    D = (1 + w**theta) ** 2
    return [
        ("eq4.50", alpha, theta * L ** (1 / gamma) * w ** (theta - 1) / (alpha**2 * D)),
        ("eq4.51", theta, w**theta * log(w) / D),
        (
            "eq4.52",
            lam,
            e * theta * L ** (1 / gamma - 1) * w ** (theta - 1) / (x * alpha * gamma * (1 - e) * D),
        ),
        ("eq4.53", gamma, theta * L ** (1 / gamma) * w ** (theta - 1) * log(L) / (alpha * gamma**2 * D)),
    ]


PSI, PSI_AS_SCANNED = psis(exp(-lam / x)), psis(exp(lam / x))

ROOT = (
    "The root is of the logarithm, with the minus sign outside it, as the braces of (4.29) and the log(log)"
    " of (4.53) show."
)
SIGN = "$Psi$ is read with $exp(-lambda/x)$, whose minus sign the scan may have lost."

odds = 1 / (1 - u_i) - 1
A = alpha * odds ** (1 / theta)
E = exp(A**gamma)
POWER = "The power $gamma$ is inside the exponential, as the derivatives treat it."

claims = [
    the.objective("eq4.45", OLS, F),
    *the.equations(46, OLS, F, PSI, ROOT, [SIGN] * 4),
    *(
        the.psi(
            id,
            symbol,
            {"$exp(-lambda/x)$": restored, "as printed": scanned},
            reading=f"The scan may have lost the minus sign of $exp(-lambda/x)$. {ROOT}",
            repair=SIGN,
            uses="eq4.29",
        )
        for (id, symbol, restored), (_, _, scanned) in zip(PSI, PSI_AS_SCANNED, strict=True)
    ),
    the.objective("eq4.54", WLS, F_weighted, reading=ROOT, uses="eq4.29"),
    *the.equations(55, WLS, F_weighted, PSI, ROOT, [SIGN] * 4),
    the.percentile_objective("eq4.59", -lam / log(1 + E), reading=POWER, uses="eq4.33"),
    the.percentile_gradient("eq4.60", lam, 2 * n / lam, uses="eq4.59"),
    the.percentile_gradient(
        "eq4.61",
        alpha,
        -2 * total(gamma * E * odds ** (1 / theta) * A ** (gamma - 1) / ((1 + E) * log(1 + E))),
        reading=POWER,
        uses="eq4.59",
    ),
    the.percentile_gradient(
        "eq4.62",
        theta,
        2
        * total(
            E
            * alpha
            * gamma
            * log(odds)
            * odds ** (1 / theta)
            * A ** (gamma - 1)
            / ((1 + E) * theta**2 * log(1 + E))
        ),
        reading=POWER,
        uses="eq4.59",
    ),
    the.percentile_gradient(
        "eq4.63",
        gamma,
        2 * total(-E * log(A) * A**gamma / ((1 + E) * log(1 + E))),
        reading=POWER,
        uses="eq4.59",
    ),
    the.objective("eq4.64", CVM, F),
    *the.equations(65, CVM, F, PSI, ROOT, [SIGN] * 4),
]
