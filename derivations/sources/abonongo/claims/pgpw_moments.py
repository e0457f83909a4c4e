"""The PGPW class: moments and what is made of them, (5.67) to (5.72) and (5.75) to (5.80)."""

from collections.abc import Callable
from functools import cache

from sympy import Integer, binomial, exp, factorial, oo, uppergamma

from lawsmith.derivations.claims import AllOf, AnyReading, Claim, Statement
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, Value, x
from lawsmith.derivations.sources.abonongo.claims.members import PGPWMember, of_class, of_each, quantity
from lawsmith.derivations.sources.abonongo.claims.notation import E, N, r, t
from lawsmith.derivations.sources.abonongo.models import gamma, lam, theta
from lawsmith.derivations.sources.writing import indices, series

i, j, r_index = indices("ijr")
one, e_n = Integer(1), exp(N)


def s(r: Expr) -> Expr:
    """The first argument of the incomplete gamma functions."""
    return (r - gamma * (j - theta)) / (gamma * theta)


def weight(P: PGPWMember, r: Expr, top: Expr, e: Expr = e_n) -> Expr:
    """P(N = n) e^n (-1)^j binomial(top, j) n^-s, which every series holds."""
    return P.weight * e * (-1) ** j * binomial(top, j) * N ** -s(r)


def moment(P: PGPWMember, r: Expr, top: Expr) -> Expr:
    term = lam ** (-r / gamma) * weight(P, r, top) * uppergamma(s(r), N)
    return series(term, (N, 1, P.last), (j, 1, oo))


def incomplete(P: PGPWMember, r: Expr, y: Expr, last: Value, top: Expr = None, e: Expr = e_n) -> Expr:
    """The right side of (5.75), with j running to `last`."""
    gammas = uppergamma(s(r), N) - uppergamma(s(r), N * (1 + lam * y**gamma) ** theta)
    term = lam ** (-r / gamma) * weight(P, r, r / gamma if top is None else top, e) * gammas
    return series(term, (N, 1, P.last), (j, 1, last))


def both_limits(printed: Callable[[PGPWMember, Value], Expr]) -> Callable[[PGPWMember], dict[str, Expr]]:
    return lambda P: {"$j$ up to infinity": printed(P, oo), "as printed": printed(P, i)}


LIMIT = "The sum over $j$ ends at an $i$ that is not defined; infinity, as in (5.67), is tried as well."
TRUE_MEAN = f"{LIMIT} The true mean is used."


def at(expr: Expr, point: Expr) -> Expr:
    return expr.xreplace({x: point})


@cache
def U(M: Model, order: int) -> Expr:
    """A raw moment."""
    return M.moment(order) if order else one


@cache
def central(M: Model, order: int) -> Expr:
    return M.central_moment(order)


def K(M: Model, order: int) -> Expr:
    """A true cumulant, up to the fourth."""
    if order == 1:
        return U(M, 1)
    return central(M, order) - (3 * central(M, 2) ** 2 if order == 4 else 0)


def central_moments(P: PGPWMember) -> Statement:
    M = P.M
    parts = [
        Claim(
            f"order {r}",
            M,
            central(M, r),
            sum((-1) ** k * binomial(r, k) * U(M, 1) ** k * U(M, r - k) for k in range(r + 1)),
            P.alpha > 0,
        )
        for r in (2, 3, 4)
    ]
    return AllOf(M.name, M, parts)


def cumulant_recursion(P: PGPWMember) -> Statement:
    M = P.M

    def tail(r: int) -> Expr:
        return sum(binomial(k - 1, r - 1) * K(M, k) * U(M, r - k) for k in range(1, r))

    def orders(label: str, printed: Callable[[int], Expr]) -> AllOf:
        return AllOf(label, M, [Claim(f"order {r}", M, K(M, r), printed(r), P.alpha > 0) for r in (2, 3, 4)])

    return AnyReading(
        M.name, M, [orders("with a minus", lambda r: U(M, r) - tail(r)), orders("as printed", tail)]
    )


