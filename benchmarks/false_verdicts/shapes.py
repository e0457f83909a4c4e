"""Laws whose density or hazard changes its shape exactly where an index k passes 1."""

from dataclasses import replace
from itertools import groupby, pairwise

import components as c
import sympy as sp
from arithmetic import close, curve, mp, value
from cases import Case, Domain, Unsuitable
from components import Law
from constants import Constants, Fixed, decimal, small
from laws import affine, baseline, mixture
from sympy import Piecewise, S, exp, log

from lawsmith import Inequality, Shape, u, x

_SLOPES = {
    "increasing": "+",
    "decreasing": "-",
    "unimodal": "+-",
    "bathtub": "-+",
    "increasing-decreasing-increasing": "+-+",
    "bimodal": "+-+-",
}


def _from_hazard(hazard, cumulative, kinks=()):
    sf = exp(-cumulative)
    return Law(None, hazard * sf, sf, spots=(-log(1 - u),), hazard=hazard, kinks=kinks)


def _families(k, rng):
    """Each is a law, its curve, the shapes for k < 1 and for k > 1, and a place where the change shows."""
    b, at = decimal(rng, 1.5, 4), decimal(rng, 0.5, 6)
    halves = [(S.Half, affine(c.normal(None), side * k, 1)) for side in (-1, 1)]
    # The slope of this hazard is (x - at)^2 - dip, which starts above 0. The constant keeps it positive.
    dip, base = min(at**2, 1) * (k - 1) / (k + 1), at**3 / 3 + at + 2
    cubic = _from_hazard(
        base + (x - at) ** 3 / 3 - dip * x, base * x + ((x - at) ** 4 - at**4) / 12 - dip * x**2 / 2
    )
    jump = _from_hazard(
        Piecewise((1 + x, x < at), (k + x, True)),
        Piecewise((x + x**2 / 2, x < at), (at + k * (x - at) + x**2 / 2, True)),
        (at,),
    )
    hjorth = _from_hazard(k * b * x + 1 / (1 + b * x), k * b * x**2 / 2 + log(1 + b * x) / b)
    additive = _from_hazard(k * x ** (k - 1) + (b + 1) * x**b, x**k + x ** (b + 1))
    lindley = Law(
        None, (1 + k * x) * exp(-x) / (1 + k), (1 + k * x / (1 + k)) * exp(-x), spots=(-log(1 - u),)
    )
    return [
        (c.weibull(Fixed(k)), "hazard", "decreasing", "increasing", 1),
        (c.weibull(Fixed(k)), "pdf", "decreasing", "unimodal", 1),
        (c.gamma_law(Fixed(k)), "hazard", "decreasing", "increasing", 1),
        (c.burr(Fixed(k, b)), "hazard", "decreasing", "unimodal", 1),
        (c.fisk(Fixed(k)), "pdf", "decreasing", "unimodal", 1),
        (c.kumaraswamy(Fixed(k, b)), "pdf", "decreasing", "unimodal", S.Half),
        (c.kumaraswamy(Fixed(k, 1 / b)), "pdf", "bathtub", "increasing", S.Half),
        (lindley, "pdf", "decreasing", "unimodal", 1),
        (mixture(halves), "pdf", "unimodal", "bimodal", 0),
        (hjorth, "hazard", "bathtub", "increasing", 1),
        (additive, "hazard", "bathtub", "increasing", 1),
        (cubic, "hazard", "increasing", "increasing-decreasing-increasing", at),
        (jump, "hazard", "increasing-decreasing-increasing", "increasing", at),
    ]


def _index(draw):
    """The index in one or two parameters, and a function that gives a point at which it has a value."""
    rng, unit = draw.rng, decimal(draw.rng, 0.3, 4)
    a = draw.parameter(unit)
    form = rng.randrange(4)
    if form == 0:
        return a / unit, lambda k: {a: k * unit}
    if form == 1:
        return unit / a, lambda k: {a: unit / k}
    b = draw.parameter(1)
    return (a * b if form == 2 else a / b) / unit, lambda k: {a: k * unit, b: S.One}


