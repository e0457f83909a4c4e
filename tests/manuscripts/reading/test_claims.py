"""What a display, a link or an inline formula claims."""

import lawsmith

LAW = r"""
    \section{The law}
    The Lindley distribution has the density
    $$f(x) = \frac{\theta^2}{\theta + 1} (1 + x) e^{-\theta x}, \quad x > 0, \theta > 0.$$
    \section{Properties}
"""
FAMILY = r"""
    The cdf of the family is
    $$F(x) = G(x) \left(\frac{2}{3 - G(x)}\right)^b, \quad b > 0.$$
"""


def test_each_link_of_a_chain_is_judged_on_its_own_line(audit):
    found = audit(
        LAW,
        r"""
        \begin{align}
        E(X^r) &= \int_0^\infty x^r f(x) dx \\ %A
          &= \frac{\theta^2}{\theta+1} \left[\frac{r!}{\theta^{r+1}} + \frac{r!}{\theta^{r+2}}\right] \\ %B
          &= \frac{r! (\theta + r + 1)}{\theta^r (\theta + 1)}. %C
        \end{align}
        The mean is $\mu = (\theta + 2)/[\theta (\theta + 1)]$. %D
        """,
    )
    assert found.of("ABCD") == {"A": "holds", "B": "refuted", "C": "holds", "D": "holds"}
    assert found.claims("C")[0]["number"] == "(3)"


def test_abbreviations_before_and_after_their_use(audit):
    found = audit(
        LAW,
        r"""
        Write $c = \theta + 1$. The survival function is
        $$S(x) = \frac{w(x)}{c} e^{-\theta x},$$ %A
        where
        $$w(x) = c + \theta x.$$ %B
        The hazard rate is
        $$h(x) = \frac{\theta^2 (1 + x)}{w(x) + 1}.$$ %C
        """,
    )
    assert found.of("ABC") == {"A": "holds", "B": "definition", "C": "refuted"}


def test_likelihood_score_and_estimator(audit):
    found = audit(
        LAW,
        r"""
        The log-likelihood is
        $$\ell = 2n\log\theta - n\log(\theta+1) + \sum_{i=1}^n \log(1+x_i) - \theta \sum_{i=1}^n x_i.$$ %A
        $$U_\theta = \frac{2n}{\theta} - \frac{n}{\theta+1} - n \bar{x}.$$ %B
        $$\frac{\partial^2 \ell}{\partial \theta^2} = -\frac{2n}{\theta^2} - \frac{n}{(\theta+1)^2}.$$ %C
        The maximum likelihood estimator is
        $$\hat\theta = \frac{1 - \bar{x} + \sqrt{(\bar{x} - 1)^2 + 8 \bar{x}}}{2 \bar{x}}.$$ %D
        """,
    )
    assert found.of("ABCD") == {"A": "holds", "B": "holds", "C": "refuted", "D": "holds"}


def test_steps_of_algebra_need_no_law(audit):
    found = audit(r"""
        We use
        $$\int_0^\infty t^{a-1} e^{-bt} dt = \frac{\Gamma(a)}{b^a}$$ %A
        and
        $$\int_0^1 t^{a-1} (1-t) dt = \frac{1}{a (a+2)}.$$ %B
    """)
    assert found.of("AB") == {"A": "holds", "B": "refuted"}
    assert "a was taken as positive" in found.claims("A")[0]["reading"]


def test_weights_given_by_a_recursion_or_with_a_first_term_apart(audit, tmp_path):
    found = audit(
        FAMILY,
        r"""
        It expands as
        $$F(x) = \sum_{k=0}^\infty w_k G(x)^{k+1},$$ %A
        where $w_0 = (2/3)^b$ and $w_{k+1} = \frac{b + k}{3 (k + 1)} w_k$. Also
        $$F(x) = \sum_{k=0}^\infty q_k G(x)^{k+1},$$ %B
        where $q_0 = (2/3)^b$ and $q_k = \frac{b + k}{3k} q_{k-1}$. Again
        $$F(x) = \sum_{k=0}^\infty v_k G(x)^{k+1},$$ %C
        where $v_0 = (2/3)^b$ and $v_k = \frac{2^b}{3^{b+k} k B(b, k)}$ for $k \ge 1$.
        """,
    )
    assert found.of("ABC") == {"A": "holds", "B": "refuted", "C": "holds"}
    assert len(found.json["claims"]) == 3
    lawsmith.read(found.path, tmp_path / "paper.py")
    again = lawsmith.verify(tmp_path / "paper.py", jobs=1, cache=False).to_json()["claims"]
    assert [claim["verdict"] for claim in again] == [claim["verdict"] for claim in found.json["claims"]]


def test_a_power_of_a_series_by_its_recursion(audit):
    found = audit(r"""
        The cdf is
        $$F(x) = \left(\frac{e^x - 1}{e - 1}\right)^a, \quad 0 < x < 1.$$
        Hence
        $$F(x) = \frac{x^a}{(e - 1)^a} \sum_{i=0}^\infty c_{a,i} x^i,$$ %A
        where $d_i = 1/(i + 1)!$, $c_{n,0} = d_0^n$ and
        $$c_{n,i} = (i d_0)^{-1} \sum_{m=1}^i [m (n + 1) - i] d_m c_{n,i-m}.$$ %B
    """)
    assert found.of("AB") == {"A": "holds", "B": "definition"}


def test_a_misprinted_letter_is_named(audit):
    found = audit(LAW, r"The cdf is $$F(x) = 1 - \frac{\theta + 1 + \beta x}{\theta + 1} e^{-\theta x}.$$ %A")
    assert found["A"] == "unreadable"
    assert r"holds with \theta in its place" in found.claims("A")[0]["reading"]


