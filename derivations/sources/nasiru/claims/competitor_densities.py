"""The densities that the thesis prints for the models it compares its own with."""

import sympy as sp
from sympy import exp

from lawsmith.derivations.laws.symbols import x
from lawsmith.derivations.sources.nasiru.competitors import EKD, MCD, NGIW, WBXII, delta, eta, k, phi, s
from lawsmith.derivations.sources.nasiru.models import a, alpha, b, beta, c, lam, theta
from lawsmith.derivations.sources.nasiru.notation import Nasiru

dagum = 1 + lam * x**-delta
inverse_weibull = exp(-alpha / x - theta * (1 / x) ** eta)
burr = 1 + (x / s) ** c

claims = [
    Nasiru(EKD).formula(
        "eq4.30",
        "pdf",
        "Exponentiated Kumaraswamy Dagum density",
        EKD.pdf,
        alpha
        * lam
        * delta
        * phi
        * theta
        * x ** (-delta - 1)
        * dagum ** (-alpha - 1)
        * (1 - dagum**-alpha) ** (phi - 1)
        * (1 - (1 - dagum**-alpha) ** phi) ** (theta - 1),
    ),
    Nasiru(MCD).formula(
        "eq4.31",
        "pdf",
        "Mc-Dagum density",
        MCD.pdf,
        c
        * beta
        * lam
        * delta
        * x ** (-delta - 1)
        / sp.beta(a, b)
        * dagum ** (-beta * a * c - 1)
        * (1 - dagum ** (-c * beta)) ** (b - 1),
    ),
    Nasiru(NGIW).formula(
        "eq5.30",
        "pdf",
        "New generalised inverse Weibull density",
        NGIW.pdf,
        beta
        * (alpha + eta * theta * (1 / x) ** (eta - 1))
        * (1 / x) ** 2
        * inverse_weibull
        * (1 - inverse_weibull) ** (beta - 1),
    ),
    Nasiru(WBXII).formula(
        "eq6.29",
        "pdf",
        "Weibull Burr XII density",
        WBXII.pdf,
        alpha
        * beta
        * c
        * k
        * s**-c
        * x ** (c - 1)
        * (burr**k - 1) ** (beta - 1)
        / burr
        * exp(-alpha * (burr**k - 1) ** beta),
        reading="No cdf is printed; the density's exponential factor is taken as the survival function.",
    ),
]