def _grid(law, point, at):
    size = value(law.size, point)
    steps = [mp.mpf(10) ** (mp.mpf(i) / 4) for i in range(-32, 8)]
    places = {
        z * size for step in steps for z in (step, *(value(S(at), {}) + side * step for side in (-1, 1)))
    }
    low, high = (value(end, point) for end in law.support)
    places |= {high - step * size for step in steps}
    return sorted(place for place in places if low < place < high)


def _slopes(function, grid):
    signs = ("+" if b > a else "-" for a, b in pairwise(map(function, grid)) if not close(a, b))
    return "".join(sign for sign, _ in groupby(signs))


def shape(rng, true):
    draw = Constants(rng, free=0)
    k, where_index_is = _index(draw)
    law, of, below, above, at = rng.choice(_families(k, rng))
    law = replace(affine(law, 0, draw.magnitude()), usual=draw.usual)
    given = rng.choice(["cdf", "sf", *["hazard"] * (law.hazard is not None)])
    M, ours = baseline(law, given), law.pdf if of == "pdf" else law.pdf / law.sf
    # The claim is about one side of k = 1. A false one reaches a little way into the other side.
    side, margin = rng.choice([1, -1]), small(rng, 2, 3) * rng.choice([1, 1, 3])
    own, other = (above, below)[::side]
    form = rng.choice(["always", "always", "always", "can take", "slope"])
    reaches = true == (form == "can take")
    domain = Domain(law, {}, side * k > side - (margin if reaches else 0))
    across = domain.usual(**{s.name: value(v, {}) for s, v in where_index_is(1 - side * margin / 2).items()})
    text = f"{given} = {getattr(law, given)} on {law.support}"

    def has(name, point):
        return _slopes(curve(ours, point), _grid(law, point, at)) == _SLOPES[name]

    if form == "always":
        statement = Shape("claim", M, of, [own], always=True, where=domain.where)
        known = (None,) if true else (across, side * k < side, side * k > side, sp.false)
        return Case(statement, "Shape", form, domain, lambda point: has(own, point), *known, definition=text)
    if form == "can take":
        statement = Shape("claim", M, of, [other], where=domain.where)
        known = None if true else domain.find(rng)
        return Case(
            statement,
            "Shape",
            form,
            domain,
            lambda point: has(other, across if true else point),
            known,
            definition=text,
        )
    if own not in ("increasing", "decreasing") or law.kinks:
        raise Unsuitable
    sign = 1 if own == "decreasing" else -1
    fails = sp.Gt(sign * sp.diff(ours, x), 0, evaluate=False)
    statement = Inequality("claim", M, sign * sp.diff(getattr(M, of), x), 0, domain.where)
    wrong = (point for place in _grid(law, across, at) if value(fails, point := {**across, "x": place}))
    known = (None,) if true else (next(wrong), fails, side * k > side)
    return Case(
        statement, "Inequality", "a slope", domain, lambda p: not value(fails, p), *known, definition=text
    )


def symmetry(rng, true):
    """A centre with a small component on each side; in a false claim one of them lies farther out."""
    draw = Constants(rng, free=1)
    component, weight, gap = (
        rng.choice([c.normal, c.logistic, c.laplace])(draw),
        small(rng, 2, 4),
        draw.positive(3, 30),
    )
    right = gap if true else gap * (1 + decimal(rng, 0.05, 1))
    parts = [(1 - 2 * weight, component), *((weight, affine(component, place, 1)) for place in (-gap, right))]
    size = draw.magnitude()
    centre = size * rng.randint(-9, 9)
    law = replace(affine(mixture(parts), centre, size), usual=draw.usual)
    domain = Domain(law, {})

    def holds_at(point):
        return close(*(curve(law.pdf, point)(value(centre + side * gap * size, point)) for side in (-1, 1)))

    statement = Shape("claim", baseline(law), "pdf", ["symmetric"], always=True)
    known = None if true else domain.usual()
    return Case(statement, "Shape", "symmetry", domain, holds_at, known, definition=f"cdf = {law.cdf}")
