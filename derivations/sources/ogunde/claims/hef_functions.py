"""Sections 2 and 3.2: the density, the cdf and the hazards, with their limits and shapes."""

from sympy import Limit, exp, log, oo

from lawsmith.derivations.claims import Claim
from lawsmith.derivations.claims.statements import Equation, Inequality, Shape
from lawsmith.derivations.laws.symbols import x
from lawsmith.derivations.sources.ogunde.models import HEF, alpha, lam, rho, zeta
from lawsmith.derivations.sources.ogunde.notation import F, S, about, bracket, f, y

kernel = alpha * rho * x ** -(rho + 1) * exp(-alpha * x**-rho)
HAZARD_SHAPES = ["increasing", "decreasing", "unimodal"]

claims = [
    about.claim(
        Shape,
        "L37.a",
        "shape",
        "Hazard shapes, in the abstract",
        "hazard",
        HAZARD_SHAPES,
        reading="The abstract says this of the distribution, so it is judged over the whole support. The"
        " remark on Figure 2.1 is a claim of its own.",
    ),
    about.quantity("eq2.1", "pdf", f),
    about.all_of(
        "eq2.2",
        "cdf",
        "The defining cdf is a distribution function",
        [
            Claim("formula", HEF, HEF.cdf, F),
            Claim("starts at 0", HEF, Limit(F, x, 0, "+"), 0),
            Claim("ends at 1", HEF, Limit(F, x, oo), 1),
            Inequality("never falls", HEF, 0, HEF.pdf),
        ],
    ),
    about.all_of(
        "L79.a",
        "pdf",
        "The density is proper",
        [Inequality("not negative", HEF, 0, f), Claim("total mass", HEF, HEF.integral(f), 1)],
    ),
    about.claim(
        Shape,
        "L79.b",
        "shape",
        "The density is not monotone",
        "pdf",
        ["unimodal"],
        reading="A remark on Figure 2.0, read as: the density can rise and then fall.",
    ),
    about.quantity("eq2.3", "sf", S),
    about.quantity("eq2.4", "hazard", kernel * bracket / y),
    about.plotted("L97", "hazard", *HAZARD_SHAPES),
    about.formula("L105", "limit", "Survival function at infinity", Limit(HEF.sf, x, oo), 0),
    about.quantity("eq2.5", "reversed_hazard", f / F),
    about.formula(
        "eq2.6",
        "hazard",
        "Cumulative hazard",
        HEF.cumulative_hazard,
        log(1) - log(zeta) / lam + log(y) - log(bracket) / lam,
    ),
    about.formula("eq3.7.a", "limit", "Density at 0", Limit(HEF.pdf, x, 0, "+"), 0),
    about.formula("eq3.7.b", "limit", "Density at infinity", Limit(HEF.pdf, x, oo), 0),
    about.claim(Shape, "L159", "shape", "The density has one mode", "pdf", ["unimodal"], always=True),
    about.claim(
        Equation,
        "eq3.8",
        "mode",
        "Equation for the mode",
        HEF.mode_equation,
        -(rho + 1) / x + alpha * rho * x ** -(rho + 1) - (1 + 1 / lam) * kernel * y / bracket,
    ),
]
