"""The models that the thesis compares its own with, and the sub-models that it names.

It prints only a density for each of the four outside models; here each is defined by its usual cdf.
"""

from sympy import exp

from lawsmith.derivations.laws.definitions import Baseline
from lawsmith.derivations.laws.symbols import param, x
from lawsmith.derivations.library import baselines, generators
from lawsmith.derivations.sources.nasiru.models import EGED, EGHLBX, NEGMIR, a, alpha, b, beta, c, lam, theta

delta, phi, eta, s, k = map(param, ("delta", "phi", "eta", "s", "k"))

EKD = generators.exponentiated_generalised.using(a=phi, b=theta)(
    baselines.dagum.substituted({alpha: lam, beta: alpha, theta: delta})
).named("EKD", [alpha, lam, delta, phi, theta], reference="Nasiru (2018), (4.30)")

MCD = generators.generalised_beta.using(d=c)(baselines.dagum.fix(alpha=lam, theta=delta)).named(
    "MCD", [lam, delta, beta, a, b, c], reference="Nasiru (2018), (4.31)"
)

NGIW = generators.lehmann_ii.using(a=beta)(
    Baseline("modified_inverse_weibull", cdf=exp(-alpha / x - theta * x**-eta), params=[alpha, theta, eta])
).named("NGIW", [alpha, beta, theta, eta], reference="Nasiru (2018), (5.30)")

WBXII = Baseline(
    "WBXII",
    sf=exp(-alpha * ((1 + (x / s) ** c) ** k - 1) ** beta),
    params=[alpha, beta, s, k, c],
    reference="Nasiru (2018), (6.29)",
)

SUBMODELS = [parent.submodel(label) for parent in (EGED, NEGMIR, EGHLBX) for label in parent.submodels]

COMPETITORS = [EKD, MCD, NGIW, WBXII, *SUBMODELS]
