"""HMGOM: the expansion of the density and what follows from it, (4.5) to (4.36)."""

from sympy import I, Ne, beta, binomial, exp, factorial, gamma, log, lowergamma, oo

from lawsmith.derivations.laws.symbols import Expr, param, x
from lawsmith.derivations.sources.ocloo.claims.notation import AB, Ocloo, a, b, n, p, r, t
from lawsmith.derivations.sources.ocloo.models import GOM, alpha, f, g, rho
from lawsmith.derivations.sources.ocloo.models import HMGOM as M
from lawsmith.derivations.sources.writing import indices, series

j, k, l, m, q, r_index, s = indices("jklmqrs")
about = Ocloo(M)
lam = param("lam")
mean = M.mean

BRACKET = "An unclosed bracket in the weights is closed so that the power $k$ covers $g/f$, as in the proof."
SAME_POINT = "The arguments $y$ and $z$ are read as one point."
ABKLM = (*AB, (k, 0, oo), (l, 0, k), (m, 0, oo))


def kernel(rate: Expr) -> Expr:
    """A term of (4.6)."""
    return (-1) ** b * (a + 1) * binomial(a, b) * rho**a * exp(f * x) * exp(-g / f * rate * (exp(f * x) - 1))


def tau(count: Expr, rate: Expr) -> Expr:
    """The form that tau and tau* of (4.5) share with eta and eta* of (4.27)."""
    signed = (-1) ** (b + k + l) / (factorial(k) * factorial(m))
    return (
        signed * count * binomial(a, b) * binomial(l, k) * rho**a * (g / f * rate) ** k * (f * (k + 1)) ** m
    )


def mixed(first: Expr, second: Expr) -> Expr:
    return g * alpha * (1 - rho) * first + g * rho * second


varpi = mixed(tau(a + 1, alpha * (b + 1) - b), tau(a + 1, alpha * (b + 2) - (b + 1)))
delta = mixed(
    tau(binomial(a + 2, 2), alpha * (b + 2) - b), tau(binomial(a + 2, 2), alpha * (b + 3) - (b + 1))
)


def moment_term(order: Expr) -> Expr:
    return varpi * (1 / (f * l)) ** (order + m + 1) * gamma(order + m + 1)


def generating(argument: Expr) -> Expr:
    return series(argument**r_index / factorial(r_index) * moment_term(r_index), *ABKLM, (r_index, 0, oo))


def first_moment_to(end: Expr) -> Expr:
    return series(varpi * (1 / (f * l)) ** (m + 2) * lowergamma(m + 2, f * l * end), *ABKLM)


below_x = first_moment_to(x)

renyi_weight = (
    (-1) ** (b + l + m)
    / (factorial(l) * factorial(j))
    * binomial(2 * lam + a - 1, a)
    * binomial(a, b)
    * binomial(k, lam)
    * binomial(m, l)
    * rho ** (a + k)
    * g**lam
    * (alpha * (1 - rho)) ** (lam - k)
    * (g / f * (alpha * (lam + b + k) - (b + k))) ** l
    * (f * (l + 1)) ** j
)
renyi_series = series(
    renyi_weight * (1 / (f * m)) ** (j + 1) * gamma(j + 1), *AB, (k, 0, oo), (l, 0, oo), (m, 0, l), (j, 0, oo)
)


def psi(rate: Expr) -> Expr:
    """psi and psi* of (4.32)."""
    signed = (-1) ** (b + k + l + m + q) / (factorial(k) * factorial(s))
    counts = binomial(n - p, l) * binomial(p + l - 1, m) * binomial(m + a - 1, a) * binomial(a, b)
    return signed * counts * binomial(q, k) * rho**a * (g / f * rate) ** k * (f * (k + 1)) ** s


order_weight = mixed(psi(alpha * (m + b + 1) - b), psi(alpha * (m + b + 2) - (b + 1)))


def order_series(term: Expr) -> Expr:
    limits = (*AB, (k, 0, oo), (l, 0, n - p), (m, 0, p + l - 1), (q, 0, k), (s, 0, oo))
    return series(order_weight * term, *limits) / beta(p, n - p + 1)


claims = [
    about.formula(
        "eq4.5",
        "series",
        "Density as a five-fold series",
        M.pdf,
        series(varpi * x**m * exp(-f * l * x), *ABKLM),
        alpha > 1,
        BRACKET,
    ),
    about.formula(
        "eq4.6",
        "series",
        "Density as a series of Gompertz kernels",
        M.pdf,
        g * alpha * (1 - rho) * series(kernel(alpha * (b + 1) - b), *AB)
        + g * rho * series(kernel(alpha * (b + 2) - (b + 1)), *AB),
        alpha > 1,
    ),
    about.quantity("eq4.8", "moment", series(moment_term(r), *ABKLM), alpha > 1, uses=["eq4.5"]),
    about.quantity(
        "eq4.10",
        "incomplete_moment",
        series(varpi * (1 / (f * l)) ** (r + m + 1) * lowergamma(r + m + 1, f * l * x), *ABKLM),
        alpha > 1,
        uses=["eq4.5"],
    ),
    about.quantity("eq4.12", "lorenz", below_x / mean, alpha > 1, SAME_POINT, ["eq4.5", "eq4.10"]),
    about.quantity(
        "eq4.13", "bonferroni", below_x / (mean * M.cdf), alpha > 1, SAME_POINT, ["eq4.5", "eq4.12"]
    ),
    about.quantity(
        "eq4.15",
        "mean_deviation",
        2 * mean * M.cdf.xreplace({x: mean}) - 2 * first_moment_to(mean),
        alpha > 1,
        uses=["eq4.5", "eq4.10"],
    ),
    about.quantity(
        "eq4.16",
        "median_deviation",
        mean - 2 * first_moment_to(M.median),
        alpha > 1,
        uses=["eq4.5", "eq4.10"],
    ),
    about.quantity(
        "eq4.17",
        "mean_residual_life",
        {"the model's sf": (mean - below_x) / M.sf - x, "the baseline's sf": (mean - below_x) / GOM.sf - x},
        alpha > 1,
        "S_G is the baseline's symbol, while the definition has the model's sf; both are tried.",
        ["eq4.5", "eq4.10"],
    ),
    about.quantity("eq4.19", "mgf", generating(t), alpha > 1, uses=["eq4.5", "eq4.8"]),
    about.quantity("eq4.21", "characteristic", generating(I * t), alpha > 1, uses=["eq4.5", "eq4.8"]),
    about.formula(
        "eq4.23",
        "entropy",
        "Rényi entropy",
        M.renyi(lam),
        log(renyi_series) / (1 - lam),
        (alpha > 1) & Ne(lam, 1),
    ),
    about.quantity(
        "eq4.27",
        "reliability",
        1 - series(delta * (1 / (f * l)) ** (m + 1) * gamma(m + 1), *ABKLM),
        alpha > 1,
        BRACKET,
    ),
    about.quantity(
        "eq4.32",
        "order_pdf",
        order_series(x**s * exp(-f * q * x)),
        (alpha > 1) & (p <= n),
        "In the weights $j$ is read as $b$ and $beta/a$ as $g/f$, a doubled power $s$ is dropped,"
        " and the power $k$ covers $g/f$.",
    ),
    about.quantity(
        "eq4.36",
        "order_moment",
        order_series((1 / (f * q)) ** (r + s + 1) * gamma(r + s + 1)),
        (alpha > 1) & (p <= n),
        "The condition $alpha > 1$ is that of (4.32), whose weights these are.",
        uses=["eq4.32"],
    ),
]
