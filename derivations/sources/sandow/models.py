"""The proposed models: three T-R{Y} generators over the inverse exponential."""

from lawsmith.derivations.laws.symbols import param
from lawsmith.derivations.library import baselines, generators

alpha, lam, theta, beta, gamma = map(param, ("alpha", "lam", "theta", "beta", "gamma"))

IE = baselines.inverse_exponential.fix(scale=lam, name="IE")

LLIEW = generators.log_logistic_weibull.using(a=alpha, b=theta, c=gamma)(IE).named(
    "LLIEW", [alpha, lam, theta, gamma], reference="Sandow (2021), (4.29)"
)
GIEL = generators.gumbel_logistic.using(a=alpha)(IE).named("GIEL", reference="Sandow (2021), (4.69)")
WIEL = generators.weibull_lomax.using(a=alpha, b=beta, c=gamma)(IE).named(
    "WIEL", [alpha, lam, beta, gamma], reference="Sandow (2021), (4.94)"
)

PROPOSED = [LLIEW, GIEL, WIEL]
