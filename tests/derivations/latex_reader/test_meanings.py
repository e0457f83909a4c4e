"""What formulas are read as. The expected values are written directly in sympy."""

import pytest
import sympy as sp
from sympy import Integral, Rational, Sum, binomial, exp, factorial, log, oo

import lawsmith
from lawsmith import (
    AllOf,
    Baseline,
    Claim,
    Equation,
    G,
    Proof,
    covariate,
    event,
    g,
    mirrored,
    n,
    param,
    rank,
    total,
    u,
    x,
)
from lawsmith.derivations.latex_reader import Unreadable, interpret, read, resolved

a, b, lam, d, theta, gamma = map(param, ("a", "b", "lam", "d", "theta", "gamma"))
r = param("r", integer=True)
i, j, k = sp.symbols("i j k", integer=True, nonnegative=True)
t, v = sp.symbols("t v", positive=True)
S = exp(-lam * x**d - theta * x**gamma)
F = 1 - (1 - (1 - S) ** a) ** b

PITFALLS = {
    r"\lambda (1+x)^{2}": lam * (1 + x) ** 2,
    r"G^{a-1}(x)": (1 - S) ** (a - 1),
    r"a d x": a * d * x,
    r"\theta^{2} x": theta**2 * x,
    r"e^{-x}": exp(-x),
    r"\pi": sp.pi,
    r"\log x": log(x),
    r"\Gamma(a,x)": sp.uppergamma(a, x),
    r"\gamma(a,x)": sp.lowergamma(a, x),
    r"\gamma(a+x)": gamma * (a + x),
    r"\sum_{k=0}^{r} {b-1 \choose k}": Sum(binomial(b - 1, k), (k, 0, r)),
    r"\sum_{i,j=0}^{\infty} a^i b^j": Sum(a**i * b**j, (j, 0, oo), (i, 0, oo)),
    r"\bar{G}(x)": S,
    r"\bigl[1+x\bigr]^a": (1 + x) ** a,
}
ARITHMETIC = {
    "a(1-x)": a * (1 - x),
    "-a^2 + -b": -(a**2) - b,
    "x^ab": x**a * b,
    r"x^\frac{1}{a}": x ** (1 / a),
    r"\frac12 x + \tfrac{a}b + {a \over b + 1}": x / 2 + a / b + a / (b + 1),
    r"a/b \cdot x": a * x / b,
    "a/b/x": a / (b * x),
    "1/x^2": x**-2,
    r"a \times -b": -a * b,
    r"0.1 + 2.5\times 10^{-3}": Rational(1025, 10000),
    r"\left\{ 1 - \Big( x \Big)^a \right\}^{1/b}": (1 - x**a) ** (1 / b),
    r"{\left( {1 + x} \right)^a}": (1 + x) ** a,
    r"{{\lambda }^{2}}{{e}^{-\lambda x}}": lam**2 * exp(-lam * x),
    r"\sqrt{x} \sqrt[3]{a}": sp.sqrt(x) * a ** Rational(1, 3),
    r"|x-a| b \left| x \right|": abs(x - a) * b * abs(x),
    r"\lfloor a \rfloor": sp.floor(a),
    "2r! + (2r)!": 2 * factorial(r) + factorial(2 * r),
    r"\begin{pmatrix} a \\ r \end{pmatrix}": binomial(a, r),
    r"\left( {\begin{array}{*{20}{c}} a \\ r \end{array}} \right)": binomial(a, r),
    "λθ − x": lam * theta - x,
    r"lam + lambda x + \mathrm{lam}^2 + \lam": 2 * lam + lam * x + lam**2,
    "$$ a % a comment \n + b $$": a + b,
}
FUNCTIONS = {
    r"\ln x \log a": log(x) * log(a),
    r"\log x^2": log(x**2),
    r"\log^2 x + \log_{10} a": log(x) ** 2 + log(a) / log(10),
    r"\log(1+x) a": a * log(1 + x),
    r"\log{\left(x \right)}^{2}": log(x) ** 2,
    r"\log x / \log a": log(x) / log(a),
    r"nlog(a) + \ell n(b) + exp(x)": n * log(a) + log(b) + exp(x),
    r"\exp\{-x\} {\rm e}^{a}": exp(a) * exp(-x),
    r"\tan^{-1}(x) + \operatorname{erf}(x) + \max(a, b)": sp.atan(x) + sp.erf(x) + sp.Max(a, b),
    r"\Gamma^2(a) \Gamma(b)^3": sp.gamma(a) ** 2 * sp.gamma(b) ** 3,
    r"\Gamma'(a)": sp.gamma(a) * sp.digamma(a),
    r"\psi(a) + \psi'(b) + \Psi^{(2)}(d)": sp.digamma(a) + sp.trigamma(b) + sp.polygamma(2, d),
    r"B(a,b) \beta(d,1+a)": sp.beta(a, b) * sp.beta(d, 1 + a),
    "B(u;a,b) + B_u(b,a)": sp.betainc(a, b, 0, u) + sp.betainc(b, a, 0, u),
    "I_{G(x)}(a,b)": sp.betainc_regularized(a, b, 0, 1 - S),
    r"\Phi(x)": sp.erfc(-x / sp.sqrt(2)) / 2,
    "W_{-1}(-u) + W(u)": sp.LambertW(-u, -1) + sp.LambertW(u),
    "{}_2F_1(a,b;d;u)": sp.hyper([a, b], [d], u),
    r"\begin{cases} x, & a < 1 \\ 2 & \text{otherwise} \end{cases}": sp.Piecewise((x, a < 1), (2, True)),
}
LAWS = {
    r"G(x)^a \overline{G(x)}": (1 - S) ** a * S,
    r"G(x;\xi) + G(2x)": 2 - S - S.subs(x, 2 * x),
    "G^a(1-G^a)": (1 - S) ** a * (1 - (1 - S) ** a),
    r"F(x) + \bar F(x)^2 + S(1)": F + (1 - F) ** 2 + 1 - F.subs(x, 1),
    "a F_X(x)": a * F,
    r"G(x) = 1 - \bar F(x)^a": 1 - S**a,
    r"\bar F(x)^a \text{ where } F = G": S**a,
    r"\bar G(x)^a \text{ where } G(x) = x^2": (1 - x**2) ** a,
}
OPERATORS = {
    r"\sum_{k=0}^\infty a^k b + d": Sum(a**k * b, (k, 0, oo)) + d,
    r"\sum\limits_{j=0}^{\infty}\sum_{k=0}^{j} k": Sum(k, (k, 0, j), (j, 0, oo)),
    r"\sum_{j=k=0}^{r} jk": Sum(j * k, (k, 0, r), (j, 0, r)),
    r"\sum_{\substack{0 \le k \le j \\ 0 \le j \le r}} k": Sum(k, (k, 0, j), (j, 0, r)),
    r"\sum_{k \ge 1} u^k": Sum(u**k, (k, 1, oo)),
    r"\prod_{k=0}^{r} (a+k)": sp.Product(a + k, (k, 0, r)),
    r"\frac{n}{a} + \sum_{i=1}^{n} \log x_i - \sum x_i^d": n / a + total(log(x)) - total(x**d),
    r"\sum_{j=1}^n (2j-1) x_{(j)} x_{(n+1-j)}": total((2 * rank - 1) * x * mirrored),
    r"\sum_{i=1}^n x_i \sum_{i=1}^n \log x_i": total(x) * total(log(x)),
    r"\sum_{i=1}^n a": n * a,
    r"\sum_{i=1}^n (x_i - \bar{x})^2": total((x - total(x) / n) ** 2),
    r"\sum_{i=1}^n \log \bar{G}(x_i)": total(log(S)),
    r"\int_0^u d t^{d-1} dt": Integral(d * t ** (d - 1), (t, 0, u)),
    r"\int_0^1 t + a \,\mathrm{d}t \, b": b * Integral(t + a, (t, 0, 1)),
    r"\int_0^1 \int_0^t v \,dv\,dt": Integral(v, (v, 0, t), (t, 0, 1)),
    r"\frac{\partial^2}{\partial a \partial x} (a^2 x^3)": 6 * a * x**2,
    r"\frac{d x}{d a}": x / a,
    r"\lim_{x \to 0} x^a": sp.Limit(x**a, x, 0, "+"),
}
DISPLAYS = {
    r"f(x; a, b) = a x.": a * x,
    r"f(t) = a t, \quad t > 0 \qquad (3.2)": a * x,
    r"\mu'_r = E(X^r) = \frac{r}{a} \tag{4}": r / a,
    r"\Lambda(x_{(i)}) = a x_i": a * x,
    r"L(x_{(i)}) = \sum_{i=1}^n i x_{(i)}": total(rank * x),
    r"n(1 - a) = 0": n * (1 - a),
    r"\begin{array}{rl} f(x) = & a \\ & + x \end{array}": a + x,
    r"h(x) = \frac{f(x)}{S(x)} = b": b,
    r"\frac{\partial \ell}{\partial a} = \frac{n}{a} - 1 = 0": n / a - 1,
    r"\begin{align*} f(x) &= a \times \\ &\quad \times x \nonumber \\ & - b \end{align*}": a * x - b,
    r"\begin{split} \left[ a \right. \\ \left. + x \right]^2 \end{split}": (a + x) ** 2,
    r"\sum_{j,k=0}^\infty w_{k,j} \text{ where } w_{i,m} = a^i m!": Sum(
        a**k * factorial(j), (k, 0, oo), (j, 0, oo)
    ),
    r"\sum_{j=0}^r w_j^* w_j, \quad w_j^* = j \text{ and } w_j = a^j": Sum(j * a**j, (j, 0, r)),
    r"\sum_{i=1}^n \bar z_i \\ \bar z_i = 1 - z_i \\ z_i = e^{-x_i}": total(1 - exp(-x)),
    r"A(2x) \bar{a} where A(y) = y^2, \bar{a} = 1-a": 4 * x**2 * (1 - a),
    r"\sum_{k=0}^r P(N=k) where P(N=m) = u^m": Sum(u**k, (k, 0, r)),
    r"\sum_{i=1}^n t_i \text{ with } t = x": total(x),
}
MEANINGS = PITFALLS | ARITHMETIC | FUNCTIONS | LAWS | OPERATORS | DISPLAYS


