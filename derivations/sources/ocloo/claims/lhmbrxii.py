"""LHMBRXII: the law of the logarithm, and its location-scale regression, (4.194) to (4.196)."""

from sympy import exp, log, oo

from lawsmith.derivations.laws.symbols import covariate, n, param, total, x
from lawsmith.derivations.sources.ocloo.claims.notation import Ocloo
from lawsmith.derivations.sources.ocloo.models import HMBRXII, alpha, d, mu, rho, sigma, w
from lawsmith.derivations.sources.ocloo.models import LHMBRXII as M

about = Ocloo(M)

z = (x - mu) / sigma
P = 1 + exp(z)
N = alpha * (1 - rho) + rho * P ** (-w * (alpha - 1))
D = 1 - rho * (1 - P ** (-w * (alpha - 1)))
top = alpha * w * (1 - rho) / sigma * exp(z) * P ** (-alpha * w - 1) + rho * w / sigma * exp(z) * P ** (
    -w * (2 * alpha - 1) - 1
)

link = {mu: param("beta0", lower=-oo) + param("beta1", lower=-oo) * covariate("z")}

claims = [
    about.formula(
        "L2720",
        "other",
        "The logarithm of a scaled HMBRXII variable is LHMBRXII",
        HMBRXII.sf.xreplace({x: exp(x) / exp(mu), d: 1 / sigma}),
        P ** (-alpha * w) / D,
        reading="The survival function of log(tau X) is compared with (4.195).",
    ),
    about.quantity("eq4.194", "pdf", top / D**2),
    about.formula(
        "L2725",
        "other",
        "The support is positive",
        M.cdf.xreplace({x: 0}),
        0,
        reading="The range $y > 0$ is read as: the cdf is 0 at 0.",
    ),
    about.quantity("eq4.195", "sf", P ** (-alpha * w) / D),
    about.formula(
        "eq4.196",
        "loglik",
        "Log-likelihood of the regression",
        total(M.logpdf.xreplace(link)),
        n * (log(w) - log(sigma))
        + total(z.xreplace(link))
        + total(log(N.xreplace(link)))
        - 2 * total(log(D.xreplace(link))),
        reading="One covariate is used.",
    ),
]
