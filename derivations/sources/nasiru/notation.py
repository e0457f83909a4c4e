"""Symbols and shorthand that the chapters share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import sympy as sp

from lawsmith.derivations.claims import AllOf, Claim, Statement
from lawsmith.derivations.claims.printed import Cell, Table
from lawsmith.derivations.laws.symbols import Expr, param, u
from lawsmith.derivations.sources.nasiru.models import c, d, lam
from lawsmith.derivations.sources.tables import point, records
from lawsmith.derivations.sources.writing import TITLES, About, factorials, indices, series, usual_arguments

T = TypeVar("T")

TABLES = Path(__file__).parent / "tables"

#: An index ends in _ where the thesis also uses its letter for something else.
l, m, n_, r_ = indices("lmnr")

#: The order of a moment, the order of Renyi's entropy, and the argument of a generating function.
r = param("r", integer=True, typical=(1, 3))
delta = param("delta")
z = param("z", lower=-sp.oo, typical=(-1, 1))
#: The rank of an order statistic and the size of its sample.
p = param("p", integer=True, typical=(1, 3))
size = param("size", integer=True, typical=(3, 5), latex="n")

PLAIN_INTEGRAL = "Taken as the integral up to $x$ that the proof evaluates, not as a conditional mean."
SUM_FROM_ZERO = "A sum over the sample that is printed from $i = 0$ is read from $i = 1$."
J_SHAPE = "A J is read as an increasing curve, and a reversed J as a decreasing one."

#: What the quantile functions of Chapters 4 and 5 share.
root = (1 - (1 - (1 - u) ** (1 / lam)) ** (1 / c)) ** (1 / d)


class Nasiru(About):
    work = "nasiru"
    titles: ClassVar = TITLES | {"cdf": "Cdf", "moment": "Moments"}
    arguments: ClassVar = usual_arguments(order=r, argument=z, rank=p, size=size) | {"renyi": [delta]}

    def submodels(self, table: str, *rows: tuple[str, str, Expr]) -> list[Statement]:
        """Each (label, name, printed cdf), then the table that repeats their restrictions."""
        sides = {name: (self.model.submodel(name).cdf, cdf) for _, name, cdf in rows}
        each = [
            self.formula(label, "submodel", f"The sub-model {name}", *sides[name]) for label, name, _ in rows
        ]
        parts = (Claim(name, self.model, *sides[name]) for name in sides)
        return [*each, self.all_of(table, "submodel", "Table of sub-models", parts)]

    def moment_table(self, label: str) -> Table:
        moments = {order: self.model.moment(order) for order in range(1, 7)}
        cells = [
            Cell(f"moment {order}, column {row['column']}", moments[order], point(row["at"]), printed)
            for row in records(TABLES / "moments.csv")
            if row["model"] == self.model.name
            for order, printed in enumerate(row["moments"].split(), 1)
        ]
        return self.table(label, "The first six moments", cells)

    def renyi_limit(self, label: str) -> Statement:
        limit = sp.Limit(self.true("renyi"), delta, 1, "+-")
        return self.formula(
            label, "limit", "Renyi entropy tends to Shannon entropy", limit, self.model.shannon
        )

    def order_density(self, label: str) -> Statement:
        """The form that (4.20), (5.21) and (6.20) share."""
        term = (-1) ** l * sp.binomial(size - p, l) * self.model.cdf ** (p + l - 1) * self.model.pdf
        printed = series(term, (l, 0, size - p)) / sp.beta(p, size - p + 1)
        title = "Density of an order statistic in powers of the cdf"
        return self.formula(label, "order_statistic", title, self.true("order_pdf"), printed, p <= size)

    def order_mixture(self, label: str, source: str) -> Statement:
        """The form that (4.21) and (5.22) share."""
        M, true = self.model, self.true("order_pdf")
        weight = (
            (-1) ** (l + m)
            * factorials(size, p + l - 1)
            / factorials(l, m + 1, p - 1, size - p - l, p + l - m - 1)
        )
        printed = series(weight * M.pdf.xreplace({lam: lam * (m + 1)}), (l, 0, size - p), (m, 0, p + l - 1))
        title = f"Density of an order statistic as a mixture of {M.name} densities"
        return self.formula(label, "order_statistic", title, true, printed, p <= size, uses=[source])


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
