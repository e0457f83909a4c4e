"""An uncertain reading never refutes, and a hint settles it."""

import pytest

from lawsmith import InputError

LAW = r"""
    \section{The law}
    The cdf of the exponential (EX) distribution is
    $$F(x) = 1 - e^{-\lambda x}, \quad x > 0, \lambda > 0.$$
"""
ACCUSING = {"refuted", "conditional", "unreadable"}


@pytest.mark.parametrize(
    "text",
    [
        r"Under type II censoring the log-likelihood is $$\ell = r \log\lambda - \lambda \sum_{i=1}^n x_i.$$",
        r"The mean residual life is $$m(x) = K/\lambda.$$",
        r"To estimate it, we solve $$\lambda^2 + \lambda = \frac{1}{\lambda + 3}.$$",
        r"Up to a constant, the log-likelihood is $$\ell = n \log\lambda - \lambda \sum_{i=1}^n x_i + n.$$",
        r"The cdf of the maximum of two is $$F_{M}(x) = F(x)^2.$$",
        r"\subsection{The case $x < 1$} The survival function is nearly $$S(x) = 1 - \lambda x.$$",
        r"The posterior density is $$f(\lambda) = s^2 \lambda e^{-\lambda s}.$$",
        r"If $X \sim EX(\lambda_2)$ and $Y \sim EX(\lambda_1)$, $$P(Y<X) = \lambda_1/(\lambda_1+\lambda_2)$$",
        r"The joint density is $$f(x, y) = \lambda^2 e^{-\lambda (x + y)}.$$",
    ],
)
def test_what_may_be_true_is_not_accused(audit, text):
    found = audit(LAW, f"{text} %A")
    assert not ACCUSING & {*found["A"].split()}
    assert found.claims("A") or found.display("A")["reason"]


def test_every_display_is_accounted_for(audit):
    found = audit(
        LAW,
        r"""
        $$J = \begin{pmatrix} a & b \\ b & c \end{pmatrix}$$ %A
        $$X \sim \text{Exp}(\lambda)$$ %B
        $$E(X) = \frac{1}{\lambda$$ %C
        """,
    )
    assert len(found.json["displays"]) == 4
    assert all(found.display(mark)["reason"] and not found.claims(mark) for mark in "ABC")


def test_hints_say_what_a_display_states(audit):
    found = audit(
        LAW,
        r"""
        % lawsmith: variance
        $$W = 1/\lambda^2$$ %A
        % lawsmith: mean of EX
        $$Z = 2/\lambda$$ %B
        % lawsmith: skip
        $$E(X) = \lambda$$ %C
        % lawsmith: identity
        $$(a + b)^2 = a^2 + b^2$$ %D
        % lawsmith: definition
        $$h(x, y) = 2 x y$$ %E
        """,
    )
    assert found.of("ABCDE") == {
        "A": "holds",
        "B": "refuted",
        "C": "skipped",
        "D": "refuted",
        "E": "definition",
    }


def test_a_hint_gives_a_range(audit):
    series = r"$$S(x) = \sum_{k=0}^\infty (1 - e^{\lambda x})^k$$ %A"
    assert audit(LAW, series)["A"] == "conditional"
    assert audit(LAW, "% lawsmith: for x < 1/2, lambda < 1", series)["A"] == "holds"


def test_a_hint_names_a_new_law_and_picks_an_old_one(audit):
    found = audit(
        LAW,
        r"""
        % lawsmith: defines cdf of Rayleigh
        $$F(x) = 1 - e^{-\lambda x^2}$$ %A
        % lawsmith: of EX
        $$h(x) = 2 \lambda x$$ %B
        $$h(x) = 2 \lambda x$$ %C
        """,
    )
    assert list(found.laws) == ["EX", "Rayleigh"]
    assert found.of("ABC") == {"A": "definition", "B": "refuted", "C": "holds"}


@pytest.mark.parametrize(
    ("hint", "said"),
    [("hazzard", "hazard"), ("mean of XE", "no law 'XE'"), ("for 0 <", "is no range"), ("x" * 600, "500")],
)
def test_a_hint_that_is_not_understood_is_refused_with_its_line(audit, hint, said):
    with pytest.raises(InputError, match=r"paper\.tex:6") as refused:
        audit(LAW, f"% lawsmith: {hint}\n$$E(X) = 1/\\lambda$$")
    assert said in str(refused.value)
