"""The Monte Carlo studies of Tables 4.4 and 5.1 to 5.4: maximum likelihood, with 1000 replicates."""

from lawsmith.derivations.claims.printed import SimulationTable
from lawsmith.derivations.sources.abonongo.claims.notation import TABLES
from lawsmith.derivations.sources.abonongo.models import PROPOSED
from lawsmith.derivations.sources.tables import designs

ABIAS = "ABias is not defined, and every value is positive; it is read as the mean absolute error."
NOTES = {"5.1": " The damaged cell 4.89657.300, the first MSE of $lam$, is left out."}

claims = [
    SimulationTable(
        f"abonongo:table{number}",
        printed[0].model,
        printed,
        topic="simulation",
        title=f"Errors of the maximum likelihood estimates of {printed[0].model.name}",
        reading=ABIAS + NOTES.get(number, ""),
    )
    for number, printed in designs(TABLES / "simulations.csv", PROPOSED, replicates=1000).items()
]
