"""HMFR: the expansion of the density and what follows from it, (4.70) to (4.104)."""

from sympy import I, Ne, beta, binomial, exp, factorial, gamma, log, oo, uppergamma

from lawsmith.derivations.laws.symbols import Expr, param, x
from lawsmith.derivations.sources.ocloo.claims.notation import AB, Ocloo, a, b, n, p, r, t
from lawsmith.derivations.sources.ocloo.models import HMFR as M
from lawsmith.derivations.sources.ocloo.models import alpha, d, g, rho
from lawsmith.derivations.sources.writing import indices, series

j, k, l, m, q, r_index = indices("jklmqr")
about = Ocloo(M)
lam = param("lam")
mean = M.mean

ABK = (*AB, (k, 0, oo))
BOUND_INDEX = (
    "The side condition $r < d$ is on the summation index; the sum is taken to infinity, as printed."
)


def tau(count: Expr, top: Expr) -> Expr:
    """The form that tau and tau* of (4.70) share with eta and eta* of (4.97)."""
    return (-1) ** (b + k) * count * binomial(a, b) * binomial(top, k) * rho**a


def mixed(first: Expr, second: Expr) -> Expr:
    return alpha * (1 - rho) * first + rho * second


Omega = mixed(tau(a + 1, (alpha - 1) * (b + 1)), tau(a + 1, (alpha - 1) * (b + 2)))
delta = mixed(
    tau(binomial(a + 2, 2), b * (alpha - 1) + (2 * alpha - 1)),
    tau(binomial(a + 2, 2), b * (alpha - 1) + (3 * alpha - 2)),
)
decay = exp(-((g / x) ** d) * (k + 1))


def incomplete(order: Expr, end: Expr) -> Expr:
    term = Omega * (k + 1) ** (order / d) * uppergamma(1 - order / d, (g / end) ** d * (k + 1))
    return g**order * series(term, *ABK)


def generating(argument: Expr) -> Expr:
    term = (k + 1) ** (r_index / d) * (g * argument) ** r_index / factorial(r_index) * gamma(1 - r_index / d)
    return series(Omega * term, *ABK, (r_index, 0, oo))


below_x = incomplete(1, x)

K = (d * g**d) ** (lam - 1) * g ** ((d + 1) * (1 - lam)) * (alpha * (1 - rho)) ** lam
renyi_weight = (
    (-1) ** (b + k)
    * binomial(2 * lam + a - 1, a)
    * binomial(a, b)
    * binomial((alpha - 1) * (lam + m + b), k)
    * binomial(lam, m)
    * (lam + k) ** ((1 - lam) * (1 + 1 / d))
    * rho ** (a + m)
    * (alpha * (1 - rho)) ** -m
)


def omega(count: Expr, shift: Expr) -> Expr:
    """omega and omega* of (4.100). The rank, which is r there, is p."""
    counts = binomial(n - p, l) * binomial(p + l - 1, m) * binomial(m + j - 1, j) * binomial(j, q)
    signed = (-1) ** (b + k + l + m + q) * count
    return signed * binomial(m * alpha + q + (alpha - 1) * shift, k) * counts * rho ** (a + j)


#: The first factor of omega*, in the statement of (4.100) and in its proof.
COUNTS = {"as in the statement": binomial(a + 1, b), "as in the proof": (a + 1) * binomial(a, b)}
TWO_COUNTS = (
    "The weight omega* has $C(a+1, b)$ in the statement and $(a+1) C(a, b)$ in the proof; both are tried."
)


def order_series(term: Expr) -> dict[str, Expr]:
    limits = (*ABK, (l, 0, n - p), (m, 0, p + l - 1), (j, 0, oo), (q, 0, j))
    first = omega((a + 1) * binomial(a, b), b + 1)
    return {
        name: series(mixed(first, omega(count, b + 2)) * term, *limits) / beta(p, n - p + 1)
        for name, count in COUNTS.items()
    }


claims = [
    about.formula(
        "eq4.70",
        "series",
        "Density as a series of Fréchet kernels",
        M.pdf,
        series(Omega * d * g**d * x ** (-g - 1) * decay, *ABK),
        reading="The power of $x$ is kept as $-g-1$; the proof has $-d-1$.",
    ),
    about.quantity(
        "eq4.77",
        "moment",
        g**r * series(Omega * (k + 1) ** (r / d) * gamma(1 - r / d), *ABK),
        r < d,
        uses=["eq4.70"],
    ),
    about.quantity("eq4.79", "incomplete_moment", incomplete(r, x), r < d, uses=["eq4.70"]),
    about.quantity("eq4.81", "lorenz", below_x / mean, d > 1, uses=["eq4.70", "eq4.79"]),
    about.quantity("eq4.82", "bonferroni", below_x / (mean * M.cdf), d > 1, uses=["eq4.70", "eq4.81"]),
    about.quantity(
        "eq4.84",
        "mean_deviation",
        2 * mean * M.cdf.xreplace({x: mean}) - 2 * incomplete(1, mean),
        d > 1,
        uses=["eq4.70", "eq4.79"],
    ),
    about.quantity(
        "eq4.85", "median_deviation", mean - 2 * incomplete(1, M.median), uses=["eq4.70", "eq4.79"]
    ),
    about.quantity(
        "eq4.86",
        "mean_residual_life",
        (mean - below_x) / M.sf - x,
        d > 1,
        "The survival function, printed without an argument, is taken at the age $t$.",
        ["eq4.70", "eq4.79"],
    ),
    about.quantity("eq4.88", "mgf", generating(t), reading=BOUND_INDEX, uses=["eq4.70", "eq4.77"]),
    about.quantity(
        "eq4.90",
        "characteristic",
        generating(I * t),
        reading=f"The weight varpi is read as Omega of (4.70). {BOUND_INDEX}",
        uses=["eq4.70", "eq4.77"],
    ),
    about.formula(
        "eq4.92",
        "entropy",
        "Rényi entropy",
        M.renyi(lam),
        log(K * series(renyi_weight * gamma(lam + (lam - 1) / d), *ABK, (m, 0, oo))) / (1 - lam),
        Ne(lam, 1),
    ),
    about.quantity("eq4.97", "reliability", 1 - series(delta / (k + 1), *ABK)),
    about.quantity(
        "eq4.100",
        "order_pdf",
        order_series(d * g**d * x ** (-d - 1) * decay),
        p <= n,
        "The letter $n$ is both the sample size and an index ($j$ here); $r$ and $p$ are both read as the"
        f" rank. {TWO_COUNTS}",
    ),
    about.quantity(
        "eq4.104",
        "order_moment",
        {name: g**r * form for name, form in order_series((k + 1) ** (r / d) * gamma(1 - r / d)).items()},
        (p <= n) & (r < d),
        f"The index $n$ is $j$ here, the rank is $p$ and the order is $r$. {TWO_COUNTS}",
        ["eq4.100"],
    ),
]