@pytest.mark.parametrize("text", MEANINGS)
def test_a_formula_means_what_a_statistician_means(model, text):
    assert read(text, model, [r, x]) == MEANINGS[text]


def test_densities_are_the_slopes_of_the_cdfs(model):
    point = dict.fromkeys((a, b, lam, d, theta), Rational(3, 2)) | {gamma: 2, x: Rational(1, 3)}
    for text, cdf in (("g(x)", 1 - S), ("f(x)", F)):
        at_x = {symbol: value for symbol, value in point.items() if symbol != x}
        slope = cdf.xreplace(at_x).diff(x)
        assert float(read(text, model).xreplace(point)) == pytest.approx(float(slope.xreplace(point)))


def test_a_generator_has_the_symbols_G_and_g(generator):
    assert read(r"a g(x) G(x)^{a-1} \bar{G}(x)", generator) == a * g * G ** (a - 1) * (1 - G)
    assert read("g(1-G)^b", generator) == g * (1 - G) ** b


def test_the_baseline_is_the_model_beneath_the_outermost_generator():
    model = lawsmith.model("marshall_olkin(kumaraswamy(exponential))")
    assert read("G(x)", model) == 1 - (1 - (1 - exp(-model["rate"] * x)) ** model["a_2"]) ** b


def test_an_inverse_cdf_at_a_probability_is_the_quantile():
    model = lawsmith.model("kumaraswamy(exponential)")
    assert read("G^{-1}(u^{a})", model) == -log(1 - u**a) / model["rate"]


