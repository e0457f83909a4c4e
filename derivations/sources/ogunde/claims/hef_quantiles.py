"""Sections 3.1 and 3.3: the quantile function, the quartiles and Table 3.0."""

from sympy import Rational, log

from lawsmith.derivations.laws.symbols import Expr, u
from lawsmith.derivations.sources.ogunde.models import HEF, alpha, lam, rho, zeta
from lawsmith.derivations.sources.ogunde.notation import about
from lawsmith.derivations.sources.ogunde.printed_values import cells

quarter, half, three_quarters = Rational(1, 4), Rational(1, 2), Rational(3, 4)
q1, q2, q3 = map(HEF.quantile_at, (quarter, half, three_quarters))


def Q(above: Expr) -> Expr:
    """The right side of (3.3), with `above` for 1 - p."""
    return (-log(1 - above / (zeta * (1 - zeta) * above**lam)) / alpha) ** (-1 / rho)


claims = [
    about.quantity(
        "eq3.3",
        "quantile",
        Q(1 - u),
        reading="The range of the probability is cut off, and is taken as (0, 1).",
    ),
    about.formula("eq3.4", "quantile", "Lower quartile", q1, Q(three_quarters), uses=["eq3.3"]),
    about.formula("eq3.5", "quantile", "Median", q2, Q(half), uses=["eq3.3"]),
    about.formula("eq3.6", "quantile", "Upper quartile", q3, Q(quarter), uses=["eq3.3"]),
    about.table(
        "table3.0",
        "Quartiles, Bowley's skewness and Moors's kurtosis",
        cells(
            "3.0", {"q1": q1, "q2": q2, "q3": q3, "Bowley": HEF.bowley_skewness, "Moors": HEF.moors_kurtosis}
        ),
        uses=["eq3.3"],
    ),
]
