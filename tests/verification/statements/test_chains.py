"""Chains of equals, rounded numerals and symbols that a model lacks. The formulas are textbook results."""

import math

import pytest
import sympy as sp

import lawsmith
from lawsmith import Baseline, Claim, Equation, G, Generator, Inequality, Proof, param, u, x
from lawsmith.derivations.laws.validation import trusted
from lawsmith.verification.settings import Settings
from lawsmith.verification.stages import judge

lam, a, sigma, r = param("lam"), param("a"), param("sigma"), param("r", integer=True)
with trusted():
    E = Baseline("E", sf=sp.exp(-lam * x), params=[lam])
    RAYLEIGH = Baseline("R", sf=sp.exp(-(x**2) / (2 * sigma**2)), params=[sigma])
    #: Its mean is sqrt(pi / 2) = 1.25331413731550025120788...
    S = Baseline("S", sf=sp.exp(-(x**2) / 2), params=[])
    POWER = Generator("P", cdf=G**a, params=[a])
    PE = POWER(E)
PDF = r"\lambda e^{-\lambda x}"


def verdict(model, true, printed, where=None):
    if isinstance(printed, str):
        printed = printed.replace("@", PDF)
    return judge(Claim("c", model, true, printed, where), Settings())


def test_the_first_link_that_fails_is_named_and_corrected():
    found = verdict(E, E.pdf, r"f(x) = h(x) S(x) = 2 @ = @")
    assert [part.verdict for part in found.parts] == ["proved", "refuted", "proved"]
    assert found.verdict == "refuted"
    assert found.reason.startswith(r"link 2 (2 \lambda e^{-\lambda x})")
    assert found.correction.sympy in ("lam*exp(-lam*x)", "lam*exp(-x*lam)")


@pytest.mark.parametrize(
    ("true", "text", "outcome"),
    [
        (E.pdf, r"f(x) = F'(x) = \frac{d}{dx}(1 - e^{-\lambda x}) = @", "proved"),
        (E.sf, r"S(x) = P(X > x) = 1 - F(x) = e^{-\lambda x}", "proved"),
        (E.hazard, r"h(x) = \lambda(x) = \frac{g(x)}{1 - G(x)} = \lambda", "proved"),
        (E.score(lam), r"U = \sum_{i=1}^n (1/\lambda - x_i) = n/\lambda - \sum x_i = 0", "proved"),
        (E.moment(r), r"\mu'_r = E(X^r) = \int_{-\infty}^\infty x^r dF(x) = r!/\lambda^r", "confirmed"),
        (E.pdf, r"f(x) = -S'(x) \qquad (2) = h(x) R(x) = @", "proved"),
        (E.pdf, r"f(x) = 2 R(x) = @", "undecided"),
        (E.pdf, r"f(x) = e^{-\lambda x} = @", "refuted"),
        (E.pdf, r"e^{-\lambda x} = @", "refuted"),
        (E.pdf, r"f(x) = F(x) = @", "refuted"),
        (E.pdf, r"\begin{align} f(x) &= \lambda^2 e^{-\lambda x} \\ &= @ \end{align}", "refuted"),
        (E.sf, r"S(x) = P(X \le x) = e^{-\lambda x}", "refuted"),
        (E.mean, r"\mu = 1/\lambda = 0", "refuted"),
    ],
)
def test_every_member_is_judged(true, text, outcome):
    assert verdict(E, true, text).verdict == outcome


def test_a_member_that_cannot_be_judged_is_reported():
    unread = verdict(E, E.pdf, r"f(x) = \lambda e^{-\beta x} = @")
    assert unread.verdict == "undecided"
    assert "not judged" in unread.reason
    assert "the last member is proved" in unread.reason
    named = verdict(E, E.sf, r"S(x) = R(x) = e^{-\lambda x}")
    assert named.verdict == "proved"
    assert "link 1 (R(x)) was taken for a name" in named.reason
    # The link is right if the paper calls its model G.
    assert verdict(PE, PE.sf, r"S(x) = 1 - G(x) = 1 - (1 - e^{-\lambda x})^a").verdict == "undecided"


def test_a_step_of_a_proof_may_be_a_chain():
    found = judge(Proof("p", E, [E.pdf, E.hazard * E.sf, f"2{PDF} = {PDF}"]), Settings())
    assert found.verdict == "refuted"
    assert found.reason.startswith("step 2, the first member")


@pytest.mark.parametrize(
    ("true", "unknown", "text", "holds"),
    [
        (E.score(lam), lam, r"U = n/\lambda - \sum x_i = n - \lambda \sum x_i = 0", True),
        (E.score(lam), lam, r"U = n/\lambda - 2\sum x_i = n - \lambda \sum x_i = 0", False),
        (E.score(lam), lam, r"\hat\lambda = \frac{n}{\sum x_i} = 1/\bar x", True),
        (E.cdf - u, x, r"u = F(x) = 1 - e^{-\lambda x}", True),
        (E.cdf - u, x, r"u = e^{-\lambda x} = 1 - e^{-\lambda x}", False),
        (E.cdf.subs(lam, 1) - sp.S.Half, x, r"x = \log 2 \approx 0.693", True),
        (E.cdf.subs(lam, 1) - sp.S.Half, x, r"x = 0.695", False),
    ],
)
def test_each_member_of_an_equation_is_judged(true, unknown, text, holds):
    found = judge(Equation("e", E, true, text, unknown), Settings())
    assert found.holds if holds else found.verdict == "refuted", found.reason


