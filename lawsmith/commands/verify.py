"""`lawsmith verify`."""

from __future__ import annotations

from typing import Annotated

import typer

from lawsmith.commands.flags import Jobs, Json, Texts, argument, option


def run(
    targets: Annotated[list[str], argument("TARGET...", "A source, such as ogunde, or a Python file.")],
    only: Annotated[Texts, option("ID", "Check just this claim; repeatable.")] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 1 unless all are proved or confirmed.")
    ] = False,
    as_json: Json = False,
    everything: Annotated[bool, typer.Option("--all", help="List every claim of a long audit.")] = False,
    slow: Annotated[bool, typer.Option("--slow", help="Rerun Monte Carlo studies too.")] = False,
    seed: Annotated[int, typer.Option(help="Seeds the points at which claims are tried.")] = 0,
    budget: Annotated[float, option("SECONDS", "CPU time for one formula.")] = 60.0,
    jobs: Jobs = None,
    cache: Annotated[bool, typer.Option(help="Reuse the verdicts of unchanged claims.")] = True,
) -> None:
    """Give a verdict for each claim."""
    from lawsmith.api.verify import verify
    from lawsmith.reports.views.output import dumps

    audit = verify(*targets, only=only or (), seed=seed, budget=budget, slow=slow, jobs=jobs, cache=cache)
    print(dumps(audit.to_json()) if as_json else audit.text(everything))
    if strict and not audit.holds:
        raise typer.Exit(1)
