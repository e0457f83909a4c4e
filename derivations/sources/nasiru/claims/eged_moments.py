"""Chapter 4: the series for the EGED density, and what is derived from it."""

import sympy as sp
from sympy import log

from lawsmith.derivations.laws.symbols import Expr, Value, x
from lawsmith.derivations.sources.nasiru.models import EGED as M
from lawsmith.derivations.sources.nasiru.models import alpha, beta, c, d, lam, theta
from lawsmith.derivations.sources.nasiru.notation import PLAIN_INTEGRAL, Nasiru, delta, p, r, r_, size, z
from lawsmith.derivations.sources.writing import factorials, gammas, indices, series

i, j, k, l, m = indices("ijklm")
about = Nasiru(M)
mu = M.mean

beta_k = beta * (k + 1)
dagum = alpha * theta * beta_k * x ** (-theta - 1) * (1 + alpha * x**-theta) ** (-beta_k - 1)
# Every weight but Renyi's ends in this ratio.
ratio = gammas(c * (i + 1), d * (j + 1)) / gammas(c * (i + 1) - j, d * (j + 1) - k)

omega = (-1) ** (i + j + k) * gammas(lam) / (factorials(i, j, k + 1) * gammas(lam - i)) * ratio
nu = (-1) ** (i + j + k) * gammas(2 * lam) / (factorials(i, j, k) * gammas(2 * lam - i)) * ratio
omega_star = (
    (-1) ** (i + j + k + l + m)
    * gammas(size + 1, p + l, lam * (m + 1))
    / (factorials(i, j, k, l, m, p - 1, size - p - l) * gammas(lam * (m + 1) - i))
    * ratio
)
varpi = (
    (-1) ** (i + j + k)
    * gammas(delta * (lam - 1) + 1, c * (delta + i) - delta + 1, d * (delta + j) - delta + 1)
    / factorials(i, j, k)
    / gammas(delta * (lam - 1) - i + 1, c * (delta + i) - delta - j + 1, d * (delta + j) - delta - k + 1)
)
renyi_sum = series(
    varpi * sp.beta(beta * (delta + k) + (1 - delta) / theta, delta + (delta - 1) / theta), i, j, k
)


def B(order: Expr) -> Expr:
    return sp.beta(beta_k + order / theta, 1 - order / theta)


def incomplete(order: Value, upto: Expr) -> Expr:
    """The right side of (4.13), which (4.14) to (4.17) print again with r = 1."""
    partial = sp.betainc(beta_k + order / theta, 1 - order / theta, 0, 1 / (1 + alpha * upto**-theta))
    return lam * c * d * alpha ** (order / theta) * series(omega * beta_k * partial, i, j, k)


claims = [
    about.formula(
        "eq4.4",
        "series",
        "Density as a mixture of Dagum densities",
        M.pdf,
        lam * c * d * series(omega * dagum, i, j, k),
    ),
    about.quantity(
        "eq4.11",
        "moment",
        lam * c * d * alpha ** (r / theta) * series(omega * beta_k * B(r), i, j, k),
        where=r < theta,
        uses=["eq4.4"],
    ),
    about.moment_table("table4.2"),
    about.quantity(
        "eq4.12",
        "mgf",
        lam
        * c
        * d
        * series(omega * beta_k * alpha ** (r_ / theta) * z**r_ / factorials(r_) * B(r_), r_, i, j, k),
        uses=["eq4.11"],
        reading="The sum over $r$ runs to infinity, as printed; $r < theta$ cannot bind its index.",
    ),
    about.quantity(
        "eq4.13",
        "incomplete_moment",
        incomplete(r, x),
        where=r < theta,
        uses=["eq4.4"],
        reading=PLAIN_INTEGRAL,
    ),
    about.quantity(
        "eq4.14",
        "mean_deviation",
        2 * mu * M.cdf.xreplace({x: mu}) - 2 * incomplete(1, mu),
        where=theta > 1,
        uses=["eq4.13"],
    ),
    about.quantity(
        "eq4.15", "median_deviation", mu - 2 * incomplete(1, M.median), where=theta > 1, uses=["eq4.13"]
    ),
    about.quantity("eq4.16", "lorenz", incomplete(1, x) / mu, where=theta > 1, uses=["eq4.13"]),
    about.quantity("eq4.17", "bonferroni", incomplete(1, x) / (mu * M.cdf), where=theta > 1, uses=["eq4.13"]),
    about.quantity(
        "eq4.18",
        "renyi",
        log((lam * beta * c * d) ** delta * alpha ** ((1 - delta) / theta) * theta ** (delta - 1) * renyi_sum)
        / (1 - delta),
        where=sp.Ne(delta, 1) & (beta * delta + (1 - delta) / theta > 0) & (delta + (delta - 1) / theta > 0),
        reading="The condition that holds the index $k$ is required for every $k$, so for $k = 0$.",
    ),
    about.renyi_limit("L1326"),
    about.quantity("eq4.19", "reliability", 1 - lam * c * d * series(nu / (k + 1), i, j, k)),
    about.order_density("eq4.20"),
    about.order_mixture("eq4.21", "eq4.20"),
    about.quantity(
        "eq4.22",
        "order_moment",
        {
            name: lam
            * beta
            * c
            * d
            * alpha ** (r / theta)
            * series(omega_star / divisor * B(r), i, j, k, (l, 0, size - p), (m, 0, p + l - 1))
            for name, divisor in (("with the gamma sign", gammas(p + l - m)), ("as printed", p + l - m))
        },
        where=(r < theta) & (p <= size),
        uses=["eq4.21", "eq4.11"],
        reading="The factor $(p + l - m)$ lacks the gamma sign that it has in (5.23), which the scan may have"
        " lost; it is tried with and without it.",
        repair="The gamma sign is restored.",
    ),
]
