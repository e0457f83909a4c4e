"""Claims that fail only where no drawn point falls, and true ones on which a single route could err."""

import pytest
import sympy as sp
from sympy import Abs, Eq, Limit, Piecewise, Rational, Sum, exp, gamma, log, oo, pi, sqrt

from lawsmith import Baseline, Claim, InputError, n, param, total, u, x
from lawsmith.derivations.laws import models, parts
from lawsmith.verification.numeric import boundaries
from lawsmith.verification.reference import integrals
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.settings import Settings
from lawsmith.verification.stages import decide, judge

a, b, c = map(param, "abc")
r = param("r", lower=-oo)
j = sp.Symbol("j", integer=True, positive=True)
HALF = sp.S.Half

EXP = Baseline("E", sf=exp(-a * x), params=[a])
WEIBULL = Baseline("W", sf=exp(-(x**a)), params=[a])
FISK = Baseline("F", sf=1 / (1 + x**a), params=[a])
CAUCHY = Baseline("C", cdf=2 * sp.atan(x / b) / pi, params=[b])
LINDLEY = Baseline("L", sf=(1 + a * x / (1 + a)) * exp(-a * x), params=[a])
CUBIC = Baseline("U", cdf=4 * (x - HALF) ** 3 + HALF, support=(0, 1))
CHANGE = Baseline(
    "P", sf=Piecewise((exp(-a * x), x < c), (exp(-a * c - b * (x - c)), True)), params=[a, b, c]
)


def verdict(model, lhs, rhs, where=None):
    return decide(Claim("c", model, lhs, rhs, where))


def cases(**named):
    return pytest.mark.parametrize("claim", named.values(), ids=named)


@cases(
    real_root=(CUBIC, CUBIC.quantile, HALF + sp.sign(u - HALF) * (Abs(u - HALF) / 4) ** Rational(1, 3)),
    residual_life_limit=(LINDLEY, Limit(LINDLEY.mean_residual_life(), x, oo), 1 / a),
    closed_end=(WEIBULL, WEIBULL.mean, gamma(1 + 1 / a), a >= 1),
    entropy_without_order_one=(EXP, EXP.renyi(b), -log(a) - log(b) / (1 - b), b >= 1),
    either_value_at_a_jump=(CHANGE, CHANGE.hazard, a, x <= c),
    piecewise_mean=(CHANGE, CHANGE.mean, (1 - exp(-a * c)) / a + exp(-a * c) / b),
    mode_at_an_end=(LINDLEY, LINDLEY.mode, sp.Max(0, (1 - a) / a)),
)
def test_true_claims_hold(claim):
    found = verdict(*claim)
    assert found.holds, found.reason


WINDOW = (a > 2) & (a < Rational(20001, 10000))
PARABOLA = pi**2 / 6 - pi * x / 2 + x**2 / 4


@cases(
    principal_root=((CUBIC, CUBIC.quantile, HALF + ((u - HALF) / 4) ** Rational(1, 3)), "u > 1/2"),
    periodic=((CAUCHY, CAUCHY.moment(r), b**r / sp.cos(pi * r / 2)), "(r > -1) & (r < 1)"),
    mean_at_closed_end=((FISK, FISK.mean, pi / a / sp.sin(pi / a), a >= 1), "a > 1"),
    limit_at_closed_end=((FISK, Limit(FISK.pdf, x, 0, "+"), 0, a >= 1), "a > 1"),
    end_in_two_symbols=((EXP, EXP.mgf(r), a / (a - r), r <= a), "r < a"),
    forgotten_case=(
        (WEIBULL, Limit(WEIBULL.hazard, x, 0, "+"), Piecewise((oo, a < 1), (0, True))),
        "Ne(a, 1)",
    ),
    wrong_case=((EXP, EXP.mean, Piecewise((5, Eq(a, 2)), (1 / a, True))), "Ne(a, 2)"),
    window=((EXP, EXP.mean, Piecewise((2 / a, WINDOW), (1 / a, True))), "(a > 20001/10000) | (a < 2)"),
    one_piece=((CHANGE, CHANGE.hazard, a), "x < c"),
    fourier=((EXP, Sum(sp.cos(j * x) / j**2, (j, 1, oo)), PARABOLA), "x < 2*pi"),
)
def test_the_region_is_the_true_one(claim):
    found = verdict(*claim[0])
    assert (found.verdict, found.region and found.region.sympy) == ("conditional", claim[1]), found.reason


