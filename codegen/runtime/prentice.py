"""The log generalised gamma law of Prentice (1974), in forms that are smooth through its shape q = 0."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import special

from lawsmith.codegen.runtime.elementary import asinh, log, log1pexp, magnitude, sinh
from lawsmith.codegen.runtime.jets import Smooth, choose, plain
from lawsmith.codegen.runtime.quadrature import log_integral_odds, patched
from lawsmith.codegen.runtime.special import log_gamma_odds

#: Below this size of q, the gamma functions of 1/q^2 lose digits.
NEAR_NORMAL = 0.18


@Smooth
def exp_rest(z: Any) -> Any:
    """(e^z - 1 - z) / z^2."""
    near, series = abs(z) < 1, np.polynomial.Polynomial(1 / special.factorial(np.arange(2, 22)))
    rise = np.expm1(z) / z**2
    yield np.where(near, series(z), (value := rise - 1 / z))
    yield np.where(near, series.deriv()(z), (slope := rise - 2 * value / z))
    yield np.where(near, series.deriv(2)(z), np.exp(z) / z**2 - 2 * (rise + slope - value / z) / z)


@Smooth
def gamma_rest(q: Any) -> Any:
    """What Stirling's formula leaves of log(gamma(1/q^2))."""
    near, a = abs(q) < NEAR_NORMAL, 1 / np.square(q)
    series = np.polynomial.Polynomial(np.kron([1 / 12, -1 / 360, 1 / 1260, -1 / 1680], [0, 0, 1, 0]))
    yield np.where(near, series(q), special.gammaln(a) - (a - 0.5) * np.log(a) + a - np.log(2 * np.pi) / 2)
    slope = special.digamma(a) - np.log(a) + 0.5 / a
    yield np.where(near, series.deriv()(q), -2 * a / q * slope)
    bend = special.zeta(2, a) - 1 / a - 0.5 / a**2
    yield np.where(near, series.deriv(2)(q), 4 * a**3 * bend + 6 * a**2 * slope)


def log_prentice_density(q: Any, w: Any) -> Any:
    return -(w * w * exp_rest(q * w)) - gamma_rest(q) - np.log(2 * np.pi) / 2


def log_prentice_odds(q: Any, w: Any) -> Any:
    def integrand(s: Any, q: Any) -> Any:
        return log_prentice_density(q, sinh(s)) + log1pexp(2 * s) - s - np.log(2)

    near = abs(plain(q)) < NEAR_NORMAL
    far = choose(near, 1.0, q)
    odds = log_gamma_odds(1 / (far * far), far * w - 2 * log(magnitude(far))) * np.sign(plain(far))
    return patched(odds, near, lambda w, q: log_integral_odds(integrand, asinh(w), q), w, q)
