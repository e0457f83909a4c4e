"""`lawsmith generate`."""

from __future__ import annotations

from typing import Annotated

import typer

from lawsmith.commands.flags import Json, Text, Texts, argument, option, show


def run(
    models: Annotated[
        Texts, argument("[MODEL or FILE]...", "By default the proposed models, into generated/.")
    ] = None,
    out: Annotated[Text, option("DIR", "The folder; by default the working one.")] = None,
    target: Annotated[str, option("numpy|r", "The language.")] = "numpy",
    check: Annotated[bool, typer.Option("--check", help="Write nothing; exit 1 if a file is stale.")] = False,
    as_json: Json = False,
) -> None:
    """Write a standalone module for each model."""
    from lawsmith.api.generate import generate

    done = generate(*models or (), out=out, target=target, check=check)
    show(done, as_json)
    if not done.current:
        raise typer.Exit(1)
