"""Section 4.5: the functions of LLIEW."""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import u, x
from lawsmith.derivations.sources.sandow.claims.notation import SLANTED, Sandow
from lawsmith.derivations.sources.sandow.models import LLIEW, alpha, gamma, lam, theta

the = Sandow(LLIEW)

e = exp(-lam / x)
z = -log(1 - e)
w = -(log(1 - e) ** (1 / gamma)) / alpha
numerator = lam * theta * e * z ** (1 / gamma - 1) * (z ** (1 / gamma)) ** (theta - 1)

MINUS = (
    "The minus sign stands outside the root of the logarithm, and is kept there: (4.50) to (4.53)"
    " differentiate that form. (4.5) and (4.34) have it inside."
)

claims = [
    the.function("eq4.29", "cdf", 1 - (1 + w**theta) ** -1, reading=MINUS),
    the.function(
        "eq4.30",
        "pdf",
        numerator / (alpha**theta * gamma * x**2 * (1 - e) * (1 + w**theta) ** 2),
        reading=f"{MINUS} {SLANTED}",
        uses="eq4.29",
    ),
    the.function("eq4.31", "sf", (1 + w**theta) ** -1, reading=MINUS, uses="eq4.29"),
    the.function(
        "eq4.32",
        "hazard",
        numerator / (alpha**theta * gamma * x**2 * (1 - e) * (1 + w**theta)),
        reading=f"{MINUS} The scan's $nu$ is read as $gamma$.",
        uses="eq4.29",
    ),
    the.function(
        "eq4.33",
        "quantile",
        -lam / log(1 + exp((alpha * ((1 - u) ** -1 - 1) ** (1 / theta)) ** gamma)),
        reading="The power $gamma$ is inside the exponential, as (4.61) treats it.",
    ),
]
