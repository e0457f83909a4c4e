"""An uncertain reading never accuses."""

import pytest
import sympy as sp

import lawsmith
from lawsmith import AllOf, AnyReading, Claim, x
from lawsmith.verification import stages
from lawsmith.verification.settings import Settings

M = lawsmith.model("exponential")
(rate,) = M.params
DOUBT = "it may be another law's"
FAILING = {
    "refuted": (M.sf, sp.exp(-2 * rate * x)),
    "conditional": (M.sf * sp.Abs(rate - 1), sp.exp(-rate * x) * (rate - 1)),
    "unreadable": (M.sf, sp.Function("h")(x)),
}


def judged(claim, **options):
    return stages.judge(claim, Settings(), **options)


@pytest.fixture
def undiagnosed(monkeypatch):
    monkeypatch.setattr(stages, "diagnose", lambda *_: pytest.fail("a doubted claim was diagnosed"))


@pytest.mark.parametrize("outcome", FAILING)
def test_a_failure_with_a_doubt_is_undecided(outcome, request):
    assert judged(Claim("sure", M, *FAILING[outcome])).verdict == outcome
    request.getfixturevalue("undiagnosed")
    found = judged(Claim("unsure", M, *FAILING[outcome], doubt=DOUBT))
    assert (found.verdict, found.method) == ("undecided", "reading")
    assert "fails as read" in found.reason
    assert DOUBT in found.reason
    assert not (found.witness or found.region or found.correction or found.derived)


def test_a_claim_with_a_doubt_may_hold():
    assert judged(Claim("unsure", M, M.sf, sp.exp(-rate * x), doubt=DOUBT)).holds


@pytest.mark.parametrize("kind", [AllOf, AnyReading])
def test_a_doubt_covers_the_parts(kind, undiagnosed):
    found = judged(kind("unsure", M, [Claim(id, M, *sides) for id, sides in FAILING.items()], doubt=DOUBT))
    assert {(each.verdict, each.witness) for each in (found, *found.parts)} == {("undecided", None)}


def test_sympy_from_a_manuscript_may_keep_to_the_other_convention():
    counts = lawsmith.discretise(M)
    claim = Claim("sf", counts, counts.sf, sp.exp(-rate * x))
    assert judged(claim).verdict == "refuted"
    assert judged(claim, from_print=True).holds
