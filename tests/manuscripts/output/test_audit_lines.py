"""`verify` on a manuscript: its lines, its JSON, its exit status and its cache."""

import json
import re
from pathlib import Path

import pytest
import sympy as sp

import lawsmith
from lawsmith import Claim, G, InputError, param, x
from lawsmith.reports.views.manuscripts.notation import AuthorsLetters
from lawsmith.verification import stages
from lawsmith.verification.running import cache, runner
from lawsmith.verification.settings import Settings


def test_findings_come_first_and_coverage_last(paper, run):
    status, out = run("verify", paper())
    lines = out.splitlines()
    assert status == 0
    assert re.match(r"draft.paper.tex:\d+: refuted \(", lines[0])
    for expected in (
        ":20: refuted (2): the density: ",
        ":50: refuted (Table 1): ",
        "entry: lambda=4, mean: claimed 0.35, recomputed 0.25",
        ":20: root (2): not traced to an earlier formula; inherited by (3)",
        ":24: inherited (3): it fails only by reusing (2)",
        ":32: undecided (5): it fails as read",
        ":10: law: EE, by its cdf; a in (0, oo), lam in (0, oo); support (0, oo)",
        ":10: assumed: EE: a > 0",
        ":3: warning: appendix.tex is missing",
    ):
        assert expected in out
    assert re.search(r"witness: at a = .*, lambda = .*, t = ", out)
    assert re.search(r"correction: a .*\bt\b", out)
    assert "it is a matrix" not in out
    assert "3 findings. Of 8 displays, 6 checked, 1 definition and 1 skipped; 8 claims: " in lines[-1]
    assert ":40: skipped (7): it is a matrix" in run("verify", paper(), "--all")[1]


def test_json(paper, run):
    document = json.loads(run("verify", paper(), "--json")[1])
    claim = document["claims"][1]
    assert [claim[key] for key in ("file", "line", "number", "verdict")] == [
        "paper.tex",
        20,
        "(2)",
        "refuted",
    ]
    assert document["claims"][2]["inherits"] == "L20"
    law = document["laws"][0]
    assert (law["name"], law["line"], law["parameters"]) == ("EE", 10, ["a", "lam"])
    assert law["domains"]["a"] == law["support"] == ["0", "oo"]
    skipped = {"file": "paper.tex", "line": 40, "end": 42, "status": "skipped", "claims": []}
    assert skipped.items() <= document["displays"][-1].items()
    assert [each["text"] for each in document["assumed"]] == ["a > 0"]
    assert [each["line"] for each in document["warnings"]] == [3]


@pytest.mark.parametrize(
    ("kept", "status", "said"),
    [
        ({"L20", "L28"}, 1, "1 finding."),
        ({"L28", "L32"}, 0, "nothing wrong found. Of 4 displays"),
        ({"L32"}, 1, "nothing was decided"),
        (set(), 1, "nothing was decided. Of 2 displays, 0 checked, 1 definition and 1 skipped; 0 claims."),
    ],
)
def test_strict(paper, run, kept, status, said):
    found, out = run("verify", paper(keep=kept.__contains__), "--strict")
    assert found == status
    assert said in out.splitlines()[-1]


@pytest.mark.parametrize("only", ["L28", "(4)", "4", "paper.tex:28"])
def test_only(paper, only):
    audit = lawsmith.verify(paper(), only=only)
    assert [verdict.id for verdict in audit] == ["L28"]
    assert "only 1 of 8 claims judged" in audit.text()


def test_beside_other_targets(paper):
    M = lawsmith.model("exponential")
    audit = lawsmith.verify(Claim("other", M, M.mean, 7), paper(keep="L28".__eq__))
    assert [verdict.holds for verdict in audit] == [False, True]
    assert not audit.passes
    assert "other" in audit.text()
    assert ["line" in claim for claim in audit.to_json()["claims"]] == [False, True]


def test_no_control_character_reaches_the_terminal(paper, run):
    out = run("verify", paper(text="\x1b[2J\x9b\r\u202e\nfake.tex:1:"), "--all")[1]
    assert all(line.isprintable() and not line.startswith("fake") for line in out.split("\n"))


def test_closed_forms_are_passed_on_before_series(paper):
    seen = []
    lawsmith.verify(paper(keep=("L18", "L36").__contains__), jobs=1, cache=False, arrived=seen.append)
    assert [finding.claim.id for finding in seen] == ["L36", "L18"]


@pytest.mark.parametrize(("flags", "budget"), [((), 12), (("--budget", "60"), 60)])
def test_a_budget_that_is_given_wins(paper, run, monkeypatch, flags, budget):
    budgets = []
    monkeypatch.setattr(runner, "run", lambda claims, settings, **_: budgets.append(settings.budget) or [])
    path = paper(keep=lambda id: False)
    run("verify", path, *flags)
    run("report", path, *flags)
    assert budgets == [budget, budget]


