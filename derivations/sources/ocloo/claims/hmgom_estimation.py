"""HMGOM: likelihood, estimating equations and regression, (4.39) to (4.65)."""

from sympy import exp, log, oo

from lawsmith.derivations.laws.symbols import Expr, covariate, n, param, total, x
from lawsmith.derivations.sources.ocloo.claims.distances import distance_claims
from lawsmith.derivations.sources.ocloo.claims.hmgom_functions import D, S
from lawsmith.derivations.sources.ocloo.claims.notation import Ocloo
from lawsmith.derivations.sources.ocloo.models import HMGOM as M
from lawsmith.derivations.sources.ocloo.models import alpha, f, g, rho

about = Ocloo(M)

E = exp(f * x) - 1
T = S(alpha - 1)
N = alpha * (1 - rho) + rho * T
V = 1 + exp(f * x) * (f * x - 1)

lambdas = [
    g * E * (rho * S(2 * alpha - 1) + S(alpha) * D) / (f * D**2),
    S(alpha) * (T - 1) / D**2,
    g * rho * (alpha - 1) * V * S(2 * alpha - 1) / (f**2 * D**2)
    + alpha * g * V * S(alpha) * D / (f**2 * D**2),
    rho * (alpha - 1) * E * S(2 * alpha - 1) / (f * D**2) + alpha * E * S(alpha) * D / (f * D**2),
]


def log_links(z: Expr) -> dict[Expr, Expr]:
    """Log links on f, g and alpha with one covariate. The coefficients are f0, f1, g0 and so on."""
    links = {}
    for symbol in (f, g, alpha):
        intercept, slope = (param(f"{symbol}{i}", lower=-oo, typical=(-0.5, 0.5)) for i in (0, 1))
        links[symbol] = exp(intercept + slope * z)
    return links


at_one, at_each = log_links(param("z", lower=-oo)), log_links(covariate("z"))
f_a, g_a, alpha_a = at_each[f], at_each[g], at_each[alpha]

claims = [
    about.quantity(
        "eq4.39",
        "loglik",
        n * log(g) + f * total(x) - g / f * alpha * total(E) + total(log(N)) - 2 * total(log(D)),
    ),
    about.score(
        "L1426.a",
        alpha,
        -g / f * total(E) + total(((1 - rho) - g * rho / f * E * T) / N) - total(g * rho * E * T / (f * D)),
    ),
    about.score("L1426.b", rho, total((T - 1) / D) + total((T - alpha) / N)),
    about.score(
        "L1426.c",
        f,
        total(x)
        - total(alpha * g * E / f**2)
        - total(g * rho * (alpha - 1) * V * T / (f**2 * N))
        - total(alpha * g * x * exp(f * x) / f)
        - total(g * rho * (alpha - 1) * V * T / (f**2 * D)),
        reading="Stray closing brackets in two numerators are dropped.",
    ),
    about.score(
        "L1426.d",
        g,
        n / g - total(rho * (alpha - 1) * E * T / (f * N)) - total(alpha * E / f),
        reading="The scan is damaged and may have lost a term; a stray bracket is dropped, and the divisor"
        " $g(alpha-1)$ in one exponent is read as $f$.",
    ),
    *distance_claims(M, 41, lambdas, {}),
    about.formula(
        "eq4.64",
        "sf",
        "Survival function of the regression",
        M.sf.xreplace(at_one),
        (S(alpha) / D).xreplace(at_one),
        reading="One covariate is used.",
        repair="Two brackets that the scan sets beside their exponents are read as part of them.",
    ),
    about.formula(
        "eq4.65",
        "loglik",
        "Log-likelihood of the regression",
        total(M.logpdf.xreplace(at_each)),
        n * total(log(g_a))
        + total(f_a * x)
        - total(g_a / f_a * alpha_a * (exp(f_a * x) - 1))
        + total(log(N.xreplace(at_each)))
        - 2 * total(log(D.xreplace(at_each))),
        reading="Here $x_a$ is read as the response and the one bare $f$ as $f_a$; one covariate is used.",
    ),
]
