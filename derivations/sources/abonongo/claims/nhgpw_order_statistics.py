"""NHGPW: its order statistics, (4.39) to (4.41)."""

from sympy import binomial, exp, factorial

from lawsmith.derivations.sources.abonongo.claims.notation import Abonongo, H, h_GPW, h_NH, p, size
from lawsmith.derivations.sources.abonongo.models import NHGPW as M
from lawsmith.derivations.sources.writing import indices, series

i, j = indices("ij")
about = Abonongo(M)
h = h_NH + h_GPW

#: The parts of (4.39).
front = factorial(size) * h / (factorial(p - 1) * factorial(size - p))
coefficients = binomial(size - p, i) * binomial(p + i - 1, j)
term = (-1) ** (i + j) * exp(-(j + 1) * H)
limits = (i, 1, size - p), (j, 1, p + i - 1)

claims = [
    about.quantity(
        "eq4.39",
        "order_pdf",
        {
            "coefficients before the sums": front * coefficients * series(term, *limits),
            "coefficients inside the sums": front * series(coefficients * term, *limits),
        },
        where=p <= size,
        reading="The sign's exponent $1 + j$ is read as the $i + j$ of the proof. The binomial coefficients"
        " stand before the sums over their indices, and are tried inside them too.",
    ),
    about.formula(
        "eq4.40",
        "order_statistic",
        "Density of the smallest observation",
        M.order_pdf(1, size),
        size * h * exp(-size * H),
    ),
    about.formula(
        "eq4.41",
        "order_statistic",
        "Density of the largest observation",
        M.order_pdf(size, size),
        size * h * series((-1) ** i * binomial(size - 1, i) * exp(-(i + 1) * H), (i, 1, size - 1)),
    ),
]
