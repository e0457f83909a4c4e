"""The baselines, and the models that the thesis fits beside its own.

The thesis cites its competitors without printing their cdfs. Each form here is a reconstruction, chosen
because it returns the printed log-likelihoods at the printed estimates. GZ could not be tried in that way,
since its data are missing. Parameters are in the order of the tables.
"""

from sympy import exp, log, oo

from lawsmith.derivations.laws.constructions import log_location_scale
from lawsmith.derivations.laws.definitions import Baseline, Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, G, param, x
from lawsmith.derivations.library import baselines, generators
from lawsmith.derivations.sources.ocloo.models import BRXII, GOM

a, b, c, d, k, s = map(param, "abcdks")
alpha, beta, gamma, delta = map(param, ("alpha", "beta", "gamma", "delta"))
lam, theta, sigma, tau = map(param, ("lam", "theta", "sigma", "tau"))
mu, real_theta = param("mu", lower=-oo), param("theta", lower=-oo)


def _cited(name: str, order: str, reference: str, model: Model) -> Model:
    return model.named(name, order.split(), reference=reference)


def _gompertz(shape: Expr, rate: Expr) -> Model:
    return baselines.gompertz.fix(shape=shape, rate=rate)


def _frechet(shape: Expr, scale: Expr) -> Model:
    return baselines.frechet.fix(shape=shape, scale=scale)


def _burr(inner: Expr, outer: Expr) -> Model:
    return baselines.burr_xii.fix(alpha=inner, beta=outer)


_odds = G / (1 - G)
_rayleigh = Generator("rayleigh_dual", cdf=exp(-theta / 2 * log(G) ** 2), params=[theta])
_odd_weibull = Generator("odd_weibull", sf=exp(-a * _odds**b), params=[a, b])
_exponential_x = Generator("exponential_x", sf=(1 - G) * exp(-beta * G), params=[beta])
_exponentiated, _tilted = generators.exponentiated.using, generators.marshall_olkin.using

GOMPERTZ_RIVALS = [
    _cited(
        "OLINGOMD",
        "alpha theta lam",
        "odd Lindley Gompertz; Atanda et al. (2020)",
        generators.odd_lindley.using(a=alpha)(_gompertz(lam, theta)),
    ),
    _cited(
        "KWGO",
        "gamma theta a b",
        "Kumaraswamy Gompertz; Silva et al. (2021)",
        generators.kumaraswamy(_gompertz(gamma, theta)),
    ),
    _cited(
        "RGO", "alpha lam theta", "Rayleigh Gompertz; Al-Noor et al. (2022)", _rayleigh(_gompertz(lam, alpha))
    ),
    _cited(
        "EGWGD",
        "theta a b c d",
        "exponentiated generalised Weibull-Gompertz; El-Bassiouny et al. (2017)",
        _exponentiated(a=theta)(
            Baseline("weibull_gompertz", sf=exp(-a * x**b * (exp(c * x**d) - 1)), params=[a, b, c, d])
        ),
    ),
    _cited(
        "RGGOM",
        "alpha lam theta",
        "Rayleigh gamma Gompertz; Al-Noor and Assi (2021), in the form that fits the tables",
        _rayleigh(baselines.exponential.fix(rate=alpha * lam)),
    ),
    Baseline(
        "IPG",
        cdf=exp(-theta * (exp(beta * x**-alpha) - 1)),
        params=[alpha, beta, theta],
        reference="inverse power Gompertz; Abdelhady and Amer (2021)",
    ),
    _cited(
        "OGEG",
        "alpha beta lam c",
        "odd generalised exponential Gompertz; El-Damcese et al. (2015)",
        generators.odd_exponentiated_exponential.using(a=beta, b=alpha)(_gompertz(c, lam)),
    ),
    _cited(
        "ISGZ",
        "alpha theta",
        "inverted shifted Gompertz; Chaudhary et al. (2020)",
        _exponential_x.using(beta=alpha)(baselines.inverse_exponential.fix(scale=theta)),
    ),
    Baseline(
        "NHGD",
        sf=exp(1 - (1 + lam * alpha / beta * (exp(beta * x) - 1)) ** delta),
        params=[alpha, lam, beta, delta],
        reference="Nadarajah-Haghighi Gompertz; Ogunde et al. (2020)",
    ),
]