def test_an_error_is_told_from_what_inherits_it(audit):
    found = audit(
        LAW,
        r"""
        The survival function is
        $$S(x) = \frac{\theta + 1 + x}{\theta + 1} e^{-\theta x},$$ %A
        and the hazard rate is
        $$h(x) = \frac{\theta^2 (1 + x)}{\theta + 1 + x}.$$ %B
        """,
    )
    assert found.of("AB") == {"A": "refuted", "B": "refuted"}
    assert found.claims("B")[0]["inherits"] == found.claims("A")[0]["id"]


def test_the_typing_of_word_and_of_scientific_workplace(audit):
    found = audit(
        LAW,
        r"""
        \[\mu _{2} ^{{'} } ={2\left(\theta +3\right)\over \theta ^{2} \left(\theta +1\right)}\] %A
        \[C.V=\frac{\left(\theta ^{2} +4\theta +2\right)^{{1\mathord{\left/ {\vphantom {1 2}} \right. %B
          \kern-\nulldelimiterspace} 2} } }{\theta +2} \]
        \[M\left( t\right) =\dsum\limits_{r=0}^{\infty }\frac{t^{r}\left( \theta +r+1\right) } %C
          {\theta ^{r}\left( \theta +1\right) }, \quad |t| < \theta\]
        The likelihood is
        \[L=\left(\frac{\theta ^{2} }{\theta +1} \right)^{n} \prod _{i=1}^{n}\left(1+x_{i} \right) %D
          e^{-n\, \theta \, \bar{x}} \]
        """,
    )
    assert found.of("ABCD") == dict.fromkeys("ABCD", "holds")


def test_the_components_of_a_mixture_are_no_claims(audit):
    found = audit(
        LAW,
        r"""
        $$f(x) = p g_1(x) + p g_2(x),$$ %A
        where $p = \theta/(\theta + 1)$, $g_1(x) = \theta e^{-\theta x}$ and
        $g_2(x) = \theta^2 x e^{-\theta x}$.
        """,
    )
    assert [claim["line"] for claim in found.json["claims"]] == [found.line("A")]
    assert found["A"] == "refuted"


def test_stress_and_strength_and_asymptotes(audit):
    found = audit(r"""
        The cdf is $$F(x) = 1 - e^{-a x^b}, \quad x > 0.$$
        $$R = P(X_2 < X_1) = \frac{a_2}{a_1 + a_2}$$ %A
        $$P(Y < X) = \frac{a_1}{a_1 + a_2}$$ %B
        $$F(x) \sim a x^b \quad \text{as } x \to 0$$ %C
        $$f(x) \sim a x^{b-1} \quad \text{as } x \to 0$$ %D
    """)
    assert found.of("ABCD") == {"A": "holds holds", "B": "refuted", "C": "holds", "D": "refuted"}


def test_dots_in_a_product_and_a_power_after_an_expectation(audit):
    found = audit(r"""
        The pmf is $$P(X = x) = e^{-\lambda} \lambda^x / x!, \quad x = 0, 1, \dots$$
        The factorial moments are
        $$\mu_{[r]} = E[X (X - 1) \cdots (X - r + 1)] = \lambda^r.$$ %A
        $$E(X - \lambda)^3 = \lambda$$ %B
    """)
    assert found.of("AB") == {"A": "holds holds", "B": "holds"}


def test_a_formula_is_no_finding_where_neither_side_exists(audit):
    found = audit(r"""
        The cdf is $$F(x) = 1 - (1 + x)^{-a}, \quad x > 0.$$
        $$E(X) = \int_0^\infty (1 + x)^{-a} dx$$ %A
        $$E(X) = \frac{1}{a - 1}$$ %B
    """)
    assert found.of("AB") == {"A": "holds", "B": "conditional"}


def test_a_result_that_we_do_not_know_is_not_called_a_definition(audit):
    found = audit(LAW, r"The new index is $$K_0 = \theta^2 + 3.$$ %A")
    assert found["A"] == "skipped"


def test_a_list_with_dots_before_another_range_and_a_generating_function(audit):
    found = audit(r"""
        The pmf is $$p(x) = (1 - a) a^x, \quad x = 0, 1, 2, \ldots, \; 0 < a < 1.$$ %A
        $$E(t^X) = \frac{1 - a}{1 + a t}$$ %B
    """)
    assert found.of("AB") == {"A": "definition", "B": "refuted"}


def test_the_words_may_supply_the_left_side(audit):
    found = audit(r"""
        The Rayleigh law has the density
        $$2 a x e^{-a x^2}, \quad x > 0.$$ %A
        The mean is
        $$\frac{\sqrt{\pi}}{2 \sqrt{a}}.$$ %B
        The variance is
        $$\frac{4 - \pi}{2 a}.$$ %C
        The median is $\sqrt{\log(2)/a}$. %D
        The mean is found by integrating
        $$e^{-a x^2}.$$ %E
    """)
    assert found.of("ABCDE") == {
        "A": "definition",
        "B": "holds",
        "C": "refuted",
        "D": "holds",
        "E": "skipped",
    }


def test_a_formula_is_not_accepted_for_a_law_that_the_text_has_left(audit):
    found = audit(r"""
        \section{A symmetric law}
        The cdf is $$F(x) = \frac{1}{1 + e^{-(x - m)/s}}, \quad x \in \mathbb{R}.$$
        \section{A skewed law}
        The cdf is $$F(x) = \exp(-e^{-(x - m)}), \quad x \in \mathbb{R}.$$
        $$E(X) = m$$ %A
    """)
    assert found["A"] == "undecided"
