"""Textbook results on each kind of law are accepted, and their near misses are not."""
# ruff: noqa: E501

import pytest
import sympy as sp
from laws_of_each_kind import law_of

import lawsmith
from lawsmith import Claim, Identifiable, Inequality, Ordering, Shape, model, param, x
from lawsmith.derivations.latex_reader.requests import claim_of
from lawsmith.verification import stages
from lawsmith.verification.settings import Settings

#: The model, the quantity, the right formula and a wrong one.
FORMULAS = [
    ("poisson", "pmf", r"P(X=k) = \frac{\lambda^k e^{-\lambda}}{k!}, k = 0, 1, 2, \dots", r"\frac{\lambda^x e^{-\lambda}}{(x^2)!}"),
    ("poisson", "cdf", r"e^{-\lambda}\sum_{j=0}^{x}\frac{\lambda^j}{j!}", r"e^{-\lambda}\sum_{j=0}^{x-1}\frac{\lambda^j}{j!}"),
    ("poisson", "pgf", r"e^{\lambda(s-1)}", r"e^{\lambda(s^2-1)}"),
    ("poisson", "factorial_moment", r"\lambda^r", r"r\lambda^r"),
    ("poisson", "dispersion", "1", r"\lambda"),
    ("poisson", "mode", r"\lfloor\lambda\rfloor, \quad 2 < \lambda < 3", r"\lambda"),
    ("poisson", "information", r"1/\lambda", r"1/\lambda^2"),
    ("poisson", "score", r"\frac{1}{\lambda}\sum_{i=1}^n x_i - n", r"\frac{1}{\lambda}\sum_{i=1}^n x_i - 1"),
    ("geometric", "sf", r"S(x) = P(X > x) = (1-p)^{x+1}", r"(1-p)^{x+2}"),
    ("geometric", "hazard", r"h(x) = \frac{P(X=x)}{P(X \ge x)} = p", "1-p"),
    ("geometric", "mean", r"\sum_{x=0}^\infty x p(1-p)^x = \frac{1-p}{p}", r"\frac{1}{p}"),
    ("geometric", "quantile", r"\lceil \frac{\log(1-u)}{\log(1-p)} \rceil - 1", r"\frac{\log(1-u)}{\log(1-p)} - 1"),
    ("geometric", "shannon", r"-\frac{(1-p)\log(1-p) + p\log p}{p}", r"1 - \log p"),
    ("geometric", "mrl", r"E(X - x \mid X > x) = \frac{1}{p}", r"\frac{1}{1-p}"),
    ("geometric", "mgf", r"\frac{p}{1-(1-p)e^t}, t < -\log(1-p)", r"\frac{pe^t}{1-(1-p)e^t}"),
    ("discrete_weibull", "hazard", r"1 - q^{(x+1)^\beta - x^\beta}", r"1 - q^{x^\beta - (x+1)^\beta}"),
    ("discrete_weibull", "mean", r"\sum_{x=1}^\infty q^{x^\beta}", r"\sum_{x=0}^\infty q^{x^\beta}"),
    ("negative_binomial", "sf", r"I_{1-p}(x+1, size)", r"I_{p}(x+1, size)"),
    ("zero_inflated(geometric)", "dispersion", r"\frac{2-p}{p} - \frac{(1-p)(1-p_2)}{p}", r"\frac{1}{p}"),
    ("poisson_lindley", "variance", r"\frac{\theta^3+4\theta^2+6\theta+2}{\theta^2(\theta+1)^2}", r"\frac{\theta^3+4\theta^2+6\theta+2}{\theta^2(\theta+1)}"),
    ("mixed_poisson(lindley)", "pmf", r"\frac{\theta^2(x+\theta+2)}{(\theta+1)^{x+3}}", r"\frac{\theta^2(2x+\theta+2)}{(\theta+1)^{x+3}}"),
    ("zero_inflated(poisson)", "variance", r"(1-p)\lambda(1+p\lambda)", r"(1-p)\lambda"),
    ("zero_inflated(poisson)", "pmf", r"(1-p)\frac{\lambda^x e^{-\lambda}}{x!}, x > 0", r"(1-p)\frac{\lambda^x e^{-\lambda}}{x!}"),
    ("zero_truncated(poisson)", "mean", r"\frac{\lambda}{1-e^{-\lambda}}", r"\frac{\lambda}{e^{\lambda}-1}"),
    ("mixed_poisson(inverse_gaussian)", "variance", r"mean + \frac{mean^3}{shape}", r"\frac{mean^3}{shape}"),
    ("cure(exponential)", "sf", r"p + (1-p)e^{-\lambda x}", r"1-p + pe^{-\lambda x}"),
    ("cure(exponential)", "hazard", r"\frac{(1-p)\lambda e^{-\lambda x}}{p + (1-p)e^{-\lambda x}}", r"(1-p)\lambda"),
    ("cure(exponential)", "quantile", r"-\frac{1}{\lambda}\log(1-\frac{u}{1-p}), u < 1-p", r"-\frac{\log(1-u)}{\lambda}"),
    ("cure(exponential)", "cure_fraction", "p", "1-p"),
    ("generalised_pareto", "mean", r"\frac{scale}{1-shape}, shape < 1", r"\frac{scale}{1-shape}"),
    ("generalised_pareto", "quantile", r"\frac{scale}{shape}((1-u)^{-shape}-1)", r"\frac{scale}{|shape|}|(1-u)^{-|shape|}-1|"),
    ("generalised_pareto", "l_moment(2)", r"\frac{scale}{(1-shape)(2-shape)}, shape < 1", r"\frac{scale}{(1-shape)(2+shape)}, shape < 1"),
    ("gev", "mean", r"location + \frac{scale}{shape}(\Gamma(1-shape)-1), shape < 1", r"location + \frac{scale}{shape}(\Gamma(1+shape)-1), shape < 1"),
    ("inverse(gamma)", "mean", r"\frac{1}{scale(shape-1)}, shape > 1", r"\frac{1}{scale \cdot shape}"),
    ("unit_lindley", "mean", r"\frac{1}{1+\theta}", r"\frac{\theta}{1+\theta}"),
    ("length_biased(exponential)", "moment", r"\frac{(r+1)!}{\lambda^r}", r"\frac{r!}{\lambda^r}"),
    ("inverse_gaussian", "moment(2)", r"mean^2 \sqrt{\frac{2 shape}{\pi mean}} e^{\frac{shape}{mean}} K_{3/2}(\frac{shape}{mean})", r"mean^2 \sqrt{\frac{2 shape}{\pi mean}} e^{\frac{shape}{mean}} K_{1/2}(\frac{shape}{mean})"),
    ("exponential", "tvar", r"\frac{1-\log(1-p)}{\lambda}", r"\frac{1-\log p}{\lambda}"),
    ("exponential", "stop_loss", r"\frac{e^{-\lambda d}}{\lambda}", r"e^{-\lambda d}"),
    ("exponential", "limited_mean", r"\frac{1-e^{-\lambda d}}{\lambda}", r"\frac{1-e^{-\lambda d}}{\lambda} - d"),
    ("exponential", "extropy", r"-\frac{\lambda}{4}", r"-\frac{\lambda}{2}"),
    ("exponential", "cre", r"\frac{1}{\lambda}", r"\lambda"),
]  # fmt: skip


