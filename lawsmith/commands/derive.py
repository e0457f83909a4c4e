"""`lawsmith derive`."""

from __future__ import annotations

from typing import Annotated

import typer

from lawsmith.commands.flags import Json, argument, option


def run(
    model: Annotated[str, argument("MODEL", "Such as HEF, 'kumaraswamy(weibull)' or file.py:NAME.")],
    latex: Annotated[bool, typer.Option("--latex", help="Print the formulas as LaTeX.")] = False,
    as_json: Json = False,
    verify: Annotated[bool, typer.Option("--verify", help="Give each formula a verdict too.")] = False,
    seed: Annotated[int, typer.Option(help="With --verify: seeds the points that are tried.")] = 0,
    budget: Annotated[float, option("SECONDS", "With --verify: CPU time for one formula.")] = 20.0,
    jobs: Annotated[int | None, typer.Option(help="With --verify: worker processes.")] = None,
    cache: Annotated[bool, typer.Option(help="Reuse earlier checks and verdicts.")] = True,
) -> None:
    """Derive a model's properties and their conditions."""
    from lawsmith.api.derive import derive
    from lawsmith.reports.views.output import dumps

    chapter = derive(model, verify=verify, seed=seed, budget=budget, jobs=jobs, cache=cache)
    print(dumps(chapter.to_json()) if as_json else chapter.latex() if latex else chapter.text())
