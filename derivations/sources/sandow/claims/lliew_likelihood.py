"""Sections 4.5.2 and 4.5.3 and Appendix A1: the likelihood of LLIEW and its derivatives."""

from collections.abc import Callable

from sympy import Symbol, exp, log

from lawsmith.derivations.laws.symbols import Expr, event, n, total, x
from lawsmith.derivations.sources.sandow.claims.notation import BRACKET, BREAKS_OFF, Sandow, scanned
from lawsmith.derivations.sources.sandow.models import LLIEW, alpha, gamma, lam, theta

the = Sandow(LLIEW)

e = exp(-lam / x)
z = -log(1 - e)
root = z ** (1 / gamma)
w = root / alpha
D = 1 + w**theta

# The censored scores hold these, which the thesis does not define.
r, r_prime = Symbol("r"), Symbol("rprime")

POWER = "In $log(z)^(1/gamma)$ the power may be of $z$ or of the logarithm."
UNDEFINED = "The factor $r$ or $r'$ before the square bracket is defined nowhere."


def either_power(formula: Callable[[Expr], Expr]) -> dict[str, Expr]:
    """A formula under both readings of its L = log(z)^(1/gamma)."""
    return {"power of $z$": formula(log(root)), "power of the logarithm": formula(log(z) ** (1 / gamma))}


def sums(L: Expr, weight: Expr = 1) -> Expr:
    """The sums over the sample in (4.34), which (4.40) to (4.44) repeat."""
    return (
        -2 * total(weight * log(x))
        - lam * total(weight / x)
        - total(weight * log(1 - e))
        + (1 / gamma - 1) * total(weight * log(z))
        + (theta - 1) * total(weight * L)
        - 2 * total(weight * log(D))
    )


def loglik(L: Expr) -> Expr:
    return n * log(lam * theta) - n * theta * log(alpha) - n * log(gamma) + sums(L)


def score_theta(L: Expr) -> Expr:
    return n / theta - n * log(alpha) + total(L) - 2 * total(log(w) * w**theta / D)


complete = [
    the.titled(
        "L1224",
        "loglik",
        "Likelihood",
        LLIEW.pdf,
        lam
        * theta
        * e
        * z ** (1 / gamma - 1)
        * root ** (theta - 1)
        / (alpha**theta * gamma * x**2 * (1 - e) * (1 + (-root / alpha) ** theta) ** 2),
        reading="The product is checked factor by factor. The minus sign of (4.30) is kept, as printed.",
        uses="eq4.30",
    ),
    the.loglik("eq4.34", either_power(loglik), reading=POWER),
    the.score("eq4.35", lam, n / lam - total(1 / x) - total(e / ((1 - e) * x))),
    the.score("eq4.36", theta, either_power(score_theta), reading=POWER),
    the.score(
        "eq4.37",
        gamma,
        either_power(
            lambda L: (
                -n / gamma
                - total(log(z)) / gamma**2
                + (theta - 1) * total(-log(log(z)) * L / gamma**2)
                - 2 * total(-theta * log(z) * root * w ** (theta - 1) / (alpha * gamma**2 * D))
            )
        ),
        reading=POWER,
    ),
    the.score(
        "eq4.38", alpha, -n * theta / alpha + 2 * total(theta * root * w ** (theta - 1) / (alpha**2 * D))
    ),
]

censored = [
    the.censored_loglik(
        "eq4.40",
        either_power(
            lambda L: (
                total(event) * (log(lam * theta) + theta * log(alpha) - log(gamma))
                + sums(L, event)
                - total((1 - event) * log((1 + w) ** theta))
            )
        ),
        reading=f"The r_i before the bracket weights each observation's terms, as in (4.39). {POWER}",
    ),
    the.censored_score(
        "eq4.41",
        lam,
        n / lam - total(1 / x) - total(e / ((1 - e) * x)) * r_prime * loglik(log(root)),
        reading=UNDEFINED,
    ),
    the.censored_score(
        "eq4.42",
        theta,
        score_theta(log(root)) * r * loglik(log(root)) - total(log(w) * (1 - event) * w**theta / D),
        reading=UNDEFINED,
    ),
    the.censored_score(
        "eq4.43",
        gamma,
        r"\left[-\frac{n}{\gamma} - \frac{\sum_{i=1}^{n} \log z_i}{\gamma^2} + (\theta - 1) \sum_{i=1}^{n}"
        r" -\frac{\log(\log z_i) \log(z_i)^{\frac{1}{\gamma}}}{\gamma^2} - 2 \sum_{i=1}^{n} -\frac{\theta"
        r" \log z_i (z_i)^{\frac{1}{\gamma}} \left(\alpha^{-1}((z_i)^{\frac{1}{\gamma}})^{\theta}\right)}"
        r"{\alpha \gamma^2 \left(1 + (\alpha^{-1}((z_i)^{\frac{1}{\gamma}})^{\theta}\right)}\right] \times"
        r" r_i' [-n\theta \log \alpha - n \log \gamma + n \log(\theta \lambda) - \sum_{i=1}^{n}"
        r" \log(1 - \exp(-\frac{\lambda}{x_i})) - 2 \sum_{i=1}^{n} \log x_i + (\frac{1}{\gamma} - 1)"
        r" \sum_{i=1}^{n} \log z_i + (\theta - 1) \sum_{i=1}^{n} \log(z_i)^{\frac{1}{\gamma}} - 2",
        reading=f"The scan loses the end of the formula. {UNDEFINED}",
    ),
    the.censored_score(
        "eq4.44",
        alpha,
        (-n * theta / alpha - 2 * total(-theta * root * w ** (theta - 1) / (alpha**2 * D)))
        * r_prime
        * loglik(log(root))
        - total(-theta * (1 - event) * root * w ** (theta - 1) / (alpha**2 * D)),
        reading=f"{UNDEFINED} {BRACKET}",
    ),
]

