"""`lawsmith read`."""

from __future__ import annotations

from typing import Annotated

import typer

from lawsmith.commands.flags import Json, Text, argument, option, show


def run(
    manuscript: Annotated[str, argument("MANUSCRIPT", "Such as paper.tex, paper.Rmd, a folder or a zip.")],
    out: Annotated[Text, option("FILE.py", "The file to write; by default standard output.")] = None,
    as_json: Json = False,
    cache: Annotated[bool, typer.Option(help="Reuse what earlier runs worked out.")] = True,
) -> None:
    """Write a manuscript's laws and claims as a definition file."""
    from lawsmith.api.read import read

    show(read(manuscript, out, cache=cache), as_json)