def test_a_narrow_bump_is_found():
    assert verdict(EXP, EXP.mean, 1 / a + exp(-(10**8) * (a - 2) ** 2)).verdict == "refuted"


@pytest.mark.parametrize("fault", ["bump", "window"])
def test_a_narrow_fault_is_found_in_a_score_that_is_mostly_zero(fault):
    law = Baseline("S", hazard=Piecewise((a, x / c < 3), (b, True)) / c, params=[a, b, c])
    score = Piecewise((0, x / c < 3), (1 / b - x / c + 3, True))
    depth = (a - Rational(24447, 10000)) * (Rational(489, 200) - a) * 10**7
    factor = {"bump": 1 + exp(-(10**8) * (a - 2) ** 2), "window": 1 + depth + Abs(depth)}[fault]
    assert verdict(law, law.score(b), total(score * factor)).verdict in ("refuted", "conditional")


def test_a_tilted_component_that_the_quadrature_misses_refutes_nothing():
    t, parts = param("t"), [(Rational(17, 100), 19000, 15010), (Rational(83, 100), 2489000, 8550)]
    sf = sum(w * sp.erfc((x - mean) / spread / sqrt(2)) / 2 for w, mean, spread in parts)
    law, at = Baseline("N", sf=sf, support=(-oo, oo)), t / 15010
    mgf = sum(w * exp(mean * at + (spread * at) ** 2 / 2) for w, mean, spread in parts)
    assert verdict(law, law.mgf(at), mgf, where=(t > 470) & (t < 490)).verdict in ("confirmed", "undecided")


def test_a_closed_end_with_a_case_of_its_own_is_not_passed_over():
    hard = Piecewise((EXP.mean, a < 2), (sp.Product(1 + 1 / j**2, (j, 1, oo)), True))
    assert verdict(EXP, hard, 1 / a, where=a <= 2).verdict not in ("proved", "confirmed")


def test_a_case_that_cannot_be_evaluated_is_not_passed_over():
    formula = Piecewise((WEIBULL.sf, a <= 4), (sp.Product(1 + 1 / j**2, (j, 1, oo)), True))
    found = verdict(WEIBULL, WEIBULL.sf, formula)
    assert found.verdict == "undecided" and "in a region" in found.reason


@pytest.mark.parametrize("end", [Rational(k, 1000) for k in (17, 19, 22, 26, 31)])
def test_a_box_lies_inside_a_boundary_that_no_formula_names(end, monkeypatch):
    """asin(sin(t)) is t only up to pi/2."""
    monkeypatch.setattr(boundaries, "_turns", lambda node: [])
    p = param("p", typical=(0.005, 0.02))
    law = Baseline("E", sf=exp(-x / p), params=[p])
    found = verdict(law, law.mean, 2 * end / pi * sp.asin(sp.sin(pi * p / (2 * end))))
    region = sp.sympify(found.region.sympy)
    assert found.verdict == "conditional" and region.as_set().sup <= end


@pytest.mark.parametrize(
    "undone", [lambda t: sp.asin(sp.sin(pi * t / 2)) * 2 / pi, lambda t: -sp.LambertW(-t * exp(-t))]
)
def test_an_inverse_function_leaves_its_branch_however_far_out(undone):
    found = verdict(EXP, EXP.mean, 1 / (10**9 * undone(a / 10**9)))
    assert found.verdict == "conditional" and found.region.sympy == "a < 1000000000"


