"""What each quantity really is, computed from a law's defining cdf or pdf."""

import random
from collections.abc import Callable

from evaluation import Point, Real, integral, mp, series, value
from expressions import Node, has, name, substitute
from laws import Law

Truth = Callable[[Point], Real]
#: A true formula is closer than the first, and a planted error further than the second, at every point.
AGREES, DIFFERS = 1e-6, 1e-3


def gap(got: Real, wanted: Real) -> Real:
    return abs(got - wanted) / max(abs(got), abs(wanted), 1e-12)


class Reference:
    """One of the law's cdf and pdf defines it. The other is used only after it was checked against that."""

    def __init__(self, law: Law, rng: random.Random) -> None:
        self.law, self.discrete = law, law.support == "count"
        self.points = [self.point(rng, high) for high in (False, True, True)]
        for point in self.points[1:]:
            self.require("total mass", self.expect(lambda x: 1, point), 1)
            self.require("cdf", self.cdf(point), self.total(self.density(point), point["x"]))

    def require(self, kind: str, got: Real, wanted: Real) -> None:
        if not gap(got, wanted) < AGREES:
            raise AssertionError(f"{self.law.names[0]}: the benchmark's {kind} is {got}, not {wanted}")

    def point(self, rng: random.Random, high: bool) -> Point:
        law = self.law
        point: Point = {p: mp.mpf(rng.uniform(*(d.high if high else d.low))) for p, d in law.params.items()}
        point["data"] = [self.quantile({**point, "u": rng.uniform(0.1, 0.95)}) for _ in range(5)]
        point |= {letter: mp.mpf(rng.uniform(0.2, 0.8)) for letter in "utz"}
        point |= {"x": self.quantile(point), "n": mp.mpf(5), "m": mp.mpf(rng.choice([2, 4]))}
        point |= {"r": mp.mpf(2), "d": mp.mpf(rng.choice([2, 3])), "j": mp.mpf(rng.choice([1, 2, 3]))}
        point |= {"F": law.cdf, "f": law.pdf, "w": law.weight}
        if base := law.baseline:
            point |= {
                "G": base.cdf,
                "g": base.pdf,
                "Ginv": base.quantile and substitute(base.quantile, u=name("x")),
            }
        return point

    def points_for(self, e: Node) -> list[Point]:
        return self.points[1:] if has(e, "Int", "oo") else self.points

    def cdf(self, point: Point) -> Real:
        return value(self.law.cdf, point)

    def pdf(self, point: Point) -> Real:
        if self.discrete:
            return self.cdf(point) - self.cdf({**point, "x": point["x"] - 1})
        return mp.diff(lambda x: self.cdf({**point, "x": x}), point["x"])

    def density(self, point: Point) -> Callable[[Real], Real]:
        return lambda x: value(self.law.pdf, {**point, "x": x})

    def quantile(self, point: Point) -> Real:
        if self.discrete:
            return next(mp.mpf(x) for x in range(10**4) if self.cdf({**point, "x": mp.mpf(x)}) >= point["u"])

        def place(y: Real) -> Real:
            return mp.exp(y) / (1 + mp.exp(y)) if self.law.support == "unit" else mp.exp(y)

        low, high = mp.mpf(-40), mp.mpf(40)
        for _ in range(44):
            middle = (low + high) / 2
            low, high = (
                (middle, high) if self.cdf({**point, "x": place(middle)}) < point["u"] else (low, middle)
            )
        return place(low)

    def total(self, function: Callable[[Real], Real], upper: Real = None) -> Real:
        if upper is None:
            upper = 1 if self.law.support == "unit" else mp.inf
        return series(function, 0, upper) if self.discrete else integral(function, upper)

    def expect(self, function: Callable[[Real], Real], point: Point) -> Real:
        density = self.density(point)
        return self.total(lambda x: function(x) * density(x))

    def moment(self, order: Real, point: Point) -> Real:
        return self.expect(lambda x: x**order, point)

    def log_likelihood(self, point: Point, *letters: str) -> Real:
        """Differentiated by each of `letters`."""
        if not letters:
            return mp.fsum(mp.log(self.density(point)(x)) for x in point["data"])
        first, *rest = letters
        return mp.diff(lambda at: self.log_likelihood({**point, first: at}, *rest), point[first])