FRECHET_RIVALS = [
    _cited("FR", "a b", "Fréchet; Ocloo (2023), (3.8)", _frechet(a, b)),
    _cited(
        "OLXF",
        "alpha beta a b",
        "odd Lomax Fréchet; Hamed et al. (2020)",
        Generator("odd_lomax", sf=(1 + _odds / beta) ** -alpha, params=[alpha, beta])(_frechet(b, a)),
    ),
    _cited(
        "BRXFR",
        "theta a b",
        "Burr X Fréchet; Abouelmagd et al. (2018)",
        Generator("odd_burr_x", cdf=(1 - exp(-(_odds**2))) ** theta, params=[theta])(_frechet(b, a)),
    ),
    _cited(
        "NEXF",
        "lam alpha beta",
        "new exponential-X Fréchet; Alzeley et al. (2021)",
        _exponential_x(_frechet(lam, alpha)),
    ),
    _cited(
        "TIITLFD",
        "lam alpha beta",
        "type II Topp-Leone Fréchet; Shanker and Rahman (2021)",
        generators.lehmann_ii.using(a=lam)(baselines.inverse_weibull.fix(rate=2 * alpha, shape=beta)),
    ),
    _cited(
        "WFR", "alpha beta a b", "Weibull Fréchet; Afify et al. (2016)", _odd_weibull(_frechet(beta, alpha))
    ),
    _cited(
        "MFRD",
        "alpha lam",
        "modified Fréchet-Rayleigh; Ali et al. (2022)",
        generators.exponentiated_exponential_poisson.using(a=alpha, b=1)(
            baselines.weibull.fix(shape=2, scale=1 / lam)
        ),
    ),
    Baseline(
        "MF",
        cdf=exp(-((alpha / x) ** beta) * exp(-lam * x)),
        params=[alpha, beta, lam],
        reference="modified Fréchet; Tablada and Cordeiro (2017)",
    ),
    _cited(
        "MOF", "alpha a b", "Marshall-Olkin Fréchet; Krishna et al. (2013)", _tilted(a=alpha)(_frechet(a, b))
    ),
]

_poisson = Generator("poisson", cdf=(1 - exp(-real_theta * G)) / (1 - exp(-real_theta)), params=[real_theta])
_odd_half_logistic = Generator(
    "odd_half_logistic", cdf=(1 - exp(-lam * _odds)) / (1 + exp(-lam * _odds)), params=[lam]
)
_scaled_burr = Baseline("scaled_burr_xii", sf=(1 + (x / s) ** c) ** -k, params=[c, k, s])

BURR_RIVALS = [
    _cited(
        "MOEBRXII",
        "alpha lam c k",
        "Marshall-Olkin exponentiated Burr XII; Cordeiro et al. (2017)",
        _tilted(a=alpha)(_exponentiated(a=lam)(_burr(c, k))),
    ),
    _cited(
        "EBRXIIP",
        "alpha theta c k",
        "exponentiated Burr XII Poisson; Nasir et al. (2019)",
        _poisson(_exponentiated(a=alpha)(_burr(c, k))),
    ),
    _cited(
        "MOGBRXII",
        "alpha beta delta a",
        "Marshall-Olkin generalised Burr XII; Afify and Abdellatif (2020)",
        _tilted(a=delta)(_burr(alpha, a * beta)),
    ),
    _cited(
        "WBRXII", "alpha beta a b", "Weibull Burr XII; Afify et al. (2018)", _odd_weibull(_burr(alpha, beta))
    ),
    _cited(
        "KEBRXII",
        "a beta b c k",
        "Kumaraswamy exponentiated Burr XII; Afify and Mead (2017)",
        generators.kumaraswamy.using(a=a * beta)(_burr(c, k)),
    ),
    _cited(
        "KWBRXII",
        "a b c k s",
        "Kumaraswamy Burr XII; Paranaíba et al. (2013)",
        generators.kumaraswamy(_scaled_burr),
    ),
    _cited(
        "EEBRXII",
        "a b c k",
        "exponentiated exponential Burr XII; Badr and Ijaz (2021)",
        generators.kumaraswamy(_burr(c, k)),
    ),
    Baseline(
        "GMBRXII",
        sf=exp(d / theta * (1 - (1 + x**c * exp(lam * x)) ** theta)),
        params=[lam, theta, c, d],
        reference="Gompertz modified Burr XII; Abubakari et al. (2021), in the form that fits the tables",
    ),
    _cited(
        "OEHLBRXII",
        "a alpha b lam",
        "odd exponentiated half-logistic Burr XII; Aldahlan and Afify (2018)",
        _exponentiated(a=alpha)(_odd_half_logistic(_burr(a, b))),
    ),
]

_odd_frechet = Generator("odd_frechet", cdf=exp(-beta * _odds ** (-1 / sigma)), params=[beta, sigma])

REGRESSION_RIVALS = [
    _cited(
        "LWBRXII",
        "beta a b sigma mu",
        "log-Weibull Burr XII; Afify et al. (2018)",
        log_location_scale(_odd_weibull(_burr(1, beta)), mu, sigma),
    ),
    _cited(
        "LGBRXII",
        "beta k sigma tau mu",
        "log-Gumbel Burr XII; Al-Aqtash et al. (2021)",
        log_location_scale(_odd_frechet(_burr(1, k)), mu, tau),
    ),
    _cited(
        "GZ",
        "gamma lam",
        "Gompertz regression, with a log link on lam; Azid et al. (2021)",
        _gompertz(gamma, lam),
    ),
]

COMPETITORS = [GOM, BRXII, *GOMPERTZ_RIVALS, *FRECHET_RIVALS, *BURR_RIVALS, *REGRESSION_RIVALS]
