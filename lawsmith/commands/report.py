"""`lawsmith report`."""

from __future__ import annotations

from typing import Annotated

import typer

from lawsmith.commands import flags
from lawsmith.commands.flags import Jobs, Text, Texts, argument, budget_given, option

#: These count as given to the fit only when they are on.
_SWITCHES = ("submodels", "drop_missing", "uncensored")


def run(
    context: typer.Context,
    target: Annotated[
        str, argument("TARGET|MODEL", "A manuscript, a Python file, a source such as ogunde, or a model.")
    ],
    out: Annotated[str, option("DIR", "The folder to write into.")] = "report",
    pdf: Annotated[bool, typer.Option("--pdf", help="Compile the report with pdflatex.")] = False,
    data: Annotated[Texts, option("FILE", "Add fits to these data; repeatable.")] = None,
    compare: Annotated[Texts, option("MODEL", "Fit this model too; repeatable.")] = None,
    at: Annotated[Texts, option("a=1,b=2", "Tabulate quantiles and moments here; repeatable.")] = None,
    true: Annotated[Texts, option("a=1,b=2", "Add a Monte Carlo study at these values.")] = None,
    sizes: Annotated[Text, option("N,N", "The study's sample sizes; by default 25,50,100.")] = None,
    replicates: Annotated[int | None, typer.Option(help="Samples of each size; by default 1000.")] = None,
    methods: Annotated[Text, option("mle,ols", "The study's estimators; by default mle.")] = None,
    chapters: Annotated[
        bool | None,
        typer.Option(help="Give each model a chapter; the default, but for a manuscript or several models."),
    ] = None,
    templates: Annotated[Text, option("DIR", "Templates (*.tex.j2) that replace the built-in ones.")] = None,
    seed: Annotated[int, typer.Option(help="Seeds the audit, the study and the bootstrap.")] = 0,
    budget: Annotated[float, option("SECONDS", "CPU time for one formula; 12 for a manuscript.")] = 60.0,
    slow: Annotated[
        bool, typer.Option("--slow", help="Rerun the Monte Carlo studies that are claimed.")
    ] = False,
    jobs: Jobs = None,
    cache: Annotated[bool, typer.Option(help="Reuse the verdicts of unchanged claims.")] = True,
    method: Annotated[Text, option("mle,mps", "As for fit: the estimators for the data.")] = None,
    fix: Annotated[Texts, option("a=1,b=2", "As for fit: hold these parameters.")] = None,
    submodels: Annotated[bool, typer.Option("--submodels", help="As for fit: test the sub-models.")] = False,
    test: Annotated[Texts, option("a=1,b=2", "As for fit: test this restriction; repeatable.")] = None,
    intervals: Annotated[Text, option("KIND", "As for fit: wald, profile or bootstrap.")] = None,
    bootstrap: Annotated[int | None, option("N", "As for fit: replicates for p-values with refit.")] = None,
    column: Annotated[Text, option("COLUMN", "As for fit: the times.")] = None,
    event: Annotated[Text, option("COLUMN", "As for fit: 1 if seen, 0 if right-censored.")] = None,
    lower: Annotated[Text, option("COLUMN", "As for fit: lower bounds of intervals.")] = None,
    upper: Annotated[Text, option("COLUMN", "As for fit: upper bounds of intervals.")] = None,
    entry: Annotated[Text, option("COLUMN", "As for fit: times of left truncation.")] = None,
    count: Annotated[Text, option("COLUMN", "As for fit: the units that a row stands for.")] = None,
    uncensored: Annotated[
        bool, typer.Option("--uncensored", help="As for fit: every time was seen.")
    ] = False,
    ignore: Annotated[Texts, option("COLUMN", "As for fit: a column that plays no part.")] = None,
    sheet: Annotated[Text, option("NAME", "As for fit: the sheet of a workbook.")] = None,
    decimal: Annotated[Text, option("MARK", "As for fit: the decimal mark.")] = None,
    encoding: Annotated[Text, option("NAME", "As for fit: the file's encoding.")] = None,
    drop_missing: Annotated[
        bool, typer.Option("--drop-missing", help="As for fit: leave out rows with a missing value.")
    ] = False,
    removed: flags.Removed = None,
    truncated_at: flags.TruncatedAt = None,
    censoring: Annotated[
        Text, option("SCHEME", "The scheme of the study if there is one, or else of the data.")
    ] = None,
    units: flags.Units = None,
    prior: flags.Priors = None,
    chains: flags.Chains = None,
    draws: flags.Draws = None,
    loss: flags.Losses = None,
    predict: flags.Predictions = None,
    stress: flags.Stress = None,
    stress_column: flags.StressColumn = None,
) -> None:
    """Write a LaTeX report, with its figures, on a model, an audit or a manuscript."""
    options = {
        name: None if value is False and name in _SWITCHES else value for name, value in locals().items()
    }
    options["budget"] = budget_given(context, budget)
    del options["context"]
    from lawsmith.api.report import report
    from lawsmith.common.errors import InputError

    for name in ("sizes", "replicates", "methods"):
        if options[name] is not None and not true:
            raise InputError(
                f"--{name} is about a Monte Carlo study; give its values too, as in --true a=1,b=2"
            )
    given = {name: value for name, value in options.items() if value is not None and value != []}
    print(report(**given).text())
