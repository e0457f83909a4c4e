"""Chapter 6: the functions, shapes and sub-models of EGHLBX."""

from sympy import exp, log, sqrt

from lawsmith.derivations.laws.symbols import u, x
from lawsmith.derivations.sources.nasiru.models import EGHLBX as M
from lawsmith.derivations.sources.nasiru.models import alpha, beta, c, d, lam
from lawsmith.derivations.sources.nasiru.notation import J_SHAPE, Nasiru

about = Nasiru(M)

z = exp(-((alpha * x) ** 2))
F = (1 - z) ** beta
B = 1 - (1 - F) ** d
C = 1 - B**c
A = (1 - z) ** (beta - 1) * (1 - F) ** (d - 1) * B ** (c - 1)
root = (1 - (1 - ((1 - u) / (1 + u)) ** (1 / lam)) ** (1 / c)) ** (1 / d)

claims = [
    about.quantity("eq6.2", "cdf", (1 - C**lam) / (1 + C**lam)),
    about.quantity(
        "eq6.3", "pdf", 4 * lam * alpha**2 * beta * c * d * x * A * z * C ** (lam - 1) / (1 + C**lam) ** 2
    ),
    about.plotted(
        "L2211",
        "pdf",
        "nearly symmetric",
        "left-skewed",
        "right-skewed",
        "increasing",
        "decreasing",
        "unimodal",
        reading=J_SHAPE,
    ),
    about.quantity("eq6.7", "sf", 2 * C**lam / (1 + C**lam)),
    about.quantity("eq6.8", "hazard", 2 * lam * alpha**2 * beta * c * d * x * A * z * C**-1 / (1 + C**lam)),
    about.plotted("L2224", "hazard", "bathtub", "increasing", "decreasing"),
    *about.submodels(
        "table6.1",
        ("L2237", "EGSHLBX", B**c / (2 - B**c)),
        (
            "L2245",
            "EHLBX",
            (1 - (1 - (1 - z) ** (c * beta)) ** lam) / (1 + (1 - (1 - z) ** (c * beta)) ** lam),
        ),
        ("L2253", "HLBX", (1 - (1 - F) ** lam) / (1 + (1 - F) ** lam)),
        ("L2261", "SHLBX", F / (2 - F)),
    ),
    about.quantity("eq6.9", "quantile", 1 / alpha * sqrt(-log(1 - (1 - root) ** (1 / beta)))),
]
