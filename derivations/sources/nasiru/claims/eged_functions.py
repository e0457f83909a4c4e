"""Chapter 4: the functions, shapes and sub-models of EGED."""

from lawsmith.derivations.laws.symbols import Expr, G, param, x
from lawsmith.derivations.sources.nasiru.families import EXPONENTIAL
from lawsmith.derivations.sources.nasiru.models import EGED as M
from lawsmith.derivations.sources.nasiru.models import alpha, beta, c, d, lam, theta
from lawsmith.derivations.sources.nasiru.notation import Nasiru, root

about = Nasiru(M)

EGEX = EXPONENTIAL.family
blocks, units = param("lam", integer=True), param("c", integer=True)
SYSTEM = EGEX.using(lam=blocks, c=units)

dagum, burr_iii, fisk = (
    (1 + alpha * x**-theta) ** -beta,
    (1 + x**-theta) ** -beta,
    1 / (1 + alpha * x**-theta),
)
B = 1 - (1 - dagum) ** d
K = (1 + alpha * x**-theta) ** (-beta - 1) * (1 - dagum) ** (d - 1)
numerator = alpha * beta * lam * theta * c * d * x ** (-theta - 1) * K * B ** (c - 1)
restated = (1 / alpha * root ** (-1 / beta) - 1) ** (-1 / theta)


def eg(cdf: Expr) -> Expr:
    return (1 - (1 - cdf) ** d) ** c


def ege(cdf: Expr) -> Expr:
    return 1 - (1 - eg(cdf)) ** lam


claims = [
    Nasiru(EGEX).formula("eq4.1", "cdf", "Cdf of the exponential family", EGEX.cdf, ege(G)),
    Nasiru(SYSTEM).formula(
        "L994",
        "other",
        "The family as a series of parallel blocks",
        SYSTEM.cdf,
        1 - (1 - (1 - (1 - G) ** d) ** units) ** blocks,
    ),
    about.quantity("eq4.2", "cdf", ege(dagum)),
    about.quantity("eq4.3", "pdf", numerator / (1 - B**c) ** (1 - lam)),
    about.plotted(
        "L1038", "pdf", "nearly symmetric", "left-skewed", "right-skewed", "decreasing", "unimodal"
    ),
    about.quantity("eq4.7", "sf", (1 - B**c) ** lam),
    about.quantity("eq4.8", "hazard", numerator / (1 - B**c)),
    about.plotted(
        "L1051",
        "hazard",
        "decreasing",
        "increasing",
        "unimodal",
        "bathtub",
        "decreasing-increasing-decreasing",
    ),
    *about.submodels(
        "table4.1",
        ("L1066", "EGDD", eg(dagum)),
        ("L1074", "DD", dagum),
        ("L1082", "EGEBD", ege(burr_iii)),
        ("L1090", "BD", burr_iii),
        ("L1100", "EGBD", eg(burr_iii)),
        ("L1108", "EGEFD", ege(fisk)),
        ("L1116", "EGFD", eg(fisk)),
        ("L1124", "FD", fisk),
    ),
    about.quantity("eq4.9", "quantile", (1 / alpha * ((1 - root) ** (-1 / beta) - 1)) ** (-1 / theta)),
    about.formula("L1164", "quantile", "Quantile function at the end of its proof", M.quantile, restated),
    about.formula(
        "L1168", "quantile", "Inversion formula for simulation", M.quantile, restated, uses=["L1164"]
    ),
]