def test_a_fraction_beside_the_boundary_is_not_taken_for_it():
    """The characteristic function of the raised cosine first changes its sign at 2 pi, near 44/7."""
    law, t = Baseline("C", cdf=(1 + x + sp.sin(pi * x) / pi) / 2, support=(-1, 1)), param("t")
    found = verdict(law, abs(law.characteristic(t)), pi**2 * sp.sin(t) / (t * (pi**2 - t**2)))
    assert found.region.sympy == "t < 2*pi"


def test_a_stretch_without_density_has_no_entropy_and_starts_its_quantile():
    late = Baseline("G", sf=Piecewise((1, x < c), (exp(-a * (x - c)), True)), params=[a, c])
    assert verdict(late, late.shannon, 1 - log(a)).verdict == "confirmed"
    parted = Baseline("P", cdf=Piecewise((x / 2, x < 1), (HALF, x < 2), ((x - 1) / 2, True)), support=(0, 3))
    assert verdict(parted, parted.median, 1).holds


def test_a_centre_that_has_no_value_is_passed_over():
    gap = sp.erf(a) - b - 1
    point = Space([gap], EXP).typical(1)[0]
    assert boundaries.rational_roots(sp.log(c) - sp.erfinv(b + 1), c, point) == []


@pytest.mark.parametrize(
    ("latex", "outcome"),
    [
        (r"\frac12 + \sqrt[3]{\frac{2u - 1}{8}}", "confirmed"),
        (r"\frac{1 + (2u - 1)^{1/3}}{2}", "confirmed"),
        (r"\frac{1 + \sqrt[3]{1 - 2u}}{2}", "refuted"),
    ],
)
def test_an_odd_root_in_print_is_the_real_one(latex, outcome):
    assert judge(Claim("c", CUBIC, CUBIC.quantile, latex), Settings()).verdict == outcome


def test_an_odd_root_inside_a_sum_over_the_sample():
    claim = Claim("c", EXP, EXP.score(a), r"\frac{n}{a} - \sum_{i=1}^n x_i^{3/5}")
    assert judge(claim, Settings()).verdict == "refuted"


@pytest.mark.parametrize("spelling", ["(x - c)_+", "(x - c)_{+}", "(x - c)^{+}", "[x - c]^+"])
def test_the_positive_part(spelling):
    claim = Claim("c", CHANGE, CHANGE.sf, rf"\exp(-ax - (b - a){spelling})")
    assert judge(claim, Settings()).holds


def test_a_formula_beyond_the_readers_limits_is_not_accused():
    found = judge(Claim("c", EXP, EXP.mean, r"e^{20000} e^{-20000}/a"), Settings())
    assert found.verdict == "undecided" and "may be as large as" in found.reason


def test_a_sample_follows_the_end_of_its_support_into_a_narrow_case():
    w = param("w", typical=(50, 100))
    power = Baseline("P", cdf=(x / w) ** a, params=[a, w], support=(0, w))
    depth = (w - 3) * (Rational(301, 100) - w)
    assert not verdict(power, power.score(w), -n * a / w * (1 + depth + Abs(depth))).holds


def test_a_narrow_distant_component_is_no_missing_mass():
    def bump(centre):
        return exp(-1 - (x - centre) ** 2) / (1 + (x - centre) ** 2) / (pi * sp.erfc(1))

    assert Baseline("M", pdf=bump(0) * 0.99 + bump(15000) / 100, support=(-oo, oo)).params == ()
    with pytest.raises(InputError, match=r"total mass is 0\.99"):
        Baseline("M", pdf=bump(0) * 0.98 + bump(1) / 100, support=(-oo, oo))


def test_a_witness_is_short_and_ordinary():
    point = verdict(WEIBULL, WEIBULL.pdf, a * x**a * exp(-(x**a))).witness.point
    assert all(len(str(value)) <= 6 and 0.1 < value < 10 for value in point.values()), point


