"""Statements that sampling gets wrong. Each truth follows from the formula in the comment beside it."""

import math

import pytest
import sympy as sp
from sympy import Rational as R
from sympy import exp, oo

from lawsmith import Baseline, Equation, Identifiable, Inequality, Ordering, Shape, param, x
from lawsmith.verification.settings import Settings
from lawsmith.verification.stages import judge

a, b, c, k, s, t = map(param, ["a", "b", "c", "k", "s", "t"])
p, m, j = param("p", upper=1), param("m", integer=True), param("j", integer=True)
LINE = (-oo, oo)


def law(sf, support=(0, oo)):
    return Baseline("law", sf=sf, params=sorted(sf.free_symbols - {x}, key=str), support=support)


def change_point(early, late):
    return law(sp.Piecewise((exp(-early * x), x < t), (exp(-early * t - late * (x - t)), True)))


def uniform(end):
    return law(1 - x / end, (0, end))


def verdict(claim):
    return judge(claim, Settings())


def always(model, of, shape, where=None):
    return verdict(Shape("s", model, of, shape, always=True, where=where))


WEIBULL = law(exp(-((x / s) ** k)))
POWER_LINDLEY = law((1 + t * x**a / (1 + t)) * exp(-t * x**a))
BETA = Baseline("beta", cdf=sp.betainc_regularized(a, b, 0, x), params=[a, b], support=(0, 1))
CAUCHY = law(R(1, 2) - sp.atan(x) / sp.pi, LINE)
# Cauchy laws at -a and a: the curvature of the density at 0 has the sign of 3 a^2 - 1.
PAIR = law(R(1, 2) - (sp.atan(x - a) + sp.atan(x + a)) / (2 * sp.pi), LINE)


def power_lindley_hazard(a, t, x):
    return a * t**2 * x ** (a - 1) * (1 + x**a) / (1 + t + t * x**a)


def test_an_inequality_that_fails_in_a_narrow_place_is_found_out():
    # x f(x) is greatest at x = 1 / a, where it is 1 / e = 0.3678794.
    E = law(exp(-a * x))
    assert verdict(Inequality("i", E, x * E.pdf, exp(-1))).verdict == "confirmed"
    found = verdict(Inequality("i", E, x * E.pdf, R(367879, 10**6)))
    z = found.witness.point["a"] * found.witness.point["x"]
    assert not found.holds and z * math.exp(-z) > 0.367879


def test_an_inequality_is_attacked_towards_the_edge_of_its_condition():
    M = POWER_LINDLEY
    found = verdict(Inequality("i", M, sp.diff(M.hazard, x), 0, where=a < R(7, 10)))
    at = found.witness.point
    assert not found.holds
    assert power_lindley_hazard(**at | {"x": 1.0001 * at["x"]}) > power_lindley_hazard(**at)


def test_an_inequality_between_integrals_is_searched():
    # The Weibull skewness changes its sign at the shape 3.60235.
    M = WEIBULL.fix(s=1)
    assert verdict(Inequality("i", M, 0, M.skewness, where=k < R(36, 10))).verdict == "confirmed"
    assert verdict(Inequality("i", M, 0, M.skewness, where=k < R(3603, 1000))).witness.point["k"] > 3.6023


def test_a_closed_end_is_tried():
    assert verdict(Inequality("i", WEIBULL, sp.floor(k), 1, where=k <= 2)).witness.point["k"] == 2
    assert always(WEIBULL, "pdf", "unimodal", k >= 1).witness.point["k"] == 1
    assert always(WEIBULL, "pdf", "unimodal", k > 1).verdict == "confirmed"


def test_a_shape_in_a_narrow_region_is_found():
    assert always(POWER_LINDLEY, "hazard", "decreasing", a < R(3, 5)).verdict == "refuted"
    turning = Shape("s", POWER_LINDLEY, "hazard", "decreasing-increasing-decreasing", where=a < R(3, 5))
    assert verdict(turning).verdict == "confirmed"
    assert verdict(Shape("s", law(exp(-(x ** (a + R(99, 100))))), "hazard", "decreasing")).holds
    assert always(PAIR, "pdf", "unimodal", a < R(578, 1000)).witness.point["a"] > 3**-0.5
    assert always(PAIR, "pdf", "unimodal", a < R(577, 1000)).verdict == "confirmed"


