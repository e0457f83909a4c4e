"""HMFR: its functions and shapes, (4.66) to (4.76)."""

from sympy import exp

from lawsmith.derivations.claims import AllOf, Statement
from lawsmith.derivations.claims.statements import Inequality, Shape
from lawsmith.derivations.laws.symbols import u, x
from lawsmith.derivations.sources.ocloo.claims.notation import (
    About,
    cdf_limits,
    identifiable,
    kurtosis_either_side,
    quantile_equation,
)
from lawsmith.derivations.sources.ocloo.models import HMFR as M
from lawsmith.derivations.sources.ocloo.models import alpha, d, g, rho

about = About(M)

z = (g / x) ** d
S = 1 - exp(-z)
N = alpha * (1 - rho) + rho * S ** (alpha - 1)
D = 1 - rho * (1 - S ** (alpha - 1))
front = d * g**d * x ** (-d - 1)

claims: list[Statement] = [
    about.formula(
        "eq4.66",
        "pdf",
        "Density",
        M.pdf,
        (
            alpha * (1 - rho) * front * exp(-alpha * z) * S ** (alpha - 1)
            + rho * front * exp(-z) * S ** (2 * alpha - 2)
        )
        / D**2,
    ),
    about.formula("eq4.67", "cdf", "Distribution function", M.cdf, 1 - S**alpha / D),
    cdf_limits("L1560", M),
    about.formula("eq4.68", "sf", "Survival function", M.sf, S**alpha / D),
    about.formula(
        "eq4.69", "hazard", "Hazard", M.hazard, front * exp(-z) * S ** (alpha - 1) / S**alpha * N / D
    ),
    Shape(
        "ocloo:L1575",
        M,
        "hazard",
        ["increasing", "decreasing", "unimodal"],
        topic="shape",
        title="Shapes of the hazard",
    ),
    quantile_equation("eq4.76", M, (1 - u) * (1 - rho + rho * S ** (alpha - 1)) - S**alpha),
    AllOf(
        "ocloo:L1680",
        M,
        [
            Inequality("negative skewness", M, M.skewness, 0, somewhere=True),
            Inequality("positive skewness", M, 0, M.skewness, somewhere=True),
            *kurtosis_either_side(M),
        ],
        topic="shape",
        title="Ranges of the skewness and the kurtosis",
    ),
    identifiable("L2001", M),
]
