"""Laws that are built of the baselines, and laws of counts. Every parameter is positive, unless stated."""

from __future__ import annotations

import sympy as sp
from sympy import exp

from lawsmith.derivations.laws.constructions import mixed_poisson
from lawsmith.derivations.laws.definitions import Baseline
from lawsmith.derivations.laws.symbols import param, x
from lawsmith.derivations.library import baselines as _of
from lawsmith.derivations.library.baselines import alpha, beta_, lam

p, q, size = param("p", upper=1), param("q", upper=1), param("size", latex="r")
JKK = "Johnson, Kemp and Kotz (2005)"

power_lindley = _of.lindley.transform(x ** (1 / alpha)).named(
    "power_lindley", reference="Ghitany et al. (2013)"
)
weighted_lindley = _of.lindley.weighted(x ** (alpha - 1)).named(
    "weighted_lindley", reference="Ghitany et al. (2011)"
)

unit_lindley = _of.lindley.transform(x / (1 + x)).named(
    "unit_lindley", reference="Mazucheli, Menezes and Chakraborty (2019)"
)
unit_weibull = (
    Baseline("weibull", sf=exp(-alpha * x**beta_), params=[alpha, beta_])
    .transform(exp(-x))
    .named("unit_weibull", reference="Mazucheli, Menezes and Ghitany (2018)")
)
unit_gompertz = Baseline(
    "unit_gompertz",
    cdf=exp(-alpha * (x**-beta_ - 1)),
    params=[alpha, beta_],
    support=(0, 1),
    reference="Mazucheli, Menezes and Dey (2019)",
)

poisson = Baseline("poisson", pmf=exp(-lam) * lam**x / sp.factorial(x), params=[lam], reference=JKK)
geometric = Baseline("geometric", pmf=p * (1 - p) ** x, params=[p], reference=JKK)
negative_binomial = Baseline(
    "negative_binomial",
    pmf=sp.gamma(x + size) / (sp.gamma(size) * sp.factorial(x)) * p**size * (1 - p) ** x,
    params=[size, p],
    reference=JKK,
)
discrete_weibull = Baseline(
    "discrete_weibull",
    pmf=q ** (x**beta_) - q ** ((x + 1) ** beta_),
    params=[q, beta_],
    reference="Nakagawa and Osaki (1975)",
)
poisson_lindley = mixed_poisson(_of.lindley).named("poisson_lindley", reference="Sankaran (1970)")
