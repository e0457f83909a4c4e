"""HMBRXII: its functions and shapes, (4.132) to (4.138)."""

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
from lawsmith.derivations.sources.ocloo.models import HMBRXII as M
from lawsmith.derivations.sources.ocloo.models import alpha, d, rho, w

about = About(M)

P = 1 + x**d
D = 1 - rho * (1 - P ** (-w * (alpha - 1)))
front = d * w * x ** (d - 1)
top = alpha * (1 - rho) * front * P ** (-alpha * w - 1) + rho * front * P ** (-w * (2 * alpha - 1) - 1)

claims: list[Statement] = [
    about.formula("eq4.132", "pdf", "Density", M.pdf, top / D**2),
    Shape(
        "ocloo:L2146", M, "pdf", ["decreasing", "right-skewed"], topic="shape", title="Shapes of the density"
    ),
    about.formula("eq4.133", "cdf", "Distribution function", M.cdf, 1 - P ** (-alpha * w) / D),
    cdf_limits("L2158", M),
    about.formula("eq4.134", "sf", "Survival function", M.sf, P ** (-alpha * w) / D),
    about.formula("eq4.135", "hazard", "Hazard", M.hazard, top / (P ** (-alpha * w) * D)),
    Shape(
        "ocloo:L2173", M, "hazard", ["decreasing", "unimodal"], topic="shape", title="Shapes of the hazard"
    ),
    quantile_equation("eq4.138", M, (1 - u) * D - P ** (-alpha * w)),
    AllOf(
        "ocloo:L2258",
        M,
        [Inequality("positive skewness", M, 0, M.skewness), *kurtosis_either_side(M)],
        topic="shape",
        title="Sign of the skewness, and the range of the kurtosis",
        reading="Skewed to the right is read as a moment skewness that is never negative.",
    ),
    identifiable("L2587", M),
]
