"""GPBD: its functions, sub-models and shapes, (5.39) to (5.49), and its quantile function, at m = 5."""

from lawsmith.derivations.laws.symbols import u, x
from lawsmith.derivations.sources.abonongo.claims.members import TRIALS as m
from lawsmith.derivations.sources.abonongo.claims.notation import E_E, E_NH, E_W, Abonongo, E, Q, h_GPW
from lawsmith.derivations.sources.abonongo.models import GPBD as M

alpha, lam, gamma, theta = M.params
about = Abonongo(M)

full = (1 + alpha) ** m
C = full - 1
B = 1 + alpha * E
numerator = m * alpha * h_GPW * E

claims = [
    about.quantity("eq5.39", "cdf", (full - B**m) / C),
    about.quantity("eq5.40", "pdf", numerator / (B ** (1 - m) * C)),
    about.quantity("eq5.41", "sf", (B**m - 1) / C),
    about.quantity("eq5.42", "hazard", numerator / (B ** (1 - m) * (B**m - 1))),
    about.quantity("eq5.43", "reversed_hazard", numerator / (B ** (1 - m) * (full - B**m))),
    about.submodel("eq5.44", "Weibull", "cdf", (full - (1 + alpha * E_W) ** m) / C),
    about.submodel(
        "eq5.45",
        "Weibull",
        "pdf",
        m * alpha * lam * gamma * x ** (gamma - 1) * E_W / (C * (1 + alpha * E_W) ** (1 - m)),
    ),
    about.submodel("eq5.46", "exponential", "cdf", (full - (1 + alpha * E_E) ** m) / C),
    about.submodel(
        "eq5.47", "exponential", "pdf", m * alpha * lam * E_E / (C * (1 + alpha * E_E) ** (1 - m))
    ),
    about.submodel("eq5.48", "NH", "cdf", (full - (1 + alpha * E_NH) ** m) / C),
    about.submodel(
        "eq5.49",
        "NH",
        "pdf",
        m * lam * alpha * theta * (1 + lam * x) ** (theta - 1) * E_NH / (C * (1 + alpha * E_NH) ** (1 - m)),
    ),
    about.plotted("L2144", "pdf", "increasing", "decreasing", "unimodal", "right-skewed"),
    about.plotted("L2153", "hazard", "increasing", "decreasing", "bathtub", "unimodal"),
    about.quantity(
        "eq5.65", "quantile", Q(((1 - u) * ((1 - alpha) ** m - 1) + 1) ** (1 / m) / alpha), uses=["eq5.61"]
    ),
]
