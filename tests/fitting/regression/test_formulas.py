import numpy as np
import pytest

from lawsmith.common.errors import DataError
from lawsmith.fitting.regression import covariates_of
from lawsmith.fitting.regression.designs import design_for, whitening
from lawsmith.fitting.regression.formulas import parse
from lawsmith.fitting.samples import Sample

COVARIATES = {
    "age": [20.0, 30, 40, 50, 60, 75],
    "arm": ["b", "a", "c", "a", "b", "c"],
    "dose": [10, 2, 2, 10, 2, 10],
    "body mass": [1.0, 2, 4, 8, 16, 0],
    "months": [240.0, 360, 480, 600, 720, 900],
}
SAMPLE = Sample.of(np.arange(1.0, 7), covariates=COVARIATES)


def design(text):
    return design_for(parse(text)[0], SAMPLE)


@pytest.mark.parametrize(
    ("right", "names"),
    [
        ("age + arm", ["age", "arm[b]", "arm[c]"]),
        ("age * C(dose)", ["age", "dose[10]", "age:dose[10]"]),
        ("arm:age", ["arm[a]:age", "arm[b]:age", "arm[c]:age"]),
        ("1 + age + age + I(age^2) + 1/dose", ["age", "age^2", "dose^-1"]),
        (
            "(age + dose) * sqrt(`body mass`) - age:sqrt(`body mass`) - age",
            ["dose", "sqrt(body mass)", "dose:sqrt(body mass)"],
        ),
    ],
)
def test_coefficients(right, names):
    assert design(f"a ~ {right}").names == tuple(f"a:{name}" for name in ["intercept", *names])


def test_matrix():
    matrix = design("a ~ log(age) + arm + I(1/dose)").matrix(SAMPLE.covariates, 6)
    assert matrix[:2] == pytest.approx(np.array([[1, np.log(20), 1, 0, 0.1], [1, np.log(30), 0, 0, 0.5]]))


def test_columns_of_several_formulas():
    assert covariates_of(["a + b ~ log(t) * u", "c ~ u + `v w`"]) == ("t", "u", "v w")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a", "at its end: expected '~'"),
        ("a ~ age +", "at its end"),
        ("a ~ age arm", "at 'arm', character 9"),
        ("a ~ age - 1", "intercept cannot be removed"),
        ("a ~ print(age)", "functions allowed"),
        ("a ~ " + "(" * 50 + "age", "nest too deeply"),
        ("a ~ " + "*".join(f"v{i}" for i in range(30)), "more than 200 terms"),
        ("a ~ weight", "no covariate 'weight'"),
        ("a ~ log(arm)", "holds text"),
        ("a ~ log(`body mass`)", r"observation 6: log\(body mass\) has no finite value"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(DataError, match=message):
        design(text)


def test_a_formula_is_never_run(tmp_path):
    with pytest.raises(DataError, match="cannot read the formula"):
        parse(f"a ~ I(open({str(tmp_path / 'made')!r}, 'w'))")
    assert not list(tmp_path.iterdir())


def test_a_collinear_term_is_named():
    found = design("a ~ age + dose + months")
    with pytest.raises(DataError, match="months is a combination of the terms before it"):
        whitening(found, found.matrix(SAMPLE.covariates, 6))
