"""NHGPW: the series for its density, its moments and their generating function, (4.26) to (4.36)."""

from sympy import E as e
from sympy import Rational, binomial, exp, factorial, sqrt, uppergamma

from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.sources.abonongo.claims.notation import TABLES, Abonongo, E, H, h_GPW, h_NH, r, t, v
from lawsmith.derivations.sources.abonongo.models import GPW, NH, alpha, beta, gamma, lam, theta
from lawsmith.derivations.sources.abonongo.models import NHGPW as M
from lawsmith.derivations.sources.tables import cells, records
from lawsmith.derivations.sources.writing import indices, series

i, j, k, m, r_index = indices("ijkmr")
about = Abonongo(M)

#: (4.27) and (4.28).
f_1, f_2 = h_NH * exp(1 - v**beta) * E, h_GPW * exp(-H)

#: The weights of Lemma 4.3.
w = (
    (-1) ** (i + j)
    * lam ** (theta * (i - j) - k)
    / factorial(i)
    * binomial(i, j)
    * binomial(theta * (i - j), k)
)
w_star = (
    (-1) ** (i + j)
    * alpha ** (beta * (i - j) - k)
    / factorial(i)
    * binomial(i, j)
    * binomial(beta * (i - j), k)
)


def terms(r: Expr) -> dict[str, Expr]:
    """The square bracket of (4.33), for each printing of A and B."""
    a = r + gamma * theta * (i - j) - gamma * k
    b = r + beta * (i - j) - k
    printings = {
        "as stated": (
            e * alpha ** (-r - r * theta * (i - j) + gamma * k) * (-1) ** (a - m) * binomial(a, m),
            e * lam ** ((-gamma - beta * (i - j) + k) / gamma) * (-1) ** (b / gamma - m) * binomial(b, m),
        ),
        "as in the proof": (
            e * alpha**-a * (-1) ** (a - m) * binomial(a, m),
            e * lam ** (-b / gamma) * (-1) ** (b / gamma - m) * binomial(b / gamma, m),
        ),
    }
    return {
        name: w * A * uppergamma(m / beta + 1, 1) + w_star * B * uppergamma(m / theta + 1, 1)
        for name, (A, B) in printings.items()
    }


TWO_PRINTINGS = (
    "A and B are tried as stated and as the proof derives them; the two differ in $r$ and $gamma$, which the"
    " scan may have confused."
)
MOVED = (
    "The denominator squares the whole difference, where the SD just above squares the mean alone. One"
    " bracket makes the difference, so the fault may be the scan's."
)
OUTERMOST = "The sum over $r$ is taken outermost, as the proof forms it."
MGF = {
    name: series(t**r_index / factorial(r_index) * term, r_index, i, (j, 0, i), k, m)
    for name, term in terms(r_index).items()
}
mu_1, mu_2, mu_3, mu_4 = map(M.moment, range(1, 5))
MOMENTS = {
    **{f"moment {order}": M.moment(order) for order in range(1, 6)},
    "SD": sqrt(M.variance),
    "CV": sqrt(M.variance) / M.mean,
    "skewness": M.skewness,
    "kurtosis": M.kurtosis,
}

claims = [
    about.formula("eq4.26", "pdf", "Density as a sum of two parts", M.pdf, f_1 + f_2),
    about.formula(
        "eq4.29",
        "series",
        "The NH part of the density as a series",
        NH.pdf * GPW.sf,
        h_NH * series(x ** (gamma * theta * (i - j) - gamma * k) * w * exp(1 - v**beta), i, (j, 0, i), k),
        uses=["eq4.26"],
    ),
    about.formula(
        "eq4.30",
        "series",
        "The GPW part of the density as a series",
        GPW.pdf * NH.sf,
        h_GPW * series(x ** (beta * (i - j) - k) * w_star * E, i, (j, 0, i), k),
        uses=["eq4.26"],
    ),
    about.quantity(
        "eq4.33",
        "moment",
        {name: series(term, i, (j, 0, i), k, m) for name, term in terms(r).items()},
        reading=TWO_PRINTINGS,
        uses=["eq4.29", "eq4.30"],
    ),
    about.table(
        "table4.3",
        "Five moments, SD, CV, skewness and kurtosis",
        cells(records(TABLES / "moments.csv"), MOMENTS),
        reading="The parameters are taken in the order of Table 4.2. The last heading, (4, 3.5, 4, 0.8), is"
        " read as (4, 3, 5, 4, 0.8), as there. The second has $theta = 1.4$, where Table 4.2 has 1.46.",
    ),
    about.formula(
        "L1389",
        "moment",
        "Skewness from the raw moments",
        M.skewness,
        (mu_3 - 3 * mu_1 * mu_2 + 2 * mu_1**3) / ((mu_2 - mu_1) ** 2) ** Rational(3, 2),
        reading=MOVED,
    ),
    about.formula(
        "L1391",
        "moment",
        "Kurtosis from the raw moments",
        M.kurtosis,
        (mu_4 - 4 * mu_1 * mu_3 + 6 * mu_1**2 * mu_2 - 3 * mu_1**4) / ((mu_2 - mu_1) ** 2) ** 2,
        reading=MOVED,
    ),
    about.quantity(
        "eq4.36",
        "mgf",
        MGF,
        reading="One of the two sums over $r$ is read as over $i$, and $gamma!$ as $r!$, as in the proof."
        f" {OUTERMOST} {TWO_PRINTINGS}",
        uses=["eq4.33"],
    ),
    about.formula(
        "L1423",
        "mgf",
        "Moment generating function, at the end of its proof",
        M.mgf(t),
        MGF,
        reading=f"{OUTERMOST} {TWO_PRINTINGS}",
        uses=["eq4.33"],
    ),
]
