import os
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial
from itertools import cycle

import pytest
import sympy as sp

import lawsmith
from lawsmith import AllOf, AnyReading, Claim, Unspecified, for_each, x
from lawsmith.common import time_limits
from lawsmith.common.messages import Message, Symbol, kinds
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.common.workers import Lost, run_all
from lawsmith.verification.running import cache, runner
from lawsmith.verification.settings import Settings
from lawsmith.verification.verdicts import SIDES_DIFFER, Grid, Verdict, Witness

M = lawsmith.model("exponential")
(rate,) = M.params
RIGHT, WRONG = Claim("right", M, M.hazard, rate), Claim("wrong", M, M.sf, sp.exp(-2 * rate * x))
OPEN = Unspecified("open", M, "the data")


@pytest.fixture
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LAWSMITH_CACHE", str(tmp_path))
    return tmp_path / "verdicts"


def spin():
    while True:
        pass


def test_a_time_limit_passes_through_inner_limits_and_handlers():
    def stubborn():
        try:
            within(60, spin)
        except Exception:
            return "swallowed"

    with pytest.raises(OutOfTime):
        within(0.1, stubborn)
    assert within(60, max, 1, 2) == 2


def test_no_alarm_outlives_a_limit_that_an_outer_one_cut_short(monkeypatch):
    monkeypatch.setattr(time_limits, "_TICK_SECONDS", 0.0005)

    def many_short_limits():
        for length in cycle(range(0, 50_000, 997)):
            with suppress(OutOfTime):
                within(0.0005, sum, (step for step in range(length)))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        for _ in range(500):
            with pytest.raises(OutOfTime, match=r"0\.002"):
                within(0.002, many_short_limits)
    finally:
        sys.setswitchinterval(interval)
    # An alarm left behind would be raised here.
    with pytest.raises(OutOfTime, match=r"0\.2"):
        within(0.2, spin)


def test_a_job_that_hangs_or_dies_leaves_the_others_running():
    jobs = [spin, partial(os._exit, 3), partial(time.sleep, 600), partial(pow, 2, 5)]
    results = dict(run_all(jobs, [0.2, 30, 0.1, 30], processes=2))
    assert results == {
        0: Lost(out_of_time=True),
        1: Lost(out_of_time=False),
        2: Lost(out_of_time=True),
        3: 32,
    }


def test_a_claim_that_runs_out_of_budget_is_undecided():
    E = lawsmith.model("EGED")
    (verdict,) = lawsmith.verify(Claim("slow", E, E.gini, E.mean_deviation()), budget=0.001, cache=False)
    assert (verdict.verdict, verdict.method) == ("undecided", "budget")


def test_verdicts_repeat_for_any_number_of_workers():
    runs = [lawsmith.verify([RIGHT, WRONG], jobs=jobs, cache=False).claims for jobs in (1, 2)]
    assert runs[0] == runs[1]
    assert [verdict.holds for verdict in runs[0]] == [True, False]


def test_the_cache_goes_by_content_and_not_by_id():
    key = partial(cache.key_of, Settings())
    assert key(RIGHT) == key(Claim("renamed", M, M.hazard, rate))
    assert key(RIGHT) != key(Claim("right", M, M.hazard, 2 * rate))
    assert key(RIGHT) != key(Claim("right", M, M.hazard, rate, where=rate > 1))


def test_cached_verdicts_are_reused(own_cache, monkeypatch):
    first = lawsmith.verify([RIGHT, WRONG]).claims
    monkeypatch.setattr(runner, "judge", lambda claim, settings: None)
    assert lawsmith.verify([RIGHT, WRONG]).claims == first


def test_the_cache_keeps_the_parts_of_a_message(own_cache):
    reason = Message("it fails at ${name} = {value:g}$", kind="fails", name=Symbol("rate"), value=0.5)
    witness, table = Witness({"x": [1.0, 2.5]}, "1", "2"), Grid(("a",), ((reason,),))
    verdict = Verdict("refuted", "test", reason, witness=witness, table=table)
    cache.store("key", verdict)
    found = cache.load("key")
    assert found == verdict
    for message in (found.reason, found.table.rows[0][0]):
        assert (message.kind, message.arguments) == ("fails", {"name": Symbol("rate"), "value": 0.5})


@pytest.mark.parametrize(
    "damage", [lambda text: "", lambda text: "[]", lambda text: text.replace("refuted", "proved")]
)
def test_a_damaged_cache_is_rebuilt(own_cache, damage):
    first = lawsmith.verify(WRONG).claims
    files = list(own_cache.iterdir())
    assert files
    for path in files:
        path.write_text(damage(path.read_text()))
    assert lawsmith.verify(WRONG).claims == first


@pytest.mark.parametrize(
    ("claim", "verdict", "method"),
    [
        (AllOf("all", M, [RIGHT, WRONG, OPEN]), "refuted", "ball arithmetic"),
        (AllOf("all", M, [RIGHT, OPEN]), "undecided", "unspecified"),
        (AnyReading("any", M, [WRONG, RIGHT]), "proved", "exact identity"),
        (AnyReading("any", M, [WRONG, OPEN]), "undecided", "unspecified"),
        (for_each("family", [RIGHT], lambda member: member), "confirmed", "exact identity"),
    ],
)
def test_compound_claims(claim, verdict, method):
    (found,) = lawsmith.verify(claim)
    assert (found.verdict, found.method) == (verdict, method)


def test_a_compound_verdict_keeps_the_parts_of_its_reason(own_cache):
    claim = AllOf("all", M, [RIGHT, AnyReading("any", M, [WRONG])])
    for _fresh_then_stored in range(2):
        assert SIDES_DIFFER in kinds(lawsmith.verify(claim)[0].reason)


def test_judging_a_closed_form_loads_no_scipy():
    probe = (
        "import sys, lawsmith; from lawsmith.verification import settings, stages;"
        "M = lawsmith.model('exponential'); claim = lawsmith.Claim('c', M, M.hazard, M.params[0]);"
        "print(stages.judge(claim, settings.Settings()).verdict, 'scipy' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["proved", "False"]
