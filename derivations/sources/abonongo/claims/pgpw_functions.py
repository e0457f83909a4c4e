"""The PGPW class: its functions, sub-models, quantiles and shapes, (5.5) to (5.16), (5.61) and (5.62)."""

from typing import Literal

from sympy import Limit, Rational, exp

from lawsmith.derivations.claims import AllOf, AnyReading, Statement
from lawsmith.derivations.claims.statements import Shape
from lawsmith.derivations.laws.symbols import Expr, u, x
from lawsmith.derivations.sources.abonongo.claims.members import (
    MEMBERS,
    PGPWMember,
    Printed,
    of_class,
    of_each,
)
from lawsmith.derivations.sources.abonongo.claims.notation import (
    E_E,
    E_NH,
    E_W,
    MODIFIED_BATHTUB,
    MODIFIED_UNIMODAL,
    E,
    N,
    Q,
    h_GPW,
    restricted,
    submodel_title,
    z,
)
from lawsmith.derivations.sources.abonongo.models import GPPD, gamma, lam, theta
from lawsmith.derivations.sources.writing import PLOTTED, TITLES, cdf_limits, plot_reading, series

SLIPPED = "A bracket or a power in an exponent may have slipped in the scan, and is tried in both places."
PUT_BACK = "A bracket or a power in an exponent is put where (5.5) has it."
INVERSE = "The inverse of C is taken of the whole product $(1 - p) C(alpha)$, as in the steps of the proof."


def reversed_hazard(P: PGPWMember, outer: Expr, inner: Expr) -> Expr:
    """(5.9), whose exponential is printed in one way outside C and in another inside."""
    return P.alpha * h_GPW * outer * P.derivative(1, P.alpha * inner) / (P.C(P.alpha) - P.C(P.alpha * inner))


def submodel(label: str, baseline: str, of: str, printed: Printed, **notes: str) -> Statement:
    title = submodel_title(baseline, of)
    return of_class(
        label, "submodel", title, lambda M: restricted(getattr(M, of), baseline), printed, **notes
    )


#: The exponential of (5.14) and (5.15).
NH_READINGS = {"brackets as in (5.5)": E_NH, "as printed": exp((1 - (1 + lam) * x) ** theta)}
#: What follows P(N = n) in the mixture.
kernel = x ** (gamma - 1) * z ** (theta - 1) * exp(N * (1 - z**theta))

SHAPES: dict[Literal["pdf", "hazard"], list[str]] = {
    "pdf": ["increasing", "decreasing", "bathtub", "nearly symmetric", "unimodal"],
    "hazard": ["increasing", "decreasing", "bathtub", "unimodal", MODIFIED_BATHTUB, MODIFIED_UNIMODAL],
}

claims = [
    of_class("eq5.5", "cdf", "Distribution function of the class", lambda M: M.cdf, lambda P: 1 - P.S()),
    of_class("eq5.6", "pdf", "Density of the class", lambda M: M.pdf, lambda P: P.f()),
    of_class("eq5.7", "sf", "Survival function of the class", lambda M: M.sf, lambda P: P.S()),
    of_class(
        "eq5.8",
        "hazard",
        "Hazard of the class",
        lambda M: M.hazard,
        lambda P: P.alpha * h_GPW * E * P.derivative(1, P.alpha * E) / P.C(P.alpha * E),
    ),
    of_class(
        "eq5.9",
        "hazard",
        "Reversed hazard of the class",
        lambda M: M.reversed_hazard,
        lambda P: {
            "exponents as on the line before": reversed_hazard(P, E, E),
            "as printed": reversed_hazard(P, exp((1 - (1 + lam) * x**gamma) * theta), exp(1 - z * theta)),
        },
        reading=SLIPPED,
        repair=PUT_BACK,
    ),
    submodel("eq5.10", "Weibull", "cdf", lambda P: 1 - P.S(E_W)),
    submodel("eq5.11", "Weibull", "pdf", lambda P: P.f(lam * gamma * x ** (gamma - 1), E_W)),
    submodel("eq5.12", "exponential", "cdf", lambda P: 1 - P.S(E_E)),
    submodel("eq5.13", "exponential", "pdf", lambda P: P.f(lam, E_E)),
    submodel(
        "eq5.14",
        "NH",
        "cdf",
        lambda P: {name: 1 - P.S(e) for name, e in NH_READINGS.items()},
        reading=SLIPPED,
        repair=PUT_BACK,
    ),
    submodel(
        "eq5.15",
        "NH",
        "pdf",
        lambda P: {
            name: P.f(restricted(lam * theta * z ** (theta - 1), "NH"), e) for name, e in NH_READINGS.items()
        },
        reading=f"{SLIPPED} The $gamma$ that remains in the formula is 1.",
        repair=PUT_BACK,
    ),
    of_class(
        "L1866",
        "limit",
        "The GPW distribution as $alpha$ tends to 0",
        lambda M: Limit(M.cdf, M["alpha"], 0, "+"),
        lambda P: 1 - E,
    ),
    of_each("L1889", "limit", "The cdf runs from 0 to 1", lambda P: cdf_limits(P.M.name, P.M, P.alpha > 0)),
    of_class(
        "eq5.16",
        "series",
        "Density as a mixture",
        lambda M: M.pdf,
        lambda P: N * lam * gamma * theta * series(P.weight * kernel, (N, 1, P.last)),
        reading="The index $n$, here N, also stands before its sum, as printed. The form with it inside is"
        " its own claim.",
    ),
    of_class(
        "L1927",
        "series",
        "Density as a mixture, in the proof",
        lambda M: M.pdf,
        lambda P: lam * gamma * theta * series(P.weight * N * kernel, (N, 1, P.last)),
    ),
    of_class(
        "eq5.61",
        "quantile",
        "Quantile function of the class",
        lambda M: M.quantile,
        lambda P: Q(P.inverse((1 - u) * P.C(P.alpha)) / P.alpha),
        reading=INVERSE,
    ),
    of_class(
        "eq5.62",
        "quantile",
        "Median of the class",
        lambda M: M.median,
        lambda P: Q(P.inverse(Rational(1, 2) * P.C(P.alpha)) / P.alpha),
        reading=INVERSE,
        uses=["eq5.61"],
    ),
    AllOf(
        "abonongo:L2857",
        GPPD,
        [
            AnyReading(
                f"{shape} {TITLES[of].lower()}",
                GPPD,
                [Shape(P.M.name, P.M, of, [shape], where=PLOTTED) for P in MEMBERS],
            )
            for of, shapes in SHAPES.items()
            for shape in shapes
        ],
        topic="shape",
        title="Shapes of the density and the hazard among the four models",
        reading=plot_reading(SHAPES["pdf"], "Each shape need be taken by only one of the four models."),
    ),
]