@pytest.fixture
def jobs(monkeypatch):
    """The number of jobs that each stage started."""
    started, run_all = [], runner.run_all
    monkeypatch.setattr(
        runner, "run_all", lambda work, *rest: started.append(len(work)) or run_all(work, *rest)
    )
    return started


def test_nothing_is_judged_again_when_lines_move(paper, jobs):
    lawsmith.verify(paper())
    jobs.clear()
    moved = lawsmith.verify(paper(down=3))
    assert moved["L27"].inherits == "L23"
    assert moved["L35"].reason.endswith("line 12 has a rate")
    assert not any(jobs)


def test_each_part_keeps_its_own_doubt():
    M = lawsmith.model("exponential")
    parts = [Claim(id, M, M.mean, 7, doubt=f"doubt {id}") for id in "ab"]
    (found,) = runner.run([lawsmith.AllOf("both", M, parts)], Settings())
    assert [part.reason[-7:] for part in found.parts] == ["doubt a", "doubt b"]
    assert "doubt a" in found.reason


@pytest.mark.parametrize(("from_print", "again"), [(True, 0), (False, 1)])
def test_a_spent_budget_is_remembered_for_a_manuscript(jobs, monkeypatch, from_print, again):
    def endless(*_):
        while True:
            pass

    monkeypatch.setattr(stages, "decide", endless)
    M = lawsmith.model("exponential")
    for _ in range(2):
        (found,) = runner.run([Claim("slow", M, M.mean, 1)], Settings(budget=0.05), from_print=from_print)
        assert found.method == "budget"
    assert jobs == [1, again]


def test_a_key_knows_dummies_by_their_places():
    def key(pattern):
        dummies = [sp.Dummy(), sp.Dummy()]
        return cache.key_of(*(sp.exp(dummies[place]) for place in pattern))

    assert key([0, 1, 0]) == key([1, 0, 1]) != key([0, 1, 1])
    assert cache.key_of(sp.Dummy("k")) != cache.key_of(sp.Dummy("k", integer=True))


@pytest.mark.parametrize(
    ("letters", "ours", "theirs"),
    [
        (
            {x: "t"},
            r"\exp{x} \operatorname{exp} \max \int_0^{x} t\, dt",
            r"\exp{t} \operatorname{exp} \max \int_0^{t} x\, dx",
        ),
        ({G: r"G(x;\xi)"}, r"\Gamma G^{2}", r"\Gamma G(x;\xi)^{2}"),
        ({x: "y_1"}, "x_{i}", "{y_1}_{i}"),
        ({x: r"\input{secret}"}, "x", "x"),
    ],
)
def test_the_authors_letters(letters, ours, theirs):
    assert AuthorsLetters(letters, [param("a")]).latex(ours) == theirs


def test_laws_as_models(paper):
    path = paper()
    assert lawsmith.model(path).name == lawsmith.model(Path(path)).name == "EE"
    assert lawsmith.model(f"{path}:Exp-E").name == "EE"
    assert lawsmith.model(f"{Path(path).resolve()}:LEE").name == "LEE"
    assert lawsmith.model(f"{path}:Lehmann(weibull)").name == "Lehmann_weibull"
    assert lawsmith.check(f"{path}:Lehmann", "cdf", "1-(1-G(x))^b").holds
    assert lawsmith.fit(f"{path}:E", [1, 2, 3, 6]).params["lam"] == pytest.approx(1 / 3)
    with pytest.raises(InputError, match="its laws are EE, Lehmann, LEE, E"):
        lawsmith.model(f"{path}:Q")
    with pytest.raises(InputError, match="is a family"):
        lawsmith.model(f"{path}:Lehmann")


def test_a_windows_path_keeps_its_drive():
    split = lawsmith.manuscripts.split_law
    assert split(r"C:\a\paper.tex:EE") == (r"C:\a\paper.tex", "EE")
    assert split(r"C:\a\paper.tex") == (r"C:\a\paper.tex", None)
    assert split(r"C:\a\family.py:M") is split("ocloo:KWGO") is None


def test_a_folder_hides_no_name_of_the_catalogue(paper):
    for name in ("weibull", "ocloo"):
        Path(name).mkdir()
        Path(name, "report.tex").write_text(r"\documentclass{article}")
    assert lawsmith.model("weibull").name == "weibull"
    assert lawsmith.model("ocloo:KWGO").name == "KWGO"


@pytest.mark.parametrize("name", ["notes.txt", "notes"])
@pytest.mark.parametrize("command", [lawsmith.verify, lawsmith.model, lawsmith.report])
def test_only_python_is_run(paper, name, command):
    Path(name).write_text("open('ran', 'w')\n")
    with pytest.raises(InputError):
        command(Path(name))
    assert not Path("ran").exists()


def test_python_with_no_extension_still_runs(paper):
    Path("claims").write_text(
        "import lawsmith as L\nM = L.model('lomax')\nclaims = [L.Claim('c', M, M.sf, M.sf)]"
    )
    assert lawsmith.verify("claims").holds
