"""Laws that lawsmith builds from others, each beside the formulas that follow from its definition."""

from dataclasses import replace

import components as c
import facts
import sympy as sp
from components import UNIT, Law
from constants import decimal
from laws import HEAVY, LIGHT, affine, baseline, mixture, root_of
from sympy import S, exp, log, oo

import lawsmith
from lawsmith import u, x


def part(draw, components, size=S.One):
    """A law on x > 0, and its model."""
    law = affine(draw.rng.choice(components)(draw), 0, draw.scale(size))
    return law, baseline(replace(law, usual=draw.usual), draw.rng.choice(["cdf", "sf"]))


def _image(law, forward, backward, rising, support):
    def fed(expr):
        return expr.xreplace({x: backward})

    def placed(level):
        return forward.xreplace({x: level if rising else level.xreplace({u: 1 - u})})

    cdf, sf = (fed(law.cdf), fed(law.sf))[:: 1 if rising else -1]
    pdf = fed(law.pdf) * sp.diff(backward, x) * (1 if rising else -1)
    quantile = None if law.quantile is None else placed(law.quantile)
    return Law(cdf, pdf, sf, support, quantile, tuple(map(placed, law.spots)))


def inverse(draw):
    law, M = part(draw, [*LIGHT, *HEAVY], draw.magnitude())
    return replace(_image(law, 1 / x, 1 / x, False, law.support), size=1 / law.size), M.transform(1 / x)


def power(draw):
    (law, M), p = part(draw, LIGHT), decimal(draw.rng, 1.1, 3)
    return root_of(law, p), M.transform(x ** (1 / p))


def unit(draw):
    law, M = part(draw, [c.weibull, c.gamma_law, c.lindley])
    forward, *rest = draw.rng.choice([(x / (1 + x), x / (1 - x), True), (exp(-x), -log(x), False)])
    return _image(law, forward, *rest, UNIT), M.transform(forward)


def length_biased(draw):
    law, M = part(draw, [c.weibull, c.gamma_law, c.lindley], draw.magnitude())
    mean = law.moment(S.One)[0]

    def moment(r):
        return law.moment(r + 1)[0] / mean, sp.true

    sf = (x * law.sf + law.excess[0]) / mean
    known = {"spots": law.spots, "moment": moment, "real_orders": True, "size": law.size}
    return Law(None, x * law.pdf / mean, sf, **known), M.weighted(x)


def truncated(draw):
    size = draw.magnitude()
    law, M = part(draw, [c.lomax, c.fisk, c.burr, c.weibull], size)
    low = size * decimal(draw.rng, 0.2, 1)
    high = draw.rng.choice([oo, low + size * decimal(draw.rng, 0.1, 3)])
    first, last = law.sf.xreplace({x: low}), S.Zero if high == oo else law.sf.xreplace({x: high})
    quantile = law.quantile.xreplace({u: 1 - first + u * (first - last)})
    cdf, pdf, sf = (each / (first - last) for each in (first - law.sf, law.pdf, law.sf - last))
    model = M.truncate(low, None if high == oo else high)
    return Law(cdf, pdf, sf, (low, high), quantile, size=size), model


def mixed(draw):
    p, (first, A), (second, B) = draw.fraction(), part(draw, LIGHT), part(draw, LIGHT, draw.magnitude())
    return mixture([(p, first), (1 - p, second)]), lawsmith.mixture([A, B], weights=[p, 1 - p])


def parallel(draw):
    (first, A), (second, B) = part(draw, LIGHT), part(draw, [c.weibull, c.lomax, c.fisk])
    pdf, sf = first.pdf * second.cdf + second.pdf * first.cdf, first.sf + first.cdf * second.sf
    law = Law(first.cdf * second.cdf, pdf, sf, spots=first.spots + second.spots)
    return law, lawsmith.parallel_system(A, B)


def by_quantile(draw):
    law, old, tau = (
        draw.rng.choice([c.weibull, c.lomax, c.fisk])(draw),
        lawsmith.param("old"),
        decimal(draw.rng, 0.1, 0.9),
    )
    M = baseline(replace(affine(law, 0, old), usual={**draw.usual, old: 1}))
    new = draw.parameter(1)
    return affine(law, 0, new / law.quantile.xreplace({u: tau})), M.by_quantile(old, new, tau)


def moving_support(draw):
    """The generalised Pareto and extreme value laws, whose shape has either sign."""
    k = draw.parameter(
        decimal(draw.rng, 0.1, 0.45) * draw.rng.choice([1, -1]), lower=-oo, typical=(-0.5, 0.5)
    )
    power, high = (1 + k * x) ** (-1 / k), sp.Piecewise((-1 / k, k < 0), (oo, True))
    if draw.rng.random() < 0.5:
        moments = {1: (1 / (1 - k), k < 1), 2: (2 / (1 - k) / (1 - 2 * k), 2 * k < 1)}
        law = Law(None, power / (1 + k * x), power, (S.Zero, high), ((1 - u) ** -k - 1) / k)
        law = replace(law, excess=(power * (1 + k * x) / (1 - k), k < 1), shannon=1 + k)
    else:
        moments, low = {1: ((sp.gamma(1 - k) - 1) / k, k < 1)}, sp.Piecewise((-1 / k, k > 0), (-oo, True))
        law = Law(
            exp(-power), exp(-power) * power / (1 + k * x), None, (low, high), ((-log(u)) ** -k - 1) / k
        )
    law = replace(law, moment=moments.get, usual=draw.usual)
    return law, baseline(law)


def cured(draw):
    (law, M), p = part(draw, [*LIGHT, c.lomax, c.fisk], draw.magnitude()), draw.fraction()
    whole = Law((1 - p) * law.cdf, (1 - p) * law.pdf, p + (1 - p) * law.sf, spots=law.spots, size=law.size)

    def mass(_, M, rng):
        return facts.Fact("mass", M.integral(M.pdf), 1 - p, facts.integrated(whole, whole.pdf))

    def quantile(_, M, rng):
        def measure(point):
            return facts.quantiles(law, M, rng, u).measure({**point, "u": facts.value(u / (1 - p), point)})

        formula = facts.needed(law.quantile).xreplace({u: u / (1 - p)})
        return facts.Fact("quantile", M.quantile, formula, measure, u < 1 - p, holds_on_boundary=True)

    return replace(whole, facts={facts.function: 5, facts.score: 1, mass: 1, quantile: 2}), lawsmith.cure(
        M, p
    )


CONSTRUCTIONS = {
    "transformed": [inverse, power, unit, by_quantile],
    "weighted or cut": [length_biased, truncated],
    "combined": [mixed, parallel, cured, cured],
    "moving support": [moving_support],
}
