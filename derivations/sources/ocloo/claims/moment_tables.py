"""Tables 4.1 to 4.3: moments and measures of shape at five parameter points each."""

from pathlib import Path

from sympy import sqrt

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.sources.ocloo.claims.notation import Ocloo
from lawsmith.derivations.sources.ocloo.models import HMBRXII, HMFR, HMGOM
from lawsmith.derivations.sources.tables import cells, records

COLUMNS = records(Path(__file__).parents[1] / "tables" / "moments.csv")
CV = "CV is read as the standard deviation over the mean, although its printed definition has no divisor."


def tables(number: str, model: Model, reading: str = "") -> list[Statement]:
    columns = [column for column in COLUMNS if column["table"] == number]
    raw = {f"moment {order}": model.moment(order) for order in range(1, 6)}
    variance = model.variance
    shape = {
        "variance": variance,
        "CV": sqrt(variance) / model.mean,
        "skewness": model.skewness,
        "kurtosis": model.kurtosis,
    }
    return [
        Ocloo(model).table(
            f"table{number}.a", "The first five moments", cells(columns, raw), reading=reading
        ),
        Ocloo(model).table(
            f"table{number}.b",
            "Variance, CV, skewness and kurtosis",
            cells(columns, shape),
            reading=f"{CV} {reading}".strip(),
        ),
    ]


claims = [
    *tables("4.1", HMGOM),
    *tables("4.2", HMFR),
    *tables("4.3", HMBRXII, "Zeros that pad a short decimal, as in $3.000e-3$, are dropped."),
]
