"""The region in which a claim holds, as inequalities that have been checked on both sides."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import TypeAlias

import sympy as sp

from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.verification.numeric import coverage
from lawsmith.verification.numeric.boundaries import SMALL, inequality, size
from lawsmith.verification.numeric.comparison import AGREEING_DIGITS, Comparison
from lawsmith.verification.numeric.evidence import Evidence
from lawsmith.verification.reference import features
from lawsmith.verification.reference.evaluator import holds
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.sampling.axes import value_at
from lawsmith.verification.sampling.points import Space

#: An expression and the sign that it must have.
Literal: TypeAlias = tuple[Expr, int]
#: A union of intersections.
Clauses: TypeAlias = list[list[Literal]]

#: Distances from a boundary at which it is checked: the nearest at which both sides can be evaluated.
_OFFSETS = (2.0**-9, 2.0**-5, 2.0**-2, 0.8)
#: The last tries, for a boundary that has another close beside it.
_CLOSEST = (2.0**-15, 2.0**-30)
#: How often a region is refitted, and the most alternatives in it: with more, it could fit any points.
_ROUNDS, _MOST_CLAUSES = 8, 3
#: The most further candidate boundaries that are crossed inside a region.
_MOST_CELLS = 6
#: Distances from a point of a region, on a symbol's unbounded scale, at which the region is tried.
_ALONG = (0.6, 1.0, 1.4, 1.8, 2.2, 2.6, 3.0, 3.5, 4.0, 4.7, 5.5, 7.0, 9.0)
#: Half-widths of a box on the unbounded scale, widest first, and the most corners at which it is tried.
_REACHES, _MOST_CORNERS = (0.7, 0.2, 0.03), 16
#: A boundary is taken for a multiple of pi only if it is known this closely.
_PI_WIDTH = 1e-5
#: The distance at which a guessed boundary is tried, and the further bisections if it is not the true one.
_CLOSE, _CLOSER_STEPS = 2.0**-24, 14
#: The powers and multiples that a guessed boundary may hold.
_POWERS = tuple(map(Fraction, ("0", "1", "-1", "2", "-2", "1/2", "-1/2")))


@dataclass(frozen=True)
class Region:
    condition: Expr
    #: Whether the claim was seen to hold nowhere else.
    complete: bool


def exact_region(evidence: Evidence, gaps: Sequence[Expr], fresh: int, remote: int) -> Region | None:
    """A condition in the signs of `gaps` that holds at no failure, after trials far inside and outside it.

    Each of its inequalities has a point just inside at which the claim holds, and one just outside at which
    it does not.
    """
    pool = [(gap, sign) for gap in gaps for sign in (1, -1)]
    checked: set[Literal] = set()
    tested: list[Clauses] = []
    for _ in range(_ROUNDS):
        clauses = _fitted(evidence, pool)
        if clauses is None:
            break
        if clauses in tested:
            return Region(_condition(clauses), complete=True)
        unchecked = [(literal, clause) for clause in clauses for literal in clause if literal not in checked]
        for literal, clause in unchecked:
            if _is_boundary(evidence, literal, clause):
                checked.add(literal)
            elif _fitted(evidence, pool) == clauses:
                pool.remove(literal)
        if all(literal in checked for literal, _ in unchecked) and _fitted(evidence, pool) == clauses:
            _try_both_sides(evidence, clauses, fresh, remote)
            _try_other_cells(evidence, _condition(clauses), gaps)
            tested.append(clauses)
    for condition in map(_condition, reversed(tested)):
        if not any(holds(condition, found.point) for found in evidence.failing):
            return Region(condition, complete=False)
    return None


def _condition(clauses: Clauses) -> Expr:
    return sp.Or(*(sp.And(*(inequality(*literal) for literal in clause)) for clause in clauses))


def _try_both_sides(evidence: Evidence, clauses: Clauses, fresh: int, remote: int) -> None:
    """`fresh` points spread over the region, some outside it, and `remote` along each of its symbols."""
    space, region = evidence.space, _condition(clauses)
    for clause in clauses:
        evidence.over(space.restricted(_condition([clause])).wide(max(2, fresh // len(clauses))))
    evidence.over(space.restricted(sp.Not(region).to_nnf(simplify=False)).wide(max(1, fresh // 2)))
    base = next(found.point for found in evidence.holding if holds(region, found.point))
    for symbol in (symbol for symbol in space.movable if region.has(symbol) and remote):
        if space.has_position(symbol, base.values[symbol], base):
            start = space.position(base, symbol)
            line = [space.shifted(base, symbol, start + side * step) for step in _ALONG for side in (1, -1)]
            for inside in (True, False):
                points = [point for point in line if point and holds(region, point) is inside]
                count = remote if inside else max(1, remote // 2)
                evidence.over(points[::-1][:: max(1, math.ceil(len(points) / count))])


def _try_other_cells(evidence: Evidence, region: Expr, gaps: Sequence[Expr]) -> None:
    """A point of the region beyond each candidate boundary that no point in it has crossed."""
    tried = 0
    for gap in (gap for gap in gaps if size(gap) <= SMALL):
        signs = {evidence.sign(gap, found) for found in evidence.holding if holds(region, found.point)}
        if signs in ({1}, {-1}) and tried < _MOST_CELLS:
            beyond = evidence.space.restricted(sp.And(region, inequality(gap, -1 if 1 in signs else 1)))
            tried += len(seen := evidence.over(beyond.typical(1)))
            if any(found.fails for found in seen):
                return


def _fitted(evidence: Evidence, pool: Sequence[Literal]) -> Clauses | None:
    """The fewest inequalities that take in the points that hold and leave out those that fail."""

    def admits(literal: Literal, found: Comparison) -> bool:
        return evidence.sign(literal[0], found) == literal[1]

    def excludes(literal: Literal, found: Comparison) -> bool:
        # A formula that is wrong for some whole orders is wrong: no open set is bounded by them.
        wrong = found.is_mismatch and all(map(evidence.space.is_integer, literal[0].free_symbols))
        return evidence.sign(literal[0], found) not in (literal[1], None) and not wrong

    left = evidence.holding
    clauses: Clauses = []
    while left:
        usable = [literal for literal in pool if admits(literal, left[0])]
        kept, wrong, clause = left, evidence.failing, []
        while wrong:
            useful = [literal for literal in usable if any(excludes(literal, found) for found in wrong)]
            if not useful or len(clauses) == _MOST_CLAUSES:
                return None
            best = max(
                useful, key=lambda c: (sum(admits(c, f) for f in kept), sum(excludes(c, f) for f in wrong))
            )
            clause.append(best)
            kept = [found for found in kept if admits(best, found)]
            wrong = [found for found in wrong if not excludes(best, found)]
        for literal in list(clause):
            others = [other for other in clause if other != literal]
            if all(any(excludes(other, found) for other in others) for found in evidence.failing):
                clause = others
        clauses.append(clause)
        left = [found for found in left if not all(admits(literal, found) for literal in clause)]
    return clauses


def _is_boundary(evidence: Evidence, literal: Literal, clause: Sequence[Literal]) -> bool:
    bases = [f for f in evidence.holding if all(evidence.sign(g, f) == s for g, s in clause)]
    wanted, shown = min(2, len(literal[0].free_symbols)), 0
    for base in bases[:4]:
        trials = (_separates(evidence, base.point, literal, offset) for offset in _OFFSETS)
        found = next((trial for trial in trials if trial is not None), False)
        # Another boundary may lie in between.
        shown += bool(found or any(_separates(evidence, base.point, literal, near) for near in _CLOSEST))
        if shown == wanted:
            break
    return shown > 0


def _separates(evidence: Evidence, base: Point, literal: Literal, offset: float) -> bool | None:
    """Whether the claim holds just inside and fails just outside; None if a side cannot be evaluated."""
    pair = evidence.across(base, literal[0], offset)
    if pair is None or None in pair:
        return False
    outer, inner = evidence.over(point for point in pair[:: literal[1]] if point)
    if outer.status == "agree" or inner.fails:
        return False
    return True if inner.status == "agree" and outer.fails else None


@dataclass(frozen=True)
class Edge:
    """Neighbouring points, which differ in one symbol, at which the claim holds and fails."""

    holding: Comparison
    failing: Comparison
    #: None if they differ in the sample.
    symbol: Expr | None


def edge_between(evidence: Evidence, good: Comparison, bad: Comparison, steps: int) -> Edge | None:
    """Walk from one point to the other a symbol at a time, and bisect the step at which the claim breaks."""
    space = evidence.space
    differing = (s for s in space.movable if good.point.values[s] != bad.point.values[s])
    pending = sorted(differing, key=lambda s: s == x)
    for symbol in pending + pending:
        if good.point.values[symbol] == bad.point.values[symbol]:
            continue
        point = space.moved(good.point, {symbol: bad.point.values[symbol]})
        found = None if point is None else evidence.test(point)
        if found is not None and found.fails:
            return _bisected(evidence, Edge(good, found, symbol), steps)
        if found is not None and found.status == "agree":
            good = found
    same = all(good.point.values[s] == bad.point.values[s] for s in pending)
    return Edge(good, bad, None) if same else None


def _bisected(evidence: Evidence, edge: Edge, steps: int) -> Edge:
    space, good, bad, symbol = evidence.space, edge.holding, edge.failing, edge.symbol
    for _ in range(steps):
        a, b = (space.position(found.point, symbol) for found in (good, bad))
        point = space.shifted(good.point, symbol, (a + b) / 2, 40)
        if point is None or point in (good.point, bad.point):
            break
        found = evidence.test(point)
        if found.status == "unknown":
            break
        good, bad = (good, found) if found.fails else (found, bad)
    return Edge(good, bad, symbol)


def guessed_gaps(evidence: Evidence, edge: Edge) -> list[Expr]:
    """Guesses at this boundary. Each is tried closely, since 44/7 lies near 2 pi and is not it."""
    for closer in (False, True):
        edge = _bisected(evidence, edge, _CLOSER_STEPS) if closer else edge
        found = _guessed(evidence, edge)
        if not any(_misses(evidence, edge.holding.point, gap) for gap in found):
            return found
    return []


def _misses(evidence: Evidence, base: Point, gap: Expr) -> bool:
    """Whether the claim fails just on both sides of a guess, or holds on both to all the digits compared."""
    sides = [evidence.test(point) for point in evidence.across(base, gap, _CLOSE) or () if point]
    holding = all(found.status == "agree" and found.digits >= AGREEING_DIGITS for found in sides)
    return len(sides) == 2 and (holding or all(found.is_mismatch for found in sides))


def _guessed(evidence: Evidence, edge: Edge) -> list[Expr]:
    """A product of powers, or a sum of multiples, of the symbols that is constant along this boundary."""
    space, symbol = evidence.space, edge.symbol
    good, bad = (found.point.values[symbol] for found in (edge.holding, edge.failing))
    middle, blur = (good + bad) / 2, abs(good - bad)
    others = [s for s in space.movable if s != symbol]
    values = edge.holding.point.values

    def slope(other: Expr, shifted: Callable[[Fraction, Fraction, Fraction], float]) -> Fraction | None:
        """The first of the simple powers that predicts where the boundary goes when `other` moves."""
        for step in (1, -1) if space.is_integer(other) else (0.43, -0.37):
            if not space.has_position(other, values[other], edge.holding.point):
                return None
            start = space.position(edge.holding.point, other)
            if base := space.shifted(edge.holding.point, other, start + step):
                for power in _POWERS:
                    centre = shifted(values[other], base.values[other], power)
                    reach = math.copysign(max(4 * float(blur), abs(centre) / 64, 1e-9), good - bad)
                    near, far = (space.moved(base, {symbol: Fraction(centre + k * reach)}) for k in (1, -1))
                    if near and far and evidence.test(far).fails and evidence.test(near).status == "agree":
                        return power
        return None

    def scaled(old: Fraction, new: Fraction, power: Fraction) -> float:
        return float(middle) * math.pow(abs(old / new) if old and new else 1, power)

    for shifted, term, joined in (
        (scaled, sp.Pow, sp.Mul),
        (lambda old, new, power: float(middle - power * (new - old)), sp.Mul, sp.Add),
    ):
        terms = [symbol]
        for other in others:
            if (power := slope(other, shifted)) is None:
                break
            terms.append(term(other, sp.Rational(power)))
        else:
            form, exact = joined(*terms), {s: sp.Rational(float(v)) for s, v in values.items()}
            ends = [form.xreplace({**exact, symbol: sp.Rational(end)}) for end in (good, bad)]
            if all(end.is_real for end in ends) and (level := _simplest(*map(float, ends))) is not None:
                return [form - level]
    return []


def _simplest(a: float, b: float) -> Expr | None:
    """A short fraction, or twelfths of pi, between two numbers."""
    low, high = min(a, b), max(a, b)
    for denominator in (*range(1, 13), 20, 100):
        if (top := math.ceil(low * denominator)) <= high * denominator:
            return sp.Rational(top, denominator)
    turns = sp.pi * round(12 * low / math.pi) / 12
    return turns if high - low < _PI_WIDTH and low <= float(turns) <= high else None


def safe_box(
    evidence: Evidence, around: Comparison, count: int, breached: Callable[[Expr], bool]
) -> Expr | None:
    """A box about a point, in which the claim holds at every point tried. It is part of the region only.

    A step function has more jumps than can be tried, so a formula with one gets no box.
    """
    space = evidence.space
    if any(map(features.stepped, features.parts(sp.Tuple(*space.exprs)))):
        return None
    centre = around.point
    for reach in _REACHES:
        ends = {s: _ends(space, centre, s, reach) for s in space.movable if not space.is_integer(s)}
        whole = (sp.Eq(s, int(centre.values[s])) for s in space.movable if s not in ends)
        box = sp.And(*whole, *(_within(symbol, *pair) for symbol, pair in ends.items()))
        if not holds(box, centre) or any(holds(box, found.point) for found in evidence.failing):
            continue
        inner = Evidence(space.restricted(box), evidence.test)
        # A boundary that cuts off a sliver of the box cuts off one of its corners.
        if any(inner.at(corner).fails for corner in _corners(space, centre, ends)):
            continue
        inner.over(inner.space.typical(count // 2) + inner.space.wide(count // 2))
        if inner.holding and not inner.failing:
            coverage.visit_cases(inner)
        if len(inner.holding) > len(inner.open) and not inner.failing and not breached(box):
            return box
    return None


def _ends(space: Space, point: Point, symbol: Expr, reach: float) -> tuple[Fraction, Fraction]:
    place, ends = space.position(point, symbol), space.ends(symbol, point)
    low, high = (value_at(place + side * reach, *ends) or point.values[symbol] for side in (-1, 1))
    return low, high


def _within(symbol: Expr, low: Fraction, high: Fraction) -> Expr:
    """Round bounds just inside the two ends."""
    if low == high:
        return sp.false
    unit = Fraction(10) ** math.floor(math.log10((high - low) / 6))
    first, last = (sp.Rational(steps * unit) for steps in (math.ceil(low / unit), math.floor(high / unit)))
    return sp.And(symbol > first, symbol < last)


def _corners(space: Space, centre: Point, ends: Mapping[Expr, tuple[Fraction, Fraction]]) -> list[Point]:
    """Those in the domain. With many symbols, some corners that take each symbol to both its ends."""
    corners = list(product(*ends.values()))
    if len(corners) > _MOST_CORNERS:
        some = random.Random(0).sample(range(len(corners) // 2), _MOST_CORNERS // 2)
        corners = [corners[i] for k in some for i in (k, -1 - k)]
    return list(filter(None, (space.moved(centre, dict(zip(ends, c, strict=True))) for c in corners)))
