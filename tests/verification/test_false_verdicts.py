"""A slice of the benchmark that hunts false verdicts, and the benchmark's own judgement."""

import json
import random
import subprocess
import sys
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

from lawsmith import x
from lawsmith.verification.verdicts import FormulaText, Verdict, Witness

BENCHMARK = Path(__file__).parents[2] / "benchmarks" / "false_verdicts"
#: These take many seconds each, so they are left to a whole run.
SLOW = {1, 7, 8, 9, 13, 62, 69}
#: Claims on the first 19 laws, which are of every kind. Even numbers are true claims.
SLICE = sorted({6 * law + law % 2 + claim for law in range(19) for claim in range(3)} - SLOW)


def records_of(tmp_path, numbers, *options):
    file = tmp_path / "records.json"
    command = [
        sys.executable,
        BENCHMARK,
        "--jobs",
        "1",
        "--json",
        file,
        *options,
        "--only",
        *map(str, numbers),
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(file.read_text(encoding="utf-8"))


def test_a_slice_has_no_false_verdict(tmp_path):
    records = records_of(tmp_path, SLICE)
    assert len({record["law"] for record in records}) == 16
    assert not any(record["fault"] or record["internal"] for record in records)
    assert sum(record["verdict"] == "undecided" for record in records) <= 2


def test_mpmath_agrees_with_the_truths(tmp_path):
    records = records_of(tmp_path, SLICE[::4], "--self-check")
    assert all("claim" in record and not record["fault"] for record in records)


@pytest.fixture
def lomax_mean(monkeypatch):
    """The mean 1/(k - 1), claimed for every k, and the module that scores verdicts on it."""
    monkeypatch.syspath_prepend(BENCHMARK)
    arithmetic, cases, components, constants = map(
        import_module, ["arithmetic", "cases", "components", "constants"]
    )
    draw = constants.Constants(random.Random(0), free=1)
    draw.names = ["k"]
    k = draw.parameter(2)
    law = replace(components.lomax(constants.Fixed(k)), usual=draw.usual)
    domain, mp = cases.Domain(law, {}), arithmetic.mp

    def holds_at(point):
        mean, _ = arithmetic.integral(arithmetic.curve(x * law.pdf, point), cases.knots(law, point))
        return mp.isfinite(mean)

    case = cases.Case(None, "moment", "", domain, holds_at, domain.usual(k=mp.mpf(0.5)), k <= 1, k > 1)
    return case, import_module("scoring")


@pytest.mark.parametrize(
    ("outcome", "region", "witness", "is_false"),
    [
        ("confirmed", None, None, True),
        ("unreadable", None, None, True),
        ("undecided", None, None, False),
        ("refuted", None, 0.5, False),
        ("refuted", None, 3.0, True),
        ("conditional", "k > 1", 0.5, False),
        ("conditional", "(k >= 1) & (log(k) < 7/2)", 0.5, False),
        ("conditional", "(k > 1) | (k < 1/4)", 0.5, True),
    ],
)
def test_verdicts_on_a_partly_true_claim_are_scored(lomax_mean, outcome, region, witness, is_false):
    case, scoring = lomax_mean
    region, witness = region and FormulaText(region, ""), witness and Witness({"k": witness}, "", "")
    verdict = Verdict(outcome, "", "", region=region, witness=witness)
    assert bool(scoring.fault(case, verdict, random.Random(0))) == is_false


def test_the_self_check_finds_a_wrong_truth(lomax_mean):
    case, scoring = lomax_mean
    assert scoring.own_fault(case, random.Random(0)) is None
    assert scoring.own_fault(replace(case, counterexample=case.domain.usual()), random.Random(0))
