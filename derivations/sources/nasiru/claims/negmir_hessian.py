"""Appendix A2: the second derivatives of the NEGMIR log-likelihood."""

from sympy import log

from lawsmith.derivations.laws.symbols import n, total, x
from lawsmith.derivations.sources.nasiru.claims.negmir_likelihood import B, C, printed, z, zbar
from lawsmith.derivations.sources.nasiru.models import alpha, c, d, lam, theta

claims = [
    printed.hessian("L3497", lam, lam, -n / lam**2),
    printed.hessian("L3499", lam, c, -total(B**c * log(B) / C)),
    printed.hessian("L3501", lam, d, total(c * zbar**d * B ** (c - 1) * log(zbar) / C)),
    printed.hessian("L3503", lam, alpha, total(c * d * z * zbar ** (d - 1) * B ** (c - 1) / (x * C))),
    printed.hessian("L3505", lam, theta, total(c * d * z * zbar ** (d - 1) * B ** (c - 1) / (x**2 * C))),
    printed.hessian(
        "L3507",
        c,
        c,
        -n / c**2
        - (lam - 1) * total(B ** (2 * c) * log(B) ** 2 / C**2)
        - (lam - 1) * total(B**c * log(B) ** 2 / C),
    ),
    printed.hessian(
        "L3509",
        c,
        d,
        -total(zbar**d * log(zbar) / B)
        + (lam - 1) * total(zbar**d * B ** (c - 1) * log(zbar) / C)
        + (lam - 1) * total(c * zbar**d * B ** (2 * c - 1) * log(zbar) * log(B) / C**2)
        + (lam - 1) * total(c * zbar**d * B ** (c - 1) * log(zbar) * log(B) / C),
    ),
    printed.hessian(
        "L3511",
        c,
        alpha,
        (lam - 1) * total(d * z * zbar ** (d - 1) * B ** (c - 1) / (x * C))
        + (lam - 1) * total(c * d * z * zbar ** (d - 1) * B ** (2 * c - 1) * log(B) / (x * C**2))
        + (lam - 1) * total(c * d * z * zbar ** (d - 1) * B ** (c - 1) * log(B) / (x * C))
        - total(d * z * zbar ** (d - 1) / (x * B)),
    ),
    printed.hessian(
        "L3513",
        c,
        theta,
        (lam - 1) * total(d * z * zbar ** (d - 1) * B ** (c - 1) / (x**2 * C))
        + (lam - 1) * total(c * d * z * zbar ** (d - 1) * B ** (2 * c - 1) * log(B) / (x**2 * C**2))
        + (lam - 1) * total(c * d * z * zbar ** (d - 1) * B ** (c - 1) * log(B) / (x**2 * C))
        - total(d * z * zbar ** (d - 1) / (x**2 * B)),
    ),
    printed.hessian(
        "L3515",
        d,
        d,
        -n / d**2
        - (c - 1) * total(zbar ** (2 * d) * log(zbar) ** 2 / B**2)
        - (c - 1) * total(zbar**d * log(zbar) ** 2 / B)
        - (lam - 1) * total(c**2 * zbar ** (2 * d) * B ** (2 * (c - 1)) * log(zbar) ** 2 / C**2)
        - (lam - 1) * total(c * (c - 1) * zbar ** (2 * d) * B ** (c - 2) * log(zbar) ** 2 / C)
        + (lam - 1) * total(c * zbar**d * B ** (c - 1) * log(zbar) ** 2 / C),
    ),
    printed.hessian(
        "L3517",
        d,
        alpha,
        total(z / (x * zbar))
        - (c - 1) * total(z * zbar ** (d - 1) / (x * B))
        - (c - 1) * total(d * z * zbar ** (2 * d - 1) * log(zbar) / (x * B**2))
        - (c - 1) * total(d * z * zbar ** (d - 1) * log(zbar) / (x * B))
        + (lam - 1) * total(c * z * zbar ** (d - 1) * B ** (c - 1) / (x * C**2))
        - (lam - 1) * total(c**2 * d * z * zbar ** (2 * d - 1) * B ** (2 * (c - 1)) * log(zbar) / (x * C**2))
        - (lam - 1) * total(c * (c - 1) * d * z * zbar ** (2 * d - 1) * B ** (c - 2) * log(zbar) / (x * C))
        + (lam - 1) * total(c * d * z * zbar ** (d - 1) * B ** (c - 1) * log(zbar) / (x * C)),
    ),
    printed.hessian(
        "L3519",
        d,
        theta,
        total(z / (x**2 * zbar))
        - (c - 1) * total(z * zbar ** (d - 1) / (x**2 * B))
        - (c - 1) * total(d * z * zbar ** (2 * d - 1) * log(zbar) / (x**2 * B**2))
        - (c - 1) * total(d * z * zbar ** (d - 1) * log(zbar) / (x**2 * B))
        + (lam - 1) * total(c * z * zbar ** (d - 1) * B ** (c - 1) / (x**2 * C**2))
        - (lam - 1)
        * total(c**2 * d * z * zbar ** (2 * d - 1) * B ** (2 * (c - 1)) * log(zbar) / (x**2 * C**2))
        - (lam - 1) * total(c * (c - 1) * d * z * zbar ** (2 * d - 1) * B ** (c - 2) * log(zbar) / (x**2 * C))
        + (lam - 1) * total(c * d * z * zbar ** (d - 1) * B ** (c - 1) * log(zbar) / (x**2 * C)),
    ),
    printed.hessian(
        "L3521",
        alpha,
        alpha,
        -(d - 1) * total(z**2 / (x**2 * zbar**2))
        - (d - 1) * total(z / (x**2 * zbar))
        - (c - 1) * total(d**2 * z**2 * zbar ** (2 * (d - 1)) / (x**2 * B**2))
        - (c - 1) * total(d * (d - 1) * z**2 * zbar ** (d - 2) / (x**2 * B))
        + (c - 1) * total(d * z * zbar ** (d - 1) / (x**2 * B))
        - (lam - 1) * total(c**2 * d**2 * z**2 * zbar ** (2 * (d - 1)) * B ** (2 * (c - 1)) / (x**2 * C**2))
        - (lam - 1) * total(c * (c - 1) * d**2 * z**2 * zbar ** (2 * (d - 1)) * B ** (c - 2) / (x**2 * C))
        + (lam - 1) * total(c * d * (d - 1) * z**2 * zbar ** (d - 2) * B ** (c - 1) / (x**2 * C))
        - (lam - 1) * total(c * d * z * zbar ** (d - 1) * B ** (c - 1) / (x**2 * C))
        - total(1 / (x**4 * (alpha / x**2 + theta / x**3) ** 2)),
        uses=["eq5.28"],
    ),
    printed.hessian(
        "L3528",
        alpha,
        theta,
        -(d - 1) * total(z**2 / (x**3 * zbar**2))
        - (d - 1) * total(z / (x**3 * zbar))
        - (c - 1) * total(d**2 * z**2 * zbar ** (2 * (d - 1)) / (x**3 * B**2))
        - (c - 1) * total(d * (d - 1) * z**2 * zbar ** (d - 2) / (x**3 * B))
        + (c - 1) * total(d * z * zbar ** (d - 1) / (x**3 * B))
        - (lam - 1) * total(c**2 * d**2 * z**2 * zbar ** (2 * (d - 1)) * B ** (2 * (c - 1)) / (x**3 * C**2))
        - (lam - 1) * total(c * (c - 1) * d**2 * z**2 * zbar ** (2 * (d - 1)) * B ** (c - 2) / (x**3 * C))
        + (lam - 1) * total(c * d * (d - 1) * z**2 * zbar ** (d - 2) * B ** (c - 1) / (x**3 * C))
        - (lam - 1) * total(c * d * z * zbar ** (d - 1) * B ** (c - 1) / (x**3 * C))
        - total(1 / (x**5 * (alpha / x**2 + theta / x**3) ** 2)),
        uses=["eq5.28"],
    ),
    printed.hessian(
        "L3535",
        theta,
        theta,
        -(d - 1) * total(z**2 / (x**4 * zbar**2))
        - (d - 1) * total(z / (x**4 * zbar))
        - (c - 1) * total(d**2 * z**2 * zbar ** (2 * (d - 1)) / (x**4 * B**2))
        - (c - 1) * total(d * (d - 1) * z**2 * zbar ** (d - 2) / (x**4 * B))
        + (c - 1) * total(d * z * zbar ** (d - 1) / (x**4 * B))
        - (lam - 1) * total(c**2 * d**2 * z**2 * zbar ** (2 * (d - 1)) * B ** (2 * (c - 1)) / (x**4 * C**2))
        - (lam - 1) * total(c * (c - 1) * d**2 * z**2 * zbar ** (2 * (d - 1)) * B ** (c - 2) / (x**4 * C))
        + (lam - 1) * total(c * d * (d - 1) * z**2 * zbar ** (d - 2) * B ** (c - 1) / (x**4 * C))
        - (lam - 1) * total(c * d * z * zbar ** (d - 1) * B ** (c - 1) / (x**4 * C))
        - total(1 / (x**6 * (alpha / x**2 + theta / x**3) ** 2)),
        uses=["eq5.29"],
    ),
]
