"""Each refusal names its cause and points at the place, which is between « and » here."""

import pickle

import pytest
import sympy as sp

import lawsmith
from lawsmith import Baseline, param, x
from lawsmith.derivations.latex_reader import Unreadable, read
from lawsmith.derivations.latex_reader.errors import Ambiguous, TooLarge

r = param("r", integer=True)

MEANINGLESS = {
    "x + 1 «)»^{2}": "closes no bracket",
    r"\left«(» x + 1": "never closed",
    "(x + 1«]»": "does not match",
    "a «z»": "unknown symbol",
    r"«\alpha» x": "unknown symbol",
    r"«\bar{a}» x": "not defined",
    "a^«k»": "free index",
    r"\sum_{k=0}^r k + «k»": "free index",
    r"\sum_{k=0}^{«k»} 1": "free index",
    r"«\sum»_{k=0} k": "limits",
    r"a «x_i»": "outside any sum",
    r"\sum_{i=0}^n «x_i»": "from 1 to n",
    r"«\sum»_{i=1}^n x_i x": "no index",
    r"\sum_{i=1}^n «\sum»_{j=1}^n x_i x_j": "double sum",
    r"«\int»_0^1 x": "differential",
    "a «if»": "must follow",
    r"\begin{pmatrix} a «&» b \\ 1 & 2 \end{pmatrix}": "matrix",
    "a «+»": "must follow",
    "a - «-» b": "two signs",
    "x^2«^»3": "second",
    "x^«10»": "braces",
    "e^«-»x": "braces",
    "x^«(a+1)»": "braces",
    r"\frac{a}«{}»": "empty",
    r"\frac{a}«{x-x}»": "no value",
    r"«\input»{file}": "not understood",
    r"a + «\dots» + b": "dots",
    "f(x) «=»": "empty",
    "a, «b»": "no condition",
    "a x «>» 0": "relation",
    "«\x0c»rac{a}{b}": "raw string",
    "x«²»": "no meaning",
    "A where A = 1 + «A»": "itself",
    r"f(x) = a, «F»(x) = b": "not used",
    "G«(x; 2a)»": "only list",
    "a, «a < 0»": "no value in the domain",
}
AMBIGUOUS = [
    "1«/»2x",
    "a«/»b(1+x)",
    r"«\log a x»",
    r"«\log x/»a",
    r"\log(1+x)«^»a",
    r"\log {\left(1+x\right)}«^»a",
    r"\exp(-x)«^»a",
    r"\log^«{-1}» x",
    r"\frac{a}{b}«^»2",
    "a«{1+x}»",
    "«{1+x}»^a",
    "-«{a+b}»",
    "«{ab}»^2",
    r"«2\frac{1}{2}»",
    "«2 3»",
    "x«2»",
    "«1e-3»",
    "r!!«!»",
    r"\left( \begin{gathered} a \\ «r» \end{gathered} \right)",
    "(a)_«r»",
    "a x «(4.5)»",
    r"a - \\ «-» b",
    r"\sum_{«a»=0}^\infty x^a",
    r"\sum_{«r»=0}^\infty x^r",
    r"\bar{G}^«{-1}»(x)",
    "«G(1-a)»",
    "G«(x; b, a)»",
    "1 - (1 - «F»(x)^a)^b",
    "«g»(x) G(x) where G(x) = x",
    r"x + \log x = «u»",
    r"\frac«{d}»{dx} F(x)",
]


def refused(marked, model):
    text = marked.replace("«", "").replace("»", "")
    with pytest.raises(Unreadable) as caught:
        read(text, model, [r, x])
    error = caught.value
    assert f"{text[: error.start]}«{text[error.start : error.end]}»{text[error.end :]}" == marked, str(error)
    assert f"column {error.start + 1}:" in str(error)
    return error


@pytest.mark.parametrize("marked", MEANINGLESS)
def test_what_has_no_meaning_is_refused(model, marked):
    assert MEANINGLESS[marked] in refused(marked, model).cause


@pytest.mark.parametrize("marked", AMBIGUOUS)
def test_what_has_two_meanings_is_refused(model, marked):
    assert isinstance(refused(marked, model), Ambiguous)


def test_a_parameter_may_hide_a_function():
    model = lawsmith.model("HMFR")
    assert read("g(1+x)", model) == model["g"] * (1 + x)
    assert isinstance(refused("«g(x)»", model), Ambiguous)


def test_a_word_may_be_a_product():
    a, b, ab = map(param, ("a", "b", "ab"))
    model = Baseline("m", sf=(1 + ab * x**a) ** -b, params=[a, b, ab])
    assert isinstance(refused("«ab»", model), Ambiguous)
    assert read(r"\mathrm{ab} + a b", model) == ab + a * b


def test_a_baseline_has_no_baseline():
    assert "no generator" in refused("«G»(x)", lawsmith.model("weibull")).cause


DOUBLING = ", ".join(f"A_{{{k}}} = (A_{{{k + 1}}} + 1)^{{A_{{{k + 1}}}}}" for k in range(16))


@pytest.mark.parametrize(
    "text",
    [
        "9^{9^{9^9}}",
        "((9^{99})^{99})^{99}",
        "(2x)^{999999999}",
        "(9^{9000x})^{9000/x}",
        r"e^{10^9 \log 9}",
        "e^{e^{e^{e^{e}}}}",
        "12^{0.123456789}",
        "1000000000!",
        "((9!)!)!",
        r"\Gamma(10^9, x)",
        r"\binom{10^9}{10^8}",
        r"\psi(10^8)",
        "F(F(F(F(F(F(F(F(F(F(F(F(F(F(F(F(x))))))))))))))))",
        pytest.param("9" * 5000, id="long number"),
        pytest.param("x+" * 20_000 + "x", id="long text"),
        pytest.param("(" * 5000 + "x" + ")" * 5000, id="deep brackets"),
        pytest.param(r"\log " * 2000 + "x", id="deep functions"),
        pytest.param(r"\sum_{k=0}^1" * 100 + "x", id="deep sums"),
        pytest.param(f"A_0, {DOUBLING}, A_{{16}} = x", id="doubling definitions"),
    ],
)
def test_what_is_beyond_a_limit_is_refused_by_that_limit(model, text):
    with pytest.raises(TooLarge) as caught:
        read(text, model)
    assert " may " in caught.value.cause
    assert len(str(caught.value)) < 250


def test_a_far_location_in_an_exponential_is_within_the_limits(model):
    assert read(r"e^{\frac{x - 50000}{2}}", model) == sp.exp(x / 2 - 25000)


def test_a_refusal_in_several_lines_names_the_line_and_survives_pickling(model):
    with pytest.raises(Unreadable) as caught:
        read("a +\n b + z", model)
    assert "line 2, column 6" in str(pickle.loads(pickle.dumps(caught.value)))
