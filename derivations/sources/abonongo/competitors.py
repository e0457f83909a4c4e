"""The competitors of Tables 4.6 and 4.10, and the named sub-models.

Several of the printed densities are damaged, so these are the standard forms behind them.
"""

import sympy as sp
from sympy import exp, log

from lawsmith.derivations.laws.definitions import Baseline, Generator
from lawsmith.derivations.laws.symbols import G, param, x
from lawsmith.derivations.library import baselines, generators
from lawsmith.derivations.sources.abonongo.models import GPBD, GPGD, GPLD, GPPD, GPW, NH, NHGPW

a, b, c, d, alpha, beta, gamma, lam, theta = map(
    param, ("a", "b", "c", "d", "alpha", "beta", "gamma", "lam", "theta")
)

_weibull = Baseline("weibull", sf=exp(-beta * x**alpha), params=[alpha, beta])
_log_logistic_weibull = Baseline("LLW", sf=exp(-alpha * x**beta) / (1 + x**c), params=[c, alpha, beta])
_egie = generators.exponentiated_generalised.using(a=d, b=c)(baselines.inverse_exponential.fix(scale=gamma))
_gamma = Generator("gamma_dual", cdf=sp.uppergamma(a, -log(G) / theta) / sp.gamma(a), params=[a, theta])
_odd_weibull = Generator("odd_weibull", sf=exp(-a * (G / (1 - G)) ** b), params=[a, b])

EE = NHGPW.submodel("EE")
BETAMW = generators.beta(baselines.modified_weibull).named("BETAMW", reference="Abonongo, Table 4.6")
BETAWP = generators.beta(generators.poisson_minimum.using(theta=lam)(_weibull)).named(
    "BETAWP", [a, b, alpha, beta, lam], reference="Abonongo, Table 4.6; restored from a damaged density"
)
GLLOGW = _gamma(_log_logistic_weibull).named(
    "GLLOGW", [c, alpha, beta, a, theta], reference="Foya et al. (2017)"
)
KLLOGW = generators.kumaraswamy(_log_logistic_weibull).named("KLLOGW", reference="Mdlongwa et al. (2019)")
WNH = _odd_weibull(NH.fix(alpha=lam, beta=alpha)).named(
    "WNH", [alpha, lam, a, b], reference="Abonongo, Table 4.6"
)
EGPIE = generators.truncated_exponential.using(a=lam)(_egie).named(
    "EGPIE", [lam, c, d, gamma], reference="Nasiru (2018), (7.12)"
)
EGGIE = generators.geometric_minimum.using(theta=param("lam", upper=1))(_egie).named(
    "EGGIE", [lam, c, d, gamma], reference="Nasiru (2018), (7.16)"
)

_SUBMODELS = [
    *(NHGPW.submodel(label) for label in ("NHNH", "LFR", "E", "W", "R", "GPR")),
    *(model.submodel(label) for model in (GPGD, GPPD, GPBD, GPLD) for label in model.submodels),
]

COMPETITORS = [NH, GPW, EE, BETAMW, BETAWP, GLLOGW, KLLOGW, WNH, EGPIE, EGGIE, *_SUBMODELS]
