"""The applications of chapter 5. In every table the proposed model is the first row."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sympy import exp, oo

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.claims.printed import FitCheck, FitRow, FitTable
from lawsmith.derivations.laws.symbols import covariate, param
from lawsmith.derivations.sources.ocloo.claims.hmgom_estimation import log_links
from lawsmith.derivations.sources.ocloo.claims.notation import Ocloo
from lawsmith.derivations.sources.ocloo.competitors import COMPETITORS
from lawsmith.derivations.sources.ocloo.datasets import DATASETS
from lawsmith.derivations.sources.ocloo.models import PROPOSED
from lawsmith.derivations.sources.tables import fit_rows

ROWS = fit_rows(Path(__file__).parents[1] / "tables" / "fits.csv", [*PROPOSED, *COMPETITORS], DATASETS)
EVERY_CRITERION = ("loglik", "aic", "aicc", "bic", "ks", "A", "W")

P_VALUES = (
    "P-values of $2e-16$ and $2.2e-16$ are read as upper bounds, and zeros that pad a p-value are dropped."
)
RIVALS = "The competitors' cdfs are not printed; they are reconstructed to fit the tables."
DOUBLED = "Where the scan doubles a cell, the value that fits the rest of its row is taken."
LOST = f"{DOUBLED} One p-value is lost."
NOTES = {
    "5.6": "The scan runs the table into one line; cells are placed by their size and the"
    " criteria's identities.",
    "5.9": DOUBLED,
    "5.17": "The exponent of the p-value $2.905e-16$ is kept, though the scan may have added its 1.",
    "5.18": "The scan shuffles the cells; they are placed by their size and the criteria's"
    " identities, and KS and W"
    " could be exchanged for BRXFR and NEXF.",
    "5.27": DOUBLED,
    "5.29": LOST,
    "5.31": LOST,
    "5.32": "The scan has no minus sign on the log-likelihood of WBRXII; it is restored from the row's AIC.",
}


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def table(
    label: str, title: str, rows: list[FitRow], *asserted: Sequence[str], reading: str = ""
) -> FitTable:
    """`asserted` are the table's checks, and then any statistics that rank its models."""
    title = f"{rows[0].data.name}: {title}"
    return Ocloo(rows[0].model).claim(FitTable, label, "fit", title, rows, *asserted, reading=reading)


def application(data: str, estimates: str, criteria: str, maximum: str | None) -> list[Statement]:
    """A table of estimates, its table of criteria, and the remark that the estimates are a maximum."""
    rows = ROWS[data]
    own, rivals, model = rows[:1], rows[1:], rows[0].model
    comparison = [
        FitTable("competitors", model, rivals, ["loglik", "criteria", "distances"]),
        FitTable("ranking", model, rows, ["ranking"], EVERY_CRITERION),
    ]
    found: list[Statement] = [
        table(
            f"table{estimates}",
            "estimates, standard errors and Wald tests",
            rows,
            ["maximum", "errors", "wald"],
            reading=joined(RIVALS, P_VALUES, NOTES.get(estimates, "")),
        ),
        table(
            f"table{criteria}.a",
            f"log-likelihood and distances of {model.name}",
            own,
            ["loglik", "distances"],
        ),
        table(f"table{criteria}.b", f"information criteria of {model.name}", own, ["criteria"]),
        Ocloo(model).all_of(
            f"table{criteria}.c",
            "fit",
            f"{data}: the competitors, and the ranking",
            comparison,
            reading=joined(RIVALS, NOTES.get(criteria, "")),
        ),
    ]
    if maximum:
        found.append(table(maximum, f"the estimates of {model.name} are a maximum", own, ["maximum"]))
    return found


lam0, lam1, beta0, beta1, beta2, beta3 = (
    param(name, lower=-oo) for name in ("lam0", "lam1", "beta0", "beta1", "beta2", "beta3")
)
duration, age, bmi, sex = map(covariate, ("duration", "age", "bmi", "sex"))

hmgom, gompertz = ROWS["diabetes"]
diabetes = [
    replace(hmgom, links={symbol.name: link for symbol, link in log_links(duration).items()}),
    replace(gompertz, links={"lam": exp(lam0 + lam1 * duration)}),
]
body_fat = [
    replace(row, links={"mu": beta0 + beta1 * age + beta2 * bmi + beta3 * sex})
    for row in ROWS["body_fat_arms"]
]
REGRESSION: list[FitCheck] = ["maximum", "errors", "wald", "loglik", "criteria", "ranking"]

claims = [
    *application("glass_fibres", "5.5", "5.6", "L2924"),
    *application("turbochargers", "5.7", "5.8", "L3006"),
    *application("milk_production", "5.9", "5.10", "L3090"),
    table(
        "table5.11",
        "two regressions",
        diabetes,
        REGRESSION,
        ("aic", "bic"),
        reading=joined(
            "The coefficients $a$ and $beta$ are read as those of $f$ and $g$.",
            "The standard error of $alpha0$ is left out: its 0.2741 repeats the cell below it, perhaps"
            " through the scan, and does not give its p-value.",
            RIVALS,
            P_VALUES,
        ),
    ),
    table(
        "table5.12",
        "distances of the Cox-Snell residuals",
        diabetes,
        ["distances", "ranking"],
        ("ks", "W"),
        reading="The two p-values of W are not checked.",
    ),
    *application("ghana_temperature", "5.17", "5.18", "L3294"),
    *application("ghana_unemployment", "5.19", "5.20", "L3370"),
    *application("bladder_cancer", "5.21", "5.22", "L3445"),
    *application("tax_revenue", "5.27", "5.28", "L3634"),
    *application("minneapolis_precipitation", "5.29", "5.30", "L3721"),
    *application("kevlar_epoxy", "5.31", "5.32", None),
    table(
        "table5.33",
        "three regressions",
        body_fat,
        REGRESSION,
        ("aic", "bic"),
        reading=joined(RIVALS, P_VALUES),
    ),
    table(
        "table5.34",
        "distances of the Cox-Snell residuals",
        body_fat,
        ["distances", "ranking"],
        ("ks", "W", "A"),
        reading=RIVALS,
    ),
]
