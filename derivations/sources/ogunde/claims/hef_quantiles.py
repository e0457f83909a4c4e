"""Sections 3.1 and 3.3: the quantile function, the quartiles and Table 3.0."""

from sympy import Rational, log

from lawsmith.derivations.claims import Claim
from lawsmith.derivations.claims.printed import Table
from lawsmith.derivations.laws.symbols import Expr, u
from lawsmith.derivations.sources.ogunde.models import HEF
from lawsmith.derivations.sources.ogunde.notation import alpha, lam, rho, zeta
from lawsmith.derivations.sources.ogunde.printed_values import cells

quarter, half, three_quarters = Rational(1, 4), Rational(1, 2), Rational(3, 4)
q1, q2, q3 = map(HEF.quantile_at, (quarter, half, three_quarters))


def Q(above: Expr) -> Expr:
    """The right side of (3.3), with `above` for 1 - p."""
    return (-log(1 - above / (zeta * (1 - zeta) * above**lam)) / alpha) ** (-1 / rho)


claims = [
    Claim(
        "ogunde:eq3.3",
        HEF,
        HEF.quantile,
        Q(1 - u),
        topic="quantile",
        title="Quantile function",
        reading="The range of the probability is cut off, and is taken as (0, 1).",
    ),
    Claim(
        "ogunde:eq3.4",
        HEF,
        q1,
        Q(three_quarters),
        topic="quantile",
        title="Lower quartile",
        uses=["ogunde:eq3.3"],
    ),
    Claim("ogunde:eq3.5", HEF, q2, Q(half), topic="quantile", title="Median", uses=["ogunde:eq3.3"]),
    Claim(
        "ogunde:eq3.6", HEF, q3, Q(quarter), topic="quantile", title="Upper quartile", uses=["ogunde:eq3.3"]
    ),
    Table(
        "ogunde:table3.0",
        HEF,
        cells(
            "3.0", {"q1": q1, "q2": q2, "q3": q3, "Bowley": HEF.bowley_skewness, "Moors": HEF.moors_kurtosis}
        ),
        topic="table",
        title="Quartiles, Bowley's skewness and Moors's kurtosis",
        uses=["ogunde:eq3.3"],
    ),
]
