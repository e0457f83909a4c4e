"""Section 6: the fits to the ball bearings and to the Kiama Blowhole."""

from lawsmith.derivations.claims import AnyReading
from lawsmith.derivations.claims.printed import Covariance, Dataset, FitCheck, FitRow, FitTable, Summary
from lawsmith.derivations.sources.ogunde.competitors import COMPETITORS
from lawsmith.derivations.sources.ogunde.datasets import BEARINGS, DATASETS, KIAMA
from lawsmith.derivations.sources.ogunde.models import HEF
from lawsmith.derivations.sources.ogunde.notation import about
from lawsmith.derivations.sources.ogunde.printed_values import TABLES
from lawsmith.derivations.sources.tables import fit_rows

#: HEF is the first row of each table.
FITS = fit_rows(TABLES / "fits.csv", [HEF, *COMPETITORS], DATASETS)
bearings, kiama = FITS[BEARINGS.name], FITS[KIAMA.name]

CHECKS: list[FitCheck] = ["maximum", "errors", "loglik", "criteria", "distances"]
COLUMNS = "CAICr is read as AICc, and CrM as the W* of Chen and Balakrishnan."

BEARINGS_MATRIX = """
     3.0216e-01   5.6369e-02  -3.1886e-05   3.5015e-07
     5.6369e-02   1.8985e-01   6.5723e-04  -7.2181e-06
    -3.1887e-05   6.5723e-04   3.2889e-05  -3.6000e-07
     3.5016e-07  -7.2181e-06  -3.60e-07     1.2205e-09
"""
KIAMA_MATRIX = """
     9.7337e-07  -8.5025e-07  -2.7647e-11   6.7547e-13
    -8.5025e-07   2.2269e-02   1.5755e-09  -3.8206e-11
    -2.7647e-11   1.5755e-09   4.4396e-10  -1.0845e-11
     6.7547e-13  -3.8206e-11  -1.0845e-11   2.894418e-16
"""
SIGN = "The matrix is tried with and without the minus sign before it."


def fitted(label: str, title: str, rows: list[FitRow], note: str = "") -> FitTable:
    return about.claim(FitTable, label, "fit", title, rows, CHECKS, reading=f"{COLUMNS} {note}".strip())


def covariance(label: str, title: str, fit: FitRow, text: str, note: str = "") -> AnyReading:
    matrix = [line.split() for line in text.strip().splitlines()]
    negated = [[cell[1:] if cell.startswith("-") else f"-{cell}" for cell in row] for row in matrix]
    order = ["alpha", "rho", "lam", "zeta"]
    signs = [
        Covariance("without the sign", HEF, fit, matrix, order),
        Covariance("with the sign", HEF, fit, negated, order),
    ]
    return about.claim(AnyReading, label, "hessian", title, signs, reading=f"{SIGN} {note}".strip())


def summary(label: str, title: str, data: Dataset, text: str) -> Summary:
    headings = ["n", "q1", "median", "mean", "q3", "range", "skewness", "kurtosis", "variance"]
    statistics = dict(zip(headings, text.split(), strict=True))
    return about.claim(Summary, label, "table", title, data, statistics)


claims = [
    summary(
        "table6.1",
        "Summary of the ball bearings",
        BEARINGS,
        "23  47.20  67.80  73.85  101.88  155.52  0.79  3.14  1452.81",
    ),
    fitted("table6.2.a", "HEF fitted to the ball bearings", bearings[:1]),
    fitted(
        "table6.2.b",
        "Seven sub-models fitted to the ball bearings",
        bearings[1:],
        "The estimate of IE stands under $rho$, and is read as $alpha$.",
    ),
    covariance(
        "L528",
        "Covariance matrix for the ball bearings",
        bearings[0],
        BEARINGS_MATRIX,
        "The lost exponent of entry (2, 4) is taken from entry (4, 2).",
    ),
    summary(
        "table6.3",
        "Summary of the blowhole waits",
        KIAMA,
        "64  14.75  28.0  39.83  60.0  162  1.54  5.77  1139.10",
    ),
    fitted("table6.4.a", "HEF fitted to the blowhole waits", kiama[:1]),
    fitted(
        "table6.4.b",
        "Seven sub-models fitted to the blowhole waits",
        kiama[1:],
        "The p-value $2.2e-16$ is read as an upper bound.",
    ),
    covariance("L569", "Covariance matrix for the blowhole waits", kiama[0], KIAMA_MATRIX),
    about.all_of(
        "L575",
        "fit",
        "HEF fits both data sets best by every measure",
        [
            FitTable(name, HEF, rows, ["ranking"], ranked_by=["aic", "aicc", "W_star", "ks", "ks_p"])
            for name, rows in FITS.items()
        ],
        reading=COLUMNS,
    ),
]
