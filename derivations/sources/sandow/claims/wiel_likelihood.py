"""Sections 4.7.1.1 and 4.7.1.2 and Appendix A3: the likelihood of WIEL and its derivatives."""

from sympy import exp, log

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.laws.symbols import Param, event, n, total, x
from lawsmith.derivations.sources.sandow.claims.notation import BRACKET, BREAKS_OFF, Printed, Sandow, scanned
from lawsmith.derivations.sources.sandow.models import WIEL, alpha, beta, gamma, lam

the = Sandow(WIEL)

e = exp(-lam / x)
z = 1 - e
w = z ** (-1 / gamma)
v = z ** (-1 - 1 / gamma)
q = -1 - alpha * w

SUMMED = "A term in $x_i$ that is printed without a sum is summed over the sample."
EXPONENT = "The garbled exponent of $z$ is read as $-1/gamma$."

complete = [
    the.loglik(
        "eq4.99",
        n * log(lam)
        + n * log(alpha)
        + n * log(beta)
        - n * log(gamma)
        - 2 * total(x)
        - lam * total(1 / x)
        + (1 - 1 / gamma) * total(log(z))
        + (beta - 1) * total(log(w - 1))
        + total(q**beta),
        repair=BRACKET,
        uses="eq4.95",
    ),
    the.score("eq4.100", lam, n / lam - total(1 / x), uses="eq4.99"),
    the.score("eq4.101", alpha, n / alpha + total(-beta * w * q ** (beta - 1)), uses="eq4.99"),
    the.score("eq4.102", beta, n / beta + total(log(w - 1)) + total(log(q) * q**beta), uses="eq4.99"),
    the.score(
        "eq4.103",
        gamma,
        total(log(z)) / gamma**2
        + (beta - 1) * total(log(z) * w / ((w - 1) * gamma**2))
        + total(alpha * beta * log(z) * w * q ** (beta - 1) / gamma**2)
        - n * log(gamma),
        reading=SUMMED,
        uses="eq4.99",
    ),
]

front = gamma * event * x / (alpha * beta * lam)
p = -1 + alpha * w

censored = [
    the.censored_loglik(
        "eq4.104",
        total(event * log(alpha * beta * lam * e / (gamma * x) * (w - 1) ** beta))
        + total((1 - event) * log(exp(-alpha * (w - 1) ** beta))),
        repair=BRACKET,
    ),
    the.censored_score(
        "eq4.105",
        lam,
        total(
            front
            * exp(lam / x)
            * (
                -e * alpha * beta * lam * (w - 1) ** beta / (gamma * x**2)
                + e * alpha * beta * (w - 1) ** beta / (gamma * x)
            )
        ),
        reading=SUMMED,
        uses="eq4.104",
    ),
    the.censored_score(
        "eq4.106",
        alpha,
        total(event / alpha) + total(-beta * (1 - event) * w * q ** (beta - 1)),
        uses="eq4.104",
    ),
    the.censored_score(
        "eq4.107",
        beta,
        total(log(q) * (1 - event) * q**beta)
        + total(
            front
            * exp(lam / x)
            * p**-beta
            * (
                alpha * lam * e * p**beta / (gamma * x)
                + alpha * beta * lam * e * log(p) * p**beta / (gamma * x)
            )
        ),
        uses="eq4.104",
    ),
    the.censored_score(
        "eq4.108",
        gamma,
        total(-alpha * beta * gamma**-2 * log(z) * (1 - event) * w * q ** (beta - 1))
        + total(
            front
            * (w - 1) ** -beta
            * (
                alpha * beta**2 * lam * e * log(z) * w * (w - 1) ** (beta - 1) / (gamma**3 * x)
                - alpha * beta * lam * e * (w - 1) ** beta / (gamma**2 * x)
            )
        ),
        uses="eq4.104",
    ),
]

# Each of these is printed twice, once for each order of differentiation.
alpha_beta = total(-w * q ** (beta - 1) - beta * log(q) * w * q ** (beta - 1))
beta_gamma = total(log(z) * w / (gamma**2 * (w - 1) ** (beta - 1))) + total(
    -alpha * log(z) * w * q ** (beta - 1) / gamma**2
    - alpha * beta * log(z) * log(q) * w * q ** (beta - 1) / gamma**2
)

LEADING = {"$-1/gamma$ throughout": w, "$-2/gamma$ in leading terms": w**2}
EITHER = "The garbled exponent of $z$ is read as $-1/gamma$ or, in the leading term of a sum, as $-2/gamma$."


def entry(label: str, first: Param, second: Param, printed: Printed, reading: str = "") -> Statement:
    return the.hessian(label, first, second, printed, reading=reading, uses="eq4.99")


