"""Generators. Every parameter is positive unless stated."""

from __future__ import annotations

import sympy as sp
from sympy import exp, log

from lawsmith.derivations.laws.constructions import power_series, t_r_y, t_x
from lawsmith.derivations.laws.definitions import Baseline, Generator
from lawsmith.derivations.laws.symbols import Expr, G, param, x
from lawsmith.derivations.library import baselines

a, b, c, d, alpha, lam, zeta = map(param, ("a", "b", "c", "d", "alpha", "lam", "zeta"))
rho, share = param("rho", upper=1), param("b", upper=1)
tilt, bend = param("a", lower=-1, upper=1), param("b", lower=-1, upper=1)

S = 1 - G
H = -log(S)
R = G / S


def _beta(z: Expr) -> Expr:
    return sp.betainc_regularized(a, b, 0, z)


def _gamma(z: Expr) -> Expr:
    return sp.lowergamma(a, z) / sp.gamma(a)


# Powers of G and S

exponentiated = Generator("exponentiated", cdf=G**a, params=[a], reference="Gupta, Gupta and Gupta (1998)")
lehmann_ii = Generator("lehmann_ii", sf=S**a, params=[a], reference="Lehmann (1953)")
exponentiated_generalised = Generator(
    "exponentiated_generalised",
    cdf=(1 - S**a) ** b,
    params=[a, b],
    reference="Cordeiro, Ortega and da Cunha (2013)",
)
kumaraswamy = Generator(
    "kumaraswamy", sf=(1 - G**a) ** b, params=[a, b], reference="Cordeiro and de Castro (2011)"
)
exponentiated_kumaraswamy = Generator(
    "exponentiated_kumaraswamy",
    cdf=(1 - (1 - G**a) ** b) ** d,
    params=[a, b, d],
    reference="Lemonte, Barreto-Souza and Cordeiro (2013)",
)
topp_leone = Generator("topp_leone", cdf=(1 - S**2) ** a, params=[a], reference="Al-Shomrani et al. (2016)")
transmuted = Generator(
    "transmuted", cdf=G * (1 + tilt * S), params=[tilt], reference="Shaw and Buckley (2009)"
)
generalised_transmuted = Generator(
    "generalised_transmuted",
    cdf=(G * (1 + bend * S)) ** a,
    params=[a, bend],
    reference="Merovci et al. (2017)",
)

# Tilts

marshall_olkin = Generator(
    "marshall_olkin", cdf=G / (G + a * S), params=[a], reference="Marshall and Olkin (1997)"
)
marshall_olkin_kumaraswamy = Generator(
    "marshall_olkin_kumaraswamy",
    cdf=(1 - (1 - G**a) ** b) / (1 - (1 - d) * (1 - G**a) ** b),
    params=[a, b, d],
    reference="Alizadeh et al. (2015)",
)
harris = Generator(
    "harris",
    sf=zeta ** (1 / lam) * S * (1 - (1 - zeta) * S**lam) ** (-1 / lam),
    params=[lam, zeta],
    reference="Aly and Benkherouf (2011), after Harris (1948)",
)
harmonic_mixture = Generator(
    "harmonic_mixture",
    sf=S**alpha / (1 - rho * (1 - S ** (alpha - 1))),
    params=[alpha, rho],
    reference="Kharazmi et al. (2022)",
)
half_logistic = Generator(
    "half_logistic",
    cdf=(1 - S**a) / (1 + S**a),
    params=[a],
    reference="Cordeiro, Alizadeh and Marinho (2016)",
)
alpha_power = Generator(
    "alpha_power", cdf=(alpha**G - 1) / (alpha - 1), params=[alpha], reference="Mahdavi and Kundu (2017)"
)
sine = Generator("sine", cdf=sp.sin(sp.pi * G / 2), reference="Kumar, Singh and Singh (2015)")
cosine = Generator("cosine", sf=sp.cos(sp.pi * G / 2), reference="Souza et al. (2019)")
tangent = Generator("tangent", cdf=sp.tan(sp.pi * G / 4), reference="Souza et al. (2021)")
dus = Generator("dus", cdf=(exp(G) - 1) / (sp.E - 1), reference="Kumar, Singh and Singh (2015)")
kavya_manoharan = Generator(
    "kavya_manoharan", cdf=sp.E * (1 - exp(-G)) / (sp.E - 1), reference="Kavya and Manoharan (2021)"
)

# Incomplete beta and gamma functions

beta = Generator("beta", cdf=_beta(G), params=[a, b], reference="Eugene, Lee and Famoye (2002)")
generalised_beta = Generator(
    "generalised_beta", cdf=_beta(G**d), params=[a, b, d], reference="Alexander et al. (2012)"
)
modified_beta = Generator(
    "modified_beta",
    cdf=_beta(d * G / (S + d * G)),
    params=[a, b, d],
    reference="Nadarajah, Teimouri and Shih (2014)",
)
beta_exponential = Generator(
    "beta_exponential", sf=_beta(S**d), params=[a, b, d], reference="Alzaatreh, Lee and Famoye (2013)"
)
beta_extended = Generator(
    "beta_extended",
    cdf=_beta(1 - exp(-alpha * G)) / _beta(1 - exp(-alpha)),
    params=[alpha, a, b],
    reference="Cordeiro, Ortega and Silva (2012); normalised here, since the usual form does not reach 1",
)
gamma = Generator("gamma", cdf=_gamma(H), params=[a], reference="Zografos and Balakrishnan (2009)")
gamma_dual = Generator(
    "gamma_dual", sf=_gamma(-log(G)), params=[a], reference="Ristić and Balakrishnan (2012)"
)
gamma_uniform = Generator("gamma_uniform", cdf=_gamma(R), params=[a], reference="Torabi and Montazeri (2012)")
log_gamma_i = Generator(
    "log_gamma_i", cdf=_gamma(b * H), params=[a, b], reference="Amini, MirMostafaee and Ahmadi (2014)"
)
log_gamma_ii = Generator(
    "log_gamma_ii", sf=_gamma(-b * log(G)), params=[a, b], reference="Amini, MirMostafaee and Ahmadi (2014)"
)

