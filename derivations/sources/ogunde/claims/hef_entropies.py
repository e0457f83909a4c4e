"""Section 4.0: entropies. The paper writes zeta for the order too; here the order is q."""

from collections.abc import Callable

from sympy import Ne, Sum, binomial, gamma, log, oo

from lawsmith.derivations.claims import AnyReading, Claim
from lawsmith.derivations.laws.symbols import Expr, param
from lawsmith.derivations.sources.ogunde.models import HEF
from lawsmith.derivations.sources.ogunde.notation import about, alpha, i, j, lam, rho, zeta, zeta_bar

q, beta = param("q"), param("beta")

#: The upper entry of the first binomial coefficient in n_ij.
TOPS = {"$q(1/lam + 1)$": q * (1 / lam + 1) + i - 1, "$q/lam + 1$": q / lam + 1 + i - 1}
READING = (
    "The order is written $q$, and the sums start at 0. A bracket in $n_ij$ is damaged"
    " and is read in two ways."
)


def power_integral(top: Expr) -> Expr:
    """The right side of (4.4)."""
    term = binomial(top, i) * binomial(i * lam, j) * (-1) ** i * zeta_bar**i / (alpha * (i + 1))
    n_ij = zeta ** (q / lam) * alpha**q * rho ** (q - 1) * Sum(term, (j, 0, oo), (i, 0, oo))
    return n_ij * gamma((q * (rho + 1) - 1) / rho)


def renyi(integral: Expr) -> Expr:
    """(4.1)."""
    return log(integral) / (1 - q)


def beta_entropy(integral: Expr) -> Expr:
    """The paper's own definition, in terms of the Rényi entropy."""
    return log(1 - (1 - beta) * renyi(integral)) / (beta - 1)


def readings(entropy: Callable[[Expr], Expr]) -> list[Claim]:
    """A function of the true integral of f^q, against the same function of (4.4)."""
    true = entropy(HEF.power_integral(q))
    return [
        Claim(label, HEF, true, entropy(power_integral(top)), where=Ne(q, 1)) for label, top in TOPS.items()
    ]


claims = [
    about.claim(
        AnyReading,
        "eq4.4",
        "entropy",
        "Integral of a power of the density",
        readings(lambda integral: integral),
        reading=READING,
    ),
    about.claim(
        AnyReading, "eq4.5", "entropy", "Rényi entropy", readings(renyi), reading=READING, uses=["eq4.4"]
    ),
    about.claim(
        AnyReading,
        "eq4.6",
        "entropy",
        "Beta entropy, by the paper's own definition",
        readings(beta_entropy),
        reading=READING,
        uses=["eq4.5"],
    ),
]
