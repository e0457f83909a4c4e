"""Seeded exact points in the domain of a claim."""

from __future__ import annotations

import copy
import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import compress, cycle
from typing import Any, Self

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.claims import Subject
from lawsmith.derivations.laws.domains import joint_domain
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import (
    TIMES,
    Covariate,
    Expr,
    SchemeSymbol,
    Total,
    constant,
    event,
    failures,
    last_failure,
    n,
    x,
)
from lawsmith.derivations.numerics import inverse
from lawsmith.verification.reference.context import in_order
from lawsmith.verification.reference.evaluator import as_float, holds, real_value
from lawsmith.verification.reference.features import linear, orders, parts
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.sampling import life_tests
from lawsmith.verification.sampling.axes import BITS, axis_of, position, value_at
from lawsmith.verification.sampling.quantile_points import QuantileFinder, WholeFinder

#: Draws for one point before the conditions are taken to have no more. Each ten reach farther out.
_ATTEMPTS = 30
#: The distances at which a change of sign is looked for, for a real symbol and for a whole number.
_SCAN, _WHOLE_SCAN = (0.3, 0.7, 1.5, 3.0, 6.0, 12.0, 24.0, 60.0), (1, 2, 3, 4, 6, 9, 14, 24, 50)
#: A value that an equality fixes, if it is not rational, is a ball of this many digits, with so small a gap.
_TIED_DIGITS, _TIED_GAP = 400, sp.Rational(1, 10**30)
#: A small sample shows an error as well as a large one, and makes a witness that can be read.
_SMALLEST_SAMPLE, _LARGEST_SAMPLE = 3, 12
#: The chance that a further observation is an event, and not censored.
_EVENT_CHANCE = 0.6
#: Incomplete gamma and beta functions are slow at huge shapes, so this place keeps those to some hundreds.
_LARGEST_ORDER = 5.5
#: Levels are log odds of the cdf. Each list is taken in turn, so that few points reach both tails.
_WIDE_LEVELS = (9.0, -9.0, 0.5, 35.0, -35.0, -2.0, 4.0, -18.0, 18.0)
_FAR_LEVELS = (150.0, -150.0, 1.0, 3000.0, -3000.0, 1e9, -1e9)
#: A whole value above this level is moved up by one of these steps.
_LOWEST_STEPPED, _WHOLE_STEPS = -5.0, (0, 1, 2, 3)
#: Beyond the first level x is placed by its size alone, and no observation lies beyond the second.
_FARTHEST_QUANTILE, _FARTHEST_OBSERVED = 1e6, 300.0


