"""Sections 3, 3.4, 3.8 and 4.1: the mixture series, the moments and their generating function."""

from sympy import I, Sum, binomial, exp, factorial, gamma, oo

from lawsmith.derivations.claims import AnyReading, Claim
from lawsmith.derivations.claims.printed import Table
from lawsmith.derivations.laws.symbols import Expr, param, x
from lawsmith.derivations.sources.ogunde.models import HEF, alpha, lam, rho, zeta
from lawsmith.derivations.sources.ogunde.notation import (
    DOUBLE_SUM,
    about,
    delta,
    incomplete_series,
    moment_series,
    moment_term,
    r,
    s,
    t,
    weighted,
    zeta_bar,
)
from lawsmith.derivations.sources.ogunde.printed_values import cells
from lawsmith.derivations.sources.writing import indices

i, j, k = indices("ijk")
v = param("v", integer=True)
real_t = param("t", lower=-oo)

frechet_kernel = x ** -(rho + 1) * exp(-alpha * (1 + j) * x**-rho)
mixture = rho * weighted(frechet_kernel)

#: The coefficient H* of (4.8).
H = (
    binomial(1 / lam + i / lam + j - 1, j)
    * binomial(v, i)
    * binomial(lam * j + i, k)
    * zeta ** ((i + 1) / lam)
    * zeta_bar**j
    * (1 / (alpha * (1 + k))) ** ((r + 1) / rho)
    * (-1) ** (k + i)
)


def mgf_series(argument: Expr) -> Expr:
    """The right side of (3.25), with k for its summation index r."""
    return Sum(argument**k / factorial(k) * delta * moment_term(k), (j, 0, lam * i), (k, 0, oo), (i, 0, oo))


MGF_READING = f"{DOUBLE_SUM} The condition $rho > r$ is left out, since $r$ is summed to infinity."
MOMENTS = {**{f"moment {order}": HEF.moment(order) for order in range(1, 7)}, "variance": HEF.variance}
SKEWNESS = {"usual skewness": HEF.skewness, "skewness as defined": HEF.central_moment(3) * HEF.skewness}


def shape_table(label: str, table: str, title: str) -> AnyReading:
    readings = [
        Table(name, HEF, cells(table, {"skewness": skewness, "kurtosis": HEF.kurtosis}))
        for name, skewness in SKEWNESS.items()
    ]
    return about.claim(
        AnyReading,
        label,
        "table",
        title,
        readings,
        reading="The text squares the third central moment in the skewness; the usual form is tried as well.",
    )


claims = [
    about.claim(
        AnyReading,
        "L37.b",
        "series",
        "The density is a linear combination of Fréchet densities",
        [
            Claim("$j$ up to $lam*i$", HEF, HEF.pdf, mixture),
            Claim(
                "$j$ up to infinity", HEF, HEF.pdf, rho * Sum(delta * frechet_kernel, (j, 0, oo), (i, 0, oo))
            ),
        ],
        uses=["eq3.2"],
        reading="Read as the expansion (3.2), with its printed limit for $j$ or with the infinite one of"
        " (3.1).",
    ),
    about.formula("eq3.2", "series", "Density as a series", HEF.pdf, mixture, reading=DOUBLE_SUM),
    about.formula(
        "eq3.11",
        "moment",
        "Raw moments",
        HEF.moment(r),
        moment_series(r),
        where=rho > r,
        reading=DOUBLE_SUM,
        uses=["eq3.2"],
    ),
    about.formula(
        "eq3.14",
        "incomplete_moment",
        "Incomplete moments",
        HEF.incomplete_moment(s, t),
        incomplete_series(s, t),
        where=rho > s,
        reading=DOUBLE_SUM,
        uses=["eq3.2"],
    ),
    about.formula(
        "eq3.15",
        "incomplete_moment",
        "First incomplete moment",
        HEF.incomplete_moment(1, t),
        incomplete_series(1, t),
        where=rho > 1,
        reading=DOUBLE_SUM,
        uses=["eq3.14"],
    ),
    about.table(
        "table3.1.a",
        "Six moments and the variance, at $rho = 10.5$",
        cells("3.1", MOMENTS),
        reading="The row labelled $sigma$ is the variance, as the caption says.",
    ),
    shape_table("table3.1.b", "3.1", "Skewness and kurtosis, at $rho = 10.5$"),
    about.table("table3.2.a", "Six moments and the variance, at $rho = 7.5$", cells("3.2", MOMENTS)),
    shape_table("table3.2.b", "3.2", "Skewness and kurtosis, at $rho = 7.5$"),
    about.formula(
        "eq3.25",
        "mgf",
        "Moment generating function",
        HEF.mgf(real_t),
        mgf_series(real_t),
        reading=MGF_READING,
        uses=["eq3.11"],
    ),
    about.formula(
        "L332",
        "mgf",
        "Characteristic function",
        HEF.characteristic(real_t),
        mgf_series(I * real_t),
        reading=MGF_READING,
        uses=["eq3.25"],
    ),
    about.formula(
        "eq4.8",
        "moment",
        "Probability weighted moments",
        HEF.pwm(r, v),
        alpha * Sum(H * gamma((r + rho + 1) / rho + 1), (k, 0, oo), (j, 0, oo), (i, 0, oo)),
        reading="The power of F is $v$, as in the integral of (4.7).",
    ),
]