@pytest.mark.parametrize(
    "printed",
    [
        *(1.2533, math.gamma(1.5) * 2**0.5, "1.25", r"\mu = 1.2533141373155002512", r"12.533 \times 10^{-1}"),
        *(r"\mu = \sqrt{\pi/2} \approx 1.2533", r"\approx 1", r"1.25331413\dots", "1{,}2533", "1.2533e0"),
    ],
)
def test_a_numeral_that_the_truth_rounds_to_is_confirmed(printed):
    assert verdict(S, S.mean, printed).verdict == "confirmed"


@pytest.mark.parametrize(
    ("printed", "right"),
    [(1.2534, "1.2533"), ("1.2530", "1.2533"), ("1.25331413", "1.25331414"), (r"\approx 1.26", "1.25")],
)
def test_any_other_numeral_is_refuted_with_the_right_digits(printed, right):
    found = verdict(S, S.mean, printed)
    assert (found.verdict, found.correction.sympy) == ("refuted", right)


@pytest.mark.parametrize(
    ("model", "true", "printed", "outcome"),
    [
        (S, sp.S.Half, "0.5", "confirmed"),
        (S, sp.S.Half, 0.5, "confirmed"),
        (S, sp.Rational(1, 3), 1 / 3, "proved"),
        (S, sp.Rational(47, 100), 1 / 2, "undecided"),
        (S, sp.Rational(1, 8), "0.13", "confirmed"),
        (S, -sp.pi / 1000, r"-3.142 \times 10^{-3}", "confirmed"),
        (S, sp.pi * x, "3.1416 x", "refuted"),
        (RAYLEIGH, RAYLEIGH.mean / RAYLEIGH.median, "1.0645", "confirmed"),
        (RAYLEIGH, RAYLEIGH.median, "1.1774", "refuted"),
        (RAYLEIGH, RAYLEIGH.median, r"\approx 1.1774 \sigma", "confirmed"),
        (E, 1 + E.sf / 10**5, "1.00", "confirmed"),
        (E, 1 + lam / 10**5, "1.00", "conditional"),
    ],
)
def test_exact_values_ties_and_truths_that_vary(model, true, printed, outcome):
    assert verdict(model, true, printed).verdict == outcome


def test_a_proof_goes_on_from_the_value_and_not_from_its_rounding():
    assert judge(Proof("p", S, [S.mean, 1.2533, sp.sqrt(sp.pi / 2)]), Settings()).verdict == "confirmed"


def test_a_symbol_in_the_place_of_a_parameter_is_named():
    model = lawsmith.model("exponential")
    claims = [
        Claim("c", model, model.mean, 1 / lam),
        Equation("e", model, model.cdf - u, x + sp.log(1 - u) / lam),
        Inequality("i", model, model.median, 1 / lam),
    ]
    for found in (judge(claim, Settings()) for claim in claims):
        assert found.verdict == "unreadable"
        assert "lam is not among the parameters of exponential, which has rate" in found.reason


def test_a_further_symbol_is_allowed():
    assert verdict(E, E.median, a * sp.log(2), where=sp.Eq(a, 1 / lam)).holds
    assert verdict(E, E.median, 2 * a, where=sp.Eq(a, 1 / lam)).verdict == "refuted"
    for model, outcome in ((E, "proved"), (RAYLEIGH, "refuted")):
        assert verdict(model, model.sf, model.sf.subs(x, x + a) / model.sf.subs(x, a)).verdict == outcome


def test_an_equation_may_give_the_quantile_of_a_family():
    for text, holds in (("x_u = G^{-1}(u^{1/a})", True), ("x = Q_G(u^a)", False)):
        assert judge(Equation("e", POWER, POWER.cdf - u, text, G), Settings()).holds == holds


def test_check_finds_a_generator_in_a_file(tmp_path):
    path = tmp_path / "family.py"
    path.write_text("from lawsmith import *\na = param('a')\nF = Generator('power', cdf=G**a, params=[a])\n")
    for spec, quantity, text, outcome in (
        (f"{path}:F", "pdf", "a g(x)G(x)^{a-1}", "proved"),
        (f"{path}:power", "quantile", "Q(u) = Q_G(u^{1/a})", "proved"),
        (path, "quantile", "Q(u) = G^{-1}(u^{a})", "refuted"),
    ):
        assert lawsmith.check(spec, quantity, text, cache=False)[0].verdict == outcome
