"""What several commands declare alike, and how they print a result."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from lawsmith.options import USUAL_BUDGET
from lawsmith.reports.views.output import dumps

Text = str | None
Texts = list[str] | None
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
Jobs = Annotated[int | None, typer.Option(help="Worker processes; by default one a core.")]


def argument(metavar: str, text: str, **settings: Any) -> Any:
    return typer.Argument(metavar=metavar, help=text, **settings)


def option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


Methods = Annotated[
    str, typer.Option(help="One or more of mle, ols, wls, cvm, ad, rad, lad, pce, mps, mom, lmom, bayes.")
]
Priors = Annotated[Texts, option("'a ~ LAW'", "As 'rate ~ gamma(shape=2, scale=0.5)'; repeatable.")]
Chains = Annotated[int | None, option("N", "The chains of a posterior.")]
Draws = Annotated[int | None, option("N", "Draws in each chain; by default as many as mixing takes.")]
Losses = Annotated[Texts, option("LOSS", "For Bayes estimates: absolute, linex(C) or entropy(Q).")]
Removed = Annotated[Text, option("COLUMN", "Units withdrawn at each failure; by default removed.")]
TruncatedAt = Annotated[Text, option("COLUMN", "Times of right truncation.")]
Units = Annotated[int | None, option("N", "The units on test, if the data list only the failures.")]
Predictions = Annotated[Texts, option("QUANTITY", "As 'sf(5)', 'quantile(0.1)' or mean; repeatable.")]
Stress = Annotated[Text, option("FILE", "Stresses, for P(stress < strength); the data are the strengths.")]
StressColumn = Annotated[Text, option("COLUMN", "The stresses, in that file or else in the data.")]
SCHEMES = "type1(T), type2(m), hybrid(m,T), progressive(R1,...,Rm) or truncated(T)"


def was_typed(context: typer.Context, name: str) -> bool:
    source = context.get_parameter_source(name)
    return not (source and source.name == "DEFAULT")


def budget_given(context: typer.Context, budget: float) -> float:
    """A manuscript has a default of its own, so it matters whether the flag was typed."""
    return budget if was_typed(context, "budget") else USUAL_BUDGET


def show(result: Any, as_json: bool) -> None:
    print(dumps(result.to_json()) if as_json else result.text())
