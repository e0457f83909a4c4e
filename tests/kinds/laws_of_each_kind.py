"""A law of each kind, with the same law from scipy or from a textbook formula at one parameter point."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
import sympy as sp
from scipy import integrate, special, stats

import lawsmith
from lawsmith import Baseline, model, param, x

oo = sp.oo


@dataclass(frozen=True)
class Known:
    """`density` and `cdf` are independent of lawsmith. `places` lie in the body of the law."""

    build: object
    values: dict
    density: object
    cdf: object
    places: tuple


def like(build, values, frozen, places):
    density = frozen.pmf if hasattr(frozen, "pmf") else frozen.pdf
    return Known(build, values, density, frozen.cdf, places)


def by_density(build, values, density, places, low=0):
    def cdf(at):
        return integrate.quad(density, low, at, epsabs=0, epsrel=1e-12)[0]

    return Known(build, values, density, cdf, places)


def by_mass(build, values, mass, places=(0, 1, 4), low=0):
    return Known(build, values, mass, lambda at: sum(mass(k) for k in range(low, int(at) + 1)), places)


def lindley(t, theta):
    return theta**2 / (1 + theta) * (1 + t) * math.exp(-theta * t)


def named(name):
    return lambda: model(name)


def quadratic_hazard():
    theta = param("theta")
    alpha = param("alpha", lower=-theta)
    return Baseline("quadratic", hazard=theta + alpha * sp.exp(-x), params=[theta, alpha])


def any_gompertz():
    shape, rate = param("shape", lower=-oo), param("rate")
    return Baseline("any_gompertz", hazard=rate * sp.exp(shape * x), params=[shape, rate])


def without_closed_cdf():
    b = param("b")
    norm = sp.Integral(
        sp.exp(-b * sp.Symbol("t")) / sp.sqrt(1 + sp.Symbol("t") ** 3), (sp.Symbol("t"), 0, oo)
    )
    return Baseline("open_cdf", pdf=sp.exp(-b * x) / sp.sqrt(1 + x**3) / norm, params=[b])


def binomial():
    p = param("p", upper=1)
    return Baseline("binomial", pmf=sp.binomial(7, x) * p**x * (1 - p) ** (7 - x), params=[p], support=(0, 7))


def logarithmic():
    p = param("p", upper=1)
    return Baseline("logarithmic", pmf=-(p**x) / (x * sp.log(1 - p)), params=[p], support=(1, oo))


def yule_simon():
    a = param("a")
    return Baseline("yule_simon", pmf=a * sp.beta(x, a + 1), params=[a], support=(1, oo))


def zeta():
    s = param("s", lower=1)
    return Baseline("zeta", pmf=x**-s / sp.zeta(s), params=[s], support=(1, oo))


def beta_binomial():
    a, b = param("a"), param("b")
    pmf = sp.binomial(10, x) * sp.beta(x + a, 10 - x + b) / sp.beta(a, b)
    return Baseline("beta_binomial", pmf=pmf, params=[a, b], support=(0, 10))


def open_density(t):
    return math.exp(-0.7 * t) / math.sqrt(1 + t**3)


W, GAMMA, E = stats.weibull_min(1.7, scale=2), stats.gamma(2.5, scale=1.5), stats.expon(scale=1 / 0.8)
OF_W, OF_E = {"shape": 1.7, "scale": 2}, {"rate": 0.8}
POSITIVE, UNIT, REAL = (0.4, 1.3, 3.1), (0.1, 0.45, 0.8), (-0.7, 0.4, 2.2)
OPEN_AREA = integrate.quad(open_density, 0, np.inf, epsabs=0, epsrel=1e-12)[0]
PIG = stats.invgauss(1.4 / 2.2, scale=2.2)

KINDS = {
    "inverse": like(
        named("inverse(gamma)"), {"shape": 2.5, "scale": 1.5}, stats.invgamma(2.5, scale=1 / 1.5), UNIT
    ),
    "power": like(
        lambda: model("gamma").transform(x ** (1 / param("c"))),
        {"shape": 2.5, "scale": 1.5, "c": 1.8},
        stats.gengamma(2.5, 1.8, scale=1.5 ** (1 / 1.8)),
        POSITIVE,
    ),
    "shift": like(
        lambda: model("weibull").transform(x + 3), OF_W, stats.weibull_min(1.7, 3, 2), (3.2, 4.4, 6.0)
    ),
    "unit": by_density(
        named("unit_lindley"), {"theta": 1.3}, lambda t: lindley(t / (1 - t), 1.3) / (1 - t) ** 2, UNIT
    ),
    "falling unit": like(lambda: model("exponential").transform(sp.exp(-x)), OF_E, stats.powerlaw(0.8), UNIT),
    "logarithm": like(
        lambda: model("gamma").transform(sp.log(x)),
        {"shape": 2.5, "scale": 1.5},
        stats.loggamma(2.5, math.log(1.5)),
        REAL,
    ),
    "length-biased": by_density(
        named("length_biased(weibull)"), OF_W, lambda t: t * W.pdf(t) / W.mean(), POSITIVE
    ),
    "weighted": by_density(
        named("weighted_lindley"),
        {"theta": 1.3, "alpha": 2.4},
        lambda t: 1.3**3.4 / (3.7 * math.gamma(2.4)) * t**1.4 * (1 + t) * math.exp(-1.3 * t),
        POSITIVE,
    ),
    "truncated": like(
        lambda: model("weibull").truncate(1, 4),
        OF_W,
        stats.truncweibull_min(1.7, 0.5, 2, scale=2),
        (1.1, 2.0, 3.7),
    ),
    "left-truncated": like(
        lambda: model("normal").truncate(0),
        {"mu": 0.5, "sigma": 2},
        stats.truncnorm(-0.25, np.inf, 0.5, 2),
        POSITIVE,
    ),
    "mixture": Known(
        named("mixture(weibull, exponential)"),
        {"p": 0.3, **OF_W, **OF_E},
        lambda t: 0.3 * W.pdf(t) + 0.7 * E.pdf(t),
        lambda t: 0.3 * W.cdf(t) + 0.7 * E.cdf(t),
        POSITIVE,
    ),
    "parallel": Known(
        named("parallel_system(weibull, exponential)"),
        {**OF_W, **OF_E},
        lambda t: W.pdf(t) * E.cdf(t) + E.pdf(t) * W.cdf(t),
        lambda t: W.cdf(t) * E.cdf(t),
        POSITIVE,
    ),
    "cure": Known(
        named("cure(weibull)"),
        {"p": 0.3, **OF_W},
        lambda t: 0.7 * W.pdf(t),
        lambda t: 0.7 * W.cdf(t),
        POSITIVE,
    ),
    "defective": by_density(
        any_gompertz,
        {"shape": -0.6, "rate": 0.9},
        lambda t: 0.9 * math.exp(-0.6 * t + 1.5 * math.expm1(-0.6 * t)),
        POSITIVE,
    ),
    "gev": like(
        named("gev"), {"location": 0.3, "scale": 1.4, "shape": -0.2}, stats.genextreme(0.2, 0.3, 1.4), REAL
    ),
    "generalised Pareto": like(
        named("generalised_pareto"), {"shape": 0.15, "scale": 1.4}, stats.genpareto(0.15, scale=1.4), POSITIVE
    ),
    "threshold": like(named("weibull3"), {**OF_W, "location": -1}, stats.weibull_min(1.7, -1, 2), REAL),
    "bound in another parameter": by_density(
        quadratic_hazard,
        {"theta": 1.2, "alpha": -0.7},
        lambda t: (1.2 - 0.7 * math.exp(-t)) * math.exp(-1.2 * t - 0.7 * math.expm1(-t)),
        POSITIVE,
    ),
    "by its median": like(
        lambda: model("weibull").by_quantile("scale", "m", 0.5), {"shape": 1.7, "m": W.median()}, W, POSITIVE
    ),
    "by its mean": like(
        lambda: model("gamma").by_mean("scale", "m"), {"shape": 2.5, "m": 3.75}, GAMMA, POSITIVE
    ),
    "without a closed cdf": by_density(
        without_closed_cdf, {"b": 0.7}, lambda t: open_density(t) / OPEN_AREA, POSITIVE
    ),
    "generalised gamma": like(
        named("generalised_gamma"),
        {"mu": 0.2, "sigma": 0.6, "Q": 0.5},
        stats.gengamma(4, 0.5 / 0.6, scale=math.exp(0.2) * 0.25**1.2),
        POSITIVE,
    ),
    "generalised gamma near the lognormal": like(
        named("generalised_gamma"),
        {"mu": 0.2, "sigma": 0.6, "Q": -0.125},
        stats.gengamma(64, -0.125 / 0.6, scale=math.exp(0.2) * 64 ** (0.6 / 0.125)),
        POSITIVE,
    ),
    "inverse Gaussian": like(named("inverse_gaussian"), {"mean": 1.4, "shape": 2.2}, PIG, POSITIVE),
    "Laplace": like(named("laplace"), {"location": 0.3, "scale": 1.4}, stats.laplace(0.3, 1.4), REAL),
    "Poisson": like(named("poisson"), {"lam": 2.3}, stats.poisson(2.3), (0, 1, 4)),
    "negative binomial": like(
        named("negative_binomial"), {"size": 2.6, "p": 0.45}, stats.nbinom(2.6, 0.45), (0, 1, 4)
    ),
    "binomial": like(binomial, {"p": 0.35}, stats.binom(7, 0.35), (0, 2, 6)),
    "logarithmic": like(logarithmic, {"p": 0.6}, stats.logser(0.6), (1, 2, 5)),
    "Yule-Simon": like(yule_simon, {"a": 2.5}, stats.yulesimon(2.5), (1, 4, 7)),
    "zeta": like(zeta, {"s": 6.5}, stats.zipf(6.5), (1, 2, 5)),
    "beta-binomial": like(beta_binomial, {"a": 1.5, "b": 2.5}, stats.betabinom(10, 1.5, 2.5), (0, 3, 8)),
    "discretised": by_mass(named("discretise(weibull)"), OF_W, lambda k: W.sf(k) - W.sf(k + 1)),
    "mixed Poisson": like(
        named("mixed_poisson(gamma)"), {"shape": 2.5, "scale": 1.5}, stats.nbinom(2.5, 1 / 2.5), (0, 1, 4)
    ),
    "Poisson-inverse Gaussian": by_mass(
        named("mixed_poisson(inverse_gaussian)"),
        {"mean": 1.4, "shape": 2.2},
        lambda k: integrate.quad(lambda t: stats.poisson.pmf(k, t) * PIG.pdf(t), 0, np.inf, epsrel=1e-12)[0],
    ),
    "zero-inflated": by_mass(
        named("zero_inflated(poisson)"),
        {"p": 0.25, "lam": 2.3},
        lambda k: 0.25 * (k == 0) + 0.75 * stats.poisson.pmf(k, 2.3),
    ),
    "zero-truncated": by_mass(
        named("zero_truncated(poisson)"),
        {"lam": 2.3},
        lambda k: 2.3**k / (special.factorial(k) * math.expm1(2.3)),
        (1, 2, 5),
        low=1,
    ),
}


@cache
def law_of(kind):
    return KINDS[kind].build()


@cache
def under_generator(kind):
    """Marshall and Olkin's, with the tilt as a parameter of its own name."""
    tilt = param("tilt")
    generator = lawsmith.Generator("tilted", cdf=lawsmith.G / (tilt + (1 - tilt) * lawsmith.G), params=[tilt])
    return generator(law_of(kind))
