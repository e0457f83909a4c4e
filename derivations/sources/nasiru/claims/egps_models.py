"""Chapter 7: the four EG power series models with an inverse exponential baseline."""

from sympy import exp, log

from lawsmith.derivations.claims import AllOf
from lawsmith.derivations.claims.statements import Shape
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, u, x
from lawsmith.derivations.library import baselines
from lawsmith.derivations.sources.nasiru.families import BINOMIAL
from lawsmith.derivations.sources.nasiru.families import trials as m
from lawsmith.derivations.sources.nasiru.models import EGBIE, EGGIE, EGLIE, EGPIE, c, d, gamma, lam
from lawsmith.derivations.sources.nasiru.notation import Nasiru
from lawsmith.derivations.sources.writing import PLOTTED, plot_reading

#: The formulas are printed for any m; the catalogue's EGBIE has m = 5, as the plots and fits do.
EGBIE_m = BINOMIAL.over(baselines.inverse_exponential.fix(scale=gamma)).named("EGBIE_m")

A = 1 - exp(-gamma / x)
S = 1 - (1 - A**d) ** c
core = gamma * c * d * x**-2 * exp(-gamma / x) * A ** (d - 1) * (1 - A**d) ** (c - 1)
TWO_PEAKS = "A hazard that rises, falls, rises and falls again is called bimodal here."


def quantile(inner: Expr) -> Expr:
    return (-1 / gamma * log(1 - (1 - inner ** (1 / c)) ** (1 / d))) ** -1


def shapes(label: str, M: Model, pdf: list[str], hazard: list[str], reading: str = "") -> AllOf:
    parts = [Shape("density", M, "pdf", pdf), Shape("hazard", M, "hazard", hazard, where=PLOTTED)]
    reading = plot_reading(pdf, reading)
    return Nasiru(M).all_of(label, "shape", "Shapes of the density and hazard", parts, reading=reading)


poisson, binomial, geometric, logarithmic = (Nasiru(M) for M in (EGPIE, EGBIE_m, EGGIE, EGLIE))

claims = [
    poisson.quantity("eq7.40", "pdf", lam * core * exp(lam * S) / (exp(lam) - 1)),
    poisson.quantity("eq7.41", "hazard", lam * core * exp(lam * S) / (exp(lam * S) - 1)),
    shapes("L3032", EGPIE, ["right-skewed", "nearly symmetric"], ["unimodal"]),
    poisson.quantity("eq7.42", "quantile", quantile(1 - log(exp(lam) - u * (exp(lam) - 1)) / lam)),
    binomial.quantity("eq7.43", "pdf", m * lam * core * (1 + lam * S) ** (m - 1) / ((1 + lam) ** m - 1)),
    binomial.quantity(
        "eq7.44", "hazard", m * lam * core * (1 + lam * S) ** (m - 1) / ((1 + lam * S) ** m - 1)
    ),
    shapes("L3057", EGBIE, ["right-skewed", "nearly symmetric"], ["unimodal", "bimodal"], TWO_PEAKS),
    binomial.quantity(
        "eq7.45", "quantile", quantile(1 - ((((1 + lam) ** m - 1) * (1 - u) + 1) ** (1 / m) - 1) / lam)
    ),
    geometric.quantity("eq7.46", "pdf", (1 - lam) * core / (1 - lam * S) ** 2),
    geometric.quantity("eq7.47", "hazard", core / (S * (1 - lam * S))),
    shapes(
        "L3076",
        EGGIE,
        ["right-skewed", "nearly symmetric"],
        ["unimodal", "bimodal"],
        "Likeness to EGBIE is read as taking each shape that is listed for it.",
    ),
    geometric.quantity("eq7.48", "quantile", quantile(u * (1 - lam) / (1 - u * lam))),
    logarithmic.quantity("eq7.49", "pdf", lam * core / (log(1 - lam) * (lam * S - 1))),
    logarithmic.quantity("eq7.50", "hazard", lam * core / (log(1 - lam * S) * (lam * S - 1))),
    shapes("L3097", EGLIE, ["nearly symmetric"], ["unimodal"]),
    logarithmic.quantity("eq7.51", "quantile", quantile(1 - (1 - (1 - lam) ** (1 - u)) / lam)),
]
