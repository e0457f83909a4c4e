"""Baselines. Every parameter is positive and every support is x > 0, unless stated."""

from __future__ import annotations

import sympy as sp
from sympy import exp, oo

from lawsmith.derivations.laws.definitions import Baseline
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.roots.prentice import Prentice
from lawsmith.derivations.laws.symbols import param, x

rate, shape, scale = (
    param("rate", latex=r"\lambda"),
    param("shape", latex="k"),
    param("scale", latex=r"\sigma"),
)
location = param("location", lower=-oo, latex=r"\mu")
mu, sigma = param("mu", lower=-oo), param("sigma")
alpha, beta_, gamma_, lam, theta = map(param, ("alpha", "beta", "gamma", "lam", "theta"))
p, q, mean = param("p"), param("q"), param("mean", latex=r"\mu")
share, Q = param("alpha", upper=1), param("Q", lower=-oo, typical=(-1.2, 1.5))
xi = param("shape", lower=-oo, typical=(-0.4, 0.6), latex=r"\xi")

REAL_LINE = (-oo, oo)
JKB = "Johnson, Kotz and Balakrishnan (1994, 1995)"

exponential = Baseline("exponential", sf=exp(-rate * x), params=[rate], reference=JKB)
weibull = Baseline(
    "weibull", sf=exp(-((x / scale) ** shape)), params=[shape, scale], reference="Weibull (1951)"
)
rayleigh = Baseline("rayleigh", sf=exp(-(x**2) / (2 * scale**2)), params=[scale], reference="Rayleigh (1880)")
gamma = Baseline(
    "gamma", cdf=sp.lowergamma(shape, x / scale) / sp.gamma(shape), params=[shape, scale], reference=JKB
)
lognormal = Baseline(
    "lognormal", cdf=sp.erfc((mu - sp.log(x)) / (sp.sqrt(2) * sigma)) / 2, params=[mu, sigma], reference=JKB
)
log_logistic = Baseline(
    "log_logistic", sf=1 / (1 + (x / scale) ** shape), params=[shape, scale], reference="Fisk (1961)"
)
lomax = Baseline("lomax", sf=(1 + x / scale) ** -shape, params=[shape, scale], reference="Lomax (1954)")
pareto = Baseline(
    "pareto", sf=(scale / x) ** shape, params=[shape, scale], support=(scale, oo), reference="Pareto (1897)"
)
lindley = Baseline(
    "lindley", sf=(1 + theta * x / (1 + theta)) * exp(-theta * x), params=[theta], reference="Lindley (1958)"
)
half_logistic = Baseline(
    "half_logistic",
    cdf=(1 - exp(-rate * x)) / (1 + exp(-rate * x)),
    params=[rate],
    reference="Balakrishnan (1985)",
)
half_normal = Baseline("half_normal", cdf=sp.erf(x / (sp.sqrt(2) * scale)), params=[scale], reference=JKB)
linear_failure_rate = Baseline(
    "linear_failure_rate",
    sf=exp(-alpha * x - beta_ * x**2 / 2),
    params=[alpha, beta_],
    reference="Bain (1974)",
)
gompertz = Baseline(
    "gompertz",
    sf=exp(-rate / shape * (exp(shape * x) - 1)),
    params=[shape, rate],
    reference="Gompertz (1825)",
)
chen = Baseline("chen", sf=exp(lam * (1 - exp(x**beta_))), params=[lam, beta_], reference="Chen (2000)")
nadarajah_haghighi = Baseline(
    "nadarajah_haghighi",
    sf=exp(1 - (1 + alpha * x) ** beta_),
    params=[alpha, beta_],
    reference="Nadarajah and Haghighi (2011)",
)
generalised_power_weibull = Baseline(
    "generalised_power_weibull",
    sf=exp(1 - (1 + lam * x**gamma_) ** theta),
    params=[lam, gamma_, theta],
    reference="Bagdonavičius and Nikulin (2002)",
)
modified_weibull = Baseline(
    "modified_weibull",
    sf=exp(-alpha * x**gamma_ * exp(lam * x)),
    params=[alpha, gamma_, lam],
    reference="Lai, Xie and Murthy (2003)",
)
weibull3 = Baseline(
    "weibull3",
    sf=exp(-(((x - location) / scale) ** shape)),
    params=[shape, scale, location],
    support=(location, oo),
    reference="Weibull (1951)",
)
muth = Baseline(
    "muth",
    sf=exp(share * x / scale - (exp(share * x / scale) - 1) / share),
    params=[share, scale],
    reference="Muth (1977); scaled by Jodrá, Jiménez-Gamero and Alba-Fernández (2015)",
)
xlindley = Baseline(
    "xlindley",
    sf=(1 + theta * x / (1 + theta) ** 2) * exp(-theta * x),
    params=[theta],
    reference="Chouia and Zeghdoudi (2021)",
)
xgamma = Baseline(
    "xgamma",
    sf=(1 + theta + theta * x + theta**2 * x**2 / 2) / (1 + theta) * exp(-theta * x),
    params=[theta],
    reference="Sen, Maiti and Chandra (2016)",
)
akash = Baseline(
    "akash",
    sf=(1 + theta * x * (theta * x + 2) / (theta**2 + 2)) * exp(-theta * x),
    params=[theta],
    reference="Shanker (2015)",
)
birnbaum_saunders = Baseline(
    "birnbaum_saunders",
    cdf=sp.erfc((sp.sqrt(scale / x) - sp.sqrt(x / scale)) / (sp.sqrt(2) * shape)) / 2,
    params=[shape, scale],
    reference="Birnbaum and Saunders (1969)",
)
inverse_gaussian = Baseline(
    "inverse_gaussian",
    pdf=sp.sqrt(shape / (2 * sp.pi))
    * x ** sp.Rational(-3, 2)
    * exp(-shape * (x - mean) ** 2 / (2 * mean**2 * x)),
    params=[mean, shape],
    reference="Tweedie (1957)",
)
_gamma_variable = exp(Q * (sp.log(x) - mu) / sigma) / Q**2
_by_cases = Baseline(
    "generalised_gamma",
    cdf=sp.Piecewise(
        (sp.uppergamma(Q**-2, _gamma_variable) / sp.gamma(Q**-2), Q < 0),
        (sp.lowergamma(Q**-2, _gamma_variable) / sp.gamma(Q**-2), Q > 0),
        (lognormal.cdf, True),
    ),
    params=[mu, sigma, Q],
)
generalised_gamma = Model(
    _by_cases.name,
    Prentice(**vars(_by_cases.root), location=mu, spread=sigma, shape=Q),
    (),
    _by_cases.params,
    reference="Prentice (1974)",
)
generalised_pareto = Baseline(
    "generalised_pareto",
    sf=(1 + xi * x / scale) ** (-1 / xi),
    params=[xi, scale],
    support=(0, sp.Piecewise((-scale / xi, xi < 0), (oo, True))),
    reference="Pickands (1975)",
)

