"""Chapter 6: the series for the EGHLBX density, and what is derived from it."""

import sympy as sp
from sympy import exp, gamma, log

from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.sources.nasiru.models import EGHLBX as M
from lawsmith.derivations.sources.nasiru.models import alpha, beta, c, d, lam
from lawsmith.derivations.sources.nasiru.notation import PLAIN_INTEGRAL, Nasiru, delta, n_, p, r, r_, size, z
from lawsmith.derivations.sources.writing import factorials, gammas, indices, series

i, j, k, l, m, q, s, t, u_, v, w, z_ = indices("ijklmqstuvwz")
about = Nasiru(M)
mu, one = M.mean, sp.S.One

ratio = gammas(i + 2, lam * (i + 1), c * (j + 1), d * (k + 1)) / gammas(
    lam * (i + 1) - j, c * (j + 1) - k, d * (k + 1) - m
)
omega = (-1) ** (i + j + k + m) / factorials(i, j, k, m + 1) * ratio
omega_star = (
    (-1) ** (i + j + k + m + l)
    / factorials(i, j, k, m, l)
    * ratio
    * gamma(beta * (m + 1))
    / gamma(beta * (m + 1) - l)
)

varphi = (
    (-1) ** (i + j + k + l + m)
    * gammas(delta * (c - 1) + c * j + 1, delta * (d - 1) + d * k + 1, delta * (beta - 1) + beta * l + 1)
    / factorials(i, j, k, l, m)
    / gammas(
        delta * (c - 1) + c * j - k + 1,
        delta * (d - 1) + d * k - l + 1,
        delta * (beta - 1) + beta * l - m + 1,
    )
)
renyi_term = (
    varphi
    * gammas(2 * delta + i, delta * (lam - 1) + lam * i + 1, (delta + 1) / 2)
    / ((delta + m) ** ((delta + 1) / 2) * gammas(2 * delta, delta * (lam - 1) + lam * i - j + 1))
)
zeta = (
    (-1) ** (i + j + k + l + m + n_)
    * gammas(i + 3, lam * (i + 2), c * (j + 1), d * (k + 1), beta * (l + 1))
    / factorials(i, j, k, l, m, n_)
    / gammas(lam * (i + 2) - j, c * (j + 1) - k, d * (k + 1) - l, beta * (l + 1) - m)
)

order_ratio = gammas(p + s, lam * (q + u_ + 1), c * (v + 1), d * (w + 1)) / gammas(
    p + s - u_, lam * (q + u_ + 1) - v, c * (v + 1) - w, d * (w + 1) - t
)
varpi = gamma(p + s + q + 1) / gamma(p + s + 1) * order_ratio
varpi_star = order_ratio * gamma(beta * (t + 1)) / gamma(beta * (t + 1) - z_)
order_weight = (
    (-1) ** (q + v + w + t + s + u_)
    * factorials(size)
    * varpi
    / factorials(s, q, u_, v, w, t + 1, p - 1, size - p - s)
)
order_moment_term = (
    (-1) ** (s + q + v + w + t + u_ + z_)
    * factorials(size, p + s + q)
    * varpi_star
    * gamma(r / 2 + 1)
    / factorials(s, q, u_, v, w, t, z_ + 1, p - 1, size - p - s, p + s)
)
order_indices = (q, v, w, t, (s, 0, size - p), (u_, 0, p + s - 1))


def burr_x(shape: Expr) -> Expr:
    return 2 * alpha**2 * shape * x * exp(-((alpha * x) ** 2)) * (1 - exp(-((alpha * x) ** 2))) ** (shape - 1)


def moment_term(order: Expr) -> Expr:
    return omega_star * gamma(order / 2 + 1) / (l + 1) ** (order / 2 + 1)


def incomplete(order: Expr, upto: Expr) -> Expr:
    """The right side of (6.13), which (6.14) to (6.17) print again with r = 1."""
    partial = sp.lowergamma(order / 2 + 1, (l + 1) * (alpha * upto) ** 2, evaluate=False)
    return (
        2
        * lam
        * beta
        * c
        * d
        * alpha**-order
        * series(omega_star * partial / (l + 1) ** (order / 2 + 1), i, j, k, m, l)
    )


claims = [
    about.formula(
        "eq6.4",
        "series",
        "Density as a mixture of Burr X densities",
        M.pdf,
        2 * lam * c * d * series(omega * burr_x(beta * (m + 1)), i, j, k, m),
    ),
    about.quantity(
        "eq6.11",
        "moment",
        2 * lam * beta * c * d * alpha**-r * series(moment_term(r), i, j, k, m, l),
        uses=["eq6.4"],
    ),
    about.moment_table("table6.2"),
    about.quantity(
        "eq6.12",
        "mgf",
        2
        * lam
        * beta
        * c
        * d
        * series(alpha**-r_ * z**r_ / factorials(r_) * moment_term(r_), r_, i, j, k, m, l),
        uses=["eq6.11"],
    ),
    about.quantity("eq6.13", "incomplete_moment", incomplete(r, x), uses=["eq6.4"], reading=PLAIN_INTEGRAL),
    about.quantity(
        "eq6.14",
        "mean_deviation",
        2 * mu * M.cdf.xreplace({x: mu}) - 2 * incomplete(one, mu),
        uses=["eq6.13"],
    ),
    about.quantity("eq6.15", "median_deviation", mu - 2 * incomplete(one, M.median), uses=["eq6.13"]),
    about.quantity("eq6.16", "lorenz", incomplete(one, x) / mu, uses=["eq6.13"]),
    about.quantity("eq6.17", "bonferroni", incomplete(one, x) / (mu * M.cdf), uses=["eq6.13"]),
    about.quantity(
        "eq6.18",
        "renyi",
        log((4 * lam * beta * c * d) ** delta * alpha ** (delta - 1) / 2 * series(renyi_term, i, j, k, l, m))
        / (1 - delta),
        where=sp.Ne(delta, 1),
    ),
    about.renyi_limit("L2463"),
    about.quantity(
        "eq6.19",
        "reliability",
        1 - 2 * lam * beta * c * d * series(zeta * gamma(n_ + 1) / m ** (n_ + 1), i, j, k, l, m, n_),
    ),
    about.order_density("eq6.20"),
    about.formula(
        "eq6.21",
        "order_statistic",
        "Density of an order statistic as a mixture of Burr X densities",
        M.order_pdf(p, size),
        2 * lam * c * d * series(order_weight * burr_x(beta * (t + 1)), *order_indices),
        where=p <= size,
        uses=["eq6.20"],
    ),
    about.quantity(
        "eq6.22",
        "order_moment",
        {
            name: 2
            * lam
            * beta
            * c
            * d
            * alpha**-r
            * series(order_moment_term / (z_ + 1) ** power, z_, *order_indices)
            for name, power in (("power $r/2$", r / 2), ("as printed", one / 2))
        },
        where=p <= size,
        uses=["eq6.21"],
        reading="The power $1/2$ of $z + 1$ may be the scan's misreading of $r/2$; both are tried.",
        repair="The power $1/2$ is changed to $r/2$.",
    ),
]
