"""`lawsmith check`, and strings in claims. The formulas are textbook results."""

import json

import pytest
import sympy as sp

import lawsmith
from lawsmith import Claim, InputError, x
from lawsmith.derivations.latex_reader import resolved
from lawsmith.derivations.latex_reader.plain import read_condition
from lawsmith.derivations.latex_reader.requests import QUANTITIES, claim_of
from lawsmith.derivations.laws.quantities import Quantities

KE = "kumaraswamy(exponential)"


@pytest.mark.parametrize(
    ("model", "quantity", "formula"),
    [
        (KE, "pdf", r"f(x) = ab\,g(x)G(x)^{a-1}[1-G(x)^a]^{b-1}"),
        (KE, "Survival", r"[1-(1-e^{-\lambda x})^a]^b"),
        (KE, "score(b)", r"\frac{n}{b} + \sum_{i=1}^n \log[1 - G(x_i)^a]"),
        (KE, "hessian(b,b)", "-n/b^2"),
        ("exponentiated", "hazard", r"\frac{a g G^{a-1}}{1-G^a}"),
        ("weibull", "quantile", r"\sigma[-\log(1-p)]^{1/k}"),
        ("weibull", "moment", r"\sigma^r \Gamma(1 + r/k)"),
        ("exponential", "moment(2)", r"2/\lambda^2"),
        ("exponential", "mgf", r"\frac{\lambda}{\lambda - t}, \quad t < \lambda"),
        ("exponential", "renyi", r"\frac{\log\delta}{\delta-1} - \log\lambda"),
        ("exponential", "log-likelihood", r"n\log\lambda - \lambda\sum x_i"),
    ],
)
def test_a_right_formula_holds(model, quantity, formula):
    audit = lawsmith.check(model, quantity, formula)
    assert audit.holds, audit


def test_a_condition_narrows_the_claim():
    assert lawsmith.check("exponential", "sf", "e^{-x}", where="rate = 1").holds


def test_a_wrong_formula_is_refuted():
    (verdict,) = lawsmith.check(KE, "cdf", "1 - [1 - G(x)^b]^a")
    assert verdict.verdict == "refuted"
    assert verdict.witness


@pytest.mark.parametrize(
    ("request_", "formula", "label"),
    [
        ("moment", "m", "moment(m)"),
        ("moment", r"\sum_{k=0}^s k", "moment(s)"),
        ("moment(k)", "k", "moment(k)"),
        ("moment2", "1", "moment(2)"),
        ("Moment[1/2]", "1", "moment(1/2)"),
        ("mgf", "M(w) = w", "mgf(t)"),
        (r"renyi(\nu)", r"\nu", "renyi(nu)"),
        (r"score(\lambda)", "1", "score(rate)"),
        ("score:a", "1", "score(a)"),
        ("hessian a b", "1", "hessian(a, b)"),
        ("order_pdf", "i n", "order_pdf(i, n)"),
    ],
)
def test_the_arguments_of_a_quantity_are_forgiving(request_, formula, label):
    assert claim_of(lawsmith.model(KE), request_, formula).id == label


def test_every_quantity_can_be_requested():
    for name in QUANTITIES:
        model = lawsmith.model("poisson" if name == "pmf" else "exponential")
        assert isinstance(claim_of(model, name, "1").lhs, sp.Expr)
    offered = {name for name in vars(Quantities) if not name.startswith("_")}
    others = {"support", "integral", "expectation", "quantile_at", "is_discrete", "is_defective", "mass"}
    assert offered - set(QUANTITIES) == {*others, "below", "at_least"}


@pytest.mark.parametrize(
    ("quantity", "where", "message"),
    [
        ("pfd", None, "no quantity called 'pfd'"),
        ("score", None, "it has a, b, rate"),
        ("score(z)", None, "no parameter z"),
        ("pdf(2)", None, "too many arguments"),
        ("moment(9^9^9)", None, "exponent"),
        ("moment(x)", None, "cannot hold the variable"),
        ("quantile(2)", None, "between 0 and 1"),
        ("pdf", "z > 1", "column 1: z is an unknown symbol"),
        ("pdf", "a", "no condition"),
        ("pdf", "a < 0", "no value in the domain"),
        ("pdf", "open('file')", "cannot read the condition"),
    ],
)
def test_a_bad_request_gets_one_message(quantity, where, message):
    with pytest.raises(InputError, match=message):
        lawsmith.check(KE, quantity, "1", where)


def test_conditions_are_read_in_plain_notation_or_latex(model):
    a, b, lam = model.params[:3]
    for text, expected in {
        "1 < a <= 2 and lambda != 3": sp.Lt(1, a) & (a <= 2) & sp.Ne(lam, 3),
        "(a > 1) & (b > 1) | (lam < 1e-2)": (a > 1) & (b > 1) | (lam < sp.Rational(1, 100)),
        "-a**2 + 2^-b > 1/a*b": -(a**2) + 2**-b > b / a,
        "ab > 2": a * b > 2,
        r"a, \lambda \geq \frac{1}{b}": (a >= 1 / b) & (lam >= 1 / b),
    }.items():
        assert read_condition(text, model) == expected


def test_an_unreadable_string_is_a_verdict_and_spoils_no_other():
    model = lawsmith.model("exponential")
    texts = {"bracket": "x + 1 )^{2}", "index": "x^k", "symbol": r"\beta", "good": r"e^{-\lambda x}"}
    audit = lawsmith.verify([Claim(id, model, model.sf, text) for id, text in texts.items()], jobs=1)
    assert [verdict.verdict for verdict in audit] == ["unreadable"] * 3 + ["proved"]
    assert "column 7" in audit["bracket"].reason
    assert "read: exp(-rate*x)" in audit.text()


def test_an_expression_may_be_the_quantity():
    model = lawsmith.model("exponential")
    assert resolved(claim_of(model, x * model.hazard, r"\lambda x")).rhs == model["rate"] * x


def test_the_command_takes_a_formula_that_starts_with_a_minus(command):
    done = command(
        "check", "exponential", "quantile", r"-\frac{\log(1-u)}{\mathrm{rate}}", "--json", "--strict"
    )
    (claim,) = json.loads(done.stdout)["claims"]
    assert (claim["verdict"], claim["read"][0]["sympy"]) == ("proved", "-log(1 - u)/rate")


def test_the_command_fails_a_wrong_formula_only_if_strict(command):
    arguments = ("check", "exponential", "sf", "e^{-x}")
    assert "refuted" in command(*arguments, "--where", "rate > 2").stdout
    command(*arguments, "--where", "rate > 2", "--strict", status=1)


def test_the_command_points_at_the_place(command):
    done = command("check", "exponential", "pdf", "x + 1 )^{2}", "--json", status=2)
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)
    assert "column 7" in done.stderr
