import os
import shutil
from dataclasses import replace

import pytest

import lawsmith
from lawsmith import InputError
from lawsmith.common.messages import equated
from lawsmith.derivations import catalogue
from lawsmith.reports.latex.folder import compiled
from lawsmith.verification.running import runner
from lawsmith.verification.verdicts import FormulaText, Grid, Verdict, Witness

FILE = r"""
import sympy as sp
from lawsmith import Baseline, Claim, param, x

a = param("a")
M = Baseline("Łomax_50% $", sf=(1 + x) ** -a, params=[a])
claims = [
    Claim("eq_1 #ok", M, M.sf, (1 + x) ** -a),
    Claim(r"\input{secret}", M, M.pdf, a * (1 + x) ** (-a + 1), title="R&D 中",
          reading="A smudge is read as +."),
    Claim("mean", M, M.mean, 1 / (a - 1)),
    Claim("typed", M, M.hazard, r"\frac{a}{1+x}"),
    Claim("broken", M, M.hazard, r"\frac{a}{1+x \write18"),
]
"""
DATA = "time,seen\n0.2,1\n0.5,1\n0.9,0\n1.4,1\n2.2,1\n3.1,0\n4.5,1\n7.5,1\n12,1\n30,0\n"
EXPONENTIAL = lawsmith.model("exponential")
CLAIMS = [lawsmith.Claim("eq1", EXPONENTIAL, EXPONENTIAL.cdf, 1 - EXPONENTIAL.sf)]


def quick(out, **options):
    return lawsmith.report(CLAIMS, out, chapters=False, jobs=1, **options)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("user")
    (folder / "my_law.py").write_text(FILE, encoding="utf-8")
    (folder / "days_100%.csv").write_text(DATA)
    return lawsmith.report(
        folder / "my_law.py",
        folder / "my report",
        data=folder / "days_100%.csv",
        column="time",
        event="seen",
        compare="exponential",
        at=["a=5", "a=0.5"],
        true="a=2",
        sizes="20,40",
        replicates=30,
        seed=7,
        jobs=1,
    )


def test_a_file_gets_its_chapter_its_audit_and_what_was_asked_for(whole, text_of):
    result = compiled(whole.folder)
    shown = text_of(result.pdf)
    assert result.overfull < 10 and "undefined references" not in result.log
    expected = ["Łomax_50%$", r"\input{secret}", "eq_1#ok", "R&D[U+4E2D]", r"\write18", "days_100%.csv"]
    expected += ["Asmudgeisreadas+.", "Witness", "Correction", "Kaplan", "Hessian", "Simulationstudy"]
    # The mean and the median of the law with a = 5.
    expected += ["0.25000", f"{2**0.2 - 1:.5f}", f"lawsmith{lawsmith.__version__}", "seed7"]
    assert [text for text in expected if text not in shown] == []
    assert "scanned" not in shown


def test_every_kind_of_figure_is_drawn(whole):
    kinds = {path.stem.rpartition("-")[2] for path in whole.files if path.suffix == ".pdf"}
    assert kinds >= {"density", "hazard", "ttt", "fitted", "probability", "profiles", "bias", "rmse"}


def test_fragments_can_be_input_from_another_folder(whole, page, tmp_path, text_of):
    shutil.copytree(whole.folder, tmp_path / "thesis" / "law")
    (section,) = (path.stem for path in whole.files if path.stem.startswith("application"))
    result = page(rf"\newcommand{{\lawsmithdir}}{{law/}}\input{{law/sections/{section}}}")
    assert "Estimates,withstandarderrorsinbrackets" in text_of(result.pdf) and result.overfull < 10


def test_the_errata_of_a_work(monkeypatch, tmp_path, text_of):
    header = ("row", "quantity", "printed", "recomputed", "result", "remark")
    rows = [
        (equated({"rho": r, "lam": 2}), q, "1.25", "9.87", "differs", "") for r in (1, 2) for q in ("a", "b")
    ]
    wrong = Verdict("refuted", "ball arithmetic", "the sides differ", witness=Witness({"rho": 1.5}, "2", "3"))
    special = {
        "ogunde:eq2.1": Verdict("confirmed", "quadrature", "both sides agree", 24),
        "ogunde:eq2.4": replace(wrong, correction=FormulaText("", r"x^{77}"), edit="a sign is turned"),
        "ogunde:eq2.6": replace(wrong, inherits="ogunde:eq2.4"),
        "ogunde:table6.1": replace(wrong, table=Grid(header, tuple(rows))),
        "ogunde:eq2.3": Verdict("undecided", "budget", "the budget ran out"),
    }
    monkeypatch.setattr(
        runner,
        "run",
        lambda claims, *_, **__: [replace(special.get(c.id, wrong), id=c.id, model="HEF") for c in claims],
    )
    monkeypatch.setattr("lawsmith.reports.latex.errata._MOST_FIGURES", 0)
    report = lawsmith.report("ogunde", tmp_path, chapters=False)
    result = compiled(report.folder)
    shown = text_of(result.pdf)
    assert result.overfull < 10 and "undefined references" not in result.log
    assert [c.id for c in catalogue.claims_of("ogunde") if c.id.partition(":")[2] not in shown] == []
    expected = ["model-transcribed", "x77", "reusingeq2.4", "9.87", "thebudgetranout", "notaproof"]
    assert [text for text in expected if text.lower() not in shown.lower()] == []
    assert report.text().startswith(report.audit.tally())
    assert r"In every row $\lambda = 2$." in (tmp_path / "tables" / "recomputed-table6-1.tex").read_text()


