"""Chapter 5: the series for the NEGMIR density, and what is derived from it."""

import sympy as sp
from sympy import exp, gamma, log, uppergamma

from lawsmith.derivations.laws.symbols import Expr, Value, x
from lawsmith.derivations.sources.nasiru.models import NEGMIR as M
from lawsmith.derivations.sources.nasiru.models import alpha, c, d, lam, theta
from lawsmith.derivations.sources.nasiru.notation import PLAIN_INTEGRAL, Nasiru, delta, n_, p, r, r_, size, z
from lawsmith.derivations.sources.writing import factorials, gammas, indices, series

i, j, k, l, m, q = indices("ijklmq")
about = Nasiru(M)
mu = M.mean

# Every weight but Renyi's ends in this ratio.
ratio = gammas(c * (i + 1), d * (j + 1)) / gammas(c * (i + 1) - j, d * (j + 1) - k)
signed = (-1) ** (i + j + k + m) / factorials(i, j, k, m)

xi = signed * (k + 1) ** m * theta**m * gamma(lam) / gamma(lam - i) * ratio
varsigma = signed * theta**m * (k + 1) ** m * gamma(lam + 1) / gamma(lam - i + 1) * ratio
zeta = (
    signed
    * theta**m
    * (delta + k) ** m
    * (2 * theta / alpha) ** m
    * gammas(delta + 1, delta * (lam - 1) + 1, c * (delta + i) - delta + 1, d * (delta + j) - delta + 1)
    / gammas(
        delta - n_ + 1,
        delta * (lam - 1) - i + 1,
        c * (delta + i) - delta - j + 1,
        d * (delta + j) - delta - k + 1,
    )
)
varphi = (
    (-1) ** (i + j + k + l + m + q)
    * (k + 1) ** (r - q - 1)
    * theta**q
    * alpha ** (r - 2 * q)
    * gammas(size + 1, p + l, lam * (m + 1))
    / (factorials(i, j, k, l, m, q, p - 1, size - p - l) * gammas(p + l - m, lam * (m + 1) - i))
    * ratio
)
renyi_power = 2 * (delta + m) + n_ - 1
renyi_sum = series(zeta * gamma(renyi_power) / (alpha * (delta + k)) ** renyi_power, i, j, k, m, n_)
reliability_term = gamma(2 * (m + 1) - 1) / (alpha * (k + 1)) ** (2 * (m + 1) - 1) + 2 * theta * gamma(
    2 * (m + 1)
) / (alpha * (alpha * (k + 1)) ** (2 * (m + 1)))
AT_ONE = "The weight of (5.12) is taken at $r = 1$."


def xi_star(order: Value) -> Expr:
    return (
        signed
        * (k + 1) ** (order - m - 1)
        * theta**m
        * alpha ** (order - 2 * m)
        * gamma(lam)
        / gamma(lam - i)
        * ratio
    )


def bracket(order: Expr, index: Expr) -> Expr:
    return gamma(2 * index - order + 1) + 2 * theta / (alpha**2 * (k + 1)) * gamma(2 * index - order + 2)


def incomplete(order: Value, upto: Expr) -> Expr:
    """The right side of (5.14), which (5.15) to (5.18) print again with r = 1."""
    first, second = (uppergamma(2 * m - order + shift, alpha * (k + 1) / upto) for shift in (1, 2))
    return (
        lam * c * d * series(xi_star(order) * (first + 2 * theta / (alpha**2 * (k + 1)) * second), i, j, k, m)
    )


claims = [
    about.formula(
        "eq5.4",
        "series",
        "Density as a series",
        M.pdf,
        lam
        * c
        * d
        * (alpha / x**2 + 2 * theta / x**3)
        * series(xi * x ** (-2 * m) * exp(-(k + 1) * alpha / x), i, j, k, m),
    ),
    about.quantity(
        "eq5.12", "moment", lam * c * d * series(xi_star(r) * bracket(r, m), i, j, k, m), uses=["eq5.4"]
    ),
    about.moment_table("table5.2"),
    about.quantity(
        "eq5.13",
        "mgf",
        lam * c * d * series(xi_star(r_) * z**r_ / factorials(r_) * bracket(r_, m), r_, i, j, k, m),
        uses=["eq5.12"],
    ),
    about.quantity(
        "eq5.14",
        "incomplete_moment",
        incomplete(r, x),
        uses=["eq5.4"],
        reading=f"{PLAIN_INTEGRAL} The gamma function is the upper one, as defined, though called lower.",
    ),
    about.quantity(
        "eq5.15", "mean_deviation", 2 * mu * M.cdf.xreplace({x: mu}) - 2 * incomplete(1, mu), uses=["eq5.14"]
    ),
    about.quantity("eq5.16", "median_deviation", mu - 2 * incomplete(1, M.median), uses=["eq5.14"]),
    about.quantity("eq5.17", "lorenz", incomplete(1, x) / mu, uses=["eq5.14"], reading=AT_ONE),
    about.quantity("eq5.18", "bonferroni", incomplete(1, x) / (mu * M.cdf), uses=["eq5.14"], reading=AT_ONE),
    about.quantity(
        "eq5.19",
        "renyi",
        log((alpha * lam * c * d) ** delta * renyi_sum) / (1 - delta),
        where=sp.Ne(delta, 1),
    ),
    about.renyi_limit("L1940"),
    about.quantity(
        "eq5.20", "reliability", 1 - alpha * lam * c * d * series(varsigma * reliability_term, i, j, k, m)
    ),
    about.order_density("eq5.21"),
    about.order_mixture("eq5.22", "eq5.21"),
    about.quantity(
        "eq5.23",
        "order_moment",
        lam * c * d * series(varphi * bracket(r, q), i, j, k, q, (l, 0, size - p), (m, 0, p + l - 1)),
        where=p <= size,
        uses=["eq5.22", "eq5.12"],
    ),
]
