"""Overruns of time and internal errors are reported as such, never stored and never taken for a pass."""

import math
import os
import time
from contextlib import suppress
from functools import partial

import pytest
import sympy as sp

import lawsmith
from lawsmith import AllOf, AnyReading, Baseline, Claim, InputError, submodels, x
from lawsmith.common import workers
from lawsmith.common.errors import INTERNAL, NotCheckedWarning, internal_error
from lawsmith.common.messages import kinds
from lawsmith.common.time_limits import OutOfTime, within
from lawsmith.derivations import catalogue
from lawsmith.derivations.laws import validation
from lawsmith.verification import stages
from lawsmith.verification.running import runner
from lawsmith.verification.verdicts import Verdict

M = lawsmith.model("exponential")
(rate,) = M.params
RIGHT, OTHER = Claim("right", M, M.hazard, rate), Claim("other", M, M.sf, sp.exp(-rate * x))
forking = pytest.mark.skipif(not workers._FORKS, reason="a spawned worker does not see a patch")


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    monkeypatch.setenv("LAWSMITH_CACHE", str(tmp_path))
    return lambda name="verdicts": list((tmp_path / name).glob("*"))


def spin(*_, **__):
    while True:
        pass


def fail(*_):
    raise KeyError("a bug")


def give_up_at_a_point(*_):
    with suppress(OutOfTime):
        within(0.01, spin)
    return Verdict("undecided", "quadrature", "no point could be settled")


def hide_a_bug(*_):
    internal_error(KeyError("a bug"))
    return Verdict("confirmed", "quadrature", "the sides agree")


def break_other(monkeypatch, failure):
    decide = stages.decide
    monkeypatch.setattr(stages, "decide", lambda c, *rest: failure() if c.id == "other" else decide(c, *rest))


@forking
@pytest.mark.parametrize("failure", [spin, fail, partial(os._exit, 1), give_up_at_a_point, hide_a_bug])
@pytest.mark.parametrize(
    "claim", [OTHER, AllOf("all", M, [RIGHT, OTHER]), AnyReading("any", M, [OTHER, RIGHT])]
)
def test_a_check_that_broke_off_is_not_stored(monkeypatch, stored, failure, claim):
    monkeypatch.delenv("LAWSMITH_DEBUG")
    break_other(monkeypatch, failure)
    (verdict,) = lawsmith.verify(claim, budget=0.3 if failure is spin else 60)
    assert verdict.verdict == "undecided" or failure is hide_a_bug or isinstance(claim, AnyReading)
    assert stored() == []


@forking
def test_an_audit_with_an_unfinished_claim_is_not_stored(monkeypatch):
    monkeypatch.setattr(catalogue, "claims_of", lambda source: [RIGHT, OTHER])
    with monkeypatch.context() as patch:
        break_other(patch, give_up_at_a_point)
        assert [verdict.holds for verdict in lawsmith.verify("ogunde")] == [True, False]
    assert [verdict.holds for verdict in lawsmith.verify("ogunde")] == [True, True]


@forking
def test_a_bug_outside_the_judge_leaves_the_other_claims(monkeypatch):
    monkeypatch.delenv("LAWSMITH_DEBUG")
    monkeypatch.setattr(
        runner, "judge", lambda c, settings: fail() if c is OTHER else stages.judge(c, settings)
    )
    broken, right = lawsmith.verify([OTHER, RIGHT], jobs=1)
    assert (broken.verdict, kinds(broken.reason), right.verdict) == ("undecided", {INTERNAL}, "proved")


@forking
def test_a_bug_in_a_worker_fails_a_test_with_its_traceback(monkeypatch):
    break_other(monkeypatch, fail)
    with pytest.raises(workers.WorkerError, match=r"(?s)in fail\n.*KeyError: 'a bug'"):
        lawsmith.verify(OTHER)


def test_a_users_function_that_raises_is_named_with_its_line(tmp_path, monkeypatch):
    monkeypatch.delenv("LAWSMITH_DEBUG")
    (file := tmp_path / "own.py").write_text(
        "import sympy as sp, lawsmith\nclass Own(sp.Function):\n    def _eval_evalf(self, prec):\n"
        "        return undefined\nM = lawsmith.model('exponential')\n"
        "claims = [lawsmith.Claim('c', M, M.hazard, Own(M.params[0]))]"
    )
    (verdict,) = lawsmith.verify(file)
    assert verdict.verdict == "undecided"
    assert "own.py, line 4 (NameError" in verdict.reason


@forking
def test_a_pause_of_the_run_is_not_charged_to_a_job(monkeypatch):
    clock = iter(range(0, 10**9, 10**4))
    monkeypatch.setattr(workers, "_LONGEST_WAIT", 0.01)
    monkeypatch.setattr(workers, "time", type("Paused", (), {"monotonic": staticmethod(lambda: next(clock))}))
    assert dict(workers.run_all([partial(time.sleep, 0.1)], [30], 1)) == {0: None}


def test_a_huge_number_is_judged_and_stored(stored):
    moment = Claim("moment", M, M.moment(1600), sp.factorial(1600) / rate**1600)
    audit = lawsmith.verify([RIGHT, moment])
    assert audit.holds and len(stored()) == 2
    assert "confirmed" in audit.text()


@pytest.mark.parametrize("budget", [1e10, 1e308, 10**400])
def test_a_huge_budget_works(budget):
    assert lawsmith.verify(AllOf("all", M, [RIGHT, OTHER]), budget=budget).holds


@pytest.mark.parametrize("budget", [math.inf, math.nan, 0, -1, "60", None])
def test_a_budget_that_is_no_time_is_refused(budget):
    with pytest.raises(InputError, match="positive number of seconds"):
        lawsmith.verify(RIGHT, budget=budget)


def test_a_definition_that_could_not_be_checked_says_so(monkeypatch):
    monkeypatch.setattr(validation, "_SECONDS", 0.01)
    monkeypatch.setattr(validation, "find_fault", spin)
    with pytest.warns(NotCheckedWarning, match="half may be no distribution"):
        Baseline("half", cdf=(1 - sp.exp(-x)) / 2)


def test_an_analysis_of_identifiability_that_ran_out_of_time_says_so(monkeypatch, stored):
    monkeypatch.setattr(submodels, "_IDENTIFY_SECONDS", 0.01)
    monkeypatch.setattr(submodels.identifiability, "identify", spin)
    warnings = lawsmith.fit("weibull", [1.2, 0.4, 2.2, 3.1, 0.9, 1.6]).best.warnings
    assert any("ran out of time" in warning for warning in warnings)
    assert stored("identifiability") == []
