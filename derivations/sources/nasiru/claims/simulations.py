"""The Monte Carlo studies of Chapters 4 to 7."""

from lawsmith.derivations.claims import Unspecified
from lawsmith.derivations.claims.printed import Design, SimulationTable, SimulationTrend
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.sources.nasiru.models import EGED, EGGIE, EGHLBX, EGPIE, NEGMIR, PROPOSED
from lawsmith.derivations.sources.nasiru.notation import TABLES, Nasiru
from lawsmith.derivations.sources.tables import designs

PRINTED = designs(TABLES / "simulations.csv", PROPOSED, replicates=1500)
SIZES = (25, 50, 75, 100, 200, 300, 600)
ONLY_RMSE = "Only the fall of the RMSE is checked; what is said of the bias allows any course."
STACKED = "The first twelve rows are read as the first model's and the rest as the second's."


def trend(label: str, M: Model, *true: float) -> SimulationTrend:
    design = Design(M, {p.name: value for p, value in zip(M.params, true, strict=True)}, SIZES, 1000)
    title = f"The RMSE falls with $n$ at {true}"
    return Nasiru(M).claim(SimulationTrend, label, "simulation", title, [design], ["rmse"], reading=ONLY_RMSE)


claims = [
    trend("L1429", EGED, 2.5, 1.5, 0.4, 0.5, 1.0, 0.2),
    trend("L1437", EGED, 0.3, 0.5, 0.8, 0.2, 0.7, 1.5),
    trend("L2029", NEGMIR, 0.5, 0.1, 0.8, 0.4, 0.5),
    trend("L2037", NEGMIR, 0.4, 0.5, 0.5, 2.5, 1.5),
    trend("L2553", EGHLBX, 0.8, 0.6, 0.2, 1.5, 3.5),
    Nasiru(EGHLBX).claim(
        Unspecified,
        "L2561",
        "simulation",
        "Bias and RMSE fluctuate with $n$ at (2.5, 4.6, 1.2, 3.5, 0.5)",
        "the values plotted in Figures 6.5 and 6.6; the text states no trend that a rerun could test",
    ),
    Nasiru(EGPIE).claim(
        SimulationTrend,
        "L3116",
        "simulation",
        "The RMSE falls with $n$ in Tables 7.2 and 7.3",
        [*PRINTED["7.2"], *PRINTED["7.3"]],
        ["rmse"],
        reading="Only the fall of the RMSE is checked; no measure of nearness is given for the averages.",
    ),
    Nasiru(EGPIE).claim(
        SimulationTable,
        "table7.2",
        "simulation",
        "Average estimates and RMSE for EGPIE and EGBIE",
        PRINTED["7.2"],
        reading=STACKED,
    ),
    Nasiru(EGGIE).claim(
        SimulationTable,
        "table7.3",
        "simulation",
        "Average estimates and RMSE for EGGIE and EGLIE",
        PRINTED["7.3"],
        reading=STACKED,
    ),
]
