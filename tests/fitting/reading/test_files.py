"""Files as people paste and save them. Each gives its clean twin, or a question that a flag answers."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import lawsmith
from lawsmith.common.errors import DataError
from lawsmith.fitting.reading import read_sample
from lawsmith.fitting.regression import covariates_of

FILES = Path(__file__).parent / "files"
with (FILES / "cases.tsv").open(encoding="utf-8") as stream:
    CASES = {row["file"]: row for row in csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE)}

#: What the message must say, and the options that it offers; None where the file itself must be corrected.
QUESTIONS = {
    "status_unasked.csv": ("--event status .* --uncensored", {"event": "status"}),
    "status_d_unasked.csv": ("--event d ", {"event": "d"}),
    "status_failure_unasked.csv": ("--event failure ", {"event": "failure"}),
    "status_s12.csv": ('--event "status=2"', {"event": "status=2"}),
    "sidebyside_dot.csv": ("--column all", {"column": "all"}),
    "x_is_covariate.csv": ("--column time", {"column": "time"}),
    "typo_first_head.csv": ("row 2: 'O.08' in column 'time' is not a number", None),
    "hhmm.csv": ("row 2: .* 1.5 for 1:30", None),
    "unsaved_formula.xlsx": ("row 13: the formula .* has no saved value", None),
}


def units(sample):
    return sorted(zip(sample.lower.tolist(), sample.upper.tolist(), strict=True))


def partition(values):
    """Levels may be named differently, so long as they group the rows alike."""
    return values.tolist() if values.dtype.kind == "f" else np.unique(values, return_inverse=True)[1].tolist()


@pytest.mark.parametrize("name", sorted(CASES.keys() - {"cens_negative.csv"}))
def test_a_file_gives_its_twin_or_a_question(name):
    given = json.loads(CASES[name]["options"])
    options = {flag[2:]: value for flag, value in zip(given[::2], given[1::2], strict=True)}
    formula = options.pop("regress", "a ~ 1")
    covariates = {"covariates": covariates_of(formula), "factors": covariates_of(formula, categorical=True)}
    if name in QUESTIONS:
        said, answer = QUESTIONS[name]
        with pytest.raises(DataError, match=said):
            read_sample(FILES / name, **options)
        if answer is None:
            return
        options |= answer
    found, twin = (
        read_sample(FILES / name, **options, **covariates),
        read_sample(FILES / CASES[name]["clean"], **covariates),
    )
    assert units(found) == units(twin)
    assert [*map(partition, found.covariates.values())] == [*map(partition, twin.covariates.values())]


def test_a_minus_marks_censoring_only_when_that_is_said():
    with pytest.raises(DataError, match=r"row 4 .* outside the support .* --event sign"):
        lawsmith.fit("exponential", data=FILES / "cens_negative.csv")
    assert units(read_sample(FILES / "cens_negative.csv", event="sign")) == units(
        read_sample(FILES / "clean/cens_star.csv")
    )
