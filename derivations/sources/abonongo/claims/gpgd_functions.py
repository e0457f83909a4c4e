"""GPGD: its functions, sub-models and shapes, (5.17) to (5.27), and its quantile function."""

from sympy import exp

from lawsmith.derivations.laws.symbols import u, x
from lawsmith.derivations.sources.abonongo.claims.notation import (
    E_E,
    E_NH,
    E_W,
    UNCLOSED,
    Abonongo,
    E,
    Q,
    h_GPW,
)
from lawsmith.derivations.sources.abonongo.models import GPGD as M

alpha, lam, gamma, theta = M.params
about = Abonongo(M)

claims = [
    about.quantity("eq5.17", "cdf", (1 - E) / (1 - alpha * E)),
    about.quantity(
        "eq5.18",
        "pdf",
        {
            name: (1 - alpha) * h_GPW * exp(1 - (1 + lam * power) ** theta) / (1 - alpha * E) ** 2
            for name, power in (("with $t^gamma$", x**gamma), ("as printed", 1))
        },
        reading="One exponent lacks the $t^gamma$ that it has in the proof, which the scan may have lost.",
        repair="The $t^gamma$ is restored.",
    ),
    about.formula(
        "L1968",
        "pdf",
        "Density, at the end of its proof",
        M.pdf,
        (1 - alpha) * h_GPW * E / (1 - alpha * E) ** 2,
    ),
    about.quantity("eq5.19", "sf", (E - alpha * E) / (1 - alpha * E)),
    about.quantity("eq5.20", "hazard", h_GPW * E / (E * (1 - alpha * E)), repair=UNCLOSED),
    about.quantity(
        "eq5.21", "reversed_hazard", (1 - alpha) * h_GPW * E / ((1 - E) * (1 - alpha * E)), repair=UNCLOSED
    ),
    about.submodel("eq5.22", "Weibull", "cdf", (1 - E_W) / (1 - alpha * E_W)),
    about.submodel(
        "eq5.23",
        "Weibull",
        "pdf",
        (1 - alpha) * lam * gamma * x ** (gamma - 1) * E_W / (1 - alpha * E_W) ** 2,
    ),
    about.submodel("eq5.24", "exponential", "cdf", (1 - E_E) / (1 - alpha * E_E)),
    about.submodel("eq5.25", "exponential", "pdf", (1 - alpha) * lam * E_E / (1 - alpha * E_E) ** 2),
    about.submodel("eq5.26", "NH", "cdf", (1 - E_NH) / (1 - alpha * E_NH)),
    about.submodel(
        "eq5.27",
        "NH",
        "pdf",
        (1 - alpha) * lam * theta * (1 - lam * x) ** (theta - 1) * E_NH / (1 - alpha * E_NH) ** 2,
    ),
    about.plotted("L2007", "pdf", "decreasing", "increasing", "bathtub", "unimodal", "nearly symmetric"),
    about.plotted("L2016", "hazard", "increasing", "decreasing", "bathtub", "unimodal"),
    about.quantity("eq5.63", "quantile", Q((1 - u) / (1 - alpha * u)), uses=["eq5.61"]),
]