@pytest.fixture(autouse=True)
def without_corrections(monkeypatch):
    monkeypatch.setattr(stages, "diagnose", lambda claim, refutation, settings: refutation)


def outcome(claim):
    return stages.judge(claim, Settings())


def checked(name, quantity, formula):
    return outcome(claim_of(model(name), quantity, formula))


@pytest.mark.parametrize(
    ("name", "quantity", "right", "wrong"), FORMULAS, ids=[f"{f[0]}:{f[1]}" for f in FORMULAS]
)
def test_a_formula(name, quantity, right, wrong):
    assert (found := checked(name, quantity, right)).holds, found.reason
    assert (found := checked(name, quantity, wrong)).verdict in ("refuted", "conditional"), found.reason


@pytest.mark.parametrize(
    ("quantity", "formula"),
    [("sf", "(1-p)^x"), ("hazard", r"\frac{p}{1-p}"), ("mrl", r"\frac{1-p}{p}"), ("chf", r"-x\log(1-p)")],
)
def test_the_other_convention_is_right_in_print_with_a_note(quantity, formula):
    found = checked("geometric", quantity, formula)
    assert found.holds and "other convention" in found.reason


def test_in_python_the_survival_function_has_one_meaning():
    law = model("geometric")
    assert outcome(Claim("sf", law, law.sf, (1 - law["p"]) ** x)).verdict == "refuted"


