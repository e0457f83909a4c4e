"""NHGPW: its functions, limits and shapes, (4.5) to (4.12), and its quantiles."""

from sympy import Limit, Rational, S, exp, log, oo

from lawsmith.derivations.claims import Claim, Statement
from lawsmith.derivations.claims.statements import Equation, Inequality
from lawsmith.derivations.laws.symbols import Expr, Value, u, x
from lawsmith.derivations.sources.abonongo.claims.notation import (
    MODIFIED_BATHTUB,
    TABLES,
    Abonongo,
    H,
    h_GPW,
    h_NH,
    v,
    z,
)
from lawsmith.derivations.sources.abonongo.models import NHGPW as M
from lawsmith.derivations.sources.abonongo.models import alpha, beta, gamma, lam, theta
from lawsmith.derivations.sources.tables import cells, records
from lawsmith.derivations.sources.writing import cdf_limits

about = Abonongo(M)

h = h_NH + h_GPW
f = h * exp(-H)


def at_0(label: str, title: str, curve: Expr, printed: Value, where: Expr = None) -> Statement:
    return about.formula(label, "limit", title, Limit(curve, x, 0, "+"), printed, where)


def at_infinity(label: str, title: str, curve: Expr, printed: Value, where: Expr = None) -> Statement:
    return about.formula(label, "limit", title, Limit(curve, x, oo), printed, where)


def at_one(expr: Expr, *symbols: Expr) -> Expr:
    return expr.xreplace(dict.fromkeys(symbols, S.One))


QUANTILES = {
    **{f"0.{tenths}": M.quantile_at(Rational(tenths, 10)) for tenths in range(1, 10)},
    "Bowley": M.bowley_skewness,
    "Moors": M.moors_kurtosis,
}

claims = [
    about.formula("eq4.5", "sf", "Survival function from the two hazards", M.sf, exp(-M.integral(h, 0, x))),
    about.formula(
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
        repair="The outer pair of brackets is added.",
    ),
    about.quantity("eq4.7", "sf", exp(-H)),
    about.quantity("eq4.9", "cdf", 1 - exp(-H)),
    cdf_limits("abonongo:L877", M),
    about.quantity("eq4.10", "pdf", f),
    about.all_of(
        "L899",
        "pdf",
        "The density is proper",
        [Inequality("not negative", M, 0, f), Claim("total mass", M, M.integral(f), 1)],
        uses=["eq4.10"],
    ),
    at_0("L943.a", "Density at 0, for $gamma$ below 1", M.pdf, oo, gamma < 1),
    at_0("L943.b", "Density at 0, for $gamma = 1$", at_one(M.pdf, gamma), alpha * beta + lam * theta),
    at_0("L943.c", "Density at 0, for $gamma$ above 1", M.pdf, alpha * beta, gamma > 1),
    at_infinity("L945", "Density at infinity", M.pdf, 0),
    about.plotted("L975", "pdf", "nearly symmetric", "right-skewed", "bathtub", "unimodal", MODIFIED_BATHTUB),
    about.quantity("eq4.11", "hazard", h),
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
        "Hazard at infinity, with $gamma = 1$ and the other shapes above 1",
        at_one(M.hazard, gamma),
        oo,
        (beta > 1) & (theta > 1),
    ),
    at_infinity(
        "L1007.d",
        "Hazard at infinity, with $gamma = 1$ and the other shapes below 1",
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
    about.plotted(
        "L1009", "hazard", "constant", "increasing", "decreasing", "bathtub", "unimodal", MODIFIED_BATHTUB
    ),
    about.claim(
        Equation, "eq4.23", "quantile", "Quantile equation", M.cdf - u, v**beta + z**theta + log(1 - u) - 2
    ),
    about.table(
        "table4.2",
        "Deciles, Bowley's skewness and Moors's kurtosis",
        cells(records(TABLES / "quantiles.csv"), QUANTILES),
        uses=["eq4.23"],
    ),
]
