"""`report` on a manuscript."""

import shutil
from dataclasses import replace

import pytest
import sympy as sp

import lawsmith
from lawsmith.reports.latex.folder import compiled

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def text_of(report):
    return "".join(file.read_text(encoding="utf-8") for file in report.files if file.suffix == ".tex")


def test_the_report_uses_the_authors_numbers_and_letters(paper):
    report = lawsmith.report(paper(), "out")
    text = text_of(report)
    for expected in (
        r"\subsection{Equation (2) (paper.tex:20)}",
        "f(t) =",
        "Suggested correction",
        "The difference comes only from the use of Equation (2)",
        "Assumed for EE: a",
        "it is a matrix",
        "6 checked, 1 definition and 1 skipped",
    ):
        assert expected in text
    assert "paper.tex:20: refuted (2)" in report.text()


@needs_tex
@pytest.mark.parametrize("keep", [bool, lambda id: False], ids=["all", "no claims"])
def test_the_manuscripts_latex_stays_text(paper, keep):
    report = lawsmith.report(paper(text=r" \input{secret}$}%^^5c&#", keep=keep), "out")
    assert r"\input{secret}" not in text_of(report)
    assert compiled(report.folder).overfull < 5


@needs_tex
@pytest.mark.parametrize("odd", [sp.Symbol(r"\input{secret}"), sp.Function(r"\input{secret}")(1)])
def test_no_name_carries_latex_into_the_report(paper, monkeypatch, odd):
    path = paper(keep="L20".__eq__)
    found = lawsmith.lookup.understanding_of(path)
    (placed,) = found.claims
    claims = (replace(placed, claim=replace(placed.claim, rhs=placed.claim.rhs * odd)),)
    monkeypatch.setattr(lawsmith.lookup, "understanding_of", lambda *_: replace(found, claims=claims))
    report = lawsmith.report(path, "out", pdf=True)
    assert report.pdf
    assert r"\input{secret}" not in text_of(report)


def test_data_are_fitted_by_the_main_law(paper):
    report = lawsmith.report(paper(keep="L28".__eq__), "out", data=[0.3, 0.9, 1.1, 1.6, 2.0, 2.8, 4.1])
    assert report.fits[0].best.model == "EE"