frechet = Baseline(
    "frechet", cdf=exp(-((scale / x) ** shape)), params=[shape, scale], reference="Fréchet (1927)"
)
inverse_weibull = Baseline(
    "inverse_weibull", cdf=exp(-rate * x**-shape), params=[rate, shape], reference="Keller and Kamath (1982)"
)
inverse_exponential = Baseline(
    "inverse_exponential", cdf=exp(-scale / x), params=[scale], reference="Keller and Kamath (1982)"
)
inverse_rayleigh = Baseline(
    "inverse_rayleigh", cdf=exp(-((scale / x) ** 2)), params=[scale], reference="Voda (1972)"
)
modified_inverse_rayleigh = Baseline(
    "modified_inverse_rayleigh",
    cdf=exp(-alpha / x - theta / x**2),
    params=[alpha, theta],
    reference="Khan (2014)",
)

burr_x = Baseline(
    "burr_x", cdf=(1 - exp(-((alpha * x) ** 2))) ** beta_, params=[alpha, beta_], reference="Burr (1942)"
)
burr_xii = Baseline("burr_xii", sf=(1 + x**alpha) ** -beta_, params=[alpha, beta_], reference="Burr (1942)")
dagum = Baseline(
    "dagum", cdf=(1 + alpha * x**-theta) ** -beta_, params=[alpha, beta_, theta], reference="Dagum (1977)"
)

normal = Baseline(
    "normal",
    cdf=sp.erfc((mu - x) / (sp.sqrt(2) * sigma)) / 2,
    params=[mu, sigma],
    support=REAL_LINE,
    reference=JKB,
)
logistic = Baseline(
    "logistic",
    cdf=1 / (1 + exp(-(x - location) / scale)),
    params=[location, scale],
    support=REAL_LINE,
    reference=JKB,
)
gumbel = Baseline(
    "gumbel",
    cdf=exp(-exp(-(x - location) / scale)),
    params=[location, scale],
    support=REAL_LINE,
    reference="Gumbel (1958)",
)
gev = Baseline(
    "gev",
    cdf=exp(-((1 + xi * (x - location) / scale) ** (-1 / xi))),
    params=[location, scale, xi],
    support=(
        sp.Piecewise((location - scale / xi, xi > 0), (-oo, True)),
        sp.Piecewise((location - scale / xi, xi < 0), (oo, True)),
    ),
    reference="Jenkinson (1955)",
)
laplace = Baseline(
    "laplace",
    cdf=sp.Piecewise(
        (exp((x - location) / scale) / 2, x < location), (1 - exp((location - x) / scale) / 2, True)
    ),
    params=[location, scale],
    support=REAL_LINE,
    reference=JKB,
)

kumaraswamy = Baseline(
    "kumaraswamy", sf=(1 - x**p) ** q, params=[p, q], support=(0, 1), reference="Kumaraswamy (1980)"
)
beta = Baseline("beta", cdf=sp.betainc_regularized(p, q, 0, x), params=[p, q], support=(0, 1), reference=JKB)
