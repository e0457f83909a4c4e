"""Sections 3.5 to 3.7 and 3.9: mean deviations, inequality measures and residual life.

The condition rho > 1 is that of (3.11) and (3.14), from which these formulas are made.
"""

from sympy import Sum, Symbol, binomial, gamma, oo

from lawsmith.derivations.claims import AnyReading, Claim
from lawsmith.derivations.laws.symbols import x
from lawsmith.derivations.sources.ogunde.models import HEF
from lawsmith.derivations.sources.ogunde.notation import (
    DOUBLE_SUM,
    F,
    S,
    alpha,
    i,
    incomplete_series,
    j,
    k,
    l,
    lam,
    moment_series,
    p,
    rho,
    t,
    zeta,
    zeta_bar,
)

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

M_IS_X = "M is read as x, the upper limit in (3.18)."

claims = [
    Claim(
        "ogunde:L272",
        HEF,
        HEF.mean_deviation(),
        2 * (mu * F.xreplace({x: mu}) - incomplete_series(1, mu)),
        where=rho > 1,
        topic="deviation",
        title="Mean deviation about the mean",
        reading=f"{DOUBLE_SUM} The true mean is used.",
        uses=["ogunde:eq3.15"],
    ),
    Claim(
        "ogunde:L276",
        HEF,
        HEF.median_deviation,
        mu + 2 * M * F.xreplace({x: M}) - M - 2 * incomplete_series(1, M),
        where=rho > 1,
        topic="deviation",
        title="Mean deviation about the median",
        reading=f"{DOUBLE_SUM} The true mean and median are used.",
        uses=["ogunde:eq3.15"],
    ),
    Claim(
        "ogunde:eq3.19",
        HEF,
        HEF.lorenz(),
        incomplete_series(1, x) / moment_series(1),
        where=rho > 1,
        topic="inequality",
        title="Lorenz curve",
        reading=f"{DOUBLE_SUM} {M_IS_X}",
        uses=["ogunde:eq3.11", "ogunde:eq3.15"],
    ),
    AnyReading(
        "ogunde:L297",
        HEF,
        [
            Claim(label, HEF, HEF.bonferroni(), incomplete_series(1, x) / denominator, where=rho > 1)
            for label, denominator in {
                "as printed": 1 - S * moment_series(1),
                "cdf in brackets": (1 - S) * moment_series(1),
            }.items()
        ],
        topic="inequality",
        title="Bonferroni curve",
        uses=["ogunde:eq3.19"],
        reading=f"{M_IS_X} The cdf in the denominator has no brackets, and is tried with and without them.",
    ),
    Claim(
        "ogunde:eq3.21",
        HEF,
        HEF.mean_residual_life(t),
        (1 - gamma_1) / S_t - t,
        where=rho > 1,
        topic="residual_life",
        title="Mean residual life from the first incomplete moment",
    ),
    Claim(
        "ogunde:eq3.22",
        HEF,
        HEF.mean_residual_life(t),
        (1 - incomplete_series(1, t)) / S_t - t,
        where=rho > 1,
        topic="residual_life",
        title="Mean residual life as a series",
        reading=DOUBLE_SUM,
        uses=["ogunde:eq3.15", "ogunde:eq3.21"],
    ),
    Claim(
        "ogunde:eq3.23",
        HEF,
        HEF.mean_inactivity_time(t),
        t - gamma_1 / F_t,
        topic="residual_life",
        title="Mean inactivity time from the first incomplete moment",
    ),
    Claim(
        "ogunde:L318",
        HEF,
        HEF.mean_inactivity_time(t),
        t - incomplete_series(1, t) / F_t,
        where=rho > 1,
        topic="residual_life",
        title="Mean inactivity time as a series",
        reading=DOUBLE_SUM,
        uses=["ogunde:eq3.15", "ogunde:eq3.23"],
    ),
    Claim(
        "ogunde:eq3.29",
        HEF,
        HEF.gini,
        (x - alpha ** (1 / rho) * gamma(-1 / rho) * (V_ij - V_klp)) / (rho * moment_series(Symbol("r"))),
        topic="inequality",
        title="Gini index",
        uses=["ogunde:eq3.11"],
        reading="The coefficients M are the sums V, taken over the powers of j and p too; x and r are left"
        " free, as printed.",
    ),
]
