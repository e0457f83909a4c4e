"""True equalities about a law. Each has its formula, and a way to measure the quantity without it."""

from collections.abc import Callable
from dataclasses import dataclass, field

import sympy as sp
from arithmetic import EXACT, curve, highest, integral, limit, mp, slope, value
from cases import Unsuitable, knots, quantile
from constants import decimal
from sympy import S, exp, log, oo

from lawsmith import param, total, u, x

r, q, t = param("r"), param("q"), param("t")
_USUAL = {r: sp.Rational(7, 10), q: sp.Rational(13, 10), t: sp.Rational(2, 5)}


@dataclass
class Fact:
    kind: str
    quantity: sp.Expr
    formula: sp.Expr
    #: The quantity at a point, and the size against which its error is judged.
    measure: Callable
    exists: sp.Basic = sp.true
    #: Mistakes that belong to this quantity: a name, a formula, and where it is wrong.
    mistakes: list = field(default_factory=list)
    holds_on_boundary: bool = False
    #: Turns a formula into the side of a claim.
    written: Callable = lambda formula: formula

    @property
    def arguments(self):
        return {symbol: usual for symbol, usual in _USUAL.items() if self.quantity.has(symbol)}


def needed(known):
    if known is None:
        raise Unsuitable
    return known


def _plain(function):
    return lambda point: (found := function(point), abs(found))


def integrated(law, integrand, **ends):
    def measure(point):
        limits = {name: value(end, point) for name, end in ends.items()}
        return integral(curve(integrand, point), knots(law, point, **limits))

    return measure


def _without_a_component(law, rng, of):
    """The value that comes of overlooking one peak of a mixture."""
    if not law.parts:
        return []
    kept = rng.sample(law.parts, len(law.parts) - 1)
    return [("a component left out", sum(weight * of(part) for weight, part in kept), sp.true)]


def function(law, M, rng):
    def density(point):
        return slope(curve(law.cdf, point), point["x"])

    def below(point):
        return integral(curve(law.pdf, point), knots(law, point, high=point["x"]))[0]

    kind, formula, measure = rng.choice(
        [
            ("pdf", law.pdf, density),
            ("pdf", law.pdf, density),
            ("cdf", law.cdf, below),
            ("sf", law.sf, lambda p: 1 - below(p)),
            ("hazard", law.pdf / law.sf, lambda p: density(p) / (1 - value(law.cdf, p))),
            ("reversed_hazard", law.pdf / law.cdf, lambda p: density(p) / value(law.cdf, p)),
            ("cumulative_hazard", -log(law.sf), lambda p: -mp.log(1 - value(law.cdf, p))),
        ]
    )
    label = kind if kind in ("pdf", "cdf") else "cdf" if kind == "sf" else "hazard"
    return Fact(label, getattr(M, kind), formula, _plain(measure))


def quantiles(law, M, rng, level=None):
    level = level or (u if rng.random() < 0.75 else decimal(rng, 0.02, 0.98))
    formula = needed(law.quantile).xreplace({u: level})
    mistakes = [("a complex root", *law.principal)] if law.principal and level == u else []

    def measure(point):
        found = quantile(law, point, value(level, point))
        return found, abs(found) + value(law.size, point)

    return Fact("quantile", M.quantile_at(level), formula, measure, mistakes=mistakes)


def score(law, M, rng):
    fixed = sp.Tuple(*law.support, *law.kinks).free_symbols
    a = rng.choice([symbol for symbol in law.usual if symbol not in fixed] or [None])
    if a is None or law.pdf.has(sp.Abs, sp.lowergamma, sp.uppergamma):
        raise Unsuitable

    def measure(point):
        found = slope(curve(log(law.pdf), point, a.name), point[a.name])
        # A far component of a mixture moves the density by less than a difference can show.
        return found, abs(found) + EXACT / abs(point[a.name])

    return Fact("score", M.score(a), sp.diff(law.pdf, a) / law.pdf, measure, written=total)


def mass(law, M, rng):
    """Means that are the same for every law, since the cdf of an observation is uniform."""
    j = rng.choice([0, 0, 0, 1, 2])
    mistakes = [] if j else _without_a_component(law, rng, lambda part: 1)
    measure = integrated(law, law.cdf**j * law.pdf)
    return Fact("mass", M.pwm(0, j), sp.Rational(1, j + 1), measure, mistakes=mistakes)


