import random
import re

import pytest
import sympy as sp

import lawsmith
from lawsmith import param, total, x
from lawsmith.common.messages import ADVICE, Digits, Math, Message, Statistic, Symbol, equated, joined
from lawsmith.common.time_limits import within
from lawsmith.derivations.latex_reader import read
from lawsmith.derivations.printing.display import latex
from lawsmith.reports.latex.breaking import displayed, inline, width_of
from lawsmith.reports.latex.document import Document
from lawsmith.reports.latex.escaping import escaped
from lawsmith.reports.latex.formulas import abbreviated, equation, with_short_integrals
from lawsmith.reports.latex.prose import number, side_by_side, with_error
from lawsmith.reports.latex.tables import Tabular
from lawsmith.reports.latex.wording import Wording

KW = lawsmith.model("kumaraswamy(weibull)")
a, b, lam = param("a"), param("b"), param("lam")
ABC = lawsmith.Baseline("abc", sf=sp.exp(-a * x**b - lam * x), params=[a, b, lam])
INDICES = sp.symbols("i j k l m p q", integer=True, nonnegative=True)


def grown(rng, depth):
    """A positive expression."""
    if depth == 0:
        return rng.choice([a, b, lam, 1 + a, sp.Rational(2, 3), a**-b, 2 * lam])
    first, second = grown(rng, depth - 1), grown(rng, depth - 1)
    forms = [first + second, first * second, first / second, (1 + first) ** (1 / (a + b)) * second]
    return rng.choice([*forms, sp.log(1 + first) ** 2 + second, sp.exp(-1 / (1 + first)) / second])


def long_formulas():
    rng = random.Random(1)
    weights = sp.Mul(*(sp.binomial(a * (i + 1) + lam / b, j) for i in INDICES for j in INDICES[:2]))
    terms = sum(param(f"c{i}") * x**i for i in range(60))
    return [
        lawsmith.model("NEGMIR").hessian("alpha", "theta"),
        lawsmith.model("EGHLBX").pdf,
        sp.Sum(weights / sp.gamma(sum(INDICES) + 1), *((i, 0, sp.oo) for i in INDICES)),
        *(terms / (1 + terms**2), x**terms, sp.sqrt(terms), sp.binomial(terms, b), total(sp.log(terms))),
        sp.Piecewise((terms, x > 1), (0, True)),
        sp.Integral(sp.exp(-terms), (x, 0, terms.subs(x, b))),
        sp.Integer(7) ** 300 * x,
        *(grown(rng, 6) for _ in range(2)),
    ]


def test_any_formula_fits_the_line(page):
    document = Document()
    result = page(
        "\n\n".join(
            "Then\n" + equation(document, latex(f), label=f"e{i}") for i, f in enumerate(long_formulas())
        )
    )
    assert result.overfull == 0


def test_widths_are_close_to_tex_and_seldom_less(page):
    rng = random.Random(2)
    sources = [latex(grown(rng, 4)) for _ in range(30)]
    log = page(
        "x" + "".join(rf"\setbox0\hbox{{$\displaystyle {s}$}}\typeout{{WIDTH \the\wd0}}" for s in sources)
    ).log
    actual = [float(points) / 10.95 for points in re.findall(r"WIDTH ([\d.]+)pt", log)]
    ratios = [width_of(source) / width for source, width in zip(sources, actual, strict=True) if width > 8]
    assert len(ratios) > 15 and min(ratios) > 0.95 and max(ratios) < 1.25


