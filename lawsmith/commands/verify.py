"""`lawsmith verify`."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from lawsmith.commands.flags import Jobs, Json, Texts, argument, budget_given, option

_TARGETS = "A manuscript such as paper.tex, a Python file, or a source such as ogunde."
_STRICT = (
    "Exit 1 unless all are proved or confirmed. For a manuscript, exit 1 if a claim is refuted, conditional"
    " or unreadable, or if none was decided; undecided claims and skipped displays pass."
)


def run(
    context: typer.Context,
    targets: Annotated[list[str], argument("TARGET...", _TARGETS)],
    only: Annotated[
        Texts, option("ID", "Check just this claim, or equation number, or FILE:LINE; repeatable.")
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help=_STRICT)] = False,
    as_json: Json = False,
    everything: Annotated[
        bool, typer.Option("--all", help="List every claim, and every display of a manuscript.")
    ] = False,
    slow: Annotated[bool, typer.Option("--slow", help="Rerun Monte Carlo studies too.")] = False,
    seed: Annotated[int, typer.Option(help="Seeds the points at which claims are tried.")] = 0,
    budget: Annotated[float, option("SECONDS", "CPU time for one formula; 12 for a manuscript.")] = 60.0,
    jobs: Jobs = None,
    cache: Annotated[bool, typer.Option(help="Reuse the verdicts of unchanged claims.")] = True,
) -> None:
    """Give a verdict for each claim, or audit a manuscript."""
    from lawsmith.api.verify import verify
    from lawsmith.reports.views.manuscripts.audits import ManuscriptAudit, PlacedFinding
    from lawsmith.reports.views.output import dumps

    shown: list[PlacedFinding] = []

    def show(finding: PlacedFinding) -> None:
        if finding.is_fault and not as_json:
            print(finding.text(everything or bool(only)), flush=True)
            shown.append(finding)

    options: dict[str, Any] = {"seed": seed, "slow": slow, "jobs": jobs, "cache": cache}
    audit = verify(*targets, only=only or (), budget=budget_given(context, budget), arrived=show, **options)
    if as_json:
        print(dumps(audit.to_json()))
    elif isinstance(audit, ManuscriptAudit):
        print("\n" * bool(shown) + audit.ending(everything))
    else:
        print(audit.text(everything))
    if strict and not audit.passes:
        raise typer.Exit(1)
