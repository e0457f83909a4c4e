"""Probable misprints and repaired print, on a Lomax law whose functions are textbook ones."""

import pytest
import sympy as sp

import lawsmith
from lawsmith import AllOf, AnyReading, Baseline, Claim, param, x
from lawsmith.common.messages import kinds
from lawsmith.verification.diagnosis.misprints import MISPRINT

a = param("a")
M = Baseline("pareto", cdf=1 - (1 + x) ** -a, params=[a])
DENSITY, WRONG, HAZARD = a * (1 + x) ** (-a - 1), a * (1 + x) ** (1 - a), a / (1 + x)


def is_misprint(*later, **options):
    audit = lawsmith.verify([Claim("density", M, M.pdf, WRONG), *later], jobs=1, **options)
    assert audit["density"].verdict == "refuted"
    return MISPRINT in kinds(audit["density"].reason)


@pytest.mark.parametrize(
    "later",
    [
        Claim("hazard", M, M.hazard, HAZARD),
        Claim("hazard in LaTeX", M, M.hazard, r"\frac{a}{1 + x}"),
        Claim("again", M, M.pdf, DENSITY),
        Claim("at 0", M, sp.Limit(M.pdf, x, 0, "+"), a, uses=["density"]),
    ],
    ids=lambda claim: claim.id,
)
def test_a_wrong_density_with_a_right_sequel_is_probably_a_misprint(later):
    assert is_misprint(later)


@pytest.mark.parametrize(
    "later",
    [
        Claim("wrong hazard", M, M.hazard, a * (1 + x)),
        Claim("survival", M, M.sf, (1 + x) ** -a),
        Claim("hazard at one value", M, M.hazard, 1 / (1 + x), sp.Eq(a, 1)),
    ],
    ids=lambda claim: claim.id,
)
def test_other_formulas_do_not_excuse_it(later):
    assert not is_misprint(later)


def test_the_hazard_is_consulted_when_only_the_density_is_asked_for():
    assert is_misprint(Claim("hazard", M, M.hazard, HAZARD), only="density")


@pytest.fixture(scope="module")
def audit():
    printed, repaired = (
        Claim("as printed", M, M.pdf, DENSITY),
        Claim("mended", M, M.pdf, DENSITY, repair="Sign."),
    )
    claims = [
        Claim("plain", M, M.hazard, HAZARD, reading="The letter is read as $a$."),
        Claim("repaired", M, M.hazard, HAZARD, repair="A bracket is closed."),
        Claim("still wrong", M, M.sf, 1 + x, repair="A bracket is closed."),
        AnyReading("needs it", M, [Claim("as printed", M, M.pdf, WRONG), repaired]),
        AnyReading("does not", M, [repaired, printed]),
        AllOf("one part", M, [printed, repaired]),
    ]
    return lawsmith.verify(claims, jobs=1)


def test_claims_that_hold_after_repair_are_counted_apart(audit):
    assert [v.id for v in audit if v.holds_after_repair] == ["repaired", "needs it", "one part"]
    assert "as printed: 2; only after repair: 3" in audit.text()
    assert "holds after repair: A bracket is closed." in audit.text()


def test_json_keeps_its_counts_and_gains_the_repairs(audit):
    document = audit.to_json()
    assert (document["counts"]["proved"], document["holds_after_repair"]) == (5, 3)
    wrong = document["claims"][2]
    assert (wrong["repair"], wrong["holds_after_repair"]) == ("A bracket is closed.", False)


def test_the_errata_name_the_repair(tmp_path):
    (tmp_path / "paper.py").write_text(
        "import lawsmith\n"
        "M = lawsmith.model('exponential')\n"
        "claims = [lawsmith.Claim('eq1', M, M.hazard, M['rate'], repair='A stray dot is dropped.')]\n"
    )
    lawsmith.report(tmp_path / "paper.py", out=tmp_path / "out")
    text = " ".join(path.read_text() for path in (tmp_path / "out").rglob("*.tex"))
    assert "Proved after repair" in text
    assert "A stray dot is dropped." in text
    assert "0 hold as printed, and 1 only after a repair" in text