@pytest.mark.parametrize("seed", range(8))
def test_breaking_and_naming_keep_the_value(seed):
    rng = random.Random(seed)
    part = grown(rng, 3) + b
    expr = (grown(rng, 4) * part**a + sp.log(part)) / (1 + part * grown(rng, 4)) + grown(rng, 4)
    display = displayed(latex(expr))
    assert len(display.lines) > 1 or display.where or display.running

    def flat(lines):
        return " ".join(lines).replace(r"\qquad", "").replace("{}", "").replace("$", "")

    text = flat(display.lines)
    definitions = re.split(r",? *\b([A-Z]) = ", flat([*display.where, *display.running]))[1:]
    meanings = dict(zip(definitions[::2], definitions[1::2], strict=True))
    for _ in meanings:
        text = re.sub(r"\b[A-Z]\b", lambda name: f"({meanings[name[0]]})", text)
    point = {a: 1.3, b: 0.7, lam: 2.1, x: 0.9}
    assert float(read(text, ABC).xreplace(point)) == pytest.approx(float(expr.xreplace(point)), rel=1e-12)


def test_printing_evaluates_no_integral():
    steep = sp.Integral(sp.exp(-sp.exp(x)) * sp.exp(-sp.exp(sp.exp(x))), (x, 0, sp.oo))
    assert within(5, latex, a * steep + b).count(r"\int") == 1


def test_a_power_of_a_power_of_moments_is_printed_as_it_stands():
    W = lawsmith.model("weibull")
    spread = sp.Pow((W.moment(2) - W.moment(1)) ** 2, sp.Rational(-3, 2), evaluate=False)
    skewness = sp.Mul(W.moment(3), spread, evaluate=False)
    for shorten in (abbreviated, with_short_integrals):
        assert within(5, latex, within(5, shorten, skewness, W)).count("f(y)") == 3


def test_a_name_shows_the_indices_that_it_depends_on():
    i, j = INDICES[:2]
    part = 1 + a * (i + 1) * x**b + lam * sp.exp(-a * x) / b
    term = sum(sp.gamma(part) ** (k + j) * sp.log(part) for k in range(1, 5))
    display = displayed(latex(sp.Sum(term, (j, 0, i), (i, 0, sp.oo))))
    assert "A_{i} = " in "".join([*display.where, *display.running])
    assert display.lines[0].startswith(r"\sum_{i=0}^{\infty} \sum_{j=0}^{i}")


@pytest.mark.parametrize(
    ("quantity", "shown"),
    [
        (KW.hazard, "h(x)"),
        (KW.median, "Q(1/2)"),
        (KW.score("a"), r"\frac{\partial \ell}{\partial a}"),
        (KW.moment(param("r")), r"\int_{0}^{\infty} y^{r} f(y)\, dy"),
    ],
)
def test_true_sides_get_their_usual_names(quantity, shown):
    assert latex(abbreviated(quantity, KW)) == shown


def test_text_stays_text(page, text_of):
    texts = [r"\input{secret}", "50%_of#1&{all}$", "a--b", "[x]*~^<>|", "^^5cinput", "Fréchet", "x" * 200]
    result = page("\n\n".join([*map(escaped, texts), escaped("Łódź ő ệ α≤中😀\x00\u202e")]))
    shown = text_of(result.pdf)
    assert [text for text in texts if text not in shown] == []
    assert "[U+4E2D][U+1F600]" in shown and result.overfull == 0


def test_symbols_of_any_name_are_harmless(page, text_of):
    names = [
        r"\input{secret}",
        "a%b",
        "}{",
        "x_1_2^3^4",
        "#&$",
        r"\left(",
        "é中",
        r"\begin{cases}",
        "^^5c",
        "\\",
    ]
    result = page("\n\n".join(inline(latex(sp.Symbol(name) ** 2 + 1)) for name in names))
    assert r"\input" in text_of(result.pdf) and "a%b" in text_of(result.pdf)


