"""Special functions against mpmath, notation for samples and moments, and keywords in other languages."""

import mpmath as mp
import pytest
import sympy as sp

import lawsmith
from lawsmith import Claim, Equation, param, x
from lawsmith.derivations.latex_reader import Unreadable, interpret, read
from lawsmith.derivations.latex_reader.errors import Ambiguous
from lawsmith.derivations.laws.symbols import n, total
from lawsmith.derivations.numerics.balls import precise

r = param("r", integer=True)
A, B, X = 1.75, 2.5, 0.375

VALUES = {
    "r!!": 15,
    "(r+1)!!": 48,
    "(2r-1)!!": 945,
    "(2r)!!": 3840,
    "E_3(x)": mp.expint(3, X),
    "E_{1-a}(x)": mp.expint(1 - A, X),
    r"\mathrm{Ei}(2, x)": mp.expint(2, X),
    "Ei(-x)": mp.ei(-X),
    "E_i(x)": mp.ei(X),
    r"\mathrm{Si}(x) + \operatorname{Ci}\left(x\right)": mp.si(X) + mp.ci(X),
    "Li_2(-x)": mp.polylog(2, -X),
    r"\text{Li}_{r}(x)": mp.polylog(5, X),
    r"\Phi(-x, r, a)": mp.lerchphi(-X, 5, A).real,
    "U(a, b+1, x)": mp.hyperu(A, B + 1, X),
    "U(a; 2; x)": mp.hyperu(A, 2, X),
    "U(-2, b, x)": mp.hyperu(-2, B, X),
    "F(a, 1; b; -x)": mp.hyp2f1(A, 1, B, -X),
    "J_0(x) + Y_{1/2}(x)": mp.besselj(0, X) + mp.bessely(0.5, X),
    "P(a, bx)": mp.gammainc(A, 0, B * X, regularized=True),
    "Q(a, bx)": mp.gammainc(A, B * X, regularized=True),
    r"\Gamma^{(3)}(a)": mp.diff(mp.gamma, A, 3),
    r"\operatorname{log1p}(x) + expm1(-x)": mp.log1p(X) + mp.expm1(-X),
    r"{}^{r}C_2 + {^rC_3} + {}_rC_{1}": 25,
    r"\operatorname{sen}(x) + \tg x + senh(x)": mp.sin(X) + mp.tan(X) + mp.sinh(X),
    r"min(a, b) + max\{a, x\}": 2 * A,
}


@pytest.mark.parametrize("text", VALUES)
def test_a_special_function_has_its_usual_value(model, text):
    point = {model["a"]: sp.Rational(A), model["b"]: sp.Rational(B), x: sp.Rational(X), r: sp.S(5)}
    assert float(precise(read(text, model, [r, x]), point)) == pytest.approx(float(VALUES[text]), rel=1e-11)


def test_a_derivative_of_any_order_is_an_integral(model):
    found = read(r"\Gamma^{(r)}(a)", model, [r]).xreplace({r: 2, model["a"]: 3})
    assert float(found.evalf()) == pytest.approx(float(mp.diff(mp.gamma, 3, 2)))


@pytest.mark.parametrize(
    "text", ["Q(u, 2)", "E_a(x)", "E_2(X)", "U(a, b, d)", "J_r(x)", "C_r^2", "P^{-1}(a, 2)"]
)
def test_a_letter_that_may_be_a_works_own_is_no_special_function(model, text):
    with pytest.raises(Unreadable):
        read(text, model, [r, x])


@pytest.mark.parametrize("text", [r"\gamma^{-1}(a, u)", "C_a^r", r"\Phi(x, a, b)"])
def test_rival_conventions_are_refused(model, text):
    with pytest.raises(Ambiguous):
        read(text, model, [r, x])


def verdict(claim):
    (found,) = lawsmith.verify(claim)
    return found.verdict


k, s = param("k"), param("s")
GAMMA = lawsmith.Baseline("scaled_gamma", cdf=sp.lowergamma(k, x / s) / sp.gamma(k), params=[k, s])
BETA = lawsmith.Baseline("unit_beta", cdf=sp.betainc_regularized(k, s, 0, x), params=[k, s], support=(0, 1))
HOLDS = ("proved", "confirmed")


