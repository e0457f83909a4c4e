"""The fits to data of sections 4.6 and 5.5. The printed numbers are in tables/."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.claims.printed import (
    Covariance,
    Dataset,
    FitCheck,
    FitRow,
    FitTable,
    LikelihoodRatios,
    Summary,
)
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.sources.abonongo.claims.notation import TABLES, Abonongo
from lawsmith.derivations.sources.abonongo.competitors import COMPETITORS
from lawsmith.derivations.sources.abonongo.datasets import (
    AIRCON,
    DATASETS,
    KEVLAR,
    WINDSHIELD_FAILURE,
    WINDSHIELD_SERVICE,
)
from lawsmith.derivations.sources.abonongo.models import GPGD, GPPD, NHGPW, PROPOSED
from lawsmith.derivations.sources.tables import fit_rows, records, with_variances

PADDED = "The thesis pads numbers to three decimals, so final zeros are dropped"
LARGE_PADDED = f"{PADDED} from those above 10."
DISTANCES = "CVM and AD are read as the W* and A* of Chen and Balakrishnan."
GPW_ORDER = "The GPW estimates are taken as their columns are headed: $lam$, $theta$, $gamma$."
LOST_LABELS = (
    "The label of the GPW row and several column labels are lost, and are inferred; the $sigma$ of GLLoGW is"
    " read as $a$, and the $theta$ of BetaWP as $lam$. BetaWP is restored from a damaged density and its form"
    " is unconfirmed, so a difference in its row may come from that restoration."
)
GPPD_SIGN = (
    "The $alpha$ of GPPD is kept at 1.742, since its domain is positive. The printed log-likelihood belongs"
    " to $-1.742$, so a minus sign may be lost."
)
RANKED_BY = ("loglik", "aic", "aicc", "bic", "ks", "W_star", "A_star")


def unpadded(number: str) -> str:
    """Without the final zeros after the first decimal."""
    return re.sub(r"(\.\d+?)0+$", r"\1", number)


def large_unpadded(numbers: Mapping[str, str]) -> dict[str, str]:
    return {name: unpadded(text) if abs(float(text)) > 10 else text for name, text in numbers.items()}


#: In Chapter 4 the first row is that of NHGPW.
FITS = {
    name: [
        replace(row, estimates=large_unpadded(row.estimates), statistics=large_unpadded(row.statistics))
        for row in rows
    ]
    for name, rows in fit_rows(TABLES / "fits.csv", [*PROPOSED, *COMPETITORS], DATASETS).items()
}
#: The model that the thesis prefers for each data set.
BEST: dict[Dataset, Model] = {
    KEVLAR: NHGPW,
    WINDSHIELD_FAILURE: NHGPW,
    AIRCON: GPGD,
    WINDSHIELD_SERVICE: GPPD,
}


def printed_for(data: Dataset, table: str) -> list[dict[str, str]]:
    return [line for line in records(TABLES / f"{table}.csv") if line.pop("dataset") == data.name]


def matrix_for(data: Dataset) -> list[list[str]]:
    return [line["entries"].split() for line in printed_for(data, "covariances")]


def summary(label: str, data: Dataset) -> Statement:
    (printed,) = printed_for(data, "summaries")
    numbers = {name: unpadded(text) for name, text in printed.items()}
    title, reading = f"Descriptive statistics ({data.name})", f"{PADDED}. The CV is in percent."
    return Abonongo(BEST[data]).claim(Summary, label, "table", title, data, numbers, reading=reading)


def table(
    label: str, data: Dataset, title: str, rows: Sequence[FitRow], checks: Sequence[FitCheck], *readings: str
) -> Statement:
    reading = " ".join([LARGE_PADDED, *readings])
    return Abonongo(BEST[data]).claim(
        FitTable, label, "fit", f"{title} ({data.name})", rows, checks, RANKED_BY, reading=reading
    )


def estimates(label: str, data: Dataset, *readings: str) -> Statement:
    rows = FITS[data.name]
    checks: list[FitCheck] = ["maximum", "errors", "wald"] if rows[0].p else ["maximum", "errors"]
    return table(label, data, "Estimates and standard errors", rows, checks, *readings)


def statistics(label: str, data: Dataset, *readings: str) -> Statement:
    checks: list[FitCheck] = ["loglik", "criteria", "distances"]
    return table(label, data, "Measures of fit", FITS[data.name], checks, DISTANCES, *readings)


def ranking(label: str, data: Dataset) -> Statement:
    title = f"{BEST[data].name} is best by every measure"
    return table(label, data, title, FITS[data.name], ["ranking"], DISTANCES)


def intervals(label: str, data: Dataset) -> Statement:
    row = with_variances(FITS[data.name][0], matrix_for(data))
    reading = "Each interval may follow from the standard error or from the printed covariance matrix."
    return table(label, data, "Wald intervals", [row], ["wald"], reading)


def ratios(label: str, data: Dataset) -> Statement:
    named = {row.model.name: row for row in FITS[data.name]}
    tests = []
    for test in printed_for(data, "likelihood_ratios"):
        row, deviance = named[test["model"]], large_unpadded({"neg2loglik": test["deviance"]})
        tests.append((replace(row, statistics={**row.statistics, **deviance}), test["statistic"], test["p"]))
    title = f"Likelihood ratio tests ({data.name})"
    reading = f"{LARGE_PADDED} The deviance is read as the sub-model's -2 log L."
    return Abonongo(NHGPW).claim(
        LikelihoodRatios, label, "fit", title, named["NHGPW"], tests, reading=reading
    )


def covariance(label: str, data: Dataset) -> Statement:
    title = f"Covariance matrix of the estimates ({data.name})"
    return Abonongo(NHGPW).claim(Covariance, label, "fit", title, FITS[data.name][0], matrix_for(data))


claims = [
    summary("table4.5", KEVLAR),
    estimates("table4.6", KEVLAR, GPW_ORDER, LOST_LABELS),
    ranking("L1658", KEVLAR),
    statistics("table4.7", KEVLAR, GPW_ORDER, LOST_LABELS),
    ratios("table4.8", KEVLAR),
    covariance("L1688", KEVLAR),
    intervals("L1690", KEVLAR),
    summary("table4.9", WINDSHIELD_FAILURE),
    estimates("table4.10", WINDSHIELD_FAILURE, GPW_ORDER),
    ranking("L1733", WINDSHIELD_FAILURE),
    statistics("table4.11", WINDSHIELD_FAILURE, GPW_ORDER),
    ratios("table4.12", WINDSHIELD_FAILURE),
    covariance("L1759", WINDSHIELD_FAILURE),
    intervals("L1761", WINDSHIELD_FAILURE),
    summary("table5.5", AIRCON),
    estimates("table5.6", AIRCON),
    ranking("L2764", AIRCON),
    statistics("table5.7", AIRCON),
    summary("table5.8", WINDSHIELD_SERVICE),
    estimates("table5.9", WINDSHIELD_SERVICE, GPPD_SIGN),
    ranking("L2820", WINDSHIELD_SERVICE),
    statistics(
        "table5.10",
        WINDSHIELD_SERVICE,
        "The caption names the Kevlar data, but the table is of the service times.",
        GPPD_SIGN,
    ),
]
