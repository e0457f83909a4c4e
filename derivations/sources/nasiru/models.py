"""The proposed models: T-X and power series generators over the exponentiated generalised class."""

from lawsmith.derivations.laws.constructions import t_x
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Param, param
from lawsmith.derivations.library import baselines, generators

alpha, beta, gamma, theta, lam, a, b, c, d = map(
    param, ("alpha", "beta", "gamma", "theta", "lam", "a", "b", "c", "d")
)
lam_below_one = param("lam", upper=1)

EG = generators.exponentiated_generalised.using(a=d, b=c)
EXPONENTIAL_X = t_x(baselines.exponential.fix(rate=lam, name="exponential"))
HALF_LOGISTIC_X = t_x(baselines.half_logistic.fix(rate=lam, name="half_logistic"))


def _ones(*names: str) -> dict[str, int]:
    return dict.fromkeys(names, 1)


EGED = EXPONENTIAL_X(EG(baselines.dagum)).named(
    "EGED",
    [alpha, lam, beta, theta, c, d],
    reference="Nasiru (2018), (4.2)",
    submodels={
        "EGDD": _ones("lam"),
        "DD": _ones("lam", "c", "d"),
        "EGEBD": _ones("alpha"),
        "BD": _ones("alpha", "lam", "c", "d"),
        "EGBD": _ones("alpha", "lam"),
        "EGEFD": _ones("beta"),
        "EGFD": _ones("lam", "beta"),
        "FD": _ones("lam", "beta", "c", "d"),
    },
)
NEGMIR = EXPONENTIAL_X(EG(baselines.modified_inverse_rayleigh)).named(
    "NEGMIR",
    [lam, alpha, theta, c, d],
    reference="Nasiru (2018), (5.2)",
    submodels={
        "EGMIR": _ones("lam"),
        "EGEIR": {"alpha": 0},
        "EGIR": {"alpha": 0, "lam": 1},
        "EGEIE": {"theta": 0},
        "EGIE": {"theta": 0, "lam": 1},
        "MIR": _ones("lam", "c", "d"),
        "IR": {"alpha": 0, **_ones("lam", "c", "d")},
        "IE": {"theta": 0, **_ones("lam", "c", "d")},
    },
)
EGHLBX = HALF_LOGISTIC_X(EG(baselines.burr_x)).named(
    "EGHLBX",
    [lam, alpha, beta, c, d],
    reference="Nasiru (2018), (6.2)",
    submodels={
        "EGSHLBX": _ones("lam"),
        "EHLBX": _ones("d"),
        "HLBX": _ones("c", "d"),
        "SHLBX": _ones("lam", "c", "d"),
    },
)
EGHLF = HALF_LOGISTIC_X(EG(baselines.frechet.fix(shape=b, scale=a))).named(
    "EGHLF", [lam, a, b, c, d], reference="Nasiru (2018), (3.9)"
)

_EGIE = EG(baselines.inverse_exponential.fix(scale=gamma))


def _compounded(name: str, series: Generator, weight: Param, equation: str) -> Model:
    return series.using(theta=weight)(_EGIE).named(
        name, [weight, c, d, gamma], reference=f"Nasiru (2018), ({equation})"
    )


EGPIE = _compounded("EGPIE", generators.poisson_minimum, lam, "7.40")
EGBIE = _compounded("EGBIE", generators.binomial_minimum, lam, "7.43")
EGGIE = _compounded("EGGIE", generators.geometric_minimum, lam_below_one, "7.46")
EGLIE = _compounded("EGLIE", generators.logarithmic_minimum, lam_below_one, "7.49")

PROPOSED = [EGED, NEGMIR, EGHLBX, EGHLF, EGPIE, EGBIE, EGGIE, EGLIE]
