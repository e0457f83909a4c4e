"""The shapes that a density or a hazard can take, each with a parameter point.

A shape is the sequence of signs of the slope across the whole support. Many points are screened in
doubles over the central mass; a shape is reported only once balls have confirmed it, far tails included.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Literal

import numpy as np
from scipy.special import expit

from lawsmith.derivations.claims.statements import SLOPE_PATTERNS
from lawsmith.derivations.laws.calculus import differentiate, joined_powers
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.positions import placed, positions_of
from lawsmith.derivations.laws.probing import Point, admits, drawn, ends, place
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.balls import Ball, NoClosedForm, precise
from lawsmith.derivations.numerics.floats import BREAKING, Array, evaluated
from lawsmith.derivations.properties.count_shapes import patterns

Curve = Literal["pdf", "hazard"]
#: What each curve is called in a sentence.
CURVES = {"pdf": "density", "hazard": "hazard"}

#: Log-odds of the quantiles that anchor the grid, and the number of grid cells between two anchors.
_ANCHORS = np.array([-11.0, -7.0, -4.0, -2.0, -np.log(3), 0.0, np.log(3), 2.0, 4.0, 7.0, 11.0])
_CELLS = 4
_QUARTILES = slice(4, 7)
#: Beyond the grid, its width times each of these.
_TAIL_STEPS = (1 / 16, 1 / 4, 1.0, 4.0, 16.0, 64.0)
#: Bowley's coefficient within which a density counts as nearly symmetric, and beyond which as skewed.
NEARLY_SYMMETRIC, SKEWED = 0.01, 0.03
#: So many points are screened, the last in this many times the typical range.
_SCREENED, _WIDEST = 1200, 4.0
_SCREENED_COUNTS = 300
#: Every so many draws take whole values.
_WHOLE_EVERY = 8
#: Halvings that place an anchor, and the error in a quartile's level beyond which doubles did not reach it.
_HALVINGS, _LEVEL_ERROR = 24, 1e-3
#: A hazard's log slope is a sum with the density's. Below this share of that, it may be cancellation.
_NOISE = 1e-7
#: Longer patterns of signs in the screen are rounding noise.
_LONGEST_PATTERN = 4
#: Only the sign of a slope is needed, so few bits are asked for, but at a working precision up to the second.
_SIGN_BITS, _MOST_BITS = 4, 1200
#: A slope within this of zero is zero. With more unresolved signs than the second, a turn might be missed.
_FLAT, _MOST_UNRESOLVED = 1e-100, 2


@dataclass(frozen=True)
class Example:
    """A shape, and parameter values at which it is taken."""

    shape: str
    point: dict[str, float]


@dataclass(frozen=True)
class Screened:
    """A screened parameter point."""

    point: Point
    positions: Array
    #: For each curve, the slope at the positions; 0 where it is lost in rounding.
    slopes: dict[Curve, Array]
    bowley: float

    @cached_property
    def central(self) -> dict[Curve, str]:
        """The signs of the slope over the central mass."""
        return {
            of: _runs(["+" if value > 0 else "-" for value in slope.tolist() if value])
            for of, slope in self.slopes.items()
        }

    @property
    def named(self) -> dict[str, float]:
        return {symbol.name: value for symbol, value in self.point.items()}


@dataclass(frozen=True)
class Trace:
    """The slope of a log curve at the points where its sign is certain, from left to right."""

    xs: tuple[Ball, ...]
    slopes: tuple[Ball, ...]

    @property
    def pattern(self) -> str:
        return _runs(["+" if slope > 0 else "-" for slope in self.slopes])


def curve_name(model: Model, of: str) -> str:
    return "mass function" if model.is_discrete and of == "pdf" else CURVES[of]


def name_of(pattern: str) -> str:
    known = {signs: name for name, signs in SLOPE_PATTERNS.items()}
    return known.get(pattern, "-".join("increasing" if sign == "+" else "decreasing" for sign in pattern))


def skew_of(bowley: float) -> str | None:
    if abs(bowley) < NEARLY_SYMMETRIC:
        return "nearly symmetric"
    return "right-skewed" if bowley > SKEWED else "left-skewed" if bowley < -SKEWED else None


def _runs(signs: Sequence[str]) -> str:
    return "".join(sign for sign, _ in groupby(signs))


@lru_cache(maxsize=256)
def log_slope(model: Model, of: Curve) -> Expr:
    """From the factored density, which doubles follow further; for a discrete law, the relative step."""
    density = model.factored_pdf
    if model.is_discrete:
        curve = density if of == "pdf" else model.hazard
        return joined_powers(curve.xreplace({x: x + 1}) / curve) - 1
    slope, hazard = differentiate(model.logarithm(density), x), joined_powers(density / model.sf)
    return slope + hazard if of == "hazard" else slope


def _draws(model: Model, count: int) -> Iterator[Point]:
    """Typical points first, then wider ones. Some values are whole, since special shapes occur there."""
    rng = random.Random(0)
    for index in range(count):
        point = drawn(model.params, rng, spread=1 + (_WIDEST - 1) * index / count)
        if index % _WHOLE_EVERY == 0:
            for symbol in model.params:
                value = rng.choice((1.0, 1.0, 1.0, 2.0, point[symbol]))
                if symbol.lower < value < symbol.upper and admits({**point, symbol: value}):
                    point[symbol] = value
        yield point


def screen(model: Model) -> list[Screened]:
    """Seeded parameter points with their central shapes, the more typical first."""
    points = list(_draws(model, _SCREENED if model.params else 1))
    values = {symbol: np.array([[point[symbol]] for point in points]) for symbol in model.params}
    anchors = positions_of(model, values, expit(_ANCHORS)[None, :], halvings=_HALVINGS)
    fractions = np.arange(_CELLS) / _CELLS
    grid = (anchors[:, :-1, None] + np.diff(anchors)[:, :, None] * fractions).reshape(len(points), -1)
    at = {**values, x: placed(grid, model.support, values)}
    slopes = {
        of: np.broadcast_to(evaluated(log_slope(model, of), at), grid.shape) for of in ("pdf", "hazard")
    }
    q1, q2, q3 = placed(anchors[:, _QUARTILES], model.support, values).T
    with np.errstate(all="ignore"):
        bowley = (q1 - 2 * q2 + q3) / (q3 - q1)
        noise = _NOISE * np.abs(slopes["pdf"])
        levels = evaluated(model.cdf / model.mass, at)[:, ::_CELLS][:, _QUARTILES]
        reached = np.abs(levels - [0.25, 0.5, 0.75]) < _LEVEL_ERROR
        slopes = {of: np.where(np.abs(slope) > noise, slope, 0.0) for of, slope in slopes.items()}
    return [
        Screened(point, grid[row], {"pdf": slopes["pdf"][row], "hazard": slopes["hazard"][row]}, bowley[row])
        for row, point in enumerate(points)
        if reached[row].all()
    ]


def _slopes(model: Model, of: Curve, point: Point, positions: list[float]) -> tuple[list[Ball], list[Ball]]:
    low, high = ends(model.support, point)
    xs = [place(position, low, high) for position in positions]
    return xs, [precise(log_slope(model, of), {**point, x: at}, _SIGN_BITS, _MOST_BITS) for at in xs]


def _contradicted(model: Model, of: Curve, candidate: Screened) -> bool:
    """Whether balls contradict the screen in a tail or amid a run of one sign. Cheaper than `trace`."""
    slope = candidate.slopes[of]
    stretches = [(up, list(run)) for up, run in groupby(np.flatnonzero(slope), lambda i: slope[i] > 0)]
    checks = [(up, candidate.positions[run[len(run) // 2]]) for up, run in stretches]
    if checks:
        first, last = candidate.positions[[0, -1]]
        reach = _TAIL_STEPS[-1] * (last - first)
        checks += [(checks[0][0], first - reach), (checks[-1][0], last + reach)]
    found = ((up, _slopes(model, of, candidate.point, [position])[1][0]) for up, position in checks)
    return any(certain < 0 if up else certain > 0 for up, certain in found)


def trace(model: Model, of: Curve, candidate: Screened) -> Trace | None:
    """The certain slopes along the support. None if too few can be resolved to tell the shape."""
    grid, width = candidate.positions, candidate.positions[-1] - candidate.positions[0]
    left = [grid[0] - step * width for step in reversed(_TAIL_STEPS)]
    right = [grid[-1] + step * width for step in _TAIL_STEPS]
    xs, slopes = _slopes(model, of, candidate.point, [*left, *grid, *right])
    certain = [i for i, slope in enumerate(slopes) if not slope.contains(0)]
    traced = Trace(tuple(xs[i] for i in certain), tuple(slopes[i] for i in certain))
    middle = slopes[len(left) : -len(right)]
    if all(slope.contains(0) and slope.rad() < _FLAT for slope in middle):
        return Trace((), ())
    return None if sum(slope.contains(0) for slope in middle) > _MOST_UNRESOLVED else traced


def _breaks(formula: Expr) -> Iterator[Expr]:
    for node in formula.atoms(*BREAKING):
        yield from (when for _, when in node.args) if node.is_Piecewise else [node]


@lru_cache(maxsize=64)
def shapes(model: Model, tries: int = 4) -> dict[Curve, tuple[Example, ...]]:
    """The shapes that a seeded search finds. Others may exist in corners that it does not reach."""
    if model.is_discrete:
        points = list(_draws(model, _SCREENED_COUNTS if model.params else 1))
        return {
            of: tuple(
                Example(name_of(signs), {symbol.name: value for symbol, value in point.items()})
                for signs, point in patterns(model, of, points).items()
            )
            for of in ("pdf", "hazard")
        }
    if any(node.has(x) for node in _breaks(model.pdf)):
        raise NoClosedForm("slopes alone do not give the shape of a curve that may jump")
    candidates = screen(model)
    found: dict[Curve, tuple[Example, ...]] = {}
    for of in ("pdf", "hazard"):
        groups: dict[str, list[Screened]] = {}
        for candidate in candidates:
            groups.setdefault(candidate.central[of], []).append(candidate)
        examples: dict[str, Example] = {}
        short = [signs for signs in groups if len(signs) <= _LONGEST_PATTERN]
        for central in sorted(short, key=lambda signs: (len(signs), signs)):
            for candidate in groups[central][:tries]:
                traced = None if _contradicted(model, of, candidate) else trace(model, of, candidate)
                # A turn that lies beyond the central mass would not show in a plot at this point.
                if traced and traced.pattern == central:
                    examples[central] = Example(name_of(central), candidate.named)
                    break
        found[of] = tuple(examples.values())
    skews = {skew_of(candidate.bowley): candidate.named for candidate in reversed(candidates)}
    skews = {} if model.is_defective else skews
    found["pdf"] += tuple(Example(name, skews[name]) for name in sorted(filter(None, skews)))
    return found
