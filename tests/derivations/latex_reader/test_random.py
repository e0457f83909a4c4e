"""Seeded runs: expressions are printed and read back, and mangled text is read or cleanly refused."""

import random

import pytest
import sympy as sp

from lawsmith import n, param, total, x
from lawsmith.derivations.latex_reader import Unreadable, read
from lawsmith.derivations.latex_reader.plain import read_condition
from lawsmith.derivations.printing import display

LEAVES = [*map(param, ("a", "b", "lam", "d", "theta", "gamma")), x, *map(sp.Rational, (2, 3, "1/2", "12/5"))]
POINT = {symbol: sp.Rational(7 + 2 * place, 23) for place, symbol in enumerate(LEAVES[:7])}
BRACKETS = [("(", ")"), ("[", "]"), (r"\{", r"\}"), (r"\left(", r"\right)"), (r"\Bigl[", r"\Bigr]")]


def written(rng, depth):
    """An expression, and one of the many ways in which a person might type it as a factor."""
    if depth == 0:
        leaf = rng.choice(LEAVES)
        return leaf, sp.latex(leaf) if leaf.is_Symbol else f"({sp.latex(leaf)})"
    (p, first), (q, second) = written(rng, depth - 1), written(rng, rng.randrange(depth))
    left, right = rng.choice(BRACKETS)
    times = rng.choice([" ", r"\,", r"\cdot ", r"\times "])
    value, text = rng.choice(
        [
            lambda: (p + q, f"{first} + {second}"),
            lambda: (p - q, f"{first}-{second}"),
            lambda: (p * q, f"{first}{times}{second}"),
            lambda: (-p * q + 1, f"-{first} {second}+1"),
            lambda: (p / (q**2 + 1), rf"\frac{{{first}}}{{{second}^2+1}}"),
            lambda: (p / (q**2 + 1), f"{first}/({second}^{{2}}+1)"),
            lambda: ((p**2 + 1) ** q, f"({first}^2+1)^{{{second}}}"),
            lambda: (q * sp.exp(-(p**2)), rng.choice([rf"e^{{-{first}^2}}", rf"\exp[-{first}^2]"]) + second),
            lambda: (sp.log(1 + p**2) * q, rf"\ln{left}1+{first}^2{right}{times}{second}"),
            lambda: (q * sp.gamma(1 / (1 + p**2)), rf"{second} \Gamma(1/(1+{first}^2))"),
            lambda: (sp.sqrt(p**2 + 2), rf"\sqrt{{{first}^2+2}}"),
        ]
    )()
    return value, f"{left}{text}{right}"


def agree(first, second):
    left, right = (complex(expr.evalf(30, subs=POINT)) for expr in (first, second))
    return left == pytest.approx(right, rel=1e-12, abs=1e-25)


@pytest.mark.parametrize("seed", range(6))
def test_what_a_person_or_sympy_prints_is_read_back(model, seed):
    rng = random.Random(seed)
    for _ in range(15):
        expr, typed = written(rng, 3)
        for text in (typed, sp.latex(expr), sp.latex(expr, mul_symbol="dot", ln_notation=True)):
            assert agree(read(text, model), expr), text


def test_printed_sums_and_special_functions_are_read_back(model):
    a, b, lam = LEAVES[:3]
    j, k = sp.symbols("j k", integer=True, nonnegative=True)
    t = sp.Symbol("t", positive=True)
    for expr in (
        n / a - b * total(x**a * sp.log(x)) + total(1 / x - sp.log(x) ** 2),
        sp.Sum(sp.binomial(a, k) * (-1) ** k / sp.factorial(k), (k, 0, sp.oo)) * lam + 1,
        sp.Sum(a**j * b**k, (k, 0, j), (j, 0, sp.oo)),
        sp.Sum(a**k, (k, 0, sp.oo)) * sp.Sum(b**j, (j, 0, sp.oo)) ** 2,
        sp.Integral(t**a * sp.exp(-t), (t, 0, b)),
        total(x) ** 2,
        sp.beta(a, b) * sp.uppergamma(a, x) ** 2 + sp.lowergamma(a, x) + sp.polygamma(1, a),
        sp.betainc_regularized(a, b, 0, x) + sp.LambertW(x, -1) + sp.erfc(x) ** 2,
    ):
        for text in (sp.latex(expr), display.latex(expr)):
            assert sp.expand_mul(read(text, model)) == sp.expand_mul(expr), text


SPELLINGS = r"""
x a b d e i k n u G g F f S w_k x_i 0 1 2 99 0.5 + - - / ^ ^ _ _ ( ) [ ] { { } } \{ \} | ! ' * , ; . = <
& \\ \ % $ \frac \binom \choose \over \sqrt \log \exp \max \Gamma \gamma \psi B I W \bar \left \right
\infty \partial \lambda \sum \sum_{k=0}^\infty \sum_{i=1}^n \prod \int \int_0^1 dx \lim \lim_{x\to0} \to
\quad \cdot \dots \in (a,b) (x) {} where and \text{ \mathrm{d} \begin{cases} \end{cases} \begin{align}
\tag{1} é ∞ \foo
"""
PIECES = SPELLINGS.split()
SOUND = [
    r"f(x) = ab g(x) G^{a-1}(x) \left[1 - G(x)^a\right]^{b-1}, \quad x > 0, a, b \in (0, 1]",
    r"\sum_{j,k=0}^\infty w_{j,k} \Gamma(a, x) \text{ where } w_{j,k} = {a \choose j} \frac{(-1)^k}{k!}",
    r"\frac{\partial \ell}{\partial a} = \frac{n}{a} + \sum_{i=1}^n \log(1 - e^{-x_{(i)}}) = 0",
    r"\int_0^x |t - a| \,\mathrm{d}t, n = 1, 2, \dots",
    r"\begin{cases} \sqrt[3]{x} & a < 1 \\ 0 & a \ge 1 \end{cases}",
    r"{}_2F_1(a, b; d; u) + \frac{\partial^2 F(x)}{\partial a^2} \psi^{(2)}(a) + \lim_{x \to 0^+} I_x(a, b)",
]


def mangled(rng):
    if rng.random() < 0.5:
        return " ".join(rng.choices(PIECES, k=rng.randint(0, 7)))
    text = rng.choice(SOUND)
    for _ in range(rng.randint(1, 2)):
        place = rng.randrange(len(text))
        text = text[:place] + rng.choice(["", *PIECES]) + text[place + rng.choice([0, 0, 1, 2, 6]) :]
    return text


@pytest.mark.parametrize("seed", range(4))
def test_mangled_text_is_read_or_cleanly_refused(model, seed):
    rng, refusals = random.Random(seed), 0
    for _ in range(500):
        text = mangled(rng)
        try:
            assert isinstance(read(text, model), sp.Expr), text
        except Unreadable as error:
            refusals += 1
            assert 0 <= error.start <= error.end <= len(text), text
            assert str(error).isprintable(), text
    assert 250 < refusals < 500


def test_mangled_conditions_are_read_or_cleanly_refused(model):
    rng, accepted = random.Random(0), 0
    pieces = "a b lam z x 0 1 1e999 9 + - * / ** ^ ( ) < > = != and or | , log( Eq( oo . a>1 b<2"
    for _ in range(400):
        text = " ".join(rng.choices(pieces.split(), k=rng.randint(0, 5)))
        try:
            assert isinstance(read_condition(text, model), sp.logic.boolalg.Boolean), text
            accepted += 1
        except Unreadable as error:
            assert 0 <= error.start <= error.end <= len(text), text
    assert accepted