def test_a_wrong_quadrature_refutes_nothing(monkeypatch):
    """The error spares integrals near 1, so the mass check passes and the second quadrature must object."""
    right = integrals.integrate
    monkeypatch.setattr(
        integrals, "integrate", lambda *args: (area := right(*args)) * (1 if abs(area - 1) < 1e-6 else 2)
    )
    law = Baseline("R", sf=exp(-(x**2) / 7))
    found = verdict(law, law.mean, sqrt(7 * pi) / 2)
    assert found.verdict == "undecided" and "two quadratures" in found.reason


@pytest.mark.parametrize("kind", ["level", "series"])
def test_a_quadrature_that_loses_mass_confirms_nothing(monkeypatch, kind):
    right = integrals.integrate
    monkeypatch.setattr(integrals, "integrate", lambda *args: right(*args) / 2)
    law = Baseline("R", sf=exp(-(x**2) / (5 if kind == "level" else 6)))
    if kind == "level":
        found = verdict(law, u * law.mean, u * sqrt(5 * pi) / 4)
    else:
        found = verdict(law, law.mean, sqrt(6 * pi) / 4 * Sum(1 / (j * (j + 1)), (j, 1, oo)))
    assert found.verdict == "undecided" and "not 1" in found.reason


def test_a_wrong_derivative_refutes_nothing(monkeypatch):
    right = models.differentiate
    monkeypatch.setattr(models, "differentiate", lambda expr, symbol: 2 * right(expr, symbol))
    law = Baseline("R", sf=exp(-a * x**2), params=[a])
    found = judge(Claim("c", law, law.pdf, 2 * a * x * exp(-a * x**2)), Settings())
    assert found.verdict == "undecided" and "not the slope of the cdf" in found.reason


def test_a_wrong_inverse_confirms_nothing(monkeypatch):
    wrong = -log(u) / a
    monkeypatch.setattr(parts, "inverted", lambda *_: wrong)
    law = Baseline("E", sf=exp(-a * x), params=[a])
    for formula in (wrong, -log(1 - u) / a):
        found = verdict(law, law.quantile, formula)
        assert found.verdict == "undecided" and "does not invert" in found.reason


def test_the_truth_is_free_of_the_factoring_that_the_product_uses(monkeypatch):
    monkeypatch.setattr(parts, "_slope", lambda *_: sp.S.Zero)
    law = Baseline("L", sf=(1 + x) * exp(-x))
    assert law.factored_pdf == 0 and sp.expand(law.pdf - x * exp(-x)) == 0


def test_a_region_is_tried_beyond_each_candidate_boundary():
    """The second integral diverges only where b c is tiny, which no drawn point need meet."""
    t, law = sp.Symbol("t", positive=True), Baseline("T", sf=exp(-a * b * c * x), params=[a, b, c])
    integral = sp.Integral(t ** (a - 3) + t ** (a - 1 - 1000 * b * c), (t, 1, oo))
    found = judge(Claim("c", law, integral, 1 / (2 - a) + 1 / (1000 * b * c - a)), Settings())
    assert found.region.sympy == "(a < 2) & (a < 1000*b*c)"


def test_the_stretch_beyond_a_remote_kink_is_tried():
    end = Rational(13, 10)
    kink = end - Rational(9, 10**12)
    law = Baseline("A", pdf=1 / (pi * sqrt(end * x * (1 - x / end))), support=(0, end))
    slipped = (1 - 2 * sp.asin(sqrt(x / end)) / pi) * (x + Abs(x - kink)) / kink
    assert verdict(law, law.sf, slipped).verdict in ("refuted", "conditional")


def test_a_case_in_which_both_sides_underflow_is_not_confirmed():
    small, window = exp(-exp(exp(a))), Piecewise((2, (a > 4360) & (a < 4510)), (1, True))
    assert not verdict(EXP, small * (1 + a), (small + small * a) * window).holds
