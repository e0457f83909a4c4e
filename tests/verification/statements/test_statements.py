import math

import pytest
import sympy as sp
from sympy import Integral, Sum, exp, log, oo

import lawsmith
from lawsmith import Claim, Equation, Identifiable, Inequality, Ordering, Proof, Shape, n, param, total, u, x
from lawsmith.derivations.numerics.inverse import Inverse
from lawsmith.verification.settings import Settings
from lawsmith.verification.stages import judge

W = lawsmith.model("weibull")
shape, scale = W.params
E = lawsmith.model("exponential")
(rate,) = E.params
TILTED = lawsmith.model("marshall_olkin(exponential)")
a = TILTED["a"]
k = sp.Symbol("k", integer=True, nonnegative=True)
t = sp.Symbol("t", positive=True)


def verdict(claim):
    return judge(claim, Settings())


def meets(region, **at):
    return bool(sp.parse_expr(region.sympy, {name: sp.Rational(value) for name, value in at.items()}))


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        (Equation("quantile", W, W.cdf - u, shape * log(x / scale) - log(-log(1 - u))), True),
        (Equation("quantile", W, W.cdf - u, shape * log(x / scale) - log(-log(u))), False),
        (
            Equation("mode", W, W.mode_equation, shape * (x / scale) ** shape - shape + 1, where=shape > 1),
            True,
        ),
        (Equation("mode", W, W.mode_equation, shape * (x / scale) ** shape - shape - 1), False),
        (Equation("score", E, E.score(rate), 2 * total(x) / n - 2 / rate, rate), True),
        (Equation("score", E, E.score(rate), sp.Eq(rate * total(x), n), rate), True),
        (
            Equation("score", E, E.score(rate), rate * total(x) - n * (1 + sp.Rational(1, 10**12)), rate),
            False,
        ),
        (Equation("a root too many", E, E.score(rate), (rate * total(x) - n) * (rate - 2), rate), False),
    ],
)
def test_equations_are_compared_by_their_solutions(claim, holds):
    found = verdict(claim)
    assert found.holds if holds else found.verdict == "refuted" and found.witness


def test_the_witness_of_an_equation_solves_the_true_one():
    point = verdict(Equation("score", E, E.score(rate), total(x) - rate * n, rate)).witness.point
    assert point["rate"] == pytest.approx(len(point["x"]) / sum(point["x"]))


def test_inequalities():
    assert verdict(Inequality("Markov", E, E.sf, 1 / (rate * x))).verdict == "confirmed"
    assert verdict(Inequality("reversed", E, 1 / (rate * x), E.sf)).verdict == "refuted"
    assert verdict(Inequality("left skew", W, W.bowley_skewness, 0, somewhere=True)).verdict == "confirmed"
    never = verdict(Inequality("never", E, E.sf, 0, somewhere=True))
    assert (never.verdict, never.method) == ("undecided", "inequality search")
    assert never.reason.startswith("it holds at none of")


@pytest.mark.parametrize("order", ["likelihood ratio", "hazard rate", "reversed hazard rate", "usual"])
def test_a_tilt_orders_the_laws_by_its_side_of_one(order):
    assert verdict(Ordering("o", TILTED, E, order, where=a < 1)).verdict == "confirmed"
    assert verdict(Ordering("o", TILTED, E, order, where=a > 1)).verdict == "refuted"


def test_an_order_without_its_condition_is_conditional():
    found = verdict(Ordering("o", TILTED, E, "usual"))
    assert found.verdict == "conditional"
    assert found.witness.point["a"] > 1
    assert meets(found.region, a="0.99", rate=1, x=1) and not meets(found.region, a="1.01", rate=1, x=1)


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        (Shape("s", W, "hazard", ["increasing", "decreasing", "constant"]), "confirmed"),
        (Shape("s", W, "hazard", "increasing", always=True, where=shape > 1), "confirmed"),
        (Shape("s", W, "hazard", "constant", always=True, where=sp.Eq(shape, 1)), "confirmed"),
        (Shape("s", W, "hazard", "increasing", always=True), "refuted"),
        (Shape("s", W, "pdf", "right-skewed", always=True), "refuted"),
        (Shape("s", lawsmith.model("frechet"), "hazard", "decreasing"), "refuted"),
        # No Weibull hazard turns, but each of its ends can slope as a bathtub's does.
        (Shape("s", W, "hazard", "bathtub"), "undecided"),
    ],
)
def test_shapes(claim, expected):
    found = verdict(claim)
    assert (found.verdict, found.method) == (expected, "shape search")


@pytest.mark.parametrize(
    ("name", "expected"),
    [("weibull", "confirmed"), ("lehmann_ii(exponential)", "refuted"), ("HMFR", "conditional")],
)
def test_identifiability(name, expected):
    assert verdict(Identifiable("i", lawsmith.model(name))).verdict == expected


def test_a_proof_names_its_first_wrong_step():
    steps = [E.moment(2), Integral(t**2 * exp(-t), (t, 0, oo)) / rate**2, sp.gamma(2) / rate**2, 1 / rate**2]
    found = verdict(Proof("p", E, steps))
    assert (found.verdict, found.reason[:6]) == ("refuted", "step 2")
    assert verdict(Proof("p", E, [*steps[:2], 2 / rate**2])).holds


def test_a_proof_fails_where_it_exchanges_a_sum_and_an_integral_without_leave():
    # The integral is 1 / (1 + rate); term by term it is a geometric series in rate.
    term = (-rate * t) ** k / sp.factorial(k) * exp(-t)
    steps = [1 / (1 + rate), Integral(Sum(term, (k, 0, oo)), (t, 0, oo)), Sum((-rate) ** k, (k, 0, oo))]
    found = verdict(Proof("p", E, steps))
    assert (found.verdict, found.reason[:6]) == ("conditional", "step 2")
    assert meets(found.region, rate="0.99") and not meets(found.region, rate="1.01")