def test_a_whole_number_far_from_its_typical_values_is_tried():
    assert always(law(exp(-(x ** (m / 40)))), "hazard", "decreasing").witness.point["m"] >= 40


def test_a_jump_is_part_of_a_shape():
    M = change_point(a, b)
    assert always(M, "hazard", "constant").verdict == "refuted"
    assert always(M, "hazard", "increasing", a < b).verdict == "confirmed"
    at = always(law(exp(-a * sp.Min(x, t) - b * sp.Max(x - t, 0))), "pdf", "decreasing").witness.point
    assert at["b"] > at["a"]


def test_a_range_of_x_confines_a_shape_and_its_ends_rule_nothing_out():
    frechet, plotted = law(1 - exp(-((s / x) ** k))), (x > 1) & (x < 5)
    assert verdict(Shape("s", frechet, "hazard", ["decreasing", "increasing"], where=plotted)).holds
    assert (
        verdict(Shape("s", law(1 / (1 + x) ** a), "hazard", "increasing", where=plotted)).verdict
        == "undecided"
    )


def test_an_order_fails_at_a_jump():
    # The ratio of the densities is multiplied at t by (k / c) / (b / a).
    order = Ordering("o", change_point(a, b), change_point(c, k), "likelihood ratio", where=(a > c) & (b > k))
    found = verdict(order)
    at = found.witness.point
    assert found.verdict == "refuted" and at["k"] * at["a"] < at["b"] * at["c"]
    assert at["x"] == pytest.approx(at["t"])


def test_an_order_heeds_the_supports():
    assert verdict(Ordering("o", uniform(a), uniform(b), "likelihood ratio", where=a < b)).holds
    assert (
        verdict(Ordering("o", uniform(a), uniform(b), "likelihood ratio", where=a > b)).verdict == "refuted"
    )
    assert verdict(Ordering("o", law(exp(-a * x)), uniform(b), "usual")).verdict == "refuted"


def test_laws_whose_survival_functions_always_cross_are_not_ordered():
    assert verdict(Ordering("o", WEIBULL, law(exp(-a * x)), "usual", where=k > 1)).verdict == "refuted"


def test_symmetric_means_symmetric():
    unit_lindley = law((1 + t * x / ((1 + t) * (1 - x))) * exp(-t * x / (1 - x)), (0, 1))
    assert verdict(Shape("s", unit_lindley, "pdf", "symmetric")).verdict == "refuted"
    assert verdict(Shape("s", unit_lindley, "pdf", "nearly symmetric")).verdict == "confirmed"
    assert always(PAIR, "pdf", "symmetric").verdict == "confirmed"
    assert always(PAIR, "pdf", "right-skewed").verdict == "refuted"
    # The logistic law, at a = 3/7.
    found = verdict(Shape("s", law(1 - (1 + exp(-x)) ** (-7 * a / 3), LINE), "pdf", "symmetric"))
    assert found.holds and "a = 0.428571" in found.reason


@pytest.mark.parametrize(
    ("sf", "expected"),
    [
        (exp(-m * (x / s) ** k), "refuted"),
        (exp(-m * j * x), "refuted"),
        (exp(-((x / s) ** m)), "confirmed"),
        (p * exp(-((x / s) ** k)) + (1 - p) * exp(-((x / t) ** c)), "refuted"),
        (exp(-a * sp.sqrt(x) - b * x**c), "conditional"),
        (exp(-a * x ** R(11, 5) - b * x**c), "conditional"),
        (exp(-a * x - b * x**m), "conditional"),
        (sp.Piecewise((exp(-a * x), x < 9), (exp(-9 * a - b * (x - 9)), True)), "confirmed"),
    ],
)
def test_identifiability_heeds_whole_numbers_special_values_and_labels(sf, expected):
    assert verdict(Identifiable("i", law(sf))).verdict == expected


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        (Equation("e", CAUCHY, CAUCHY.mode_equation, "x = 0"), "confirmed"),
        (Equation("e", CAUCHY, CAUCHY.cdf - R(1, 2), sp.tanh(x)), "confirmed"),
        (Equation("e", CAUCHY, CAUCHY.cdf - R(1, 2), x - R(1, 10**9)), "refuted"),
        (Equation("e", WEIBULL, WEIBULL.mode_equation, x - s * (1 - 1 / k) ** (1 / k)), "conditional"),
        (Equation("e", BETA, BETA.mode_equation, (a - 1) * (1 - x) - (b - 1) * x), "confirmed"),
        (
            Equation("e", BETA, BETA.mode_equation, x - (a - 1) / (a + b - 2), where=(a < 1) & (b < 1)),
            "refuted",
        ),
        (Equation("e", BETA, BETA.mode_equation, BETA.mode_equation, where=(a < 1) & (b < 1)), "refuted"),
    ],
)
def test_roots_at_zero_and_modes(claim, expected):
    assert verdict(claim).verdict == expected


