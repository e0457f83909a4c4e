"""Reading the paper's tables."""

from collections.abc import Mapping
from pathlib import Path

from lawsmith.derivations.claims.printed import Cell
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.derivations.sources.ogunde.models import HEF
from lawsmith.derivations.sources.tables import records

TABLES = Path(__file__).parent / "tables"


def cells(table: str, quantities: Mapping[str, Expr]) -> list[Cell]:
    """The cells of a table under the headings of `quantities`."""
    return [
        Cell(heading, quantity, {p.name: float(row[p.name]) for p in HEF.params}, row[heading])
        for row in records(TABLES / f"table_{table}.csv")
        for heading, quantity in quantities.items()
    ]
