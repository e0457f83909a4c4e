"""What several commands declare alike, and how they print a result."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from lawsmith.options import USUAL_BUDGET
from lawsmith.reports.views.output import dumps

Text = str | None
Texts = list[str] | None
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
Jobs = Annotated[int | None, typer.Option(help="Worker processes; by default one a core.")]


def argument(metavar: str, text: str, **settings: Any) -> Any:
    return typer.Argument(metavar=metavar, help=text, **settings)


def option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def budget_given(context: typer.Context, budget: float) -> float:
    """A manuscript has a default of its own, so it matters whether the flag was typed."""
    source = context.get_parameter_source("budget")
    return USUAL_BUDGET if source and source.name == "DEFAULT" else budget


def show(result: Any, as_json: bool) -> None:
    print(dumps(result.to_json()) if as_json else result.text())