def test_a_users_words_stay_text_and_ours_are_typeset(tmp_path):
    lam, x = lawsmith.param("lam"), lawsmith.x
    law = lawsmith.Baseline("k law", sf=(1 + x) ** -lam, params=[lam])
    wrong = lawsmith.Claim("k search", law, law.hazard, lam / (1 + x) ** 2, title="lam > 1", reading="k is x")
    lawsmith.report([lawsmith.AllOf("n tries", law, [wrong]), wrong], tmp_path, chapters=False, jobs=1)
    shown = "".join(path.read_text() for path in (tmp_path / "sections").iterdir())
    expected = ["k search: the sides differ", r"lam \textgreater{} 1", "k is x.", r"$\lambda = "]
    expected.append(r"for $\left(x + 1\right)^{-2}$")
    assert [text for text in expected if text not in shown] == []
    assert "$k$" not in shown


def test_a_rerun_gives_the_same_files(tmp_path):
    first = contents(quick(tmp_path).folder)
    assert contents(quick(tmp_path).folder) == first
    assert os.fspath(quick(tmp_path)) == str(tmp_path / "report.tex")


@pytest.mark.parametrize("name", ["report.tex", "report.pdf", "sections/summary.tex", "tables"])
def test_nothing_is_written_if_a_file_is_not_ours(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("my thesis")
    with pytest.raises(InputError, match=name.rpartition("/")[2]):
        quick(tmp_path, pdf=True)
    assert contents(tmp_path) == {tmp_path / name: b"my thesis"}


def test_an_edited_file_is_kept(tmp_path):
    path = quick(tmp_path).tex
    path.write_text(path.read_text().replace("An audit", "My audit"))
    with pytest.raises(InputError, match="was edited"):
        quick(tmp_path)
    assert "My audit" in path.read_text()


def test_without_tex_the_sources_are_written(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    report = quick(tmp_path / "out", pdf=True)
    assert report.tex.exists() and report.pdf is None and "texlive-latex-recommended" in report.text()


def test_templates_can_be_replaced_and_run_no_command(tmp_path, text_of):
    (tmp_path / "summary.tex.j2").write_text(
        r"Mine: << total >>. \immediate\write18{touch ran}Escape \the\pdfshellescape."
    )
    for _ in range(2):
        report = quick(tmp_path / "out", templates=tmp_path, pdf=True)
    assert "Mine:1.Escape0" in text_of(report.pdf.read_bytes())
    assert {path.name for path in report.folder.glob("r*")} == {"report.tex", "report.pdf"}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("summary.tex.j2", "a\n<% if %>", "summary.tex.j2, line 2"),
        ("summary.tex.j2", "a\n\n<< totl >>", "line 3.*totl"),
        ("sumary.tex.j2", "", "did you mean summary.tex.j2"),
    ],
)
def test_a_faulty_template_is_named(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        quick(tmp_path / "out", templates=tmp_path)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("target", "options", "message"),
    [
        ("ogundee", {}, "did you mean ogunde"),
        ("weibul", {}, "did you mean weibull"),
        ("weibull", {"at": "shape=2"}, "needs a value for scale"),
        ("weibull", {"at": "shape=2,scale=-1"}, "outside its domain"),
        ("weibull", {"compare": "gamma"}, "give the data"),
        ("weibull", {"colum": "x"}, "did you mean column"),
        ("weibull", {"chapters": False}, "nothing to report"),
    ],
)
def test_mistakes_get_one_line(tmp_path, target, options, message):
    with pytest.raises((InputError, lawsmith.DataError), match=message):
        lawsmith.report(target, tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_the_command_on_a_file_without_claims(command, tmp_path):
    (tmp_path / "law.py").write_text(FILE.partition("claims")[0], encoding="utf-8")
    assert "Wrote out" in command("report", "law.py", "--out", "out").stdout
    assert "Hessian" in "".join(path.read_text() for path in (tmp_path / "out" / "sections").iterdir())


def test_models_and_verdicts_display_in_a_notebook(whole):
    assert r"F(x) = 1 - e^{" in EXPONENTIAL._repr_latex_() and r"\infty" in EXPONENTIAL._repr_latex_()
    shown = replace(whole.audit["mean"], id="<b>$")._repr_html_()
    assert r"$\displaystyle a &gt; 1$" in shown and "&lt;b&gt;$" in shown and "conditional" in shown
    assert "<table>" in whole._repr_html_()
