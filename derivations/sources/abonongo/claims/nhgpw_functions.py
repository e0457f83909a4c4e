"""NHGPW: its functions, limits and shapes, (4.5) to (4.12), and its quantiles."""

from sympy import Limit, Rational, S, exp, log, oo

from lawsmith.derivations.claims import AllOf, Claim, Statement
from lawsmith.derivations.claims.printed import Table
from lawsmith.derivations.claims.statements import Equation, Inequality
from lawsmith.derivations.laws.symbols import Expr, Value, u, x
from lawsmith.derivations.sources.abonongo.claims.notation import (
    MODIFIED_BATHTUB,
    TABLES,
    About,
    H,
    cdf_ends,
    h_GPW,
    h_NH,
    v,
    z,
)
from lawsmith.derivations.sources.abonongo.models import NHGPW as M
from lawsmith.derivations.sources.abonongo.models import alpha, beta, gamma, lam, theta
from lawsmith.derivations.sources.tables import cells

about = About(M)

h = h_NH + h_GPW
f = h * exp(-H)


def at_0(label: str, title: str, curve: Expr, printed: Value, where: Expr = None) -> Claim:
    return about.formula(label, "limit", title, Limit(curve, x, 0, "+"), printed, where)


def at_infinity(label: str, title: str, curve: Expr, printed: Value, where: Expr = None) -> Claim:
    return about.formula(label, "limit", title, Limit(curve, x, oo), printed, where)


def at_one(expr: Expr, *symbols: Expr) -> Expr:
    return expr.xreplace(dict.fromkeys(symbols, S.One))


QUANTILES = {
    **{f"0.{tenths}": M.quantile_at(Rational(tenths, 10)) for tenths in range(1, 10)},
    "Bowley": M.bowley_skewness,
    "Moors": M.moors_kurtosis,
}

claims: list[Statement] = [
    about.formula("eq4.5", "sf", "Survival function from the two hazards", M.sf, exp(-M.integral(h, 0, x))),
    about.either(
        "eq4.6",
        "sf",
        "Survival function from the two cumulative hazards",
        M.sf,
        {
            "with outer brackets": exp(-((v**beta - 1) + (z**theta - 1))),
            "as printed": exp(-(v**beta - 1) + (z**theta - 1)),
        },
        reading="The minus sign covers the first bracket only. The scan may have lost an outer pair, which is"
        " tried too.",
    ),
    about.formula("eq4.7", "sf", "Survival function", M.sf, exp(-H)),
    about.formula("eq4.9", "cdf", "Distribution function", M.cdf, 1 - exp(-H)),
    cdf_ends("abonongo:L877", M),
    about.formula("eq4.10", "pdf", "Density", M.pdf, f),
    AllOf(
        "abonongo:L899",
        M,
        [Inequality("not negative", M, 0, f), Claim("total mass", M, M.integral(f), 1)],
        topic="pdf",
        title="The density is proper",
        uses=["abonongo:eq4.10"],
    ),
    at_0("L943.a", "Density at 0, for gamma below 1", M.pdf, oo, gamma < 1),
    at_0("L943.b", "Density at 0, for gamma = 1", at_one(M.pdf, gamma), alpha * beta + lam * theta),
    at_0("L943.c", "Density at 0, for gamma above 1", M.pdf, alpha * beta, gamma > 1),
    at_infinity("L945", "Density at infinity", M.pdf, 0),
    about.shape("L975", "pdf", "symmetric", "right-skewed", "bathtub", "unimodal", MODIFIED_BATHTUB),
    about.formula("eq4.11", "hazard", "Hazard", M.hazard, h),
    about.formula("eq4.12", "pdf", "Density from the two hazards", M.pdf, f, uses=["eq4.11"]),
    at_0("L1003", "Hazard at 0", M.hazard, alpha * beta),
    at_infinity(
        "L1007.a",
        "Hazard at infinity, with all shapes below 1",
        M.hazard,
        0,
        (beta < 1) & (gamma < 1) & (theta < 1),
    ),
    at_infinity(
        "L1007.b",
        "Hazard at infinity, with all shapes above 1",
        M.hazard,
        oo,
        (beta > 1) & (gamma > 1) & (theta > 1),
    ),
    at_infinity(
        "L1007.c",
        "Hazard at infinity, with gamma = 1 and the other shapes above 1",
        at_one(M.hazard, gamma),
        oo,
        (beta > 1) & (theta > 1),
    ),
    at_infinity(
        "L1007.d",
        "Hazard at infinity, with gamma = 1 and the other shapes below 1",
        at_one(M.hazard, gamma),
        0,
        (beta < 1) & (theta < 1),
    ),
    at_infinity(
        "L1007.e",
        "Hazard at infinity, with all shapes equal to 1",
        at_one(M.hazard, beta, gamma, theta),
        at_one(alpha * beta + lam * gamma * theta, beta, gamma, theta),
    ),
    about.shape(
        "L1009", "hazard", "constant", "increasing", "decreasing", "bathtub", "unimodal", MODIFIED_BATHTUB
    ),
    Equation(
        "abonongo:eq4.23",
        M,
        M.cdf - u,
        v**beta + z**theta + log(1 - u) - 2,
        topic="quantile",
        title="Quantile equation",
    ),
    Table(
        "abonongo:table4.2",
        M,
        cells(TABLES / "quantiles.csv", QUANTILES),
        topic="table",
        title="Deciles, Bowley's skewness and Moors's kurtosis",
        uses=["abonongo:eq4.23"],
    ),
]
