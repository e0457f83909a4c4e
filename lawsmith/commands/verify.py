"""`lawsmith verify`."""

from __future__ import annotations

from typing import Annotated

import typer


def run(
    targets: Annotated[
        list[str], typer.Argument(metavar="TARGET...", help="A source, such as ogunde, or a Python file.")
    ],
    only: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Check just this claim; repeatable.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 1 unless all are proved or confirmed.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
    everything: Annotated[bool, typer.Option("--all", help="List every claim of a long audit.")] = False,
    slow: Annotated[bool, typer.Option("--slow", help="Rerun Monte Carlo studies too.")] = False,
    seed: Annotated[int, typer.Option(help="Seeds the points at which claims are tried.")] = 0,
    budget: Annotated[float, typer.Option(metavar="SECONDS", help="CPU time for one formula.")] = 60.0,
    jobs: Annotated[int | None, typer.Option(help="Worker processes; by default one a core.")] = None,
    cache: Annotated[bool, typer.Option(help="Reuse the verdicts of unchanged claims.")] = True,
) -> None:
    """Give a verdict for each claim."""
    from lawsmith.api.verify import verify
    from lawsmith.reports.views.output import dumps

    audit = verify(*targets, only=only or (), seed=seed, budget=budget, slow=slow, jobs=jobs, cache=cache)
    print(dumps(audit.to_json()) if as_json else audit.text(everything))
    if strict and not audit.holds:
        raise typer.Exit(1)
