"""Sections 4.6.1.1 and 4.6.1.2 and Appendix A2: the likelihood of GIEL and its derivatives."""

from sympy import exp, log

from lawsmith.derivations.laws.symbols import event, n, total, x
from lawsmith.derivations.sources.sandow.claims.notation import Sandow
from lawsmith.derivations.sources.sandow.models import GIEL, alpha, lam

the = Sandow(GIEL)

e = exp(lam / x)
z = e - 1

complete = [
    the.loglik(
        "eq4.74",
        n * log(lam / alpha)
        + total(lam / x)
        - 2 * total(log(x))
        + (1 / alpha - 1) * total(log(z))
        - total(z ** (1 / alpha)),
    ),
    the.score(
        "eq4.75",
        lam,
        n / lam
        + total(1 / x)
        + (1 / alpha - 1) * total(e / (z * x))
        - total(e * z ** (1 / alpha - 1) / (alpha * x)),
    ),
    the.score(
        "eq4.76", alpha, -n / alpha - total(log(z) / alpha**2) + total(z ** (1 / alpha) * log(z) / alpha**2)
    ),
]

w = (-z) ** (1 / alpha)
front = alpha * event * z ** (1 - 1 / alpha) / lam
EXPONENTIALS = {
    "power of $z$": exp(-(z ** (1 / alpha))),
    "power of $-z$": exp(w),
    "power of the exponential": exp(-z) ** (1 / alpha),
}
POWER = "In $exp(-z)^(1/alpha)$ the power may be of $z$, of $-z$ or of the exponential."

censored = [
    the.censored_loglik(
        "eq4.77",
        {
            label: total(event * log(lam * e / (alpha * x**2) * z ** (1 / alpha - 1) * F))
            + total((1 - event) * log(1 - F))
            for label, F in EXPONENTIALS.items()
        },
        reading=POWER,
    ),
    the.censored_score(
        "eq4.78",
        alpha,
        {
            label: total(F * w * log(-z) ** (1 / alpha) * (1 - event) / ((1 - F) * alpha**2))
            - total(front * lam * z ** (1 / alpha - 1) * (e + w) / (alpha**2 * x**2))
            - total(
                front
                * (
                    lam * log(z) * z ** (1 / alpha - 1) * (e + w) / (alpha**3 * x**2)
                    + lam * log(-z) * w * z ** (1 / alpha - 1) * (e + w) / (alpha**3 * x**2)
                )
            )
            for label, F in EXPONENTIALS.items()
        },
        reading=f"{POWER} In $log(-z)^(1/alpha)$ it is taken to be of the logarithm.",
    ),
    the.censored_score(
        "eq4.79",
        lam,
        total(
            front
            * x**2
            * exp(-lam / x - w)
            * (
                lam * z ** (1 / alpha - 1) * exp(lam / x + w) / (alpha * x**2)
                + z ** (1 / alpha - 1) * exp(lam / x + w) / (alpha * x**2)
            )
        ),
    ),
]

mixed = total(e * z ** (1 / alpha - 1) / (alpha**2 * x) + e * z ** (1 / alpha - 1) * log(z) / (alpha**3 * x))

second_derivatives = [
    the.hessian(
        "L2807",
        lam,
        lam,
        {
            label: -n / lam**2
            + (1 / alpha - 1) * total(-exp(2 * lam / x) / (z**2 * x**2) + e / denominator)
            - total(
                e * z ** (1 / alpha - 1) / (alpha * x**2)
                + (1 / alpha - 1) * exp(2 * lam / x) * z ** (1 / alpha - 2) / (alpha * x**2)
            )
            for label, denominator in (("as printed", -1 + e * x**2), ("$x^2$ outside", (-1 + e) * x**2))
        },
        reading="In the second denominator the scan may have moved the closing bracket past $x^2$.",
        repair="The closing bracket is put before $x^2$.",
    ),
    the.hessian("L2811", lam, alpha, mixed - total(e * z ** (1 / alpha - 1) / alpha**2) / alpha**2),
    the.hessian(
        "L2813",
        alpha,
        alpha,
        n / alpha**2
        - total(2 * z ** (1 / alpha) * log(z) / alpha**3 + z ** (1 / alpha) * log(z) ** 2 / alpha**4),
    ),
    the.hessian("L2815", alpha, lam, mixed),
]

claims = [*complete, *censored, *second_derivatives]
