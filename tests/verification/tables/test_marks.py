"""Wrong numbers that one mark would mend. Right values are textbook ones: the Rayleigh mean is 0.886227."""

import pytest

from lawsmith.common.messages import kinds
from lawsmith.derivations.catalogue import model
from lawsmith.derivations.claims.printed import Cell, Table
from lawsmith.verification.tables.checks import ONE_MARK
from lawsmith.verification.tables.marks import mended
from lawsmith.verification.tables.numerals import Bounds, numeral
from lawsmith.verification.tables.values import judge_table

WEIBULL = model("weibull")


@pytest.mark.parametrize(
    ("printed", "true", "text"),
    [
        ("102.6317", -102.63171, "-102.6317"),
        ("−0.59", 0.5912, "0.59"),
        ("8862", 0.886227, "0.8862"),
        ("88.62", 0.886227, "0.8862"),
        ("1.2695e5", 1.26951e-5, "1.2695e-5"),
        ("2.905e-16", 2.9052e-18, "2.905e-18"),
        ("2.905e-16", 2.9052e-6, "2.905e-6"),
        ("0.3862", 0.886227, "0.8862"),
        ("1090.22", 109.222, "109.22"),
        ("13.05", 123.051, "123.05"),
    ],
)
def test_one_mark_mends_it(printed, true, text):
    assert mended(numeral(printed), Bounds(true, true)).text == text


@pytest.mark.parametrize(
    ("printed", "low", "high"),
    [
        ("0.8865", 0.886227, 0.886227),
        ("0.8872", 0.886227, 0.886227),
        ("1.2333", 1.2338, 1.2338),
        ("0.3962", 0.886227, 0.886227),
        ("3", -3.2, -3.2),
        ("<0.001", 0.01, 0.01),
        ("0.3862", 0.88, 0.89),
        ("-1.651", 0.01, 17),
    ],
)
def test_last_digits_two_marks_and_agreement_by_chance_are_not_blamed_on_the_scan(printed, low, high):
    assert mended(numeral(printed), Bounds(low, high)) is None


def test_a_mended_exponent_need_only_meet_a_narrow_range():
    assert mended(numeral("2.905e-16"), Bounds(2.9e-6, 2.91e-6)).text == "2.905e-6"
    assert mended(numeral("2.905e-16"), Bounds(2e-6, 4e-6)) is None


def judged(*printed):
    cells = [Cell("mean", WEIBULL.moment(1), {"shape": 2, "scale": 1}, text) for text in printed]
    return judge_table(Table("t", WEIBULL, cells), 0)


def test_the_cell_is_still_refuted_and_the_reason_names_the_scan():
    found = judged("-0.8862")
    assert (found.verdict, found.witness.claimed) == ("refuted", "-0.8862")
    assert ONE_MARK in kinds(found.reason)
    assert "scan" in found.reason


def test_a_cell_that_no_mark_mends_is_the_better_witness():
    found = judged("88.62", "0.8791")
    assert found.witness.claimed == "0.8791"
    assert "mend 1 of the 2" in found.reason
