"""A derived formula is shown only once it has been compared with its definition."""

from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
import sympy as sp

import lawsmith
from lawsmith import Baseline, G, Generator, param, x
from lawsmith.common.store import cache_dir
from lawsmith.common.time_limits import within
from lawsmith.derivations.properties import derive, lookup
from lawsmith.reports.latex.wording import Wording
from lawsmith.verification.derived import checks
from lawsmith.verification.derived.cheap_series import from_first_terms
from lawsmith.verification.derived.checks import check_formula, is_confirmed
from lawsmith.verification.derived.fallbacks import checked
from lawsmith.verification.reference.outcomes import Point, Unknown

a, s, k, mu = param("a"), param("s"), param("k"), param("mu", lower=-sp.oo)
i = sp.Symbol("i", integer=True, nonnegative=True)
EXPONENTIAL = Baseline("exponential", sf=sp.exp(-x / s), params=[s])
SHIFTED = Baseline("shifted", sf=sp.exp(mu - x), params=[mu], support=(mu, sp.oo))


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LAWSMITH_CACHE", str(tmp_path / "cache"))


def chapter_with(model, *formulas):
    """The checked chapter that holds just these."""
    return checked(replace(derive(model), sections={"Some": formulas})).formulas


def stored():
    return list(cache_dir("formula-checks").glob("*"))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda right, r: right * sp.Rational(101, 100),
        lambda right, r: right * sp.cos(2 * sp.pi * r),
        lambda right, r: right * (-1) ** (2 * r),
        lambda right, r: right * sp.Sum(-(2**i), (i, 0, sp.oo)),
    ],
    ids=["a hundredth off", "right at whole orders", "complex", "a formal sum"],
)
def test_a_wrong_formula_gives_way_to_the_integral(spoil):
    right = derive(EXPONENTIAL).formulas["moment"]
    wrong = replace(right, short=spoil(right.short, *right.arguments))
    assert is_confirmed(EXPONENTIAL, right)
    assert check_formula(EXPONENTIAL, wrong).finding == "differs"
    shown = chapter_with(EXPONENTIAL, wrong)["moment"]
    assert (shown.kind, shown.check) == ("integral", "definition")
    assert "failed its check" in shown.note
    assert float(lawsmith.evaluate(shown.expr, {"r": 1.5, "s": 2})) == pytest.approx(
        2**1.5 * mpmath.gamma(2.5)
    )


def test_an_error_at_negative_values_is_found():
    mean = derive(SHIFTED).formulas["mean"]
    assert is_confirmed(SHIFTED, replace(mean, short=mu + 1))
    assert not is_confirmed(SHIFTED, replace(mean, short=abs(mu) + 1))


def test_a_condition_that_is_too_wide_is_found():
    lomax = lawsmith.model("lomax")
    assert not is_confirmed(lomax, replace(derive(lomax).formulas["moment"], condition=sp.true))


def test_a_moment_that_exists_is_not_said_to_be_infinite():
    moment = derive(EXPONENTIAL, series=False).formulas["moment"]
    shown = chapter_with(EXPONENTIAL, replace(moment, condition=sp.false))["moment"]
    assert shown.condition == sp.true


def test_the_forms_that_pass_are_kept():
    right = derive(EXPONENTIAL).formulas["moment"]
    shown = chapter_with(EXPONENTIAL, replace(right, short=2 * right.short), replace(right, name="moment#2"))
    assert {name: f.kind for name, f in shown.items()} == {"moment": "closed", "moment#2": "integral"}


def test_a_wrong_score_gives_way_to_the_derivative():
    score = derive(EXPONENTIAL).formulas["score[s]"]
    shown = chapter_with(EXPONENTIAL, replace(score, short=-score.short))["score[s]"]
    assert float(lawsmith.evaluate(shown.expr, {"s": 2, "x": [1, 7]})) == pytest.approx(8 / 4 - 2 / 2)


def test_a_whole_order_is_declared_and_is_tried_where_it_is_not():
    extreme = Baseline(
        "gev",
        cdf=sp.exp(-((1 + k * (x - mu) / s) ** (-1 / k))),
        params=[mu, s, k],
        support=(mu - s / k, sp.oo),
    )
    moment = derive(extreme).formulas["moment"]
    (r,) = moment.arguments
    assert moment.at(sp.Rational(3, 2)).condition == sp.false
    assert lookup(extreme, extreme.moment(sp.Rational(3, 2))) == ()
    assert is_confirmed(extreme, moment)
    silent = replace(
        moment, condition=moment.condition.xreplace({sp.Contains(r, sp.Integers, evaluate=False): sp.true})
    )
    assert check_formula(extreme, silent).finding == "differs"


def test_every_view_says_that_an_order_is_whole():
    chapter = lawsmith.derive(SHIFTED)
    assert "Moment, if mu > 0 and r is whole" in chapter.text()
    assert r"r \text{ whole}" in chapter.latex()
    assert "Contains(r, Integers)" in chapter.to_json()["formulas"]["moment"]["condition"]
    assert {record["check"] for record in chapter.to_json()["formulas"].values()} == {"agrees", "definition"}


