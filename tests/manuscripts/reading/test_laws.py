"""Finding a manuscript's laws, and which of them a formula is about."""

import pytest
from scipy import stats

import lawsmith
from lawsmith import x

WEIBULL = r"""
    \section{The law}
    The cdf of the Weibull (WE) distribution is
    $$F(t) = 1 - e^{-(t/\sigma)^k}, \quad t > 0,$$ %law
    where $k, \sigma > 0$.
"""


@pytest.mark.parametrize(
    ("formula", "values", "point", "expected"),
    [
        (r"F(x) = 1 - (1 + x)^{-a}, x > 0", {"a": 3}, 2, stats.lomax(3).cdf(2)),
        (
            r"f(y; a, b) = a b y^{a-1} (1 - y^a)^{b-1}, 0 < y < 1",
            {"a": 1, "b": 2},
            0.5,
            stats.beta(1, 2).cdf(0.5),
        ),
        (r"S(t) = (\theta/t)^a, \quad t > \theta", {"a": 3, "theta": 2}, 5, stats.pareto(3, scale=2).cdf(5)),
        (r"P(X = k) = p (1 - p)^{k-1}, k = 1, 2, \ldots", {"p": 0.25}, 3, stats.geom(0.25).cdf(3)),
        (r"F(x) = \frac{1}{1 + e^{-(x - m)}}, x \in \mathbb{R}", {"m": 1}, -1, stats.logistic(1).cdf(-1)),
        (r"h(x) = 2 a x", {"a": 0.5}, 1, stats.rayleigh().cdf(1)),
        (
            r"f(x) = \begin{cases} 2x/c & 0 < x \le c \\ 2(1-x)/(1-c) & c < x < 1 \end{cases}",
            {"c": 0.25},
            0.5,
            stats.triang(0.25).cdf(0.5),
        ),
    ],
)
def test_each_kind_of_definition_gives_its_law(tmp_path, formula, values, point, expected):
    (tmp_path / "paper.tex").write_text(f"We study the law with \\[ {formula} \\]")
    model = lawsmith.model(str(tmp_path / "paper.tex"))
    at = {symbol: values[symbol.name] for symbol in model.params}
    assert float(model.cdf.subs(at).subs(x, point).doit()) == pytest.approx(expected)


def test_what_was_assumed_is_shown(audit):
    found = audit(r"The pmf is $$P(X = x) = (1 - q) q^x.$$")
    assumed = " ".join(each["text"] for each in found.json["assumed"])
    assert "q was taken as lying between 0 and 1" in assumed
    assert "the support was taken to run from 0" in assumed


def test_a_family_its_baseline_and_their_composition(audit):
    found = audit(r"""
        \section{The family}
        For a baseline cdf $G$ with density $g$, the Lehmann family has the cdf
        $$F(x) = 1 - [1 - G(x)]^b, \quad b > 0,$$ %family
        and the density
        $$f(x) = b\, g(x) [1 - G(x)]^{b-1}.$$ %A
        Its hazard rate is
        $$h(x) = \frac{b\, g(x)}{G(x)}.$$ %B
        \section{A special model}
        Take the log-logistic baseline $G(x) = x^c/(1 + x^c)$, $x > 0$. The density becomes
        $$f(x) = b c x^{c-1} (1 + x^c)^{-b-1}.$$ %C
        The quantile function is
        $$Q(u) = [(1 - u)^{-1/b} - 1]^{c}.$$ %D
    """)
    assert found["family"] == "definition"
    assert found.of("ABCD") == {"A": "holds", "B": "refuted", "C": "holds", "D": "refuted"}
    assert sorted(found.laws[found.claims("C")[0]["model"]]["parameters"]) == ["b", "c"]


def test_a_special_case_holds_only_where_it_is_meant(audit):
    found = audit(
        WEIBULL,
        r"""
        Setting $k = 1$ gives the density
        $$f(t) = \frac{1}{\sigma} e^{-t/\sigma}.$$ %A

        \section{Properties}
        The hazard function of the WE distribution is
        $$h(t) = \frac{k}{\sigma} (t/\sigma)^{k-1}.$$ %B
        Its median is
        $$M = \sigma \log 2.$$ %C
        """,
    )
    assert found.of("AB") == {"A": "holds", "B": "holds"}
    # It is the median at k = 1 only.
    assert found["C"] in ("refuted", "undecided")


def test_later_formulas_say_which_of_two_definitions_they_follow(audit):
    found = audit(r"""
        The cdf is
        $$F(x) = 1 - e^{-a x^2}, \quad x > 0,$$
        and the corresponding density is
        $$f(x) = a e^{-a x}.$$ %A
        The mean is
        $$E(X) = \frac{1}{a}.$$ %B
        The quantile function is
        $$Q(u) = \sqrt{-\log(1 - u)/a}.$$ %C
    """)
    assert found.of("ABC") == {"A": "refuted", "B": "holds", "C": "holds"}
    assert f"follows the pdf on line {found.line('A')}" in found.claims("B")[0]["reading"]


def test_a_density_whose_mass_is_not_one_is_a_finding(audit):
    found = audit(r"""
        The density of the new law is
        $$f(x) = \theta x e^{-\theta x}, \quad x > 0, \theta > 0.$$ %A
    """)
    assert found["A"] == "refuted"


def test_two_laws_with_the_same_letters_are_told_apart(audit):
    found = audit(r"""
        \section{The first law}
        Its cdf is
        $$F(x) = 1 - e^{-a x}, \quad x > 0, a > 0.$$
        Its mean is
        $$E(X) = 1/a.$$ %A
        \section{The second law}
        The cdf of the power law is
        $$F(x) = x^a, \quad 0 < x < 1, a > 0.$$
        Its mean is
        $$E(X) = \frac{a}{a + 1},$$ %B
        and its variance is
        $$Var(X) = \frac{a}{(a + 1)^2 (a + 3)}.$$ %C
    """)
    assert found.of("ABC") == {"A": "holds", "B": "holds", "C": "refuted"}
    assert found.claims("A")[0]["model"] != found.claims("B")[0]["model"]


def test_portuguese_prose_names_the_quantity(audit):
    found = audit(
        WEIBULL,
        r"""
        A função de risco é dada por
        $$\tau(t) = \frac{k}{\sigma} t^{k-1}.$$ %A
        A mediana é
        $$M = \sigma (\ln 2)^{1/k}.$$ %B
        """,
    )
    assert found.of("AB") == {"A": "refuted", "B": "holds"}
    assert found.claims("A")[0]["title"] == "hazard"
