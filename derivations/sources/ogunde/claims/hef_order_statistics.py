"""Sections 4.2 and 4.3: stress-strength reliability and order statistics."""

from sympy import Rational, Sum, binomial, exp, factorial, oo

from lawsmith.derivations.claims import AnyReading, Claim
from lawsmith.derivations.laws.symbols import Value, param, x
from lawsmith.derivations.sources.ogunde.models import HEF, alpha, lam, rho, zeta
from lawsmith.derivations.sources.ogunde.notation import F, about, f, i, j, r, zeta_bar
from lawsmith.derivations.sources.writing import indices

#: The index h is the paper's n.
h, k, l, m, p, q = indices("hklmpq")
# The strength has the parameters lam and zeta, and the stress lam_2 and zeta_2.
lam_2, zeta_2 = param("lam_2"), param("zeta_2")
stress = HEF.fix(lam=lam_2, zeta=zeta_2, name="stress")

C_1 = Sum(
    binomial(1 / lam + i, j)
    * binomial(i * lam, j)
    * binomial(1 / lam_2 + k - 1, k)
    * binomial(k * lam_2, l)
    * zeta_bar**i
    * (1 - zeta_2) ** k
    * (-1) ** (j + l)
    / (alpha * (1 + j + l)),
    (l, 0, oo),
    (k, 0, oo),
    (j, 0, oo),
    (i, 0, oo),
)
C_2 = Sum(
    binomial(1 / lam_2 + m, m)
    * binomial(m * lam_2, h)
    * binomial(1 / lam_2 + p - 1, p)
    * binomial(p * lam_2, q)
    * zeta_bar**m
    * (1 - zeta_2) ** p
    * (-1) ** (h + p)
    / (alpha * (1 + j + l)),
    (q, 0, oo),
    (p, 0, oo),
    (h, 0, oo),
    (m, 0, oo),
)

size = param("size", integer=True, typical=(2, 6), latex="n")
W = factorial(size) / (factorial(size - r) * factorial(r))
ONE_RANK = "The rank is printed both as $j$ and as $r$."


def order_series(label: str, first_m: int, last: Value) -> Claim:
    """The fourfold sum after (4.11), with k, l and m running up to `last`."""
    term = (
        (-1) ** (i + k + m)
        * binomial(size - r, i)
        * binomial(i + r - 1, k)
        * binomial(k / lam + 1 / lam + l, l)
        * binomial(lam * l + k, m)
        * zeta ** (k / lam)
        * zeta_bar**l
        * x ** -(rho + 1)
        * exp(-(m + 1) * alpha * x**-rho)
    )
    series = Sum(term, (m, first_m, last), (l, 0, last), (k, 0, last), (i, 0, size - r))
    return Claim(
        label, HEF, HEF.order_pdf(r, size), 2 * alpha * rho * zeta ** (1 / lam) * W * series, where=r <= size
    )


claims = [
    about.formula(
        "eq4.10",
        "reliability",
        "Stress-strength reliability",
        HEF.reliability(stress),
        stress.cdf - alpha * zeta ** (1 / lam) * zeta_2 ** Rational(1, 2) * (C_1 - C_2),
        reading="The sums start at 0, and the last binomial coefficient of each is a fraction; $x$, and $j$"
        " and $l$ in $C_2$, are left free, as printed.",
    ),
    about.formula(
        "eq4.11",
        "order_statistic",
        "Density of an order statistic",
        HEF.order_pdf(r, size),
        W * Sum((-1) ** i * binomial(size - r, i) * f * F ** (i + r - 1), (i, 0, size - r)),
        where=r <= size,
        reading=ONE_RANK,
    ),
    about.claim(
        AnyReading,
        "L447",
        "order_statistic",
        "Density of an order statistic as a series",
        [
            order_series("as printed", first_m=1, last=size - r),
            order_series("$m$ from 0", first_m=0, last=size - r),
            order_series("$k$, $l$ and $m$ from 0 to infinity", first_m=0, last=oo),
        ],
        uses=["eq4.11"],
        reading=f"{ONE_RANK} Four indices share one sum sign, whose limits are read in three ways.",
    ),
]
