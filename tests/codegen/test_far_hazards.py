"""Where the density and the survival function are far below any double, their ratio is ordinary."""

import mpmath
import pytest


def gamma_tail(a, z):
    return z ** (a - 1) * mpmath.exp(-z) / mpmath.gammainc(a, z)


@pytest.mark.parametrize("far", [50.0, 1e4, 1e8, 2e9])
def test_hazards_in_the_far_tail(law, far):
    with mpmath.workdps(60):
        x, z = mpmath.mpf(far), (mpmath.mpf(far) / 2) ** 1.5
        cases = [
            ("normal", (0, 1), mpmath.npdf(x) / mpmath.ncdf(-x)),
            ("half_normal", (1,), mpmath.npdf(x) / mpmath.ncdf(-x)),
            ("gamma", (3.5, 0.25), 4 * gamma_tail(3.5, 4 * x)),
            ("gamma(weibull)", (2.5, 1.5, 2), gamma_tail(2.5, z) * 1.5 * z / x),
            ("weibull", (1.5, 2), 1.5 * z / x),
        ]
        for name, params, right in cases:
            assert law(name).hazard(far, *params) == pytest.approx(float(right), rel=1e-12), name