def test_any_table_fits_the_page(page, tmp_path, text_of):
    document = Document()
    wide = Tabular(
        "Wide.",
        ["key", *(f"c{j}" for j in range(24))],
        [["r", *(f"{j}.23456" for j in range(24))]],
        "l" + "r" * 24,
    )
    long = Tabular(
        "Long.",
        ["a", "b", "c"],
        [[f"[{i}]", "many words " * 15, "y" * 90] for i in range(40)],
        "lll",
        ["Note."],
    )
    document.table("wide", wide), document.table("long", long)
    result = page("".join(document.files.values()))
    shown = text_of(result.pdf)
    assert result.overfull == 0 and result.pages > 2
    assert all(f"{j}.23456" in shown for j in range(24)) and "[39]" in shown


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (number(0.99996), "$1.000$"),
        (number(-1.23456e-7), r"$-1.235{\times}10^{-7}$"),
        (number(float("nan")), "--"),
        (with_error(1.328466, 0.424726), "$1.328$~($0.425$)"),
        (with_error(1234.56789, 0.00123), "$1234.5679$~($0.0012$)"),
        (with_error(2.5, float("nan")), "$2.500$"),
        (
            side_by_side("1.00000000012345678", "1.00000000098765432"),
            ("1.00000000012346", "1.00000000098765"),
        ),
        (side_by_side("diverges", "0.25"), ("diverges", "0.25")),
    ],
)
def test_numbers(found, expected):
    assert found == expected


WORDS = Wording([lam, param("scale", latex=r"\sigma")])


@pytest.mark.parametrize("text", ["k search", "lam = 2e-05", "the aic of x_1", "a -> b", "Renyi", "$x$"])
def test_a_string_is_text_wherever_it_stands(text):
    assert WORDS(text) == escaped(text)
    assert WORDS.sentence(Message("{id}: it fails", id=text)) == escaped(f"{text}: it fails.")
    assert WORDS.sentence(joined([text, "b"], ", ")) == escaped(f"{text}, b.")


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        (equated({"lam": 2e-5, "scale": 3}), r"$\lambda = 2{\times}10^{-5}$, $\sigma = 3$"),
        (Message("as ${p} -> {end:g}$", p=Symbol("rho"), end=float("inf")), r"as $\rho \to \infty$"),
        (Message("${a} <= {b}$ or $n >= 2$", a=-1, b=Digits("0.50")), r"$-1 \leq 0.50$ or $n \geq 2$"),
        (Message("$x_i^(1/lam)$"), r"$x_{i}^{1/\lambda}$"),
        (Message("{n} of {m} are {v}", n=3, m=5, v=-2.5), "3 of 5 are $-2.5$"),
        (Message("write {new}", new=Math("1/a", r"\frac{1}{a}")), r"write $\frac{1}{a}$"),
        (
            Message("{a}, {b}, {c}", a=Statistic("aicc"), b=Statistic("W_star"), c=Statistic("k_")),
            r"AICc, $W^*$, k\_",
        ),
        (Message("{name} drifts", name=Symbol("scale:k & m")), r"scale:k \& m drifts"),
        (Message("it is flat{hint}", hint=Message("; try --fix", ADVICE)), "it is flat"),
    ],
)
def test_messages_are_set_from_their_pieces(message, expected):
    assert WORDS(message) == expected


def test_a_sentence_has_a_capital_only_on_our_own_words():
    assert WORDS.sentence("the sides differ") == "The sides differ."
    assert WORDS.sentence(joined(["", "it fails", " there"], "")) == "It fails there."
    assert WORDS.sentence(Message("{p} is free.", p=Symbol("a"))) == "$a$ is free."
    assert WORDS.sentence(Message("try --fix", ADVICE)) == ""


def test_a_value_is_a_numeral_or_words():
    shown = map(WORDS.value, ["0.25", "<2e-16", "-inf", "1.5-2j", "does not exist"])
    assert list(shown) == ["0.25", r"$<2{\times}10^{-16}$", r"$-\infty$", "$1.5-2i$", "does not exist"]


def test_an_excerpt_of_any_formula_fits_the_line(page):
    quotes = [WORDS(Message("{part}", part=Math("", latex(f), excerpt=True))) for f in long_formulas()]
    assert r"\dots" in quotes[0] and page("\n\n".join(quotes)).overfull == 0
