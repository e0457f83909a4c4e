"""Chapter 5: the functions, shapes and sub-models of NEGMIR."""

from sympy import exp, log, sqrt

from lawsmith.derivations.laws.symbols import x
from lawsmith.derivations.sources.nasiru.claims.eged_functions import eg, ege
from lawsmith.derivations.sources.nasiru.models import NEGMIR as M
from lawsmith.derivations.sources.nasiru.models import alpha, c, d, lam, theta
from lawsmith.derivations.sources.nasiru.notation import J_SHAPE, Nasiru, root

about = Nasiru(M)
EGEIR, EGEIE = M.submodel("EGEIR"), M.submodel("EGEIE")

mir, ir, ie = exp(-(alpha / x + theta / x**2)), exp(-theta / x**2), exp(-alpha / x)
B = 1 - (1 - mir) ** d
powers = (1 - mir) ** (d - 1) * B ** (c - 1)

claims = [
    about.quantity("eq5.2", "cdf", ege(mir)),
    about.quantity(
        "eq5.3",
        "pdf",
        lam
        * c
        * d
        * (alpha / x**2 + theta / x**3)
        * exp(-(alpha / x + 2 * theta / x**2))
        * powers
        * (1 - B**c) ** (lam - 1),
    ),
    about.plotted(
        "L1652",
        "pdf",
        "nearly symmetric",
        "left-skewed",
        "right-skewed",
        "increasing",
        "decreasing",
        "unimodal",
        reading=J_SHAPE,
    ),
    about.quantity("eq5.8", "sf", (1 - B**c) ** lam),
    about.quantity(
        "eq5.9", "hazard", lam * c * d * (alpha / x**2 + 2 * theta / x**3) * mir * powers / (1 - B**c)
    ),
    about.plotted("L1665", "hazard", "decreasing", "increasing", "unimodal"),
    *about.submodels(
        "table5.1",
        ("L1678", "EGMIR", eg(mir)),
        ("L1686", "EGEIR", ege(ir)),
        ("L1694", "EGIR", eg(ir)),
        ("L1702", "EGEIE", ege(ie)),
        ("L1710", "EGIE", eg(ie)),
        ("L1718", "MIR", mir),
        ("L1728", "IR", ir),
        ("L1736", "IE", ie),
    ),
    about.quantity("eq5.10.a", "quantile", 2 * theta / (-alpha + sqrt(alpha**2 - 4 * theta * log(1 - root)))),
    Nasiru(EGEIR).formula(
        "eq5.10.b",
        "quantile",
        "Quantile function at $alpha = 0$",
        EGEIR.quantile,
        sqrt(theta / -log(1 - root)),
    ),
    Nasiru(EGEIE).formula(
        "eq5.10.c", "quantile", "Quantile function at $theta = 0$", EGEIE.quantile, alpha / -log(1 - root)
    ),
]
