"""Symbols and shorthand that the chapters share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import sympy as sp

from lawsmith.derivations.claims import AllOf, Claim, Statement
from lawsmith.derivations.claims.printed import Cell, Table
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, param, u
from lawsmith.derivations.sources.nasiru.models import c, d, lam
from lawsmith.derivations.sources.tables import pairs, records
from lawsmith.derivations.sources.writing import About, series

T = TypeVar("T")

TABLES = Path(__file__).parent / "tables"

h, i, j, k, l, m, q, s, t, v, w = sp.symbols("h i j k l m q s t v w", integer=True, nonnegative=True)
#: Letters that the thesis uses as indices of summation and also for something else.
n_, r_, u_, z_ = sp.symbols("n r u z", integer=True, nonnegative=True)

#: The order of a moment, the order of Renyi's entropy, and the argument of a generating function.
r = param("r", integer=True, typical=(1, 3))
delta = param("delta")
z = param("z", lower=-sp.oo, typical=(-1, 1))
#: The rank of an order statistic and the size of its sample.
p = param("p", integer=True, typical=(1, 3))
size = param("size", integer=True, typical=(3, 5), latex="n")

PLAIN_INTEGRAL = "Taken as the integral up to $x$ that the proof evaluates, not as a conditional mean."
SUM_FROM_ZERO = "A sum over the sample that is printed from $i = 0$ is read from $i = 1$."
J_SHAPE = (
    "The J shape is read as a plot of the rising part and is not checked: no density rises for ever."
    " The reversed J is a density that falls on the whole support."
)

#: What the quantile functions of Chapters 4 and 5 share.
root = (1 - (1 - (1 - u) ** (1 / lam)) ** (1 / c)) ** (1 / d)


def factorials(*numbers: Expr) -> Expr:
    return sp.Mul(*map(sp.factorial, numbers))


def gammas(*arguments: Expr) -> Expr:
    return sp.Mul(*map(sp.gamma, arguments))


class Nasiru(About):
    work = "nasiru"


def family_claim(
    label: str,
    topic: str,
    title: str,
    members: Sequence[T],
    build: Callable[[T], Statement],
    **notes: Any,
) -> AllOf:
    """A claim about a whole family, tried on each member."""
    parts = [build(member) for member in members]
    return Nasiru(parts[0].model).all_of(label, topic, title, parts, **notes)


def submodel_claims(M: Model, table: str, rows: Sequence[tuple[str, str, Expr]]) -> list[Statement]:
    """Each (label, name, printed cdf), then the table that repeats their restrictions."""
    about = Nasiru(M)
    sides = {name: (M.submodel(name).cdf, cdf) for _, name, cdf in rows}
    return [
        *(about.formula(label, "submodel", f"The sub-model {name}", *sides[name]) for label, name, _ in rows),
        about.all_of(
            table, "submodel", "Table of sub-models", (Claim(name, M, *sides[name]) for name in sides)
        ),
    ]


def moment_table(label: str, M: Model) -> Table:
    moments = {order: M.moment(order) for order in range(1, 7)}
    cells = [
        Cell(
            f"moment {order}, column {row['column']}",
            moments[order],
            {name: float(value) for name, value in pairs(row["at"]).items()},
            printed,
        )
        for row in records(TABLES / "moments.csv")
        if row["model"] == M.name
        for order, printed in enumerate(row["moments"].split(), 1)
    ]
    return Nasiru(M).claim(Table, label, "table", "The first six moments", cells)


def renyi_limit(label: str, M: Model) -> Claim:
    limit = sp.Limit(M.renyi(delta), delta, 1, "+-")
    return Nasiru(M).formula(label, "limit", "Renyi entropy tends to Shannon entropy", limit, M.shannon)


def order_density(label: str, M: Model) -> Claim:
    """The form that (4.20), (5.21) and (6.20) share."""
    term = (-1) ** l * sp.binomial(size - p, l) * M.cdf ** (p + l - 1) * M.pdf
    printed = series(term, (l, 0, size - p)) / sp.beta(p, size - p + 1)
    title = "Density of an order statistic in powers of the cdf"
    return Nasiru(M).formula(label, "order_statistic", title, M.order_pdf(p, size), printed, where=p <= size)


def order_mixture(label: str, M: Model, source: str) -> Claim:
    """The form that (4.21) and (5.22) share."""
    weight = (
        (-1) ** (l + m)
        * factorials(size, p + l - 1)
        / factorials(l, m + 1, p - 1, size - p - l, p + l - m - 1)
    )
    printed = series(weight * M.pdf.xreplace({lam: lam * (m + 1)}), (l, 0, size - p), (m, 0, p + l - 1))
    title = f"Density of an order statistic as a mixture of {M.name} densities"
    true = M.order_pdf(p, size)
    return Nasiru(M).formula(label, "order_statistic", title, true, printed, uses=[source], where=p <= size)
