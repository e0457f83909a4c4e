"""The points at which claims are tried."""

import math

import sympy as sp
from sympy import exp, oo

from lawsmith import Baseline, covariate, event, n, param, total, x
from lawsmith.verification.sampling.points import Space

a, b, r = param("a"), param("b", typical=(1e5, 1e6)), param("r", integer=True)
WEIBULL = Baseline("W", sf=exp(-((x / b) ** a)), params=[a, b])
PARETO = Baseline("P", sf=(b / x) ** a, params=[a, b], support=(b, oo))


def everywhere(space):
    return space.typical(6) + space.wide(12) + space.far(8)


def test_values_are_generic_floats_in_the_domain():
    points = everywhere(Space([PARETO.pdf], PARETO))
    assert len(points) == 26
    for point in points:
        assert all(float(value) == value for value in point.values.values())
        assert point.values[a].denominator > 1
        assert point.values[x] > point.values[b] > 0


def test_x_follows_the_scale_and_reaches_both_tails():
    def hazard(point):
        return math.pow(point.values[x] / point.values[b], point.values[a])

    space = Space([WEIBULL.pdf], WEIBULL)
    assert all(0.02 < hazard(point) < 4 for point in space.typical(10))
    wide = [hazard(point) for point in space.wide(12)]
    assert min(wide) < 1e-9
    assert max(wide) > 20


def test_narrow_and_remote_conditions_are_met():
    where = sp.And(a > b * r, a < b * r * sp.Rational(1000001, 1000000), r >= 9)
    points = Space([a], WEIBULL, where).typical(5)
    assert len(points) == 5
    for point in points:
        assert 1 < point.values[a] / (point.values[b] * point.values[r]) < 1.000001
        assert point.values[r] >= 9


def test_equalities_hold_exactly_and_follow_moves():
    space = Space([a + b], WEIBULL, sp.Eq(3 * a * b, 1))
    points = space.typical(4)
    assert len(points) == 4
    for point in (*points, space.nudged(points[0], 2.0**-10)):
        assert 3 * point.values[a] * point.values[b] == 1


def test_samples_are_sorted_and_partly_censored():
    z = covariate("z")
    for point in everywhere(Space([total(event * z * x)], WEIBULL)):
        seen = [row[x] for row in point.sample]
        assert seen == sorted(set(seen))
        assert point.values[n] == len(seen)
        assert len(seen) == 1 or {row[event] for row in point.sample} == {0, 1}


def test_the_seed_fixes_the_points():
    first, again, other = (Space([WEIBULL.pdf], WEIBULL, seed=seed).wide(4) for seed in (1, 1, 2))
    assert first == again != other
