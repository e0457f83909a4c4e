"""Two symbols of a model never print alike, and a name prints as it was written."""

import shutil
import subprocess

import pytest
import sympy as sp

import lawsmith
from lawsmith import Baseline, G, Generator, param, x
from lawsmith.derivations.printing import display
from lawsmith.derivations.printing.letters import bare, lettered
from lawsmith.derivations.properties import derive
from lawsmith.reports.latex.breaking import inline


def exponentiated(power, rate):
    return Generator("power", cdf=G**power, params=[power])(
        Baseline("b", sf=sp.exp(-rate * x), params=[rate])
    )


@pytest.mark.parametrize(
    "pair",
    [
        (param("lam"), param("rate", latex=r"\lambda")),
        (param("lam"), param("λ")),
        (param("n"), param("u")),
        (param("r_1"), param("r")),
        (param("mu_1"), param("G")),
        (param("first", latex="i"), param("second", latex="y")),
    ],
    ids=str,
)
def test_no_two_symbols_of_a_formula_share_a_letter(pair):
    derivation = derive(exponentiated(*pair))
    with derivation.lettered():
        for formula in derivation.formulas.values():
            shown = sp.Tuple(formula.short, formula.condition, *(p.value for p in formula.parts if not p.see))
            symbols = shown.atoms(sp.Symbol) | {*pair, *(a for a in formula.arguments if a.is_Symbol)}
            for write in (display.latex, display.text):
                assert len({bare(write(symbol)) for symbol in symbols}) == len(symbols), formula.name


def test_the_latex_says_which_parameter_has_which_letter():
    lam = param("lam")
    model = Generator("power", cdf=G**lam, params=[lam])(lawsmith.model("exponential"))
    latex = lawsmith.derive(model).latex()
    assert r"\lambda for lam, \lambda_{0} for rate" in latex
    assert r"\[ F(x) = G^{\lambda} \]" in latex
    assert r"\[ S = e^{- \lambda_{0} x} \]" in latex
    assert model["rate"].tex == r"\lambda"


def test_an_index_and_a_function_give_way_to_a_parameter():
    shape, gamma, k = param("shape", latex="k"), param("gamma"), sp.Symbol("k", integer=True)
    with lettered([shape, gamma]):
        assert display.latex(sp.Sum(shape**k, (k, 0, 3))) == r"\sum_{k_{0}=0}^{3} k^{k_{0}}"
        assert display.latex(gamma**sp.EulerGamma) == r"\gamma^{\gamma_{\mathrm{E}}}"
        assert display.latex(sp.lowergamma(gamma, x)).startswith(r"\gamma_{\mathrm{inc}}")


def test_the_imaginary_unit_is_no_index():
    for model in (lawsmith.model("weibull"), lawsmith.model("marshall_olkin(exponential)")):
        formula = derive(model).formulas["characteristic"]
        assert formula.kind == "series"
        assert "i" not in {symbol.name for symbol in formula.short.atoms(sp.Symbol)}


@pytest.mark.parametrize(
    ("name", "tex"),
    [
        ("échelle", r"\text{\'{e}chelle}"),
        ("größe_2", r"\text{gr\"{o}\ss{}e}_{2}"),
        ("tỷ", r"\text{ty{[}U+0309{]}}"),
        ("α1", r"\alpha_{1}"),
    ],
)
def test_a_name_is_escaped_once(name, tex):
    once = inline(param(name).tex)
    assert once.replace(r"\allowbreak{}", "") == f"${tex}$"
    assert inline(once.strip("$")) == once


def test_a_command_inside_text_is_still_escaped():
    assert r"\input" not in inline(r"\text{\input{secret}}")


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs TeX")
def test_a_report_prints_an_accented_name(tmp_path):
    scale = param("échelle")
    model = Baseline("M", sf=sp.exp(-x / scale), params=[scale])
    made = lawsmith.report(model, tmp_path / "report", pdf=True)
    text = subprocess.run(["pdftotext", made.pdf, "-"], capture_output=True, text=True, check=True).stdout
    assert text.count("chelle") == text.count("échelle") > 20
    assert "\\" not in text
