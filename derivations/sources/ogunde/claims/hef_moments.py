"""Sections 3, 3.4, 3.8 and 4.1: the mixture series, the moments and their generating function."""

from sympy import I, Sum, binomial, exp, factorial, gamma, oo

from lawsmith.derivations.claims import AnyReading, Claim
from lawsmith.derivations.claims.printed import Table
from lawsmith.derivations.laws.symbols import Expr, param, x
from lawsmith.derivations.sources.ogunde.models import HEF
from lawsmith.derivations.sources.ogunde.notation import (
    DOUBLE_SUM,
    alpha,
    delta,
    i,
    incomplete_series,
    j,
    k,
    lam,
    moment_series,
    moment_term,
    r,
    rho,
    s,
    t,
    weighted,
    zeta,
    zeta_bar,
)
from lawsmith.derivations.sources.ogunde.printed_values import cells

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


MGF_READING = f"{DOUBLE_SUM} The condition rho > r is left out, since r is summed to infinity."
MOMENTS = {**{f"moment {order}": HEF.moment(order) for order in range(1, 7)}, "variance": HEF.variance}
SKEWNESS = {"usual skewness": HEF.skewness, "skewness as defined": HEF.central_moment(3) * HEF.skewness}


def shape_table(id: str, table: str, title: str) -> AnyReading:
    readings = [
        Table(label, HEF, cells(table, {"skewness": skewness, "kurtosis": HEF.kurtosis}))
        for label, skewness in SKEWNESS.items()
    ]
    return AnyReading(
        id,
        HEF,
        readings,
        topic="table",
        title=title,
        reading="The text squares the third central moment in the skewness; the usual form is tried as well.",
    )


claims = [
    AnyReading(
        "ogunde:L37.b",
        HEF,
        [
            Claim("j up to lam*i", HEF, HEF.pdf, mixture),
            Claim(
                "j up to infinity", HEF, HEF.pdf, rho * Sum(delta * frechet_kernel, (j, 0, oo), (i, 0, oo))
            ),
        ],
        topic="series",
        title="The density is a linear combination of Fréchet densities",
        uses=["ogunde:eq3.2"],
        reading="Read as the expansion (3.2), with its printed limit for j or with the infinite one of"
        " (3.1).",
    ),
    Claim(
        "ogunde:eq3.2", HEF, HEF.pdf, mixture, topic="series", title="Density as a series", reading=DOUBLE_SUM
    ),
    Claim(
        "ogunde:eq3.11",
        HEF,
        HEF.moment(r),
        moment_series(r),
        where=rho > r,
        topic="moment",
        title="Raw moments",
        reading=DOUBLE_SUM,
        uses=["ogunde:eq3.2"],
    ),
    Claim(
        "ogunde:eq3.14",
        HEF,
        HEF.incomplete_moment(s, t),
        incomplete_series(s, t),
        where=rho > s,
        topic="incomplete_moment",
        title="Incomplete moments",
        reading=DOUBLE_SUM,
        uses=["ogunde:eq3.2"],
    ),
    Claim(
        "ogunde:eq3.15",
        HEF,
        HEF.incomplete_moment(1, t),
        incomplete_series(1, t),
        where=rho > 1,
        topic="incomplete_moment",
        title="First incomplete moment",
        reading=DOUBLE_SUM,
        uses=["ogunde:eq3.14"],
    ),
    Table(
        "ogunde:table3.1.a",
        HEF,
        cells("3.1", MOMENTS),
        topic="table",
        title="Six moments and the variance, at rho = 10.5",
        reading="The row labelled sigma is the variance, as the caption says.",
    ),
    shape_table("ogunde:table3.1.b", "3.1", "Skewness and kurtosis, at rho = 10.5"),
    Table(
        "ogunde:table3.2.a",
        HEF,
        cells("3.2", MOMENTS),
        topic="table",
        title="Six moments and the variance, at rho = 7.5",
    ),
    shape_table("ogunde:table3.2.b", "3.2", "Skewness and kurtosis, at rho = 7.5"),
    Claim(
        "ogunde:eq3.25",
        HEF,
        HEF.mgf(real_t),
        mgf_series(real_t),
        topic="mgf",
        title="Moment generating function",
        reading=MGF_READING,
        uses=["ogunde:eq3.11"],
    ),
    Claim(
        "ogunde:L332",
        HEF,
        HEF.characteristic(real_t),
        mgf_series(I * real_t),
        topic="mgf",
        title="Characteristic function",
        reading=MGF_READING,
        uses=["ogunde:eq3.25"],
    ),
    Claim(
        "ogunde:eq4.8",
        HEF,
        HEF.pwm(r, v),
        alpha * Sum(H * gamma((r + rho + 1) / rho + 1), (k, 0, oo), (j, 0, oo), (i, 0, oo)),
        topic="moment",
        title="Probability weighted moments",
        reading="The power of F is v, as in the integral of (4.7).",
    ),
]