def statements():
    poisson, weibull, geometric = map(model, ("poisson", "discrete_weibull", "geometric"))
    lam, beta, larger = poisson["lam"], weibull["beta"], param("larger")
    other, cured, pareto = poisson.substituted({lam: larger}), law_of("cure"), model("generalised_pareto")
    yield True, Shape("a", weibull, "hazard", ["increasing"], always=True, where=beta > 1)
    yield False, Shape("b", weibull, "hazard", ["increasing"], always=True, where=beta > sp.Rational(9, 10))
    yield True, Shape("c", poisson, "pdf", ["decreasing"], always=True, where=lam < 1)
    yield False, Shape("d", poisson, "pdf", ["decreasing"], always=True, where=lam < sp.Rational(11, 10))
    yield True, Shape("e", geometric, "hazard", ["constant"], always=True)
    yield True, Shape("f", law_of("zero-inflated"), "pdf", ["decreasing-increasing-decreasing"])
    yield True, Ordering("g", poisson, other, "likelihood ratio", where=lam < larger)
    yield False, Ordering("h", poisson, other, "usual", where=lam < larger + sp.Rational(1, 100))
    # It fails between the whole numbers, which are no values of the law.
    yield True, Inequality("i", geometric, x * geometric.pmf, x**2 * geometric.pmf)
    yield False, Inequality("j", poisson, poisson.pmf, poisson.pmf * (x - 7) ** 2)
    yield True, Inequality("k", cured, cured["p"], cured.sf)
    yield False, Shape("l", cured, "hazard", ["increasing"], always=True, where=cured["shape"] > 1)
    yield True, Shape("m", pareto, "hazard", ["increasing"], always=True, where=pareto["shape"] < 0)
    yield False, Shape("n", pareto, "hazard", ["decreasing"], always=True)
    yield True, Identifiable("o", model("negative_binomial"))
    yield False, Identifiable("p", model("mixture(exponential, exponential)"))
    yield False, Identifiable("q", model("zero_truncated(zero_inflated(poisson))"))
    yield False, Claim("r", cured, cured.integral(cured.pdf), 1)
    yield (
        False,
        Claim("s", cured, cured.mean, (1 - cured["p"]) * cured["scale"] * sp.gamma(1 + 1 / cured["shape"])),
    )


@pytest.mark.parametrize("letter", "abcdefghijklmnopqrs")
def test_a_statement(letter):
    true, claim = next(pair for pair in statements() if pair[1].id == letter)
    found = outcome(claim)
    assert found.holds if true else found.verdict in ("refuted", "conditional"), found.reason


def test_a_typo_that_agrees_at_the_first_values_is_corrected_from_the_command_line(command):
    printed = r"\frac{\theta^2(x+\theta+2)}{(\theta+1)^{x+2}}"
    assert "correction" in command("check", "poisson_lindley", "pmf", printed).stdout
    assert lawsmith.check("poisson_lindley", "pmf", printed.replace("x+2}", "x+3}"))[0].verdict == "proved"
