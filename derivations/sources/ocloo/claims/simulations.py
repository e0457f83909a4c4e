"""The Monte Carlo studies of chapter 5: five estimators, five sample sizes and 1000 replicates."""

from collections.abc import Sequence
from pathlib import Path

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.claims.printed import SimulationTable, SimulationTrend
from lawsmith.derivations.sources.ocloo.models import PROPOSED
from lawsmith.derivations.sources.tables import designs

DESIGNS = designs(Path(__file__).parents[1] / "tables" / "simulations.csv", PROPOSED, replicates=1000)
AB = "AB is the mean absolute error, as the thesis defines it."
NOTES = {"5.15": " In the scan every cell repeats that of Table 5.14."}


def study(label: str, numbers: Sequence[str]) -> list[Statement]:
    every = [design for number in numbers for design in DESIGNS[number]]
    model = every[0].model
    trend = SimulationTrend(
        f"ocloo:{label}",
        model,
        every,
        ["absolute_bias", "mse"],
        best="mle",
        topic="simulation",
        title="Errors fall as the sample grows, and are least for maximum likelihood",
        reading="The thesis states a general trend and allows for deviations.",
    )
    tables = [
        SimulationTable(
            f"ocloo:table{number}",
            model,
            DESIGNS[number],
            topic="simulation",
            title=f"Errors of five estimators at {tuple(DESIGNS[number][0].true.values())}",
            reading=AB + NOTES.get(number, ""),
        )
        for number in numbers
    ]
    return [trend, *tables]


claims = [
    *study("L2768", ["5.1", "5.2", "5.3"]),
    *study("L3139", ["5.13", "5.14", "5.15"]),
    *study("L3458", ["5.23", "5.24", "5.25"]),
]
