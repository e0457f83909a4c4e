"""Tables of values and data summaries. Expected values are textbook formulas and scipy's."""

import numpy as np
import pytest
from scipy import stats

from lawsmith.common.errors import InputError
from lawsmith.derivations.catalogue import model
from lawsmith.derivations.claims.printed import Cell, Dataset, Summary, Table, TTTShape
from lawsmith.verification.tables.numerals import Bounds, numeral
from lawsmith.verification.tables.summaries import judge_summary, judge_ttt
from lawsmith.verification.tables.values import judge_table

WEIBULL, LOMAX = model("weibull"), model("lomax")
AT = {"shape": 2, "scale": 1}


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ("2.50", [2.495, 2.5099], [2.4949, 2.511]),
        ("-0.3", [-0.39, -0.25], [-0.24, -0.41]),
        ("0.00", [-0.009, 0.009], [0.011]),
        ("<0.001", [0, 0.0009], [0.0011]),
        ("1.2e-5", [1.29e-5], [1.1e-5]),
    ],
)
def test_a_numeral_covers_what_rounds_or_truncates_to_it(text, inside, outside):
    gaps = [numeral(text).span.gap(Bounds(value, value)) for value in (*inside, *outside)]
    assert [gap == 0 for gap in gaps] == [True] * len(inside) + [False] * len(outside)


def test_a_float_is_no_printed_number():
    with pytest.raises(InputError, match="is text"):
        numeral(0.5)


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("0.8862", "confirmed"),
        ("0.89", "confirmed"),
        ("0.88", "confirmed"),
        ("0.8863", "refuted"),
        ("0.87", "refuted"),
    ],
)
def test_the_rayleigh_mean(printed, verdict):
    assert (
        judge_table(Table("t", WEIBULL, [Cell("mean", WEIBULL.moment(1), AT, printed)]), 0).verdict == verdict
    )


def test_the_wrong_cell_is_the_witness():
    variance = WEIBULL.moment(2) - WEIBULL.moment(1) ** 2
    cells = [
        Cell("variance", variance, AT, "0.2146"),
        Cell("second", WEIBULL.moment(2), {**AT, "scale": 3}, "3.00"),
    ]
    found = judge_table(Table("t", WEIBULL, cells), 0)
    assert (found.witness.point["scale"], found.witness.claimed, float(found.witness.true)) == (3, "3.00", 9)
    assert [row[4] for row in found.table.rows] == ["agrees", "differs"]


def test_a_moment_that_does_not_exist_refutes_its_cell():
    at = dict.fromkeys(map(str, LOMAX.params), 0.5)
    found = judge_table(Table("t", LOMAX, [Cell("mean", LOMAX.moment(1), at, "78.4")]), 0)
    assert (found.verdict, found.witness.true) == ("refuted", "does not exist")


def dataset(folder, values):
    np.savetxt(folder / "times.csv", values)
    return Dataset("times", folder / "times.csv")


def test_a_summary_may_use_any_usual_definition(tmp_path):
    x = np.array([1.0, 2, 3, 5, 8, 13, 21, 40])
    data = dataset(tmp_path, x)
    for skewness, kurtosis, sd in (
        (stats.skew(x), stats.kurtosis(x, fisher=False), x.std()),
        (stats.skew(x, bias=False), stats.kurtosis(x, bias=False), x.std(ddof=1)),
    ):
        printed = {
            "n": "8",
            "q1": "2.25",
            "skewness": f"{skewness:.4f}",
            "kurtosis": f"{kurtosis:.4f}",
            "sd": f"{sd:.3f}",
        }
        assert judge_summary(Summary("s", WEIBULL, data, printed), 0).verdict == "confirmed"
    found = judge_summary(Summary("s", WEIBULL, data, {"mean": "11.6", "median": "5.0"}), 0)
    assert (found.verdict, found.witness.true) == ("refuted", "6.5")


def test_missing_data_are_named():
    found = judge_summary(Summary("s", WEIBULL, Dataset("pumps", None), {"n": "8"}), 0)
    assert found.verdict == "undecided"
    assert "pumps" in found.reason


@pytest.mark.parametrize(
    ("shape", "bend", "verdict"),
    [
        (3, "concave", "confirmed"),
        (3, "convex", "refuted"),
        (0.5, "convex", "confirmed"),
        (1, "convex", "undecided"),
    ],
)
def test_ttt_of_weibull_quantiles(tmp_path, shape, bend, verdict):
    data = dataset(tmp_path, stats.weibull_min(shape).ppf(np.arange(1, 101) / 101))
    assert judge_ttt(TTTShape("t", WEIBULL, data, [bend]), 0).verdict == verdict
