"""The fits to data of Chapters 4 to 7. The printed numbers are in tables/."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

from lawsmith.derivations.claims import AnyReading, Statement
from lawsmith.derivations.claims.printed import (
    Covariance,
    Dataset,
    FitRow,
    FitTable,
    LikelihoodRatios,
    TTTShape,
)
from lawsmith.derivations.sources.nasiru.competitors import COMPETITORS
from lawsmith.derivations.sources.nasiru.datasets import (
    DATASETS,
    aircraft,
    aluminum,
    appliances,
    kevlar,
    precipitation,
    yarn,
    yarn_284,
)
from lawsmith.derivations.sources.nasiru.models import PROPOSED
from lawsmith.derivations.sources.nasiru.notation import TABLES
from lawsmith.derivations.sources.tables import fit_rows, records

#: In each list the proposed model comes first.
FITS = fit_rows(TABLES / "fits.csv", [*PROPOSED, *COMPETITORS], DATASETS)
RANKED_BY = ("loglik", "aic", "aicc", "bic", "ks", "W_star")

PADDED = "The third decimal of each log-likelihood is a padded zero and is dropped."
RENAMED = "NEGIR and NEGIE are the sub-models EGEIR and EGEIE."
RELABELLED = "The first of the two rows labelled EGBD has five parameters and is read as EGEBD."
THIRTY = "Checked on the 30 printed values; the printed fits agree with the first 29 (aircraft_29)."
WBXII_CDF = "WBXII is the distribution with the usual cdf; its printed fit agrees with (6.29) as printed."
YARN_284 = "The 80th value, printed as 289, is taken as 284."
TWO_YARNS = "The 80th value is tried as the printed 289 and as 284."


def _record(
    label: str, data: Dataset, title: str, build: Callable[[list[FitRow]], Statement], *readings: str
) -> Statement:
    rows = FITS[data.name]
    made = build(rows)
    if data is yarn:
        variant = build([replace(row, data=yarn_284) for row in rows])
        made = AnyReading(
            label, made.model, [replace(made, id="289"), replace(variant, id="284", repair=YARN_284)]
        )
        readings = (*readings, TWO_YARNS)
    return replace(
        made, id=f"nasiru:{label}", topic="fit", title=f"{title} ({data.name})", reading=" ".join(readings)
    )


def ttt(label: str, data: Dataset, *bends: Literal["convex", "concave"]) -> Statement:
    title = f"Shape of the TTT curve ({data.name})"
    return TTTShape(f"nasiru:{label}", FITS[data.name][0].model, data, bends, topic="shape", title=title)


def estimates(label: str, data: Dataset, *readings: str) -> Statement:
    def build(rows: list[FitRow]) -> Statement:
        return FitTable(label, rows[0].model, rows, ("maximum", "errors"))

    return _record(label, data, "Estimates and standard errors", build, *readings)


def statistics(label: str, data: Dataset, *readings: str) -> Statement:
    def build(rows: list[FitRow]) -> Statement:
        return FitTable(label, rows[0].model, rows, ("loglik", "criteria", "distances", "ranking"), RANKED_BY)

    return _record(label, data, "Measures of fit and ranking", build, *readings)


def ratios(label: str, data: Dataset, *readings: str) -> Statement:
    printed = [test for test in records(TABLES / "likelihood_ratios.csv") if test["dataset"] == data.name]

    def build(rows: list[FitRow]) -> Statement:
        named = {row.model.name: row for row in rows}
        tests = [(named[test["model"]], test["statistic"], test["p"]) for test in printed]
        return LikelihoodRatios(label, rows[0].model, rows[0], tests)

    return _record(label, data, "Likelihood ratio tests", build, *readings)


def covariance(label: str, data: Dataset, *readings: str) -> Statement:
    matrix: Sequence[Sequence[str]] = [
        line["entries"].split()
        for line in records(TABLES / "covariances.csv")
        if line["dataset"] == data.name
    ]

    def build(rows: list[FitRow]) -> Statement:
        return Covariance(label, rows[0].model, rows[0], matrix)

    return _record(label, data, "Covariance matrix of the estimates", build, *readings)


def intervals(label: str, data: Dataset, *readings: str) -> Statement:
    """These follow from the printed estimates and errors alone, so one reading of the data is enough."""
    row = FITS[data.name][0]
    title, reading = f"Wald intervals ({data.name})", " ".join(readings)
    return FitTable(f"nasiru:{label}", row.model, [row], ("wald",), topic="fit", title=title, reading=reading)


claims = [
    ttt("L1474", yarn, "concave"),
    estimates(
        "table4.4", yarn, "The padded zero of 73.9120 is dropped; $d = 0.65$ for EGEFD stands as printed."
    ),
    statistics("table4.5", yarn, PADDED),
    ratios("table4.6", yarn),
    covariance("L1525", yarn),
    intervals("L1527", yarn),
    ttt("L1542", appliances, "convex", "concave", "convex"),
    estimates("table4.8", appliances, RELABELLED, "The standard error $1.000e-4$ is read as $1e-4$, padded."),
    statistics("table4.9", appliances, RELABELLED, PADDED),
    ratios("table4.10", appliances),
    covariance("L1593", appliances, "The entry $1.2695e5$ is read as $1.2695e-5$, like its mirror image."),
    intervals("L1595", appliances, "The standard error $1.000e-4$ is read as $1e-4$, padded."),
    ttt("L2063", aircraft, "convex", "concave"),
    estimates("table5.4", aircraft, RENAMED, THIRTY),
    statistics("table5.5", aircraft, RENAMED, THIRTY),
    ratios("table5.6", aircraft, RENAMED, THIRTY),
    covariance("L2099", aircraft, THIRTY),
    intervals("L2101", aircraft),
    ttt("L2116", precipitation, "concave"),
    estimates("table5.8", precipitation, RENAMED),
    statistics(
        "table5.9",
        precipitation,
        RENAMED,
        "A third decimal of 0 in a log-likelihood is padding and is dropped.",
    ),
    ratios("table5.10", precipitation, RENAMED),
    covariance("L2154", precipitation),
    intervals("L2156", precipitation, "The lower limit for $d$ is read as cut off at 0."),
    ttt("L2587", aluminum, "concave"),
    estimates("table6.4", aluminum, WBXII_CDF),
    statistics("table6.5", aluminum, PADDED, WBXII_CDF),
    ratios("table6.6", aluminum),
    covariance("L2629", aluminum),
    intervals("L2631", aluminum),
    ttt("L3194", kevlar, "convex", "concave", "convex"),
    estimates("table7.5", kevlar),
    statistics("table7.6", kevlar, PADDED),
]