@pytest.mark.parametrize(
    ("law", "text", "holds"),
    [
        (GAMMA, "s Q^{-1}(k, 1-u)", True),
        (GAMMA, "s Q^{-1}(k, u)", False),
        (GAMMA, r"s \gamma^{-1}(k, \Gamma(k) u)", True),
        (BETA, "1 - I^{-1}_{1-u}(s, k)", True),
        (BETA, "I^{-1}_u(s, k)", False),
    ],
)
def test_a_quantile_may_be_an_inverse_incomplete_function(law, text, holds):
    assert verdict(Claim("q", law, law.quantile, text)) in (HOLDS if holds else ("refuted",))


def test_a_capital_n_and_a_bar_are_the_size_and_the_mean_of_the_sample(model):
    found = read(r"N \overline{\log x} + \overline{\mathbf{x}^2} + \sum_{j=1}^N x_j", model, [n])
    assert found == total(sp.log(x)) + total(x**2) / n + total(x)
    for text, symbols in [("N - n", [n]), ("N", [x]), (r"\overline{\log x}", [x])]:
        with pytest.raises(Unreadable):
            read(text, model, symbols)


def test_named_moments_confirm_a_formula_but_never_refute_it():
    def judged(true, text):
        return verdict(Claim("m", GAMMA, true, text))

    assert judged(GAMMA.variance, r"\sigma^2 = k(k+1)s^2 - \mu^2") in HOLDS
    assert judged(GAMMA.skewness, r"\gamma_1 = \frac{2ks^3}{\mu_2^{3/2}}") in HOLDS
    assert judged(GAMMA.variance, r"Var(X) = \mu_2 - \mu_1^2") in HOLDS
    assert judged(GAMMA.variance, r"Var(X) = \mu_2 - \mu^2") == "undecided"
    assert judged(GAMMA.pdf, r"f(x) = \mu e^{-x}") == "unreadable"


@pytest.mark.parametrize(
    ("text", "verdicts"),
    [
        (r"M_o = (k-1)s \text{ if } k > 1, \text{ otherwise } 0", HOLDS),
        (r"x_{mode} = ks, \quad k > 1", ("refuted",)),
        ("D = (k-1)s", ("unreadable",)),
    ],
)
def test_a_mode_may_have_a_name(text, verdicts):
    assert verdict(Equation("mode", GAMMA, GAMMA.mode_equation, text)) in verdicts


@pytest.mark.parametrize(
    "text",
    [
        r"z \text{ para } a > 1 \text{ e } b > 2, \text{ em que } z = ax",
        r"z \quad \mbox{si } a > 1 \quad\text{y}\quad b > 2, \text{ donde } z = ax",
        r"z \text{ pour tout } a > 1 \text{ et } b > 2 \text{ où } z = ax",
        r"z, \text{ o\`u } z = ax, \text{ avec } a > 1, b > 2",
    ],
)
def test_keywords_may_be_portuguese_spanish_or_french(model, text):
    found = interpret(text, model, [x])
    assert (found.expr, found.condition) == (model["a"] * x, (model["a"] > 1) & (model["b"] > 2))


@pytest.mark.parametrize("word", ["caso contrário", r"caso contr\'{a}rio", "en otro caso", "sinon", "c.c."])
def test_so_may_the_last_of_the_cases(model, word):
    text = rf"\begin{{cases}} x & \text{{se }} x < 1 \\ 1 & \text{{{word}}} \end{{cases}}"
    assert read(text, model) == sp.Piecewise((x, x < 1), (1, True))


def test_an_upright_e_is_still_the_constant(model):
    assert read(r"a \text{ e }^{x} + 2\text{e} + b \; \text{e}", model) == read("a e^x + 2e + b e", model)


def test_a_label_may_list_its_arguments(model):
    score = r"\frac{\partial \ell}{\partial a}(a, b) = N/a = 0 \text{, and}"
    assert read(score, model, [n]) == n / model["a"]
    assert len(interpret(r"G(x\; a) = x^a", model, [x]).members) == 1


def test_braces_around_a_sign_only_space_it(model):
    assert read(r"x^{a{-}1} \mathrm{+} b", model) == read("x^{a-1} + b", model)
