"""HMBRXII: its functions and shapes, (4.132) to (4.138)."""

from lawsmith.derivations.claims.statements import Inequality
from lawsmith.derivations.laws.symbols import u, x
from lawsmith.derivations.sources.ocloo.claims.notation import Ocloo
from lawsmith.derivations.sources.ocloo.models import HMBRXII as M
from lawsmith.derivations.sources.ocloo.models import alpha, d, rho, w
from lawsmith.derivations.sources.writing import cdf_limits

about = Ocloo(M)

P = 1 + x**d
D = 1 - rho * (1 - P ** (-w * (alpha - 1)))
front = d * w * x ** (d - 1)
top = alpha * (1 - rho) * front * P ** (-alpha * w - 1) + rho * front * P ** (-w * (2 * alpha - 1) - 1)

claims = [
    about.quantity("eq4.132", "pdf", top / D**2),
    about.plotted("L2146", "pdf", "decreasing", "right-skewed"),
    about.quantity("eq4.133", "cdf", 1 - P ** (-alpha * w) / D),
    cdf_limits("ocloo:L2158", M),
    about.quantity("eq4.134", "sf", P ** (-alpha * w) / D),
    about.quantity("eq4.135", "hazard", top / (P ** (-alpha * w) * D)),
    about.plotted("L2173", "hazard", "decreasing", "unimodal"),
    about.quantile_equation("eq4.138", (1 - u) * D - P ** (-alpha * w)),
    about.all_of(
        "L2258",
        "shape",
        "Sign of the skewness, and the range of the kurtosis",
        [Inequality("positive skewness", M, 0, M.skewness), *about.kurtosis_either_side()],
        reading="Skewed to the right is read as a moment skewness that is never negative.",
    ),
    about.identifiable("L2587"),
]
