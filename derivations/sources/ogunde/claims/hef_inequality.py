"""Sections 3.5 to 3.7 and 3.9: mean deviations, inequality measures and residual life.

The condition rho > 1 is that of (3.11) and (3.14), from which these formulas are made.
"""

from sympy import Sum, Symbol, binomial, gamma, oo

from lawsmith.derivations.claims import AnyReading, Claim
from lawsmith.derivations.laws.symbols import x
from lawsmith.derivations.sources.ogunde.models import HEF, alpha, lam, rho, zeta
from lawsmith.derivations.sources.ogunde.notation import (
    DOUBLE_SUM,
    F,
    S,
    about,
    incomplete_series,
    moment_series,
    t,
    zeta_bar,
)
from lawsmith.derivations.sources.writing import indices

i, j, k, l, p = indices("ijklp")
mu, M = HEF.mean, HEF.median
gamma_1 = HEF.incomplete_moment(1, t)
S_t, F_t = S.subs(x, t), F.subs(x, t)

#: The two sums in the numerator of (3.29).
V_ij = (
    zeta ** (1 / alpha)
    / rho
    * Sum(
        binomial(1 / lam + i - 1, i) * binomial(lam * i + 1, j) * (-1) ** j * zeta_bar**i * j ** (1 / rho),
        (j, 0, oo),
        (i, 0, oo),
    )
)
V_klp = Sum(
    binomial(2, k)
    * binomial(k / lam + l - 1, l)
    * binomial(lam * l + 1, p)
    * (-1) ** (k + p)
    * zeta ** (k / lam)
    * zeta_bar**l
    * p ** (1 / rho),
    (p, 0, oo),
    (l, 0, oo),
    (k, 0, oo),
)

M_IS_X = "M is read as $x$, the upper limit in (3.18)."

claims = [
    about.quantity(
        "L272",
        "mean_deviation",
        2 * (mu * F.xreplace({x: mu}) - incomplete_series(1, mu)),
        where=rho > 1,
        reading=f"{DOUBLE_SUM} The true mean is used.",
        uses=["eq3.15"],
    ),
    about.quantity(
        "L276",
        "median_deviation",
        mu + 2 * M * F.xreplace({x: M}) - M - 2 * incomplete_series(1, M),
        where=rho > 1,
        reading=f"{DOUBLE_SUM} The true mean and median are used.",
        uses=["eq3.15"],
    ),
    about.quantity(
        "eq3.19",
        "lorenz",
        incomplete_series(1, x) / moment_series(1),
        where=rho > 1,
        reading=f"{DOUBLE_SUM} {M_IS_X}",
        uses=["eq3.11", "eq3.15"],
    ),
    about.claim(
        AnyReading,
        "L297",
        "inequality",
        "Bonferroni curve",
        [
            Claim(label, HEF, HEF.bonferroni(), incomplete_series(1, x) / denominator, where=rho > 1)
            for label, denominator in {
                "as printed": 1 - S * moment_series(1),
                "cdf in brackets": (1 - S) * moment_series(1),
            }.items()
        ],
        uses=["eq3.19"],
        reading=f"{M_IS_X} The cdf in the denominator has no brackets, and is tried with and without them.",
    ),
    about.formula(
        "eq3.21",
        "residual_life",
        "Mean residual life from the first incomplete moment",
        HEF.mean_residual_life(t),
        (1 - gamma_1) / S_t - t,
        where=rho > 1,
    ),
    about.formula(
        "eq3.22",
        "residual_life",
        "Mean residual life as a series",
        HEF.mean_residual_life(t),
        (1 - incomplete_series(1, t)) / S_t - t,
        where=rho > 1,
        reading=DOUBLE_SUM,
        uses=["eq3.15", "eq3.21"],
    ),
    about.formula(
        "eq3.23",
        "residual_life",
        "Mean inactivity time from the first incomplete moment",
        HEF.mean_inactivity_time(t),
        t - gamma_1 / F_t,
    ),
    about.formula(
        "L318",
        "residual_life",
        "Mean inactivity time as a series",
        HEF.mean_inactivity_time(t),
        t - incomplete_series(1, t) / F_t,
        where=rho > 1,
        reading=DOUBLE_SUM,
        uses=["eq3.15", "eq3.23"],
    ),
    about.formula(
        "eq3.29",
        "inequality",
        "Gini index",
        HEF.gini,
        (x - alpha ** (1 / rho) * gamma(-1 / rho) * (V_ij - V_klp)) / (rho * moment_series(Symbol("r"))),
        uses=["eq3.11"],
        reading="The coefficients M are the sums V, taken over the powers of $j$ and $p$ too; $x$ and $r$ are"
        " left free, as printed.",
    ),
]
