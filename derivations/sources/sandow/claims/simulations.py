"""Section 5.1: the Monte Carlo study of five estimators of GIEL."""

from dataclasses import replace
from pathlib import Path

from lawsmith.derivations.claims.printed import Design, SimulationTable, SimulationTrend
from lawsmith.derivations.sources.sandow.models import GIEL
from lawsmith.derivations.sources.tables import designs

TABLES = designs(Path(__file__).parent.parent / "tables" / "simulations.csv", [GIEL], replicates=1500)

ABIAS = "ABias is not defined; it is read as the mean absolute error, since every entry is positive."


def without_percentiles(design: Design) -> Design:
    printed = {key: values for key, values in design.printed.items() if key[0] != "pce"}
    return replace(design, methods=[m for m in design.methods if m != "pce"], printed=printed)


claims = [
    SimulationTrend(
        "sandow:L1838",
        GIEL,
        [without_percentiles(design) for table in TABLES.values() for design in table],
        falling=["absolute_bias", "mse"],
        best="mle",
        topic="simulation",
        title="Four estimators of GIEL improve with the sample size, and maximum likelihood is best",
        reading=f"{ABIAS} The remark that the percentile estimator does not improve is not tested.",
    ),
    *(
        SimulationTable(
            f"sandow:table{number}",
            GIEL,
            table,
            topic="simulation",
            title="Bias and mean square error of five estimators of GIEL",
            reading=ABIAS,
        )
        for number, table in TABLES.items()
    ),
]
