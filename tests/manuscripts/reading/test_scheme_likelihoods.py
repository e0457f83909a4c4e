"""Likelihoods under schemes of censoring. A capital marks a right formula, and a small letter a slip."""

import re

import pytest

import lawsmith

WEIBULL = r"""
    \section{The law}
    The cdf of the Weibull distribution is
    $$F(x) = 1 - e^{-\lambda x^\alpha}, \quad x > 0, \alpha, \lambda > 0.$$
"""
BURR = r"""
    \section{The law}
    The cdf of the Burr distribution is $$F(x; c, k) = 1 - (1 + x^c)^{-k}, \quad x > 0, c, k > 0.$$
"""
EXPONENTIAL = r"""
    \section{The law}
    The density of the exponential distribution is $$f(t) = \frac1\theta e^{-t/\theta}, \quad t > 0.$$
"""
PROGRESSIVE = r"""
    \section{Estimation}
    At the first failure $R_1$ units are randomly censored, and so on. The likelihood of this
    progressively Type-II right censored sample is
    $$L(c, k) = A \prod_{i=1}^m f(x_{i:m:n}) [1 - F(x_{i:m:n})]^{R_i},$$ %A
    where $A = n(n - R_1 - 1) \cdots (n - R_1 - \cdots - R_{m-1} - m + 1)$. With $z_i = 1 + x_i^c$,
    $$L(c, k) \propto (ck)^m \prod_{i=1}^m x_i^{c} z_i^{-k(R_i + 1) - 1}$$ %B
    $$L(c, k) \propto (ck)^m \prod_{i=1}^m x_i^{c} z_i^{-k R_i - 1}$$ %b
    $$\ell = m\ln(ck) + (c-1)\sum_{i=1}^m \ln x_i + \text{const} - \sum_{i=1}^m (kR_i+k+1) \ln z_i$$ %C
    $$\frac{\partial\ell}{\partial k} = \frac mk - \sum_{i=1}^m (R_i + 1) \ln z_i = 0$$ %D
    $$\frac{\partial\ell}{\partial k} = \frac nk - \sum_{i=1}^m (R_i + 1) \ln z_i = 0$$ %d
    The MLE is $$\hat k = \frac{m}{\sum_{i=1}^m (R_i + 1) \ln(1 + x_i^c)}.$$ %E
    \subsection{Information}
    $$\frac{\partial^2\ell}{\partial k^2} = -\frac{m}{k^2}$$ %F
    $$\frac{\partial^2\ell}{\partial k^2} = -\frac{m}{k^3}$$ %f
"""
TYPE2 = r"""
    \section{Estimação}
    Sob censura do tipo II, a função de verossimilhança é
    $$L(\theta) = \frac{n!}{(n-r)!} \prod_{i=1}^r f(t_{(i)}) \prod_{i=r+1}^n S(t_{(r)})$$ %A
    $$L(\theta) = \frac{C}{\theta^r} e^{-W/\theta}$$ %B
    onde $W = \sum_{i=1}^r t_i + (n - r) t_r$.
    $$\log L = -r\log\theta - \frac1\theta \left[\sum_{i=1}^r t_i - (n - r) t_r\right]$$ %b
    $$\frac{d^2\ell}{d\theta^2} = \frac{r}{\theta^2} - \frac{2W}{\theta^3}$$ %C
    $$\frac{d^2\ell}{d\theta^2} = \frac{r}{\theta^2} - \frac{W}{\theta^3}$$ %c
    O estimador de máxima verossimilhança é
    $$\hat\theta = \frac{\sum_{i=1}^r t_i + (n - r) t_r}{n}$$ %d
    Para uma amostra completa, $$\hat\theta = \frac1n \sum_{i=1}^n t_i$$ %D
"""
HYBRID = r"""
    \section{Type-I hybrid censoring}
    The test stops at $c = \min\{x_{r:n}, T\}$, after $D$ failures. The likelihood is
    $$L \propto \prod_{i=1}^D f(x_{i:n}) \{1 - F(c)\}^{n-D}$$ %A
    and the likelihood equation is
    $$\frac D\lambda - \sum_{i=1}^D x_{i:n}^\alpha - (n - D) c^\alpha = 0$$ %B
    $$\frac{\partial\ell}{\partial\lambda} = \frac D\lambda - \sum_{i=1}^D x_{i:n}^\alpha - (n - D) c$$ %b
    $$L = \begin{cases} \prod_{i=1}^r f(x_i) S(x_r)^{n-r} & \text{Case I} \\ %C
    \prod_{i=1}^d f(x_i) S(T)^{n-d} & \text{Case II} \end{cases}$$
"""
TYPE1_AND_TRUNCATION = r"""
    \section{Time-censored tests}
    $$L = \frac{N!}{(N-k)!} \prod_{i=1}^k f(x_i) [1 - F(t_0)]^{N-k}$$ %A
    $$L = \prod_{i=1}^n f(x_i)^{\delta_i} S(T)^{1 - \delta_i}$$ %B
    $$L = \prod_{i=1}^d f(x_i) F(T)^{n-d}$$ %b
    \section{Right truncation}
    $$L = \prod_{i=1}^n f(x_i) / F(\tau_i)$$ %C
    $$\ell = \sum_{i=1}^n [\log f(x_i) + \log F(\tau_i)]$$ %c
    $$\ell = \sum_{i=1}^n \log f(x_i) - n\log(1 - e^{-\lambda T^\alpha})$$ %D
    $$U_\lambda = \frac n\lambda - \sum_{i=1}^n x_i^\alpha + \frac{nT^\alpha}{e^{\lambda T^\alpha}-1}$$ %d
"""


