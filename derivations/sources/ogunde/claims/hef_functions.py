"""Sections 2 and 3.2: the density, the cdf and the hazards, with their limits and shapes."""

from sympy import Limit, exp, log, oo

from lawsmith.derivations.claims import AllOf, Claim
from lawsmith.derivations.claims.statements import Equation, Inequality, Shape
from lawsmith.derivations.laws.symbols import x
from lawsmith.derivations.sources.ogunde.models import HEF
from lawsmith.derivations.sources.ogunde.notation import F, S, alpha, bracket, f, lam, rho, y, zeta

kernel = alpha * rho * x ** -(rho + 1) * exp(-alpha * x**-rho)
HAZARD_SHAPES = ["increasing", "decreasing", "unimodal"]

claims = [
    Shape(
        "ogunde:L37.a", HEF, "hazard", HAZARD_SHAPES, topic="shape", title="Hazard shapes, in the abstract"
    ),
    Claim("ogunde:eq2.1", HEF, HEF.pdf, f, topic="pdf", title="Density"),
    AllOf(
        "ogunde:eq2.2",
        HEF,
        [
            Claim("formula", HEF, HEF.cdf, F),
            Claim("starts at 0", HEF, Limit(F, x, 0, "+"), 0),
            Claim("ends at 1", HEF, Limit(F, x, oo), 1),
            Inequality("never falls", HEF, 0, HEF.pdf),
        ],
        topic="cdf",
        title="The defining cdf is a distribution function",
    ),
    AllOf(
        "ogunde:L79.a",
        HEF,
        [Inequality("not negative", HEF, 0, f), Claim("total mass", HEF, HEF.integral(f), 1)],
        topic="pdf",
        title="The density is proper",
    ),
    Shape(
        "ogunde:L79.b",
        HEF,
        "pdf",
        ["unimodal"],
        topic="shape",
        title="The density is not monotone",
        reading="A remark on Figure 2.0, read as: the density can rise and then fall.",
    ),
    Claim("ogunde:eq2.3", HEF, HEF.sf, S, topic="sf", title="Survival function"),
    Claim("ogunde:eq2.4", HEF, HEF.hazard, kernel * bracket / y, topic="hazard", title="Hazard"),
    Shape("ogunde:L97", HEF, "hazard", HAZARD_SHAPES, topic="shape", title="Hazard shapes, from Figure 2.1"),
    Claim("ogunde:L105", HEF, Limit(HEF.sf, x, oo), 0, topic="limit", title="Survival function at infinity"),
    Claim("ogunde:eq2.5", HEF, HEF.reversed_hazard, f / F, topic="hazard", title="Reversed hazard"),
    Claim(
        "ogunde:eq2.6",
        HEF,
        HEF.cumulative_hazard,
        log(1) - log(zeta) / lam + log(y) - log(bracket) / lam,
        topic="hazard",
        title="Cumulative hazard",
    ),
    Claim("ogunde:eq3.7.a", HEF, Limit(HEF.pdf, x, 0, "+"), 0, topic="limit", title="Density at 0"),
    Claim("ogunde:eq3.7.b", HEF, Limit(HEF.pdf, x, oo), 0, topic="limit", title="Density at infinity"),
    Shape(
        "ogunde:L159", HEF, "pdf", ["unimodal"], always=True, topic="shape", title="The density has one mode"
    ),
    Equation(
        "ogunde:eq3.8",
        HEF,
        HEF.mode_equation,
        -(rho + 1) / x + alpha * rho * x ** -(rho + 1) - (1 + 1 / lam) * kernel * y / bracket,
        topic="mode",
        title="Equation for the mode",
    ),
]
