"""HMBRXII: the expansion of the density and what follows from it, (4.136) to (4.166)."""

from collections.abc import Callable, Sequence

from sympy import I, Ne, beta, betainc, binomial, factorial, log, oo

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.laws.symbols import Expr, param, x
from lawsmith.derivations.sources.ocloo.claims.notation import AB, Ocloo, a, b, n, p, r, t
from lawsmith.derivations.sources.ocloo.models import HMBRXII as M
from lawsmith.derivations.sources.ocloo.models import alpha, d, rho, w
from lawsmith.derivations.sources.writing import indices, series

l, m, r_index = indices("lmr")
about = Ocloo(M)
delta = param("delta")
mean = M.mean

#: The weight varpi as the scan defines it under (4.136), and as (4.137) writes it out.
scanned = (-1) ** b * (a + 1) * binomial(a, b) * rho
varpi = (-1) ** b * (a + 1) * binomial(a, b) * rho**a
WEIGHT = "The weight is read with $rho^a$, as in (4.137); under (4.136) the scan has no exponent."
K_FOR_W = "The letter $k$ is read as $w$."

#: The two exponents of the expansion, without their factor w.
first, second = alpha * (b + 1) - b, alpha * (b + 2) - (b + 1)


def mixed(of: Callable[[Expr], Expr], one: Expr = first, other: Expr = second) -> Expr:
    return alpha * (1 - rho) * of(one) + rho * of(other)


def kernel(power: Expr) -> Expr:
    return d * w * x ** (d - 1) * (1 + x**d) ** (-w * power - 1)


def B(end: Expr, left: Expr, right: Expr) -> Expr:
    """The thesis's incomplete beta function: the integral of v^(left-1) (1+v)^(-left-right) up to `end`."""
    return betainc(left, right, 0, end / (1 + end))


def moment_term(order: Expr) -> Expr:
    return mixed(lambda power: w * beta(order / d + 1, w * power - order / d))


def first_moment_to(end: Expr) -> Expr:
    return series(varpi * mixed(lambda power: w * B(end**d, 1 / d + 1, w * power - 1 / d)), *AB)


def generating(argument: Expr) -> Expr:
    return series(
        varpi * argument**r_index / factorial(r_index) * moment_term(r_index), *AB, (r_index, 0, oo)
    )


def weighted(
    label: str, name: str, printed: Expr, reading: str = "", uses: Sequence[str] = (), repair: str = ""
) -> Statement:
    """A formula in the weight varpi, which is defined for alpha > 1."""
    repair = f"{WEIGHT} {repair}".strip()
    return about.quantity(label, name, printed, alpha > 1, reading, ["eq4.136", "eq4.137", *uses], repair)


renyi_weight = (
    (-1) ** b
    * binomial(2 * delta + a - 1, a)
    * binomial(a, b)
    * binomial(l, delta)
    * rho ** (a + l)
    * (alpha * (1 - rho)) ** (delta - l)
)
renyi_beta = beta(w * (alpha * delta + (alpha - 1) * (b - l)) - (delta - 1) / d, delta - (delta - 1) / d)

reliability_weight = (-1) ** b * binomial(a + 2, 2) * binomial(a, b) * rho**a
reliability_term = alpha * (1 - rho) / (alpha * (b + 2) - b) + rho / (alpha * (b + 3) - (b + 1))

order_weight = (
    (-1) ** (b + l + m)
    * binomial(m + a - 1, a)
    * binomial(a, b)
    * binomial(n - p, l)
    * binomial(p + l - 1, m)
    * rho**a
)


def order_series(of: Callable[[Expr], Expr]) -> Expr:
    term = order_weight * mixed(of, alpha * (b + 1) + m, alpha * (b + 2) + m - (b + 1))
    return series(term, *AB, (l, 0, n - p), (m, 0, p + l - 1)) / beta(p, n - p + 1)


claims = [
    about.formula(
        "eq4.136",
        "series",
        "Density as a series of Burr XII kernels",
        M.pdf,
        {
            "weight with $rho^a$": series(varpi * mixed(kernel), *AB),
            "weight with $rho$": series(scanned * mixed(kernel), *AB),
        },
        alpha > 1,
        "The weight's $rho$ lacks the exponent $a$ that it has in the proof, which the scan may have lost;"
        " it is tried with and without it.",
        repair="The letters $c$ and $k$ are read as $d$ and $w$, the fraction $a/b$ as a binomial"
        " coefficient, and $rho$ may get the exponent $a$.",
    ),
    about.formula(
        "eq4.137",
        "series",
        "The series for the density, written out",
        M.pdf,
        alpha * (1 - rho) * series(varpi * kernel(first), *AB) + rho * series(varpi * kernel(second), *AB),
        alpha > 1,
    ),
    weighted("eq4.139", "moment", series(varpi * moment_term(r), *AB)),
    weighted(
        "eq4.141",
        "incomplete_moment",
        series(varpi * mixed(lambda power: w * B(x**d, r / d + 1, power - r / d)), *AB),
        "Both incomplete beta functions are kept without the factor $w$ that they have in the proof.",
    ),
    weighted("eq4.143", "lorenz", first_moment_to(x) / mean),
    weighted("eq4.144", "bonferroni", first_moment_to(x) / (mean * M.cdf), uses=["eq4.143"]),
    weighted("eq4.146", "mean_deviation", 2 * mean * M.cdf.xreplace({x: mean}) - 2 * first_moment_to(mean)),
    weighted("eq4.147", "median_deviation", mean - 2 * first_moment_to(M.median), repair=K_FOR_W),
    weighted("eq4.148", "mean_residual_life", (mean - first_moment_to(x)) / M.sf - x, repair=K_FOR_W),
    weighted(
        "eq4.150", "mgf", generating(t), "The condition $alpha > 1$ is that of the weights.", uses=["eq4.139"]
    ),
    weighted("eq4.152", "characteristic", generating(I * t), uses=["eq4.139"]),
    about.formula(
        "eq4.154",
        "entropy",
        "Rényi entropy",
        M.renyi(delta),
        (d * w) ** delta / (d * (1 - delta)) * log(series(renyi_weight * renyi_beta, *AB, (l, 0, oo))),
        (alpha > 1) & Ne(delta, 1),
    ),
    about.quantity(
        "eq4.158", "reliability", 1 - series(reliability_weight * reliability_term, *AB), alpha > 1
    ),
    about.quantity("eq4.162", "order_pdf", order_series(kernel), (alpha > 1) & (p <= n)),
    about.quantity(
        "eq4.166",
        "order_moment",
        order_series(lambda power: w * beta(w * power - r / d, r / d + 1)),
        (alpha > 1) & (p <= n),
        uses=["eq4.162"],
    ),
]
