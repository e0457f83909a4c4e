"""`lawsmith check`."""

from __future__ import annotations

from typing import Annotated

import typer

from lawsmith.commands.flags import Json, Text, argument, option, show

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
        argument(
            "MODEL",
            "A name, a composition, a generator, file.py:NAME or paper.tex:NAME.",
            callback=_help_if_asked,
        ),
    ],
    quantity: Annotated[
        str,
        argument(
            "QUANTITY",
            "Such as pdf, cdf, sf, hazard, quantile, moment, 'moment(2)', mgf, renyi, loglik,"
            " 'score(a)' or 'hessian(a,b)'.",
        ),
    ],
    formula: Annotated[str, argument("LATEX", "The formula, in single quotes.")],
    where: Annotated[Text, option("CONDITION", "Where it is claimed, such as 'a > r'.")] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit 1 unless it is proved or confirmed.")
    ] = False,
    as_json: Json = False,
    seed: Annotated[int, typer.Option(help="Seeds the points at which the formula is tried.")] = 0,
    budget: Annotated[float, option("SECONDS", "CPU time for the formula.")] = 60.0,
    cache: Annotated[bool, typer.Option(help="Reuse the verdict of an earlier run.")] = True,
) -> None:
    """Give a verdict on one formula in LaTeX."""
    from lawsmith.api.check import check

    audit = check(model, quantity, formula, where, seed=seed, budget=budget, cache=cache)
    show(audit, as_json)
    if strict and not audit.holds:
        raise typer.Exit(1)
