"""The ways in which papers set one formula. The expected values are written directly in sympy."""

import pytest
import sympy as sp
from sympy import EulerGamma, exp, hyper, polygamma

from lawsmith import Baseline, G, Generator, g, n, param, total, u, x
from lawsmith.derivations.latex_reader import Unreadable, interpret, read
from lawsmith.derivations.latex_reader.errors import Ambiguous
from lawsmith.derivations.laws.validation import trusted
from lawsmith.derivations.printing.display import latex

lam, a, r = param("lam"), param("a"), param("r", integer=True)
with trusted():
    E = Baseline("E", sf=exp(-lam * x), params=[lam])
    U = Baseline("U", cdf=x**a, params=[a], support=(0, 1))
    POWER = Generator("P", cdf=G**a, params=[a])
PDF, TEXT = lam * exp(-lam * x), r"\lambda e^{-\lambda x}"

ENDINGS = r"""
    \hspace{1cm}(2) | \qquad (2) | \qquad(2). | \hfill (3) | \hspace*{2em}\text{(2)} | \eqno(2) | \eqno{(2.1)}
    | \ldots (2) | ........(2) | -----(2) | ~~~~~(12) | \;\;\;\;(A.1) | \qquad (2b) | \qquad (iv) | \qquad (*)
    | \qquad [2] | \hskip 1cm \left( 2.3.1 \right) | && (2) | \longrightarrow (2) | , x>0 (2)
    | \quad (2), \quad x>0 | ; \lambda > 0 \dots (3) | \quad (x > 0) | \quad\text{for all } x>0
    | \quad \text{(by the chain rule)} | \qquad\text{by Lemma 2.1} | \quad\text{from Eq.~\eqref{eq:1}}
    | , \text{ where } \lambda>0 \text{ is the rate parameter.} | \text{ where $\lambda$ is a scale parameter}
    | \quad\blacksquare | \qquad (3-1) | \quad (2) \quad 2\lambda > 0 | \quad \text{(Lindley, 1958)}
"""
WRAPPED = [
    r"{\displaystyle f(x) = @}",
    r"{\displaystyle @}",
    r"\boxed{f(x) = @, \quad x > 0} \qquad (3)",
    r"f(x) = \boxed{@}, x > 0",
    r"\mathbf{f(x) = @}",
    r"{\color{blue} f(x) \stackrel{\text{def}}{=} @}",
    r"(2) \qquad {f(x)} = @",
    r"\underbrace{\bm{\lambda}}_{rate} \mathbf{e}{^{-\lambda x}}",
    r"\lambda e^{-\lambda t}",
    r"f_Y(y) = \lambda e^{-\lambda y}, y > 0",
    r"f(\boldsymbol{\theta}) = @",
    r"f(x) = \text{(let }z=\lambda x) \\ = \lambda e^{-z}",
    r"w_{1,0} w_{1,0,1}, \text{ where } w_{n,k} = n+k, w_{n,k,i} = i @",
    r"H(x;\lambda), \text{ where } H(x) = @",
    r"H(x), \text{ where } H(y; \lambda) = \lambda e^{-\lambda y}",
]
IN_CASES = [
    r"\left\{\begin{array}{cc} @ & x>0 \\ 0 & x \leq 0 \end{array}\right.",
    r"\left\{ {\begin{array}{*{20}{c}} {@,}&{x > 0} \\ {0,}&{\text{elsewhere}} \end{array}} \right.",
    r"\left\{\begin{aligned} &@ && \text{if } x>0 \\ &0 && \text{otherwise.} \end{aligned}\right. \quad (2)",
    r"\begin{cases} @, \quad x>0 \\ 0, \quad \text{o.w.} \end{cases}",
    r"\begin{dcases} 0 & \text{else} \\ @ & \text{if $x>0$} \end{dcases}",
    r"@ \, I(x>0)",
    r"@ \mathbf{1}_{\{x>0\}}",
    r"@ \mathbb{I}_{[0,\infty)}(x)",
]


@pytest.mark.parametrize("text", [TEXT + ending for ending in ENDINGS.split("|")] + WRAPPED)
def test_layout_and_asides_leave_the_formula_as_it_is(text):
    reading = interpret(text.replace("@", TEXT), E, [x])
    assert (reading.expr, reading.condition) == (PDF, True)


@pytest.mark.parametrize("text", IN_CASES)
def test_a_density_in_cases_is_zero_below_its_support(text):
    found = read(text.replace("@", TEXT), E, [x])
    assert (found.subs(x, 2), found.subs(x, -2)) == (PDF.subs(x, 2), 0)


