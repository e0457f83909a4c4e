"""NHGPW: its sub-models, (4.13) to (4.22) and Table 4.1."""

from collections.abc import Mapping

from sympy import Integer, exp

from lawsmith.derivations.claims import AllOf, AnyReading, Claim
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.sources.abonongo.claims.notation import Abonongo, E, v
from lawsmith.derivations.sources.abonongo.models import NHGPW as M
from lawsmith.derivations.sources.abonongo.models import alpha, beta, gamma, lam, theta

Restriction = Mapping[Expr, int]


def under(restriction: Restriction, cdf: Expr, label: str = "") -> Claim:
    """The restriction is put into both sides."""
    values = {symbol: Integer(value) for symbol, value in restriction.items()}
    label = label or ", ".join(f"${symbol} = {value}$" for symbol, value in values.items())
    return Claim(label, M, M.cdf.xreplace(values), cdf.xreplace(values))


def submodel(label: str, name: str, cdf: Expr, *restrictions: Restriction) -> AllOf:
    parts = [under(restriction, cdf) for restriction in restrictions]
    return Abonongo(M).all_of(label, "submodel", f"The {name} sub-model", parts)


#: The table prints no cdfs, so each name stands for its usual one.
TABLE: list[tuple[str, Restriction, Expr]] = [
    ("generalised power Weibull", {alpha: 0}, 1 - E),
    ("Nadarajah-Haghighi", {lam: 0}, 1 - exp(1 - v**beta)),
    ("NH-NH", {gamma: 1}, 1 - exp(1 - v**beta) * exp(1 - (1 + lam * x) ** theta)),
    ("exponential with rate $alpha$", {beta: 1, lam: 0}, 1 - exp(-alpha * x)),
    ("exponential with rate $lam$", {alpha: 0, gamma: 1, theta: 1}, 1 - exp(-lam * x)),
    ("Weibull", {alpha: 0, theta: 1}, 1 - exp(-lam * x**gamma)),
    ("exponential-exponential", {beta: 1, gamma: 1, theta: 1}, 1 - exp(-alpha * x) * exp(-lam * x)),
    ("linear failure rate", {beta: 1, gamma: 2, theta: 1}, 1 - exp(-alpha * x - lam * x**2)),
    ("Rayleigh", {alpha: 0, beta: 1, gamma: 2, theta: 1}, 1 - exp(-lam * x**2)),
    ("generalised power Rayleigh", {alpha: 0, gamma: 2}, 1 - exp(1 - (1 + lam * x**2) ** theta)),
]

claims = [
    submodel("eq4.13", "GPW", 1 - E, {beta: 0}, {alpha: 0}),
    submodel("eq4.14", "NH", 1 - exp(1 - v**beta), {lam: 0}, {theta: 0}),
    submodel("eq4.15", "first exponential", 1 - exp(-alpha * x), {beta: 1, lam: 0}, {beta: 1, theta: 0}),
    submodel(
        "eq4.16",
        "second exponential",
        1 - exp(-lam * x),
        {alpha: 0, gamma: 1, theta: 1},
        {beta: 0, gamma: 1, theta: 1},
    ),
    submodel("eq4.17", "Weibull", 1 - exp(-lam * x**gamma), {alpha: 0, theta: 1}),
    submodel(
        "eq4.18", "linear failure rate", 1 - exp(-(alpha * x + lam * x**2)), {beta: 1, gamma: 2, theta: 1}
    ),
    submodel("eq4.19", "Rayleigh", 1 - exp(-lam * x**2), {beta: 1, alpha: 0, gamma: 2, theta: 1}),
    Abonongo(M).claim(
        AnyReading,
        "eq4.20",
        "submodel",
        "The generalised power Rayleigh sub-model",
        [
            under(
                {alpha: 0, gamma: 2}, 1 - exp(-(1 - (1 + lam * x**2) ** theta)), "power on the inner bracket"
            ),
            under({alpha: 0, gamma: 2}, 1 - exp(-((1 - (1 + lam * x**2)) ** theta)), "as printed"),
        ],
        reading="The power $theta$ is tried on the outer bracket, where it stands, and on the inner one.",
    ),
    submodel(
        "eq4.21", "NH-NH", 1 - exp(-(1 - (1 + gamma * x) ** beta + (1 + lam * x) ** theta - 2)), {gamma: 1}
    ),
    submodel(
        "eq4.22", "exponential-exponential", 1 - exp(-(alpha * x + lam * x)), {beta: 1, gamma: 1, theta: 1}
    ),
    Abonongo(M).all_of(
        "table4.1",
        "submodel",
        "Table of sub-models",
        [under(restriction, cdf, name) for name, restriction, cdf in TABLE],
        reading="Each name stands for its usual cdf.",
    ),
]
