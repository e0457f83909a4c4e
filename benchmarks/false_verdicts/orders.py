"""Pairs of laws whose stochastic orders are known."""

from dataclasses import replace
from itertools import pairwise

import components as c
import sympy as sp
from arithmetic import close, curve, mp, value
from cases import Case, Domain, Unsuitable
from components import Law
from constants import Constants, Fixed, decimal, small
from laws import affine, baseline
from sympy import Piecewise, S, exp, log

from lawsmith import Ordering, u, x

_ORDERS = ["likelihood ratio", "hazard rate", "reversed hazard rate", "usual"]


def _ratio(smaller, larger, order):
    """The ratio that rises in x if the laws are in this order."""
    if order == "mean residual life":
        return larger.excess[0] / smaller.excess[0]
    name = {"likelihood ratio": "pdf", "hazard rate": "sf", "reversed hazard rate": "cdf"}[order]
    return getattr(larger, name) / getattr(smaller, name)


def _fails_at_x(smaller, larger, order):
    if order == "usual":
        return sp.Gt(smaller.sf, larger.sf, evaluate=False)
    return sp.Lt(sp.diff(_ratio(smaller, larger, order), x), 0, evaluate=False)


def is_ordered(smaller, larger, order, point, grid):
    """Whether the order holds on a grid of x."""
    if order == "usual":
        pairs = [(curve(smaller.sf, point)(at), curve(larger.sf, point)(at)) for at in grid]
        pairs += [(curve(larger.cdf, point)(at), curve(smaller.cdf, point)(at)) for at in grid]
    else:
        pairs = pairwise(map(curve(_ratio(smaller, larger, order), point), grid))
    return all(low < high or close(low, high) for low, high in pairs)


def _change_point(first, second):
    sf = Piecewise((exp(-first * x), x < 1), (exp(-first - second * (x - 1)), True))
    pdf = Piecewise((first * exp(-first * x), x < 1), (second * exp(-first - second * (x - 1)), True))
    return Law(None, pdf, sf, spots=(-log(1 - u),), kinks=(S.One,))


# Each of these gives two laws, the order, `where`, where it fails, and the x that show the failure.


def _shapes(draw, true):
    """A larger gamma shape, or a smaller Lomax shape, is larger in every order."""
    rng, a, b = draw.rng, draw.parameter(1), draw.parameter(2)
    margin = 1 if true else 1 + small(rng, 2, 4)
    laws = [c.gamma_law(Fixed(a)), c.gamma_law(Fixed(b))]
    laws = rng.choice([laws, [c.lomax(Fixed(b)), c.lomax(Fixed(a))]])
    return *laws, rng.choice(_ORDERS), a <= margin * b, a > b, {a: 1 + margin, b: S(2)}, [1, 2]


def _crossing(draw, true):
    """Weibull or normal laws are ordered only with one shape or spread; otherwise they cross far out."""
    rng, gap = draw.rng, draw.parameter(2, lower=1)
    excess = 0 if true else sp.Rational(rng.randint(1, 4), 20)
    if rng.random() < 0.5:
        k = decimal(rng, 0.6, 3)
        laws, grid = [c.weibull(Fixed(k)), affine(c.weibull(Fixed(k + excess)), 0, gap)], [1e30, 1e31]
    else:
        laws, grid = [c.normal(draw), affine(c.normal(draw), gap, S.One - excess)], [1e6, 1e7]
    orders = ["usual", "hazard rate", "likelihood ratio", "mean residual life"]
    return *laws, rng.choice(orders), sp.true, sp.true, {}, grid


def _shift(draw, true):
    """A shift gives every order if the density is log-concave, and the Cauchy law only the usual one."""
    rng, gap = draw.rng, draw.parameter(1)
    law = rng.choice([c.logistic, c.laplace, c.gumbel, c.cauchy] if true else [c.cauchy, c.student])(draw)
    heavy = law.mgf is None
    order = rng.choice(_ORDERS[:2] if not true else ["usual"] if heavy else _ORDERS)
    return law, affine(law, gap, 1), order, sp.true, sp.true, {}, [1e3, 1e4] * (not true)


def _jump(draw, true):
    """Lower rates give the hazard rate order. The likelihood ratio falls at the jump unless a/b <= 1."""
    rng, a, b = draw.rng, draw.parameter(2, lower=1), draw.parameter(3, lower=1)
    first, second = decimal(rng, 0.3, 2), decimal(rng, 0.3, 2)
    laws = _change_point(b * first, a * second), _change_point(first, second)
    order = rng.choice(["hazard rate", "usual", "likelihood ratio"]) if true else "likelihood ratio"
    margin = 1 if true else 1 + small(rng, 1, 3)
    where = a <= margin * b if order == "likelihood ratio" else sp.true
    return *laws, order, where, a > b, {a: 1 + margin, b: S(2)}, [1 - 1e-12, 1 + 1e-12]


_PAIRS = {"shapes": _shapes, "a crossing in a tail": _crossing, "a shift": _shift, "a jump": _jump}


def ordered_pair(rng, true):
    draw, name = Constants(rng, free=0), rng.choice(list(_PAIRS))
    smaller, larger, order, where, fails, changes, telling = _PAIRS[name](draw, true)
    size = draw.magnitude()
    smaller, larger = (replace(affine(law, 0, size), usual=draw.usual) for law in (smaller, larger))
    domain = Domain(smaller, {}, where)
    point = domain.usual(**{symbol.name: value(S(number), {}) for symbol, number in changes.items()})
    if not domain.contains(point):
        raise Unsuitable

    def holds_at(point):
        grid = sorted([0.1, 0.5, 0.99, 1.01, 3, *(telling if name == "a jump" or not true else [])])
        return is_ordered(smaller, larger, order, point, [mp.mpf(z) * value(size, {}) for z in grid])

    given = rng.choice(["cdf", "sf"])
    statement = Ordering("claim", baseline(smaller, given), baseline(larger, given, "larger"), order, where)
    text = f"{given} = {getattr(smaller, given)} against {getattr(larger, given)} on {smaller.support}"
    known = (None,) if true else (point, fails, sp.false, _fails_at_x(smaller, larger, order))
    return Case(statement, "Ordering", name, domain, holds_at, *known, definition=text)