@pytest.mark.parametrize(
    "text",
    [
        *(
            TEXT + ending
            for ending in (" (2)", "(2)", r"\,(3.1)", r"\hspace{1pt}(2)", r"\\ (2)", r"\qquad 2.1")
        ),
        r"r(r-1)\cdots(2)",
        r"\lambda^{(r)}",
        r"{\lambda}^{(x)}",
        sp.latex(sp.RisingFactorial(lam + 1, r + 1)),
    ],
)
def test_a_factor_or_power_that_may_be_something_else_is_refused(text):
    with pytest.raises(Ambiguous):
        read(text, E, [x, r])


def test_our_own_rising_factorial_is_never_read_as_a_power():
    try:
        back = read(latex(sp.RisingFactorial(lam, x)), E, [x])
    except Ambiguous:
        back = None
    assert back is None or back.subs({lam: 2, x: 3}) == 2 * 3 * 4


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"a \cdot (2)", 2 * a),
        (r"a \times \quad (2)", 2 * a),
        (r"a \Gamma (3)", 2 * a),
        (r"a (0.5)", a / 2),
        (r"r \left(1 - a\right)", r * (1 - a)),
        (r"a^{(r-1)}", a ** (r - 1)),
        (r"a^{\overline{r}}", sp.RisingFactorial(a, r)),
        (r"(a)_r \text{ where } (z)_k \text{ is the falling factorial}", sp.FallingFactorial(a, r)),
        *(
            (name + "(a;a+1;r)", hyper([a], [a + 1], r))
            for name in (r"\,_{1}F_{1}", "{_1F_1}", "{_1}F_1", r"\prescript{}{1}{F}_1", r"{}_1\mathrm{F}_1")
        ),
        (r"a\,_2F_1(1,a,3,r)", a * hyper([1, a], [3], r)),
        (r"\psi_1(a) + \psi(2,a) + \Psi_0(a)", polygamma(0, a) + polygamma(1, a) + polygamma(2, a)),
        (r"\gamma - \gamma/a", EulerGamma - EulerGamma / a),
        (r"C/a \text{ where } C \text{ is Euler's constant}", EulerGamma / a),
        (r"1/\gamma, \gamma \approx 0.5772", 1 / EulerGamma),
        (r"\Gamma(a), \text{ where } \Gamma(\cdot) \text{ is the gamma function}", sp.gamma(a)),
    ],
)
def test_special_functions_and_factors(text, expected):
    assert read(text, U, [r]) == expected


@pytest.mark.parametrize(
    "text",
    [
        r"\gamma e^{-\gamma x}",
        r"\Gamma(1 + 1/\gamma)",
        r"\Gamma(2, x) \text{ where } \Gamma(a,z) \text{ is the lower incomplete gamma function}",
        r"\lambda \text{ as } x \to \infty",
        r"\lambda \quad \text{(after dropping constants)}",
        r"f(x) \approx \lambda",
        r"E(T^2)",
    ],
)
def test_words_and_letters_that_may_change_the_meaning_are_refused(text):
    with pytest.raises(Unreadable):
        read(text, E, [x])


def test_a_condition_in_words_is_kept():
    assert interpret(r"1 \quad (\text{setting } a = 2)", U).condition == sp.Eq(a, 2)
    assert interpret(r"1 \text{ where } a \text{ is an integer}", U).condition == sp.Eq(a, sp.floor(a))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (r"\int_{-\infty}^{\infty} x f(x) dx", sp.Rational(2, 3)),
        (r"\int x^2 \, dF(x)", sp.S.Half),
        (r"\int_0^3 F(t) dt", sp.Rational(7, 3)),
        (r"E(X^2) - [E(X)]^2 + \operatorname{Var}(X)", sp.Rational(1, 9)),
        (r"\left[t^a\right]_1^3 + \left. e^{-y} \right|_0^\infty", 7),
        (r"E(x^2)", sp.S.Half),
        (r"P(1/4 < X \le 1/2)", sp.Rational(3, 16)),
        (r"E(X \mid X > 1/2)", sp.Rational(7, 9)),
    ],
)
def test_an_integral_or_expectation_knows_the_support(text, value):
    assert read(text, U).subs(a, 2).doit() == value


def test_a_label_may_list_the_parameters():
    found = read(r"\ell(\Theta) = n \log\lambda - \lambda \sum x_i", E, [n])
    assert found == n * sp.log(lam) - lam * total(x)


def test_a_generator_takes_any_letter_for_its_variable_and_has_a_quantile():
    for text in (r"f_Y(y) = a g(y) G(y)^{a-1}", r"a g(t; \xi) G^{a-1}(t)"):
        assert read(text, POWER, [a]) == a * g * G ** (a - 1)
    for text in (r"Q(u) = G^{-1}(u^{1/a})", r"x_p = F^{-1}(p) = Q_G[p^{1/a}]"):
        assert read(text, POWER, [a, u]) == u ** (1 / a)
    with pytest.raises(Unreadable, match="whole formula"):
        read(r"2 G^{-1}(u^{1/a})", POWER, [a, u])
