"""True claims that owe nothing to our own derivations: textbook formulas, and plain differentiation."""

import sympy as sp
from sympy import Integral, Sum, beta, binomial, exp, factorial, gamma, log, oo, pi, sqrt

import lawsmith
from lawsmith import Claim, n, param, total, u, x
from lawsmith.derivations import catalogue

r, q, t = param("r"), param("q", lower=1), param("t")
k, j = sp.symbols("k j", integer=True, nonnegative=True)
y = sp.Symbol("y", positive=True)


def series(term, index=k):
    return Sum(term, (index, 0, oo))


def of_the_proposed_models():
    for M in catalogue.proposed().values():
        slope = sp.diff(M.cdf, x)
        yield M, "pdf", M.pdf, slope
        yield M, "sf", M.sf, 1 - M.cdf
        yield M, "cumulative hazard", M.cumulative_hazard, -log(1 - M.cdf)
        yield M, "reversed hazard", M.reversed_hazard, slope / M.cdf


def textbook():
    """(model, name, true quantity, formula), and a condition where there is one."""
    M = lawsmith.model("exponential")
    (lam,) = M.params
    yield M, "quantile", M.quantile, -log(1 - u) / lam
    yield M, "score", M.score(lam), n / lam - total(x)
    yield M, "moment", M.moment(r), gamma(r + 1) / lam**r
    yield M, "mgf", M.mgf(t), lam / (lam - t), t < lam
    yield M, "mgf series", M.mgf(t), series((t / lam) ** k), t < lam
    yield M, "renyi", M.renyi(q), -log(lam) + log(q) / (q - 1)
    yield M, "shannon", M.shannon, 1 - log(lam)
    yield M, "residual life", M.mean_residual_life(), 1 / lam
    yield M, "incomplete moment", M.incomplete_moment(r), sp.lowergamma(r + 1, lam * x) / lam**r

    M = lawsmith.model("weibull")
    c, s = M.params
    z = (x / s) ** c
    yield M, "hazard", M.hazard, c / s * (x / s) ** (c - 1)
    yield M, "quantile", M.quantile, s * (-log(1 - u)) ** (1 / c)
    yield M, "score", M.score(c), n / c + total(log(x / s) * (1 - z))
    yield M, "hessian", M.hessian(s, s), n * c / s**2 - c * (c + 1) / s**2 * total(z)
    yield M, "moment", M.moment(r), s**r * gamma(1 + r / c)
    yield M, "variance", M.variance, s**2 * (gamma(1 + 2 / c) - gamma(1 + 1 / c) ** 2)
    yield M, "shannon", M.shannon, sp.EulerGamma * (1 - 1 / c) + log(s / c) + 1
    yield M, "gini", M.gini, 1 - 2 ** (-1 / c)
    yield M, "incomplete moment", M.incomplete_moment(r), s**r * sp.lowergamma(1 + r / c, z)
    yield M, "mean as an integral", s * gamma(1 + 1 / c), Integral(exp(-((y / s) ** c)), (y, 0, oo))

    M = lawsmith.model("gamma")
    c, s = M.params
    yield M, "pdf", M.pdf, x ** (c - 1) * exp(-x / s) / (gamma(c) * s**c)
    yield M, "moment", M.moment(r), s**r * gamma(c + r) / gamma(c)
    yield M, "mgf", M.mgf(t), (1 - s * t) ** -c, s * t < 1
    yield M, "laplace", M.mgf(-t), (1 + s * t) ** -c
    yield M, "shannon", M.shannon, c + log(s) + sp.loggamma(c) + (1 - c) * sp.polygamma(0, c)

    M = lawsmith.model("lomax")
    c, s = M.params
    yield M, "quantile", M.quantile, s * ((1 - u) ** (-1 / c) - 1)
    yield M, "score", M.score(s), -n / s + (c + 1) / s * total(x / (s + x))
    yield M, "mean", M.mean, s / (c - 1), c > 1
    yield M, "moment", M.moment(r), c * s**r * beta(r + 1, c - r), r < c
    yield M, "residual life", M.mean_residual_life(), (s + x) / (c - 1), c > 1
    yield M, "power integral", M.power_integral(q), c**q * s ** (1 - q) / (q * (c + 1) - 1)

    M = lawsmith.model("frechet")
    c, s = M.params
    yield M, "quantile", M.quantile, s * (-log(u)) ** (-1 / c)
    yield M, "moment", M.moment(r), s**r * gamma(1 - r / c), r < c
    yield M, "inverse moment", M.moment(-r), gamma(1 + r / c) / s**r
    yield M, "shannon", M.shannon, 1 + sp.EulerGamma * (1 + 1 / c) + log(s / c)

    M = lawsmith.model("log_logistic")
    c, s = M.params
    yield M, "quantile", M.quantile, s * (u / (1 - u)) ** (1 / c)
    yield M, "moment", M.moment(r), s**r * gamma(1 + r / c) * gamma(1 - r / c), r < c

    M = lawsmith.model("lognormal")
    mu, sigma = M.params
    yield M, "pdf", M.pdf, exp(-((log(x) - mu) ** 2) / (2 * sigma**2)) / (x * sigma * sqrt(2 * pi))
    yield M, "moment", M.moment(r), exp(r * mu + r**2 * sigma**2 / 2)

    M = lawsmith.model("lindley")
    (theta,) = M.params
    yield M, "hazard", M.hazard, theta**2 * (1 + x) / (1 + theta + theta * x)
    yield M, "moment", M.moment(r), gamma(r + 1) * (theta + r + 1) / (theta**r * (theta + 1))
    yield (
        M,
        "residual life",
        M.mean_residual_life(),
        (theta + 2 + theta * x) / (theta * (theta + 1 + theta * x)),
    )

    M = lawsmith.model("burr_xii")
    c, d = M.params
    yield M, "quantile", M.quantile, ((1 - u) ** (-1 / d) - 1) ** (1 / c)
    yield M, "moment", M.moment(r), d * beta(d - r / c, 1 + r / c), r < c * d

    M = lawsmith.model("kumaraswamy")
    c, d = M.params
    yield M, "quantile", M.quantile, (1 - (1 - u) ** (1 / d)) ** (1 / c)
    yield M, "moment", M.moment(r), d * beta(1 + r / c, d)
    yield M, "mgf", M.mgf(t), d * series(t**k / factorial(k) * beta(1 + k / c, d))

    M = lawsmith.model("rayleigh")
    (s,) = M.params
    yield M, "moment", M.moment(r), (2 * s**2) ** (r / 2) * gamma(1 + r / 2)

    M = lawsmith.model("dagum")
    a, b, c = M.params
    yield M, "moment", M.moment(r), b * a ** (r / c) * beta(b + r / c, 1 - r / c), r < c


