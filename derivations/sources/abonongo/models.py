"""The proposed models: a series system, and four power series minima of the generalised power Weibull."""

from sympy import oo

from lawsmith.derivations.laws.constructions import series_system
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Param, param
from lawsmith.derivations.library import baselines, generators

NH = baselines.nadarajah_haghighi.named("NH")
GPW = baselines.generalised_power_weibull.named("GPW")
alpha, beta = NH.params
lam, gamma, theta = GPW.params
#: The geometric and logarithmic series are extended to negative values (Table 3.1).
alpha_below_one = param("alpha", lower=-oo, upper=1)

NHGPW = series_system(NH, GPW).named(
    "NHGPW",
    [alpha, beta, lam, theta, gamma],
    reference="Abonongo, (4.9)",
    submodels={
        "GPW": {"alpha": 0},
        "NH": {"lam": 0},
        "NHNH": {"gamma": 1},
        "LFR": {"beta": 1, "gamma": 2, "theta": 1},
        "EE": {"beta": 1, "gamma": 1, "theta": 1},
        "E": {"beta": 1, "lam": 0},
        "W": {"alpha": 0, "theta": 1},
        "R": {"alpha": 0, "gamma": 2, "theta": 1},
        "GPR": {"alpha": 0, "gamma": 2},
    },
)


def _compounded(name: str, series: Generator, weight: Param, equation: str) -> Model:
    initial = name[2]
    submodels = {
        f"{initial}W": {"theta": 1},
        f"{initial}NH": {"gamma": 1},
        f"{initial}E": {"theta": 1, "gamma": 1},
    }
    return series.using(theta=weight)(GPW).named(
        name, reference=f"Abonongo, ({equation})", submodels=submodels
    )


GPGD = _compounded("GPGD", generators.geometric_minimum, alpha_below_one, "5.17")
GPPD = _compounded("GPPD", generators.poisson_minimum, alpha, "5.28")
GPBD = _compounded("GPBD", generators.binomial_minimum, alpha, "5.39")
GPLD = _compounded("GPLD", generators.logarithmic_minimum, alpha_below_one, "5.50")

PROPOSED = [NHGPW, GPGD, GPPD, GPBD, GPLD]
