"""Table 3.1: the four power series, with their derivatives and inverses."""

from collections.abc import Callable, Sequence

from sympy import binomial, exp, factorial, log

from lawsmith.derivations.claims import AllOf, Claim
from lawsmith.derivations.laws.symbols import Expr, Value
from lawsmith.derivations.sources.abonongo.claims.members import (
    BINOMIAL,
    GEOMETRIC,
    LOGARITHMIC,
    POISSON,
    PGPWMember,
)
from lawsmith.derivations.sources.abonongo.claims.members import TRIALS as m
from lawsmith.derivations.sources.abonongo.claims.notation import Abonongo, N
from lawsmith.derivations.sources.abonongo.models import alpha
from lawsmith.derivations.sources.abonongo.models import alpha_below_one as a
from lawsmith.derivations.sources.writing import series

POSITIVE = "The coefficients are checked for $alpha$ between 0 and $s$."


def row(
    letter: str,
    name: str,
    P: PGPWMember,
    a_n: Value,
    derivatives: Sequence[Expr],
    inverse: Callable[[Expr], Expr],
    reading: str = "",
) -> AllOf:
    """`derivatives` are the printed C, C', C'' and C'''."""
    M, C = P.M, P.C(P.alpha)
    parts = [
        Claim("a_n", M, C, series(a_n * P.alpha**N, (N, 1, P.last)), P.alpha > 0),
        *(
            Claim("C" + "'" * order, M, P.derivative(order, P.alpha), cell)
            for order, cell in enumerate(derivatives)
        ),
        Claim("inverse of C", M, P.alpha, inverse(C)),
    ]
    title = f"The {name} series, its derivatives and its inverse"
    return Abonongo(M).all_of(f"table3.1.{letter}", "other", title, parts, reading=reading or POSITIVE)


claims = [
    row(
        "a",
        "geometric",
        GEOMETRIC,
        1,
        [a * (1 - a) ** -1, (1 - a) ** -2, 2 * (1 - a) ** -3, 6 * (1 - a) ** -4],
        lambda y: y * (y + 1) ** -1,
    ),
    row(
        "b",
        "Poisson",
        POISSON,
        1 / factorial(N),
        [exp(alpha) - 1, exp(alpha), exp(alpha), exp(alpha)],
        lambda y: log(y + 1),
    ),
    row(
        "c",
        "logarithmic",
        LOGARITHMIC,
        N**-1,
        [-log(1 - a), (1 - a) ** -1, (1 - a) ** -2, 2 * (1 - a) ** -3],
        lambda y: 1 - exp(-y),
    ),
    row(
        "d",
        "binomial",
        BINOMIAL,
        binomial(m, N),
        [
            (1 - alpha) ** m - 1,
            m / (1 - alpha) ** (1 - m),
            m * (m - 1) / (1 - alpha) ** (2 - m),
            m * (m - 1) * (m - 2) / (1 - alpha) ** (3 - m),
        ],
        lambda y: (y - 1) ** (1 / m) - 1,
        "M is read as $m$, which is 5. The true C is the sum of the printed coefficients' series.",
    ),
]
