"""Reference levels, arithmetic, data frames, and factors of many levels."""

import numpy as np
import pandas as pd
import pytest

import lawsmith
from lawsmith.common.errors import DataError
from lawsmith.fitting.objective import predictors

RNG = np.random.default_rng(3)
FRAME = pd.DataFrame({"temp": RNG.uniform(20, 150, 90), "lot": list("ABC") * 30, "dose": [10, 2, 5] * 30})
FRAME["dose"] = RNG.permutation(FRAME["dose"])
FRAME["x"] = np.exp(900 / (FRAME["temp"] + 273.15) + (FRAME["lot"] == "B") + RNG.normal(size=90) / 2)


def lognormal(formula, data=FRAME):
    return lawsmith.fit("lognormal", data=data, regress=f"mu ~ {formula}")


def least_squares(*columns):
    return np.linalg.lstsq(np.column_stack([np.ones(90), *columns]), np.log(FRAME["x"]))[0]


@pytest.mark.parametrize(
    ("term", "column"),
    [
        ("I(1/(temp + 273.15))", lambda t, d: 1 / (t + 273.15)),
        ("I(-temp^2/dose - 1e-1*2^-dose)", lambda t, d: -(t**2) / d - 0.1 * 2.0**-d),
        ("log(temp + 1)", lambda t, d: np.log(t + 1)),
        ("I((temp - 80)*log(dose))", lambda t, d: (t - 80) * np.log(d)),
    ],
)
def test_arithmetic(term, column):
    found, right = lognormal(term).params, least_squares(column(FRAME["temp"], FRAME["dose"]))
    assert [found["mu:intercept"], found[f"mu:{term}"]] == pytest.approx(right, rel=1e-6)


@pytest.mark.parametrize(
    "term", ["C(lot, ref='B')", 'relevel(factor(lot), ref = "B")', "C(lot, Treatment('B'))", "C(lot, ref=B)"]
)
def test_a_reference_level(term):
    found, right = lognormal(term).params, least_squares(FRAME["lot"] == "A", FRAME["lot"] == "C")
    assert [found[f"mu:{name}"] for name in ("intercept", "lot[A]", "lot[C]")] == pytest.approx(
        right, rel=1e-6
    )


def test_a_categorical_of_whole_numbers_has_levels():
    frame = FRAME.assign(dose=pd.Categorical(FRAME["dose"]))
    report = lognormal("dose", frame)
    right = least_squares(FRAME["dose"] == 5, FRAME["dose"] == 10)
    assert [report.params["mu:dose[5]"], report.params["mu:dose[10]"]] == pytest.approx(right[1:], rel=1e-6)
    assert "mu:dose[2]" in lognormal("C(dose, ref=5)").params
    assert report.best.status == "interior"
    assert report.best.at(frame)["mu"][0] == report.best.at(frame.iloc[0])["mu"][0]


@pytest.mark.parametrize(
    ("term", "said"),
    [
        ("C(lot, ref='D')", "no level 'D' .* A, B, C"),
        ("I(lot + 1)", "needs numbers"),
        ("I(2 + 3)", "no column"),
        ("I(__import__('os'))", "functions allowed"),
        ("I(temp^9^9^9)", "no finite value"),
        (f"I({'-' * 2000}temp)", "a term may hold"),
        (f"I({'(' * 500}temp{')' * 500})", "nest too deeply"),
    ],
    ids=range(7),
)
def test_refusals(term, said):
    with pytest.raises(DataError, match=said):
        lognormal(term)


def test_a_design_that_stays_sparse_gives_the_same_fit(monkeypatch):
    monkeypatch.setattr(predictors, "_MOST_HELD", 100)
    right = least_squares(FRAME["temp"], FRAME["lot"] == "B", FRAME["lot"] == "C")
    assert list(lognormal("temp + lot").params.values())[:4] == pytest.approx(right, rel=1e-6)
