"""The proposed models: the harmonic mixture generator (3.20) over three baselines."""

from sympy import oo

from lawsmith.derivations.laws.constructions import log_location_scale
from lawsmith.derivations.laws.symbols import param
from lawsmith.derivations.library import baselines, generators

HMG = generators.harmonic_mixture
alpha, rho = HMG.params
f, g, d, w, sigma = map(param, ("f", "g", "d", "w", "sigma"))
mu = param("mu", lower=-oo)

GOM = baselines.gompertz.fix(shape=f, rate=g, name="GOM")
FR = baselines.frechet.fix(shape=d, scale=g, name="FR")
BRXII = baselines.burr_xii.fix(alpha=d, beta=w, name="BRXII")

HMGOM = HMG(GOM).named("HMGOM", reference="Ocloo (2023), (4.2)", submodels={"GOM": {"alpha": 1}})
HMFR = HMG(FR).named("HMFR", reference="Ocloo (2023), (4.67)", submodels={"FR": {"alpha": 1}})
HMBRXII = HMG(BRXII).named("HMBRXII", reference="Ocloo (2023), (4.133)", submodels={"BRXII": {"alpha": 1}})
LHMBRXII = log_location_scale(HMBRXII.fix(d=1), mu, sigma).named(
    "LHMBRXII", reference="Ocloo (2023), (4.195)"
)

PROPOSED = [HMGOM, HMFR, HMBRXII, LHMBRXII]