def moment(law, M, rng):
    order = S(rng.choice([1, 1, 2, 3, *[r, r, decimal(rng, 0.2, 2.5)] * law.real_orders]))
    formula, exists = needed(needed(law.moment)(order))
    mistakes = _without_a_component(law, rng, lambda part: part.moment(order)[0])
    return Fact("moment", M.moment(order), formula, integrated(law, x**order * law.pdf), exists, mistakes)


def variance(law, M, rng):
    (mean, _), (square, exists) = (needed(needed(law.moment)(S(order))) for order in (1, 2))
    return Fact("moment", M.variance, square - mean**2, integrated(law, (x - mean) ** 2 * law.pdf), exists)


def mgf(law, M, rng):
    at = rng.choice([t, t, decimal(rng, 0.05, 0.9)]) / law.size
    formula, exists = needed(law.mgf)(at)
    return Fact("mgf", M.mgf(at), formula, integrated(law, exp(at * x) * law.pdf), exists)


def entropy(law, M, rng):
    if rng.random() < 0.5:

        def measure(point):
            density = curve(law.pdf, point)
            return integral(lambda at: -(f := density(at)) * mp.log(f or 1), knots(law, point))

        return Fact("entropy", M.shannon, needed(law.shannon), measure)
    order = rng.choice([q, decimal(rng, 0.3, 0.9), decimal(rng, 1.2, 3)])
    formula, exists = needed(law.power_integral)(order)
    power = integrated(law, law.pdf**order)
    if order == q:
        return Fact("entropy", M.power_integral(q), formula, power, exists)

    def renyi(point):
        return mp.log(power(point)[0]) / value(1 - order, point), 1

    return Fact("entropy", M.renyi(order), log(formula) / (1 - order), renyi, exists)


def residual_life(law, M, rng):
    excess, exists = needed(law.excess)

    def measure(point):
        beyond = (x - sp.Symbol("age")) * law.pdf / sp.Symbol("alive")
        named = {**point, "age": point["x"], "alive": value(law.sf, point)}
        return integrated(law, beyond, low=x)(named)

    return Fact("residual life", M.mean_residual_life(), excess / law.sf, measure, exists)


def mode(law, M, rng):
    place, interior = needed(law.mode)
    if law.start and interior != sp.true and rng.random() < 0.3:
        place, interior = law.support[0], ~interior
    if interior == sp.false:
        raise Unsuitable

    def measure(point):
        ends = [end for end in knots(law, point) if mp.isfinite(end)]
        found = highest(curve(law.pdf, point), ends[0], ends[-1])
        return found, abs(found) + value(law.size, point)

    return Fact("mode", M.mode, place, measure, interior, holds_on_boundary=True)


def limits(law, M, rng):
    low = law.support[0]
    # Each has the function as lawsmith and as we have it, the end, the limit and its condition.
    known = []
    if law.tail:
        k, constant = law.tail
        known.append((x**k * M.sf, x**k * law.sf, oo, constant, sp.true))
        known.append((x * M.hazard, x * law.pdf / law.sf, oo, k, sp.true))
    if law.hazard_limit is not None and not law.tail:
        known.append((M.hazard, law.pdf / law.sf, oo, law.hazard_limit, sp.true))
    if law.start:
        k, constant = law.start
        power = (x - low) ** (1 - k)
        known.append((power * M.pdf, power * law.pdf, low, k * constant, sp.true))
        known += [(M.pdf, law.pdf, low, S.Zero, k > 1)] * 2
    theirs, ours, end, formula, condition = needed(rng.choice(known or [None]))
    measure = _plain(lambda point: limit(curve(ours, point), value(end, point)))
    return Fact("limit", sp.Limit(theirs, x, end), formula, measure, condition)


#: Each kind of fact with its share. Integrals cost most, so they have fewer.
FACTS = {
    function: 9,
    quantiles: 4,
    score: 2,
    mass: 1.5,
    moment: 4,
    variance: 0.7,
    mgf: 2,
    entropy: 2,
    residual_life: 1.5,
    mode: 1.5,
    limits: 2,
}
