"""`lawsmith simulate`."""

from __future__ import annotations

from typing import Annotated

import typer


def run(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="A name, a composition or file.py:NAME.")],
    true: Annotated[list[str], typer.Option(metavar="a=1,b=2", help="The value of every parameter.")],
    sizes: Annotated[str, typer.Option(metavar="N,N", help="The sample sizes.")] = "25,50,100",
    replicates: Annotated[int, typer.Option(help="Samples of each size.")] = 1000,
    methods: Annotated[str, typer.Option(help="One or more of mle, ols, wls, cvm, ad, pce, mps.")] = "mle",
    seed: Annotated[int, typer.Option(help="Decides every number of the study.")] = 0,
    fix: Annotated[str, typer.Option(metavar="a,b", help="Parameters that are taken as known.")] = "",
    censoring: Annotated[float, typer.Option(metavar="SHARE", help="Right-censor this share.")] = 0.0,
    level: Annotated[float, typer.Option(help="The level of the intervals whose coverage is found.")] = 0.95,
    effort: Annotated[
        float, typer.Option(help="0 descends from the true values; 1 searches each sample as fit does.")
    ] = 0.0,
    jobs: Annotated[int | None, typer.Option(help="Worker processes; by default one a core.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    checkpoints: Annotated[
        str | None, typer.Option(metavar="DIR", help="Keep finished batches here, also after the study.")
    ] = None,
    resume: Annotated[bool, typer.Option(help="Take up an interrupted study where it stopped.")] = True,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
) -> None:
    """Run a Monte Carlo study of the estimators."""
    options = {name: value for name, value in locals().items() if name != "as_json" and value is not None}
    from lawsmith.api.simulate import simulate
    from lawsmith.reports.views.output import dumps

    report = simulate(**options)
    print(dumps(report.to_json()) if as_json else report.text())
