"""`lawsmith fit`."""

from __future__ import annotations

from typing import Annotated

import typer

from lawsmith.commands import flags
from lawsmith.commands.flags import Json, Text, Texts, argument, option, show


def run(
    models: Annotated[list[str], argument("MODEL...", "A name, a composition or file.py:NAME.")],
    data: Annotated[str, option("FILE", "A data file, - for standard input, or ocloo:bladder_cancer.")],
    method: flags.Methods = "mle",
    fix: Annotated[Texts, option("a=1,b=2", "Hold these parameters.")] = None,
    regress: Annotated[Texts, option("FORMULA", "Such as 'scale ~ age + sex'; repeatable.")] = None,
    intervals: Annotated[str, option("KIND", "wald, profile or bootstrap.")] = "wald",
    level: Annotated[float, typer.Option(help="The level of the intervals.")] = 0.95,
    bootstrap: Annotated[
        int, option("N", "Replicates for p-values with refit, and for bootstrap intervals.")
    ] = 0,
    seed: Annotated[int, typer.Option(help="Seeds the bootstrap, the chains and randomised residuals.")] = 0,
    submodels: Annotated[
        bool, typer.Option("--submodels", help="Test each model against its sub-models.")
    ] = False,
    test: Annotated[Texts, option("a=1,b=2", "Test this restriction; repeatable.")] = None,
    start: Annotated[Texts, option("a=1,b=2", "A start to try beside the automatic ones.")] = None,
    effort: Annotated[float, typer.Option(help="Multiplies the number of starts.")] = 1.0,
    prefer: Annotated[
        str,
        typer.Option(help="When a boundary fits better than a regular maximum: auto, regular or highest."),
    ] = "auto",
    column: Annotated[Text, option("COLUMN", "The times, by name or number; by default x.")] = None,
    event: Annotated[Text, option("COLUMN", "1 if seen, 0 if right-censored; or as status=2.")] = None,
    lower: Annotated[Text, option("COLUMN", "Lower bounds of intervals; by default lower.")] = None,
    upper: Annotated[Text, option("COLUMN", "Upper bounds of intervals; by default upper.")] = None,
    entry: Annotated[Text, option("COLUMN", "Times of left truncation; by default entry.")] = None,
    count: Annotated[
        Text, option("COLUMN", "The units that a row stands for; by default count or freq.")
    ] = None,
    uncensored: Annotated[
        bool, typer.Option("--uncensored", help="Every time was seen, whatever other columns suggest.")
    ] = False,
    ignore: Annotated[Texts, option("COLUMN", "A column that plays no part; repeatable.")] = None,
    sheet: Annotated[Text, typer.Option(help="The sheet of a workbook.")] = None,
    decimal: Annotated[Text, option("MARK", "The decimal mark, if in doubt.")] = None,
    encoding: Annotated[Text, typer.Option(help="The file's encoding, if in doubt.")] = None,
    drop_missing: Annotated[
        bool, typer.Option("--drop-missing", help="Leave out rows with a missing value, and say which.")
    ] = False,
    removed: flags.Removed = None,
    truncated_at: flags.TruncatedAt = None,
    censoring: Annotated[Text, option("SCHEME", f"How the test ended: {flags.SCHEMES}.")] = None,
    units: flags.Units = None,
    prior: flags.Priors = None,
    chains: flags.Chains = None,
    draws: flags.Draws = None,
    loss: flags.Losses = None,
    predict: flags.Predictions = None,
    stress: flags.Stress = None,
    stress_column: flags.StressColumn = None,
    save_draws: Annotated[Text, option("FILE", "Write the posterior's draws as CSV.")] = None,
    plots: Annotated[Text, option("DIR", "Write plots of bands, traces and posterior densities.")] = None,
    as_json: Json = False,
) -> None:
    """Fit models to data, with no starting values, and rank them."""
    options = {name: value for name, value in locals().items() if name != "as_json" and value is not None}
    from lawsmith.api.fit import fit

    show(fit(*options.pop("models"), **options), as_json)