def test_a_parameter_is_known_by_its_name_and_by_its_latex():
    shape, scale = param("shape", latex="k"), param("scale_2", latex=r"\hat\sigma^2")
    model = Baseline("m", sf=exp(-((x / scale) ** shape)), params=[shape, scale])
    assert read(r"k \hat{\sigma}^{2} + shape \cdot \mathrm{scale}_2", model) == 2 * shape * scale
    assert read(r"\sum_{k=0}^3 k \cdot \text{shape}", model) == Sum(k * shape, (k, 0, 3))


def test_a_definition_does_not_capture_the_index_it_is_given(model):
    found = read(r"\sum_{j=0}^2 w_{j} \text{ where } w_k = \sum_{j=0}^{3} j k^2", model)
    assert found.doit() == (0 + 1 + 4) * 6


def test_a_limit_of_integration_is_not_the_variable(model):
    assert read(r"\int_0^x x^2 \mathrm{d}x", model).doit() == x**3 / 3


@pytest.mark.parametrize(
    ("text", "condition"),
    [
        (r"1, \quad x > 0,\ a, b > 0; 0 < u < 1", True),
        (r"1, a, b > 1", (a > 1) & (b > 1)),
        (r"1 \quad \text{for } r < a d", r < a * d),
        (r"1, \theta \neq 1, a \in (0, 2]", sp.Ne(theta, 1) & (a <= 2)),
        (r"1, r = 2, 3, \dots", r >= 2),
    ],
)
def test_conditions_after_a_formula_are_kept(model, text, condition):
    assert interpret(text, model, [r]).condition == condition


def test_a_claim_lends_its_symbols_and_takes_the_conditions(model):
    claim = resolved(Claim("c", model, model.moment(r), r"\Gamma(1 - r/a), r < a", where=b > 1, title="T"))
    assert (claim.rhs, claim.where, claim.title) == (sp.gamma(1 - r / a), (r < a) & (b > 1), "T")
    with pytest.raises(Unreadable, match="r is an unknown symbol"):
        resolved(Claim("c", model, model.mean, "r"))


def test_events_covariates_and_i_are_known_only_where_the_claim_has_them(model):
    z = covariate("z")
    text = r"\sum_{i=1}^n \delta_i z_i x_i"
    assert resolved(Claim("c", model, total(event * z), text)).rhs == total(event * z * x)
    assert resolved(Claim("c", model, model.characteristic(t), "it")).rhs == sp.I * t
    for unknown in (text, "i"):
        with pytest.raises(Unreadable):
            read(unknown, model)


def test_every_kind_of_statement_is_resolved(model):
    equation = Equation("e", model, model.cdf - u, r"x_u + \log x_u = u")
    both = resolved(AllOf("all", model, [equation, Proof("p", model, [a * x, "xa"])]))
    assert both.parts[0].printed == x + log(x) - u
    assert both.parts[1].steps == (a * x, a * x)