#: The two brackets that the scan's LaTeX repeats.
SHORT = {"W": r"(\alpha^{-1} (z_{i})^{\frac{1}{\gamma}})", "R": r"(z_{i})^{\frac{1}{\gamma}}"}

second_derivatives = [
    the.hessian(
        "L2789",
        gamma,
        gamma,
        either_power(
            lambda L: (
                n / gamma**2
                + 2 * total(log(z)) / gamma**3
                + (theta - 1) * total(2 * log(log(z)) * L / gamma**3 + log(log(z)) ** 2 * L / gamma**4)
                - 2
                * total(
                    -(theta**2) * log(z) ** 2 * root**2 * w ** (2 * theta - 2) / (alpha**2 * gamma**4 * D**2)
                    + (theta - 1)
                    * theta
                    * log(z) ** 2
                    * root**2
                    * w ** (theta - 2)
                    / (alpha**2 * gamma**4 * D)
                    + theta * log(z) ** 2 * root * w ** (theta - 1) / (alpha * gamma**4 * D)
                )
            )
        ),
        reading="The last sum covers its three fractions, and a damaged denominator is read like its"
        f" neighbour's; the scan may have lost a term there. {POWER}",
        uses="eq4.37",
    ),
    the.hessian(
        "L2791",
        gamma,
        theta,
        scanned(
            r"\sum_{i=1}^{n} -\frac{\log[\log(z_{i})] \log(z_{i})^{\frac{1}{\gamma}}}{\gamma^{2}}"
            r" - 2 \sum_{i=1}^{n} (\frac{\theta \log(z_{i}) \log W R W^{2\theta-1}}"
            r"{\alpha \gamma^{2} (1 + W^{\theta})^{2}}"
            r" - \frac{\log(z_{i}) R W^{\theta-1}}{\alpha \gamma^{2} (1 + W^{\theta})}"
            r" - \frac{\theta \log(z_{i}) \log W R W^{\theta-1}}{\alpha \gamma^{2} (1 + W^{\theta-1})}"
            r" - \frac{\theta \log(z_{i}) \log[\alpha^{-1} R)^{\theta-1}}"
            r"{\alpha \gamma^{2} (1 + W^{\theta-1})}",
            **SHORT,
        ),
        reading=BREAKS_OFF,
        uses="eq4.37",
    ),
    the.hessian(
        "L2793",
        gamma,
        alpha,
        {
            label: -2
            * total(
                -(theta**2) * log(z) * root**2 * w ** (2 * theta - 2) / (alpha**3 * gamma**2 * D**2)
                + (theta - 1) * theta * log(z) * root**2 * w ** (theta - 2) / (alpha**3 * gamma**2 * D)
                + theta * log(z) * extra * root * w ** (theta - 1) / (alpha**2 * gamma**2 * D)
            )
            for label, extra in (("with the extra $z$", z), ("without it", 1))
        },
        reading="An extra $z$ in the last term may be the scan's, so it is tried with and without it.",
        repair="The exponent $gamma/gamma$ is read as $2/gamma$, and the extra $z$ may be dropped.",
    ),
    the.hessian(
        "L2797.a",
        alpha,
        alpha,
        n * theta / alpha**2
        - 2
        * total(
            -(theta**2) * root**2 * w ** (2 * theta - 2) / (alpha**4 * D**2)
            + (theta - 1) * theta * root**2 * w ** (theta - 2) / (alpha**4 * D)
            + 2 * theta * root * w ** (theta - 1) / (alpha**3 * D)
        ),
    ),
    the.hessian(
        "L2797.b",
        alpha,
        theta,
        scanned(
            r"-\frac{n}{\alpha} - 2 \sum_{i=1}^{n} (\frac{\theta \log W R W^{\theta}}"
            r"{\alpha^{2} (1 + W^{\theta})^{2}} - \frac{R W^{\theta-1}}{\alpha^{2} (1 + W^{\theta})}"
            r" - \frac{\theta \log W R W^{\theta-1}}{\alpha^{2} (1 + W^{\theta})}"
            r" - \frac{\theta \log W R R R) R (z_{i})^{\frac{1}{\gamma",
            **SHORT,
        ),
        reading=BREAKS_OFF,
    ),
    the.hessian(
        "L2799",
        alpha,
        gamma,
        -2
        * total(
            theta**2 * log(z) * w * root * w ** (2 * theta - 2) / (alpha**3 * gamma**2 * D**2)
            + (theta - 1) * log(z) * root**2 * w ** (theta - 2) / (alpha**3 * gamma**2 * D)
            + theta * log(z) * w * root * w ** (theta - 1) / (alpha**3 * gamma**2 * D)
        ),
    ),
    the.hessian(
        "L2801",
        lam,
        lam,
        -n / lam**2 + total(exp(-2 * lam / x) / ((1 - e) ** 2 * x**2) + e / ((1 - e) * x**2)),
        repair=BRACKET,
        uses="eq4.35",
    ),
]

claims = [*complete, *censored, *second_derivatives]
