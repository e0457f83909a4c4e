"""The models that the thesis compares its own with. Appendix D gives their densities."""

from lawsmith.derivations.laws.constructions import t_x
from lawsmith.derivations.laws.definitions import Baseline
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import G, param, x
from lawsmith.derivations.library import baselines, generators
from lawsmith.derivations.sources.sandow.models import IE, alpha, beta, gamma, theta

a, b, c, k, sigma = map(param, ("a", "b", "c", "k", "sigma"))


def _listed(model: Model, name: str, order: str, place: str) -> Model:
    return model.named(name, order.split(), reference=f"Sandow (2021), {place}")


_inverse_exponential = baselines.inverse_exponential.fix(scale=theta)
_weibull_odds = generators.odd_weibull.using(b=1 / b)
_lomax_odds = t_x(baselines.lomax.fix(shape=k, scale=1), (G / (1 - G)) ** (1 / beta), [beta])
_burr_iii = Baseline("MBIII", cdf=(1 + gamma * x**-beta) ** (-alpha / gamma), params=[alpha, beta, gamma])

GIE = _listed(generators.lehmann_ii(_inverse_exponential), "GIE", "a theta", "Appendix D.1")
KIE = _listed(generators.kumaraswamy(_inverse_exponential), "KIE", "a b theta", "Appendix D.2")
BXII = _listed(baselines.burr_xii, "BXII", "alpha beta", "Appendix D.3")
WD = _listed(
    baselines.weibull.fix(shape=beta, scale=theta),
    "WD",
    "beta theta",
    "Appendix D.4, with the usual power in the exponential",
)
RD = _listed(baselines.rayleigh.fix(scale=sigma), "RD", "sigma", "Table 5.5")
IRD = _listed(baselines.inverse_rayleigh.fix(scale=sigma), "IRD", "sigma", "Appendix D.7")
EIRD = _listed(generators.lehmann_ii.using(a=alpha)(IRD), "EIRD", "sigma alpha", "Appendix D.6")
IW = _listed(baselines.frechet.fix(shape=beta, scale=alpha), "IW", "alpha beta", "Appendix D.10")
WLX = _listed(
    _weibull_odds(baselines.lomax.fix(shape=alpha, scale=beta)), "WLX", "a b alpha beta", "Appendix D.8"
)
MBIII = _listed(_burr_iii, "MBIII", "alpha beta gamma", "Appendix D.9")
EEFR = _listed(
    generators.exponentiated_generalised.using(a=alpha, b=beta)(
        baselines.frechet.fix(shape=theta, scale=sigma)
    ),
    "EEFR",
    "alpha beta sigma theta",
    "Appendix D.11",
)
WBXII = _listed(
    _weibull_odds(BXII),
    "WBXII",
    "alpha beta a b",
    "Table 5.19; the form that gives the printed fits, which is not that of Appendix D.5",
)
LWLL = _listed(
    _lomax_odds(baselines.weibull.fix(shape=c, scale=gamma)), "LWLL", "k beta c gamma", "Appendix D.12"
)

COMPETITORS = [IE, GIE, KIE, BXII, WD, RD, IRD, EIRD, IW, WLX, MBIII, EEFR, WBXII, LWLL]
