"""Corrections on laws outside the catalogue. Each right formula is worked out by hand from the cdf."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from sympy import LambertW, Sum, binomial, exp, gamma, oo, pi, sqrt

from lawsmith import AllOf, AnyReading, Baseline, Claim, Equation, Proof, n, param, total, u, x
from lawsmith.common.errors import INTERNAL
from lawsmith.common.messages import kinds
from lawsmith.derivations.claims import Family
from lawsmith.verification import stages
from lawsmith.verification.diagnosis import candidates, inheritance, remedies
from lawsmith.verification.diagnosis.whole_numbers import WHOLE_NUMBERS
from lawsmith.verification.diagnosis.wording import ONE_MARK
from lawsmith.verification.settings import Settings

a, b, c, r = (param(name) for name in "abcr")
p = param("p", 0, 1)
k = sp.Symbol("k", integer=True, nonnegative=True)
NAMES = {symbol.name: symbol for symbol in (a, b, c, r, p, k, x, u, n)} | {"total": total}


def law_of(name, cdf, **more):
    return Baseline(name, cdf=cdf, params=sorted(cdf.free_symbols - {x}, key=str), **more)


# Chen's law raised to a power.
S = exp(a * (1 - exp(x**b)))
CHEN = law_of("power Chen", cdf=(1 - S) ** c)
PDF = a * b * c * x ** (b - 1) * exp(x**b) * S * (1 - S) ** (c - 1)
TERMS = (n / a, total(1 - exp(x**b)), -(c - 1) * total((1 - exp(x**b)) * S / (1 - S)))
LINDLEY = law_of("Lindley", cdf=1 - (1 + a * x / (1 + a)) * exp(-a * x))
MAXIMUM = law_of("maximum", cdf=(1 - exp(-x)) ** a)
MIXED = law_of("mixed", cdf=1 - p * exp(-a * x) - (1 - p) * exp(-b * x))
HALF_NORMAL = law_of("half normal", cdf=sp.erf(x / (a * sqrt(2))))
POWER = law_of("stretched", cdf=1 - exp(-a * x**b))


def judged(claim):
    return stages.judge(claim, Settings())


def corrected(model, true, printed, right):
    verdict = judged(Claim("c", model, true, printed))
    assert verdict.verdict == "refuted"
    found = sp.parse_expr(verdict.correction.sympy, NAMES)
    assert value(found) == pytest.approx(value(right), rel=1e-9)
    return verdict


def value(expr):
    sample = [sp.Rational(3, 10), sp.Rational(9, 10)]
    summed = expr.replace(
        lambda node: type(node) is type(total(x)), lambda t: sum(t.term.subs(x, v) for v in sample)
    )
    point = {a: 1.3, b: 0.7, c: 2.4, r: 1.6, p: 0.3, u: 0.4, x: 0.8, n: 2}
    return float(summed.subs(point).evalf())


@pytest.mark.parametrize(
    ("printed", "said"),
    [
        (PDF.subs(c, 1) * c * (1 - S) ** c / b, "**(c - 1) for"),
        (a * b * c * S * (1 - S) ** (c - 1), "multiply the formula by x**(b - 1)*exp(x**b)"),
        (PDF.xreplace({1 - exp(x**b): 1 + exp(x**b)}), "throughout"),
        (PDF.subs(c, a) * c / a, "write c for a"),
    ],
)
def test_a_density_with_several_slips(printed, said):
    assert said in corrected(CHEN, CHEN.pdf, printed, PDF).edit


@pytest.mark.parametrize(
    ("printed", "said"),
    [
        (TERMS[0] + TERMS[2], "add the term"),
        (-TERMS[0] + 2 * TERMS[1] + TERMS[2], "change the sign of -n/a"),
        (TERMS[0] / 2 - TERMS[1] + 2 * TERMS[2], "by 2"),
        (TERMS[0] + TERMS[1] - (c - 1) * total(S / (1 - S)), "by 1 - exp(x**b)"),
    ],
)
def test_a_score_with_wrong_or_missing_terms(printed, said):
    assert said in corrected(CHEN, CHEN.score(a), printed, sum(TERMS)).edit


def test_a_missing_term_is_one_of_the_factored_density():
    law = law_of("tilted", 1 - exp(-a * x) / (1 - (1 - p) * (1 - exp(-a * x))))
    kept = n * sp.log(a * p) - 2 * total(sp.log(1 - (1 - p) * (1 - exp(-a * x))))
    assert "add the term -a*total(x)" in corrected(law, law.loglik, kept, kept - a * total(x)).edit


def test_an_equation_with_two_slips_is_corrected_up_to_a_factor():
    verdict = judged(Equation("e", CHEN, CHEN.score(a), (TERMS[0] / a - TERMS[1] + TERMS[2]) / n, a))
    found = sp.parse_expr(verdict.correction.sympy, NAMES)
    assert value(found) == pytest.approx(value(sum(TERMS) / n))


def test_two_slips_of_which_one_lies_inside_the_other():
    law = law_of("Topp-Leone", (x * (2 - x)) ** a, support=(0, 1))
    corrected(law, law.quantile, 1 + sqrt(1 - u**a), 1 - sqrt(1 - u ** (1 / a)))


def test_a_lost_constant_is_recognised():
    right = sqrt(2 / pi) * exp(-(x**2) / (2 * a**2)) / a
    assert "pi" in corrected(HALF_NORMAL, HALF_NORMAL.pdf, right * sqrt(pi / 2), right).edit


def test_a_power_that_a_change_of_variable_leaves():
    corrected(POWER, POWER.moment(r), gamma(1 + r / b), gamma(1 + r / b) / a ** (r / b))


def test_the_other_branch_of_lamberts_function_is_named():
    def quantile(*branch):
        return -1 - 1 / a - LambertW((1 + a) * (u - 1) * exp(-1 - a), *branch) / a

    assert "lower branch" in corrected(LINDLEY, LINDLEY.quantile, quantile(), quantile(-1)).edit


def test_an_index_that_is_shifted_throughout():
    right = Sum((a * x) ** k / sp.factorial(k), (k, 0, 1)) * exp(-a * x)
    law = law_of("Erlang", cdf=1 - (1 + a * x) * exp(-a * x))
    printed = Sum((a * x) ** (k + 1) / gamma(k + 2), (k, 0, 1)) * exp(-a * x)
    assert "write k - 1 for k throughout" in corrected(law, law.sf, printed, right).edit


def test_a_binomial_series_that_is_cut_off_holds_for_whole_numbers_only():
    printed = a * Sum((-1) ** k * binomial(a - 1, k) * exp(-(k + 1) * x), (k, 0, a - 1))
    verdict = judged(Claim("c", MAXIMUM, MAXIMUM.pdf, printed))
    assert WHOLE_NUMBERS in kinds(verdict.reason)
    assert "whole values of a only" in verdict.reason
    assert "write oo for a - 1 as the upper limit" in verdict.edit


def test_a_formula_for_a_whole_order_is_not_shown_as_its_own_correction():
    shifted = law_of("shifted", cdf=1 - exp(1 - x), support=(1, oo))
    printed = Sum(gamma(r + 1) / sp.factorial(k), (k, 0, r))
    verdict = judged(Claim("c", shifted, shifted.moment(r), printed))
    assert "whole values of r only" in verdict.reason
    assert verdict.correction is None


def test_a_sum_that_fails_at_whole_numbers_too_gets_no_such_remark():
    printed = Sum(binomial(a - 1, k) * exp(-k * x), (k, 0, a - 1))
    assert WHOLE_NUMBERS not in kinds(judged(Claim("c", MAXIMUM, MAXIMUM.pdf, printed)).reason)


@pytest.mark.parametrize(
    ("printed", "mark"),
    [
        (p * exp(a * x) + (1 - p) * exp(-b * x), "a sign"),
        (p * exp(-a * x) + p * exp(-b * x), "a bar"),
        (p * exp(-a * x) + 1 - p * exp(-b * x), "a bracket"),
        (p * exp(-a * x) + (1 - p) * exp(-6 * x), "looks like another"),
        (p * exp(-a * x) + (1 - p) * exp(-b * x) / a, None),
        (p * exp(a * x) + (1 - p) * exp(b * x), None),
    ],
)
def test_a_repair_by_one_mark_may_be_a_misprint(printed, mark):
    edit = corrected(MIXED, MIXED.sf, printed, p * exp(-a * x) + (1 - p) * exp(-b * x)).edit
    assert (ONE_MARK in kinds(edit)) == bool(mark)
    assert not mark or mark in edit


@pytest.mark.parametrize(
    ("true", "printed"),
    [(CHEN.pdf, a * exp(-a * x)), (CHEN.pdf, sp.S.One), (CHEN.score(a), n / a), (CHEN.cdf, x / (1 + x))],
)
def test_the_true_formula_is_not_passed_off_as_a_correction(true, printed):
    verdict = judged(Claim("c", CHEN, true, printed))
    assert (verdict.verdict, verdict.correction) == ("refuted", None)
    assert verdict.derived


MENDABLE = Claim("mendable", CHEN, CHEN.pdf, PDF / b)
HOPELESS = Claim("hopeless", CHEN, CHEN.pdf, sp.sin(x) + a)
RIGHT = Claim("right", CHEN, CHEN.pdf, PDF)


@pytest.mark.parametrize(
    ("kind", "parts", "is_corrected"),
    [
        (AllOf, [RIGHT, MENDABLE], True),
        (AllOf, [MENDABLE, HOPELESS], False),
        (Family, [MENDABLE, replace(MENDABLE, id="again")], True),
        (Family, [MENDABLE, HOPELESS], False),
        (AnyReading, [HOPELESS, MENDABLE], True),
    ],
)
def test_a_compound_is_corrected_only_if_no_error_is_left(kind, parts, is_corrected):
    verdict = judged(kind("whole", CHEN, parts))
    assert verdict.verdict == "refuted"
    assert bool(verdict.correction) == bool(verdict.edit) == is_corrected


def test_the_failing_step_of_a_proof_is_corrected():
    steps = [POWER.hazard, a * b * x**b / x, b * x**b]
    assert value(sp.parse_expr(judged(Proof("p", POWER, steps)).correction.sympy, NAMES)) == pytest.approx(
        value(a * b * x ** (b - 1))
    )


def test_errors_that_differ_by_rounding_are_a_tie():
    assert candidates._first_of_least(np.array([1e-2, 3e-5 + 1e-17, 3e-5])) == 1


def broken(*arguments):
    raise KeyError("a bug")


def test_a_bug_in_the_search_is_reported_and_the_refutation_stands(monkeypatch):
    monkeypatch.setattr(remedies, "correct", broken)
    with pytest.raises(KeyError):
        judged(MENDABLE)
    monkeypatch.delenv("LAWSMITH_DEBUG")
    verdict = judged(MENDABLE)
    assert verdict.verdict == "refuted"
    assert INTERNAL in kinds(verdict.reason)
    assert verdict.derived


def test_a_bug_in_tracing_an_error_is_reported(monkeypatch):
    monkeypatch.delenv("LAWSMITH_DEBUG")
    suspicion = inheritance.Suspicion(replace(MENDABLE, rhs=2 + PDF / b), (("earlier", MENDABLE),), False)
    assert INTERNAL in kinds(inheritance.origin(suspicion, broken, 0, 10).reason)


def test_a_derived_formula_that_fails_its_check_is_not_shown(monkeypatch):
    lookup = remedies.lookup

    def doubled(*arguments):
        return [replace(formula, short=2 * formula.short) for formula in lookup(*arguments)]

    claim = Claim("c", POWER, POWER.mean, sp.sin(a) + b)
    assert "gamma" in judged(claim).derived.sympy
    monkeypatch.setattr(remedies, "lookup", doubled)
    assert judged(claim).derived.sympy.startswith("Integral")
