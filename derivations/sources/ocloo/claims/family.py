"""The baselines' quantiles and the harmonic mixture family, (3.6) to (3.24), and the claims about tails."""

from sympy import Limit, exp, log, oo

from lawsmith.derivations.claims import Claim, for_each
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import G, param, u, x
from lawsmith.derivations.laws.symbols import g as density
from lawsmith.derivations.library import baselines
from lawsmith.derivations.sources.ocloo.claims.notation import Ocloo
from lawsmith.derivations.sources.ocloo.models import (
    BRXII,
    FR,
    GOM,
    HMBRXII,
    HMFR,
    HMG,
    HMGOM,
    alpha,
    d,
    f,
    g,
    rho,
    w,
)

about = Ocloo(HMG)
lam = param("lam")

S = 1 - G
N = alpha * (1 - rho) + rho * S ** (alpha - 1)
D = 1 - rho * (1 - S ** (alpha - 1))

HEAVY = (
    "Heavy-tailed means that the survival function times $exp(lam x)$ tends to infinity for every $lam > 0$."
)


def heavy_tailed(model: Model) -> Claim:
    return Claim(model.name, model, Limit(model.sf * exp(lam * x), x, oo), oo)


claims = [
    Ocloo(GOM).formula(
        "eq3.6", "quantile", "Gompertz quantile", GOM.quantile, 1 / f * (1 - f / g * log(1 - u))
    ),
    Ocloo(FR).formula("eq3.12", "quantile", "Fréchet quantile", FR.quantile, g * (-log(u)) ** (-1 / d)),
    Ocloo(BRXII).formula(
        "eq3.18", "quantile", "Burr XII quantile", BRXII.quantile, ((1 - u) ** (-1 / w) - 1) ** (1 / d)
    ),
    about.all_of(
        "eq3.19",
        "sf",
        "Survival function of the family, in two forms",
        [
            Claim("harmonic mean", HMG, HMG.sf, 1 / (rho / S + (1 - rho) / S**alpha)),
            Claim("ratio", HMG, HMG.sf, S**alpha / D),
        ],
    ),
    about.formula("eq3.20", "cdf", "Distribution function of the family", HMG.cdf, 1 - S**alpha / D),
    about.formula("eq3.21", "pdf", "Density of the family", HMG.pdf, density * S ** (alpha - 1) * N / D**2),
    about.formula("eq3.22", "hazard", "Hazard of the family", HMG.hazard, density / S * N / D),
    about.claim(
        Equation,
        "eq3.24",
        "quantile",
        "Quantile equation of the family",
        HMG.cdf - u,
        S**alpha - (1 - u) * (1 - rho + rho * S**alpha / S),
        G,
    ),
    for_each(
        "ocloo:L899",
        [HMG(baseline) for baseline in (baselines.lomax, baselines.exponential, baselines.gompertz)],
        heavy_tailed,
        model=HMG,
        topic="limit",
        title="Every member of the family is heavy-tailed",
        reading=HEAVY,
    ),
    for_each(
        "ocloo:L3891",
        (HMGOM, HMFR, HMBRXII),
        heavy_tailed,
        model=HMG,
        topic="limit",
        title="The three proposed models are heavy-tailed",
        reading=HEAVY,
        uses=["ocloo:L899"],
    ),
]