# Laws of the cumulative hazard H

_T_X = "Alzaatreh, Lee and Famoye (2013)"
weibull_x = t_x(baselines.weibull.fix(shape=a, scale=b), name="weibull_x", reference=_T_X)
gompertz_x = t_x(
    baselines.gompertz.fix(shape=a, rate=b), name="gompertz_x", reference="Alizadeh et al. (2017)"
)
lomax_x = t_x(baselines.lomax.fix(shape=a, scale=b), name="lomax_x", reference="Cordeiro et al. (2014)")
burr_xii_x = t_x(baselines.burr_xii.fix(alpha=a, beta=b), name="burr_xii_x", reference=_T_X)
logistic_x = Generator("logistic_x", cdf=1 / (1 + H**-a), params=[a], reference="Tahir et al. (2016)")

# Laws of the odds R

odd_log_logistic = Generator(
    "odd_log_logistic", cdf=G**a / (G**a + S**a), params=[a], reference="Gleaton and Lynch (2006)"
)
kumaraswamy_odd_log_logistic = Generator(
    "kumaraswamy_odd_log_logistic",
    sf=(1 - (G**d / (G**d + S**d)) ** a) ** b,
    params=[a, b, d],
    reference="Alizadeh et al. (2015)",
)
odd_exponentiated_exponential = Generator(
    "odd_exponentiated_exponential",
    cdf=(1 - exp(-b * R)) ** a,
    params=[a, b],
    reference="Tahir et al. (2015)",
)
odd_weibull = Generator(
    "odd_weibull",
    sf=exp(-a * R ** (1 / b)),
    params=[a, b],
    reference="Bourguignon, Silva and Cordeiro (2014)",
)
odd_lindley = Generator(
    "odd_lindley", sf=(1 + a * R / (1 + a)) * exp(-a * R), params=[a], reference="Gomes-Silva et al. (2017)"
)

# Compounding

truncated_exponential = Generator(
    "truncated_exponential",
    cdf=(1 - exp(-a * G)) / (1 - exp(-a)),
    params=[a],
    reference="Nadarajah, Nassiri and Mohammadpour (2014)",
)
exponentiated_exponential_poisson = Generator(
    "exponentiated_exponential_poisson",
    cdf=(1 - exp(-b * G**a)) / (1 - exp(-b)),
    params=[a, b],
    reference="Ristić and Nadarajah (2014)",
)
geometric_exponential_poisson = Generator(
    "geometric_exponential_poisson",
    cdf=(exp(-a * S) - exp(-a)) / (1 - exp(-a) - share + share * exp(-a * S)),
    params=[a, share],
    reference="Nadarajah, Cancho and Ortega (2013)",
)

_theta, _unit = param("theta"), param("theta", upper=1)
_SERIES = "Noack (1950)"
_geometric, _poisson = _unit / (1 - _unit), exp(_theta) - 1
_binomial, _logarithmic = (1 + _theta) ** 5 - 1, -log(1 - _unit)
_FIVE = f"{_SERIES}; five trials"

geometric_minimum = power_series(_geometric, _unit, name="geometric_minimum", reference=_SERIES)
geometric_maximum = power_series(_geometric, _unit, "maximum", name="geometric_maximum", reference=_SERIES)
poisson_minimum = power_series(_poisson, _theta, name="poisson_minimum", reference=_SERIES)
poisson_maximum = power_series(_poisson, _theta, "maximum", name="poisson_maximum", reference=_SERIES)
binomial_minimum = power_series(_binomial, _theta, name="binomial_minimum", reference=_FIVE)
binomial_maximum = power_series(_binomial, _theta, "maximum", name="binomial_maximum", reference=_FIVE)
logarithmic_minimum = power_series(_logarithmic, _unit, name="logarithmic_minimum", reference=_SERIES)
logarithmic_maximum = power_series(
    _logarithmic, _unit, "maximum", name="logarithmic_maximum", reference=_SERIES
)

# The families of Nasiru (2018) and Sandow (2021)

_EG = (1 - S**d) ** c
eg_exponential = Generator(
    "eg_exponential", sf=(1 - _EG) ** lam, params=[lam, c, d], reference="Nasiru (2018), (4.1)"
)
eg_half_logistic = Generator(
    "eg_half_logistic",
    cdf=(1 - (1 - _EG) ** lam) / (1 + (1 - _EG) ** lam),
    params=[lam, c, d],
    reference="Nasiru (2018), (3.8)",
)
log_logistic_weibull = t_r_y(
    baselines.log_logistic.fix(shape=b, scale=a),
    baselines.weibull.fix(shape=c, scale=1),
    name="log_logistic_weibull",
    reference="Sandow (2021), (4.29)",
)
gumbel_logistic = t_r_y(
    baselines.gumbel.fix(location=0, scale=1),
    baselines.logistic.fix(location=0, scale=1 / a),
    name="gumbel_logistic",
    reference="Sandow (2021), (4.69)",
)
weibull_lomax = t_r_y(
    Baseline("weibull", sf=exp(-a * x**b), params=[a, b]),
    baselines.lomax.fix(shape=c, scale=1),
    name="weibull_lomax",
    reference="Sandow (2021), (4.94)",
)