class Space:
    """The values that the symbols of `exprs` may take under `where`.

    Real parameters get short dyadic fractions that are never whole, x is placed by quantile level, and
    expressions with `total` get a sorted sample. Each call draws fresh points.
    """

    def __init__(self, exprs: Iterable[Expr], model: Subject, where: Expr = sp.true, seed: int = 0) -> None:
        self.exprs, self.model = tuple(map(sp.S, exprs)), model
        held = free_symbols(sp.Tuple(*self.exprs, where, *model.params))
        self.where = where = sp.And(where, joint_domain(in_order(held)))
        self._rng = random.Random(seed)
        #: Whether x takes whole values only, the ends of the support among them.
        self.whole = isinstance(model, Model) and model.is_discrete
        whole = sp.Tuple(*self.exprs, where)
        totals = [node for node in parts(whole, ()) if isinstance(node, Total)]
        free = free_symbols(whole)
        observed = {s for node in totals for s in node.term.free_symbols}
        #: The counts and times of a scheme, which are drawn with the sample and never moved alone.
        self._of_scheme = {s for s in free | observed if isinstance(s, SchemeSymbol)}
        if self._of_scheme & {failures, last_failure}:
            self._of_scheme.add(failures)
            free |= {failures}
        self.sampled = bool(totals or self._of_scheme)
        free |= {n} if self._of_scheme else set()
        loops = (node for node in parts(whole, ()) if isinstance(node, sp.Sum | sp.Product))
        self._summed = any(end.has(x) for node in loops for limit in node.limits for end in limit[1:])
        self._orders = orders(sp.Tuple(whole, model.cdf))
        self._columns = in_order({s for s in observed if isinstance(s, Covariate) or s == event})
        self.support = model.support if isinstance(model, Model) else (sp.S.Zero, sp.oo)
        if self.sampled or x in free:
            free |= sp.Tuple(*self.support).free_symbols
        #: The symbols that the expressions depend on, apart from the sample.
        self.symbols = in_order(free)
        self.axes = {s: axis_of(s) for s in in_order(free | set(model.params)) if s != x}
        #: The symbols that equalities fix, each with its possible values in terms of the others.
        self.ties: dict[Expr, list[Expr]] = {}
        self._conditions: list[Expr] = []
        for condition in _conditions(where):
            self._impose(condition)

    def restricted(self, condition: Expr) -> Self:
        """The part of this space in which a condition on its symbols holds."""
        part = copy.copy(self)
        part.axes, part._conditions = dict(self.axes), list(self._conditions)
        part.where = sp.And(self.where, condition)
        for each in _conditions(condition):
            part._impose(each)
        return part

    def _impose(self, condition: Expr) -> None:
        self._conditions.append(condition)
        if isinstance(condition, sp.Eq):
            self._tie(condition.lhs - condition.rhs)
        elif condition.is_Relational and condition.rel_op != "!=" and len(condition.free_symbols) == 1:
            (symbol,) = condition.free_symbols
            line = linear(condition.lhs - condition.rhs, symbol)
            if line and symbol in self.axes:
                above = bool(line[0] > 0) == (">" in condition.rel_op)
                self.axes[symbol] = self.axes[symbol].cut(-line[1] / line[0], above, "=" in condition.rel_op)

    def _tie(self, gap: Expr) -> None:
        """Meet `gap = 0` by making a symbol whole, or by solving for one."""
        for symbol in gap.free_symbols & self.axes.keys():
            fractional = symbol - sp.floor(symbol)
            if gap in (fractional, -fractional, sp.Mod(symbol, 1), sp.frac(symbol)):
                low, high = self.axes[symbol].typical
                self.axes[symbol] = replace(self.axes[symbol], integer=True, typical=(low, high + 1))
                return
        gap = gap.xreplace({symbol: roots[0] for symbol, roots in self.ties.items()})
        if gap == 0:
            return
        self._conditions.pop()
        symbols = in_order(gap.free_symbols)
        for symbol in sorted(symbols, key=lambda s: (self.is_integer(s), not linear(gap, s), s == failures)):
            line = linear(gap, symbol)
            if roots := [-line[1] / line[0]] if line else inverse.candidates(gap, symbol, sp.S.Zero):
                if not line:
                    self._conditions.append(abs(gap) < _TIED_GAP)
                self.ties = {symbol: roots, **self.ties}
                return
        raise InputError(f"the condition {gap} = 0 cannot be solved for any of its symbols")

    def is_integer(self, symbol: Expr) -> bool:
        return self.whole if symbol == x else symbol in self.axes and self.axes[symbol].integer

    @property
    def movable(self) -> list[Expr]:
        """The symbols that can be changed one at a time."""
        fixed = {*self.ties, *self._of_scheme, *[n] * self.sampled}
        return [s for s in self.symbols if s not in fixed]

    @property
    def limits(self) -> list[Expr]:
        """The expressions whose zeros bound `where`."""
        return self._limits("<", ">", "<=", ">=")

    @property
    def closed_limits(self) -> list[Expr]:
        """Those whose zeros belong to it."""
        return self._limits("<=", ">=")

    def _limits(self, *operators: str) -> list[Expr]:
        relations = (node for each in self._conditions for node in parts(each) if node.is_Relational)
        return [node.lhs - node.rhs for node in relations if node.rel_op in operators]

    def typical(self, count: int) -> list[Point]:
        return self._spread(count, lambda share: share, lambda: self._rng.uniform(-2.5, 2.5))

    def wide(self, count: int) -> list[Point]:
        """Parameters up to some thirty times beyond their typical ranges, and x in either tail."""
        return self._spread(count, lambda share: 4.5 * share, self._in_turn(_WIDE_LEVELS))

    def far(self, count: int) -> list[Point]:
        """A parameter or two up to a million times beyond the typical range, and x very far out."""
        chance = 1.5 / max(len(self.movable), 2)
        return self._spread(
            count,
            lambda share: math.copysign(5 + 10 * abs(share), share) if self._rng.random() < chance else share,
            self._in_turn(_FAR_LEVELS),
        )

    def _in_turn(self, levels: tuple[float, ...]) -> Callable[[], float]:
        turns = cycle(levels)
        return lambda: next(turns) * self._rng.uniform(0.8, 1.2)

    def _spread(self, count: int, place: Callable[[float], float], level: Callable[[], float]) -> list[Point]:
        """A Latin hypercube, so that even a few points take each symbol to both ends of its range."""
        if any(axis.is_empty for axis in self.axes.values()):
            return []
        rng, found = self._rng, []
        strata = {symbol: rng.sample(range(count), count) for symbol in self.axes}
        for i in range(count):
            for attempt in range(_ATTEMPTS):
                shares = {
                    s: rng.uniform(-1, 1) if attempt else 2 * (order[i] + rng.random()) / count - 1
                    for s, order in strata.items()
                }
                places = {s: place(share) * (1 + attempt // 10) for s, share in shares.items()}
                places |= {s: min(places[s], _LARGEST_ORDER) for s in self._orders if s in places}
                if point := self._drawn(places, level):
                    found.append(point)
                    break
            else:
                break
        return found

    def _drawn(self, places: Mapping[Expr, float], level: Callable[[], float]) -> Point | None:
        values: dict[Expr, Any] = {s: self.axes[s].drawn(place, self._rng) for s, place in places.items()}
        if None in values.values():
            return None
        later = (x, Total, *self._of_scheme, *[n] * (failures in self._of_scheme))
        point = self._repaired(Point(values), [c for c in self._conditions if not c.has(*later)])
        if point and (self.sampled or x in self.symbols):
            point = self._observed(point, level)
        point = point and self._repaired(point, self._conditions)
        return point and self.moved(point, {})

    def _observed(self, point: Point, level: Callable[[], float]) -> Point | None:
        """The point with a value of x, a sample, or both."""
        ends = self.ends(x, point)
        if not ends[0] < ends[1]:
            return None
        finder = self.finder(point, self._rng.uniform(-0.4, 0.4))

        def at(odds: float) -> Fraction | None:
            return finder.at(odds) if finder else value_at(math.asinh(odds), *ends)

        values, first = dict(point.values), level()
        if x in self.symbols:
            value = at(first)
            if self.whole and value is not None:
                # A law may have most of its mass at 0 and 1, where too many formulas happen to agree.
                value += self._rng.choice(_WHOLE_STEPS) * (first > _LOWEST_STEPPED)
                value = min(value, Fraction(ends[1])) if math.isfinite(ends[1]) else value
            elif abs(first) > _FARTHEST_QUANTILE or value is None:
                value = value_at(math.copysign(self._rng.uniform(8, 30), first), *ends)
            if value is None:
                return None
            values[x] = value
        if not self.sampled:
            return Point(values)
        count = failures if failures in self._of_scheme else n
        least, most = self.axes[count].wholes
        size = int(min(max(min(values[count], _LARGEST_SAMPLE), _SMALLEST_SAMPLE, least), most))
        first = max(-_FARTHEST_OBSERVED, min(_FARTHEST_OBSERVED, first))
        levels = [first, *(self._rng.uniform(-3, 3) for _ in range(size - 1))]
        found = list(map(at, levels))
        if self.whole:
            # Counts may repeat, but a sample of zeros alone would hide most errors.
            found[-1] = Fraction(min(max(filter(None, found), default=0) + 2, ends[1]))
            if isinstance(self.model, Model) and self.model.first_value_is_special:
                # A printed score reads 0 log 0 there, which its author takes as 0.
                found = [value if value is None or value > ends[0] else value + 1 for value in found]
        seen = sorted(value for value in (found if self.whole else set(found)) if value is not None)
        rows = tuple({x: value, **self._row(i)} for i, value in enumerate(seen))
        if rows and self._of_scheme:
            by_time = {time: odds for time, odds in zip(found, levels, strict=True) if time is not None}
            return life_tests.with_scheme(Point(values, rows), self._of_scheme, by_time, at, self._rng)
        return Point({**values, n: Fraction(len(rows))}, rows) if rows else None

    def finder(self, point: Point, start: float = 0.1) -> QuantileFinder | WholeFinder | None:
        """Places x by its level under the parameters of `point`. A family has no levels."""
        low, high = self.ends(x, point)
        if not (isinstance(self.model, Model) and low < high):
            return None
        if self.whole:
            return WholeFinder(self.model, point.values, low, high, self._summed)
        return QuantileFinder(self.model, point.values, low, high, start)

    def _row(self, place: int) -> dict[Expr, Fraction]:
        """The first two rows are one event and one censored value, so that a sample has both."""
        seen = Fraction(1 - place if place < 2 else self._rng.random() < _EVENT_CHANCE)
        return {
            s: seen if s == event else Fraction(2 * self._rng.randint(-64, 63) + 1, 128)
            for s in self._columns
        }

    def _repaired(self, start: Point, conditions: list[Expr]) -> Point | None:
        """Move single symbols across the boundaries of the conditions that do not hold."""
        point = self._tied(start)
        for _ in range(2 * len(conditions) + 1):
            broken = [c for c in conditions if point and not holds(c, point)]
            if not (point and broken):
                return point
            relations = [node for node in parts(broken[0]) if node.is_Relational and not holds(node, point)]
            symbols = [s for s in self.movable if s in point.values and broken[0].has(s)]
            if not (relations and symbols):
                return None
            relation, symbol = self._rng.choice(relations), self._rng.choice(symbols)
            place = self.crossing(point, relation.lhs - relation.rhs, symbol, halvings=44)
            if place is None:
                return None
            offset = self._rng.uniform(0.1, 1)
            trials = (
                self._shifted(point, symbol, place + side * offset / 8**k, BITS + 3 * k)
                for k in range(12)
                for side in (1, -1)
            )
            fixed = [trial for trial in trials if trial and holds(relation, trial)]
            best = (trial for trial in fixed if all(holds(c, trial) for c in conditions))
            point = next(best, fixed[0] if fixed else None)
        return None

    def _tied(self, point: Point) -> Point | None:
        for symbol, roots in self.ties.items():
            if symbol == x and not all(s in point.values for root in roots for s in root.free_symbols):
                continue
            numbers = [(r, v) for r in roots if (v := real_value(r, point, _TIED_DIGITS)) is not None]
            allowed = [pair for pair in numbers if self._allows(symbol, Fraction(float(pair[1])), point)]
            if not allowed:
                return None
            root, ball = self._rng.choice(allowed)
            exact = root.xreplace(point.rationals)
            point = point.moved({symbol: Fraction(exact.p, exact.q) if exact.is_Rational else ball})
        return point

    def _allows(self, symbol: Expr, value: Fraction, point: Point) -> bool:
        if symbol == x or (symbol in TIMES and point.sample):
            low, high = self.ends(x, point)
            if self.whole:
                return value.denominator == 1 and low <= value <= high
            return low <= value <= high if x in self.ties else low < value < high
        axis = self.axes[symbol]
        if value in (Fraction(end.p, end.q) for end in (axis.low, axis.high) if end.is_Rational):
            return sp.Rational(value) in compress((axis.low, axis.high), axis.closed)
        return axis.holds(value)

    def ends(self, symbol: Expr, point: Point) -> tuple[float, float]:
        if symbol != x:
            return self.axes[symbol].ends
        low, high = (_end_at(end, point) for end in self.support)
        return low, high

    def moved(self, point: Point, changes: Mapping[Expr, Fraction]) -> Point | None:
        """The point with some values changed, or None if that leaves the domain."""
        if (found := self._tied(point.moved(changes))) is None:
            return None
        values = [(s, v) for s, v in found.values.items() if s not in self.ties]
        values += [(s, row[s]) for row in found.sample for s in (x, *TIMES) if s in row]
        if self._of_scheme and life_tests.inconsistency(found):
            return None
        if not all(self._allows(symbol, value, found) for symbol, value in values):
            return None
        return found if all(holds(condition, found) for condition in self._conditions) else None

    def with_value(self, point: Point, symbol: Expr, value: Fraction) -> Point | None:
        """Like `moved`; but if x would leave the support, x moves along with its end, or the end with x."""
        if (
            (found := self.moved(self._with_sample(point, symbol, value), {}))
            or x not in self.movable
            or self.sampled
            or self.whole
        ):
            return found
        if not self.has_position(x, point.values[x], point):
            return None
        if symbol != x:
            return self.shifted(point.moved({symbol: value}), x, self.position(point, x))
        step = float(value - point.values[x])
        for other in (s for s in self.movable if s != x and not self.is_integer(s)):
            trials = []
            for line in filter(None, (linear(end, other) for end in self.support if end.has(other))):
                if math.isfinite(slope := as_float(line[0], point, 18)) and slope:
                    trials.append(Fraction(float(point.values[other]) + step / slope))
                    # A scale must stay positive, and so follows x in proportion.
                    trials.append(Fraction(float(point.values[other] * value / (point.values[x] or 1))))
            if found := next(filter(None, (self.moved(point, {x: value, other: v}) for v in trials)), None):
                return found
        return None

    def _with_sample(self, point: Point, symbol: Expr, value: Fraction) -> Point:
        """With one value changed. A sample that would leave the support keeps its positions in it."""
        found = point.moved({symbol: value})
        if self.whole or not (point.sample and sp.Tuple(*self.support).has(symbol)):
            return found
        before, after = self.ends(x, point), self.ends(x, found)
        if not after[0] < after[1] or all(after[0] < row[x] < after[1] for row in point.sample):
            return found

        def kept(time: Fraction) -> Fraction:
            at = value_at(position(time, *before), *after, 2 * BITS)
            return time if at is None else at

        return life_tests.retimed(found, kept)

    def nudged(self, point: Point, distance: float) -> Point | None:
        """A generic point nearby, with the same whole numbers and the same sample."""
        for reach in (distance / 2**k for k in (0, 0, 6, 14, 20)):
            trial = point
            for symbol in (symbol for symbol in self.movable if not self.is_integer(symbol)):
                if self.has_position(symbol, point.values[symbol], trial):
                    place = self.position(trial, symbol) + reach * self._rng.uniform(-1, 1)
                    trial = self._shifted(trial, symbol, place, 10 - int(math.log2(reach))) or trial
                elif symbol != x:
                    step = reach if point.values[symbol] == self.axes[symbol].ends[0] else -reach
                    trial = trial.moved({symbol: point.values[symbol] + Fraction(step)})
            if found := self.moved(trial, {}):
                return found
        return None

    def has_position(self, symbol: Expr, value: Fraction, point: Point) -> bool:
        """A real value at an end of its range has none."""
        low, high = self.ends(symbol, point)
        return self.is_integer(symbol) or low < float(value) < high

    def position(self, point: Point, symbol: Expr) -> float:
        """Where a value lies once its range is mapped onto the real line. A whole number stays."""
        value = point.values[symbol]
        return float(value) if self.is_integer(symbol) else position(value, *self.ends(symbol, point))

    def _shifted(self, point: Point, symbol: Expr, place: float, bits: int) -> Point | None:
        if self.is_integer(symbol):
            value: Fraction | None = Fraction(round(place))
        else:
            value = value_at(place, *self.ends(symbol, point), bits)
        if value is None or not self._allows(symbol, value, point):
            return None
        return self._tied(self._with_sample(point, symbol, value))

    def shifted(self, point: Point, symbol: Expr, place: float, bits: int = BITS) -> Point | None:
        """The point with one symbol at another position, or None if that leaves the domain."""
        found = self._shifted(point, symbol, place, bits)
        return found and self.moved(found, {})

    def crossing(self, point: Point, gap: Expr, symbol: Expr, halvings: int = 18) -> float | None:
        """The nearest position of one symbol at which `gap` changes its sign."""

        def sign(place: float) -> int | None:
            trial = self._shifted(point, symbol, place, 53)
            return sign_at(gap, trial) if trial else None

        if not self.has_position(symbol, point.values[symbol], point):
            return None
        start, first = self.position(point, symbol), sign_at(gap, point)
        reaches = _WHOLE_SCAN if self.is_integer(symbol) else _SCAN
        for before, reach in zip((0.0, *reaches), reaches, strict=False):
            for side in (1, -1):
                near, far = start + side * before, start + side * reach
                if sign(far) not in (first, None):
                    for _ in range(halvings):
                        middle = (near + far) / 2
                        near, far = (middle, far) if sign(middle) == first else (near, middle)
                    return (near + far) / 2
        return None

    def named(self, point: Point) -> dict[str, float | list[float]]:
        """The point as a witness gives it, and as `lawsmith.evaluate` takes it."""
        found: dict[str, float | list[float]] = {
            s.name: int(point.values[s]) if self.is_integer(s) else float(point.values[s])
            for s in self.symbols
            if s != constant
        }
        for symbol in point.sample[0] if point.sample else ():
            found[symbol.name] = [float(row[symbol]) for row in point.sample]
        return found


def _end_at(end: Expr, point: Point) -> float:
    if isinstance(end, sp.Piecewise):
        return next((_end_at(piece, point) for piece, when in end.args if holds(when, point)), math.nan)
    return float(end) if end.is_number else as_float(end, point, 18)


def _conditions(where: Expr) -> Iterator[Expr]:
    """The parts of a conjunction, with membership of a set written as relations."""
    for part in sp.And.make_args(where):
        if isinstance(part, sp.Contains):
            member, numbers = part.args
            if numbers in (sp.Integers, sp.Naturals, sp.Naturals0):
                yield from _conditions(sp.Eq(member, sp.floor(member)))
                yield from _conditions(member >= numbers.inf if numbers.inf.is_finite else sp.true)
            else:
                yield from _conditions(numbers.as_relational(member))
        elif part != sp.true:
            yield part


def free_symbols(expr: Expr) -> set[Expr]:
    """Like sympy's property, but each repeated part is visited once."""
    found: set[Expr] = set()
    opaque = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Subs, sp.Lambda, sp.Derivative, Total)
    for node in parts(expr, opaque):
        if node.is_Symbol or isinstance(node, opaque):
            found |= node.free_symbols
    return found


def sign_at(expr: Expr, point: Point) -> int | None:
    if (value := real_value(expr, point, 2)) is None:
        return None
    return 1 if value > 0 else -1 if value < 0 else 0 if value == 0 else None
