"""HMFR: its functions and shapes, (4.66) to (4.76)."""

from sympy import exp

from lawsmith.derivations.claims.statements import Inequality
from lawsmith.derivations.laws.symbols import u, x
from lawsmith.derivations.sources.ocloo.claims.notation import Ocloo
from lawsmith.derivations.sources.ocloo.models import HMFR as M
from lawsmith.derivations.sources.ocloo.models import alpha, d, g, rho
from lawsmith.derivations.sources.writing import cdf_limits

about = Ocloo(M)

z = (g / x) ** d
S = 1 - exp(-z)
N = alpha * (1 - rho) + rho * S ** (alpha - 1)
D = 1 - rho * (1 - S ** (alpha - 1))
front = d * g**d * x ** (-d - 1)

claims = [
    about.quantity(
        "eq4.66",
        "pdf",
        (
            alpha * (1 - rho) * front * exp(-alpha * z) * S ** (alpha - 1)
            + rho * front * exp(-z) * S ** (2 * alpha - 2)
        )
        / D**2,
    ),
    about.quantity("eq4.67", "cdf", 1 - S**alpha / D),
    cdf_limits("ocloo:L1560", M),
    about.quantity("eq4.68", "sf", S**alpha / D),
    about.quantity("eq4.69", "hazard", front * exp(-z) * S ** (alpha - 1) / S**alpha * N / D),
    about.plotted("L1575", "hazard", "increasing", "decreasing", "unimodal"),
    about.quantile_equation("eq4.76", (1 - u) * (1 - rho + rho * S ** (alpha - 1)) - S**alpha),
    about.all_of(
        "L1680",
        "shape",
        "Ranges of the skewness and the kurtosis",
        [
            Inequality("negative skewness", M, M.skewness, 0, somewhere=True),
            Inequality("positive skewness", M, 0, M.skewness, somewhere=True),
            *about.kurtosis_either_side(),
        ],
    ),
    about.identifiable("L2001"),
]