@pytest.mark.parametrize(
    ("law", "text"),
    [(BURR, PROGRESSIVE), (EXPONENTIAL, TYPE2), (WEIBULL, HYBRID), (WEIBULL, TYPE1_AND_TRUNCATION)],
    ids=["progressive", "type II", "hybrid", "type I and truncation"],
)
def test_right_formulas_hold_and_slips_are_refuted(audit, tmp_path, law, text):
    found, marks = audit(law, text), re.findall(r"%(\w)$", text, re.MULTILINE)
    assert {mark: {*found[mark].split()} for mark in marks} == {
        mark: {"holds" if mark.isupper() else "refuted"} for mark in marks
    }
    lawsmith.read(found.path, out=tmp_path / "paper.py")
    assert ".under(" in (tmp_path / "paper.py").read_text(encoding="utf-8")
    again = lawsmith.verify(tmp_path / "paper.py", jobs=1)
    assert [each.verdict for each in again] == [claim["verdict"] for claim in found.json["claims"]]


def test_a_correction_is_in_the_authors_letters(audit):
    found = audit(
        EXPONENTIAL,
        r"Under type I censoring, $$\ell = -d\log\theta - (\sum_{i=1}^d t_i - (n-d)\tau)/\theta$$ %A",
    )
    (finding,) = lawsmith.verify(found.path, jobs=1).findings
    assert r"\tau \left(n - d\right)" in finding.verdict.correction.latex


SLIP = r"$$L = C \prod_{i=1}^m f(x_i) [1 - F(x_i)]^{2R_i + 1}$$"
SHIFTED = r"$$L = \prod_{i=1}^r f(x_i) F(T)^{n-r}$$"
KERNEL = r"m\log\lambda - \lambda\sum_{i=1}^m (R_i+1) x_i^\alpha"
AFTER = rf"""
    Under progressive censoring the log-likelihood is
    $$\ell = m\log\alpha + (\alpha-1)\sum_{{i=1}}^m \log x_i + {KERNEL}$$
"""


@pytest.mark.parametrize(
    "text",
    [
        f"The likelihood is {SLIP}",
        f"Under progressive first-failure censoring, {SLIP}",
        f"Under adaptive Type-II progressive censoring, {SLIP}",
        f"Under joint progressive censoring, {SLIP}",
        f"Under tandem progressive censoring, {SLIP}",
        f"Under Type-I progressive hybrid censoring, {SLIP}",
        f"For series systems under progressive censoring, {SLIP}",
        f"Under Type-II hybrid censoring, {SHIFTED}",
        f"Under generalized Type-I hybrid censoring, {SHIFTED}",
        f"Under Type-I left censoring, {SHIFTED}",
        f"Under Type-II censoring, {SHIFTED}",
        r"For a doubly Type-II censored sample, $$L = F(x_{s+1})^s \prod_{i=s+1}^r f(x_i) S(x_r)^{n-r}$$",
        r"For upper record values, $$L = f(x_m) \prod_{i=1}^{m-1} f(x_i) / S(x_i)$$",
        r"Under left truncation, $$L = \prod_{i=1}^n f(x_i) / S(T)$$",
        r"Under right truncation, $$L = \prod_{i=1}^n f(t_i) / F(T - x_i)$$",
        r"Take Type-II censoring. $$S(x)=1-F(x)$$ So $$\ell = r\log(\alpha\lambda)"
        r" + (\alpha-1)\sum_{i=1}^n \log x_i - \lambda \sum_{i=1}^n x_i^\alpha$$",
        rf"Let $\alpha$ be known. Under progressive censoring, $$\ell \propto {KERNEL}$$",
        rf"Under progressive censoring, $$\ell(\lambda) \propto {KERNEL}$$",
        AFTER + r"With the prior $1/\lambda$ we get $$l(\lambda | x) \propto \lambda^{m-1} \alpha^m"
        r" \prod_{i=1}^m x_i^{\alpha-1} e^{-\lambda (R_i+1) x_i^\alpha}$$",
        AFTER + r"The Bayes estimator is $$\hat\lambda = (m - 1) / \sum_{i=1}^m (R_i+1) x_i^\alpha$$",
        AFTER + r"An unbiased MLE is $$\hat\lambda = \frac{m - 1}{\sum_{i=1}^m (R_i+1) x_i^\alpha}$$",
        AFTER + r"So $$\frac{\partial\ell}{\partial\alpha} = \frac m\alpha + \sum_{i=1}^m \log x_i"
        r" - \frac{m\sum_{i=1}^m (R_i+1) x_i^\alpha \log x_i}{\sum_{i=1}^m (R_i+1) x_i^\alpha}$$",
    ],
)
def test_other_schemes_and_criteria_are_not_judged(audit, text):
    found = audit(WEIBULL, f"{text} %A")
    last = found.json["displays"][-1]
    verdicts = {claim["verdict"] for claim in found.json["claims"] if claim["id"] in last["claims"]}
    assert verdicts == {"undecided"} or (not verdicts and last["reason"])


def test_a_hint_names_the_scheme_for_a_likelihood_and_its_derivatives(audit):
    score = r"$$\frac{\partial\ell}{\partial\lambda} = \frac m\lambda - \sum_{i=1}^m R_i x_i^\alpha$$ %B"
    found = audit(WEIBULL, "% lawsmith: progressive type II censoring", f"{SLIP} %A", "Hence", score)
    assert found.of("AB") == {"A": "refuted", "B": "refuted"}
    with pytest.raises(lawsmith.InputError, match="no scheme that is modelled"):
        audit(WEIBULL, "% lawsmith: adaptive progressive censoring", SLIP)
