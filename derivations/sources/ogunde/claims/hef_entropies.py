"""Section 4.0: entropies. The paper writes zeta for the order too; here the order is q."""

from collections.abc import Callable

from sympy import Ne, Sum, binomial, gamma, log, oo

from lawsmith.derivations.claims import AnyReading, Claim
from lawsmith.derivations.laws.symbols import Expr, param
from lawsmith.derivations.sources.ogunde.models import HEF, alpha, lam, rho, zeta
from lawsmith.derivations.sources.ogunde.notation import about, i, j, zeta_bar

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


def claim(label: str, title: str, entropy: Callable[[Expr], Expr], *uses: str) -> AnyReading:
    """A function of the true integral of f^q, against the same function of (4.4)."""
    true = entropy(HEF.power_integral(q))
    parts = [
        Claim(name, HEF, true, entropy(power_integral(top)), where=Ne(q, 1)) for name, top in TOPS.items()
    ]
    return about.claim(AnyReading, label, "entropy", title, parts, reading=READING, uses=uses)


claims = [
    claim("eq4.4", "Integral of a power of the density", lambda integral: integral),
    claim("eq4.5", "Rényi entropy", renyi, "eq4.4"),
    claim("eq4.6", "Beta entropy, by the paper's own definition", beta_entropy, "eq4.5"),
]
