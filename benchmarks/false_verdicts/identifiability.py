"""Laws that are identifiable by the textbooks, and laws with two known points that give one law."""

from dataclasses import replace

import components as c
import sympy as sp
from arithmetic import close, mp, value
from cases import Case, Domain, spot
from components import Law
from constants import Constants, Fixed, decimal
from laws import affine, baseline, mixture
from sympy import S, exp, log

from lawsmith import Identifiable, u, x


def _from_sf(sf):
    return Law(None, -sp.diff(sf, x), sf, spots=(-log(1 - u),))


def _identifiable(draw):
    """One shape and a scale, each a one-to-one function of the parameters."""
    rng, a, b = draw.rng, draw.parameter(2), draw.parameter(1)
    shape = rng.choice([a, 1 / a, a + decimal(rng, 0.1, 2), a * b, a / (1 + a)])
    component = rng.choice(
        [c.weibull, c.lomax, c.fisk, c.frechet, c.gamma_law, c.lognormal, c.double_weibull]
    )
    return "one to one", affine(component(Fixed(shape)), 0, rng.choice([b, 1 / b, b**2])), {}


def _unidentifiable(draw):
    """A name, the law, and changes of the usual point that leave the law as it is."""
    rng = draw.rng
    name = rng.choice(["a product", "a power", "labels", "a sign", "a fold", "a whole number", "one value"])
    number, component = decimal(rng, 1.2, 3), rng.choice([c.weibull, c.lomax, c.fisk, c.frechet])
    if name == "a sign":
        a = draw.parameter(number + 1, lower=-sp.oo)
        return name, component(Fixed(1 + (a - number) ** 2)), {a: number - 1}
    a = draw.parameter(1)
    if name == "a fold":
        # The shape takes each of its values at a and at fold^2/a.
        fold = number * rng.choice([1, 3, 10])
        return name, component(Fixed(a / fold + fold / a)), {a: fold**2}
    b = draw.parameter(2)
    if name == "a product":
        return name, component(Fixed(a**number * b)), {a: S(2), b: 2 / 2**number}
    if name == "a power":
        return name, _from_sf(exp(-a * (x / b) ** number)), {a: 2**number, b: S(4)}
    if name == "labels":
        w = draw.parameter("0.3", upper=1)
        parts = [(weight, affine(component(Fixed(number)), 0, s)) for weight, s in ((w, a), (1 - w, b))]
        return name, mixture(parts), {a: S(2), b: S.One, w: sp.Rational(7, 10)}
    if name == "a whole number":
        m = draw.parameter(1, integer=True)
        return name, _from_sf(exp(-m * (x / b) ** a)), {m: S(2), b: S(4)}
    # Where the free power equals the fixed one, only a + b matters.
    k = draw.parameter(number)
    return name, _from_sf(exp(-a * x**number - b * x**k)), {a: S(2), b: S.One}


def identifiability(rng, true):
    draw = Constants(rng, free=0)
    name, law, twin = (_identifiable if true else _unidentifiable)(draw)
    law = replace(affine(law, 0, draw.magnitude()), usual=draw.usual)
    domain = Domain(law, {})

    def holds_at(point):
        point = point if true else domain.usual()
        other = domain.usual(**{symbol.name: value(number, {}) for symbol, number in twin.items()})
        places = [spot(law, point, mp.mpf(level)) for level in ("0.2", "0.6", "0.9")]
        return not all(close(*(value(law.cdf, {**p, "x": at}) for p in (point, other))) for at in places)

    statement, text = Identifiable("claim", baseline(law)), f"cdf = {law.cdf} on {law.support}"
    fails = sp.false if name in ("one value", "labels", "a whole number") else sp.true
    known = None if true else domain.usual()
    return Case(statement, "Identifiable", name, domain, holds_at, known, fails, definition=text)