def test_two_modes_that_merge_at_an_edge_are_not_taken_for_one():
    assert verdict(Shape("s", PAIR, "pdf", "unimodal", where=3 * a**2 > 1)).verdict == "undecided"


def test_a_law_that_is_lopsided_only_beyond_the_usual_quantiles_is_not_symmetric():
    normal = sp.erfc(x / sp.sqrt(2)) / 2
    low, high = (normal.subs(x, end) for end in (-10, 12))
    truncated = law((normal - high) / (low - high), (-10, 12))
    assert verdict(Shape("s", truncated, "pdf", "symmetric")).verdict == "refuted"
    steps = law(sp.Piecewise((1 - p * x, x < 1), ((1 - p) * (2 - x), True)), (0, 2))
    assert not verdict(Shape("s", steps, "pdf", "symmetric", where=p < R(2, 5))).holds


@pytest.mark.parametrize("squared", [False, True])
def test_a_peak_is_found_where_doubles_overflow(squared):
    # F (1 - F) reaches 1/4 at the median, where the second component's exponential is beyond doubles.
    far = exp(5000 - x) / (1 + exp(5000 - x)) if squared else 1 - 1 / (1 + exp(5000 - x))
    mixture = law(R(99, 100) / (1 + exp(x - R(1, 3))) + far / 100, LINE)
    claim = Inequality("i", mixture, mixture.cdf * mixture.sf, R(1, 4) - R(1, 10**8))
    assert verdict(claim).verdict == "refuted"


def test_a_parameter_drops_out_at_a_value_or_in_a_case_that_the_formula_names():
    vanishing = verdict(Identifiable("i", law(exp(-x - a * (b - 3) ** 2 * x**2 - b * x**3))))
    assert vanishing.region.sympy == "Ne(b, 3)"
    assert verdict(Identifiable("i", law(exp(-x * sp.Min(a, 20))))).region.sympy == "a < 20"


def test_a_zero_of_the_density_is_a_stationary_point():
    # f = x^2 phi(x) has the slope x (2 - x^2) phi(x).
    twin = law(sp.erfc(x / sp.sqrt(2)) / 2 + x * exp(-(x**2) / 2) / sp.sqrt(2 * sp.pi), LINE)
    assert verdict(Equation("e", twin, twin.mode_equation, x * (2 - x**2))).holds


@pytest.mark.parametrize(("right", "outcome"), [(25, "confirmed"), (36, "refuted")])
def test_two_small_components_must_lie_evenly(right, outcome):
    def logistic(centre):
        return 1 / (1 + exp(x - centre))

    mixture = law((1248 * logistic(0) + logistic(-25) + logistic(right)) / 1250, LINE)
    assert always(mixture, "pdf", "symmetric").verdict == outcome


def test_a_peak_is_found_where_a_kink_blurs_the_integral():
    # F^9 (1 - F)^4 is highest where F = 9/13.
    laplace = Baseline("laplace", pdf=exp(-sp.Abs(x) / 2) / 4, support=LINE)
    top = R(9**9 * 4**4, 13**13) * (1 - R(1, 10**5))
    assert verdict(Inequality("i", laplace, laplace.cdf**9 * laplace.sf**4, top)).verdict == "refuted"


def test_a_missing_turn_is_not_put_beyond_a_steady_tail():
    """The hazard jumps down at the change point only if a < 2.7."""
    later = 10 * a * (x / 2_000_000 - sp.Rational(59, 10)) / 27 + sp.Rational(59, 10)
    cumulative = x**2 / (8 * 10**12) + sp.Piecewise((x / 2_000_000, x < 11_800_000), (later, True))
    law = Baseline("steps", sf=sp.exp(-cumulative), params=[a])
    shape = "increasing-decreasing-increasing"
    found = judge(
        Shape("s", law, "hazard", [shape], always=True, where=a < sp.Rational(286, 100)), Settings()
    )
    assert found.verdict == "refuted" and found.witness.point["a"] >= 2.7
