"""`lawsmith fit`."""

from __future__ import annotations

from typing import Annotated, Any

import typer


def _column(text: str) -> Any:
    return typer.Option(metavar="COLUMN", help=text)


def run(
    models: Annotated[
        list[str], typer.Argument(metavar="MODEL...", help="A name, a composition or file.py:NAME.")
    ],
    data: Annotated[
        str, typer.Option(metavar="FILE", help="A data file, - for standard input, or ocloo:bladder_cancer.")
    ],
    method: Annotated[str, typer.Option(help="One or more of mle, ols, wls, cvm, ad, pce, mps.")] = "mle",
    fix: Annotated[list[str] | None, typer.Option(metavar="a=1,b=2", help="Hold these parameters.")] = None,
    regress: Annotated[
        list[str] | None, typer.Option(metavar="FORMULA", help="Such as 'scale ~ age + sex'; repeatable.")
    ] = None,
    intervals: Annotated[str, typer.Option(metavar="KIND", help="wald, profile or bootstrap.")] = "wald",
    level: Annotated[float, typer.Option(help="The level of the intervals.")] = 0.95,
    bootstrap: Annotated[
        int,
        typer.Option(metavar="N", help="Replicates for p-values with refit, and for bootstrap intervals."),
    ] = 0,
    seed: Annotated[int, typer.Option(help="Seeds the bootstrap and randomised residuals.")] = 0,
    submodels: Annotated[
        bool, typer.Option("--submodels", help="Test each model against its sub-models.")
    ] = False,
    test: Annotated[
        list[str] | None, typer.Option(metavar="a=1,b=2", help="Test this restriction; repeatable.")
    ] = None,
    start: Annotated[
        list[str] | None, typer.Option(metavar="a=1,b=2", help="A start to try beside the automatic ones.")
    ] = None,
    effort: Annotated[float, typer.Option(help="Multiplies the number of starts.")] = 1.0,
    prefer: Annotated[
        str,
        typer.Option(help="When a boundary fits better than a regular maximum: auto, regular or highest."),
    ] = "auto",
    column: Annotated[str | None, _column("The times, by name or number; by default x.")] = None,
    event: Annotated[str | None, _column("1 if seen, 0 if right-censored; by default event.")] = None,
    lower: Annotated[str | None, _column("Lower bounds of intervals; by default lower.")] = None,
    upper: Annotated[str | None, _column("Upper bounds of intervals; by default upper.")] = None,
    entry: Annotated[str | None, _column("Times of left truncation; by default entry.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="MARK", help="The decimal mark, if in doubt.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="The file's encoding, if in doubt.")] = None,
    drop_missing: Annotated[
        bool, typer.Option("--drop-missing", help="Leave out rows with a missing value, and say which.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
) -> None:
    """Fit models to data, with no starting values, and rank them."""
    options = {name: value for name, value in locals().items() if name != "as_json" and value is not None}
    from lawsmith.api.fit import fit
    from lawsmith.reports.views.output import dumps

    report = fit(*options.pop("models"), **options)
    print(dumps(report.to_json()) if as_json else report.text())
