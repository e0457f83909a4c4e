"""The Monte Carlo studies of Chapters 4 to 7."""

from lawsmith.derivations.claims import Unspecified
from lawsmith.derivations.claims.printed import Design, SimulationTable, SimulationTrend
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.sources.nasiru.models import EGED, EGGIE, EGHLBX, EGPIE, NEGMIR, PROPOSED
from lawsmith.derivations.sources.nasiru.notation import TABLES
from lawsmith.derivations.sources.tables import designs

PRINTED = designs(TABLES / "simulations.csv", PROPOSED, replicates=1500)
SIZES = (25, 50, 75, 100, 200, 300, 600)
ONLY_RMSE = "Only the fall of the RMSE is checked; what is said of the bias allows any course."
STACKED = "The first twelve rows are read as the first model's and the rest as the second's."


def trend(label: str, M: Model, *true: float) -> SimulationTrend:
    design = Design(M, {p.name: value for p, value in zip(M.params, true, strict=True)}, SIZES, 1000)
    title = f"The RMSE falls with n at {true}"
    return SimulationTrend(
        f"nasiru:{label}", M, [design], ["rmse"], topic="simulation", title=title, reading=ONLY_RMSE
    )


claims = [
    trend("L1429", EGED, 2.5, 1.5, 0.4, 0.5, 1.0, 0.2),
    trend("L1437", EGED, 0.3, 0.5, 0.8, 0.2, 0.7, 1.5),
    trend("L2029", NEGMIR, 0.5, 0.1, 0.8, 0.4, 0.5),
    trend("L2037", NEGMIR, 0.4, 0.5, 0.5, 2.5, 1.5),
    trend("L2553", EGHLBX, 0.8, 0.6, 0.2, 1.5, 3.5),
    Unspecified(
        "nasiru:L2561",
        EGHLBX,
        "the values plotted in Figures 6.5 and 6.6; the text states no trend that a rerun could test",
        topic="simulation",
        title="Bias and RMSE fluctuate with n at (2.5, 4.6, 1.2, 3.5, 0.5)",
    ),
    SimulationTrend(
        "nasiru:L3116",
        EGPIE,
        [*PRINTED["7.2"], *PRINTED["7.3"]],
        ["rmse"],
        topic="simulation",
        title="The RMSE falls with n in Tables 7.2 and 7.3",
        reading="Only the fall of the RMSE is checked; no measure of nearness is given for the averages.",
    ),
    SimulationTable(
        "nasiru:table7.2",
        EGPIE,
        PRINTED["7.2"],
        topic="simulation",
        title="Average estimates and RMSE for EGPIE and EGBIE",
        reading=STACKED,
    ),
    SimulationTable(
        "nasiru:table7.3",
        EGGIE,
        PRINTED["7.3"],
        topic="simulation",
        title="Average estimates and RMSE for EGGIE and EGLIE",
        reading=STACKED,
    ),
]
