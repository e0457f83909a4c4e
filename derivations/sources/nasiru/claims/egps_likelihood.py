"""Chapter 7: stochastic orders, the log-likelihood and the scores of the EG power series family."""

from dataclasses import dataclass

from sympy import log

from lawsmith.derivations.claims import AllOf, Claim
from lawsmith.derivations.claims.statements import Order, Ordering
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, n, total
from lawsmith.derivations.library import baselines
from lawsmith.derivations.sources.nasiru.families import (
    BINOMIAL_5,
    GEOMETRIC,
    LOGARITHMIC,
    POISSON,
    PowerSeries,
)
from lawsmith.derivations.sources.nasiru.models import EG, c, d
from lawsmith.derivations.sources.nasiru.notation import Nasiru

about = Nasiru(POISSON.family)


@dataclass(frozen=True)
class PrintedLikelihood:
    """The printed formulas, written out for one model of the family."""

    M: Model
    parent: Model
    loglik: Expr
    scores: dict[str, Expr]
    baseline_scores: dict[str, Expr]


def member(P: PowerSeries, F: Model) -> PrintedLikelihood:
    lam, z = P.lam, 1 - F.cdf
    B = 1 - z**d
    C1, C2 = P.C(lam * (1 - B**c), 1), P.C(lam * (1 - B**c), 2)
    loglik = (
        n * log(lam * c * d)
        + total(log(F.pdf))
        + (d - 1) * total(log(z))
        + total(log(C1))
        + (c - 1) * total(log(B))
        - n * log(P.C(lam))
    )
    scores = {
        "lam": n / lam - n * P.C(lam, 1) / P.C(lam) + total((1 - B**c) * C2 / C1),
        "c": n / c + total(log(B)) - total(lam * B**c * log(B) * C2 / C1),
        "d": n / d
        + total(log(z))
        - (c - 1) * total(z**d * log(z) / B)
        + total(lam * c * B ** (c - 1) * z**d * log(z) * C2 / C1),
    }
    baseline_scores = {}
    for psi in F.params:
        dg, dG = differentiate(F.pdf, psi), differentiate(F.cdf, psi)
        baseline_scores[psi.name] = (
            total(dg / F.pdf)
            - (d - 1) * total(dG / z)
            + (c - 1) * total(d * z ** (d - 1) * dG / B)
            - total(lam * c * d * z ** (d - 1) * B ** (c - 1) * dG * C2 / C1)
        )
    return PrintedLikelihood(P.over(F), EG(F), loglik, scores, baseline_scores)


MEMBERS = [
    member(POISSON, baselines.weibull),
    member(BINOMIAL_5, baselines.rayleigh),
    member(GEOMETRIC, baselines.half_logistic),
    member(LOGARITHMIC, baselines.exponential),
]


def below_parent(order: Order) -> list[Ordering]:
    return [Ordering(f"{each.M.name}, {order}", each.M, each.parent, order) for each in MEMBERS]


def score(label: str, name: str) -> AllOf:
    parts = (Claim(each.M.name, each.M, each.M.score(name), each.scores[name]) for each in MEMBERS)
    return about.all_of(label, "score", f"Score for ${name}$", parts)


claims = [
    about.all_of(
        "L2896", "ordering", "Below the EG class in likelihood ratio", below_parent("likelihood ratio")
    ),
    about.all_of(
        "L2908",
        "ordering",
        "Below the EG class in three weaker orders",
        [*below_parent("hazard rate"), *below_parent("usual"), *below_parent("mean residual life")],
        uses=["L2896"],
    ),
    about.all_of(
        "eq7.33",
        "loglik",
        "Log-likelihood",
        (Claim(each.M.name, each.M, each.M.loglik, each.loglik) for each in MEMBERS),
    ),
    score("eq7.34", "lam"),
    score("eq7.35", "c"),
    score("eq7.36", "d"),
    about.all_of(
        "eq7.37",
        "score",
        "Scores for the baseline's parameters",
        (
            Claim(f"{each.M.name}, {name}", each.M, each.M.score(name), printed)
            for each in MEMBERS
            for name, printed in each.baseline_scores.items()
        ),
    ),
]
