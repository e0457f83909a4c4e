"""Claims of the five works that a harsh reading would refute, or blame on the author and not on the scan."""

import pytest

import lawsmith
from lawsmith.common.messages import kinds
from lawsmith.verification.diagnosis.misprints import MISPRINT
from lawsmith.verification.tables.checks import ONE_MARK


def verdict_on(id):
    return lawsmith.verify(id.partition(":")[0], only=id, jobs=1)[id]


@pytest.mark.parametrize(
    ("id", "outcome"),
    [
        ("sandow:L2797.b", "unreadable"),
        ("sandow:L2791", "unreadable"),
        ("ocloo:table5.11", "undecided"),
        ("abonongo:L1761", "confirmed"),
        ("nasiru:L1051", "confirmed"),
        ("sandow:L1641.a", "confirmed"),
        # The abstract speaks of the law itself, whose hazard tends to 0 at both ends.
        ("ogunde:L37.a", "refuted"),
    ],
)
def test_the_fair_verdict(id, outcome):
    found = verdict_on(id)
    assert (found.verdict, found.repair) == (outcome, None)


@pytest.mark.parametrize("id", ["abonongo:eq5.18", "nasiru:L2866", "sandow:eq4.70"])
def test_damaged_print_holds_only_after_repair(id):
    assert verdict_on(id).holds_after_repair


@pytest.mark.parametrize(("density", "hazard"), [("abonongo:eq5.29", "eq5.31"), ("nasiru:eq5.3", "eq5.9")])
def test_a_wrong_density_beside_a_right_hazard_is_called_a_misprint(density, hazard):
    found = verdict_on(density)
    assert found.verdict == "refuted"
    assert MISPRINT in kinds(found.reason)
    assert hazard in found.reason


def test_a_number_with_one_digit_too_many_may_be_the_scans():
    assert ONE_MARK in kinds(verdict_on("abonongo:table4.5").reason)


def test_a_formula_that_lost_a_minus_sign_may_be_the_scans():
    found = verdict_on("nasiru:table7.1.a")
    assert (found.verdict, found.correction.sympy) == ("refuted", "(1 - lam)**(-2)")
    assert "scan" in found.edit