second_derivatives = [
    entry("L2821.a", beta, beta, -n / beta**2 + total(log(q) ** 2 * q**beta)),
    entry("L2821.b", beta, alpha, alpha_beta),
    entry("L2821.c", beta, gamma, beta_gamma),
    entry("L2821.d", alpha, alpha, -n / alpha**2 + total((beta - 1) * beta * w * q ** (beta - 2))),
    entry("L2825.a", alpha, beta, alpha_beta, EXPONENT),
    entry(
        "L2825.b",
        alpha,
        gamma,
        total(
            alpha * (beta - 1) * beta * log(z) * w**2 * q ** (beta - 2) / gamma**2
            - beta * log(z) * w * q ** (beta - 1) / gamma**2
        ),
        "The doubled $gamma$ in the exponents is read as one.",
    ),
    entry(
        "L2827",
        lam,
        lam,
        -n / lam**2
        + (1 - 1 / gamma) * total(-e / (x**2 * z))
        + (beta - 1) * total(e * v / (gamma * x**2 * q))
        + total(-e * alpha * beta * v * q ** (beta - 1) / (gamma * x**2)),
    ),
    entry(
        "L2829",
        lam,
        alpha,
        total(
            -e * alpha * (beta - 1) * beta * v * q ** (beta - 2) / (gamma * x)
            + e * beta * v * q ** (beta - 1) / (gamma * x)
        ),
        EXPONENT,
    ),
    entry(
        "L2831",
        lam,
        beta,
        total(-e * v / (gamma * x * (w - 1)))
        + total(
            e * alpha * v * q ** (beta - 1) / (gamma * x)
            + e * alpha * beta * log(q) * v * q ** (beta - 1) / (gamma * x)
        ),
    ),
    entry(
        "L2833",
        lam,
        gamma,
        scanned(
            r"\frac{\sum_{i=1}^{n} \frac{E}{x_{i} z_{i}}}{\gamma^{2}} + (\beta-1) \sum_{i=1}^{n}"
            r" (\frac{E \log[z_{i}] (z_{i})^{-1-\frac{2}{\gamma}}}{\gamma^{3} x_{i} B^{2}}"
            r" + \frac{E V}{\gamma^{2} x_{i} B} - \frac{E \log[z_{i}] V}{\gamma^{3} x_{i} B})"
            r" + \frac{E \log[z_{i}] V}{\gamma^{3} x_{i} B} = \frac{E \log[z_{i}] V}}{\gamma^{3} x_{i} B}"
            r" \sum_{i=1}^{n} (-\frac{E \alpha^{2} (\beta-1) \beta \log[z_{i}] (z_{i})^{-1-\frac{2}{\gamma}}"
            r" B^{\beta-2}}{\gamma^{3} x_{i}}) - \frac{E \alpha^{2}}{\gamma^{3} x_{i}} - \frac{\exp(-\frac{",
            E=r"\exp(-\frac{\lambda}{x_{i}})",
            V=r"(z_{i})^{-1-\frac{1}{\gamma}}",
            B=r"(-1 + (z_{i})^{-\frac{1}{\gamma}})",
        ),
        f"{BREAKS_OFF} A last line follows the break.",
    ),
    entry(
        "L2841.a",
        gamma,
        gamma,
        {
            label: -2 * total(log(z)) / gamma**3
            + (beta - 1)
            * total(
                -(log(z) ** 2) * lead / (gamma**4 * (w - 1) ** 2)
                - 2 * log(z) * w / (gamma**3 * (w - 1))
                + log(z) ** 2 * w / (gamma**4 * (w - 1) ** (beta - 2))
            )
            + total(
                alpha**2 * (beta - 1) * beta * log(z) ** 2 * lead * (w - 1) ** (beta - 1) / gamma**4
                - alpha * beta * log(z) ** 2 * w * q ** (beta - 1) / gamma**4
            )
            + total(
                2 * alpha * beta * log(z) ** 2 * w * q ** (beta - 1) / gamma**3
                - alpha * beta * log(z) ** 2 * w * q ** (beta - 1) / gamma**4
            )
            - n * last
            for exponents, lead in LEADING.items()
            for label, last in (
                (f"{exponents}, $n$-th power", log(gamma) ** n),
                (f"{exponents}, second derivative", -1 / gamma**2),
            )
        },
        f"{EITHER} The final $log^n(gamma)$ may be a power or a second derivative.",
    ),
    entry(
        "L2841.b",
        gamma,
        alpha,
        {
            label: total(
                alpha * (beta - 1) * beta * log(z) * lead * q ** (beta - 1) / gamma**2
                - beta * log(z) * w * q ** (beta - 1) / gamma**2
            )
            for label, lead in LEADING.items()
        },
        EITHER,
    ),
    entry(
        "L2841.c", gamma, beta, beta_gamma, f"{EXPONENT} The scan's repetitions of the last sum are dropped."
    ),
]

claims = [*complete, *censored, *second_derivatives]
