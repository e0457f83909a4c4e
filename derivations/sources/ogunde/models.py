"""The proposed model: the Harris generator over a Fréchet law."""

from lawsmith.derivations.laws.symbols import param
from lawsmith.derivations.library import baselines, generators

alpha, rho = param("alpha"), param("rho")
lam, zeta = generators.harris.params

HEF = generators.harris(baselines.inverse_weibull.fix(rate=alpha, shape=rho)).named(
    "HEF",
    [alpha, rho, lam, zeta],
    reference="Ogunde et al. (2024), (2.2)",
    submodels={
        "HIE": {"rho": 1},
        "HIW": {"alpha": 1},
        "MIE": {"rho": 1, "lam": 1},
        "MIW": {"alpha": 1, "lam": 1},
        "F": {"zeta": 1},
        "IW": {"alpha": 1, "zeta": 1},
        "IE": {"rho": 1, "zeta": 1},
    },
)

PROPOSED = [HEF]
