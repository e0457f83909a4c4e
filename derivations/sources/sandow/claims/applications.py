"""Section 5.2 and Appendix B: the fits to eleven data sets, and the summaries of the data."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.claims.printed import Covariance, FitTable, Summary
from lawsmith.derivations.sources.sandow.claims.notation import Sandow
from lawsmith.derivations.sources.sandow.competitors import COMPETITORS
from lawsmith.derivations.sources.sandow.datasets import DATASETS
from lawsmith.derivations.sources.sandow.models import PROPOSED
from lawsmith.derivations.sources.tables import fit_rows, pairs, records, with_variances

FOLDER = Path(__file__).parent.parent / "tables"
FITS = fit_rows(FOLDER / "fits.csv", [*PROPOSED, *COMPETITORS], DATASETS)
MATRICES = {
    record["dataset"]: [row.split() for row in record["matrix"].split(";")]
    for record in records(FOLDER / "covariances.csv")
}
SUMMARIES = {record["dataset"]: pairs(record["statistics"]) for record in records(FOLDER / "summaries.csv")}

# Data set, then the ids of its estimates, criteria, covariance matrix, intervals and summary.
APPLICATIONS = [
    ("analgesic", "table5.3", "table5.4", "L1962", "L1964", "table12"),
    ("roofing", "table5.5", "table5.6", "L2029", "L2031", "table13"),
    ("dialysis", "table5.7", "table5.8", "L2077", "L2079", ""),
    ("bank", "table5.9", "table5.10", "L2145", "L2147", "table14"),
    ("skinfolds", "table5.11", "table5.12", "L2212", "L2216", "table15"),
    ("height", "table5.13", "table5.14", "L2280", "L2282", "table16"),
    ("kevlar", "table5.15", "table5.16", "L2348", "L2350", "table17"),
    ("aircon", "table5.17", "table5.18", "L2416", "L2420", "table18"),
    ("bearings", "table5.19", "table5.20", "", "L2483", "table19"),
    ("aluminum", "table5.21", "table5.22", "L2561", "L2563", "table20"),
    ("treatment", "table5.23", "table5.24", "L2621", "L2623", ""),
]

PADDING = "Zeros that only pad a column are dropped."
FLOOR = "A p-value printed as R's floor, about $2e-16$, is read as an upper bound."
CLIPPED = "A lower end of 0 stands for a negative one."
EEFR_ALPHA = "The entry $a = 0.7902$ of EEFr, which repeats one of Table 5.15, is taken as its $alpha$."
ROOFING = "The thesis seems to have computed with 45.3 for the listed 45.5, which moves the last digits."
KEVLAR = "The thesis seems to have computed with 1.7930 for the listed 1.7630, which moves the last digits."
HEIGHT = "The thesis seems to have computed with heights slightly unlike those listed."
WEIBULL = "WD is the ordinary Weibull law; Appendix D.4 has no power in its exponential."
READINGS = {
    "table5.5": f"{ROOFING} {WEIBULL}",
    "table5.6": f"{FLOOR} {ROOFING} {WEIBULL}",
    "L2029": ROOFING,
    "table13": f"{PADDING} {ROOFING}",
    "table5.7": FLOOR,
    "table5.13": HEIGHT,
    "table5.14": f"{FLOOR} {HEIGHT}",
    "table16": f"{PADDING} {HEIGHT}",
    "table5.15": KEVLAR,
    "table5.16": KEVLAR,
    "table5.17": EEFR_ALPHA,
    "table5.18": EEFR_ALPHA,
    "table5.21": f"{FLOOR} A stray < before the p-value 0.2142 is dropped.",
    "table5.23": "The $lambda$ of MBIII is its $gamma$.",
    "L2420": CLIPPED,
    "L2483": CLIPPED,
    "L2561": "The garbled last entry is read as $2.0115e-16$.",
    "table17": f"The scan has lost the table; the skewness and kurtosis are those of the text. {KEVLAR}",
}


def application(
    name: str, estimates: str, criteria: str, covariance: str, intervals: str, summary: str
) -> Iterator[Statement]:
    rows = FITS[name]
    own, M = rows[0], rows[0].model

    def claim(kind: type[Statement], label: str, title: str, *content: Any, first: str = "") -> Statement:
        reading = f"{first} {READINGS.get(label, '')}".strip()
        return Sandow(M).claim(kind, label, "fit", f"{title}: {name} data", *content, reading=reading)

    title = "Estimates, standard errors and Wald tests"
    shown = [replace(row, statistics={}, intervals={}) for row in rows]
    yield claim(FitTable, estimates, title, shown, ["maximum", "errors", "wald"], first=PADDING)

    title = f"Goodness of fit, and {M.name} as the best model"
    shown = [replace(row, z={}, p={}, intervals={}) for row in rows]
    checks = ["loglik", "criteria", *(["distances"] if "ks" in own.statistics else []), "ranking"]
    ranked_by = [statistic for statistic in own.statistics if statistic != "ks_p"]
    yield claim(FitTable, criteria, title, shown, checks, ranked_by, first=PADDING)

    if covariance:
        yield claim(
            Covariance, covariance, f"Covariance matrix of the {M.name} estimates", own, MATRICES[name]
        )
    shown = [replace(with_variances(own, MATRICES[name]) if covariance else own, statistics={}, z={}, p={})]
    yield claim(FitTable, intervals, f"95% intervals for {M.name}", shown, ["wald"])
    if summary:
        title, reading = f"Descriptive statistics: {name} data", READINGS.get(summary, PADDING)
        yield Sandow(M).claim(Summary, summary, "table", title, own.data, SUMMARIES[name], reading=reading)


claims = [claim for ids in APPLICATIONS for claim in application(*ids)]