def first_cumulants(P: PGPWMember) -> Statement:
    M = P.M
    printed = [U(M, 1), U(M, 2) - U(M, 1) ** 2, U(M, 3) - 3 * U(M, 2) + 2 * U(M, 1) ** 3]
    return AllOf(
        M.name, M, [Claim(f"$K_{r}$", M, K(M, r), K_r, P.alpha > 0) for r, K_r in enumerate(printed, 1)]
    )


claims = [
    quantity("eq5.67", "moment", lambda P: moment(P, r, top=r), uses=["eq5.16"]),
    of_class(
        "L2324",
        "moment",
        "Raw moments, at the end of their proof",
        lambda M: M.moment(r),
        lambda P: moment(P, r, top=r / gamma),
        uses=["eq5.16"],
    ),
    of_each(
        "eq5.68",
        "moment",
        "Central moments from raw moments",
        central_moments,
        reading="$U_1^k$ is read as the k-th power of the mean. Checked for $r = 2$, 3 and 4.",
    ),
    of_each(
        "eq5.69",
        "moment",
        "Recursion for the cumulants",
        cumulant_recursion,
        reading="The second equals sign is also tried as a minus. Checked for $r = 2$, 3 and 4.",
    ),
    of_each("L2334", "moment", "The first three cumulants", first_cumulants),
    quantity(
        "eq5.72",
        "mgf",
        lambda P: series(
            t**r_index / factorial(r_index) * weight(P, r_index, top=r_index) * uppergamma(s(r_index), N),
            (N, 1, P.last),
            (j, 1, oo),
            r_index,
        ),
        reading="The fraction $r/j$ is read as the binomial coefficient of the proof. The sum is printed from"
        " $n = 0$, a term that has no probability and is left out.",
        uses=["eq5.67"],
    ),
    quantity(
        "eq5.75",
        "incomplete_moment",
        both_limits(lambda P, last: incomplete(P, r, x, last)),
        reading=LIMIT,
        uses=["eq5.16"],
    ),
    quantity(
        "eq5.76",
        "mean_deviation",
        both_limits(
            lambda P, last: (
                2 * P.M.mean * at(P.M.cdf, P.M.mean) - 2 * incomplete(P, one, P.M.mean, last, e=exp(-N))
            )
        ),
        reading=f"{TRUE_MEAN} The statement has $exp(-n)$, where the last line of its proof has $exp(n)$.",
        uses=["eq5.75"],
    ),
    quantity(
        "eq5.77",
        "median_deviation",
        both_limits(lambda P, last: -P.M.mean + 2 * incomplete(P, one, P.M.median, last)),
        reading=f"{LIMIT} The true mean and median are used.",
        uses=["eq5.75", "L2487"],
    ),
    of_class(
        "L2487",
        "deviation",
        "Mean deviation about the median from the incomplete moment",
        lambda M: M.median_deviation,
        lambda P: -P.M.mean + 2 * P.M.incomplete_moment(1, P.M.median),
    ),
    quantity(
        "eq5.78",
        "mean_residual_life",
        both_limits(
            lambda P, last: (
                (moment(P, one, top=1 / gamma) - incomplete(P, one, P.M.mean, last)) / P.S(at(E, P.M.mean))
                - x
            )
        ),
        reading=f"{TRUE_MEAN} The sums A and B are taken over the gamma functions after them too.",
        uses=["L2324", "eq5.75"],
    ),
    quantity(
        "eq5.79",
        "lorenz",
        both_limits(lambda P, last: incomplete(P, one, x, last) / P.M.mean),
        reading=TRUE_MEAN,
        uses=["eq5.75"],
    ),
    quantity(
        "eq5.80",
        "bonferroni",
        lambda P: {
            f"upper entry ${top}$": incomplete(P, one, x, oo, top) / P.M.mean / (1 - P.S())
            for top in (1 / gamma, one)
        },
        reading="The damaged limits are read as infinite. The fraction $1/j$ is read as a binomial"
        " coefficient, with the upper entry 1 or the $1/gamma$ of (5.79). The true mean is used.",
        uses=["eq5.79"],
    ),
]
