"""`lawsmith simulate`."""

from __future__ import annotations

from typing import Annotated

import typer

from lawsmith.commands import flags
from lawsmith.commands.flags import Jobs, Json, Text, argument, option, show


def run(
    context: typer.Context,
    model: Annotated[str, argument("MODEL", "A name, a composition or file.py:NAME.")],
    true: Annotated[list[str], option("a=1,b=2", "The value of every parameter.")],
    sizes: Annotated[str, option("N,N", "The sample sizes.")] = "25,50,100",
    replicates: Annotated[float, option("N", "Samples of each size.")] = 1000,
    methods: flags.Methods = "mle",
    seed: Annotated[int, typer.Option(help="Decides every number of the study.")] = 0,
    fix: Annotated[str, option("a,b", "Parameters that are taken as known.")] = "",
    censoring: Annotated[
        str, option("SHARE|SCHEME", f"Right-censor this share, or follow {flags.SCHEMES}.")
    ] = "0.0",
    level: Annotated[float, typer.Option(help="The level of the intervals whose coverage is found.")] = 0.95,
    effort: Annotated[
        float, typer.Option(help="0 descends from the true values; 1 searches each sample as fit does.")
    ] = 0.0,
    jobs: Jobs = None,
    scheduler: Annotated[Text, option("ADDRESS", "Run on this Dask cluster.")] = None,
    checkpoints: Annotated[Text, option("DIR", "Keep finished batches here, also after the study.")] = None,
    resume: Annotated[bool, typer.Option(help="Take up an interrupted study where it stopped.")] = True,
    prior: flags.Priors = None,
    chains: flags.Chains = None,
    draws: flags.Draws = None,
    loss: flags.Losses = None,
    as_json: Json = False,
) -> None:
    """Run a Monte Carlo study of the estimators."""
    options = {name: value for name, value in locals().items() if name != "as_json" and value is not None}
    del options["context"]
    if not flags.was_typed(context, "sizes"):
        del options["sizes"]
    from lawsmith.api.simulate import simulate

    show(simulate(**options), as_json)