def mixtures():
    """The binomial, geometric and exponential expansions that the literature uses."""
    for name in ("exponential", "weibull", "lomax"):
        base = lawsmith.model(name)
        g, S = base.pdf, base.sf
        M = lawsmith.model(f"exponentiated({name})")
        a = M["a"]
        yield M, "mixture", M.pdf, a * g * series((-1) ** k * binomial(a - 1, k) * S**k)
        M = lawsmith.model(f"marshall_olkin({name})")
        yield M, "mixture", M.pdf, a * g * series((k + 1) * ((1 - a) * S) ** k), a < 2
        M = lawsmith.model(f"truncated_exponential({name})")
        yield M, "mixture", M.pdf, a * g / (exp(a) - 1) * series((a * S) ** k / factorial(k))
        M = lawsmith.model(f"kumaraswamy({name})")
        b = M["b"]
        yield (
            M,
            "mixture",
            M.pdf,
            a * b * g * series((-1) ** k * binomial(b - 1, k) * (1 - S) ** (a * (k + 1) - 1)),
        )

    M = lawsmith.model("exponentiated(exponential)")
    a, lam = M.params
    weight = (-1) ** k * binomial(a - 1, k)
    yield M, "moment", M.moment(r), a * gamma(r + 1) / lam**r * series(weight / (k + 1) ** (r + 1))
    yield M, "mgf", M.mgf(t), a * beta(a, 1 - t / lam), t < lam
    M = lawsmith.model("exponentiated(weibull)")
    a, c, s = M.params
    yield M, "moment", M.moment(r), a * s**r * gamma(1 + r / c) * series(weight / (k + 1) ** (1 + r / c))
    M = lawsmith.model("poisson_minimum(weibull)")
    theta, c, s = M.params
    terms = theta ** (k + 1) / (factorial(k + 1) * (k + 1) ** (r / c))
    yield M, "moment", M.moment(r), s**r * gamma(1 + r / c) / (exp(theta) - 1) * series(terms)
    M = lawsmith.model("geometric_minimum(exponential)")
    theta, lam = M.params
    yield M, "moment", M.moment(r), (1 - theta) * gamma(r + 1) / lam**r * series(theta**k / (k + 1) ** r)
    M = lawsmith.model("logarithmic_minimum(exponential)")
    yield M, "mean", M.mean, -series(theta ** (k + 1) / (k + 1) ** 2) / (lam * log(1 - theta))
    M = lawsmith.model("kumaraswamy(exponential)")
    a, b, lam = M.params
    inner = series((-1) ** j * binomial(a * (k + 1) - 1, j) * exp(-lam * (j + 1) * x), j)
    yield M, "double mixture", M.pdf, a * b * lam * series((-1) ** k * binomial(b - 1, k) * inner)


def true_claims():
    rows = [*of_the_proposed_models(), *textbook(), *mixtures()]
    return [Claim(f"{M.name}: {name}", M, *rest) for M, name, *rest in rows]