@pytest.mark.parametrize("base", [sp.E, sp.pi])
def test_a_constant_below_one_is_not_taken_for_positive(base):
    """The power-DUS generator once had complex series under the condition 1 < zoo."""
    model = Generator("power_DUS", cdf=((base**G - 1) / (base - 1)) ** a, params=[a])(EXPONENTIAL)
    formulas = derive(model).formulas
    assert not any(formula.condition.has(sp.zoo, sp.nan) for formula in formulas.values())
    assert all(is_confirmed(model, formulas[name]) for name in ("moment", "mgf", "renyi", "reliability"))
    c = mpmath.mpf(base.evalf())
    mean = mpmath.quad(lambda y: 1 - ((c ** (1 - mpmath.exp(-y)) - 1) / (c - 1)) ** 1.5, [0, 1, 5, 50])
    found = lawsmith.evaluate(formulas["moment"].expr, {"a": 1.5, "s": 1, "r": 1}, digits=8)
    assert float(found) == pytest.approx(mean)


def test_first_terms_give_a_slow_series_a_value_and_a_divergent_one_none():
    logistic = Baseline("logistic", cdf=1 / (1 + sp.exp(-x / s)), params=[s], support=(-sp.oo, sp.oo))
    model = Generator("power", cdf=G**a, params=[a])(logistic)
    moment = derive(model).formulas["moment"]
    point = Point({a: Fraction(3), s: Fraction(2), moment.arguments[0]: Fraction(1)})
    # The mean of the greatest of three is s times 1 + 1/2.
    assert moment.kind == "series"
    assert float(from_first_terms(moment.expr, point, 10).ball) == pytest.approx(3, rel=1e-5)
    assert isinstance(from_first_terms(sp.Sum((-2) ** i, (i, 0, sp.oo)), point, 10), Unknown)


def test_a_time_out_is_neither_a_pass_nor_stored(monkeypatch):
    monkeypatch.setattr(checks, "_outcome", lambda *_: checks._TOO_SLOW)
    shown = chapter_with(EXPONENTIAL, derive(EXPONENTIAL).formulas["moment"])["moment"]
    assert (shown.kind, stored()) == ("integral", [])
    assert "could not be checked" in shown.note
    # This relation has no plainer form, so it is marked.
    marked = chapter_with(EXPONENTIAL, derive(EXPONENTIAL, series=False).formulas["gini"])["gini"]
    assert (marked.check, stored()) == ("unchecked", [])
    assert "not checked" in marked.note


def test_an_internal_error_is_neither_a_pass_nor_stored(monkeypatch):
    monkeypatch.delenv("LAWSMITH_DEBUG", raising=False)
    monkeypatch.setattr(checks, "evaluate", lambda *_: {}["missing"])
    found = check_formula(EXPONENTIAL, derive(EXPONENTIAL).formulas["moment"])
    assert (found.finding, stored()) == ("unchecked", [])
    assert "internal error" in found.reason


def test_an_outcome_is_reused_for_the_same_formula_only(monkeypatch):
    moment = derive(EXPONENTIAL).formulas["moment"]
    assert is_confirmed(EXPONENTIAL, moment)
    monkeypatch.setattr(checks, "_outcome", lambda *_: checks._TOO_SLOW)
    assert is_confirmed(EXPONENTIAL, moment)
    assert not check_formula(EXPONENTIAL, moment, cache=False).passed
    assert not is_confirmed(EXPONENTIAL, replace(moment, short=2 * moment.short))


def test_a_law_with_mean_zero_has_no_lorenz_curve():
    uniform = Baseline("uniform", cdf=(1 + x / s) / 2, params=[s], support=(-s, s))
    shown = chapter_with(uniform, derive(uniform).formulas["lorenz"])["lorenz"]
    assert (shown.condition, shown.check) == (sp.false, "definition")


def test_a_formula_in_constant_integrals_is_written_out_without_a_quadrature():
    cubic = Baseline("cubic", cdf=1 / (1 + sp.exp(-(x**3))), support=(-sp.oo, sp.oo))
    expr = within(20, lambda: derive(cubic).formulas["mean_deviation"].expr)
    # The law is symmetric about 0.
    expected = 2 * mpmath.quad(lambda y: 1 / (1 + mpmath.exp(y**3)), [0, 1, 2, 6])
    assert float(lawsmith.evaluate(expr, {}, digits=8)) == pytest.approx(expected)


def test_a_report_sets_the_reason_for_a_withheld_formula():
    right = derive(EXPONENTIAL).formulas["moment"]
    shown = chapter_with(EXPONENTIAL, replace(right, short=2 * right.short))["moment"]
    assert "differs from the definition at $r = " in Wording([s])(shown.note)
