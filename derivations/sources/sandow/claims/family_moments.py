"""Sections 4.3.2 to 4.3.4: moments, entropy and mgf of the family, as expectations over T."""

from collections.abc import Callable

import sympy as sp
from sympy import exp, factorial, log, oo

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.laws.symbols import Expr, param, x
from lawsmith.derivations.sources.sandow.claims.members import LIGHT, TIEMember, throughout
from lawsmith.derivations.sources.sandow.models import lam

Formula = Callable[[TIEMember], Expr]

# Inside an expectation, x stands for the variable that it is taken over.
T = X = x
order, z = param("r", integer=True), param("z", lower=-oo, typical=(-1, 1))
r = sp.Symbol("r", integer=True, nonnegative=True)

POWER = "The power is taken inside the expectation, and the members tried have all their moments."
FRACTIONS = "The garbled slanted fractions are read as $shape/lambda$ and $1/X$, as in (4.17)."


def moment(id: str, family: str, logarithm: Formula, note: str = "") -> Statement:
    return throughout(
        id,
        LIGHT[family],
        lambda m: m.X.moment(order),
        lambda m: (-1) ** order * lam**order * m.T.expectation(logarithm(m) ** -order),
        topic="moment",
        title=f"Raw moments of T-IE{{{family}}}",
        reading=f"{POWER} {note}".strip(),
    )


def entropy(id: str, family: str, middle: Formula, repair: str = "", reading: str = "") -> Statement:
    return throughout(
        id,
        LIGHT[family],
        lambda m: m.X.shannon,
        lambda m: m.T.shannon + middle(m) + 2 * m.X.expectation(log(X)) + lam * m.X.expectation(1 / X),
        topic="entropy",
        title=f"Shannon entropy of T-IE{{{family}}}",
        reading=reading,
        repair=repair,
    )


def mgf(id: str, family: str, logarithm: Formula, uses: str = "") -> Statement:
    return throughout(
        id,
        LIGHT[family],
        lambda m: m.X.mgf(z),
        lambda m: sp.Sum(
            z**r * (-1) ** r * lam**r / factorial(r) * m.T.expectation(logarithm(m) ** -r), (r, 0, oo)
        ),
        topic="mgf",
        title=f"Moment generating function of T-IE{{{family}}}",
        reading=POWER,
        uses=[f"sandow:{uses}"] if uses else [],
    )


claims = [
    moment("eq4.13", "Y", lambda m: log(m.G_Y(T))),
    moment("eq4.14", "Weibull", lambda m: log(1 - exp(-(T**m.shape)))),
    moment("eq4.15", "logistic", lambda m: log(1 + exp(-m.shape * T))),
    moment(
        "eq4.16",
        "Lomax",
        lambda m: log((1 - (1 + T)) ** m.shape),
        "The power $gamma$ is inside the logarithm, as in the proof.",
    ),
    entropy("eq4.17", "Y", lambda m: m.T.expectation(m.Y.logpdf) - log(lam)),
    entropy(
        "eq4.22",
        "Weibull",
        lambda m: log(m.shape / lam) + (m.shape - 1) * m.T.expectation(log(T)) - m.T.expectation(T**m.shape),
        FRACTIONS,
        "Here $alpha$ is the Weibull shape.",
    ),
    entropy(
        "eq4.23",
        "logistic",
        lambda m: log(m.shape / lam) - m.shape * m.T.mean - 2 * m.T.expectation(log(1 + exp(-m.shape * T))),
        FRACTIONS,
    ),
    entropy(
        "eq4.24",
        "Lomax",
        lambda m: log(m.shape / lam) - (m.shape + 1) * m.T.expectation(log(1 + T)),
        FRACTIONS,
    ),
    mgf("eq4.25", "Y", lambda m: log(m.G_Y(T)), uses="eq4.13"),
    mgf("eq4.26", "Weibull", lambda m: log(1 - exp(-(T**m.shape))), uses="eq4.14"),
    mgf("eq4.27", "logistic", lambda m: log(1 + exp(-m.shape * T)), uses="eq4.15"),
    mgf("eq4.28", "Lomax", lambda m: log(1 - (1 + T) ** -m.shape)),
]