def test_a_rounded_constant_never_refutes():
    cube = W.fix(shape=3)
    assert verdict(Claim("third", cube, cube.quantile, scale * (-log(1 - u)) ** (1 / 3))).holds
    found = verdict(Claim("mean", cube, cube.mean, scale * math.gamma(4 / 3)))
    assert (found.verdict, found.method) == ("undecided", "rounding")
    assert verdict(Claim("wrong", cube, cube.mean, scale * math.gamma(5 / 3))).verdict == "refuted"
    order = param("r")
    assert verdict(
        Claim("close", E, E.moment(order), (1 + 1e-12) * sp.gamma(order + 1) / rate**order)
    ).witness


@pytest.mark.parametrize("scale", [sp.Rational(1, 10**6), sp.S.One, sp.Integer(10**6)])
def test_a_root_too_many_is_found_at_any_scale(scale):
    law = lawsmith.Baseline("L", cdf=1 / (1 + sp.exp(7 - x / scale)), support=(-sp.oo, sp.oo))
    printed = (law.cdf - u) * (x - 8 * scale)
    assert judge(Equation("e", law, law.cdf - u, printed), Settings()).verdict == "refuted"


def test_a_root_far_below_the_end_of_its_bracket_keeps_its_digits():
    b, size = param("b", typical=(0.008, 0.012)), param("size", typical=(400, 600))
    law = lawsmith.Baseline("L", sf=(1 + (x / size) ** 2) ** -b, params=[b, size])
    printed = x - size * sp.sqrt((1 - u) ** (-1 / b) - 1)
    assert verdict(Equation("e", law, law.cdf - u, printed)).holds


def test_a_shallow_failure_at_a_peak_is_found_under_an_integral():
    t = sp.Symbol("t", positive=True)
    cdf = Integral(exp(-t), (t, 0, x))
    law = lawsmith.Baseline("L", sf=exp(-x))
    bound = sp.Rational(5**5, 6**6) * (1 - sp.Rational(1, 10**7))
    assert verdict(Inequality("i", law, cdf * (1 - cdf) ** 5, bound)).verdict in ("refuted", "conditional")


def test_a_failure_inside_a_narrow_distant_component_is_found_under_an_integral():
    near = exp(x - 3) / (1 + exp(x - 3)) ** 2
    law = lawsmith.Baseline("L", pdf=near * 3 / 5 + exp(-sp.Abs(x - 2500)) / 5, support=(-sp.oo, sp.oo))
    # The greatest value of (1 - F) F^8 is at F = 8/9, which lies in the distant component.
    bound = sp.Rational(8**8, 9**9) * (1 - sp.Rational(1, 10**4))
    found = verdict(Inequality("i", law, (1 - law.cdf) * law.cdf**8, bound))
    assert found.verdict in ("refuted", "conditional")


def test_a_failure_in_a_far_tail_is_found_under_an_integral():
    pdf = exp(-x - exp(-x)) / 2 + exp(-sp.Abs(x - 130)) / 4
    law = lawsmith.Baseline("L", pdf=pdf, support=(-sp.oo, sp.oo))
    # It fails where the survival function is below about exp(-24).
    assert verdict(Inequality("i", law, -sp.log(law.sf), 24 * law.cdf)).verdict in ("refuted", "conditional")


def test_a_root_too_many_is_found_where_it_enters_a_narrow_moving_support():
    start, width = param("start"), sp.Rational(1, 10**6)
    law = lawsmith.Baseline("L", cdf=(x - start) / width, params=[start], support=(start, start + width))
    true = law.cdf - lawsmith.u
    assert verdict(lawsmith.Equation("e", law, true, true * (x - 2))).verdict == "refuted"


def test_three_close_turns_are_not_taken_for_one():
    # Two equal normal components give two modes exactly when their means lie over two deviations apart.
    d = param("d")
    sf = sum(sp.erfc((9000 * x + side * d) / sp.sqrt(2)) / 4 for side in (-1, 1))
    law = lawsmith.Baseline("L", sf=sf, params=[d], support=(-sp.oo, sp.oo))
    where = (d > 1) & (d < sp.Rational(10001, 10000))
    assert verdict(Shape("s", law, "pdf", ["bimodal"], always=True, where=where)).verdict != "refuted"


def test_a_root_of_a_function_that_turns_complex_is_no_internal_error():
    c = param("c")
    # Below zero the complex terms of this cdf cancel, which balls cannot show.
    low = sp.Min(0, x)
    cdf = (exp(-(low**c)) + exp(-((-low) ** c)) - exp(-(x**c))) / 2
    found = verdict(Claim("c", E, Inverse(sp.Lambda(x, cdf), u / 2, -oo, oo), -((-log(u)) ** (1 / c))))
    assert found.method != "error"
    assert found.verdict != "refuted"


def test_a_missing_turn_needs_only_its_own_end_to_settle():
    # Kumaraswamy's density rises from 0 once its first shape exceeds 1.
    c, end = param("c", typical=(2, 3.4)), sp.Rational(21, 100_000)
    sf = (1 - (x / end) ** (10 * c / 27)) ** sp.Rational(10, 19)
    law = lawsmith.Baseline("L", sf=sf, params=[c], support=(0, end))
    claim = Shape("s", law, "pdf", ["bathtub"], always=True, where=c < sp.Rational(27135, 10_000))
    assert verdict(claim).verdict == "refuted"
