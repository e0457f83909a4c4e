"""`lawsmith generate`."""

from __future__ import annotations

from typing import Annotated

import typer


def run(
    models: Annotated[
        list[str] | None,
        typer.Argument(metavar="[MODEL or FILE]...", help="By default the proposed models, into generated/."),
    ] = None,
    out: Annotated[
        str | None, typer.Option(metavar="DIR", help="The folder; by default the working one.")
    ] = None,
    target: Annotated[str, typer.Option(metavar="numpy|r", help="The language.")] = "numpy",
    check: Annotated[bool, typer.Option("--check", help="Write nothing; exit 1 if a file is stale.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
) -> None:
    """Write a standalone module for each model."""
    from lawsmith.api.generate import generate
    from lawsmith.reports.views.output import dumps

    done = generate(*models or (), out=out, target=target, check=check)
    print(dumps(done.to_json()) if as_json else done.text())
    if not done.current:
        raise typer.Exit(1)
