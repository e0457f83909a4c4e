"""Loading a work's data and printed tables from its CSV files, with every number kept as printed."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

from lawsmith.derivations.claims.printed import Cell, Dataset, Design, FitRow, Measure
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr


def shipped(module: str, name: str, description: str, credit: str, reconstructed: str = "") -> Dataset:
    """A data set in the folder data/ beside the file `module`."""
    return Dataset(name, Path(module).parent / "data" / f"{name}.csv", description, credit, reconstructed)


def records(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def pairs(cell: str | None) -> dict[str, str]:
    """A cell such as "a=0.50;b=1.2", by name."""
    return {
        name: value for name, _, value in (item.partition("=") for item in (cell or "").split(";") if item)
    }


def point(cell: str) -> dict[str, float]:
    """Parameter values, from a cell of `pairs`."""
    return {name: float(value) for name, value in pairs(cell).items()}


def cells(rows: Iterable[Mapping[str, str]], quantities: Mapping[str, Expr]) -> list[Cell]:
    """The printed values of `quantities`.

    Columns: at (the parameters, as `pairs`), and one under the name of each quantity.
    """
    return [
        Cell(name, quantity, point(row["at"]), row[name])
        for row in rows
        for name, quantity in quantities.items()
    ]


def fit_rows(path: Path, models: Iterable[Model], datasets: Iterable[Dataset]) -> dict[str, list[FitRow]]:
    """The printed fits, by data set.

    Columns: dataset, model, and the `pairs` estimates, errors, statistics, z, p and intervals ("a=0.1:0.9").
    """
    named, data = {m.name: m for m in models}, {d.name: d for d in datasets}
    rows: dict[str, list[FitRow]] = {}
    for record in records(path):
        columns = {name: pairs(record.get(name)) for name in ("estimates", "errors", "statistics", "z", "p")}
        ends = {name: text.split(":") for name, text in pairs(record.get("intervals")).items()}
        intervals = {name: (low, high) for name, (low, high) in ends.items()}
        row = FitRow(named[record["model"]], data[record["dataset"]], **columns, intervals=intervals)
        rows.setdefault(record["dataset"], []).append(row)
    return rows


def with_variances(row: FitRow, matrix: Sequence[Sequence[str]]) -> FitRow:
    """The row with the diagonal of its covariance matrix, which is in the order of the estimates."""
    return replace(row, variances={name: matrix[i][i] for i, name in enumerate(row.estimates)})


def designs(path: Path, models: Iterable[Model], replicates: int) -> dict[str, list[Design]]:
    """The printed Monte Carlo results, by table.

    Columns: table, model, true (`pairs`), method, n, measure, values (`pairs`).
    """
    named = {m.name: m for m in models}
    grouped: dict[tuple[str, str, str], dict[tuple[str, int, Measure], Mapping[str, str]]] = {}
    for record in records(path):
        study = record["table"], record["model"], record["true"]
        key = record["method"], int(record["n"]), cast(Measure, record["measure"])
        grouped.setdefault(study, {})[key] = pairs(record["values"])
    found: dict[str, list[Design]] = {}
    for (table, name, true), printed in grouped.items():
        sizes, methods = sorted({key[1] for key in printed}), list(dict.fromkeys(key[0] for key in printed))
        design = Design(named[name], point(true), sizes, replicates, methods, printed)
        found.setdefault(table, []).append(design)
    return found
