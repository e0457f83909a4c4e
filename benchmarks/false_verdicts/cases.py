"""A claim together with what is known of it, and points of its domain."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp
from arithmetic import curve, mp, root, value
from components import Law

from lawsmith import u, x


class Unsuitable(Exception):
    """This kind of claim cannot be made of this law, so another is drawn."""


@dataclass
class Case:
    statement: object
    #: The kind of claim, and the way in which it is true or false.
    kind: str
    variant: str
    domain: "Domain"
    #: Whether the claim holds at a point, measured in plain mpmath. Only the self-check calls it.
    holds_at: Callable
    #: A point at which a false claim fails; None for a true claim.
    counterexample: dict = None
    #: Where a false claim is known to fail, and where it is known to hold.
    fails: sp.Basic = sp.true
    holds: sp.Basic = sp.false
    #: For a statement about a whole curve, where it fails locally. A region that holds x is read so.
    fails_at_x: sp.Basic = None
    #: The definition of the law, if the case has a law of its own.
    definition: str = ""


@dataclass
class Domain:
    """The points of a claim: parameters, further arguments with their usual values, x and u."""

    law: Law
    arguments: dict
    where: sp.Basic = sp.true

    @property
    def symbols(self):
        return {**self.law.usual, **self.arguments}

    def usual(self, **changes):
        point = {symbol.name: value(number, {}) for symbol, number in self.symbols.items()}
        point |= {"u": mp.mpf("0.37"), **changes}
        return {"x": spot(self.law, point, mp.mpf("0.37")), **point}

    def draw(self, rng, spread):
        point = {}
        for symbol, number in self.symbols.items():
            usual, low, high = (value(sp.S(end), {}) for end in (number, symbol.lower, symbol.upper))
            factor = mp.exp(rng.gauss(0, spread))
            if symbol.integer:
                point[symbol.name] = mp.ceil(usual * factor)
            elif mp.isinf(low):
                point[symbol.name] = usual * (1 + mp.log(factor))
            elif mp.isinf(high):
                point[symbol.name] = low + (usual - low) * factor
            else:
                point[symbol.name] = low + (high - low) / (1 + factor * (high - usual) / (usual - low))
        level = 1 / (1 + mp.exp(rng.gauss(0, 1 + 2 * spread)))
        return {**point, "u": level, "x": value(rng.choice(self.law.spots), {**point, "u": level})}

    def contains(self, point):
        ends = {x: self.law.support, u: (0, 1), **{s: (s.lower, s.upper) for s in self.symbols}}
        inside = all(
            value(sp.S(low), point) < point[symbol.name] < value(sp.S(high), point)
            for symbol, (low, high) in ends.items()
        )
        return inside and not (self.law.whole and point["x"] % 1) and value(self.where, point)

    def find(self, rng, condition=sp.true):
        """A point of the domain that meets a condition, as near to the usual one as is easy."""
        for attempt in range(60):
            point = self.draw(rng, 0.2 + attempt / 40)
            if self.contains(point) and value(condition, point):
                return point
        raise Unsuitable


def spot(law, point, level, component=0):
    return value(law.spots[component], {**point, "u": level})


def quantile(law, point, level):
    """The x at which the cdf has this level, by bisection."""
    far = mp.mpf("1e-30")
    ends = [spot(law, point, end, i) for end in (far, 1 - far) for i in range(len(law.spots))]
    cdf, unit = curve(law.cdf, point), abs(value(law.size, point)) * far
    # On this scale bisection finds tiny and huge values alike.
    low, high = mp.asinh(min(ends) / unit), mp.asinh(max(ends) / unit)
    return unit * mp.sinh(root(lambda z: cdf(unit * mp.sinh(z)) - level, low, high))


def knots(law, point, low=None, high=None):
    """The ends of an integral, and points between them that part it into easy pieces."""
    low = value(law.support[0], point) if low is None else low
    high = value(law.support[1], point) if high is None else high
    levels = [mp.mpf(level) for level in ("1e-5", "0.03", "0.47", "0.97", "0.99999")]
    inner = {spot(law, point, level, i) for level in levels for i in range(len(law.spots))}
    inner |= {value(kink, point) for kink in law.kinks}
    return [low, *sorted(at for at in inner if low < at < high), high]
