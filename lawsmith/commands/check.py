"""`lawsmith check`."""

from __future__ import annotations

from typing import Annotated

import typer

#: A formula may start with a minus, and would then be taken for short options if there were any.
SETTINGS = {"ignore_unknown_options": True, "help_option_names": ["--help"]}


def _help_if_asked(context: typer.Context, model: str) -> str:
    if model == "-h":
        print(context.get_help())
        raise typer.Exit
    return model


def run(
    model: Annotated[
        str,
        typer.Argument(
            metavar="MODEL",
            callback=_help_if_asked,
            help="A name, a composition, a generator or file.py:NAME.",
        ),
    ],
    quantity: Annotated[
        str,
        typer.Argument(
            metavar="QUANTITY",
            help="Such as pdf, cdf, sf, hazard, quantile, moment, 'moment(2)', mgf, renyi, loglik,"
            " 'score(a)' or 'hessian(a,b)'.",
        ),
    ],
    formula: Annotated[str, typer.Argument(metavar="LATEX", help="The formula, in single quotes.")],
    where: Annotated[
        str | None, typer.Option(metavar="CONDITION", help="Where it is claimed, such as 'a > r'.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 1 unless it is proved or confirmed.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
    seed: Annotated[int, typer.Option(help="Seeds the points at which the formula is tried.")] = 0,
    budget: Annotated[float, typer.Option(metavar="SECONDS", help="CPU time for the formula.")] = 60.0,
    cache: Annotated[bool, typer.Option(help="Reuse the verdict of an earlier run.")] = True,
) -> None:
    """Give a verdict on one formula in LaTeX."""
    from lawsmith.api.check import check
    from lawsmith.reports.views.output import dumps

    audit = check(model, quantity, formula, where, seed=seed, budget=budget, cache=cache)
    print(dumps(audit.to_json()) if as_json else audit.text())
    if strict and not audit.holds:
        raise typer.Exit(1)
